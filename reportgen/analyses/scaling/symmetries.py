"""The scaling symmetries of a system are the kernel of an integer matrix (Hubert and Labahn, 2013).

A scaling multiplies each quantity z by s^w(z). It is a symmetry if every right-hand side has the weight
w(state) - w(time), and every polynomial that bounds the ranges or the field's domain is homogeneous.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from reportgen.algebra.expression import ZERO, Expr, Generator, Symbol, total
from reportgen.algebra.formula import factors_of
from reportgen.algebra.irrational import Function, Radical
from reportgen.analyses.field import VectorField, system_scope
from reportgen.model.echelon import echelon
from reportgen.model.model import System

#: No model can have this name.
TIME = "#time"
Weights = dict[str, Fraction]


class _Balance:
    """This gathers linear equations in the weights. A symbolic exponent makes their coefficients formulas."""

    def __init__(self, names: Sequence[str]) -> None:
        self.unknowns = {name: Symbol(f"#weight {name}") for name in names}
        self._zeros: dict[Expr, None] = {}

    def require(self, value: Expr, weight: Expr) -> None:
        if value:
            self._zeros[self.weight(value) - weight] = None

    def weight(self, value: Expr) -> Expr:
        return self._of_polynomial(value.numerator) - self._of_polynomial(value.denominator)

    def _of_polynomial(self, polynomial: Expr) -> Expr:
        of = {each: self._of_generator(each) for each in polynomial.generators}
        first, *others = (total(of[g] * n for g, n in powers.items()) for _, powers in polynomial.terms)
        self._zeros |= dict.fromkeys(each - first for each in others)
        return first

    def _of_generator(self, generator: Generator) -> Expr:
        if isinstance(generator, Symbol):
            return self.unknowns[generator.text].expr
        if isinstance(generator, Radical):
            return self.weight(generator.radicand) / 2
        if isinstance(generator, Function) and generator.name == "pow":
            base, exponent = generator.arguments
            self.require(exponent, ZERO)
            return exponent * self.weight(base)
        for argument in generator.arguments:
            self.require(argument, ZERO)
        return ZERO

    def rows(self) -> Iterable[Weights]:
        """An equation must hold whatever the exponents are, so it splits by the monomials in them."""
        columns: dict[Generator, str] = {symbol: name for name, symbol in self.unknowns.items()}
        for zero in self._zeros:
            rows: dict[frozenset[tuple[Generator, int]], Weights] = {}
            for coefficient, powers in zero.terms:
                (unknown,) = columns.keys() & powers.keys()
                rest = frozenset(powers.items() - {(unknown, 1)})
                rows.setdefault(rest, {})[columns[unknown]] = coefficient
            yield from rows.values()


def symmetries_of(system: System) -> list[Weights]:
    """Return a basis of the weights of a bare system."""
    field, scope = VectorField.of(system), system_scope(system)
    names = [TIME, *system.states, *system.parameters]
    balance = _Balance(names)
    rates = [
        *zip(system.states, field.rhs, strict=True),
        *((state, scope.value(node).expr) for state, node in system.new_infections.items()),
    ]
    for state, rate in rates:
        balance.require(rate, balance.unknowns[state].expr - balance.unknowns[TIME].expr)
    for region in (field.domain.formula, field.within_ranges, field.domain.simplified(field.defined)):
        for factor in factors_of(region):
            balance.weight(factor)
    equations = echelon(list(balance.rows()), names)
    return [
        {name: -equations[name][free] if name in equations else Fraction(name == free) for name in names}
        for free in names
        if free not in equations
    ]
