"""This searches for the equivalent system with the fewest parameters."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from math import lcm

from reportgen.algebra.limits import OutOfReach, clock
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.writing import alphabetical
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.scaling.choice import Symmetries, widest_symmetries
from reportgen.analyses.scaling.combinations import Absorption, absorptions, composed, shifted
from reportgen.analyses.scaling.equivalence import prove_reduction
from reportgen.analyses.scaling.names import Namer
from reportgen.analyses.scaling.results import Proposal, Scaling, Symmetry
from reportgen.analyses.scaling.symmetries import TIME, Weights
from reportgen.analyses.scaling.systems import at, bare, in_reading_order, without
from reportgen.analyses.scaling.trees import monomial, specialised
from reportgen.errors import InputError
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Name, Node, names_in, number, related
from reportgen.model.model import Model, System


class Irreducible(InputError):
    """The model is valid, but too large for the search."""


def propose(model: Model) -> Proposal:
    """The parameters on the axes of the file's figures are spared as those in `keep` are."""
    axes = {each.parameter for each in model.diagrams}.union(*(each.parameters for each in model.maps))
    try:
        with clock.essential("Reducing"):
            if is_empty(VectorField.of(model.system).domain):
                raise InputError(f"{model.file}: no parameter values satisfy both [ranges] and assume")
            return _proposal(bare(model.system), {*model.keep, *axes}, Namer(model))
    except OutOfReach as limit:
        raise Irreducible(f"{model.file}: the model is beyond what can be reduced: {limit}") from None


def _plan(original: System, keep: Collection[str]) -> tuple[list[Absorption], Symmetries]:
    """Find the fewest absorptions after which scaling leaves the fewest parameters."""

    def after(steps: list[Absorption]) -> tuple[list[Absorption], Symmetries]:
        return steps, widest_symmetries(steps[-1].system if steps else original)

    def left(plan: tuple[list[Absorption], Symmetries]) -> int:
        return len(plan[1].system.parameters) - plan[1].rank

    possible = list(absorptions(original, keep))
    best = min((after(possible[:count]) for count in range(len(possible) + 1)), key=left)
    for name in best[1].system.parameters:
        if step := shifted(best[0][-1].system if best[0] else original, name):
            best = min(best, after([*best[0], step]), key=left)
    return best


def _proposal(original: System, keep: Collection[str], namer: Namer) -> Proposal:
    steps, symmetries = _plan(original, keep)
    system, choice = symmetries.system, symmetries.tidiest(keep)
    combinations = composed(steps)
    meanings = {name: combinations.get(name, Name(name)) for name in (*system.states, *system.parameters)}
    left = [
        p for p in dict.fromkeys([*in_reading_order(system), *system.parameters]) if p not in choice.scales
    ]
    letters = namer.first("t", "T"), namer.first("tau", "t_tilde"), namer.first("lambda", "ell", "k")
    renamed = namer.states(system.states, [each for each in system.states if choice.divisor(each)])
    renamed |= namer.parameters([each for each in left if choice.divisor(each) or each in combinations])

    def invariant(name: str) -> Node:
        powers = {scale: -exponent for scale, exponent in choice.divisor(name).items()}
        powers |= {} if name == TIME else {name: Fraction(1)}
        order = sorted(powers, key=lambda each: (each in system.states, alphabetical(each)))
        return monomial((meanings[each], powers[each]) for each in order)

    last = dict.fromkeys(choice.scales, number(1)) | {old: Name(new) for old, new in renamed.items()}
    reduced = _renamed(_at_unit_scales(system, choice.scales), renamed, last)
    section: dict[str, Node] = {name: Name(name) for name in original.ranges}
    for values in (*(step.section for step in steps), last):
        section = {name: specialised(node, values) for name, node in section.items()}
    scaling = Scaling(
        original,
        {renamed.get(name, name): invariant(name) for name in (*system.states, *left)},
        invariant(TIME),
        tuple(combinations.values()),
        tuple(_symmetry(each, meanings) for each in (*choice.scales.values(), *choice.idle)),
        tuple(meanings[name] for name in choice.scales),
        letters,
    )
    return Proposal(reduced, scaling, section, prove_reduction(scaling, reduced, VectorField.of(reduced)))


def _symmetry(weights: Weights, meanings: Mapping[str, Node]) -> Symmetry:
    multiple = lcm(*(each.denominator for each in weights.values()))
    exponents = ((node, int(weights[name] * multiple)) for name, node in meanings.items() if weights[name])
    return Symmetry(int(weights[TIME] * multiple), tuple(exponents))


def _at_unit_scales(system: System, scales: Collection[str]) -> System:
    """The range of a scale becomes an assumption, and an assumption that says nothing any more is dropped."""
    bounds = [
        related(Name(name), relation + "=" * closed, end)
        for name in scales
        for each in [system.ranges[name]]
        for end, relation, closed in ((each.low, ">", each.low_closed), (each.high, "<", each.high_closed))
        if end
    ]
    stated = (part for each in system.assumptions for part in clauses_of(each))
    system = without(
        at(replace(system, assumptions=(*stated, *bounds)), dict.fromkeys(scales, number(1))), scales
    )
    needed = list(dict.fromkeys(system.assumptions))
    for assumption in reversed(needed.copy()):
        others = tuple(each for each in needed if each != assumption)
        domain = VectorField.of(replace(system, assumptions=others)).domain
        if implies(domain, system_scope(system).condition(assumption)):
            needed.remove(assumption)
    return replace(system, assumptions=tuple(map(_names_first, needed)))


def _names_first(statement: Node) -> Node:
    match statement:
        case Comparison((left, right), (relation,)) if not names_in(left):
            return related(right, relation.translate(str.maketrans("<>", "><")), left)
    return statement


def _renamed(system: System, names: Mapping[str, str], values: Mapping[str, Node]) -> System:
    def new(name: str) -> str:
        return names.get(name, name)

    system = at(system, values)
    return replace(
        system,
        equations={new(state): node for state, node in system.equations.items()},
        parameters=tuple(sorted(map(new, system.parameters), key=lambda name: (name.lower(), name))),
        ranges={new(name): each for name, each in system.ranges.items()},
        infected=tuple(map(new, system.infected)),
        new_infections={new(state): node for state, node in system.new_infections.items()},
    )
