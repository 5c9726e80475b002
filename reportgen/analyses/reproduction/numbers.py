"""The numbers of an epidemic model, as abbreviations for the other analyses and with their own proofs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.thresholds import readings_by
from reportgen.analyses.budgets import ASKED, UNASKED
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import VectorField
from reportgen.analyses.reproduction.direction import SEVERAL_PARTS, direction_at
from reportgen.analyses.reproduction.invasion import Invader, invaders, invasions_at
from reportgen.analyses.reproduction.next_generation import (
    DiseaseFree,
    Splitting,
    disease_free_states,
    has_positive_minors,
)
from reportgen.analyses.reproduction.radii import Names, named, radii, without_inverting
from reportgen.analyses.reproduction.results import (
    SQUARED,
    Direction,
    Epidemic,
    Invasion,
    Reproduction,
    Strain,
)
from reportgen.analyses.reproduction.terms import has_states
from reportgen.analyses.reproduction.working import threshold_steps
from reportgen.analyses.totals.level_sets import LevelSet, level_set
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.language.syntax import Name, Node, number
from reportgen.model.model import Model, Spelling, System


def with_numbers_defined(system: System, level: LevelSet) -> System:
    """Return the level set's system with the numbers as abbreviations, so that theorems use them."""
    names, needless = Names(level.system, level.field), set[str]()
    with Attempt(ASKED):
        states = disease_free_states(system, level) if system.infected else []
        numbers = [named(each, names) for each in states]
        earlier = {name: value for value, name in names.known.items()}
        for each in _invaders(states[0], numbers[0], names) if states else ():
            for name in (invader.name for invader in each if invader.name not in earlier):
                if _reads_better(names.values[name], earlier, level.field):
                    earlier[name] = names.values[name]
                else:
                    needless.add(name)
    trees = {k: tree for k, tree in names.trees.items() if not has_states(tree, system) and k not in needless}
    return replace(level.system, definitions={**trees, **level.system.definitions})


def _reads_better(value: Expr, earlier: Mapping[str, Expr], field: VectorField) -> bool:
    """Say whether R > 1 needs no guard on a denominator, and says what no earlier name does, as R_2 > R_1."""
    if not value.is_plain:
        return False
    usable = {name: each for name, each in earlier.items() if each.is_plain}
    stated = readings_by(usable, field.parameters, field.domain)
    return any(
        factor not in stated and each.right == number(1) and field.domain.has_evident_sign(each.multiplier)
        for factor, each in readings_by({"R": value}, (), field.domain).items()
    )


def in_terms_of_numbers(model: Model, field: VectorField) -> Model:
    """Define the numbers in the model, unless they depend on totals and so belong to a level set."""
    with Attempt(ASKED):
        level = level_set(model.system, field)
        system = with_numbers_defined(model.system, level)
        squares = [name for name in system.definitions if name not in field.names and name.endswith(SQUARED)]
        spellings = {name: _squared(name.removesuffix(SQUARED), model.spellings) for name in squares}
        model = replace(model, spellings={**spellings, **model.spellings})
        return model if level.lift else replace(model, system=system)
    return model


def _squared(name: str, spellings: Mapping[str, Spelling]) -> Spelling:
    stem, _, index = name.partition("_")
    usual = Spelling(stem, index if len(index) < 2 else rf"\mathrm{{{index}}}")
    return replace(spellings.get(name, usual), superscript="2")


def epidemic_of(system: System, level: LevelSet, derivation: Derivation | None) -> Epidemic:
    """`derivation` is that of the level set's system, and gives the equilibria their names.

    The thresholds come first, so that the harder questions cannot use up the work that they need.
    """
    with Attempt(ASKED) as attempt:
        states = disease_free_states(system, level)
        names = Names(level.system, level.field)
        numbers = [_threshold(each, names) for each in states]
    if attempt.stop:
        return Epidemic({}, reason=attempt.reason)
    invasions = tuple(_invasions(states[0], numbers[0], names, derivation))
    budget = Budget(ASKED)
    completed = (
        _placed(_with_directions(found, state, names, budget), state, derivation)
        for found, state in zip(numbers, states, strict=True)
    )
    within = bool(states[0].level.lift)
    return Epidemic(states[0].infections, tuple(completed), None, invasions, names.trees, within)


