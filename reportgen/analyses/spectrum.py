"""What the Routh-Hurwitz conditions say of a Jacobian, as conditions on the parameters alone.

The entries may hold the coordinates of a point that has no formula. A quantity then has a sign for certain
if all its coefficients have it, as a polynomial in the positive functions of the coordinates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr, product
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, has_sign
from reportgen.algebra.matrix import Matrix, determinant, trace
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, is_empty
from reportgen.algebra.signs.sets import NEGATIVE, NULL, POSITIVE, RELATION_OF, Signs, opposite, times
from reportgen.analyses.equilibria.cases import Linearisation
from reportgen.analyses.equilibria.linearisation import free_letters
from reportgen.analyses.equilibria.working import invariant_steps, jacobian_steps
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.hurwitz import named_quantities
from reportgen.analyses.stating import signed
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import Stability


@dataclass(frozen=True)
class ShownSign:
    """The named quantity has this relation to zero `when` a condition on the parameters holds."""

    quantity: str
    relation: str
    when: Node
    step: Step


@dataclass(frozen=True)
class LinearVerdict:
    """The point has this stability `when` a condition holds, by these signs.

    Stability needs all of them, and instability any one.
    """

    stability: Stability
    when: Node
    signs: tuple[ShownSign, ...]


@dataclass(frozen=True)
class Spectrum:
    """This is a Jacobian with the `verdicts` that it allows. It is a `saddle` if planar with det < 0."""

    linear: Linearisation
    verdicts: tuple[LinearVerdict, ...]
    saddle: bool
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class SpectrumReader:
    """The `region` holds all the points in question, and `parameters` all their parameter values."""

    field: VectorField
    notation: Notation
    region: Region
    parameters: Region
    setting: Setting
    place: str

    def read(self, matrix: Matrix, point: Sequence[Node]) -> Spectrum:
        blocks: list[tuple[str, ...]] = []
        if self.field.planar:
            quantities = {"det": determinant(matrix), "tr": trace(matrix)}
        else:
            found = named_quantities(matrix, free_letters(self.field.names, capital=False))
            quantities, blocks = found.quantities, found.blocks
        written = {name: self._written(value) for name, value in quantities.items()}
        entries = tuple(tuple(map(self._written, row)) for row in matrix)
        linear = Linearisation(entries, None, {name: (each,) for name, each in written.items()}, (*blocks,))
        wanted = {name: NEGATIVE if name in ("tr", *linear.eigenvalues) else POSITIVE for name in quantities}

        def sign(name: str, signs: Signs, formula: Formula) -> ShownSign:
            when, relation = self._stated(formula), RELATION_OF[signs]
            step = signed(self.setting.assuming(when), written[name], relation, f"{self.place}, {name}")
            return ShownSign(name, relation, when, step)

        verdicts = []
        right = {name: self._where(quantities[name], signs) for name, signs in wanted.items()}
        if (stable := self._stated(all_of(right.values()))) != Truth(False):
            shown = tuple(sign(name, wanted[name], each) for name, each in right.items())
            verdicts.append(LinearVerdict(Stability.STABLE, stable, shown))
        wrong = {n: self._where(quantities[n], opposite(wanted[n])) for n in wanted if right[n] != TRUE}
        wrong = self._needed(wrong)
        if wrong:
            shown = tuple(sign(name, opposite(wanted[name]), each) for name, each in wrong.items())
            verdicts.append(LinearVerdict(Stability.UNSTABLE, self._stated(any_of(wrong.values())), shown))
        identities = (
            *jacobian_steps(self.setting, entries, point, self.place),
            *invariant_steps(self.setting, linear, None, self.place),
        )
        return Spectrum(linear, tuple(verdicts), wrong.get("det") == TRUE, identities)

    def _written(self, value: Expr) -> Node:
        return self.notation.checked(self.notation.plain.write(value, self.region), value)

    def _stated(self, formula: Formula) -> Node:
        return describe(formula, self.parameters, self.notation).statement

    def _needed(self, alternatives: dict[str, Formula]) -> dict[str, Formula]:
        """Drop each alternative that adds nothing to the others, the last first."""
        kept = dict(alternatives)
        for name in reversed(alternatives):
            others = any_of(formula for other, formula in kept.items() if other != name)
            if implies(self.parameters.where(kept[name]), others):
                del kept[name]
        return kept

    def _where(self, value: Expr, signs: Signs) -> Formula:
        """Return a condition on the parameters under which the value has this strict sign."""
        if implies(self.region, has_sign(value, signs)):
            return TRUE
        states = self.field.states
        if value.symbols.isdisjoint(states):
            return has_sign(value, signs)
        doubtful = product(f for f, _ in value.factors[1].items() if not self.region.has_evident_sign(f))
        rest, coefficients = self.region.evident(value / doubtful), list(self._coefficients(doubtful))
        if rest not in (POSITIVE, NEGATIVE) or None in coefficients:
            return FALSE
        parts, signs = [each for each in coefficients if each], times(signs, rest)
        found = all_of(has_sign(c, signs | NULL) for c in parts) & any_of(has_sign(c, signs) for c in parts)
        return FALSE if is_empty(self.parameters.where(found)) else found

    def _coefficients(self, polynomial: Expr) -> Iterator[Expr | None]:
        """Yield the coefficients in the functions of the states, or None if one may not be positive."""
        moving = (g for g in polynomial.generators if not g.symbols.isdisjoint(self.field.states))
        if (generator := next(moving, None)) is None:
            yield polynomial
        elif self.region.evident(generator.expr) != POSITIVE:
            yield None
        else:
            yield from (c for each in polynomial.coefficients(generator) for c in self._coefficients(each))
