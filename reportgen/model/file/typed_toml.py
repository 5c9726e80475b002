"""TOML as people type it is mended where it has one meaning. Every line keeps its number."""

import re

from reportgen.model.functions import LATEX_FUNCTIONS
from reportgen.model.language.syntax import GREEK_LETTERS
from reportgen.model.language.typed import MINUS_SIGNS

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\[^\n]|[^"\\\n])*"|'[^'\n]*\''''
#: It is taken whole, or each quote in it would start the search for an end again.
_UNCLOSED = r'"[^\n]*'
_DOUBLE, _SINGLE = "\u201c\u201d\u201e", "\u2018\u2019"
_PIECE = re.compile(
    rf"(?P<string>{_STRING})|#[^\n]*"
    rf'|[{_DOUBLE}](?P<double>[^\n"{_DOUBLE}]*)["{_DOUBLE}]'
    rf'|"(?P<half>[^\n"{_DOUBLE}]*)[{_DOUBLE}]'
    rf"|{_UNCLOSED}|[{_SINGLE}](?P<single>[^\n'{_SINGLE}]*)['{_SINGLE}]"
    rf"|(?P<number>[-+{MINUS_SIGNS}]?[0-9.][\w.+\-{MINUS_SIGNS}]*)|[A-Za-z_]\w*|.",
    re.DOTALL,
)
#: A key that is not in quotes, up to its = sign.
_KEY = re.compile(rf"""[^\s"'{_DOUBLE}{_SINGLE}#=\[\]{{}},][^\n"{_DOUBLE}#=\[\],]*+(?==)""")
_BLANK = re.compile(r"[^\S\n\t]|[\u200b\ufeff]")
_COMMANDS = (
    *(*GREEK_LETTERS, *LATEX_FUNCTIONS, "frac", "dfrac", "tfrac", "sqrt", "cdot", "times", "left", "right"),
    *(
        "dot",
        "bar",
        "hat",
        "tilde",
        "le",
        "leq",
        "ge",
        "geq",
        "neq",
        "infty",
        "mathrm",
        "text",
        "lvert",
        "big",
    ),
)
_COMMAND = re.compile(rf"\\\\|\\({'|'.join(_COMMANDS)})(?![A-Za-z])")
_PROSE = {"title", "author", "source", "name", "note", "ref", "case_of", "describe", "paragraphs"}
#: Enough to tell a table of prose from another.
_LONGEST_HEADING = 100


def mended(text: str) -> str:
    """Quote keys such as x' and dx/dt, straighten quotes, and keep the backslashes of LaTeX."""
    pieces: list[str] = []
    brackets: list[str] = []
    position, at_key, key, table = 0, True, "", ""
    while position < len(text):
        if at_key and (found := _KEY.match(text, position)) and not _BLANK.match(text, position):
            key = _BLANK.sub(" ", found[0].rstrip())
            piece, at_key = _quoted_key(key) + _BLANK.sub(" ", found[0][len(key) :]), False
        else:
            found = _PIECE.match(text, position)
            assert found
            piece = _mended_piece(found, is_prose=bool({key, table} & _PROSE), is_key=at_key)
            if piece in ("[", "{"):
                if at_key and not brackets:
                    table = text[position : position + _LONGEST_HEADING].partition("]")[0].strip("[ ")
                brackets.append(piece)
            elif piece in ("]", "}"):
                del brackets[-1:]
            if piece.strip(" \t"):
                at_key = brackets[-1:] == ["{"] if piece in ("{", ",") else piece == "\n" and not brackets
        pieces.append(piece)
        position = found.end()
    return "".join(pieces)


def deepest_key(text: str) -> int:
    """Return the most parts that any dotted key has."""
    bare = re.sub(rf"{_STRING}|{_UNCLOSED}|#[^\n]*", "", text, flags=re.DOTALL)
    return 1 + max(each.count(".") for each in re.split(r"[=,\n]", bare))


def _quoted_key(key: str) -> str:
    if re.fullmatch(r"""[-\w. \t]*(?:\.\s*'[^']*'[-\w. \t]*)*""", key, re.ASCII):
        return key
    return ".".join('"{}"'.format(part.strip().replace("\\", "\\\\")) for part in key.split("."))


def _mended_piece(found: re.Match[str], is_prose: bool, is_key: bool) -> str:
    text = found[0]
    if found["number"]:
        text = re.sub(f"[{MINUS_SIGNS}]", "-", text)
        return re.sub(r"^([-+]?)\.(?=\d)", r"\g<1>0.", re.sub(r"^([-+]?\d+)\.$", r"\1.0", text))
    if found["single"] is not None:
        return f"'{found['single']}'"
    if found["double"] is not None or found["half"] is not None:
        text = f'"{text[1:-1]}"'
    if text.startswith('"'):
        return _with_backslashes(text, is_prose and not is_key)
    return " " if _BLANK.fullmatch(text) else text


def _with_backslashes(string: str, is_prose: bool) -> str:
    r"""Between double quotes TOML reads \beta as a backspace and "eta". In prose, \nu may start a line."""
    commands = {each for each in _COMMAND.findall(string) if each}
    if not (commands - {"nu", "neq"} if is_prose and "$" not in string else commands):
        return string
    return re.sub(
        r'\\[\\"\n]|\\u[0-9A-Fa-f]{4}|\\n(?!(?:u|eq?)(?![A-Za-z]))|(\\)',
        lambda found: "\\\\" if found[1] else found[0],
        string,
    )
