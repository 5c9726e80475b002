"""The direction of a Hopf bifurcation: by a formula where that is short, and otherwise at given values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import all_of, has_sign, substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import Attempt
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, POSITIVE, RELATION_OF
from reportgen.algebra.solve import isolated, solve
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.enclosed_hopf import EnclosedHopf, enclosed_hopf
from reportgen.analyses.equilibria.expansions import Expansions
from reportgen.analyses.equilibria.normal_forms import rotation_as_trees
from reportgen.analyses.field import VectorField
from reportgen.analyses.interior.on_face import Interior
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Hopf, HopfDirection
from reportgen.analyses.settings import identity, setting_of
from reportgen.analyses.stability.centre_plane import centre_plane, rotation_on
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.names import unused_names
from reportgen.model.language.syntax import Name, number, related
from reportgen.model.statuses import Criticality

_PLACE = "the direction of the Hopf bifurcation"
#: No coefficient is derived from a Jacobian with more terms, and none with more than the second is stated.
_MOST_TERMS, _LEGIBLE = 40, 25
_WORK_AT_VALUES = 2_000_000


def direction_of(phrasing: Phrasing, chart: Parametrised, gap: Expr, region: Region) -> HopfDirection | None:
    """Solve `gap` = 0 for one more symbol, and derive the first Lyapunov coefficient in the others."""
    field = chart.face.field
    linear = ((s, gap.coefficients(s)) for s in gap.sorted_symbols if gap.is_linear_in(s))
    roots = ((s, -b / a) for s, (b, a) in linear if any(0 not in region.evident(each) for each in (a, b)))
    if not (root := min(roots, key=lambda pair: (pair[0] in field.states, pair[1].size), default=None)):
        return None
    there = Region().where(region.assigned(*root).formula)
    solved = {symbol: value.subs(dict([root])) for symbol, value in chart.solved.items()} | dict([root])
    # The coordinates get names of their own, or a derivative in a state would act on the parameters too.
    names = unused_names(phrasing.taken | {each.text for each in field.local_names}, stem="q")
    apart = {state: Symbol(next(names)).expr for state in field.states}
    back = {each.sorted_symbols[0]: state.expr for state, each in apart.items()}
    values = {p: solved[p].subs(apart) for p in field.parameters if p in solved}
    point = tuple(each.subs(solved).subs(apart) for each in chart.face.point)
    local, stratum = (
        LocalField(field, point),
        Stratum(Region(solved=values).where(substituted(there.formula, apart))),
    )
    if sum(each.size for row in local.matrix(stratum) for each in row) > _MOST_TERMS:
        return None
    lyapunov, rotation = rotation_on(local, stratum, centre_plane(local, stratum))
    value = lyapunov.subs(back)
    if sum(each.size for each in (value.factors[1] if value else ())) > _LEGIBLE:
        return None
    flat, signs = Writer().flat, signs_in(there, value)
    setting = setting_of(phrasing.system, {p.text: flat(each) for p, each in values.items()})
    local_names = [each.text for each in rotation.variables]
    expansions = Expansions(
        phrasing.system.states, [*map(flat, point)], (), [*islice(names, 3)], ["", "", *local_names]
    )
    pairs = expansions.rotation(rotation_as_trees(rotation, flat), {"L_1": flat(lyapunov)})
    written, equation = (
        phrasing.write(value, there),
        related(Name(root[0].text), "==", phrasing.write(root[1], there)),
    )
    free = (related(Name(each.text), ">", number(0)) for each in chart.face.support if each not in solved)
    given = [*free, phrasing.statement(there.formula, chart.face.region)]
    return HopfDirection(
        equation,
        written,
        Criticality.of(signs == NEGATIVE) if signs in (POSITIVE, NEGATIVE) else None,
        phrasing.step(given, related(written, RELATION_OF[signs], number(0)), _PLACE)
        if len(signs) == 1 and value
        else None,
        tuple(identity(setting, left, right, f"{_PLACE}, {subject}") for left, right, subject in pairs),
    )


@dataclass(frozen=True)
class HopfValue:
    """At this `value` of the parameter, an equilibrium has a pair of eigenvalues that crosses the axis."""

    value: Expr
    enclosed: EnclosedHopf


def hopf_values(
    result: Interior, hopf: Hopf, field: VectorField, values: Mapping[Symbol, Expr]
) -> list[HopfValue]:
    """Vary the parameter from these values, and find its Hopf points exactly. Balls give the direction."""
    return sorted(
        Attempt(_WORK_AT_VALUES).run(lambda: [*_hopf_values(result, hopf, field, values)]) or (),
        key=lambda e: approximate(e.value),
    )


def _hopf_values(
    result: Interior, hopf: Hopf, field: VectorField, values: Mapping[Symbol, Expr]
) -> Iterator[HopfValue]:
    locus, parameter = hopf.locus, Symbol(hopf.parameter)
    fixed = {symbol: value for symbol, value in values.items() if symbol != parameter}
    fixed |= {Symbol(name): result.thresholds[name].value.subs(fixed) for name in result.sums}
    unknowns = [parameter, *filter(None, [locus.unknown])]
    try:
        point = [each.subs(fixed) for each in locus.point]
        there = {**fixed, **field.place(point)}
        equations = [each.subs(there).numerator for each in (locus.gap, locus.polynomial) if each]
        defined = all_of(has_sign(each.denominator, NON_ZERO) for each in point)
        region = Region().where(substituted(locus.admissible, there) & defined)
    except ZeroDivisionError:
        return
    for branch in (b for found in solve(equations, unknowns, [], region).branches() for b in isolated(found)):
        if not (branch.unknowns or branch.unsolved):
            there = {**fixed, **dict(zip(unknowns, branch.point, strict=True))}
            enclosed = enclosed_hopf(field, there, tuple(point), parameter)
            if enclosed and enclosed.speed and enclosed.others_stable:
                yield HopfValue(there[parameter], enclosed)
