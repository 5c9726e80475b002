"""The theorems at infinity, the global regimes and their discs."""

import json
from functools import cache
from pathlib import Path

import pytest
from infinity.planar_fields import model_of

from reportgen.algebra.formula import substituted
from reportgen.algebra.signs.decide import holds
from reportgen.analyses.equilibria.regimes import representatives
from reportgen.analyses.infinity.derive import infinity_of
from reportgen.analyses.infinity.document import infinity_document, infinity_lines, infinity_warnings
from reportgen.analyses.infinity.instance import infinite_at
from reportgen.app.study import Study
from reportgen.model.loading import load
from reportgen.output.report.gallery.discs import discs_of

MODELS = {
    "predator and prey": lambda: model_of("x*y - c*x", "a*y - x*y", "a c"),
    "duffing": lambda: load(Path(__file__).parents[1] / "models" / "duffing.toml"),
    "neuron": lambda: model_of("x - x^3/3 - y", "x + 1 - b*y", "b"),
    "filled equator": lambda: model_of("x^2 - y", "a*x*y + x", "a"),
    "rational": lambda: model_of("x*(1 - x) - x*y/(1 + x)", "y*(a - y)", "a", "infinity = true", "[0, inf)"),
}


@cache
def analysed(name: str):
    analysis = Study(MODELS[name]())
    return analysis, infinity_of(analysis.model, analysis.derivation)


def cases(name: str) -> dict[tuple[str, ...], list[tuple[str, str, str]]]:
    document = json.loads(json.dumps(infinity_document(analysed(name)[1])))
    return {
        (each["chart"], *each["point"]): [
            (c["when"], c["type"], c["antipode"]["type"]) for c in each["cases"]
        ]
        for each in document["degrees"][0]["equilibria"]
    }


def test_the_points_of_the_predator_and_prey_system():
    found = cases("predator and prey")
    assert found.pop(("U_1", "0", "0")) == [
        ("c != 0", *["saddle_node"] * 2),
        ("c == 0", *["non_isolated"] * 2),
    ]
    assert found.pop(("U_2", "0", "0")) == [
        ("a != 0", *["saddle_node"] * 2),
        ("a == 0", *["non_isolated"] * 2),
    ]
    assert {each[1:] for each in found.pop(("U_1", "-1", "0"))} == {("unstable_node", "stable_node")}
    assert not found


def test_the_predator_and_prey_system_has_eleven_discs():
    analysis, infinity = analysed("predator and prey")
    discs = discs_of(analysis.model, analysis.derivation, infinity, [])
    values = [each.picture.spec.portrait.flow.values for each in discs]
    signs = [((v["a"] > 0) - (v["a"] < 0), (v["c"] > 0) - (v["c"] < 0), v["a"] == -v["c"]) for v in values]
    plain = {(a, c, a == c == 0) for a in (-1, 0, 1) for c in (-1, 0, 1)}
    assert sorted(signs) == sorted({*plain, (1, -1, True), (-1, 1, True)})
    assert all(len({marker.label for marker in each.picture.spec.infinite} - {""}) == 6 for each in discs)


def test_duffing_is_blown_up_for_all_parameters_and_drops_in_degree():
    infinity = analysed("duffing")[1]
    assert [each.sphere.degree for each in infinity.degrees] == [3, 1]
    sides = {each.case.type: each.blow_ups[0].near for each in infinity.degrees[0].points[0].cases}
    assert sides == {"cusp": ("hyperbolic",), "other": ("elliptic",)}
    assert "At infinity, with degree 1 when beta == 0" in infinity_lines(infinity)


@pytest.mark.parametrize("name", MODELS)
def test_each_regime_agrees_with_the_classification_at_a_point_of_it(name):
    analysis, infinity = analysed(name)
    assert infinity.regimes and not list(infinity_warnings(infinity))
    for regime in infinity.regimes:
        values = representatives(analysis.field, regime.condition.formula)[0]
        assert sum(holds(substituted(each.condition.formula, values)) for each in infinity.regimes) == 1
        stated = [
            (nature.type, nature.stability)
            for found in regime.infinite.values()
            for each in found
            if holds(substituted(each.case.condition.formula, values))
            for nature in (each.case, each.antipode)
        ]
        points = infinite_at(analysis.field, values)
        assert sorted(stated) == sorted((each.type, each.stability) for each in points if each.direction)
        assert regime.filled == any(each.direction is None for each in points)


def test_a_threshold_keeps_the_name_that_the_file_gives_it():
    model = model_of("a*x + y", "(b + c)*y", "a b c", '[define]\na_star = "b + c"')
    infinity = infinity_of(model, Study(model).derivation)
    assert list(infinity.abbreviations) == ["a_star"]
