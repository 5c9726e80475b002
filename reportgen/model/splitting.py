"""Splitting a list of formulas, which may hold commas of their own."""

import re

from reportgen.model.language.latex_tokens import LATEX_SPAN


def split_at_commas(text: str) -> list[str]:
    """The parts between the commas that are outside brackets and outside $...$."""
    parts, start, depth = [], 0, 0
    for match in re.finditer(f"{LATEX_SPAN}|[(),]", text):
        depth += (match[0] == "(") - (match[0] == ")")
        if match[0] == "," and depth == 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip() for part in (*parts, text[start:])]
