"""A few seeds of benchmarks/random_models.py, and checks that its comparison notices false theorems."""

import tomllib
from fractions import Fraction
from random import Random

import pytest
from dynamics.running import analysis
from oracle import NAME, System, close, sign
from theorems.comparing import compared
from theorems.positive_equilibria import RationalField
from theorems.random_models import random_model
from theorems.sampling import as_number

REINFECTION = {
    "S": "L - b*S*I - S",
    "I": "b*S*I + s*b*R*I - (1 + g)*I",
    "R": "g*I - s*b*R*I - R",
}
#: The endemic points are the positive roots of s b^2 I^2 + a_1 I + (1 + g)(1 - R_0), worked out by hand.
NAMES = {"R_0": "b*L/(1 + g)", "a_1": "b*(1 + g + s - s*b*L)", "D": "a_1^2 - 4*s*b^2*(1 + g)*(1 - R_0)"}
ENRICHMENT = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(2*x/(1 + x) - d)"}


def document_of(equations, thresholds=None):
    names = {name for text in equations.values() for name in NAME.findall(text)}
    ranges = dict.fromkeys(names, "(0, inf)") | dict.fromkeys(equations, "[0, inf)")
    return {
        "states": list(equations),
        "parameters": sorted(names - {*equations}),
        "equations": equations,
        "ranges": ranges,
        "assume": [],
        "thresholds": thresholds or {},
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 4, 6, 8, 15])
def test_no_theorem_of_a_random_model_fails(seed):
    tallies, faults = compared(analysis(random_model(seed)).document, Random(seed))
    assert faults == []
    assert sum(each["confirmed"] > 0 for each in tallies.values()) >= 5


@pytest.mark.parametrize(
    ("equations", "kind", "when", "fault"),
    [
        (REINFECTION, "two", "R_0 < 1 and a_1 < 0 and D > 0", None),
        (REINFECTION, "two", "R_0 <= 1 and a_1 < 0 and D > 0", "false"),
        (REINFECTION, "two", "R_0 < 1 and a_1 < 0 and D >= 0", "false"),
        (REINFECTION, "fold", "R_0 < 1 and a_1 < 0 and D == 0", None),
        (REINFECTION, "fold", "R_0 == 1 and a_1 < 0", "false"),
        (REINFECTION, "exists", "R_0 > 1 or a_1 < 0 and D >= 0", None),
        (REINFECTION, "exists", "R_0 > 1", "not sharp"),
        (REINFECTION, "absent", "R_0 < 1", "false"),
        (ENRICHMENT, "hopf", "d < 2 and K == (2 + d)/(2 - d)", None),
        (ENRICHMENT, "hopf", "d < 2 and K == (2 + 1.001*d)/(2 - d)", "false"),
        (ENRICHMENT, "stable", "d < 2 and d/(2 - d) < K < (2 + d)/(2 - d)", None),
        (ENRICHMENT, "stable", "d < 2 and d/(2 - d) < K < 1.01*(2 + d)/(2 - d)", "false"),
        (ENRICHMENT, "unstable", "2*x < K - 1", None),
        (ENRICHMENT, "unstable", "x < K", "false"),
    ],
)
def test_a_planted_theorem_is_judged_rightly(equations, kind, when, fault):
    document = document_of(equations, NAMES if equations is REINFECTION else None)
    theorem = {"key": "planted", "kind": kind, "when": when, "support": list(equations), "sharp": True}
    theorem["explicit"] = equations.keys().isdisjoint(NAME.findall(when))
    aims = [theorem | {"key": "aim", "kind": "exists", "when": "K > 9*d", "explicit": True}]
    document["theorems"] = [theorem] if theorem["explicit"] else [theorem, *aims]
    tallies, _ = compared(document, Random(0))
    found = tallies["planted"]
    assert found[fault] if fault else found["confirmed"] and not found["false"] + found["not sharp"]


@pytest.mark.parametrize("seed", [2, 3, 6, 7])
def test_resultants_find_what_groebner_bases_do(seed):
    equations, random = tomllib.loads(random_model(seed))["equations"], Random(seed)
    document = document_of(equations)
    for _ in range(3):
        values = {name: Fraction(random.randint(1, 30), 10) for name in document["parameters"]}
        points = System(equations, values).zeros.isolated
        supports = {tuple(s for s, x in zip(equations, each, strict=True) if sign(x)) for each in points}
        rests = [
            e for s in {*supports, tuple(equations)} for e in RationalField(document).equilibria(s, values)
        ]
        found = [[*map(as_number, each.point)] for each in rests]
        assert len(found) == len(points) and all(any(close(p, q) for q in found) for p in points)


def test_the_random_models_have_two_to_nine_states():
    sizes = [len(tomllib.loads(random_model(seed))["equations"]) for seed in range(400)]
    assert ({*sizes[::2]}, {*sizes[1::2]}) == ({*range(3, 10)}, {2, 3, 4})
