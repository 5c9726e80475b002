"""The parameter sets that the report shows: the file's examples, or else one for each regime."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf, pi

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.formula import TRUE, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer
from reportgen.dynamics.derivation import Derivation
from reportgen.dynamics.field import names_of
from reportgen.dynamics.instance import Classified, Values, equilibria_at, holds
from reportgen.dynamics.regimes import representatives
from reportgen.figures.portrait import Marker, Portrait
from reportgen.language.syntax import Node, names_in
from reportgen.model.model import Example, Model
from reportgen.report.symbols import name_box

MOST_REGIMES = 16


@dataclass(frozen=True)
class Scene:
    """`values` has, for each parameter, equal ways to write its value. `regime` counts from 1."""

    name: str
    note: str | None
    values: Mapping[str, tuple[Node, ...]]
    regime: int | None
    equilibria: Sequence[Classified]
    portrait: Portrait | None


def scenes_of(model: Model, derivation: Derivation, examples: Sequence[Values]) -> list[Scene]:
    named = [(each.name, each.branch) for each in derivation.equilibria]
    chosen = zip(model.examples, examples, strict=True) if examples else _by_regime(derivation)
    scenes = []
    for example, values in chosen:
        equilibria = equilibria_at(derivation.field, values, named)
        conditions = (substituted(each.condition.formula, values) for each in derivation.regimes)
        regime = next((index for index, each in enumerate(conditions, start=1) if holds(each)), None)
        written = {}
        for symbol, value in values.items():
            exact = Writer().write(value)
            given = example.values.get(symbol.text, exact)
            written[symbol.text] = (given, exact) if names_in(given) and given != exact else (given,)
        portrait = (
            _portrait(model, derivation, example, values, equilibria) if derivation.field.planar else None
        )
        scenes.append(Scene(example.name, example.note, written, regime, equilibria, portrait))
    return scenes


def _by_regime(derivation: Derivation) -> Iterator[tuple[Example, Values]]:
    conditions = [each.condition.formula for each in derivation.regimes] or [TRUE]
    for index, condition in enumerate(conditions[:MOST_REGIMES], start=1):
        for values in representatives(derivation.field, condition)[:1]:
            yield Example(f"Regime {index}" if len(conditions) > 1 else "Example", "", {}), values


def _portrait(
    model: Model, derivation: Derivation, example: Example, values: Values, equilibria: Sequence[Classified]
) -> Portrait:
    field, scope = derivation.field, Scope(names_of(model.system))

    def end(node: Node | None, default: float) -> float:
        return default if node is None else approximate(scope.value(node).subs(values).expr)

    x, y = field.states
    bounds = [(end(r.low, -inf), end(r.high, inf)) for r in (model.system.ranges[s.text] for s in (x, y))]
    markers = [
        Marker(
            name_box(each.name).tex if each.name else "",
            (approximate(each.point[0]), approximate(each.point[1])),
            each.type or "undecided",
            each.hyperbolic,
        )
        for each in equilibria
        if each.point
    ]
    return Portrait(
        {state.text: Writer(field.states).write(f) for state, f in zip(field.states, field.rhs, strict=True)},
        {"pi": pi} | {symbol.text: approximate(value) for symbol, value in values.items()},
        (name_box(x.text).tex, name_box(y.text).tex),
        (bounds[0], bounds[1]),
        tuple(markers),
        any(each.point is None and each.type == "non_isolated" for each in equilibria),
        example.window,
        example.starts,
    )
