"""Equilibria of a field without parameters, by Newton's method from many starts. Nothing here is a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf, isclose, prod

import numpy as np
from flint import arb, ctx, fmpq_mpoly
from numpy.typing import NDArray

from reportgen.algebra.expression import Expr, Generator, Symbol
from reportgen.algebra.formula import Sign, conjuncts
from reportgen.algebra.irrational import PRECISION, Function, Radical, approximate
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import period_in
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.findings import UNDECIDED

Array = NDArray[np.float64]
Interval = tuple[float, float]

_STARTS, _STEPS, _REFINEMENTS = 600, 60, 120
#: How many distinct points are refined on one face. The smallest come first.
_MOST_CANDIDATES = 40
#: The starts reach this far beyond the largest number in the field, over this many decades.
_REACH, _DECADES = 100, 7
#: A point is accepted if its residual is this small against what moving the point would make of it.
_RESIDUAL = 1e-16
#: Points this close, relative to their size, are one.
_SAME = 1e-7
#: The relative error allowed for in the coordinates, and in the eigenvalues.
_DOUBT = 1e-9
#: How far off, relative to its size, a second zero is sought next to one.
_NEIGHBOUR = 1e-4
_UNDERFLOW = 1e-140
NEAR_THE_AXIS = "an eigenvalue is too near the imaginary axis to tell"


@dataclass(frozen=True)
class Nature:
    type: str | None
    stability: str
    hyperbolic: bool | None
    detail: str | None = None


def _values(value: Expr, known: dict[Generator, Array]) -> Array:
    """At many points. `known` starts with the states, and keeps the functions of them."""
    for each in value.generators:
        if each not in known:
            known[each] = _of_generator(each, known)
    columns = [known[each] for each in value.generators]

    def polynomial(part: fmpq_mpoly) -> Array:
        result = np.zeros(len(next(iter(known.values()))))
        for powers, coefficient in part.terms():
            factors = (column ** int(n) for column, n in zip(columns, powers, strict=True) if n)
            result += prod(factors, start=np.array(float(arb(coefficient))))
        return result

    return polynomial(value.top) / polynomial(value.bottom)


def _of_generator(generator: Generator, known: dict[Generator, Array]) -> Array:
    if not generator.symbols:
        return np.array(approximate(generator.expr))
    assert isinstance(generator, Function | Radical)
    function = getattr(np, generator.name if isinstance(generator, Function) else "sqrt")
    return np.asarray(function(*(_values(each, known) for each in generator.arguments)))


def ranges_of(field: VectorField) -> dict[Symbol, Interval]:
    found = {}
    for state in field.states:
        low, high = -inf, inf
        for part in conjuncts(field.ranges[state]):
            if isinstance(part, Sign) and len(c := part.factors[0].coefficients(state)) == 2:
                end, rising = approximate(-c[0] / c[1]), approximate(c[1]) > 0
                low, high = (end, high) if (1 in part.signs) == rising else (low, end)
        found[state] = low + 0.0, high + 0.0
    return found


class Search:
    """`box` is where the starts lie. In a `periodic` state it is one period, to which points are reduced."""

    def __init__(self, field: VectorField) -> None:
        self._field, self._ranges = field, ranges_of(field)
        sizes = (abs(float(arb(c))) for f in field.rhs for c in f.top.coeffs())
        self._reach = _REACH * 10.0 ** min(np.ceil(np.log10(max(1.0, *sizes, 1.0))), 10)
        self.box: dict[Symbol, Interval] = {}
        self.periodic: set[Symbol] = set()
        #: Whether some zeros were left out, since they seem not to be isolated.
        self.continuum = False
        for state, (low, high) in self._ranges.items():
            exact = period_in(field.rhs, state)
            if exact and high - low > (period := approximate(exact)):
                self.periodic.add(state)
                start = low if low > -inf else high - period if high < inf else -period / 2
                self.box[state] = start, start + period
            else:
                self.box[state] = (
                    low if low > -inf else min(high, 0) - self._reach,
                    high if high < inf else max(low, 0) + self._reach,
                )

    def points(self, families: Sequence[Branch], known: Sequence[Sequence[float]]) -> list[tuple[float, ...]]:
        """Zeros of the field on these faces that are not `known`, the nearest to the origin first."""
        found = [np.array(each) for each in known]
        with np.errstate(all="ignore"):
            for family in families:
                for point in self._on(family):
                    found += [] if any(_same(point, each) for each in found) else [point]
        return sorted((tuple(each.tolist()) for each in found[len(known) :]), key=np.linalg.norm)

    def _on(self, family: Branch) -> Iterator[Array]:
        place, free = self._field.place(family.point), family.free
        region = self._field.domain.where(family.condition)
        equations = [f.subs(place) for f in self._field.rhs]
        # Dividing by a state that is not zero keeps the iteration from the equilibria on the walls.
        for state in (each.expr for each in free if 0 not in region.evident(each.expr)):
            equations = [f / state ** max(f.factors[1].get(state, 0), 0) for f in equations]
        equations = [each for each in equations if each]
        if not equations or not free:
            return
        slopes = [[f.diff(state) for state in free] for f in equations]
        for start in self._candidates(equations, slopes, free):
            if (root := _refined(equations, slopes, free, start)) is None:
                continue
            images = self._reduced(dict(zip(free, root, strict=True)))
            if images and _has_neighbour(equations, slopes, free, np.array(root)):
                self.continuum = True
                continue
            for image in images:
                yield np.array([image[s] if s in image else approximate(c) for s, c in place.items()])

    def _reduced(self, root: dict[Symbol, float]) -> list[dict[Symbol, float]]:
        """The point if it is within the ranges; in a periodic state, its images in the box."""
        images = [root]
        for state, value in root.items():
            low, high = self.box[state] if state in self.periodic else self._ranges[state]
            values = [value]
            if state in self.periodic:
                first = low + (value - low) % (high - low)
                on_end = min(first - low, high - first) < _DOUBT * (high - low)
                values = [low, high] if on_end else [0.0 if abs(first) < 1e-14 * (high - low) else first]
            closed = {side for each, _, side in self._field.walls if each == state}
            open_ends = [
                end for end, side in zip(self._ranges[state], (1, -1), strict=True) if side not in closed
            ]
            values = [v for v in values if not any(isclose(v, end, rel_tol=1e-13) for end in open_ends)]
            images = [each | {state: v} for each in images for v in values if low <= v <= high]
        return images

    def _starts(self, free: Sequence[Symbol]) -> Array:
        """Uniform in a bounded range, and uniform in the logarithm towards its ends or towards zero."""
        random, columns = np.random.default_rng(0), []
        for state in free:
            (low, high), (start, end) = self._ranges[state], self.box[state]
            decades = np.log10(self._reach) + _DECADES - 2
            # Half of the starts are of moderate size in every state at once.
            powers = np.where(
                np.arange(_STARTS) % 2,
                np.log10(self._reach) - decades * random.random(_STARTS),
                random.uniform(-2, 2, _STARTS),
            )
            if state in self.periodic or high - low < inf:
                shares = random.random(_STARTS) ** np.where(np.arange(_STARTS) % 3, 1, 6)
                columns.append(start + (end - start) * shares)
            elif low < 0 < high:
                columns.append(np.clip(10**powers * random.choice([-1, 1], _STARTS), start, end))
            else:
                columns.append(low + 10**powers if low > -inf else high - 10**powers)
        return np.column_stack(columns)

    def _candidates(
        self, equations: list[Expr], slopes: list[list[Expr]], free: Sequence[Symbol]
    ) -> list[Array]:
        """Where the iteration comes to rest. A step is shortened so as to stay within the ranges."""
        points, settled = self._starts(free), []
        unbounded = (-inf, inf)
        low, high = np.array([unbounded if s in self.periodic else self._ranges[s] for s in free]).T
        for remaining in reversed(range(_STEPS)):
            known: dict[Generator, Array] = dict(zip(free, points.T, strict=True))
            rates = np.stack([_values(f, known) for f in equations], axis=-1)
            matrices = np.moveaxis(np.array([[_values(e, known) for e in row] for row in slopes]), -1, 0)
            usable = np.isfinite(rates).all(axis=1) & np.isfinite(matrices).all(axis=(1, 2))
            points, steps = points[usable], _newton_steps(matrices[usable], rates[usable])
            small = (np.abs(steps) <= (1e-10 if remaining else 1e-5) * (np.abs(points) + 1e-6)).all(axis=1)
            settled += list(points[small])
            points, steps = points[~small], steps[~small]
            if not len(points):
                break
            longest = 3 * (np.abs(points) + 1)
            steps = steps / np.maximum(1, (np.abs(steps) / longest).max(axis=1, keepdims=True))
            points = np.clip(points + steps, points + 0.9 * (low - points), points + 0.9 * (high - points))
        distinct: list[Array] = []
        for point in sorted(settled, key=np.linalg.norm):
            if len(distinct) < _MOST_CANDIDATES and not any(_same(point, each) for each in distinct):
                distinct.append(point)
        return distinct


def _same(first: Array, second: Array) -> bool:
    return bool(np.allclose(first, second, rtol=_SAME, atol=1e-14))


def _newton_steps(matrices: Array, rates: Array) -> Array:
    """By least squares, with rows and columns scaled so that their units do not matter."""
    rows = np.abs(matrices).max(axis=2, keepdims=True, initial=1e-150)
    columns = np.abs(matrices / rows).max(axis=1, keepdims=True, initial=1e-150)
    steps = np.linalg.pinv(matrices / rows / columns) @ (rates[..., None] / rows)
    return np.asarray(-steps[..., 0] / columns[:, 0])


def _significant(ball: arb) -> float:
    value = float(ball.mid())
    return 0.0 if (ball.is_finite() and ball.contains(0)) or abs(value) < _UNDERFLOW else value


def _refined(
    equations: list[Expr], slopes: list[list[Expr]], free: Sequence[Symbol], start: Array
) -> list[float] | None:
    """Newton's method again, with the point and its residual in high precision."""
    with ctx.workprec(PRECISION):
        point = {state: arb(value) for state, value in zip(free, start.tolist(), strict=True)}
        for _ in range(_REFINEMENTS):
            balls = [f.enclosure(point) for f in equations]
            rates = np.array([float(each.mid()) for each in balls])
            matrix = np.array([[_significant(e.enclosure(point)) for e in row] for row in slopes])
            # Where an equation is flat to within rounding or underflow, a small residual means nothing.
            if any(not row.any() and not ball.is_zero() for row, ball in zip(matrix, balls, strict=True)):
                return None
            if not (np.isfinite(rates).all() and np.isfinite(matrix).all()):
                return None
            (step,) = _newton_steps(matrix[None], rates[None])
            values = np.array([float(each) for each in point.values()])
            sizes = np.abs(values) + 1e-12
            if (np.abs(step) <= 1e-18 * sizes).all():
                solves = (np.abs(rates) <= _RESIDUAL * np.abs(matrix) @ sizes).all()
                return np.where(np.abs(values) < 1e-25, 0.0, values).tolist() if solves else None
            point = {s: (x + dx).mid() for (s, x), dx in zip(point.items(), step.tolist(), strict=True)}
    return None


