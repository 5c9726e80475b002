"""LaTeX as a paper prints it becomes a syntax tree. What could be read in two ways is refused."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from itertools import pairwise
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken, v_args

from reportgen.model.language.latex_tokens import LATEX_SPAN, latex_tokens, refusal, subscript_of, word_of
from reportgen.model.language.literal import integer_value, read_number
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.shapes import side_by_side, written_factors
from reportgen.model.language.syntax import (
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Point,
    Power,
    Product,
    Quotient,
    Sum,
    number,
)
from reportgen.model.language.typed import rewritten

# Digits arrive one at a time, because TeX takes just one as an argument: \frac12, w^23.
# Only a manuscript has the tokens AT, MATRIX, AMPERSAND, ROW and END, or a subscript on a function.
_GRAMMAR = """
?start: comparison
?comparison: sum (RELATION sum)*
?sum: term (SIGN term)*
?term: product | SIGN product -> signed
product: factor+ ((TIMES | SLASH) factor+)*
?factor: scripted | function | SERIES
function: FUNCTION SUBSCRIPT? (CARET argument)?
?scripted: atom (SUBSCRIPT | STAR | AT | CARET argument)*
?atom: letter
     | numeral
     | group
     | ACCENT argument -> accented
     | FRAC argument argument -> fraction
     | SQRT (SQUARE_OPEN sum SQUARE_CLOSE)? argument -> radical
     | OPEN sum (COMMA sum)* CLOSE -> bracketed
     | SQUARE_OPEN sum (COMMA sum)* SQUARE_CLOSE -> bracketed
     | BAR_OPEN sum BAR_CLOSE -> absolute
     | MATRIX row (ROW row)* END -> matrix
row: sum (AMPERSAND sum)*
?argument: letter | group | DIGIT -> numeral
group: BRACE_OPEN sum BRACE_CLOSE
letter: LETTER
numeral: DIGIT+ (DOT DIGIT+)?

