"""Loading the user's own templates, and saying what is wrong with them, and where."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from traceback import walk_tb

from jinja2 import Environment, FileSystemLoader, TemplateNotFound, TemplateSyntaxError

from reportgen.errors import InputError
from reportgen.model.place import nearest
from reportgen.resources import TEMPLATES

_BUNDLED = "bundled:"
_MACRO = re.compile(r"<%-?\s*macro\s+(\w+)")


class Overriding(FileSystemLoader):
    """A template in the folder replaces the bundled one of its name.

    A copy of a file of shared macros may be older than the chapters that import it. So each macro that it
    lacks is taken from the bundled file.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__([folder, TEMPLATES])
        self._bundled = {path.name: path.read_text(encoding="utf-8") for path in TEMPLATES.glob("*.j2")}

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        if template.startswith(_BUNDLED):
            return FileSystemLoader(TEMPLATES).get_source(environment, template.removeprefix(_BUNDLED))
        text, file, is_current = super().get_source(environment, template)
        if any(f'import "{template}"' in each for each in self._bundled.values()):
            for name in sorted({*_MACRO.findall(self._bundled[template])} - {*_MACRO.findall(text)}):
                text += f'<% from "{_BUNDLED}{template}" import {name} as lent %><% set {name} = lent %>'
        return text, file, is_current


def check_overrides(folder: Path, files: Sequence[Path]) -> None:
    """Each template in the folder must replace a bundled one, or be named by another."""
    if not os.path.isdir(folder):
        cause = "this is not a folder" if os.path.exists(folder) else "no such folder"
        raise InputError(f"--templates {folder}: {cause}")
    known = sorted(path.name for path in TEMPLATES.glob("*.j2"))
    texts = {path.relative_to(folder).as_posix(): _text(path) for path in files if path.suffix == ".j2"}
    if not texts:
        raise InputError(f"--templates {folder}: no template is there: copy one from {TEMPLATES} and edit it")
    for name in texts:
        others = "".join(text for other, text in texts.items() if other != name)
        if name not in known and f'"{name}"' not in others.replace("'", '"'):
            raise InputError(f"{folder / name}: this overrides no template{nearest(name, known)}")


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}:{line}: this is not UTF-8 text: save the file as UTF-8") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None


@contextmanager
def blaming(folder: Path | None) -> Iterator[None]:
    """With overrides, whatever fails in a template is bad input."""
    try:
        yield
    except Exception as error:
        if folder is None:
            raise
        if isinstance(error, TemplateSyntaxError):
            raise InputError(f"{error.filename}:{error.lineno}: {error.message}") from None
        # Jinja puts the lines of the templates into the traceback.
        places = [
            (Path(frame.f_code.co_filename), line)
            for frame, line in walk_tb(error.__traceback__)
            if "__jinja_exception__" in frame.f_globals
        ]
        cause = f"there is no template {error.name!r}" if isinstance(error, TemplateNotFound) else str(error)
        for path, line in reversed(places):
            if path.parent != TEMPLATES:
                raise InputError(f"{path}:{line}: {cause}") from None
        if places:
            path, line = places[-1]
            raise InputError(
                f"--templates {folder}: with these, the bundled {path.name}:{line} fails: {cause}"
            ) from None
        raise
