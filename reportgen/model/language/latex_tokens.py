"""LaTeX text is cut into tokens, with decoration dropped, brackets matched and bars told apart."""

import re
from collections.abc import Iterator

from lark import Token

from reportgen.model.functions import LATEX_FUNCTIONS
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import GREEK_LETTERS

LATEX_SPAN = r"\$\$[^$]+\$\$|\$[^$]*\$"

_GREEK = "|".join([*GREEK_LETTERS, "varkappa", "ell"])
_FUNCTIONS = "|".join([*LATEX_FUNCTIONS, "det", "tr"])
UPRIGHT = r"\\(?:operatorname|mathrm|mathit|textrm|text)"
_END = "(?![A-Za-z])"
_SIZE = r"\\[bB]igg?"
_BRACKET_AHEAD = r"(?=\s*(?:[()\[\]|/]|\\[{}]|\\[lr]?(?:vert|brace|brack)))"
_BAR = rf"(?:\||\\vert{_END})"
_STAR = rf"(?:\*|\\(?:star|ast){_END})"
BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_INFINITY = r"\^\s*(?:\\infty|\{\s*\+?\s*\\infty\s*\})"
_INDEX = r"_\s*\{\s*[A-Za-z]\s*=\s*-?[0-9]{1,9}\s*\}"

