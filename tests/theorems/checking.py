"""The `theorems` of derivation.json against the oracle's equilibria and eigenvalues at given values."""

from dynamics.reading import Reading, holds
from oracle import System, sign

COUNTS = {
    "exists": lambda n: n >= 1,
    "unique": lambda n: n == 1,
    "two": lambda n: n == 2,
    "three": lambda n: n == 3,
    "absent": lambda n: n == 0,
}


def _conclusion(theorem, system, states):
    """True or false; None where the oracle cannot tell, or does not know the kind."""
    if system.zeros.elsewhere:
        return None
    points = [
        point
        for point in system.zeros.isolated
        if [state for state, each in zip(states, point, strict=True) if sign(each)] == theorem["support"]
    ]
    if theorem["kind"] in COUNTS:
        return COUNTS[theorem["kind"]](len(points))
    if theorem["kind"] not in ("stable", "unstable"):
        return None
    found = [system.possibilities(point).get("stability") for point in points]
    return True if {theorem["kind"]} in found else None if None in found else False


def theorem_faults(document, values):
    """Yields a line for each theorem that fails at these values, and None for each that is confirmed."""
    system = System(document["equations"], values, document["ranges"])
    names = Reading(document, values).names
    for theorem in document["theorems"]:
        if theorem["explicit"] and (true := _conclusion(theorem, system, document["states"])) is not None:
            applies = holds(theorem["when"], names)
            if applies and not true:
                yield f"{theorem['key']} is false at {values}"
            else:
                yield (
                    f"{theorem['key']} is not sharp at {values}"
                    if true and theorem["sharp"] and not applies
                    else None
                )
