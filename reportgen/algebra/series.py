"""Taylor polynomials, held as expressions that are polynomial in some variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from reportgen.algebra.expression import ZERO, Expr, Symbol, product, total

Powers = tuple[int, ...]


def monomial(variables: Sequence[Symbol], powers: Powers) -> Expr:
    return product(variable.expr**power for variable, power in zip(variables, powers, strict=True))


def taylor_coefficients(value: Expr, centre: Mapping[Symbol, Expr], order: int) -> dict[Powers, Expr]:
    """The Taylor coefficients at the centre up to a total degree, by the powers of its symbols."""
    derivatives: dict[Powers, Expr] = {(): value}
    for symbol in centre:
        deeper = {}
        for powers, derivative in derivatives.items():
            for power in range(order - sum(powers) + 1):
                derivative = derivative.diff(symbol) / power if power else derivative
                deeper[(*powers, power)] = derivative
        derivatives = deeper
    return {powers: derivative.subs(centre) for powers, derivative in derivatives.items()}


def from_terms(terms: Mapping[Powers, Expr], variables: Sequence[Symbol]) -> Expr:
    return total(coefficient * monomial(variables, powers) for powers, coefficient in terms.items())


def terms_in(value: Expr, variables: Sequence[Symbol]) -> dict[Powers, Expr]:
    """The non-zero coefficients, by increasing degree and then with earlier variables first."""
    terms: dict[Powers, Expr] = {(): value}
    for variable in variables:
        terms = {
            (*powers, power): coefficient
            for powers, rest in terms.items()
            for power, coefficient in enumerate(rest.coefficients(variable))
            if coefficient
        }
    return dict(sorted(terms.items(), key=lambda term: (sum(term[0]), [-power for power in term[0]])))


def truncated(value: Expr, variables: Sequence[Symbol], order: int) -> Expr:
    return from_terms({p: c for p, c in terms_in(value, variables).items() if sum(p) <= order}, variables)


def coefficient(value: Expr, variable: Symbol, power: int) -> Expr:
    coefficients = value.coefficients(variable)
    return coefficients[power] if power < len(coefficients) else ZERO
