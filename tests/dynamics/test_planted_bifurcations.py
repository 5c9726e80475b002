"""Normal forms of bifurcations are recovered from their disguises, and look-alikes are left unnamed."""

import pytest
from dynamics.locally import nonzero_quantities, onsets_at
from dynamics.planting import disguised
from dynamics.reading import Reading, holds
from dynamics.running import derived
from oracle import close, number

R = "(u^2 + v^2)"


def hopf(growth, *others):
    return (f"-v + u*({growth})", f"u + v*({growth})", *others)


ON_A_LINE = [
    ("mu - u^2", "saddle_node", None),
    ("mu*u - u^2", "transcritical", None),
    ("mu^2 - u^2", "transcritical", None),
    ("mu*u - u^3", "pitchfork", "supercritical"),
    ("mu*u + u^3", "pitchfork", "subcritical"),
]
# In space, the curvature of the centre manifold reverses the sign of the cubic term.
HOPF = [
    (hopf(f"mu - {R}"), "hopf", "supercritical"),
    (hopf(f"mu + {R}"), "hopf", "subcritical"),
    (hopf(f"mu + {R} - 2*w", f"-w + {R}"), "hopf", "supercritical"),
    (hopf(f"mu - {R} + 2*w", f"-w + {R}"), "hopf", "subcritical"),
]
PLANTED = [
    *(((rate, *others), *name) for rate, *name in ON_A_LINE for others in [(), ("-v + u^2",)]),
    (("mu - u^2", "-v + u^2", "v - 2*w"), "saddle_node", None),
    (("u*(mu + u^2 - 2*v)", "-v + u^2", "v - 2*w"), "pitchfork", "supercritical"),
    (("u*(mu - u^2 + 2*v)", "-v + u^2", "v - 2*w"), "pitchfork", "subcritical"),
    *HOPF,
    (hopf(f"mu - {R}^2"), "degenerate_hopf", "supercritical"),
    (("v", "mu + nu*u + u^2 + u*v"), "bogdanov_takens", None),
    (("v", "mu + nu*v + u^2 - u*v"), "bogdanov_takens", None),
]
LOOK_ALIKES = {
    "isola point": ("mu^2 + u^2", "-v"),
    "isola point on a line": ("mu^2 + u^2",),
    "tangent branches": ("mu^2*u - u^2", "-v"),
    "cusp of the branch": ("mu^3 - u^2", "-v"),
    "hysteresis point": ("mu - u^3", "-v"),
    "tangential pitchfork": ("mu^2*u - u^3", "-v"),
    "quartic fold": ("mu - u^4",),
    "tangential Hopf": hopf(f"mu^2 - {R}"),
    "neutral saddle": ("(mu + 1)*u", "(mu - 1)*v"),
    "cusp with b_1 = 0": ("v", "mu + nu*v + u^2"),
    "cusp that is not unfolded": ("v", "mu + nu + u^2 + u*v"),
}


def names(form):
    found = (onsets_at(disguised(form, seed, bent=seed > 0)) for seed in range(2))
    return {tuple((each.kind, each.criticality) for each in onsets) for onsets in found}


@pytest.mark.parametrize(("form", "kind", "criticality"), PLANTED, ids=str)
def test_bifurcation_is_named(form, kind, criticality):
    assert names(form) == {((kind, criticality),)}


@pytest.mark.parametrize("name", LOOK_ALIKES)
def test_look_alike_is_not_named(name):
    assert names(LOOK_ALIKES[name]) == {()}


def test_centre_is_no_hopf_bifurcation():
    assert names(hopf("mu")) == {()}


@pytest.mark.parametrize("form", [form for form, *_ in HOPF], ids=str)
def test_speed_of_the_crossing(form):
    straight, bent = disguised(form, 1, bent=False), disguised(form, 1)
    assert nonzero_quantities(*onsets_at(straight))["speed"] == straight.gain
    assert nonzero_quantities(*onsets_at(bent))["speed"] * bent.gain > 0


@pytest.mark.parametrize(
    ("form", "kind", "criticality"),
    [*(((rate,), *name) for rate, *name in ON_A_LINE), HOPF[1], PLANTED[-1], (("mu^2 + u^2",), None, None)],
    ids=str,
)
def test_derivation_names_the_threshold_and_nothing_beside_it(form, kind, criticality):
    planted = disguised(form, 0, bent=len(form) == 1)
    point = [number(each) for each in planted.point]

    def named(shift):
        reading = Reading(derived(planted.text), {name: v + shift for name, v in planted.values.items()})
        return {
            (found["kind"], found["criticality"], close(entry["point"], point))
            for entry in reading.entries()
            for found in entry["equilibrium"]["bifurcations"]
            if holds(found["when"], entry["names"])
        }

    assert named(0) == ({(kind, criticality, True)} if kind else set())
    assert named(1) == named(-1) == set()
