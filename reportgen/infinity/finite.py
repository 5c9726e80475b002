"""Blow-up at a finite equilibrium, for given parameter values."""

from __future__ import annotations

from dataclasses import replace

from reportgen.dynamics.field import VectorField
from reportgen.dynamics.findings import UNDECIDED
from reportgen.dynamics.instance import Classified
from reportgen.dynamics.nilpotent import ZERO_JACOBIAN
from reportgen.infinity.blow_up import resolve


def blown_up(field: VectorField, point: Classified) -> Classified:
    """The point with its type from a blow-up, if its Jacobian is zero and that decides it."""
    if point.point is None or point.detail != ZERO_JACOBIAN:
        return point
    finding, *others = (each.finding for each in resolve(field, point.point))
    if others or finding.type == UNDECIDED:
        return point
    return replace(point, type=finding.type, stability=finding.stability, detail=finding.detail)
