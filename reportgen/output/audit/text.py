"""An audit is written as lines for a terminal, and as JSON."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from reportgen.analyses.documents import FORMAT, Document, text_table
from reportgen.analyses.wording import counted, inflect, listing
from reportgen.audit.results import Audit, ChainStep, Ruling, Slip, SlipKind, StepKind, StepStatus
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import And, Call, Comparison, Name, Node, Point, call, number

_LONGEST = 400


def _in_plain_language(node: Node) -> Node:
    node = node.mapped(_in_plain_language)
    match node:
        case Call("constant", (name,)):
            return name
        case Call("apply" | "operator", (Name(name), *arguments)):
            return Call(name, tuple(arguments))
        case Call("dot" | "prime", (operand,)):
            return call("rhs", operand) if isinstance(operand, Name) else call("diff", operand, Name("t"))
        case Call("by" | "partial", (operand, variable)):
            return Call("diff", (operand, variable))
        case Call("entry", (matrix, row, column)) if column == number(1) and isinstance(matrix, Name):
            return Call("coordinate", (matrix, row))
        case Call("at", (operand, *where)) if len(where) % 2 == 0:
            for name, value in zip(where[::2], where[1::2], strict=True):
                operand = Call("subs", (operand, name, value))
            return operand
    return node


def written(node: Node) -> str:
    return plain(_in_plain_language(node))


def condition_of(finding: Ruling) -> Node | None:
    """Return the equations under which a step holds, with one for each coordinate of a point."""
    pairs: list[tuple[Node, Node]] = []
    for left, right in finding.condition:
        if isinstance(left, Point) and isinstance(right, Point):
            pairs += zip(left.coordinates, right.coordinates, strict=False)
        else:
            pairs.append((left, right))
    parts = tuple(Comparison(pair, ("==",)) for pair in dict.fromkeys(pairs) if pair[0] != pair[1])
    return None if not parts else parts[0] if len(parts) == 1 else And(parts)


def counts(audit: Audit) -> dict[str, int]:
    return {verdict: len(audit.with_verdict(verdict)) for verdict in StepStatus}


def _slip_text(slip: Slip) -> str:
    article = "an" if slip.kind is SlipKind.EXPONENT else "a"
    return f"{article} {slip.kind} on the {slip.side}: {written(slip.old)} should be {written(slip.new)}"


def _slip_document(slip: Slip) -> Document:
    formulas = {"old": written(slip.old), "new": written(slip.new), "mended": written(slip.mended)}
    return {"kind": slip.kind, "side": slip.side, **formulas}


def _step_document(step: ChainStep) -> Document:
    finding, refutation = step.finding, step.finding.refutation
    condition, slip = condition_of(finding), refutation.slip if refutation else None
    return {
        "file": step.place.file,
        "line": step.place.line,
        "verdict": finding.verdict,
        "kind": None if finding.verdict is StepStatus.UNREAD else finding.kind,
        "latex": [step.left, step.right],
        "reason": finding.reason,
        "condition": condition and written(condition),
        "counterexample": refutation and text_table(refutation.counterexample),
        "values": refutation and [plain(each) for each in refutation.values],
        "entry": refutation and refutation.entry and list(refutation.entry),
        "slip": slip and _slip_document(slip),
    }


def audit_json(audit: Audit) -> str:
    read = sum(whole for _, whole in audit.displays)
    document = {
        "format": FORMAT,
        "counts": counts(audit),
        "displays": {"read": read, "unread": len(audit.displays) - read, "skipped": audit.skipped},
        "steps": [_step_document(each) for each in audit.steps],
    }
    return json.dumps(document, indent=1)


def _shortened(latex: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in latex)
    half = _LONGEST // 2
    return printable if len(latex) <= _LONGEST else f"{printable[:half]} ... {printable[-half:]}"


def _step_lines(step: ChainStep, folder: Path) -> Iterator[str]:
    finding, refutation = step.finding, step.finding.refutation
    condition = condition_of(finding)
    remark = f"it holds if {written(condition)}" if condition and not refutation else finding.reason
    if refutation and refutation.entry:
        remark = "entry ({}, {})".format(*refutation.entry)
    place = f"{os.path.normpath(folder / step.place.file)}:{step.place.line}"
    yield f"{place}: {finding.verdict}{f': {remark}' if remark else ''}"
    if step.left or step.right:
        yield f"      {_shortened(step.left)}"
        yield f"    = {_shortened(step.right)}"
    if refutation:
        point = ", ".join(f"{name} = {plain(value)}" for name, value in refutation.counterexample.items())
        left, right = map(plain, refutation.values)
        yield f"    {f'at {point}, ' if point else ''}the left side is {left} and the right side is {right}"
        if refutation.slip:
            given = f", given {written(condition)}" if condition else ""
            yield f"    likely slip: {_slip_text(refutation.slip)}{given}"


def undecided_kinds(audit: Audit) -> list[str]:
    """Say what the undecided steps are, in words."""
    findings = [step.finding for step in audit.with_verdict(StepStatus.UNDECIDED)]
    kinds = Counter("condition" if each.condition else each.kind for each in findings)
    words = {
        "definition": counted(kinds["definition"], "definition"),
        "equation": counted(kinds["equation"], "equation"),
        "approximation": counted(kinds["approximation"], "approximation"),
        "condition": f"{counted(kinds['condition'], 'step')} under a condition",
        "identity": counted(kinds["identity"], "other"),
    }
    return [text for kind, text in words.items() if kinds[kind]]


def audit_lines(audit: Audit, everything: bool) -> Iterator[str]:
    """Yield the steps that need a look, or all of them; then the counts."""
    for step in audit.steps:
        finding = step.finding
        open_claim = finding.undecided and finding.kind is StepKind.IDENTITY and not finding.condition
        if everything or open_claim or finding.verdict in (StepStatus.REFUTED, StepStatus.UNREAD):
            yield from _step_lines(step, Path(audit.file).parent)
    totals = ", ".join(f"{count} {verdict}" for verdict, count in counts(audit).items())
    yield f"{len(audit.steps)} {inflect(audit.steps, 'step')}: {totals}"
    if kinds := undecided_kinds(audit):
        yield f"Undecided: {listing(kinds)}."
    skipped = f", and {audit.skipped} skipped" if audit.skipped else ""
    yield f"Displays: {sum(whole for _, whole in audit.displays)} of {len(audit.displays)} read{skipped}."
