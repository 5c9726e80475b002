"""A witness is a set of parameter values at which the two derivations classify differently."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from reportgen.algebra.expression import ONE, Symbol
from reportgen.algebra.formula import FALSE, TRUE, Formula, has_sign, substituted
from reportgen.algebra.irrational import candidate_roots
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sampling import tidy_solutions
from reportgen.algebra.signs.sets import NULL
from reportgen.model.statuses import PointType
from reportgen.output.diff.comparer import Comparer, Values
from reportgen.output.diff.equilibria import kind_of
from reportgen.output.diff.matching import ComparedBranch
from reportgen.output.diff.side import Side

#: This has the name and the kind of each equilibrium that exists, or is None at inadmissible values.
Classification = list[tuple[str, str]] | None
_SAMPLES = 60


@dataclass(frozen=True)
class Witness:
    at: Values
    old: Classification
    new: Classification


def described(found: Classification) -> str:
    if found is None:
        return "not admissible"
    return ", ".join(f"{name} {kind}" for name, kind in found) or "no equilibrium"


def witness_of(
    comparer: Comparer, old: Sequence[ComparedBranch], new: Sequence[ComparedBranch]
) -> Witness | None:
    """Try first the points at which conditions were seen to differ, tidiest first, and then samples."""
    found = sorted((change.at for change in comparer.changes if change.at is not None), key=_untidiness)
    for at in _distinct(chain(found, _samples(comparer))):
        with suppress(OutOfReach, ZeroDivisionError):
            before, after = _classified(comparer.old, old, at), _classified(comparer.new, new, at)
            kinds = [each if each is None else sorted(kind for _, kind in each) for each in (before, after)]
            if kinds[0] != kinds[1]:
                return Witness(at, before, after)
    return None


def _untidiness(values: Values) -> int:
    return sum(value.bits + 100 * (value.rational is None) for value in values.values())


def _distinct(points: Iterable[Values]) -> Iterator[Values]:
    seen = []
    for point in points:
        if point not in seen:
            seen.append(point)
            yield point


def _samples(comparer: Comparer) -> Iterator[Values]:
    for point in islice(tidy_solutions(comparer.domain.formula, 40 * _SAMPLES), 0, 4 * _SAMPLES, 4):
        yield {each: point.get(each, ONE) for each in comparer.parameters}


def _holds(formula: Formula, values: Values) -> bool:
    """Say whether the formula holds at the values, for some value of any symbol that is left."""
    if (rest := substituted(formula, values)) in (TRUE, FALSE):
        return rest == TRUE
    if (answer := find(Region().where(rest))).reason:
        raise OutOfReach(answer.reason)
    return not answer.impossible


def _classified(side: Side, branches: Sequence[ComparedBranch], at: Values) -> Classification:
    """Classify by the stored cases, or raise OutOfReach where they do not settle it."""
    if not _holds(side.admissible, at):
        return None
    if not side.document.complete:
        raise OutOfReach("some equations are unsolved")
    found = []
    for branch in branches:
        for values in _points(branch, at):
            if _holds(branch.exists, values):
                cases = (c for c in branch.record.cases if _holds(branch.condition(c.when, "cases"), values))
                kinds = ["continuum"] if branch.record.free else list(map(kind_of, cases))
                if len(kinds) != 1 or kinds == [PointType.UNDECIDED]:
                    raise OutOfReach("a case is undecided")
                found.append((branch.record.name, kinds[0]))
    return found


def _points(branch: ComparedBranch, at: Values) -> list[Values]:
    """Extend the values by each root of the branch's polynomial, if it has one."""
    if not branch.record.root_of or branch.record.free:
        return [at]
    symbol = Symbol(branch.record.root_of.symbol)
    polynomial = branch.value(branch.record.root_of.polynomial, "root_of").expr.subs(at)
    if any(not each.symbols <= {*at, symbol} for each in branch.place.values()):
        raise OutOfReach("the point depends on the roots of several polynomials")
    if (roots := candidate_roots(polynomial, symbol)) is None:
        raise OutOfReach("the polynomial vanishes, or its roots are not algebraic")
    return [{**at, symbol: root} for root in roots if _holds(has_sign(polynomial, NULL), {symbol: root})]
