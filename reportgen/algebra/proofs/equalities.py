"""Solving the equalities among the facts for symbols, so that identities hold outright."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from reportgen.algebra.expression import ONE, Expr, Symbol, constant, product
from reportgen.algebra.formula import radical_in
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.limits import remembered
from reportgen.algebra.proofs.facts import Facts, contrary, difference
from reportgen.algebra.proofs.rewriting import Quantity
from reportgen.algebra.proofs.stage import Stage
from reportgen.algebra.proofs.steps import (
    Alternative,
    Cases,
    Deduction,
    Proof,
    Setting,
    Substitution,
)
from reportgen.algebra.signs.sets import (
    NON_NEGATIVE,
    NON_ZERO,
    NULL,
)
from reportgen.model.language.syntax import (
    Comparison,
    Name,
    Node,
    Product,
    Truth,
    calls,
    number,
    related,
)

_NO_GOAL = Truth(True)
_SHORT = 3


def is_equality(statement: Node) -> bool:
    return isinstance(statement, Comparison) and statement.relations == ("==",)


@remembered(256)
def reduced(start: Stage, skipped: int, thorough: bool) -> Stage:
    """Make every substitution that can be made, passing over so many ways to make the first.

    Those of a step's own hypotheses are found once, for all the steps that share them. A `thorough` search
    may argue by contradiction that it can divide, which makes a proof harder to read.
    """
    shared = (
        None if start.lines or start.is_a_case or start.goal == _NO_GOAL else _shared(start.facts.setting)
    )
    stage = (shared and start.then(*reduced(shared, skipped, thorough).lines)) or start
    while not (stage := stage.sharpened).facts.absurd:
        passed_over = 0 if stage.facts.solved != start.facts.solved else skipped
        if not (further := _solving(stage, passed_over, thorough)):
            break
        stage = further
    return stage


def _shared(setting: Setting) -> Stage | None:
    return next((_start_of(each) for each in setting.layers[::-1] if any(map(is_equality, each.given))), None)


@remembered(64)
def _start_of(setting: Setting) -> Stage:
    return Stage(Facts.of(setting), (), _NO_GOAL)


def as_a_multiple(start: Stage, identity: Comparison) -> Stage | None:
    """Show that the two sides differ by a multiple of one of the equalities among the hypotheses."""
    facts, gap = start.facts, difference(*identity.operands)
    for zero in (node for node, signs in facts.quantities.values() if signs == NULL):
        with suppress(ZeroDivisionError):
            top, bottom = (facts.value(each).numerator for each in (gap, zero))
            if (top / bottom).denominator == ONE:
                multiplier = start.rewriter.factored(facts.value(gap) / facts.value(zero)).node
                if stage := start.then(Deduction(gap, number(0), Product((multiplier, zero)), "==")):
                    return stage
    return None


@remembered(64)
def stated_values(setting: Setting) -> tuple[Proof, Facts]:
    """Return the lines that put in each value which a hypothesis gives a symbol, and the facts after them."""
    facts, lines = Facts.of(setting), list[Substitution]()
    for each in (statement for layer in setting.layers for statement in layer.given):
        match each:
            case Comparison((Name(name) as old, value), ("==",)) if Symbol(name) not in facts.solved:
                line = Substitution(old, value)
                if Symbol(name) not in facts.value(value).symbols and (after := facts.after([line])):
                    facts, lines = after, [*lines, line]
    return tuple(lines), facts


@remembered(64)
def substitutions(setting: Setting) -> tuple[Proof, Facts]:
    """Return the lines that solve the equalities, and the facts after them. Most identities need no more."""
    facts, shared = Facts.of(setting), _shared(setting)
    lines = reduced(shared, 0, True).lines if shared else ()
    for index in reversed(range(len(lines))):
        trial = lines[:index] + lines[index + 1 :]
        if not isinstance(lines[index], Substitution) and facts.after(trial):
            lines = trial
    return (lines, after) if (after := facts.after(lines)) else ((), facts)


def _solving(start: Stage, skipped: int, thorough: bool) -> Stage | None:
    """Make one substitution, after passing over so many that are possible."""
    preferred = [Symbol(name) for each in start.facts.setting.layers[::-1] for name in each.solve_for]
    zeros = (each.value for each in start.known if each.signs == NULL and each.value)
    equalities = [
        factor for each in zeros for factor in each.factors[1] if start.rewriter.signs(factor) == NULL
    ]

    def cost(choice: tuple[Expr, Symbol]) -> tuple[int, int, int]:
        factor, symbol = choice
        return [*preferred, symbol].index(symbol), factor.coefficients(symbol)[1].size, factor.size

    choices = sorted(((f, s) for f in equalities for s in f.sorted_symbols if f.is_linear_in(s)), key=cost)
    for dividing in (_by_its_factors, _by_the_offset, *([_by_contradiction] if thorough else [])):
        for factor, symbol in choices:
            offset, slope = factor.coefficients(symbol)
            if (stage := dividing(start, factor, symbol)) and (skipped := skipped - 1) < 0:
                value = stage.rewriter.factored(-offset / slope).node
                gap = difference(Name(symbol.text), value)
                shown = stage.deducing(gap, stage.rewriter.factored(factor / slope), obvious=True)
                if shown and (solved := shown.then(Substitution(Name(symbol.text), value))):
                    return solved
    return _without_a_root(start) or _squaring(start, equalities) or _repeated_factor(start)


def _by_its_factors(start: Stage, zero: Expr, symbol: Symbol) -> Stage | None:
    """This and the next two each try to show that the symbol's coefficient in the equality is not zero."""
    return start.signing(zero.coefficients(symbol)[1], NON_ZERO)


