"""How the nodes and foci of an equilibrium succeed each other as one parameter grows."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_lowercase

from reportgen.algebra.conditions import conjunction, describe, disjunction
from reportgen.algebra.expression import ONE, ZERO, Expr
from reportgen.algebra.formula import has_sign
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, POSITIVE, RELATION_OF, Signs
from reportgen.algebra.writing import length
from reportgen.analyses.corollaries.discriminant import Discriminant, Thresholds, discriminant_in
from reportgen.analyses.corollaries.factors import fixed_sign, varying_part
from reportgen.analyses.corollaries.ordering import (
    Answers,
    Division,
    Layout,
    Mark,
    Question,
    Stretch,
    Stretches,
    Topic,
    is_within,
)
from reportgen.analyses.corollaries.results import Course, Cutoff, OrderingSign, Phase, Succession
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.working import Working
from reportgen.analyses.settings import identity
from reportgen.analyses.vocabulary import notation_of
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import added, clauses_of, multiplied, negated
from reportgen.model.language.syntax import (
    Comparison,
    Name,
    Node,
    Power,
    Truth,
    call,
    number,
    related,
)

#: A proposition with more cases, or with a formula of more symbols, is not worth reading.
_MOST_CASES, _LONGEST = 4, 26
_ZERO, _TWO = number(0), number(2)


@dataclass(frozen=True)
class _EigenvaluePair:
    """Two eigenvalues have this sum and product. Outside the plane they are the roots of a `block`."""

    trace: Node
    determinant: Node
    block: tuple[str, ...]


def succession_of(working: Working, derivation: Derivation, taken: Collection[str]) -> Succession | None:
    """Use a parameter that has thresholds if one will do. Prefer that with the shortest roots."""
    point, field = working.point, derivation.field
    last = {name: chain[-1] for name, chain in point.linearisation.quantities.items()}
    blocks = point.linearisation.polynomials
    if "det" in last and not point.linearisation.eigenvalues:
        pair = _EigenvaluePair(last["tr"], last["det"], ())
    elif [len(each) for each in blocks] == [2]:
        pair = _EigenvaluePair(negated(last[blocks[0][0]]), last[blocks[0][1]], blocks[0])
    else:
        return None
    region = field.domain.where(point.exists.formula)
    trace, determinant = (derivation.scope.value(each).expr for each in (pair.trace, pair.determinant))
    rational = {*trace.generators, *determinant.generators} <= {*field.parameters}
    if not rational or region.equalities or fixed_sign(determinant, region) != 1:
        return None
    notation, drafts = notation_of(derivation), []
    for parameter in derivation.ranking:
        names = Thresholds(parameter, derivation, notation)
        if form := discriminant_in(names, names.read(pair.trace), names.read(pair.determinant), region):
            drafts.append(_Draft(form, pair, working, region, taken))
    drafts.sort(key=lambda each: (each.parameter.name not in derivation.pivots.values(), each.size))
    found = (Attempt().run(each.finished) for each in drafts if each.size <= _LONGEST)
    best = next(filter(None, found), None)
    # The theorem itself shows a rational threshold, unless it had to give the discriminant a name.
    has_rational_roots = any(each.form.radicand == ONE for each in drafts)
    if best and has_rational_roots and not (pair.block or isinstance(last["disc"], Name)):
        return best if any(len(each.stages) > 2 for each in best.courses) else None
    return best


class _Draft:
    """This writes the proposition for one parameter. The point exists in the region `existing`."""

    def __init__(
        self,
        form: Discriminant,
        pair: _EigenvaluePair,
        working: Working,
        existing: Region,
        taken: Collection[str],
    ) -> None:
        self.form, self.pair, self.working, self.existing, self.taken = form, pair, working, existing, taken
        self.parameter, self.place = Name(form.names.parameter.text), f"{working.point.name}, nodes and foci"
        self.letter = next(unused_names({name.split("_")[0] for name in taken}, "q", "g", "h", "w"))
        self.marks = {mark: end.value for mark, end in form.ends.items()}
        self.marks |= {} if form.turn is None else {Mark.TURN: form.turn}

    def written(self, value: Expr) -> Node:
        return self.form.names.written(value, self.form.region)

    @lazy
    def formulas(self) -> list[Node]:
        """These are the roots of the discriminant's factor, the smaller first."""
        form = self.form
        if form.radicand == ONE:
            return [self.written(form.centre + each) for each in dict.fromkeys((-form.spread, form.spread))]
        offset = multiplied(self.written(form.spread), call("sqrt", self.written(form.radicand)))
        return [added([self.written(form.centre), each]) for each in (negated(offset), offset)]

    @lazy
    def size(self) -> int:
        return max(map(length, self.formulas))

    @lazy
    def quantities(self) -> dict[Question, Expr]:
        form, p = self.form, self.form.names.parameter
        found: dict[Question, Expr] = {(Topic.RADICAND, None): form.radicand, (Topic.TRACE, None): form.slope}
        for mark, value in self.marks.items():
            found |= {
                (Topic.VALUE, mark): form.factor.subs({p: value}),
                (Topic.SIDE, mark): value - form.centre,
            }
            found |= {} if form.turn is None else {(Topic.GAP, mark): form.turn - value}
        return found

    @lazy
    def values(self) -> dict[Question, Expr]:
        """These have the signs of the quantities, and are in the other parameters alone."""
        found = {question: self.form.names.expanded(each) for question, each in self.quantities.items()}
        return found | {(Topic.TRACE, None): varying_part(found[Topic.TRACE, None], self.existing)}

    def stated(self, question: Question, signs: Signs) -> Node:
        topic, mark = question
        sides = [self.quantities[question], ZERO]
        if mark and (topic == Topic.SIDE or (topic == Topic.VALUE and not self.form.spread)):
            sides = [self.marks[mark], self.form.centre]
        elif mark and topic == Topic.GAP:
            sides = [self.marks[Mark.TURN], self.marks[mark]]
        return related(self.written(sides[0]), RELATION_OF[signs], self.written(sides[1]))

    def condition(self, question: Question, signs: Signs, region: Region | None = None) -> Node:
        formula, notation = has_sign(self.values[question], signs), self.form.names.notation
        reduced = describe(formula, region or self.form.region, notation).statement
        return min(self.stated(question, signs), reduced, key=length)

    def division(self, ends: Collection[Mark]) -> Division:
        form = self.form
        closed = {mark: form.ends[mark].closed for mark in ends}
        return Division(
            Layout(len(self.formulas), form.sign, form.turn is not None, closed), self.values, form.region
        )

    def finished(self) -> Succession | None:
        """If the cases are too many, leave the ends of the range out, provided each case can occur whole."""
        whole = chosen = self.division(self.form.ends)
        if len(whole.cases) > _MOST_CASES:
            chosen = self.division([mark for mark, end in self.form.ends.items() if not end.of_range])
            if len(chosen.cases) > _MOST_CASES or not all(
                any(is_within(signs, answers) and len(each) == len(stretches) for signs, each in whole.finest)
                for answers, stretches in chosen.cases
            ):
                return None
        cases = chosen.cases
        if all(len({each.real for each in stretches}) == 1 for _, stretches in cases):
            return None
        found = self._succession(chosen)
        parts = [*(each.condition for each in found.courses), *(each.children[1] for each in found.values)]
        return found if max(map(length, [*parts, found.weight])) <= _LONGEST else None

    @lazy
    def proviso(self) -> Node | None:
        """A trace that does not change sign with the parameter is supposed not to vanish."""
        trace = Topic.TRACE, None
        return None if self.values[trace].rational else self.condition(trace, NON_ZERO, self.existing)

    @lazy
    def setting(self) -> Setting:
        return self.working.existing.assuming(self.proviso)

    def step(self, statement: Node, condition: Node | None = None) -> Step:
        return Step(self.setting.assuming(condition), statement, place=self.place)

    def _succession(self, division: Division) -> Succession:
        cases = sorted(division.cases, key=lambda case: -len(case[1]))
        form, pair, p = self.form, self.pair, self.parameter
        used = {each.end[0] for _, stretches in cases for each in stretches}
        dropped = [mark for mark in form.ends if mark not in division.layout.closed]
        cutoffs = tuple(map(self._cutoff, dropped)) if form.radicand != ONE else ()
        nodes = {mark: self.written(value) for mark, value in self.marks.items() if mark not in dropped}
        unused = unused_names(self.taken, *(f"{p.name}_{letter}" for letter in ascii_lowercase))
        roots, definitions = [], {}
        for mark, formula in zip((Mark.FIRST_ROOT, Mark.SECOND_ROOT), self.formulas, strict=False):
            if length(formula) > 1 and (mark in used or form.spread):
                definitions[name := next(unused)] = formula
                nodes[mark] = Name(name)
            roots.append(nodes.setdefault(mark, formula))
        courses = tuple(self._course(division, *each, nodes) for each in cases)
        asked = {mark for answers, _ in cases for topic, mark in answers if topic == Topic.VALUE}
        values = tuple(
            (self.written(value), self.written(self.quantities[Topic.VALUE, mark]))
            for mark, value in self.marks.items()
            if form.spread and (mark in asked or (cutoffs and mark in dropped))
        )
        weight, factor = self.written(form.weight), self._factor()
        whole = added([Power(pair.trace, _TWO), negated(multiplied(number(4), pair.determinant))])
        equal = [(whole, multiplied(weight, factor))]
        equal += [(call("subs", factor, p, at), value) for at, value in values]
        signed, turning = [(pair.determinant, 1), (weight, form.sign)], None
        if form.spread:  # This puts the two roots in order.
            gap = added([self.formulas[1], negated(self.formulas[0])])
            signed.append((gap if form.radicand == ONE else self.written(form.spread), 1))
        if form.turn is not None:
            slope, sides = self.written(form.slope), [p, nodes[Mark.TURN]]
            equal.append((pair.trace, multiplied(slope, added([p, negated(sides[1])]))))
            signed.append((slope, sign := fixed_sign(form.names.expanded(form.slope), form.region)))
            turning = added([sides[::sign][0], negated(sides[::sign][1])])
        radicand, limits = (
            (Topic.RADICAND, None),
            {mark: self.written(e.value) for mark, e in form.ends.items()},
        )
        low, high = ((mark, mark in form.ends and form.ends[mark].closed) for mark in (Mark.LOW, Mark.HIGH))
        bounded = not all(each.of_range for each in form.ends.values())
        always_real = all(answers.get(radicand, POSITIVE) == POSITIVE for answers, _ in cases)
        return Succession(
            parameter=p.name,
            block=pair.block,
            proviso=self.proviso,
            interval=self.step(self._interval(low, high, limits)) if bounded else None,
            letter=self.letter,
            weight=weight,
            has_positive_weight=form.sign > 0,
            factor=factor,
            roots=tuple(roots),
            definitions=definitions,
            real=None if always_real else self.stated(radicand, POSITIVE),
            turning=turning,
            values=tuple(related(self._factor_at(at), "==", value) for at, value in values),
            signs=tuple(self.step(related(node, ">" if s > 0 else "<", _ZERO)) for node, s in signed),
            courses=courses,
            coverage=self.step(disjunction([each.condition for each in courses])) if courses[1:] else None,
            may_be_cut=bool(dropped),
            cutoffs=cutoffs,
            identities=tuple(identity(self.setting, *each, self.place) for each in equal),
        )

    def _factor(self) -> Node:
        """Write the factor so that it shows its roots: as a product, or else as a completed square."""
        form = self.form
        if form.radicand == ONE:
            return multiplied(*(added([self.parameter, negated(each)]) for each in self.formulas))
        distance = added([self.parameter, negated(self.written(form.centre))])
        square = multiplied(self.written(form.spread**2), self.written(form.radicand))
        return added([Power(distance, _TWO), negated(square)])

    def _factor_at(self, value: Node) -> Node:
        return call("subs", Name(self.letter), self.parameter, value)

    def _cutoff(self, mark: Mark) -> Cutoff:
        between = self.condition((Topic.VALUE, mark), NEGATIVE)
        return Cutoff(self.written(self.marks[mark]), between, self.condition((Topic.SIDE, mark), NEGATIVE))

    def _interval(self, start: tuple[Mark, bool], end: tuple[Mark, bool], nodes: dict[Mark, Node]) -> Node:
        """State that the parameter lies between two marks. A mark with no node is no bound."""
        p, (below, above) = self.parameter, ("<=" if closed else "<" for _, closed in (start, end))
        low, high = nodes.get(start[0]), nodes.get(end[0])
        if low and high:
            return related(p, "==", low) if low == high else Comparison((low, p, high), (below, above))
        if low:
            return related(p, below.replace("<", ">"), low)
        return related(p, above, high) if high else Truth(True)

    def _course(
        self, division: Division, answers: Answers, stretches: Stretches, nodes: dict[Mark, Node]
    ) -> Course:
        needed = dict(answers)
        for key in reversed(answers):
            others = {other: signs for other, signs in needed.items() if other != key}
            if implies(division.where(others), has_sign(self.values[key], answers[key])):
                needed = others
        condition = conjunction(self.condition(*each) for each in needed.items())
        stages = (Phase(self._interval(e.start, e.end, nodes), e.real, e.stable) for e in stretches)
        facts = tuple(self._facts(answers, condition, nodes))
        return Course(condition, _order(stretches, answers, nodes), tuple(stages), facts)

    def _facts(self, answers: Answers, condition: Node, nodes: dict[Mark, Node]) -> Iterator[OrderingSign]:
        """Yield the signs that decide the order, less those that have been stated already."""
        seen: set[Expr] = set()
        for (topic, mark), signs in answers.items():
            value = self.values[topic, mark]
            stated = (
                self.form.turn is not None if topic == Topic.TRACE else topic == Topic.SIDE and value in seen
            )
            seen |= {value, -value} if topic == Topic.GAP else set()
            trivial = signs not in RELATION_OF or (topic == Topic.RADICAND and self.form.radicand.rational)
            if not (stated or trivial):
                statement = self.stated((topic, mark), signs)
                shown, relation = statement, RELATION_OF[signs]
                if mark and topic == Topic.VALUE and self.form.spread:
                    shown = related(self._factor_at(nodes[mark]), relation, _ZERO)
                elif mark and topic == Topic.VALUE:
                    shown = related(nodes[mark], relation, nodes[Mark.FIRST_ROOT])
                elif topic == Topic.TRACE and not self.pair.block:
                    shown = related(call("tr", Name(self.working.point.name)), relation, _ZERO)
                if shown not in clauses_of(condition):
                    yield OrderingSign(self.step(statement, condition), shown)


def _order(stretches: Sequence[Stretch], answers: Answers, nodes: dict[Mark, Node]) -> Node | None:
    """State the order of the marks. A stretch that includes both its ends may be a single point."""
    marks = [mark for mark in (Mark.LOW, *(each.end[0] for each in stretches)) if mark in nodes]
    marks = list({nodes[mark]: mark for mark in marks}.values())
    closed = {(each.start[0], each.end[0]) for each in stretches if each.start[1] and each.end[1]}
    relations = (
        "<=" if pair in closed and any(0 in answers.get((Topic.VALUE, e), ()) for e in pair) else "<"
        for pair in pairwise(marks)
    )
    return (
        Comparison(tuple(nodes[mark] for mark in marks), tuple(relations))
        if stretches[1:] and marks[1:]
        else None
    )
