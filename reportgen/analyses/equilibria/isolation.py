"""At given values, the equilibria that were not solved for are isolated by interval arithmetic.

The exact search has eliminated what it could, and every equilibrium lies in one of its branches. Each branch
is pruned in the unknowns that it has left. What remains of it is a few narrow boxes, and Krawczyk's test on
the field's own equations shows that each holds one zero. So the elimination is trusted only to lose nothing.
Whatever is neither discarded nor shown to hold one zero is reported as `Uncleared`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from math import inf, isfinite, nextafter

from flint import arb

from reportgen.algebra.expression import ZERO, Expr, Symbol, constant
from reportgen.algebra.formula import FALSE, Formula, Sign, conjuncts, factors_of, substituted
from reportgen.algebra.indicators import replaced
from reportgen.algebra.intervals.enclosure import INFINITY, Enclosure, working_precision
from reportgen.algebra.intervals.patch import Patch, Sides
from reportgen.algebra.intervals.zeros import only_zero, pruned
from reportgen.algebra.irrational import approximate, elementary
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import functions_in, period_in
from reportgen.analyses.field import Point, VectorField
from reportgen.model.statuses import Word

#: The work allowed for pruning all the branches, for pruning one, and for the tests of what is left.
_WORK, _WORK_PER_BRANCH, _WORK_OF_TESTS = 2_000_000, 1_000_000, 2_000_000
#: How many uncleared parts are told apart for one obstacle, and how far out a stated box may reach.
_MOST_PARTS, _FURTHEST = 3, 1e12
#: Each entry has a state and the ends of an interval, which may be infinite.
Extent = tuple[tuple[str, float, float], ...]
_Pins = Mapping[Symbol, Expr]


class Obstacle(Word):
    """This says why a part of the state space was not cleared."""

    MULTIPLE = "a root may be multiple"
    EDGE = "a root may lie on the edge of the state space"
    ROUGH = "the field may not be smooth"
    FAR = "no sign is evident far out"
    WORK = "the work allowed ran out"
    UNKNOWNS = "too many unknowns are left"
    CROWDED = "there are more points than are listed"


@dataclass(frozen=True)
class Uncleared:
    """There may be further equilibria where the states lie in this `extent`, and any others anywhere."""

    extent: Extent
    obstacle: Obstacle


@dataclass(frozen=True)
class Cleared:
    """A list is proved complete in a box, except in its `uncleared` parts.

    The box is the state space, with some states confined to one of their `periods`, and some to `bounds`.
    """

    periods: Extent
    bounds: Extent
    uncleared: tuple[Uncleared, ...]

    @property
    def proves_something(self) -> bool:
        return all(each.extent for each in self.uncleared)


@dataclass(frozen=True)
class Enclosed:
    """This zero lies in the box `tight`, and is the only one in `wide` that has the coordinates in `pins`."""

    pins: _Pins
    wide: Sides
    tight: Sides

    @staticmethod
    def exactly(pins: _Pins) -> Enclosed:
        box = {state: Patch({}).enclosure(value) for state, value in pins.items()}
        return Enclosed(pins, box, box)

    @property
    def point(self) -> Point:
        """The coordinates that are not pinned are rounded."""
        return tuple(
            self.pins.get(state, ZERO if 0 in side.signs else constant(Fraction(float(side.ball))))
            for state, side in self.tight.items()
        )

    def accounts_for(self, other: Enclosed) -> bool:
        """Return True only if the other zero is this one."""
        return all(
            other.pins.get(state) == self.pins[state]
            if state in self.pins
            else side.is_within(self.wide[state])
            for state, side in other.tight.items()
        )


def isolate(
    field: VectorField, branches: Sequence[Branch], known: Sequence[Point], most: int, unknowns: int
) -> tuple[list[Enclosed], Cleared]:
    """Find the points of the branches that are not `known`, but no more than the `most` nearest the origin.

    A branch with more than this many `unknowns` is left uncleared.
    """
    with working_precision():
        return _Isolator(field, known, unknowns).isolation(branches, most)


def range_ends(limits: Formula, state: Symbol) -> dict[int, Expr]:
    """Return the finite ends of a range, each by the side of it (1 above, -1 below) that is inside."""
    ends = {}
    for part in conjuncts(limits):
        if isinstance(part, Sign) and len(c := part.factors[0].coefficients(state)) == 2:
            ends[1 if (1 in part.signs) == (approximate(c[1]) > 0) else -1] = -c[0] / c[1]
    return ends


class _Isolator:
    def __init__(self, field: VectorField, known: Sequence[Point], unknowns: int) -> None:
        self._most_unknowns = unknowns
        self._field, self._budget, self._tests = field, Budget(_WORK), Budget(_WORK_OF_TESTS)
        self._known = [Enclosed.exactly(field.place(each)) for each in known]
        self._found: list[Enclosed] = []
        self._left: list[tuple[Sides, Obstacle]] = []
        self._ends = {state: range_ends(field.ranges[state], state) for state in field.states}
        self._periodic = [state for state in field.states if self._confine_to_a_period(state)]
        self._box = {state: _between(ends) for state, ends in self._ends.items()}

    def _confine_to_a_period(self, state: Symbol) -> bool:
        ends, period = (
            self._ends[state],
            period_in([*self._field.rhs, *factors_of(self._field.defined)], state),
        )
        if period is None or (len(ends) == 2 and approximate(ends[-1] - ends[1] - period) <= 0):
            return False
        start = ends[1] if 1 in ends else ends[-1] - period if ends else -period / 2
        self._ends[state] = {1: start, -1: start + period}
        return True

    def isolation(self, branches: Sequence[Branch], most: int) -> tuple[list[Enclosed], Cleared]:
        for branch in sorted(branches, key=lambda each: len(each.unknowns)):
            self._search(branch)
        self._found.sort(key=lambda each: sum(approximate(x**2) for x in each.point))
        self._left += [(each.tight, Obstacle.CROWDED) for each in self._found[most:]]
        unknowns = [state for state in self._box if any(state in each.unknowns for each in branches)]
        periodic = [state for state in unknowns if state in self._periodic]
        periods = tuple(
            (s.text, approximate(self._ends[s][1]), approximate(self._ends[s][-1])) for s in periodic
        )
        near = self._near_part([state for state in unknowns if not self._box[state].is_bounded])
        self._left = [e for e in self._left if all(side.meets(e[0].get(s, side)) for s, side in near.items())]
        return self._found[:most], Cleared(periods, _extent_of(near), tuple(self._gathered()))

    def _near_part(self, states: Sequence[Symbol]) -> Sides:
        """If what was not reached goes on to infinity, bound these states so as to leave it out."""
        remote = (box for box, why in self._left if why in (Obstacle.WORK, Obstacle.FAR, Obstacle.CROWDED))
        sizes = [[abs(box[state]) for state in states if state in box] for box in remote]
        if all(side.is_bounded for each in sizes for side in each):
            return {}
        nearest = min(max((float(side.low) for side in each), default=0) for each in sizes)
        reach = arb(float(Context(2, ROUND_FLOOR).create_decimal_from_float(min(0.999 * nearest, _FURTHEST))))
        if not all(abs(self._box[state]).low < reach for state in states):
            return {}
        return {state: self._box[state] & Enclosure(-reach, reach) for state in states}

    def _search(self, branch: Branch) -> None:
        place = self._field.place(branch.point)
        pins = {state: value for state, value in place.items() if value.rational is not None}
        face, box = Enclosed.exactly(pins).tight, {state: self._box[state] for state in branch.unknowns}
        if len(box) > self._most_unknowns:
            self._left.append((face, Obstacle.UNKNOWNS))
            return
        if self._field.unread != FALSE:
            self._left.append((face, Obstacle.ROUGH))
            return
        equations: list[Expr] = []
        with suppress(ZeroDivisionError), Attempt(self._budget):
            written = (*(polynomial for _, polynomial in branch.implicit), *branch.unsolved)
            equations = [*dict.fromkeys(filter(None, (_without_poles(e.subs(place)) for e in written)))]
            # A rate that is still a quotient may show a bound that its numerator hides.
            rates = (f.subs(place) for f in self._field.rhs if len(box) > 1)
            equations += [each for each in rates if each.denominator.symbols]
        left = pruned(equations, branch.condition, box, self._budget, _WORK_PER_BRANCH)
        self._left += [({**face, **each}, Obstacle.WORK) for each in left.unreached]
        for each in left.narrow:
            obstacle: Obstacle | None = Obstacle.WORK
            with Attempt(self._tests):
                patch = Patch(each)
                image = {state: patch.enclosure(value) for state, value in place.items()}
                obstacle = self._settle(pins, image)
                obstacle = None if obstacle and self._has_none(image) else obstacle
            if obstacle and not all(side.is_bounded for side in each.values()):
                obstacle = Obstacle.FAR
            self._left += [({**face, **each}, obstacle)] if obstacle else []

    def _has_none(self, box: Sides) -> bool:
        """Where an eliminated state has a pole, the field's own equations may still rule a box out."""
        field = self._field
        left = pruned(
            field.rhs, field.within_ranges & field.defined, box, self._tests, _WORK_PER_BRANCH // 20
        )
        return not (left.narrow or left.unreached)

    def _settle(self, pins: _Pins, box: Sides) -> Obstacle | None:
        """Record the one zero that a narrow box may hold, or say why that cannot be done."""
        field = self._field
        if not (zero := self._zero(pins, box) or self._zero({}, box)):
            return Obstacle.MULTIPLE if all(map(Patch(box).is_smooth, field.rhs)) else Obstacle.ROUGH
        # No enclosure shows that a zero is on a wall, but the equations on the wall may have it too.
        ends = ((state, end) for state, each in self._ends.items() for end in (ZERO, *each.values()))
        walls = {state: end for state, end in ends if Patch({}).enclosure(end).meets(zero.tight[state])}
        on_wall = self._zero({**walls, **zero.pins}, zero.tight) if walls.keys() - zero.pins.keys() else None
        forms = [on_wall, zero] if on_wall and zero.accounts_for(on_wall) else [zero]
        for other in (*self._known, *self._found):
            if any(each.accounts_for(other) or other.accounts_for(each) for each in forms):
                return None
            if all(side.meets(other.tight[state]) for state, side in zero.tight.items()):
                return Obstacle.MULTIPLE
        zero = forms[0]
        allowed = Patch(zero.tight).truth(substituted(field.defined & field.within_ranges, zero.pins))
        if not all(isfinite(float(side.ball)) for side in zero.tight.values()):
            return Obstacle.FAR
        self._found += [zero] if allowed else []
        return Obstacle.EDGE if allowed is None else None

    def _zero(self, pins: _Pins, box: Sides) -> Enclosed | None:
        """Apply Krawczyk's test on a face, where the equations that are not 0 = 0 must match the unknowns."""
        try:
            equations = [each for f in self._field.rhs if (each := f.subs(pins).numerator)]
        except ZeroDivisionError:
            return None
        boxes = only_zero(equations, {state: side for state, side in box.items() if state not in pins})
        face = {**box, **Enclosed.exactly(pins).tight}
        return boxes and Enclosed(pins, *({**face, **each} for each in boxes))

    def _gathered(self) -> Iterator[Uncleared]:
        """Join the boxes of each obstacle that touch once rounded, and all if they are still many."""
        for obstacle in Obstacle:
            parts: list[Sides] = []
            for box in (_rounded({**self._box, **box}) for box, each in self._left if each == obstacle):
                touching = [p for p in parts if all(side.meets(p[state]) for state, side in box.items())]
                parts = [*(p for p in parts if p not in touching), _hull([box, *touching])]
            for part in parts if len(parts) <= _MOST_PARTS else [_hull(parts)]:
                narrowed = {s: side for s, side in part.items() if not self._box[s].is_within(side)}
                yield Uncleared(_extent_of(narrowed), obstacle)


