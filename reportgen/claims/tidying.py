"""What makes a counterexample easy to check by hand: small numbers, and only the values that matter."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.claims.informed import InformedScope
from reportgen.claims.verdict import Verdict
from reportgen.model.dependence import variables_of
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import And, Call, Comparison, Node, Not, Or, Point, Truth, calls_in

_ATTEMPTS, _CANDIDATES = 1500, 12
#: A number that is no longer than "1/100" is tidy.
_TIDY = 5


def with_idle_names(scope: InformedScope, claim: Node, refutation: Verdict) -> Verdict:
    """Record the names of a counterexample on which neither the claim nor what was observed depends."""
    names = list(refutation.counterexample or ())
    needed = _needed(scope, And((claim, *refutation.observed)), names)
    return replace(refutation, idle=tuple(name for name in names if name not in needed))


def _needed(scope: InformedScope, statement: Node, names: Collection[str]) -> set[str]:
    match statement:
        case Truth() | And() | Or() | Not():
            return {name for each in statement.children for name in _needed(scope, each, names)}
        case Call("exists", (_, body)):
            return _needed(scope, body, names)
        case Call("equilibrium" | "outside_zero", (Point() as written,)):
            point, field = scope.point(written)[0], scope.field
            rates = (Value(each, field.defined).subs(field.place(point)).expr for each in field.rhs)
            values = [*point, *rates, *field.gaps_to_walls(point)]
        case Comparison(operands, _) if not calls_in(operands, "count", "count_at_infinity"):
            values = [scope.value(each).expr for each in operands]
        case _:
            return set(names)
    # A parameter that cancels is kept, since the reader needs a number to put in its place.
    system = scope.frame.system
    mentioned = variables_of(statement, system).intersection(system.parameters)
    return mentioned.union(symbol.text for value in values for symbol in value.symbols)


def untidiness(verdict: Verdict) -> int:
    """Count the characters by which the numbers of a refutation, set or found, exceed a tidy length."""
    values = [node for name, node in (verdict.counterexample or {}).items() if name not in verdict.idle]
    found = [each.operands[-1] for each in verdict.observed if isinstance(each, Comparison)]
    return sum(max(len(plain(each).lstrip("-")) - _TIDY, 0) for each in (*values, *found))


def tidy_candidates(
    region: Region, point: Mapping[Symbol, Expr], idle: Collection[str]
) -> list[dict[Symbol, Expr]]:
    """Return a few points of the region, with the symbols of this one, and the shortest first."""
    inner = region.eliminated()
    found: dict[tuple[Expr, ...], dict[Symbol, Expr]] = {}
    for sample in tidy_solutions(inner.formula, _ATTEMPTS):
        with suppress(ZeroDivisionError):
            values = {**point, **sample}
            values |= {symbol: value.subs(values) for symbol, value in inner.solved.items()}
            if all(values[symbol].rational is not None for symbol in point):
                shown = tuple(values[symbol] for symbol in point if symbol.text not in idle)
                found.setdefault(shown, {symbol: values[symbol] for symbol in point})
    shortest = sorted(found, key=lambda shown: sum(len(str(each.rational)) ** 2 for each in shown))
    return [found[each] for each in shortest[:_CANDIDATES]]
