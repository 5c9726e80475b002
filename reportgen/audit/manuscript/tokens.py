"""A manuscript's formula has the tokens of a model file's LaTeX, and the rest that papers use."""

import re
import unicodedata
from collections.abc import Iterator
from math import factorial

from lark import Token

from reportgen.model.language.latex_tokens import PATTERNS, UPRIGHT

_END = "(?![A-Za-z])"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
_SIZE = r"\\(?:[bB]igg?[lrm]?|left|right|middle|mleft|mright)"
_STAR = rf"\*|\\(?:star|ast){_END}"
_PRIME = rf"'|\N{{PRIME}}|\\prime{_END}"
_TEXT = r"\\(?:text(?:rm|it|bf|sf|up|normal)?|mbox|hbox|emph)"
_OPERATORS = "exp|ln|log|(?:sin|cos|tan|cot|sec|csc)h?|arc(?:sin|cos|tan)|min|max|det|tr|Re|Im|arg|sgn|nabla"
_NAMED = rf"{_OPERATORS}|Tr|trace|Trace|Det|disc|div|sign|diag"
_SUBSCRIPT = rf"_\s*(?:(?:{UPRIGHT}|\\math[a-z]+)?\s*{_BRACED}|\\[A-Za-z]+|[^\s\\{{}}])"

