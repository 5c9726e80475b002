"""This finds and reads the files of a manuscript."""

import os
import re
from pathlib import Path

from reportgen.audit.manuscript.markdown import markdown_pieces
from reportgen.audit.manuscript.stream import TexPiece, pieces_of
from reportgen.errors import InputError
from reportgen.model.decoding import decode, read_bounded

#: In all the files together; a file counts each time that it is included.
MOST_BYTES = 10_000_000
MOST_FILES = 5_000
_PDF_OR_ZIP = (b"%PDF-", b"PK\x03\x04")
_MARKDOWN = (".md", ".markdown", ".mmd", ".qmd", ".rmd", ".txt")


class Files:
    #: What is input under these suffixes is a drawing.
    PICTURES = (".pgf", ".tikz", ".pdf_tex", ".pdf_t", ".pstex_t", ".eps_tex")

    def __init__(self, root: Path) -> None:
        self.root = root
        self.warnings: list[str] = []
        self._bytes = self._count = 0

    def find(self, name: str, folder: Path) -> Path | None:
        """Find a file as TeX does, with .tex optional: in the folder, or else in the root's."""
        if Path(name).suffix in self.PICTURES:
            return None
        tried = (each / f"{name}{suffix}" for each in (folder, self.root.parent) for suffix in (".tex", ""))
        return next((Path(os.path.normpath(each)) for each in tried if os.path.isfile(each)), None)

    def pieces(self, path: Path) -> list[TexPiece]:
        try:
            data = read_bounded(path)
        except OSError as error:
            raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
        self._bytes, self._count = self._bytes + len(data), self._count + 1
        if self._bytes > MOST_BYTES or self._count > MOST_FILES:
            limits = f"{MOST_BYTES // 10**6} MB or {MOST_FILES:,} files"
            raise InputError(f"{path}: the manuscript has more than {limits}, the most that is read")
        if data.startswith(_PDF_OR_ZIP) or "\0" in (text := decode(data, str(path), self.warnings)):
            raise InputError(f"{path}: this is not a text file: give the LaTeX or Markdown source")
        text = re.sub(r"\r\n?", "\n", text)
        name = Path(os.path.relpath(path, self.root.parent)).as_posix()
        return markdown_pieces(text, name) if path.suffix.lower() in _MARKDOWN else pieces_of(text, name)
