"""Results as JSON and back, by their structure.

A value is a table whose last row is the whole. A row is a JSON scalar, or a list of a kind and its parts,
which are the numbers of earlier rows. Equal rows are written once, so equal values give equal bytes.
Reading calls no code that the data names: it fills in the package's own frozen dataclasses and looks up
the members of its enumerations, and does nothing else.
"""

import json
import sys
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.indicators import IntegerPower, Vanishes
from reportgen.algebra.irrational import Function, Pi, Radical, Root


class Uncodable(Exception):
    """The value has a part of some other kind, or the bytes are not those of a value."""


def _terms(polynomial: fmpq_mpoly) -> str:
    return ";".join(" ".join(map(str, (value, *powers))) for powers, value in polynomial.terms())


def _expr(generators: tuple[Any, ...], *polynomials: str) -> Expr:
    ring = fmpq_mpoly_ctx.get(("g", len(generators)), "lex")
    top, bottom = (
        ring.from_dict({tuple(map(int, term[1:])): fmpq(term[0]) for term in terms if term})
        for terms in (map(str.split, text.split(";")) for text in polynomials)
    )
    return Expr(generators, top, bottom)


#: How to take each kind apart, and how to put it together.
_KINDS: dict[type, tuple[Callable[[Any], Iterable[Any]], Callable[..., Any]]] = {
    tuple: (iter, lambda *parts: parts),
    list: (iter, lambda *parts: list(parts)),
    frozenset: (lambda items: sorted(items, key=repr), lambda *parts: frozenset(parts)),
    dict: (
        lambda table: chain.from_iterable(table.items()),
        lambda *parts: dict(zip(parts[::2], parts[1::2], strict=True)),
    ),
    bytes: (lambda data: [b64encode(data).decode()], b64decode),
    float: (lambda x: [x.hex()], float.fromhex),
    complex: (lambda z: (z.real, z.imag), complex),
    Fraction: (lambda q: map(hex, q.as_integer_ratio()), lambda p, q: Fraction(int(p, 16), int(q, 16))),
    Expr: (lambda value: (value.generators, _terms(value.top), _terms(value.bottom)), _expr),
    Symbol: (lambda symbol: [symbol.text], Symbol),
    Radical: (lambda radical: [radical.radicand], Radical),
    Root: (lambda root: (root.polynomial, root.index), Root),
    Function: (lambda function: (function.name, function.arguments), Function),
    IntegerPower: (lambda function: (function.name, function.arguments), IntegerPower),
    Vanishes: (lambda function: (function.name, function.arguments), Vanishes),
    Pi: (lambda _: (), Pi),
}
_MAKERS = {kind.__name__: make for kind, (_, make) in _KINDS.items()}


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    ours = isinstance(kind, type) and kind.__module__.startswith("reportgen.")
    if not (ours and is_dataclass(kind) and kind.__dataclass_params__.frozen):  # type: ignore[union-attr]
        raise Uncodable(repr(kind))
    return tuple(each.name for each in fields(kind))


class _Table:
    def __init__(self) -> None:
        self.rows: list[Any] = []
        self._by_content: dict[Any, int] = {}
        #: The objects are held, so that their identities are not reused.
        self._by_identity: dict[int, tuple[int, Any]] = {}

    def add(self, value: Any) -> int:
        if known := self._by_identity.get(id(value)):
            return known[0]
        kind: Any = type(value)
        row = value
        if kind.__module__ == "numpy" and value.ndim == 0:
            return self.add(value.item())
        if kind in _KINDS:
            row = (kind.__name__, *map(self.add, _KINDS[kind][0](value)))
        elif isinstance(value, Enum) and kind.__module__.startswith("reportgen."):
            row = (f"{kind.__module__}:{kind.__name__}", self.add(value.name))
        elif value is not None and kind not in (bool, int, str):
            parts = [self.add(getattr(value, name)) for name in _field_names(kind)]
            row = (f"{kind.__module__}:{kind.__name__}", *parts)
        # An object that is equal only to itself stays apart from its twins.
        identity = id(value) if kind.__eq__ is object.__eq__ else None
        index = self._by_content.setdefault((kind, row, identity), len(self.rows))
        if index == len(self.rows):
            self.rows.append(row)
        self._by_identity[id(value)] = index, value
        return index


def encode(value: object) -> bytes:
    table = _Table()
    try:
        table.add(value)
        return json.dumps(table.rows, separators=(",", ":")).encode()
    except (RecursionError, ValueError) as cause:  # too deep, or an integer too long to print
        raise Uncodable from cause


def _made(kind: str, parts: list[Any]) -> Any:
    if kind in _MAKERS:
        return _MAKERS[kind](*parts)
    module, _, name = kind.partition(":")
    record = vars(sys.modules[module])[name]
    if type(record) is type(Enum) and record.__module__.startswith("reportgen."):
        return record.__members__[parts[0]]
    members = dict(zip(_field_names(record), parts, strict=True))
    made = object.__new__(record)
    vars(made).update(members)
    return made


def decode(content: bytes) -> Any:
    values: list[Any] = []
    try:
        for row in json.loads(content):
            values.append(_made(row[0], [values[i] for i in row[1:]]) if isinstance(row, list) else row)
        return values[-1]
    except Exception as cause:
        raise Uncodable from cause
