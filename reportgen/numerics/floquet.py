"""Periodic orbits and their Floquet multipliers."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.numerics.arrays import Array
from reportgen.numerics.outcomes import Cycle


@dataclass(frozen=True)
class PeriodicOrbit:
    """The `states` go once round the cycle, in the direction of time."""

    states: Array
    cycle: Cycle

    @cached_property
    def extremes(self) -> Array:
        return np.array([self.states.min(axis=0), self.states.max(axis=0)])

    def same_as(self, other: "PeriodicOrbit") -> bool:
        size = np.ptp(self.extremes, axis=0)
        return bool(np.all(np.abs(self.extremes - other.extremes) <= 0.005 * size + 1e-9 * size.max()))


def transverse_eigenvalues(transfers: Array, velocities: Array) -> NDArray[Any]:
    """Find those of the monodromy matrix, given as factors, without the 1 of the flow itself.

    Factor j carries velocity j to the next, so it acts on the quotients by those directions.
    """
    normals = np.linalg.qr(velocities[:, :, None], mode="complete").Q[:, :, 1:]
    factors = np.roll(normals, -1, axis=0).swapaxes(1, 2) @ transfers @ normals
    return np.linalg.eigvals(np.nan_to_num(reduce(np.matmul, factors[::-1])))


def cycle_of(period: float, log_determinant: float, eigenvalues: NDArray[Any]) -> Cycle:
    """The smallest multiplier drowns in rounding, so its modulus is taken from the product of all."""
    multipliers = sorted(map(complex, eigenvalues), key=lambda each: (-abs(each), -each.imag))
    if multipliers[-1].imag == 0 and all(others := multipliers[:-1]):
        exponent = log_determinant - sum(math.log(abs(each)) for each in others)
        sign = math.prod(each / abs(each) for each in others).real
        multipliers[-1] = complex(math.copysign(math.exp(min(exponent, 700)), sign))
    return Cycle(float(period), tuple(multipliers), all(abs(each) < 1 for each in multipliers))
