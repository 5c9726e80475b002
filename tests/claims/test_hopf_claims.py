"""The claims `hopf`, `supercritical` and `subcritical`, on textbook cases and planted normal forms."""

from fractions import Fraction

import pytest
from claims.claim_checking import checked, claim, rationals, status, verdict
from dynamics.running import model_text
from numerics.test_enclosed_hopf import planted_equations

from reportgen.claims.steps import certified_verdict
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.load import loads

BRUSSELATOR = '[equations]\nx = "a - (b + 1)*x + x^2*y"\ny = "b*x - x^2*y"\n[points]\nP = ["a", "b/a"]\n'
LORENZ = model_text({"x": "s*(y - x)", "y": "r*x - y - x*z", "z": "x*y - b*z"})
ANYWHERE = "equilibrium((x, y, z)) and x != 0"


def rotation(growth, **others):
    equations = {"x": f"({growth})*x - y", "y": f"x + ({growth})*y", **others}
    return model_text(equations) + ('c = "real"\n' if "c" in growth else "")


@pytest.mark.parametrize(
    ("text", "given", "then", "expected"),
    [
        (BRUSSELATOR, "b == 1 + a^2", "hopf(P, b) and hopf(P, a) and supercritical(P)", "proved"),
        (BRUSSELATOR, "hopf(P, b)", "b == 1 + a^2 and not subcritical(P)", "proved"),
        (BRUSSELATOR, "b == 1 + a^2", "subcritical(P)", "refuted"),
        (BRUSSELATOR, "b >= 1 + a^2", "hopf(P, b)", "refuted"),
        (BRUSSELATOR, "b == 1 + a^2", "hopf((a, 1), b)", "refuted"),
        # The formula is an equilibrium only at the threshold, and the equilibrium moves on without it.
        (BRUSSELATOR, "b == 1 + a^2", "hopf((a, a + 1/a), b)", "proved"),
        (BRUSSELATOR, "equilibrium((x, y)) and x*y == 1 + x^2", "hopf((x, y), b)", "proved"),
        (BRUSSELATOR, "a == 1 and b == 2", "count(hopf((x, y), b)) == 1", "proved"),
        (
            LORENZ,
            f"{ANYWHERE} and s > b + 1 and r*(s - b - 1) == s*(s + b + 3)",
            "hopf((x, y, z), r)",
            "proved",
        ),
        (LORENZ, f"{ANYWHERE} and s == 10 and b == 8/3 and r == 470/19", "subcritical((x, y, z))", "proved"),
        (
            LORENZ,
            f"{ANYWHERE} and s == 10 and b == 8/3 and r == 470/19",
            "supercritical((x, y, z))",
            "refuted",
        ),
        (LORENZ, "true", "not hopf((0, 0, 0), r)", "proved"),
        (rotation("(m - 1)^3 - x^2 - y^2"), "m == 1", "hopf((0, 0), m)", "refuted"),
        (rotation("(m - 1)^3 - x^2 - y^2"), "m == 1", "supercritical((0, 0))", "proved"),
        (rotation("m - 1 + c*x^2"), "m == 1 and c < 0", "supercritical((0, 0))", "proved"),
        (rotation("m - 1 + c*x^2"), "m == 1 and c <= 0", "supercritical((0, 0))", "refuted"),
        (rotation("m - 1 - x^4"), "m == 1", "supercritical((0, 0))", "refuted"),
        (rotation("m - 1", z="z^2"), "m == 1", "hopf((0, 0, 0), m)", "refuted"),
        (rotation("m - 1", u="-2*v", v="2*u"), "m == 1", "hopf((0, 0, 0, 0), m)", "refuted"),
        (rotation("m - 1", u="-v", v="u"), "m == 1", "hopf((0, 0, 0, 0), m)", "refuted"),
        (rotation("m - 1 + u", u="u + x^2", v="-v"), "m == 1", "supercritical((0, 0, 0, 0))", "proved"),
        (rotation("m - 1 - abs(x)"), "m == 1", "supercritical((0, 0))", "undecided"),
        (rotation("abs(m - 1) - x^2"), "m == 1", "hopf((0, 0), m)", "undecided"),
        (rotation("m - cos(x)"), "m == 1", "hopf((0, 0), m) and subcritical((0, 0))", "proved"),
        (rotation("hopf - subcritical + x^2"), "hopf == subcritical", "hopf((0, 0), hopf)", "proved"),
    ],
)
def test_verdicts(text, given, then, expected):
    assert status(text, then, given) == expected


@pytest.mark.parametrize(
    ("speed", "others", "direction"),
    [
        (2, [], "supercritical"),
        (0, [-2], "subcritical"),
        (-1, [2, -1], "supercritical"),
        (1, [-1, 3, -2], "subcritical"),
    ],
)
def test_a_planted_point_in_disguise(speed, others, direction):
    text = model_text(planted_equations(-1, 3, speed, others, seed=len(others)))
    point = f"({', '.join(f'{i + 1}*m' for i in range(2 + len(others)))})"
    assert status(text, f"hopf({point}, m)", "m == w") == ("proved" if speed else "refuted")
    assert status(text, f"{direction}({point})", "m == w" if len(others) < 3 else "m == w == 2") == "proved"


@pytest.mark.parametrize(
    ("text", "given", "then", "observed"),
    [
        (BRUSSELATOR, "true", "hopf(P, b)", ["hyperbolic(P)"]),
        (BRUSSELATOR, "b == 1 + a^2", "subcritical(P)", ["supercritical(P)"]),
        (rotation("(m - 1)^3"), "m == 1", "hopf((0, 0), m)", ["simple_pair((0, 0))", "not hopf((0, 0), m)"]),
    ],
)
def test_a_refutation_says_what_is_true_instead(text, given, then, observed):
    assert list(map(plain, verdict(text, given=given, then=then).observed)) == observed


def test_a_counterexample_off_the_threshold_has_a_certificate():
    found = checked(BRUSSELATOR, then="hopf(P, b)")
    values = rationals(found.verdict.counterexample)
    assert values["b"] != 1 + Fraction(values["a"]) ** 2
    steps = certified_verdict(loads(BRUSSELATOR), found.claim, found.claim.assertion, found.verdict)
    assert list(steps.proofs.values()) == [()]


@pytest.mark.parametrize(
    ("then", "cause"),
    [("hopf(P)", r"write hopf\(point, parameter\)"), ("hopf(P, x)", "x must be one of: a, b")],
)
def test_a_wrong_argument_is_refused(then, cause):
    with pytest.raises(InputError, match=cause):
        loads(BRUSSELATOR + claim(then=then))
