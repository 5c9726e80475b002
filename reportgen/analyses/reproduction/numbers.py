"""The reproduction number of each disease-free equilibrium: its formula, and its name."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr, Symbol, total
from reportgen.algebra.irrational import polynomial_from
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.matrix import Matrix, characteristic_coefficients, diagonal_blocks, submatrix
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.budgets import ASKED
from reportgen.analyses.equilibria.cases import WrittenMatrix
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.reproduction.direction import direction_at
from reportgen.analyses.reproduction.next_generation import (
    DiseaseFree,
    disease_free_states,
    has_positive_minors,
)
from reportgen.analyses.reproduction.results import SQUARED, Epidemic, Reproduction
from reportgen.analyses.reproduction.terms import has_states
from reportgen.analyses.reproduction.working import threshold_steps
from reportgen.analyses.totals.level_sets import LevelSet, level_set
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.language.names import take_name, unused_names
from reportgen.model.language.shapes import scaled, sum_of
from reportgen.model.language.syntax import Call, Name, Node, Power, Quotient, calls, number
from reportgen.model.model import Model, Spelling, System


class _Names:
    """A number takes the name of an equal abbreviation of the model file, or else a new one."""

    def __init__(self, system: System, field: VectorField) -> None:
        self.taken, self.values, self.trees = set(field.names), dict[str, Expr](), dict[str, Node]()
        self._models = field.names
        self._scope, self._known = system_scope(system), dict[Expr, str]()
        for name in reversed([*system.definitions]):
            with suppress(OutOfReach):
                self._known[self._scope.value(Name(name)).expr] = name

    @property
    def choices(self) -> tuple[str, ...]:
        """A spectral radius is called R_0, or R_NG if the model means something else by R_0."""
        return ("R_NG",) if "R_0" in self._models and "R_0" not in self.values else ("R_0",)

    def of(self, tree: Node, *choices: str) -> str:
        value = self._scope.value(tree).expr
        name = self._known.get(value) or take_name(self.taken, *choices)
        self._known[value], self.values[name], self.trees[name] = name, value, tree
        return name


def _radii(state: DiseaseFree, writer: Writer) -> Iterator[Node | None]:
    """Yield the spectral radius of each irreducible block of F V^-1, or None if it has no short form."""
    for block in diagonal_blocks(state.generation):
        c = characteristic_coefficients(submatrix(state.generation, block))
        routes = [state.gains[i][j] * state.durations[j][i] for i in block for j in range(len(state.gains))]
        apart, whole = sum_of(writer.write(each) for each in routes if each), writer.write(total(routes))
        # A term for each route of infection says more than one fraction, and is worth some length.
        trace = apart if length(apart) < 2 * length(whole) else whole
        if any(c[3:]):
            yield None
        elif not any(c[2:]):
            yield from [trace] if c[1] else []
        elif not c[1]:
            yield Call("sqrt", (writer.write(-c[2]),))
        else:
            gap = scaled(number(4), writer.write(-c[2], term=True))
            root = Call("sqrt", (sum_of([Power(trace, number(2)), gap]),))
            yield Quotient(sum_of([trace, root]), number(2))


def _named(state: DiseaseFree, names: _Names) -> Reproduction:
    field = state.field
    writer, region = Writer(field.states, field.domain), state.region
    radii = list(dict.fromkeys(_radii(state, writer)))
    value: Node | None = None
    polynomial, square, parts = None, None, {}
    if None in radii:
        name = take_name(names.taken, *names.choices)
        root = Symbol(next(unused_names(names.taken, "lambda", "z")))
        c = characteristic_coefficients(state.generation)
        c = c[: max(index for index, each in enumerate(c) if each) + 1]
        whole = polynomial_from(c[::-1], root.expr)
        polynomial = Writer([root], field.domain).series(whole, [root], descending=True)
    elif len(radii) > 1:
        trees = list(filter(None, radii))
        name = names.of(reduce(lambda a, b: Call("max", (a, b)), trees), *names.choices)
        parts = {names.of(each, "R_1"): each for each in trees}
        value = Call("max", tuple(map(Name, parts)))
    else:
        value = next(filter(None, radii), number(0))
        name = names.of(value, *names.choices)
        if calls(value, "sqrt"):
            square = names.of(value.arguments[0], name + SQUARED)
            parts = {square: value.arguments[0]}

    def written(matrix: Matrix) -> WrittenMatrix:
        return tuple(tuple(writer.write(entry, region) for entry in row) for row in matrix)

    gains, transitions, generation = map(written, (state.gains, state.transitions, state.generation))
    point, free = tuple(map(writer.write, state.branch.point)), tuple(s.text for s in state.branch.free)
    return Reproduction(
        name, None, point, free, number(0), gains, transitions, generation, value, parts, square, polynomial
    )


def with_numbers_defined(system: System, level: LevelSet) -> System:
    """Return the level set's system with the numbers as abbreviations, so that theorems use them."""
    names = _Names(level.system, level.field)
    with Attempt(ASKED):
        for state in disease_free_states(system, level) if system.infected else ():
            _named(state, names)
    trees = {name: tree for name, tree in names.trees.items() if not has_states(tree, level.system)}
    return replace(level.system, definitions={**trees, **level.system.definitions})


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
    """`derivation` is that of the level set's system, and gives the equilibria their names."""
    with Attempt(ASKED) as attempt:
        states = disease_free_states(system, level)
        names = _Names(level.system, level.field)
        numbers = tuple(_completed(system, _named(each, names), each, names, derivation) for each in states)
    if attempt.stop:
        return Epidemic({}, reason=attempt.reason)
    if any(each.infections != states[0].infections for each in states):
        return Epidemic({}, reason="the new infections are ambiguous: name them in [new_infections]")
    return Epidemic(states[0].infections, numbers)


def _completed(
    system: System, found: Reproduction, state: DiseaseFree, names: _Names, derivation: Derivation | None
) -> Reproduction:
    field, plainly = state.field, notation_in(state.field, {})
    known = derivation.equilibria if derivation else ()
    found = replace(
        found,
        equilibrium=next((each.name for each in known if each.branch.point == state.branch.point), None),
        given=describe(state.hypotheses, field.domain, plainly).statement,
    )
    value = names.values.get(found.name)
    if not found.parts and (value is None or any(each.depth for each in value.generators)):
        below = describe(has_positive_minors(state.balance), state.region, plainly).statement
        found = replace(found, below=below)
    numbers = {name: (tree, names.values[name]) for name, tree in names.trees.items()}
    found = replace(found, working=threshold_steps(system, state, found, numbers))
    try:
        with Attempt(ASKED) as attempt:
            return replace(found, direction=direction_at(state, plainly))
        return replace(found, reason=attempt.reason)
    except ZeroDivisionError:
        return replace(found, reason="the Jacobian has no value there")
