"""The model at one set of parameter values: its equilibria and their types, exactly or else in intervals.

Where neither succeeds, a numerical search adds what it can find.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import prod
from typing import TYPE_CHECKING

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ZERO, Expr, Symbol, constant
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, substituted, symbols_of
from reportgen.algebra.intervals.enclosure import working_precision
from reportgen.algebra.intervals.patch import Sides
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import Attempt, Budget, OutOfReach, ceiling, spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import holds, is_empty
from reportgen.algebra.solve import Branch, isolated
from reportgen.analyses.equilibria.implicit import by_face, family_of
from reportgen.analyses.equilibria.isolation import Cleared, Enclosed, Extent, isolate
from reportgen.analyses.field import Point, VectorField, system_scope
from reportgen.analyses.stability.classify import classify, refined
from reportgen.analyses.stability.enclosed import enclosed_nature
from reportgen.analyses.stability.findings import Stratum
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node
from reportgen.model.model import System
from reportgen.model.statuses import PointType, Stability, is_undecided
from reportgen.numerics.flow import Flow

if TYPE_CHECKING:
    from reportgen.numerics.multistart import Zeros

Values = Mapping[Symbol, Expr]
_Named = Sequence[tuple[str, Branch]]
_Starts = Sequence[Sequence[float]]
#: The work allowed for the exact types of all the points, and for each step at one of them.
_WORK, _WORK_PER_POINT = 6_000_000, 2_000_000
#: The work allowed for solving, for the types and for the names together.
_WORK_IN_ALL = 24_000_000
#: A caller that has a budget is charged this for each unknown of a numerical search.
_WORK_PER_SEARCH = 50_000
#: Roots of a higher degree are found numerically.
_HIGHEST_DEGREE = 24
_MOST_POINTS = 16
#: Intervals are tried on this many unknowns, and for a mere sample only where they beat a numerical search.
_MOST_UNKNOWNS, _MOST_IN_A_SAMPLE = 4, 1


@dataclass(frozen=True)
class Classified:
    """This is an equilibrium or, without a point, a continuum or a note on equations left unsolved.

    `coefficients` are those of the normal form that decide a degenerate point.
    If it is `numerical`, the point may be rounded, and nothing is proved of it unless it is `certified`.
    A list without a note is complete. In a note, `searched` has each state, the ends between which it was
    searched, and whether they are a period apart. Its `cleared` says where there is proved to be no more.
    """

    point: Point | None
    type: PointType | None
    stability: Stability
    hyperbolic: bool | None
    detail: str | None = None
    name: str | None = None
    coefficients: tuple[tuple[str, Expr], ...] = ()
    numerical: bool = False
    searched: tuple[tuple[str, float, float, bool], ...] = ()
    #: Whether that search found more points than are listed.
    truncated: bool = False
    certified: bool = False
    cleared: Cleared | None = None

    @property
    def mark(self) -> str | None:
        """This word qualifies an entry that is not exact."""
        return "certified" if self.certified else "numerical" if self.numerical else None

    @property
    def focal_values(self) -> list[tuple[str, Expr]]:
        return [each for each in self.coefficients if each[0].startswith("L_")]


def is_complete(equilibria: Sequence[Classified]) -> bool:
    """Say whether the list is proved to have all the equilibria of the state space."""
    return not any(each.searched for each in equilibria)


def parameter_values(system: System, field: VectorField, written: Mapping[str, Node], place: str) -> Values:
    """Evaluate values that may use each other and the abbreviations, and check that they are admissible."""
    scope = system_scope(system)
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
        """Say whether the formula holds for some value of the parameters that are left free."""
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


def passes_through(branch: Branch, field: VectorField, point: Point, values: Values, closure: bool) -> bool:
    """Say whether the branch has this point or, with `closure`, whether its formula extends to it."""
    values = {**values, **{state: field.place(point)[state] for state in branch.unknowns}}
    images = [Value(each, TRUE if closure else branch.condition).subs(values) for each in branch.point]
    return holds(all_of(image.equals(each) for image, each in zip(images, point, strict=True)))


def equilibria_at(
    general: VectorField, values: Values, named: _Named = (), starts: _Starts = (), sample: bool = False
) -> list[Classified]:
    """List the equilibria by coordinates. Curves of them make one entry, which takes in their points.

    A numerical search, if one is needed, also tries the ends of the orbits from the `starts`.
    If the values are only a `sample`, one of many, less work goes into proving the list complete.
    """
    unknowns = _MOST_IN_A_SAMPLE if sample else _MOST_UNKNOWNS
    with ceiling(_WORK_IN_ALL), Attempt():
        return _equilibria(general.at(values), values, named, starts, unknowns)
    from reportgen.analyses.equilibria.numerical import as_flow  # NumPy is slow to load.
    from reportgen.numerics.multistart import find_equilibria

    flow = as_flow(general, values)
    return _listed(flow, find_equilibria(flow, initial=starts))


def _equilibria(
    field: VectorField, values: Values, named: _Named, starts: _Starts, unknowns: int
) -> list[Classified]:
    branches, budget = _isolated(field), Budget(_WORK)
    curves = [each for each in branches if each.free and not each.unsolved]
    found = []
    for branch in branches:
        if branch.unsolved or branch.free:
            continue
        entry = _exact_or_estimated(field, branch, budget)
        on_curve = any(passes_through(curve, field, branch.point, {}, closure=True) for curve in curves)
        if not on_curve and not (curves and entry.type == PointType.NON_ISOLATED):
            found.append(entry)
    if unsolved := [each for each in branches if each.unsolved]:
        further = _further(field, unsolved, found, starts, unknowns)
        if any(each.type == PointType.NON_ISOLATED for each in further):
            found = [each for each in found if each.type != PointType.NON_ISOLATED]
        found += further

    def with_name(entry: Classified, point: Point) -> Classified:
        names = (name for name, each in named if passes_through(each, field, point, values, closure=False))
        return replace(entry, name=Attempt(_WORK_PER_POINT).run(partial(next, names, None)))

    points = [with_name(each, each.point) for each in found if each.point]
    points.sort(key=lambda each: [approximate(coordinate) for coordinate in each.point or ()])
    notes = [each for each in found if not each.point]
    if curves:
        exact = _continuum(field, curves)
        if any(each.type == PointType.NON_ISOLATED for each in notes):
            exact = replace(exact, stability=Stability.UNDECIDED, detail="a continuum of equilibria")
        notes = [exact, *(each for each in notes if each.searched)]
    return [*points, *notes]


def _continuum(field: VectorField, curves: Sequence[Branch]) -> Classified:
    along = (classify(field, e.point, Stratum(Region().where(e.condition))) for e in curves)
    stabilities = Attempt(_WORK).run(lambda: {each.stability for found in along for each in found})
    stability, detail = min(stabilities or [Stability.UNDECIDED]), "a continuum of equilibria"
    if stabilities and len(stabilities) > 1:
        stability, detail = Stability.UNDECIDED, f"{detail}, whose stability varies along it"
    return Classified(None, PointType.NON_ISOLATED, stability, False, detail)


def _isolated(field: VectorField) -> list[Branch]:
    """Split the branches into isolated points, but leave unsolved those whose roots are too hard."""
    found = []
    for branch in field.search.branches():
        modest = prod(polynomial.degree(state) for state, polynomial in branch.implicit) <= _HIGHEST_DEGREE
        parts = Attempt(_WORK_PER_POINT).run(partial(isolated, branch)) if modest else None
        found += [replace(branch, unsolved=field.rhs)] if parts is None else parts
    return found


def _exact_or_estimated(field: VectorField, branch: Branch, budget: Budget) -> Classified:
    """Return the exact type, or an enclosed one if exact methods could not tell the eigenvalues' signs."""
    exact = Attempt(budget, _WORK_PER_POINT).run(lambda: _classified(field, branch.point, branch.condition))
    if exact and (exact.hyperbolic is False or not is_undecided(exact)):
        return exact
    if exact and not holds(substituted(field.analytic, field.place(branch.point))):
        return exact
    with working_precision():
        box = Enclosed.exactly(field.place(branch.point)).tight
    exists = Attempt(_WORK_PER_POINT).run(lambda: holds(branch.condition))
    estimate = _certified(field, branch.point, box if exists else None)
    return exact if exact and is_undecided(estimate) else estimate


