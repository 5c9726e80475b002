"""A formula is refused with the position of its fault."""

from reportgen.errors import InputError

_CONTEXT = 45


class ParseError(InputError):
    """`position` is the offset, from 0, of the fault in the text that was parsed."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message, position)
        self.message = message
        self.position = position

    def __str__(self) -> str:
        return self.message

    def explain(self, text: str) -> str:
        """Return the message, the text around the fault, and a caret under the fault."""
        start, end = max(0, self.position - _CONTEXT), self.position + _CONTEXT
        opening, closing = "..." * (start > 0), "..." * (end < len(text))
        excerpt = "".join(each if each.isprintable() else " " for each in text[start:end])
        caret = " " * (len(opening) + self.position - start) + "^"
        return f"{self.message}\n    {opening}{excerpt}{closing}\n    {caret}"
