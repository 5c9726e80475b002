"""Equilibria by Newton's method from many seeded starts, each refined with residuals in high precision.

Use it where the equations cannot be solved exactly. It can miss a point, and says where it looked.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice, product
from math import inf, isclose

import numpy as np
from flint import arb, ctx

from reportgen.algebra.irrational import PRECISION
from reportgen.model.language.syntax import Name, Node, Quotient
from reportgen.numerics.arrays import Array, VectorFunction
from reportgen.numerics.flow import Flow, Interval
from reportgen.numerics.lsoda import integrate
from reportgen.numerics.newton import least_squares_steps, newton
from reportgen.numerics.ode import Ode, typical_sizes

_STARTS, _STEPS, _REFINEMENTS, _MOST_FACES = 600, 60, 120, 8
#: How many distinct points are refined on one face. The smallest come first.
_MOST_CANDIDATES = 40
#: The starts reach this far beyond the largest number in the field, over this many decades.
_REACH, _DECADES = 100, 7
#: A point is accepted if its residual is this small against what moving the point would make of it.
_RESIDUAL = 1e-16
#: How far off, relative to its size, a second zero is sought next to one.
_NEIGHBOUR = 1e-4


@dataclass(frozen=True)
class FaceEquations:
    """Some states are `pinned` to numbers, and the others are to solve the `equations`."""

    equations: Sequence[Node]
    pinned: Mapping[str, float]


@dataclass(frozen=True)
class Zeros:
    """These are the isolated equilibria that a search found, the nearest to the origin first.

    The starts lay in the `box`, which for a `periodic` state is one period. If `continuum` is set, some
    zeros were left out because they seem not to be isolated.
    """

    points: list[tuple[float, ...]]
    box: Mapping[str, Interval]
    periodic: frozenset[str]
    continuum: bool


@np.errstate(all="ignore")
def find_equilibria(
    flow: Flow,
    faces: Sequence[FaceEquations] | None = None,
    known: Sequence[Sequence[float]] = (),
    periods: Mapping[str, float] | None = None,
    largest: float | None = None,
    initial: Sequence[Sequence[float]] = (),
) -> Zeros:
    """Search within the ranges for the equilibria that are not `known`.

    A caller that has studied the equations may name the `faces` to search, the `periods` of the states
    that are angles, and the `largest` coefficient, which sets how far out the search starts.
    The ends of the orbits from any `initial` states are tried too, lest a sink be lost among many saddles.

    >>> from reportgen.model.language.parse import parse
    >>> find_equilibria(Flow({"x": parse("x*(4 - x^2)")}, {}, ((0, inf),))).points
    [(0.0,), (2.0,)]
    """
    field = VectorFunction(flow.equations.values(), flow.states, flow.values)
    numbers = [abs(float(each)) for each in field.tape.constants.values() if each.is_finite()]
    search = _Search(flow, periods or {}, max(numbers) if largest is None else largest)
    ends = [integrate(Ode(flow, typical_sizes([x], len(x))), x, 3000).states[-1] for x in initial]
    found = [np.array(each) for each in known]
    for face in _faces(flow, field) if faces is None else faces:
        for point in search.on(face, [] if face.pinned else ends):
            defined = all(each.is_finite() for each in field.precisely(point.tolist())[0])
            if defined and not any(_same(point, each) for each in found):
                found.append(point)
    points = sorted((tuple(each.tolist()) for each in found[len(known) :]), key=np.linalg.norm)
    return Zeros(points, search.box, frozenset(search.periodic), search.continuum)


def _faces(flow: Flow, field: VectorFunction) -> Iterator[FaceEquations]:
    """Yield the whole space, and then faces on which a few of the states that can die out have done so.

    There the equations of the others are divided by them, which keeps the iteration from the walls.
    """
    yield FaceEquations(list(flow.equations.values()), {})
    size = len(flow.states)
    rates = np.diag(field(np.random.default_rng(0).uniform(0.1, 0.9, size) * (1 - np.eye(size))))
    mortal = [state for state, rate in zip(flow.states, rates, strict=True) if rate == 0]
    subsets = chain.from_iterable(combinations(mortal, count) for count in range(len(mortal) + 1))
    for absent in islice(subsets, _MOST_FACES if mortal else 0):
        left = {state: f for state, f in flow.equations.items() if state not in absent}
        equations = [Quotient(f, Name(state)) if state in mortal else f for state, f in left.items()]
        yield FaceEquations(equations, dict.fromkeys(absent, 0.0))


class _Search:
    def __init__(self, flow: Flow, periods: Mapping[str, float], largest: float) -> None:
        self._flow, self._ranges = flow, dict(zip(flow.states, flow.bounds, strict=True))
        self._reach = float(_REACH * 10.0 ** min(np.ceil(np.log10(max(largest, 1.0))), 10))
        self.periodic = {s for s, (low, high) in self._ranges.items() if high - low > periods.get(s, inf)}
        self.box: dict[str, Interval] = {}
        self.continuum = False
        for state, (low, high) in self._ranges.items():
            if state in self.periodic:
                start = low if low > -inf else high - periods[state] if high < inf else -periods[state] / 2
                self.box[state] = start, start + periods[state]
            else:
                start = low if low > -inf else min(high, 0) - self._reach
                self.box[state] = start, high if high < inf else max(low, 0) + self._reach

    def on(self, face: FaceEquations, guesses: list[Array]) -> Iterator[Array]:
        free = [state for state in self._flow.states if state not in face.pinned]
        function = VectorFunction(face.equations, free, {**self._flow.values, **face.pinned})
        starts = [*self._candidates(function, free), *guesses] if free else []
        refined = (_refined(function, start) for start in starts) if free else [[]]
        for root in (each for each in refined if each is not None):
            place = {**face.pinned, **dict(zip(free, root, strict=True))}
            images = list(product(*(self._images(state, place[state]) for state in self._flow.states)))
            if images and free and _has_neighbour(function, np.array(root)):
                self.continuum = True
            else:
                yield from map(np.array, images)

    def _images(self, state: str, value: float) -> list[float]:
        """List the value if it is within the range, or for a periodic state its images in the box."""
        low, high = self.box[state] if state in self.periodic else self._ranges[state]
        values = [value]
        if state in self.periodic:
            first = low + (value - low) % (high - low)
            on_end = min(first - low, high - first) < 1e-9 * (high - low)
            values = [low, high] if on_end else [0.0 if abs(first) < 1e-14 * (high - low) else first]
        ends = [end for each, end in self._flow.open_ends if each == state]
        return [v for v in values if low <= v <= high and not any(isclose(v, e, rel_tol=1e-13) for e in ends)]

    def _starts(self, state: str, random: np.random.Generator) -> Array:
        """They are uniform in a bounded range, and uniform in the logarithm towards its end or zero."""
        (low, high), (start, end), top = self._ranges[state], self.box[state], np.log10(self._reach)
        wide = top - (top + _DECADES - 2) * random.random(_STARTS)
        # Half of the starts are of moderate size in every state at once.
        sizes: Array = 10 ** np.where(np.arange(_STARTS) % 2, wide, random.uniform(-2, 2, _STARTS))
        if state in self.periodic or high - low < inf:
            return start + (end - start) * random.random(_STARTS) ** np.where(np.arange(_STARTS) % 3, 1, 6)
        if low < 0 < high:
            return np.asarray(np.clip(sizes * random.choice([-1, 1], _STARTS), start, end))
        return low + sizes if low > -inf else high - sizes

    def _candidates(self, function: VectorFunction, free: Sequence[str]) -> list[Array]:
        """List where the iteration comes to rest. A step is shortened so as to stay within the ranges."""
        low, high = np.array([(-inf, inf) if s in self.periodic else self._ranges[s] for s in free]).T

        def step(points: Array) -> Array:
            return least_squares_steps(function.jacobian(points), function(points))

        def move(points: Array, steps: Array) -> Array:
            excess = (np.abs(steps) / (3 * (np.abs(points) + 1))).max(axis=1, keepdims=True, initial=1)
            return np.asarray(points + np.clip(steps / excess, 0.9 * (low - points), 0.9 * (high - points)))

        random = np.random.default_rng(0)
        starts = np.column_stack([self._starts(state, random) for state in free])
        points, errors = newton(step, starts, lambda at: np.abs(at) + 1e-6, 1e-10, _STEPS, move)
        distinct: list[Array] = []
        for point in sorted(points[errors <= 1e-5], key=np.linalg.norm):
            if len(distinct) < _MOST_CANDIDATES and not any(_same(point, each) for each in distinct):
                distinct.append(point)
        return distinct


def _same(first: Array, second: Array) -> bool:
    return bool((np.abs(first - second) <= 1e-7 * np.abs(second) + 1e-14).all())


def _refined(function: VectorFunction, start: Array) -> list[float] | None:
    """Run Newton's method again, with the point and its residual in high precision."""
    solves = False

    def units(points: Array) -> Array:
        return np.asarray(np.abs(points.astype(float)) + 1e-12)

    def step(points: Array) -> Array:
        nonlocal solves
        balls, matrix = function.precisely(points[0])
        rates = np.array([float(each) for each in balls])
        solves = bool((np.abs(rates) <= _RESIDUAL * np.abs(matrix) @ units(points[0])).all())
        # Where an equation is flat to within rounding or underflow, a small residual means nothing.
        rates[[not (row.any() or ball.is_zero()) for row, ball in zip(matrix, balls, strict=True)]] = np.nan
        return least_squares_steps(matrix[None], rates[None])

    move = np.frompyfunc(lambda x, dx: (x + dx).mid(), 2, 1)
    with ctx.workprec(PRECISION):
        balls = np.array([[arb(each) for each in start.tolist()]])
        (point,), (error,) = newton(step, balls, units, 1e-18, _REFINEMENTS, move)
    return [0.0 if abs(x) < 1e-25 else x for x in map(float, point)] if solves and error <= 1e-18 else None


def _has_neighbour(function: VectorFunction, root: Array) -> bool:
    """Tell whether Newton's method, started a little way off along the flattest direction, stays there."""
    sizes = np.abs(root) + 1e-6 * np.abs(root).max() + 1e-12
    if not np.isfinite(matrix := function.jacobian(root) * sizes).all():
        return False
    flattest = np.linalg.svd(matrix / np.abs(matrix).max(axis=1, initial=1e-300)[:, None]).Vh[-1]
    start = root + _NEIGHBOUR * sizes * flattest
    other = _refined(function, start)
    return other is not None and bool(np.abs((other - start) / sizes).max() < _NEIGHBOUR / 100)
