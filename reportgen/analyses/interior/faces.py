"""Which faces the derivation has left unfinished, and the whole inquiry into one of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import radical_in, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.equilibria.face import PositiveFace
from reportgen.analyses.equilibria.one_unknown import eliminated, in_one_unknown
from reportgen.analyses.field import VectorField
from reportgen.analyses.interior.bifurcations import fold_of, hopf_of
from reportgen.analyses.interior.counting import RootCounter
from reportgen.analyses.interior.criteria import Demand, Lineariser
from reportgen.analyses.interior.curve import Curve, reduced, within
from reportgen.analyses.interior.explicit import Resolver
from reportgen.analyses.interior.on_face import OnFace
from reportgen.analyses.interior.parametrising import Parametrised, parametrisations
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Route, Standing
from reportgen.analyses.interior.sufficient import sufficient_conditions
from reportgen.model.language.syntax import Node, inline, number, related
from reportgen.model.statuses import BifurcationKind, Stability

_WORK_OF_REDUCING, _WORK_OF_COUNTING = 3_000_000, 4_000_000
_WORK_OF_LINEARISING, _WORK_OF_A_STEP = 6_000_000, 2_500_000
_HOPF = (BifurcationKind.HOPF, BifurcationKind.DEGENERATE_HOPF)


@dataclass(frozen=True)
class Unfinished:
    """The `members` are all the derivation's equilibria on a face."""

    face: PositiveFace
    members: tuple[Equilibrium | Implicit, ...]

    @property
    def generic(self) -> list[Equilibrium | Implicit]:
        """These need no equality among the parameters."""
        return [each for each in self.members if not (isinstance(each, Equilibrium) and each.special)]

    @property
    def has_decided(self) -> bool:
        """Say whether each has a formula and its cases, so that the derivation's conditions are explicit."""
        return all(isinstance(each, Equilibrium) and not each.branch.unknowns for each in self.generic)

    @property
    def has_hopf(self) -> bool:
        points = (each for each in self.members if isinstance(each, Equilibrium))
        return any(found.kind in _HOPF for each in points for found in each.bifurcations)


def unfinished_faces(derivation: Derivation, field: VectorField) -> Iterator[Unfinished]:
    """Yield those with an equilibrium that has no formula, or with an open case that may be a Hopf point."""
    groups = dict[tuple[Symbol, ...], list[Equilibrium | Implicit]]()
    both: list[Equilibrium | Implicit] = [*derivation.equilibria, *derivation.implicit]
    for each in both:
        support = tuple(state for state, value in field.place(each.branch.point).items() if value)
        groups.setdefault(support, []).append(each)
    for support, members in groups.items():
        if face := PositiveFace.of(field, support):
            found = Unfinished(face, tuple(members))
            cases = (case for each in found.generic if isinstance(each, Equilibrium) for case in each.cases)
            is_open = len(support) > 1 and any(each.stability == Stability.UNDECIDED for each in cases)
            if not found.has_decided or (is_open and not found.has_hopf):
                yield found


