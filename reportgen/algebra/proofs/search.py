"""The search for a proof. Whatever it finds is accepted line by line by `Facts`, and so is sound."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from reportgen.algebra.formula import all_of
from reportgen.algebra.proofs.equalities import (
    as_a_multiple,
    is_equality,
    reduced,
    stated_values,
    substitutions,
)
from reportgen.algebra.proofs.facts import Facts, contrary, difference, links
from reportgen.algebra.proofs.rewriting import Quantity, Rewriter
from reportgen.algebra.proofs.stage import Stage
from reportgen.algebra.proofs.steps import (
    Alternative,
    Cases,
    Proof,
    Setting,
    StatementKind,
    Step,
)
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    NEGATIVE,
    NON_ZERO,
    NULL,
    POSITIVE,
    RELATION_OF,
    opposite,
)
from reportgen.algebra.writing import length
from reportgen.model.language.shapes import negated
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Negation,
    Node,
    Not,
    Or,
    Sum,
    Truth,
    number,
    related,
)

#: Each round allows an effort of rewriting, and so many splits into cases within one another.
_ROUNDS = ((0, 0), (1, 0), (1, 1), (2, 0), (1, 2), (2, 1), (1, 3), (2, 2), (1, 4))
_MOST_SPLITS, _MOST_ORDERS = 5, 3
_ABSURD = Truth(False)


def prove(step: Step) -> Proof | None:
    """Return a proof with no needless line, if one is found.

    >>> from reportgen.algebra.proofs.steps import Setting
    >>> from reportgen.model.language.parse import parse
    >>> from reportgen.model.language.plain import plain
    >>> setting = Setting().assuming(parse("0 <= h < 1 and a > 0 and h > 1 - a^2"))
    >>> [plain(line.rewriting) for line in prove(Step(setting, parse("a > sqrt(1 - h)")))]
    ['(h - (1 - a^2))/(sqrt(1 - h) + a)']
    """
    facts = Facts.of(step.setting).presuming(step.statement)
    start = Stage(facts, (), step.statement)
    if step.kind == StatementKind.IDENTITY and (lines := _of_an_identity(start, step)) is not None:
        return lines
    with suppress(ZeroDivisionError):
        start = _with_sides_defined(start)
    for effort, splits in _ROUNDS:
        with suppress(ZeroDivisionError):
            if found := _showing(start, step.statement, effort, splits):
                return _pruned(facts, found.lines, step.statement)
    return None


def _of_an_identity(start: Stage, step: Step) -> Proof | None:
    """Try what most identities need: nothing, the stated values, one hypothesis, or all of them solved."""

    def after(solving: Callable[[Setting], tuple[Proof, Facts]]) -> Proof | None:
        with suppress(ZeroDivisionError):
            lines, solved = solving(step.setting)
            if lines and solved.presuming(step.statement).shows(step.statement):
                return lines
        return None

    with suppress(ZeroDivisionError):
        if start.facts.shows(step.statement):
            return ()
    if lines := after(stated_values):
        return lines
    multiple = as_a_multiple(start, step.statement) if isinstance(step.statement, Comparison) else None
    return multiple.lines if multiple else after(substitutions)


def is_false(step: Step) -> bool:
    """Say whether the solver finds a point at which the hypotheses hold and the statement fails."""
    scope = Facts.of(step.setting).reader
    given = all_of(scope.condition(each) for layer in step.setting.layers for each in layer.given)
    fails = scope.defined(step.statement) & scope.statement(step.statement, holds=False)
    return find(Region().where(given & fails)).point is not None


def _with_sides_defined(start: Stage) -> Stage:
    """A split on a comparison leaves nothing out only where its sides are known to have values."""
    stage = start
    for each in _open_comparisons(start, start.goal) if isinstance(start.goal, Or | Not) else ():
        for side in (node for node in each.operands if stage.facts.signs(node) is None):
            stage = stage.clarified(side, 1)
    return stage


def _pruned(facts: Facts, lines: Proof, goal: Node) -> Proof:
    def suffices(trial: Proof) -> bool:
        with suppress(ZeroDivisionError):
            return bool((after := facts.after(trial)) and after.shows(goal))
        return False

    for index in reversed(range(len(lines))):
        if suffices(trial := lines[:index] + lines[index + 1 :]):
            lines = trial
    return lines


def _comparing(start: Stage, goal: Comparison, effort: int) -> Stage | None:
    node = difference(*goal.operands)
    if start.facts.shows(goal):
        return start
    if (stage := start.clarified(node, effort)).facts.shows(goal):
        return stage
    for term in node.terms if isinstance(node, Sum) else ():
        if (stage := stage.clarified(term, min(effort, 1))).facts.shows(goal):
            return stage
    return stage if (stage := stage.rewritten(node, effort)).facts.shows(goal) else None


def _refuting(start: Stage, effort: int) -> Stage | None:
    """Show from the other facts that one of them is false. The latest is the likeliest."""
    if start.facts.absurd:
        return start
    for each in reversed(start.known):
        if each.value.size > 1 and each.signs not in (ANY_SIGN, NON_ZERO) and not isinstance(each.node, Call):
            others = [q for q in start.rewriter.quantities if q.value not in (each.value, -each.value)]
            found = Rewriter(others).rewriting(each.value, effort)
            if found.signs.isdisjoint(each.signs) and (stage := start.deducing(each.node, found)):
                return stage
    return None


def _showing(start: Stage, goal: Node, effort: int, splits: int) -> Stage | None:
    """Reach a stage at which the goal is shown, with at most so many splits within one another."""
    if start.facts.shows(goal):
        return start
    if isinstance(goal, And) or (isinstance(goal, Comparison) and len(goal.relations) > 1):
        stage: Stage | None = start
        for part in links(goal) if isinstance(goal, Comparison) else goal.operands:
            stage = stage and _concluding(stage, part, effort, splits)
        return stage
    orders = _MOST_ORDERS if effort > 1 else int(effort > 0 or is_equality(goal))
    for stage in _variants(start, orders):
        if stage.facts.absurd:
            return stage
        if isinstance(goal, Comparison) and (found := _comparing(stage, goal, effort)):
            return found
    for part in goal.operands if isinstance(goal, Or) else ():
        if start.facts.truth(part) is None and (found := _concluding(start, part, effort, 0)):
            return found
    if goal == _ABSURD or start.is_a_case:
        for stage in _variants(start, orders):
            if found := _refuting(stage, effort if goal == _ABSURD else min(effort, 1)):
                return found
    if (
        isinstance(goal, Or | Not)
        and splits != 1
        and (found := _by_comparisons(start, goal, effort if splits else 0))
    ):
        return found
    for conditions in list(dict.fromkeys(_splits(start, goal)))[:_MOST_SPLITS] if splits else ():
        if found := _by_cases(
            start.sharpened, goal, conditions, lambda s: _deepening(s, goal, effort, splits)
        ):
            return found
    return None


def _concluding(start: Stage, goal: Node, effort: int, splits: int) -> Stage | None:
    """Show a goal so that it stays evident afterwards, as a bare identity does not."""
    stage = _showing(start, goal, effort, splits)
    if stage and isinstance(goal, Comparison) and not (stage.facts.truth(goal) or stage.facts.absurd):
        gap = difference(*goal.operands)
        return stage.deducing(gap, stage.rewriter.factored(stage.facts.value(gap)), obvious=True)
    return stage


def _variants(start: Stage, orders: int) -> Iterator[Stage]:
    """Yield this stage, and then those at which more has been drawn from the same facts."""
    seen: list[Proof] = []
    for index in range(-2, orders):
        stage = (
            start if index == -2 else start.sharpened if index == -1 else reduced(start, index, orders > 1)
        )
        if stage.lines not in seen:
            seen.append(stage.lines)
            yield stage


def _by_comparisons(start: Stage, goal: Node, effort: int) -> Stage | None:
    """Split on each open comparison of the goal in turn. Refute a case in which the goal is false."""
    if start.facts.shows(goal):
        return start
    if not (first := next(_open_comparisons(start, goal), None)):
        return _showing(start, _ABSURD, effort, min(effort, 1))
    return _by_cases(start, goal, (first, contrary(first)), lambda each: _by_comparisons(each, goal, effort))


def _open_comparisons(start: Stage, statement: Node) -> Iterator[Comparison]:
    if start.facts.truth(statement) is None:
        if isinstance(statement, Comparison) and len(statement.relations) == 1:
            yield statement
        else:
            parts = links(statement) if isinstance(statement, Comparison) else statement.children
            yield from (found for each in parts for found in _open_comparisons(start, each))


def _deepening(start: Stage, goal: Node, effort: int, splits: int) -> Stage | None:
    return next(filter(None, (_showing(start, goal, effort, each) for each in range(splits))), None)


def _by_cases(
    start: Stage, goal: Node, conditions: Sequence[Node], method: Callable[[Stage], Stage | None]
) -> Stage | None:
    branches = []
    for condition in conditions:
        if not (end := method(case := start.supposing(condition))):
            return None
        lines = _pruned(case.facts, end.lines, goal)
        if lines and (direct := start.then(*lines)) and direct.facts.shows(goal):
            return direct
        branches.append(Alternative(condition, lines, end.facts.absurd, _contradicted(start, case, lines)))
    return start.then(Cases(goal, tuple(branches)))


def _contradicted(start: Stage, case: Stage, lines: Proof) -> Node | None:
    """Return a short hypothesis, an inequality if possible, that the case leaves with no possible sign."""
    if not ((end := case.then(*lines)) and end.facts.absurd):
        return None
    known = (each for each, holds in start.facts.statements.items() if holds and isinstance(each, Comparison))
    emptied = (
        c for each in known for c in links(each) if end.facts.signs(difference(*c.operands)) == frozenset()
    )
    return min(emptied, key=lambda each: (is_equality(each), length(each)), default=None)


def _splits(start: Stage, goal: Node) -> Iterator[tuple[Node, ...]]:
    """Yield lists of cases that leave nothing out, the most promising first."""
    stage = start.sharpened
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
        yield contrary(goal), goal
        value = facts.value(difference(*goal.operands))
        for factor in rewriter.open_factors(value) if value else ():
            yield _by_sign(rewriter.factors.get(factor) or rewriter.factored(factor))
    yield from (_by_sign(each) for each in stage.known if len(each.signs) == 2 and each.value)


def _by_sign(quantity: Quantity) -> tuple[Node, ...]:
    """State each sign that the quantity can have, as a comparison of its two sides where it has them."""
    node, signs = quantity.node, quantity.signs
    if isinstance(node, Negation):
        node, signs = node.operand, opposite(signs)
    left, right = node, number(0)
    if isinstance(node, Sum) and len(node.terms) == 2 and isinstance(node.terms[1], Negation):
        left, right = node.terms[0], negated(node.terms[1])
    return tuple(related(left, RELATION_OF[s], right) for s in (POSITIVE, NEGATIVE, NULL) if s <= signs)
