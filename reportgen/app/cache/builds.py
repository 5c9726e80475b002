"""Whole builds, recalled from the bytes of their inputs without loading the mathematical libraries."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from reportgen.app.build.request import Request, stamps
from reportgen.app.cache.keys import digest, key_of
from reportgen.app.cache.store import Store
from reportgen.model.importers.formats import model_files
from reportgen.model.importers.xpp_lines import read_if_present
from reportgen.output.report.tex import installation


@dataclass(frozen=True)
class Summary:
    """A build prints warnings about the model file, then those about the results, and then the verdicts."""

    file_warnings: list[str]
    warnings: list[str]
    lines: list[str]
    finding: bool


class KeptBuild:
    """This is the place in a store for the files that a request gives, with its inputs as they are now."""

    def __init__(self, store: Store, request: Request) -> None:
        self._store = store
        self._request = request
        self._stamps = stamps(request)
        self._key = None
        # A pipe can be read only once, and the loader says what is wrong with anything else.
        with suppress(OSError):
            if store.directory and request.path.is_file():
                self._key = key_of("build", *self._inputs())

    def _inputs(self) -> list[str | bytes]:
        request = self._request
        found: list[str | bytes] = [request.model]
        for path in model_files(request.path):
            found += [str(path), read_if_present(path) or b""]
        found += [repr(request.templates), installation() if request.pdf else ""]
        for path in request.template_files():
            found += [str(path), path.read_bytes() if path.suffix == ".j2" else repr(self._stamps.get(path))]
        return found

    def recall(self) -> tuple[Summary, dict[str, bytes]] | None:
        """Return the summary and the files, by their paths within the folder, if all of them are there."""
        if not self._key or not (content := self._store.read(self._key)):
            return None
        with suppress(ValueError, TypeError, AttributeError):
            summary, digests = json.loads(content)
            files = {name: self._store.read(digest("file", each)) for name, each in digests.items()}
            whole = {
                name: data
                for name, data in files.items()
                if data is not None and not Path(name).anchor and ".." not in Path(name).parts
            }
            return (Summary(**summary), whole) if len(whole) == len(files) else None
        return None

    def keep(self, summary: Summary, folder: Path) -> None:
        """Keep the build, unless an input was saved meanwhile: the files may then be of either version."""
        if not self._key or stamps(self._request) != self._stamps:
            return
        digests = {}
        for path in filter(Path.is_file, sorted(folder.rglob("*"))):
            data = path.read_bytes()
            digests[path.relative_to(folder).as_posix()] = digest(data)
            if self._store.read(key := digest("file", digest(data))) is None:
                self._store.write(key, data)
        self._store.write(self._key, json.dumps([asdict(summary), digests]).encode())
