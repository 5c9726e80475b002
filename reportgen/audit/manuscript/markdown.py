"""Markdown is read as the pieces of the LaTeX that it stands for."""

import re

from reportgen.audit.manuscript.stream import TexPiece, pieces_of

_PARTS = re.compile(
    r"""(?P<fence>^[ ]*(?P<ticks>```+|~~~+)(?P<language>[^\n]*)\n(?P<code>.*?)(?:^[ ]*(?P=ticks)|\Z))
      | <!--(?P<comment>.*?)(?:-->|\Z)
      | (?P<span>`[^`\n]*`)
      | (?P<display>\$\$.+?\$\$)
      | (?P<inline>\$(?:[^$\n]|\n(?!\s*\n))+\$(?!\d))
      | (?P<heading>^(?=\#+[ ]|\d+(?:\.\d+)+[ ]+[A-Z]|Chapter[ ]\d+[ ]*$)\#*)
      | (?P<statement>^[*_]*(?=(?:Theorem|Lemma|Proposition|Corollary|Example|Exercise)[ ][\d.]*\d[.*]))
      | (?P<bare>(?<![\w\\^_])[A-Za-z][ ]=[ ][A-Za-z\d]{1,3}(?:/[A-Za-z\d]{1,3})?(?=[,.]?\s(?![-+=*/(])))
      | \\. | (?P<literal>[%$])""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


def markdown_pieces(text: str, file: str) -> list[TexPiece]:
    return pieces_of(_PARTS.sub(_as_latex, text), file)


def _as_latex(match: re.Match[str]) -> str:
    """Return the LaTeX for one construct of Markdown, with as many lines as that had."""
    lines = "\n" * match[0].count("\n")
    if match["fence"] and match["language"].strip() == "math":
        return "\\[\n" + match["code"] + "\\]"
    if match["comment"] is not None:
        words = " ".join(match["comment"].split())
        # A comment of TeX runs to the end of its line, and one of Markdown need not.
        return f"%{words}\N{LINE SEPARATOR}{lines}" if re.match("(reportgen|audit) *:", words) else lines
    if match["fence"] or match["span"]:
        return lines
    if match["bare"]:
        return f"${match[0]}$"  # text recognition leaves the shortest equations unmarked
    if match["heading"] is not None:
        return r"\section{}"
    if match["statement"] is not None:
        return r"\begin{theorem}\end{theorem}"
    return f"\\{match[0]}" if match["literal"] else match[0]
