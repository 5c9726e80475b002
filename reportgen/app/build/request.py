"""What one build is asked for, and the files that it reads."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reportgen.model.importers.formats import model_files
from reportgen.resources import TEMPLATES, model_path


@dataclass(frozen=True)
class Request:
    """`model` is a bundled name or a path. With one job, no worker process is started."""

    model: str
    out: Path
    pdf: bool = True
    templates: Path | None = None
    force: bool = False
    jobs: int = 1

    @property
    def path(self) -> Path:
        return model_path(self.model)

    @property
    def folder(self) -> Path:
        return self.out / Path(self.model).stem

    def template_files(self) -> list[Path]:
        return [*sorted(TEMPLATES.glob("*.j2")), *self.overrides()]

    def overrides(self) -> list[Path]:
        """List the files that a user's template could include, but for hidden ones and the output."""
        found = []
        for parent, folders, files in os.walk(self.templates) if self.templates else ():
            found += [Path(parent, name) for name in files if not name.startswith(".")]
            output = {os.path.realpath(each) for each in (self.out, self.folder)}
            folders[:] = [
                name
                for name in folders
                if not name.startswith(".") and os.path.realpath(Path(parent, name)) not in output
            ]
        return sorted(filter(os.path.isfile, found))


def stamps(request: Request) -> dict[Path, tuple[int, ...]]:
    """For each file that the build reads, return numbers that change when it is saved."""
    found: dict[Path, tuple[int, ...]] = {}
    for path in (*model_files(request.path), *request.template_files()):
        with suppress(OSError):
            status = path.stat()
            found[path] = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
    return found
