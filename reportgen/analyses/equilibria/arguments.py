"""From findings to the written cases of a theorem and the steps of their proofs."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.algebra.conditions import Condition, comparison, conjunction, describe, spelled
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.expression import Expr, Symbol, product
from reportgen.algebra.formula import Formula, any_of, factors_of
from reportgen.algebra.notation import LONG, Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, POSITIVE, Signs
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.conditions import BifurcationFinding
from reportgen.analyses.equilibria.cases import (
    Argument,
    Bifurcation,
    Case,
    SignFact,
    WrittenCentre,
    WrittenForm,
)
from reportgen.analyses.equilibria.linearisation import AtEquilibrium
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.findings import (
    DEGENERATE,
    Centre,
    Fact,
    Finding,
    LocalMethod,
    NormalForm,
    Remark,
    Stratum,
)
from reportgen.model.language.shapes import negated, product_of, scaled, sum_of
from reportgen.model.language.syntax import Call, Name, Node, Power, names_in
from reportgen.model.statuses import BifurcationKind, Criticality, PointType, Stability

#: A type, a stability, whether the point is hyperbolic, and a detail. Findings that share these make a case.
_Nature = tuple[PointType | None, Stability, bool | None, str | None]
_Onset = tuple[BifurcationKind, tuple[str, ...], Criticality | None]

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
        return cases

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
                arguments = (self._argument(key[0], o.stratum, o.vectors, len(group) == 1) for o in group)
                yield Bifurcation(*key, condition, meets, tuple(filter(None, arguments)))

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
            facts = (Fact(name, value, known(value)) for name, value in self.linear.quantities.items())
            telling = [each for each in facts if each.signs not in (ANY_SIGN, NON_ZERO)]
            stratum = replace(stratum, facts=(*telling, *stratum.facts))
        argument = self._argument(finding.method, stratum, finding.vectors, alone)
        return argument and replace(
            argument,
            form=self._form(finding.form, stratum.region) if finding.form else None,
            zero_curve=self.notation.plainly(finding.zero_curve) if finding.zero_curve else None,
            centre=self._centre(finding.centre) if finding.centre else None,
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
        return Argument(
            method,
            None if alone else condition.statement,
            tuple((symbol.text, self._threshold(value)) for symbol, value in region.solved.items()),
            self._consequences(views, after),
            tuple(self._fact(fact, region, views, after) for fact in stratum.facts),
            {
                name: tuple(self.notation.factored(stratum.on(each), region) for each in vector)
                for name, vector in vectors.items()
            },
        )

    def _centre(self, centre: Centre) -> WrittenCentre:
        writer, integral = Writer(centre.variables), centre.integral

        def checked(value: Expr) -> Node:
            return self.notation.checked(writer.write(value), value)

        whole = [(f, e.rational) for f, e in centre.factor if e.rational and e.rational.denominator == 1]
        powers = [
            Power(Call("abs", (checked(f),)), checked(e)) for f, e in centre.factor if f not in dict(whole)
        ]
        terms = []
        if integral:
            rational = writer.grouped(m / integral.rational.denominator for m in integral.rational.monomials)
            terms = [self.notation.checked(rational, integral.rational)] if integral.rational else []
            terms += [
                scaled(writer.write(c, term=True), Call("log", (Call("abs", (checked(f),)),)))
                for c, f in integral.logs
            ]
        return WrittenCentre(
            centre.kind,
            tuple(each.text for each in centre.variables),
            product_of([checked(product(f ** int(n or 0) for f, n in whole)), *powers]),
            sum_of(terms, positive_first=True) if integral else None,
            tuple(self.notation.checked(writer.grouped([each]), each) for each in centre.reflection),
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

    def _fact(self, fact: Fact, region: Region, views: list[Region], after: list[Region]) -> SignFact:
        notation, general = self.notation, self.linear.quantities.get(fact.quantity)
        if general is None and fact.value:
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
        return SignFact(fact.quantity, None if shown else value, fact.signs, evident)

    def _form(self, form: NormalForm, region: Region) -> WrittenForm:
        """A form that several arguments share is written once, so that it is seen to be the same."""
        if form not in self._forms:
            self._forms[form] = self._written_form(form, region)
        return self._forms[form]

    def _written_form(self, form: NormalForm, region: Region) -> WrittenForm:
        notation, shifted, local = self.notation, self.field.local_names[:2], self.field.local_names[2:]
        # Where the point is written in the states themselves, a hat marks the running state.
        uses_states = any(each.symbols & {*self.field.states} for each in form.point)
        running = [Name(f"{state}_hat" if uses_states else state.text) for state in self.field.states]
        shift = (
            sum_of([name, negated(notation.factored(value, region))] if value else [name])
            for name, value in zip(running, form.point, strict=True)
        )
        return WrittenForm(
            form.order,
            tuple(shift),
            tuple(notation.expanded(each, shifted, region) for each in form.shifted),
            tuple(notation.expanded(each, shifted, region) for each in form.change),
            tuple(notation.expanded(each, local, region) for each in form.system),
            None if form.curve is None else notation.expanded(form.curve, local, region),
            tuple(notation.expanded(each, local, region) for each in form.along),
        )


def _rank(finding: Finding) -> tuple[bool, bool, int, int, bool]:
    """Put hyperbolic cases first, then go by degeneracy, with stable before unstable and escapes last."""
    method = _METHODS.index(finding.method) if finding.method in _METHODS else -1
    place = _ORDER.index(finding.type) if finding.type in _ORDER else len(_ORDER)
    return finding.escapes, not finding.hyperbolic, method, place, finding.stability != Stability.STABLE
