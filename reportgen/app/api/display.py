"""Results are shown in a notebook as LaTeX, within what MathJax and KaTeX both know."""

import re
from collections.abc import Iterable, Mapping, Sequence

import sympy

#: A row of a display has the LaTeX of each of its cells.
Cells = Sequence[str]
_SPECIAL = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": r"\lt ", ">": r"\gt "}


def words(text: str) -> str:
    """Set a text literally, whatever characters it holds."""
    pieces = re.split(r"([\\^~<>{}$&#%_])", " ".join(text.splitlines()))
    return "".join(
        _SPECIAL.get(piece, f"\\{piece}") if index % 2 else rf"\text{{{piece}}}"
        for index, piece in enumerate(pieces)
        if piece
    )


def formula(value: object) -> str:
    return str(sympy.latex(sympy.Symbol(value) if isinstance(value, str) else value))


def equalities(values: Mapping[sympy.Symbol, sympy.Expr]) -> str:
    return r",\ ".join(f"{formula(name)} = {formula(value)}" for name, value in values.items())


def flow(equations: Mapping[sympy.Symbol, sympy.Expr]) -> list[Cells]:
    return [[rf"\dot{{{formula(state)}}} = {formula(value)}"] for state, value in equations.items()]


class Displayed:
    """A notebook shows such a value as a table of its rows."""

    def _rows(self) -> Iterable[Cells]:
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        cells = [[rf"\displaystyle {cell}" for cell in row] for row in self._rows()]
        body = r" \\[1ex] ".join(" & ".join(row) for row in cells)
        return rf"$\begin{{array}}{{{'l' * max(map(len, cells))}}} {body} \end{{array}}$"


def rows_of(items: Iterable[Displayed], noun: str) -> list[Cells]:
    """Return the rows of all the items, or one that says that there are none."""
    return [row for each in items for row in each._rows()] or [[words(f"There are no {noun}.")]]