def _certified(field: VectorField, point: Point, box: Sides | None) -> Classified:
    """Classify an equilibrium by a box that is proved to hold it, or failing that in floating point."""
    with working_precision(), Attempt(_WORK_PER_POINT):
        if box and (nature := enclosed_nature(field, box)):
            return Classified(point, **vars(nature), numerical=True, certified=True)
    from reportgen.analyses.equilibria.numerical import as_flow

    return _estimated(as_flow(field), point)


def _estimated(flow: Flow, point: Point) -> Classified:
    from reportgen.numerics.eigenvalues import nature_at

    return Classified(point, **vars(nature_at(flow, [approximate(each) for each in point])), numerical=True)


def _further(
    field: VectorField,
    unsolved: Sequence[Branch],
    exact: Sequence[Classified],
    starts: _Starts,
    unknowns: int,
) -> list[Classified]:
    """List the points of the unsolved branches and, unless they are proved to be all, a note."""
    known, budget = [each.point for each in exact if each.point], Budget(_WORK)
    points, cleared = isolate(field, unsolved, known, _MOST_POINTS, unknowns)
    found = [
        _exact_or_estimated(field, Branch(each.point, TRUE), budget)
        if len(each.pins) == len(field.states)
        else _certified(field, each.point, each.tight)
        for each in points
    ]
    if cleared.uncleared or cleared.bounds:
        *sought, note = _searched(field, unsolved, [*exact, *found], starts, _MOST_POINTS - len(found))
        if not cleared.proves_something:
            reasons = ", ".join(dict.fromkeys(each.obstacle for each in cleared.uncleared))
            return [*found, *sought, replace(note, detail=f"{note.detail} (no proof: {reasons})")]
        found += sought
    elif cleared.periods:
        note = replace(_note(field.planar, ""), searched=tuple((*each, True) for each in cleared.periods))
    else:
        return found
    return [*found, replace(note, detail=_what_is_proved(cleared), cleared=cleared)]


