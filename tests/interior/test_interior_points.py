"""The theorems on equilibria without a short formula, against resultants, eigenvalues and SymPy."""

import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from certificates.rechecking import rechecked
from commands import model_file, reportgen
from dynamics.running import analysis, model_text
from theorems.comparing import compared

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.irrational import approximate
from reportgen.analyses.certifying import certified
from reportgen.analyses.interior.analysis import INTERIOR
from reportgen.analyses.interior.direction import hopf_values
from reportgen.analyses.stating import steps_within

MODELS = Path(__file__).parent / "models"
#: For each model, the kinds of theorem that its interior must have, with the hypothesis where that is short.
EXPECTED = {
    "allee_cooperation": {"unique": "b > 1 and A*b < 1", "absent": None, "hopf": None},
    "covid_seaihr": {"unique": "R_0 > 1", "absent": "R_0 <= 1"},
    "crowley_martin": {"exists": None, "three": None, "stable": None, "hopf": None},
    "eco_epidemic": {"hopf": None},
    "fear_holling2": {"unique": None, "stable": None, "unstable": None, "hopf": None},
    "hiv_ctl_antibody": {"stable": "R_wz > 1 and R_zw > 1"},
    "host_vector": {"unique": None, "two": None, "stable": None, "unstable": None, "saddle_node": None},
    "host_vector7": {"stable": "R_0_squared > 1"},
    "exogenous_reinfection": {"two": None, "stable": None, "unstable": None, "hopf": None},
    "recombinant_virus": {"stable": None, "unstable": None, "hopf": None},
    "may_leonard": {"hopf": None},
    "sir_reinfection": {"two": None, "stable": None, "unstable": None, "saddle_node": None},
    "sveir": {"unique": "R_0 > 1", "absent": "R_0 <= 1", "stable": "R_0 > 1"},
    "tumour_immune": {"exists": None, "two": None, "three": None, "stable": None, "fold": None},
}
QUICK = ("sir_reinfection", "tumour_immune")
EACH = [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in EXPECTED]


def study_of(name):
    return analysis((MODELS / f"{name}.toml").read_text())


def on_the_interior(study):
    document = json.loads(json.dumps(study.document))
    return document, [t for t in document["theorems"] if t["support"] == document["states"]]


@pytest.mark.parametrize("name", EACH)
def test_the_theorems_of_a_paper_are_stated_true_and_confirmed(name):
    study = study_of(name)
    document, theorems = on_the_interior(study)
    for kind, when in EXPECTED[name].items():
        found = [t["when"] for t in theorems if t["kind"] == kind and (t["explicit"] or kind == "hopf")]
        assert when in found if when else found, kind
    tallies, faults = compared(
        document | {"theorems": [t for t in theorems if t["equilibrium"] is None]}, Random(0)
    )
    assert faults == []
    assert EXPECTED[name].keys() == {"hopf"} or any(each["confirmed"] for each in tallies.values())
    certificates = certified(steps_within(study.of(INTERIOR)))
    outcomes = rechecked(certificates.proofs)
    assert not certificates.flawed and {*outcomes} <= {"confirmed", "solver_only"}
    assert outcomes.count("solver_only") <= 1


def test_long_roots_are_told_as_one_polynomial_and_stay_in_the_json():
    study = study_of("sir_reinfection")
    assert [each.name for each in study.derivation.implicit] == ["E_star"]
    document = study.document
    assert document["complete"] and "implicit" not in document
    roots = [each["name"] for each in document["equilibria"] if "sqrt" in "".join(each["point"])]
    assert len(roots) == 2 and any(set(roots) <= each["equilibria"].keys() for each in document["regimes"])


def test_a_backward_bifurcation_has_its_range_on_the_page(tmp_path):
    assert reportgen("build", MODELS / "sir_reinfection.toml", "--no-pdf", "--out", tmp_path).status == 0
    chapter = " ".join((tmp_path / "sir_reinfection/chapters/interior.tex").read_text().split())
    assert "there are exactly two" in chapter and "two equilibria just over the range" in chapter
    assert "the smaller gives an unstable point" in chapter
    others = "".join(each.read_text() for each in (tmp_path / "sir_reinfection/chapters").glob("*.tex"))
    assert "out of budget" not in others and "is left undecided" not in others


#: This is Goodwin's loop with the Hill exponent 12. With u = z^12, the secant condition puts the
#: Hopf point at 12 u/(1 + u) = 8, where u = 2 and a = 3 z.
LOOP = model_text({"x": "a/(1 + z^12) - x", "y": "x - y", "z": "y - z"}, {})


def test_the_hopf_point_of_a_feedback_loop_is_where_the_secant_condition_puts_it():
    study = analysis(LOOP)
    result = study.of(INTERIOR)
    (face,) = result.faces
    (found,) = hopf_values(result, face.hopf, study.field, {Symbol("a"): constant(1)})
    assert approximate(found.value) == pytest.approx(3 * 2 ** (1 / 12))
    assert found.enclosed.frequency.low < 3**0.5 < found.enclosed.frequency.high
    assert found.enclosed.criticality == "supercritical" and found.enclosed.cycle_above


