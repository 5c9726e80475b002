"""The shape of the graph of g, which with its values at a few places tells how many zeros it has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import auto
from itertools import combinations

from reportgen.algebra.asymptotics import DependsOnSign, Limit, limit
from reportgen.algebra.expression import ZERO, Expr, total
from reportgen.algebra.formula import has_sign, substituted
from reportgen.algebra.irrational import Function, elementary, symbolic_powers
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NULL, POSITIVE
from reportgen.algebra.solve import solve
from reportgen.algebra.transcendental import functions_in
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.monotone.elimination import ScalarEquation, gathered
from reportgen.analyses.stability.findings import Stratum
from reportgen.model.statuses import Word

#: The parameters are split on no more signs than this, one within another.
_DEEPEST = 3


class GraphShape(Word):
    """The shapes that tell more come first."""

    #: It is a constant plus a sinusoid, on an unbounded interval.
    WAVE = auto()
    MONOTONE = auto()
    #: It is strictly monotone on either side of one turning point.
    HUMP = auto()
    #: Its derivative has one strict sign at all its zeros.
    ONE_WAY = auto()
    #: Only its limits are known.
    CONTINUOUS = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Graph:
    """This describes g, which has these `terms`, for the parameters of a stratum.

    The `direction` is the sign of the slope, and for a hump the sign beyond its `turn`. There g has the value
    `peak`. The derivative of a hump is a positive multiple of its monotone `bend`. The `peak` of a wave is
    the square of its amplitude less that of its mean.
    """

    stratum: Stratum
    terms: Terms
    shape: GraphShape = GraphShape.UNKNOWN
    limits: tuple[Limit, ...] = ()
    direction: int = 0
    peak: Expr = ZERO
    turn: Expr = ZERO
    bend: Expr = ZERO

    @property
    def counts(self) -> bool:
        """Say whether the shape bounds or settles the number of zeros."""
        return self.shape not in (GraphShape.CONTINUOUS, GraphShape.UNKNOWN)


def graphs(equation: ScalarEquation, stratum: Stratum) -> list[Graph]:
    """Divide the parameters into parts on each of which the graph has one shape."""
    terms, unknown = equation.terms, equation.unknown
    powers = symbolic_powers(terms)
    exponents = [*dict.fromkeys(e for base, e in powers if unknown in base.symbols - e.symbols)]
    splits = [*(each - 1 for each in exponents), *(a * b - 1 for a, b in combinations(exponents, 2))]
    for place in equation.crossings:
        splits.append(total(terms).diff(unknown).subs({unknown: place}))
    return _divided(equation, stratum, [each for each in splits if each.symbols], _DEEPEST)


def _divided(equation: ScalarEquation, stratum: Stratum, splits: Sequence[Expr], depth: int) -> list[Graph]:
    terms = gathered([stratum.on(each) for each in equation.terms], equation.unknown)
    graph = _shaped(equation, Graph(stratum, terms))
    for split in splits if depth and not graph.counts else ():
        for groups in ((NON_POSITIVE, POSITIVE), (NEGATIVE, NON_NEGATIVE)):
            parts = [part for _, part in stratum.split("", split, *groups)]
            found = [
                each for part in parts if len(parts) > 1 for each in _divided(equation, part, (), depth - 1)
            ]
            if any(each.counts for each in found):
                return found
    if graph.shape == GraphShape.WAVE:
        return [graph]
    try:
        ends = zip(equation.ends, (-1, 1), strict=True)
        places = ((None if end.place is None else stratum.on(end.place), side) for end, side in ends)
        limits = tuple(limit(terms, equation.unknown, *each, stratum.region) for each in places)
        return [replace(graph, limits=limits)]
    except DependsOnSign as doubt:
        parts = [part for _, part in stratum.split("", doubt.value)] if depth else []
        if len(parts) > 1:
            return [each for part in parts for each in _divided(equation, part, (), depth - 1)]
    except (OutOfReach, ZeroDivisionError):
        pass
    return [Graph(stratum, terms)]


def _shaped(equation: ScalarEquation, graph: Graph) -> Graph:
    g, region = total(graph.terms), graph.stratum.region.where(equation.between)
    slope = g.diff(equation.unknown)
    if not slope:
        return graph
    if (peak := _wave(equation, g, region)) is not None:
        return replace(graph, shape=GraphShape.WAVE, peak=peak)
    if direction := _sign(region, slope):
        return replace(graph, shape=GraphShape.MONOTONE, direction=direction)
    with suppress(ZeroDivisionError):
        for hump in _humps(equation, graph, region):
            return hump
    if direction := _sign(region.where(has_sign(g, NULL)), slope):
        return replace(graph, shape=GraphShape.ONE_WAY, direction=direction)
    return replace(graph, shape=GraphShape.CONTINUOUS)


def _sign(region: Region, value: Expr) -> int:
    """Return the strict sign that the value is proved to have, or else 0."""
    return next((sign for sign in (-1, 1) if implies(region, has_sign(value * sign, POSITIVE))), 0)


def _wave(equation: ScalarEquation, g: Expr, region: Region) -> Expr | None:
    """Return B^2 + C^2 - A^2, if g is A + B sin(v) + C cos(v) with v linear in the unknown."""
    unknown = equation.unknown
    functions = [each for each in functions_in([g]) if unknown in each.symbols]
    if not functions or all(end.place is not None for end in equation.ends):
        return None
    phase = functions[0].arguments[0]
    if region.root_in(phase, unknown) is None or any(each.name not in ("sin", "cos") for each in functions):
        return None
    waves = [Function(name, (phase,)) for name in ("sin", "cos")]
    b, c = ((g.coefficients(each)[1:] or [ZERO])[0] for each in waves)
    mean = g - b * elementary("sin", phase) - c * elementary("cos", phase)
    if any(unknown in each.symbols for each in (mean, b, c)) or _sign(region, b**2 + c**2) != 1:
        return None
    return b**2 + c**2 - mean**2


def _humps(equation: ScalarEquation, graph: Graph, region: Region) -> Iterator[Graph]:
    """Yield the graph as a hump, if its slope has a monotone factor whose zero has a formula."""
    unknown, g = equation.unknown, total(graph.terms)
    slope = g.diff(unknown)
    bend = region.essential(slope)
    if not (sign := _sign(region, slope / bend)) or not (
        direction := _sign(region, bend.diff(unknown) * sign)
    ):
        return
    for branch in solve([bend], [unknown], [], region).branches():
        (turn,) = branch.point
        if branch.unknowns or branch.unsolved or bend.subs({unknown: turn}):
            continue
        low, high = (replace(end, closed=False) for end in equation.ends)
        inside = replace(equation, ends=(low, high)).between
        if implies(graph.stratum.region, branch.condition & substituted(inside, {unknown: turn})):
            peak = g.subs({unknown: turn})
            yield replace(
                graph, shape=GraphShape.HUMP, direction=direction, peak=peak, turn=turn, bend=bend * sign
            )
