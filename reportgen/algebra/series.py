"""Taylor polynomials, held as expressions that are polynomial in some variables."""

from collections.abc import Mapping, Sequence

from reportgen.algebra.expression import ZERO, Expr, Symbol, product, total
from reportgen.algebra.limits import spend

Powers = tuple[int, ...]
#: In many variables there are many terms, each too short to be charged by itself.
_WORK_PER_TERM = 20


def monomial(variables: Sequence[Symbol], powers: Powers) -> Expr:
    return product(variable.expr**power for variable, power in zip(variables, powers, strict=True))


def taylor_coefficients(value: Expr, centre: Mapping[Symbol, Expr], order: int) -> dict[Powers, Expr]:
    """Return the Taylor coefficients at the centre up to a total degree, by the powers of its symbols."""
    derivatives: dict[Powers, Expr] = {(): value}
    for symbol in centre:
        deeper = {}
        for powers, derivative in derivatives.items():
            for power in range(order - sum(powers) + 1):
                derivative = derivative.diff(symbol) / power if power else derivative
                deeper[(*powers, power)] = derivative
        spend(_WORK_PER_TERM * len(deeper))
        derivatives = deeper
    return {powers: derivative.subs(centre) for powers, derivative in derivatives.items()}


def from_terms(terms: Mapping[Powers, Expr], variables: Sequence[Symbol]) -> Expr:
    spend(_WORK_PER_TERM * len(terms))
    return total(each * monomial(variables, powers) for powers, each in terms.items() if each)


def terms_in(value: Expr, variables: Sequence[Symbol]) -> dict[Powers, Expr]:
    """Return the non-zero coefficients, by increasing degree and then with earlier variables first."""
    terms: dict[Powers, Expr] = {(): value}
    for variable in variables:
        terms = {
            (*powers, power): coefficient
            for powers, rest in terms.items()
            for power, coefficient in enumerate(rest.coefficients(variable))
            if coefficient
        }
    return dict(sorted(terms.items(), key=lambda term: (sum(term[0]), [-power for power in term[0]])))


def shape_of(term: Expr, variables: Sequence[Symbol]) -> Expr:
    """Return the product of the factors that depend on the variables."""
    return product(f**n for f, n in term.factors[1].items() if not f.symbols.isdisjoint(variables))


def by_shape(value: Expr, variables: Sequence[Symbol]) -> dict[Expr, Expr]:
    """Collect the terms under their shapes. The denominator must be free of the variables."""
    found: dict[Expr, Expr] = {}
    for term in value.monomials:
        shape = shape_of(term, variables)
        found[shape] = term / value.denominator + found.get(shape, 0)
    return found


def laurent_coefficients(value: Expr, variables: Sequence[Symbol]) -> dict[Expr, Expr] | None:
    """Map monomials to coefficients, if the value is a polynomial in the variables and their inverses."""
    poles = shape_of(value.denominator, variables)
    if poles.size > 1 or any(g.depth and not g.symbols.isdisjoint(variables) for g in value.generators):
        return None
    terms = terms_in(value * poles, variables).items()
    return {monomial(variables, powers) / poles: coefficient for powers, coefficient in terms}


def truncated(value: Expr, variables: Sequence[Symbol], order: int) -> Expr:
    return from_terms({p: c for p, c in terms_in(value, variables).items() if sum(p) <= order}, variables)


def coefficient(value: Expr, variable: Symbol, power: int) -> Expr:
    coefficients = value.coefficients(variable)
    return coefficients[power] if power < len(coefficients) else ZERO