@pytest.mark.slow
def test_the_report_gives_the_direction_at_the_example(tmp_path):
    text = (MODELS / "fear_holling2.toml").read_text()
    values = {"a": "1/2", "c": 1, "d": 1, "k": 2, "m": 1, "p": 2, "q": 1, "r": 3}
    at = ", ".join(f'{name} = "{value}"' for name, value in values.items())
    path = model_file(tmp_path, f"{text}[[example]]\nat = {{ {at} }}\n")
    assert reportgen("build", path, "--out", tmp_path / "out").status == 0
    chapter = " ".join(next((tmp_path / "out").glob("*/chapters/interior.tex")).read_text().split())
    # The prey is m/(c p - m q) = 1, and the trace vanishes where the predator is a (1 + q)^2/(p q) = 1.
    threshold = (1 + 2 * 1) * (1 + Fraction(1, 2) + 1)
    assert f"Hopf point at $r = {threshold.numerator}/{threshold.denominator}$" in chapter


@pytest.mark.slow
def test_nine_stages_have_one_stable_endemic_point():
    stages = {f"I_{k}": f"g_{k - 1}*I_{k - 1} - (g_{k} + d_{k} + mu)*I_{k}" for k in range(2, 8)}
    equations = {
        "S": "L - b*S*I_7 - mu*S",
        "I_1": "b*S*I_7 - (g_1 + d_1 + mu)*I_1",
        **stages,
        "R": "g_7*I_7 - mu*R",
    }
    infected = json.dumps([f"I_{k}" for k in range(1, 8)])
    _, theorems = on_the_interior(analysis(f"infected = {infected}\n" + model_text(equations, {})))
    stated = {(each["kind"], each["when"]) for each in theorems if each["sharp"]}
    assert {("unique", "R_0 > 1"), ("absent", "R_0 <= 1"), ("stable", "R_0 > 1")} <= stated


@pytest.mark.parametrize("values", [(1, 9, 4), (2, 30, 3)])
def test_the_lower_end_of_the_backward_range_is_where_the_roots_meet(values):
    """With Lambda = 1, the quadratic in l = beta I is sigma l^2 + B l + mu (mu + gamma) (1 - R_0)."""
    mu, gamma, sigma = values
    study = study_of("sir_reinfection")
    fold = study.of(INTERIOR).thresholds["R_c"].value
    at = {"mu": mu, "gamma": gamma, "sigma": sigma, "Lambda": 1}
    lowest = approximate(fold.subs({Symbol(name): constant(value) for name, value in at.items()}))
    middle = mu + gamma + sigma * mu - sigma * (mu + gamma) * lowest
    assert middle < 0 < lowest < 1
    assert middle**2 == pytest.approx(4 * sigma * mu * (mu + gamma) * (1 - lowest))


def test_a_face_that_a_range_can_exclude_gets_no_unconditional_theorem():
    text = model_text({"x": "c - a*x - x^3", "y": "-y"}, {"y": "[a - 1, inf)"})
    theorems = analysis(text).document["theorems"]
    assert not [each for each in theorems if each["support"] == ["x"] and each["when"] == "true"]
    assert any(each["key"] == "support.x.absent" for each in theorems)


def test_a_fold_with_a_double_zero_eigenvalue_is_no_saddle_node():
    theorems = analysis(model_text({"x": "-c + b*x - x^3", "y": "(b - 3*x^2)*y"}, {})).document["theorems"]
    assert {each["kind"] for each in theorems if each["key"].startswith("face.x.")} >= {"fold"}
    assert "face.x.saddle_node" not in [each["key"] for each in theorems]


def test_an_invasion_rate_does_not_make_a_middle_root_stable(tmp_path):
    path = model_file(tmp_path, model_text({"x": "c - b*x + a*x^2 - x^3", "y": "(p - q)*y"}, {}))
    assert reportgen("build", path, "--no-pdf", "--out", tmp_path / "out").status == 0
    chapter = " ".join(next((tmp_path / "out").glob("*/chapters/interior.tex")).read_text().split())
    assert "stable in the first case, if also" in chapter


@pytest.mark.slow
def test_a_fraction_that_may_be_one_is_kept_from_that_end():
    equations = {"y": "y*(1 - y) - (1 - p)*y*z/(a + y)", "z": "z*(b - z) + c*y*z/(a + y) - m*z"}
    study = analysis(model_text(equations, {"p": "[0, 1]"}))
    document, theorems = on_the_interior(study)
    own = [each for each in theorems if each["key"].startswith("face.")]
    assert any(each["kind"] == "unique" for each in own)
    assert all("p < 1" in each["when"] and not each["sharp"] for each in own)
    assert compared(document | {"theorems": own}, Random(0))[1] == []
