"""The steps about a Hopf point that is proved at one set of values."""

from collections.abc import Iterator

from reportgen.algebra.expression import Symbol
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.sweep import Crossing
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.settings import at, determinant_of, identity, rate, setting_of, slope
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import ZERO, product_of, sum_of
from reportgen.model.language.syntax import Name, Negation, Product, Sum, related
from reportgen.model.model import System


def crossing_steps(system: System, base: Values, parameter: Symbol, crossing: Crossing) -> Iterator[Step]:
    """The point is an equilibrium, and its characteristic polynomial is (lambda^2 + w) q(lambda), w > 0."""
    if not (proof := crossing.proof):
        return
    write, place = Writer().write, f"the Hopf point of {crossing.equilibrium} as {parameter.text} varies"
    values = {symbol.text: write(value) for symbol, value in {**base, parameter: crossing.value}.items()}
    setting, point = setting_of(system, values), list(map(write, proof.point))
    for state in system.states:
        yield identity(setting, at(rate(state), point), ZERO, f"{place}, the equation of {state}")
    unknown = Name(next(unused_names(system.names, "lambda")))
    shifted = [
        [sum_of([unknown] * (x == y) + [Negation(at(slope(rate(x), y), point))]) for y in system.states]
        for x in system.states
    ]
    rest = sum_of(product_of([write(c), *[unknown] * n]) for n, c in enumerate(reversed(proof.rest)))
    factors = Product((Sum((Product((unknown, unknown)), write(proof.w))), rest))
    yield identity(setting, determinant_of(shifted), factors, f"{place}, the characteristic polynomial")
    yield Step(setting, related(write(proof.w), ">", ZERO), place=f"{place}, the pair is imaginary")
