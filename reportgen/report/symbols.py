"""Names in LaTeX, and estimates of how wide things print."""

from __future__ import annotations

import re
from dataclasses import dataclass

from reportgen.language.syntax import GREEK

_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
_ACCENTS = {"bar": r"\bar", "hat": r"\hat", "tilde": r"\tilde"}
#: The size of a subscript or an exponent, relative to the text.
SCRIPT = 0.76


@dataclass(frozen=True)
class Box:
    """LaTeX that stays on one line, its width in points at 11 pt, and whether it holds a fraction."""

    tex: str
    width: float = 0.0
    tall: bool = False

    def __add__(self, other: Box) -> Box:
        gap = " " if re.search(r"\\[a-zA-Z]+$", self.tex) and other.tex[:1].isalnum() else ""
        return Box(self.tex + gap + other.tex, self.width + other.width, self.tall or other.tall)


EMPTY = Box("")


def word(text: str) -> Box:
    """Upright words of the program's own, inside mathematics."""
    return Box(rf"\text{{{text}}}", 5.3 * len(text))


def _letters(text: str, upright: bool) -> Box:
    if text in GREEK or text in _CAPITALS:
        return Box(f"\\{text}", 6.4 if text in GREEK else 8.6)
    width = sum(9.6 if c in "mwMW" else 8.6 if c.isupper() else 5.5 if c.isdigit() else 5.9 for c in text)
    if len(text) == 1 or text.isdigit() or (upright and (len(text) == 2 or set(text) <= set("uvwxyz"))):
        return Box(text, width)
    return Box(rf"\{'mathrm' if upright else 'mathit'}{{{text}}}", width + 1)


def name_box(name: str, accent: str | None = None) -> Box:
    """gamma_0 and k2 get subscripts, x_star a star, and x_bar, x_hat and x_tilde their accents."""
    stem, *marks = [part for part in name.split("_") if part] or ["?"]
    if split := re.fullmatch(r"([A-Za-z]+)(\d+)", stem):
        stem, marks = split[1], [split[2], *marks]
    box = _letters(stem, upright=False)
    for command in [*(_ACCENTS[mark] for mark in marks if mark in _ACCENTS), *filter(None, [accent])]:
        box = Box(f"{command}{{{box.tex}}}", box.width)
    if indices := [_letters(mark, upright=True) for mark in marks if mark not in (*_ACCENTS, "star")]:
        width = SCRIPT * sum(each.width + 3 for each in indices) - 1.5
        box += Box(f"_{{{','.join(each.tex for each in indices)}}}", width)
    return box + Box("^{*}", 4.8) if "star" in marks else box
