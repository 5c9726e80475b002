"""What one analysis proves serves the others, and the claims."""

from dataclasses import replace

import pytest
from commands import model_file, pdf_text, reportgen
from dynamics.running import analysis, model_text

from reportgen.analyses.equilibria.settling import settled

LYAPUNOV = '[points]\nO = [{}]\n[lyapunov]\npoint = "O"\nfunction = "{}"\n'
IN_SPACE = model_text({"x": "-x + y", "y": "-x^3 - y^3", "z": "-z^3"}) + LYAPUNOV.format(
    '"0", "0", "0"', "x^4/4 + y^2/2 + z^2"
)
IN_PLANE = model_text({"x": "-y^3 - x^3", "y": "x^3 - y^3"}) + LYAPUNOV.format('"0", "0"', "x^4 + y^4")
EPIDEMIC = (
    model_text({"S": "L - b*S*I - S", "I": "b*S*I - g*I"}, {})
    + '[points]\nP_0 = ["L", "0"]\nP_1 = ["g/b", "L/g - 1/b"]\n'
)


def verdict(text, then, given="true"):
    (checked,) = analysis(f'{text}[[claim]]\ngiven = "{given}"\nthen = "{then}"\n').checked
    return checked.verdict


def cases(text):
    return [(each["when"], each["stability"]) for each in analysis(text).document["equilibria"][0]["cases"]]


@pytest.mark.parametrize("text", [IN_SPACE, IN_PLANE])
def test_a_lyapunov_function_settles_the_local_case(text, tmp_path):
    assert cases(text) == [("true", "stable")]
    theorems = {each["key"]: each for each in analysis(text).document["theorems"]}
    assert (theorems["O.stable"]["when"], theorems["O.stable"]["method"]) == ("true", "lyapunov")
    assert (verdict(text, "stable(O)").status, verdict(text, "unstable(O)").status) == ("proved", "refuted")
    path = model_file(tmp_path, text)
    assert [each["stability"] for each in reportgen("classify", path, "--json").json["equilibria"]] == [
        "stable"
    ]
    assert reportgen("build", path, "--no-pdf", "--out", tmp_path).status == 0
    chapter = (tmp_path / "model/chapters/stability.tex").read_text()
    assert "attractor-1" in chapter and "undecided stability" not in chapter


def test_it_settles_only_the_part_of_a_case_that_its_hypothesis_covers():
    """For a < 0 the function grows along solutions, so the point is unstable."""
    text = model_text({"x": "-y^3 - a*x^3", "y": "x^3 - a*y^3"}, {"x": "real", "y": "real", "a": "real"})
    text += LYAPUNOV.format('"0", "0"', "x^4 + y^4") + 'given = "a > 0"\n'
    assert cases(text) == [("a > 0", "stable"), ("a <= 0", "undecided")]
    assert [verdict(text, "stable(O)", given).status for given in ("a > 1", "a > -1")] == [
        "proved",
        "undecided",
    ]


def test_stability_within_the_state_space_is_not_taken_for_stability_on_its_boundary():
    """The origin attracts the octant, and x' = -x^2 carries a start with x < 0 away."""
    text = model_text({"x": "-x^2", "y": "-y^3", "z": "-z^3"}, {}) + LYAPUNOV.format(
        '"0", "0", "0"', "x + y + z"
    )
    assert verdict(text, "globally_stable(O)").status == "proved"
    assert "stable" not in {each["kind"] for each in analysis(text).document["theorems"]}
    assert verdict(text, "stable(O)").status != "proved"


@pytest.mark.parametrize(
    ("given", "then", "status"),
    [
        ("b*L < g", "globally_stable(P_0)", "proved"),
        ("b*L > g", "globally_stable(P_1)", "proved"),
        ("b*L > g", "globally_stable(P_1, S > 1 and I > 1)", "proved"),
        ("b*L > g", "globally_stable(P_1, S > 0)", "refuted"),  # P_0 is such a start.
        ("b*L < 2*g", "globally_stable(P_0)", "refuted"),
        ("true", "globally_stable(P_1)", "refuted"),
        ("true", "globally_stable((1, 1))", "refuted"),
        ("b*L > g", "not globally_stable(P_0)", "proved"),
        ("true", "no_cycles()", "proved"),
        ("true", "not no_cycles()", "refuted"),
        ("b*L < g", "theorem(P_0, stable)", "proved"),
        ("b*L < 2*g", "theorem(P_0, stable)", "refuted"),
        ("b*L > g", "theorem(support, I, S, unique)", "proved"),
        ("b*L < g", "theorem(P_0, stabel)", "undecided"),
    ],
)
def test_claims_on_the_whole_flow(given, then, status):
    assert verdict(EPIDEMIC, then, given).status == status


