"""Which terms of the infected equations are new infections."""

from collections.abc import Callable, Iterator

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE
from reportgen.analyses.reproduction.terms import has_states, summands, with_states_shown
from reportgen.model.language.shapes import negated, product_of, sum_of
from reportgen.model.language.syntax import Negation, Node, Product, Quotient, Sum
from reportgen.model.model import System


def new_infections(
    system: System, value_of: Callable[[Node], Expr], at_rest: Callable[[Expr], Expr], region: Region
) -> dict[str, Node]:
    """Take the file's own, or else each added term that is not linear and that no infected state loses.

    `at_rest` evaluates at a disease-free equilibrium. A term with no linear part there is left out, as it
    adds nothing to F. Any splitting that passes the later checks gives the same threshold.
    """
    if system.new_infections:
        return {state: with_states_shown(each, system) for state, each in system.new_infections.items()}
    states = list(map(Symbol, system.states))

    def is_balance(factor: Node) -> bool:
        """Say whether the factor may be negative at rest, as beta S - gamma may and N - I may not."""
        if not isinstance(factor, Sum) or not has_states(factor, system):
            return False
        return not region.evident(at_rest(value_of(factor))) <= NON_NEGATIVE

    def pieces(term: Node) -> Iterator[Node]:
        if isinstance(term, Negation):
            yield from map(negated, pieces(term.operand))
        elif isinstance(term, Quotient):
            for each in (piece for part in summands(term.numerator) for piece in pieces(part)):
                negative = isinstance(each, Negation)
                quotient = Quotient(negated(each) if negative else each, term.denominator)
                yield negated(quotient) if negative else quotient
        elif isinstance(term, Product) and (balance := next(filter(is_balance, term.factors), None)):
            others = list(term.factors)
            others.remove(balance)
            for each in summands(balance):
                if isinstance(each, Negation):
                    yield from map(negated, pieces(product_of([each.operand, *others])))
                else:
                    yield from pieces(product_of([each, *others]))
        else:
            yield term

    rates = {state: with_states_shown(system.equations[state], system) for state in system.infected}
    terms = {state: [p for term in summands(rate) for p in pieces(term)] for state, rate in rates.items()}
    losses = {-value_of(term) for each in terms.values() for term in each}

    def is_infection(term: Node) -> bool:
        value = value_of(term)
        linear = all(value.diff(state).symbols.isdisjoint(states) for state in states)
        slopes = (at_rest(value.diff(Symbol(state))) for state in system.infected)
        adds = not isinstance(term, Negation) and any(not region.evident(s) <= NON_POSITIVE for s in slopes)
        return adds and not linear and value not in losses

    return {state: sum_of(filter(is_infection, each)) for state, each in terms.items()}
