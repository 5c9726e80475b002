"""The JSON documents. Expressions and conditions in them are strings in the plain language."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.formula import RELATION_OF
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer
from reportgen.dynamics.derivation import Argument, Derivation, Equilibrium, Linearisation, ReductionProof
from reportgen.dynamics.instance import Classified
from reportgen.dynamics.reduction import spelled_out
from reportgen.language.plain import plain
from reportgen.language.syntax import Comparison, Node, number
from reportgen.model.model import Model
from reportgen.verify.verdict import Checked, Verdict

FORMAT = 1
Document = dict[str, Any]
_KEYS = {"tr": "trace", "disc": "discriminant"}


def dumps(document: Document) -> str:
    return json.dumps(document, indent=2) + "\n"


def _texts(nodes: Iterable[Node]) -> list[str]:
    return [plain(each) for each in nodes]


def _table(nodes: Mapping[str, Node] | None) -> dict[str, str] | None:
    return None if nodes is None else {name: plain(node) for name, node in nodes.items()}


def derivation_document(model: Model, derivation: Derivation) -> Document:
    system = model.system

    def interval(name: str) -> str:
        each = system.ranges[name]
        low, high = (
            plain(spelled_out(system, e)) if e else inf for e, inf in ((each.low, "-inf"), (each.high, "inf"))
        )
        return f"{'[' if each.low_closed else '('}{low}, {high}{']' if each.high_closed else ')'}"

    return {
        "format": FORMAT,
        "states": list(system.states),
        "parameters": list(system.parameters),
        "constants": list(system.constants),
        "equations": {state: plain(spelled_out(system, node)) for state, node in system.equations.items()},
        "ranges": {name: interval(name) for name in (*system.states, *system.parameters)},
        "assume": _texts(spelled_out(system, each) for each in system.assumptions),
        "reduction": _reduction(model, derivation.reduction) if derivation.reduction else None,
        "undefined": derivation.undefined and plain(derivation.undefined),
        "thresholds": {name: plain(each.form) for name, each in derivation.abbreviations.items()},
        **_linearisation(derivation.jacobian),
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
    }


def _reduction(model: Model, proof: ReductionProof) -> Document:
    assert model.reduction
    return {
        "equations": _table(model.reduction.system.equations),
        "change": _table(model.reduction.change),
        "time": plain(model.reduction.time),
        "verdict": proof.verdict,
        "reason": proof.flaw,
        "counterexample": _table(proof.counterexample),
    }


def _linearisation(linear: Linearisation) -> Document:
    quantities = {_KEYS.get(name, name): plain(chain[-1]) for name, chain in linear.quantities.items()}
    return {"jacobian": [_texts(row) for row in linear.matrix], **quantities}


def _equilibrium(each: Equilibrium, derivation: Derivation) -> Document:
    # A free state is a root of the zero polynomial.
    (first, *others) = [*each.roots, *((state, number(0)) for state in each.free)] or [None]
    further = [Comparison((root[1], number(0)), ("==",)) for root in others if root and root[1] != number(0)]
    exists = conjunction([*further, each.exists.statement])
    return {
        "name": each.name,
        "point": _texts(each.point),
        "root_of": first and {"symbol": first[0], "polynomial": plain(first[1])},
        "free": list(each.free),
        "exists": plain(exists),
        **_linearisation(each.linearisation),
        "partition": "proved" if each.partition else "undecided",
        "cases": [
            {
                "when": plain(conjunction([exists, case.condition.statement])),
                "type": case.type,
                "stability": case.stability,
                "hyperbolic": case.hyperbolic,
                "detail": case.detail,
                "proof": [_argument(argument, derivation) for argument in case.arguments],
            }
            for case in each.cases
        ],
    }


def _argument(argument: Argument, derivation: Derivation) -> Document:
    document: Document = {
        "method": argument.method,
        "when": argument.when and plain(argument.when),
        "substitutions": _table(dict(argument.substitutions)),
        "signs": [
            {"quantity": f.quantity, "value": f.value and plain(f.value), "sign": RELATION_OF[f.signs]}
            for f in argument.facts
        ],
    }
    if form := argument.form:
        names = [symbol.text for symbol in derivation.field.local_names]
        document["normal_form"] = {
            "order": form.order,
            "shift": dict(zip(names[:2], _texts(form.shift), strict=True)),
            "shifted": dict(zip(names[:2], _texts(form.shifted), strict=True)),
            "change": dict(zip(names[2:], _texts(form.change), strict=True)),
            "system": dict(zip(names[2:], _texts(form.system), strict=True)),
            "curve": form.curve and plain(form.curve),
            "along": _texts(form.along),
        }
    return document


def _verdict(verdict: Verdict) -> Document:
    return {
        "verdict": verdict.status,
        "counterexample": _table(verdict.counterexample),
        "step": verdict.step,
        "reason": verdict.reason,
    }


def verdicts_document(checked: Sequence[Checked]) -> Document:
    claims = [
        {
            "ref": each.claim.ref,
            "expect": each.claim.expect,
            **_verdict(each.verdict),
            "correction": each.correction and _verdict(each.correction),
        }
        for each in checked
    ]
    return {"format": FORMAT, "claims": claims}


def classification_document(equilibria: Sequence[Classified]) -> Document:
    entries = [
        {
            "point": each.point and [approximate(coordinate) for coordinate in each.point],
            "exact": each.point and _texts(map(Writer().write, each.point)),
            "name": each.name,
            "type": each.type,
            "stability": each.stability,
            "hyperbolic": each.hyperbolic,
            "detail": each.detail,
        }
        for each in equilibria
    ]
    return {"equilibria": entries}
