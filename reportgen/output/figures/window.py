"""Chooses the part of the plane to show."""

import math

import numpy as np

from reportgen.model.statuses import PointType
from reportgen.numerics.cycles import limit_cycles
from reportgen.numerics.floquet import PeriodicOrbit
from reportgen.numerics.ode import Ode
from reportgen.output.figures.field import Field, Window
from reportgen.output.figures.specs import Portrait

_ROOM = 0.3  # beyond the outermost equilibria, as a share of their spread
_ROOM_TO_TURN = 0.6  # the same around a point that orbits may circle
_MARGIN = 0.035  # beyond a bound, so that the frame hides nothing that lies on it
_SCALES = np.geomspace(1e-12, 1e12, 481)
_TURNING = PointType.STABLE_FOCUS, PointType.UNSTABLE_FOCUS, PointType.CENTER


def choose_window(portrait: Portrait) -> tuple[Window, list[PeriodicOrbit]]:
    """Return the limits of the axes, and the limit cycles found on the way."""
    window = _around_equilibria(portrait)
    ode = Ode(portrait.flow, np.ptp(window, axis=1))
    cycles = limit_cycles(ode, [(each.point, each.type) for each in portrait.equilibria])
    limits = []
    for axis, state in enumerate(portrait.flow.equations):
        low, high = window[axis]
        for least, most in (each.extremes[:, axis] for each in cycles):
            low, high = min(low, least - 0.15 * (most - least)), max(high, most + 0.15 * (most - least))
        floor, ceiling = portrait.flow.bounds[axis]
        low, high = portrait.window.get(state, (max(low, floor), min(high, ceiling)))
        margin = _MARGIN * (high - low)
        limits.append((low - margin * (low == floor), high + margin * (high == ceiling)))
    return limits, cycles


def _around_equilibria(portrait: Portrait) -> Window:
    bounds = portrait.flow.bounds
    points = [*(marker.point for marker in portrait.equilibria), *portrait.starts]
    window = [_extent([point[axis] for point in points], bounds[axis]) for axis in (0, 1)]
    for axis, (low, high) in enumerate(window):
        spread = high - low
        if spread > 0:
            ends = [low - _ROOM * spread, high + _ROOM * spread]
            for marker in portrait.equilibria:
                inside = all(a < at < b for at, (a, b) in zip(marker.point, bounds, strict=True))
                if inside and marker.type != PointType.SADDLE:
                    ends += [marker.point[axis] + side * _ROOM_TO_TURN * spread for side in (-1, 1)]
            window[axis] = _within(min(ends), max(ends), bounds[axis])
    for axis, state in enumerate(portrait.flow.equations):
        if window[axis][0] == window[axis][1] and state in portrait.window:
            window[axis] = portrait.window[state]
    for axis, (low, high) in enumerate(window):
        if low == high:
            size = _natural_size(portrait, window, axis)
            window[axis] = _within(low - size, high + size, bounds[axis])
    return window


def _extent(coordinates: list[float], bounds: tuple[float, float]) -> tuple[float, float]:
    """Span the coordinates, and go on to a bound unless that would crowd them together."""
    coordinates = coordinates or [min(max(0.0, bounds[0]), bounds[1])]
    low, high = min(coordinates), max(coordinates)
    if high - low <= 1e-9 * abs(high):
        low = high
    nearest = min(bounds, key=lambda bound: abs(bound - low))
    if math.isfinite(nearest) and (low == high or abs(nearest - low) < 20 * (high - low)):
        return min(low, nearest), max(high, nearest)
    return low, high


def _within(low: float, high: float, bounds: tuple[float, float]) -> tuple[float, float]:
    return max(low, bounds[0]), min(high, bounds[1])


def _natural_size(portrait: Portrait, window: Window, axis: int) -> float:
    """Choose a length for an axis along which the equilibria do not spread.

    It either reaches the nullclines or makes the flow as fast along this axis as along the other;
    the second is preferred where orbits turn, since it keeps them round.
    """
    centre, (low, high) = window[axis][0], window[1 - axis]
    sides = [side for side, bound in zip((-1, 1), portrait.flow.bounds[axis], strict=True) if bound != centre]
    along, across = np.broadcast_arrays(
        centre + np.multiply.outer(sides, _SCALES)[:, None, :], np.linspace(low, high, 17)[1:-1, None]
    )
    states = np.stack([across, along] if axis else [along, across], axis=-1)
    field = Field(portrait, [(0, 1), (0, 1)])
    rates = np.array([field.sample(tree, states) for tree in portrait.flow.equations.values()])
    signs = np.sign(rates).reshape(-1, len(_SCALES))
    crossings = [_SCALES[row.argmax()] for row in signs[:, 1:] * signs[:, :-1] < 0 if row.any()]
    # Nearer crossings than these are rounding errors in the equilibrium.
    crossings = [each for each in crossings if each > max(1e-6 * abs(centre), _SCALES[20])]
    turning = any(marker.type in _TURNING for marker in portrait.equilibria)
    if crossings and not turning:
        return 1.7 * float(np.quantile(crossings, 0.8))
    if math.isfinite(whole := portrait.flow.bounds[axis][1] - portrait.flow.bounds[axis][0]):
        return whole
    if high > low:
        speeds = np.nan_to_num(np.abs(rates)).mean(axis=(1, 2))
        slower = speeds[axis] / _SCALES < speeds[1 - axis] * 2 / (high - low)
        if not slower[0] and slower.any():
            return float(_SCALES[slower.argmax()])
        return (high - low) / len(sides)
    return abs(centre) or 2.0
