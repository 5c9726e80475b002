"""The steps that show where an equilibrium exists, and how many of a kind there are."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.lazy import lazy
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.analyses.equilibria.counts import CountMethod, Criterion, RootCount, RootOf
from reportgen.analyses.equilibria.derivation import Equilibrium, Requirements
from reportgen.analyses.settings import identity
from reportgen.model.language.parse import parse
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import (
    Name,
    Node,
    Not,
    Product,
    Truth,
    calls_in,
    inline,
    names_in,
    number,
    related,
)
from reportgen.model.statuses import Strength

_ZERO = number(0)
#: The discriminants of a cubic and a quartic with the coefficients a, b, c, ..., highest power first.
_DISCRIMINANTS = {
    3: "b^2*c^2 - 4*a*c^3 - 4*b^3*d - 27*a^2*d^2 + 18*a*b*c*d",
    4: "(4*(c^2 - 3*b*d + 12*a*e)^3 - (2*c^3 - 9*b*c*d + 27*b^2*e + 27*a*d^2 - 72*a*c*e)^2)/27",
}
#: What the discriminant's sign must be for at least so many real roots.
_FOR_ROOTS = {1: "<=", 2: "<", 3: ">"}


def _showing(setting: Setting, statement: Node | None, place: str) -> Step | None:
    """Return the step that shows the clauses which are not among the hypotheses, if there are any."""
    given = {each for layer in setting.layers for each in layer.given}
    left = conjunction(each for each in clauses_of(statement or Truth(True)) if each not in given)
    return None if left == Truth(True) else Step(setting, left, place=place)


@dataclass(frozen=True)
class ExistenceWorking:
    """A point's requirements give its condition, and conversely. Each way starts with what both imply."""

    base: Setting
    point: Equilibrium
    requirements: Requirements

    @lazy
    def _start(self) -> Setting:
        point = self.point
        if not point.roots:
            return self.base
        roots = (related(each.polynomial, "==", _ZERO) for each in point.roots)
        ties = (related(Name(state), "==", formula) for state, formula in point.coordinates.items())
        return self.base.assuming(*roots, *ties, solve_for=point.coordinates)

    def _step(self, statement: Node | None, *given: Node | None) -> Step | None:
        return _showing(self._start.assuming(*given), statement, self._place)

    @property
    def _place(self) -> str:
        return f"{self.point.name}, where it exists"

    @property
    def conjugate(self) -> Step | None:
        """This identity is displayed where the condition has to be drawn from a square root."""
        required = self.requirements
        if required.conjugate and self._step(self.point.exists.statement, required.with_formulas):
            left, right = required.conjugate.operands
            return identity(self._start.assuming(required.with_formulas), left, right, self._place)
        return None

    @property
    def _radicand(self) -> Step | None:
        found = self.requirements.radicand if self.conjugate else None
        return identity(self._start, found.operands[0], found.operands[1], self._place) if found else None

    @property
    def necessary(self) -> tuple[Step | None, Step | None]:
        required, entailed = self.requirements.with_formulas, self.requirements.entailed
        otherwise = self._step(Truth(False), required, Not(entailed)) if entailed else None
        lemma = self.conjugate.statement if self.conjugate else None
        # The sign of what is added to the root comes first, since the rest follows from it.
        terms = lemma.children[0].children[0].children if lemma else ()
        beside = {*names_in(*(each for each in terms if not calls_in([each], "sqrt")))}
        clauses = sorted(clauses_of(self.point.exists.statement), key=lambda c: not beside >= {*names_in(c)})
        return otherwise, self._step(conjunction(clauses), required, entailed, lemma)

    @property
    def sufficient(self) -> tuple[Step | None, Step | None]:
        condition, entailed = self.point.exists.statement, self.requirements.entailed
        given = condition, entailed, self._radicand.statement if self._radicand else None
        return self._step(entailed, condition), self._step(self.requirements.with_formulas, *given)

    @property
    def is_restated(self) -> bool:
        """Say whether the condition is other than the requirements, word for word."""
        return {*clauses_of(self.requirements.asked)} != {*clauses_of(self.point.exists.statement)}

    def steps(self) -> Iterator[Step]:
        return filter(None, (self.conjugate, self._radicand, *self.necessary, *self.sufficient))


