"""The regimes are mapped in the planes of two parameters that the file asks for, or else in one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product as pairs

from reportgen.algebra.conditions import Condition
from reportgen.algebra.cubes import Cube, cubes_of, formula_of
from reportgen.algebra.expression import Expr, Symbol, constant
from reportgen.algebra.formula import FALSE, Formula, factors_of, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.bifurcations.sweep import common_zeros, seems_to_hold
from reportgen.analyses.equilibria.derivation import Derivation, Implicit
from reportgen.analyses.equilibria.instance import Values
from reportgen.model.language.syntax import And, Comparison, Node, Or, walk
from reportgen.model.model import MapChoice, Model
from reportgen.model.statuses import BifurcationKind, Stability
from reportgen.output.figures.specs import Border, ChangeKind, Diagram, GridSurvey, RegimeMap, Spot, Zone
from reportgen.output.report.gallery import diagrams
from reportgen.output.report.gallery.pictures import (
    Picture,
    bounds,
    flow_of,
    label_of,
    numbers,
    without,
    written_values,
)
from reportgen.output.report.gallery.scenes import Scene
from reportgen.output.report.latex import box_of
from reportgen.output.report.regime_rows import RegimeRow, RegimeTable, support_at, untabulated

_INITIALS = {BifurcationKind.BOGDANOV_TAKENS: "BT", BifurcationKind.DEGENERATE_HOPF: "GH"}
_LONGEST_LABEL = 5
#: The kinds of theorem whose hypotheses are drawn as curves.
_CURVES = {"hopf": ChangeKind.HOPF, "fold": ChangeKind.SADDLE_NODE, "saddle_node": ChangeKind.SADDLE_NODE}
_ROOM, _WORK_PER_CURVE = 1.5, 2_000_000


@dataclass(frozen=True)
class Plane:
    """Two parameters vary, and the other values are `written` out."""

    parameters: tuple[str, str]
    written: Mapping[str, tuple[Node, ...]]
    note: str | None
    picture: Picture
    #: The names of the equilibria of each support that may be computed numerically.
    surveyed: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class _Locus:
    """On a locus in the plane of two parameters, the polynomials `zeros` vanish and `rest` holds."""

    kind: ChangeKind
    label: str
    zeros: tuple[Expr, ...]
    rest: Formula
    regime: str = ""

    @property
    def border(self) -> Border:
        zero = Writer().write(self.zeros[0])
        return Border(self.label, self.kind, zero, Writer().statement(self.rest), self.regime)


def planes_of(
    model: Model,
    derivation: Derivation,
    table: RegimeTable,
    scenes: Sequence[Scene],
    sweeps: Sequence[diagrams.Sweep],
) -> list[Plane]:
    bases = diagrams.bases_of(derivation, [scene.values for scene in scenes])
    if not bases:
        return []
    supports, main = _surveyed(derivation), next(iter(diagrams.bifurcation_parameters(derivation)), None)
    candidates, window = bases, {}
    # The derivation's bifurcations know little of these equilibria, and so cannot choose where to look.
    if supports and (sweep := next(filter(_has_fold_or_hopf, sweeps), None)):
        assert isinstance(sweep.picture.spec, Diagram)
        main, window = sweep.parameter, {sweep.parameter.text: sweep.picture.spec.window}
        middle = constant(Fraction(f"{sum(window[main.text]) / 2:.1g}"))
        candidates = [sweep.base if model.maps else {**sweep.base, main: middle}]
    elif supports and scenes:
        candidates = [_richest(scenes, supports)]
    second = main and _second_parameter(derivation, table, main, candidates[0])
    default = [MapChoice("", (second.text, main.text), window=window)] if main and second else []
    planes = []
    for index, choice in enumerate(model.maps or default, start=1):
        pair = Symbol(choice.parameters[0]), Symbol(choice.parameters[1])
        base = diagrams.chosen_base(model, derivation, choice, candidates, pair[1])
        fixed = without(base, *pair)
        loci = _loci(derivation, table, fixed)
        spots = {
            tuple(approximate(zero[p]) for p in pair): locus.label
            for locus in reversed(loci)
            if len(locus.zeros) == 2
            for zero in common_zeros(locus.zeros, pair)
            if seems_to_hold(locus.rest & formula_of(dict.fromkeys(locus.zeros, NULL)), zero)
        }
        curves = [locus for locus in loci if len(locus.zeros) == 1]
        in_plane = [
            tuple(approximate(each[p]) for p in pair) for each in bases if without(each, *pair) == fixed
        ]
        zones = tuple(_zone(derivation, table, row, supports, fixed) for row in table.rows)
        is_open = any(each.unsettled for each in zones)
        # No formula says how far off the numerical curves are, so the window gets more room.
        marks = [tuple(_ROOM * approximate(base[p]) for p in pair)] if is_open else [*spots]
        windows = _windows(model, choice, base, curves, [*marks, *in_plane])
        flow = flow_of(model.system, derivation.field, base)
        survey = GridSurvey(flow, Writer().statement(derivation.field.within_ranges), tuple(supports))
        spec = RegimeMap(
            choice.parameters,
            (label_of(pair[0].text), label_of(pair[1].text)),
            (windows[0], windows[1]),
            numbers(fixed),
            zones,
            tuple(each.border for each in curves),
            tuple(Spot(label, (point[0], point[1])) for point, label in spots.items()),
            survey if is_open else None,
        )
        picture = Picture(f"figures/map-{index}.pdf", spec)
        written = written_values(fixed, choice.values)
        planes.append(Plane(choice.parameters, written, choice.note, picture, tuple(supports.values())))
    return planes


def _surveyed(derivation: Derivation) -> dict[tuple[str, ...], tuple[str, ...]]:
    """Name, by their supports, the equilibria that the regimes leave out, if they can be counted."""
    supports: dict[tuple[str, ...], tuple[str, ...]] = {}
    for each in untabulated(derivation):
        if not (each.periods if isinstance(each, Implicit) else each.free):
            support = support_at(each, derivation)
            supports[support] = (*supports.get(support, ()), each.name)
    return {support: names for support, names in supports.items() if support}


def _has_fold_or_hopf(sweep: diagrams.Sweep) -> bool:
    return any(diagrams.drawn_as(each.kind) in _CURVES.values() for each in sweep.crossings)


def _richest(scenes: Sequence[Scene], supports: Collection[tuple[str, ...]]) -> Values:
    """Return the values of the scene with most equilibria of the largest supports, and most unstable ones."""

    def merit(scene: Scene) -> tuple[int, int]:
        points = [
            e for e in scene.equilibria if e.point and sum(map(bool, e.point)) >= max(map(len, supports))
        ]
        return len(points), sum(each.stability == Stability.UNSTABLE for each in points)

    return max(scenes, key=merit).values


def _zone(
    derivation: Derivation,
    table: RegimeTable,
    row: RegimeRow,
    supports: Mapping[tuple[str, ...], tuple[str, ...]],
    fixed: Values,
) -> Zone:
    condition = substituted(derivation.field.domain.formula & row.condition.formula, fixed)
    settled = table.settled_in(row)
    unsettled = (index for index, names in enumerate(supports.values()) if not settled.issuperset(names))
    is_numbered = table.is_shown or not supports
    return Zone(row.label if is_numbered else "", Writer().statement(condition), tuple(unsettled))


def _second_parameter(
    derivation: Derivation, table: RegimeTable, main: Symbol, base: Values
) -> Symbol | None:
    """Choose the parameter that moves most thresholds, or none if a map would omit some equilibrium.

    The thresholds of the equilibria without a formula count first, and then a parameter that moves no other.
    """
    factors = {f for regime in derivation.regimes for cube in regime.condition.cubes for f in cube}
    further = {f for row in table.rows for cube in row.condition.cubes for f in cube} - factors
    further |= {
        f for c in table.columns for k in _CURVES for f in factors_of(c.hypotheses.get(k, FALSE))
    } - factors
    surveyed = {name for names in _surveyed(derivation).values() for name in names}
    others = [each for each in diagrams.bifurcation_parameters(derivation) if each != main]
    others = [each for each in others if surveyed or any(each in f.symbols for f in factors)]
    if not others or not surveyed.issuperset(each.name for each in untabulated(derivation)):
        return None
    pivots = {each.pivot for each in derivation.abbreviations.values()}

    def merit(p: Symbol) -> tuple[int, ...]:
        old, new = (sum(p in f.symbols for f in each) for each in (factors, further))
        return new, bool(new and not old), old, p in pivots, bool(surveyed and base[p])

    return max(others, key=merit)


def _locus(
    kind: ChangeKind, label: str, cube: Cube, domain: Formula, values: Sequence[Values]
) -> Iterator[_Locus]:
    """Put each set of values into the cube in turn, and yield the locus if an equality is left."""
    zeros = [factor for factor, signs in cube.items() if signs == NULL]
    rest = domain & formula_of({factor: signs for factor, signs in cube.items() if signs != NULL})
    with suppress(ZeroDivisionError):
        for each in values:
            zeros, rest = [z.subs(each).numerator for z in zeros if z.subs(each)], substituted(rest, each)
        if zeros and all(each.symbols for each in zeros):
            yield _Locus(kind, label, tuple(zeros), rest)


def _bifurcations(derivation: Derivation, fixed: Values) -> Iterator[_Locus]:
    field = derivation.field
    for each in derivation.equilibria:
        for found in () if each.branch.unknowns else each.bifurcations:
            for (outer, first), (inner, second) in pairs(_parts(each.exists), _parts(found.condition)):
                cube = {f: outer.get(f, s) & inner.get(f, s) for f, s in {**outer, **inner}.items()}
                values = [field.place(each.branch.point), fixed]
                for item in _locus(diagrams.drawn_as(found.kind), "", cube, field.domain.formula, values):
                    is_curve = len(item.zeros) == 1
                    label = _label(And((first, second))) if is_curve else _INITIALS.get(found.kind)
                    yield from () if label is None else [replace(item, label=label)]


def _theorem_curves(derivation: Derivation, table: RegimeTable, fixed: Values) -> Iterator[_Locus]:
    """Yield the folds and the Hopf bifurcations that the theorems give for the table's further columns."""
    domain = derivation.field.domain.formula
    for column, (name, kind) in pairs(table.columns, _CURVES.items()):
        cubes: list[Cube] = []
        with Attempt(_WORK_PER_CURVE), suppress(ZeroDivisionError):
            plane = Region().where(substituted(domain, fixed))
            cubes = cubes_of(substituted(column.hypotheses.get(name, FALSE), fixed), plane)
        yield from (e for cube in cubes for e in _locus(kind, "", cube, domain, [fixed]) if len(e.zeros) == 1)


