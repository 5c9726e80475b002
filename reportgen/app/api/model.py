"""A loaded model is given to the caller in SymPy's terms."""

import sympy

from reportgen.app.api import display
from reportgen.app.api.symbolic import Reader, symbols
from reportgen.model import model as files
from reportgen.model.language.plain import plain


class Model(display.Displayed):
    """The model is x' = `equations`[x], as the file has it but with its abbreviations written out."""

    def __init__(self, loaded: files.Model) -> None:
        system = loaded.system
        read = Reader(system.constants, system.definitions)

        def interval(each: files.Interval) -> sympy.Interval:
            low, high = read(each.low) if each.low else -sympy.oo, read(each.high) if each.high else sympy.oo
            return sympy.Interval(low, high, not each.low_closed, not each.high_closed)

        self._loaded = loaded
        self.name: str = loaded.name
        self.title: str = loaded.title
        self.states = symbols(system.states)
        self.parameters = symbols(system.parameters)
        self.equations = read.table(system.equations)
        self.ranges: dict[sympy.Symbol, sympy.Interval] = {
            each: interval(system.ranges[each.name]) for each in (*self.states, *self.parameters)
        }
        self.assumptions: tuple[sympy.Basic, ...] = tuple(map(read, system.assumptions))

    def __repr__(self) -> str:
        equations = self._loaded.system.equations.items()
        return f"<Model {self.name}: " + ", ".join(f"{x}' = {plain(node)}" for x, node in equations) + ">"

    def _rows(self) -> list[display.Cells]:
        assumed = ([display.words("with ") + display.formula(each)] for each in self.assumptions)
        return [*display.flow(self.equations), *assumed]
