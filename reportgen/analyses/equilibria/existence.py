"""When a root of a polynomial gives an equilibrium: conditions on the parameters alone, where one is found.

The simplest come from Descartes' rule of signs, the intermediate value theorem and the sign of the
discriminant, which is (-1)^s when the roots are distinct and 2 s of them are not real. What those leave open
is put to Sturm's theorem, as a claim would be, and the answer is kept if it is short.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, permutations

from reportgen.algebra.conditions import by_signs, describe, spelled
from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import Formula, Sign, all_of, conjuncts, factors_of, has_sign, symbols_of
from reportgen.algebra.limits import Attempt, OutOfReach, patience
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty, signs_in
from reportgen.algebra.signs.roots import Roots, in_order, most_changes
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, times
from reportgen.algebra.solve import Branch
from reportgen.analyses.equilibria.counts import CountMethod, Criterion, RootCount, RootOf
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Strength

_MOST_INTERVALS = 6
_SHORT_PAIR = 12
#: A discriminant of more terms than this tells a reader nothing.
_LONGEST_DISCRIMINANT = 60
#: A condition from Sturm's chain is kept if it has no more comparisons than this, of no more terms.
_MOST_COMPARISONS, _MOST_TERMS = 4, 30
#: The first condition on an interval may take this much work, and each later one a fifth as much.
_WORK = 2_500_000
#: The count of roots has its own share of undecided questions.
_PATIENCE = 4


@dataclass(frozen=True)
class _Counting:
    """A root of the polynomial in the state gives an equilibrium where `condition` holds."""

    state: Symbol
    polynomial: Expr
    condition: Formula
    notation: Notation

    @property
    def domain(self) -> Region:
        return self.notation.domain

    def criterion(
        self, method: CountMethod, least: int, strength: Strength, formula: Formula, *values: Expr | None
    ) -> Criterion:
        condition = describe(formula, self.domain, self.notation)
        written = (None if each is None else self.notation.factored(each, self.domain) for each in values)
        is_direct = self.domain.simplified(formula) == condition.formula
        return Criterion(method, least, strength, condition.statement, tuple(written), is_direct=is_direct)

    def all_admissible(self, where: Formula) -> bool:
        return implies(self.domain.where(where & has_sign(self.polynomial, NULL)), self.condition)

    def strength(self, sufficient: Formula) -> Strength:
        necessary = implies(self.domain.where(self.condition), sufficient)
        return Strength.BOTH if necessary else Strength.SUFFICIENT

    def at(self, end: Expr | None, side: int) -> Expr:
        """Return the polynomial's value at an end, or what has its sign at infinity on that side."""
        if end is not None:
            return self.polynomial.subs({self.state: end})
        coefficients = self.polynomial.coefficients(self.state)
        return coefficients[-1] * (1 if len(coefficients) % 2 else side)

    def changes_sign(self, low: Expr | None, high: Expr | None) -> Formula:
        return in_order(low, high) & has_sign(self.at(low, -1) * self.at(high, 1), NEGATIVE)

    def ends(self, low: Expr | None, high: Expr | None) -> list[Expr | None]:
        return [low, high, self.at(low, -1), self.at(high, 1)]


def root_of(state: Symbol, polynomial: Expr, region: Region, notation: Notation) -> RootOf:
    if region.evident(polynomial.coefficients(state)[-1]) == NEGATIVE:
        polynomial = -polynomial
    whole = notation.checked(notation.plain.series(polynomial, [state], descending=True), polynomial)
    coefficients = polynomial.coefficients(state)
    return RootOf(
        state.text, whole, tuple(map(notation.plainly, coefficients)), notation.names_for(coefficients)
    )


