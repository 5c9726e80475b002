"""Naming the total rates at which the states are left, as papers on compartment models do with k_1, k_2, ...

A product of such sums has too many terms to work with. If a sum has a parameter that occurs nowhere else,
such as a rate of death from the disease, the sum can take that parameter's place. The system is then the
same one.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod

from reportgen.algebra.expression import ONE, Expr, Symbol, total
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.field import VectorField
from reportgen.analyses.settings import within_ranges
from reportgen.model.language.names import unused_names
from reportgen.model.language.syntax import number
from reportgen.model.model import Interval, System

#: The sums stay as they are if their product has no more terms than this.
_FEW_TERMS = 30


@dataclass(frozen=True)
class Lumped:
    """In this `system` each of the `sums` is a parameter, and those `replaced` are abbreviations."""

    system: System
    field: VectorField
    sums: Mapping[Symbol, Expr]
    replaced: Mapping[Symbol, Expr]


def outflows(field: VectorField, terms: Sequence[Terms]) -> Iterator[Expr]:
    """Yield each constant rate of loss per head that is a sum."""
    for state, row in zip(field.states, terms, strict=True):
        rates = (-term / state.expr for term in row)
        constant = (each for each in rates if each.symbols.isdisjoint(field.states))
        if (whole := total(each for each in constant if field.domain.evident(each) == POSITIVE)).size > 1:
            yield whole


def lumped(system: System, field: VectorField, terms: Sequence[Terms], taken: Collection[str]) -> Lumped:
    wholes = [*dict.fromkeys(outflows(field, terms))]
    names, sums, replaced = unused_names(taken, stem="k"), dict[Symbol, Expr](), dict[Symbol, Expr]()
    for whole in wholes if prod(each.size for each in wholes) > _FEW_TERMS else ():
        for own in whole.sorted_symbols:
            is_private = sum(own in term.symbols for row in terms for term in row) == 1
            if is_private and whole.diff(own) == ONE:
                name = Symbol(next(names))
                sums[name], replaced[own] = whole, name.expr - whole + own.expr
                break
    if not sums:
        return Lumped(system, field, {}, {})
    old = [each.text for each in replaced]
    ranges = {name: each for name, each in system.ranges.items() if name not in old}
    system = replace(
        system,
        parameters=(*(each for each in system.parameters if each not in old), *map(str, sums)),
        ranges=ranges | {each.text: Interval(number(0), None) for each in sums},
        assumptions=(*system.assumptions, *within_ranges(system, old)),
        definitions={
            **{own.text: Writer().write(each) for own, each in replaced.items()},
            **system.definitions,
        },
    )
    return Lumped(system, VectorField.of(system), sums, replaced)
