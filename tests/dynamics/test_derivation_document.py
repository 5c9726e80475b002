"""derivation.json, read alone at random parameters and exactly on its thresholds, agrees with the oracle."""

import re
import tomllib
from random import Random

import pytest
import sympy
from dynamics.comparing import classification_faults, derivation_faults
from dynamics.reading import Reading, holds, in_parameters
from dynamics.running import classified, derived, text_of
from oracle import System, close, symbolic

MODELS = [
    "intraguild",
    "refuge",
    "spruce_budworm",
    "bogdanov_takens",
    "brusselator",
    "duffing",
    "fitzhugh_nagumo",
    "gray_scott",
    "leslie_gower",
    "lotka_volterra_competition",
    "ratio_dependent",
    "rosenzweig_macarthur",
    "ross_macdonald",
    "lorenz",
    "food_chain",
    "seir",
]
SAMPLES = 6
_EQUALITY = re.compile(r"([^<>=!]+) == ([^<>=!]+)")


@pytest.fixture(scope="module", params=MODELS)
def text(request):
    return text_of(request.param)


def is_admissible(document, values):
    names, conditions = Reading(document, values).names, list(document["assume"])
    for name in values:
        written = document["ranges"][name]
        low, high = written[1:-1].replace("inf", "10^9").split(", ")
        below, above = ("<" if bracket in "()" else "<=" for bracket in (written[0], written[-1]))
        conditions.append(f"{low} {below} {name} {above} {high}")
    return all(holds(each, names) for each in conditions)


def random_values(document, random):
    sizes = [sympy.S.Zero, *(sympy.Rational(p, q) for p in (1, 2, 3, 7, 19) for q in (1, 2, 5, 12, 40))]
    while True:
        values = {
            name: random.choice(sizes) * random.choice([1, 1, 1, -1]) for name in document["parameters"]
        }
        values = {p: v if document["ranges"][p][1] == "-" else abs(v) for p, v in values.items()}
        if is_admissible(document, values):
            return values


def on_equalities(document, condition, random):
    """Random rational values, moved so that each equality among the parameters in a conjunction holds."""
    parts = (_EQUALITY.fullmatch(each) for each in condition.split(" and "))
    gaps = [in_parameters(f"{m[1]} - ({m[2]})", document) for m in parts if m]
    for _ in range(12 if gaps else 0):
        values, left = random_values(document, random), list(gaps)
        steps = {}
        while left:
            top = sympy.numer(sympy.together(left.pop().subs(list(steps.items()))))
            linear = [
                s for s in sorted(top.free_symbols, key=str) if s.name in values and top.is_polynomial(s)
            ]
            if symbol := next((s for s in linear if sympy.degree(top, s) == 1), None):
                steps[symbol] = -top.subs(symbol, 0) / top.diff(symbol)
        for symbol in reversed(steps):
            values[symbol.name] = steps[symbol].subs({sympy.Symbol(p): v for p, v in values.items()})
        if steps and all(each.is_Rational for each in values.values()) and is_admissible(document, values):
            yield values


def faults(text, values):
    document = derived(text)
    system = System(document["equations"], values, document["ranges"])
    reading, entries = Reading(document, values), classified(text, values)
    found = [*derivation_faults(reading, system), *classification_faults(entries, system)]
    for entry in (each for each in entries if each["point"]):
        for case in (each for each in reading.entries() if close(each["point"], entry["point"])):
            differing = (key for key in ("type", "stability") if case[key] not in (entry[key], "undecided"))
            found += [f"classify has another {key} at {entry['point']}" for key in differing]
    return found


def test_equations_are_those_of_the_file(text):
    file, document = tomllib.loads(text), derived(text)
    for state, written in file["equations"].items():
        own = in_parameters(written, {"thresholds": file.get("define", {})})
        assert sympy.cancel(own - symbolic(document["equations"][state])) == 0
    assert document["complete"]


def test_at_random_parameters(text):
    random = Random(0)
    for values in (random_values(derived(text), random) for _ in range(SAMPLES)):
        assert faults(text, values) == [], values


def test_on_the_thresholds(text):
    document, random = derived(text), Random(0)
    whens = (case["when"] for equilibrium in document["equilibria"] for case in equilibrium["cases"])
    conditions = dict.fromkeys(part for when in whens for part in when.split(" or ") if "==" in part)
    balanced = [each for each in conditions if all(p.count("(") == p.count(")") for p in each.split(" and "))]
    for condition in balanced:
        candidates = on_equalities(document, condition, random)
        if values := next((v for v in candidates if _may_hold(condition, Reading(document, v))), None):
            assert faults(text, values) == [], values


def _may_hold(condition, reading):
    try:
        return holds(condition, reading.names)
    except KeyError:  # It mentions a state.
        return True


def test_at_the_examples(text):
    file = tomllib.loads(text)
    for example in file["example"]:
        meanings = {"thresholds": file.get("define", {}) | {p: str(v) for p, v in example["at"].items()}}
        values = {name: in_parameters(name, meanings) for name in example["at"]}
        if all(each.is_Rational for each in values.values()):
            assert faults(text, values) == [], example["name"]
        entries = list(Reading(derived(text), values).entries())
        assert len(entries) == len(example.get("equilibria", entries)), example["name"]
        for right in example.get("equilibria", []):
            (entry,) = (each for each in entries if close(each["point"], right["point"]))
            assert (entry["type"], entry["stability"]) == (right.get("type"), right["stability"]), example
