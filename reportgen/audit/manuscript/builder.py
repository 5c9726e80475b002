"""One side of an equation becomes a tree. What a model file refuses as ambiguous is kept open."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from lark import Token, v_args

from reportgen.audit.manuscript.forms import (
    HOLE,
    PLUS_OR_MINUS,
    Alternatives,
    Bracket,
    Operator,
    ProductSign,
    Run,
)
from reportgen.audit.manuscript.tokens import label_of, manuscript_tokens
from reportgen.model.functions import INVARIANTS, TRANSCENDENTAL
from reportgen.model.language import latex
from reportgen.model.language.latex import RENAMED, Builder, Look, Parsed
from reportgen.model.language.latex_tokens import CLOSERS, OPENERS, match_brackets, refusal, word_of
from reportgen.model.language.limits import check_limits
from reportgen.model.language.literal import integer_value
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import (
    Call,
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

MOST_TOKENS = 20_000
DIFFERENTIALS = (Name("d"), Name("partial"))

_ACCENTS = {
    **RENAMED,
    **dict.fromkeys(("mathbf", "boldsymbol", "bm", "pmb", "overrightarrow"), "vec"),
    **dict.fromkeys(("mathcal", "mathscr", "mathfrak", "mathbb", "mathsf"), "cal"),
}
_FUNCTIONS = {**RENAMED, "Tr": "tr", "trace": "tr", "Trace": "tr", "Det": "det"}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_EVALUATED = (*TRANSCENDENTAL, "min", "max", *INVARIANTS)
_NOT_READ = {
    r"\\o?i+nt": "integrals are not read",
    r"\\(?:lim.*|sup|inf)": "limits are not read",
    r"\\sum|\\prod": r"of sums and products, only \sum_{n=k}^\infty is read",
}


def read_side(tokens: list[Token]) -> Node:
    """Return the tree of one side of an equation, or raise ParseError."""
    if not tokens:
        raise ParseError("one side of the equation is missing", 0)
    if len(tokens) > MOST_TOKENS:
        raise refusal(f"the formula has more than {MOST_TOKENS:,} symbols", tokens[0])
    for token in tokens:
        if token.type == "UNKNOWN":
            reasons = (reason for form, reason in _NOT_READ.items() if re.fullmatch(form, token))
            raise refusal(next(reasons, f"{token} is not known"), token)
        if token.type == "BEGIN":
            raise refusal("a formula by cases is not read", token)
    tree = latex.tree_of(match_brackets(_prepared(tokens)), tokens[-1].end_pos or 0, _ManuscriptBuilder)
    check_limits(tree)
    return tree


def _prepared(tokens: list[Token]) -> list[Token]:
    """Put a zero before .5, and make calls of norms and sets."""
    found: list[Token] = []
    in_norm = False
    for index, token in enumerate(tokens):
        if token.type == "DOT" and not (found and found[-1].type == "DIGIT"):
            found.append(Token("DIGIT", "0", (token.start_pos or 0) - 1))
        if token.type == "OPEN" and token != "(" and _is_set(tokens, index) and not _follows_operator(found):
            found += [token.update("FUNCTION", "set"), token]
        elif token.type == "NORM":
            in_norm = not in_norm
            opening = [token.update("FUNCTION", "norm"), token.update("OPEN", "(")]
            found += opening if in_norm else [token.update("CLOSE", ")")]
        else:
            found.append(token.update("COMMA") if token.type == "SEMICOLON" else token)
    return [found[0].update("LETTER")] if len(found) == 1 and found[0].type == "FUNCTION" else found


def _follows_operator(tokens: list[Token]) -> bool:
    return bool(tokens) and tokens[-1].type == "FUNCTION"


def _is_set(tokens: list[Token], start: int) -> bool:
    """Tell whether the braces that open here hold a list."""
    depth = 0
    for token in tokens[start:]:
        depth += (token.type in OPENERS) - (token.type in CLOSERS)
        if depth == 0 or (depth == 1 and token.type == "COMMA"):
            break
    return depth == 1


def _factors(node: Node) -> tuple[Node, ...]:
    return node.items if isinstance(node, Run) else (node,)


def _order(node: Node) -> tuple[Node, int]:
    if isinstance(node, Power) and 0 < (order := integer_value(node.exponent) or 0) < 10:
        return node.base, order
    return node, 1


def _derivative(above: Node, below: Node) -> Node | None:
    """Read a fraction d^n f/(dx^i dy^j) as a derivative. Without f it is an operator."""
    (mark, order), operand = _order(_factors(above)[0]), _factors(above)[1:]
    marks, variables = _factors(below)[::2], [_order(each) for each in _factors(below)[1::2]]
    if mark not in DIFFERENTIALS or set(marks) != {mark} or len(marks) != len(variables):
        return None
    if sum(n for _, n in variables) != order or not all(isinstance(each, Name) for each, _ in variables):
        return None
    node: Node = Run(operand) if operand else HOLE
    for variable, times in variables:
        for _ in range(times):
            node = Call("by" if mark == Name("d") else "partial", (node, variable))
    return node if operand else Operator(node, greedy=True)


def _binomial(top: Node, bottom: Node) -> Node:
    count = integer_value(bottom)
    if count is None or not 0 < count < 10:
        return Call("operator", (Name("binomial"), top, bottom))
    return Product(tuple(Quotient(Sum((top, number(-k))), number(k + 1)) for k in range(count)))


def _evaluated_at(node: Node, bar: Token) -> Node:
    tokens = manuscript_tokens(bar.partition("_")[2])
    tokens = tokens[1:-1] if tokens and tokens[0].type == "BRACE_OPEN" else tokens
    listed = [each.update("COMMA") if each.type == "RELATION" else each for each in tokens]
    try:
        place = read_side([bar.update("OPEN", "("), *listed, bar.update("CLOSE", ")")])
    except ParseError as error:
        raise refusal(error.message, bar) from None
    assert isinstance(place, Bracket)
    if "=" not in bar or not isinstance(place.inside, Point):
        return Call("at", (node, place.inside))
    return Call("at", (node, *place.inside.coordinates))


@v_args(inline=True)
class _ManuscriptBuilder(Builder):
    def signed(self, sign: Token, operand: Parsed) -> Parsed:
        node = operand.node
        if sign in (r"\pm", r"\mp", "\N{PLUS-MINUS SIGN}"):
            node = Product((PLUS_OR_MINUS, node))
        if sign in ("+", r"\pm", "\N{PLUS-MINUS SIGN}"):
            return Parsed(node, sign, Look.SPREAD)
        return Parsed(Negation(node), sign, Look.SPREAD)

    def product(self, *written: Any) -> Parsed:
        if len(written) == 1 and isinstance(written[0], Parsed) and not isinstance(written[0].node, Operator):
            return written[0]
        items: list[Node] = []
        for previous, item in zip((None, *written), written, strict=False):
            if isinstance(item, Token):
                series = item.type == "SERIES" and Operator(latex.series_of(HOLE, item), greedy=True)
                items.append(series or ProductSign(item.type == "SLASH"))
            elif item.look is Look.SPREAD and isinstance(item.node, Sum | Negation):
                raise refusal("braces do not show in print, so this product is ambiguous", item.start)
            elif isinstance(previous, Parsed) and latex.is_mixed_number(previous, item):
                pair = (items.pop(), item.node)
                items.append(Alternatives((Product(pair), Sum(pair))))
            else:
                items.append(item.node)
        start = written[0] if isinstance(written[0], Token) else written[0].start
        for item, after in pairwise((*items, ProductSign(False))):
            if isinstance(item, Operator) and isinstance(after, ProductSign):
                raise refusal("an operator has nothing to act on", start)
        return Parsed(Run(tuple(items)), start, Look.SPREAD)

    def function(self, token: Token, *scripts: Any) -> Any:
        name = _FUNCTIONS.get(word_of(token), word_of(token))
        subscript = label_of(scripts[0][1:]) if scripts and scripts[0].type == "SUBSCRIPT" else None
        exponent = scripts[-1].node if scripts and isinstance(scripts[-1], Parsed) else None
        action: Node = Call(name, (HOLE,))
        if subscript or (exponent and (integer_value(exponent) or 0) < 1):
            name = "_".join(filter(None, [name, subscript, "inverse" if exponent else None]))
            return Parsed(Operator(Call("operator", (Name(name), HOLE))), token)
        if name in _RECIPROCALS:
            action = Quotient(number(1), Call(_RECIPROCALS[name], (HOLE,)))
        elif word_of(token) == "log":
            action = Alternatives((action, Quotient(action, Call("log", (number(10),)))))
        elif name not in _EVALUATED:
            action = Call("operator", (Name(name), HOLE))
        return Parsed(Operator(Power(action, exponent) if exponent else action), token)

    def scripted(self, base: Parsed, *scripts: Any) -> Parsed:
        if base.look is Look.SYMBOL and base.node == Name("partial") and scripts[0].type == "SUBSCRIPT":
            return Parsed(Operator(Call("partial", (HOLE, Name(label_of(scripts[0][1:]))))), base.start)
        naming = [each for each in scripts if isinstance(each, Token) and each.type in ("STAR", "SUBSCRIPT")]
        for script in naming:
            if isinstance(base.node, Bracket) and script != "prime":
                marking = Call("operator", (Name(label_of(script) or "mark"), base.node.scripts))
                base = replace(base, node=replace(base.node, scripts=marking))
            elif script.type == "SUBSCRIPT":
                base = latex.subscripted(base, label_of(script[1:]) or "blank", script)
            elif base.look is Look.SYMBOL or script != "prime":
                base = latex.marked(base, str(script), script)
        unnamed = [each for each in scripts if each not in naming or (each == "prime" and not base.marks)]
        if sum(isinstance(each, Parsed) for each in unnamed) > 1:
            raise refusal("a double superscript is ambiguous", base.start)
        for script in unnamed:
            if isinstance(script, Parsed) or script.type != "CARET":
                bracket = base.node if isinstance(base.node, Bracket) else None
                node = self._scripted(replace(base, node=bracket.scripts) if bracket else base, script)
                base = Parsed(replace(bracket, scripts=node) if bracket else node, base.start)
        return base

    def _scripted(self, base: Parsed, script: Parsed | Token) -> Node:
        if isinstance(script, Token):
            return _evaluated_at(base.node, script) if script.type == "AT" else Call("prime", (base.node,))
        power = Power(base.node, script.node)
        if script.node in (Name("top"), Name("intercal")):
            return Call("transpose", (base.node,))
        if script.node == Name("T"):
            return Alternatives((Call("transpose", (base.node,)), power))
        if base.look is Look.SPREAD:
            raise refusal("it is unclear what this power applies to", script.start)
        label = script.node.inside if isinstance(script.node, Bracket) else script.node
        if base.look is Look.SYMBOL and isinstance(base.node, Name):
            order = integer_value(label)
            if order == 0 or (label is not script.node and (order or isinstance(label, Name))):
                suffix = label.name if isinstance(label, Name) else order
                return Alternatives((Name(f"{base.node.name}_sup{suffix}"), power))
        return power

    def accented(self, accent: Token, base: Parsed) -> Parsed:
        mark = _ACCENTS.get(word_of(accent), word_of(accent))
        if base.look is not Look.SYMBOL and mark in ("dot", "ddot"):
            once = Call("dot", (base.node,))
            return Parsed(once if mark == "dot" else Call("dot", (once,)), accent)
        return base if base.look is Look.NUMERAL and mark == "vec" else latex.marked(base, mark, accent)

    def fraction(self, token: Token, above: Parsed, below: Parsed) -> Parsed:
        if "binom" in token:
            return Parsed(_binomial(above.node, below.node), token)
        if derivative := _derivative(above.node, below.node):
            return Parsed(derivative, token)
        return Parsed(Quotient(above.node, below.node), token, Look.FRACTION)

    def bracketed(self, opener: Token, *parts: Any) -> Parsed:
        inside = super().bracketed(opener, *parts).node
        return Parsed(Bracket(inside, HOLE, round=opener == "("), opener, Look.BRACKETED)

    def row(self, *parts: Any) -> Parsed:
        return Parsed(Point(tuple(each.node for each in parts[::2])), parts[0].start)

    def matrix(self, opener: Token, *parts: Any) -> Parsed:
        rows = tuple(each.node for each in parts[::2])
        if len({len(each.coordinates) for each in rows}) > 1:
            raise refusal("the rows of this matrix differ in length", opener)
        matrix = Call("matrix", rows)
        return Parsed(Call("det", (matrix,)) if "vmatrix" in opener else matrix, opener)
