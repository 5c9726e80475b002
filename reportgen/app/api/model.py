"""A loaded model, in SymPy's terms."""

import sympy  # type: ignore[import-untyped]

from reportgen.app.api import display
from reportgen.app.api.symbolic import Reader
from reportgen.model import model as files
from reportgen.model.language.plain import plain


class Model:
    """x' = `equations`[x], as the file writes it, with its abbreviations written out."""

    def __init__(self, loaded: files.Model) -> None:
        system = loaded.system
        read = Reader(system.constants, system.definitions)

        def interval(each: files.Interval) -> sympy.Interval:
            low, high = read(each.low) if each.low else -sympy.oo, read(each.high) if each.high else sympy.oo
            return sympy.Interval(low, high, not each.low_closed, not each.high_closed)

        self._loaded = loaded
        self.name: str = loaded.name
        self.title: str = loaded.title
        self.states: tuple[sympy.Symbol, ...] = tuple(map(sympy.Symbol, system.states))
        self.parameters: tuple[sympy.Symbol, ...] = tuple(map(sympy.Symbol, system.parameters))
        self.equations: dict[sympy.Symbol, sympy.Expr] = {
            sympy.Symbol(state): read(node) for state, node in system.equations.items()
        }
        self.ranges: dict[sympy.Symbol, sympy.Interval] = {
            each: interval(system.ranges[each.name]) for each in (*self.states, *self.parameters)
        }
        self.assumptions: tuple[sympy.Basic, ...] = tuple(map(read, system.assumptions))

    def __repr__(self) -> str:
        equations = self._loaded.system.equations.items()
        return f"<Model {self.name}: " + ", ".join(f"{x}' = {plain(node)}" for x, node in equations) + ">"

    def _repr_latex_(self) -> str:
        assumed = ([display.words("with ") + display.formula(each)] for each in self.assumptions)
        return display.table([*display.flow(self.equations), *assumed])
