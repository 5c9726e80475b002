"""A checksum in a JSON document shows that reportgen wrote it, and that nobody has edited it since."""

import json
from hashlib import sha256
from typing import Any


def sealed(document: dict[str, Any]) -> dict[str, Any]:
    content = {key: value for key, value in document.items() if key != "checksum"}
    return content | {"checksum": sha256(json.dumps(content).encode()).hexdigest()}


def is_sealed(content: bytes) -> bool:
    """Say whether the file is as it was written, except that git may have changed its line endings."""
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        return False
    text = json.dumps(sealed(document), indent=2) + "\n" if isinstance(document, dict) else None
    return text is not None and text.encode() == content.replace(b"\r\n", b"\n")