%declare RELATION SIGN TIMES SLASH SERIES FUNCTION CARET SUBSCRIPT STAR ACCENT FRAC SQRT LETTER DIGIT DOT
%declare COMMA OPEN CLOSE SQUARE_OPEN SQUARE_CLOSE BAR_OPEN BAR_CLOSE BRACE_OPEN BRACE_CLOSE
%declare AT MATRIX AMPERSAND ROW END
"""

_RELATIONS = {"=": "==", r"\le": "<=", r"\ge": ">=", r"\lt": "<", r"\gt": ">", r"\ne": "!=", r"\no": "!="}
RENAMED = {"ln": "log", "arctan": "atan", "overline": "bar", "widehat": "hat", "widetilde": "tilde"}


class Look(Enum):
    """This is how a piece appears in print, which its tree no longer shows."""

    SYMBOL = auto()
    NUMERAL = auto()
    FRACTION = auto()
    BRACKETED = auto()
    BRACKETED_POWER = auto()
    UNIT = auto()  # anything else that the eye takes as one factor
    SPREAD = auto()  # several factors or terms with nothing visible around them


@dataclass(frozen=True)
class Parsed:
    node: Node
    start: Token
    look: Look = Look.UNIT
    marks: tuple[str, ...] = ()  # a symbol's accents and stars, which end its name


@dataclass(frozen=True)
class _Function:
    token: Token
    exponent: Node | None


_Item = Parsed | _Function | Token


def parse_latex(text: str) -> Node:
    """Return the tree of the text between two $ signs."""
    tokens = latex_tokens(text)
    if not tokens:
        raise ParseError("there is no formula between the $ signs", 0)
    return tree_of(tokens, len(text), Builder)


def tree_of(tokens: list[Token], end: int, builder: type["Builder"]) -> Node:
    """`end` is the position after the last token."""
    parser = _parser(builder).parse_interactive()
    try:
        for token in tokens:
            parser.feed_token(token)
        piece: Any = parser.feed_token(Token("$END", ""))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise ParseError("the formula stops short: an operand is missing", end) from None
        raise refusal(f"{error.token} cannot stand here in a formula", error.token) from None
    assert isinstance(piece, Parsed)
    return piece.node


@v_args(inline=True)
class Builder(Transformer[Token, Parsed]):
    def comparison(self, *parts: Any) -> Parsed:
        relations = tuple(_RELATIONS.get(token[:3], str(token)) for token in parts[1::2])
        return Parsed(Comparison(tuple(piece.node for piece in parts[::2]), relations), parts[0].start)

    def sum(self, first: Parsed, *rest: Any) -> Parsed:
        terms = (first, *map(self.signed, rest[::2], rest[1::2]))
        return Parsed(Sum(tuple(term.node for term in terms)), first.start, Look.SPREAD)

    def signed(self, sign: Token, operand: Parsed) -> Parsed:
        if sign == "+":
            return replace(operand, look=Look.SPREAD)
        node = _factor(operand) if isinstance(operand.node, Sum) else operand.node
        return Parsed(Negation(node), sign, Look.SPREAD)

    def product(self, *written: _Item) -> Parsed:
        # From the right, since a function or a sum acts on what follows it.
        items: list[Parsed | Token] = []
        call = None
        for item in reversed(written):
            if isinstance(item, _Function):
                items[:1] = [call := _apply(item, items, call)]
            elif isinstance(item, Token) and item.type == "SERIES":
                items = [_series(item, items)]
            else:
                items.insert(0, item)
        return _multiply(items)

    def function(self, token: Token, *power: Any) -> _Function:
        if power and power[0].type == "SUBSCRIPT":
            raise refusal(f"{power[0]} cannot stand here in a formula", power[0])
        exponent = power[1].node if power else None
        if exponent and (integer_value(exponent) or 0) < 1:
            raise refusal("a power on a function's name must be a positive integer", token)
        return _Function(token, exponent)

    def scripted(self, base: Parsed, *scripts: Parsed | Token) -> Parsed:
        for script in scripts:
            if isinstance(script, Token) and script.type == "STAR":
                base = marked(base, "star", script)
            elif isinstance(script, Token) and script.type == "SUBSCRIPT":
                base = subscripted(base, subscript_of(script), script)
        exponents = [script for script in scripts if isinstance(script, Parsed)]
        if len(exponents) > 1:
            raise refusal("a double superscript is ambiguous: add braces", exponents[1].start)
        return _raised(base, exponents[0]) if exponents else base

    def letter(self, token: Token) -> Parsed:
        return Parsed(Name(word_of(token)), token, Look.SYMBOL)

    def numeral(self, *tokens: Token) -> Parsed:
        for left, right in pairwise(tokens):
            if right.start_pos != (left.start_pos or 0) + 1:
                raise refusal(r"two numbers stand side by side: join them, or write \cdot", right)
        return Parsed(read_number("".join(tokens), tokens[0].start_pos or 0), tokens[0], Look.NUMERAL)

    def group(self, _open: Token, inside: Parsed, _close: Token) -> Parsed:
        return inside

    def accented(self, accent: Token, base: Parsed) -> Parsed:
        return marked(base, RENAMED.get(word_of(accent), word_of(accent)), accent)

    def fraction(self, token: Token, above: Parsed, below: Parsed) -> Parsed:
        if _starts_with_d(above) and _starts_with_d(below) and isinstance(below.node, Product):
            raise refusal("this looks like a derivative: write rhs(x) or diff(f, x) outside the $", token)
        return Parsed(Quotient(above.node, below.node), token, Look.FRACTION)

    def radical(self, token: Token, *parts: Any) -> Parsed:
        if len(parts) == 1:
            return Parsed(Call("sqrt", (parts[0].node,)), token)
        return Parsed(Power(parts[-1].node, Quotient(number(1), parts[1].node)), token)

    def bracketed(self, opener: Token, *parts: Any) -> Parsed:
        nodes = tuple(piece.node for piece in parts[::2])
        return Parsed(Point(nodes) if len(nodes) > 1 else nodes[0], opener, Look.BRACKETED)

    def absolute(self, opener: Token, inside: Parsed, _close: Token) -> Parsed:
        return Parsed(Call("abs", (inside.node,)), opener)


@cache
def _parser(builder: type[Builder]) -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=builder())


def _name_of(symbol: Parsed, script: Token) -> str:
    if symbol.look is not Look.SYMBOL or not isinstance(symbol.node, Name):
        raise refusal("a subscript, star or accent can stand only on a letter", script)
    return symbol.node.name


def marked(symbol: Parsed, mark: str, script: Token) -> Parsed:
    return replace(symbol, node=Name(f"{_name_of(symbol, script)}_{mark}"), marks=(*symbol.marks, mark))


def subscripted(symbol: Parsed, subscript: str, script: Token) -> Parsed:
    """The subscript goes before the marks, so that x^*_1 and x_1^* are one name."""
    letter, *rest = _name_of(symbol, script).split("_")
    if len(rest) > len(symbol.marks):
        raise refusal("a name can have only one subscript", script)
    return replace(symbol, node=Name("_".join((letter, subscript, *symbol.marks))))


def _raised(base: Parsed, exponent: Parsed) -> Parsed:
    if base.look in (Look.SPREAD, Look.FRACTION):
        raise refusal("it is unclear what this power applies to: put its base in brackets", exponent.start)
    order = integer_value(exponent.node)
    label = order == 0 or (order is not None and order > 0 and exponent.look is Look.BRACKETED)
    if label and base.look is Look.SYMBOL:
        remedy = "write the name or the power outside the $ signs"
        raise refusal(f"this superscript may be a label and not a power: {remedy}", exponent.start)
    look = Look.BRACKETED_POWER if base.look is Look.BRACKETED else Look.UNIT
    return Parsed(Power(base.node, exponent.node), base.start, look)


def _starts_with_d(piece: Parsed) -> bool:
    node = written_factors(piece.node)[0]
    return piece.start == "d" and (node.base if isinstance(node, Power) else node) == Name("d")


def _apply(function: _Function, following: list[Parsed | Token], next_call: Parsed | None) -> Parsed:
    r"""Build a call. Without brackets its argument is one factor, and only another call may follow it."""
    argument, after = [*following, None, None][:2]
    if not isinstance(argument, Parsed):
        raise refusal(f"{function.token} needs an argument", function.token)
    ends_clearly = after is None or after is next_call or (isinstance(after, Token) and after.type == "TIMES")
    if argument.look is Look.BRACKETED_POWER or not (argument.look is Look.BRACKETED or ends_clearly):
        remedy = r"bracket it, as in \ln(2x), (\ln(x))^2 or \ln(x^2)"
        raise refusal(f"it is unclear where the argument of {function.token} ends: {remedy}", function.token)
    name = RENAMED.get(word_of(function.token), word_of(function.token))
    listed = argument.node
    call = Call(
        name, listed.coordinates if isinstance(listed, Point) and name in ("min", "max") else (listed,)
    )
    return Parsed(Power(call, function.exponent) if function.exponent else call, function.token)


def _series(token: Token, following: list[Parsed | Token]) -> Parsed:
    if not following or isinstance(following[0], Token):
        raise refusal("this sum has no term", token)
    return Parsed(series_of(_multiply(following).node, token), token)


def series_of(term: Node, sign: Token) -> Node:
    """Sum the term from the index and the first value that stand under the sign."""
    index, first = re.findall(r"([A-Za-z])\s*=\s*(-?[0-9]+)", sign)[0]
    return Call("series", (term, Name(index), number(int(first))))


def _multiply(items: list[Parsed | Token]) -> Parsed:
    first = items[0]
    assert isinstance(first, Parsed)
    if len(items) == 1:
        return first
    factors = [_factor(first)]
    for index, (previous, item) in enumerate(pairwise(items), start=1):
        if isinstance(item, Token):
            continue
        if previous == "/":
            if index + 1 < len(items) and isinstance(items[index + 1], Parsed):
                remedy = r"write \frac{a}{bc}, or add brackets as in a/(bc) or (a/b)c"
                raise refusal(f"a slash followed by several factors is ambiguous: {remedy}", item.start)
            factors = [Quotient(side_by_side(factors), _factor(item))]
        elif isinstance(previous, Parsed) and is_mixed_number(previous, item):
            raise refusal(r"this may be a mixed number or a product: write + or \cdot", item.start)
        else:
            factors.append(_factor(item))
    return Parsed(side_by_side(factors), first.start, Look.SPREAD)


def _factor(piece: Parsed) -> Node:
    if isinstance(piece.node, Point):
        raise refusal("a list in brackets cannot be a factor: drop the arguments of a name", piece.start)
    if piece.look is Look.SPREAD and isinstance(piece.node, Sum | Negation):
        raise refusal("braces do not show in print, so this is ambiguous: use brackets", piece.start)
    return piece.node


def is_mixed_number(whole: Parsed, part: Parsed) -> bool:
    if whole.look is not Look.NUMERAL or part.look is not Look.FRACTION:
        return False
    assert isinstance(part.node, Quotient)
    return None not in (integer_value(part.node.numerator), integer_value(part.node.denominator))


# One character for each token: l a letter, s its subscript or star, d a digit.
_CODES = {"LETTER": "l", "SUBSCRIPT": "s", "STAR": "s", "DIGIT": "d", "OPEN": "(", "CLOSE": ")", "CARET": "^"}
_CALL = re.compile(r"(?<!\^)(ls*)\((?:ls*|d+)\)")


def apparent_calls(text: str) -> Iterator[str]:
    """Yield the names that are followed by one name or number in brackets. The text must parse."""
    for span in re.findall(LATEX_SPAN, rewritten(text).text):
        tokens = latex_tokens(span.strip("$"))
        for call in _CALL.finditer("".join(_CODES.get(token.type, " ") for token in tokens)):
            written = tokens[call.start(1) : call.end(1)]
            symbol = parse_latex(" ".join("^*" if token.type == "STAR" else token for token in written))
            if isinstance(symbol, Name):
                yield symbol.name


def split_words(text: str, *names: Collection[str]) -> Iterator[str]:
    """Yield those names that stand in LaTeX without a backslash, where each character is a factor."""
    for span in re.findall(LATEX_SPAN, rewritten(text).text):
        bare = re.sub(
            r"\\math(?:rm|it)\s*\{[^{}]*\}|\\[A-Za-z]+|_\s*(?:\{[^{}]*\}|[A-Za-z0-9](?![A-Za-z0-9]))",
            " ",
            span,
        )
        yield from (word for word in re.findall(r"[A-Za-z]\w+", bare) if any(word in each for each in names))
