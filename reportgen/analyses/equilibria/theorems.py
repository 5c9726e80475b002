"""The theorems about each equilibrium: where it exists, its stability and type, and its bifurcations."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.formula import all_of, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.cases import Bifurcation, Case
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.parts import is_special
from reportgen.analyses.equilibria.supports import HOW_MANY, Census
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.wording import BIFURCATIONS, NATURES, bifurcation_name
from reportgen.model.functions import TYPES
from reportgen.model.language.syntax import Comparison, Name, Node, Truth, inline, number, related
from reportgen.model.statuses import PointType, Stability

EQUILIBRIUM = Kind("equilibrium", "the equilibria", claim="equilibrium", has_working=True)
STABLE = Kind("stable", "the stability", claim="stable", has_working=True)
UNSTABLE = Kind("unstable", "the stability", claim="unstable", has_working=True)
NEUTRAL = Kind("neutral", "the stability", claim="lyapunov_stable", has_working=True)
#: The suffix keeps the type `saddle_node` apart from the bifurcation.
_OF_TYPE = {
    name: Kind(f"{name}_point", "the stability", claim=name if name in TYPES else None, has_working=True)
    for name in (*TYPES, PointType.OTHER)
}
OF_BIFURCATION = {
    name: Kind(str(name), f"{words} bifurcations", cites_chapter=True, has_working=True)
    for name, words in BIFURCATIONS.items()
}
_OF_STABILITY = {
    Stability.STABLE: (STABLE, "is asymptotically stable"),
    Stability.UNSTABLE: (UNSTABLE, "is unstable"),
    Stability.NEUTRAL: (NEUTRAL, "is stable but not asymptotically stable"),
}
KINDS = (EQUILIBRIUM, *HOW_MANY, STABLE, UNSTABLE, NEUTRAL, *_OF_TYPE.values(), *OF_BIFURCATION.values())


def support_of(states: Iterable[object], point: Sequence[Node]) -> tuple[str, ...]:
    return tuple(str(state) for state, each in zip(states, point, strict=True) if each != number(0))


def existence_words(point: Equilibrium) -> tuple[str | Node, ...]:
    """Say what is true of the point's formula just where its condition holds, if a few words can."""
    if point.sharp:
        return ("exists",)
    if not (states := point.requirements.positive if point.requirements else ()):
        return ()
    if len(states) == len(point.point):
        return ("exists and is positive",)
    return "exists with ", conjunction(related(Name(each), ">", number(0)) for each in states)


def equilibrium_theorems(derivation: Derivation) -> Iterator[Theorem]:
    whole, label = derivation.in_full, "implicit" if derivation.equilibria else "equilibria"
    census, states = Census(whole), derivation.field.states
    for index, each in enumerate(whole.equilibria, start=1):
        subject = Subject(each, tuple(map(str, states)), derivation.local_abbreviations, f"stability-{index}")
        for theorem in subject.theorems():
            if index > len(derivation.equilibria):
                theorem = replace(theorem, label=label, headline=False, is_in_report=False)
            yield replace(theorem, has_rival=_has_rival(theorem, whole, census))
            if theorem.kind == EQUILIBRIUM and not each.sharp and census.is_always_an_equilibrium(each):
                key, says = f"{each.name}.always_exists", ("is an equilibrium for all parameters",)
                yield replace(
                    theorem, key=key, when=Truth(True), written=None, conclusion=says, has_rival=False
                )
    for index, group in enumerate(derivation.implicit, start=len(derivation.equilibria) + 1):
        if not group.gathers:
            yield from _of_group(group, derivation, label, group.classified_in or f"stability-{index}")
    yield from census.theorems()


def _has_rival(theorem: Theorem, derivation: Derivation, census: Census) -> bool:
    """Say whether another branch with the same support may have the property where this point has not."""
    if theorem.kind == EQUILIBRIUM or not theorem.converse:
        return theorem.has_rival
    rivals = census.names_with(theorem.support or ()) - {theorem.equilibrium}
    stability = next((each for each, (kind, _) in _OF_STABILITY.items() if kind == theorem.kind), None)
    harmless = {
        each.name
        for each in derivation.equilibria
        if stability and all(case.stability not in (stability, Stability.UNDECIDED) for case in each.cases)
    }
    return not rivals <= harmless