def test_a_centre_is_not_globally_stable():
    text = model_text({"x": "y", "y": "-x"})
    assert verdict(text, "globally_stable((0, 0))").status == "refuted"
    assert verdict(text, "globally_stable((0, 0), x == 0 and y == 0)").status != "refuted"


def test_a_sufficient_condition_refutes_nothing():
    """Van der Pol's oscillator has a cycle, and no theorem says so."""
    text = model_text({"x": "y", "y": "m*(1 - x^2)*y - x"})
    assert {verdict(text, then).status for then in ("no_cycles()", "not no_cycles()")} == {"undecided"}


def test_a_point_where_the_field_is_undefined_may_attract():
    assert verdict(model_text({"x": "-x^2/x"}, {}), "globally_stable((0,))").status != "refuted"


def test_the_new_functions_leave_a_models_own_names_alone():
    text = model_text({"x": "theorem - no_cycles*x"}, {})
    assert verdict(text, "stable((theorem/no_cycles,)) and no_cycles()").status == "proved"


def test_such_claims_are_typeset(tmp_path):
    claims = ["globally_stable(P_0)", "globally_stable(P_1, S > 0)", "no_cycles()", "theorem(P_0, stable)"]
    path = model_file(tmp_path, EPIDEMIC + "".join(f'[[claim]]\nthen = "{each}"\n' for each in claims))
    assert reportgen("build", path, "--out", tmp_path).status == 1
    text = pdf_text(tmp_path / "model/report.pdf")
    assert "is globally asymptotically stable" in text and "there is no periodic orbit" in text


def test_a_theorem_is_not_used_at_values_that_subs_puts_outside_the_ranges():
    """The function proves stability for a > 0. At a = -1 it grows, so the point is unstable."""
    text = model_text({"x": "-y^3 - a*x^3", "y": "x^3 - a*y^3"}) + LYAPUNOV.format('"0", "0"', "x^4 + y^4")
    statuses = [verdict(text, f"subs(count(stable((x, y))), a, {a}) == 1").status for a in ("2", "-1")]
    assert statuses == ["proved", "undecided"]


def test_the_starts_may_be_chosen_by_a_statement_that_needs_a_theorem():
    assert (
        verdict(EPIDEMIC, "globally_stable(P_1, I > 0 and S > 0 and no_cycles())", "b*L > g").status
        == "proved"
    )


def test_a_stable_point_on_the_boundary_refutes_global_stability():
    """The prey has an Allee effect, so the origin attracts too. No equilibrium lies inside."""
    text = model_text({"x": "x*(2*x - 1)*(1 - x) - x*y", "y": "y*(x - 2)"}, {})
    assert verdict(text, "stable((1, 0))").status == "proved"
    assert verdict(text, "globally_stable((1, 0))").status == "refuted"
    assert verdict(text, "globally_stable((1, 0), x > 3/4 and y == 0)").status == "undecided"


def test_a_theorem_settles_no_equal_case_of_another_point():
    """A derivation that comes from the cache holds equal cases as one object."""
    known = analysis(IN_SPACE).conclusions
    derivation = analysis(IN_SPACE).derivation
    (regime,) = derivation.regimes
    twins = replace(regime, outcomes=dict.fromkeys(("O", "Q"), derivation.equilibria[0].cases))
    (found,) = settled(replace(derivation, regimes=(twins,)), known).regimes
    assert {name: case.stability for name, (case,) in found.outcomes.items()} == {
        "O": "stable",
        "Q": "undecided",
    }


def test_a_theorem_takes_no_result_key_away(tmp_path):
    """Only the case a = 0 needs the function. The model has an abbreviation with the key of a theorem."""
    text = model_text(
        {"x": "-a*x - y^3 - x^3", "y": "-a*y + x^3 - y^3"}, {"x": "real", "y": "real", "a": "[0, 1]"}
    )
    settling = model_file(tmp_path, text + LYAPUNOV.format('"0", "0"', "x^4 + y^4"), "settling")
    text = model_text({"x": "x*(bounded - 1 - x)"}, {}) + '[define]\nbounded = "a/b"\n'
    assert reportgen("build", settling, model_file(tmp_path, text), "--no-pdf", "--out", tmp_path).status == 0
    macros = (tmp_path / "settling/macros.tex").read_text()
    assert "{O.stable}" in macros and "{O.proved_stable}" in macros
    assert r"{bounded}{\frac{a}{b}}" in (tmp_path / "model/macros.tex").read_text()
