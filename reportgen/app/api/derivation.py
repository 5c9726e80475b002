"""A derivation in SymPy's terms. It is read from the JSON document, so the two say the same."""

import json
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import sympy  # type: ignore[import-untyped]

from reportgen.analyses.documents import Document
from reportgen.app.api import display
from reportgen.app.api.symbolic import Reader
from reportgen.model.language.parse import parse

#: A condition of more characters than this is not displayed.
_LONGEST = 600


def nature(entry: Document) -> str:
    """Return the type, with the stability where the type does not tell it."""
    kind, stability = (entry["type"] or "").replace("_", " "), entry["stability"]
    told = kind == "saddle" or stability in kind.split()
    return kind if told else ", ".join(filter(None, [kind, stability]))


class _Part:
    """Formulas are converted when they are asked for. They display with the thresholds' names."""

    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        self._entry, self._read, self._shown = entry, read, shown

    def _condition(self, key: str) -> str:
        if (text := self._entry[key]) == "true":
            return display.words(" always")
        if len(text) > _LONGEST:
            return display.words(f" under a long condition, which is in .{key}")
        return display.words(" if ") + display.formula(self._shown(text))


class Case(_Part):
    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        super().__init__(entry, read, shown)
        self.type: str | None = entry["type"]
        self.stability: str = entry["stability"]
        self.hyperbolic: bool | None = entry["hyperbolic"]
        self.detail: str | None = entry["detail"]

    @property
    def when(self) -> sympy.Basic:
        """It includes the condition for the equilibrium to exist."""
        return self._read(self._entry["when"])

    def __repr__(self) -> str:
        when = self._entry["when"]
        return f"<Case: {nature(self._entry)} {'always' if when == 'true' else f'if {when}'}>"

    def _row(self) -> str:
        return display.words(nature(self._entry)) + self._condition("when")

    def _repr_latex_(self) -> str:
        return display.table([[self._row()]])


class Bifurcation(_Part):
    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        super().__init__(entry, read, shown)
        self.kind: str = entry["kind"]
        self.criticality: str | None = entry["criticality"]
        self.parameters: tuple[sympy.Symbol, ...] = tuple(map(sympy.Symbol, entry["parameters"]))

    @property
    def when(self) -> sympy.Basic:
        return self._read(self._entry["when"])

    def __repr__(self) -> str:
        return f"<Bifurcation: {self.kind} if {self._entry['when']}>"

    def _row(self) -> str:
        name = " ".join(filter(None, [self.criticality, self.kind.replace("_", "-"), "bifurcation"]))
        return display.words(
            name.replace("hopf", "Hopf").replace("bogdanov-t", "Bogdanov-T")
        ) + self._condition("when")

    def _repr_latex_(self) -> str:
        return display.table([[self._row()]])


class Equilibrium(_Part):
    """With `root_of` = (s, p), there is one point for each real root s of p at which `exists` holds."""

    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        super().__init__(entry, read, shown)
        self.name: str = entry["name"]
        self.cases: tuple[Case, ...] = tuple(Case(each, read, shown) for each in entry["cases"])
        self.bifurcations: tuple[Bifurcation, ...] = tuple(
            Bifurcation(each, read, shown) for each in entry["bifurcations"]
        )

    @property
    def point(self) -> sympy.Tuple:
        return sympy.Tuple(*map(self._read, self._entry["point"]))

    @property
    def root_of(self) -> tuple[sympy.Symbol, sympy.Expr] | None:
        root = self._entry["root_of"]
        return (sympy.Symbol(root["symbol"]), self._read(root["polynomial"])) if root else None

    @property
    def exists(self) -> sympy.Basic:
        return self._read(self._entry["exists"])

    @property
    def stable_when(self) -> sympy.Basic:
        """This is where it exists and is proved to be asymptotically stable."""
        return self._read(self._entry["stable_when"])

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([list(map(self._read, row)) for row in self._entry["jacobian"]])

    def _place(self) -> str:
        return f"{self.name} = ({', '.join(self._entry['point'])})"

    def __repr__(self) -> str:
        return f"<Equilibrium {self._place()}>"

    def _rows(self) -> Iterator[Sequence[str]]:
        point = r",\ ".join(display.formula(self._shown(each)) for each in self._entry["point"])
        yield [
            rf"{display.formula(self.name)} = \left({point}\right)"
            + display.words(" exists")
            + self._condition("exists")
        ]
        if (root := self._entry["root_of"]) and root["polynomial"] != "0":
            yield [
                r"\quad "
                + display.words("where ")
                + display.formula(self._shown(root["polynomial"]))
                + " = 0"
            ]
        yield from ([r"\quad " + each._row()] for each in self.cases)
        yield from ([r"\quad " + each._row()] for each in self.bifurcations)

    def _repr_latex_(self) -> str:
        return display.table(self._rows())