# The first pattern that matches wins. These come before those of a model file, and replace any of one name.
_OWN = {
    "NUMBER": r"(?<![\d.])(?:\d{1,3}(?:(?:\{,\}|\\,)\d{3})+(?!\d)|\d{1,2}!(?![=!]))",
    "MEAN": r"(?:\\left\s*)?\\langle\s*\\?[A-Za-z]+(?:\^\d)?\s*(?:\\right\s*)?\\rangle",
    "INTERRUPTION": rf"\\(?:short)?intertext\s*{_BRACED}",
    "TEXT_NAME": r"\\text(?:rm|it|up|normal)?\s*\{\s*[de]\s*\}|\\mathrm\s*(?:\{\s*[dei]\s*\}|[dei])",
    "FUNCTION": rf"\\nabla\s*\\(?:cdot|bullet|times){_END}|"
    rf"\\(?:{_OPERATORS}){_END}|(?:{UPRIGHT}|{_TEXT})\s*\{{\s*(?:{_NAMED})\s*\}}"
    rf"|\\operatorname\*?\s*\{{[\sA-Za-z]+\}}|\{{\s*\\rm\s+(?:{_NAMED})\s*\}}"
    r"|(?:exp|ln|log|sinh?|cosh?|tanh?|min|max|[dD]et|[tT]r|[tT]race|sign|sgn|Re|Im)(?=\s*(?:[(\[]|\\left))",
    "TEXT": rf"{_TEXT}\s*{_BRACED}|(?<![A-Za-z_^])(?:and|or|where|since|for|if|with|when){_END}",
    "ROW": r"\\\\\*?(?:\[\s*-?[\d.]*\s*(?:[a-z]{2}|\\[a-z]+)\s*\])?|\\(?:cr|newline)" + _END,
    "AMPERSAND": "&",
    "WIDE": rf"\\q?quad{_END}|\\hspace\*?\s*{_BRACED}|\\hfill{_END}|(?:(?:\\[ ;]|~)\s*){{2,}}",
    "PHANTOM": rf"\\h?phantom\s*{_BRACED}",
    "BEGIN": rf"\\begin\{{(?:array|alignedat|subarray|IEEEeqnarraybox)\}}\s*(?:\[\w\])?\s*{_BRACED}"
    r"|\\begin\{[^{}]*\}(?:\[[a-z]\])?",
    "END": r"\\end\{[^{}]*\}",
    "UNSEEN_OPEN": r"\\m?left\s*\.",
    "UNSEEN_CLOSE": r"\\m?right\s*\.",
    "AT": rf"(?:{_SIZE}\s*)?(?:\||\\r?vert{_END})\s*{_SUBSCRIPT}",
    "NORM": rf"(?:{_SIZE}\s*)?(?:\\\||\\[lr]?Vert{_END})",
    "COLOURED": rf"\\l?eqno{_END}.*|"
    rf"\\textcolor\s*{_BRACED}|\\(?:color|label|tag\*?|vphantom|vspace\*?)\s*{_BRACED}",
    "PLAIN": rf"\{{?\\m?kern\s*-?[\d.]+\s*[a-z]{{2}}\}}?|"
    rf"\{{\s*\}}|\\(?:limits|nolimits|allowbreak|displaybreak|qedhere|hline|mathstrut|relax|protect"
    rf"|script(?:script)?style|rm|it|small|footnotesize|normalsize|large|Large|enspace|medspace|negthinspace"
    rf"|xspace|mathord|mathop|mathbin|mathrel|MoveEqLeft|mleft|mright|noindent|centering|strut){_END}|\\[>/]|\$",
    "GROUPED": rf"\\(?:underbrace|overbrace|underline|[bx]?cancel){_END}",
    "RELATION": r":\s*=|=\s*:|\\(?:coloneqq?|eqqcolon|triangleq|doteq|equiv|approx|simeq|cong)"
    + _END
    + rf"|\\(?:overset|stackrel|underset)\s*{_BRACED}\s*(?:\{{\s*=\s*\}}|=)|\{{\s*=\s*\}}"
    + "|[\N{LESS-THAN OR EQUAL TO}\N{GREATER-THAN OR EQUAL TO}\N{NOT EQUAL TO}\N{ALMOST EQUAL TO}]"
    + rf"|\\(?:[lg]eqq|ll|gg|lesssim|gtrsim){_END}|{PATTERNS['RELATION']}",
    "LINK": r"\\(?:implies|impliedby|iff|(?:[lL]ong)?(?:[rR]ight|[lL]eft(?:right)?)arrow|therefore|because|to"
    rf"|(?:long)?mapsto|in|notin|subset(?:eq)?|sim|propto|forall|exists|colon|land|lor|wedge|vee|square|Box"
    rf"|blacksquare|leadsto|rightsquigarrow){_END}|:|[\N{{RIGHTWARDS DOUBLE ARROW}}\N{{ELEMENT OF}}]",
    "PRIMES": rf"(?:(?:{_PRIME})\s*)+|\^\s*(?:{_PRIME}|\{{\s*(?:(?:{_STAR}|{_PRIME})\s*)+\}})",
    "LABEL": rf"\^\s*(?:[-+](?!\d)|\\(?:pm|mp|dagger|infty){_END}"
    rf"|\{{\s*(?:[-+]|\\(?:pm|mp|dagger|infty|min|max)|{UPRIGHT}\s*\{{[A-Za-z]{{2,}}\}})\s*\}})",
    "SUBSCRIPT": _SUBSCRIPT,
    "BARE_FUNCTION": "(?!)",
    "SCIENTIFIC": "(?!)",
    "DOTS": rf"\\(?:[lcvd]?dots[bcmio]?){_END}|\.\s*\.\s*\.|\N{{HORIZONTAL ELLIPSIS}}",
    "LETTER": rf"{PATTERNS['LETTER']}|\\(?:partial|infty|top|intercal|hbar|omicron|var[A-Z][a-z]+){_END}"
    r"|[\u0391-\u03c9]",
    "ACCENT": rf"{PATTERNS['ACCENT']}|\\(?:d?dot|vec|check|breve|mathcal|mathscr|cal|mathfrak|mathbf|mathbb"
    rf"|boldsymbol|bm|pmb|mathsf|overrightarrow){_END}",
    "FRAC": rf"{PATTERNS['FRAC']}|\\(?:nice|s)frac{_END}|\\[dt]?binom{_END}",
    "OVER": rf"\\over{_END}",
    "SIGN": rf"{PATTERNS['SIGN']}|\\(?:pm|mp){_END}|\N{{PLUS-MINUS SIGN}}|\N{{EN DASH}}",
    "TIMES": rf"{PATTERNS['TIMES']}|\\(?:ast|bullet){_END}|[\N{{MIDDLE DOT}}\N{{MULTIPLICATION SIGN}}]",
    "SLASH": rf"/|\\div{_END}",
}
_ALL = _OWN | {kind: pattern for kind, pattern in PATTERNS.items() if kind not in _OWN}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _ALL.items()), re.DOTALL)
_DROPPED = ("DECORATION", "COLOURED", "PLAIN")
_SPELLED = {
    "+": "plus",
    "-": "minus",
    "*": "star",
    "ast": "star",
    "'": "dash",
    "prime": "dash",
    "lamda": "lambda",
}


