"""References that survive when a thesis takes only some of the chapters."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from string import ascii_uppercase

_NUMBERED = re.compile(
    r"\\(?:(?P<heading>chapter|section|subsection)\{|begin\{(?P<environment>\w+)\}|(?P<caption>caption)\b"
    r"|label\{(?P<label>[^}]*)\})"
)
_COUNTERS = {"theorem": "theorem", "lemma": "theorem", "proposition": "theorem", "equation": "equation"}
_CAPTIONED = ("reportgenfigure", "longtable")


def label_numbers(chapters: Iterable[str], appendices: int = 0) -> dict[str, str]:
    """Return the number that LaTeX gives to each label in the report, whose last chapters are appendices."""
    numbers, counts, text = {}, Counter[str](), "\n".join(chapters)
    numerals = map(str, range(1, text.count("\\chapter{") - appendices + 1))
    names = chain(numerals, ascii_uppercase)
    chapter, current, holder = "0", "", ""
    for found in _NUMBERED.finditer(text):
        if found["heading"] == "chapter":
            current = chapter = next(names)
            counts.clear()
        elif found["heading"] == "subsection":
            counts[section := f"{chapter}.{counts['section']}"] += 1
            current = f"{section}.{counts[section]}"
        elif found["label"]:
            numbers[found["label"]] = current
        elif found["environment"] in _CAPTIONED:
            holder = found["environment"]
        elif counter := found["heading"] or (
            holder if found["caption"] else _COUNTERS.get(found["environment"])
        ):
            counts[counter] += 1
            current = f"{chapter}.{counts[counter]}"
    return numbers


def self_contained(chapters: Mapping[str, str], appendices: Collection[str] = ()) -> dict[str, str]:
    """Each reference to another chapter carries its number in the report, to fall back on."""
    numbers = label_numbers(chapters.values(), len(appendices))

    def with_number(found: re.Match[str]) -> str:
        command, label = found.groups()
        if label not in numbers or rf"\label{{{label}}}" in found.string:
            return found[0]
        return rf"\reportgen{command}{{{label}}}{{{numbers[label]}}}"

    return {path: re.sub(r"\\(ref|eqref)\{([^}]*)\}", with_number, text) for path, text in chapters.items()}
