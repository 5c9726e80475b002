"""Which terms of the infected equations are new infections."""

from collections.abc import Callable, Iterator, Sequence

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, POSITIVE
from reportgen.analyses.field import system_scope
from reportgen.analyses.reproduction.terms import has_states, summands, with_states_shown
from reportgen.model.language.shapes import negated, product_of, sum_of
from reportgen.model.language.syntax import Negation, Node, Product, Quotient, Sum
from reportgen.model.model import System


def listed_infections(system: System, infected: Sequence[str]) -> dict[str, Node]:
    """Return the file's own rates of new infections, if it has them for all these states."""
    if not system.new_infections.keys() >= {*infected}:
        return {}
    return {state: with_states_shown(system.new_infections[state], system) for state in infected}


def recognised_infections(
    system: System,
    infected: Sequence[str],
    at_rest: Callable[[Expr], Expr],
    region: Region,
    linear_too: bool = False,
) -> dict[str, Node]:
    """Take each added term that is not linear, unless it only moves individuals among the `infected` states.

    It does that if one of them loses it, and no other state is used up by it. So beta T V is an infection
    even if it absorbs the virus V, for it also uses up the target cells T.
    `at_rest` evaluates at an equilibrium without these states. A term with no linear part there is left out,
    as it adds nothing to F. Any splitting that passes the later checks gives the same threshold.
    """
    states, scope = list(map(Symbol, system.states)), system_scope(system)

    def value_of(node: Node) -> Expr:
        return scope.value(node).expr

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

    def parts(term: Node) -> list[Expr]:
        value = value_of(term)
        return [each / value.denominator for each in value.monomials]

    def uses_up(term: Node, state: str) -> bool:
        """Say whether the state is a factor of a part of the term, and loses a multiple of that part."""
        own = [each for each in parts(term) if Symbol(state) in each.numerator.symbols]
        ratios = (-a / b for each in summands(rates[state]) if own for b in parts(each) for a in own)
        return any(
            each.symbols.isdisjoint(states) and each.denominator.rational and region.evident(each) == POSITIVE
            for each in ratios
        )

    rates = {state: with_states_shown(rate, system) for state, rate in system.equations.items()}
    terms = {state: [p for term in summands(rates[state]) for p in pieces(term)] for state in infected}
    losses = {-value_of(term) for each in terms.values() for term in each}

    def is_infection(term: Node) -> bool:
        value = value_of(term)
        linear = all(value.diff(state).symbols.isdisjoint(states) for state in states)
        slopes = (at_rest(value.diff(Symbol(state))) for state in infected)
        adds = not isinstance(term, Negation) and any(not region.evident(s) <= NON_POSITIVE for s in slopes)
        if not adds or (linear and not linear_too):
            return False
        return value not in losses or any(uses_up(term, state) for state in rates if state not in infected)

    return {state: sum_of(filter(is_infection, each)) for state, each in terms.items()}