def _loci(derivation: Derivation, table: RegimeTable, fixed: Values) -> list[_Locus]:
    """List the bifurcations, and then by number the regimes that are other curves or single points."""
    loci = [*_bifurcations(derivation, fixed), *_theorem_curves(derivation, table, fixed)]
    drawn = {factor for each in loci if len(each.zeros) == 1 for factor in each.zeros[0].factors[1]}
    for row in table.rows:
        for cube in row.condition.cubes:
            for item in _locus(
                ChangeKind.EXISTENCE, row.label, cube, derivation.field.domain.formula, [fixed]
            ):
                if len(item.zeros) == 2:
                    loci.append(item)
                elif drawn.isdisjoint(item.zeros[0].factors[1]):
                    loci.append(replace(item, label="", regime=item.label))
    return loci


def _parts(condition: Condition) -> Iterator[tuple[Cube, Node]]:
    statement = condition.statement
    parts = statement.operands if isinstance(statement, Or) else [statement]
    return zip(condition.cubes, parts, strict=False)


def _label(statement: Node) -> str:
    equations = (e for e in walk(statement) if isinstance(e, Comparison) and e.relations == ("==",))
    short = [each for each in equations if length(each) <= _LONGEST_LABEL]
    return box_of(short[0], inline=True).tex if short else ""