def _what_is_proved(cleared: Cleared) -> str:
    sides = [f"{_extent((each,))} (one period)" for each in cleared.periods]
    box = ", ".join(filter(None, [*sides, _extent(cleared.bounds)]))
    places = ["beyond that"] * bool(cleared.bounds)
    places += [f"where {_extent(each.extent)} ({each.obstacle})" for each in cleared.uncleared]
    doubt = f"there may be further equilibria {' and '.join(places)}"
    if not box:
        return f"{doubt}; elsewhere the list is proved complete"
    return f"the list is proved complete for {box}" + f", but {doubt}" * bool(places)


def _extent(extent: Extent) -> str:
    return ", ".join(
        f"{state} = {low:.4g}" if low == high else f"{state} in [{low:.4g}, {high:.4g}]"
        for state, low, high in extent
    )


def _note(planar: bool, detail: str) -> Classified:
    unknown = PointType.UNDECIDED if planar else None
    return Classified(None, unknown, Stability.UNDECIDED, None, detail, numerical=True)


def _searched(
    field: VectorField, unsolved: Sequence[Branch], listed: Sequence[Classified], starts: _Starts, most: int
) -> list[Classified]:
    """List the points that a numerical search adds, and then an entry that says where it looked."""
    from reportgen.analyses.equilibria.numerical import as_flow, search

    known = [[approximate(coordinate) for coordinate in each.point or ()] for each in listed]
    families = [family_of(field, *each) for each in by_face(field, unsolved).items()]
    spend(_WORK_PER_SEARCH * sum(len(each.free) for each in families))
    zeros = search(field, families, known, starts)
    allowed = Value(ZERO, field.defined & field.within_ranges)
    points = [each for each in zeros.points if allowed.subs(field.place(_exactly(each))).defined != FALSE]
    return _listed(as_flow(field), replace(zeros, points=points), most)


def _exactly(point: Sequence[float]) -> Point:
    return tuple(constant(Fraction(coordinate)) for coordinate in point)


def _listed(flow: Flow, zeros: Zeros, most: int = _MOST_POINTS) -> list[Classified]:
    points = list(map(_exactly, zeros.points))
    box = ", ".join(
        f"{state} in [{low:.4g}, {high:.4g}]{' (one period)' * (state in zeros.periodic)}"
        for state, (low, high) in zeros.box.items()
    )
    truncated = len(points) > most
    listed = f", and only the {_MOST_POINTS} nearest the origin are listed" * truncated
    caveat = f"there may be further equilibria: the numerical search covered {box}{listed}"
    searched = tuple((state, *ends, state in zeros.periodic) for state, ends in zeros.box.items())
    seeming = "a continuum of equilibria, as it seems numerically"
    found = [_estimated(flow, point) for point in points[:most]]
    note = _note(len(flow.states) == 2, caveat)
    if zeros.continuum:
        found.append(replace(note, type=PointType.NON_ISOLATED, hyperbolic=False, detail=seeming))
    return [*found, replace(note, searched=searched, truncated=truncated)]


def _classified(field: VectorField, point: Point, condition: Formula) -> Classified | None:
    """Classify the point exactly, or return None if some sign at it could not be decided."""
    region = Region().where(condition)
    coarse = classify(field, point, Stratum(region))
    findings = [each for finding in coarse for each in refined(field, point, finding)]
    outcomes = {(each.type, each.stability, each.hyperbolic, each.detail) for each in findings}
    if len(outcomes) != 1 or not holds(condition):
        return None
    deciding = (fact for fact in findings[0].stratum.facts if re.fullmatch(r"[abL]_\d+", fact.quantity))
    coefficients = tuple((fact.quantity, fact.value) for fact in deciding if fact.value)
    return Classified(point, *outcomes.pop(), coefficients=coefficients)
