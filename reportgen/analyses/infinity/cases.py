"""A point at infinity is blown up where nothing else decides, and each case is carried to its antipode."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula, any_of
from reportgen.algebra.limits import Attempt, patience
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.infinity.blow_up import SLOPE, Edge, Resolution, resolve
from reportgen.analyses.infinity.compactification import reversed_in_time
from reportgen.analyses.infinity.instance import PATIENCE
from reportgen.analyses.infinity.results import BlowUp, CentreFlow, InfiniteCase, WrittenEdge, WrittenRay
from reportgen.analyses.infinity.saddle_nodes import Halves, halves_of
from reportgen.analyses.infinity.sectors import RADIUS, Ray, in_reverse
from reportgen.analyses.stability.classify import classify
from reportgen.analyses.stability.findings import LocalMethod, Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.syntax import Node
from reportgen.model.statuses import Nature, PointType, Stability

_REVERSED: dict[PointType | None, tuple[PointType, Stability]] = {
    PointType.STABLE_NODE: (PointType.UNSTABLE_NODE, Stability.UNSTABLE),
    PointType.UNSTABLE_NODE: (PointType.STABLE_NODE, Stability.STABLE),
}
_WORK_ON_SECTORS = 2_000_000


@dataclass(frozen=True)
class Completion:
    """The point exists throughout `region`. `names` are printed for the radius and the slope."""

    local: LocalField
    region: Region
    notation: Notation
    reverses: bool
    names: tuple[Symbol, Symbol]

    def of(self, case: Case) -> Iterator[InfiniteCase]:
        groups: dict[Nature, list[Resolution]] = {}
        if case.type == PointType.UNDECIDED:
            for each in resolve(self.local.field, self.local.point, self._stratum(case.condition.formula)):
                found = each.finding
                groups.setdefault(Nature(found.type, found.stability, False, found.detail), []).append(each)
        if case.type == PointType.SADDLE_NODE:
            yield self._with_sectors(case)
            return
        if all(nature.type == PointType.UNDECIDED for nature in groups):
            yield InfiniteCase(case, self._antipode(case))
            return
        for nature, group in groups.items():
            parts = [case.condition.formula & each.finding.stratum.condition for each in group]
            if (condition := describe(any_of(parts), self.region, self.notation)).cubes:
                part = Case(condition, nature.type, nature.stability, False, nature.detail, ())
                proofs = (
                    self._written(each, formula if len(group) > 1 else None)
                    for each, formula in zip(group, parts, strict=True)
                    if each.sectors
                )
                yield InfiniteCase(part, self._antipode(part), tuple(proofs))

    def _with_sectors(self, case: Case) -> InfiniteCase:
        """Place the sectors of a saddle-node. Where that runs out of work, they are left unsaid."""
        found, field, point = InfiniteCase(case, self._antipode(case)), self.local.field, self.local.point

        def placed() -> InfiniteCase:
            halves: list[Halves] = []
            resolutions: list[Resolution] = []
            for each in classify(field, point, self._stratum(case.condition.formula)):
                if each.type == PointType.SADDLE_NODE and each.method == LocalMethod.CENTRE_MANIFOLD:
                    halves += halves_of(self.local, each)
                else:
                    resolutions += resolve(field, point, each.stratum)

            def when(stratum: Stratum) -> Formula | None:
                return (
                    case.condition.formula & stratum.condition if len(halves) + len(resolutions) > 1 else None
                )

            agreeing = (each for each in resolutions if each.sectors and each.finding.type == case.type)
            return replace(
                found,
                blow_ups=tuple(self._written(each, when(each.finding.stratum)) for each in agreeing),
                centre_flows=tuple(self._centre_flow(each, when(each.stratum)) for each in halves),
            )

        with Attempt(_WORK_ON_SECTORS), patience(PATIENCE), self.notation.tentatively():
            return placed()
        return found

    def _centre_flow(self, halves: Halves, when: Formula | None) -> CentreFlow:
        rate, leading = (self.notation.plainly(each) for each in (halves.rate, halves.leading))
        return CentreFlow(
            self._stated(when),
            halves.crosses,
            rate,
            leading,
            halves.order,
            halves.signs,
            halves.above,
            self._at_antipode(halves.below),
        )

    def _stated(self, when: Formula | None) -> Node | None:
        return None if when is None else describe(when, self.region, self.notation).statement

    def _at_antipode(self, below: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(in_reverse, below)) if self.reverses else below

    def _stratum(self, formula: Formula) -> Stratum:
        order = [*self.notation.ranking, *self.local.field.states]
        return Stratum(self.region.where(formula).eliminated(order), order)

    def _antipode(self, case: Case) -> Nature:
        """Every isolated point but a node has orbits that enter and orbits that leave."""
        if not self.reverses:
            return Nature(case.type, case.stability, case.hyperbolic, case.detail)
        if case.type not in (PointType.NON_ISOLATED, PointType.UNDECIDED):
            kind, stability = _REVERSED.get(case.type, (case.type, case.stability))
            return Nature(kind, stability, case.hyperbolic, case.detail and in_reverse(case.detail))
        stratum = self._stratum(case.condition.formula)
        found = {
            each.stability for each in classify(reversed_in_time(self.local.field), self.local.point, stratum)
        }
        return Nature(
            case.type, found.pop() if len(found) == 1 else Stability.UNDECIDED, case.hyperbolic, None
        )

    def _written(self, resolution: Resolution, when: Formula | None) -> BlowUp:
        assert resolution.sectors
        renamed = {RADIUS: self.names[0].expr, SLOPE: self.names[1].expr}
        writer = Writer(self.names)

        def write(value: Expr) -> Node:
            return self.notation.checked(writer.write(value := value.subs(renamed)), value)

        edges = (
            WrittenEdge(
                tuple(map(write, each.offset)),
                write(each.angular),
                write(each.radial),
                tuple((write(d.root), d.sign, write(d.drift) if d.drift else None) for d in each.directions),
            )
            for each in resolution.steps
            if isinstance(each, Edge)
        )
        rays = (each for each in resolution.steps if isinstance(each, Ray))
        return BlowUp(
            self._stated(when),
            tuple(edges),
            tuple(WrittenRay(tuple(map(write, each.curve or ())), each.sign) for each in rays),
            resolution.sectors.above,
            self._at_antipode(resolution.sectors.below),
        )