def _windows(
    model: Model,
    choice: MapChoice,
    base: Values,
    curves: Sequence[_Locus],
    spots: Sequence[tuple[float, ...]],
) -> list[tuple[float, float]]:
    """Each axis reaches past the base, the other points, and the curves that lines across it meet."""
    pair = [Symbol(name) for name in choice.parameters]
    windows: list[tuple[float, float]] = []
    for axis, (symbol, other) in enumerate([pair, pair[::-1]]):
        across = [base[other]]
        if windows:
            low, high = map(Fraction, windows[0])
            across += [constant((low + (high - low) * k / 4).limit_denominator(1000)) for k in (1, 2, 3)]
        marks = [approximate(base[symbol]), *(spot[axis] for spot in spots)]
        # Not every zero of a transcendental curve is found, so there is room on both sides of the base.
        marks += [] if is_algebraic(c.zeros[0] for c in curves) else [marks[0] / 2, 2 * marks[0]]
        for value, curve in ((value, curve) for value in across for curve in curves):
            with suppress(ZeroDivisionError):
                zeros = common_zeros([curve.zeros[0].subs({other: value})], [symbol])
                marks += [
                    approximate(z[symbol]) for z in zeros if seems_to_hold(curve.rest, {**z, other: value})
                ]
        limits = bounds(model.system, symbol, without(base, *pair))
        windows.append(choice.window.get(symbol.text) or diagrams.window_around(marks, limits))
    return windows
