"""Stability from the characteristic polynomial, in any dimension, by the Routh-Hurwitz criterion."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, any_of, has_sign
from reportgen.algebra.irrational import polynomial_from
from reportgen.algebra.matrix import (
    Matrix,
    characteristic_coefficients,
    diagonal_blocks,
    hurwitz_determinants,
    submatrix,
)
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.stability.centre_plane import imaginary_pair
from reportgen.analyses.stability.continua import on_manifold
from reportgen.analyses.stability.findings import Finding, LocalMethod, Remark, Stratum, attempted
from reportgen.analyses.stability.invariant_planes import unstable_in_a_plane
from reportgen.analyses.stability.local_field import LocalField, hurwitz_quantities, is_hurwitz
from reportgen.analyses.stability.zero_eigenvalue import simple_zero
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Stability

_EIGENVALUE = Symbol("#lambda")
Classifier = Callable[[LocalField, Stratum], Iterator[Finding]]


@dataclass(frozen=True)
class Characteristic:
    """This names the eigenvalues, coefficients and Hurwitz determinants. Each factor has a block of names.

    A recipe gives a quantity in other quantities, or in the entries of the Jacobian.
    """

    quantities: dict[str, Expr]
    blocks: list[tuple[str, ...]]
    recipes: dict[str, Node]


def characteristic_factors(jacobian: Matrix) -> list[list[Expr]]:
    """List the monic factors of det(lambda I - J), each as 1, c_1, ..., c_n, with repetition."""
    found = []
    for block in diagonal_blocks(jacobian):
        c = characteristic_coefficients(submatrix(jacobian, block))
        for factor, exponent in polynomial_from(c[::-1], _EIGENVALUE.expr).factors[1].items():
            if _EIGENVALUE in factor.symbols:
                coefficients = factor.coefficients(_EIGENVALUE)
                found += [[each / coefficients[-1] for each in reversed(coefficients)]] * exponent
    return sorted(found, key=len)


def named_quantities(jacobian: Matrix, letters: Iterator[str]) -> Characteristic:
    """Each factor of higher degree takes one of the letters for its coefficients."""
    found = Characteristic({}, [], {})
    for index, c in enumerate(characteristic_factors(jacobian), start=1):
        if len(c) == 2:
            found.quantities[f"lambda_{index}"] = -c[1]
            found.blocks.append((f"lambda_{index}",))
            continue
        letter = next(letters)
        block = {f"{letter}_{i}": each for i, each in enumerate(c) if i}
        found.blocks.append(tuple(block))
        found.quantities.update(block)
        if in_entries := _in_entries(jacobian, c):
            found.recipes.update(zip(block, in_entries, strict=True))
        general = hurwitz_determinants([c[0], *(Symbol(name).expr for name in block)])
        for i, each in enumerate(hurwitz_determinants(c)[1:], start=2):
            name = f"H_{i}" if letter == "c" else f"H_{i}_{letter}"
            found.quantities[name], found.recipes[name] = each, Writer().write(general[i - 1])
    return found


def entry_name(row: int, column: int) -> str:
    return f"#J_{row + 1}_{column + 1}"


def _in_entries(jacobian: Matrix, c: list[Expr]) -> list[Node]:
    """Return the coefficients in the names of the entries, if they are those of a whole diagonal block."""
    names = [
        [Symbol(entry_name(i, j)).expr if e else e for j, e in enumerate(row)]
        for i, row in enumerate(jacobian)
    ]
    for block in diagonal_blocks(jacobian):
        if len(block) == len(c) - 1 and characteristic_coefficients(submatrix(jacobian, block)) == c:
            return [Writer().write(each) for each in characteristic_coefficients(submatrix(names, block))[1:]]
    return []


def _on_axis(c: list[Expr]) -> tuple[Formula, Formula]:
    """Say where a root is on the imaginary axis, and where else one may be.

    By Orlando's formula, H_(n-1) vanishes just if two roots add up to zero. Up to degree three their
    product is then c_2, which tells an imaginary pair from a real one.
    """
    *determinants, last = hurwitz_quantities(c)
    opposite = has_sign(determinants[-1], NULL) if determinants else FALSE
    if len(c) in (3, 4):
        return has_sign(last, NULL) | opposite & has_sign(c[2], POSITIVE), FALSE
    return has_sign(last, NULL), opposite


def _simply_critical(factors: list[list[Expr]]) -> Iterator[tuple[Expr, Formula, Classifier]]:
    """Say what vanishes, and what else holds, when all is stable but one zero root or one imaginary pair.

    The second is Liu's criterion (J. Math. Anal. Appl. 182, 1994).
    """
    for index, c in enumerate(factors):
        others = is_hurwitz(*factors[:index], *factors[index + 1 :])
        yield c[-1], others & is_hurwitz(c[:-1]), simple_zero
        if len(c) > 2:
            *earlier, last = hurwitz_determinants(c)
            positive = all_of(has_sign(each, POSITIVE) for each in (*earlier, c[-1]))
            yield last, others & positive, imaginary_pair


def by_hurwitz(local: LocalField, stratum: Stratum) -> Iterator[Finding]:
    """A negative quantity or coefficient shows a root with Re > 0: all are >= 0 in the stable limit."""
    factors = characteristic_factors(local.matrix(stratum))
    quantities = [each for factor in factors for each in hurwitz_quantities(factor)]
    stable = is_hurwitz(*factors)
    escapes = any_of(has_sign(each, NEGATIVE) for each in chain(quantities, *factors))
    critical, doubtful = (any_of(parts) for parts in zip(*map(_on_axis, factors), strict=True))
    unstable = Finding(stratum, LocalMethod.HURWITZ, None, Stability.UNSTABLE, True)
    undecided = Finding(stratum, type=None)
    left = ~escapes
    for vanishing, rest, method in _simply_critical(factors):
        left &= ~(has_sign(vanishing, NULL) & rest)
        for _, boundary in stratum.split("", vanishing, NULL):
            for part in boundary.given(rest):
                yield from attempted(partial(method, local, part), replace(undecided, stratum=part))
    unknown = "an eigenvalue may lie on the imaginary axis"
    for formula, finding in (
        (stable, replace(unstable, stability=Stability.STABLE)),
        (~stable & ~critical & ~doubtful, unstable),
        (escapes & critical, replace(unstable, hyperbolic=False)),
        (escapes & ~critical & doubtful, replace(unstable, hyperbolic=None)),
        (left & ~critical & doubtful, replace(undecided, hyperbolic=None, detail=unknown)),
    ):
        yield from (replace(finding, stratum=part) for part in stratum.given(formula))
    for part in stratum.given(left & critical):
        if shown := unstable_in_a_plane(local, part):
            yield shown
        else:
            yield from on_manifold(local, replace(undecided, stratum=part, detail=Remark.SEVERAL_CRITICAL))
