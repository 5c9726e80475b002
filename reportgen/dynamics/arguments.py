"""From findings to the written cases of a theorem and the steps of their proofs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.algebra.conditions import Condition, comparison, conjunction, describe
from reportgen.algebra.cubes import formula_of
from reportgen.algebra.decide import signs_in
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import ANY_SIGN, NEGATIVE, POSITIVE, Formula, any_of
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.dynamics.derivation import Argument, Case, SignFact, WrittenForm
from reportgen.dynamics.field import VectorField
from reportgen.dynamics.findings import Fact, Finding, NormalForm
from reportgen.dynamics.linearisation import AtEquilibrium
from reportgen.language.syntax import Name, Node, Truth, names_in
from reportgen.algebra.writing import negated, sum_of

_ORDER = ("stable_node", "stable_focus", "saddle", "unstable_node", "unstable_focus")
#: The stem of the name for a long factor of each quantity.
STEMS = {"det": "D", "tr": "T", "disc": "Delta"}


@dataclass(frozen=True)
class Theorem:
    """Writes the cases of one equilibrium. `known` is what its statement takes for granted."""

    field: VectorField
    notation: Notation
    linear: AtEquilibrium
    region: Region
    known: Sequence[Formula]

    def cases(self, findings: Sequence[Finding]) -> list[Case]:
        groups: dict[tuple[str | None, str, bool | None, str | None], list[Finding]] = {}
        for finding in sorted(findings, key=_rank):
            key = finding.type, finding.stability, finding.hyperbolic, finding.detail
            groups.setdefault(key, []).append(finding)
        cases = []
        for key, group in groups.items():
            condition = self._describe(any_of(each.stratum.condition for each in group))
            if condition.statement != Truth(False):
                parts = [self._describe(each.stratum.condition) for each in group]
                arguments = (
                    self._argument(finding, part, alone=len(group) == 1)
                    for finding, part in zip(group, parts, strict=True)
                    if part.cubes
                )
                cases.append(Case(condition, *key, tuple(arguments)))
        return cases

    def _describe(self, formula: Formula) -> Condition:
        return describe(formula, self.region, self.notation)

    def _argument(self, finding: Finding, condition: Condition, alone: bool) -> Argument:
        stratum, notation = finding.stratum, self.notation
        views = [
            self.field.domain.where(k & formula_of(cube)) for k in self.known for cube in condition.cubes
        ]
        solved = stratum.region.solved
        after = [Region(solved=solved).where(view.formula) for view in views] if solved else []
        facts = stratum.facts
        if finding.method == "hurwitz":
            found = ((name, stratum.on(value)) for name, value in self.linear.quantities.items())
            facts = tuple(Fact(name, value, signs_in(stratum.region, value)) for name, value in found)
        return Argument(
            finding.method,
            None if alone else condition.statement,
            tuple((symbol.text, self._threshold(value)) for symbol, value in solved.items()),
            self._consequences(views, after),
            tuple(self._fact(fact, stratum.region, views, after) for fact in facts if fact.signs != ANY_SIGN),
            self._form(finding.form, stratum.region) if finding.form else None,
            notation.plainly(finding.zero_curve) if finding.zero_curve else None,
        )

    def _threshold(self, value: Expr) -> Node:
        names = (name for name, each in self.notation.abbreviations.items() if each.value == value)
        return next(map(Name, names), None) or self.notation.plainly(value)

    def _consequences(self, views: list[Region], after: list[Region]) -> Node | None:
        """What the ranges of the substituted parameters demand of the others."""
        if len(after) != 1:
            return None
        domain = self.field.domain
        new = [
            comparison(factor, signs, after[0], self.notation)
            for factor, signs in after[0].known.items()
            if signs in (POSITIVE, NEGATIVE) and views[0].evident(factor) != signs != domain.evident(factor)
            if factor.size <= 3
        ]
        return conjunction(new) if new else None

    def _fact(self, fact: Fact, region: Region, views: list[Region], after: list[Region]) -> SignFact:
        notation, general = self.notation, self.linear.quantities.get(fact.quantity)
        if general is None:
            notation.adopt(fact.value, region)
        evident = any(
            regions and all(notation.shows_sign(fact.value, each) <= fact.signs for each in regions)
            for regions in (views, after)
        )
        if (other := self.linear.in_coordinates.get(fact.quantity)) is not None:
            evident |= all(v.where(self.linear.coordinate_signs).evident(other) <= fact.signs for v in views)
        value = notation.factored(fact.value, region)
        shown = fact.value == general and {*names_in(value)} == {
            *names_in(notation.write(general, self.region))
        }
        return SignFact(fact.quantity, None if shown else value, fact.signs, evident)

    def _form(self, form: NormalForm, region: Region) -> WrittenForm:
        notation, shifted, local = self.notation, self.field.local_names[:2], self.field.local_names[2:]
        shift = (
            sum_of(
                [Name(state.text), negated(notation.factored(value, region))] if value else [Name(state.text)]
            )
            for state, value in zip(self.field.states, form.point, strict=True)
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


def _rank(finding: Finding) -> tuple[bool, int, bool]:
    """Hyperbolic cases first, and stable before unstable."""
    place = _ORDER.index(finding.type) if finding.type in _ORDER else len(_ORDER)
    return not finding.hyperbolic, place, finding.stability != "stable"
