"""Claims that use the names which the report gives."""

import pytest
from claims.claim_checking import claim, rationals

from reportgen.app.cache.store import Store
from reportgen.app.study import Study
from reportgen.errors import InputError
from reportgen.model.load import loads

SI = '[equations]\nS = "Lambda - beta*S*I - mu*S"\nI = "beta*S*I - (mu + gamma)*I"\n'
EPIDEMIC = f'infected = ["I"]\n{SI}[points]\nP_0 = ["Lambda/mu", "0"]\n'
LOGISTIC = '[equations]\nx = "x*(beta - gamma - mu - x)"\n'


def verdicts(text, **options):
    return [each.verdict for each in Study(loads(text), **options).checked]


@pytest.mark.parametrize(
    ("text", "given", "then", "expected"),
    [
        (EPIDEMIC, "R_0 > 1", "stable(E_1) and det(E_1) > 0", "proved"),
        (EPIDEMIC, "true", "R_0 == beta*Lambda/(mu*(mu + gamma))", "proved"),
        (EPIDEMIC, "R_0 > 1/2", "stable(E_1)", "refuted"),
        (EPIDEMIC + '[define]\nR_0 = "beta"\n', "true", "R_0 == beta and R_NG != 0", "proved"),
        (LOGISTIC, "beta > beta_0", "stable(E_1) and unstable(E_0)", "proved"),
        (LOGISTIC + '[points]\nE_1 = ["0"]\n', "beta > beta_0", "unstable(E_1) and stable(E_2)", "proved"),
        ('[equations]\nx = "a - b*x - x^5"\n', "true", "stable(E_1)", "undecided"),
    ],
)
def test_verdicts(text, given, then, expected):
    assert verdicts(text + claim(given=given, then=then))[0].status == expected


def test_a_counterexample_has_only_the_parameters():
    values = rationals(verdicts(LOGISTIC + claim(then="beta < beta_0"))[0].counterexample)
    assert values.keys() == {"beta", "gamma", "mu"}
    assert values["beta"] >= values["gamma"] + values["mu"]


def test_nothing_is_derived_for_r_0_or_for_the_names_of_the_file():
    study = Study(
        loads(EPIDEMIC + claim(given="R_0 < 1", then="stable(P_0)") + claim(then="equilibrium(P_0)"))
    )
    assert [each.verdict.status for each in study.checked] == ["proved", "proved"]
    assert "derivation" not in study.results


def test_a_cached_verdict_does_not_outlive_the_meaning_of_a_name(tmp_path):
    store, stated = Store(tmp_path), claim(given="beta > gamma + mu", then="stable(E_1)")
    texts = LOGISTIC, LOGISTIC.replace('"x*', '"(x - beta/100)*x*'), LOGISTIC
    assert [verdicts(text + stated, store=store)[0].status for text in texts] == [
        "proved",
        "refuted",
        "proved",
    ]


def test_the_cases_of_a_theorem_may_use_them():
    cases = (claim(given=f"R_0 {each} 1", then="equilibrium(P_0)", case_of="T") for each in ("<", ">="))
    assert Study(loads(EPIDEMIC + "".join(cases))).coverage[0].complete


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"then": "beta > btea_0"}, "unknown name 'btea_0'; did you mean 'beta_0'?"),
        ({"then": "stable(E_7)"}, "unknown name 'E_7'"),
        ({"then": "E_1 > 0"}, "E_1 is a point, but a number is needed"),
        ({"then": "stable(beta_0)"}, "beta_0 is a number, but a point is needed"),
        ({"then": "not E_1"}, "unknown name 'E_1'"),
    ],
)
def test_a_wrong_name_is_refused_at_its_place(keys, cause):
    with pytest.raises(InputError) as caught:
        verdicts(LOGISTIC + claim(**keys))
    assert str(caught.value).startswith(f"model.toml:4: claim[1].then: {cause}")
