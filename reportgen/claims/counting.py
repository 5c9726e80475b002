"""Comparisons with the number of equilibria, as formulas in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from flint import arb

from reportgen.algebra.expression import Balls, Expr, Generator, Symbol, constant
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Quantified,
    Undecided,
    all_of,
    any_of,
    conjuncts,
    exists,
    has_sign,
    interior,
    substituted,
    symbols_of,
)
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.roots import Roots, several
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs
from reportgen.algebra.solve import Branch
from reportgen.algebra.three_valued import doubt_in, possibly, surely

#: Where something holds, and where it fails. Either may be undecided in places.
Event = tuple[Formula, Formula]


class Count(Generator):
    """A count is a function of all that it depends on, so that `subs` reaches into it.

    The first argument is a label for what is counted.
    """

    def __init__(self, arguments: tuple[Expr, ...]) -> None:
        super().__init__(f"count{list(arguments)}", arguments)

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        return Count(arguments).expr

    def derivative(self, symbol: Symbol) -> Expr:
        raise OutOfReach(f"a count is not differentiated by {symbol}, since it may jump")

    def enclosure(self, point: Balls) -> arb:
        return arb.nan()


@dataclass(frozen=True)
class Tally:
    """A count is the number of `units` that hold, and exceeds every number if one of the `continua` does.

    >>> one_of_two = Tally([(TRUE, FALSE), (FALSE, TRUE)], [])
    >>> one_of_two.at_least(1) == TRUE, one_of_two.at_least(2) == FALSE
    (True, True)
    """

    units: Sequence[Event]
    continua: Sequence[Event]

    def subs(self, values: Mapping[Symbol, Expr]) -> Tally:
        def changed(events: Sequence[Event]) -> list[Event]:
            return [(substituted(yes, values), substituted(no, values)) for yes, no in events]

        return Tally(changed(self.units), changed(self.continua))

    def at_least(self, number: int) -> Formula:
        return several([yes for yes, _ in self.units], number) | any_of(yes for yes, _ in self.continua)

    def at_most(self, number: int) -> Formula:
        failing = several([no for _, no in self.units], len(self.units) - number)
        return failing & all_of(no for _, no in self.continua)


def _at_least(
    formula: Formula, symbol: Symbol, most: int, region: Region, fresh: Callable[[str], Symbol]
) -> list[Formula]:
    """Return where, within the region, at least 1, ..., `most` values of the symbol satisfy the formula."""
    roots = Roots.of(formula, symbol, region)
    crossing = roots.changes_sign() if roots else FALSE
    if most == 1 and crossing == TRUE:
        return [TRUE]
    found = roots.thresholds() if roots else None
    if found is None:
        found = []
        for size in range(1, most + 1):
            values = [fresh(symbol.text) for _ in range(size)]
            ordered = all_of(has_sign(b.expr - a.expr, POSITIVE) for a, b in pairwise(values))
            each = all_of(substituted(formula, {symbol: value.expr}) for value in values)
            found.append(exists(values, ordered & each))
    # The change of sign adds no case, but it is far easier to decide.
    return [crossing | found[0], *found[1:most]]


def with_roots_counted(formula: Formula, region: Region, fresh: Callable[[str], Symbol]) -> Formula:
    """Restate each "some root lies in an interval" in the coefficients, equivalently within the region."""

    def restated(part: Formula) -> Formula:
        match part:
            case Quantified(False, (symbol,), body) if symbols_of(part):
                return _at_least(body, symbol, 1, region, fresh)[0]
        return part

    return all_of(map(restated, conjuncts(formula)))


def tally(
    branches: Sequence[Branch],
    selected: Callable[[Branch, Mapping[Symbol, Expr]], Event],
    region: Region,
    fresh: Callable[[str], Symbol],
) -> Tally:
    """Count the points of the branches. `selected` says where one is counted, given new unknowns."""
    units: list[Event] = []
    continua: list[Event] = []
    for branch in branches:
        bound = [fresh(unknown.text) for unknown in branch.unknowns]
        renaming = {old: new.expr for old, new in zip(branch.unknowns, bound, strict=True)}
        yes, no = selected(branch, renaming)
        if yes == FALSE:
            continue
        if not bound and not branch.unsolved:
            units.append((yes, no))
        elif len(bound) == len(branch.implicit) == 1 and not branch.unsolved:
            ((unknown, polynomial),) = branch.implicit
            enough = _at_least(yes, bound[0], polynomial.degree(unknown), region, fresh)
            units += [(each, ~each) for each in enough]
        else:
            somewhere = exists(bound, yes)
            plain = branch.free and not branch.implicit and not branch.unsolved
            endless = exists(bound, interior(yes, bound)) if plain else FALSE
            reason = (
                "equations are left unsolved" if branch.unsolved else "a set of equilibria was not counted"
            )
            doubt = somewhere & ~endless & Undecided(reason)
            continua.append((endless | doubt, ~somewhere | doubt))
            units.append((doubt, ~somewhere | endless | doubt))
    return Tally(units, continua)


def compared(difference: Expr, signs: Signs, tallies: Mapping[Symbol, Tally]) -> Formula:
    """Return where the difference, which is a polynomial in the counts, has one of the signs."""
    if not tallies:
        return has_sign(difference, signs)
    (symbol, count), *others = tallies.items()
    if not difference.is_polynomial_in(symbol):
        raise OutOfReach("a count may be added and multiplied, but not divided by or put in a function")
    finite = len(count.units)
    outcomes = [
        compared(difference.subs({symbol: constant(k)}), signs, dict(others)) for k in range(finite + 1)
    ]
    parts = []
    for outcome, group in groupby(range(finite + 1), key=outcomes.__getitem__):
        numbers = list(group)
        parts.append(outcome & count.at_least(numbers[0]) & count.at_most(numbers[-1]))
    endless = any_of(yes for yes, _ in count.continua)
    if (doubt := doubt_in(endless)) and _beyond(finite, symbol, difference, signs):
        # A set that was not counted may be finite after all, and of any size.
        parts.append(possibly(endless) & ~surely(endless) & Undecided(doubt))
    return any_of(parts) | endless & _in_the_limit(difference.coefficients(symbol), signs, dict(others))


def _beyond(number: int, count: Symbol, difference: Expr, signs: Signs) -> bool:
    """Say whether the difference may have one of the signs when the count exceeds the number."""
    excess = Region().where(has_sign(count.expr, NON_NEGATIVE))
    return not signs.isdisjoint(excess.evident(difference.subs({count: count.expr + number + 1})))


def _in_the_limit(coefficients: Sequence[Expr], signs: Signs, others: Mapping[Symbol, Tally]) -> Formula:
    """A polynomial has, for large arguments, the sign of its highest coefficient that is not zero."""
    *lower, leading = coefficients
    if not lower:
        return compared(leading, signs, others)
    decisive = compared(leading, signs & NON_ZERO, others)
    limit = decisive | compared(leading, NULL, others) & _in_the_limit(lower, signs, others)
    finite = all_of(no for each in others.values() for _, no in each.continua)
    return finite & limit | ~finite & Undecided("two continua cannot be compared")
