"""Signs shown by a linear program: a polynomial is a sum of products of hypotheses and squares.

If g_1, g_2, ... are not negative and h_1, h_2, ... vanish, then f = c_0 + sum c_i g_i + sum c_ij g_i g_j +
sum d_k h_k is not negative, provided that no term of any c is (Handelman, Pacific J. Math. 132, 1988). The
coefficients of the c and d are the unknowns of a linear program. Its solution is rounded, and c_0 is then
worked out exactly, so floating point only suggests the certificate.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import prod
from operator import add, sub

from reportgen.algebra.expression import ONE, Expr, Generator, product, total
from reportgen.algebra.limits import Attempt, spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.question import TRANSCENDENTAL, Depth, Question
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NULL, POSITIVE, Signs, opposite
from reportgen.algebra.smt import Answer

_Powers = tuple[int, ...]
_MOST_COLUMNS, _MOST_TERMS, _MOST_PAIRED, _MOST_SQUARED = 1_500, 400, 7, 16
_WORK_PER_ENTRY, _WORK_PER_PROGRAM = 10, 20_000
#: A question gets this much work of its own, so that a failure leaves the step that asked as it was.
_WORK_PER_QUESTION = 200_000
#: Floating point is of no help with coefficients further from one than this factor.
_WIDEST = 10**12


@dataclass(frozen=True)
class Summand:
    """This is `coefficient` times the `factors`, each of which is a hypothesis or else occurs twice."""

    coefficient: Expr
    factors: tuple[Expr, ...]


def combination(
    target: Expr, hypotheses: Mapping[Expr, Signs], signs: Mapping[Generator, Signs], strict: bool
) -> list[Summand] | None:
    """Write a polynomial as a sum in which no summand is negative, and one is positive if `strict`.

    Each hypothesis is a polynomial that is positive, not negative or zero. The generators have the `signs`.

    >>> from reportgen.algebra.expression import Symbol
    >>> x, y = symbols = Symbol("x"), Symbol("y")
    >>> above = x.expr * y.expr - 1
    >>> found = combination(3 * above + x.expr + 1, {above: POSITIVE}, dict.fromkeys(symbols, POSITIVE), True)
    >>> total(each.coefficient * product(each.factors) for each in found) == 3 * above + x.expr + 1
    True
    """
    if target.size > _MOST_TERMS:
        return None
    usable = [each for each in hypotheses if each.size <= _MOST_TERMS and each.symbols & target.symbols]
    bounds = sorted((each for each in usable if hypotheses[each] != NULL), key=lambda each: each.order)
    singles = [(each,) for each in usable] + [(each, each) for each in _binomials(target)]
    pairs = list(combinations_with_replacement(bounds[:_MOST_PAIRED], 2))
    for bases in (singles, singles + pairs) if pairs else (singles,):
        if found := _Program(target, bases, hypotheses, signs).solution(strict):
            return found
    return None


def _binomials(target: Expr) -> Iterator[Expr]:
    """Yield p - q wherever the terms p^2, q^2 and p q occur in the target, but for a common factor."""
    terms = target.monomials if target.size <= _MOST_SQUARED else []
    for first, second in combinations([each for each in terms if each.terms[0][0] > 0], 2):
        for middle in terms:
            if (first * second / middle**2).rational:
                yield (ONE + middle / (2 * first)).numerator


class _Program:
    """A column is a base, which is a product of hypotheses, times a monomial that is not negative."""

    def __init__(
        self,
        target: Expr,
        bases: Sequence[tuple[Expr, ...]],
        hypotheses: Mapping[Expr, Signs],
        signs: Mapping[Generator, Signs],
    ) -> None:
        self.target, self.hypotheses = target, hypotheses
        self.generators = list(dict.fromkeys(g for b in ((target,), *bases) for f in b for g in f.generators))
        self.signs = [signs[each] for each in self.generators]
        spend(_WORK_PER_ENTRY * len(self.generators) * sum(prod(f.size for f in each) for each in bases))
        self.wanted = self._terms(target)
        self.bases = {base: self._terms(product(base)) for base in bases}

    def _terms(self, polynomial: Expr) -> dict[_Powers, Fraction]:
        return {tuple(powers.get(g, 0) for g in self.generators): c for c, powers in polynomial.terms}

    def _monomial(self, powers: _Powers) -> Expr:
        return product(g.expr**n for g, n in zip(self.generators, powers, strict=True) if n)

    def _is_defined(self, powers: _Powers) -> bool:
        return all(n >= 0 or 0 not in signs for n, signs in zip(powers, self.signs, strict=True))

    def _is_signed(self, powers: _Powers) -> bool:
        return all(n % 2 == 0 or signs <= NON_NEGATIVE for n, signs in zip(powers, self.signs, strict=True))

    def _is_positive(self, powers: _Powers) -> bool:
        return self._is_signed(powers) and all(
            not n or 0 not in s for n, s in zip(powers, self.signs, strict=True)
        )

    def _vanishes(self, base: tuple[Expr, ...]) -> bool:
        return self.hypotheses.get(base[0]) == NULL

    def _columns(self) -> list[tuple[tuple[Expr, ...], _Powers]]:
        """Shift each base so that it cancels a harmful term, and then those that the shifted bases bring."""
        columns: dict[tuple[tuple[Expr, ...], _Powers], None] = {}
        harmful = [u for u, c in self.wanted.items() if c < 0 or not self._is_signed(u)]
        for _ in range(2):
            spend(_WORK_PER_ENTRY * len(harmful) * sum(map(len, self.bases.values())))
            new = {
                (base, shift): None
                for u in harmful
                for base, terms in self.bases.items()
                for t, c in terms.items()
                if c < 0 or self._vanishes(base) or not self._is_signed(u)
                if self._is_defined(shift := tuple(map(sub, u, t)))
                if self._vanishes(base) or self._is_signed(shift)
            }
            if len(columns | new) > _MOST_COLUMNS:
                break
            columns |= new
            brought = (tuple(map(add, shift, t)) for base, shift in new for t in self.bases[base])
            harmful = list(dict.fromkeys(brought))[:_MOST_TERMS]
        return list(columns)

    def solution(self, strict: bool) -> list[Summand] | None:
        """Solve t f = sum of columns + c_0 with t >= 1, for the least weight, and confirm it exactly."""
        if not (columns := [(*each, 1) for each in self._columns()]):
            return None
        columns += [(base, shift, -1) for base, shift, _ in columns if self._vanishes(base)]
        entries = [
            {tuple(map(add, s, t)): c * sign for t, c in self.bases[b].items()} for b, s, sign in columns
        ]
        rows = dict.fromkeys([*self.wanted, *(u for each in entries for u in each)])
        spare = [u for u in rows if self._is_signed(u)]
        positive = [
            *(
                self._is_positive(s) and all(self.hypotheses.get(f) == POSITIVE for f in b)
                for b, s, _ in columns
            ),
            *map(self._is_positive, spare),
        ]
        costs = [1 + len(b) + sum(n < 0 for n in s) / 2 for b, s, _ in columns] + [1.0] * len(spare)
        weights = _least(
            self.wanted, [*entries, *({u: Fraction(1)} for u in spare)], costs, strict and positive
        )
        if weights is None or min(weights) < 0:
            return None
        coefficients: dict[tuple[Expr, ...], Expr] = {}
        for (base, shift, sign), weight in zip(columns, weights, strict=False):
            if weight:
                coefficients[base] = self._monomial(shift) * (weight * sign) + coefficients.get(base, 0)
        rest = self.target - total(c * product(base) for base, c in coefficients.items())
        lowest = self._terms(rest.denominator).popitem()[0]
        left = {tuple(map(sub, u, lowest)): c for u, c in self._terms(rest).items()}
        used = [
            is_positive
            for is_positive, weight in zip(positive[: len(columns)], weights, strict=False)
            if weight
        ]
        if not all(c > 0 and self._is_signed(u) and self._is_defined(u) for u, c in left.items()):
            return None
        # A product of roots or functions may reduce to generators that the program has not seen.
        if total(self._monomial(u) * c for u, c in left.items()) - rest:
            return None
        if strict and not any(used) and not any(map(self._is_positive, left)):
            return None
        return [Summand(c, base) for base, c in (*coefficients.items(), ((), rest)) if c]


def _least(
    wanted: Mapping[_Powers, Fraction],
    columns: Sequence[Mapping[_Powers, Fraction]],
    costs: Sequence[float],
    strict: Sequence[bool] | bool,
) -> list[Fraction] | None:
    """Return rounded weights for the columns that add up to `wanted`. Some `strict` column must have one."""
    if not all(1 / _WIDEST < abs(c) < _WIDEST for column in (wanted, *columns) for c in column.values()):
        return None
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    spend(_WORK_PER_PROGRAM + _WORK_PER_ENTRY * 5 * sum(map(len, columns)))
    rows: dict[_Powers, int] = {}
    cells = [
        (float(c), rows.setdefault(u, len(rows)), index)
        for index, column in enumerate([*columns, {u: -c for u, c in wanted.items()}])
        for u, c in column.items()
    ]
    values, *places = zip(*cells, strict=True)
    some = (
        {}
        if isinstance(strict, bool)
        else {"A_ub": [[-float(each) for each in (*strict, 0)]], "b_ub": [-1e-3]}
    )
    found = linprog(
        [*costs, 0],
        A_eq=coo_array((values, places)),
        b_eq=[0] * len(rows),
        bounds=[(0, None)] * len(columns) + [(1, 1)],
        method="highs-ds",
        **some,
    )
    return [Fraction(each).limit_denominator(10_000) for each in found.x[:-1]] if found.status == 0 else None


def by_a_combination(question: Question) -> Iterator[Answer]:
    """Show that the other conditions force the opposite sign on one of the two longest polynomials."""
    # Where Z3 has found values for the functions that meet the conditions, no such sum exists.
    if question.depth == Depth.GLANCE or question.first_answer == TRANSCENDENTAL:
        return
    if Attempt(_WORK_PER_QUESTION).run(lambda: _is_refuted(Region().where(question.squared))):
        yield Answer()


def _is_refuted(region: Region) -> bool:
    signs = {g: region.evident(g.expr) for factor in region.known for g in factor.generators}
    oriented = {
        (-factor if known <= NON_POSITIVE else factor): (opposite(known) if known <= NON_POSITIVE else known)
        for factor, known in region.known.items()
        if known <= NON_POSITIVE or known <= NON_NEGATIVE
        if factor.size > 1 or not known <= NON_NEGATIVE
    }
    bounds = sorted((each for each in oriented if oriented[each] != NULL), key=lambda each: each.order)
    for bound in bounds[:-3:-1]:
        others = {each: known for each, known in oriented.items() if each != bound}
        if combination(-bound, others, signs, strict=0 in oriented[bound]):
            return True
    return False
