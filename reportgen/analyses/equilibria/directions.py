"""The null vectors at a simple zero eigenvalue, and the quadratic coefficient in terms of their entries.

A stratum solves its equalities for parameters, which can bury a sign that was evident. So each formula is
also worked out with every parameter left in it. The one that shows its sign, or else the shorter, is kept.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product, total
from reportgen.algebra.matrix import Vector, adjugate
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.sets import NULL, RELATION_OF, Signs, plus, raised, times
from reportgen.algebra.writing import length
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.shapes import product_of, scaled, sum_of
from reportgen.model.language.syntax import Name, Node, Power, number, related

#: An entry that takes no more symbols than this is written out, and not named.
_SHORT = 2
_MOST_TERMS = 6
#: A form with every parameter in it may be this much longer, for it needs no substitution.
_SLACK = 1.3


@dataclass(frozen=True)
class Quadratic:
    """The `form` is a_2 in the names of the entries. Its terms show the `signs`, given those in `since`."""

    form: Node
    signs: Signs
    since: Node
    #: Whether the form, and the entries, hold with no parameter solved for.
    is_whole: bool


class Directions:
    """These are the `vectors` v and w of a stratum. A reader sees the signs evident in the `views`."""

    def __init__(
        self,
        local: LocalField,
        stratum: Stratum,
        notation: Notation,
        views: Sequence[Region],
        vectors: Mapping[str, Vector],
    ) -> None:
        self.local, self.stratum, self.notation, self.views = local, stratum, notation, views
        self.vectors = {name: vectors[name] for name in "vw"}
        self._is_whole = False
        adjoint = adjugate([[self._unless_zero(each) for each in row] for row in local.jacobian])
        diagonal = [self._unless_zero(row[index]) for index, row in enumerate(adjoint)]
        for index in [index for index, each in enumerate(vectors["w"]) if each == ONE and diagonal[index]][
            -1:
        ]:
            self._is_whole = True
            column = (row[index] / total(diagonal) for row in adjoint)
            row = (each / diagonal[index] for each in adjoint[index])
            self.vectors = {
                "v": list(map(self._better, vectors["v"], column)),
                "w": list(map(self._better, vectors["w"], row)),
            }

    def _unless_zero(self, value: Expr) -> Expr:
        return value if self.stratum.on(value) else ZERO

    def _better(self, solved: Expr, whole: Expr) -> Expr:
        def cost(value: Expr) -> float:
            return length(self.notation.write(value)) * (1 if len(self._seen(value)) > 2 else 1 / 3)

        is_equal = not self.stratum.on(whole) - solved
        chosen = whole if is_equal and cost(whole) <= _SLACK * cost(solved) else solved
        self._is_whole &= chosen == whole or not solved
        return chosen if solved else solved

    def _seen(self, value: Expr) -> Signs:
        return frozenset().union(*(each.evident(value) for each in self.views))

    def quadratic(self) -> Quadratic | None:
        """Write w . D^2 f(v, v)/2, if that takes a few terms."""
        entries = {f"{name}_{i}": each for name in "wv" for i, each in enumerate(self.vectors[name], start=1)}
        named = {name: each for name, each in entries.items() if length(self.notation.write(each)) > _SHORT}
        values = [Symbol(name).expr if name in named else each for name, each in entries.items()]
        w, v = values[: len(values) // 2], values[len(values) // 2 :]
        whole = total(
            weight * self._better(self.stratum.on(c), c) * monomial
            for weight, jet in zip(w, self.local.jet(Stratum(Region()), 2), strict=True)
            for powers, c in jet.items()
            if weight
            and sum(powers) == 2
            and (monomial := product(x**n for x, n in zip(v, powers, strict=True)))
        )
        terms = terms_in(whole, list(map(Symbol, named)))
        if len(terms) > _MOST_TERMS or not self.notation.taken.isdisjoint(named):
            return None
        nodes, signs, odd = [], NULL, dict[str, Signs]()
        for powers, c in terms.items():
            used = {name: n for name, n in zip(named, powers, strict=True) if n}
            names = product_of(
                Name(name) if n == 1 else Power(Name(name), number(n)) for name, n in used.items()
            )
            nodes.append(scaled(self.notation.write(c, self.stratum.region, term=True), names))
            seen = (raised(self._seen(named[name]), n) for name, n in used.items())
            signs = plus(signs, reduce(times, seen, self._seen(c)))
            odd |= {name: self._seen(named[name]) for name, n in used.items() if n % 2}
        since = (
            related(Name(name), RELATION_OF[each], number(0))
            for name, each in odd.items()
            if each in RELATION_OF
        )
        return Quadratic(sum_of(nodes), signs, conjunction(since), self._is_whole)
