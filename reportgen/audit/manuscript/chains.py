"""A formula is cut into chains: sides joined by relations, across rows, columns and displays."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from lark import Token

from reportgen.audit.manuscript.builder import read_side
from reportgen.audit.manuscript.nesting import GAPS, partners_in, structured
from reportgen.audit.manuscript.passages import Math
from reportgen.audit.manuscript.stream import SourceLine
from reportgen.audit.manuscript.tokens import label_of, manuscript_tokens
from reportgen.model.language.latex_tokens import CLOSERS, OPENERS
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import Node

_OPERATORS = ("SIGN", "TIMES", "SLASH")
_TAG = re.compile(r"\(\s*(?:[A-Z]\.?)?(?:\d+(?:\.\d+)*[a-z]?|\*+|[ivx]+)\s*\)(?=[\s.,]*(?:$|\\\\|\\end))")
_KINDS = {
    "defines": r":\s*=|\\(?:coloneqq?|triangleq|doteq)|\\(?:overset|stackrel).*(?:def|Delta|triangle).*",
    "defined": r"=\s*:|\\eqqcolon",
    "imposed": r"\\(?:overset|stackrel).*(?:[!?]|set).*\}\s*(?:\{\s*=\s*\}|=)",
    "equal": r"=|\{\s*=\s*\}|\\equiv|\\(?:overset|stackrel|underset).*",
    "near": r"\\(?:approx|simeq|cong)|\N{ALMOST EQUAL TO}",
}


@dataclass
class ChainSide:
    """`doubtful` if what stands beside it on the page may be part of it."""

    tokens: list[Token] = field(default_factory=list)
    latex: str = ""
    doubtful: bool = False

    @cached_property
    def _parsed(self) -> Node | ParseError:
        try:
            return read_side(self.tokens)
        except ParseError as error:
            return error

    @property
    def tree(self) -> Node | None:
        return None if isinstance(self._parsed, ParseError) else self._parsed

    @property
    def fault(self) -> str | None:
        return self._parsed.message if isinstance(self._parsed, ParseError) else None


@dataclass(frozen=True)
class Link:
    """`kind` is a key of _KINDS, or "unequal". `display` counts the formula that the relation stands in."""

    kind: str
    place: SourceLine
    display: int
    opens_row: bool


@dataclass
class Chain:
    """`words` are those before it in its display, and `implies` says that an arrow follows it."""

    words: str = ""
    column: int = 0
    implies: bool = False
    sides: list[ChainSide] = field(default_factory=lambda: [ChainSide()])
    links: list[Link] = field(default_factory=list)


def chains_in(math: Math, display: int, previous: Chain | None, adjacent: bool) -> list[Chain]:
    """List the chains that start here. A leading = extends `previous`, and if `adjacent` so does a sign."""
    return _Cutter(math, display, previous, adjacent).chains()


class _Cutter:
    def __init__(self, math: Math, display: int, previous: Chain | None, adjacent: bool) -> None:
        self._math, self._display, self._adjacent = math, display, adjacent
        text = _TAG.sub(self._untagged, math.text)
        self._tokens = structured(manuscript_tokens(text))
        self._found: list[Chain] = []
        self._chain = previous
        self._columns: dict[int, Chain] = {}
        self._column, self._words = 0, ""
        #: What has come since the last token of a formula.
        self._between = {"ROW", "START"}
        self._aligned = False

    def _untagged(self, tag: re.Match[str]) -> str:
        set_off = re.search(
            r"(?:\\q?quad|&|[.,]\s|\\eqno)\s*$", self._math.text[max(0, tag.start() - 20) : tag.start()]
        )
        return " " * len(tag[0]) if set_off else tag[0]

    def chains(self) -> list[Chain]:
        tokens, partners, index = self._tokens, partners_in(self._tokens), 0
        while index < len(tokens):
            token, end = tokens[index], partners.get(index, index)
            if token.type == "TEXT" and self._is_name(index):
                token = _as_name(token)
            touching = [
                each.type for each in tokens[index + 1 : index + 2] if each.start_pos == token.end_pos
            ]
            if token.type == "DOT" and touching != ["DIGIT"]:
                token = token.update("COMMA")
            if token.type in (*GAPS, "COMMA", "SEMICOLON", "TEXT", "LINK"):
                self._separate(token)
            elif token.type == "RELATION":
                self._relate(token)
            else:
                self._extend(
                    [token, *_inner(tokens[index + 1 : end + 1], token.type == "MATRIX")], index, end
                )
            index = end + 1
        return self._found

    def _is_name(self, index: int) -> bool:
        """Tell whether words stand as an operand."""
        before = self._tokens[index - 1].type if index else None
        after = self._tokens[index + 1].type if index + 1 < len(self._tokens) else None
        scripted = after in ("TIMES", "SLASH", "CARET", "SUBSCRIPT", "RELATION")
        word = re.fullmatch(r"\\\w+\s*\{[A-Za-z]+\}", self._tokens[index])
        return before in (*_OPERATORS, "RELATION") or bool(word and scripted and self._between)

    def _separate(self, token: Token) -> None:
        self._between.add(token.type if token.type in GAPS else "TEXT" if token.type == "TEXT" else "STOP")
        if token.type == "ROW":
            self._column, self._between = 0, self._between - {"AMPERSAND", "WIDE", "PHANTOM"}
        elif token.type == "AMPERSAND":
            self._column += 1
        elif token.type == "TEXT":
            self._words += " " + re.sub(r"\\[A-Za-z]+|[{}]", " ", token)
        elif token.type == "LINK" and re.search("impl|iff|[LR].*arrow|[lL]ong", token):
            self._between.add("ARROW")
            self._words += " solving"
            if self._chain:
                self._chain.implies = True

    def _start(self) -> Chain:
        self._chain = Chain(self._words, self._column // 2)
        if "ROW" in self._between:
            self._columns = {}
        self._columns[self._chain.column] = self._chain
        self._found.append(self._chain)
        self._words = ""
        return self._chain

    def _relate(self, token: Token) -> None:
        chain, new_row = self._chain, "ROW" in self._between
        if (new_row and len(self._columns) > 1) or (self._between and self._column > 2):
            chain = self._columns.get(self._column // 2, chain)
        if chain is None or "ARROW" in self._between or ("TEXT" in self._between and not new_row):
            chain = self._start()
        elif new_row and not chain.links and chain in self._found[1:] and self._column < 2 and chain.words:
            chain = self._found[-2]  # a remark at the end of the row before
        elif new_row and chain.words and chain.column > self._column // 2 and 0 in self._columns:
            chain = self._columns[0]
        self._chain = chain
        if chain.links and not chain.sides[-1].tokens:
            del chain.links[-1], chain.sides[-1]  # repeated after a break
        kind = next(
            (kind for kind, form in _KINDS.items() if re.fullmatch(form, token, re.DOTALL)), "unequal"
        )
        chain.links.append(Link(kind, self._math.place(token.start_pos or 0), self._display, new_row))
        chain.sides.append(ChainSide())
        if len(chain.links) == 1:
            self._aligned = "AMPERSAND" in self._between
        self._between = set()

    def _extend(self, tokens: list[Token], index: int, end: int) -> None:
        chain, at = self._chain, tokens[0].start_pos or 0
        if chain is None or (self._between and not self._continues(chain, index)):
            # In 1,000 or 0,5 the comma may be part of a number.
            in_number = re.fullmatch(r"\d,\d", self._math.text[max(0, at - 2) : at + 1])
            if chain and (in_number or (self._between <= {*GAPS} and not self._relation_ahead(index))):
                chain.sides[-1].doubtful = True
            chain = self._start()
            chain.sides[-1].doubtful = bool(in_number)
        side = chain.sides[-1]
        ending = side.tokens[-1] if side.tokens and "ROW" in self._between else None
        repeated = ending is not None and ending.type == tokens[0].type and ending in ("+", tokens[0])
        if repeated and tokens[0].type in _OPERATORS:
            side.latex = side.latex.rstrip().removesuffix(side.tokens.pop())  # repeated after the break
        if ending and ending.type not in _OPERATORS and tokens[0].type != "SIGN" and _signs(side.tokens):
            side.doubtful = True
        start, stop = _sized_start(self._math.text, tokens[0].start_pos or 0), self._tokens[end].end_pos or 0
        if index and not self._between and side.tokens and (last := self._tokens[index - 1]):
            side.latex += self._math.text[last.end_pos : stop]
        else:
            side.latex += f" {self._math.text[start:stop]}"
        side.tokens += tokens
        side.doubtful |= tokens[0] == "d" and self._math.text[max(0, at - 2) : at] == r"\,"  # a differential
        self._between = set()

    def _relation_ahead(self, index: int) -> bool:
        for token in self._tokens[index:]:
            if token.type in ("RELATION", "ROW"):
                return token.type == "RELATION"
        return False

    def _continues(self, chain: Chain, index: int) -> bool:
        """Tell whether a formula goes on after a gap."""
        token, side, between = self._tokens[index], chain.sides[-1].tokens, self._between
        if between & {"STOP", "TEXT"} and not ("ROW" in between and token in ("+", r"\times", r"\cdot")):
            return False
        if not side or side[-1].type in _OPERATORS or token.type in ("TIMES", "SLASH"):
            return "START" not in between or self._adjacent
        if token.type != "SIGN":
            indented = between & {"WIDE", "PHANTOM", "AMPERSAND"} or self._math.environment == "multline"
            factor = token.type in ("OPEN", "SQUARE_OPEN") and between >= {"ROW"} and "START" not in between
            return bool(factor and indented and chain.links and not self._relation_ahead(index))
        if token == "+" or not self._relation_ahead(index):
            return "START" not in between or self._adjacent or token == "+"
        if "ROW" not in between:
            return "WIDE" not in between and self._column % 2 == 1
        indented = between & {"WIDE", "PHANTOM"} or ("AMPERSAND" in between and self._aligned)
        return "START" not in between and bool(
            indented or not chain.links or self._math.environment == "multline"
        )


def _as_name(words: Token) -> Token:
    return words.update("LETTER", re.sub("[^A-Za-z]", "", label_of(words)) or "text")


def _sized_start(text: str, start: int) -> int:
    """Return where a bracket starts, with the command that sizes it."""
    size = re.search(r"\\(?:left|[bB]igg?l?)\s*$", text[max(0, start - 10) : start])
    return start - len(size[0]) if size else start


def _signs(tokens: list[Token]) -> list[Token]:
    """List the signs that part the terms of a sum."""
    depth, found = 0, []
    for token in tokens[1:]:
        depth += (token.type in OPENERS) - (token.type in CLOSERS)
        found += [token] if token.type == "SIGN" and depth <= 0 else []
    return found


def _inner(tokens: list[Token], in_matrix: bool) -> list[Token]:
    """Inside brackets words are names, and gaps are dropped except where they part entries."""
    found, depth = [], int(in_matrix)
    for token in tokens:
        depth += (token.type == "MATRIX") - (token.type == "END")
        if token.type == "TEXT":
            found.append(_as_name(token))
        elif token.type not in GAPS or (depth > 0 and token.type in ("ROW", "AMPERSAND")):
            found.append(token)
    return found
