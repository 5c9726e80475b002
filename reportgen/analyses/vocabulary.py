"""Writing results in names that the reader already has."""

from collections.abc import Mapping

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import radical_in
from reportgen.algebra.notation import Notation
from reportgen.algebra.thresholds import readings_by
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.field import VectorField


def notation_in(field: VectorField, names: Mapping[str, Expr]) -> Notation:
    """Return a notation that invents no name, and uses those given for root-free parameter formulas."""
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


def notation_of(derivation: Derivation) -> Notation:
    """Return a notation that uses the abbreviations of a finished derivation."""
    return notation_in(
        derivation.field, {name: each.value for name, each in derivation.abbreviations.items()}
    )
