"""The LaTeX name of a symbol is rebuilt from harmless pieces that TeX and the figures can both set."""

import re

from reportgen.model.language.syntax import GREEK_LETTERS
from reportgen.model.language.typed import greek_name
from reportgen.model.model import Spelling
from reportgen.model.place import Place, nearest

_SIGNS = {*GREEK_LETTERS, "ell", "infty", "ast", "star", "dagger", "prime", "circ", "pm", "max", "min"}
_FONTS = {"mathrm", "mathit", "mathbf", "mathsf", "mathcal", "boldsymbol"}
_ACCENTS = {"bar", "hat", "tilde", "vec", "overline", "widehat", "widetilde"}
_SYNONYMS = {"text": "mathrm", "textrm": "mathrm", "operatorname": "mathrm", "bm": "boldsymbol"}
_LONGEST = 80


def read_spelling(text: str, place: Place) -> Spelling:
    if re.search(r"[\x00-\x1f]", text):
        raise place.error("a backslash was read as an escape: write LaTeX in single quotes")
    if len(text) > _LONGEST:
        raise place.error(f"a name may be at most {_LONGEST} characters long")
    tokens = re.findall(r"\\[A-Za-z]+|\S", text.strip().strip("$").replace("'", r"^\prime "))
    reader = _SpellingReader(tokens, place)
    spelling = reader.scripted()
    if reader.tokens:
        raise place.error(
            f"{reader.tokens[0]} is out of place: write one name, with any subscript and superscript"
        )
    return spelling


class _SpellingReader:
    def __init__(self, tokens: list[str], place: Place) -> None:
        self.tokens, self._place = tokens, place

    def _next_is(self, *choices: str) -> bool:
        return bool(self.tokens) and self.tokens[0] in choices

    def scripted(self) -> Spelling:
        stem = self._atom()
        while self.tokens and not self._next_is("_", "^", "}"):
            stem = _joined(stem, self._atom())
        scripts: dict[str, str] = {}
        while self._next_is("_", "^") and self.tokens[0] not in scripts:
            mark = self.tokens.pop(0)
            scripts[mark] = self._argument()
        return Spelling(stem, scripts.get("_", ""), scripts.get("^", ""))

    def _argument(self) -> str:
        if not self._next_is("{"):
            return self._atom()
        self.tokens.pop(0)
        text = self.scripted().tex
        while self.tokens and not self._next_is("}", "_", "^"):
            text = _joined(text, self.scripted().tex)
        if not self._next_is("}"):
            raise self._place.error("a brace is not closed, or a subscript or superscript is doubled")
        self.tokens.pop(0)
        return text

    def _atom(self) -> str:
        if not self.tokens:
            raise self._place.error("the name is empty or incomplete")
        if self._next_is("{"):
            return f"{{{self._argument()}}}"
        token = self.tokens.pop(0)
        if re.fullmatch(r"[A-Za-z0-9*,()+-]", token):
            return token
        command = token[1:] if token.startswith("\\") else greek_name(token)
        command = _SYNONYMS.get(command, command)
        if command in _SIGNS:
            return f"\\{command}"
        if command in _FONTS | _ACCENTS:
            return f"\\{command}{{{self._argument()}}}"
        advice = (
            nearest(token, (f"\\{each}" for each in _SIGNS | _FONTS | _ACCENTS)) if len(token) > 1 else ""
        )
        raise self._place.error(f"{token} cannot be used in a name{advice}".replace("\\\\", "\\"))


def _joined(first: str, second: str) -> str:
    return f"{first} {second}" if re.search(r"\\[A-Za-z]+$", first) else first + second
