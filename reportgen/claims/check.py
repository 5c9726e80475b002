"""Deciding claims. A proof shows that no counterexample exists; a counterexample is confirmed on its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, pairwise

from reportgen.algebra.evaluate import name_of
from reportgen.algebra.expression import ONE, Expr, Symbol, by_name, constant
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, all_vanish, substituted, symbols_of
from reportgen.algebra.limits import Attempt, OutOfTime, clock
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, holds, implies
from reportgen.algebra.signs.restricting import restricted, with_squared_bounds
from reportgen.algebra.signs.sampling import spread_solutions
from reportgen.algebra.three_valued import doubt_in, possibly, surely
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.field import VectorField
from reportgen.claims.borrowing import without_formula
from reportgen.claims.frame import Frame, Frames
from reportgen.claims.informed import InformedScope
from reportgen.claims.inner_points import as_far_inside, off_the_ends
from reportgen.claims.observations import observations, witnesses
from reportgen.claims.proved import NOTHING_PROVED, Proved
from reportgen.claims.sphere import NotPolynomial
from reportgen.claims.thinness import is_thin_in
from reportgen.claims.tidying import tidy_candidates, untidiness, with_idle_names
from reportgen.claims.verdict import Checked, Verdict
from reportgen.errors import InputError
from reportgen.model.dependence import free_names, names_reached
from reportgen.model.language.syntax import And, Call, Comparison, Node, Power, Truth, names_in, walk
from reportgen.model.model import Assertion, Claim, Model, Rank
from reportgen.model.statuses import Status

#: How many sample points are tried as counterexamples when the decision procedure gives no answer.
_SAMPLES = 25
#: The work allowed for one claim.
_WORK = 60_000_000
#: The work allowed for each attempt to say more about a refutation, on which no verdict depends.
_FURTHER_WORK = 5_000_000
#: The verdict on the union of sets of parameter values is the first of these that one of them has.
_PRECEDENCE = (Status.REFUTED, Status.UNDECIDED, Status.PROVED, Status.VACUOUS)
_SMALL = (Fraction(0), Fraction(1, 100), Fraction(1, 10_000), Fraction(1, 10**8))


class Checker:
    """A checker decides claims about one model, and tries the `examples` among other counterexamples."""

    def __init__(self, model: Model, field: VectorField, examples: Sequence[Values] = ()) -> None:
        self._frames = Frames(model, field, InformedScope)
        self._examples, self._system = examples, model.system

    def verdict(self, claim: Claim, assertion: Assertion, proved: Proved = NOTHING_PROVED) -> Verdict:
        """Decide the claim as printed or as corrected. No verdict depends on what was asked before."""
        used = names_in(*filter(None, (assertion.given, assertion.then, *assertion.chain)))
        for each in claim.borrowed:
            if each.name in used and each.name not in self._system.names:
                return Verdict(Status.UNDECIDED, without_formula(each.name, self._system))
        stops, examples = clock.stops, () if claim.system else self._examples
        with Attempt(_WORK) as attempt:
            frames = (replace(each, proved=proved) for each in self._frames.of(claim))
            inquiries = (_Inquiry(frame, assertion, examples) for frame in frames)
            verdicts = {each: each.verdict() for each in inquiries}
        if isinstance(attempt.stop, NotPolynomial):
            raise InputError(f"{claim.place}: {attempt.stop}")
        if attempt.stop or clock.stops > stops:  # A part that ran out of time may not say so in its reason.
            return Verdict(Status.UNDECIDED, str(attempt.stop or OutOfTime()))
        if not verdicts:
            return Verdict(Status.VACUOUS)
        inquiry = min(verdicts, key=lambda i: (_PRECEDENCE.index(verdicts[i].status), verdicts[i].identity))
        if (verdict := verdicts[inquiry]).status != Status.REFUTED:
            return verdict
        unproved = [i for i, each in verdicts.items() if each.status in (Status.REFUTED, Status.UNDECIDED)]
        ranks = {Attempt(_FURTHER_WORK).run(each.rank) for each in unproved}
        tidied = Attempt(_FURTHER_WORK).run(partial(inquiry.tidied, verdict)) or verdict
        return replace(tidied, step=verdict.step, rank=ranks.pop() if len(ranks) == 1 else None)


def check(model: Model, field: VectorField) -> list[Checked]:
    """Decide each claim of the model, with nothing cached and no theorem known."""
    verdict = Checker(model, field).verdict
    return [
        Checked(c, verdict(c, c.assertion), verdict(c, c.correction) if c.correction else None)
        for c in model.claims
    ]


class _Inquiry:
    """An inquiry decides one assertion in one frame. Each link of a chain is a part of its own."""

    #: After a refutation, this is the false part, the counterexample, and a region of counterexamples.
    _refuted: tuple[Node, Mapping[Symbol, Expr], Region]

    def __init__(self, frame: Frame, assertion: Assertion, examples: Sequence[Values]) -> None:
        self._frame = frame
        self._examples = examples
        self._chain = assertion.chain
        self._given = assertion.given or Truth(True)
        self._parts = (
            [assertion.then] if assertion.then else [Comparison(p, ("==",)) for p in pairwise(self._chain)]
        )
        scope = InformedScope(frame)
        self._premise, self._region = self._hypothesis(scope)
        pinned = self._pinned()
        if pinned and doubt_in(self._premise):  # The values may settle what the hypothesis itself says.
            equalities = all_vanish(symbol.expr - value for symbol, value in pinned.items())
            self._premise, self._region = self._hypothesis(scope.within(scope.region, pinned), equalities)
        self._scope = scope.within(self._region, pinned)

    def _hypothesis(self, scope: InformedScope, known: Formula = TRUE) -> tuple[Formula, Region]:
        """Return where the claim is defined and its `given` holds, and a region with all those points."""
        defined, domain = known & self._defined(scope), self._frame.field.domain
        premise = defined & scope.within(domain.where(possibly(defined))).statement(self._given)
        return premise, with_squared_bounds(domain, possibly(premise))

    def _pinned(self) -> Mapping[Symbol, Expr]:
        """Find the numbers that the hypothesis sets. Unless it sets every parameter, keep only exponents."""
        roots = (
            (symbol, self._region.root_in(equality, symbol))
            for equality in self._region.equalities
            for symbol in equality.symbols
        )
        values = {symbol: root for symbol, root in roots if root is not None and root.rational is not None}
        system = self._frame.system
        if system.parameters and values.keys() >= {*self._frame.field.parameters}:
            return values
        trees = system.named_trees
        written = (self._given, *self._parts, *system.equations.values(), *trees.values())
        powers = (node for node in walk(*written) if isinstance(node, Power))
        exponents = names_reached((each.exponent for each in powers), trees)
        solved = self._region.eliminated().solved if exponents else {}
        return {s: value for s, value in solved.items() if s.text in exponents and value.rational is not None}

    def _defined(self, scope: InformedScope) -> Formula:
        return all_of(map(scope.defined, [self._given, *self._parts]))

    def _limits(self, symbols: Iterable[Symbol]) -> Formula:
        return all_of(self._frame.limits.get(symbol, TRUE) for symbol in symbols)

    def _bounded(self, formula: Formula) -> Region:
        return self._region.where(formula & self._limits(by_name(symbols_of(formula & self._premise))))

    def verdict(self) -> Verdict:
        if find(self._bounded(TRUE), Depth.FULL).impossible:
            return Verdict(Status.VACUOUS)
        verdicts = []
        for index, part in enumerate(self._parts):
            verdicts.append(verdict := self._decide(part))
            if verdict.status == Status.REFUTED:
                return replace(verdict, step=index + 1) if self._chain else verdict
        undecided = (each for each in verdicts if each.status == Status.UNDECIDED)
        return next(undecided, Verdict(Status.PROVED, identity=all(each.identity for each in verdicts)))

    def rank(self) -> Rank | None:
        """Rank a refuted assertion, if its chain ends at the right value or it fails only on a thin set."""
        if self._chain:
            ends = Comparison((self._chain[0], self._chain[-1]), ("==",))
            return Rank.SLIP if len(self._chain) > 2 and self._is_identity(ends) else None
        fails = possibly(self._scope.statement(self._parts[0], holds=False))
        hypothesis = self._region.where(self._limits(by_name(symbols_of(fails & self._premise))))
        is_thin = not doubt_in(self._premise) and is_thin_in(hypothesis, fails, self._frame.field.parameters)
        return Rank.BOUNDARY if is_thin else None

    def tidied(self, refutation: Verdict) -> Verdict:
        """Say which values of the counterexample are idle, and swap it for a tidier one that is confirmed."""
        part, point, region = self._refuted
        with_idle = partial(with_idle_names, InformedScope(self._frame), And((self._given, part)))
        if untidiness(best := with_idle(refutation)):
            with Attempt(_FURTHER_WORK // 2):
                inside = as_far_inside(region, self._frame.field.domain, point)
                for values in tidy_candidates(inside, point, best.idle):
                    if untidiness(best) and (other := self._refutation(part, values)):
                        best = min(best, with_idle(other), key=untidiness)
        return best

    def _is_identity(self, part: Node) -> bool:
        """Say whether each difference reduces to zero, by the equalities and signs in the hypothesis."""
        if not isinstance(part, Comparison) or set(part.relations) != {"=="}:
            return False
        defined = self._scope.defined(part)
        if doubt_in(defined) and not implies(self._bounded(TRUE), surely(defined)):
            return False
        values = [self._scope.value(operand).expr for operand in part.operands]
        differences = [first - second for first, second in pairwise(values) if first != second]
        try:
            return not any(restricted(self._reduced, each) for each in differences)
        except ZeroDivisionError:  # Only in a region that is empty but was not proved so.
            return False

    @cached_property
    def _reduced(self) -> Region:
        return self._region.eliminated()

    def _decide(self, part: Node) -> Verdict:
        if self._is_identity(part):
            return Verdict(Status.PROVED, identity=True)
        fails = self._scope.statement(part, holds=False)
        suspect = self._bounded(possibly(fails))
        if (answer := find(suspect)).impossible:
            return Verdict(Status.PROVED)
        free = symbols_of(self._premise & fails).intersection(self._frame.limits)
        symbols = [*self._frame.field.parameters, *by_name(free | self._scope.symbols_met())]
        symbols += by_name(symbols_of(self._limits(symbols)))
        certain = suspect
        if doubt_in(self._premise & fails):
            certain = self._region.where(surely(self._premise & fails) & self._limits(symbols))
        for point in chain(filter(None, [answer.point]), self._candidates(certain, suspect, symbols)):
            values = {symbol: point.get(symbol, ONE) for symbol in symbols}
            if substituted(suspect.formula, values) == FALSE:
                continue
            inner = off_the_ends(certain, self._frame.field.domain, values)
            for each in [inner, values] if inner else [values]:
                if refutation := self._refutation(part, each):
                    self._refuted = part, each, certain
                    return refutation
        if answer.reason and (answer := find(suspect, Depth.FULL)).impossible:
            return Verdict(Status.PROVED)
        doubt = answer.reason or doubt_in(suspect.simplified(self._premise & fails))
        return Verdict(Status.UNDECIDED, doubt or "a counterexample could not be confirmed")

    def _candidates(
        self, certain: Region, suspect: Region, symbols: Iterable[Symbol]
    ) -> Iterator[Mapping[Symbol, Expr]]:
        """Yield points that may be counterexamples, the cheapest first."""
        yield from filter(None, [find(certain).point])
        yield from self._examples
        loose = self._bounded(self._limits(symbols)).eliminated()
        for point in spread_solutions(loose.formula, _SAMPLES, 20 * _SAMPLES):
            with suppress(ZeroDivisionError):
                yield point | {symbol: value.subs(point) for symbol, value in loose.solved.items()}
        for region in (suspect, certain):
            yield from filter(None, [find(region, Depth.FULL).point])
        yield {}

    def _refutation(self, part: Node, values: Mapping[Symbol, Expr]) -> Verdict | None:
        refutation = self._confirmed(part, values)
        return refutation and (self._with_small_values(part, values) or refutation)

    def _with_small_values(self, part: Node, values: Mapping[Symbol, Expr]) -> Verdict | None:
        """Move the refutation of a `for_small` to a small value at which its body fails too."""
        for node in walk(part):
            match node:
                # A body that uses a variable bound further out has no meaning on its own.
                case Call("for_small", (parameter, body)) if free_names(body) <= free_names(part):
                    for size in _SMALL:
                        moved = {**values, Symbol(name_of(parameter)): constant(size)}
                        if self._confirmed(body, moved) and (refutation := self._confirmed(part, moved)):
                            return refutation
        return None

    def _confirmed(self, part: Node, values: Mapping[Symbol, Expr]) -> Verdict | None:
        """Substitute the values into the claim itself, and derive everything again for those numbers."""
        if any(value.symbols for value in values.values()):
            return None
        limits = self._limits(values)
        scope = self._scope.within(Region(), values)
        demands: list[Callable[[], Formula]] = [
            lambda: substituted(self._frame.field.domain.formula & limits, values),
            lambda: self._defined(scope),
            lambda: scope.statement(self._given),
            lambda: scope.statement(part, holds=False),
        ]
        if not all(holds(surely(demand())) for demand in demands):
            return None
        written = {symbol.text: Writer().write(value) for symbol, value in values.items()}
        observed = tuple(dict.fromkeys(observations(scope, part)))
        shown = tuple(witnesses(scope, observed))
        return Verdict(Status.REFUTED, counterexample=written, observed=observed, witnesses=shown)
