"""The report has the bifurcation diagrams that the file asks for, or else the one that shows most."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import dist, hypot, isfinite

from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import FALSE, TRUE, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.sweep import Crossing, crossings
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Values, parameter_values
from reportgen.analyses.equilibria.regimes import representatives
from reportgen.model.language.syntax import Node
from reportgen.model.model import DiagramChoice, MapChoice, Model
from reportgen.model.statuses import BifurcationKind
from reportgen.output.figures.specs import BranchFormula, ChangeKind, Diagram, Event, Traced
from reportgen.output.report.gallery.pictures import (
    Picture,
    bounds,
    flow_of,
    label_of,
    without,
    written_values,
)
from reportgen.output.report.gallery.traced_branches import liveliest, traced_branches, window_about

#: The kinds that are not listed are drawn as `OTHER`.
_DRAWN_AS = {
    BifurcationKind.SADDLE_NODE: ChangeKind.SADDLE_NODE,
    BifurcationKind.FOLD: ChangeKind.SADDLE_NODE,
    BifurcationKind.TRANSCRITICAL: ChangeKind.TRANSCRITICAL,
    BifurcationKind.PITCHFORK: ChangeKind.PITCHFORK,
    BifurcationKind.HOPF: ChangeKind.HOPF,
    BifurcationKind.DEGENERATE_HOPF: ChangeKind.HOPF,
    BifurcationKind.IMAGINARY_PAIR: ChangeKind.HOPF,
}
_MOST_BASES = 8
#: Crossings this close, as a share of the window, are one.
_SAME = 1e-4


@dataclass(frozen=True)
class Sweep:
    """One parameter varies about a `base` point, and the other values are `written` out."""

    parameter: Symbol
    base: Values
    written: Mapping[str, tuple[Node, ...]]
    crossings: Sequence[Crossing]
    note: str | None
    picture: Picture


def drawn_as(kind: BifurcationKind) -> ChangeKind:
    return _DRAWN_AS.get(kind, ChangeKind.OTHER)


def bases_of(derivation: Derivation, shown: Sequence[Values]) -> list[Values]:
    """List parameter values for a figure to pass through, with those that the report shows first."""
    conditions = [each.condition.formula for each in derivation.regimes] or [TRUE]
    tidy = (values for each in conditions for values in representatives(derivation.field, each)[:1])
    return list({tuple(each.items()): each for each in (*shown, *tidy)}.values())


def bifurcation_parameters(derivation: Derivation) -> list[Symbol]:
    """Return the parameters, starting with the one in which most bifurcations are stated."""
    used = [found.parameters[0] for each in derivation.equilibria for found in each.bifurcations]
    return sorted(derivation.ranking, key=lambda parameter: -used.count(parameter.text))


def chosen_base(
    model: Model,
    derivation: Derivation,
    choice: DiagramChoice | MapChoice,
    bases: Sequence[Values],
    parameter: Symbol,
) -> Values:
    """Take the file's values, or else the base from which the parameter meets most kinds of bifurcation."""
    if choice.values:
        return {**bases[0], **parameter_values(model.system, derivation.field, choice.values, choice.place)}

    def merit(base: Values) -> tuple[int, int]:
        found = crossings(derivation, without(base, parameter), parameter)
        kinds = {drawn_as(each.kind) for each in found} - {ChangeKind.OTHER}
        return len(kinds), len({each.value for each in found})

    lines = {tuple(without(base, parameter).items()): base for base in reversed(bases)}
    return max(list(reversed(lines.values()))[:_MOST_BASES], key=merit)


def window_around(marks: Sequence[float], limits: tuple[float, float]) -> tuple[float, float]:
    """Return an interval with room on both sides of the marks, which starts at a limit if that is near."""
    low, high = min(marks), max(marks)
    room = 0.4 * (high - low) or 0.6 * abs(high) or 1.0
    start = limits[0] if isfinite(limits[0]) and low - limits[0] <= 4 * room else low - room
    return max(start, limits[0]), min(high + max(room, 0.3 * (high - start)), limits[1])