class Theorem(_Part):
    """Wherever `when` holds, so does the `conclusion`. The other attributes are as in derivation.json."""

    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        super().__init__(entry, read, shown)
        self.key: str = entry["key"]
        self.kind: str = entry["kind"]
        self.equilibrium: str | None = entry["equilibrium"]
        support = entry["support"]
        self.support: tuple[sympy.Symbol, ...] | None = (
            None if support is None else tuple(map(sympy.Symbol, support))
        )
        self.explicit: bool = entry["explicit"]
        self.sharp: bool = entry["sharp"]
        self.method: str = entry["method"]
        self.conclusion: str = entry["conclusion"]

    @property
    def when(self) -> sympy.Basic:
        return self._read(self._entry["when"])

    @property
    def terms(self) -> dict[str, sympy.Basic]:
        return {name: self._read(text) for name, text in self._entry["terms"].items()}

    def __repr__(self) -> str:
        when = self._entry["when"]
        return f"<Theorem {self.key}: {self.conclusion}{'' if when == 'true' else f' if {when}'}>"

    def _row(self) -> Sequence[str]:
        return display.words(self.key), display.words(self.conclusion) + self._condition("when")

    def _repr_latex_(self) -> str:
        return display.table([self._row()])


class Theorems(tuple[Theorem, ...]):
    """These are the theorems in the order of the report. A key serves as an index too."""

    def __getitem__(self, index: Any) -> Any:
        return (
            {each.key: each for each in self}[index] if isinstance(index, str) else super().__getitem__(index)
        )

    def _repr_latex_(self) -> str:
        return display.table([each._row() for each in self] or [[display.words("There are no theorems.")]])


class Derivation:
    """This holds the equilibria by name, all of them if it is `complete`. `document` is derivation.json."""

    def __init__(self, document: Document) -> None:
        self.document = document = json.loads(json.dumps(document))  # Statuses become plain strings.
        self._read = Reader(document["constants"], {n: parse(t) for n, t in document["thresholds"].items()})
        self._shown = Reader(document["constants"])
        self.states: tuple[sympy.Symbol, ...] = tuple(map(sympy.Symbol, document["states"]))
        self.parameters: tuple[sympy.Symbol, ...] = tuple(map(sympy.Symbol, document["parameters"]))
        self.complete: bool = document["complete"]
        self.equilibria: dict[str, Equilibrium] = {
            each["name"]: Equilibrium(each, self._read, self._shown) for each in document["equilibria"]
        }
        self.theorems = Theorems(
            Theorem(each, self._read, self._shown) for each in document.get("theorems", ())
        )

    def _table(self, texts: dict[str, str], read: Reader) -> dict[sympy.Symbol, sympy.Expr]:
        return {sympy.Symbol(name): read(text) for name, text in texts.items()}

    @cached_property
    def equations(self) -> dict[sympy.Symbol, sympy.Expr]:
        return self._table(self.document["equations"], self._read)

    @cached_property
    def thresholds(self) -> dict[sympy.Symbol, sympy.Expr]:
        return self._table(self.document["thresholds"], self._read)

    @cached_property
    def change(self) -> dict[sympy.Symbol, sympy.Expr]:
        """This gives a reduced model's names in those of the original, and is otherwise empty."""
        return self._table((self.document["reduction"] or {}).get("change", {}), self._shown)

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([list(map(self._read, row)) for row in self.document["jacobian"]])

    def __repr__(self) -> str:
        found = ", ".join(each._place() for each in self.equilibria.values()) or "no equilibria"
        return f"<Derivation: {found}{'' if self.complete else '; there may be others'}>"

    def _repr_latex_(self) -> str:
        rows = display.flow(self.equations)
        if self.change:
            rows.append([display.words("with ") + display.equalities(self.change)])
        rows += [row for each in self.equilibria.values() for row in each._rows()]
        if not self.complete:
            rows.append([display.words("There may be further equilibria.")])
        elif not self.equilibria:
            rows.append([display.words("There are no equilibria.")])
        short = {name: text for name, text in self.document["thresholds"].items() if len(text) <= _LONGEST}
        rows += [
            [display.equalities({name: value})] for name, value in self._table(short, self._shown).items()
        ]
        return display.table(rows)
