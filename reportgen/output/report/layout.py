"""Mathematics on the page: in running text, and in displays broken to the width of the text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import ceil, inf

from reportgen.algebra.writing import length
from reportgen.analyses.wording import GLOBAL_FACTS, NATURES, listing
from reportgen.model.language.syntax import And, Call, Comparison, Node, Not, Or, Point, Truth, number
from reportgen.output.report.latex import (
    Marked,
    Pieces,
    Printer,
    Typeset,
    box_of,
    glued,
    joined,
    relation,
    unmarked,
)
from reportgen.output.report.symbols import EMPTY, Box

#: The text is 444 pt wide. This leaves room for an equation number and for error in the estimates.
LINE = 400.0
_INLINE_PIECE = 75.0
_INDENT = 22.0
#: A display that is wider than this may have to shrink in a thesis with a narrower page.
_ALWAYS_FITS = 290.0
_HUGE = 260
#: No longer formula is printed in a line or in a display, and no longer matrix. They would fill pages.
_MOST_INLINE, _MOST_DISPLAYED, _MOST_IN_MATRIX = 600, 1_500, 800
#: More lines than the first may not fit on a page, and more than the second strain TeX's memory.
_LINES_OF_A_PAGE, _LINES_OF_A_DISPLAY = 18, 200
#: This is the most that amsmath sets.
_MOST_COLUMNS = 10
_NEW_LINE = "\\\\\n"


def _abridged(node: Node, most: int) -> Node:
    """Put a note in place of each formula that has more than this many symbols."""
    if (symbols := length(node)) <= most:
        return node
    if isinstance(node, And | Or | Not | Comparison | Point):
        shorter = node.mapped(lambda each: _abridged(each, most))
        if length(shorter) <= 2 * most:
            return shorter
    return Typeset(Box(rf"[\text{{{symbols} symbols, too long to print}}]", 170))


def inline(node: Node) -> str:
    """Set mathematics for running text or a table's cell, where TeX chooses the breaks."""
    pieces = Printer(_INLINE_PIECE, inline=True).pieces(_abridged(node, _MOST_INLINE))
    # TeX breaks after an operator by itself, but nowhere else.
    texts = (
        p.tex if not i or p.tex.startswith(" ") else rf"\allowbreak {p.tex}" for i, p in enumerate(pieces)
    )
    return f"${''.join(texts)}$"


def is_long(node: Node, width: float = 150.0) -> bool:
    return box_of(node, inline=True).width > width


def is_huge(content: Node | Iterable[object], symbols: int = _HUGE) -> bool:
    """Say whether a tree, or a nest of them, has too many symbols for anyone to read."""
    return _symbols(content) > symbols


def _symbols(content: object) -> int:
    if isinstance(content, Node):
        return length(content)
    return sum(map(_symbols, content)) if isinstance(content, tuple | list) else 0


def printable(members: Iterable[Node]) -> list[Node]:
    return [each for each in members if not is_huge(each)]


def prose(node: Node) -> str:
    """Set a statement as part of a sentence."""
    match node:
        case And(operands):
            return listing(
                [f"({prose(each)})" if isinstance(unmarked(each), Or) else prose(each) for each in operands]
            )
        case Or(operands):
            link = ", or " if any(isinstance(unmarked(each), And) for each in operands) else " or "
            return link.join(map(prose, operands))
        case Call(function, (point,)) if function in NATURES:
            return f"{inline(point)} is {NATURES[function]}"
        case Not(Call(function, (point,))) if function in NATURES:
            return f"{inline(point)} is not {NATURES[function]}".replace("not not ", "")
        case Call("hopf", (point, parameter)) | Not(Call("hopf", (point, parameter))):
            verb = "is not" if isinstance(node, Not) else "is"
            return f"{inline(point)} {verb} {NATURES['hopf']} in {inline(parameter)}"
        case Call("for_small", (parameter, statement)):
            return f"for all small enough {inline(parameter)}, {prose(statement)}"
        case Not(Call("exists", (variable, statement))):
            return f"no real {inline(variable)} satisfies {prose(statement)}"
        case Call(function, ()) | Not(Call(function, ())) if function in GLOBAL_FACTS:
            return GLOBAL_FACTS[function][isinstance(node, Not)]
        case Marked(And() | Or() as whole):
            return prose(whole.mapped(Marked))
        case Truth(value):
            return "always" if value else "never"
    return inline(node)


@dataclass(frozen=True)
class Row:
    """A row of a display is a chain of relations, which may end in a term such as O(3)."""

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
        """Set each member after the first, with its relation."""
        symbols = self.relations or ["=="] * (len(self.members) - 1)
        printer = Printer(limit - 30)
        links = [
            glued([relation(s)], printer.pieces(m)) for s, m in zip(symbols, self.members[1:], strict=True)
        ]
        return [*links[:-1], [*links[-1], self.tail]] if links and self.tail.tex else links

    def rest(self) -> Box:
        """Set all but the first member on one line."""
        return joined(piece for link in self.links(inf) for piece in link)


