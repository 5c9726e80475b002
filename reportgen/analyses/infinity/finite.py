"""A finite equilibrium is blown up at given parameter values."""

from dataclasses import replace

from reportgen.analyses.equilibria.instance import Classified
from reportgen.analyses.field import VectorField
from reportgen.analyses.infinity.blow_up import resolve
from reportgen.analyses.stability.findings import Remark
from reportgen.model.statuses import PointType


def blown_up(field: VectorField, point: Classified) -> Classified:
    """Return the point with its type from a blow-up, if its Jacobian is zero and that decides it."""
    if point.point is None or point.detail != Remark.ZERO_JACOBIAN:
        return point
    finding, *others = (each.finding for each in resolve(field, point.point))
    if others or finding.type == PointType.UNDECIDED:
        return point
    return replace(point, type=finding.type, stability=finding.stability, detail=finding.detail)