def _has_neighbour(
    equations: list[Expr], slopes: list[list[Expr]], free: Sequence[Symbol], root: Array
) -> bool:
    """Whether Newton's method, started a little way off along the flattest direction, stays there."""
    known: dict[Generator, Array] = dict(zip(free, root[:, None], strict=True))
    sizes = np.abs(root) + 1e-6 * np.abs(root).max() + 1e-12
    matrix = np.array([[_values(e, known)[0] for e in row] for row in slopes]) * sizes
    if not np.isfinite(matrix).all():
        return False
    offset = (
        _NEIGHBOUR
        * sizes
        * np.linalg.svd(matrix / np.abs(matrix).max(axis=1, initial=1e-300)[:, None])[2][-1]
    )
    other = _refined(equations, slopes, free, root + offset)
    return other is not None and bool(np.abs((other - root - offset) / sizes).max() < _NEIGHBOUR / 100)


@np.errstate(all="ignore")
def nature_at(field: VectorField, point: Sequence[float]) -> Nature:
    """From the eigenvalues, if they are further from the axis than an error in the point could move them."""
    from scipy.linalg import matrix_balance

    def jacobian(at: Sequence[float]) -> Array:
        with ctx.workprec(PRECISION):
            balls = {state: arb(value) for state, value in zip(field.states, at, strict=True)}
            return np.array([[_significant(e.enclosure(balls)) for e in row] for row in field.jacobian])

    unknown, matrix = UNDECIDED if field.planar else None, jacobian(point)
    nearby = [jacobian((point * (1 + _DOUBT * each)).tolist()) for each in np.eye(len(point))]
    if not np.isfinite([matrix, *nearby]).all():
        return Nature(unknown, UNDECIDED, None, "the field is not smooth at the point")
    balanced, (scale, _) = matrix_balance(matrix, permute=False, separate=True)
    moved = max(np.linalg.norm((each - matrix) / scale[:, None] * scale) for each in nearby)
    size, values = np.linalg.norm(balanced), np.linalg.eigvals(balanced)
    margin = moved + 1e-3 * _DOUBT * size
    # A multiple eigenvalue moves further than the matrix does, so the distance to singularity is measured.
    shifted = (balanced - 1j * each.imag * np.eye(len(values)) for each in values)
    if min(np.linalg.svd(each, compute_uv=False)[-1] for each in shifted) <= margin:
        stability = "unstable" if values.real.max() > 1e-2 * size + margin else UNDECIDED
        return Nature(unknown, stability, None, NEAR_THE_AXIS)
    stability = "stable" if values.real.max() < 0 else "unstable"
    if not field.planar:
        return Nature(None, stability, True)
    if values.real.min() < 0 < values.real.max():
        return Nature("saddle", stability, True)
    (a, b), (c, d) = balanced
    disc = (a - d) ** 2 + 4 * b * c
    if b * c < 0 and abs(disc) <= 8 * margin * size:
        return Nature(UNDECIDED, stability, True, "the eigenvalues are too close to tell a node from a focus")
    return Nature(f"{stability}_{'node' if disc >= 0 else 'focus'}", stability, True)
