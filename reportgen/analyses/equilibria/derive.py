"""The whole analysis, from the equations to the written derivation."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import TypeVar

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.conditions import Condition, describe, is_partition
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, factors_of
from reportgen.algebra.limits import Attempt, Budget, OutOfReach, ceiling, clock, patience
from reportgen.algebra.notation import Notation
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_POSITIVE, NULL, RELATION_OF
from reportgen.algebra.smt import clock_stops
from reportgen.algebra.solve import Branch, solve
from reportgen.algebra.thresholds import Reading, ranked, readings_by
from reportgen.algebra.transcendental import functions_in, is_algebraic
from reportgen.analyses.equilibria.chart import chart_of
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit, Regime
from reportgen.analyses.equilibria.equilibrium import analysed, existence_of
from reportgen.analyses.equilibria.gathering import to_gather
from reportgen.analyses.equilibria.implicit import (
    Describer,
    by_face,
    face_of,
    family_of,
    has_short_formulas,
    simplicity,
)
from reportgen.analyses.equilibria.linearisation import AtEquilibrium, general_jacobian, terms_of
from reportgen.analyses.equilibria.naming import named_branches
from reportgen.analyses.equilibria.regimes import Outcome, outcomes_of, regimes_of
from reportgen.analyses.equilibria.renumbering import in_reading_order
from reportgen.analyses.equilibria.requirements import requirements_of
from reportgen.analyses.equilibria.written_search import SearchWriter
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.scaling.equivalence import prove_reduction
from reportgen.model.language.names import take_name, unused_names
from reportgen.model.language.shapes import negated, sum_of
from reportgen.model.language.syntax import Comparison, Name, Node, names_in, number
from reportgen.model.model import Model, System

Result = TypeVar("Result")
Progress = Callable[[str], None]
#: How many questions about one equilibrium may go undecided before the rest get only a glance.
_PATIENCE = 8
#: The work allowed for the cases of all the equilibria, by the number of states. The Jacobians, existence
#: and the regimes get a quarter as much each. A large model has less, since more of it would be in vain.
_WORK, _WORK_IF_LARGE = {1: 45_000_000, 2: 45_000_000, 3: 40_000_000, 4: 26_000_000}, 16_000_000
#: The Jacobians and existence may take this much in all before they leave less for the cases.
_WORK_BEFORE_CASES = 5_000_000
#: What an equilibrium gets when those before it have left nothing.
_LEAST_WORK = 200_000
#: Formulas with more terms than this are of no use to a reader, and are not analysed.
_MOST_TERMS = 400
#: The work allowed for each part that only serves to put results into words.
_WORK_OF_WRITING = 2_000_000


def derive(
    model: Model, field: VectorField, progress: Progress = lambda step: None, gather: bool = False
) -> Derivation:
    """Every step has a budget and a plainer outcome to fall back on, so there is always a derivation.

    With `gather`, points that a later analysis tells better are put in implicit groups.
    """
    stops, timeouts = clock_stops(), clock.stops
    # This comes before the cases can use up the work, since an undecided reduction is a finding.
    reduction = prove_reduction(model.reduction, model.system, field) if model.reduction else None
    progress("Finding the equilibria")
    search, system = field.search, model.system
    branches = named_branches(system, field)
    terms, coarse = terms_of(system, field), terms_of(system, field, outermost=True)
    work = _WORK.get(len(field.states), _WORK_IF_LARGE)

    def linearised(name: str, in_symbols: bool = False) -> AtEquilibrium:
        return AtEquilibrium(chart_of(field, terms, branches[name], in_symbols), taken)

    def existence_at(name: str) -> Condition:
        with notation.tentatively():
            return existence_of(branches[name], field, notation)

    def classified(name: str) -> tuple[Equilibrium, list[Outcome]]:
        progress(f"Classifying {name}")
        with notation.tentatively():
            return analysed(name, branches, existence[name], linear[name], notation)

    taken = set[str]()
    modest = {name: branch for name, branch in branches.items() if _is_modest(branch)}
    with ceiling(work + _WORK_BEFORE_CASES):
        linear = _for_each(modest, linearised, work // 4)
        too_long = [name for name in modest if name not in linear and not branches[name].unknowns]
        linear |= _for_each(too_long, partial(linearised, in_symbols=True), work // 4)
        linear = {name: linear[name] for name in modest if name in linear}
        notation = _notation(system, field, modest, linear)
        existence = _for_each(modest, existence_at, work // 4)
        results = _for_each((name for name in linear if name in existence), classified, work)
    points = {name: equilibrium for name, (equilibrium, _) in results.items()}
    gathered = to_gather(system, field, terms, points, branches) if gather else {}
    all_regimes = Attempt(work // 4).run(partial(_regimes, field, results, notation)) if gathered else None
    results = {name: each for name, each in results.items() if name not in gathered}
    equilibria = [equilibrium for equilibrium, _ in results.values()]
    left = {name: branch for name, branch in branches.items() if name not in results}
    existence = {name: each for name, each in existence.items() if name not in gathered}
    implicit = _left_over(
        Describer(system, field, coarse, notation), field, branches, left, existence, gathered
    )
    progress("Dividing the parameters into regimes")
    regimes = Attempt(work // 4).run(partial(_regimes, field, results, notation))
    undefined, poles = _undefined(field, notation)
    undecided = [each.name for each, _ in implicit if each.over_budget]
    formulas = {name: branches[name] for name in (*results, *(e.name for e, _ in implicit if e.exists))}
    aside = notation.without_new_names()
    equilibria = [replace(each, requirements=requirements_of(each, field, aside)) for each in equilibria]
    derivation = Derivation(
        field=field,
        ranking=tuple(notation.ranking),
        reduction=reduction,
        undefined=undefined,
        poles=poles,
        search=SearchWriter(formulas, implicit, aside, Budget(_WORK_OF_WRITING)).written(search),
        complete=not implicit,
        jacobian=general_jacobian(field, terms, coarse, notation),
        equilibria=tuple(
            _meeting_only(each, {*results, *(e.name for e, _ in implicit)}) for each in equilibria
        ),
        regimes=regimes[0] if regimes else (),
        regimes_partition=bool(regimes and regimes[1]),
        orderings=Attempt(_WORK_OF_WRITING).run(lambda: tuple(_orderings(equilibria, notation))) or (),
        abbreviations=dict(
            sorted(notation.abbreviations.items(), key=lambda pair: (not pair[1].pivot, pair[0]))
        ),
        cut_short=clock_stops() > stops,
        implicit=tuple(replace(each, out_of_time=clock.stops > timeouts) for each, _ in implicit),
        undecided=(*undecided, *(() if regimes else ["the table of regimes"])),
        gathered=tuple(_meeting_only(each, {*results, *gathered}) for each in gathered.values()),
        regimes_in_full=all_regimes[0] if all_regimes else (),
    )
    return in_reading_order(derivation)


def _for_each(names: Iterable[str], step: Callable[[str], Result], work: int) -> dict[str, Result]:
    """Return the results that this much work allows. Each step may take two thirds of what is left."""
    results = {}
    for name in names:
        budget = Budget(max(2 * work // 3, _LEAST_WORK))
        with patience(_PATIENCE):
            if (result := Attempt(budget).run(partial(step, name))) is not None:
                results[name] = result
        work -= budget.spent
    return results


def _meeting_only(equilibrium: Equilibrium, names: set[str]) -> Equilibrium:
    """Drop every mention of the branches that were gathered under another name."""
    kept = (
        replace(each, meets={name: proviso for name, proviso in each.meets.items() if name in names})
        for each in equilibrium.bifurcations
    )
    return replace(equilibrium, bifurcations=tuple(kept))


def _is_modest(branch: Branch) -> bool:
    return sum(each.size for each in (*branch.point, *(p for _, p in branch.implicit))) <= _MOST_TERMS


def _regimes(
    field: VectorField, results: Mapping[str, tuple[Equilibrium, list[Outcome]]], notation: Notation
) -> tuple[tuple[Regime, ...], bool]:
    """Return the regimes, and whether it is confirmed that they are a partition."""
    outcomes = {name: found for name, each in results.items() if (found := outcomes_of(*each)) is not None}
    with patience(_PATIENCE), notation.tentatively():
        regimes = regimes_of(field, outcomes, notation) if outcomes else []
        formulas = [each.condition.formula for each in regimes]
        return tuple(regimes), bool(regimes) and is_partition(formulas, field.domain)


def _left_over(
    describer: Describer,
    field: VectorField,
    named: Mapping[str, Branch],
    left: Mapping[str, Branch],
    existence: Mapping[str, Condition],
    gathered: Container[str],
) -> list[tuple[Implicit, list[Branch]]]:
    """Describe the groups that the full analysis leaves, each with the branches that it stands for.

    They are gathered by the coordinates that are numbers, unless all with the same ones have short formulas.
    """
    unsolved = [each for each in field.search.branches() if each.unsolved]
    faces = by_face(field, [*left.values(), *unsolved])
    found: list[tuple[Implicit, list[Branch]]] = []
    own = {id(branch): name for name, branch in left.items()}
    taken = {*field.names, *named}
    unused = unused_names(taken, stem="E")
    for face in sorted(faces, key=simplicity):
        members = faces[face]
        short = all(own.get(id(each)) in existence and has_short_formulas(each) for each in members)
        if short and all(face_of(field, each) == face for each in members):
            for branch in members:
                general = describer.described(name := own[id(branch)], family_of(field, face, [branch]), True)
                found.append((describer.in_closed_form(general, branch, existence[name]), [branch]))
        else:
            rest = [each for each in members if own.get(id(each)) not in gathered]
            over_budget = any(each.abandoned or not each.unsolved for each in rest)
            name = (
                own.get(id(rest[0])) or next(unused)
                if rest
                else take_name(taken, "E_star", "E_bar", "E_hat", stem="E")
            )
            group = replace(
                describer.described(name, family_of(field, face, members), over_budget), gathers=not rest
            )
            if len(members) == 1 and rest and _is_modest(members[0]):
                others = [each for each in (*named.values(), *unsolved) if each is not members[0]]
                group = describer.counted(group, members[0], others)
            found.append((group, members))
    order = {name: index for index, name in enumerate(named)}
    return sorted(found, key=lambda pair: order.get(pair[0].name, len(order)))


def _notation(
    system: System, field: VectorField, branches: Mapping[str, Branch], linear: Mapping[str, AtEquilibrium]
) -> Notation:
    scope, definitions = system_scope(system), {}
    for name in system.definitions:
        with suppress(OutOfReach):
            value = scope.value(Name(name)).expr
            plain = set(value.generators) <= set(field.parameters) or not is_algebraic([value])
            on_parameters = value.symbols and value.symbols <= set(field.parameters)
            if plain and on_parameters and not has_brackets([value]):
                definitions[name] = value
    for branch in branches.values():
        definitions |= _shared_logarithms(branch, field, definitions)
    critical = [factor for branch in branches.values() for factor in factors_of(branch.condition)]
    critical += [value for each in linear.values() if not each.chart.symbolic for value in each.decisive]
    coordinates = [coordinate for branch in branches.values() for coordinate in branch.point]
    offered: Mapping[Expr, Reading] = {}
    ranking: Sequence[Symbol] = field.parameters
    with Attempt(_WORK_OF_WRITING):
        offered = readings_by(definitions, field.parameters, field.domain)
        ranking = ranked(field.parameters, critical, coordinates, offered, field.domain)
    taken = {*field.names, *definitions, *branches, *(symbol.text for symbol in field.local_names)}
    return Notation(field.domain, field.states, ranking, definitions, offered, taken)


def _shared_logarithms(
    branch: Branch, field: VectorField, definitions: Mapping[str, Expr]
) -> dict[str, Expr]:
    """Name each coordinate that is a multiple of a logarithm which other coordinates repeat."""
    named = functions_in(definitions.values())
    return {
        name: value
        for state, value in field.place(branch.point).items()
        for log in functions_in([value])[:1]
        if log.name == "log" and log not in named and value.size == 1 and value.symbols <= {*field.parameters}
        if sum(log in each.generators for each in branch.point) > 1
        if "_" not in state.text and (name := f"{state}_s") not in {*field.names, *definitions}
    }


def _undefined(field: VectorField, notation: Notation) -> tuple[Node | None, tuple[tuple[Node, ...], ...]]:
    """Say where in the state space the field is not defined, as a statement and as `_poles`."""
    region = field.domain.where(field.within_ranges)
    outside = ~field.defined & ~field.unread
    with Attempt(_WORK_OF_WRITING), patience(_PATIENCE), notation.tentatively():
        undefined = describe(outside, region, notation)
        return undefined.statement if undefined.cubes else None, _poles(field, undefined, notation)
    formula = region.simplified(outside)
    return None if formula == FALSE else notation.plain.statement(formula), ()


def _poles(field: VectorField, undefined: Condition, notation: Notation) -> tuple[tuple[Node, ...], ...]:
    """List the states at which the field is undefined, if they are the same few for all parameters."""
    if any(list(cube.values()) != [NULL] for cube in undefined.cubes):
        return ()
    region = field.domain.where(field.within_ranges)
    searches = (solve(list(cube), field.states, field.parameters, region) for cube in undefined.cubes)
    branches = [branch for search in searches for branch in search.branches()]
    if any(b.unknowns or field.domain.simplified(b.condition) != TRUE for b in branches):
        return ()
    return tuple(dict.fromkeys(tuple(map(notation.plainly, branch.point)) for branch in branches))


def _orderings(equilibria: list[Equilibrium], notation: Notation) -> Iterator[Node]:
    """Yield the differences of thresholds whose signs are evident, or are settled by other thresholds."""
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
            difference = notation.checked(sum_of([first, negated(second)]), gap)
            members = difference, notation.factored(gap, notation.domain)
            if signs <= NON_NEGATIVE:
                yield Comparison((*members, number(0)), ("==", RELATION_OF[signs]))
            else:
                yield Comparison(members, ("==",))
