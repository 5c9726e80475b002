"""Solving the equalities among the facts for symbols, so that identities hold outright."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.algebra.expression import Expr, Symbol, constant, product
from reportgen.algebra.formula import radical_in
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.limits import remembered
from reportgen.algebra.proofs.facts import Facts, difference
from reportgen.algebra.proofs.rewriting import Quantity
from reportgen.algebra.proofs.stage import Stage
from reportgen.algebra.proofs.steps import (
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
)

_NO_GOAL = Truth(True)


def is_equality(statement: Node) -> bool:
    return isinstance(statement, Comparison) and statement.relations == ("==",)


@remembered(256)
def reduced(start: Stage, skipped: int) -> Stage:
    """Make every substitution that can be made, passing over so many ways to make the first.

    Those of a step's own hypotheses are found once, for all the steps that share them.
    """
    shared = (
        None if start.lines or start.is_a_case or start.goal == _NO_GOAL else _shared(start.facts.setting)
    )
    stage = (shared and start.then(*reduced(shared, skipped).lines)) or start
    while not (stage := stage.sharpened).facts.absurd:
        if not (further := _solving(stage, 0 if stage.facts.solved != start.facts.solved else skipped)):
            break
        stage = further
    return stage


def _shared(setting: Setting) -> Stage | None:
    return next((_start_of(each) for each in setting.layers[::-1] if any(map(is_equality, each.given))), None)


@remembered(64)
def _start_of(setting: Setting) -> Stage:
    return Stage(Facts.of(setting), (), _NO_GOAL)


@remembered(64)
def substitutions(setting: Setting) -> tuple[Proof, Facts]:
    """Return the lines that solve the equalities, and the facts after them. Most identities need no more."""
    facts, shared = Facts.of(setting), _shared(setting)
    lines = reduced(shared, 0).lines if shared else ()
    for index in reversed(range(len(lines))):
        trial = lines[:index] + lines[index + 1 :]
        if not isinstance(lines[index], Substitution) and facts.after(trial):
            lines = trial
    return (lines, after) if (after := facts.after(lines)) else ((), facts)


def _solving(start: Stage, skipped: int) -> Stage | None:
    """Make one substitution, after passing over so many that are possible."""
    preferred = [Symbol(name) for each in start.facts.setting.layers[::-1] for name in each.solve_for]
    zeros = (each.value for each in start.known if each.signs == NULL and each.value)
    equalities = [
        factor for each in zeros for factor in each.factors[1] if start.rewriter.signs(factor) == NULL
    ]

    def cost(choice: tuple[Expr, Symbol]) -> tuple[int, int, int]:
        factor, symbol = choice
        return [*preferred, symbol].index(symbol), factor.coefficients(symbol)[1].size, factor.size

    for factor, symbol in sorted(
        ((f, s) for f in equalities for s in f.sorted_symbols if f.is_linear_in(s)), key=cost
    ):
        offset, slope = factor.coefficients(symbol)
        if (stage := start.signing(slope, NON_ZERO)) and (skipped := skipped - 1) < 0:
            value = stage.rewriter.factored(-offset / slope).node
            gap = difference(Name(symbol.text), value)
            shown = stage.deducing(gap, stage.rewriter.factored(factor / slope), obvious=True)
            if shown and (solved := shown.then(Substitution(Name(symbol.text), value))):
                return solved
    return _without_a_root(start) or _squaring(start, equalities)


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