@dataclass(frozen=True)
class Subject:
    """This states the theorems on one equilibrium, with the `meanings` of abbreviations written out."""

    equilibrium: Equilibrium
    states: tuple[str, ...]
    meanings: Mapping[str, Node]
    label: str

    def theorems(self) -> Iterator[Theorem]:
        each = self.equilibrium
        exists = self._theorem("exists", EQUILIBRIUM, Truth(True), "exists", "elimination", True)
        # Where a formula meets another equilibrium, it is listed under that one's name.
        conclusion = existence_words(each) or ("exists as a separate equilibrium",)
        yield replace(exists, label="equilibria", conclusion=conclusion, has_rival=not each.sharp)
        stabilities, types = list(self._stabilities()), list(self._types())
        # The summary tells the most stable thing that the point can be.
        centres = [t for t in types if t.kind == _OF_TYPE[PointType.CENTER] and not each.stable.cubes]
        foremost = (centres + stabilities)[:1]
        yield from (replace(t, headline=t in foremost) for t in stabilities + types)
        yield from self._bifurcations()

    def _theorem(self, key: str, kind: Kind, given: Node, says: str, method: str, converse: bool) -> Theorem:
        each = self.equilibrium
        point = tuple(inline(coordinate, self.meanings) for coordinate in each.point)
        written = conjunction([each.exists.statement, given])
        roots = [related(root.polynomial, "==", number(0)) for root in each.roots]
        when = inline(inline(written, self.meanings), dict(zip(self.states, point, strict=True)))
        return Theorem(
            f"{each.name}.{key}",
            kind,
            conjunction([*(inline(root, self.meanings) for root in roots), when]),
            (says,),
            method,
            self.label,
            each.name,
            point,
            support_of(self.states, point),
            converse,
            written=written,
        )

    def _of_cases(self, key: str, kind: Kind, cases: Sequence[Case], says: str, converse: bool) -> Theorem:
        given = disjunction([case.condition.statement for case in cases])
        if kind == STABLE:
            given = self.equilibrium.stable.statement
        elif kind in (UNSTABLE, NEUTRAL) and len(cases) == len(self.equilibrium.cases):
            given = Truth(True)
        method = "linearisation" if all(case.hyperbolic for case in cases) else "normal_form"
        method = next((case.settled_by.method for case in cases if case.settled_by), method)
        return self._theorem(key, kind, given, says, method, converse)

    def _stabilities(self) -> Iterator[Theorem]:
        """Yield a theorem for each stability. Its key says `proved` if an open case may add to it."""
        cases = self.equilibrium.cases
        decided = all(case.stability != Stability.UNDECIDED for case in cases)
        for stability in (Stability.STABLE, Stability.NEUTRAL, Stability.UNSTABLE):
            if found := [case for case in cases if case.stability == stability]:
                kind, says = _OF_STABILITY[stability]
                key = kind.name if decided else f"proved_{kind.name}"
                yield self._of_cases(key, kind, found, says, decided)

    def _types(self) -> Iterator[Theorem]:
        """Where an undecided case might add to a type, only its hyperbolic part is known exactly."""
        cases = self.equilibrium.cases
        decided = all(case.type != PointType.UNDECIDED for case in cases)
        for name, kind in _OF_TYPE.items():
            found = [case for case in cases if case.type == name]
            hyperbolic, says = [case for case in found if case.hyperbolic], NATURES.get(name, "degenerate")
            if found and decided:
                yield self._of_cases(name, kind, found, f"is {says}", True)
            elif found != hyperbolic:
                yield self._of_cases(f"proved_{name}", kind, found, f"is {says}", False)
            if hyperbolic and not (decided and found == hyperbolic):
                says = f"is hyperbolic, and {says}"
                yield self._of_cases(f"hyperbolic_{name}", kind, hyperbolic, says, False)

    def _bifurcations(self) -> Iterator[Theorem]:
        """Yield a theorem for each kind, and one more for each criticality if a kind has several."""
        for name, kind in OF_BIFURCATION.items():
            found = [each for each in self.equilibrium.bifurcations if each.kind == name]
            key, criticalities = f"{name}_bifurcation", dict.fromkeys(each.criticality for each in found)
            if len(criticalities) == 1:
                yield self._of_bifurcations(key, kind, found)
            elif found:
                whole = [replace(each, criticality=None) for each in found]
                theorem = self._of_bifurcations(key, kind, whole)
                yield replace(theorem, headline=theorem.headline and None in criticalities)
                for criticality in filter(None, criticalities):
                    part = [each for each in found if each.criticality == criticality]
                    yield self._of_bifurcations(f"{criticality}_{key}", kind, part)

    def _of_bifurcations(self, key: str, kind: Kind, found: Sequence[Bifurcation]) -> Theorem:
        given = disjunction([each.condition.statement for each in found])
        says = f"undergoes a {bifurcation_name(found[0])}"
        theorem = self._theorem(key, kind, given, says, "normal_form", False)
        is_generic = not all(is_special(self.equilibrium, each) for each in found)
        return replace(theorem, label="bifurcations", headline=is_generic)


def _admissible(group: Implicit, derivation: Derivation) -> Node:
    """Say that a point of the group is within the ranges, and that the field is defined at it."""
    field = derivation.field
    formula = field.within_ranges & field.defined
    with Attempt():
        signed = field.domain.where(all_of(map(derivation.scope.statement, group.signs)))
        formula = signed.simplified(substituted(formula, field.place(group.branch.point)))
    place = dict(zip(map(str, field.states), group.written, strict=True))
    return inline(Writer(field.states).statement(formula), place)


def _of_group(group: Implicit, derivation: Derivation, label: str, stability_label: str) -> Iterator[Theorem]:
    """A group without a closed form is known only by its equations, which are then the hypothesis."""
    states, local = derivation.field.states, derivation.local_abbreviations
    formulas = {
        each.operands[0].name: inline(each.operands[1], local)
        for each in group.equations
        if group.exists and isinstance(each, Comparison) and isinstance(each.operands[0], Name)
    }
    point = tuple(inline(each, formulas) for each in group.written)
    stated = group.exists or conjunction([*group.equations, *group.signs, _admissible(group, derivation)])
    when = inline(stated, local)
    exists = Theorem(
        f"{group.name}.exists",
        EQUILIBRIUM,
        when,
        ("exists",),
        "elimination",
        label,
        group.name,
        point,
        support_of(states, point),
        headline=False,
    )
    yield exists
    if group.linearisation and group.smooth and (group.unstable or not (group.open or group.large_blocks)):
        kind, says = _OF_STABILITY[Stability.UNSTABLE if group.unstable else Stability.STABLE]
        key = f"{group.name}.{kind.name}"
        yield replace(
            exists, key=key, kind=kind, conclusion=(says,), method="linearisation", label=stability_label
        )
