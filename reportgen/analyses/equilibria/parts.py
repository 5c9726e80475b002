"""How the cases of an equilibrium are told: the generic ones first, and those on several thresholds last."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.algebra.conditions import Condition, disjunction
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE
from reportgen.analyses.equilibria.cases import Argument, Bifurcation, Case, SignFact
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import BifurcationKind, PointType, Stability

#: The conditions for the bifurcations, in the order of their lemmas.
UNFOLDING = ("g_01", "g_20", "g_11", "g_02", "g_30", "hessian", "speed", "regularity")
#: These are results in their own right, though each needs two equalities.
_OF_CODIMENSION_TWO = (BifurcationKind.BOGDANOV_TAKENS, BifurcationKind.DEGENERATE_HOPF)


@dataclass(frozen=True)
class Part:
    """A part is a case, or as much of it as the `arguments` prove. The `key` ends its proposition's label."""

    case: Case
    statement: Node
    arguments: tuple[Argument, ...]
    key: str = ""

    @property
    def is_whole(self) -> bool:
        return self.statement == Truth(True)


@dataclass(frozen=True)
class Telling:
    """A theorem has the `stated` parts, an appendix the `special` ones, and a remark the `open` cases."""

    stated: tuple[Part, ...]
    special: tuple[Part, ...]
    open: tuple[Case, ...]

    @property
    def is_everything(self) -> bool:
        return not (self.special or self.open)


def unfolding(facts: Sequence[SignFact]) -> list[SignFact]:
    """Pick out the conditions for a bifurcation."""
    return [fact for name in UNFOLDING for fact in facts if fact.quantity == name]


def is_destabilising(fact: SignFact) -> bool:
    return fact.signs == (POSITIVE if fact.quantity.startswith("lambda") else NEGATIVE)


def decisive(facts: Sequence[SignFact], case: Case) -> list[SignFact]:
    """Outside the plane, one destabilising sign is all that a proof of instability needs."""
    found = [each for each in facts if is_destabilising(each)]
    if case.type is None and case.stability == Stability.UNSTABLE and not case.degenerate:
        return sorted(found, key=lambda each: not each.evident)[:1]
    return list(facts)


def witness(cases: Sequence[Case]) -> list[SignFact]:
    """Return one destabilising sign that holds in all these cases, if there is one."""
    first, *others = [decisive(each.facts, case) for case in cases for each in case.arguments] or [[]]
    names = {fact.quantity for fact in first}
    return first if all({fact.quantity for fact in each} == names for each in others) else []


def _equalities(condition: Condition) -> int:
    return min((sum(signs == NULL for signs in cube.values()) for cube in condition.cubes), default=0)


def is_special(point: Equilibrium, found: Bifurcation) -> bool:
    least = min((each.equalities for each in found.arguments), default=0)
    return found.kind not in _OF_CODIMENSION_TWO and least + _equalities(point.exists) > 1


def _instability(point: Equilibrium) -> Iterator[Part]:
    """Gather all the cases in which some eigenvalue lies to the right of the axis into one."""
    if not (escapes := [case for case in point.cases if case.escapes]):
        return
    case = Case(escapes[0].condition, None, Stability.UNSTABLE, None, None, escapes[0].arguments)
    arguments = escapes[0].destabilised
    if len(escapes) < len(point.cases):
        yield Part(case, disjunction([each.when or Truth(True) for each in arguments]), arguments)
    elif facts := witness(escapes):
        yield Part(
            case, Truth(True), (Argument(case.arguments[0].method, Truth(True), (), None, (*facts,), {}),)
        )
    else:
        yield Part(case, Truth(True), arguments)


def telling_of(point: Equilibrium, has_appendix: bool) -> Telling:
    stated, special, undecided = list[Part](), list[Part](), list[Case]()
    most = 1 - _equalities(point.exists)
    for number, case in enumerate(point.cases, start=1):
        beyond = tuple(
            each for each in case.arguments if has_appendix and case.degenerate and each.equalities > most
        )
        if (
            case.stability == Stability.UNDECIDED
            and case.type in (None, PointType.UNDECIDED)
            and not case.degenerate
        ):
            undecided.append(case)
        elif not case.escapes:
            if len(beyond) in (0, len(case.arguments)):
                (special if beyond else stated).append(
                    Part(case, case.condition.statement, case.arguments, str(number))
                )
                continue
            within = tuple(each for each in case.arguments if each not in beyond)
            for parts, arguments, key in (
                (stated, within, str(number)),
                (special, beyond, f"{number}-special"),
            ):
                parts.append(
                    Part(case, disjunction([each.when or Truth(True) for each in arguments]), arguments, key)
                )
    generic = [each for each in stated if each.case.hyperbolic]
    stated = [*generic, *_instability(point), *(each for each in stated if not each.case.hyperbolic)]
    return Telling(tuple(stated), tuple(special), tuple(undecided))
