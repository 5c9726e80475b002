"""A study has the results about one model. Each is recalled or computed when it is first asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

from reportgen.algebra.limits import Attempt, OutOfReach, ceiling, clock, forget
from reportgen.algebra.signs.decide import Depth, is_empty
from reportgen.algebra.smt import SolverTime, clock_stops, warm_up
from reportgen.analyses.analysis import Analysis, Knowledge
from reportgen.analyses.certifying import Certificates, certified, joined, steps_of
from reportgen.analyses.conclusions import Conclusions, conclusions_of, further_thresholds, scope_of
from reportgen.analyses.documents import Document
from reportgen.analyses.equilibria.analysis import EQUILIBRIA
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.instance import Classified, Values, equilibria_at, parameter_values
from reportgen.analyses.equilibria.naming import named_points
from reportgen.analyses.field import VectorField
from reportgen.analyses.infinity.analysis import INFINITY
from reportgen.analyses.infinity.compactification import is_polynomial
from reportgen.analyses.infinity.instance import AtInfinity, blown_up, infinite_at
from reportgen.analyses.registry import ANALYSES
from reportgen.analyses.reproduction.numbers import in_terms_of_numbers
from reportgen.analyses.scaling.results import Translation
from reportgen.app.cache import inputs
from reportgen.app.cache.memo import Memo, fingerprint
from reportgen.app.cache.store import Store, users_store
from reportgen.claims.borrowing import names_in_derivation, thresholds_among, with_borrowed_names
from reportgen.claims.check import Checker
from reportgen.claims.coverage import Coverage, coverage
from reportgen.claims.proved import NOTHING_PROVED, Proved, functions_borne_on
from reportgen.claims.steps import certified_verdict
from reportgen.claims.verdict import Checked, Verdict
from reportgen.errors import InputError
from reportgen.model.model import Assertion, Claim, Model, Spelling, System
from reportgen.model.statuses import Stability, Status
from reportgen.model.tables.values import parse_values
from reportgen.output.documents import results_document

Result = TypeVar("Result")
#: The names of the verdicts, and of their certificates, among the results of a study.
CLAIMS, _CERTIFIED = "claims", "certified claims"
#: The work allowed for each check that the model admits some values at all.
_WORK = 10_000_000


class Study:
    def __init__(
        self, model: Model, progress: Callable[[str], None] = lambda step: None, store: Store | None = None
    ) -> None:
        self.model = model
        self.progress = progress
        self.store = store or users_store()
        #: The kinds of result that the clock has cut short.
        self.cut_short: set[type] = set()
        #: The results of the analyses so far, by their names.
        self.results: dict[str, Any] = {}
        self._stops, self._solver_time = 0, SolverTime()
        #: There is one of each for the claims that borrow names from the report, and one for the others.
        self._checkers: dict[bool, Checker] = {}
        self._settings: dict[bool, str | None] = {}
        with clock.essential("Reading the equations", whole=True):
            self._read(model)

    def _read(self, model: Model) -> None:
        try:
            self.field = VectorField.of(model.system)
        except OutOfReach as limit:
            raise InputError(f"{model.file}: [equations]: {limit}") from None
        field = self.field
        if Attempt(_WORK).run(lambda: is_empty(field.domain, Depth.FULL)):
            raise InputError(f"{model.file}: no parameter values satisfy both [ranges] and assume")
        if Attempt(_WORK).run(lambda: is_empty(field.domain.where(field.within_ranges & field.defined))):
            raise InputError(f"{model.file}: [equations] are defined nowhere within [ranges]")
        if model.system.infected:
            self.model = model = self._in_terms_of_numbers(model)
            self.field = VectorField.of(model.system)
        #: The analyses that apply to this model.
        self.analyses = [each for each in ANALYSES if each.applies(model, self.field)]
        self.examples: list[Values] = [
            parameter_values(model.system, self.field, each.values, each.place) for each in model.examples
        ]
        for figure in model.diagrams + model.maps:
            parameter_values(model.system, self.field, figure.values, figure.place)

    def _in_terms_of_numbers(self, model: Model) -> Model:
        def changed() -> tuple[System, Mapping[str, Spelling]]:
            found = in_terms_of_numbers(model, self.field)
            return found.system, found.spellings

        memo = Memo(self.store, tuple, "numbers", model.system, model.spellings)
        system, spellings = self.obtained(memo, "Finding the reproduction numbers", changed)
        return replace(model, system=system, spellings=spellings)

    def obtained(self, memo: Memo[Result], step: str, compute: Callable[[], Result]) -> Result:
        """Recall a result, or else compute it and keep it, unless the clock cut it short."""
        if (result := memo.recall()) is not None:
            return result
        self.progress(step)
        if memo.kind is Derivation:
            warm_up()
        if (stops := clock_stops()) > self._stops:
            # An answer that the clock cut short must not reach this result unseen, out of some memory.
            self._stops, self.field = stops, replace(self.field)
            self._checkers.clear()
            forget()
        elif memo.kind is not Verdict:
            # Remembered work is not charged, and a budget must reach as far whatever was done before.
            forget()
        with clock.essential(step):
            result = compute()
        if clock_stops() == stops:
            memo.keep(result)
        else:
            self.cut_short.add(type(result))
        return result

    def memo_after(self, kind: type[Result], reads: object, *sources: Analysis[Any]) -> Memo[Result]:
        """Return the place of a result in the cache, which is none if a source of it was cut short."""
        return Memo(
            self.store, kind, None if any(each.result in self.cut_short for each in sources) else reads
        )

    def memo_of(self, analysis: Analysis[Result]) -> Memo[Result]:
        return self.memo_after(analysis.result, inputs.of_derivation(self.model), *analysis.needs)

    def of(self, analysis: Analysis[Result]) -> Result:
        """Return the result of an analysis that applies, after those of the analyses that it needs."""
        if analysis.name not in self.results:
            needed = self.knowledge(analysis.needs)

            def run() -> Result:
                with ceiling(analysis.work), self._solver_time.running():
                    return analysis.run(replace(needed, field=self.field))  # A cut makes the field anew.

            self.results[analysis.name] = self.obtained(self.memo_of(analysis), analysis.step, run)
        result: Result = self.results[analysis.name]
        return result

    def knowledge(self, analyses: Iterable[Analysis[Any]]) -> Knowledge:
        results = {each.name: self.of(each) if each in self.analyses else None for each in analyses}
        return Knowledge(self.model, self.field, results, self.progress)

    @property
    def derivation(self) -> Derivation:
        return self.of(EQUILIBRIA)

    @cached_property
    def conclusions(self) -> Knowledge:
        """Gather the theorems, and the result of every analysis with what those theorems settle."""
        known = self.knowledge(ANALYSES)
        memo = self.memo_after(Conclusions, inputs.of_derivation(self.model), *ANALYSES)
        found = self.obtained(memo, "Gathering the theorems", partial(conclusions_of, known))
        return replace(known, results={**known.results, **found.settled}, theorems=found.theorems)

    @cached_property
    def certificates(self) -> Certificates:
        """Seek a proof of each step of the analyses."""
        known = self.conclusions
        memo = self.memo_after(Certificates, inputs.of_derivation(self.model), *ANALYSES)
        return self.obtained(memo, "Writing out the proofs", lambda: certified(steps_of(known)))

    @property
    def document(self) -> Document:
        """Return the contents of derivation.json."""
        known, kinds = self.conclusions, {Conclusions, *(each.result for each in ANALYSES)}
        return results_document(known, cut_short=not self.cut_short.isdisjoint(kinds))

    @property
    def warnings(self) -> list[str]:
        """The warnings say what the analyses have left undecided."""
        results = ((each, self.conclusions.of(each)) for each in ANALYSES)
        return [text for each, result in results if result is not None for text in each.warnings(result)]

    @property
    def reduction_fails(self) -> bool:
        """Say whether the file states a reduction that is not proved, which is a finding."""
        reduction = self.derivation.reduction
        return bool(reduction and reduction.verdict != Status.PROVED)

    @cached_property
    def with_borrowed_names(self) -> Model:
        """This model also defines the report's names that claims use. It derives no more than they need."""
        system = self.model.system
        sources = (
            lambda: names_in_derivation(self.derivation, system),
            lambda: thresholds_among(further_thresholds(self.conclusions), system),
        )
        return with_borrowed_names(self.model, sources)

    def _model_for(self, *claims: Claim) -> Model:
        return self.with_borrowed_names if any(each.borrowed for each in claims) else self.model

    def _checker(self, claim: Claim) -> Checker:
        if (key := bool(claim.borrowed)) not in self._checkers:
            self._checkers[key] = Checker(self._model_for(claim), self.field, self.examples)
        return self._checkers[key]

    def _setting_of(self, claim: Claim) -> str | None:
        """The formulas of borrowed names are part of it, so a verdict does not outlive their meanings."""
        if (key := bool(claim.borrowed)) not in self._settings:
            self._settings[key] = fingerprint(inputs.of_every_claim(self._model_for(claim)), self.examples)
        return self._settings[key]

    def verdict_memo(
        self, claim: Claim, assertion: Assertion, proved: Proved = NOTHING_PROVED
    ) -> Memo[Verdict]:
        setting = self._setting_of(claim) if not proved.theorems or not self.cut_short else None
        return Memo(self.store, Verdict, setting, inputs.of_claim(claim), assertion, bool(proved.theorems))

    def _verdict(self, claim: Claim, assertion: Assertion, proved: Proved = NOTHING_PROVED) -> Verdict:
        memo, step = self.verdict_memo(claim, assertion, proved), f"Checking {claim.ref}"
        return self.obtained(memo, step, lambda: self._checker(claim).verdict(claim, assertion, proved))

    def _uninformed(self, claim: Claim) -> Checked:
        verdict = partial(self._verdict, claim)
        return Checked(
            claim, verdict(claim.assertion), verdict(claim.correction) if claim.correction else None
        )

    def checked_from_equations(self) -> list[Checked]:
        """Return the verdicts that need no analysis, which a worker can therefore give meanwhile."""
        if CLAIMS not in self.results:
            self.results[CLAIMS] = [self._uninformed(each) for each in self.model.claims if not each.borrowed]
        return list(self.results[CLAIMS])

    @cached_property
    def checked(self) -> list[Checked]:
        """Give the verdicts. The model is derived only if a theorem may decide what the equations did not."""

        def informed(claim: Claim, assertion: Assertion, verdict: Verdict) -> Verdict:
            if verdict.status != Status.UNDECIDED or not (functions := functions_borne_on(claim, assertion)):
                return verdict
            proved = replace(self.proved, counts_alone=functions == {"count"})
            found = self._verdict(claim, assertion, proved)
            return verdict if proved.counts_alone and found.status == Status.UNDECIDED else found

        borrowing = {each: self._uninformed(each) for each in self.model.claims if each.borrowed}
        others = iter(self.checked_from_equations())
        return [
            Checked(
                c := each.claim,
                informed(c, c.assertion, each.verdict),
                informed(c, c.correction, each.correction) if c.correction and each.correction else None,
            )
            for each in (borrowing.get(claim) or next(others) for claim in self.model.claims)
        ]

    def certified_verdicts(self, checked: Iterable[Checked]) -> Certificates:
        """Return the steps behind the verdicts. A worker may have supplied some, with its results."""
        found, parts = self.results.setdefault(_CERTIFIED, {}), []
        for each in checked:
            claim = each.claim
            for assertion, verdict, place in (
                (claim.assertion, each.verdict, claim.ref),
                (claim.correction, each.correction, f"{claim.ref}, corrected"),
            ):
                if assertion and verdict:
                    if (key := (claim, assertion, verdict.status)) not in found:
                        reads = self._setting_of(claim), inputs.of_claim(claim), assertion, verdict
                        certify = partial(
                            certified_verdict, self._model_for(claim), claim, assertion, verdict
                        )
                        memo = Memo(self.store, Certificates, *reads)
                        found[key] = self.obtained(memo, f"Certifying {claim.ref}", certify)
                    parts.append(found[key].placed(place))
        return joined(parts)

    @property
    def proved(self) -> Proved:
        return Proved(self.conclusions.theorems, scope_of(self.conclusions))

    @cached_property
    def coverage(self) -> list[Coverage]:
        model = self._model_for(*(each for each in self.model.claims if each.case_of))
        step = "Checking that the cases of each theorem cover it"
        memo: Memo[list[Coverage]] = Memo(self.store, list, inputs.of_coverage(model))
        return [
            replace(each, refs=tuple(claim.ref for claim in model.claims if claim.case_of == each.theorem))
            for each in self.obtained(memo, step, lambda: coverage(model, self.field))
        ]

    def classify(self, at: str) -> list[Classified]:
        """Find and classify every equilibrium at values such as "a=1/2,b=3"."""
        values = self._values(at)
        with clock.essential("Classifying"):
            found = equilibria_at(self.field, values, named_points(self.model.system))
            found = [blown_up(self.field, values, each) for each in found]
        # Deriving takes long, and is likely to settle a point only if the file offers a function for it.
        if self.model.system.lyapunov and any(each.stability == Stability.UNDECIDED for each in found):
            return [self.proved.classified(each, values) for each in found]
        return found

    def classify_infinite(self, at: str) -> list[AtInfinity] | None:
        """Do the same at infinity, or return None if the field cannot be compactified."""
        if not (INFINITY in self.analyses or is_polynomial(self.field)):
            return None
        with clock.essential("Classifying the points at infinity"):
            return infinite_at(self.field, self._values(at))

    def translation(self, at: str, equilibria: Sequence[Classified]) -> Translation | None:
        """Only the study of a reduced system has other states to give the equilibria in."""
        return None

    def _values(self, at: str) -> Values:
        system = self.model.system
        with clock.essential("Reading --at", whole=True):
            return parameter_values(system, self.field, parse_values(at, system), "--at")
