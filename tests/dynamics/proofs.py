"""Re-deriving what a proof displays: its signs, its substitutions and its normal form.

Two series agree to degree n if they differ by much less than h^n at a tiny distance h from the point.
"""

from dynamics.reading import evaluate, holds
from oracle import NAME, mp

_STEP = mp.mpf(10) ** -15
_DIRECTIONS = [(1, 0), (0, 1), (3, -7)]


def steps_of(entry, document):
    """The steps that apply at an entry of a `Reading`, each with the names to evaluate it by."""
    names = entry["names"] | dict(zip(document["states"], entry["point"], strict=True))
    found = (each for each in entry["equilibrium"]["bifurcations"] if holds(each["when"], entry["names"]))
    steps = [step for result in (entry, *found) for step in result["proof"]]
    return [(step, names) for step in steps if holds(step["when"] or "true", names)]


def proof_objections(entry, document):
    for step, names in steps_of(entry, document):
        statements = [f"{name} == {value}" for name, value in step["substitutions"].items()]
        statements += [f"{f['value']} {f['sign']} 0" for f in step["signs"] if f["value"] and f["sign"]]
        yield from (f"the proof says {each}" for each in statements if not holds(each, names))
        if "normal_form" in step:
            yield from {f"the normal form's {each} differs" for each in _differences(step, names, document)}


def _values(table, names):
    return {name: evaluate(text, names) for name, text in table.items()}


def _agree(first, second, order):
    return all(abs(a - b) < _STEP ** (order + 0.4) for a, b in zip(first, second, strict=True))


def _differences(step, names, document):
    form = step["normal_form"]
    order = form["order"]
    for direction in _DIRECTIONS:
        offset = {name: _STEP * each for name, each in zip(form["shift"], direction, strict=True)}
        moved = {s: names[s] + each for s, each in zip(document["states"], offset.values(), strict=True)}
        hatted = {f"{state}_hat": value for state, value in moved.items()}
        running = hatted if hatted.keys() & {*NAME.findall(" ".join(form["shift"].values()))} else moved
        if not _agree(_values(form["shift"], names | running).values(), offset.values(), order):
            yield "shift"
        rates = dict(zip(offset, _values(document["equations"], names | moved).values(), strict=True))
        if not _agree(_values(form["shifted"], names | offset).values(), rates.values(), order):
            yield "expansion"
        system = _values(form["system"], names | _values(form["change"], names | offset))
        if not _agree(system.values(), _values(form["change"], names | rates).values(), order):
            yield "system"
    if form["curve"]:
        u, v = form["system"]
        on_curve = names | {u: _STEP, v: evaluate(form["curve"], names | {u: _STEP})}
        first, second = _values(form["system"], on_curve).values()
        slope = mp.diff(lambda at: evaluate(form["curve"], names | {u: at}), _STEP, h=_STEP**4)
        defect, flow = (first, second) if step["method"] == "nilpotent" else (second - slope * first, first)
        if not _agree([defect], [0], order - 1):
            yield "curve"
        if not _agree([evaluate(form["along"][0], on_curve)], [flow], order):
            yield "flow along the curve"
