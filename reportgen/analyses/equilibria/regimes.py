"""The regimes: the sets of parameters on which the same equilibria exist, with the same stability."""

from collections.abc import Iterator, Sequence

from reportgen.algebra.conditions import describe
from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, all_of, conjuncts, symbols_of
from reportgen.algebra.irrational import numerical_sign
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, is_empty
from reportgen.algebra.signs.restricting import with_slopes_signed
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.algebra.transcendental import is_algebraic
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.equilibria.derivation import Equilibrium, Regime
from reportgen.analyses.field import VectorField

#: Where an equilibrium exists and has one nature, node and focus not told apart, with its cases there.
Outcome = tuple[Formula, tuple[Case, ...]]


def outcomes_of(equilibrium: Equilibrium, natures: Sequence[Outcome]) -> list[Outcome] | None:
    """List the alternatives for one equilibrium, absence included, unless they depend on a state."""
    present, unknowns = equilibrium.exists.formula, set(equilibrium.branch.unknowns)
    if equilibrium.free and not equilibrium.roots:
        present = all_of(part for part in conjuncts(present) if not symbols_of(part) <= unknowns)
        natures = [(TRUE, equilibrium.cases)]
    if equilibrium.symbolic:
        natures = [(TRUE, equilibrium.cases)]
    if equilibrium.roots or symbols_of(present) & unknowns:
        return None
    return [*((present & formula, cases) for formula, cases in natures), (~present, ())]


def regimes_of(field: VectorField, outcomes: dict[str, list[Outcome]], notation: Notation) -> list[Regime]:
    def combined(formula: Formula, names: list[str]) -> Iterator[tuple[Formula, dict[str, tuple[Case, ...]]]]:
        if not names:
            yield formula, {}
            return
        for part, cases in outcomes[names[0]]:
            if not is_empty(field.domain.where(formula & part)):
                for whole, rest in combined(formula & part, names[1:]):
                    yield whole, {names[0]: cases} | rest

    regimes = []
    for formula, found in combined(TRUE, list(outcomes)):
        region = field.domain.where(formula)
        possible = {
            name: tuple(c for c in cases if len(cases) == 1 or _may_hold(c, region, field))
            for name, cases in found.items()
        }
        regimes.append(Regime(describe(formula, field.domain, notation), possible))
    return _in_order([each for each in regimes if each.condition.cubes], field, notation)


def _may_hold(case: Case, region: Region, field: VectorField) -> bool:
    formula = case.condition.formula
    return not symbols_of(formula).isdisjoint(field.states) or not is_empty(region.where(formula))


def _in_order(regimes: list[Regime], field: VectorField, notation: Notation) -> list[Regime]:
    """Sort the regimes as they are met while the first parameter of the ranking grows, if that is clear."""
    used = dict.fromkeys(factor for regime in regimes for cube in regime.condition.cubes for factor in cube)
    roots = [(p, field.domain.root_in(factor, p)) for p in notation.ranking[:1] for factor in used]
    gaps = [p.expr - root for p, root in roots if root is not None]
    readings = ((f, notation.reading(f)) for f in used if not is_algebraic([f]))
    gaps += [f / each.multiplier for f, each in readings if each.pivot in notation.ranking[:1]]

    def compares(point: dict[Symbol, Expr]) -> bool:
        """A threshold with a logarithm in it is not defined everywhere."""
        values = (Value(gap).subs(point) for gap in gaps)
        return all(each.defined == TRUE and numerical_sign(each.expr) is not None for each in values)

    choices = (representatives(field, each.condition.formula) or [{}] for each in regimes)
    points = [next(filter(compares, each), each[0]) for each in choices]
    sides = [[numerical_sign(Value(gap).subs(point).expr) or 0 for point in points] for gap in gaps]
    # The highest threshold, which most regimes lie below, counts first.
    sides.sort(key=sum)
    return [regimes[i] for i in sorted(range(len(regimes)), key=lambda i: [side[i] for side in sides])]


def representatives(field: VectorField, condition: Formula) -> list[dict[Symbol, Expr]]:
    """List parameter values at which the condition holds, the tidiest first."""
    region = field.domain.where(condition)
    if not is_algebraic(region.equalities):
        region = with_slopes_signed(region, field.parameters)
    region = region.eliminated()
    found = []
    for point in tidy_solutions(region.formula, 400):
        full = dict.fromkeys(field.parameters, ONE) | point
        found.append(full | {symbol: value.subs(full) for symbol, value in region.solved.items()})
    if not found and (exact := find(region, Depth.FULL).point) is not None:
        found.append(dict.fromkeys(field.parameters, ONE) | dict(exact))
    return sorted(found, key=lambda point: sum(map(_height, point.values())))


def _height(value: Expr) -> int:
    """Zero is not tidy: it tends to be a special case."""
    number = value.rational
    return 1000 if number is None else abs(number.numerator) + number.denominator if number else 5
