"""Where the bundled models and the templates are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A checkout keeps both folders at its top level; the wheel carries them inside the package.
_ROOT = (
    _PACKAGE.parent if (_PACKAGE.parent / "templates" / "report.tex.j2").is_file() else _PACKAGE / "bundled"
)

MODELS = _ROOT / "models"
TEMPLATES = _ROOT / "templates"


def bundled_models() -> dict[str, Path]:
    return {path.stem: path for path in sorted(MODELS.glob("*.toml"))}
