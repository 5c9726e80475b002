"""The outline of a manuscript is its formulas, cut into chains, each with the words around it."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.audit.manuscript.chains import Chain, chains_in
from reportgen.audit.manuscript.passages import Directive, Gap, Heading, Math, Prose, read_passages
from reportgen.audit.manuscript.stream import SourceLine
from reportgen.errors import InputError
from reportgen.model.language.parse import parse
from reportgen.model.language.parse_error import ParseError
from reportgen.model.language.syntax import And, Comparison, Node, Not, Or

_SENTENCE_END = re.compile(r"(?<!\be\.g)(?<!\bi\.e)(?<!\b[Ee]q)(?<!\b[Ee]qs)[.!?](?=\s|$)|\n")
_TAG = re.compile(r"\(\s*[A-Z]?[\d.]+[a-z]?\s*\)")
_MAPPING = re.compile(r"\\(?:to|mapsto|rightarrow)\b(?!\s*(?:0|.?\\infty))")
_DIRECTIVE = re.compile(r"(skip|quoted|off|on)\b.*|assume( in section)?\b:?\s*(.+)", re.DOTALL)
#: A chain goes on in the next display across at most so many characters of prose.
_LONGEST_ASIDE = 80


@dataclass
class Printed:
    """`before` is its sentence so far, and `after` the prose that follows it. Headings count `block` up, and
    full stops and displays `sentence`.
    """

    place: SourceLine
    displayed: bool
    chains: list[Chain]
    before: str
    block: int
    section: int
    sentence: int = 0
    after: str = ""
    assumptions: list[Node] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)

    @property
    def audited(self) -> list[Chain]:
        """These are its chains, unless the author has marked it to be skipped."""
        return [] if "skip" in self.marks else self.chains


@dataclass
class Outline:
    """A link's `display` is an index of `formulas`."""

    formulas: list[Printed] = field(default_factory=list)
    gaps: list[tuple[int, Gap]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_outline(root: Path) -> Outline:
    passages, warnings = read_passages(root)
    reader = _OutlineReader(Outline(warnings=warnings))
    for passage in passages:
        match passage:
            case Prose(text):
                reader.prose(text)
            case Heading(section):
                reader.heading(section)
            case Directive():
                reader.directive(passage)
            case Gap():
                reader.gap(passage)
            case Math():
                reader.math(passage)
    return reader.outline


def _assumption(text: str, place: SourceLine) -> list[Node]:
    try:
        statement = parse(text)
    except ParseError as error:
        try:
            statement = parse(f"${text}$" if "\\" in text else text.replace(",", " and "))
        except ParseError:
            raise InputError(f"{place}: cannot read the assumption: {error.explain(text)}") from None
    if not isinstance(statement, Comparison | And | Or | Not):
        raise InputError(f"{place}: an assumption is a relation, such as gamma == gamma_0 or a > b")
    return [statement]


class _OutlineReader:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._sentence = self._aside = ""
        self._finished = self._off = False
        self._block = self._section = self._sentences = 0
        self._chain: Chain | None = None
        #: The index of the formula in which that chain ends so far.
        self._chain_ends: int | None = None
        self._marks: set[str] = set()
        self._assumed: list[Node] = []
        self._assumed_in_section: list[Node] = []

    def prose(self, text: str) -> None:
        text = _TAG.sub("", text)
        if self.outline.formulas and not self.outline.formulas[-1].after:
            self.outline.formulas[-1].after = text.strip()[:200]
        # Only right after a display does a sentence that opens with this word explain a name.
        text = re.sub(r"(?<=[\w.:)])(\s+)Where\b" if not self._aside else r"(\s*)\bWhere\b", r"\1When", text)
        self._aside += text.strip()
        for index, part in enumerate(_SENTENCE_END.split(text)):
            self._finished |= index > 0
            self._sentences += index > 0
            # After a display, a bare "and" carries the sentence on.
            if re.search(r"\w", part) and not re.fullmatch(r"\W*(?:and|or)\W*", part):
                self._sentence = part if self._finished else f"{self._sentence[-300:]} {part}"
                self._finished = False

    def heading(self, section: bool) -> None:
        self._block, self._sentence, self._chain = self._block + 1, "", None
        if section:
            self._section, self._assumed_in_section = self._section + 1, []

    def directive(self, directive: Directive) -> None:
        match = _DIRECTIVE.fullmatch(directive.text)
        if match is None:
            known = "assume, assume in section, skip, quoted, off and on"
            raise InputError(
                f"{directive.place}: the audit does not know `{directive.text}`: it knows {known}"
            )
        if match[1] in ("off", "on"):
            self._off = match[1] == "off"
        elif match[1]:
            self._marks.add(match[1])
        else:
            (self._assumed_in_section if match[2] else self._assumed).extend(
                _assumption(match[3], directive.place)
            )

    def gap(self, gap: Gap) -> None:
        if not self._off and "skip" not in self._marks:
            self.outline.gaps.append((len(self.outline.formulas), gap))
        self._marks = set()

    def math(self, math: Math) -> None:
        if math.environment is None and self._aside == "=" and self._chain and self._chain_ends is not None:
            # Text recognition sets the rows of a display as a sign of equality and a formula in the line.
            shifted = tuple(each + bool(each) for each in math.offsets)
            row = Math(f"={math.text}", "displaymath", shifted, math.places)
            if self.outline.formulas[display := self._chain_ends].displayed:
                self.outline.formulas[display].chains += chains_in(row, display, self._chain, adjacent=True)
                self._aside = ""
                return
        formulas, displayed = self.outline.formulas, math.environment is not None
        marks = (self._marks if displayed else set()) | ({"skip"} if self._off else set())
        follows = displayed and len(self._aside) <= _LONGEST_ASIDE and "skip" not in marks
        chains = chains_in(math, len(formulas), self._chain if follows else None, not self._aside)
        formula = Printed(
            math.place(), displayed, chains, self._sentence, self._block, self._section, marks=marks
        )
        formulas.append(formula)
        formula.sentence, self._sentences = self._sentences, self._sentences + displayed
        if displayed:
            formula.assumptions = [*self._assumed_in_section, *self._assumed]
            self._marks, self._assumed, self._finished = set(), [], True
        else:
            word = "mapping" if _MAPPING.search(math.text) else "x"
            self._sentence, self._finished = f"{self._sentence} {word}", False
        if "skip" in marks:
            self._chain = None
        elif displayed or any(each.links for each in chains):
            self._chain_ends = len(formulas) - 1
            linked = [each for each in chains if each.links] or chains
            self._chain, self._aside = linked[-1] if linked else self._chain, ""
