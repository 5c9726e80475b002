"""Stability from the characteristic polynomial, in any dimension, by the Routh-Hurwitz criterion."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, any_of, has_sign
from reportgen.algebra.irrational import polynomial_from
from reportgen.algebra.limits.budget import at_most
from reportgen.algebra.matrix import (
    Matrix,
    Vector,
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
from reportgen.analyses.stability.local_field import LocalField, hurwitz_quantities
from reportgen.analyses.stability.zero_eigenvalue import simple_zero
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Stability

_EIGENVALUE = Symbol("#lambda")
Classifier = Callable[[LocalField, Stratum], Iterator[Finding]]
#: A case on a threshold may take this share of the work that is left, so that it cannot cost the others.
_SHARE_OF_A_CASE = 0.5


@dataclass(frozen=True)
class Factor:
    """A factor of the characteristic polynomial is stable just if its `quantities` are positive.

    The last is its constant term. Where that is zero, a positive `remainder` makes the other roots stable.
    A Metzler block has its minors for quantities, and needs no `coefficients`.
    """

    quantities: Vector
    remainder: Vector
    coefficients: Vector = ()

    @staticmethod
    def of(c: Vector) -> "Factor":
        return Factor(hurwitz_quantities(c), hurwitz_quantities(c[:-1]), c)

    def mapped(self, change: Callable[[Expr], Expr]) -> "Factor":
        parts = self.quantities, self.remainder, self.coefficients
        return Factor(*([*map(change, each)] for each in parts))

    def knowing(self, positive: Collection[Expr]) -> "Factor":
        """Only the signs matter, so 1 may stand for what is known to be positive."""
        is_stable = all(each in positive for each in self.quantities)
        known = self.mapped(lambda each: ONE if is_stable or each in positive else each)
        if len(c := known.coefficients) == 4 and c[3] == ONE:
            # With c_3 > 0, the sign of c_2 matters only where c_1 c_2 = c_3, and there it is that of c_1.
            return replace(known, coefficients=[c[0], c[1], c[1], c[3]])
        return known


@dataclass(frozen=True)
class Characteristic:
    """This names the eigenvalues, coefficients and Hurwitz determinants. Each factor has a block of names.

    A recipe gives a quantity in other quantities, or in the entries of the Jacobian.
    """

    quantities: dict[str, Expr]
    blocks: list[tuple[str, ...]]
    recipes: dict[str, Node]
    factors: list[list[Expr]] = field(default_factory=list)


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


def named_quantities(jacobian: Matrix, letters: Iterator[str], in_entries: bool = True) -> Characteristic:
    """Each factor of higher degree takes one of the letters for its coefficients."""
    found = Characteristic({}, [], {}, characteristic_factors(jacobian))
    for index, c in enumerate(found.factors, start=1):
        if len(c) == 2:
            found.quantities[f"lambda_{index}"] = -c[1]
            found.blocks.append((f"lambda_{index}",))
            continue
        letter = next(letters)
        block = {f"{letter}_{i}": each for i, each in enumerate(c) if i}
        found.blocks.append(tuple(block))
        found.quantities.update(block)
        if in_entries and (recipes := _in_entries(jacobian, c)):
            found.recipes.update(zip(block, recipes, strict=True))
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


def _on_axis(factor: Factor) -> tuple[Formula, Formula]:
    """Say where a root is on the imaginary axis, and where else one may be.

    By Orlando's formula, H_(n-1) vanishes just if two roots add up to zero. Up to degree three their
    product is then c_2, which tells an imaginary pair from a real one. Minors say nothing of the
    roots to the left of a positive one.
    """
    (*determinants, last), c = factor.quantities, factor.coefficients
    if not c:
        return has_sign(last, NULL), ~_all_positive(determinants) | has_sign(last, NEGATIVE)
    opposite = has_sign(determinants[-1], NULL) if determinants else FALSE
    if len(c) in (3, 4):
        return has_sign(last, NULL) | opposite & has_sign(c[2], POSITIVE), FALSE
    return has_sign(last, NULL), opposite


def _all_positive(*lists: Vector) -> Formula:
    return all_of(has_sign(each, POSITIVE) for each in chain(*lists))


def _simply_critical(factors: Sequence[Factor]) -> Iterator[tuple[Expr, Formula, Classifier]]:
    """Say what vanishes, and what else holds, when all is stable but one zero root or one imaginary pair.

    The second is Liu's criterion (J. Math. Anal. Appl. 182, 1994).
    """
    for index, factor in enumerate(factors):
        others = _all_positive(*(each.quantities for each in (*factors[:index], *factors[index + 1 :])))
        yield factor.quantities[-1], others & _all_positive(factor.remainder), simple_zero
        if len(factor.coefficients) > 2:
            *earlier, last, constant = factor.quantities
            yield last, others & _all_positive(earlier, [constant]), imaginary_pair


def _within_its_share(method: Classifier, local: LocalField, stratum: Stratum) -> Iterator[Finding]:
    with at_most(_SHARE_OF_A_CASE):
        return iter(list(method(local, stratum)))


def _several_critical(local: LocalField, stratum: Stratum) -> Iterator[Finding]:
    if shown := unstable_in_a_plane(local, stratum):
        yield shown
    else:
        yield from on_manifold(local, Finding(stratum, type=None, detail=Remark.SEVERAL_CRITICAL))


def by_hurwitz(local: LocalField, stratum: Stratum, known: Sequence[Factor] = ()) -> Iterator[Finding]:
    """A negative quantity or coefficient shows a root with Re > 0: all are >= 0 in the stable limit.

    The factors of the characteristic polynomial are worked out unless they are `known`.
    """
    factors = [each.mapped(stratum.on) for each in known]
    factors = factors or [*map(Factor.of, characteristic_factors(local.matrix(stratum)))]
    quantities = [each for factor in factors for each in factor.quantities]
    stable = _all_positive(quantities)
    coefficients = (each for factor in factors for each in factor.coefficients)
    escapes = any_of(has_sign(each, NEGATIVE) for each in chain(quantities, coefficients))
    critical, doubtful = (any_of(parts) for parts in zip(*map(_on_axis, factors), strict=True))
    unstable = Finding(stratum, LocalMethod.HURWITZ, None, Stability.UNSTABLE, True)
    undecided = Finding(stratum, type=None)

    def on_a_threshold(method: Classifier, part: Stratum) -> list[Finding]:
        return attempted(partial(_within_its_share, method, local, part), replace(undecided, stratum=part))

    left = ~escapes
    for vanishing, rest, method in _simply_critical(factors):
        left &= ~(has_sign(vanishing, NULL) & rest)
        for _, boundary in stratum.split("", vanishing, NULL) if rest != FALSE else ():
            for part in boundary.given(rest):
                yield from on_a_threshold(method, part)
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
        yield from on_a_threshold(_several_critical, part)
