"""Counterexamples become steps that the checker confirms from the equations."""

from dataclasses import replace

import pytest
from certificates.rechecking import rechecked
from claims.claim_checking import PREDATOR, claim

from reportgen.analyses.field import VectorField
from reportgen.claims.check import check
from reportgen.claims.steps import certified_verdict
from reportgen.model.language.parse import parse
from reportgen.model.load import loads

MODEL = (
    PREDATOR
    + """
[coordinates.bent]
p = "x - K"
q = "y + x^2"
[original]
time = "r"
equations = { N = "r*N*(1 - N/C) - c*N*P", P = "P*(r*N - m)" }
change = { x = "N", y = "c*P/r", K = "C", d = "m/r" }
[systems.chain.equations]
x = "-x - k*z"
y = "x - y"
z = "y - z"
"""
)


def outcomes(model, verdict=None):
    (each,) = check(model, VectorField.of(model.system))
    return rechecked(
        certified_verdict(model, each.claim, each.claim.assertion, verdict or each.verdict).proofs
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"then": "rhs(x) < 0"},
        {"chain": ["J(E_1, 2, 2)", "K - d", "d - K"]},
        {"then": "diff(y_s, K) == subs(y_s, d, 1)"},
        {"then": "taylor(rhs(x), 1) == rhs(x)"},
        {"then": "equilibrium(E_2)"},
        {"then": "stable(E_2)"},
        {"given": "stable(E_2)", "then": "stable_node(E_2)"},
        {"given": "K >= d", "then": "saddle(E_1)"},
        {"given": "K <= d", "then": "stable(E_1)"},
        {"given": "K != d", "then": "not hyperbolic(E_1) or disc(E_1) < 0"},
        {"then": "stable((0, 0, 0))", "system": "chain"},
        {"then": "unstable((0, 0, 0))", "system": "chain"},
        {"then": "rhs(N) == r*x*(1 - x/K) - r*y_s", "system": "original"},
        {"then": "coeff(rhs(q), 1, 1) == 0", "coordinates": "bent"},
        {"then": "rhs(v) == v*x", "chart": "U_1"},
        {"then": "J((0, 0), 1, 1) == 0", "chart": "V_1"},
        {"then": "count() == 3"},
        {"then": "count(y > 0) == 0"},
        {"given": "count(y > 0) == 0", "then": "K < d"},
        {"then": "saddle(at_infinity(1, 0))"},
        {"then": "unstable(antipode(at_infinity(1, 0)))"},
    ],
    ids=lambda keys: str(keys.get("then", "chain")),
)
def test_a_counterexample_is_confirmed(keys):
    model = loads(MODEL + claim(**keys))
    assert check(model, VectorField.of(model.system))[0].refuted
    assert set(outcomes(model)) == {"confirmed"}


@pytest.mark.parametrize("then", ["count(stable((x, y))) == 2", "exists(s, s^2 == K - d)"])
def test_what_speaks_of_all_points_rests_on_the_engine(then):
    assert outcomes(loads(MODEL + claim(then=then))) == ["solver_only"]


@pytest.mark.parametrize("then", ["saddle(E_1)", "det(E_1) < 0", "count(y > 0) == 1"])
@pytest.mark.parametrize(("capacity", "death"), [("2", "1"), ("1", "3"), ("-1", "-1")])
def test_values_that_refute_nothing_get_no_proof(then, capacity, death):
    model = loads(MODEL + claim(given="2*K >= d or K < 0", then=then))
    (each,) = check(model, VectorField.of(model.system))
    wrong = replace(each.verdict, counterexample={"K": parse(capacity), "d": parse(death)})
    assert outcomes(model, wrong) == ["solver_only"]


def test_a_proved_chain_gives_a_step_for_each_link():
    assert outcomes(loads(MODEL + claim(chain=["det(E_1)", "-(K - d)", "d - K"]))) == ["confirmed"] * 2
