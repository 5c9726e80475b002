"""Small systems, solved by hand, on which a shortcut gives a wrong theorem."""

import pytest
from dynamics.reading import Reading
from dynamics.running import analysis, classified, derived, model_text
from oracle import close, mp


def said_at(texts, point, ranges=None, **values):
    """The one case of the derivation that holds at a point."""
    reading = Reading(derived(model_text(dict(zip("xyz", texts, strict=False)), ranges)), values)
    (entry,) = (e for e in reading.entries_at([mp.mpf(c) for c in point]) if close(e["point"], point))
    return entry


@pytest.mark.parametrize(
    ("texts", "point", "stability"),
    [
        (["-x*y^2", "0"], (0, 1), "neutral"),
        (["-x*y^2", "0"], (1, 0), "unstable"),
        (["y", "0"], (0, 0), "unstable"),
        (["y - x^2", "0"], (0, 0), "unstable"),
        (["y - x^3", "0"], (0, 0), "neutral"),
        (["y + x^3", "0"], (0, 0), "unstable"),
        (["x*(1 - x^2 - y^2)", "y*(1 - x^2 - y^2)"], (0, 1), "neutral"),
        (["0", "-y", "-z"], (1, 0, 0), "neutral"),
        (["0", "x*y", "-z"], (1, 0, 0), "unstable"),
    ],
    ids=str,
)
def test_point_on_a_curve_of_equilibria(texts, point, stability):
    entry = said_at(texts, point)
    assert (entry["stability"], entry["hyperbolic"]) == (stability, False)


@pytest.mark.parametrize("rate", ["-x*y^2", "-y^2*(x - y)", "-y^2*(x - y^2)", "-y^2*(x - y)^3"])
def test_stable_crossing_of_two_curves_is_not_called_unstable(rate):
    # y is constant, and x moves monotonically towards a value that tends to zero with y.
    assert said_at([rate, "0"], (0, 0))["stability"] in ("neutral", "undecided")


@pytest.mark.parametrize(
    ("texts", "ranges"),
    [(["-x*abs(x)", "-y"], None), (["sqrt(x) - x", "-y"], {}), (["-abs(x)"], None)],
    ids=str,
)
def test_equilibrium_on_a_kink_is_not_linearised(texts, ranges):
    assert said_at(texts, [0] * len(texts), ranges)["hyperbolic"] is not True


@pytest.mark.parametrize(
    ("texts", "stability"),
    [
        (["x*(y - x)", "y*(x - y^2)", "-z"], "unstable"),  # On y = 0, x' = -x^2.
        (["-x^3 + z^2", "-y^3", "-z"], "undecided"),  # It is stable.
        (["x*(y - x)", "x^2 - y^3 + z^2", "x*y - z"], "undecided"),  # No plane through it is invariant.
    ],
    ids=str,
)
def test_two_zero_eigenvalues_are_settled_only_within_an_invariant_plane(texts, stability):
    assert said_at(texts, (0, 0, 0))["stability"] == stability


def test_cancelled_pole_is_no_equilibrium():
    assert [each["point"] for each in classified(model_text({"x": "x^2*(x - 1)/x"}))] == [[1]]


def test_curve_that_only_touches_the_ranges_is_one_point():
    (entry,) = classified(model_text({"x": "x + y", "y": "x + y"}, {}))
    assert (entry["point"], entry["type"]) == ([0, 0], "non_isolated")


def test_a_definition_may_hold_a_point():
    text = model_text({"x": "x*(1 - x) - a*x*y", "y": "y*(x - d)"}, {})
    defined = text + '[define]\nm = "J((d, (1 - d)/a), 1, 1)"\n'
    assert analysis(defined).document["equilibria"] == analysis(text).document["equilibria"]
