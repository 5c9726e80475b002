"""A global regime is a set of parameters with the same equilibria and types, finite and infinite."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from reportgen.algebra.conditions import describe
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.formula import TRUE, Formula, any_of, product_sign, symbols_of
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, POSITIVE
from reportgen.analyses.equilibria.cases import Case
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.infinity.results import Degree, GlobalRegime, InfinitePoint
from reportgen.analyses.stability.findings import Remark
from reportgen.model.statuses import PointType

_MOST_REGIMES = 48


def global_regimes(
    derivation: Derivation, degrees: Sequence[Degree], notation: Notation
) -> tuple[list[GlobalRegime], tuple[str, ...]]:
    """Divide the finite regimes by what happens at infinity and by where a node is a star. Also name the
    finite equilibria whose number or type they leave open. Too many regimes give way to those at infinity.

    A set that falls apart into mirror images, such as a c > 0, is divided too: its discs differ.
    """
    domain = derivation.field.domain
    points = [point for degree in degrees for point in degree.points if not point.equilibrium.roots]
    filled = [each.filled.condition.formula for each in degrees if each.filled]
    divisions = [
        [each.condition.formula for each in degrees],
        *map(_either, filled),
        *map(_alternatives, points),
    ]
    stars = [_either(star) for each in derivation.equilibria for star in _stars(each)]
    parts: Iterator[tuple[Formula, Mapping[str, tuple[Case, ...]], int | None]] = (
        (piece, regime.outcomes, number)
        for number, regime in enumerate(derivation.regimes, start=1)
        for part in _divided(regime.condition.formula, divisions + stars, domain)
        for piece in _pieces(part, domain, notation)
    )
    found = list(islice(parts, _MOST_REGIMES + 1)) if len(derivation.regimes) <= _MOST_REGIMES // 2 else []
    if not 0 < len(found) <= _MOST_REGIMES:
        found = [(part, {}, None) for part in islice(_divided(TRUE, divisions, domain), _MOST_REGIMES + 1)]
    if len(found) > _MOST_REGIMES:
        raise OutOfReach(f"there are more than {_MOST_REGIMES} global regimes, too many to list")
    regimes = []
    for formula, outcomes, part_of in found:
        region = domain.where(formula)
        finite = {
            name: tuple(_within(c, region) for c in cases if _may_hold(c, region))
            for name, cases in outcomes.items()
        }
        infinite = {
            point.name: tuple(each for each in point.cases if _may_hold(each.case, region))
            for point in points
            if not is_empty(region.where(point.equilibrium.exists.formula))
        }
        finite = {name: cases for name, cases in finite.items() if cases}
        is_filled = not is_empty(region.where(any_of(filled)))
        regimes.append(
            GlobalRegime(describe(formula, domain, notation), finite, infinite, is_filled, part_of)
        )
    listed = found[0][1] if found else {}
    unsettled = (
        e.name for e in derivation.equilibria if e.name not in listed or (e.symbolic and e.cases[1:])
    )
    return sorted((each for each in regimes if each.condition.cubes), key=_degeneracy), tuple(unsettled)


def _degeneracy(regime: GlobalRegime) -> tuple[bool, int, list[str]]:
    """Open sets come first, and curves of equilibria last."""
    equalities = sorted(f.text for f, signs in regime.condition.cubes[0].items() if signs == NULL)
    curves = any(case.type == PointType.NON_ISOLATED for cases in regime.finite.values() for case in cases)
    return curves, len(equalities), equalities


def _either(formula: Formula) -> list[Formula]:
    return [~formula, formula]


def _stars(each: Equilibrium) -> list[Formula]:
    explicit = not (each.symbolic or each.free)
    stars = (case.condition if case.detail == Remark.STAR else case.star for case in each.cases)
    return [each.exists.formula & star.formula for star in stars if explicit and star]


def _within(case: Case, region: Region) -> Case:
    """Return the case, called a star if it is one throughout the region."""
    return replace(case, detail=Remark.STAR) if case.star and implies(region, case.star.formula) else case


def _alternatives(point: InfinitePoint) -> list[Formula]:
    """List where it has each type, and where it is absent. Stars at infinity do not count apart."""
    exists, groups = point.equilibrium.exists.formula, dict[object, list[Formula]]()
    for case in point.equilibrium.cases:
        key = case.type, case.stability, case.hyperbolic, None if case.hyperbolic else case.detail
        groups.setdefault(key, []).append(case.condition.formula)
    if len(groups) == 1 or any(_names_states(c, point.equilibrium) for c in point.equilibrium.cases):
        return [exists, ~exists]
    return [*(exists & any_of(each) for each in groups.values()), ~exists]


def _names_states(case: Case, equilibrium: Equilibrium) -> bool:
    return any(symbol.text in equilibrium.coordinates for symbol in symbols_of(case.condition.formula))


def _divided(formula: Formula, divisions: Sequence[Sequence[Formula]], domain: Region) -> Iterator[Formula]:
    if not divisions:
        yield formula
        return
    parts = [formula & each for each in divisions[0] if not is_empty(domain.where(formula & each))]
    for part in parts if len(parts) > 1 else [formula]:
        yield from _divided(part, divisions[1:], domain)


def _pieces(formula: Formula, domain: Region, notation: Notation) -> Iterator[Formula]:
    """Yield the alternatives whose closures do not meet, and the two sides of a parameter's zero."""
    cubes = describe(formula, domain, notation).cubes
    apart = all(
        any(first[f].isdisjoint(second[f]) and 0 not in first[f] | second[f] for f in first if f in second)
        for index, first in enumerate(cubes)
        for second in cubes[:index]
    )
    for cube in cubes if apart else ():
        sides = [
            [product_sign([factor], each) for each in (POSITIVE, NEGATIVE)]
            for factor, signs in cube.items()
            if signs == NON_ZERO and factor.size == 1
        ]
        yield from _divided(formula_of(cube), sides, domain)
    if not apart:
        yield formula


def _may_hold(case: Case, region: Region) -> bool:
    return not is_empty(region.where(case.condition.formula))
