"""Where parameters occur only in a combination, such as c + h or b (1 - m), it can take their place."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations
from itertools import product as tuples

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, constant
from reportgen.algebra.formula import has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NULL, POSITIVE
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.field import VectorField, system_scope
from reportgen.analyses.scaling.systems import at, dynamic_formulas, in_reading_order, is_attained, without
from reportgen.analyses.scaling.trees import fraction, monomial
from reportgen.model.language.literal import rational_value
from reportgen.model.language.shapes import sum_of
from reportgen.model.language.syntax import Name, Negation, Node, Sum, inline, names_in, number, walk
from reportgen.model.model import Interval, System

_TRIAL_VALUES = (ZERO, ONE, constant(Fraction(1, 2)))


@dataclass(frozen=True)
class Absorption:
    """In `system`, the name `pivot` stands for the `combination`. `section` leads to its field."""

    system: System
    pivot: str
    combination: Node
    section: Mapping[str, Node]


def absorptions(system: System, keep: Collection[str]) -> Iterator[Absorption]:
    """Yield one absorption after another, each in the system that the one before leaves."""
    while found := _next(system, keep):
        yield found
        system = found.system


def shifted(system: System, name: str) -> Absorption | None:
    """A parameter that occurs only as 1 - m, say, gives way to that, which may then serve as a scale."""
    nodes = list(walk(*dynamic_formulas(system)))
    forms = [each for each in nodes if isinstance(each, Sum) and names_in(each) == [name]]
    if len(set(forms)) != 1 or len(forms) != nodes.count(Name(name)):
        return None
    field, combination = VectorField.of(system), Scope().value(forms[0])
    if not (inverse := _inverse(combination, Symbol(name), {})):
        return None
    return _with_range(system, field, name, forms[0], {name: Writer().write(inverse)})


def _cost(absorption: Absorption, old: System, keep: Collection[str]) -> tuple[int, bool, int, int]:
    """A plain product comes last, since scaling often deals with it."""
    new = absorption.system
    nodes = walk(*new.equations.values(), absorption.combination)
    return (
        sum(name in keep and name not in new.parameters for name in old.parameters),
        Scope().value(absorption.combination).expr.size == 1,
        new.ranges[absorption.pivot].low != number(0),
        sum(isinstance(each, Negation) for each in nodes),
    )


def _next(system: System, keep: Collection[str]) -> Absorption | None:
    cost, found = partial(_cost, old=system, keep=keep), []
    for pair in _by_pairs(system):
        found += pair
        if found and cost(best := min(found, key=cost))[:2] == (0, False):
            return best
    return min(found, key=cost, default=None)


def _by_pairs(system: System) -> Iterator[list[Absorption]]:
    """Yield, for each two parameters, the ways for one to absorb the other."""
    field, scope = VectorField.of(system), system_scope(system)
    values = [scope.value(node).expr for node in dynamic_formulas(system)]
    slopes = {p: [each.diff(Symbol(p)) for each in values] for p in in_reading_order(system)}

    def absorbing(pivot: str, other: str) -> Absorption | None:
        with suppress(OutOfReach, ZeroDivisionError):
            ratio = _common_ratio(slopes[other], slopes[pivot])
            if ratio and ratio.symbols.isdisjoint(field.states):
                for form in _forms(system, pivot, other, ratio):
                    if found := _absorbed(system, field, pivot, other, form):
                        return found
        return None

    for first, second in combinations(slopes, 2):
        yield [each for each in (absorbing(first, second), absorbing(second, first)) if each]


def _common_ratio(tops: Sequence[Expr], bottoms: Sequence[Expr]) -> Expr | None:
    if list(map(bool, tops)) != list(map(bool, bottoms)):
        return None
    ratios = {top / bottom for top, bottom in zip(tops, bottoms, strict=True) if top}
    return ratios.pop() if len(ratios) == 1 else None


def _forms(system: System, pivot: str, other: str, ratio: Expr) -> Iterator[Node]:
    """Yield each g = p + c h or p h^n with g_q/g_p = `ratio`, where h is a part of the field with q in it."""
    scope, p, q = system_scope(system), Symbol(pivot), Symbol(other)
    parts = dict.fromkeys(walk(*dynamic_formulas(system)))
    for part in sorted(parts, key=length):
        names = names_in(part)
        if other not in names or pivot in names or any(name in system.states for name in names):
            continue
        value = scope.value(part).expr
        if not (slope := value.diff(q)):
            continue
        if (weight := ratio / slope).symbols.isdisjoint({p, q}):
            # A gain less a loss would hide which of the two is new infection.
            if not (system.infected and (weight.rational or 0) < 0):
                yield sum_of([Name(pivot), fraction([Writer().write(weight, term=True), part], [])])
        elif (exponent := (weight * value / p.expr).rational) and exponent.denominator == 1:
            yield monomial([(Name(pivot), Fraction(1)), (part, exponent)])


def _absorbed(system: System, field: VectorField, pivot: str, other: str, form: Node) -> Absorption | None:
    combination, p = system_scope(system).value(form), Symbol(pivot)
    if not implies(field.domain, combination.defined):
        return None
    inverses = ((each, _inverse(combination, p, {Symbol(other): each})) for each in _TRIAL_VALUES)
    usable = [(value, inverse) for value, inverse in inverses if inverse]
    if not usable:
        return None
    value, inverse = min(usable, key=lambda pair: pair[1] != p.expr)
    return _with_range(
        system, field, pivot, form, {other: Writer().write(value), pivot: Writer().write(inverse)}
    )


def _with_range(
    system: System, field: VectorField, pivot: str, form: Node, section: dict[str, Node]
) -> Absorption | None:
    """Absorb only if the `section` keeps the field, and the new admissible set is known exactly."""
    combination, p = system_scope(system).value(form), Symbol(pivot)
    new = at(system, section)
    gone = [
        name for name in names_in(form) if name in system.parameters and name not in in_reading_order(new)
    ]
    if pivot in gone or not _is_the_same(system, field, new, {p: combination.expr}):
        return None
    section = dict.fromkeys(gone, number(1)) | section
    new = without(at(system, section), gone)
    new = replace(new, ranges={**new.ranges, pivot: _hull(system, field, combination.expr)})
    untouched = tuple(each for each in system.assumptions if {pivot, *gone}.isdisjoint(names_in(each)))
    for assumptions in dict.fromkeys([untouched, new.assumptions]):
        new = replace(new, assumptions=assumptions)
        if _is_the_image(field, VectorField.of(new), p, combination, list(map(Symbol, gone))):
            return Absorption(new, pivot, form, section)
    return None


def _inverse(combination: Value, pivot: Symbol, others: Mapping[Symbol, Expr]) -> Expr | None:
    """At these values of the others, write the pivot in terms of the combination, which takes its name."""
    line = combination.subs(others).expr
    if not line.is_linear_in(pivot):
        return None
    offset, slope = line.coefficients(pivot)
    return (pivot.expr - offset) / slope


def _is_the_same(old: System, field: VectorField, new: System, change: Mapping[Symbol, Expr]) -> bool:
    """Tell whether the new formulas, with the change put in, have the old ones' values and domains."""
    scope, region = system_scope(old), field.domain.where(field.within_ranges)
    for before, after in zip(dynamic_formulas(old), dynamic_formulas(new), strict=True):
        first, second = scope.value(before), scope.value(after).subs(change)
        if first.expr != second.expr:
            return False
        pairs = permutations([first.defined, second.defined])
        if first.defined != second.defined and not all(implies(region.where(a), b) for a, b in pairs):
            return False
    return True


