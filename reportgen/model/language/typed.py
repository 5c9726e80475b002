"""A formula as people type or paste it is rewritten in the ASCII that the grammars read."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.model.language.latex_tokens import LATEX_SPAN
from reportgen.model.language.literal import NUMBER
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import GREEK_LETTERS

#: Unicode has two shapes of each of these letters, and fonts differ on which is which.
TWO_SHAPES = {"epsilon": "\u03b5\u03f5", "phi": "\u03c6\u03d5"}
_VARIANTS = {
    "\u03d1": "vartheta",
    "\u03f1": "varrho",
    "\u03d6": "varpi",
    "\u03c2": "varsigma",
    "\u2206": "Delta",
}
_LOOK_LATIN = dict(
    zip(
        "Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron Rho Tau Chi omicron".split(),  # noqa: SIM905
        "ABEZHIKMNOPTXo",
        strict=True,
    )
)
MINUS_SIGNS = "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}"
_TIMES_SIGNS = (
    "\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{DOT OPERATOR}\N{BULLET OPERATOR}\N{BULLET}"
    "\N{ASTERISK OPERATOR}\N{GREEK ANO TELEIA}\N{INVISIBLE TIMES}"
)
_SIGNS = {
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys(_TIMES_SIGNS, "*"),
    **dict.fromkeys("\N{DIVISION SIGN}\N{DIVISION SLASH}\N{FRACTION SLASH}", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{FUNCTION APPLICATION}\N{SOFT HYPHEN}\ufeff", " "),
    "≠": "!=",
    "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}": "^",
    "\N{LOGICAL AND}": " and ",
    "\N{LOGICAL OR}": " or ",
    "\N{NOT SIGN}": " not ",
}
_LOWERED = "\u2080-\u2089\u2090-\u2093\u2095-\u209c\u1d62-\u1d65\u2c7c"
_RAISED = "\u2070\u00b9\u00b2\u00b3\u2074-\u2079\u207f"
_WORD = rf"(?:(?![{_RAISED}\u00bc-\u00be\u2150-\u215e\u02c6])\w|\u2206)"
_NAME = rf"(?![0-9_{_LOWERED}]){_WORD}+"
_POWER = rf"(?P<power>[\u207a\u207b]?[{_RAISED}]+)"
_IN_PLAIN = re.compile(
    rf"(?P<root>√\s*(?:{NUMBER}|{_NAME}|(?=\()))|{NUMBER}|{_POWER}|(?P<name>{_NAME})|.", re.S
)
_IN_LATEX = re.compile(rf"(?P<index>[{_LOWERED}]+)|{_POWER}|.", re.S)
_SIGN_OF_LATEX = re.compile(r"\\[A-Za-z,]|[_^]\{")
#: What LaTeX would take apart, but the plain language reads as one word.
_PLAIN_WORD = re.compile(r"[A-Za-z]{4,}|[A-Za-z]+[0-9]+|_[A-Za-z0-9]{2,}|\b(?:and|or|not|rhs)\b")
_LATEX_WORDS = r"\\(?:mathrm|mathit|text|operatorname|label)\s*\{[^{}]*\}|_\{[^{}]*\}|\\[A-Za-z]+"


@dataclass(frozen=True)
class Rewritten:
    """`sources[i]` is the offset in the typed text of what became `text[i]`, with one more for the end."""

    text: str
    sources: tuple[int, ...]


def rewritten(typed: str) -> Rewritten:
    if typed.isascii() and not re.search(r"\\[(\[]", typed) and ("$" in typed or not has_latex(typed)):
        return Rewritten(typed, tuple(range(len(typed) + 1)))
    pieces = list(_pieces(typed))
    sources = (start for start, piece in pieces for _ in piece)
    return Rewritten("".join(piece for _, piece in pieces), (*sources, len(typed)))


def has_latex(typed: str) -> bool:
    return "$" in typed or _SIGN_OF_LATEX.search(typed) is not None


def _pieces(typed: str) -> Iterator[tuple[int, str]]:
    if "$" not in typed and not re.search(r"\\[(\[]", typed) and _SIGN_OF_LATEX.search(typed):
        _refuse_plain_words(typed)
        yield from ((0, "$"), *_latex(typed, 0, len(typed)), (len(typed), "$"))
        return
    done = 0
    for span in re.finditer(rf"{LATEX_SPAN}|\\\(.*?\\\)|\\\[.*?\\\]", typed, re.S):
        yield from _plain(typed, done, span.start())
        start, done = span.span()
        if span[0].startswith("$"):
            yield from _latex(typed, start, done)
        else:
            yield from ((start, "$"), *_latex(typed, start + 2, done - 2), (done - 2, "$"))
    yield from _plain(typed, done, len(typed))


def _refuse_plain_words(typed: str) -> None:
    """With no $ signs to say so, a formula is taken for LaTeX only if nothing in it speaks against that."""
    rest = re.sub(_LATEX_WORDS, lambda found: " " * len(found[0]), typed)
    starred = re.search(r"(?<![\^{])\*", rest)
    if word := _PLAIN_WORD.search(rest) or (starred and re.search("[A-Za-z]{2,}", rest)):
        raise ParseError(
            f"LaTeX would read {word[0]} one character at a time: put the LaTeX between $ signs, or write "
            "the formula plainly, as in beta*x^2",
            word.start(),
        )


def _letter(character: str) -> str:
    """Return the name of a Greek letter, or any other character without its font, width or position."""
    if character.isascii():
        return character
    if character in _VARIANTS:
        return _VARIANTS[character]
    base = unicodedata.normalize("NFKC", character)
    if name := greek_name(base[0]):
        return _LOOK_LATIN.get(name, name)
    return base if base.isascii() and len(base) == 1 else character


def greek_name(character: str) -> str:
    """Return the name of a Greek letter, such as "beta" or "Gamma", or "" for any other character."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    name = found[2].lower().replace("lamda", "lambda") if found else ""
    return name.capitalize() if found and found[1] == "CAPITAL" else name


