"""The judge gives the verdict on one equality of two numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import FALSE, Formula, all_of, has_sign, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NULL
from reportgen.algebra.transcendental import is_algebraic
from reportgen.audit.calculus import unknowns_in
from reportgen.audit.counterexample import refutation
from reportgen.audit.glossary import Definition
from reportgen.audit.grids import Misfit
from reportgen.audit.intent import Indications, Role, Stance
from reportgen.audit.laws import by_laws
from reportgen.audit.meanings import Meanings
from reportgen.audit.numbers import Floats, holds_somewhere
from reportgen.audit.results import PROVED, Ruling, Slip, StepKind, StepStatus, undecided
from reportgen.audit.slips import find_slips, sites
from reportgen.audit.substitutions import Locus, LocusSearch, Statement
from reportgen.model.language.syntax import Node, Number

Sides = tuple[Node, Node]
_IMAGINARY = {Symbol("i"), Symbol("j")}
CONDITIONAL = "it holds under a condition"
REDEFINED = "it holds with another definition"
UNEXPLAINED = "an equation, or a step that uses something which the text does not state"


@dataclass(frozen=True)
class Context:
    """A step may rest on the `statements`, latest first, and on other definitions of its names."""

    meanings: Meanings
    assumptions: Sequence[Node]
    statements: Callable[[Sequence[Node]], Sequence[Statement]]
    variants: Callable[[Sequence[Node]], Iterator[tuple[Sequence[Definition], Meanings]]]


@dataclass(frozen=True)
class _Reading:
    sides: Sides
    values: tuple[Value, Value]
    difference: Expr
    defined: Formula


class Judge:
    """It judges the `readings` of one step, the likeliest first, and refutes only if all of them fail."""

    def __init__(self, context: Context, readings: Sequence[Sides]) -> None:
        self._context, self._meanings = context, context.meanings
        self._trees = [side for sides in readings for side in sides]
        self._readings: list[_Reading] = []
        self._obstacle: str | None = None
        self._assumed = (
            Region().where(all_of(map(self._meanings.condition, context.assumptions))).eliminated()
        )
        misfit = None
        for sides in readings:
            try:
                reading = self._read(self._meanings, sides)
            except Misfit as error:
                misfit = str(error)
            except OutOfReach as limit:
                self._obstacle = self._obstacle or str(limit)
            else:
                self._readings += [reading] if reading.defined != FALSE else []
                if reading.defined != FALSE and not reading.difference:
                    break
        if not self._readings:
            self._obstacle = self._obstacle or misfit or "a side is undefined with the definitions in force"

    def _read(self, meanings: Meanings, sides: Sides) -> _Reading:
        left, right = (meanings.value(each).subs(self._assumed.solved) for each in sides)
        return _Reading(sides, (left, right), left.expr - right.expr, left.defined & right.defined)

    def _admissible(self, symbols: frozenset[Symbol]) -> Formula:
        return self._assumed.formula & substituted(
            self._meanings.setting.admissible(symbols), self._assumed.solved
        )

    def proof(self) -> Ruling | None:
        """Return the verdict if the step holds, or seems to."""
        if any(not each.difference for each in self._readings):
            if self._context.assumptions and self._assumed.formula == FALSE:
                return undecided("nothing satisfies the assumptions")
            return PROVED
        for each in self._readings:
            admissible = self._admissible(each.difference.symbols) & each.defined
            if holds_somewhere(each.difference, within=admissible):
                if is_algebraic([each.difference]):
                    if implies(Region().where(admissible), has_sign(each.difference, NULL)):
                        return PROVED
                    return undecided("it holds for some signs of what is under its roots or bars")
                with suppress(OutOfReach, ZeroDivisionError):
                    if not by_laws(each.difference):
                        return PROVED
                return undecided(
                    "it holds at sample points, but its functions are outside what the methods decide"
                )
        return None

    def excuse(self, sizes: range = range(1, 2), thorough: bool = False) -> Ruling | None:
        """Return the verdict if the step holds under so many statements of the text."""
        differences = [each.difference for each in self._readings]
        if locus := differences and self._search(far=thorough).explaining(
            differences, sizes, 60 if thorough else 12 // sizes[-1]
        ):
            return Ruling(StepStatus.UNDECIDED, reason=CONDITIONAL, condition=locus.equations)
        return None

    def redefinition(self, thorough: bool = False) -> Ruling | None:
        """Return the verdict if the step holds with another definition of a name."""
        for definitions, meanings in self._context.variants(self._trees):
            changed = []
            for reading in self._readings[:4]:
                with suppress(OutOfReach):
                    other = self._read(meanings, reading.sides)
                    if other.difference != reading.difference and other.defined != FALSE:
                        changed.append(other.difference)
            locus = Locus() if any(not each or holds_somewhere(each, tries=6) for each in changed) else None
            if not locus and thorough and changed:
                locus = self._search(meanings).explaining(changed, range(1, 2))
            if locus:
                condition = (*((each.head, each.body) for each in definitions), *locus.equations)
                return Ruling(StepStatus.UNDECIDED, reason=REDEFINED, condition=condition)
        return None

    @cached_property
    def _statements(self) -> Sequence[Statement]:
        return self._context.statements(self._trees)

    def _search(self, variant: Meanings | None = None, far: bool = False) -> LocusSearch:
        statements = [each for each in self._statements if far or not each.far][: 6 if variant else None]
        return LocusSearch(variant or self._meanings, statements, self._readings[0].sides)

    def verdict(self, stance: Stance) -> Ruling:
        """Judge a step that is not proved. The costly searches are kept for one that would be refuted."""
        if doubt := self._doubt():
            return doubt
        equation = undecided(
            UNEXPLAINED, StepKind.IDENTITY if stance.role is Role.REWRITING else StepKind.EQUATION
        )
        if stance.role is not Role.CONSTANT and (found := self.excuse()):
            return found
        if accusation := self._accusation(stance):
            return (
                self.excuse(range(1, 4), thorough=True)
                or self.redefinition(thorough=True)
                or self._refutation(*accusation)
            )
        if stance.role in (Role.CONSTANT, Role.OPENING):
            return (stance.role is Role.OPENING and self.redefinition()) or equation
        return self.excuse(range(2, 3)) or self.redefinition() or equation

    def _doubt(self) -> Ruling | None:
        """Return what forbids a refutation, whatever was meant."""
        if self._obstacle:
            return undecided(self._obstacle)
        meanings, setting = self._meanings, self._meanings.setting
        names = (n for n in meanings.glossary.reached(*self._trees) if not meanings.is_defined(n))
        if any(n in ("dots", "O", "o") or n.startswith("O_") for n in names if n not in setting.base):
            return undecided("terms are left out", StepKind.APPROXIMATION)
        differences = [each.difference for each in self._readings]
        if unknown := unknowns_in(*differences):
            return undecided(f"it depends on {unknown[0]}, which is not given")
        symbols = {symbol for each in differences for symbol in each.symbols}
        if any(setting.is_matrix(each.text) or each.text == "infty" for each in symbols):
            return undecided("it has vectors, matrices or infinities that are not given")
        if any(
            not setting.varies(each.text) and each.text not in setting.base for each in symbols & _IMAGINARY
        ):
            return self.excuse() or undecided("it may be about complex numbers")
        if any(map(self._is_rounding, self._readings)):
            return undecided("it holds up to the rounding of its decimals", StepKind.APPROXIMATION)
        return None

    def _is_rounding(self, reading: _Reading) -> bool:
        """Tell whether rounding explains the difference. On the left, a decimal with one place is exact."""
        moved = [
            (side, rebuild(Number(node.value + Fraction(1, (2 - index) * 10**places))))
            for index, side in enumerate(reading.sides)
            for node, _, rebuild in sites(side)
            if isinstance(node, Number) and (places := len((node.digits or "").partition(".")[2])) > 1 - index
        ]
        points = Floats.where_defined(self._meanings, self._assumed.solved, reading.sides)
        for point in islice(points, 3 if moved else 0):
            slack = sum(abs(point.value(new) - point.value(old)) for old, new in moved)
            if abs(point.value(reading.sides[0]) - point.value(reading.sides[1])) > 0.999 * slack:
                return False
        return bool(moved)

    def _accusation(self, stance: Stance) -> tuple[_Reading, Locus, Slip | None] | None:
        """Find the reading and the substitution under which the step is plainly a slip, if it is."""
        first, plain = self._readings[0], Locus(solved=self._assumed.solved)
        evidence = [Indications(self._meanings, each.sides, stance) for each in self._readings[:4]]
        if any(each.may_be_rescaled() for each in evidence):
            return None
        enough = evidence[0].suffices()
        loci = (
            [] if enough or stance.role is Role.CONSTANT else list(self._search().nearby(first.difference, 6))
        )
        for locus in (plain, *(replace(each, solved={**plain.solved, **each.solved}) for each, _ in loci)):
            for reading, signs in zip(self._readings, evidence[: 4 if locus is plain else 1], strict=False):
                for slip in islice(find_slips(self._meanings, reading.sides, locus, stance.order), 8):
                    if signs.is_equation(slip):
                        return None
                    if enough or signs.accepts(slip):
                        return reading, locus, slip
        return (first, plain, None) if enough else None

    def _refutation(self, reading: _Reading, locus: Locus, slip: Slip | None) -> Ruling:
        """Refute at a point where every reading fails, and if possible where the latest supposition holds."""
        loci = self._search().nearby(reading.difference, 3)
        near = [each for each, is_near in loci if is_near and len(each.equations) < 3]
        values = [reading.values, *(each.values for each in self._readings if each is not reading)]
        for place in (*(near if not locus.equations else ()), locus):
            solved = {**self._assumed.solved, **place.solved}
            if found := refutation(self._meanings, reading.sides, values, self._assumed.formula, solved):
                return Ruling(
                    StepStatus.REFUTED, condition=place.equations, refutation=replace(found, slip=slip)
                )
        return undecided("no exact point was found at which it fails")
