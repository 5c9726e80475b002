"""Keller's pseudo-arclength continuation, which follows a curve of solutions round its folds.

Each step predicts along a heading, and corrects in the hyperplane that is normal to it. Equilibria and
cycles are both followed by it, each as a `SolutionCurve`.
"""

from collections.abc import Iterator
from math import sqrt
from typing import Protocol

from reportgen.numerics.arrays import Array


class SolutionCurve(Protocol):
    """Each point of the curve is a vector of the unknowns of some equations and then their parameter."""

    def weights(self) -> Array:
        """The square of the arclength is the sum of the squared changes, with these weights."""

    def corrected(self, guess: Array, normal: Array, step: float) -> tuple[Array, float] | None:
        """Find an admissible solution in the hyperplane through the guess, and the roughness of the step.

        The roughness grows with the square of the step. One is aimed at, and more than ten is refused.
        """

    def accept(self, before: Array, point: Array) -> tuple[Array, Array, float]:
        """Return the point to go on from, the heading, and the longest next step, which is zero at an end."""


def pseudo_arclength(
    curve: SolutionCurve, point: Array, heading: Array, step: float, shortest: float, most_steps: int
) -> Iterator[Array]:
    """Yield the points that follow the given one, until the curve ends or the step becomes too short."""
    for _ in range(most_steps):
        normal = curve.weights() * heading
        found = curve.corrected(point + step / sqrt(normal @ heading) * heading, normal, step)
        if found is None or not found[1] <= 10:
            if (step := step / 2.5) < shortest:
                return
            continue
        ahead, roughness = found
        yield ahead
        point, heading, longest = curve.accept(point, ahead)
        if not longest:
            return
        step = max(min(step * min(max((roughness + 1e-9) ** -0.5, 0.6), 1.7), longest), shortest)