# The first pattern that matches wins.
PATTERNS = {
    "BAR_OPEN": rf"(?:\\left|{_SIZE}l)\s*{_BAR}|\\lvert{_END}",
    "BAR_CLOSE": rf"(?:\\right|{_SIZE}r)\s*{_BAR}|\\rvert{_END}",
    "BAR": _BAR,
    "DECORATION": rf"\s+|~|\\[,;:! ]|(?:\\left|\\right|{_SIZE}[lrm]?){_BRACKET_AHEAD}"
    rf"|\\(?:displaystyle|textstyle|nonumber|notag|thinspace){_END}|\\(?:label|tag\*?|[hv]?phantom)\s*{BRACED}",
    "GAP": rf"&|\\\\|\\q?quad{_END}|\{{\}}",
    "SERIES": rf"\\sum\s*(?:\\limits\s*)?(?:{_INDEX}\s*{_INFINITY}|{_INFINITY}\s*{_INDEX})",
    "STAR": rf"\^\s*(?:{_STAR}|\{{\s*(?:{_STAR}\s*)+\}})",
    "STAR_AND_POWER": rf"\^\s*\{{\s*(?:{_STAR}\s*)+",
    "SUBSCRIPT": rf"_\s*(?:(?:{UPRIGHT}\s*)?{BRACED}|\\[A-Za-z]+|[A-Za-z0-9])",
    "FUNCTION": rf"\\(?:{_FUNCTIONS}){_END}|{UPRIGHT}\s*\{{\s*(?:{_FUNCTIONS})\s*\}}",
    "BARE_FUNCTION": rf"(?:{_FUNCTIONS}|sqrt|abs)(?=\s*(?:[({{]|\\left))",
    "SCIENTIFIC": r"[0-9][eE][-+]?[0-9]",
    "LETTER": rf"[A-Za-z]|\\(?:{_GREEK}){_END}|\\math(?:rm|it)\s*\{{(?!d\}})[A-Za-z]+\}}",
    "DIGIT": r"[0-9]",
    "DOT": r"\.",
    "ACCENT": rf"\\(?:bar|overline|hat|widehat|tilde|widetilde){_END}",
    "FRAC": rf"\\[dtc]?frac{_END}",
    "SQRT": rf"\\sqrt{_END}",
    "RELATION": rf"<=|>=|[=<>]|\\not\s*=|\\(?:[lg]eqslant|[lgn]eq?|[lg]t){_END}",
    "SIGN": "[-+\N{MINUS SIGN}]",
    "TIMES": rf"\*|\\(?:cdot|times){_END}",
    "SLASH": "/",
    "CARET": r"\^",
    "COMMA": ",",
    "SEMICOLON": ";",
    "OPEN": rf"\(|\\\{{|\\lbrace{_END}",
    "CLOSE": rf"\)|\\\}}|\\rbrace{_END}",
    "SQUARE_OPEN": rf"\[|\\lbrack{_END}",
    "SQUARE_CLOSE": rf"\]|\\rbrack{_END}",
    "BRACE_OPEN": r"\{",
    "BRACE_CLOSE": r"\}",
    "UNKNOWN": r"\\[A-Za-z]+|\\?.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in PATTERNS.items()), re.DOTALL)

# What is left of \beta, \frac, \tau, \nu or \rho once a string with double quotes has taken the escape.
_EATEN_ESCAPE = re.compile(
    rf"[\b\f]|(?:\t(?:au|heta|imes|ilde|frac|anh?|ext)|\n(?:u|eq?)|\r(?:ho|ight|vert)){_END}"
)

_OPERATORS = ("SIGN", "TIMES", "RELATION")
OPENERS = ("OPEN", "SQUARE_OPEN", "BRACE_OPEN", "BAR_OPEN")
CLOSERS = ("CLOSE", "SQUARE_CLOSE", "BRACE_CLOSE", "BAR_CLOSE")
_OPERAND_ENDS = ("LETTER", "DIGIT", "SUBSCRIPT", "STAR", *CLOSERS)

_REMEDIES = {
    r"\\d?dot|'|\\prime|\\partial": "write rhs(x) or diff(f, x) outside the $ signs for a derivative",
    r"\\pm|\\mp": "write one claim for each sign",
    r"\\[lc]?dots|\\approx|\\sim": "only exact formulas can be checked",
    r"\\sum": r"a sum must have the form \sum_{n=2}^{\infty}",
    r"\\left|\\right": "a bracket must follow it",
    r"\\text|\\land|\\lor|\\wedge|\\vee": "write words outside the $ signs, as in $a < b$ and $b < c$",
}


def latex_tokens(text: str) -> list[Token]:
    if eaten := _EATEN_ESCAPE.search(text):
        remedy = "write LaTeX in a TOML string with single quotes"
        raise ParseError(f"a backslash was read as an escape here: {remedy}", eaten.start())
    tokens = list(_scan(text))
    while tokens and tokens[-1].type in ("DOT", "COMMA", "SEMICOLON", "GAP"):
        tokens.pop()
    return match_brackets(_close_gaps(tokens))


def refusal(message: str, token: Token) -> ParseError:
    return ParseError(message, token.start_pos or 0)


def word_of(token: Token) -> str:
    r"""Return the last word of a token: "alpha" for \alpha, "tr" for \operatorname{tr}."""
    return str(re.findall("[A-Za-z]+", token)[-1])


def subscript_of(token: Token) -> str:
    r"""Return a subscript as part of a name: "ab" for _{ab}, "max" for _{\max}."""
    text = re.sub(rf"{UPRIGHT}{_END}|\\rm{_END}", "", token[1:])
    text = re.sub(rf"\\({_GREEK}|min|max){_END}", r"\1", text)
    text = re.sub(r"[\s{}]", "", text)
    if not re.fullmatch("[A-Za-z0-9]+", text):
        raise refusal("a subscript is part of a name, so it can hold only letters and digits", token)
    return text


def _scan(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        token = Token(match.lastgroup or "", match[0], match.start())
        if token.type == "UNKNOWN":
            remedies = (f": {remedy}" for form, remedy in _REMEDIES.items() if re.fullmatch(form, token))
            raise refusal(f"cannot read {token} in LaTeX{next(remedies, '')}", token)
        if token.type == "BARE_FUNCTION":
            raise refusal(f"without a backslash, {token} would be a product of letters", token)
        if token.type == "SCIENTIFIC":
            raise refusal(r"this is ambiguous: write 2 \cdot 10^{-3}, or 2e - 3 with blanks", token)
        if token.type.startswith("STAR"):
            yield from (token.update("STAR") for _ in re.findall(_STAR, token))
            if token.type == "STAR_AND_POWER":
                yield from (token.update("CARET", "^"), token.update("BRACE_OPEN", "{"))
        elif token.type != "DECORATION":
            yield token


def _close_gaps(tokens: list[Token]) -> list[Token]:
    """Drop wide spaces and row breaks. One that no single operator bridges parts two formulas."""
    kept: list[Token] = []
    gap = None
    for token in tokens:
        if token.type == "GAP":
            gap = token
            continue
        if gap and kept:
            before, after = kept[-1].type, token.type
            if (before not in _OPERATORS and after not in _OPERATORS) or before == after:
                raise refusal(f"{gap} seems to part two formulas: give each its own $ signs", gap)
        kept.append(token)
        gap = None
    return kept


def match_brackets(tokens: list[Token]) -> list[Token]:
    matched: list[Token] = []
    unclosed: list[tuple[Token, bool]] = []  # each with whether it may hold a list
    bar_could_have_opened = False
    for token in tokens:
        previous = matched[-1].type if matched else None
        if token.type == "BAR":
            after_operand = previous in _OPERAND_ENDS
            closes = after_operand and bool(unclosed) and unclosed[-1][0].type == "BAR_OPEN"
            if after_operand and not closes and bar_could_have_opened:
                raise refusal(r"these bars pair up in two ways: write \lvert and \rvert", token)
            bar_could_have_opened = False
            token = token.update("BAR_CLOSE" if closes else "BAR_OPEN")
        elif previous == "BAR_CLOSE" and re.fullmatch(_BAR, matched[-1]):
            bar_could_have_opened = token.type not in (*_OPERATORS, "SLASH", "CARET", *CLOSERS)
        if token.type in OPENERS:
            unclosed.append((token, token == "(" or previous == "FUNCTION"))
        elif token.type in CLOSERS:
            if not unclosed:
                raise refusal("this bracket closes nothing", token)
            opener, _ = unclosed.pop()
            if OPENERS.index(opener.type) != CLOSERS.index(token.type) or (opener == "(") != (token == ")"):
                raise refusal(f"{token} does not match the {opener} that is open here", token)
        elif token.type == "COMMA" and not (unclosed and unclosed[-1][1]):
            raise refusal(r"a comma belongs in a point (a, b), or in \min or \max", token)
        matched.append(token)
    if unclosed:
        raise refusal("this bracket is never closed", unclosed[-1][0])
    return matched
