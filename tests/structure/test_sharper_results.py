"""Dulac functions with a pole inside the state space, and Volterra functions at a point on the boundary."""

from itertools import product
from random import Random

import numpy
import pytest
from dynamics.reading import evaluate, holds
from dynamics.running import model_text
from oracle import mp
from scipy.integrate import solve_ivp
from structure.numerics import attractor_faults, document, dulac_faults, end_of, field_of, floats, samples

AMOUNT = "[0, inf)"
REFUGE = model_text({"u": "u*(1 - u) - (u - a)*v - h", "v": "b*(u - a)*v - g*v"}, {"a": AMOUNT, "h": AMOUNT})
GUILD = {"x": "x*(b/(a*y + x) - g*y - d)", "y": "y*(a*b/(a*y + x) + g*x - s)"}


def stated(found, kind):
    return [each for each in found["theorems"] if each["kind"] == kind]


def test_a_factor_of_the_field_gives_a_weaker_condition():
    found = document(REFUGE)
    result = found["structure"]["no_cycles"]
    assert (result["function"], result["when"]) == ("1/((u - a)*v)", "h <= a*(1 - a)")
    assert list(dulac_faults(found, result)) == []
    assert len({each["key"] for each in stated(found, "no_cycles")}) == 2


def returns(field, centre, distance):
    """List the distances at which an orbit comes back to the half-line above the centre."""

    def above(t, z):
        return z[0] - centre[0]

    def leaves(t, z):
        return z[0]

    above.direction, leaves.terminal = -1, True
    start = [centre[0], centre[1] + distance]
    orbit = solve_ivp(lambda t, z: field(z), (0, 150), start, events=[above, leaves], rtol=1e-9, atol=1e-12)
    return [z[1] - centre[1] for t, z in zip(orbit.t_events[0], orbit.y_events[0], strict=True) if t > 1e-6]


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_orbits_spiral_inwards_where_cycles_are_excluded(share):
    """A share of 1 is the threshold, on which the line of poles is invariant."""
    found, random, turns = document(REFUGE), Random(1), 0
    for a in [0, *(random.uniform(0, 0.4) for _ in range(3))]:
        b, h = random.uniform(2, 6), share * a * (1 - a)
        u = a + random.uniform(0.05, 0.2)
        field = field_of(found, {"a": a, "b": b, "g": b * (u - a), "h": h})[0]
        centre = (u, (u * (1 - u) - h) / (u - a))
        for distance in (0.1, 1):
            later = returns(field, centre, distance)
            turns += len(later)
            assert all(each < distance for each in later)
    assert turns > 8


def test_the_cycle_of_the_harvested_model_is_not_excluded():
    found = document(REFUGE)
    names = found["thresholds"] | {"a": mp.mpf(0), "b": mp.mpf(1), "g": mp.mpf(1) / 4, "h": mp.mpf(3) / 50}
    field, centre = field_of(found, names)[0], (0.25, 0.51)
    assert returns(field, centre, 0.01)[0] < 0.01
    assert any(later[0] > d for d in numpy.linspace(0.05, 0.4, 15) if (later := returns(field, centre, d)))
    assert not any(holds(each["when"], names) for each in stated(found, "no_cycles"))


def test_a_line_that_cycles_cross_is_no_pole():
    """This is van der Pol's oscillator about (2, 2). Its cycle crosses the line of the factor x - 2."""
    text = model_text({"x": "(y - 2) + (x - 2)*(1 - (x - 2)^2)", "y": "-(x - 2)"}, {})
    assert document(text)["structure"]["no_cycles"] is None


@pytest.mark.parametrize("ranges", [{}, {"g": AMOUNT}])
def test_a_point_on_the_boundary_attracts_just_where_no_species_invades(ranges):
    """With no predation, the better competitor still wins."""
    found = document(model_text(GUILD, ranges))
    points = {each["name"]: each["point"] for each in found["equilibria"]}
    results = [each for each in found["structure"]["globally_stable"] if "0" in points[each["equilibrium"]]]
    assert len({each["equilibrium"] for each in results}) == 2
    for result in results:
        assert list(attractor_faults(found, result, 3)) == []
        point = points[result["equilibrium"]]
        for names, factor in product(samples(found, "true", 12), [1, 0] if ranges else [1]):
            names = names | {"g": names["g"] * factor}
            growth = max(numpy.linalg.eigvals(field_of(found, names)[1](floats(point, names))).real)
            if abs(growth) > 0.01 and holds(result["when"], names):
                assert end_of(found, names, [0.7, 1.9], 4000) == pytest.approx(floats(point, names), abs=1e-4)
            elif not ranges and abs(growth) > 0.01:
                assert growth > 0


@pytest.mark.parametrize("absent, threshold", [(1, "d*(s - a*d)/b"), (0, "s*(s - a*d)/(a*b)")])
def test_the_threshold_is_included(absent, threshold):
    found, random = document(model_text(GUILD, {})), Random(2)
    point = next(each for each in found["equilibria"] if each["point"][absent] == "0")
    (result,) = [e for e in found["structure"]["globally_stable"] if e["equilibrium"] == point["name"]]
    for _ in range(4):
        # Powers of two keep the threshold exact.
        values = {name: mp.mpf(2) ** random.randint(-2, 0) for name in "abd"} | {"s": mp.mpf(2)}
        names = found["thresholds"] | values | {"g": evaluate(threshold, values)}
        assert holds(result["when"], names)
        end = end_of(found, names, [random.uniform(0.1, 5), random.uniform(0.1, 5)], 1e6)
        assert end == pytest.approx(floats(point["point"], names), abs=1e-3)


def test_a_line_of_equilibria_on_the_threshold_is_left_out():
    """With no predation and s = a d the two species are alike, and neither point attracts."""
    found = document(model_text(GUILD, {"g": AMOUNT}))
    names = found["thresholds"] | {name: mp.mpf(1) for name in "abds"} | {"g": mp.mpf(0)}
    assert not any(holds(each["when"], names) for each in found["structure"]["globally_stable"])


def test_no_weight_vanishes_with_a_parameter():
    """The predator's weight is a multiple of a/e, which is zero or undefined at the ends of the ranges."""
    equations = {"x": "x*(1 - x) - a*x*y/(1 + x)", "y": "y*(e*x/(1 + x) - d)"}
    found, checked = document(model_text(equations, dict.fromkeys("aed", AMOUNT))), 0
    points = {each["name"]: each["point"] for each in found["equilibria"]}
    results = [
        each for each in found["structure"]["globally_stable"] if points[each["equilibrium"]][1] == "0"
    ]
    for result, values in product(results, product([0, 0.5, 3], repeat=3)):
        names = found["thresholds"] | dict(zip("aed", map(mp.mpf, values), strict=True))
        if holds(result["when"], names):
            checked += 1
            assert end_of(found, names, [0.3, 2.0], 1e4) == pytest.approx([1, 0], abs=1e-2)
    assert checked > 5