def _name(typed: str, position: int) -> str:
    if typed.isascii():
        return typed
    if found := re.search(rf"[{_LOWERED}](?![{_LOWERED}_]).", typed):
        raise ParseError("an operator is missing here: write * for a product", position + found.end() - 1)
    parts = re.sub(rf"_?([{_LOWERED}]+)", r"_\1", typed).split("_")
    letters = [[_letter(each) for each in part] for part in parts]
    for part in letters:
        if any(each in GREEK_LETTERS for each in part) and sum(each.isalpha() for each in part) > 1:
            first, *rest = part
            choice = f"write * between factors, or join with _ as in {first}_{''.join(rest)}"
            raise ParseError(f"{typed} may be a product or one name: {choice}", position)
    return "_".join("".join(part) for part in letters)


def _exponent(typed: str) -> str:
    return unicodedata.normalize("NFKC", typed).replace("\N{MINUS SIGN}", "-")


def _plain(typed: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    for found in _IN_PLAIN.finditer(typed, start, end):
        text, position = found[0], found.start()
        if found["name"]:
            text = _name(text, position)
        elif found["power"]:
            if re.fullmatch(r"\u2070|.+\u207f.*|\u207f.+", text):
                raise ParseError("this superscript may be a label: write a name like S_0, or use ^", position)
            text = f"^({_exponent(text)})"
        elif found["root"]:
            operand = text[1:].strip()
            text = (
                f"sqrt({operand if operand.isascii() else _name(operand, position)})" if operand else " sqrt"
            )
        elif len(text) == 1 and unicodedata.name(text, "").startswith("VULGAR FRACTION"):
            text = "({}/{})".format(*unicodedata.normalize("NFKC", text).split("\N{FRACTION SLASH}"))
        elif len(text) == 1:
            text = _SIGNS.get(text) or _letter(text)
        yield from ((position + min(index, len(found[0]) - 1), each) for index, each in enumerate(text))


def _latex(typed: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    for found in _IN_LATEX.finditer(typed, start, end):
        text = found[0]
        if found["index"]:
            text = f"_{{{''.join(map(_letter, text))}}}"
        elif found["power"]:
            text = f"^{{{_exponent(text)}}}"
        elif (letter := _letter(text)) in GREEK_LETTERS:
            text = f"\\{letter} "
        else:
            text = r"\ne " if text == "≠" else _SIGNS.get(text, letter)
        yield found.start(), text
