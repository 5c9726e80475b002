"""Normal forms of each kind of equilibrium are recovered from their disguises."""

import pytest
from dynamics.locally import finding_at, nonzero_quantities
from dynamics.planting import disguised
from dynamics.running import classified, model_text
from oracle import close

R = "(u^2 + v^2)"


def turning(growth, *others):
    return (f"-2*v + u*({growth})", f"2*u + v*({growth})", *others)


HYPERBOLIC = [
    (("u", "-2*v"), "saddle", "unstable"),
    (("u", "-v"), "saddle", "unstable"),
    (("-u", "-3*v"), "stable_node", "stable"),
    (("-u + v", "-v"), "stable_node", "stable"),
    (("2*u", "2*v"), "unstable_node", "unstable"),
    (turning("-1/100"), "stable_focus", "stable"),
    (turning("3"), "unstable_focus", "unstable"),
    (("-u",), None, "stable"),
    (turning("-1", "-w"), None, "stable"),
    (turning("1/10", "-5*w"), None, "unstable"),
    (("u", "-v", "-w"), None, "unstable"),
    (turning("-1", "-w + z", "-w - z"), None, "stable"),
    (turning("1", "-w + 2*z", "-2*w - z"), None, "unstable"),
]
ONE_ZERO = [
    (("u^2", "-v"), "saddle_node", "unstable"),
    (("-u^2", "v"), "saddle_node", "unstable"),
    (("-u^3", "-v"), "stable_node", "stable"),
    (("u^3", "-v"), "saddle", "unstable"),
    (("-u^3", "v"), "saddle", "unstable"),
    (("u^3", "2*v"), "unstable_node", "unstable"),
    (("u^3 - 2*u*v", "-v + u^2"), "stable_node", "stable"),
    (("u^4", "-v"), "saddle_node", "unstable"),
    (("-u^5", "-v"), "stable_node", "stable"),
    (("u^5", "-v"), "saddle", "unstable"),
    (("u^5", "v"), "unstable_node", "unstable"),
    (("u^2",), None, "unstable"),
    (("-u^3",), None, "stable"),
    (("u^5",), None, "unstable"),
    (("u^2", "-v + u^2", "-2*w"), None, "unstable"),
    (("u^3 - 2*u*v", "-v + u^2", "-2*w"), None, "stable"),
    (("-u^3 + 2*u*w", "-v + w", "-w + u^2"), None, "unstable"),
    (("-u^3", "v", "-w"), None, "unstable"),
    (("u^2", "-v + w", "-v - w", "-z + u^2"), None, "unstable"),
    (("u^3 - 3*u*v", "-v + w + u^2", "-v - w", "-z"), None, "stable"),
    (("-u^3 + 3*u*v", "-v + w + u^2", "-v - w", "-z"), None, "unstable"),
]
# On the centre manifold w = R, which reverses the sign that the cubic terms alone would give.
IMAGINARY_PAIR = [
    *((turning(f"-{R}^{order}"), "stable_focus", "stable") for order in (1, 2, 3)),
    *((turning(f"{R}^{order}"), "unstable_focus", "unstable") for order in (1, 2, 3)),
    (turning(f"{R} - 2*w", f"-w + {R}"), None, "stable"),
    (turning(f"2*w - {R}", f"-w + {R}"), None, "unstable"),
    (turning(f"-{R}", "w"), None, "unstable"),
    (turning(f"{R} - 2*z", f"-w + {R}", "w - z"), None, "stable"),
    (turning(f"2*z - {R}", f"-w + {R}", "w - z"), None, "unstable"),
]
# u' = v, v' = a u^k + b u^n v, as (k, a, n, b).
NILPOTENT = [
    ((2, 1, 1, 1), "cusp", "unstable"),
    ((4, -1, 2, 1), "cusp", "unstable"),
    ((3, 1, 1, -1), "saddle", "unstable"),
    ((5, 1, 2, 1), "saddle", "unstable"),
    ((4, 1, 1, -1), "saddle_node", "unstable"),
    ((5, -1, 2, -4), "stable_node", "stable"),
    ((5, -3, 2, 6), "unstable_node", "unstable"),
    ((7, -1, 2, -1), "stable_node", "stable"),
    ((3, -2, 1, 4), "other", "unstable"),
    ((5, -1, 1, -1), "other", "unstable"),
]


def nilpotent(k, a, n, b):
    return "v", f"({a})*u^{k} + ({b})*u^{n}*v"


def natures(form):
    """The type, stability and hyperbolicity under a bent disguise, and by `classify` under a flat one.

    In four dimensions the search for all the equilibria of a disguised form takes too long.
    """
    finding = finding_at(disguised(form, 0))
    found = {(finding.type, finding.stability, finding.hyperbolic)}
    if len(form) < 4:
        planted = disguised(form, 0, bent=False)
        (entry,) = (e for e in classified(planted.text) if e["point"] and close(e["point"], planted.point))
        found.add((entry["type"], entry["stability"], entry["hyperbolic"]))
    return found


@pytest.mark.parametrize(("form", "kind", "stability"), HYPERBOLIC, ids=str)
def test_hyperbolic_point(form, kind, stability):
    assert natures(form) == {(kind, stability, True)}


@pytest.mark.parametrize(("form", "kind", "stability"), ONE_ZERO + IMAGINARY_PAIR, ids=str)
def test_critical_point(form, kind, stability):
    assert natures(form) == {(kind, stability, False)}


@pytest.mark.parametrize("order", [1, 2, 3])
def test_order_of_weak_focus(order):
    assert f"order {order}" in finding_at(disguised(turning(f"-{R}^{order}"), 1)).detail


@pytest.mark.parametrize(("terms", "kind", "stability"), NILPOTENT, ids=str)
def test_nilpotent_point_with_its_k_and_n(terms, kind, stability):
    assert natures(nilpotent(*terms)) == {(kind, stability, False)}
    finding = finding_at(disguised(nilpotent(*terms), 1))
    assert kind != "other" or "elliptic" in finding.detail
    leading = {name for name in nonzero_quantities(finding) if name[:2] in ("a_", "b_")}
    assert leading == {f"a_{terms[0]}", f"b_{terms[2]}"}


@pytest.mark.parametrize(
    ("terms", "kind", "stability"),
    [
        ((3, -1, 1, 2), "center", "neutral"),
        ((3, -1, 1, 0), "center", "neutral"),
        ((3, -1, 2, -1), "stable_focus", "stable"),
        ((5, -1, 2, 3), "unstable_focus", "unstable"),
    ],
    ids=str,
)
def test_nilpotent_focus_or_centre_is_not_mistaken(terms, kind, stability):
    assert natures(nilpotent(*terms)) <= {(kind, stability, False), ("undecided", "undecided", False)}


@pytest.mark.parametrize(
    ("form", "stability"),
    [
        (turning("0"), "neutral"),
        (turning(f"-{R}^4"), "stable"),
        (("u^9", "-v"), "unstable"),
        (("-u^3", "-v^3"), "stable"),
        (turning("0", "-w"), "neutral"),
        (turning(f"-{R}", "w^3"), "unstable"),
        (("-u^3", "v^3", "-w"), "unstable"),
        (turning(f"-{R}", "-z + w*(w^2 + z^2)", "w"), "unstable"),
    ],
    ids=str,
)
def test_stability_beyond_the_methods_is_not_guessed(form, stability):
    entries = classified(model_text(dict(zip("uvwz", form, strict=False))))
    (origin,) = (each for each in entries if each["point"] == [0] * len(form))
    assert origin["stability"] in (stability, "undecided")
    assert origin["hyperbolic"] is not True
