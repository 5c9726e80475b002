"""Primitives of rational functions whose poles are linear, as a rational part and logarithms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.expression import ZERO, Expr, Symbol, total
from reportgen.algebra.series import taylor_coefficients


@dataclass(frozen=True)
class Primitive:
    """`rational` plus the sum of c ln|f| over the `logs` (c, f)."""

    rational: Expr
    logs: tuple[tuple[Expr, Expr], ...] = ()

    def diff(self, symbol: Symbol) -> Expr:
        return self.rational.diff(symbol) + total(c * f.diff(symbol) / f for c, f in self.logs)

    def divisors(self, point: Mapping[Symbol, Expr]) -> list[Expr]:
        """List what must not vanish for the primitive to be defined at the point."""
        parts = [self.rational.denominator, *(e for c, f in self.logs for e in (c.denominator, f))]
        return [each.subs(point) for each in parts]


def _primitive(value: Expr, variable: Symbol) -> Primitive | None:
    """Integrate in one variable by partial fractions, if every pole is linear."""
    poles = {f: -n for f, n in value.factors[1].items() if n < 0 and variable in f.symbols}
    if not value.numerator.is_polynomial_in(variable):
        return None
    if not all(f.is_linear_in(variable) for f in poles):
        return None
    rational, logs = ZERO, []
    for pole, order in poles.items():
        offset, slope = pole.coefficients(variable)
        gap = pole / slope
        for (power,), c in taylor_coefficients(
            value * gap**order, {variable: -offset / slope}, order - 1
        ).items():
            value -= c * gap ** (power - order)
            if power == order - 1:
                logs += [(c, pole)] if c else []
            else:
                rational += c * gap ** (power - order + 1) / (power - order + 1)
    terms = (c * variable.expr ** (n + 1) / (n + 1) for n, c in enumerate(value.coefficients(variable)))
    return Primitive(rational + total(terms), tuple(logs))


def potential(gradient: Sequence[Expr], variables: Sequence[Symbol]) -> Primitive | None:
    """Find a function with this gradient and confirm it by differentiation, or else return None."""
    found = Primitive(ZERO)
    for slope, variable in zip(gradient, variables, strict=True):
        if (part := _primitive(slope - found.diff(variable), variable)) is None:
            return None
        found = Primitive(found.rational + part.rational, found.logs + part.logs)
    constant = all(c.symbols.isdisjoint(variables) for c, _ in found.logs)
    exact = not any(found.diff(variable) - slope for slope, variable in zip(gradient, variables, strict=True))
    return found if constant and exact else None
