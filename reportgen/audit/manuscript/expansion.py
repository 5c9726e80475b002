"""The files of a LaTeX project are included, its macros expanded, and its dead branches dropped."""

import re
from pathlib import Path

from reportgen.audit.manuscript.files import Files
from reportgen.audit.manuscript.macros import CUSTOMARY, DEFINERS, Macro
from reportgen.audit.manuscript.stream import SourceLine, Stream, TexPiece, pieces_of
from reportgen.errors import InputError

MOST_NESTED_FILES = 30
#: Pieces that macros may add: in all, and before the next piece of the files' own is reached.
MOST_EXPANDED = 2_000_000
MOST_EXPANDED_AT_ONCE = 100_000

_END_OF_FILE = "\\end of file"
_INPUTS = (r"\input", r"\include", r"\subfile", r"\InputIfFileExists")
_IMPORTS = (r"\import", r"\subimport", r"\inputfrom", r"\subinputfrom")
_ARGUMENTS = {r"\frac": 2, r"\dfrac": 2, r"\tfrac": 2, r"\dot": 1, r"\bar": 1, r"\hat": 1}
_GLOBAL = (r"\gdef", r"\xdef")
_OPENERS, _CLOSERS = ("{", r"\begingroup"), ("}", r"\endgroup")
_CONDITIONAL = re.compile(r"\\if(?:|x|num|dim|odd|case|cat|defined|csname|[mvh]mode|true|false|pdf|@.*)")


