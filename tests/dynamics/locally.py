"""The engine's analysis of one known point. A heavy disguise makes the search for all the others slow."""

from fractions import Fraction

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.region import Region
from reportgen.algebra.solve import Search
from reportgen.analyses.bifurcations.conditions import onsets
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.classify import classify, refined
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.load import loads


def _located(planted):
    field = VectorField.of(loads(planted.text).system)
    vars(field)["search"] = Search()  # No planted point lies on a curve of equilibria.
    region = Region(solved={Symbol(name): constant(value) for name, value in planted.values.items()})
    return field, tuple(constant(Fraction(str(each))) for each in planted.point), Stratum(region)


def finding_at(planted):
    field, point, start = _located(planted)
    (finding,) = (each for coarse in classify(field, point, start) for each in refined(field, point, coarse))
    return finding


def onsets_at(planted):
    field, point, start = _located(planted)
    return onsets(LocalField(field, point), start, classify(field, point, start), field.parameters)


def nonzero_quantities(result):
    """The named quantities on which a finding or an onset rests."""
    return {fact.quantity: fact.value.rational for fact in result.stratum.facts if fact.value}
