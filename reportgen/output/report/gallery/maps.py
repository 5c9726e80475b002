"""The regimes are mapped in the planes of two parameters that the file asks for, or else in one."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product as pairs

from reportgen.algebra.conditions import Condition
from reportgen.algebra.cubes import Cube, formula_of
from reportgen.algebra.expression import Expr, Symbol, constant
from reportgen.algebra.formula import Formula, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.bifurcations.sweep import common_zeros, seems_to_hold
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Values
from reportgen.model.language.syntax import And, Comparison, Node, Or, walk
from reportgen.model.model import MapChoice, Model
from reportgen.model.statuses import BifurcationKind
from reportgen.output.figures.specs import Border, ChangeKind, RegimeMap, Spot, Zone
from reportgen.output.report.gallery import diagrams
from reportgen.output.report.gallery.pictures import (
    Picture,
    bounds,
    label_of,
    numbers,
    without,
    written_values,
)
from reportgen.output.report.latex import box_of

_INITIALS = {BifurcationKind.BOGDANOV_TAKENS: "BT", BifurcationKind.DEGENERATE_HOPF: "GH"}
_LONGEST_LABEL = 5


@dataclass(frozen=True)
class Plane:
    """Two parameters vary, and the other values are `written` out."""

    parameters: tuple[str, str]
    written: Mapping[str, tuple[Node, ...]]
    note: str | None
    picture: Picture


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


def planes_of(model: Model, derivation: Derivation, shown: Sequence[Values]) -> list[Plane]:
    bases = diagrams.bases_of(derivation, shown)
    planes = []
    for index, choice in enumerate(model.maps or _default(derivation) if bases else (), start=1):
        pair = Symbol(choice.parameters[0]), Symbol(choice.parameters[1])
        base = diagrams.chosen_base(model, derivation, choice, bases, pair[1])
        fixed = without(base, *pair)
        loci = _loci(derivation, fixed)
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
        windows = _windows(model, choice, base, curves, [*spots, *in_plane])
        domain = derivation.field.domain.formula
        conditions = (substituted(domain & each.condition.formula, fixed) for each in derivation.regimes)
        spec = RegimeMap(
            choice.parameters,
            (label_of(pair[0].text), label_of(pair[1].text)),
            (windows[0], windows[1]),
            numbers(fixed),
            tuple(
                Zone(str(count), Writer().statement(each)) for count, each in enumerate(conditions, start=1)
            ),
            tuple(each.border for each in curves),
            tuple(Spot(label, (point[0], point[1])) for point, label in spots.items()),
        )
        picture = Picture(f"figures/map-{index}.pdf", spec)
        planes.append(Plane(choice.parameters, written_values(fixed, choice.values), choice.note, picture))
    return planes


def _default(derivation: Derivation) -> list[MapChoice]:
    """Plot the main parameter against the one that moves most thresholds, if the regimes omit no branch."""
    factors = {f for regime in derivation.regimes for cube in regime.condition.cubes for f in cube}
    main, *others = diagrams.bifurcation_parameters(derivation) or [Symbol("")]
    others = [each for each in others if any(each in f.symbols for f in factors)]
    if not others or derivation.implicit or any(each.roots for each in derivation.equilibria):
        return []
    pivots = {each.pivot for each in derivation.abbreviations.values()}
    second = max(others, key=lambda p: (sum(p in f.symbols for f in factors), p in pivots))
    return [MapChoice("", (second.text, main.text))]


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


def _loci(derivation: Derivation, fixed: Values) -> list[_Locus]:
    """List the bifurcations, and then by number the regimes that are other curves or single points."""
    loci = list(_bifurcations(derivation, fixed))
    drawn = {factor for each in loci if len(each.zeros) == 1 for factor in each.zeros[0].factors[1]}
    for count, regime in enumerate(derivation.regimes, start=1):
        for cube in regime.condition.cubes:
            for item in _locus(
                ChangeKind.EXISTENCE, str(count), cube, derivation.field.domain.formula, [fixed]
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
