"""A manuscript is read as a sequence of prose, formulas, headings and directives."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from reportgen.audit.manuscript.expansion import Expander
from reportgen.audit.manuscript.files import Files
from reportgen.audit.manuscript.stream import PARAGRAPH, SourceLine, Stream, TexPiece, is_word, text_of

_DISPLAYS = r"equation|align|eqnarray|gather|multline|flalign|x*alignat|displaymath|dmath|IEEEeqnarray|empheq"
_DISPLAY = re.compile(rf"\\begin\{{({_DISPLAYS})\*?\}}")
_DELIMITERS = {r"\(": (r"\)", None), r"\[": (r"\]", "displaymath")}
_WITH_ARGUMENT = ("alignat", "xalignat", "xxalignat", "IEEEeqnarray", "empheq")
_SECTION = re.compile(r"\\(?:part|chapter|(?:sub)*section)")
_STATEMENT = re.compile(r"\\begin\{(?:theorem|thm|lem|prop|cor|ex[ae]|ex\}|prob|question|claim).*")
_PICTURE = re.compile(r"\\begin\{(?:tikzpicture|picture|pspicture|thebibliography)\}")
_REFERENCES = (r"\label", r"\ref", r"\eqref", r"\cite", r"\cref", r"\index", r"\includegraphics")
_WRAPPERS = (r"\ensuremath", r"\boxed", r"\smash", r"\lefteqn", r"\shoveleft", r"\shoveright")


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class Heading:
    """This is the start of a section, or else of a theorem or an example."""

    section: bool


@dataclass(frozen=True)
class Directive:
    text: str
    place: SourceLine


@dataclass(frozen=True)
class Gap:
    """A gap is something that the audit could not get at."""

    reason: str
    place: SourceLine


@dataclass(frozen=True)
class Math:
    """`environment` is None in running text. The character at `offsets[k]` is the first from `places[k]`."""

    text: str
    environment: str | None
    offsets: tuple[int, ...]
    places: tuple[SourceLine, ...]

    def place(self, offset: int = 0) -> SourceLine:
        return self.places[bisect_right(self.offsets, offset) - 1]


Passage = Prose | Heading | Directive | Gap | Math


def read_passages(root: Path) -> tuple[list[Passage], list[str]]:
    """Return the passages of the manuscript, and any warnings about its files."""
    files = Files(root)
    return list(_passages(Stream(Expander(files).expanded(files.pieces(root))))), files.warnings


def _passages(stream: Stream) -> Iterator[Passage]:
    words: list[TexPiece] = []
    while stream:
        piece = stream.take()
        if piece.text in _REFERENCES:
            stream.option()
            stream.argument()
        elif (found := _special(piece, stream)) is None:
            words.append(piece)
        else:
            if text := _prose(words):
                yield Prose(text)
            words = []
            yield from found
    yield Prose(_prose(words))


def _prose(words: list[TexPiece]) -> str:
    text = text_of(words).replace(f"{PARAGRAPH} ", "\n").replace(r"\item ", "\n")
    return re.sub(r"(?:\\(?:begin|end)\{.*?\}(?:\{\d+\})?|\\[A-Za-z@]+|\\.|[{}~*_ ])+", " ", text).strip(" ")


def _special(piece: TexPiece, stream: Stream) -> list[Passage] | None:
    """Read what starts at this piece, unless it is prose."""
    text = piece.text
    if text == "$":
        if stream.peek() != "$":
            return _math(piece, stream, "$", None)
        stream.take()
        found = _math(piece, stream, "$", "displaymath")
        stream.accept("$")
        return found
    if len(text) == 1 or text[0].isalpha():
        return None
    if text[0] == "%":
        return [Directive(text[1:], piece.place)]
    if text[0] == "?":
        return [Gap(f"the included file {text[1:]} was not found", piece.place)]
    if text in _DELIMITERS:
        return _math(piece, stream, *_DELIMITERS[text])
    if text == r"\ensuremath":
        stream.put([*stream.argument(), piece._replace(text="$")])
        return _math(piece, stream, "$", None)
    if display := _DISPLAY.fullmatch(text):
        if display[1] in _WITH_ARGUMENT:
            stream.option()
            stream.argument()
        return _math(piece, stream, text.replace("begin", "end", 1), display[1])
    if _PICTURE.fullmatch(text):
        while stream and stream.take().text != text.replace("begin", "end", 1):
            pass
        return []
    if _SECTION.fullmatch(text) or _STATEMENT.fullmatch(text):
        return [Heading(section=bool(_SECTION.fullmatch(text)))]
    return None


def _math(opener: TexPiece, stream: Stream, closer: str, environment: str | None) -> list[Passage]:
    """A formula that is never closed ends with its paragraph, so that the rest is still read."""
    directives: list[Passage] = []
    text, offsets, places, depth = "", [0], [opener.place], 0
    taken: list[TexPiece] = []
    while stream:
        piece = stream.take()
        # A dollar sign inside braces belongs to \text{...}, unless the braces are unbalanced.
        if piece.text == closer and (closer != "$" or depth <= 0 or (environment and stream.peek() == "$")):
            return [*directives, Math(text, environment, tuple(offsets), tuple(places))]
        if (piece.text == PARAGRAPH and not environment) or _SECTION.fullmatch(piece.text):
            stream.put([piece])
            break
        taken.append(piece)
        if piece.text[0] == "%":
            directives.append(Directive(piece.text[1:], piece.place))
        elif piece.text in _WRAPPERS and stream.accept("{"):
            stream.put(stream.until("}"))
        elif piece.text != PARAGRAPH:
            if piece.place != places[-1]:
                offsets.append(len(text))
                places.append(piece.place)
            depth += (piece.text == "{") - (piece.text == "}")
            text += f"{piece.text} " if is_word(piece.text) and stream.peek()[:1].isalpha() else piece.text
    if not environment:
        return []
    ends = [index for index, piece in enumerate(taken) if piece.text == PARAGRAPH]
    stream.put(taken[ends[0] :] if ends else [])
    return [Gap("this display is never closed", opener.place)]
