"""Which files of an output folder are reportgen's own: those that it wrote, and nobody has changed since."""

import re
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path

from reportgen.output.checksum import is_sealed

MANIFEST = ".reportgen-files"
#: Users track these, so git may bring or change them with no change to the manifest.
SEALED = (Path("derivation.json"), Path("verdicts.json"))
#: A manifest gives the digest of each file, by its path within the folder.
Manifest = Mapping[Path, str]


def digest_of(file: Path) -> str | None:
    """Return the digest of a plain file, and None for anything else. A link is always the user's."""
    return sha256(file.read_bytes()).hexdigest() if file.is_file() and not file.is_symlink() else None


def write_manifest(folder: Path, names: Iterable[Path]) -> None:
    lines = (f"{digest_of(folder / name)}  {name.as_posix()}\n" for name in names)
    (folder / MANIFEST).write_text("".join(lines), encoding="utf-8", newline="\n")


def read_manifest(folder: Path) -> Manifest:
    """Read the manifest, less any line that is damaged or that places its file outside the folder."""
    if not (folder / MANIFEST).is_file():
        return {}
    text = (folder / MANIFEST).read_text(encoding="utf-8", errors="replace")
    listed = {Path(name): digest for digest, name in re.findall(r"(?m)^([0-9a-f]{64})  ([^\0\n]+)$", text)}
    return {name: digest for name, digest in listed.items() if not name.anchor and ".." not in name.parts}


def is_ours(folder: Path, name: Path, manifest: Manifest) -> bool:
    if digest_of(folder / name) is None:
        return False
    content = (folder / name).read_bytes()
    # Git may have changed the line endings.
    digests = [sha256(each).hexdigest() for each in (content, content.replace(b"\r\n", b"\n"))]
    return manifest.get(name) in digests or (name in SEALED and is_sealed(content))
