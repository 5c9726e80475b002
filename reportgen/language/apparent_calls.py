r"""LaTeX such as u_1(\eta), which is parsed as a product but may mean the value of a function."""

import re
from collections.abc import Iterator

from reportgen.language.latex import parse_latex
from reportgen.language.latex_tokens import LATEX_SPAN, latex_tokens
from reportgen.language.syntax import Name

# One character for each token: l a letter, s its subscript or star, d a digit.
_CODES = {"LETTER": "l", "SUBSCRIPT": "s", "STAR": "s", "DIGIT": "d", "OPEN": "(", "CLOSE": ")", "CARET": "^"}
_CALL = re.compile(r"(?<!\^)(ls*)\((?:ls*|d+)\)")


def apparent_calls(text: str) -> Iterator[str]:
    """The names that are followed by one name or number in brackets. The text must parse."""
    for span in re.findall(LATEX_SPAN, text):
        tokens = latex_tokens(span.strip("$"))
        for call in _CALL.finditer("".join(_CODES.get(token.type, " ") for token in tokens)):
            written = tokens[call.start(1) : call.end(1)]
            symbol = parse_latex(" ".join("^*" if token.type == "STAR" else token for token in written))
            if isinstance(symbol, Name):
                yield symbol.name
