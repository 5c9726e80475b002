"""Syntax trees as LaTeX: pieces that each fit a line, between which the line may break."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from types import UnionType

from reportgen.analyses.wording import GLOBAL_FACTS, NATURES
from reportgen.model.functions import TRIGONOMETRIC
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Not,
    Number,
    Or,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    calls,
    number,
)
from reportgen.output.report.escape import escape
from reportgen.output.report.symbols import EMPTY, SCRIPT, Box, name_box, spelling_of, word

Pieces = list[Box]
#: The other relations are written in LaTeX as they are.
_RELATIONS = {"==": "=", "!=": r"\neq", "<=": r"\le", ">=": r"\ge", "~": r"\approx"}
_OPERATORS = {"atan": r"\arctan", "log": r"\ln", "tr": r"\operatorname{tr}", "disc": r"\operatorname{disc}"}
#: An exponent wider than this is the argument of exp instead.
_LONGEST_SCRIPT = 36
_LONGEST_FRAME = 230
_COMMA = Box(r",\,", 6.8)


@dataclass(frozen=True)
class Typeset(Node):
    """This is a symbol of the report's own, which no model file can write."""

    box: Box


@dataclass(frozen=True)
class Marked(Node):
    """This part of a formula is set in a frame, which shows in black and white too."""

    node: Node


class MarkedRelation(str):
    """This relation of a comparison is set in a frame."""


def unmarked(node: Node) -> Node:
    return node.node if isinstance(node, Marked) else node


def _framed(pieces: Pieces) -> Pieces:
    """Give a short formula one frame, and each piece of a long one its own, so that lines can break."""
    whole = joined(pieces)
    return [_frame(each) for each in ([whole] if whole.width <= _LONGEST_FRAME else pieces)]


def _frame(box: Box) -> Box:
    """A piece that starts with an operator keeps its leading space, which tells that a line may break."""
    opening = r" \,\boxed{\!{}" if box.tex.startswith(" ") else r"\boxed{"
    return Box(f"{opening}{box.tex}}}", box.width + 5, box.tall)


def joined(pieces: Iterable[Box]) -> Box:
    return sum(pieces, EMPTY)


def box_of(node: Node, inline: bool = False) -> Box:
    """Set a tree on one line, however wide it is. With `inline`, fractions take a slash."""
    return joined(Printer(float("inf"), inline).pieces(node))


def relation(symbol: str) -> Box:
    tex = _RELATIONS.get(symbol, symbol)
    if isinstance(symbol, MarkedRelation):
        return Box(rf" \mathrel{{\boxed{{{tex}}}}} ", 19.6)
    return Box(f" {tex} ", 14.6)


def glued(first: Pieces, second: Pieces) -> Pieces:
    """Put one after the other, with no break between them."""
    return [*first[:-1], first[-1] + second[0], *second[1:]] if first and second else first + second


def _is_atom(node: Node) -> bool:
    return isinstance(node, Name | Number | Point) or calls(node, "abs", "rhs")


def _starts_with_digit(node: Node) -> bool:
    match node:
        case Power(base, _) | Product((base, *_)) | Quotient(base, _) | Marked(base):
            return _starts_with_digit(base)
    return isinstance(node, Number)


def _needs_room(factor: Box) -> bool:
    return factor.tex.startswith((r"\frac", r"\mathit", r"\sqrt", r"\mathrm{e}^"))


