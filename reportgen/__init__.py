"""Derive, check and typeset the equilibrium and stability analysis of an ODE model.

The Python API is `load`, `derive`, `check`, `classify` and `build`. It is imported at first use, so that
the command line does not wait for SymPy.
"""

from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "Classification",
    "Derivation",
    "EnvironmentFailure",
    "InputError",
    "Model",
    "Report",
    "ReportgenError",
    "ReportgenWarning",
    "Verdicts",
    "build",
    "check",
    "classify",
    "derive",
    "load",
]

if TYPE_CHECKING:
    from reportgen.app.api.calls import ReportgenWarning, build, check, classify, derive, load
    from reportgen.app.api.derivation import Derivation
    from reportgen.app.api.model import Model
    from reportgen.app.api.outcomes import Classification, Report, Verdicts
    from reportgen.errors import EnvironmentFailure, InputError, ReportgenError
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from reportgen import errors

        if hasattr(errors, name):
            return getattr(errors, name)
        from reportgen.app.api import calls

        return getattr(calls, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