@dataclass(frozen=True)
class CountWorking:
    """These are the steps of the proposition that counts the equilibria of this name."""

    base: Setting
    name: str
    root: RootOf
    count: RootCount

    @property
    def _place(self) -> str:
        return f"{self.name}, how many there are"

    def _at_a_root(self, *statements: Node | None) -> Setting:
        return self.base.assuming(related(self.root.polynomial, "==", _ZERO), *statements)

    @lazy
    def regular(self) -> list[Node]:
        """These conditions for an equilibrium are on the parameters alone."""
        clauses = clauses_of(self.count.admissible)
        return [each for each in clauses if each != Truth(True) and self.root.state not in names_in(each)]

    @property
    def positive(self) -> Step | None:
        """Descartes' rule is about the positive roots, and no others give equilibria."""
        statement = related(Name(self.root.state), ">", _ZERO) if self.count.by_descartes else None
        return _showing(self._at_a_root(self.count.admissible), statement, self._place)

    def _demand(self, criterion: Criterion) -> Node | None:
        if criterion.method == CountMethod.DISCRIMINANT:
            value = criterion.values[0]
            return value and related(value, _FOR_ROOTS[criterion.least], _ZERO)
        if criterion in self.count.further:
            return criterion.demand
        low, high, below, above = criterion.values
        assert below and above
        ordered = [related(low, "<", high)] if low and high else []
        return conjunction([*ordered, related(Product((below, above)), "<", _ZERO)])

    def demanded(self, criterion: Criterion) -> Step | None:
        """The condition gives the signs that the method needs."""
        if criterion.strength == Strength.NECESSARY or criterion.never:
            return None
        return _showing(self.base.assuming(criterion.condition), self._demand(criterion), self._place)

    def admitted(self, criterion: Criterion) -> Step | None:
        """The roots that the method finds give equilibria."""
        state, given = Name(self.root.state), [criterion.condition]
        if criterion.method == CountMethod.DISCRIMINANT:
            if criterion.least == 3 and criterion.strength == Strength.NECESSARY:
                return None
            given = self.regular
        elif criterion in self.count.further:
            given = list(filter(None, criterion.values))
        else:
            low, high = criterion.values[:2]
            given += [related(state, side, end) for side, end in ((">", low), ("<", high)) if end]
        return _showing(self._at_a_root(*given), self.count.admissible, self._place)

    def bounded(self, criterion: Criterion) -> Step | None:
        """No root outside the interval gives an equilibrium."""
        bounds = criterion.values[0] if criterion in self.count.further else None
        return _showing(self._at_a_root(self.count.admissible), bounds, self._place)

    def converse(self, criterion: Criterion) -> Step | None:
        """The condition is necessary."""
        if criterion.strength == Strength.SUFFICIENT:
            return None
        if criterion.method in (CountMethod.DISCRIMINANT, CountMethod.STURM):
            setting = self.base.assuming(*self.regular, self._demand(criterion))
        else:
            setting = self._at_a_root(self.count.admissible)
        return _showing(setting, criterion.condition, self._place)

    def no_square(self, criterion: Criterion) -> Step | None:
        statement = criterion.demand if criterion.method == CountMethod.DISCRIMINANT else None
        return _showing(self.base.assuming(*self.regular), statement, self._place)

    def _identities(self, criterion: Criterion) -> Iterator[Step]:
        root, pairs = self.root, []
        if criterion.method == CountMethod.DISCRIMINANT:
            letters = dict(zip("abcde", reversed(root.coefficients), strict=False))
            pairs = [(inline(parse(_DISCRIMINANTS[len(letters) - 1]), letters), criterion.values[0])]
        elif criterion not in self.count.further:
            ends = zip(criterion.values[:2], criterion.values[2:], strict=True)
            pairs = [(inline(root.polynomial, {root.state: end}), value) for end, value in ends if end]
        return (identity(self.base, left, right, self._place) for left, right in pairs if right)

    def steps(self) -> Iterator[Step]:
        yield from filter(None, [self.positive])
        for criterion in self.count.stated:
            yield from self._identities(criterion)
            parts = self.demanded, self.admitted, self.bounded, self.converse, self.no_square
            yield from filter(None, (each(criterion) for each in parts))
