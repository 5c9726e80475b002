"""A formula of an XPPAUT file becomes a syntax tree, with its names and calls still as written."""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput, v_args

from reportgen.model.importers.imported import NOT_AN_ODE
from reportgen.model.importers.xpp_lines import Line
from reportgen.model.language.limits import check_text
from reportgen.model.language.literal import NUMBER, decimal, read_number
from reportgen.model.language.parse import PlainBuilder
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.shapes import added, multiplied, negated, term_of
from reportgen.model.language.syntax import Node

NAME = r"[A-Za-z_][A-Za-z0-9_]*"

# Unlike the model file, XPPAUT groups powers from the left.
_GRAMMAR = rf"""
?start: sum
?sum: term (SIGN term)*
?term: product | SIGN term -> signed
?product: power (TIMES_OR_OVER factor)*
?factor: power | SIGN factor -> signed
?power: atom | power _RAISED exponent
?exponent: atom | SIGN atom -> signed
?atom: NUMBER -> number | NAME -> name | NAME "(" sum ("," sum)* ")" -> call | "(" sum ")"

SIGN: /[-+]/
TIMES_OR_OVER: /[*\/]/
_RAISED.2: /\^|\*\*/
NUMBER: /{NUMBER}/
NAME: /{NAME}/
%ignore /\s+/
"""
_REFUSED = {
    r"\bint\s*[{\[]": f"int{{...}} makes this an integral equation: {NOT_AN_ODE}",
    r"\bif\s*\(": f"if(...)then(...)else(...) is not smooth: {NOT_AN_ODE}",
    r"[<>&|]|[=!]=": f"a comparison is not smooth: {NOT_AN_ODE}",
    r"\)\s*of\s*\(": "sum(...)of(...) cannot be imported: write its terms out",
}
_PASTED = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}", "--**")


def read_formula(text: str, line: Line) -> Node:
    try:
        check_text(text)
        for pattern, cause in _REFUSED.items():
            if re.search(pattern, text, re.IGNORECASE):
                raise line.error(cause)
        tree: Any = _parser().parse(text.translate(_PASTED))
    except UnexpectedInput as error:
        token = getattr(error, "token", None)
        if token is not None and token.type == "$END":
            raise line.error("the formula stops short: an operand or a ) is missing") from None
        rest = text[error.pos_in_stream or 0 :]
        raise line.error(f"cannot read the formula from {rest[:20]!r} on") from None
    except ParseError as error:
        raise line.error(error.message) from None
    assert isinstance(tree, Node)
    return tree


def _product(factors: list[Node]) -> Node:
    return multiplied(*factors) if len(factors) > 1 else factors[0]


@v_args(inline=True)
class _XppBuilder(PlainBuilder):
    def sum(self, first: Node, *rest: Any) -> Node:
        return added((first, *map(self.signed, rest[::2], rest[1::2])))

    def signed(self, sign: Token, operand: Node) -> Node:
        return negated(operand) if sign == "-" else operand

    def product(self, first: Node, *rest: Any) -> Node:
        return term_of(first, rest, _product)

    def number(self, token: Token) -> Node:
        return decimal(read_number(str(token), 0).value)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_XppBuilder())
