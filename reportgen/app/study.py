"""One model, and the results about it, each recalled or computed when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from reportgen.algebra.decide import Depth, is_empty
from reportgen.algebra.expression import OutOfReach
from reportgen.algebra.irrational import symbolic_powers
from reportgen.algebra.limits import clock, forget
from reportgen.algebra.smt import clock_stops, warm_up
from reportgen.analyses.boundedness.document import bounds_document
from reportgen.analyses.boundedness.results import Bounds
from reportgen.analyses.boundedness.survey import bounds_of
from reportgen.analyses.documents import Document
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.derive import derive
from reportgen.analyses.equilibria.document import derivation_document
from reportgen.analyses.equilibria.instance import Classified, Values, equilibria_at, parameter_values
from reportgen.analyses.equilibria.naming import named_points
from reportgen.analyses.field import VectorField
from reportgen.analyses.global_stability.document import structure_document
from reportgen.analyses.global_stability.results import Structure
from reportgen.analyses.global_stability.survey import structure_of
from reportgen.analyses.infinity.compactification import is_polynomial, wanted
from reportgen.analyses.infinity.derive import infinity_of
from reportgen.analyses.infinity.document import infinity_document
from reportgen.analyses.infinity.finite import blown_up
from reportgen.analyses.infinity.instance import AtInfinity, infinite_at
from reportgen.analyses.infinity.results import Infinity
from reportgen.analyses.reproduction.numbers import in_terms_of_numbers
from reportgen.app.cache import inputs
from reportgen.app.cache.memo import Memo, fingerprint
from reportgen.app.cache.store import Store, users_store
from reportgen.claims.check import Checker
from reportgen.claims.coverage import Coverage, coverage
from reportgen.claims.verdict import Checked, Verdict
from reportgen.errors import InputError
from reportgen.model.language.syntax import inline, number
from reportgen.model.model import Assertion, Claim, Model, Spelling, System
from reportgen.model.tables.values import parse_values
from reportgen.output.checksum import sealed

Result = TypeVar("Result")


class Study:
    def __init__(
        self, model: Model, progress: Callable[[str], None] = lambda step: None, store: Store | None = None
    ) -> None:
        self.model = model
        self.progress = progress
        self.store = store or users_store()
        #: The kinds of result that the clock has cut short.
        self.cut_short: set[type] = set()
        self._stops = 0
        with clock.essential("Reading the equations", whole=True):
            self._read(model)

    def _read(self, model: Model) -> None:
        try:
            self.field = VectorField.of(model.system)
        except OutOfReach as limit:
            raise InputError(f"{model.file}: [equations]: {limit}") from None
        if is_empty(self.field.domain, Depth.FULL):
            raise InputError(f"{model.file}: no parameter values satisfy both [ranges] and assume")
        if is_empty(self.field.domain.where(self.field.within_ranges & self.field.defined)):
            raise InputError(f"{model.file}: [equations] are defined nowhere within [ranges]")
        if model.system.infected:
            self.model = model = self._in_terms_of_numbers(model)
            self.field = VectorField.of(model.system)
        #: Whether the report has the chapter on the Poincaré disc.
        self.goes_to_infinity = wanted(model, self.field)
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
        """The result from the cache; or else computed, and kept unless the clock cut it short."""
        if (result := memo.recall()) is not None:
            return result
        self.progress(step)
        if memo.kind is Derivation:
            warm_up()
        if (stops := clock_stops()) > self._stops:
            # An answer that the clock cut short must not reach this result unseen, out of some memory.
            self._stops, self.field = stops, replace(self.field)
            vars(self).pop("_checker", None)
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

    def memo_after(self, kind: type[Result], reads: object, *sources: type) -> Memo[Result]:
        """What follows from a result that was cut short has no place in the cache."""
        return Memo(self.store, kind, reads if self.cut_short.isdisjoint(sources) else None)

    @cached_property
    def derivation(self) -> Derivation:
        memo = Memo(self.store, Derivation, inputs.of_derivation(self.model))
        return self.obtained(memo, "Deriving", lambda: derive(self.model, self.field, self.progress))

    @cached_property
    def bounds_memo(self) -> Memo[Bounds]:
        return Memo(self.store, Bounds, inputs.of_derivation(self.model))

    @cached_property
    def bounds(self) -> Bounds:
        step = "Deciding invariance and boundedness"
        return self.obtained(self.bounds_memo, step, lambda: bounds_of(self.model, self.field))

    @cached_property
    def infinity(self) -> Infinity | None:
        if not self.goes_to_infinity:
            return None
        derivation = self.derivation
        memo = self.memo_after(Infinity, inputs.of_derivation(self.model), Derivation)
        return self.obtained(
            memo, "Analysing the points at infinity", lambda: infinity_of(self.model, derivation)
        )

    @cached_property
    def structure(self) -> Structure:
        derivation, bounds = self.derivation, self.bounds
        memo = self.memo_after(Structure, inputs.of_derivation(self.model), Derivation, Bounds)
        step = "Looking for conserved totals and global results"
        return self.obtained(memo, step, lambda: structure_of(self.model, derivation, bounds))

    @property
    def document(self) -> Document:
        """The contents of derivation.json."""
        document: Document = derivation_document(self.model, self.derivation) | {
            "bounds": bounds_document(self.bounds),
            "structure": structure_document(self.structure, self.model),
            "infinity": self.infinity and infinity_document(self.infinity),
        }
        document["cut_short"] |= not self.cut_short.isdisjoint({Bounds, Structure, Infinity})
        return sealed(document)

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self.model, self.field, self.examples)

    @cached_property
    def _setting_of_claims(self) -> str | None:
        return fingerprint(inputs.of_every_claim(self.model), self.examples)

    def verdict_memo(self, claim: Claim, assertion: Assertion) -> Memo[Verdict]:
        return Memo(self.store, Verdict, self._setting_of_claims, inputs.of_claim(claim), assertion)

    @cached_property
    def checked(self) -> list[Checked]:
        claims = self.model.claims

        def verdict(index: int, claim: Claim, assertion: Assertion) -> Verdict:
            memo, step = (
                self.verdict_memo(claim, assertion),
                f"Checking claim {index} of {len(claims)}: {claim.ref}",
            )
            return self.obtained(memo, step, lambda: self._checker.verdict(claim, assertion))

        return [
            Checked(
                c, verdict(index, c, c.assertion), verdict(index, c, c.correction) if c.correction else None
            )
            for index, c in enumerate(claims, start=1)
        ]

    @cached_property
    def coverage(self) -> list[Coverage]:
        model, step = self.model, "Checking that the cases of each theorem cover it"
        memo: Memo[list[Coverage]] = Memo(self.store, list, inputs.of_coverage(model))
        return [
            replace(each, refs=tuple(claim.ref for claim in model.claims if claim.case_of == each.theorem))
            for each in self.obtained(memo, step, lambda: coverage(model, self.field))
        ]

    def classify(self, at: str) -> list[Classified]:
        """Every equilibrium at values such as "a=1/2,b=3"."""
        values = self._values(at)
        with clock.essential("Classifying"):
            field = self._with_exponents(values)
            found = equilibria_at(field, values, named_points(self.model.system))
            return [blown_up(field.at(values), each) for each in found]

    def _with_exponents(self, values: Values) -> VectorField:
        """The equations read again with their exponents put in, since an integer admits any base."""
        symbols = {each for _, exponent in symbolic_powers(self.field.rhs) for each in exponent.symbols}
        numbers = {
            s.text: number(n) for s in symbols & values.keys() if (n := values[s].rational) is not None
        }
        if not numbers:
            return self.field
        system = self.model.system
        equations, definitions = (
            {name: inline(tree, numbers) for name, tree in table.items()}
            for table in (system.equations, system.definitions)
        )
        return VectorField.of(replace(system, equations=equations, definitions=definitions))

    def classify_infinite(self, at: str) -> list[AtInfinity] | None:
        """The equilibria at infinity there; None unless the field can be compactified."""
        if not (self.goes_to_infinity or is_polynomial(self.field)):
            return None
        with clock.essential("Classifying the points at infinity"):
            return infinite_at(self.field, self._values(at))

    def _values(self, at: str) -> Values:
        system = self.model.system
        with clock.essential("Reading --at", whole=True):
            return parameter_values(system, self.field, parse_values(at, system), "--at")
