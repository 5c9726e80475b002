"""An audit becomes a referee's list of errata. Formulas are set from trees: no TeX of the paper runs."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen.audit.results import Audit, ChainStep, Refutation, StepStatus
from reportgen.errors import EnvironmentFailure
from reportgen.model.language.syntax import Call, Name, Node, Point, Product, calls
from reportgen.model.model import Model
from reportgen.output.audit.text import condition_of, counts, undecided_kinds
from reportgen.output.report.environment import load_templates
from reportgen.output.report.latex import Typeset, box_of
from reportgen.output.report.symbols import Box
from reportgen.output.report.tex import compile_pdf

_CREATOR = "reportgen audit"
_NAMED = {"det": r"\det", "tr": r"\operatorname{tr}", "disc": r"\operatorname{disc}"}


@dataclass(frozen=True)
class Erratum:
    """The `steps` fail through one side: the one that they share, if there are two."""

    steps: list[ChainStep]
    refutation: Refutation
    sides: list[Node]
    condition: Node | None


def is_errata(path: Path) -> bool:
    try:
        return f"/Creator ({_CREATOR})".encode() in path.read_bytes()
    except OSError:
        return False


def errata_pdf(audit: Audit, model: Model | None) -> bytes:
    environment = load_templates()
    environment.filters["typeset"] = _typeset
    text = environment.get_template("errata.tex.j2").render(
        audit=audit,
        name=Path(audit.file).name,
        model=model,
        creator=_CREATOR,
        errata=_errata(audit),
        counts=counts(audit),
        kinds=undecided_kinds(audit),
    )
    try:
        with TemporaryDirectory(prefix="reportgen-errata-") as folder:
            lines = (line.strip() for line in text.splitlines())
            Path(folder, "report.tex").write_text("\n".join(filter(None, lines)), encoding="utf-8")
            compile_pdf(Path(folder))
            return Path(folder, "report.pdf").read_bytes()
    except OSError as error:
        raise EnvironmentFailure(f"Cannot write to the temporary folder: {error.strerror}.") from None


def _errata(audit: Audit) -> list[Erratum]:
    found: list[Erratum] = []
    for step in audit.with_verdict(StepStatus.REFUTED):
        refutation, last = step.finding.refutation, found[-1] if found else None
        assert refutation
        if last and last.steps[-1].right == step.left and _share_a_slip(last.refutation, refutation):
            found[-1] = replace(last, steps=[*last.steps, step], sides=[*last.sides, refutation.sides[1]])
        else:
            found.append(Erratum([step], refutation, list(refutation.sides), condition_of(step.finding)))
    return found


def _share_a_slip(first: Refutation, second: Refutation) -> bool:
    return bool(first.slip and second.slip and first.slip.mended == second.slip.mended)


def _typeset(node: Node) -> Node:
    """Return the tree in the forms that the report's printer knows."""
    if calls(node, "matrix"):
        return _matrix(node)
    node = node.mapped(_typeset)
    match node:
        case Call("constant", (name,)):
            return name
        case Call("apply" | "operator", (head, *arguments)):
            return Product((head, Point(tuple(arguments))))
        case Call("dot", (Name() as name,)):
            return Call("rhs", (name,))
        case Call("dot", (operand,)):
            return Call("diff", (operand, Name("t")))
        case Call("by" | "partial", arguments):
            return Call("diff", arguments)
        case Call("det" | "tr" | "disc" as function, (operand,)):
            bracketed = operand if isinstance(operand, Point | Typeset) else Point((operand,))
            return Product((Typeset(Box(_NAMED[function], 20)), bracketed))
        case Call("prime" | "transpose" | "entry" | "at" as function, (operand, *rest)):
            whole = box_of(operand if isinstance(operand, Name | Typeset) else Point((operand,)))
            texts = [box_of(each).tex for each in rest]
            pairs = [f"{a} = {b}" for a, b in zip(texts[::2], texts[1::2], strict=False)]
            script = {
                "prime": "{}'",
                "transpose": "{}^T",
                "entry": f"{{}}_{{{','.join(texts)}}}",
                "at": rf"\big|_{{{','.join(pairs or texts)}}}",
            }
            return Typeset(whole + Box(script[function], 12 + 12 * len(rest)))
    return node


def _matrix(node: Call) -> Node:
    rows = [[box_of(_typeset(each)) for each in row.children] for row in node.arguments]
    body = r" \\ ".join(" & ".join(each.tex for each in row) for row in rows)
    width = sum(max(each.width for each in column) + 10 for column in zip(*rows, strict=True))
    return Typeset(Box(rf"\begin{{pmatrix}} {body} \end{{pmatrix}}", width + 15, tall=True))
