"""Theorems on supports and on stability are true, and sharp where they say so, also on their thresholds."""

from random import Random

import pytest
from commands import model_file, reportgen
from dynamics.reading import Reading, holds
from dynamics.running import analysis, model_text, text_of
from theorems.checking import theorem_faults

from reportgen.analyses.equilibria import derive
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import names_in

MODELS = {
    "prey": model_text({"x": "x*(1 - x/K) - x*y", "y": "y*(x - d)"}, {}),
    "two points on an axis": model_text({"x": "x*(x - A)*(1 - x) - x*y", "y": "y*(b*x - 1)"}, {}),
    "a fold": model_text({"x": "r*x*(1 - x) - h"}, {}),
    "a cubic": model_text({"x": "p - x - x^3", "y": "y*(x - q - y)"}, {}),
    "a coordinate that can vanish": model_text({"x": "a - b - x", "y": "y*(1 - x - y)"}, {"x": "real"}),
    "vaccination": 'infected = ["I"]\n'
    + model_text({"S": "1 - p - b*S*I - S", "I": "b*S*I - I", "R": "p - R"}, {"p": "[0, 2]"}),
    "competition": text_of("lotka_volterra_competition"),
    "an epidemic": text_of("sir_demography"),
}


def document_of(name):
    return analysis(MODELS[name]).document


def faults_in(document, count=12):
    """The values are few, so that many samples lie on thresholds."""
    random = Random(0)
    for _ in range(count):
        values = {name: random.choice(["1/4", "1/2", "1", "2"]) for name in document["parameters"]}
        if all(holds(each, Reading(document, values).names) for each in document["assume"]):
            yield from theorem_faults(document, values)


@pytest.mark.parametrize("name", MODELS)
def test_no_theorem_fails(name):
    outcomes = list(faults_in(document_of(name)))
    assert len(outcomes) >= 30 and set(outcomes) == {None}


@pytest.mark.parametrize(
    ("key", "when", "fault"),
    [
        ("E_1.stable", "true", "false"),
        ("support.x.y.unique", "K > 2*d", "not sharp"),
        ("support.x.y.absent", "K < d", "not sharp"),
    ],
)
def test_the_check_notices(key, when, fault):
    document = document_of("prey")
    (theorem,) = (each for each in document["theorems"] if each["key"] == key)
    assert any(
        fault in each for each in filter(None, faults_in(document | {"theorems": [theorem | {"when": when}]}))
    )


def test_a_point_with_a_rival_on_its_support_is_not_sharp():
    theorems = [each for each in document_of("two points on an axis")["theorems"] if each["support"] == ["x"]]
    unstable = [each for each in theorems if each["kind"] == "unstable"]
    assert len(unstable) >= 2 and not any(each["sharp"] for each in unstable)


def test_a_coordinate_that_can_vanish_changes_the_support():
    document = analysis(model_text({"x": "a - x"}, {"x": "real", "a": "real"})).document
    theorems = {each["key"]: each["when"] for each in document["theorems"]}
    assert (theorems["E_1.exists"], theorems["support.x.unique"], theorems["support.x.absent"]) == (
        "true",
        "a != 0",
        "a == 0",
    )


def test_a_hypothesis_in_a_root_is_not_explicit_and_holds_its_equation():
    roots = {each["name"] for each in document_of("a cubic")["equilibria"] if each["root_of"]}
    about_roots = [each for each in document_of("a cubic")["theorems"] if each["equilibrium"] in roots]
    assert about_roots and all(not each["explicit"] and "== 0" in each["when"] for each in about_roots)


def test_the_summary_does_not_deny_that_a_point_is_always_an_equilibrium(tmp_path):
    """The point x = a meets the origin at a = 0, and is listed there under the origin's name."""
    path = model_file(tmp_path, model_text({"x": "x*(a - x)"}, {"x": "real", "a": "real"}))
    assert reportgen("build", path, "--no-pdf", "--out", tmp_path).status == 0
    summary = " ".join((tmp_path / "model/chapters/summary.tex").read_text().split())
    assert r"is always an equilibrium, and is distinct from the others where $a \neq 0$" in summary
    assert "exists if and only if" not in summary


def theorems_in(text):
    return {each["key"]: each for each in analysis(text).document["theorems"]}


def test_a_node_that_a_blow_up_finds_is_stable():
    """In the first chart u' = -2 u^3 - u v^2 and v' = -v (u^2 + v^2), so u^2 + v^2 decreases."""
    theorems = theorems_in("infinity = true\n" + model_text({"x": "x*(y^2 + 1)", "y": "-y^3"}))
    assert (theorems["P_1.stable_node"]["when"], theorems["P_1.stable"]["when"]) == ("true", "true")


@pytest.mark.parametrize(
    "text",
    [
        'infected = ["I"]\n' + model_text({"S": "-b*S*I + g*I", "I": "b*S*I - g*I"}, {}),
        "infinity = true\n" + model_text({"x": "x^2 + y^2", "y": "a*x^2"}),
    ],
    ids=["a total", "a root at infinity"],
)
def test_a_hypothesis_names_only_what_the_document_explains(text):
    document = analysis(text).document
    used = {name for each in document["theorems"] for name in names_in(parse(each["when"]))}
    assert (
        {*document["states"]}
        <= used
        <= {*document["states"], *document["parameters"], *document["thresholds"]}
    )


@pytest.mark.parametrize(
    ("equation", "ranges", "point", "admitted", "refused"),
    [
        ("x*(1 - x)/(x - a)", {"a": "real"}, "0", "1", "0"),
        ("a*x*(1 - x)", {"x": "[0, a]"}, "1", "2", "1/2"),
    ],
    ids=["a pole", "a range"],
)
def test_a_group_exists_only_where_its_point_is_admissible(
    equation, ranges, point, admitted, refused, tmp_path, monkeypatch
):
    monkeypatch.setattr(derive, "_MOST_TERMS", -1)
    path = model_file(tmp_path, model_text({"x": equation}, ranges))
    document = reportgen("derive", path, "--json", "--no-cache").json
    (group,) = (each["name"] for each in document["implicit"] if each["point"] == [point])
    (when,) = (each["when"] for each in document["theorems"] if each["key"] == f"{group}.exists")
    assert [holds(when, Reading(document, {"a": a}).names) for a in (admitted, refused)] == [True, False]
