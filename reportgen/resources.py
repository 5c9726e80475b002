"""Where the bundled models, the templates and the file that `new` writes are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A checkout keeps both folders at its top level; the wheel carries them inside the package.
_ROOT = (
    _PACKAGE.parent if (_PACKAGE.parent / "templates" / "report.tex.j2").is_file() else _PACKAGE / "bundled"
)

MODELS = _ROOT / "models"
TEMPLATES = _ROOT / "templates"
STARTER = _PACKAGE / "model" / "starter.toml"


def bundled_models() -> dict[str, Path]:
    return {path.stem: path for path in sorted(MODELS.glob("*.toml"))}


def model_path(model: str | Path) -> Path:
    """A file of this name comes before a bundled model."""
    return Path(model) if os.path.isfile(model) else bundled_models().get(str(model), Path(model))
