"""The table and the map of regimes include the equilibria without a formula, and agree with resultants."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
import pytest
from commands import model_file, pdf_text, reportgen
from dynamics.reading import holds
from dynamics.running import analysis, model_text
from theorems.positive_equilibria import RationalField
from theorems.sampling import Sampler

from reportgen.analyses.theorem import Kind, Theorem
from reportgen.model.language.parse import parse
from reportgen.model.language.plain import plain
from reportgen.numerics.flow import Flow
from reportgen.numerics.parameter_plane import tally_of
from reportgen.output.figures.specs import ChangeKind, GridSurvey, RegimeMap, Zone
from reportgen.output.figures.survey import numerical_borders, surveyed
from reportgen.output.report.regime_rows import regime_table

#: The origin is stable where a < 1. The other points are the positive roots of x^3 - 3 b^2 x + 1 - a.
CUBIC = model_text({"x": "x*(a - 1 + 3*b^2*x - x^3)"}, {})
PLANTED = {
    "absent": "a + 2*b^3 < 1",
    "two": "a < 1 and a + 2*b^3 > 1",
    "unique": "a >= 1 or a + 2*b^3 == 1",
    "stable": "a + 2*b^3 > 1",
    "unstable": "a < 1 and a + 2*b^3 > 1",
    "fold": "a + 2*b^3 == 1",
}
#: The interior point has x = d/(2 - d), and loses its stability where K = 1 + 2 x.
ENRICHMENT = Flow(
    {"x": parse("x*(1 - x/K) - x*y/(1 + x)"), "y": parse("y*(2*x/(1 + x) - d)")}, {}, ((0, np.inf),) * 2
)


@cache
def table_with(*kinds):
    """The table of the cubic, if these were the only theorems."""
    theorems = (
        Theorem(kind, Kind(kind, ""), parse(PLANTED[kind]), (), "", kind, support=("x",), explicit=True)
        for kind in kinds
    )
    return regime_table(replace(analysis(CUBIC).conclusions, theorems=tuple(theorems)))


def test_a_backward_bifurcation_is_a_regime_of_its_own():
    table, whole = table_with(*PLANTED), analysis(CUBIC).derivation.regimes
    generic = {row.entries[0].count: row for row in table.blocks[0]}
    assert generic.keys() == {"absent", "two", "unique"} and not table.is_open
    below = generic["two"].regime
    assert plain(whole[below - 1].condition.statement) == "a < 1"
    assert [generic[each].label for each in ("absent", "two")] == [f"{below}.1", f"{below}.2"]
    assert generic["unique"].label == str(generic["unique"].regime)
    assert [row.entries[0].change for row in table.rows if row.regime == below] == [None, None, "fold"]


def test_what_no_theorem_says_is_left_open():
    table = table_with("unique")
    assert table.is_open and {row.entries[0].count for row in table.rows} == {None, "unique"}
    assert not any(row.entries[0].has_stable for row in table.rows)
    assert table_with().columns == ()


@pytest.mark.parametrize("planted", [True, False])
def test_the_rows_are_a_partition_and_their_entries_are_true(planted):
    study = analysis(CUBIC)
    table = table_with(*PLANTED) if planted else regime_table(study.conclusions)
    field, sampler = RationalField(study.document), Sampler(study.document, Random(0))
    conditions, met = {plain(row.condition.statement): row for row in table.rows}, set()
    for values in sampler.samples(conditions):
        (row,) = (each for text, each in conditions.items() if holds(text, sampler.names(values)))
        (entry,), found = row.entries, [each.stability for each in field.equilibria(["x"], values)]
        assert entry.number in (None, len(found)) and (found or entry.count != "exists")
        assert entry.has_stable <= ("stable" in found) and entry.has_unstable <= ("unstable" in found)
        met.add(row.label)
    assert len(met) == len(table.rows)


def test_the_grid_counts_as_resultants_do():
    equations = {"x": "1/4 + 3*x*y/(1/4 + y) - 4*x*y - d*x", "y": "a*y*(1 - y/2) - x*y"}
    document = {"states": ["x", "y"], "parameters": ["a", "d"], "equations": equations}
    field = RationalField(document | {"ranges": dict.fromkeys("xy", "[0, inf)")})
    flow = Flow({state: parse(text) for state, text in equations.items()}, {}, ((0, np.inf),) * 2)
    axes = {"d": np.linspace(0.013, 2, 160), "a": np.linspace(0.011, 0.8, 160)}
    tally, seen = tally_of(flow, parse("x > 0"), ["x", "y"], axes), set()
    for row, column in np.random.default_rng(0).integers(0, 160, (150, 2)):
        values = {"d": Fraction(axes["d"][column]), "a": Fraction(axes["a"][row])}
        found = [each.stability for each in field.equilibria(["x", "y"], values)]
        counts = found.count("stable"), found.count("unstable")
        assert (tally.stable[row, column], tally.unstable[row, column]) == counts
        seen.add(counts)
    assert seen == {(0, 0), (1, 0), (1, 1), (2, 1)}


def test_the_grid_finds_both_points_of_a_narrow_backward_region():
    """The predator invades where b > 1, and just below that there are two points or none."""
    equations = {"x": "x*(1 - x)*(x - A) - (1 + 2*y)*x*y", "y": "b*(1 + 2*y)*x*y - y"}
    flow = Flow({state: parse(text) for state, text in equations.items()}, {}, ((0, np.inf),) * 2)
    axes = {"A": np.linspace(0.01, 0.6, 160), "b": np.linspace(0.02, 4, 160)}
    tally = tally_of(flow, parse("x > 0"), ["x", "y"], axes)
    assert {*(tally.stable + tally.unstable)[axes["b"] < 1].flat} == {0, 2}


def test_a_map_finds_a_hopf_curve_only_in_the_zone_that_is_open():
    zones = Zone("1", parse("d > 1")), Zone("2", parse("d < 1"), (0,))
    survey = GridSurvey(ENRICHMENT, parse("x > 0"), (("x", "y"),))
    found = surveyed(RegimeMap(("d", "K"), ("d", "K"), ((0, 2), (0, 5)), {}, zones, survey=survey))
    assert [label for label, _ in found.zones] == ["1", "2A", "2B", "2C"]
    assert {each.counts for each in found.findings} == {(), ((0, 1, 0),), ((0, 0, 1),)}
    borders = numerical_borders(found, [])
    d, capacity = (np.vstack(borders[ChangeKind.HOPF]) * (2, 5)).T
    assert capacity == pytest.approx((2 + d) / (2 - d), abs=0.04)
    assert d.min() < 0.05 and 0.95 < d.max() < 1.01 and ChangeKind.SADDLE_NODE not in borders
    assert ChangeKind.HOPF not in numerical_borders(found, borders[ChangeKind.HOPF])


@pytest.mark.slow
def test_the_report_has_the_column_and_a_map(tmp_path):
    assert reportgen("build", model_file(tmp_path, CUBIC), "--out", tmp_path).status == 0
    text = " ".join(pdf_text(tmp_path / "model" / "report.pdf").split())
    assert "counts all the equilibria at which no state is zero" in text
    assert "shows the regimes in the plane of" in text
