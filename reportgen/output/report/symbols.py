"""Names in LaTeX, and estimates of how wide things print."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import lru_cache

from reportgen.model.language.syntax import CAPITAL_GREEK, GREEK
from reportgen.model.model import Spelling

_ACCENTS = {"bar": r"\bar", "hat": r"\hat", "tilde": r"\tilde"}
#: The size of a subscript or an exponent, relative to the text.
SCRIPT = 0.76
_spellings: ContextVar[Mapping[str, Spelling]] = ContextVar("spellings")


@dataclass(frozen=True)
class Box:
    """A box is LaTeX on one line. Its width is in points at 11 pt, and a fraction makes it `tall`."""

    tex: str
    width: float = 0.0
    tall: bool = False

    def __add__(self, other: Box) -> Box:
        gap = " " if re.search(r"\\[a-zA-Z]+$", self.tex) and other.tex[:1].isalnum() else ""
        return Box(self.tex + gap + other.tex, self.width + other.width, self.tall or other.tall)


EMPTY = Box("")


def word(text: str) -> Box:
    """Set words of the program's own upright, inside mathematics."""
    return Box(rf"\text{{{text}}}", 5.3 * len(text))


def _letters(text: str, upright: bool) -> Box:
    if text in GREEK or text in CAPITAL_GREEK:
        return Box(f"\\{text}", 6.4 if text in GREEK else 8.6)
    width = sum(9.6 if c in "mwMW" else 8.6 if c.isupper() else 5.5 if c.isdigit() else 5.9 for c in text)
    if len(text) == 1 or text.isdigit() or (upright and (len(text) == 2 or set(text) <= set("uvwxyz"))):
        return Box(text, width)
    return Box(rf"\{'mathrm' if upright else 'mathit'}{{{text}}}", width + 1)


@contextmanager
def spelled(spellings: Mapping[str, Spelling], pivots: Mapping[str, str]) -> Iterator[None]:
    """Print names as the user spells them. A threshold such as gamma_0 follows its parameter in `pivots`."""
    table = dict(spellings)
    for name, pivot in pivots.items():
        if (own := spellings.get(pivot)) and (index := re.fullmatch(rf"{pivot}_(\d+)", name)):
            derived = replace(own, subscript=",".join(filter(None, [own.subscript, index[1]])))
            if derived not in table.values():
                table.setdefault(name, derived)
    token = _spellings.set(table)
    try:
        yield
    finally:
        _spellings.reset(token)


def spelling_of(name: str) -> Spelling:
    """A name that would look like one of the user's spellings gets a tilde."""
    table = _spellings.get({})
    if name in table:
        return table[name]
    if name.endswith("_hat") and (state := table.get(name.removesuffix("_hat"))):
        return _accented(state, r"\hat")
    usual = _usual(name)[0]
    return _accented(usual, r"\tilde") if usual in table.values() else usual


def name_box(name: str, accent: str | None = None, primed: bool = False) -> Box:
    spelling, (usual, width) = spelling_of(name), _usual(name)
    if spelling != usual:
        width = _width(spelling.stem) + SCRIPT * max(_width(spelling.subscript), _width(spelling.superscript))
    if primed:
        spelling, width = replace(spelling, superscript=rf"{spelling.superscript}\prime"), width + 3
    return Box((_accented(spelling, accent) if accent else spelling).tex, width)


def _accented(spelling: Spelling, accent: str) -> Spelling:
    return replace(spelling, stem=f"{accent}{{{spelling.stem}}}")


def _width(tex: str) -> float:
    """Estimate the width generously: a command that takes no argument counts as a capital."""
    letters = re.sub(r"\\[A-Za-z]+", "G", re.sub(r"\\[A-Za-z]+\{|\\(?=m(ax|in))|[{}^_ ]", "", tex))
    return _letters(letters, upright=True).width if letters else 0.0


@lru_cache(maxsize=4096)
def _usual(name: str) -> tuple[Spelling, float]:
    """gamma_0 and k2 get subscripts, x_star a star, and x_bar, x_hat and x_tilde their accents."""
    stem, *marks = [part for part in name.split("_") if part] or ["?"]
    if split := re.fullmatch(r"([A-Za-z]+)(\d+)", stem):
        stem, marks = split[1], [split[2], *marks]
    box = _letters(stem, upright=False)
    indices = [_letters(mark, upright=True) for mark in marks if mark not in (*_ACCENTS, "star")]
    spelling = Spelling(box.tex, ",".join(each.tex for each in indices), "*" if "star" in marks else "")
    for mark in filter(_ACCENTS.__contains__, marks):
        spelling = _accented(spelling, _ACCENTS[mark])
    scripts = SCRIPT * sum(each.width + 3 for each in indices) - 1.5 if indices else 0.0
    return spelling, box.width + scripts + 4.8 * ("star" in marks)
