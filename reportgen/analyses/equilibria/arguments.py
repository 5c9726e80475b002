"""From findings to the written cases of a theorem and the steps of their proofs."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import Condition, comparison, conjunction, describe, spelled
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import Formula, any_of, factors_of, has_sign, radical_in
from reportgen.algebra.limits import Attempt
from reportgen.algebra.notation import LONG, Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, is_empty, signs_in
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs, opposite
from reportgen.analyses.bifurcations.conditions import BifurcationFinding
from reportgen.analyses.bifurcations.sides import with_side
from reportgen.analyses.equilibria.cases import (
    Argument,
    Bifurcation,
    Case,
    SignFact,
    WrittenForm,
    WrittenSide,
)
from reportgen.analyses.equilibria.directions import Directions, Quadratic
from reportgen.analyses.equilibria.linearisation import AtEquilibrium
from reportgen.analyses.equilibria.normal_forms import written_centre, written_form, written_rotation
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.findings import (
    DEGENERATE,
    Fact,
    Finding,
    LocalMethod,
    NormalForm,
    Remark,
    Stratum,
)
from reportgen.model.language.syntax import Name, Node, names_in, related
from reportgen.model.statuses import BifurcationKind, Criticality, PointType, Stability

#: A type, a stability, whether the point is hyperbolic, and a detail. Findings that share these make a case.
_Nature = tuple[PointType | None, Stability, bool | None, str | None]
_Onset = tuple[BifurcationKind, tuple[str, ...], Criticality | None]

#: The work allowed for each thing that a proof shows, but that its result does not depend on.
_WORK_OF_WORKING = 400_000
_METHODS = (*DEGENERATE, LocalMethod.UNDECIDED)
_ORDER = ("saddle_node", "cusp", "stable_node", "stable_focus", "saddle", "unstable_node", "unstable_focus")


@dataclass(frozen=True)
class CaseWriter:
    """This writes the cases of one equilibrium. `known` is what their statement takes for granted."""

    field: VectorField
    notation: Notation
    linear: AtEquilibrium
    region: Region
    known: Sequence[Formula]
    _described: dict[Formula, Condition] = dataclasses.field(default_factory=dict)
    _forms: dict[NormalForm, WrittenForm] = dataclasses.field(default_factory=dict)

    def cases(self, findings: Sequence[Finding]) -> list[Case]:
        groups: dict[tuple[_Nature, bool], list[Finding]] = {}
        for finding in sorted(findings, key=_rank):
            key = finding.type, finding.stability, finding.hyperbolic, finding.detail
            groups.setdefault((key, finding.escapes), []).append(finding)
        # Where the point is never stable, some one sign is likely to be the reason, and worth the search.
        cases, thorough = [], all(each.escapes for each in findings)
        for (key, escapes), group in groups.items():
            most = 1 if escapes else 2 if key[3] == Remark.SEVERAL_CRITICAL else None
            if (condition := self.union([each.stratum for each in group], most)).cubes:
                arguments = (self._proof(finding, len(group) == 1, thorough) for finding in group)
                cases.append(Case(condition, *key, tuple(filter(None, arguments)), self._stars(group)))
        if any(each.escapes for each in cases):
            found = Attempt(_WORK_OF_WORKING).run(partial(self._destabilised, cases)) or ()
            cases = [replace(each, destabilised=found) if each.escapes else each for each in cases]
        return cases

    def _destabilised(self, cases: Sequence[Case]) -> tuple[Argument, ...]:
        """Reverse each inequality of the stable case, if that gives some one quantity the wrong sign.

        Otherwise, state where each quantity has it.
        """
        aside, quantities = self.notation.without_new_names(), self.linear.in_question
        wrong = {name: POSITIVE if name.startswith("lambda") else NEGATIVE for name in quantities}

        def argument(when: Node, name: str) -> Argument:
            return Argument(
                LocalMethod.HURWITZ, when, (), None, (SignFact(name, None, wrong[name], False),), {}
            )

        def reversed_by(factor: Expr, signs: Signs) -> Argument | None:
            there = self.region.where(has_sign(factor, opposite(signs)))
            sharing = (name for name, value in quantities.items() if factor in value.factors[1])
            name = next((each for each in sharing if signs_in(there, quantities[each]) == wrong[each]), None)
            return argument(comparison(factor, opposite(signs), self.region, aside), name) if name else None

        stable = [
            c
            for each in cases
            if each.hyperbolic and each.stability == Stability.STABLE
            for c in each.condition.cubes
        ]
        if (
            len(stable) == 1
            and stable[0]
            and all(each in (POSITIVE, NEGATIVE) for each in stable[0].values())
        ):
            found = [reversed_by(*each) for each in sorted(stable[0].items(), key=lambda pair: pair[0].order)]
            if all(found):
                return tuple(filter(None, found))
        formulas = {
            name: self.region.simplified(has_sign(value, wrong[name])) for name, value in quantities.items()
        }
        possible = (
            name
            for name, formula in formulas.items()
            if not is_empty(self.region.where(formula), Depth.GLANCE)
        )
        return tuple(
            argument(spelled(formulas[name], self.region, aside).statement, name) for name in possible
        )

    def _stars(self, group: Sequence[Finding]) -> Condition | None:
        formula = any_of(part.condition for each in group for part in each.stars)
        condition = describe(formula, self.region, self.notation.without_new_names())
        return condition if condition.cubes else None

    def bifurcations(
        self,
        onsets: Sequence[BifurcationFinding],
        meeting: Callable[[Stratum, Sequence[Symbol]], dict[str, Formula]],
    ) -> Iterator[Bifurcation]:
        """`meeting` names the branches through the point on a stratum, with where they may exist."""
        groups: dict[_Onset, list[BifurcationFinding]] = {}
        for onset in onsets:
            assert onset.kind
            key = onset.kind, tuple(each.text for each in onset.parameters), onset.criticality
            groups.setdefault(key, []).append(onset)
        for key, group in groups.items():
            if (condition := self.union([each.stratum for each in group])).cubes:
                first, *others = (meeting(each.stratum, each.parameters) for each in group)
                inside, aside = self.region.where(condition.formula), self.notation.without_new_names()
                meets = {
                    name: proviso.statement
                    for name in sorted(first)
                    if all(name in each for each in others)
                    if (proviso := describe(first[name], inside, aside)).cubes
                }
                arguments = (self._unfolding(each, len(group) == 1) for each in group)
                yield Bifurcation(*key, condition, meets, tuple(filter(None, arguments)))

    def _unfolding(self, onset: BifurcationFinding, alone: bool) -> Argument | None:
        assert onset.kind
        sided = Attempt(_WORK_OF_WORKING).run(partial(with_side, self.linear.chart.local, onset))
        stratum, side = sided or (onset.stratum, None)
        argument = self._argument(onset.kind, stratum, onset.vectors, alone)
        if argument and onset.vectors:
            argument = replace(argument, remainder=self._simple_zero(stratum))
        if not (argument and side):
            return argument
        inside, entry = None, None
        if side.state and side.entry:
            index = self.field.states.index(side.state)
            wall = self.notation.plainly(self.linear.chart.local.point[index])
            inside = related(
                Name(side.state.text), ">" if (side.entry.signs == POSITIVE) == side.inwards else "<", wall
            )
            entry = SignFact(side.entry.quantity, argument.vectors["v"][index], side.entry.signs, False)
        return replace(argument, side=WrittenSide(side.above, inside, entry, side.inwards, side.attract))

    def _simple_zero(self, stratum: Stratum) -> tuple[SignFact, ...]:
        """One factor of the characteristic polynomial has the simple root zero, and the others have none."""
        quantities = self.linear.quantities
        planar = [("lambda_1",), ("lambda_2",)] if "lambda_1" in quantities else [("tr", "det")]
        signs: dict[str, Signs] = {}
        for *earlier, last in planar if self.field.planar else self.linear.blocks:
            vanishes = stratum.region.evident(stratum.on(quantities[last])) == NULL
            signs |= {last: NULL, **dict.fromkeys(earlier[-1:], NON_ZERO)} if vanishes else {last: NON_ZERO}
        for *earlier, last in (each.minors for each in self.linear.metzler):
            vanishes = stratum.region.evident(stratum.on(quantities[last])) == NULL
            signs |= {last: NULL, **dict.fromkeys(earlier, POSITIVE)} if vanishes else {last: NON_ZERO}
        facts = (SignFact(name, None, each, False) for name, each in signs.items())
        return tuple(facts) if NULL in signs.values() else ()

    def union(self, strata: Sequence[Stratum], most: int | None = None) -> Condition:
        """A condition with more than `most` factors is spelled out as it is: the report words it instead."""
        formula = any_of(each.condition for each in strata)
        if most and len(factors_of(self.region.simplified(formula))) > most:
            self._described.setdefault(formula, spelled(formula, self.region, self.notation))
        if formula not in self._described:
            self._described[formula] = describe(formula, self.region, self.notation)
        return self._described[formula]

    def _proof(self, finding: Finding, alone: bool, thorough: bool) -> Argument | None:
        stratum = finding.stratum
        if not self.field.planar:
            known: Callable[[Expr], Signs] = stratum.signs
            if thorough:
                known = partial(signs_in, self.region)
            elif finding.escapes or finding.method == LocalMethod.UNDECIDED:
                known = self.region.where(stratum.condition).evident
            positive = () if finding.escapes else self.linear.positive
            facts = (
                Fact(name, value, POSITIVE if value in positive else known(value))
                for name, value in self.linear.in_question.items()
            )
            telling = [each for each in facts if each.signs not in (ANY_SIGN, NON_ZERO)]
            stratum = replace(stratum, facts=(*telling, *stratum.facts))
        argument = self._argument(finding.method, stratum, finding.vectors, alone)
        rotation = None
        with Attempt(_WORK_OF_WORKING):
            rotation = (
                written_rotation(finding.rotation, stratum.region, self.notation)
                if finding.rotation
                else None
            )
        return argument and replace(
            argument,
            rotation=rotation,
            remainder=tuple(
                SignFact(each.quantity, self.notation.factored(each.value, stratum.region), each.signs, False)
                for each in finding.remainder
            ),
            form=self._form(finding.form, stratum.region) if finding.form else None,
            zero_curve=self.notation.plainly(finding.zero_curve) if finding.zero_curve else None,
            centre=written_centre(finding.centre, self.notation) if finding.centre else None,
            face=tuple((state.text, self.notation.plainly(end)) for state, end in finding.face.items()),
            within=finding.within.text if finding.within else None,
        )

    def _argument(
        self,
        method: LocalMethod | BifurcationKind,
        stratum: Stratum,
        vectors: Mapping[str, Sequence[Expr]],
        alone: bool,
    ) -> Argument | None:
        """Write the proof on one stratum, or return None if the stratum turns out to be empty."""
        condition, region = self.union([stratum]), stratum.region
        if not condition.cubes:
            return None
        views = [
            self.field.domain.where(k & formula_of(cube)) for k in self.known for cube in condition.cubes
        ]
        after = [Region(solved=region.solved).where(view.formula) for view in views] if region.solved else []
        vectors = {name: [stratum.on(each) for each in vector] for name, vector in vectors.items()}
        working, point = None, self.linear.chart.local.point
        if len(vectors.get("v", ())) == len(self.field.states):
            with Attempt(_WORK_OF_WORKING), suppress(ZeroDivisionError):
                directions = Directions(self.linear.chart.local, stratum, self.notation, views, vectors)
                vectors = {**vectors, **directions.vectors}
                working = directions.quadratic()
        is_quadratic = method == LocalMethod.ZERO_EIGENVALUE and len(vectors) == 2
        return Argument(
            method,
            None if alone else condition.statement,
            tuple((symbol.text, self._threshold(value)) for symbol, value in region.solved.items()),
            self._consequences(views, after),
            tuple(
                self._fact(fact, region, views, after, working if fact.quantity in ("a_2", "g_20") else None)
                for fact in stratum.facts
            ),
            {
                name: tuple(
                    self.notation.factored(each, views[0] if each != stratum.on(each) else region)
                    for each in vector
                )
                for name, vector in vectors.items()
            },
            point=tuple(self.notation.factored(stratum.on(each), region) for each in point)
            if region.solved and any(map(radical_in, point))
            else (),
            needs_substitutions=not (
                is_quadratic and working and working.is_whole and 0 not in working.signs
            ),
            equalities=min(sum(signs == NULL for signs in cube.values()) for cube in condition.cubes),
        )

    def _threshold(self, value: Expr) -> Node:
        names = (name for name, each in self.notation.abbreviations.items() if each.value == value)
        return next(map(Name, names), None) or self.notation.plainly(value)

    def _consequences(self, views: list[Region], after: list[Region]) -> Node | None:
        """State what the ranges of the substituted parameters demand of the others."""
        if len(after) != 1:
            return None
        domain = self.field.domain
        new = [
            comparison(factor, signs, after[0], self.notation.without_new_names())
            for factor, signs in after[0].known.items()
            if signs in (POSITIVE, NEGATIVE) and views[0].evident(factor) != signs != domain.evident(factor)
            if factor.size <= 3
        ]
        return conjunction(new) if new else None

    def _fact(
        self,
        fact: Fact,
        region: Region,
        views: list[Region],
        after: list[Region],
        working: Quadratic | None,
    ) -> SignFact:
        notation, general = self.notation, self.linear.quantities.get(fact.quantity)
        shows_sign = bool(working and working.signs <= fact.signs)
        if general is None and fact.value and not shows_sign:
            notation.adopt(fact.value, region, threshold=LONG)
        evident = any(
            regions and all(notation.shows_sign(fact.value, each) <= fact.signs for each in regions)
            for regions in (views, after)
        )
        if (other := self.linear.in_coordinates.get(fact.quantity)) is not None:
            evident |= all(v.where(self.linear.chart.signs).evident(other) <= fact.signs for v in views)
        value = notation.factored(fact.value, region if self.field.planar or general is None else self.region)
        names = {*names_in(value)}
        shown = fact.value == general and names == {*names_in(notation.write(general, self.region))}
        written = SignFact(fact.quantity, None if shown else value, fact.signs, evident)
        if not working or not fact.value or working.form == value:
            return written
        return replace(written, working=working.form, since=working.since if shows_sign else None)

    def _form(self, form: NormalForm, region: Region) -> WrittenForm:
        """A form that several arguments share is written once, so that it is seen to be the same."""
        if form not in self._forms:
            self._forms[form] = written_form(form, self.field, region, self.notation)
        return self._forms[form]


def _rank(finding: Finding) -> tuple[bool, bool, int, int, bool]:
    """Put hyperbolic cases first, then go by degeneracy, with stable before unstable and escapes last."""
    method = _METHODS.index(finding.method) if finding.method in _METHODS else -1
    place = _ORDER.index(finding.type) if finding.type in _ORDER else len(_ORDER)
    return finding.escapes, not finding.hyperbolic, method, place, finding.stability != Stability.STABLE
