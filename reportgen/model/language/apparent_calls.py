r"""LaTeX that is parsed as a product but may mean something else: the value u_1(\eta), or the name prey."""

import re
from collections.abc import Collection, Iterator

from reportgen.model.language.latex import parse_latex
from reportgen.model.language.latex_tokens import LATEX_SPAN, latex_tokens
from reportgen.model.language.syntax import Name
from reportgen.model.language.typed import rewritten

# One character for each token: l a letter, s its subscript or star, d a digit.
_CODES = {"LETTER": "l", "SUBSCRIPT": "s", "STAR": "s", "DIGIT": "d", "OPEN": "(", "CLOSE": ")", "CARET": "^"}
_CALL = re.compile(r"(?<!\^)(ls*)\((?:ls*|d+)\)")


def apparent_calls(text: str) -> Iterator[str]:
    """The names that are followed by one name or number in brackets. The text must parse."""
    for span in re.findall(LATEX_SPAN, rewritten(text).text):
        tokens = latex_tokens(span.strip("$"))
        for call in _CALL.finditer("".join(_CODES.get(token.type, " ") for token in tokens)):
            written = tokens[call.start(1) : call.end(1)]
            symbol = parse_latex(" ".join("^*" if token.type == "STAR" else token for token in written))
            if isinstance(symbol, Name):
                yield symbol.name


def split_words(text: str, *names: Collection[str]) -> Iterator[str]:
    """Those of the names that stand in LaTeX without a backslash, where each character is a factor."""
    for span in re.findall(LATEX_SPAN, rewritten(text).text):
        bare = re.sub(
            r"\\math(?:rm|it)\s*\{[^{}]*\}|\\[A-Za-z]+|_\s*(?:\{[^{}]*\}|[A-Za-z0-9](?![A-Za-z0-9]))",
            " ",
            span,
        )
        yield from (word for word in re.findall(r"[A-Za-z]\w+", bare) if any(word in each for each in names))
