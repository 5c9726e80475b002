"""The names of one derivation, and expressions written in them. Whatever is written is read back."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations
from random import Random

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.evaluate import CONSTANTS, Scope, Value
from reportgen.algebra.expression import ONE, Expr, Generator, Symbol, by_name, constant, product, total
from reportgen.algebra.formula import TRUE, all_of, has_sign, radical_in
from reportgen.algebra.irrational import Function, numerical_sign
from reportgen.algebra.limits import spend
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE, Signs
from reportgen.algebra.thresholds import Reading
from reportgen.algebra.transcendental import is_algebraic
from reportgen.algebra.writing import Piece, Writer, length
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import negated, scaled, sum_of
from reportgen.model.language.syntax import Name, Node, Sum, inline, names_in, number

#: A polynomial that is no threshold gets a name if it takes more symbols than this to write.
LONG = 14
#: One that takes no more than this is a threshold only if some condition needs it.
SHORT = 6
_LONGEST_RESTATED, _MUCH_SHORTER = 400, 0.7
_WORK_PER_NAME = 150


@dataclass(frozen=True)
class Abbreviation:
    """An abbreviation is a name in use. If it is a threshold, `pivot` is the parameter that it is for.

    `form` uses no other name. `shown` is easier to read, and may.
    """

    value: Expr
    form: Node
    shown: Node
    pivot: Symbol | None = None


class Notation(Writer):
    """A notation is a writer that also names things, such as the threshold of a linear factor.

    >>> from reportgen.model.language.plain import plain
    >>> beta, gamma, mu = symbols = [Symbol(name) for name in ("beta", "gamma", "mu")]
    >>> notation = Notation(Region(), (), symbols, {}, {}, taken=["beta", "gamma", "mu"])
    >>> growth = beta.expr - gamma.expr - mu.expr
    >>> plain(notation.reading(growth).right)
    'beta_0'
    >>> plain(notation.abbreviations["beta_0"].form)
    'gamma + mu'
    >>> plain(notation.factored(2 * growth, Region()))
    '2*(beta - beta_0)'
    """

    def __init__(
        self,
        domain: Region,
        variables: Sequence[Symbol],
        ranking: Sequence[Symbol],
        definitions: Mapping[str, Expr],
        offered: Mapping[Expr, Reading],
        taken: Collection[str],
    ) -> None:
        """`offered` are the readings by the file's `definitions`; no new name is one of `taken`."""
        super().__init__(variables, domain)
        self.ranking = ranking
        self.abbreviations: dict[str, Abbreviation] = {}
        self.plain = Writer(variables, domain)
        self._definitions = definitions
        self._offered = offered
        self.taken = set(taken)
        self._readings: dict[Expr, Reading] = {}
        self._inventive = True
        #: The functions that the file has named, each as a multiple of its name.
        self._functions: dict[Generator, tuple[str, Expr]] = {
            function: (name, function.expr / value * Symbol(name).expr)
            for name, value in reversed(list(definitions.items()))
            for function in value.generators[:1]
            if isinstance(function, Function) and is_algebraic([rest := value / function.expr])
            if domain.has_evident_sign(rest)
        }

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """If the work inside fails, the names that it took are given back."""
        before = dict(self.abbreviations), dict(self._readings), set(self.taken)
        try:
            yield
        except Exception:
            self.abbreviations, self._readings, self.taken = before
            self._polynomials.clear()
            raise

    @contextmanager
    def in_reserve(self) -> Iterator[None]:
        """A threshold that is adopted inside gets its name, but is not used until a condition needs it."""
        before = {*self._readings}
        yield
        self._readings = {f: r for f, r in self._readings.items() if f in before or not (r.names and r.pivot)}

    def names_for(self, values: Sequence[Expr]) -> tuple[Node, ...]:
        """Write each value as a name from the file, or each as the negative of one, if that can be done."""
        names: dict[Expr, Node] = {
            value: Name(name) for name, value in reversed([*self._definitions.items()])
        }
        for known in (names, {-value: negated(name) for value, name in names.items()}):
            if all(each in known for each in values if each):
                return tuple(known[each] if each else number(0) for each in values)
        return ()

    def without_new_names(self) -> Notation:
        """Make a copy that invents no name, for an aside that is not worth one."""
        aside = copy(self)
        aside._readings, aside._offered, aside._inventive = dict(self._readings), {}, False
        return aside

    @property
    def named(self) -> set[Expr]:
        """The signs of these factors are stated by means of a name."""
        return {factor for factor, reading in self._readings.items() if reading.names}

    def leaves_unnamed(self, factor: Expr) -> bool:
        """Say whether the factor's sign can be stated without taking a new name."""
        return (
            not self._inventive
            or factor in self._readings
            or (factor.size <= 2 and factor not in self._offered)
        )

    def adopt(
        self, value: Expr, region: Region, stem: str = "Q", threshold: int = SHORT, named: int = LONG
    ) -> None:
        """Give thresholds or names to the factors of a value that change sign and are longer than these."""
        for factor in value.factors[1]:
            if self._adopted_within(factor, region):
                continue
            if not self.domain.has_evident_sign(factor) and not self._between(factor, region):
                stateless = factor.symbols.isdisjoint(self.variables)
                main = stateless and self.ranking and self.domain.root_in(factor, self.ranking[0]) is not None
                longest = threshold if main else LONG if stateless else named
                if factor in self._offered or (
                    self._length(factor) > longest and (stateless or not region.has_evident_sign(factor))
                ):
                    self.reading(factor, stem, sum(region.evident(value / factor)), longest)

    def _adopted_within(self, factor: Expr, region: Region) -> bool:
        """Adopt a threshold that holds a named function, if its denominator has one sign in the region."""
        known = factor in self._readings or factor in self._offered
        if known or self._functions.keys().isdisjoint(factor.generators) or not self._inventive:
            return False
        if factor.size > LONG or not factor.symbols.isdisjoint(self.variables):
            return False
        pivot = self.ranking[0]
        if not factor.is_linear_in(pivot):
            return False
        offset, slope = factor.coefficients(pivot)
        if not offset or signs_in(region, slope) not in (POSITIVE, NEGATIVE):
            return False
        name = self._define(pivot.text, -offset / slope, pivot)
        self._readings[factor] = Reading(Name(pivot.text), Name(name), slope, (name,), pivot)
        return True

    def reading(self, factor: Expr, stem: str = "Q", sign: int = 0, longest: int = LONG) -> Reading:
        """Decide how a factor's sign is stated. A long factor, times `sign`, is named after `stem`."""
        if factor not in self._readings:
            reading = self._offered.get(factor) or self._invented(factor, stem, sign, longest)
            self._readings[factor] = reading
            for name in reading.names:
                if name not in self.abbreviations:
                    value = self._definitions[name]
                    self.abbreviations[name] = self._abbreviation(value, reading.pivot)
        return self._readings[factor]

    def _invented(self, factor: Expr, stem: str, sign: int, longest: int) -> Reading:
        variables = [each for each in self.variables if each in factor.symbols]
        one_sided = len(factor.generators) > 1 and len({c > 0 for c, _ in factor.terms}) == 1
        for pivot in [] if one_sided and variables else variables or self.ranking:
            root = self.domain.root_in(factor, pivot)
            if root is None or not all(isinstance(each, Symbol) for each in factor.generators):
                continue
            left, multiplier = Name(pivot.text), factor / (pivot.expr - root)
            if factor.size > 2 and not variables and self._inventive:
                name = self._define(pivot.text, root, pivot)
                return Reading(left, Name(name), multiplier, (name,), pivot)
            if len(factor.generators) == 1 or (multiplier.rational and length(self.plainly(root)) <= LONG):
                return Reading(left, self.plainly(root), multiplier, (), pivot)
        if self._length(factor) <= longest or not self._inventive:
            return self.literal_reading(factor)
        sign = sign or (1 if self.leads(factor) else -1)
        name = self._define(stem, factor * sign, None)
        return Reading(Name(name), number(0), constant(sign), (name,))

    def _length(self, factor: Expr) -> int:
        return factor.size if factor.size > LONG else length(self.plain.write(factor))

    def literal_reading(self, factor: Expr) -> Reading:
        """Compare the positive terms with the negative ones, or the whole with zero, using no name."""
        gap = self.gap_for(factor)
        left = total(term for term in factor.subs(gap).monomials if term.terms[0][0] > 0).subs(gap)
        sides = Reading(self.briefly(left), self.briefly(left - factor), ONE)
        sign = 1 if self.leads(factor) else -1
        if not self._functions.keys().isdisjoint(factor.generators):
            return sides
        leading = self.checked(self.plain.polynomial(factor * sign), factor * sign)
        whole = Reading(leading, number(0), constant(sign))
        return whole if length(whole.left) + 1 < length(sides.left) + length(sides.right) - 1 else sides

    def _define(self, stem: str, value: Expr, pivot: Symbol | None) -> str:
        for name, each in self.abbreviations.items():
            if pivot and (each.value, each.pivot) == (value, pivot) and name not in self._definitions:
                return name
        name = take_name(self.taken, stem=stem, first=0 if pivot else 1)
        self.abbreviations[name] = self._abbreviation(value, pivot)
        return name

    def _abbreviation(self, value: Expr, pivot: Symbol | None) -> Abbreviation:
        form = self.checked(self.plain.shortest(value), value)
        own = value in self._definitions.values() or self._functions.keys().isdisjoint(value.generators)
        return Abbreviation(value, form, form if own else self.briefly(value), pivot)

    def _renamed(self, value: Expr) -> Expr:
        for name, _ in (self._functions[g] for g in value.generators if g in self._functions):
            if name not in self.abbreviations:
                self.abbreviations[name] = self._abbreviation(self._definitions[name], None)
        return value.composed([self._functions.get(g, ("", g.expr))[1] for g in value.generators])

    def _in_named_functions(self, factor: Expr) -> Piece | None:
        if self._functions.keys().isdisjoint(factor.generators):
            return None
        names = {Symbol(name) for name, _ in self._functions.values()}
        piece = self.plain.piece(next(f for f in self._renamed(factor).factors[1] if f.symbols & names))
        return replace(piece, value=self.scope.value(piece.node).expr)

    def can_name_whole(self, value: Expr, region: Region, threshold: bool = True) -> Expr | None:
        """Return the one long factor of a value, if it is no threshold and the rest has a known sign."""
        changing = (f for f in value.factors[1] if not self.domain.has_evident_sign(f))
        long = [f for f in changing if f.size > (2 if radical_in(f) else SHORT)]
        if len(long) != 1 or value.factors[1][factor := long[0]] != 1:
            return None
        linear = threshold and self.ranking and self.domain.root_in(factor, self.ranking[0]) is not None
        if factor in {*self._readings, *self._offered} or (
            linear and factor.size <= 2 * LONG and not radical_in(factor)
        ):
            return None
        reading = Reading(number(0), number(0), factor / value)
        return factor if self.sign_of_multiplier(reading, region) else None

    def name_whole(self, factor: Expr, whole: Abbreviation, name: str) -> None:
        self.checked(whole.form, whole.value)
        self.abbreviations[name] = whole
        self._readings[factor] = Reading(Name(name), number(0), factor / whole.value, (name,))

    def name_threshold(self, factor: Expr, threshold: Abbreviation, name: str) -> None:
        """State the sign of a factor, which is linear in the threshold's pivot, by comparing the two."""
        assert threshold.pivot
        self.abbreviations[name], pivot = threshold, threshold.pivot
        multiplier = factor / (pivot.expr - threshold.value)
        self._readings[factor] = Reading(Name(pivot.text), Name(name), multiplier, (name,), pivot)

    @property
    def ratios(self) -> list[str]:
        """These names, such as R_0, are compared with 1."""
        return [
            *dict.fromkeys(r.names[0] for r in self._readings.values() if r.names and r.right == number(1))
        ]

    def plainly(self, value: Expr) -> Node:
        return self.checked(self.plain.write(value), value)

    def briefly(self, value: Expr) -> Node:
        """Write the value with no names but those that the file has for functions."""
        if self._functions.keys().isdisjoint(value.generators):
            return self.plainly(value)
        return self.checked(self.plain.write(self._renamed(value)), value)

    def hidden_slopes(self, values: Iterable[Expr]) -> list[Expr]:
        """List the factors that hold functions, in the denominators of these values' thresholds."""
        readings = (self._readings.get(factor) for value in values for factor in value.factors[1])
        slopes = (factor for each in readings if each and each.pivot for factor in each.multiplier.factors[1])
        return [each for each in dict.fromkeys(slopes) if not is_algebraic([each])]

    def sign_of_multiplier(self, reading: Reading, region: Region) -> int | None:
        """Return the sign of a reading's multiplier, if the reading is valid throughout the region."""
        scale, factors = reading.multiplier.factors
        sign = 1 if scale > 0 else -1
        for factor, exponent in factors.items():
            known = self.domain.evident(factor)
            found = known if known in (POSITIVE, NEGATIVE) else signs_in(region, factor)
            powers = {each ** abs(exponent) for each in found}
            if powers not in (POSITIVE, NEGATIVE):
                return None
            sign *= min(powers)
        return sign

    def named_pieces(self, value: Expr, region: Region) -> tuple[Expr, list[Piece]]:
        pieces = []
        for factor, exponent in value.factors[1].items():
            reading = self._readings.get(factor)
            named = reading and reading.names and self.sign_of_multiplier(reading, region)
            if piece := _difference(factor, reading) if reading and named else self._between(factor, region):
                pieces.append(replace(piece, exponent=exponent))
        rest = value / product(piece.value**piece.exponent for piece in pieces)
        for factor, exponent in rest.factors[1].items() if self._functions else ():
            if piece := self._in_named_functions(factor):
                pieces.append(replace(piece, exponent=exponent))
                rest /= piece.value**exponent
        return rest, pieces

    def _between(self, factor: Expr, region: Region) -> Piece | None:
        """Write a factor linear in p, for p_0 < p < p_1, as a positive mix of p - p_0 and p_1 - p."""
        bounds = [
            (reading.pivot, piece if region.evident(piece.value) == POSITIVE else piece.flipped())
            for known, reading in self._readings.items()
            if reading.pivot
            and reading.names
            and known != factor
            and factor.size > 3
            and factor.degree(reading.pivot) == 1
            if region.has_evident_sign((piece := _difference(known, reading)).value)
        ]
        for (pivot, above), (other, below) in permutations(bounds, 2):
            if (
                pivot == other
                and factor.is_polynomial_in(pivot)
                and above.value.diff(pivot) == ONE == -below.value.diff(pivot)
            ):
                at_low = factor.subs({pivot: pivot.expr - above.value})
                at_high = factor.subs({pivot: pivot.expr + below.value})
                if at_low and region.evident(weight := at_high / at_low) == POSITIVE and weight.size <= 2:
                    node = Sum((scaled(self.plainly(weight), above.node), below.node))
                    return Piece(weight * above.value + below.value, node)
        return None

    def shows_sign(self, value: Expr, region: Region) -> Signs:
        """Return the signs that the written form leaves possible, to a reader who knows the region."""
        for factor, exponent in value.factors[1].items():
            if not region.has_evident_sign(factor) and (piece := self._between(factor, region)):
                value /= piece.value**exponent
        return region.evident(value)

    def leads(self, polynomial: Expr) -> bool:
        reading = self._readings.get(polynomial)
        if reading and reading.pivot and reading.multiplier.rational:
            return reading.multiplier.rational > 0
        return super().leads(polynomial)

    @property
    def scope(self) -> Scope:
        """This scope gives the meaning of the names that written forms use."""
        pi = {} if Symbol("pi") in (*self.ranking, *self.variables) else {"pi": Value(CONSTANTS["pi"])}
        return Scope(pi | {name: Value(each.value) for name, each in self.abbreviations.items()})

    def checked(self, node: Node, value: Expr) -> Node:
        """Return the tree, once it has been read back and found to have the value."""
        whole = not has_brackets([value])
        if self.scope.value(node).expr - value if whole else self._differs_at_a_point(node, value):
            raise AssertionError(f"{node} does not read back as {value}")
        return node

    def _differs_at_a_point(self, node: Node, value: Expr) -> bool:
        """A tree with brackets is too large to read back whole, so it is read at arbitrary numbers."""
        spend(_WORK_PER_NAME * length(node))
        scope = self.scope
        named = {name: scope.value(Name(name)) for name in names_in(node)}
        symbols, random = value.symbols.union(*(each.expr.symbols for each in named.values())), Random(0)
        point = {each: constant(Fraction(random.randrange(1, 2**20), 2**20)) for each in by_name(symbols)}
        read = Scope({name: each.subs(point) for name, each in named.items()}).value(node)
        return read.defined == TRUE and bool(numerical_sign(read.expr - Value(value).subs(point).expr))

    def factored(self, value: Expr, region: Region) -> Node:
        return self.checked(self.write(value, region), value)

    def concise(self, value: Expr, region: Region) -> Node:
        """Factor the value, or if that is much longer, put a ratio such as R_0 in place of a parameter.

        Only where the sign stays as evident as it was.
        """
        best = self.factored(value, region)
        if value.size > _LONGEST_RESTATED or has_brackets([value]):
            return best
        signed = self.domain.has_evident_sign(value)
        for name in self.ratios if signed or length(best) > 2 * LONG else ():
            ratio = self.abbreviations[name].value
            # A sign that the domain does not show may be evident in R_0 - 1.
            if self.domain.evident(ratio) == POSITIVE and (signed or region.evident(ratio - 1) == POSITIVE):
                node = min(self._in_ratio(value, name, 0 if signed else 1), key=length, default=best)
                best = self.checked(node, value) if length(node) < _MUCH_SHORTER * length(best) else best
        return best

    def _in_ratio(self, value: Expr, name: str, least: int) -> Iterator[Node]:
        """Write the value in a ratio's excess over `least`, and then also with the ratio's sums kept whole.

        Each form has an evident sign where that excess is positive.
        """
        ratio, excess = self.abbreviations[name].value, Symbol(name)
        scales = [p for p in self.ranking if p in value.symbols and p not in (ratio / p.expr).symbols]
        if not scales:
            return
        value = value.subs({scales[0]: scales[0].expr * (excess.expr + least) / ratio})
        trees: dict[str, Node] = {name: Sum((Name(name), number(-least))) if least else Name(name)}
        sums = [each for each in ratio.factors[1] if each.size > 1 and self.domain.evident(each) == POSITIVE]
        forms = [value]
        for whole in sums if value.size > SHORT else ():
            others = {symbol for each in sums if each != whole for symbol in each.symbols}
            for own in [s for s in whole.sorted_symbols if s not in others and whole.diff(s) == ONE][:1]:
                trees[holder := f"#{own.text}"] = self.plainly(whole)
                value = value.subs({own: Symbol(holder).expr - whole + own.expr})
        domain = self.domain.where(all_of(has_sign(Symbol(each).expr, POSITIVE) for each in trees))
        for form in filter(domain.has_evident_sign, dict.fromkeys([*forms, value])):
            yield inline(Writer(self.variables, domain).write(form), trees)

    def expanded(
        self, value: Expr, variables: Sequence[Symbol], region: Region, descending: bool = False
    ) -> Node:
        return self.checked(self.series(value, variables, region, descending), value)

    def summed(self, terms: Sequence[Expr]) -> Node:
        return self.checked(self.plain.grouped(terms), total(terms))


def _difference(factor: Expr, reading: Reading) -> Piece:
    value = factor / reading.multiplier
    if reading.right == number(0):
        return Piece(value, reading.left)
    left, right = reading.left, reading.right
    return Piece(value, sum_of([left, negated(right)]), sum_of([right, negated(left)]))
