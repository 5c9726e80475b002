"""The model and its equilibria as they stand in derivation.json."""

from collections.abc import Callable, Sequence

from reportgen.algebra.conditions import Condition, conjunction
from reportgen.algebra.signs.sets import RELATION_OF
from reportgen.analyses.documents import FORMAT, Document, text_table, texts
from reportgen.analyses.equilibria.cases import Argument, Linearisation
from reportgen.analyses.equilibria.counts import RootCount
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit, ReductionProof
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, inline, number, related
from reportgen.model.model import Model

Text = Callable[[Node], str]
QUANTITY_KEYS = {"tr": "trace", "disc": "discriminant"}


def derivation_document(model: Model, derivation: Derivation) -> Document:
    system = model.system
    variables = (*system.states, *system.parameters)
    return {
        "format": FORMAT,
        "states": list(system.states),
        "parameters": list(system.parameters),
        "constants": list(system.constants),
        "equations": {state: plain(system.written_out(node)) for state, node in system.equations.items()},
        "ranges": {name: system.ranges[name].mapped(system.written_out).text for name in variables},
        "assume": texts(system.written_out(each) for each in system.assumptions),
        "reduction": _reduction(model, derivation.reduction) if derivation.reduction else None,
        "undefined": derivation.undefined
        and plain(inline(derivation.undefined, derivation.local_abbreviations)),
        "thresholds": text_table(derivation.thresholds),
        **_linearisation(derivation.jacobian, plain),
        "complete": derivation.complete,
        "cut_short": derivation.cut_short,
        "equilibria": [_equilibrium(each, derivation) for each in derivation.equilibria],
        "regimes": [
            {
                "when": plain(regime.condition.statement),
                "equilibria": {
                    name: [case.type or case.stability for case in cases]
                    for name, cases in regime.outcomes.items()
                    if cases
                },
            }
            for regime in derivation.regimes
        ],
        **({"implicit": list(map(_implicit, derivation.implicit))} if derivation.implicit else {}),
        **({"undecided": list(derivation.undecided)} if derivation.undecided else {}),
    }


def _implicit(each: Implicit) -> Document:
    return {
        "name": each.name,
        "point": texts(each.written),
        "reason": each.reason,
        "equations": texts((*each.equations, *each.signs)),
        "exists": each.exists and plain(each.exists),
        **({"count": _count(each.count)} if each.count else {}),
        "periods": text_table(each.periods),
        "smooth": each.smooth,
        **(_linearisation(each.linearisation, plain) if each.linearisation else {}),
        "signs": {QUANTITY_KEYS.get(f.quantity, f.quantity): RELATION_OF[f.signs] for f in each.known},
        "stable_if": {QUANTITY_KEYS.get(name, name): RELATION_OF[s] for name, s in each.wanted.items()},
        "large_blocks": list(map(list, each.large_blocks)),
    }


def _reduction(model: Model, proof: ReductionProof) -> Document:
    assert model.reduction
    return {
        "equations": text_table(model.reduction.system.equations),
        "change": text_table(model.reduction.change),
        "time": plain(model.reduction.time),
        "verdict": proof.verdict,
        "reason": proof.flaw,
        "counterexample": text_table(proof.counterexample),
    }


def _linearisation(linear: Linearisation, text: Text) -> Document:
    quantities = {QUANTITY_KEYS.get(name, name): text(chain[-1]) for name, chain in linear.quantities.items()}
    return {"jacobian": [list(map(text, row)) for row in linear.matrix], **quantities}


def _equilibrium(each: Equilibrium, derivation: Derivation) -> Document:
    local = derivation.local_abbreviations
    states = [state.text for state in derivation.field.states]
    place = dict(zip(states, (inline(coordinate, local) for coordinate in each.point), strict=True))

    def in_states(node: Node) -> str:
        return plain(inline(node, local))

    def in_root(node: Node) -> str:
        return plain(inline(inline(node, local), place))

    # A free state is a root of the zero polynomial.
    roots = [*((root.state, root.polynomial) for root in each.roots), *((s, number(0)) for s in each.free)]
    further = [related(p, "==", number(0)) for _, p in roots[1:] if p != number(0)]
    exists = conjunction([*further, each.exists.statement])
    names = [symbol.text for symbol in derivation.field.local_names]

    def when(condition: Condition) -> str:
        return in_root(conjunction([exists, condition.statement]))

    return {
        "name": each.name,
        "point": texts(place.values()),
        "root_of": {"symbol": roots[0][0], "polynomial": plain(roots[0][1])} if roots else None,
        "free": list(each.free),
        "exists": in_root(exists),
        **_linearisation(each.linearisation, in_root),
        "count": each.count and _count(each.count),
        "stable_when": when(each.stable) if each.stable.cubes else "false",
        "partition": "proved" if each.partition else "by construction",
        "cases": [
            {
                "when": when(case.condition),
                "type": case.type,
                "stability": case.stability,
                "hyperbolic": case.hyperbolic,
                "detail": case.detail,
                "star_when": case.star and when(case.star),
                "proof": [_argument(argument, names, in_states) for argument in case.arguments],
                **({"settled_by": case.settled_by.key} if case.settled_by else {}),
            }
            for case in each.cases
        ],
        "bifurcations": [
            {
                "when": when(found.condition),
                "kind": found.kind,
                "parameters": list(found.parameters),
                "criticality": found.criticality,
                "meets": list(found.meets),
                "proof": [_argument(argument, names, in_states) for argument in found.arguments],
            }
            for found in each.bifurcations
        ],
    }


def _count(count: RootCount) -> Document:
    conditions = [
        {"at_least": c.least, "when": plain(c.condition), "strength": c.strength, "method": c.method}
        for c in count.stated
    ]
    return {"at_most": count.most, "conditions": conditions}


def _argument(argument: Argument, local_names: Sequence[str], text: Text) -> Document:
    document: Document = {
        "method": argument.method,
        "when": argument.when and text(argument.when),
        "substitutions": {name: text(value) for name, value in argument.substitutions},
        "signs": [
            {"quantity": f.quantity, "value": f.value and text(f.value), "sign": RELATION_OF.get(f.signs)}
            for f in argument.facts
        ],
    }
    if argument.vectors:
        document["vectors"] = {name: list(map(text, each)) for name, each in argument.vectors.items()}
    if argument.within:
        document["within"] = f"{argument.within} == 0"
    if centre := argument.centre:
        document["centre"] = {
            "kind": centre.kind,
            "variables": list(centre.variables),
            "integrating_factor": None if centre.reflection else text(centre.factor),
            "first_integral": centre.integral and text(centre.integral),
            "reflection": list(map(text, centre.reflection)) or None,
        }
    if form := argument.form:

        def table(names: Sequence[str], nodes: Sequence[Node]) -> dict[str, str]:
            return dict(zip(names, map(text, nodes), strict=True))

        document["normal_form"] = {
            "order": form.order,
            "shift": table(local_names[:2], form.shift),
            "shifted": table(local_names[:2], form.shifted),
            "change": table(local_names[2:], form.change),
            "system": table(local_names[2:], form.system),
            "curve": form.curve and text(form.curve),
            "along": list(map(text, form.along)),
        }
    return document