def _filled(pieces: Pieces, width: float) -> list[Box]:
    """Fill lines up to the width. A product that is broken goes on with a multiplication sign."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if lines[-1].width + piece.width <= width:
            lines[-1] += piece
        else:
            factor = not piece.tex.startswith((" ", "/", r"\text", r"\big|"))
            factor &= not lines[-1].tex.endswith(r",\,")
            factor &= not (piece.tex[0].isdigit() and lines[-1].tex[-1].isdigit())
            lines.append(Box(r"\quad{}" + (r"\times " if factor else ""), _INDENT) + piece)
    return lines


def _packed(links: list[Pieces], width: float) -> list[Pieces]:
    """Links of a chain share a line while they fit."""
    lines: list[Pieces] = []
    for link in links:
        if lines and joined([*lines[-1], *link]).width <= width:
            lines[-1] = [*lines[-1], *link]
        else:
            lines.append(link)
    return lines


def _lines(rows: Sequence[Row]) -> list[list[Box]]:
    """Return the lines of each row, with the width from the left of the display."""
    heads = [box_of(row.members[0]) for row in rows]
    flush = any(head.width > LINE / 3 for head in heads)
    width = LINE if flush else LINE - max(head.width for head in heads)
    blocks = []
    for row, head in zip(rows, heads, strict=True):
        links = row.links(width)
        if flush:
            opening = Printer(width - 30).pieces(row.members[0])
            rest = joined(p for link in links for p in link)
            if rest.width < 30:
                opening, links = glued(opening, [rest]), []
            elif head.width + rest.width <= width:
                opening, links = [*opening, rest], []
            blocks.append(
                [Box("&") + line for pieces in [opening, *links] for line in _filled(pieces, width)]
            )
            continue
        links = _packed(links, width) or [[EMPTY]]
        first, *later = (line for pieces in links for line in _filled(pieces, width))
        indent = LINE - width
        blocks.append([Box(f"{head.tex} &", indent) + first, *(Box("&", indent) + line for line in later)])
    return blocks


def _grid(rows: Sequence[Row]) -> list[list[Box]] | None:
    """Set short equations in as many aligned columns as fit."""
    if any(len(row.members) < 2 for row in rows):
        return None
    cells = [(box_of(row.members[0]), row.rest()) for row in rows]
    for count in range(min(4, len(rows) - 1), 1, -1):
        count = ceil(len(rows) / ceil(len(rows) / count))
        columns = [cells[start::count] for start in range(count)]
        width = sum(max(h.width for h, _ in each) + max(t.width for _, t in each) + 26 for each in columns)
        if width - 26 <= LINE:
            texts = [f"{head.tex} &{tail.tex}" for head, tail in cells]
            starts = range(0, len(texts), count)
            return [[Box(r", &\quad ".join(texts[start : start + count]), width - 26)] for start in starts]
    return None


def display(
    *contents: Row | Node | Sequence[Node], end: str = "", label: str | None = None, stack: bool = False
) -> str:
    """Set equations on one line if they fit and need not be stacked. Otherwise align and break them."""
    rows = [
        replace(row, members=[_abridged(each, _MOST_DISPLAYED) for each in row.members])
        for row in map(Row.of, contents)
    ]
    wholes = [box_of(row.members[0]) + row.rest() for row in rows]
    width, aligned = sum(each.width + 26 for each in wholes) - 26, False
    if (len(rows) == 1 or not stack) and width <= LINE:
        body = r",\qquad ".join(each.tex for each in wholes) + end
    else:
        blocks = (None if stack else _grid(rows)) or _lines(rows)
        body = f",{_NEW_LINE}".join(_NEW_LINE.join(line.tex for line in block) for block in blocks) + end
        width, aligned = max(line.width for block in blocks for line in block), True
    if len(lines := body.split(_NEW_LINE)) > (_LINES_OF_A_PAGE if label else _LINES_OF_A_DISPLAY):
        return _fitted(_over_pages(lines, label), width)
    if not label:
        return _fitted(_environment("align*", body) if aligned else f"\\[\n{body}\n\\]", width)
    body = _environment("aligned", body) if aligned else body
    return _fitted(_environment("equation", body, f"\\label{{{label}}}"), width)


def _over_pages(lines: list[str], label: str | None) -> str:
    """Set a display that may break between pages. Its number stands by the last line."""
    parts = [
        lines[start : start + _LINES_OF_A_DISPLAY] for start in range(0, len(lines), _LINES_OF_A_DISPLAY)
    ]
    displays = [_environment("align*", _NEW_LINE.join(each)) for each in parts]
    if label:
        displays[-1] = _environment("align", rf"\notag{_NEW_LINE}".join(parts[-1]) + rf"\label{{{label}}}")
    return "\n".join(displays)


def _environment(name: str, body: str, opening: str = "") -> str:
    return f"\\begin{{{name}}}{opening}\n{body}\n\\end{{{name}}}"


def _fitted(tex: str, width: float) -> str:
    return _environment("reportgenfit", tex, f"{{{ceil(min(width, LINE))}}}") if width > _ALWAYS_FITS else tex


def matrix_display(
    head: Node, rows: Sequence[Sequence[Node]], entry: Sequence[Sequence[Node]], end: str
) -> str:
    """Set a matrix or, if it is too wide, the list of its entries under the names in `entry`."""
    if (symbols := sum(length(each) for row in rows for each in row if each != number(0))) > _MOST_IN_MATRIX:
        return f"a matrix of {symbols} symbols, too long to print{end}"
    boxes = [[box_of(each) for each in row] for row in rows]
    columns = sum(max(box.width for box in column) + 10 for column in zip(*boxes, strict=True))
    width = box_of(head).width + 25 + columns
    if width > LINE or len(rows) > _MOST_COLUMNS:
        pairs = zip(chain(*entry), chain(*rows), strict=True)
        listed = [pair for pair in pairs if pair[1] != number(0)]
        if len(listed) == len(rows) ** 2:
            return display(*listed, end=end)
        return f"{display(*listed, end=',')}\nwith the other entries zero{end}"
    gap = r"\\[2.2ex]" if any(box.tall for row in boxes for box in row) else r"\\[0.4ex]"
    body = f" {gap}\n".join(
        " & ".join(rf"\displaystyle {b.tex}" if b.tall else b.tex for b in row) for row in boxes
    )
    return _fitted(f"\\[\n{box_of(head).tex} = {_environment('pmatrix', body)}{end}\n\\]", width)
