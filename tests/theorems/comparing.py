"""The theorems of a derivation.json against all the equilibria of their supports, at chosen values."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache

from dynamics.reading import holds
from oracle import NAME
from theorems.checking import COUNTS
from theorems.positive_equilibria import TINY, CannotTell, RationalField
from theorems.sampling import Sampler, as_number, in_range

KINDS = (*COUNTS, "stable", "unstable", "hopf", "fold", "saddle_node")
#: A longer hypothesis is slow to evaluate, so it is not aimed at, and is tried at fewer values.
LONGEST_AIMED_AT = 600
FAULTS = ("false", "not sharp")


def _has_pair(rest):
    return len(rest.on_axis) == 2 and abs(rest.on_axis[0]) > TINY


def _crosses(field, support, values, rest):
    """Whether the imaginary pair leaves the axis at first order as some parameter moves."""
    for name, value in values.items():
        for moved in field.equilibria(support, values | {name: value + Fraction(1, 10**15)}):
            is_near = all(abs(a - b) * 10**6 <= a for a, b in zip(moved.point, rest.point, strict=True))
            if is_near and not moved.on_axis:
                return True
    return False


def _conclusion(theorem, rests, field, values):
    """True or false; None where the eigenvalues do not decide."""
    kind = theorem["kind"]
    if kind in COUNTS:
        return COUNTS[kind](len(rests))
    if kind == "hopf":
        return any(_has_pair(each) and _crosses(field, theorem["support"], values, each) for each in rests)
    if kind in ("fold", "saddle_node"):
        return any(each.is_double for each in rests)
    found = [each.stability for each in rests]
    return True if kind in found else None if None in found else False


def _outcomes(theorems, field, sampler, values):
    """Yield each theorem with what these values show of it."""
    names, ranges = sampler.names(values), sampler.document["ranges"]

    def at(rest):
        return names | dict(zip(field.states, map(as_number, rest.point), strict=True))

    @cache
    def rests_on(*support):
        admitted = " and ".join(in_range(state, ranges[state]) for state in field.states)
        return [each for each in field.equilibria(support, values) if holds(admitted, at(each))]

    for theorem in theorems:
        true = None
        with suppress(CannotTell):
            rests = rests_on(*theorem["support"])
            if theorem["explicit"]:
                applies = holds(theorem["when"], names)
            else:
                chosen = [each for each in rests if holds(theorem["when"], at(each))]
                applies, rests = bool(chosen), chosen or rests
            if not (applies or theorem["sharp"]):
                continue
            true = _conclusion(theorem, rests, field, values)
        if true is None:
            yield theorem, "not judged"
        elif applies:
            yield theorem, "confirmed" if true else "false"
        else:
            yield theorem, "not sharp" if true else "converse confirmed"


def _short_part(when):
    """Keep the first clause of a long conjunction, which is its condition for existence."""
    depth = 0
    for index, character in enumerate(when):
        depth += (character == "(") - (character == ")")
        if not depth and when.startswith(" and ", index):
            return when[:index] if index <= LONGEST_AIMED_AT else "true"
    return "true"


def compared(document, random):
    """Return how often each theorem had each outcome, by its key, and a line for each that has a fault.

    A hypothesis in the coordinates is tried at the equilibria, though no values are aimed at it.
    """
    field, sampler = RationalField(document), Sampler(document, random)
    readable = {*document["states"], *document["parameters"], *document["thresholds"]}
    readable |= {"and", "or", "not", "true", "false", "sqrt", "abs", "min", "max"}
    theorems = [
        each
        for each in document["theorems"]
        if each["kind"] in KINDS and readable.issuperset(NAME.findall(each["when"]))
    ]
    tallies, faults = {each["key"]: Counter() for each in theorems}, {}
    short = [each for each in theorems if len(each["when"]) <= LONGEST_AIMED_AT]
    aims = [each["when"] for each in short if each["explicit"]]
    aims += [_short_part(each["when"]) for each in theorems if each["explicit"] and each not in short]
    for index, values in enumerate(sampler.samples(aims)):
        for theorem, outcome in _outcomes(short if index % 8 else theorems, field, sampler, values):
            tallies[theorem["key"]][outcome] += 1
            if outcome in FAULTS:
                written = ",".join(f"{name}={value}" for name, value in values.items())
                line = f"{outcome}: {theorem['key']} (when {theorem['when']}) at {written}"
                key = theorem["key"], outcome
                faults[key] = min(faults.get(key, line), line, key=len)
    return tallies, list(faults.values())
