"""LaTeX for a notebook, within what MathJax and KaTeX both know."""

import re
from collections.abc import Iterable, Mapping, Sequence

import sympy  # type: ignore[import-untyped]

_SPECIAL = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": r"\lt ", ">": r"\gt "}


def words(text: str) -> str:
    """Literal text, whatever it holds."""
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


def flow(equations: Mapping[sympy.Symbol, sympy.Expr]) -> list[Sequence[str]]:
    return [[rf"\dot{{{formula(state)}}} = {formula(value)}"] for state, value in equations.items()]


def table(rows: Iterable[Sequence[str]]) -> str:
    cells = [[rf"\displaystyle {cell}" for cell in row] for row in rows]
    body = r" \\[1ex] ".join(" & ".join(row) for row in cells)
    return rf"$\begin{{array}}{{{'l' * max(map(len, cells))}}} {body} \end{{array}}$"
