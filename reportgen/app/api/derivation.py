"""A derivation is given in SymPy's terms. It is read from the JSON document, so the two say the same."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy

from reportgen.analyses.documents import Document
from reportgen.app.api import display
from reportgen.app.api.display import Cells, Displayed
from reportgen.app.api.symbolic import Reader, symbols
from reportgen.model.language.parse import parse
from reportgen.model.statuses import PointType

#: A condition of more characters than this is not displayed.
_LONGEST = 600


def nature(entry: Document) -> str:
    """Name the type, and the stability too where the type does not tell it."""
    kind, stability = (entry["type"] or "").replace("_", " "), entry["stability"]
    told = kind == PointType.SADDLE or stability in kind.split()
    return kind if told else ", ".join(filter(None, [kind, stability]))


def _matrix(rows: list[list[str]], read: Reader) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix([list(map(read, row)) for row in rows])


class _Part(Displayed):
    """This is an entry of the document. The attributes that a subclass declares are copied from it.

    Formulas are converted when they are asked for. `read` writes the thresholds out, and `shown` does not.
    """

    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        self._entry, self._read, self._shown = entry, read, shown
        vars(self).update({key: entry[key] for key in type(self).__annotations__})

    def _condition(self, key: str) -> str:
        if (text := self._entry[key]) == "true":
            return display.words(" always")
        if len(text) > _LONGEST:
            return display.words(f" under a long condition, which is in .{key}")
        return display.words(" if ") + display.formula(self._shown(text))


class _Conditional(_Part):
    @property
    def when(self) -> sympy.Basic:
        """This is the whole hypothesis, with the condition for an equilibrium to exist."""
        return self._read(self._entry["when"])


class Case(_Conditional):
    """Wherever `when` holds, the equilibrium has this type and stability."""

    type: str | None
    stability: str
    hyperbolic: bool | None
    detail: str | None

    def __repr__(self) -> str:
        when = self._entry["when"]
        return f"<Case: {nature(self._entry)} {'always' if when == 'true' else f'if {when}'}>"

    def _rows(self) -> Iterator[Cells]:
        yield [display.words(nature(self._entry)) + self._condition("when")]


class Bifurcation(_Conditional):
    """Wherever `when` holds, the equilibrium undergoes this bifurcation as the `parameters` vary."""

    kind: str
    criticality: str | None

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        return symbols(self._entry["parameters"])

    def __repr__(self) -> str:
        return f"<Bifurcation: {self.kind} if {self._entry['when']}>"

    def _rows(self) -> Iterator[Cells]:
        kind = self.kind.replace("_", "-").replace("hopf", "Hopf").replace("bogdanov-t", "Bogdanov-T")
        name = " ".join(filter(None, [self.criticality, kind, "bifurcation"]))
        yield [display.words(name) + self._condition("when")]


class Equilibrium(_Part):
    """With `root_of` = (s, p), there is one point for each real root s of p at which `exists` holds."""

    name: str

    def __init__(self, entry: Document, read: Reader, shown: Reader) -> None:
        super().__init__(entry, read, shown)
        self.cases = tuple(Case(each, read, shown) for each in entry["cases"])
        self.bifurcations = tuple(Bifurcation(each, read, shown) for each in entry["bifurcations"])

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
        """Where this holds, the point exists and is proved to be asymptotically stable."""
        return self._read(self._entry["stable_when"])

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        return _matrix(self._entry["jacobian"], self._read)

    def _place(self) -> str:
        return f"{self.name} = ({', '.join(self._entry['point'])})"

    def __repr__(self) -> str:
        return f"<Equilibrium {self._place()}>"

    def _rows(self) -> Iterator[Cells]:
        point = r",\ ".join(display.formula(self._shown(each)) for each in self._entry["point"])
        place = rf"{display.formula(self.name)} = \left({point}\right)"
        yield [place + display.words(" exists") + self._condition("exists")]
        if (root := self._entry["root_of"]) and root["polynomial"] != "0":
            polynomial = display.formula(self._shown(root["polynomial"]))
            yield [rf"\quad {display.words('where ')}{polynomial} = 0"]
        for each in (*self.cases, *self.bifurcations):
            yield from ([rf"\quad {cell}"] for (cell,) in each._rows())


class Theorem(_Conditional):
    """Wherever `when` holds, so does the `conclusion`. The other attributes are as in derivation.json."""

    key: str
    kind: str
    equilibrium: str | None
    explicit: bool
    sharp: bool
    method: str
    conclusion: str

    @property
    def support(self) -> tuple[sympy.Symbol, ...] | None:
        return None if self._entry["support"] is None else symbols(self._entry["support"])

    @property
    def terms(self) -> dict[str, sympy.Basic]:
        return {name: self._read(text) for name, text in self._entry["terms"].items()}

    def __repr__(self) -> str:
        when = self._entry["when"]
        return f"<Theorem {self.key}: {self.conclusion}{'' if when == 'true' else f' if {when}'}>"

    def _rows(self) -> Iterator[Cells]:
        yield display.words(self.key), display.words(self.conclusion) + self._condition("when")


class Theorems(tuple[Theorem, ...], Displayed):
    """The theorems come in the order of the report. A key serves as an index too."""

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            return {each.key: each for each in self}[index]
        return super().__getitem__(index)

    def _rows(self) -> list[Cells]:
        return display.rows_of(self, "theorems")


class Derivation(Displayed):
    """A derivation has the `theorems`, and the `equilibria` by name. `document` is its derivation.json.

    Unless it is `complete`, there may be other equilibria.
    """

    def __init__(self, document: Document) -> None:
        self.document = document = json.loads(json.dumps(document))  # Statuses become plain strings.
        self._read = Reader(document["constants"], {n: parse(t) for n, t in document["thresholds"].items()})
        self._shown = Reader(document["constants"])
        self.states = symbols(document["states"])
        self.parameters = symbols(document["parameters"])
        self.complete: bool = document["complete"]
        readers = self._read, self._shown
        self.equilibria = {each["name"]: Equilibrium(each, *readers) for each in document["equilibria"]}
        self.theorems = Theorems(Theorem(each, *readers) for each in document.get("theorems", ()))

    @cached_property
    def equations(self) -> dict[sympy.Symbol, sympy.Expr]:
        return self._read.table(self.document["equations"])

    @cached_property
    def thresholds(self) -> dict[sympy.Symbol, sympy.Expr]:
        return self._read.table(self.document["thresholds"])

    @cached_property
    def change(self) -> dict[sympy.Symbol, sympy.Expr]:
        """This gives a reduced model's names in terms of the original's. It is otherwise empty."""
        return self._shown.table((self.document["reduction"] or {}).get("change", {}))

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        return _matrix(self.document["jacobian"], self._read)

    def __repr__(self) -> str:
        found = ", ".join(each._place() for each in self.equilibria.values()) or "no equilibria"
        return f"<Derivation: {found}{'' if self.complete else '; there may be others'}>"

    def _rows(self) -> Iterator[Cells]:
        yield from display.flow(self.equations)
        if self.change:
            yield [display.words("with ") + display.equalities(self.change)]
        if self.equilibria or self.complete:
            yield from display.rows_of(self.equilibria.values(), "equilibria")
        if not self.complete:
            yield [display.words("There may be further equilibria.")]
        for name, text in self.document["thresholds"].items():
            if len(text) <= _LONGEST:
                yield [display.equalities({sympy.Symbol(name): self._shown(text)})]
