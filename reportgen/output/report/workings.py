"""What the templates receive to print the reasons for their steps, and to put special cases last."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from reportgen.algebra.proofs.steps import StatementKind
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.implicit_steps import known_signs
from reportgen.analyses.equilibria.parts import telling_of
from reportgen.analyses.equilibria.steps import workings_of
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.infinity.steps import workings_at_infinity
from reportgen.model.language.syntax import Node
from reportgen.output.report.contents import Contents
from reportgen.output.report.layout import is_huge
from reportgen.output.report.reasons import Reasons

_WORTH_A_REFERENCE = 20


class Appendix:
    """This keeps the macros whose text belongs at the end. They run there, and define their names there."""

    def __init__(self) -> None:
        self.sections: dict[str, list[Callable[[], str]]] = {}

    def defer(self, section: str, macro: Callable[..., str], *arguments: object) -> str:
        self.sections.setdefault(section, []).append(partial(macro, *arguments))
        return ""


class Displayed:
    """This remembers which proposition first showed some long formulas, so that others can refer to it."""

    def __init__(self) -> None:
        self._labels: dict[tuple[str, tuple[Node, ...]], str] = {}

    def earlier(self, point: str, formulas: Sequence[Node], label: str | None) -> str | None:
        """Return the label of another proposition that showed them. Without one, this is the first."""
        key = point, tuple(formulas)
        if label and is_huge(formulas, _WORTH_A_REFERENCE):
            self._labels.setdefault(key, label)
        return found if (found := self._labels.get(key)) != label else None


def workings_context(contents: Contents, has_appendix: bool) -> dict[str, Any]:
    known, system = contents.known, contents.known.model.system
    infinity = known.of(INFINITY)
    workings = [
        *workings_of(system, known.of(EQUILIBRIA)),
        *(workings_at_infinity(system, infinity) if infinity else ()),
    ]
    unproved = [step for step, proof in contents.proofs.items() if proof is None]
    return {
        "proofs_found": Reasons(contents.proofs),
        "appendix": Appendix(),
        "displayed": Displayed(),
        "telling_of": lambda point: telling_of(
            point, has_appendix and any(each is point for each in known.of(EQUILIBRIA).equilibria)
        ),
        "has_appendix": has_appendix,
        "working_of": lambda point: next(each for each in workings if each.point is point),
        "known_signs": partial(known_signs, system, known.of(EQUILIBRIA)),
        "certificates": {
            "steps": len(contents.proofs),
            "unproved": len(unproved),
            "by_solver": any(each.kind == StatementKind.SIGN for each in unproved),
            "only_counterexamples": all(each.kind == StatementKind.COUNTEREXAMPLE for each in unproved),
        },
    }
