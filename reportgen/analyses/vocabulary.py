"""Writing results in names that the reader already has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, count

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import radical_in
from reportgen.algebra.notation import Notation
from reportgen.algebra.thresholds import readings_by
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import VectorField


def notation_in(field: VectorField, names: Mapping[str, Expr]) -> Notation:
    """It uses the names of functions of the parameters that have no root in them, and invents none."""
    usable = {
        name: value
        for name, value in names.items()
        if value.symbols and value.symbols <= {*field.parameters} and not radical_in(value)
    }
    offered = readings_by(usable, field.parameters, field.domain)
    notation = Notation(field.domain, field.states, field.parameters, usable, offered, {*field.names, *names})
    for factor in offered:
        notation.reading(factor)
    return notation.without_new_names()


def unused_name(taken: set[str], *choices: str) -> str:
    """Take the first choice that is free, or else a numbered one with the stem of the first."""
    numbered: Iterator[str] = (f"{choices[0].split('_')[0]}_{index}" for index in count(1))
    name = next(each for each in chain(choices, numbered) if each not in taken)
    taken.add(name)
    return name


def notation_of(derivation: Derivation) -> Notation:
    """Return a notation that uses the abbreviations of a finished derivation."""
    return notation_in(
        derivation.field, {name: each.value for name, each in derivation.abbreviations.items()}
    )
