"""Steps and their proofs become `certificates.json`."""

from collections.abc import Mapping

from reportgen.algebra.proofs.steps import Deduction, Line, Proof, Setting, Step, Substitution
from reportgen.analyses.documents import FORMAT, Document
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Call, Negation, Node, Product, Quotient


def certificates_document(proofs: Mapping[Step, Proof | None]) -> Document:
    numbers = {each: None for step in proofs for each in step.setting.layers}
    index = {each: number for number, each in enumerate(numbers)}
    steps = [
        {
            "place": step.place,
            "kind": step.kind,
            "setting": index[step.setting],
            "statement": _text(step.statement),
            "proof": None if proof is None else list(map(_line, proof)),
        }
        for step, proof in proofs.items()
    ]
    return {"format": FORMAT, "settings": [_setting(each, index) for each in index], "steps": steps}


def _setting(setting: Setting, index: Mapping[Setting, int]) -> Document:
    parts = {
        "equations": {name: _text(node) for name, node in setting.equations},
        "definitions": {name: _text(node) for name, node in setting.definitions},
        "given": list(map(_text, setting.given)),
    }
    return {"within": setting.within and index[setting.within]} | {k: v for k, v in parts.items() if v}


def _line(line: Line) -> Document:
    if isinstance(line, Deduction):
        further = {"vanishing": line.vanishing and _text(line.vanishing), "relation": line.relation}
        sides = {"quantity": _text(line.quantity), "rewriting": _text(line.rewriting)}
        return sides | {key: value for key, value in further.items() if value}
    if isinstance(line, Substitution):
        return {"substitute": _text(line.old), "value": _text(line.value)}
    cases = [{"condition": _text(c.condition), "lines": list(map(_line, c.lines))} for c in line.branches]
    return {"conclusion": _text(line.conclusion), "cases": cases}


def _text(node: Node) -> str:
    return plain(_bracketed(node))


def _bracketed(node: Node) -> Node:
    """Keep the brackets that plain text would drop, since a proof may know the sign of what is in them."""

    def kept(child: Node) -> Node:
        nested = type(child) is type(node) and not isinstance(child, Call)
        within_a_product = isinstance(node, Product | Quotient) and isinstance(child, Negation | Quotient)
        inner = _bracketed(child)
        return Call("", (inner,)) if nested or within_a_product else inner

    return node.mapped(kept)