class Expander:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._stream = Stream([])
        self._macros: dict[str, Macro] = {}
        self._customary: dict[str, Macro] = {}
        #: For each open group, the meanings to restore at its end.
        self._groups: list[dict[str, Macro | None]] = []
        self._switches = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        #: For each open conditional, whether its \else branch is dead. Of an unknown one, both are read.
        self._conditionals: list[bool] = []
        #: The open files, each with the folder that its inputs are sought in first.
        self._open: list[tuple[Path, Path]] = []
        self._packages: set[Path] = set()
        self._expanded = self._at_once = self._shortest = 0
        self._found: list[TexPiece] = []

    def expanded(self, pieces: list[TexPiece]) -> list[TexPiece]:
        """Return the document that the root's pieces make, from \\begin{document} if they have one."""
        self._stream.put(pieces_of(CUSTOMARY, ""))
        while self._stream:
            self._step(self._stream.take())
        self._found, self._customary = [], dict(self._macros)
        self._enter(self._files.root, self._files.root.parent, pieces)
        while self._stream:
            self._step(self._stream.take())
        return self._found

    def _step(self, piece: TexPiece) -> None:
        text = piece.text
        if text == _END_OF_FILE:
            self._open.pop()
        elif text[0] not in "\\{}":
            self._found.append(piece)
        elif text in self._macros and not piece.final:
            self._stream.skip_blanks()
            self._expand(text, piece.place)
        elif text in _OPENERS or text in _CLOSERS:
            self._group(text in _OPENERS)
            self._found += [piece] if len(text) == 1 else []
        elif not (self._defines(text) or self._branches(text) or self._includes(piece)):
            self._other(piece)

    def _other(self, piece: TexPiece) -> None:
        if piece.text == r"\endinput":
            self._leave_file()
        elif piece.text == r"\ifthenelse":
            self._choose(piece)
        elif piece.text in _ARGUMENTS and self._stream.peek() != "{":
            # An argument is one token before it is expanded: \frac\Ro2 is R_0 over 2.
            arguments = [self._stream.argument() for _ in range(_ARGUMENTS[piece.text])]
            opening, closing = piece._replace(text="{"), piece._replace(text="}")
            self._found.append(piece)
            self._stream.put([each for argument in arguments for each in (opening, *argument, closing)])
        elif piece.text not in (r"\begin", r"\end"):
            self._found.append(piece)
        elif (key := f"{piece.text[1:]} {(name := self._stream.word())}") in self._macros:
            self._expand(key, piece.place)
        elif name != "document":
            self._group(piece.text == r"\begin")
            self._found.append(TexPiece(f"{piece.text}{{{name}}}", piece.place))
        elif len(self._open) > 1 and self._found and self._found[0].text == r"\begin{document}":
            return  # a subfile is a document of its own too
        elif piece.text == r"\begin":
            directives = [each for each in self._found if each.text[0] == "%"]
            self._found = [TexPiece(r"\begin{document}", piece.place), *directives]
        else:
            self._stream = Stream([])

    def _choose(self, command: TexPiece) -> None:
        """Only a test by \\equal is decided."""
        test = Stream(self._stream.argument())
        branches = self._stream.argument(), self._stream.argument()
        equal = test.accept(r"\equal") and test.word() == test.word()
        test.skip_blanks()
        self._stream.put(
            [command._replace(text=r"\undecidedtest"), *branches[0], *branches[1]]
            if test
            else branches[not equal]
        )

    def _expand(self, name: str, place: SourceLine) -> None:
        pieces = self._macros[name].expansion(self._stream, place)
        if len(self._stream) < self._shortest:
            self._shortest, self._at_once = len(self._stream), 0
        self._at_once += len(pieces) + 1
        self._expanded += len(pieces) + 1
        if self._at_once > MOST_EXPANDED_AT_ONCE or self._expanded > MOST_EXPANDED:
            raise InputError(f"{place}: {name} expands without end, or beyond the limit: does it use itself?")
        self._stream.put(pieces)

    def _group(self, opens: bool) -> None:
        if opens:
            self._groups.append({})
        elif self._groups:
            for name, macro in self._groups.pop().items():
                self._set(name, macro, local=False)

    def _set(self, name: str, macro: Macro | None, local: bool = True) -> None:
        # In the preamble a group is some command's argument, such as a branch of \IfFileExists.
        if local and self._groups and self._found and self._found[0].text == r"\begin{document}":
            self._groups[-1].setdefault(name, self._macros.get(name))
        if macro:
            self._macros[name] = macro
        else:
            self._macros.pop(name, None)

    def _defines(self, command: str) -> bool:
        if command in DEFINERS:
            for name, macro in DEFINERS[command](self._stream):
                if command != r"\providecommand" or self._macros.get(name) is self._customary.get(name):
                    self._set(name, macro, local=command not in _GLOBAL)
        elif command == r"\let":
            name = self._stream.word()
            self._stream.accept("=")
            old = [each._replace(final=True) for each in self._stream.argument()[:1]]
            if old and name.startswith("\\"):
                self._set(name, self._macros.get(old[0].text, Macro(old)))
        elif command == r"\newif":
            self._switches[self._stream.word()] = False
        elif (setting := re.fullmatch(r"\\(.+)(true|false)", command)) and setting[1] != "if":
            if (switch := rf"\if{setting[1]}") not in self._switches:
                return False
            self._switches[switch] = setting[2] == "true"
        else:
            return False
        return True

    def _branches(self, command: str) -> bool:
        if self._is_conditional(command):
            holds = self._switches.get(command)
            if holds is not False or self._skip_to(r"\else", r"\fi") == r"\else":
                self._conditionals.append(holds is True)
        elif command == r"\else" and self._conditionals:
            if self._conditionals[-1]:
                self._conditionals.pop()
                self._skip_to(r"\fi")
        elif command == r"\fi":
            del self._conditionals[-1:]
        else:
            return False
        return True

    def _is_conditional(self, command: str) -> bool:
        return command in self._switches or bool(_CONDITIONAL.fullmatch(command))

    def _skip_to(self, *ends: str) -> str:
        depth = 0
        while self._stream.peek() not in ("", _END_OF_FILE):
            text = self._stream.take().text
            if not depth and text in ends:
                return text
            depth += self._is_conditional(text) - (text == r"\fi")
        return ""

    def _leave_file(self) -> None:
        while self._stream.peek() not in ("", _END_OF_FILE):
            self._stream.take()

    def _includes(self, piece: TexPiece) -> bool:
        folder, stream = self._open[-1][1] if self._open else self._files.root.parent, self._stream
        if piece.text in (r"\usepackage", r"\RequirePackage"):
            stream.option()
            for name in reversed(stream.word().split(",")):
                if (path := self._files.find(f"{name.strip()}.sty", folder)) and path not in self._packages:
                    self._packages.add(path)
                    stream.put([TexPiece(r"\input", piece.place), *pieces_of(f"{{{name.strip()}.sty}}", "")])
            return True
        if piece.text not in (*_INPUTS, *_IMPORTS):
            return False
        if piece.text in _IMPORTS:
            stream.accept("*")
            folder = (folder if "sub" in piece.text else self._files.root.parent) / self._file_name()
        name = self._file_name()
        if path := self._files.find(name, folder):
            if path.resolve() in (each.resolve() for each, _ in self._open):
                raise InputError(f"{piece.place}: {name} includes itself")
            if len(self._open) >= MOST_NESTED_FILES:
                raise InputError(f"{piece.place}: files are included more than {MOST_NESTED_FILES} deep")
            self._enter(path, path.parent if piece.text == r"\subfile" else folder, self._files.pieces(path))
        elif piece.text != r"\InputIfFileExists" and Path(name).suffix not in Files.PICTURES:
            self._found.append(TexPiece(f"?{name or 'with no name'}", piece.place))
        return True

    def _file_name(self) -> str:
        self._stream.skip_blanks()
        braced = self._stream.peek() == "{"
        written = Stream(self._stream.argument() if braced else self._stream.until(" ", r"\par", r"\relax"))
        name = ""
        for _ in range(MOST_EXPANDED_AT_ONCE):
            if not written or len(written) > MOST_EXPANDED_AT_ONCE:
                break
            if (piece := written.take()).text in self._macros:
                written.put(self._macros[piece.text].expansion(written, piece.place))
            elif piece.text == _END_OF_FILE:
                self._stream.put([piece])
            else:
                name += piece.text
        return name.strip().strip('"')

    def _enter(self, path: Path, folder: Path, pieces: list[TexPiece]) -> None:
        self._open.append((path, folder))
        self._stream.put([*pieces, TexPiece(_END_OF_FILE, SourceLine("", 0))])
        self._shortest = len(self._stream)
