"""Mathematics on the page: in running text, and in displays broken to the width of the text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.language.syntax import And, Call, Comparison, Node, Not, Or, Truth
from reportgen.report.latex import Pieces, Printer, glued, joined, relation
from reportgen.report.symbols import EMPTY, Box
from reportgen.report.wording import NATURES, listing

#: The text is 444 pt wide. This leaves room for an equation number and for error in the estimates.
LINE = 400.0
_INLINE_PIECE = 75.0
_INDENT = 22.0


def inline(node: Node) -> str:
    """Mathematics for running text or a table's cell, where TeX chooses the breaks."""
    pieces = Printer(_INLINE_PIECE, inline=True).pieces(node)
    # TeX breaks after an operator by itself, but nowhere else.
    texts = (
        p.tex if not i or p.tex.startswith(" ") else rf"\allowbreak {p.tex}" for i, p in enumerate(pieces)
    )
    return f"${''.join(texts)}$"


def is_long(node: Node, width: float = 150.0) -> bool:
    return Printer(LINE, inline=True).whole(node).width > width


def prose(node: Node) -> str:
    """A statement as part of a sentence."""
    match node:
        case And(operands):
            return listing([f"({prose(each)})" if isinstance(each, Or) else prose(each) for each in operands])
        case Or(operands):
            link = ", or " if any(isinstance(each, And) for each in operands) else " or "
            return link.join(map(prose, operands))
        case Call(function, (point,)) if function in NATURES:
            return f"{inline(point)} is {NATURES[function]}"
        case Not(Call(function, (point,))) if function in NATURES:
            return f"{inline(point)} is not {NATURES[function]}".replace("not not ", "")
        case Truth(value):
            return "always" if value else "never"
    return inline(node)


@dataclass(frozen=True)
class Row:
    """A chain of relations for a display, with a term such as O(3) after its last member."""

    members: Sequence[Node]
    relations: Sequence[str] = ()
    tail: Box = EMPTY

    @staticmethod
    def of(content: Row | Node | Sequence[Node]) -> Row:
        if isinstance(content, Row):
            return content
        if isinstance(content, Comparison):
            return Row(content.operands, content.relations)
        return Row([content] if isinstance(content, Node) else content)

    def links(self, limit: float) -> list[Pieces]:
        """Each member after the first, with its relation."""
        symbols = self.relations or ["=="] * (len(self.members) - 1)
        printer = Printer(limit - 30)
        links = [
            glued([relation(s)], printer.pieces(m)) for s, m in zip(symbols, self.members[1:], strict=True)
        ]
        return [*links[:-1], [*links[-1], self.tail]] if links and self.tail.tex else links

    def whole(self) -> Box:
        return Printer(LINE).whole(self.members[0]) + joined(
            p for link in self.links(float("inf")) for p in link
        )


def _filled(pieces: Pieces, width: float) -> list[str]:
    """Lines no wider than the width; a product that is broken goes on with a multiplication sign."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if lines[-1].width + piece.width <= width:
            lines[-1] += piece
        else:
            factor = not piece.tex.startswith((" ", "/", r"\text", r"\big|")) and not lines[-1].tex.endswith(
                r",\,"
            )
            factor &= not (piece.tex[0].isdigit() and lines[-1].tex[-1].isdigit())
            lines.append(Box(r"\quad{}" + (r"\times " if factor else ""), _INDENT) + piece)
    return [line.tex for line in lines]


def _lines(rows: Sequence[Row]) -> list[list[str]]:
    heads = [Printer(LINE).whole(row.members[0]) for row in rows]
    width = LINE - max((head.width for head in heads if head.width <= LINE / 3), default=0)
    blocks = []
    for row, head in zip(rows, heads, strict=True):
        links = row.links(width)
        if head.width > LINE / 3:
            opening = Printer(width - 30).pieces(row.members[0])
            if joined(p for link in links for p in link).width < 40:
                opening, links = opening + [p for link in links for p in link], []
            blocks.append([f"&{line}" for pieces in [opening, *links] for line in _filled(pieces, width)])
            continue
        if joined(p for link in links for p in link).width <= width:
            links = [[p for link in links for p in link] or [EMPTY]]
        first, *rest = (line for pieces in links for line in _filled(pieces, width))
        blocks.append([f"{head.tex} &{first}", *(f"&{line}" for line in rest)])
    return blocks


def display(
    *contents: Row | Node | Sequence[Node], end: str = "", label: str | None = None, stack: bool = False
) -> str:
    """Equations on one line if they fit and need not be stacked; otherwise aligned, and broken as needed."""
    rows = [Row.of(each) for each in contents]
    wholes = [row.whole() for row in rows]
    if (len(rows) == 1 or not stack) and sum(each.width + 26 for each in wholes) - 26 <= LINE:
        body = r",\qquad ".join(each.tex for each in wholes) + end
    else:
        body = ",\\\\\n".join("\\\\\n".join(block) for block in _lines(rows)) + end
        if not label:
            return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"
        body = f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"
    return (
        f"\\begin{{equation}}\\label{{{label}}}\n{body}\n\\end{{equation}}" if label else f"\\[\n{body}\n\\]"
    )


def matrix_display(
    head: Node, rows: Sequence[Sequence[Node]], entry: Sequence[Sequence[Node]], end: str
) -> str:
    """A matrix, or if it is too wide, the list of its entries under the names in `entry`."""
    printer = Printer(LINE)
    boxes = [[printer.whole(each) for each in row] for row in rows]
    width = (
        printer.whole(head).width
        + 25
        + sum(max(b.width for b in column) + 10 for column in zip(*boxes, strict=True))
    )
    if width > LINE:
        pairs = (
            pair for names, row in zip(entry, rows, strict=True) for pair in zip(names, row, strict=True)
        )
        return display(*pairs, end=end, stack=True)
    gap = r"\\[2.2ex]" if any(box.tall for row in boxes for box in row) else r"\\[0.4ex]"
    body = f" {gap}\n".join(
        " & ".join(rf"\displaystyle {b.tex}" if b.tall else b.tex for b in row) for row in boxes
    )
    return f"\\[\n{printer.whole(head).tex} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}{end}\n\\]"
