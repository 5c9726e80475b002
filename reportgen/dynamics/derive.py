"""The whole analysis, from the equations to the written derivation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import permutations

from reportgen.algebra.conditions import Condition, comparison, conjunction, describe, is_partition
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.decide import restricted, signs_in
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Expr, OutOfReach, Symbol
from reportgen.algebra.formula import (
    NEGATIVE,
    NON_NEGATIVE,
    NULL,
    POSITIVE,
    RELATION_OF,
    TRUE,
    all_of,
    any_of,
    factors_of,
    has_sign,
)
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.smt import clock_stops
from reportgen.algebra.solve import Branch, Search, solve
from reportgen.algebra.thresholds import ranked, readings_by
from reportgen.algebra.writing import negated, sum_of
from reportgen.dynamics.arguments import STEMS, Theorem
from reportgen.dynamics.classify import NODE_OR_FOCUS, classify, refined
from reportgen.dynamics.derivation import Case, Derivation, Equilibrium, Step
from reportgen.dynamics.field import VectorField, names_of
from reportgen.dynamics.findings import Finding, Stratum
from reportgen.dynamics.linearisation import AtEquilibrium, general_jacobian, terms_of
from reportgen.dynamics.naming import named_branches
from reportgen.dynamics.reduction import prove_reduction
from reportgen.dynamics.regimes import Outcome, outcomes_of, regimes_of
from reportgen.language.syntax import Comparison, Name, Node, number
from reportgen.model.model import Model, System

Progress = Callable[[str], None]


def derive(model: Model, field: VectorField, progress: Progress = lambda step: None) -> Derivation:
    stops = clock_stops()
    progress("Finding the equilibria")
    branches = named_branches(model.system, field)
    terms = terms_of(model.system)
    linear = {
        name: AtEquilibrium(
            field, terms, branch.point, field.domain.where(branch.condition).eliminated(field.parameters)
        )
        for name, branch in branches.items()
    }
    notation = _notation(model.system, field, branches, linear)
    existence = {name: describe(b.condition, _on_roots(field, b), notation) for name, b in branches.items()}
    equilibria, outcomes = [], {}
    for name, branch in branches.items():
        progress(f"Classifying {name}")
        equilibrium, natures = _analysed(name, branch, existence[name], field, linear[name], notation)
        equilibria.append(equilibrium)
        if (alternatives := outcomes_of(equilibrium, natures)) is not None:
            outcomes[name] = alternatives
    progress("Dividing the parameters into regimes")
    regimes = regimes_of(field, outcomes, notation) if outcomes else []
    undefined = describe(~field.defined, field.domain.where(field.within_ranges), notation)
    return Derivation(
        field=field,
        reduction=model.reduction and prove_reduction(model.reduction, model.system, field),
        undefined=undefined.statement if undefined.cubes else None,
        poles=_poles(field, undefined, notation),
        search=_step(field.search, branches, notation),
        complete=not any(each.unsolved for each in field.search.branches()),
        jacobian=general_jacobian(field, terms, notation),
        equilibria=tuple(equilibria),
        regimes=tuple(regimes),
        regimes_partition=bool(regimes)
        and is_partition([r.condition.formula for r in regimes], field.domain),
        orderings=tuple(_orderings(equilibria, notation)),
        abbreviations=dict(
            sorted(notation.abbreviations.items(), key=lambda pair: (not pair[1].pivot, pair[0]))
        ),
        cut_short=clock_stops() > stops,
    )


def _notation(
    system: System, field: VectorField, branches: Mapping[str, Branch], linear: Mapping[str, AtEquilibrium]
) -> Notation:
    scope, definitions = Scope(names_of(system)), {}
    for name in system.definitions:
        with suppress(OutOfReach):
            value = scope.value(Name(name)).expr
            if value.symbols and set(value.generators) <= set(field.parameters):
                definitions[name] = value
    offered = readings_by(definitions, field.parameters, field.domain)
    critical = [factor for branch in branches.values() for factor in factors_of(branch.condition)]
    critical += [
        value for each in linear.values() for name, value in each.quantities.items() if name != "disc"
    ]
    coordinates = [coordinate for branch in branches.values() for coordinate in branch.point]
    ranking = ranked(field.parameters, critical, coordinates, offered, field.domain)
    taken = {*field.names, *branches, *(symbol.text for symbol in field.local_names)}
    return Notation(field.domain, field.states, ranking, definitions, offered, taken)


def _on_roots(field: VectorField, branch: Branch) -> Region:
    return field.domain.where(all_of(has_sign(polynomial, NULL) for _, polynomial in branch.implicit))


def _analysed(
    name: str,
    branch: Branch,
    exists: Condition,
    field: VectorField,
    linear: AtEquilibrium,
    notation: Notation,
) -> tuple[Equilibrium, list[Outcome]]:
    region = _on_roots(field, branch).where(exists.formula)
    stated = [field.domain.where(formula_of(cube)) for cube in exists.cubes]
    implied = {
        factor: signs
        for value in (*branch.point, *(entry.denominator for row in linear.matrix for entry in row))
        for factor in value.factors[1]
        if factor.size <= 3 and not all(each.has_evident_sign(factor) for each in stated)
        if (signs := signs_in(region, factor)) in (POSITIVE, NEGATIVE)
    }
    region = region.where(formula_of(implied))
    for quantity, value in linear.quantities.items():
        notation.adopt(value, region, STEMS.get(quantity, "Q"))
    start = Stratum(region.eliminated(notation.ranking), notation.ranking)
    coarse = classify(field, branch.point, start)
    findings = [each for finding in coarse for each in refined(field, branch.point, finding)]
    known = [formula_of(cube) & formula_of(implied) for cube in exists.cubes]
    cases = Theorem(field, notation, linear, region, known).cases(findings)
    equilibrium = Equilibrium(
        name,
        branch,
        tuple(notation.factored(restricted(region, each), region) for each in branch.point),
        tuple(
            (s.text, notation.expanded(_leading_positive(p, s, region), [s], Region(), True))
            for s, p in branch.implicit
        ),
        tuple(symbol.text for symbol in branch.free),
        exists,
        conjunction([comparison(f, s, region, notation) for f, s in implied.items()]) if implied else None,
        linear.written(notation, region),
        tuple(cases),
        is_partition([case.condition.formula for case in cases], region),
    )
    return equilibrium, _natures(coarse, cases)


def _leading_positive(polynomial: Expr, symbol: Symbol, region: Region) -> Expr:
    return -polynomial if region.evident(polynomial.coefficients(symbol)[-1]) == NEGATIVE else polynomial


def _natures(coarse: list[Finding], cases: list[Case]) -> list[Outcome]:
    def nature(each: Finding | Case) -> tuple[str | None, str, bool | None]:
        turning = each.hyperbolic and each.type != "saddle"
        return NODE_OR_FOCUS if turning else each.type, each.stability, each.hyperbolic

    return [
        (
            any_of(f.stratum.condition for f in coarse if nature(f) == key),
            tuple(c for c in cases if nature(c) == key),
        )
        for key in dict.fromkeys(map(nature, cases))
    ]


def _step(search: Search, branches: Mapping[str, Branch], notation: Notation) -> Step:
    assumed = [Comparison((notation.plainly(v), number(0)), (RELATION_OF[s],)) for v, s in search.assumed]
    return Step(
        conjunction(assumed) if assumed else None,
        search.solved and (search.solved[0].text, notation.plainly(search.solved[1])),
        tuple(map(notation.plainly, search.equations)),
        tuple(_step(each, branches, notation) for each in search.next),
        next((name for name, branch in branches.items() if branch is search.branch), None),
        bool(search.branch and search.branch.unsolved),
    )


def _poles(field: VectorField, undefined: Condition, notation: Notation) -> tuple[tuple[Node, ...], ...]:
    """The states at which the field is undefined, if they are the same few for all parameters."""
    if any(list(cube.values()) != [NULL] for cube in undefined.cubes):
        return ()
    region = field.domain.where(field.within_ranges)
    searches = (solve(list(cube), field.states, field.parameters, region) for cube in undefined.cubes)
    branches = [branch for search in searches for branch in search.branches()]
    if any(b.unknowns or field.domain.simplified(b.condition) != TRUE for b in branches):
        return ()
    return tuple(dict.fromkeys(tuple(map(notation.plainly, branch.point)) for branch in branches))


def _orderings(equilibria: list[Equilibrium], notation: Notation) -> Iterator[Node]:
    conditions = (c for e in equilibria for c in (e.exists, *(case.condition for case in e.cases)))
    used = {name for c in conditions for cube in c.cubes for f in cube for name in notation.reading(f).names}
    thresholds = [
        (name, each) for name, each in notation.abbreviations.items() if name in used and each.pivot
    ]
    for (upper, above), (lower, below) in permutations(thresholds, 2):
        gap = above.value - below.value
        if above.pivot == below.pivot and (signs := notation.domain.evident(gap)) <= NON_NEGATIVE:
            difference = notation.checked(sum_of([Name(upper), negated(Name(lower))]), gap)
            yield Comparison((difference, notation.plainly(gap), number(0)), ("==", RELATION_OF[signs]))