class Inquiry:
    """Each step adds to what is `found`, so one that runs out of work loses nothing that came before."""

    def __init__(self, phrasing: Phrasing, derivation: Derivation, subject: Unfinished) -> None:
        self._phrasing, self._derivation, self._subject = phrasing, derivation, subject
        face, names = subject.face, tuple(each.name for each in subject.generic)
        support, point = tuple(map(str, face.support)), tuple(map(Writer().write, face.point))
        has_special = len(names) < len(subject.members)
        self.found = OnFace(
            names, support, point, _at_rest(phrasing, face, point), subject.has_decided, has_special
        )
        self._curve: Curve | None = None

    def count(self) -> None:
        if not self._take_formula():
            Attempt(_WORK_OF_REDUCING).run(self._reduce)

    def _take_formula(self) -> bool:
        """A point has a formula of use if it is rational, and is the only one that needs no equality."""
        face, generic = self._subject.face, self._subject.generic
        if (
            len(generic) != 1
            or (only := generic[0]).branch.unknowns
            or any(map(radical_in, only.branch.point))
            or not only.exists
        ):
            return False
        replaced = self._phrasing.lumped.replaced
        place = {
            state: value.subs(replaced)
            for state, value in face.field.place(only.branch.point).items()
            if value
        }
        stated = only.exists.statement if isinstance(only, Equilibrium) else only.exists
        region = face.field.domain.where(substituted(self._derivation.scope.statement(stated), replaced))
        inside = substituted(face.region.formula, place)
        if not implies(region, inside):
            region = region.where(inside)
        exists = self._phrasing.statement(region.formula)
        self._curve, self.found = Curve(face, place, region, (exists,)), replace(self.found, exists=exists)
        return True

    def _reduce(self) -> None:
        face, phrasing = self._subject.face, self._phrasing
        if not (candidates := eliminated(face, phrasing.terms)):
            return
        found = in_one_unknown(face, candidates)
        reduction, self._curve = reduced(phrasing, face, found.first if found else candidates[0], found)
        self.found = replace(self.found, reduction=reduction)
        with Attempt(_WORK_OF_COUNTING):
            if found:
                self.found = replace(
                    self.found, count=RootCounter(phrasing, found, reduction, self._curve).count()
                )

    def classify(self) -> None:
        curve, phrasing, face = self._curve, self._phrasing, self._subject.face
        with Attempt(_WORK_OF_LINEARISING) as attempt:
            formula = (
                [Parametrised(face, curve.coordinates, curve.region)] if curve and not curve.unknown else []
            )
            if not (chart := next(iter(parametrisations(face) or formula), None)):
                return
            linearised, demands = Lineariser(phrasing, chart, curve, phrasing.terms).linearised()
        if attempt.stop or not chart:
            return
        if linearised.large and linearised.having(Standing.ALWAYS) == [*linearised.quantities]:
            return  # Nothing that matters was decided.
        self.found = replace(self.found, linearised=linearised)
        if not linearised.having(Standing.NEVER):
            self._make_explicit(chart, demands)
            self._find_hopf(chart, demands)

    def _make_explicit(self, chart: Parametrised, demands: Sequence[Demand]) -> None:
        found, linearised = self.found, self.found.linearised
        assert linearised
        left = [each for each in demands if each.quantity in linearised.open]
        if self._curve:
            resolver = Resolver(self._phrasing, self._curve, found.reduction, found.count, linearised.slope)
            resolutions = (
                Attempt(_WORK_OF_A_STEP).run(partial(resolver.resolved, each))
                or Attempt(_WORK_OF_A_STEP).run(partial(resolver.substituted, each))
                for each in left
            )
            self.found = found = replace(found, resolutions=tuple(filter(None, resolutions)))
        settled = [
            each.quantity for each in found.resolutions if each.route in (Route.FORMULA, Route.COMPARISON)
        ]
        left = [each for each in left if each.quantity not in settled]
        linked = [each for each in demands if each.quantity.standing == Standing.BY_SLOPE]
        if left and not (linearised.large or found.has_decided):
            with Attempt(_WORK_OF_A_STEP):
                for each in sufficient_conditions(self._phrasing, chart, left, linked):
                    self.found = replace(self.found, sufficient=(*self.found.sufficient, each))

    def _find_hopf(self, chart: Parametrised, demands: Sequence[Demand]) -> None:
        linearised = self.found.linearised
        assert linearised
        if not self._curve or self._subject.has_hopf or linearised.large or not linearised.is_simple:
            return
        doubtful = [each for each in demands if each.quantity.standing != Standing.ALWAYS]
        for each in doubtful:
            if each.decides_a_pair and not self.found.hopf:
                others = [other for other in doubtful if other is not each]
                hopf = Attempt(2 * _WORK_OF_A_STEP).run(
                    partial(hopf_of, self._phrasing, chart, self._curve, each, others, self._pivots(each))
                )
                self.found = replace(self.found, hopf=hopf)

    def _pivots(self, demand: Demand) -> list[str]:
        """List the parameters that are compared with a threshold to give the sign of a quantity."""
        zeros = [each.zero for each in self.found.resolutions if each.quantity == demand.quantity]
        return [each.pivot.text for each in self._phrasing.names_in(zeros).values() if each.pivot]

    def conclude(self) -> None:
        """Add the fold. Conditions in the coordinates alone would only repeat those of an analysed point."""
        found = self.found
        if all(isinstance(each, Equilibrium) for each in self._subject.generic) and not found.is_explicit:
            self.found = found = replace(found, has_decided=True)
        if found.has_decided:
            self.found = _for_hopf_alone(found)
        with Attempt(_WORK_OF_A_STEP):
            if self._curve and found.count and not found.has_decided:
                self.found = replace(
                    found, fold=fold_of(self._phrasing, self._curve, found.count, found.linearised)
                )


def _at_rest(phrasing: Phrasing, face: PositiveFace, point: Sequence[Node]) -> Node:
    """State in the model's own names that a point of the face is an equilibrium within the ranges."""
    system, place = phrasing.system, dict(zip(phrasing.system.states, point, strict=True))
    rates = (inline(system.written_out(system.equations[each.text]), place) for each in face.support)
    rests = (related(each, "==", number(0)) for each in rates)
    return conjunction([*within(phrasing, face, {}), *rests])


def _for_hopf_alone(found: OnFace) -> OnFace:
    """Drop the working that the proof of the Hopf bifurcation does not use."""
    hopf, linear, explicit = found.hopf, found.linearised, found.hopf_condition is not None
    if not (hopf and linear):
        return found
    is_state = found.reduction and found.reduction.unknown in found.support
    needs_roots = hopf.crossing and (hopf.is_along_roots or explicit or not is_state)
    quantities = (
        each if each.standing == Standing.ALWAYS else replace(each, step=None) for each in linear.quantities
    )
    return replace(
        found,
        reduction=found.reduction if needs_roots else None,
        count=found.count if explicit else None,
        linearised=replace(linear, quantities=tuple(quantities)),
        resolutions=tuple(found.worked_out) if explicit else (),
        sufficient=(),
        hopf=replace(hopf, others=tuple(replace(each, step=None) for each in hopf.others)),
    )
