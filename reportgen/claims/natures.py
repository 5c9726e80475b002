"""Where a point is an equilibrium of a given type or stability, as a formula."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.algebra.evaluate import Value
from reportgen.algebra.formula import TRUE, Formula, Undecided, all_of, all_vanish, any_of, has_sign, truth
from reportgen.algebra.limits import remembered
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty
from reportgen.algebra.signs.sets import NON_ZERO, NULL
from reportgen.analyses.field import Point, VectorField
from reportgen.analyses.infinity.blow_up import resolve
from reportgen.analyses.infinity.compactification import is_polynomial
from reportgen.analyses.stability.classify import classify, refined
from reportgen.analyses.stability.findings import Finding, Remark, Stratum
from reportgen.model.functions import DOUBLE_NODES, TYPES
from reportgen.model.statuses import PointType, Stability

_NEEDS_DISCRIMINANT = ("stable_node", "unstable_node", "stable_focus", "unstable_focus")
_STABILITIES = {"stable": ("stable",), "unstable": ("unstable",), "lyapunov_stable": ("stable", "neutral")}


@dataclass(frozen=True)
class Located:
    """The point is an equilibrium of the field exactly where `present` holds."""

    field: VectorField
    point: Point
    present: Formula

    def nature(self, predicate: str, holds: bool, region: Region) -> Formula:
        """Return where, within the region, the predicate is true, or false."""
        present = self.present
        if predicate == "equilibrium":
            return present if holds else ~present
        if predicate in DOUBLE_NODES:
            matching = self._double_node(predicate == "star_node", holds)
        else:
            where, fine = region.where(present).formula, predicate in _NEEDS_DISCRIMINANT
            answers = [(f, _answer(predicate, f)) for f in _findings(self.field, self.point, where, fine)]
            if all(answer == holds for _, answer in answers):
                return present if holds else TRUE
            matching = any_of(
                finding.stratum.condition
                & (Undecided(finding.detail or "") if answer is None else truth(answer == holds))
                for finding, answer in answers
            )
        return present & matching if holds else ~present | matching

    def _double_node(self, star: bool, holds: bool) -> Formula:
        """The eigenvalues are equal and not zero. At a star, the Jacobian is a multiple of the identity."""
        field = self.field
        entries = [
            Value(e, field.analytic).subs(field.place(self.point)) for row in field.jacobian for e in row
        ]
        smooth, (a, b, c, d) = all_of(each.defined for each in entries), (each.expr for each in entries)
        scalar = all_vanish((b, c, a - d))
        shape = scalar if star else has_sign((a - d) ** 2 + 4 * b * c, NULL) & ~scalar
        node = has_sign(a + d, NON_ZERO) & shape
        return smooth & (node if holds else ~node) | ~smooth & Undecided(Remark.NOT_SMOOTH.value)


@remembered(256)
def _findings(field: VectorField, point: Point, where: Formula, fine: bool) -> tuple[Finding, ...]:
    """Classify the point where the formula holds. A node is told from a focus only if `fine`."""
    if fine:
        coarse = _findings(field, point, where, False)
        return tuple(each for finding in coarse for each in refined(field, point, finding))
    region = Region().where(where)
    found = () if is_empty(region) else classify(field, point, Stratum(region.eliminated()))
    return tuple(each for finding in found for each in _blown_up(field, point, finding))


def _blown_up(field: VectorField, point: Point, finding: Finding) -> Iterator[Finding]:
    """A degenerate point of a polynomial field takes the type that its sectors give, if it has no other."""
    if finding.type != PointType.UNDECIDED or finding.hyperbolic is not False or not is_polynomial(field):
        yield finding
        return
    for resolution in resolve(field, point, finding.stratum):
        found = resolution.finding
        if found.type == PointType.UNDECIDED:
            yield replace(finding, stratum=found.stratum)
        elif found.stability == Stability.UNDECIDED:
            yield replace(found, stability=finding.stability, detail=finding.detail)
        else:
            yield found


def _answer(predicate: str, finding: Finding) -> bool | None:
    if predicate == "hyperbolic":
        return finding.hyperbolic
    if predicate not in TYPES:
        known = finding.stability != Stability.UNDECIDED
        return finding.stability in _STABILITIES[predicate] if known else None
    if finding.type == PointType.UNDECIDED:
        return None if predicate in finding.candidates else False
    return finding.type == predicate
