"""Unbounded solutions, from a closed invariant region in which some function increases strictly.

Let the field and V be smooth on a closed invariant set R, with V' > 0 on it. A bounded solution in R would
stay in a compact part of R, on which V is bounded and V' has a positive minimum. So there is none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, pairwise

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.formula import Formula, all_of, exists, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, RELATION_OF, Signs, times
from reportgen.algebra.signs.slacks import Ends, has_sign_on_box
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.results import Escape, Face, SignMethod
from reportgen.model.language.plain import plain
from reportgen.model.language.shapes import product_of, sum_of
from reportgen.model.language.syntax import And, Call, Comparison, Name, Node, Point, inline, number, related

_THRESHOLDS = (1, 100)


@dataclass(frozen=True)
class _Side:
    """A side of a region is the inequality `gap` >= 0, where gap = `sign` (left - right)."""

    left: Node
    right: Node
    sign: int
    gap: Expr


class CandidateRegion:
    """Solutions may escape in this region. Only a `thorough` check asks the decision procedure."""

    def __init__(self, flow: RestrictedFlow, region: Node, thorough: bool) -> None:
        self._flow, self._written, self._thorough = flow, region, thorough
        own = list(self._sides_of(region))
        walls = (_Side(Name(s.text), flow.written(e), side, (s.expr - e) * side) for s, e, side in flow.walls)
        self._sides = own + [wall for wall in walls if not any(self._covers(each, wall) for each in own)]

    def _sides_of(self, region: Node) -> Iterator[_Side]:
        if isinstance(region, And):
            yield from (side for operand in region.operands for side in self._sides_of(operand))
            return
        assert isinstance(region, Comparison)
        flow = self._flow
        for (left, right), relation in zip(pairwise(region.operands), region.relations, strict=True):
            first, second, sign = flow.value(left), flow.value(right), 1 if relation == ">=" else -1
            gap = (first.expr - second.expr) * sign
            if not flow.is_polynomial(gap) or not implies(flow.region, first.defined & second.defined):
                raise OutOfReach(
                    "the region is not bounded by polynomials in the states that are always defined"
                )
            if flow.states_in(first.expr):
                yield _Side(left, right, sign, gap)
            else:
                yield _Side(right, left, -sign, gap)

    def _covers(self, side: _Side, wall: _Side) -> bool:
        """Say whether the side keeps the region off the wall, or is that wall."""
        return self._flow.region.evident(wall.gap - side.gap) <= NON_NEGATIVE

    def _solved(self, side: _Side) -> tuple[Symbol, Expr] | None:
        """If the side is a bound on one state alone, return that state and the bound."""
        match self._flow.states_in(side.gap):
            case [state] if (bound := self._flow.region.root_in(side.gap, state)) is not None:
                return (state, bound) if self._flow.region.has_evident_sign(side.gap.diff(state)) else None
        return None

    @cached_property
    def _box(self) -> dict[Symbol, Ends]:
        """This box contains the region, and has the ranges of the parameters as well."""
        box = dict(self._flow.ends)
        for side in reversed(self._sides):
            if solved := self._solved(side):
                state, bound = solved
                lower = self._flow.region.evident(side.gap.diff(state)) == POSITIVE
                box[state] = (bound, box[state][1]) if lower else (box[state][0], bound)
        return box

    @property
    def bounds(self) -> dict[Symbol, list[tuple[Node, int]]]:
        """Each state has these bounds in the region, as they are written, and lies on this side of them."""
        found: dict[Symbol, list[tuple[Node, int]]] = {state: [] for state in self._flow.field.states}
        for side in self._sides:
            solved = self._solved(side)
            if (
                solved
                and side.left == Name(solved[0].text)
                and self._flow.value(side.right).expr == solved[1]
            ):
                found[solved[0]].append((side.right, side.sign))
        return found

    @property
    def thresholds(self) -> list[Node]:
        """These are the lower bounds that the region sets on single states, as they are written."""
        lower = (side.right for side in self._sides if side.sign > 0)
        return [each for each in lower if not self._flow.states_in(self._flow.value(each).expr)]

    @cached_property
    def _inequalities(self) -> Formula:
        return all_of(has_sign(side.gap, NON_NEGATIVE) for side in self._sides)

    @cached_property
    def _region(self) -> Region:
        return self._flow.space.where(self._inequalities)

    def _holds(self, formula: Formula) -> bool:
        depth = Depth.FULL if self._thorough else Depth.QUICK
        return implies(self._flow.space, formula) or implies(self._region, formula, depth)

    def shown(self, value: Expr, signs: Signs, face: _Side | None = None) -> SignMethod | None:
        """Return the method, if any, that proves the value to have the signs in the region or on a face."""
        with suppress(ZeroDivisionError):
            value = value.subs(dict([solved])) if face and (solved := self._solved(face)) else value
        if self._flow.space.evident(value) <= signs:
            return SignMethod.EVIDENT
        if has_sign_on_box(value, signs, self._box, self._flow.space):
            return SignMethod.SHIFT
        if not self._thorough:
            return None
        region = self._region.where(has_sign(face.gap, NULL)) if face else self._region
        return SignMethod.PROCEDURE if implies(region, has_sign(value, signs), Depth.FULL) else None

    @cached_property
    def _polyhedral(self) -> bool:
        slopes = (side.gap.diff(state) for side in self._sides for state in self._flow.field.states)
        return not any(map(self._flow.states_in, slopes))

    def _face(self, side: _Side) -> Face:
        """A polyhedron is invariant if the field points out nowhere (Nagumo).

        Where a face is curved, each must repel strictly, or be invariant: g' = h g with h continuous.
        """
        terms = self._flow.rate_terms(side.gap)
        rate, signs = total(terms), NON_NEGATIVE if self._polyhedral else POSITIVE
        if side.gap and self._is_multiple(rate, side.gap):
            method: SignMethod | None = SignMethod.EVIDENT
            signs = NULL
        else:
            method = self.shown(rate, signs, side)
        boundary = related(side.left, "==", side.right)
        if method is None:
            raise OutOfReach(f"the field was not shown to point inwards where {plain(boundary)}")
        members = [*self._written_rate(side, [term * side.sign for term in terms], signs == NULL), number(0)]
        relations = ("==",) * (len(members) - 2) + (RELATION_OF[times(signs, frozenset({side.sign}))],)
        return Face(boundary, Comparison(tuple(members), relations), method)

    def _written_rate(self, side: _Side, terms: Sequence[Expr], vanishes: bool) -> list[Node]:
        """Return equal forms of the derivative of left - right on a face."""
        flow, solved = self._flow, self._solved(side)
        if not solved or side.left != Name(solved[0].text) or flow.value(side.right).expr != solved[1]:
            return [flow.written(*terms)]
        rate = Call("rhs", (side.left,))
        if vanishes:
            return [rate]
        if isinstance(side.right, Name):
            return [rate, inline(flow.written(*terms), {solved[0].text: side.right})]
        return [rate, flow.written(*(term.subs(dict([solved])) for term in terms))]

    def _is_multiple(self, rate: Expr, gap: Expr) -> bool:
        """Say whether rate = h gap, where h is continuous wherever the field is defined."""
        quotient = rate / gap
        return not self._flow.states_in(quotient.denominator / rate.denominator) and implies(
            self._flow.region.where(self._flow.field.defined), has_sign(quotient.denominator, NON_ZERO)
        )

    def _start(self) -> Node | None:
        """Return a point of the region, at best a corner off the walls. Give up if there may be none."""
        flow, states = self._flow, self._flow.field.states
        ends = {s: [end for end in self._box[s] if end is not None] or [ZERO] for s in states}
        off_walls = {s: next((e for e in ends[s] if e not in flow.ends[s]), ends[s][0]) for s in states}
        inside = self._inequalities & flow.field.within_ranges
        for corner in (off_walls, {s: ends[s][0] for s in states}):
            if not implies(flow.region, substituted(inside, corner)):
                continue
            named = {self._solved(side): side.right for side in self._sides if isinstance(side.left, Name)}
            fitting = {key: node for key, node in named.items() if key and flow.value(node).expr == key[1]}
            return Point(tuple(fitting.get(pair) or flow.written(pair[1]) for pair in corner.items()))
        found = find(flow.region.where(inside)).point or {}
        sample = {state: found.get(state, ZERO) for state in states}
        if implies(flow.region, substituted(inside, sample)):
            return Point(tuple(flow.written(value) for value in sample.values()))
        if not implies(flow.region, exists(states, inside)):
            raise OutOfReach("the region was not shown to meet the state space for all the parameters")
        return None

    def escape(self, function: Node) -> Escape:
        """Prove that solutions escape as the function increases, or raise `OutOfReach` with the reason."""
        flow = self._flow
        value = flow.value(function)
        terms = flow.rate_terms(value.expr)
        if (method := self.shown(total(terms), POSITIVE)) is None:
            raise OutOfReach("the function was not shown to increase throughout the region")
        if not self._holds(flow.field.analytic & flow.smooth(value)):
            raise OutOfReach("the field and the function were not shown to be smooth throughout the region")
        faces = tuple(map(self._face, self._sides))
        name, rate = next(flow.unused_names("V", "W", "L")), flow.written(*terms)
        letters = tuple(islice(flow.unused_names("a", "b", "s", "l", "h", "w", "q", "xi", "zeta"), 3))
        start = self._start()
        return Escape(name, self._written, faces, self._polyhedral, function, rate, method, start, letters)


def found_escape(flow: RestrictedFlow) -> Escape | None:
    """Try boxes in which some states are large, with the product and the sum of those states."""
    rising = [state for state in flow.field.states if 1 in flow.directions(state)]
    for size in sorted({1, 2, len(rising)} - {0}):
        for states in combinations(rising, size):
            names = [Name(state.text) for state in states]
            for region in _boxes(flow, states):
                for function in dict.fromkeys([product_of(names), sum_of(names)]):
                    with suppress(OutOfReach):
                        return CandidateRegion(flow, region, thorough=False).escape(function)
    return None


def _boxes(flow: RestrictedFlow, large: Sequence[Symbol]) -> Iterator[Node]:
    """Yield boxes in which these states are large, and the others free or at their lower ends."""
    held = [
        related(Name(state.text), "<=", flow.written(end))
        for state, end, side in flow.walls
        if side > 0 and state not in large
    ]
    for threshold in _THRESHOLDS:
        bounds = [related(Name(state.text), ">=", number(threshold)) for state in large]
        for parts in [bounds, bounds + held] if held else [bounds]:
            yield conjunction(parts)