class Printer:
    """No piece is wider than `limit` points. With `inline`, fractions take a slash."""

    def __init__(self, limit: float, inline: bool = False) -> None:
        self.limit = limit
        self.inline = inline

    def whole(self, node: Node) -> Box:
        return box_of(node, self.inline)

    def pieces(self, node: Node) -> Pieces:
        match node:
            case Number(value, digits):
                return self._number(digits or str(value))
            case Typeset(box):
                return [box]
            case Marked(inner):
                return _framed(self.pieces(inner))
            case Name(name):
                return [name_box(name)]
            case Negation(operand):
                return glued([Box("-", 8.6)], self._factor(operand, Sum | Negation))
            case Sum((first, *rest)):
                found = self._factor(first, Sum)
                for term in rest:
                    found += _framed(self._term(term.node)) if isinstance(term, Marked) else self._term(term)
                return found
            case Product(factors):
                return self._product(factors)
            case Quotient(numerator, denominator):
                return self._quotient(numerator, denominator)
            case Power(base, exponent):
                return self._power(base, exponent)
            case Point(coordinates):
                return self._bracketed(self._list(coordinates))
            case Call(function, arguments):
                return self._call(function, arguments)
        return self._statement(node)

    def _term(self, term: Node) -> Pieces:
        sign, term = ("-", term.operand) if isinstance(term, Negation) else ("+", term)
        return glued([Box(f" {sign} ", 13.4)], self._factor(term, Sum | Negation))

    def _number(self, digits: str) -> Pieces:
        mantissa, _, exponent = digits.lower().partition("e")
        blocks = [
            Box(mantissa[i : i + 24], 5.5 * len(mantissa[i : i + 24])) for i in range(0, len(mantissa), 24)
        ]
        return glued(blocks, [Box(rf"\cdot10^{{{int(exponent)}}}", 32)] if exponent else [])

    def _kept(self, pieces: Pieces) -> Pieces:
        """Keep the pieces together on one line, if they fit."""
        return [box] if (box := joined(pieces)).width <= self.limit else pieces

    def _bracketed(self, inner: Pieces, opening: str = "(", closing: str = ")") -> Pieces:
        whole = joined(inner)
        if whole.width + 17 <= self.limit and not self.inline:
            left, right = (r"\left", r"\right") if whole.tall else ("", "")
            half = 9.0 if whole.tall else 4.3
            return [Box(left + opening, half) + whole + Box(right + closing, half)]
        left, right = (
            ("", "") if self.inline else (r"\biggl", r"\biggr") if whole.tall else (r"\bigl", r"\bigr")
        )
        half = 8.1 if whole.tall else 5.0
        return self._kept(glued(glued([Box(left + opening, half)], inner), [Box(right + closing, half)]))

    def _factor(self, node: Node, enclose: type[Node] | UnionType) -> Pieces:
        """Put the node in brackets, if it is of a kind to enclose."""
        pieces = self.pieces(node)
        return self._bracketed(pieces) if isinstance(unmarked(node), enclose) else self._kept(pieces)

    def _list(self, nodes: Sequence[Node]) -> Pieces:
        found: Pieces = []
        for node in nodes:
            found = glued(found, [_COMMA] if found else []) + self._kept(self.pieces(node))
        return found

    def _product(self, factors: Sequence[Node]) -> Pieces:
        found: Pieces = []
        previous = EMPTY
        for index, factor in enumerate(factors):
            last = index == len(factors) - 1
            open_ended = calls(unmarked(factor), "series")
            slashed = self.inline and isinstance(unmarked(factor), Quotient) and not last
            enclose = Node if (open_ended and not last) or slashed else Sum | Negation
            part = own = self._factor(factor, enclose)
            # A long bracket breaks inside, rather than leave a short factor alone on its line.
            if (
                found
                and not self.inline
                and (lead := found[-1].width) < self.limit / 4 < self.limit - lead < own[0].width
            ):
                part = own = Printer(self.limit - 2 * lead)._factor(factor, enclose)
            if index and enclose is not Node and _starts_with_digit(factor):
                part = glued([Box(r" \cdot ", 8)], part)
            elif (
                index and any(map(_needs_room, (previous, part[0]))) and not part[0].tex.startswith(r"\left")
            ):
                part = glued([Box(r"\,", 1.9)], part)
            previous = own[-1]
            fits = bool(found) and found[-1].width + part[0].width <= self.limit
            found = glued(found, part) if fits else found + part
        return found

    def _quotient(self, numerator: Node, denominator: Node) -> Pieces:
        top, bottom = self.whole(numerator), self.whole(denominator)
        if not self.inline and bottom.width + 3 <= self.limit:
            if top.width + 3 <= self.limit:
                return [Box(rf"\frac{{{top.tex}}}{{{bottom.tex}}}", max(top.width, bottom.width) + 2.4, True)]
            return self._product([Quotient(number(1), denominator), numerator])
        above = self._factor(numerator, Sum | Quotient)
        below = self._factor(denominator, Sum | Negation | Product | Quotient)
        return self._kept(above + glued([Box("/", 5.5)], below))

    def _power(self, base: Node, exponent: Node) -> Pieces:
        script = box_of(exponent, inline=True)
        if calls(base, *TRIGONOMETRIC) and script.tex.isdigit():
            head = Box(f"\\{base.function}^{{{script.tex}}}", 5.5 * len(base.function) + 12)
            return self._applied(head, base.arguments)
        if SCRIPT * script.width > self.limit / 2:
            caret = Box(r"\mathbin{\hat{}}", 11)
            return self._factor(base, Node) + glued([caret], self._factor(exponent, Node))
        narrower = Printer(self.limit - SCRIPT * script.width, self.inline)
        starred = isinstance(base, Name) and spelling_of(base.name).superscript
        below = narrower.pieces(base) if _is_atom(base) and not starred else narrower._factor(base, Node)
        return glued(below, [Box(f"^{{{script.tex}}}", SCRIPT * script.width + 0.6)])

    def _applied(
        self, head: Box, arguments: Sequence[Node], opening: str = "(", closing: str = ")"
    ) -> Pieces:
        narrower = Printer(self.limit - head.width, self.inline)
        return glued([head], narrower._bracketed(narrower._list(arguments), opening, closing))

    def _call(self, function: str, arguments: tuple[Node, ...]) -> Pieces:
        first = arguments[0] if arguments else Truth(True)
        scripts = ",".join(box_of(each, inline=True).tex for each in arguments[1:])
        match function:
            case "sqrt" if (inner := self.whole(first)).width + 11 <= self.limit:
                return [replace(inner, tex=rf"\sqrt{{{inner.tex}}}", width=inner.width + 11)]
            case "sqrt":
                return glued(self._factor(first, Node), [Box("^{1/2}", 13)])
            case "log" if calls(first, "abs"):
                return glued([Box(r"\ln", 11)], self.pieces(first))
            case "exp" if SCRIPT * (up := box_of(first, inline=True)).width <= _LONGEST_SCRIPT:
                return [Box(rf"\mathrm{{e}}^{{{up.tex}}}", 5.5 + SCRIPT * up.width)]
            case "abs":
                return self._applied(EMPTY, arguments, r"\lvert", r"\rvert")
            case "rhs" if isinstance(first, Name):
                return [name_box(first.name, accent=r"\dot")]
            case "J" | "det" | "tr" | "disc":
                operator = _OPERATORS.get(function, r"\det")
                head = Box(f"J_{{{scripts.replace(',', '')}}}", 16) if scripts else Box(f"{operator} J", 28)
                head = Box("J", 7) if function == "J" and not scripts else head
                return self._applied(head, first.coordinates if isinstance(first, Point) else [first])
            case "applied":
                return self._applied(self.whole(first), arguments[1:])
            case "diff":
                by = self.whole(arguments[1])
                if _is_atom(first):
                    top = self.whole(first)
                    above, below = rf"\partial {top.tex}", rf"\partial {by.tex}"
                    tex = f"{above}/{below}" if self.inline else rf"\frac{{{above}}}{{{below}}}"
                    return [Box(tex, top.width + by.width + 18, not self.inline)]
                return self._applied(Box(rf"\partial_{{{by.tex}}}", 7 + by.width), [first])
            case "subs":
                place = box_of(Comparison(arguments[1:], ("==",)), inline=True)
                bar = Box(rf"\big|_{{{place.tex}}}", 4 + SCRIPT * place.width)
                return [*self._factor(first, Sum | Negation), bar]
            case "series":
                index, start = (self.whole(each).tex for each in arguments[1:])
                sign = Box(rf"\sum_{{{index}={start}}}^{{\infty}}", 30, not self.inline)
                return self._kept([sign, *self._factor(first, Sum | Negation)])
            case "coeff" | "taylor" | "root":
                head = Box(rf"\operatorname{{{function}}}_{{{scripts}}}", 30 + 4 * len(scripts))
                return self._applied(head, [first])
            case "count":
                selection = [word(" with "), *self.pieces(first)] if arguments else []
                return glued([Box(r"\#\{", 15) + word("equilibria"), *selection], [Box(r"\}", 5.5)])
            case "count_at_infinity":
                return [Box(r"\#\{", 15) + word("equilibria at infinity") + Box(r"\}", 5.5)]
            case "at_infinity":
                return glued(self.pieces(Point(arguments)), [Box(r"_{\infty}", 9)])
            case "antipode" if isinstance(first, Name):
                return [name_box(first.name, primed=True)]
            case "antipode":
                return glued(self._factor(first, Node), [Box("'", 3)])
            case "exists":
                opening = Box(rf"\exists {self.whole(first).tex}\colon", 22)
                return [opening, *self._factor(arguments[1], And | Or)]
            case "for_small":
                opening = word("for small ") + self.whole(first) + Box(r"\colon ", 9)
                return [opening, *self._factor(arguments[1], And | Or)]
            case "theorem":
                return [word("the conclusion of ") + word(escape(".".join(map(plain, arguments))))]
            case "globally_stable" if len(arguments) == 2:
                among = word(f" is {NATURES[function]} among the solutions with ")
                return [*self._kept(self.pieces(first)), *glued([among], self._factor(arguments[1], Or))]
            case "hopf":
                return self._hopf("is", *arguments)
            case _ if function in GLOBAL_FACTS:
                return [word(GLOBAL_FACTS[function][0])]
            case _ if function in NATURES:
                return [*self._kept(self.pieces(first)), word(f" is {NATURES[function]}")]
        head = Box(_OPERATORS.get(function, f"\\{function}"), 5.5 * len(function) + 8)
        return self._applied(head, arguments)

    def _hopf(self, verb: str, point: Node, parameter: Node) -> Pieces:
        words = word(f" {verb} {NATURES['hopf']} in ")
        return [*self._kept(self.pieces(point)), words + self.whole(parameter)]

    def _statement(self, node: Node) -> Pieces:
        match node:
            case Comparison((first, *rest), relations):
                found = self._kept(self.pieces(first))
                for symbol, operand in zip(relations, rest, strict=True):
                    found += glued([relation(symbol)], self._kept(self.pieces(operand)))
                return found
            case Not(Call(function, (point,))) if function in NATURES:
                return [*self._kept(self.pieces(point)), word(f" is not {NATURES[function]}")]
            case Not(Call("hopf", arguments)):
                return self._hopf("is not", *arguments)
            case Not(Call(function, ())) if function in GLOBAL_FACTS:
                return [word(GLOBAL_FACTS[function][1])]
            case Not(operand):
                return glued([word("not ")], self._factor(operand, Node))
            case And(operands) | Or(operands):
                found = []
                for operand in operands:
                    link = [word(" and " if isinstance(node, And) else " or ")] if found else []
                    found += glued(link, self._factor(operand, And | Or))
                return found
        assert isinstance(node, Truth)
        return [word(str(node.value).lower())]
