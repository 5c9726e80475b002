"""The suffix says whether a file is imported. Nothing here loads a library, since a cached build asks too."""

from pathlib import Path

from reportgen.model.importers.xpp_lines import included_files

XPP = (".ode",)
SBML = (".xml", ".sbml")


def is_imported(path: Path) -> bool:
    return path.suffix.lower() in (*XPP, *SBML)


def model_files(path: Path) -> list[Path]:
    """List the file, and those that it includes."""
    return [path, *included_files(path)] if path.suffix.lower() in XPP else [path]
