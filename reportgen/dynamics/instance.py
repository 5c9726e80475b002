"""The model at one set of parameter values: every equilibrium, found and classified exactly."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.decide import implies, is_empty
from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import Expr, OutOfReach, Symbol
from reportgen.algebra.formula import NULL, TRUE, Formula, all_of, has_sign, substituted, symbols_of
from reportgen.algebra.irrational import approximate
from reportgen.algebra.region import Region
from reportgen.algebra.solve import Branch, isolated
from reportgen.dynamics.classify import classify, refined
from reportgen.dynamics.field import Point, VectorField, names_of
from reportgen.dynamics.findings import UNDECIDED, Stratum
from reportgen.errors import InputError
from reportgen.language.plain import plain
from reportgen.language.syntax import Node
from reportgen.model.model import System

Values = Mapping[Symbol, Expr]


@dataclass(frozen=True)
class Classified:
    """An equilibrium. Without a point, it is a continuum or stands for equations left unsolved.

    `coefficients` are those of the normal form that decide a degenerate point.
    """

    point: Point | None
    type: str | None
    stability: str
    hyperbolic: bool | None
    detail: str | None = None
    name: str | None = None
    coefficients: tuple[tuple[str, Expr], ...] = ()


def holds(formula: Formula) -> bool:
    """Whether a formula without free symbols is proved true."""
    return implies(Region(), formula)


def parameter_values(system: System, field: VectorField, written: Mapping[str, Node], place: str) -> Values:
    """Evaluate values that may use each other and the abbreviations, and check that they are admissible."""
    scope = Scope(names_of(system))
    try:
        values = {Symbol(name): scope.value(node) for name, node in written.items()}
        for symbol in values:
            step = values[symbol]
            values = {each: value.subs({symbol: step.expr}) for each, value in values.items()}
    except OutOfReach as limit:
        raise InputError(f"{place}: {limit}") from None
    for symbol, value in values.items():
        if value.expr.symbols or not holds(value.defined):
            raise InputError(f"{place}: {symbol} = {plain(written[symbol.text])} is not a real number here")
    exact = {parameter: values[parameter].expr for parameter in field.parameters if parameter in values}

    def admissible(formula: Formula) -> bool:
        """For some value of the parameters that are left free."""
        left = substituted(formula, exact)
        return not is_empty(Region().where(left)) if symbols_of(left) else holds(left)

    for parameter in exact:
        if not admissible(field.ranges[parameter]):
            value_text = plain(written[parameter.text])
            raise InputError(f"{place}: {parameter} = {value_text} is outside its range; see [ranges]")
    for assumption in system.assumptions:
        if not admissible(scope.condition(assumption)):
            raise InputError(f"{place}: the values break the assumption {plain(assumption)}")
    return exact


def branches_at(field: VectorField) -> list[Branch]:
    """The equilibria of a field without parameters, each isolated one as a branch of its own."""
    return [each for branch in field.search.branches() for each in isolated(branch)]


def passes_through(branch: Branch, field: VectorField, point: Point, values: Values, closure: bool) -> bool:
    """Whether the branch has this point, or with `closure`, whether its formula extends to it."""
    values = {**values, **{state: field.place(point)[state] for state in branch.unknowns}}
    images = [Value(each, TRUE if closure else branch.condition).subs(values) for each in branch.point]
    return holds(all_of(i.defined & has_sign(i.expr - c, NULL) for i, c in zip(images, point, strict=True)))


def equilibria_at(
    general: VectorField, values: Values, named: Sequence[tuple[str, Branch]] = ()
) -> list[Classified]:
    """Sorted by coordinates. Curves of equilibria make one entry, which takes in the points on them."""
    field = general.at(values)
    branches = branches_at(field)
    curves = [each for each in branches if each.free and not each.unsolved]
    found = []
    for branch in branches:
        if branch.unsolved or branch.free:
            continue
        entry = _classified(field, branch.point, branch.condition)
        on_curve = any(passes_through(curve, field, branch.point, {}, closure=True) for curve in curves)
        if not on_curve and not (curves and entry.type == "non_isolated"):
            names = (
                n for n, each in named if passes_through(each, field, branch.point, values, closure=False)
            )
            found.append(replace(entry, name=next(names, None)))
    found.sort(key=lambda each: [approximate(coordinate) for coordinate in each.point or ()])
    if curves:
        along = (classify(field, e.point, Stratum(Region().where(e.condition))) for e in curves)
        stabilities = sorted({finding.stability for findings in along for finding in findings})
        stability, detail = stabilities[0], "a continuum of equilibria"
        if len(stabilities) > 1:
            stability, detail = UNDECIDED, f"{detail}, whose stability varies along it"
        found.append(Classified(None, "non_isolated", stability, False, detail))
    if any(each.unsolved for each in branches):
        found.append(_undecided(field, None, "there may be further equilibria, at equations left unsolved"))
    return found


def _undecided(field: VectorField, point: Point | None, reason: str) -> Classified:
    return Classified(point, UNDECIDED if field.planar else None, UNDECIDED, None, reason)


def _classified(field: VectorField, point: Point, condition: Formula) -> Classified:
    region = Region().where(condition)
    coarse = classify(field, point, Stratum(region))
    findings = [each for finding in coarse for each in refined(field, point, finding)]
    outcomes = {(each.type, each.stability, each.hyperbolic, each.detail) for each in findings}
    if len(outcomes) != 1 or not holds(condition):
        return _undecided(field, point, "a sign at this point could not be decided")
    deciding = (fact for fact in findings[0].stratum.facts if re.fullmatch(r"[abL]_\d+", fact.quantity))
    return Classified(
        point, *outcomes.pop(), coefficients=tuple((f.quantity, f.value) for f in deciding if f.value)
    )
