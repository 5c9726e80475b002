"""Claims and the derivation climb one ladder, and each of its rungs is sound when it stands alone."""

from itertools import islice

import pytest
from algebra.expressions import formula_of, points, polynomials, precise, seeded, statements
from algebra.test_deciding import coordinates_of
from claims.claim_checking import status
from dynamics.reading import holds
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.algebra.limits import forget
from reportgen.algebra.region import Region
from reportgen.algebra.signs import decide, relaxing, rescaling, thin_sets
from reportgen.algebra.signs.question import Depth, Question

MODEL = '[equations]\nx = "a + b + c + d - x"\n[ranges]\n' + "".join(f'{p} = "real"\n' for p in "abcd")
#: Each question comes with its verdict, and with the rung without which it stays open.
QUESTIONS = [
    ("a == (1 + b + c + d)^6", "a^2 - a*b + b^2 + 1 > 0", "proved", relaxing.dropping_long_conditions),
    ("a*(b - c) == (1 + b + c + d)^10 + 1/7", "d < 1", "refuted", thin_sets.by_a_linear_symbol),
]


@pytest.fixture
def forgetful():
    forget()
    yield
    forget()


@pytest.mark.parametrize(("premise", "then", "verdict", "rung"), QUESTIONS)
def test_what_a_claim_can_prove_the_derivation_can_use(premise, then, verdict, rung, monkeypatch, forgetful):
    assert status(MODEL, then, premise) == verdict
    suspect = Region().where(formula_of(premise) & ~formula_of(then))
    answer = decide.find(suspect)
    assert answer.reason is None and answer.impossible == (verdict == "proved")
    forget()
    monkeypatch.setattr(decide, "LADDER", [each for each in decide.LADDER if each is not rung])
    assert decide.find(suspect).reason


@pytest.mark.parametrize(("relation", "empty"), [("<", True), (">", False)])
def test_a_rescaled_question_has_the_same_answer(relation, empty):
    statement = f"b < -2 and c > 0 and a < 3*b and a^4 - a*b^3 + b^4*(1 + c)^4 {relation} 0"
    question = Question(Region().where(formula_of(statement)).formula, Depth.QUICK, direct=decide._DIRECT)
    answer = next(rescaling.rescaled(question))
    assert answer.impossible if empty else holds(statement, coordinates_of(answer))


@settings(seeded, max_examples=25)
@given(statements(polynomials), st.lists(points, min_size=15, max_size=15))
def test_every_rung_agrees_with_evaluation(statement, samples):
    whole = f"b > 0 and (a^5 + c*a^2*b^3 > b^5 or a^6 < c*b^6) and ({statement})"
    question = Question(Region().where(formula_of(whole)).formula, Depth.QUICK, direct=decide._DIRECT)
    for rung in decide.LADDER:
        for answer in islice(rung(question), 1):
            if answer.impossible:
                assert not any(holds(whole, precise(point)) for point in samples)
            elif answer.point is not None:
                assert holds(whole, coordinates_of(answer))