def _by_the_offset(start: Stage, zero: Expr, symbol: Symbol) -> Stage | None:
    """If a + b s = 0 and a is not zero, then neither is b."""
    offset, slope = zero.coefficients(symbol)
    if 0 in start.rewriter.signs_of(offset) or 0 not in start.rewriter.signs_of(slope):
        return None
    term, rest, whole = (start.rewriter.factored(each) for each in (zero - offset, -offset, zero))
    stage = start.deducing(term.node, replace(rest, vanishing=whole.node))
    return stage and stage.sharpened.signing(slope, NON_ZERO)


def _by_contradiction(start: Stage, zero: Expr, symbol: Symbol) -> Stage | None:
    """Suppose that a short factor of the coefficient vanishes, and solve until that is absurd."""
    factors = [f for f in zero.coefficients(symbol)[1].factors[1] if 0 in start.rewriter.signs(f)]
    if len(factors) != 1 or factors[0].size > _SHORT:
        return None
    vanishes = related(start.rewriter.factored(factors[0]).node, "==", number(0))
    stage = _excluding(start, vanishes, reduced(start.supposing(vanishes), 0, False))
    return stage and _by_its_factors(stage, zero, symbol)


def _excluding(start: Stage, condition: Comparison, end: Stage | None) -> Stage | None:
    """Conclude the contrary of a condition, if the stage that was reached by supposing it is absurd."""
    if not (end and end.facts.absurd):
        return None
    cases = Alternative(condition, end.lines, absurd=True), Alternative(contrary(condition), ())
    return start.then(Cases(contrary(condition), cases))


def _repeated_factor(start: Stage) -> Stage | None:
    """If a power of a polynomial is zero, then so is the polynomial."""
    for each in (q for q in start.known if q.signs == NULL and q.value):
        factors = [f for f, n in each.value.factors[1].items() if n > 0 and 0 in start.rewriter.signs(f)]
        if len(factors) == 1 and start.rewriter.signs(factors[0]) != NULL:
            remains = related(start.rewriter.factored(factors[0]).node, "!=", number(0))
            if stage := _excluding(start, remains, start.supposing(remains).sharpened):
                return stage
    return None


def _without_a_root(start: Stage) -> Stage | None:
    """Replace the root of a perfect square whose base has a known sign."""
    roots = (
        each for each in start.parts if calls(each, "sqrt", "abs") and each not in start.facts.reader.roots
    )
    for root in roots:
        scale, powers = (start.facts.value(root) ** 2).factors
        if scale >= 0 and all(n % 2 == 0 for n in powers.values()) and sqrt(constant(scale)).is_plain:
            base = product(f ** (n // 2) for f, n in powers.items()) * sqrt(constant(scale))
            for value in (base, -base):
                if stage := start.clarified(root, 1).signing(value, NON_NEGATIVE):
                    line = Substitution(root, stage.rewriter.factored(value).node)
                    if solved := stage.then(line):
                        return solved
    return None


def _squaring(start: Stage, equalities: Sequence[Expr]) -> Stage | None:
    """An equality a + b sqrt(d) = 0 gives a^2 - b^2 d = 0."""
    for factor in equalities:
        if radical := radical_in(factor):
            a, b = factor.coefficients(radical)
            norm = start.rewriter.factored(factor * (a - b * radical.expr))
            if norm.signs != NULL:
                nodes = (start.rewriter.factored(each).node for each in (factor, a - b * radical.expr))
                return start.deducing(norm.node, Quantity(Product(tuple(nodes)), norm.value, NULL))
    return None