def _hull(system: System, field: VectorField, combination: Expr) -> Interval:
    """Find the least interval proved to hold the combination, with ends from the corners of the ranges."""
    symbols, ends = list(combination.symbols), {Fraction(0), Fraction(1)}
    axes = ({rational_value(end) for end in system.ranges[each.text].ends} for each in symbols)
    for corner in tuples(*([constant(end) for end in axis if end is not None] for axis in axes)):
        value = Value(combination).subs(dict(zip(symbols, corner, strict=True))).expr.rational
        if value is not None:
            ends.add(value)

    def bound(side: int) -> tuple[Node | None, bool]:
        for end in sorted(ends, reverse=side > 0):
            if implies(field.domain, has_sign(gap := (combination - end) * side, NON_NEGATIVE)):
                return number(end), not implies(field.domain, has_sign(gap, POSITIVE))
        return None, False

    (low, low_closed), (high, high_closed) = bound(1), bound(-1)
    return Interval(low, high, low_closed, high_closed)


def _is_the_image(
    old: VectorField, new: VectorField, pivot: Symbol, combination: Value, gone: Sequence[Symbol]
) -> bool:
    """Tell whether the admissible old parameters are proved to give exactly the admissible new ones."""
    if not implies(old.domain, substituted(new.domain.formula, {pivot: combination.expr})):
        return False
    for trial in _TRIAL_VALUES:  # A witness needs no quantifier, so it serves for exp and the like too.
        values = dict.fromkeys(gone, trial)
        if inverse := _inverse(combination, pivot, values):
            slope = combination.subs(values).expr.diff(pivot)
            witness = substituted(old.domain.formula, {**values, pivot: inverse}) & ~has_sign(slope, NULL)
            if implies(new.domain, witness):
                return True
    former = {pivot: Symbol("#former").expr}
    gives = has_sign(combination.expr.subs(former) - pivot.expr, NULL)
    return is_attained(new, substituted(old.domain.formula, former) & gives, [Symbol("#former"), *gone])


def composed(steps: Sequence[Absorption]) -> dict[str, Node]:
    """Return what each surviving pivot stands for, in the first system's parameters."""
    meanings: dict[str, Node] = {}
    for step in steps:
        meanings[step.pivot] = _flattened(inline(step.combination, meanings))
    return {name: each for name, each in meanings.items() if name in steps[-1].system.parameters}


def _flattened(node: Node) -> Node:
    return sum_of(node.terms) if isinstance(node, Sum) else fraction([node], [])
