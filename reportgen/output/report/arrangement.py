"""How the results are divided among the parts of a proof and the cells of a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from reportgen.algebra.conditions import disjunction
from reportgen.analyses.equilibria.cases import (
    Argument,
    Bifurcation,
    Case,
    SignFact,
    WrittenForm,
    WrittenSide,
)
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.parts import Part, Telling
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.stability.findings import LocalMethod, Remark
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Name, Node, Truth, number
from reportgen.model.statuses import BifurcationKind, Criticality, Nature, PointType, Stability
from reportgen.output.report.quantities import is_linear
from reportgen.output.report.trees import call, equations

#: The lemma that proves each kind of bifurcation.
LEMMAS = {
    **dict.fromkeys(("saddle_node", "transcritical", "pitchfork"), "sotomayor"),
    **dict.fromkeys(("hopf", "degenerate_hopf"), "hopf"),
    "bogdanov_takens": "bogdanov_takens",
}


def runs(parts: Sequence[Part]) -> Iterator[tuple[list[int], list[Part]]]:
    """Yield the numbers and the parts of each paragraph of a proof. Degenerate neighbours share one."""
    for degenerate, group in groupby(enumerate(parts, start=1), key=lambda pair: pair[1].case.degenerate):
        numbered = dict(group)
        for run in [list(numbered)] if degenerate else [[each] for each in numbered]:
            yield run, [numbered[each] for each in run]


@dataclass(frozen=True)
class Passage:
    """A passage tells one argument, with the facts about the `linear` terms before the `higher` ones.

    If its normal form has been shown before, that was in the part with the key `shown_in`.
    """

    argument: Argument
    linear: list[SignFact]
    higher: list[SignFact]
    shown_in: str | None
    #: The substitutions, unless the passage before has made them.
    substitutions: list[Node]


def degenerate_passages(telling: Telling) -> dict[str, list[Passage]]:
    """Return the proof of each part that has a proposition of its own, by the part's key."""
    shown: dict[WrittenForm | None, str] = {}

    def passage(argument: Argument, part: Part, before: Argument | None) -> Passage:
        # On a centre manifold, the trace is read off the normal form.
        later = "tr" if argument.method == LocalMethod.CENTRE_MANIFOLD else None
        linear = [fact for fact in argument.facts if is_linear(fact) and fact.quantity != later]
        earlier = shown.get(argument.form) if argument.form else None
        shown.setdefault(argument.form, part.key)
        made = (
            before is not None
            and before.needs_substitutions
            and before.substitutions == argument.substitutions
        )
        higher = [fact for fact in argument.facts if fact not in linear]
        substitutions = equations(argument.substitutions) if argument.needs_substitutions and not made else []
        return Passage(argument, linear, higher, earlier, substitutions)

    return {
        part.key: [passage(each, part, before) for before, each in pairwise((None, *part.arguments)) if each]
        for part in (*telling.stated, *telling.special)
        if part.case.degenerate
    }


def proving(telling: Telling, found: Bifurcation) -> list[Part]:
    """Return the parts that show the point to be the weak focus or the cusp of a bifurcation."""
    parts = [*telling.stated, *telling.special]
    if found.kind == BifurcationKind.BOGDANOV_TAKENS:
        return [each for each in parts if each.case.type == PointType.CUSP]
    foci = (each for each in parts if any(a.method == LocalMethod.LYAPUNOV for a in each.arguments))
    attracts, first = found.criticality == Criticality.SUPERCRITICAL, found.kind == BifurcationKind.HOPF
    alike = (each for each in foci if (each.case.stability == Stability.STABLE) == attracts)
    return [each for each in alike if (each.case.focus_order in (None, 1)) == first]


def is_restating(argument: Argument) -> bool:
    """Say whether the hypothesis is no more than the sign that the argument concludes."""
    return isinstance(argument.when, Comparison) and argument.when.operands == (
        Name(argument.facts[0].quantity),
        number(0),
    )