def sweeps_of(model: Model, derivation: Derivation, shown: Sequence[Values]) -> list[Sweep]:
    """The bifurcations of gathered points help to frame a diagram, and are then found along the branches."""
    bases, whole = bases_of(derivation, shown), derivation.in_full
    choices = model.diagrams or [DiagramChoice("", p.text) for p in bifurcation_parameters(whole)[:1]]
    sweeps = []
    for index, choice in enumerate(choices if bases else (), start=1):
        parameter = Symbol(choice.parameter)
        base = chosen_base(model, whole, choice, bases, parameter)
        found = crossings(whole, without(base, parameter), parameter)
        if not (found or model.diagrams or any(each.roots for each in derivation.equilibria)):
            if not (derivation.implicit and (lively := liveliest(model, derivation, shown or bases))):
                continue
            parameter, base = lively
            found = crossings(derivation, without(base, parameter), parameter)
        fixed = without(base, parameter)
        marks = [approximate(each.value) for each in found] or [
            approximate(each[parameter]) for each in (base, *shown) if without(each, parameter) == fixed
        ]
        window = window_around(marks, bounds(model.system, parameter, fixed))
        window = window_about(model, base, parameter) if derivation.implicit and not found else window
        low, high = window = choice.window or window
        gathered = {each.name for each in derivation.gathered}
        found = [e for e in found if low <= approximate(e.value) <= high and e.equilibrium not in gathered]
        traced: list[Traced] = []
        if derivation.implicit:
            traced, changes = traced_branches(model, derivation, base, parameter, window)
            found = _joined(found, changes, high - low)
        diagram = Diagram(
            flow_of(model.system, derivation.field, fixed),
            parameter.text,
            label_of(parameter.text),
            window,
            tuple(_curves(derivation, fixed)),
            tuple(map(_event, found)),
            (choice.state,) if choice.state else model.system.states[:3],
            tuple(replace(each, label=label_of(each.label)) for each in traced),
        )
        picture = Picture(f"figures/diagram-{index}.pdf", diagram)
        written = written_values(fixed, choice.values)
        sweeps.append(Sweep(parameter, base, written, found, choice.note, picture))
    return sweeps


def _joined(exact: Sequence[Crossing], numerical: Sequence[Crossing], width: float) -> list[Crossing]:
    """Sort the crossings, and drop those that repeat an earlier one."""
    found = list(exact)
    for each in numerical:
        if not any(
            abs(approximate(each.value - other.value)) < _SAME * width
            and dist(each.point, other.point) < _SAME**0.5 * (1 + hypot(*each.point))
            for other in found
        ):
            found.append(each)
    return sorted(found, key=lambda each: approximate(each.value))


def _event(crossing: Crossing) -> Event:
    label = label_of(crossing.threshold)
    return Event(drawn_as(crossing.kind), approximate(crossing.value), crossing.point, label)


def _curves(derivation: Derivation, fixed: Values) -> Iterator[BranchFormula]:
    """Yield the branches that exist on whole intervals of the parameter."""
    field, write = derivation.field.at(fixed), Writer().write
    for each in derivation.equilibria:
        with suppress(ZeroDivisionError):
            region = field.domain.where(substituted(each.branch.condition, fixed))
            pinned = any(zero.symbols.isdisjoint(field.states) for zero in region.equalities)
            if not (each.free or pinned or region.formula == FALSE):
                point = tuple(write(coordinate.subs(fixed)) for coordinate in each.branch.point)
                roots = [(s.text, p.subs(fixed).coefficients(s)) for s, p in each.branch.implicit]
                written = tuple((symbol, tuple(map(write, c))) for symbol, c in roots)
                yield BranchFormula(label_of(each.name), point, written)
