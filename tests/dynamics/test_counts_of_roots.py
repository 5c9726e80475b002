"""The derivation counts the equilibria that are roots of a polynomial as far as claims do."""

import json
import re
from fractions import Fraction
from itertools import product

import pytest
import sympy
from algebra.expressions import precise
from claims.claim_checking import status
from commands import model_file, reportgen
from dynamics.reading import holds
from dynamics.running import analysis, derived, model_text, text_of

from reportgen.algebra.limits import OverBudget
from reportgen.analyses.equilibria import derive

#: In these two models only the roots above 1 count.
BETWEEN = model_text({"x": "a - x^3 - b*x"}, {"x": "(1, 3)"})
BISTABLE = model_text({"x": "a - x^3 + 4*x^2 - b*x"}, {"x": "(1, inf)"})


def conditions(document):
    (count,) = (
        each["count"] for each in document["equilibria"] + document.get("implicit", []) if each.get("count")
    )
    return count["conditions"]


def written_out(document, condition):
    for name, value in document["thresholds"].items():
        condition = re.sub(rf"\b{name}\b", f"({value})", condition)
    return condition


@pytest.mark.parametrize(
    ("text", "selected", "exact"),
    [
        (BETWEEN, "true", {1: "change_of_sign"}),
        (BISTABLE, "true", {3: "sturm"}),
        (text_of("fitzhugh_nagumo").split("[[")[0], "true", {2: "sturm"}),
        (text_of("spruce_budworm").split("[[")[0], "u > 0", {2: "sturm"}),
    ],
    ids=["between", "bistable", "fitzhugh_nagumo", "spruce_budworm"],
)
def test_each_derived_condition_is_proved_as_a_claim(text, selected, exact):
    document = derived(text)
    found = [each for each in conditions(document) if each["strength"] == "both"]
    assert exact.items() <= {each["at_least"]: each["method"] for each in found}.items()
    for each in found:
        when, enough = written_out(document, each["when"]), f"count({selected}) >= {each['at_least']}"
        assert status(text, enough, given=when) == "proved"
        assert status(text, when, given=enough) == "proved"


def test_the_conditions_agree_with_sympy():
    document, x = derived(BISTABLE), sympy.Symbol("x")
    seen = set()
    # The roots sum to 4. Two are planted, so that multiple roots and roots at the end of the range occur.
    planted = [(p, q, 4 - p - q) for p, q in product([Fraction(n, 6) for n in (3, 6, 7, 8, 9)], repeat=2)]
    for (p, q, r), shift in product(planted, (0, -1)):
        a, b = p * q * r + shift, p * q + q * r + r * p
        number = sum(bool(root > 1) for root in set(sympy.real_roots(a - x**3 + 4 * x**2 - b * x)))
        seen.add(number)
        for each in conditions(document):
            met = holds(written_out(document, each["when"]), precise({"a": a, "b": b}))
            assert not met or each["strength"] == "necessary" or number >= each["at_least"]
            assert met or each["strength"] == "sufficient" or number < each["at_least"]
    assert seen == {0, 1, 2, 3}


def test_the_theorem_on_uniqueness_is_proved_as_a_claim():
    text = text_of("spruce_budworm").split("[[")[0]
    document = analysis(text).document
    (when,) = (t["when"] for t in document["theorems"] if t["key"] == "support.u.unique")
    assert status(text, "count(u > 0) == 1", given=written_out(document, when)) == "proved"
    assert status(text, written_out(document, when), given="count(u > 0) == 1") == "proved"


@pytest.mark.slow
def test_an_equilibrium_that_is_too_costly_to_classify_is_still_counted(tmp_path, monkeypatch):
    def out_of_budget(*arguments):
        raise OverBudget

    monkeypatch.setattr(derive, "analysed", out_of_budget)
    path = model_file(tmp_path, BISTABLE)
    reportgen("build", path, "--no-pdf", "--no-cache", "-j1", "--out", tmp_path / "out")
    document = json.loads(next(tmp_path.glob("out/*/derivation.json")).read_text())
    assert not document["equilibria"]
    assert (3, "sturm") in [(each["at_least"], each["method"]) for each in conditions(document)]
    chapter = next(tmp_path.glob("out/*/chapters/equilibria.tex")).read_text()
    assert "Eliminating the other states" in chapter and "Sturm's theorem" in chapter