def shared_side(found: Bifurcation) -> WrittenSide | None:
    """Return what is said of the new equilibria, if all the arguments say the same."""
    sides = {each.side and replace(each.side, entry=None) for each in found.arguments}
    return sides.pop() if len(sides) == 1 else None


def twin_of(point: Equilibrium, derivation: Derivation) -> list[Equilibrium]:
    """Return the first equilibrium with the same linearisation, unless that is the point itself."""
    first = next(each for each in derivation.equilibria if each.linearisation == point.linearisation)
    return [] if first is point else [first]


def bifurcation_kinds(derivation: Derivation, hopf_points: Sequence[object]) -> set[BifurcationKind]:
    kinds = {found.kind for each in derivation.equilibria for found in each.bifurcations}
    return kinds | {BifurcationKind.HOPF for _ in hopf_points}


def nilpotent_but_no_cusp(point: Equilibrium) -> list[Case]:
    nilpotent = (c for c in point.cases if any(each.method == LocalMethod.NILPOTENT for each in c.arguments))
    return [case for case in nilpotent if case.type != PointType.CUSP]


def tabulated(derivation: Derivation) -> list[list[Equilibrium]]:
    """Return the equilibria that the table of regimes has, and those that it leaves out."""
    listed = derivation.regimes[0].outcomes if derivation.regimes else {}
    return [[e for e in derivation.equilibria if (e.name in listed) == inside] for inside in (True, False)]


@dataclass(frozen=True)
class Cell:
    """A cell has the types of one equilibrium in one regime, unless that is a whole `curve` of them."""

    types: Sequence[PointType | None] = ()
    star: bool = False
    curve: bool = False


@dataclass(frozen=True)
class GlobalTable:
    """Each column has a cell for each global regime, which is None where the point does not exist."""

    finite: dict[Node, list[Cell | None]]
    infinite: dict[Node, list[Cell | None]]

    @property
    def key(self) -> Cell:
        """The caption must explain everything that some cell shows."""
        cells = [cell for column in (self.finite | self.infinite).values() for cell in column if cell]
        return Cell([kind for cell in cells for kind in cell.types], any(cell.star for cell in cells))


def global_table(derivation: Derivation, infinity: Infinity) -> GlobalTable:
    table, regimes = GlobalTable({}, {}), infinity.regimes
    for each in derivation.equilibria:
        if any(cells := [_cell(r.finite.get(each.name, ()), len(each.free) == 1) for r in regimes]):
            table.finite[Name(each.name)] = cells
    for degree in infinity.degrees:
        for name in (each.name for each in degree.points if not each.equilibrium.roots):
            cases = [regime.infinite.get(name, ()) for regime in regimes]
            table.infinite[Name(name)] = [_cell([each.case for each in c]) for c in cases]
            if degree.sphere.reverses:
                table.infinite[call("antipode", name)] = [_cell([each.antipode for each in c]) for c in cases]
    return table


def _cell(natures: Sequence[Case | Nature], curve: bool = False) -> Cell | None:
    if not natures or curve:
        return Cell(curve=True) if natures else None
    types = list(dict.fromkeys(each.type for each in natures))
    return Cell(types, [each.detail for each in natures] == [Remark.STAR])


def is_among(statement: Node, *others: Node | None) -> bool:
    """Say whether each clause of the statement is already a clause of one of the others."""
    return {*clauses_of(statement)} <= {clause for each in others if each for clause in clauses_of(each)}


def escaping_outside(point: Equilibrium, part: Part) -> Node | None:
    """Return where instability is shown within a hyperplane, at a point at which another state is zero too.

    The solutions that leave may then have that state negative.
    """
    doubtful = [e for e in part.arguments if e.within and (e.point or point.written).count(number(0)) > 1]
    if len(doubtful) == len(part.arguments):
        return Truth(True) if doubtful else None
    return disjunction([each.when or Truth(True) for each in doubtful]) if doubtful else None
