"""The discriminant of a pair of eigenvalues, as a polynomial of degree one or two in one parameter."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, constant, product
from reportgen.algebra.formula import has_sign, symbols_of
from reportgen.algebra.irrational import sqrt
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, NON_ZERO, POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.corollaries.factors import fixed_sign, varying_part
from reportgen.analyses.corollaries.ordering import INWARDS, Mark
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.model.language.shapes import added
from reportgen.model.language.syntax import Node


class Thresholds:
    """This keeps the thresholds of one parameter as symbols, so that results come out in their names."""

    def __init__(self, parameter: Symbol, derivation: Derivation, notation: Notation) -> None:
        self.parameter, self.notation = parameter, notation
        known = derivation.abbreviations
        self._meanings = {Symbol(name): each.value for name, each in known.items() if each.pivot == parameter}
        others = {name: Value(each.value) for name, each in known.items() if each.pivot != parameter}
        self._scope = Scope(others)

    def read(self, node: Node) -> Expr:
        return self._scope.value(node).expr

    def expanded(self, value: Expr) -> Expr:
        return value.subs(self._meanings)

    def named(self, value: Expr) -> Expr:
        """Return the threshold that equals the value, if there is one."""
        whole = self.expanded(value)
        return next((name.expr for name, each in self._meanings.items() if each == whole), value)

    def written(self, value: Expr, region: Region) -> Node:
        plain, whole = self.notation.plain, self.expanded(value)
        forms = [plain.write(self.named(value), region), plain.shortest(value), plain.shortest(whole)]
        for symbol in value.sorted_symbols if value.denominator == ONE else ():
            terms = (c * symbol.expr**n for n, c in enumerate(value.coefficients(symbol)))
            forms.append(added(map(plain.write, terms)))
        return min([*forms, self.notation.factored(whole, region)], key=length)


@dataclass(frozen=True)
class End:
    value: Expr
    closed: bool
    #: Whether it is an end of the parameter's range, and not of the point's existence.
    of_range: bool


@dataclass(frozen=True)
class Discriminant:
    """In the `region` it is `weight` times the monic `factor`, and the weight has that `sign`.

    The factor's roots are `centre` -+ `spread` sqrt(`radicand`), with a positive spread; if it is linear,
    the spread is zero. The trace is `slope` times the parameter's distance from `turn`, if there is one.
    """

    names: Thresholds
    region: Region
    weight: Expr
    sign: int
    factor: Expr
    centre: Expr
    spread: Expr
    radicand: Expr
    slope: Expr
    turn: Expr | None
    ends: Mapping[Mark, End]


def discriminant_in(names: Thresholds, trace: Expr, determinant: Expr, region: Region) -> Discriminant | None:
    """Find that form. If the parameter does not move the trace's sign, leave out where it is zero."""
    p, whole = names.parameter, trace**2 - 4 * determinant

    def changing(value: Expr) -> Expr:
        """Return the monic product of the factors in the parameter whose signs are not fixed."""
        factors = value.factors[1].items()
        found = product(f**n for f, n in factors if p in f.symbols and not sign_of(f))
        return found / found.coefficients(p)[-1] if found.is_polynomial_in(p) else ZERO

    def sign_of(value: Expr) -> int:
        return fixed_sign(names.expanded(value), region)

    if not (trace and whole) or not any(f.degree(p) in (1, 2) for f, n in whole.factors[1].items() if n == 1):
        return None
    if (ends := _ends(names, region)) is None:
        return None
    if not (distance := changing(trace)) or distance.degree(p) > 1:
        return None
    slope, turn = trace / distance, None if distance == ONE else names.named(p.expr - distance)
    if turn is None:
        region = region.where(has_sign(varying_part(names.expanded(trace), region), NON_ZERO))
    elif not sign_of(slope) or not sign_of(turn.denominator):
        return None
    if not (factor := changing(whole)) or factor.degree(p) not in (1, 2):
        return None
    if not (sign := sign_of(whole / factor)) or not sign_of(factor.denominator):
        return None
    *_, linear, _ = factor.coefficients(p)
    centre = -linear / factor.degree(p)
    square = (p.expr - centre) ** factor.degree(p) - factor
    spread = ZERO
    if square:
        scale, powers = square.factors
        spread = product((f * sign_of(f)) ** (n // 2) for f, n in powers.items() if sign_of(f))
        spread *= constant(sqrt(constant(abs(scale))).terms[0][0])
    radicand = square / spread**2 if square else ONE
    if (factor.degree(p) == 2 and not square) or any(n != 1 for n in radicand.factors[1].values()):
        return None
    return Discriminant(
        names, region, whole / factor, sign, factor, centre, spread, radicand, slope, turn, ends
    )


def _ends(names: Thresholds, region: Region) -> dict[Mark, End] | None:
    """Return the finite ends of the interval to which the region confines the parameter, if it is one."""
    p, bounds = names.parameter, {mark: list[End]() for mark in INWARDS}
    if p in symbols_of(region.rest):
        return None
    for factor, signs in region.known.items():
        if p in factor.symbols:
            if not factor.is_linear_in(p) or len(signs - {0}) != 1:
                return None
            offset, slope = factor.coefficients(p)
            if not (side := fixed_sign(slope, region) * sum(signs)):
                return None
            end = End(names.named(-offset / slope), 0 in signs, factor in names.notation.domain.known)
            bounds[Mark.LOW if side > 0 else Mark.HIGH].append(end)

    def is_tighter(end: End, other: End, inwards: int) -> bool:
        signs = POSITIVE if end.closed and not other.closed else NON_NEGATIVE
        return end is other or implies(
            region, has_sign(names.expanded(end.value - other.value) * inwards, signs)
        )

    ends: dict[Mark, End] = {}
    for mark, found in bounds.items():
        tightest = [end for end in found if all(is_tighter(end, other, INWARDS[mark]) for other in found)]
        if found and not tightest:
            return None
        if tightest:
            ends[mark] = tightest[0]
    return ends
