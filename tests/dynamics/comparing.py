"""Where the engine's answers differ from the oracle's. Each fault is a line that starts with its kind."""

from dynamics.proofs import proof_objections
from dynamics.reading import evaluate, holds
from oracle import TINY, close, mp


def _shown(point):
    return tuple(float(each) for each in point)


def is_undecided(entry):
    return "undecided" in (entry["type"], entry["stability"])


def classification_faults(entries, system):
    """Of the entries that `classify` gave."""
    zeros = system.zeros
    points = [(tuple(evaluate(c, {}) for c in each["exact"]), each) for each in entries if each["point"]]
    pointless = [each["type"] for each in entries if not each["point"]]
    for point, entry in points:
        if not (system.rests_at(point) and close(entry["point"], point)):
            yield f"extra: {_shown(point)}"
        elif sum(close(point, other, TINY) for other, _ in points) > 1:
            yield f"extra: {_shown(point)} is given twice"
        else:
            yield from (f"wrong: at {_shown(point)} {each}" for each in system.objections(point, entry))
    if "non_isolated" in pointless and not zeros.elsewhere:
        yield "extra: a continuum"
    if all(each == "non_isolated" for each in pointless):
        for point in zeros.isolated + ([] if pointless else zeros.elsewhere):
            if not any(close(point, other, TINY) for other, _ in points):
                yield f"missed: {_shown(point)}"


def derivation_faults(reading, system):
    """Of derivation.json alone, read at the system's parameter values."""
    entries = list(reading.entries())
    for entry in entries:
        if not system.rests_at(entry["point"]):
            yield f"extra: {entry['equilibrium']['name']} = {_shown(entry['point'])}"
    for point in system.zeros.isolated + system.zeros.elsewhere:
        found = [each for each in reading.entries_at(point) if close(each["point"], point, TINY)]
        if len(found) > 1:
            yield f"extra: {len(found)} cases hold at {_shown(point)}"
        elif found:
            objections = [*system.objections(point, found[0]), *_formula_objections(found[0], system)]
            objections += proof_objections(found[0], reading.document)
            yield from (f"wrong: at {_shown(point)} {each}" for each in objections)
        elif reading.document["complete"]:
            yield f"missed: {_shown(point)}"
    yield from (f"wrong: {each}" for each in _existence_objections(reading, entries))


def _formula_objections(entry, system):
    equilibrium, names, matrix = entry["equilibrium"], entry["names"], system.jacobian(entry["point"])
    if entry["stability"] != "undecided":
        said = holds(equilibrium["stable_when"], names)
        if said != (entry["stability"] == "stable"):
            yield f"stable_when is {said}"
    right = {"jacobian": list(matrix)}
    if matrix.rows == 2:
        det, trace = (
            matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0],
            mp.fsum(matrix[i, i] for i in (0, 1)),
        )
        right |= {"det": [det], "trace": [trace], "discriminant": [trace**2 - 4 * det]}
    for key, values in right.items():
        texts = [e for row in equilibrium[key] for e in row] if key == "jacobian" else [equilibrium[key]]
        try:
            if not close([evaluate(each, names) for each in texts], values, TINY):
                yield f"the {key} differs"
        except ArithmeticError:
            yield f"the {key} is undefined"


def _existence_objections(reading, entries):
    """`exists` and the regimes must say the same as the cases."""
    current = [each for each in reading.document["regimes"] if holds(each["when"], reading.names)]
    if reading.document["regimes"] and len(current) != 1:
        yield f"{len(current)} regimes hold"
    listed = {name for regime in reading.document["regimes"] for name in regime["equilibria"]}
    for equilibrium in reading.document["equilibria"]:
        if equilibrium["root_of"]:
            continue
        name = equilibrium["name"]
        natures = [
            each["type"] or each["stability"] for each in entries if each["equilibrium"] is equilibrium
        ]
        if holds(equilibrium["exists"], reading.names) != bool(natures):
            yield f"the cases of {name} do not cover just where it exists"
        for regime in current if name in listed else ():
            said = regime["equilibria"].get(name, [])
            if bool(said) != bool(natures) or not set(natures) <= set(said):
                yield f"the regime has {name} as {said}, not {natures}"
