"""The search for equilibria as numbered paragraphs, without the steps that say nothing new.

Only copies of released templates use this. The bundled ones use `search_passages.py`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analyses.equilibria.derivation import SearchStep
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Name, Node, number


@dataclass(frozen=True)
class Paragraph:
    """Each move is ("assume", statement), ("solve", equation) or ("reach", equations).

    `last` is the step at which the paragraph ends. `root` tells apart the two roots of a quadratic.
    """

    number: str
    assumed: Node | None
    moves: tuple[tuple[str, tuple[Node, ...]], ...]
    last: SearchStep
    root: str | None = None

    @property
    def quadratic(self) -> bool:
        """Say whether the first two subcases are the roots of a quadratic."""
        cases = [each.assumed for each in self.last.next]
        return len(cases) > 1 and cases[0] is not None and cases[0] == cases[1]


def outline(
    step: SearchStep, numbering: tuple[int, ...] = (), shown: tuple[Node, ...] = (), root: str | None = None
) -> Iterator[Paragraph]:
    assumed = step.assumed
    stated = clauses_of(assumed) if assumed else ()
    moves: list[tuple[str, tuple[Node, ...]]] = []
    first = True
    while True:
        if step.assumed and not first:
            moves.append(("assume", (step.assumed,)))
        if (
            step.solved
            and (solution := Comparison((Name(step.solved[0]), step.solved[1]), ("==",))) not in stated
        ):
            moves.append(("solve", (solution,)))
        equations = tuple(Comparison((each, number(0)), ("==",)) for each in step.equations)
        following = step.next[0] if len(step.next) == 1 else None
        # A step that only puts in what the case assumes is passed over.
        silent = (
            following and not following.assumed and (not following.solved or set(equations) & set(stated))
        )
        # Nor is x = 0 stated both as what remains and as its solution.
        if following and following.solved and step.equations == (Name(following.solved[0]),):
            silent = True
        if equations and not silent and not set(equations) <= {*shown, *stated}:
            moves.append(("reach", equations))
            shown = equations
        if not following:
            break
        step, first = following, False
    yield (paragraph := Paragraph(".".join(map(str, numbering)), assumed, tuple(moves), step, root))
    roots = {1: "first", 2: "second"} if paragraph.quadratic else {}
    for index, each in enumerate(step.next, start=1):
        yield from outline(each, (*numbering, index), shown, roots.get(index))
