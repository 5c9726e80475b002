"""This finds what encloses what in a display: brackets, matrices, and environments that only lay out."""

import re
from itertools import accumulate

from lark import Token

from reportgen.model.language.latex_tokens import CLOSERS, OPENERS

GAPS = ("ROW", "AMPERSAND", "WIDE", "PHANTOM")
_ENVIRONMENTS = ("BEGIN", "MATRIX")
_MATRIX = re.compile(r"\\begin\{[pbBv]?(?:small)?matrix")


def partners_in(tokens: list[Token]) -> dict[int, int]:
    """Find the closer of each opener. Brackets with a relation between them are taken to be unbalanced."""
    partners: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(tokens):
        innermost = tokens[opened[-1]].type if opened else None
        in_brackets = innermost not in (None, "BRACE_OPEN", *_ENVIRONMENTS)
        if token.type == "UNSEEN_OPEN" and in_brackets and tokens[index - 1].type in (*GAPS, "SIGN"):
            continue  # the bracket comes from the row before
        if token.type in (*OPENERS, *_ENVIRONMENTS, "UNSEEN_OPEN"):
            opened.append(index)
        elif token.type in ("END", "BRACE_CLOSE"):
            kinds = _ENVIRONMENTS if token.type == "END" else ("BRACE_OPEN",)
            start = next((each for each in opened[:-50:-1] if tokens[each].type in kinds), None)
            while start is not None and start not in partners:
                partners |= {start: index} if opened.pop() == start else {}
        elif in_brackets and token.type == "RELATION":
            opened.pop()
        elif in_brackets and (
            token.type in CLOSERS
            or (token.type == "UNSEEN_CLOSE" and tokens[opened[-1] + 1].type == "BEGIN")
            or (token.type == "AT" and innermost == "UNSEEN_OPEN")
        ):
            partners[opened.pop()] = index
    return partners


def structured(tokens: list[Token]) -> list[Token]:
    """Matrices are marked, and a system's environment and brace become row breaks."""
    partners = partners_in(tokens)
    relations = [0, *accumulate(token.type == "RELATION" for token in tokens)]
    parts = [[] if token.type in ("BEGIN", "END") else [token] for token in tokens]
    for start, end in sorted(partners.items()):
        opener, closer, holds_relation = tokens[start], tokens[end], relations[end] > relations[start]
        enclosed = partners.get(start - 1) == end + 1 and tokens[start - 1].type != "BRACE_OPEN"
        before = tokens[start - 1 - enclosed].type if start > enclosed else None
        if opener.type == "UNSEEN_OPEN" and closer.type == "AT":
            parts[start] = [opener.update("SQUARE_OPEN", "[")]
            parts[end] = [closer.update("SQUARE_CLOSE", "]"), closer]
        elif opener.type == "BRACE_OPEN" and holds_relation and before in (None, "BEGIN", *GAPS):
            parts[start] = parts[end] = []
        elif opener.type != "BEGIN":
            continue
        elif "cases" in opener or (enclosed and tokens[end + 1].type == "UNSEEN_CLOSE"):
            by_cases = before in ("RELATION", "SIGN")
            parts[start], parts[end] = (
                [each if by_cases else each.update("ROW")] for each in (opener, closer)
            )
            if enclosed:
                parts[start - 1] = []
        elif not holds_relation and (_MATRIX.match(opener) or "array" in opener):
            parts[start], parts[end] = [opener.update("MATRIX")], [closer]
            if tokens[end - 1].type == "ROW":
                parts[end - 1] = []
        else:
            parts[start] = [] if before in ("RELATION", "SIGN", "AMPERSAND") else [opener.update("ROW")]
            parts[end] = [closer.update("ROW")] if holds_relation else []
            if enclosed and holds_relation:
                parts[start - 1] = parts[end + 1] = []
    return [each for part in parts for each in part if not each.type.startswith("UNSEEN")]
