"""Text in the plain language becomes a syntax tree."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from reportgen.model.language.latex import parse_latex
from reportgen.model.language.latex_tokens import LATEX_SPAN
from reportgen.model.language.limits import check_limits, check_text
from reportgen.model.language.literal import NUMBER, read_number
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.shapes import term_of
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Not,
    Or,
    Point,
    Power,
    Sum,
    Truth,
)
from reportgen.model.language.typed import rewritten

__all__ = ["ParseError", "PlainBuilder", "is_name", "parse", "split_at_commas"]

_NAME = "[A-Za-z][A-Za-z0-9_]*"
_KEYWORDS = ("and", "or", "not", "true", "false")

_GRAMMAR = rf"""
?start: disjunction
?disjunction: conjunction ("or" conjunction)*
?conjunction: denial ("and" denial)*
?denial: comparison | "not" denial -> deny
?comparison: sum (RELATION sum)*
?sum: term (SIGN term)*
?term: product | SIGN term -> signed
?product: power (TIMES_OR_OVER factor)*
?factor: power | SIGN factor -> signed
?power: atom (_RAISED factor)?
?atom: NUMBER -> number
     | NAME -> name
     | LATEX -> latex
     | "true" -> true
     | "false" -> false
     | NAME "(" (disjunction ("," disjunction)*)? ")" -> call
     | "(" disjunction ")"
     | "(" disjunction "," ")" -> point
     | "(" disjunction ("," disjunction)+ ","? ")" -> point

RELATION: /[=!<>]=|<|>/
SIGN: /[-+]/
_RAISED.2: /\^|\*\*/
TIMES_OR_OVER: /[*\/]/
NUMBER: /{NUMBER}/
NAME: /{_NAME}/
LATEX: /{LATEX_SPAN}/
%ignore /\s+/
"""

_QUOTE_LATEX = "put LaTeX between $ signs, in a TOML string with single quotes"
_REMEDIES = {
    "=": "write == for equality, and <= or >= with the = last",
    "!": "write not, or != for 'differs from'",
    "&": "write and",
    "|": "write or, or abs(...) for an absolute value",
    "$": "LaTeX that opens with $ must close with $",
    "'": "write rhs(x) for the time derivative of x",
    **dict.fromkeys("[]{}", "group with round brackets, or put LaTeX between $ signs"),
    **dict.fromkeys("\\\b", _QUOTE_LATEX),
    "\N{LATIN SMALL LETTER SHARP S}": "write beta for the Greek letter",
    "\N{SQUARE ROOT}": "write sqrt(...)",
}


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """Return the tree of an expression, a point or a statement, in the form in which it is written."""
    check_text(text)
    # In double quotes TOML turns \tau into a tab and "au", which would pass for a parameter.
    if eaten := re.search(r"(\tau|\theta|\rho)\b", text):
        raise ParseError(f"a backslash was read as an escape here: {_QUOTE_LATEX}", eaten.start())
    clean = rewritten(text)
    try:
        return _parse_ascii(clean.text)
    except ParseError as error:
        raise ParseError(error.message, clean.sources[min(error.position, len(clean.text))]) from None


def _parse_ascii(text: str) -> Node:
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedCharacters as error:
        raise _stray_character(text, error.pos_in_stream or 0) from None
    except UnexpectedToken as error:
        raise _stray_token(text, error.token) from None
    assert isinstance(tree, Node)
    check_limits(tree)
    return tree


def is_name(text: str) -> bool:
    return re.fullmatch(_NAME, text) is not None and text not in _KEYWORDS


@v_args(inline=True)
class PlainBuilder(Transformer[Token, Node]):
    """Each method builds the node for the grammar's rule of the same name."""

    def disjunction(self, *operands: Node) -> Node:
        return Or(operands)

    def conjunction(self, *operands: Node) -> Node:
        return And(operands)

    def deny(self, operand: Node) -> Node:
        return Not(operand)

    def comparison(self, *parts: Any) -> Node:
        return Comparison(parts[::2], tuple(map(str, parts[1::2])))

    def sum(self, first: Node, *rest: Any) -> Node:
        return Sum((first, *map(self.signed, rest[::2], rest[1::2])))

    def signed(self, sign: Token, operand: Node) -> Node:
        return Negation(operand) if sign == "-" else operand

    def product(self, first: Node, *rest: Any) -> Node:
        return term_of(first, rest)

    def power(self, base: Node, exponent: Node) -> Node:
        return Power(base, exponent)

    def number(self, token: Token) -> Node:
        return read_number(str(token), token.start_pos or 0)

    def name(self, token: Token) -> Node:
        return Name(str(token))

    def latex(self, token: Token) -> Node:
        try:
            return parse_latex(token.strip("$"))
        except ParseError as error:
            start = (token.start_pos or 0) + (2 if token.startswith("$$") else 1)
            raise ParseError(error.message, start + error.position) from None

    def true(self) -> Node:
        return Truth(True)

    def false(self) -> Node:
        return Truth(False)

    def call(self, function: Token, *arguments: Node) -> Node:
        return Call(str(function), arguments)

    def point(self, *coordinates: Node) -> Node:
        return Point(coordinates)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=PlainBuilder())


def _stray_character(text: str, position: int) -> ParseError:
    character = text[position]
    remedy = _REMEDIES.get(character)
    if not remedy and not character.isascii():
        kind = unicodedata.name(character, "an unnamed character").lower()
        remedy = f"it is {kind}, and a name has only Latin or Greek letters, digits and _"
    return ParseError(f"cannot read {character!r}" + (f": {remedy}" if remedy else ""), position)


def _stray_token(text: str, token: Token) -> ParseError:
    position = len(text.rstrip()) if token.type == "$END" else token.start_pos or 0
    before = text[:position].rstrip()
    unclosed = _unclosed_brackets(before)
    if token.type == "$END":
        if not before:
            return ParseError("the formula is empty", 0)
        if unclosed:
            return ParseError("this bracket is never closed: add a )", unclosed[-1])
        return ParseError("the formula stops short: an operand is missing at its end", position)
    if token == ")" and not unclosed:
        return ParseError("this bracket closes nothing: remove it or add a (", position)
    if token == "," and not unclosed:
        remedy = "join statements with and, put a point in brackets, and write decimals as 0.5"
        return ParseError(f"a comma cannot stand here: {remedy}", position)
    if token.type in ("NAME", "NUMBER", "LATEX", "LPAR"):
        if token.lower() in _KEYWORDS:
            return ParseError(f"write {token.lower()} in lower case", position)
        return ParseError("an operator is missing here: write * for a product, as in 2*x", position)
    if token == ">" and before.endswith("<"):
        return ParseError("write != for 'differs from'", position - 1)
    return ParseError(f"{str(token)!r} cannot stand here: an operand is missing or misplaced", position)


def _unclosed_brackets(text: str) -> list[int]:
    unclosed: list[int] = []
    for match in re.finditer(f"{LATEX_SPAN}|[()]", text):
        if match[0] == "(":
            unclosed.append(match.start())
        elif match[0] == ")":
            unclosed.pop()
    return unclosed


def split_at_commas(text: str) -> list[str]:
    """Return the parts between the commas that are outside brackets and outside $...$."""
    parts, start, depth = [], 0, 0
    for match in re.finditer(f"{LATEX_SPAN}|[(),]", text):
        depth += (match[0] == "(") - (match[0] == ")")
        if match[0] == "," and depth == 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip() for part in (*parts, text[start:])]
