"""Names such as Q_1 are taken as the work needs them, and are then put in the order of the report."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula
from reportgen.algebra.solve import Branch
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import VectorField
from reportgen.model.language.syntax import Name, Node, inline, names_in

#: These hold exact values, in which no abbreviation occurs.
_EXACT = (Expr, Symbol, Formula, Branch, VectorField)


def in_reading_order(derivation: Derivation) -> Derivation:
    """Permute the invented names Q_n. Thresholds, and the names from the file, stay as they are."""
    abbreviations, own = derivation.abbreviations, derivation.field.names
    invented = [
        n for n, e in abbreviations.items() if re.fullmatch(r"Q_\d+", n) and not (e.pivot or n in own)
    ]
    if len(invented) < 2:
        return derivation
    met = dict.fromkeys(
        [*(name for name in names_within([*_as_read(derivation)]) if name in invented), *invented]
    )
    new = dict(zip(met, sorted(invented, key=lambda name: int(name.removeprefix("Q_"))), strict=True))
    renamed: Derivation = _renamed(derivation, {old: Name(name) for old, name in new.items()})
    by_name = {new.get(name, name): each for name, each in renamed.abbreviations.items()}
    return replace(renamed, abbreviations={name: by_name[name] for name in abbreviations})


def _as_read(derivation: Derivation) -> Iterator[object]:
    """Existence comes first, then the cases, proofs and bifurcations of the generic points."""
    points = derivation.equilibria
    for each in points:
        yield each.written, each.coordinates, each.exists
    yield [[c.condition for c in each.count.stated] for each in points if each.count]
    for group in ([each for each in points if each.special == special] for special in (False, True)):
        yield [
            (each.linearisation, [c.condition for c in each.listed if c.condition.brief]) for each in group
        ]
        yield [each.listed for each in group], [each.bifurcations for each in group]


def names_within(content: object) -> Iterator[str]:
    """Yield the names in all the trees within a value."""
    if isinstance(content, Node):
        yield from names_in(content)
    elif isinstance(content, Mapping):
        yield from names_within(list(content.values()))
    elif isinstance(content, list | tuple):
        yield from (name for each in content for name in names_within(each))
    elif is_dataclass(content) and not isinstance(content, _EXACT):
        yield from names_within([getattr(content, each.name) for each in fields(content)])


def _renamed(content: Any, names: Mapping[str, Node]) -> Any:
    if isinstance(content, Node):
        return inline(content, names)
    if isinstance(content, Mapping):
        return {key: _renamed(each, names) for key, each in content.items()}
    if isinstance(content, list | tuple):
        return type(content)(_renamed(each, names) for each in content)
    if is_dataclass(content) and not isinstance(content, (type, *_EXACT)):
        return replace(
            content, **{f.name: _renamed(getattr(content, f.name), names) for f in fields(content)}
        )
    return content
