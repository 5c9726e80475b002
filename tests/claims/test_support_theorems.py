"""Claims that rest on theorems about supports. The equations are too hard, so the theorems are supplied."""

import pytest
from claims.claim_checking import claim

from reportgen.algebra.evaluate import Scope
from reportgen.analyses.equilibria.supports import ABSENT, EXISTS, UNIQUE
from reportgen.analyses.equilibria.theorems import STABLE, UNSTABLE
from reportgen.analyses.field import VectorField
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.claims.check import Checker
from reportgen.claims.proved import Proved
from reportgen.model.language.parse import parse
from reportgen.model.load import loads

#: The growth of x falls from a - 1, so there is one stable positive equilibrium if a > 1, and otherwise none.
CHAIN = '[equations]\nx = "x*(a*exp(-x) - 1 - y)"\ny = "x - y - atan(y)"\n'
#: Here y also lives without x.
BESIDE = '[equations]\nx = "x*(a*exp(-x) - 1 - x)"\ny = "y*(exp(-y) - y)"\n'
COUNTED = [(UNIQUE, "a > 1"), (ABSENT, "a <= 1")]
INSIDE = "x > 0 and equilibrium((x, y))"


def status(text, theorems, given, then):
    model = loads(text + claim(given=given, then=then))
    stated = [
        Theorem(kind.name, kind, parse(when), (), "", "", support=("x", "y"), explicit=True)
        for kind, when in theorems
    ]
    (only,) = model.claims
    return (
        Checker(model, VectorField.of(model.system))
        .verdict(only, only.assertion, Proved(stated, Scope()))
        .status
    )


@pytest.mark.parametrize(
    ("text", "theorems", "given", "then", "expected"),
    [
        (CHAIN, [], "a > 1", "count(x > 0) == 1", "undecided"),
        (CHAIN, COUNTED, "a > 1", "count(x > 0) == 1 and count(y > 0) == 1", "proved"),
        (CHAIN, COUNTED, "true", "count(x > 0) <= 1", "proved"),
        (CHAIN, COUNTED, "count(x > 0) == 0", "a <= 1", "proved"),
        (CHAIN, COUNTED, "a > 1/2", "count(x > 0) == 1", "refuted"),
        (CHAIN, COUNTED, "a > 1", "count(x > 1) <= 1", "proved"),
        (CHAIN, COUNTED, "a > 1", "count(x > 1) == 1", "undecided"),
        (CHAIN, [(EXISTS, "a > 1")], "a > 1", "count(x > 0) >= 1", "proved"),
        (CHAIN, [(EXISTS, "a > 1")], "a > 1", "count(x > 0) == 1", "undecided"),
        (CHAIN, [(EXISTS, "a > 1")], "a > 1", "count(x > 0) != 3", "undecided"),
        (CHAIN, [(Kind("two", ""), "a > 2"), (UNIQUE, "a <= 2")], "a > 2", "count(x > 0) == 2", "proved"),
        (CHAIN, [(Kind("two", ""), "a > 2"), (UNIQUE, "a <= 2")], "true", "1 <= count(x > 0) <= 2", "proved"),
        (BESIDE, COUNTED, "a > 1", "count(x > 0 and y > 0) == 1", "proved"),
    ],
)
def test_counts(text, theorems, given, then, expected):
    assert status(text, theorems, given, then) == expected


def test_a_support_without_a_theorem_is_not_taken_to_be_empty():
    assert status(BESIDE, COUNTED, "a == 2", "count(x > 0) == 1") != "proved"


@pytest.mark.parametrize(
    ("theorems", "then", "expected"),
    [
        ([*COUNTED, (STABLE, "a > 1")], "stable((x, y)) and not unstable((x, y))", "proved"),
        ([*COUNTED, (STABLE, "a > 2")], "stable((x, y)) or a <= 2", "proved"),
        ([*COUNTED, (STABLE, "a > 2")], "stable((x, y))", "undecided"),
        ([(EXISTS, "a > 1"), (ABSENT, "a <= 1"), (STABLE, "a > 1")], "stable((x, y))", "undecided"),
        ([*COUNTED, (UNSTABLE, "a > 1")], "unstable((x, y)) and not stable((x, y))", "proved"),
    ],
)
def test_stability_needs_uniqueness(theorems, then, expected):
    """The field has a kink at its equilibrium, so that the equations say nothing of its stability."""
    kinked = '[equations]\nx = "x*(a - 1 - x) + x*abs(x - y)/9"\ny = "x - y"\n'
    assert status(kinked, theorems, INSIDE, then) == expected
