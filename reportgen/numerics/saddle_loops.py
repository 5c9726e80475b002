"""The homoclinic or heteroclinic loop in which a family of cycles ends.

As cycles approach a loop through hyperbolic saddles, their period grows without bound and their parameter
converges exponentially in it. So the period is prescribed and raised until the parameter settles, as in
Doedel's AUTO. The saddles are the equilibria at which the last cycle lingers.
"""

import math
from collections.abc import Sequence

import numpy as np

from reportgen.numerics.arrays import Array
from reportgen.numerics.collocation import Loop, collocate
from reportgen.numerics.newton import least_squares_steps, newton
from reportgen.numerics.ode import Ode
from reportgen.numerics.outcomes import SaddleLoop

_DIGITS = 4
#: Each step adds this to log T, and the steps together multiply the period by twenty at most.
_STEP, _MOST_STEPS = 0.05, 60
#: The parameter must have stayed put while log T grew by this.
_LAG = 0.3
#: A cycle passes through a saddle if it comes this near, as a share of its own size.
_NEAR = 2e-3


def saddle_loop(ode: Ode, family: Sequence[Loop], width: float) -> SaddleLoop | None:
    """Go on from the last cycle of a family. Return None unless the parameter settles and saddles are met."""
    cycles, found = list(family), None
    for _ in range(_MOST_STEPS):
        last = cycles[-1]
        earlier = [index for index, each in enumerate(cycles) if each.log_period <= last.log_period - _LAG]
        spread = np.ptp([each.value for each in cycles[max(earlier, default=0) :]])
        # A loop at zero has no significant digits, so it is measured against the width.
        at_zero = abs(last.value) < 1e-5 * width
        digits = math.floor(-math.log10(spread / (0.1 * width if at_zero else abs(last.value)) + 1e-12))
        if earlier and digits >= 2 and (saddles := _saddles_on(ode, last)):
            value, shown = (0.0, 1) if at_zero else (last.value, min(digits, _DIGITS))
            found = SaddleLoop(value, shown, saddles)
        if (found and digits > _DIGITS) or not (longer := _slower(ode, last, width)):
            break
        cycles.append(longer)
    return found


def _slower(ode: Ode, cycle: Loop, width: float) -> Loop | None:
    """Find the cycle whose period is one step longer. The guess spends the extra time at its slowest."""
    fixed_period = np.append(0 * cycle.nodes, [1, 0])
    cycle = cycle.on(cycle.better_mesh(ode.scale))
    slowness = 1 / (_speeds(ode, cycle).reshape(len(cycle.mesh) - 1, -1).max(axis=1) + 1e-300)
    shares = np.diff(cycle.mesh)
    extra = shares * (slowness >= min(np.median(slowness) * 10, slowness.max()))
    mesh = np.append(0, np.cumsum(shares + math.expm1(_STEP) * extra / extra.sum()))
    guess = Loop.of(mesh / mesh[-1], cycle.nodes, cycle.log_period + _STEP, cycle.value)
    solved = collocate(ode, guess, fixed_period, 1e-7, width)
    return solved[0] if solved and ode.within_bounds(solved[0].nodes, 1e-6).all() else None


def _speeds(ode: Ode, cycle: Loop) -> Array:
    return np.asarray(np.linalg.norm(ode.rates(cycle.nodes, cycle.value) / ode.scale, axis=1))


def _saddles_on(ode: Ode, cycle: Loop) -> tuple[tuple[float, ...], ...]:
    """List the saddles, or none if the cycle also lingers at a place that is not yet seen to be one."""
    speeds, size = _speeds(ode, cycle), np.ptp(cycle.nodes / ode.scale, axis=0).max()
    is_least = (speeds <= np.roll(speeds, 1)) & (speeds <= np.roll(speeds, -1))
    starts = cycle.nodes[is_least & (speeds < 0.05 * speeds.max())]

    def step(points: Array) -> Array:
        return least_squares_steps(ode.jacobian(points, cycle.value), ode.rates(points, cycle.value))

    saddles: list[Array] = []
    if not len(starts):
        return ()
    for point, error in zip(*newton(step, starts, lambda _: ode.scale, 1e-11, 30), strict=True):
        gap = np.abs((cycle.nodes - point) / ode.scale).max(axis=1).min()
        if error > 1e-11 or gap > _NEAR * size:
            return ()
        rates = np.linalg.eigvals(ode.jacobian(point, cycle.value)).real
        # At a saddle-node, too, the period grows without bound, but there a rate is too slow to show in it.
        if not rates.min() < 0 < rates.max() or np.abs(rates).min() * math.exp(cycle.log_period) < 3:
            return ()
        if all(np.abs((point - other) / ode.scale).max() > 1e-6 for other in saddles):
            saddles.append(np.where(np.abs(point) < 1e-9 * ode.scale, 0, point))
    return tuple(sorted(tuple(each.tolist()) for each in saddles))
