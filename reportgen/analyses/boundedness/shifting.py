"""The sign of a function on a box, shown by measuring each state from a corner of the box.

If x >= M, then x^2 - x is (x - M)^2 + (2 M - 1)(x - M) + M (M - 1), so three signs in M settle its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from itertools import product as choices

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Expr, Symbol, product, total
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE, RELATIONS
from reportgen.algebra.writing import Writer
from reportgen.analyses.boundedness.flow import RestrictedFlow
from reportgen.analyses.boundedness.majorants import majorant
from reportgen.analyses.field import names_of
from reportgen.analyses.settings import identity
from reportgen.analyses.stating import signed
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import added, multiplied, negated, sum_of, terms_of
from reportgen.model.language.syntax import (
    Name,
    Negation,
    Node,
    Power,
    Sum,
    inline,
    names_in,
    number,
    related,
)

#: A state has a bound, and lies on this side of it (1 above, -1 below).
Bound = tuple[Node, int]
_MOST_CORNERS = 8
_PLACE = "a sign in the region of escape"


@dataclass(frozen=True)
class Slacks:
    """For a `bound` M = n + a/b + ..., the `named` m = M - n, s = b m - a, ... are not negative."""

    bound: str
    named: Mapping[str, Node]
    signs: tuple[Step, ...]
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class Shift:
    """A quantity is at least the `shifted` polynomial, or equal to it if there is no `bound`.

    The `signs` are those of its coefficients, some of which are `rewritten` in the `slacks`.
    """

    shifted: Node
    bound: Step | None
    slacks: Slacks | None
    rewritten: tuple[Step, ...]
    signs: tuple[Step, ...]
    identities: tuple[Step, ...]


@dataclass(frozen=True)
class ShiftBox:
    """The `bounds` hold in a region. `setting` has the hypotheses on the parameters."""

    flow: RestrictedFlow
    setting: Setting
    bounds: Mapping[Symbol, Sequence[Bound]]

    @property
    def _whole(self) -> dict[str, Node]:
        """These abbreviations stand in the bounds. Writing them out would hide every sign."""
        used = names_in(*(node for each in self.bounds.values() for node, _ in each))
        return {name: node for name, node in self.flow.system.definitions.items() if name in used}

    @property
    def _scope(self) -> Scope:
        return Scope({k: v for k, v in names_of(self.flow.system).items() if k not in self._whole})

    def shift(
        self, quantity: Node, terms: Sequence[Expr], strict: bool, face: tuple[Symbol, Node] | None = None
    ) -> Shift | None:
        """Show that the quantity is not negative. It is the sum of the terms, on the `face` if any."""
        flow, scope, writer = self.flow, self._scope, Writer(self.flow.field.states)
        if (upper := majorant(flow, [-term for term in terms])) is None or not upper:
            return None
        lower = -upper.subs({face[0]: scope.value(face[1]).expr} if face else {})
        common = [s for s in flow.states_in(lower) if s.expr in lower.factors[1] and self.is_positive(s)]
        scale = product(state.expr ** lower.factors[1][state.expr] for state in common)
        states = flow.states_in(rest := lower / scale)
        for corner in islice(choices(*(self.bounds[state] for state in states)), _MOST_CORNERS):
            moved = {
                s: scope.value(end).expr + s.expr * side
                for s, (end, side) in zip(states, corner, strict=True)
            }
            coefficients = terms_in(rest.subs(moved), states)
            wanted = {p: ">" if strict and not any(p) else ">=" for p in coefficients}
            if (strict and ">" not in wanted.values()) or not all(
                self._evident(c, wanted[p]) for p, c in coefficients.items()
            ):
                continue
            gaps = [_gap(state, *each) for state, each in zip(states, corner, strict=True)]
            whole = list(map(Symbol, self._whole))[-1:]
            written = {
                p: writer.series(c, whole, descending=True)
                if all(map(c.is_polynomial_in, whole))
                else writer.write(c)
                for p, c in reversed(coefficients.items())
            }
            shifted = sum_of(multiplied(c, *_powers(gaps, p)) for p, c in written.items())
            shifted = multiplied(writer.write(scale), shifted)
            bound, identities = self._bounded(quantity, terms, -upper, shifted, face)
            slacks, rewritten, signs = zip(
                *(self._sign(c, wanted[p]) for p, c in written.items()), strict=True
            )
            return Shift(
                shifted,
                bound,
                next(filter(None, slacks), None),
                tuple(filter(None, rewritten)),
                signs,
                identities,
            )
        return None

    def is_positive(self, state: Symbol) -> bool:
        ends = (self.flow.value(end).expr for end, side in self.bounds[state] if side > 0)
        return any(self.flow.region.evident(each) == POSITIVE for each in ends)

    def _evident(self, coefficient: Expr, relation: str) -> bool:
        meanings = {Symbol(name): self.flow.value(Name(name)).expr for name in self._whole}
        return (
            self.flow.region.evident(coefficient.subs(meanings).subs(self.flow.fixed)) <= RELATIONS[relation]
        )

    def _sign(self, coefficient: Node, relation: str) -> tuple[Slacks | None, Step | None, Step]:
        """State the sign, with the coefficient in the slacks of the last bound if that shows it."""
        scope, value = self._scope, self._scope.value(coefficient).expr
        amounts = [
            Symbol(n)
            for n in self._whole
            if self.flow.region.evident(self.flow.value(Name(n)).expr) == POSITIVE
        ]
        region = self.flow.region.where(all_of(has_sign(each.expr, POSITIVE) for each in amounts))
        is_open = not region.evident(value) <= RELATIONS[relation] and not value.denominator.symbols
        if is_open and self._whole and (split := self._split(name := list(self._whole)[-1])):
            least, others = split
            m = Symbol(next(self.flow.unused_names("m")))
            moved = value.subs({Symbol(name): m.expr + scope.value(least).expr})
            named, values = {m.text: added([Name(name), negated(least)])}, [total(others)]
            for term, s in zip(others, unused_names(self.flow.field.names, stem="s", first=1), strict=False):
                # The positive terms with a factor b m are written with a + s in its place.
                lead, terms = (
                    term.denominator * m.expr,
                    (each / moved.denominator for each in moved.monomials),
                )
                gains = total(t for t in terms if t.terms[0][0] > 0 and not (t / lead).denominator.symbols)
                moved += gains / lead * (term.numerator + Symbol(s).expr) - gains
                named[s] = Sum((Writer([m]).write(lead), Negation(Writer().write(term.numerator))))
                values.append(term.denominator * (total(others) - term))
            loose = region.where(all_of(has_sign(Symbol(each).expr, NON_NEGATIVE) for each in named))
            if loose.evident(moved) <= RELATIONS[relation]:
                setting, node = self.setting.defining(named), Writer([m]).series(moved, [m], descending=True)
                pairs = list(zip(map(Name, named), map(Writer().write, values), strict=True))
                slacks = Slacks(
                    name,
                    named,
                    tuple(signed(setting, each, ">=", _PLACE) for _, each in pairs),
                    tuple(identity(setting, *pair, _PLACE) for pair in pairs),
                )
                known = setting.assuming(*(related(each, ">=", number(0)) for each, _ in pairs))
                return (
                    slacks,
                    identity(setting, coefficient, node, _PLACE),
                    signed(known, node, relation, _PLACE),
                )
        return None, None, signed(self.setting, coefficient, relation, _PLACE)

    def _split(self, name: str) -> tuple[Node, list[Expr]] | None:
        """Return the number in a sum of non-negative terms, and the values of the other terms."""
        flow, terms = self.flow, terms_of(self._whole[name])
        if not all(flow.region.evident(flow.value(each).expr) <= NON_NEGATIVE for each in terms):
            return None
        others = {each: self._scope.value(each).expr for each in terms if names_in(each)}
        if not all(flow.region.evident(each.denominator) == POSITIVE for each in others.values()):
            return None
        return sum_of(each for each in terms if each not in others), list(others.values())

    def _bounded(
        self,
        quantity: Node,
        terms: Sequence[Expr],
        lower: Expr,
        shifted: Node,
        face: tuple[Symbol, Node] | None,
    ) -> tuple[Step | None, tuple[Step, ...]]:
        """The quotients among the terms are at least a polynomial, throughout the state space."""
        flow = self.flow
        quotients = [term for term in terms if not flow.is_polynomial(term)]
        if lower == total(terms):
            return None, (identity(self.setting, quantity, shifted, _PLACE),)
        left, right = flow.written(*quotients), flow.written(lower - total(terms) + total(quotients))
        bound = Step(self.setting.assuming(*flow.written_closure), related(left, ">=", right), place=_PLACE)
        gap = inline(sum_of([left, negated(right)]), {face[0].text: face[1]} if face else {})
        return bound, (identity(self.setting, quantity, sum_of([shifted, gap]), _PLACE),)


def _gap(state: Symbol, end: Node, side: int) -> Node:
    high, low = (Name(state.text), end)[::side]
    return added([high, negated(low)])


def _powers(bases: Sequence[Node], powers: Sequence[int]) -> list[Node]:
    return [each if n == 1 else Power(each, number(n)) for each, n in zip(bases, powers, strict=True) if n]
