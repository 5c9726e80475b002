"""In a bifurcation diagram, the equilibria without a full analysis are followed numerically."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.irrational import approximate
from reportgen.analyses.bifurcations.sweep import Crossing, at_imaginary_pair
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Values, equilibria_at
from reportgen.model.model import Model
from reportgen.model.statuses import BifurcationKind
from reportgen.output.figures.specs import Traced
from reportgen.output.report.gallery.pictures import bounds, flow_of, without

#: A parameter is tried from a tenth of its value to this multiple of it.
_REACH = 3.0
#: How many parameters are tried, and with what step along a branch. Fewer are tried past a few states.
_MOST_TRIED, _COARSE, _FEW_STATES = 16, 0.06, 4


def _points(derivation: Derivation, values: Values) -> list[tuple[str, tuple[float, ...]]]:
    wanted = {each.name for each in derivation.implicit}
    return [
        (str(each.name), tuple(map(approximate, each.point)))
        for each in equilibria_at(derivation.field, values, derivation.named_branches, sample=True)
        if each.point and each.name in wanted
    ]


def window_about(model: Model, base: Values, parameter: Symbol) -> tuple[float, float]:
    value = approximate(base[parameter])
    low, high = bounds(model.system, parameter, without(base, parameter))
    ends = sorted((value / 10, _REACH * value)) if value else (-1.0, 1.0)
    return max(low, ends[0]), min(high, ends[1])


def liveliest(model: Model, derivation: Derivation, bases: Sequence[Values]) -> tuple[Symbol, Values] | None:
    """Find the parameter that meets most kinds of change, starting from the values with most equilibria."""
    from reportgen.numerics.equilibrium_branches import branches_through  # NumPy is slow to load.

    base, points = max(((each, _points(derivation, each)) for each in bases), key=lambda pair: len(pair[1]))
    field = derivation.field
    flow = flow_of(model.system, field, base)

    def merit(parameter: Symbol) -> tuple[int, bool, int]:
        """Among equals, one that is only added to the equations, as a drive is, comes first."""
        seeds = [(*point, approximate(base[parameter])) for _, point in points]
        found = branches_through(flow, parameter.text, window_about(model, base, parameter), seeds, _COARSE)
        changes = [change for branch in found for change in branch.changes]
        additive = all(f.diff(parameter).symbols.isdisjoint(field.states) for f in field.rhs)
        return len({each.kind for each in changes}), additive, len(changes)

    tried = ceil(_MOST_TRIED * min(1, _FEW_STATES / len(flow.states)))
    merits = {each: merit(each) for each in derivation.ranking[:tried]} if points else {}
    best = max(merits, key=merits.__getitem__, default=None)
    return (best, base) if best and merits[best][0] else None


def traced_branches(
    model: Model, derivation: Derivation, base: Values, parameter: Symbol, window: tuple[float, float]
) -> tuple[list[Traced], list[Crossing]]:
    """Follow the branches that pass through the base, or through a few other values in the window."""
    from reportgen.numerics.equilibrium_branches import branches_through

    low, high = window
    others = (constant(Fraction(f"{low + share * (high - low):.3g}")) for share in (0.07, 0.36, 0.64, 0.93))
    seeds = [
        (name, (*point, approximate(value)))
        for value in (base[parameter], *others)
        if low <= approximate(value) <= high
        for name, point in _points(derivation, {**base, parameter: value})
    ]
    flow, traced, crossings = flow_of(model.system, derivation.field, base), [], []
    for branch in branches_through(flow, parameter.text, window, [seed for _, seed in seeds]):
        name, rows = seeds[branch.seed][0], tuple(map(tuple, branch.rows.tolist()))
        if len(rows) > 1:
            traced.append(Traced(name, rows, tuple(1 if count else -1 for count in branch.unstable)))
        for each in branch.changes:
            found = Crossing(
                each.kind, None, name, constant(Fraction(each.value)), each.point, None, numerical=True
            )
            if each.kind == BifurcationKind.IMAGINARY_PAIR:
                found = at_imaginary_pair(found, derivation.field.at(without(base, parameter)))
            crossings.append(found)
    return traced, crossings
