"""Fields with exp, log, powers and trigonometric functions, against mpmath and values known by hand."""

import math
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from dynamics.running import analysis, classified, derived, model_text, text_of

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import factors_of, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.transcendental import facts_about, functions_in
from reportgen.analyses.bifurcations.sweep import seems_to_hold
from reportgen.model.language.parse import parse
from reportgen.output.report.gallery.choosing import gallery_of

TOGGLE = model_text({"u": "a/(1 + v^n) - u", "v": "a/(1 + u^n) - v"}, {})
GOODWIN = model_text({"x": "a/(1 + z^n) - b*x", "y": "x - b*y", "z": "y - b*z"}, {})
PENDULUM = model_text({"theta": "v", "v": "F - b*v - sin(theta)"})
HARVESTED = model_text({"x": "x*log(1/x) - h"}, {})


def exact(text):
    return Scope().value(parse(text)).expr


def value(text, **values):
    return approximate(exact(text).subs({Symbol(k): constant(Fraction(v)) for k, v in values.items()}))


def points(found):
    return [entry for entry in found if entry["point"]]


@pytest.mark.parametrize(
    "terms",
    [
        "exp(u) + exp(v) + log(u) + log(v)",
        "tanh(u) + tanh(v) + atan(u) + atan(v) + sinh(u) + cosh(u)",
        "sin(u) + cos(u) + u^v + (u + 1)^v",
        "log(1/(u - v)) + exp(sqrt(u)) + exp(1) + log(2)",
    ],
)
def test_the_facts_given_to_the_solver_are_true(terms):
    functions = functions_in([exact(terms)])
    facts = facts_about(functions)
    assert set(functions) <= set(functions_in(factors_of(facts)))
    for u, v in product(map(Fraction, ["1/100", "1/2", "1", "3", "9"]), map(Fraction, ["-2", "0", "1", "3"])):
        place = {Symbol("u"): constant(u), Symbol("v"): constant(v)}
        if u > v or "u - v" not in terms:
            assert seems_to_hold(substituted(facts, place), {}), (u, v)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("r*x*log(K/x) - h*x", 3 * math.exp(-1 / 4)),
        ("r*x*exp(-K*x) - h*x", math.log(4) / 3),
        ("r*x*(1 - (x/K)^r) - h*x", 3 * (3 / 4) ** (1 / 4)),
        ("h - r*tanh(K*x)", math.atanh(1 / 4) / 3),
        ("r*x^r/(K^r + x^r) - h", 3 * (1 / 3) ** (1 / 4)),
        ("r - h*2^(K*x)", 2 / 3),
    ],
)
def test_a_monotone_function_is_inverted(equation, expected):
    document = derived(model_text({"x": equation}, {}))
    assert document["complete"]
    assert value(document["equilibria"][-1]["point"][0], r=4, K=3, h=1) == pytest.approx(expected)


def test_the_hopf_threshold_of_the_ivlev_model_is_where_the_trace_vanishes():
    document = derived(text_of("ivlev"))
    (hopf,) = document["equilibria"][2]["bifurcations"]
    assert (hopf["kind"], hopf["criticality"], hopf["parameters"]) == ("hopf", "supercritical", ["K"])
    x = mpmath.log(3) / 2

    def trace(capacity):
        y = 3 * x * (1 - x / capacity) / 2
        return mpmath.diff(lambda s: s * (1 - s / capacity) - y * (1 - mpmath.exp(-2 * s)), x)

    threshold = value(document["thresholds"]["K_0"], a=2, c=3, d=2)
    assert threshold == pytest.approx(float(mpmath.findroot(trace, 2)))


def test_an_implicit_point_has_its_conditions_and_no_claim_of_completeness():
    document = derived(GOODWIN)
    (family,) = document["implicit"]
    assert not document["complete"] and not document["equilibria"]
    assert family["stable_if"] == {"c_1": ">", "H_2": ">", "c_3": ">"}
    assert family["signs"] == {"c_1": ">", "c_3": ">"}
    at = {"a": 2, "b": 0.5, "n": 9, "z": 1.25}
    slope = float(mpmath.diff(lambda z: 2 / (1 + z**9), 1.25))
    _, c1, c2, c3 = np.poly(np.array([[-0.5, 0, slope], [1, -0.5, 0], [0, 1, -0.5]]))
    assert value(family["H_2"], **at) == pytest.approx(c1 * c2 - c3)


def test_the_toggle_switch_is_bistable():
    found = classified(TOGGLE, {"a": 3, "n": "2.7"})
    low, high = mpmath.findroot(lambda u, v: (3 / (1 + v**2.7) - u, 3 / (1 + u**2.7) - v), (0.2, 3))
    assert [entry["type"] for entry in found] == ["stable_node", "saddle", "stable_node"]
    assert found[0]["point"] == pytest.approx([float(low), float(high)], rel=1e-12)
    assert all(entry["numerical"] and entry["exact"] is None for entry in found)


def test_the_pendulum_is_searched_over_one_period():
    assert derived(PENDULUM)["implicit"][0]["periods"] == {"theta": "2*pi"}
    found = classified(PENDULUM, {"F": "1/2", "b": 1})
    assert [e["point"] for e in points(found)] == [pytest.approx([k * math.pi / 6, 0]) for k in (1, 5)]
    assert [e["type"] for e in points(found)] == ["stable_focus", "saddle"]
    assert found[-1]["searched"]["theta"] == pytest.approx([-math.pi, math.pi])
    assert classified(PENDULUM, {"F": 2, "b": 1}) == []


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (PENDULUM, {"F": 1, "b": 1}),
        (HARVESTED, {"h": "exp(-1)"}),
        (model_text({"x": "y", "y": "2 - x - exp(x)"}), {}),
    ],
)
def test_a_numerical_point_with_an_eigenvalue_on_the_axis_is_undecided(text, values):
    (point,) = points(classified(text, values))
    assert (point["stability"], point["hyperbolic"]) == ("undecided", None)


def test_an_asymptote_is_no_equilibrium():
    assert not points(classified(model_text({"x": "(2 + sin(x))*exp(-x) + exp(-x^2)"}, {})))


def test_a_numerical_continuum_is_one_entry():
    found = classified(model_text({"x": "x*exp(y) - y - sin(x)", "y": "y + sin(x) - x*exp(y)"}))
    assert [e["numerical"] for e in found if e["type"] == "non_isolated"] == [True]
    assert not any(entry["numerical"] for entry in points(found))


def test_a_diagram_follows_a_branch_without_a_formula_round_its_fold():
    text = HARVESTED + '[[example]]\nname = "Light"\nat = { h = 0.2 }\n'
    found = analysis(text)
    (sweep,) = gallery_of(found.model, found.derivation, None, found.examples).sweeps
    (fold,) = sweep.crossings
    assert (fold.kind, fold.numerical) == ("fold", True)
    assert approximate(fold.value) == pytest.approx(1 / math.e)
    ((x, h),) = (np.array(each.rows).T for each in sweep.picture.spec.traced)
    assert -x * np.log(x) == pytest.approx(h)


@pytest.mark.parametrize(
    ("then", "status"),
    [
        ("exp(h) > 1 + h", "proved"),
        ("log(1 + h) < h", "proved"),
        ("exp(h) < 1 + 2*h", "refuted"),
        ("count() <= 2", "undecided"),
    ],
)
def test_claims_are_decided_by_facts_and_never_by_samples(then, status):
    (checked,) = analysis(f'{HARVESTED}[[claim]]\nref = "1"\nthen = "{then}"\n').checked
    assert checked.verdict.status == status
