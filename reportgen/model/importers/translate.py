"""A file of another program to the text of a model file."""

from pathlib import Path

from reportgen.errors import EnvironmentFailure, InputError
from reportgen.model.importers.formats import XPP
from reportgen.model.importers.imported import Imported
from reportgen.model.importers.writing import Translation, translation
from reportgen.model.importers.xpp import read_xpp
from reportgen.model.importers.xpp_lines import Reader, read_if_present
from reportgen.model.system import MAX_STATES


def translate(data: bytes, path: Path, file: str, read: Reader = read_if_present) -> Translation:
    """`file` is what messages call it, and `read` fetches the files that it includes."""
    try:
        model = (
            read_xpp(data, path, file, read) if path.suffix.lower() in XPP else _read_sbml(data, path, file)
        )
        if not model.equations:
            raise InputError(f"{file}: the file has no differential equation")
        if len(model.equations) > MAX_STATES:
            raise InputError(f"{file}: there are more than {MAX_STATES:,} states")
        return translation(model, file)
    except RecursionError:
        raise InputError(f"{file}: its formulas are nested too deeply") from None
    except OverflowError:
        raise InputError(f"{file}: a formula works out to a number with hundreds of digits") from None


def _read_sbml(data: bytes, path: Path, file: str) -> Imported:
    try:
        import libsbml  # noqa: F401
    except ImportError:
        remedy = "install it with `pip install python-libsbml`, or install reportgen with its extra [sbml]"
        raise EnvironmentFailure(f"{file}: reading SBML needs python-libsbml: {remedy}") from None
    from reportgen.model.importers.sbml import read_sbml

    return read_sbml(data, path.stem, file)
