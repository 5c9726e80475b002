"""This reads the definitions of the author's macros, and expands one use."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from reportgen.audit.manuscript.stream import SourceLine, Stream, TexPiece, pieces_of, text_of

#: A macro that programs TeX is left unexpanded, so a formula that uses it is reported as unread.
_PROGRAMMING = re.compile(
    r"\\(?:if(?!mmode$|f$|thenelse$)[A-Za-z@]*|If[A-Za-z]*|csname|expandafter|futurelet|loop|foreach|catcode|@.*)"
)
_DISPLAY = re.compile(
    r"\\\[|\$\$|\\begin *\{(?:equation|align|eqnarray|gather|multline|.*matrix|array|cases)"
)
#: The audit goes by these, whatever a style makes of them.
_STRUCTURAL = re.compile(
    r"\\(?:begin|end|label|item|chapter|(?:sub)*section|input|include|par|left|right|tag|(?:eq)?ref|\\|\[|\])"
)


@dataclass(frozen=True)
class Parameter:
    """An argument is optional if it has a `default`, and ends at the `delimiter` if there is one."""

    default: list[TexPiece] | None = None
    delimiter: str | None = None

    def read(self, stream: Stream) -> list[TexPiece]:
        if self.default is not None:
            given = stream.option()
            return self.default if given is None else given
        return stream.until(self.delimiter) if self.delimiter else stream.argument()


@dataclass(frozen=True)
class Macro:
    """`prefix` is what must follow the name, and with `sized` a star or an optional size may."""

    body: list[TexPiece]
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    sized: bool = False

    def expansion(self, stream: Stream, place: SourceLine) -> list[TexPiece]:
        """The arguments keep their own places, and the rest takes that of the use."""
        if self.sized and not stream.accept("*"):
            stream.option()
        for text in self.prefix:
            stream.accept(text)
        arguments = {f"#{n}": each.read(stream) for n, each in enumerate(self.parameters, start=1)}
        found: list[TexPiece] = []
        for piece in self.body:
            if piece.text in arguments:
                found += arguments[piece.text]
            else:
                text = piece.text[1:] if piece.text.startswith("##") else piece.text
                found.append(TexPiece(text, place, piece.final))
        return found


#: Commands of the packages physics, derivative, esdiff and commath, unless the author defines them otherwise.
CUSTOMARY = "".join(
    rf"\newcommand{name}[3][1]{{\frac{{{mark}^{{#1}} #2}}{{{mark} {{#3}}^{{#1}}}}}}"
    for mark, names in (("d", r"\dv \odv \od \diff"), (r"\partial", r"\pdv \pd \diffp"))
    for name in names.split()
) + (
    r"\DeclarePairedDelimiter\abs\lvert\rvert \DeclarePairedDelimiter\norm\lVert\rVert \def\dd{d}"
    r"\DeclareMathOperator\Tr{tr}\DeclareMathOperator\trace{tr}\def\qty{}"
)
#: Names with their new meanings; None takes a meaning away.
Definitions = Iterator[tuple[str, Macro | None]]


def _usable(name: str, macro: Macro) -> Definitions:
    if name and not _STRUCTURAL.fullmatch(name):
        yield name, None if any(_PROGRAMMING.fullmatch(each.text) for each in macro.body) else macro


def _counted(stream: Stream) -> tuple[Parameter, ...]:
    digits = text_of(stream.option() or []).strip()
    count = int(digits) if re.fullmatch("[0-9]", digits) else 0
    default = stream.option()
    return tuple(Parameter(None if index else default) for index in range(count))


def _command(stream: Stream) -> Definitions:
    stream.accept("*")
    name, parameters = stream.word(), _counted(stream)
    return _usable(name, Macro(stream.argument(), parameters))


def _document_command(stream: Stream) -> Definitions:
    name, kinds, body = stream.word(), Stream(stream.argument()), stream.argument()
    parameters = []
    while kinds:
        kind = kinds.word()
        if kind in ("m", "O"):
            parameters.append(Parameter(kinds.argument() if kind == "O" else None))
        elif kind not in ("", "+") or kinds.peek() == "}":
            return iter([(name, None)])
    return _usable(name, Macro(body, tuple(parameters)))


def _primitive(stream: Stream) -> Definitions:
    stream.skip_blanks()
    name = stream.take().text if stream else ""
    stream.skip_blanks()
    prefix: list[str] = []
    parameters: list[Parameter] = []
    for piece in stream.until("{"):
        if piece.text.startswith("#"):
            parameters.append(Parameter())
        elif not parameters:
            prefix.append(piece.text)
        elif parameters[-1].delimiter is None:
            parameters[-1] = Parameter(delimiter=piece.text)
    return _usable(name, Macro(stream.until("}"), tuple(parameters), tuple(prefix)))


def _operator(stream: Stream) -> Definitions:
    stream.accept("*")
    name, text = stream.word(), text_of(stream.argument())
    return _usable(name, Macro(pieces_of(rf"\operatorname{{{text}}}", "")))


def _delimiters(stream: Stream) -> Definitions:
    name, left, right = stream.word(), stream.word(), stream.word()
    return _usable(name, Macro(pieces_of(rf"\left{left} #1\right{right}", ""), (Parameter(),), sized=True))


def _environment(stream: Stream) -> Definitions:
    """Only one that opens a display or a matrix is expanded; a theorem is known by its name."""
    stream.accept("*")
    name, parameters = stream.word(), _counted(stream)
    opening, closing = stream.argument(), stream.argument()
    if _DISPLAY.search(text_of(opening)) and name not in re.findall(r"[\w*]+", text_of(opening)):
        yield f"begin {name}", Macro(opening, parameters)
        yield f"end {name}", Macro(closing)


DEFINERS: dict[str, Callable[[Stream], Definitions]] = {
    **dict.fromkeys(
        (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"), _command
    ),
    **dict.fromkeys((r"\NewDocumentCommand", r"\RenewDocumentCommand"), _document_command),
    **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), _primitive),
    **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), _environment),
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _delimiters,
}
