import pytest
from claims.claim_checking import PREDATOR, claim, rationals, status

from reportgen.analyses.field import VectorField
from reportgen.claims.coverage import coverage
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import names_in
from reportgen.model.load import loads


def covered(*cases, scope=None, text=PREDATOR):
    claims = (claim(ref=f"({k})", case_of="T", given=given, then="true") for k, given in enumerate(cases, 1))
    table = f'[theorems.T]\ngiven = "{scope}"\n' if scope else ""
    model = loads(text + table + "".join(claims) + claim(then="true"))
    (result,) = coverage(model, VectorField.of(model.system))
    return result


def assert_gap(result, expected):
    written = plain(result.uncovered)
    assert result.status == "incomplete"
    assert (status(PREDATOR, written, expected), status(PREDATOR, expected, written)) == ("proved", "proved")


def test_cases_that_cover_everything():
    result = covered("d < K", "d == K", "d > K")
    assert (result.theorem, result.refs, result.status) == ("T", ("(1)", "(2)", "(3)"), "complete")
    assert result.uncovered is result.witness is result.scope is None


def test_a_missing_boundary_is_found():
    result = covered("d < K", "d > K")
    assert_gap(result, "d == K")
    values = rationals(result.witness)
    assert values["d"] == values["K"] > 0


def test_a_scope_restricts_what_must_be_covered():
    assert covered("d < K", scope="y_s > 0").status == "complete"
    result = covered("2*d < K", scope="y_s > 0")
    assert plain(result.scope) == "y_s > 0"
    assert_gap(result, "K/2 <= d < K")


def test_a_case_does_not_cover_where_it_is_undefined():
    assert_gap(covered("sqrt(K - 1) >= 0"), "K < 1")


def test_cases_may_be_types():
    assert_gap(covered("saddle(E_1)", "stable(E_1)"), "d == K")


def test_the_gap_uses_the_names_of_the_file_and_no_others():
    text = PREDATOR.replace("[define]", '[define]\nd_0 = "K^2/(1 + K)"')
    assert plain(covered("d != K^2/(1 + K)", text=text).uncovered) == "d == d_0"
    result = covered("d != K^2/(1 + K)")
    assert set(names_in(result.uncovered)) == {"K", "d"}
    assert_gap(result, "d*(1 + K) == K^2")


def test_a_quantified_gap_has_a_witness_but_no_description():
    result = covered("exists(w, w^2 <= K - d)")
    values = rationals(result.witness)
    assert (result.status, result.uncovered) == ("incomplete", None)
    assert values["K"] < values["d"]
    assert "quantifier" in result.reason


@pytest.mark.parametrize(
    ("case", "reason"), [("x > K", "not a parameter"), ("exp(K) > K^2", "transcendental")]
)
def test_what_cannot_be_decided_has_a_reason(case, reason):
    result = covered(case)
    assert result.status == "undecided"
    assert reason in result.reason


def test_a_scope_needs_a_theorem():
    text = PREDATOR + '[theorems."Theorem 2"]\ngiven = "d < K"\n' + claim(case_of="Theorem 1", then="true")
    with pytest.raises(InputError, match="no claim has case_of = \"Theorem 2\"; did you mean 'Theorem 1'"):
        loads(text)


def test_a_case_is_about_the_model_itself():
    text = PREDATOR + '[systems.s]\nequations = { z = "-z" }\n' + claim(case_of="T", system="s", then="true")
    with pytest.raises(InputError, match="about the model itself"):
        loads(text)
