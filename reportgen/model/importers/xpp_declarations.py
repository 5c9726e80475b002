"""This records what the statements of an XPPAUT file declare. Keys are in lower case, as case is ignored."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum

from reportgen.model.importers.imported import NOT_AN_ODE
from reportgen.model.importers.xpp_formulas import NAME
from reportgen.model.importers.xpp_lines import Line


class NameKind(Enum):
    STATE = "a state"
    PARAMETER = "a parameter"
    NUMBER = "a number"
    DERIVED = "a derived parameter"
    FIXED = "a fixed variable"
    FUNCTION = "a function"


@dataclass(frozen=True)
class Declared:
    """`name = text`, in a list or on a line of its own."""

    name: str
    text: str
    line: Line
    kind: NameKind | None = None
    arguments: tuple[str, ...] = ()


@dataclass
class Declarations:
    names: dict[str, Declared] = field(default_factory=dict)
    initial: list[Declared] = field(default_factory=list)
    options: list[Declared] = field(default_factory=list)
    outputs: set[str] = field(default_factory=set)
    sets: list[Declared] = field(default_factory=list)

    def declare(self, entry: Declared) -> None:
        key = entry.name.lower()
        if key in ("t", "pi"):
            raise entry.line.error(f"{entry.name} is built into XPPAUT, and cannot be declared")
        if first := self.names.get(key):
            note = "" if first.name == entry.name else f" as {first.name} (letter case is ignored)"
            raise entry.line.error(f"{entry.name} is already declared{note}, at {first.line.origin}")
        self.names[key] = entry


_KEYWORD = re.compile(r"([A-Za-z]+)(?:\s+(?![\s=('/])(.*))?")
#: XPPAUT knows a keyword by its first letters.
_REFUSED_KEYWORDS = {
    "w": f"wiener makes the equations stochastic: {NOT_AN_ODE}",
    "m": f"markov makes the equations stochastic: {NOT_AN_ODE}",
    "gr": "group cannot be imported",
    "g": f"global resets the state at an event: {NOT_AN_ODE}",
    "t": f"table gives a function by its values: {NOT_AN_ODE}",
    "v": f"volterra makes this an integral equation: {NOT_AN_ODE}",
    "so": f"solve belongs to an algebraic equation: {NOT_AN_ODE}",
    "sp": "special is a network coupling, which cannot be imported: write its terms out",
    "e": "export takes the field from a compiled library, which cannot be imported",
}
_REFUSED_LEFT_SIDES = {
    "0": f"0=... is an algebraic equation: {NOT_AN_ODE}",
    rf"{NAME}\(t\+1\)": f"x(t+1)=... is a map, a difference equation: {NOT_AN_ODE}",
    rf"{NAME}''+": "a higher derivative cannot be read: write a system of the first order",
}


def read_declarations(lines: Iterable[Line]) -> Declarations:
    found = Declarations()
    for line in lines:
        if line.text.startswith("@"):
            found.options += listed(line.text[1:], line)
        elif keyword := _KEYWORD.fullmatch(line.text):
            _read_keyword(keyword[1].lower(), keyword[2] or "", line, found)
        else:
            _read_definition(line, found)
    refuse_maps(found.options)
    return found


def refuse_maps(options: Iterable[Declared]) -> None:
    """The last choice of a method is the one in force."""
    methods = [each for each in options if each.name.lower().startswith("meth")]
    if methods and methods[-1].text.lower().startswith("d"):
        raise methods[-1].line.error(f"meth=discrete makes the equations a map: {NOT_AN_ODE}")


def listed(text: str, line: Line, kind: NameKind | None = None) -> Iterator[Declared]:
    """Commas or blanks separate, and no value means 0."""
    text = "=".join(map(str.strip, text.split("="))).replace("\N{MINUS SIGN}", "-")
    for item in re.findall(r"[^\s,]+", text):
        name, _, value = item.partition("=")
        yield Declared(name, value or "0", line, kind)


def _read_keyword(word: str, rest: str, line: Line, found: Declarations) -> None:
    for start, cause in _REFUSED_KEYWORDS.items():
        if word.startswith(start):
            raise line.error(cause)
    if word[0] in "pn":
        for entry in listed(rest, line, NameKind.PARAMETER if word[0] == "p" else NameKind.NUMBER):
            if not re.fullmatch(NAME, entry.name):
                raise line.error(f"{entry.name!r} is not a name: write a list like a=1,b=0.5")
            found.declare(entry)
    elif word[0] == "i":
        found.initial += listed(rest.replace("(0)", ""), line)
    elif word[0] == "a":
        found.outputs.add(rest.partition("=")[0].strip().lower())
    elif word.startswith("se"):
        if not (parts := re.fullmatch(r"([^\s{]+)\s*\{(.*)\}", rest)):
            raise line.error("cannot read this set: write it as set name {a=1,b=2}")
        found.sets.append(Declared(parts[1], parts[2], line))
    elif not word.startswith(("b", "on")):
        raise line.error(f"cannot read the keyword {word!r}")


def _read_definition(line: Line, found: Declarations) -> None:
    written, equals, text = line.text.partition("=")
    left = re.sub(r"\s*([^\w\s])\s*", r"\1", " ".join(written.split()))
    left = re.sub("[\N{RIGHT SINGLE QUOTATION MARK}\N{PRIME}]", "'", left)
    if not equals:
        raise line.error("cannot read this line: it has neither a keyword nor an =")

    def shaped(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, left, re.IGNORECASE)

    for pattern, cause in _REFUSED_LEFT_SIDES.items():
        if shaped(pattern):
            raise line.error(cause)
    if shaped(rf"{NAME}\(t\)") and re.search(r"\bint\s*[{\[]", text, re.IGNORECASE):
        raise line.error(f"int{{...}} makes this an integral equation: {NOT_AN_ODE}")
    if parts := shaped(rf"({NAME})'") or shaped(rf"d({NAME})/dt"):
        found.declare(Declared(parts[1], text, line, NameKind.STATE))
    elif parts := shaped(rf"({NAME})\(0\)"):
        found.initial.append(Declared(parts[1], text.strip(), line))
    elif parts := shaped(rf"({NAME})\(({NAME}(?:,{NAME})*)\)"):
        found.declare(Declared(parts[1], text, line, NameKind.FUNCTION, tuple(parts[2].lower().split(","))))
    elif parts := shaped(rf"(!?)({NAME})"):
        found.declare(Declared(parts[2], text, line, NameKind.DERIVED if parts[1] else NameKind.FIXED))
    else:
        raise line.error(f"cannot read {written.strip()!r} as the left side of an equation or a definition")
