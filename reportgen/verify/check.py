"""Deciding claims. A proof shows that no counterexample exists; a counterexample is confirmed on its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from reportgen.algebra.decide import Effort, find
from reportgen.algebra.expression import ONE, Expr, OutOfReach, Symbol, by_name
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    Undecided,
    all_of,
    leaves,
    rewritten,
    substituted,
    symbols_of,
)
from reportgen.algebra.region import Region
from reportgen.algebra.sampling import tidy_solutions
from reportgen.algebra.writing import Writer
from reportgen.dynamics.field import VectorField
from reportgen.dynamics.instance import Values, holds
from reportgen.language.syntax import Comparison, Node, Truth
from reportgen.model.model import Assertion, Model
from reportgen.verify.frame import Frame, Frames
from reportgen.verify.observations import observations
from reportgen.verify.statements import ClaimScope
from reportgen.verify.verdict import Checked, Verdict

#: How many sample points are tried as counterexamples when the decision procedure gives no answer.
_SAMPLES = 25


def check(
    model: Model,
    field: VectorField,
    examples: Sequence[Values] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> list[Checked]:
    """The verdict on each claim. The `examples` are among the points tried as counterexamples."""
    frames = Frames(model, field, ClaimScope)
    results = []
    for index, claim in enumerate(model.claims, start=1):
        progress(f"Checking claim {index} of {len(model.claims)}: {claim.ref}")

        def verdict(assertion: Assertion) -> Verdict:
            try:
                return _Inquiry(frames.of(claim), assertion, () if claim.system else examples).verdict()  # noqa: B023
            except OutOfReach as limit:
                return Verdict("undecided", str(limit))

        results.append(
            Checked(claim, verdict(claim.assertion), claim.correction and verdict(claim.correction))
        )
    return results


def _possibly(formula: Formula) -> Formula:
    return rewritten(formula, undecided=TRUE)


def _surely(formula: Formula) -> Formula:
    return rewritten(formula, undecided=FALSE)


class _Inquiry:
    def __init__(self, frame: Frame, assertion: Assertion, examples: Sequence[Values]) -> None:
        self._frame = frame
        self._examples = examples
        self._chain = assertion.chain
        self._given = assertion.given or Truth(True)
        self._parts = (
            [assertion.then] if assertion.then else [Comparison(p, ("==",)) for p in pairwise(self._chain)]
        )
        scope = ClaimScope(frame)
        defined = self._defined(scope)
        self._premise = defined & scope.within(frame.field.domain.where(defined)).statement(self._given)
        self._region = frame.field.domain.where(_possibly(self._premise))
        self._scope = scope.within(self._region)

    def _defined(self, scope: ClaimScope) -> Formula:
        return all_of(map(scope.defined, [self._given, *self._parts]))

    def _limits(self, symbols: Iterable[Symbol]) -> Formula:
        return all_of(self._frame.limits.get(symbol, TRUE) for symbol in symbols)

    def _bounded(self, formula: Formula) -> Region:
        return self._region.where(formula & self._limits(by_name(symbols_of(formula & self._premise))))

    def verdict(self) -> Verdict:
        if find(self._bounded(TRUE), Effort.FULL).impossible:
            return Verdict("vacuous")
        verdicts = []
        for index, part in enumerate(self._parts):
            verdicts.append(verdict := self._decide(part))
            if verdict.status == "refuted":
                return self._located(verdict, index + 1) if self._chain else verdict
        undecided = (each for each in verdicts if each.status == "undecided")
        return next(undecided, Verdict("proved", identity=all(each.identity for each in verdicts)))

    def _located(self, verdict: Verdict, step: int) -> Verdict:
        later = (
            index
            for index, entry in enumerate(self._chain)
            if index >= step
            and self._decide(Comparison((self._chain[0], entry), ("==",))).status == "refuted"
        )
        return replace(verdict, step=step, wrong=tuple(later))

    def _decide(self, part: Node) -> Verdict:
        fails = self._scope.statement(part, holds=False)
        if isinstance(part, Comparison) and set(part.relations) == {"=="}:
            if substituted(fails, self._region.eliminated().solved) == FALSE:
                return Verdict("proved", identity=True)
        suspect = self._bounded(_possibly(fails))
        answer = find(suspect)
        if answer.impossible:
            return Verdict("proved")
        symbols = [*self._frame.field.parameters, *by_name(self._scope.symbols_met())]
        symbols += by_name(symbols_of(self._limits(symbols)))
        certain = self._region.where(_surely(self._premise & fails) & self._limits(symbols))
        for point in self._candidates(certain, suspect):
            values = {symbol: point.get(symbol, ONE) for symbol in symbols}
            if refutation := self._confirmed(part, values):
                return refutation
        if answer.reason and (answer := find(suspect, Effort.FULL)).impossible:
            return Verdict("proved")
        doubts = (leaf.reason for leaf in leaves(self._premise & fails) if isinstance(leaf, Undecided))
        return Verdict("undecided", answer.reason or next(doubts, "a counterexample could not be confirmed"))

    def _candidates(self, certain: Region, suspect: Region) -> Iterator[Mapping[Symbol, Expr]]:
        yield from filter(None, [find(certain).point])
        yield from self._examples
        loose = self._bounded(TRUE).eliminated()
        samples = {tuple(point.items()): point for point in tidy_solutions(loose.formula, 20 * _SAMPLES)}
        for point in list(samples.values())[:: max(1, len(samples) // _SAMPLES)]:
            with suppress(ZeroDivisionError):
                yield point | {symbol: value.subs(point) for symbol, value in loose.solved.items()}
        for region in (suspect, certain):
            yield from filter(None, [find(region, Effort.FULL).point])
        yield {}

    def _confirmed(self, part: Node, values: Mapping[Symbol, Expr]) -> Verdict | None:
        """Substitute the values into the claim itself, and derive everything again for those numbers."""
        if any(value.symbols for value in values.values()):
            return None
        limits = self._limits(values)
        scope = ClaimScope(self._frame).within(Region(), values)
        demands: list[Callable[[], Formula]] = [
            lambda: substituted(self._frame.field.domain.formula & limits, values),
            lambda: self._defined(scope),
            lambda: scope.statement(self._given),
            lambda: scope.statement(part, holds=False),
        ]
        if not all(holds(_surely(demand())) for demand in demands):
            return None
        written = {symbol.text: Writer().write(value) for symbol, value in values.items()}
        return Verdict("refuted", counterexample=written, observed=tuple(observations(scope, part)))
