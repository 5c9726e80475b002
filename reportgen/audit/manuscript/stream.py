"""TeX's tokens come in a stream, each with its place, and arguments are read from it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_TOKEN = re.compile(
    r"""%[^\n\u2028]*[\n\u2028]?[ \t]*
      | \\begin\s*\{(?P<raw>verbatim\*?|Verbatim|lstlisting|minted|comment|filecontents\*?|alltt)\}
        .*?(?:\\end\s*\{(?P=raw)\}|\Z)
      | \\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s{\[])[^\n]*?(?P=mark)
      | \\(?:url|href|path|lstinline)\{[^{}\n]*\}
      | \\[A-Za-z@]+ | \\. | \#+[1-9] | \s+ | [A-Za-z]+ | .""",
    re.VERBOSE | re.DOTALL,
)
_VERBATIM = re.compile(r"\\begin\s*\{|\\(?:verb\*?|lstinline|url|href|path)[^A-Za-z@]")
_DIRECTIVE = re.compile(r"%+\s*(?:reportgen|audit)\s*:\s*(.*?)\s*\Z", re.DOTALL)
PARAGRAPH = r"\par"


class SourceLine(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class TexPiece(NamedTuple):
    """It is letters, another character, a command, or `%` and a directive. A `final` one is not expanded."""

    text: str
    place: SourceLine
    final: bool = False


def pieces_of(text: str, file: str, line: int = 1) -> list[TexPiece]:
    """Drop comments and verbatim text. White space is one blank, or PARAGRAPH if it has an empty line."""
    found, place = [], SourceLine(file, line)
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == " " or (token[0] not in "%\\" and not token.isspace()):
            found.append(TexPiece(token, place))
            continue
        if token.isspace():
            found.append(TexPiece(PARAGRAPH if token.count("\n") > 1 else " ", place))
        elif token[0] == "%":
            if directive := _DIRECTIVE.match(token):
                found.append(TexPiece(f"%{directive[1]}", place))
        elif not _VERBATIM.match(token):
            found.append(TexPiece("\\ " if token[1:].isspace() else token, place))
        if "\n" in token:
            place = SourceLine(file, place.line + token.count("\n"))
    return found


def is_word(text: str) -> bool:
    """Tell whether it is a command of letters, which a following letter would prolong."""
    return text[0] == "\\" and text[-1].isalpha()


def text_of(pieces: Iterable[TexPiece]) -> str:
    return "".join(f"{each.text} " if is_word(each.text) else each.text for each in pieces)


class Stream:
    """This holds the pieces to come. More can be put in front."""

    def __init__(self, pieces: list[TexPiece]) -> None:
        self._pending = pieces[::-1]

    def __len__(self) -> int:
        return len(self._pending)

    def take(self) -> TexPiece:
        return self._pending.pop()

    def put(self, pieces: list[TexPiece]) -> None:
        self._pending += reversed(pieces)

    def peek(self) -> str:
        return self._pending[-1].text if self._pending else ""

    def skip_blanks(self) -> None:
        while self.peek() == " ":
            self.take()

    def accept(self, text: str) -> bool:
        """Take the text if it comes next, after any blanks."""
        ahead = next((each for each in reversed(self._pending) if each.text != " "), None)
        if ahead is None or ahead.text != text:
            return False
        self.skip_blanks()
        self.take()
        return True

    def until(self, *closers: str) -> list[TexPiece]:
        """Take what comes before the first closer outside braces, which is taken too."""
        found, depth = [], 0
        while self._pending:
            piece = self.take()
            if depth <= 0 and piece.text in closers:
                break
            depth += (piece.text == "{") - (piece.text == "}")
            found.append(piece)
        return found

    def argument(self) -> list[TexPiece]:
        """Take a group without its braces, or else one character or command."""
        self.skip_blanks()
        if self.accept("{"):
            return self.until("}")
        if self.peek() in ("", "}"):
            return []
        piece = self.take()
        if piece.text.isalpha() and len(piece.text) > 1:
            self.put([piece._replace(text=piece.text[1:])])
            return [piece._replace(text=piece.text[0])]
        return [piece]

    def option(self) -> list[TexPiece] | None:
        return self.until("]") if self.accept("[") else None

    def word(self) -> str:
        """Take an argument that names something."""
        return "".join(each.text for each in self.argument()).strip()