def label_of(text: str) -> str:
    r"""Spell a script as part of a name: "max" for _{\max}, "1_2" for _{1,2} and "nplus1" for _{n+1}."""
    text = re.sub(rf"{UPRIGHT}{_END}|{_TEXT}{_END}|\\(?:rm|math[a-z]+|left|right){_END}|\\[,;:! ]", "", text)
    parts = re.findall(r"\\([A-Za-z]+)|([A-Za-z0-9+*',-])", re.sub(r"[_^]", ",", text))
    return "".join(_SPELLED.get(a or b, a or b) for a, b in parts).replace(",", "_").strip("_")


def manuscript_tokens(text: str) -> list[Token]:
    """Cut a formula into tokens, each of which keeps the span of its source."""
    return _without_sugar(list(_scan(text)))


def _scan(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        token = Token(match.lastgroup or "", match[0], match.start(), end_pos=match.end())
        if token.type in ("STAR", "PRIMES", "STAR_AND_POWER"):
            marks = re.findall(f"({_STAR})|{_PRIME}", token)
            yield from (token.update("STAR", "star" if star else "prime") for star in marks)
            if token.type == "STAR_AND_POWER":
                yield from (token.update("CARET", "^"), token.update("BRACE_OPEN", "{"))
        elif token.type == "NUMBER":
            digits = str(factorial(int(token[:-1]))) if token[-1] == "!" else re.sub(r"\D", "", token)
            yield token.update("DIGIT", digits)
        elif token.type == "MEAN":
            yield token.update(
                "LETTER", re.sub(r"\\(?:left|right|[lr]angle)", " ", token).split("^")[0].strip()
            )
            yield token.update("STAR", f"mean{''.join(filter(str.isdigit, token))}")
        elif token.type == "INTERRUPTION":
            yield from (token.update("ROW"), token.update("TEXT"), token.update("ROW"))
        elif token.type == "LABEL":
            yield token.update("STAR", label_of(token[1:]))
        elif token.type == "TEXT_NAME":
            yield token.update("LETTER", re.findall("[dei]", token)[-1])
        elif token.type == "DOTS":
            yield token.update("LETTER", "dots")
        elif token.type == "LETTER" and not token.isascii():
            word = unicodedata.name(token, "?").split()[-1].lower()
            word = _SPELLED.get(word, word)
            yield token.update(value=word.capitalize() if token.isupper() else word)
        elif token.type == "TEXT" and not re.search(r"[^\s{}]", re.sub(_TEXT, "", token)):
            yield token.update("WIDE")
        elif token.type not in _DROPPED:
            yield token


def _closing_braces(tokens: list[Token]) -> dict[int, int]:
    partners, opened = {}, []
    for index, token in enumerate(tokens):
        if token.type == "BRACE_OPEN":
            opened.append(index)
        elif token.type == "BRACE_CLOSE" and opened:
            partners[opened.pop()] = index
    return partners


def _without_sugar(tokens: list[Token]) -> list[Token]:
    r"""{a \over b} becomes a fraction, and an underbrace a pair of brackets without its note."""
    partners, opened = _closing_braces(tokens), []
    parts = [[token] for token in tokens]
    for index, token in enumerate(tokens):
        if index in partners:
            opened.append(index)
        elif opened and partners[opened[-1]] == index:
            opened.pop()
        elif token.type == "OVER" and opened:
            start, end = tokens[opened[-1]], tokens[partners[opened[-1]]]
            parts[opened[-1]] = [start, start.update("FRAC", r"\frac"), start]
            parts[index], parts[partners[opened[-1]]] = (
                [token.update(end.type), token.update(start.type)],
                [end, end],
            )
        elif token.type == "GROUPED" and (close := partners.get(index + 1)):
            parts[index], parts[index + 1] = [], [token.update("SQUARE_OPEN", "[")]
            parts[close] = [tokens[close].update("SQUARE_CLOSE", "]")]
            note = tokens[close + 1].type if "brace" in token and close + 1 < len(tokens) else None
            last = {"SUBSCRIPT": close + 1, "CARET": partners.get(close + 2, close + 2)}.get(
                note or "", close
            )
            for skipped in range(close + 1, min(last + 1, len(tokens))):
                parts[skipped] = []
    return [token for part in parts for token in part]