@patience(_PATIENCE)
def root_count(
    branch: Branch, others: Iterable[Branch], notation: Notation, region: Region | None = None
) -> RootCount | None:
    """Count the equilibria of a branch. It may end where it meets one of the `others`.

    The polynomial has the sign that `root_of` gives it in the region.
    """
    if len(branch.implicit) != 1 or branch.free:
        return None
    ((state, polynomial),) = branch.implicit
    landmarks = [each.point[notation.variables.index(state)] for each in others if not each.unknowns]
    domain, coefficients = notation.domain, polynomial.coefficients(state)
    if (region or domain).evident(coefficients[-1]) == NEGATIVE:
        polynomial, coefficients = -polynomial, [-each for each in coefficients]
    roots = _Counting(state, polynomial, branch.condition, notation)
    positive = signs_in(domain.where(branch.condition), state.expr) == POSITIVE
    signs = [domain.where(_on_parameters(roots)).evident(each) for each in coefficients]
    most = most_changes(signs) if positive else len(coefficients) - 1
    criteria = list(_by_intermediate_values(roots, landmarks, positive))
    if not any(each.strength == Strength.BOTH for each in criteria):
        criteria += _by_coefficients(roots) if positive and not criteria else []
        criteria += _by_discriminant(roots, most) if len(coefficients) == 5 else []
    criteria += _three_roots(roots) if len(coefficients) == 4 and most == 3 else []
    exact = {each.least for each in criteria if each.strength == Strength.BOTH}
    wanted = [least for least in range(most, 0, -1) if least not in exact]
    further = _in_the_interval(roots, wanted) if wanted else ()
    admissible = _stated(domain.where(has_sign(polynomial, NULL)).simplified(branch.condition), notation)
    return RootCount(most, tuple(signs) if positive else None, tuple(criteria), admissible, tuple(further))


def _stated(formula: Formula, notation: Notation) -> Node:
    """State a formula that only a certificate holds, and so is not worth a short form."""
    return notation.plain.statement(formula, flat=True)