def _extent_of(box: Sides) -> Extent:
    return tuple((state.text, float(side.low), float(side.high)) for state, side in box.items())


def _between(ends: Mapping[int, Expr]) -> Enclosure:
    low = Patch({}).enclosure(ends[1]).low if 1 in ends else -INFINITY
    return Enclosure(low, Patch({}).enclosure(ends[-1]).high if -1 in ends else INFINITY)


def _without_poles(equation: Expr) -> Expr:
    """Clear the denominators, and those of the tangents, for no box round a pole could be discarded."""
    for tangent in (each for each in functions_in([equation]) if each.name == "tan" and each.symbols):
        sine, cosine = (elementary(name, tangent.arguments[0]) for name in ("sin", "cos"))
        equation = replaced(equation, tangent, sine / cosine)
    return equation.numerator


def _hull(boxes: Sequence[Sides]) -> Sides:
    return {s: Enclosure(min(b[s].low for b in boxes), max(b[s].high for b in boxes)) for s in boxes[0]}


def _rounded(box: Sides) -> Sides:
    """Round each end outwards to four digits."""

    def outwards(end: arb, rounding: str, away: float) -> arb:
        number = float(end) if arb(float(end)) == end else nextafter(float(end), away)
        return arb(float(Context(4, rounding).create_decimal_from_float(number)))

    return {
        state: Enclosure(outwards(side.low, ROUND_FLOOR, -inf), outwards(side.high, ROUND_CEILING, inf))
        for state, side in box.items()
    }
