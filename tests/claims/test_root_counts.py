"""Counting the roots of polynomials with parameters."""

from itertools import product
from pathlib import Path

import pytest
import sympy
from claims.claim_checking import status

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import has_sign, substituted, truth
from reportgen.algebra.region import Region
from reportgen.algebra.signs.roots import Roots
from reportgen.algebra.signs.sets import NULL, RELATIONS
from reportgen.app.study import Study
from reportgen.model.loading import load

t, a, b, c = map(Symbol, "tabc")


@pytest.mark.parametrize(("lower", "upper"), [(">", "<="), (">=", "<")])
def test_the_conditions_agree_with_sympy_at_multiple_roots_and_ends(lower, upper):
    polynomial = c.expr * t.expr**3 + t.expr**2 + a.expr * t.expr + b.expr
    bounds = has_sign(t.expr + 1, RELATIONS[lower]) & has_sign(a.expr * t.expr - 2, RELATIONS[upper])
    roots = Roots.of(has_sign(polynomial, NULL) & bounds, t, Region())
    thresholds, crossing, x = roots.thresholds(), roots.changes_sign(), sympy.Symbol("x")
    for i, j, k in product(range(-2, 3), range(-1, 2), range(-1, 2)):
        zeros = set(sympy.real_roots(k * x**3 + x**2 + i * x + j))
        number = sum(bool(sympy.Rel(r, -1, lower) & sympy.Rel(i * r, 2, upper)) for r in zeros)
        values = {a: constant(i), b: constant(j), c: constant(k)}
        assert [substituted(each, values) for each in thresholds] == [truth(number >= n) for n in (1, 2, 3)]
        assert number or substituted(crossing, values) == truth(False)


@pytest.mark.parametrize(
    ("then", "expected"),
    [
        ("exists(w, w > 0 and w^7 + a*w^3 - b*w^2 == c)", "proved"),
        ("exists(w, w > 1 and w^3 + a*w == b + c)", "refuted"),
        ("exists(w, w^2 + a*w + b == 0)", "refuted"),
        ("exists(w, w > 0 and (a - b)*w == a - b)", "proved"),
    ],
)
def test_existence_of_a_root(then, expected):
    assert status('[equations]\nx = "a - b*x - c*x^2"\n', then) == expected


@pytest.mark.parametrize("name", ["fitzhugh_nagumo", "spruce_budworm", "bazykin"])
def test_the_equilibria_of_a_cubic_are_counted(name):
    checked = Study(load(Path(__file__).parents[1] / "models" / f"{name}.toml")).checked
    assert checked
    assert [each.claim.ref for each in checked if not each.as_expected] == []


def test_equations_that_are_left_unsolved_may_have_any_number_of_solutions():
    """There are three equilibria, and nothing counts them."""
    text = '[equations]\nx = "sin(x) - x/2"\n[ranges]\nx = "real"\n'
    assert status(text, "count() != 3") != "proved"
    assert status(text, "false", given="count() == 3") != "vacuous"
