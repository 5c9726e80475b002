"""Invasion numbers: whether a strain, a predator or an immune response can enter where it is absent.

At an equilibrium with some infection, take an irreducible diagonal block of the Jacobian whose states are all
zero. Its eigenvalues are among the Jacobian's, and the next-generation method gives their threshold.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import radical_in
from reportgen.algebra.limits import Attempt, Budget
from reportgen.algebra.matrix import diagonal_blocks
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NULL, POSITIVE
from reportgen.algebra.solve import Branch
from reportgen.algebra.writing import length
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.equilibria.merging import merged
from reportgen.analyses.field import VectorField
from reportgen.analyses.reproduction.infections import listed_infections, recognised_infections
from reportgen.analyses.reproduction.next_generation import DiseaseFree, Splitting, at_rest
from reportgen.analyses.reproduction.radii import Names, radii, with_matrices
from reportgen.analyses.reproduction.results import Invasion
from reportgen.analyses.reproduction.working import threshold_steps
from reportgen.analyses.settings import identity, setting_of
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.language.syntax import Name, Node, Quotient

#: A longer formula tells a reader no more than the eigenvalue does.
_LONGEST = 300


@dataclass(frozen=True)
class Invader:
    name: str
    state: Splitting


def invaders(free: DiseaseFree, strains: Mapping[str, Sequence[int]], names: Names) -> list[list[Invader]]:
    """Name the numbers at each equilibrium. `strains` has the rows of V - F for each part of R_0.

    The subscript lists the invader, and then the strains and the other invaders that are present. So R_21 is
    the number of strain 2 against strain 1, and R_zw is that of z in the presence of w.
    """
    budget, infected = Budget(UNASKED), list(free.infections)
    found = (
        Attempt(budget).run(partial(_splittings, free, each)) for each in _boundary(free.field, infected)
    )
    points = list(filter(None, found))
    labels = {
        infected[row]: name.rpartition("_")[2].lstrip("0") for name, rows in strains.items() for row in rows
    }

    def label_of(state: Splitting) -> str:
        first = next((each for each in state.infections if each in labels), next(iter(state.infections)))
        return labels.setdefault(first, first.replace("_", ""))

    def invader(state: Splitting, label: str, radius: Node) -> Invader:
        present = (each.text for each, value in free.field.place(state.branch.point).items() if value)
        label += "".join(dict.fromkeys(labels[each] for each in present if each in labels))
        return Invader(
            names.of(radius, f"R_{label}" if f"R_{label}" not in names.taken else f"Q_{label}"), state
        )

    labelled = [[(state, label_of(state), radius) for state, radius in point] for point in points]
    return [[invader(*each) for each in point] for point in labelled]


def _boundary(field: VectorField, infected: Sequence[str]) -> list[Branch]:
    """List the root-free equilibria that have some infection and lack some state, the simplest first."""

    def is_wanted(branch: Branch) -> bool:
        if branch.unknowns or branch.unsolved or all(branch.point) or any(map(radical_in, branch.point)):
            return False
        return any(value for state, value in field.place(branch.point).items() if state.text in infected)

    branches = merged(list(filter(is_wanted, field.search.branches())), field)
    generic = (each for each in branches if NULL not in field.domain.where(each.condition).known.values())
    return sorted(generic, key=lambda each: (sum(map(bool, each.point)), [not x for x in each.point]))


def _splittings(free: DiseaseFree, branch: Branch) -> list[tuple[Splitting, Node]]:
    """Give each block of absent states a splitting that is regular wherever the point exists."""
    whole, found = Splitting(free.system, free.level, branch, {}), []
    absent = {index for index, each in enumerate(branch.point) if not each}
    try:
        jacobian = whole.jacobian
        if any(entry for i in absent for j, entry in enumerate(jacobian[i]) if j not in absent):
            return []
        for block in (each for each in diagonal_blocks(jacobian) if each[0] in absent):
            states = [free.field.states[index].text for index in block]
            options = (replace(whole, infections=each) for each in _rates(whole, states) if each)
            state = next((e for e in options if e.reproduces and implies(whole.region, e.regular)), None)
            if state and (radius := next(iter(radii(state).values()), None)) and length(radius) <= _LONGEST:
                found.append((state, radius))
    except ZeroDivisionError:  # The field has no Jacobian at the point.
        return []
    return found


def _rates(point: Splitting, states: Sequence[str]) -> Iterator[dict[str, Node]]:
    """Yield the ways to choose the gains. A single state may also count its linear ones."""
    yield listed_infections(point.system, states)
    evaluate = partial(at_rest, point.level, point.branch)
    yield recognised_infections(point.system, states, evaluate, point.region)
    if len(states) == 1:
        yield recognised_infections(point.system, states, evaluate, point.region, linear_too=True)


def invasions_at(point: Sequence[Invader], earlier: Mapping[str, Expr], names: Names) -> Iterator[Invasion]:
    """Write the numbers of one equilibrium, with their proofs, in terms of the `earlier` numbers."""
    first = point[0].state
    notation = notation_in(first.field, earlier)
    given = describe(first.exists, first.field.domain, notation).statement
    for each in point:
        value, tree = names.values[each.name], names.trees[each.name]
        found = with_matrices(each.state, notation, each.state.generation)
        found = replace(found, name=each.name, value=tree, given=given)
        found = replace(found, working=threshold_steps(each.state, found, names.numbers))
        shown = tree if each.name in earlier else _shown(value, earlier, notation, first.region) or tree
        setting = setting_of(first.level.system, names.trees).assuming(given)
        yield Invasion(
            each.state.infections, found, shown, identity(setting, shown, tree, "an invasion number")
        )


def _shown(value: Expr, earlier: Mapping[str, Expr], notation: Notation, region: Region) -> Node | None:
    """Write a value without roots as a ratio of two earlier numbers, or else with factors such as R_0 - 1."""
    if radical_in(value):
        return None
    positive = [name for name, each in earlier.items() if each.is_plain and region.evident(each) == POSITIVE]
    pairs = permutations(positive, 2)
    ratios = (Quotient(Name(a), Name(b)) for a, b in pairs if earlier[a] == value * earlier[b])
    return next(ratios, None) or notation.factored(value, region)