def _threshold(state: DiseaseFree, names: Names) -> Reproduction:
    """The theorem needs neither a formula for the number nor one for `below`, so either may be given up."""
    plainly = notation_in(state.field, {})
    found = Attempt(ASKED).run(lambda: named(state, names)) or without_inverting(state, names)
    found = replace(found, given=describe(state.hypotheses, state.field.domain, plainly).statement)
    value = names.values.get(found.name)
    if found.generation and not found.parts and (value is None or not value.is_plain):
        with Attempt(ASKED):
            below = describe(has_positive_minors(state.balance), state.region, plainly).statement
            found = replace(found, below=below)
    return replace(found, working=threshold_steps(state, found, names.numbers))


def _placed(found: Reproduction, state: Splitting, derivation: Derivation | None) -> Reproduction:
    """Put the counts that were left out back in the point, and give it its name in the derivation."""
    place = state.field.place(state.branch.point)
    lifted, written = {*map(str, state.level.lift)}, dict(zip(map(str, place), found.point, strict=True))
    states = [each for each in state.system.states if each not in lifted]
    counts = tuple(each for each in states if each not in written)
    point = tuple(written.get(each, Name(each)) for each in states)
    known = derivation.equilibria if derivation else ()
    same = (
        e.name
        for e in known
        if derivation and place.items() <= derivation.field.place(e.branch.point).items()
    )
    return replace(found, equilibrium=next(same, None), point=point, free=found.free + counts, counts=counts)


def _strains(state: DiseaseFree, found: Reproduction) -> dict[str, tuple[int, ...]]:
    """Give the rows of V - F for each of several numbers of which R_0 is the largest."""
    if len(found.parts) < 2:
        return {}
    name_of: dict[Node | None, str] = {tree: name for name, tree in found.parts.items()}
    return {name_of[tree]: rows for rows, tree in radii(state).items() if tree in name_of}


def _invaders(state: DiseaseFree, found: Reproduction, names: Names) -> list[list[Invader]]:
    return Attempt(ASKED).run(lambda: invaders(state, _strains(state, found), names)) or []


def _invasions(
    state: DiseaseFree, found: Reproduction, names: Names, derivation: Derivation | None
) -> Iterator[tuple[Invasion, ...]]:
    earlier, budget = dict(names.values), Budget(UNASKED)
    for point in _invaders(state, found, names):
        with Attempt(budget) as attempt:
            written = list(invasions_at(point, earlier, names))
        if not attempt.stop:
            earlier |= {each.name: names.values[each.name] for each in point}
            yield tuple(replace(e, number=_placed(e.number, point[0].state, derivation)) for e in written)


def _with_directions(found: Reproduction, state: DiseaseFree, names: Names, budget: Budget) -> Reproduction:
    def attempted(rows: Sequence[int], numbers: Mapping[str, Node]) -> tuple[Direction | None, str | None]:
        try:
            with Attempt(budget) as attempt:
                notation = notation_in(state.field, {name: names.values[name] for name in numbers})
                return direction_at(state, rows, notation, numbers), None
            return None, attempt.reason
        except ZeroDivisionError:
            return None, "the Jacobian has no value there"

    direction, reason = attempted(range(len(state.balance)), {})
    strains = Attempt(budget).run(lambda: _strains(state, found)) if reason == SEVERAL_PARTS else None
    parts = {name: tree for name, tree in names.trees.items() if name.removesuffix(SQUARED) in found.parts}
    each = (Strain(name, *attempted(rows, parts)) for name, rows in (strains or {}).items())
    return replace(found, direction=direction, reason=reason, strains=tuple(each))
