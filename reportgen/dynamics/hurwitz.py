"""Stability from the characteristic polynomial, in any dimension, by the Routh-Hurwitz criterion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import FALSE, NEGATIVE, NULL, POSITIVE, Formula, all_of, any_of, has_sign
from reportgen.algebra.matrix import Matrix, determinant
from reportgen.dynamics.findings import UNDECIDED, Finding, Stratum

_EIGENVALUE = Symbol("#lambda")


def characteristic_factors(jacobian: Matrix) -> list[list[Expr]]:
    """The irreducible monic factors of det(lambda I - J), each as 1, c_1, ..., c_n, with repetition."""
    shifted = [
        [_EIGENVALUE.expr * int(i == j) - entry for j, entry in enumerate(row)]
        for i, row in enumerate(jacobian)
    ]
    found = []
    for factor, exponent in determinant(shifted).factors[1].items():
        if _EIGENVALUE in factor.symbols:
            coefficients = factor.coefficients(_EIGENVALUE)
            found += [[each / coefficients[-1] for each in reversed(coefficients)]] * exponent
    return sorted(found, key=len)


def hurwitz_quantities(c: list[Expr]) -> list[Expr]:
    """The Hurwitz determinants H_1, ..., H_(n-1) and c_n. All are positive just if all roots have Re < 0."""
    n = len(c) - 1
    matrix = [[c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else ZERO for j in range(n)] for i in range(n)]
    return [*(determinant([row[:size] for row in matrix[:size]]) for size in range(1, n)), c[n]]


def named_quantities(jacobian: Matrix) -> tuple[dict[str, Expr], list[tuple[str, ...]]]:
    """Eigenvalues, coefficients and Hurwitz determinants, and the names that make up each factor."""
    quantities: dict[str, Expr] = {}
    blocks = []
    letters = iter("cdbgk")
    for index, c in enumerate(characteristic_factors(jacobian), start=1):
        if len(c) == 2:
            block = {f"lambda_{index}": -c[1]}
        else:
            letter = next(letters)
            block = {f"{letter}_{i}": each for i, each in enumerate(c) if i}
        blocks.append(tuple(block))
        quantities |= block
        for i, each in enumerate(hurwitz_quantities(c)[1:-1], start=2):
            quantities[f"H_{i}" if letter == "c" else f"H_{letter}{i}"] = each
    return quantities, blocks


def _on_axis(c: list[Expr]) -> tuple[Formula, Formula]:
    """Where a root is on the imaginary axis, and where else one may be.

    By Orlando's formula, H_(n-1) vanishes just if two roots add up to zero. Up to degree three their
    product is then c_2, which tells an imaginary pair from a real one.
    """
    *determinants, last = hurwitz_quantities(c)
    opposite = has_sign(determinants[-1], NULL) if determinants else FALSE
    if len(c) in (3, 4):
        return has_sign(last, NULL) | opposite & has_sign(c[2], POSITIVE), FALSE
    return has_sign(last, NULL), opposite


def by_hurwitz(jacobian: Matrix, stratum: Stratum) -> Iterator[Finding]:
    """One negative quantity shows a root with Re > 0, since all are >= 0 in the limit of stable roots."""
    factors = characteristic_factors([[stratum.on(entry) for entry in row] for row in jacobian])
    quantities = [each for factor in factors for each in hurwitz_quantities(factor)]
    stable = all_of(has_sign(each, POSITIVE) for each in quantities)
    escapes = any_of(has_sign(each, NEGATIVE) for each in quantities)
    critical, doubtful = (any_of(parts) for parts in zip(*map(_on_axis, factors), strict=True))
    unstable = Finding(stratum, "hurwitz", None, "unstable", True)
    reason = "an eigenvalue may lie on the imaginary axis, which is only resolved in the plane"
    undecided = Finding(stratum, UNDECIDED, None, UNDECIDED, False, reason)
    for formula, finding in (
        (stable, replace(unstable, stability="stable")),
        (~stable & ~critical & ~doubtful, unstable),
        (escapes & critical, replace(unstable, hyperbolic=False)),
        (escapes & ~critical & doubtful, replace(unstable, hyperbolic=None)),
        (~escapes & critical, undecided),
        (~escapes & ~critical & doubtful, replace(undecided, hyperbolic=None)),
    ):
        yield from (replace(finding, stratum=part) for part in stratum.given(formula))