def _in_the_interval(roots: _Counting, wanted: list[int]) -> Iterator[Criterion]:
    """Seek exact conditions for the wanted numbers of roots, if those that count fill an interval.

    The largest number comes first. Its condition is the simplest, so where it fails the others would too.
    """
    domain, notation = roots.domain, roots.notation
    inside = Attempt(_WORK // 5).run(lambda: Roots.of(roots.condition, roots.state, domain))
    if not inside:
        return
    bounds = spelled(inside.condition & all_of(inside.bounds), domain, notation.without_new_names()).statement

    def criterion(method: CountMethod, least: int, formula: Formula, work: int) -> Criterion | None:
        if any(each.size > _MOST_TERMS for each in factors_of(formula)):
            return None
        with Attempt(work), patience(_PATIENCE), notation.tentatively():
            condition = describe(formula, domain, notation)
            if sum(map(len, condition.cubes)) > _MOST_COMPARISONS:
                raise OutOfReach("the condition is too long")
            return Criterion(
                method,
                least,
                Strength.BOTH,
                condition.statement,
                (bounds,),
                _stated(by_signs(domain.simplified(formula)), notation),
            )
        return None

    crossing = Attempt(_WORK // 5).run(inside.changes_sign) if 1 in wanted else None
    exact = crossing and Attempt(_WORK // 5).run(lambda: roots.strength(crossing)) == Strength.BOTH
    if crossing and exact and (found := criterion(CountMethod.CHANGE_OF_SIGN, 1, crossing, _WORK // 2)):
        wanted = wanted[:-1]
        yield found
    thresholds = Attempt(_WORK // 5).run(inside.thresholds) or []
    for index, least in enumerate(wanted if thresholds else ()):
        work = _WORK // 5 if index else _WORK
        if not (found := criterion(CountMethod.STURM, least, thresholds[least - 1], work)):
            return
        yield found


def _by_intermediate_values(
    roots: _Counting, landmarks: Iterable[Expr], positive: bool
) -> Iterator[Criterion]:
    """Use the best of a few intervals in which every root gives an equilibrium."""
    domain, state = roots.domain, roots.state
    walls = (domain.root_in(f, state) for f in factors_of(roots.condition) if f != roots.polynomial)
    ends = dict.fromkeys([*walls, *landmarks, None])
    safe = [e for e in ends if e is None or domain.has_evident_sign(e.denominator)]
    intervals = (
        [(None, None), *permutations(safe, 2)] if not positive else [(ZERO, e) for e in safe if e != ZERO]
    )
    found, apart = [], _apart(roots)
    for low, high in islice(intervals, _MOST_INTERVALS):
        change = roots.changes_sign(low, high) & apart
        inside = all_of(
            has_sign((state.expr - end) * side, POSITIVE)
            for end, side in ((low, 1), (high, -1))
            if end is not None
        )
        if not is_empty(domain.where(change)) and roots.all_admissible(change & inside):
            found.append((roots.strength(change), change, low, high))
    for strength, change, low, high in sorted(found, key=lambda each: each[0])[:1]:
        yield roots.criterion(CountMethod.INTERMEDIATE_VALUE, 1, strength, change, *roots.ends(low, high))


def _apart(roots: _Counting) -> Formula:
    """Say that no root is a zero of a short polynomial that another branch has claimed."""
    excluded = (
        factor
        for part in conjuncts(roots.condition)
        if isinstance(part, Sign) and part.signs == NON_ZERO
        for factor in part.factors
        if roots.state in factor.symbols and factor.is_polynomial_in(roots.state)
        if factor.size + roots.polynomial.size <= _SHORT_PAIR
    )
    return all_of(has_sign(roots.polynomial.resultant(each, roots.state), NON_ZERO) for each in excluded)


def _by_coefficients(roots: _Counting) -> Iterator[Criterion]:
    """Make each other polynomial in the condition keep its sign for all positive values, term by term."""
    state, inside = roots.state, roots.domain.where(roots.condition)
    known, demands = dict.fromkeys(inside.open_factors(roots.polynomial), NULL), []
    for factor in factors_of(roots.condition):
        if state in factor.symbols and factor not in known:
            if not factor.is_polynomial_in(state):
                return
            sign = known[factor] = NEGATIVE if inside.evident(factor) == NEGATIVE else POSITIVE
            lowest, *higher = filter(None, factor.coefficients(state))
            demands += [has_sign(lowest, sign), *(has_sign(c, times(sign, NON_NEGATIVE)) for c in higher)]
    rest = Region(known).simplified(roots.condition)
    sufficient = roots.changes_sign(ZERO, None) & all_of(demands) & rest
    if state not in symbols_of(rest) and not is_empty(roots.domain.where(sufficient)):
        yield roots.criterion(
            CountMethod.COEFFICIENTS, 1, Strength.SUFFICIENT, sufficient, *roots.ends(ZERO, None)
        )


def _discriminant(roots: _Counting) -> Expr | None:
    state, polynomial = roots.state, roots.polynomial
    degree = polynomial.degree(state)
    if degree > 4 or polynomial.size > _LONGEST_DISCRIMINANT // 2:
        return None
    resultant = polynomial.resultant(polynomial.diff(state), state)
    value = resultant / polynomial.coefficients(state)[-1] * (-1) ** (degree * (degree - 1) // 2)
    return value if all(each.size <= _LONGEST_DISCRIMINANT for each in value.factors[1]) else None


def _on_parameters(roots: _Counting) -> Formula:
    """Return the part of the condition that is on the parameters alone. It keeps the degree from dropping."""
    return all_of(part for part in conjuncts(roots.condition) if roots.state not in symbols_of(part))


def _by_discriminant(roots: _Counting, most: int) -> Iterator[Criterion]:
    """A quartic with a negative discriminant has just two real roots; with a positive one, none or four."""
    value, regular = _discriminant(roots), _on_parameters(roots)
    if value is None or not roots.all_admissible(regular):
        return
    two = regular & has_sign(value, NEGATIVE)
    strength = Strength.BOTH if most < 3 else Strength.SUFFICIENT
    yield roots.criterion(CountMethod.DISCRIMINANT, 2, strength, two, value)
    if most < 4:
        never_square = is_empty(roots.domain.where(regular & _is_square(roots)))
        strength, some = Strength.BOTH if never_square else Strength.NECESSARY, ~has_sign(value, POSITIVE)
        found = roots.criterion(CountMethod.DISCRIMINANT, 1, strength, regular & some, value)
        yield replace(found, demand=_stated(~_is_square(roots), roots.notation)) if never_square else found


def _is_square(roots: _Counting) -> Formula:
    """Say where the quartic is a multiple of (t^2 + p t + q)^2, as it is if a repeated root is not real."""
    *lower, leading = roots.polynomial.coefficients(roots.state)
    d, c, b, a = (each / leading for each in lower)
    q = (b - a**2 / 4) / 2
    return has_sign(c - a * q, NULL) & has_sign(d - q**2, NULL)


def _three_roots(roots: _Counting) -> Iterator[Criterion]:
    if (value := _discriminant(roots)) is not None:
        formula = _on_parameters(roots) & has_sign(value, POSITIVE)
        if not is_empty(roots.domain.where(formula)):
            strength = Strength.BOTH if roots.all_admissible(_on_parameters(roots)) else Strength.NECESSARY
            yield roots.criterion(CountMethod.DISCRIMINANT, 3, strength, formula, value)
