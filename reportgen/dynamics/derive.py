"""The whole analysis, from the equations to the written derivation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations

from reportgen.algebra.conditions import Condition, conjunction, describe, is_partition
from reportgen.algebra.decide import patience
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import OutOfReach
from reportgen.algebra.formula import (
    NON_NEGATIVE,
    NON_POSITIVE,
    NULL,
    RELATION_OF,
    TRUE,
    factors_of,
)
from reportgen.algebra.notation import Notation
from reportgen.algebra.smt import clock_stops
from reportgen.algebra.solve import Branch, Search, solve
from reportgen.algebra.thresholds import ranked, readings_by
from reportgen.algebra.writing import negated, sum_of
from reportgen.dynamics.chart import chart_of
from reportgen.dynamics.derivation import Derivation, Equilibrium, Step
from reportgen.dynamics.equilibrium import analysed, existence_of
from reportgen.dynamics.field import VectorField, names_of
from reportgen.dynamics.linearisation import AtEquilibrium, general_jacobian, terms_of
from reportgen.dynamics.naming import named_branches
from reportgen.dynamics.reduction import prove_reduction
from reportgen.dynamics.regimes import outcomes_of, regimes_of
from reportgen.language.syntax import Comparison, Name, Node, names_in, number
from reportgen.model.model import Model, System

Progress = Callable[[str], None]
#: How many questions about one equilibrium may go undecided before the rest get only a glance.
_PATIENCE = 8


def derive(model: Model, field: VectorField, progress: Progress = lambda step: None) -> Derivation:
    stops = clock_stops()
    progress("Finding the equilibria")
    branches = named_branches(model.system, field)
    terms = terms_of(model.system)
    linear, taken = {}, set[str]()
    for name, branch in branches.items():
        with patience(_PATIENCE):
            linear[name] = AtEquilibrium(chart_of(field, terms, branch), taken)
    notation = _notation(model.system, field, branches, linear)
    existence = {}
    for name, branch in branches.items():
        with patience(_PATIENCE):
            existence[name] = existence_of(branch, field, notation)
    equilibria, outcomes = [], {}
    for name in branches:
        progress(f"Classifying {name}")
        with patience(_PATIENCE):
            equilibrium, natures = analysed(name, branches, existence[name], linear[name], notation)
        equilibria.append(equilibrium)
        if (alternatives := outcomes_of(equilibrium, natures)) is not None:
            outcomes[name] = alternatives
    progress("Dividing the parameters into regimes")
    with patience(_PATIENCE):
        regimes = regimes_of(field, outcomes, notation) if outcomes else []
        partition = bool(regimes) and is_partition([r.condition.formula for r in regimes], field.domain)
    undefined = describe(~field.defined, field.domain.where(field.within_ranges), notation)
    return Derivation(
        field=field,
        ranking=tuple(notation.ranking),
        reduction=prove_reduction(model.reduction, model.system, field) if model.reduction else None,
        undefined=undefined.statement if undefined.cubes else None,
        poles=_poles(field, undefined, notation),
        search=_step(field.search, branches, notation),
        complete=not any(each.unsolved for each in field.search.branches()),
        jacobian=general_jacobian(field, terms, notation),
        equilibria=tuple(equilibria),
        regimes=tuple(regimes),
        regimes_partition=partition,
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
    critical += [value for each in linear.values() if not each.chart.symbolic for value in each.decisive]
    coordinates = [coordinate for branch in branches.values() for coordinate in branch.point]
    ranking = ranked(field.parameters, critical, coordinates, offered, field.domain)
    taken = {*field.names, *branches, *(symbol.text for symbol in field.local_names)}
    return Notation(field.domain, field.states, ranking, definitions, offered, taken)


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
    """Differences of the thresholds in conditions, numbers among them, that have an evident sign, or whose
    sign another threshold settles."""
    conditions = (c for e in equilibria for c in (e.exists, *(case.condition for case in e.cases)) if c.brief)
    readings = [notation.reading(factor) for c in conditions for cube in c.cubes for factor in cube]
    bounds = dict.fromkeys(
        (r.pivot, r.right)
        for r in readings
        if r.pivot and r.right != number(0) and (r.names or not names_in(r.right))
    )
    for (pivot, first), (other, second) in combinations(bounds, 2):
        gap = notation.scope.value(first).expr - notation.scope.value(second).expr
        if notation.domain.evident(gap) <= NON_POSITIVE:
            first, second, gap = second, first, -gap
        signs = notation.domain.evident(gap)
        settled = all(factor in notation.named for factor in notation.domain.open_factors(gap))
        if pivot == other and gap.symbols and (signs <= NON_NEGATIVE or settled):
            members = (
                notation.checked(sum_of([first, negated(second)]), gap),
                notation.factored(gap, notation.domain),
            )
            if signs <= NON_NEGATIVE:
                yield Comparison((*members, number(0)), ("==", RELATION_OF[signs]))
            else:
                yield Comparison(members, ("==",))
