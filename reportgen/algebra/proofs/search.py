"""The search for a proof. Whatever it finds is accepted line by line by `Facts`, and so is sound."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from reportgen.algebra.expression import Expr, Symbol, constant, product
from reportgen.algebra.formula import all_of, radical_in
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.lazy import lazy
from reportgen.algebra.limits import remembered
from reportgen.algebra.proofs.facts import Facts, difference, links, literally
from reportgen.algebra.proofs.rewriting import Quantity, Rewriter
from reportgen.algebra.proofs.steps import (
    Branch,
    Cases,
    Deduction,
    Line,
    Proof,
    Setting,
    Step,
    StepKind,
    Substitution,
)
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    RELATION_OF,
    RELATIONS,
    Signs,
    opposite,
)
from reportgen.algebra.writing import Writer, length
from reportgen.model.language.shapes import negated
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Or,
    Power,
    Product,
    Quotient,
    Sum,
    Truth,
    calls,
    number,
    related,
)

#: Each round allows an effort of rewriting, and so many splits into cases within one another.
_ROUNDS = ((0, 0), (1, 0), (1, 1), (2, 0), (1, 2), (2, 1), (1, 3), (2, 2), (1, 4))
_MOST_SPLITS, _MOST_ORDERS = 5, 3
#: A reader factors an expression of this many symbols unasked.
_AT_SIGHT = 10
_ABSURD = Truth(False)


def prove(step: Step) -> Proof | None:
    """Return a proof with no needless line, if one is found.

    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.model.language.plain import plain
    >>> setting = Setting().assuming(parse("0 <= h < 1 and a > 0 and h > 1 - a^2"))
    >>> [plain(line.rewriting) for line in prove(Step(setting, parse("a > sqrt(1 - h)")))]
    ['(h - (1 - a^2))/(sqrt(1 - h) + a)']
    """
    facts = Facts.of(step.setting).presuming(step.statement)
    with_equalities = (each for each in step.setting.layers[::-1] if any(map(_is_equality, each.given)))
    start = _Stage(facts, (), step.statement, next(with_equalities, None))
    if start.shared and step.kind == StepKind.IDENTITY:
        with suppress(ZeroDivisionError):
            lines, solved = _substitutions(step.setting, start.shared)
            if not facts.shows(step.statement) and solved.presuming(step.statement).shows(step.statement):
                return lines
    for effort, splits in _ROUNDS:
        with suppress(ZeroDivisionError):
            if found := start.showing(step.statement, effort, splits):
                return _pruned(facts, found.lines, step.statement)
    return None


@remembered(64)
def _start_of(setting: Setting) -> _Stage:
    return _Stage(Facts.of(setting), (), _ABSURD)


@remembered(64)
def _substitutions(setting: Setting, shared: Setting) -> tuple[Proof, Facts]:
    """Return the lines that solve the equalities, and the facts after them. Most identities need no more."""
    facts, lines = Facts.of(setting), _start_of(shared).reduced(0).lines
    for index in reversed(range(len(lines))):
        if not isinstance(lines[index], Substitution) and facts.after(
            trial := lines[:index] + lines[index + 1 :]
        ):
            lines = trial
    return (lines, after) if (after := facts.after(lines)) else ((), facts)


def is_false(step: Step) -> bool:
    """Say whether the solver finds a point at which the hypotheses hold and the statement fails."""
    scope = Facts.of(step.setting).reader
    given = all_of(scope.condition(each) for layer in step.setting.layers for each in layer.given)
    fails = scope.defined(step.statement) & scope.statement(step.statement, holds=False)
    return find(Region().where(given & fails)).point is not None


def _pruned(facts: Facts, lines: Proof, goal: Node) -> Proof:
    def suffices(trial: Proof) -> bool:
        with suppress(ZeroDivisionError):
            return bool((after := facts.after(trial)) and after.shows(goal))
        return False

    for index in reversed(range(len(lines))):
        if suffices(trial := lines[:index] + lines[index + 1 :]):
            lines = trial
    return lines


class _Stage:
    """A stage has the facts after some `lines`. The `goal` supplies forms in which to write polynomials."""

    def __init__(self, facts: Facts, lines: Proof, goal: Node, shared: Setting | None = None) -> None:
        self.facts, self.lines, self.goal = facts, lines, goal
        #: The equalities of this setting are solved once for all the steps within it.
        self.shared = shared
        #: The hypotheses of a step are taken to be consistent, but those of a case may not be.
        self.is_a_case = False
        self._reduced: dict[int, _Stage] = {}
        self._branches: dict[Node, _Stage] = {}

    def then(self, *lines: Line) -> _Stage | None:
        with suppress(ZeroDivisionError):
            if facts := self.facts.after(lines):
                return _Stage(facts, (*self.lines, *lines), self.goal)
        return None

    def supposing(self, condition: Node) -> _Stage:
        if condition not in self._branches:
            self._branches[condition] = _Stage(self.facts.assuming(condition), (), self.goal)
            self._branches[condition].is_a_case = True
        return self._branches[condition]

    @lazy
    def parts(self) -> list[Node]:
        return list(self.facts.within(self.goal, *self.facts.statements, *self.facts.reader.denominators))

    @lazy
    def known(self) -> list[Quantity]:
        """These are the quantities of the facts, and the roots and functions whose signs are evident."""
        nodes = [node for node, _ in self.facts.quantities.values()]
        return self._quantities([*nodes, *(each for each in self.parts if isinstance(each, Call))])

    def _quantities(self, nodes: Sequence[Node]) -> list[Quantity]:
        signed = ((node, self.facts.signs(node)) for node in dict.fromkeys(nodes))
        return [Quantity(node, self.facts.value(node), signs) for node, signs in signed if signs]

    @lazy
    def rewriter(self) -> Rewriter:
        definitions = self.facts.reader.definitions
        phrases = [difference(*c.operands) for e in self.parts if isinstance(e, Comparison) for c in links(e)]
        phrases += [
            e for e in self.parts if isinstance(e, Sum) or (isinstance(e, Name) and e.name in definitions)
        ]
        return Rewriter([*self.known, *self._quantities(sorted(phrases, key=length))])

    def deducing(self, quantity: Node, found: Quantity, obvious: bool = False) -> _Stage | None:
        """Add the line that equates the quantity to a rewriting of it."""
        facts = self.facts
        equal = not facts.reader.value(quantity).expr - facts.reader.value(found.node).expr
        relation = RELATION_OF.get(found.signs)
        at_sight = (
            found.is_plain and length(quantity) <= _AT_SIGHT and literally(quantity) == literally(found.node)
        )
        bounded = isinstance(quantity, Name) and length(found.node) <= 3 and equal
        obvious = obvious or relation is None or at_sight or bounded
        return self.then(Deduction(quantity, found.node, found.vanishing, relation, obvious, not equal))

    @lazy
    def sharpened(self) -> _Stage:
        """Draw what the facts say about each other's factors, as that p < 1 if (1 - p) q > 0 and p <= 1."""
        stage = self
        for _ in range(3):
            before = stage
            for each in before.known:
                if each.value and not stage.facts.absurd:
                    stage = stage._sharpening(each, before.rewriter) or stage
            if stage is before:
                break
        return stage

    def _sharpening(self, known: Quantity, rewriter: Rewriter) -> _Stage | None:
        signs = rewriter.signs_of(known.value)
        if signs != known.signs and (not signs > known.signs or 0 not in known.signs):
            found = rewriter.rewriting(known.value, 0)
            return self.deducing(known.node, found) if self.facts.signs(found.node) != known.signs else None
        powers = known.value.factors[1]
        factor = next((each for each in powers if rewriter.factors.get(each) == known), None)
        if not factor or factor.size > _AT_SIGHT or known.signs == ANY_SIGN:
            return None
        # The sign of a factor is easier to use, and to read, as a fact of its own.
        is_buried = powers[factor] < 0 or sum(f.size > 1 and n > 0 for f, n in powers.items()) > 1
        if is_buried and self.facts.signs(bare := Writer().write(factor)) == ANY_SIGN:
            return self.deducing(bare, rewriter.rewriting(factor, 0))
        return None

    def reduced(self, skipped: int) -> _Stage:
        """Solve the equalities for symbols, passing over so many ways to make the first substitution."""
        if skipped not in self._reduced:
            shared = self.shared and _start_of(self.shared)
            stage = (shared and self.then(*shared.reduced(skipped).lines)) or self
            while not (stage := stage.sharpened).facts.absurd:
                if not (further := stage._solving(0 if stage.facts.solved != self.facts.solved else skipped)):
                    break
                stage = further
            self._reduced[skipped] = stage
        return self._reduced[skipped]

    def _solving(self, skipped: int) -> _Stage | None:
        """Make one substitution, after passing over so many that are possible."""
        preferred = [Symbol(name) for each in self.facts.setting.layers[::-1] for name in each.solve_for]
        equalities = [
            f for each in self.known if each.signs == NULL and each.value for f in self._vanishing(each)
        ]
        choices = [(f, s) for f in equalities for s in f.sorted_symbols if f.is_linear_in(s)]
        choices.sort(
            key=lambda c: (
                preferred.index(c[1]) if c[1] in preferred else len(preferred),
                c[0].coefficients(c[1])[1].size,
                c[0].size,
            )
        )
        for factor, symbol in choices:
            offset, slope = factor.coefficients(symbol)
            if (stage := self._signing(slope, NON_ZERO)) and (skipped := skipped - 1) < 0:
                value = stage.rewriter.factored(-offset / slope).node
                gap = difference(Name(symbol.text), value)
                shown = stage.deducing(gap, stage.rewriter.factored(factor / slope), obvious=True)
                if shown and (solved := shown.then(Substitution(Name(symbol.text), value))):
                    return solved
        return self._without_a_root() or self._squaring(equalities)

    def _vanishing(self, zero: Quantity) -> list[Expr]:
        """Return the factor that makes the quantity vanish, if only one can."""
        return [f for f in zero.value.factors[1] if self.rewriter.signs(f) == NULL]

    def _without_a_root(self) -> _Stage | None:
        """Replace the root of a perfect square whose base has a known sign."""
        for root in self.parts:
            if calls(root, "sqrt", "abs") and root not in self.facts.reader.roots:
                scale, powers = (self.facts.value(root) ** 2).factors
                if (
                    scale > 0
                    and all(n % 2 == 0 for n in powers.values())
                    and (outside := sqrt(constant(scale))).rational
                ):
                    base = product(f ** (n // 2) for f, n in powers.items()) * outside
                    for value in (base, -base):
                        if stage := self._signing(value, NON_NEGATIVE):
                            return stage.then(Substitution(root, stage.rewriter.factored(value).node))
                if not scale:
                    return self.then(Substitution(root, number(0)))
        return None

    def _squaring(self, equalities: Sequence[Expr]) -> _Stage | None:
        """An equality a + b sqrt(d) = 0 gives a^2 - b^2 d = 0."""
        for factor in equalities:
            if radical := radical_in(factor):
                a, b = factor.coefficients(radical)
                norm = self.rewriter.factored(factor * (a - b * radical.expr))
                if norm.signs != NULL:
                    nodes = (self.rewriter.factored(each).node for each in (factor, a - b * radical.expr))
                    return self.deducing(norm.node, Quantity(Product(tuple(nodes)), norm.value, NULL))
        return None

    def _signing(self, value: Expr, wanted: Signs) -> _Stage | None:
        """Reach a stage at which the factors of the value show that it has one of the signs."""
        if self.rewriter.signs_of(value) <= wanted:
            return self
        stage = self._clarified(self.rewriter.factored(value).node, 1)
        return stage if stage.rewriter.signs_of(value) <= wanted else None

    def _clarified(self, node: Node, effort: int) -> _Stage:
        """Add the lines that say most about the signs of the factors of an expression, as it is written."""
        signs = self.facts.signs(node)
        if signs is not None and len(signs) <= 1:
            return self
        stage = self
        is_product = isinstance(node, Negation | Product | Quotient | Power) or calls(node, "sqrt", "abs")
        for each in node.children if is_product or signs is None else ():
            stage = stage._clarified(each, effort)
        if isinstance(node, Name) and signs is None:
            stage = stage._clarified(self.facts.reader.definitions[node.name], effort)
        if isinstance(node, Call) and node.function == "log":
            return stage._clarified(difference(node.arguments[0], number(1)), effort)
        return stage if is_product else stage._rewritten(node, effort)

    def _rewritten(self, node: Node, effort: int) -> _Stage:
        """Rewrite the expression as a whole, after its factors if several of them have unknown signs."""
        if (signs := self.facts.signs(node)) is None or len(signs) <= 1:
            return self
        stage, value = self, self.facts.value(node)
        if value and len(self.rewriter.open_factors(value)) > 1:
            for factor in self.rewriter.open_factors(value):
                stage = stage._rewritten(stage.rewriter.factored(factor).node, effort)
        if not effort and signs <= stage.rewriter.signs_of(value):
            return stage
        found = stage.rewriter.rewriting(value, effort)
        return (not signs <= found.signs and stage.deducing(node, found)) or stage

    def _comparing(self, goal: Comparison, effort: int) -> _Stage | None:
        node = difference(*goal.operands)
        if self.facts.shows(goal):
            return self
        if (stage := self._clarified(node, effort)).facts.shows(goal):
            return stage
        for term in node.terms if isinstance(node, Sum) else ():
            if (stage := stage._clarified(term, min(effort, 1))).facts.shows(goal):
                return stage
        return stage if (stage := stage._rewritten(node, effort)).facts.shows(goal) else None

    def _refuting(self, effort: int) -> _Stage | None:
        """Show from the other facts that one of them is false. The latest is the likeliest."""
        if self.facts.absurd:
            return self
        for each in reversed(self.known):
            if (
                each.value.size > 1
                and each.signs not in (ANY_SIGN, NON_ZERO)
                and not isinstance(each.node, Call)
            ):
                others = [q for q in self.rewriter.quantities if q.value not in (each.value, -each.value)]
                found = Rewriter(others).rewriting(each.value, effort)
                if found.signs.isdisjoint(each.signs) and (stage := self.deducing(each.node, found)):
                    return stage
        return None

    def showing(self, goal: Node, effort: int, splits: int) -> _Stage | None:
        """Reach a stage at which the goal is shown, with at most so many splits within one another."""
        if self.facts.shows(goal):
            return self
        if isinstance(goal, And) or (isinstance(goal, Comparison) and len(goal.relations) > 1):
            stage: _Stage | None = self
            for part in links(goal) if isinstance(goal, Comparison) else goal.operands:
                stage = stage and stage._concluding(part, effort, splits)
            return stage
        orders = _MOST_ORDERS if effort > 1 else int(effort > 0 or _is_equality(goal))
        for stage in self._variants(orders):
            if stage.facts.absurd:
                return stage
            if isinstance(goal, Comparison) and (found := stage._comparing(goal, effort)):
                return found
        for part in goal.operands if isinstance(goal, Or) else ():
            if self.facts.truth(part) is None and (found := self._concluding(part, effort, 0)):
                return found
        if goal == _ABSURD or self.is_a_case:
            for stage in self._variants(orders):
                if found := stage._refuting(effort if goal == _ABSURD else min(effort, 1)):
                    return found
        if (
            isinstance(goal, Or)
            and splits != 1
            and (found := self._by_comparisons(goal, effort if splits else 0))
        ):
            return found
        for conditions in list(dict.fromkeys(self._splits(goal)))[:_MOST_SPLITS] if splits else ():
            if found := self.sharpened._by_cases(
                goal, conditions, lambda s: s._deepening(goal, effort, splits)
            ):
                return found
        return None

    def _concluding(self, goal: Node, effort: int, splits: int) -> _Stage | None:
        """Show a goal so that it stays evident afterwards, as a bare identity does not."""
        stage = self.showing(goal, effort, splits)
        if stage and isinstance(goal, Comparison) and not (stage.facts.truth(goal) or stage.facts.absurd):
            gap = difference(*goal.operands)
            return stage.deducing(gap, stage.rewriter.factored(stage.facts.value(gap)), obvious=True)
        return stage

    def _variants(self, orders: int) -> Iterator[_Stage]:
        """Yield this stage, and then those at which more has been drawn from the same facts."""
        seen: list[Proof] = []
        for index in range(-2, orders):
            stage = self if index == -2 else self.sharpened if index == -1 else self.reduced(index)
            if stage.lines not in seen:
                seen.append(stage.lines)
                yield stage

    def _by_comparisons(self, goal: Node, effort: int) -> _Stage | None:
        """Split on each open comparison of the goal in turn. Refute a case in which the goal is false."""
        if self.facts.shows(goal):
            return self
        if not (first := next(self._open_comparisons(goal), None)):
            return self.showing(_ABSURD, effort, min(effort, 1))
        return self._by_cases(
            goal, (first, _contrary(first)), lambda start: start._by_comparisons(goal, effort)
        )

    def _open_comparisons(self, statement: Node) -> Iterator[Comparison]:
        if self.facts.truth(statement) is None:
            if isinstance(statement, Comparison) and len(statement.relations) == 1:
                yield statement
            else:
                parts = links(statement) if isinstance(statement, Comparison) else statement.children
                yield from (found for each in parts for found in self._open_comparisons(each))

    def _deepening(self, goal: Node, effort: int, splits: int) -> _Stage | None:
        return next(filter(None, (self.showing(goal, effort, each) for each in range(splits))), None)

    def _by_cases(
        self, goal: Node, conditions: Sequence[Node], method: Callable[[_Stage], _Stage | None]
    ) -> _Stage | None:
        branches = []
        for condition in conditions:
            if not (end := method(start := self.supposing(condition))):
                return None
            branches.append(Branch(condition, _pruned(start.facts, end.lines, goal), end.facts.absurd))
        return self.then(Cases(goal, tuple(branches)))

    def _splits(self, goal: Node) -> Iterator[tuple[Node, ...]]:
        """Yield lists of cases that leave nothing out, the most promising first."""
        stage = self.sharpened
        facts, rewriter = stage.facts, stage.rewriter
        for each, holds in facts.statements.items():
            if holds and isinstance(each, Or) and not any(map(facts.truth, each.operands)):
                yield tuple(part for part in each.operands if facts.truth(part) is None)
        products = (q.value for q in stage.known if q.value and q.signs != ANY_SIGN)
        several = Counter(f for v in products if len(found := rewriter.open_factors(v)) > 1 for f in found)
        for factor in (*rewriter.wishes, *(each for each, _ in several.most_common(2))):
            if len(rewriter.signs(factor)) > 1:
                yield _by_sign(rewriter.factors.get(factor) or rewriter.factored(factor))
        if isinstance(goal, Comparison):
            yield _contrary(goal), goal
            value = facts.value(difference(*goal.operands))
            for factor in rewriter.open_factors(value) if value else ():
                yield _by_sign(rewriter.factors.get(factor) or rewriter.factored(factor))
        yield from (_by_sign(each) for each in stage.known if len(each.signs) == 2 and each.value)


def _is_equality(statement: Node) -> bool:
    return isinstance(statement, Comparison) and statement.relations == ("==",)


def _contrary(statement: Comparison) -> Comparison:
    return replace(statement, relations=(RELATION_OF[ANY_SIGN - RELATIONS[statement.relations[0]]],))


def _by_sign(quantity: Quantity) -> tuple[Node, ...]:
    """State each sign that the quantity can have, as a comparison of its two sides where it has them."""
    node, signs = quantity.node, quantity.signs
    if isinstance(node, Negation):
        node, signs = node.operand, opposite(signs)
    left, right = node, number(0)
    if isinstance(node, Sum) and len(node.terms) == 2 and isinstance(node.terms[1], Negation):
        left, right = node.terms[0], negated(node.terms[1])
    return tuple(related(left, RELATION_OF[s], right) for s in (POSITIVE, NEGATIVE, NULL) if s <= signs)
