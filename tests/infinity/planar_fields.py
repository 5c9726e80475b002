"""Fields for the tests, and their indices by brute force."""

from collections.abc import Sequence

import numpy as np

from reportgen.algebra.irrational import approximate
from reportgen.algebra.series import terms_in
from reportgen.analyses.field import VectorField
from reportgen.model.load import loads
from reportgen.model.model import Model


def model_of(x: str, y: str, parameters: str = "", head: str = "", states: str = "real") -> Model:
    ranges = [f'{name} = "real"' for name in parameters.split()] + [f'{name} = "{states}"' for name in "xy"]
    return loads("\n".join([head, "[equations]", f'x = "{x}"', f'y = "{y}"', "[ranges]", *ranges]))


def field_of(x: str, y: str, parameters: str = "") -> VectorField:
    return VectorField.of(model_of(x, y, parameters).system)


def winding(field: VectorField, centre: Sequence[float], radius: float) -> int:
    """The turns of the field along a circle, refined until no step turns it far."""
    terms = [[(k, approximate(c)) for k, c in terms_in(f, field.states).items()] for f in field.rhs]
    angles = np.linspace(0, 2 * np.pi, 2001) + 0.1
    for _ in range(40):
        x, y = centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)
        p, q = (sum(c * x**i * y**j for (i, j), c in each) for each in terms)
        steps = np.angle((p + 1j * q)[1:] / (p + 1j * q)[:-1])
        if not (coarse := np.abs(steps) > 0.3).any():
            break
        angles = np.sort(np.append(angles, (angles[1:] + angles[:-1])[coarse] / 2))
    return round(steps.sum() / (2 * np.pi))
