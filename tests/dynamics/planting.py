"""Normal forms in (u, v, w, z), disguised by changes that keep every orbit and its direction."""

from dataclasses import dataclass
from random import Random

import sympy
from dynamics.running import model_text
from oracle import spelled, symbolic
from sympy import Matrix, Rational

#: The planted parameters, and those that stand for them in the disguise.
PARAMETERS = {"mu": "a", "nu": "b"}


@dataclass(frozen=True)
class Planted:
    """The origin of the normal form, at mu = nu = 0, is `point` at `values`. `gain` is d mu/d a."""

    equations: dict
    point: tuple
    values: dict
    gain: int

    @property
    def text(self):
        return model_text(self.equations, dict.fromkeys([*self.equations, *self.values], "real"))


def _invertible(random, size):
    while True:
        matrix = Matrix(size, size, lambda i, j: random.choice([-1, 0, 1, 1, 2]))
        if matrix.det():
            return matrix


def disguised(form, seed, bent=True):
    """By an affine map that moves with the parameter; if `bent`, by a shear and a time factor too."""
    random, size = Random(f"{form} {seed}"), len(form)
    field = Matrix([symbolic(each) for each in form])
    old, new = sympy.symbols("u v w z")[:size], Matrix(sympy.symbols(f"x_1:{size + 1}"))
    point = Matrix([Rational(random.randint(-3, 3), random.choice([1, 1, 2])) for _ in form])
    values, images, centre, gains = {}, {}, point, []
    for planted, shown in PARAMETERS.items():
        if sympy.Symbol(planted) in field.free_symbols:
            values[shown] = random.randint(-2, 2)
            change = sympy.Symbol(shown) - values[shown]
            gains.append(random.choice([-2, -1, 1, 3]))
            images[sympy.Symbol(planted)] = gains[-1] * change
            centre += change * Matrix([random.choice([-1, 1, 2]) for _ in form])
    inner, outer = _invertible(random, size), _invertible(random, size) if bent else sympy.eye(size)
    image, shear, pace = inner * (new - centre), sympy.eye(size), 1
    if bent:
        pace = Rational(random.randint(1, 3), 2) * (1 + new[0] ** 2) ** random.choice([1, -1])
    if bent and size > 1:
        for index in range(size - 1):
            bend = random.choice([-1, 1, 2])
            image[index] += bend * image[-1] ** 2
            shear[index, -1] = -2 * bend * image[-1]
    moved = field.subs(images | dict(zip(old, outer * image, strict=True)), simultaneous=True)
    rates = inner.inv() * shear * outer.inv() * moved
    equations = {x.name: spelled(pace * rate) for x, rate in zip(new, rates, strict=True)}
    return Planted(equations, tuple(point), values, gains[0] if gains else 0)
