"""The rungs that rewrite a polynomial decide signs on which Z3 runs out, and never deny a point."""

import os
import subprocess
import sys

import pytest
from algebra.expressions import filled, formula_of, points, polynomials, precise, seeded, value_of
from dynamics.reading import holds
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.algebra.expression import product, total
from reportgen.algebra.limits import forget
from reportgen.algebra.region import Region
from reportgen.algebra.signs import decide
from reportgen.algebra.signs.combinations import by_a_combination, combination
from reportgen.algebra.signs.question import Depth, Question
from reportgen.algebra.signs.sets import ANY_SIGN, POSITIVE
from reportgen.algebra.signs.several_slacks import in_several_slacks

POSITIVES = " and ".join(f"{name} > 0" for name in "abcdfg")
#: No bound is linear in any symbol, so that no slack can be solved for.
CURVED = "a^2*b^2 + c^2*d^2 - f^2*g^2 - 1"
LONG = "(a + b + c + d + f + g + 1)^4"
#: Each has a hypothesis, and a polynomial that it makes positive.
SIGNS = {
    by_a_combination: (
        f"{CURVED} > 0",
        f"({CURVED})*(a^9*b^7 + c^11*f^5 + (d + g + a)^4*b^13) + (a + f + 1)^3",
    ),
    in_several_slacks: ("a*b > c + d and f > g", f"(a*b - c - d)*(f - g)*{LONG} + a"),
}


def question(statement):
    return Question(Region().where(formula_of(statement)).formula, Depth.QUICK)


@pytest.mark.parametrize("rung", SIGNS, ids=lambda rung: rung.__name__)
def test_a_sign_that_z3_leaves_open_is_decided(rung, monkeypatch):
    hypothesis, polynomial = SIGNS[rung]
    failing = f"{POSITIVES} and {hypothesis} and {polynomial} <= 0"
    region = Region().where(formula_of(failing))
    assert next(rung(question(failing))).impossible
    assert not list(rung(question(f"{POSITIVES} and {hypothesis} and {polynomial} <= 1000")))
    forget()
    assert decide.find(region).impossible
    forget()
    monkeypatch.setattr(decide, "LADDER", [each for each in decide.LADDER if each not in SIGNS])
    assert decide.find(region).reason
    forget()


@settings(seeded, max_examples=80)
@given(
    points, polynomials, polynomials, filled(["({})^2", "{}", "a", "b^2*c^2", "1"], polynomials), st.data()
)
def test_a_set_with_a_planted_point_is_never_called_empty(point, first, second, weight, data):
    """The last polynomial is a combination of the others, so that a wrong sign or strictness would show."""
    last = (
        f"({weight})*({first}) + ({first})*({second}) + {data.draw(st.sampled_from(['0', 'a', 'c^2', '1']))}"
    )
    clauses = [
        f"{each} {data.draw(st.sampled_from(true))} 0"
        for each in ("a", "b", "c", first, second, last)
        if (true := [r for r in ("<", "<=", "==", ">=", ">") if holds(f"{each} {r} 0", precise(point))])
    ]
    asked = question(" and ".join(clauses))
    assert [answer for rung in SIGNS for answer in rung(asked)] == []


@settings(seeded, max_examples=40)
@given(polynomials, polynomials, st.lists(points, min_size=20, max_size=20))
def test_a_combination_is_exact_and_its_sum_is_positive(bound, root, samples):
    text = f"(a^2 + 2)*({bound}) + b^2*({root})^2 + 1"
    target, hypothesis = value_of(text).expr, value_of(bound).expr
    signs = dict.fromkeys([*target.generators, *hypothesis.generators], ANY_SIGN)
    for claim, relation in ((target, ">"), (-target, "<")):
        if found := combination(claim, {hypothesis: POSITIVE}, signs, strict=True):
            assert total(each.coefficient * product(each.factors) for each in found) == claim
            inside = (each for each in map(precise, samples) if holds(f"{bound} > 0", each))
            assert all(holds(f"{text} {relation} 0", each) for each in inside)


def test_coefficients_beyond_floating_point_are_left_alone():
    assert not list(by_a_combination(question("a > 0 and a^2*b^2 > 1 and 10^400*a^3*b^2 < a")))


def test_scipy_is_not_loaded_for_signs_that_are_decided_without_it():
    script = (
        "import sys; from reportgen.analyses.equilibria.derive import VectorField, derive\n"
        "from reportgen.model.load import loads\n"
        "model = loads('[equations]\\nx = \"x*(2 - x) - h\"')\n"
        "print(len(derive(model, VectorField.of(model.system)).equilibria), 'scipy' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=os.environ)
    assert run.stdout.split() == ["3", "False"], run.stderr
