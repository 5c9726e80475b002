"""The null vectors at a simple zero eigenvalue, and the quadratic coefficient in terms of their entries.

A stratum solves its equalities for parameters, which can bury a sign that was evident. So each formula is
also worked out with every parameter left in it. The one that shows its sign, or else the shorter, is kept.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol, product, total
from reportgen.algebra.matrix import Vector, adjugate, trace
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.sets import NULL, Signs, plus, raised, times
from reportgen.algebra.writing import length
from reportgen.analyses.stability.findings import Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.shapes import product_of, scaled, sum_of
from reportgen.model.language.syntax import Name, Node, Power, number

#: An entry that takes no more symbols than this is written out, and not named.
_SHORT = 2
_MOST_TERMS = 6


@dataclass(frozen=True)
class Directions:
    """These are the `vectors` v and w of a stratum. A reader sees the signs evident in the `views`."""

    local: LocalField
    stratum: Stratum
    notation: Notation
    views: Sequence[Region]
    vectors: Mapping[str, Vector]

    @staticmethod
    def of(
        local: LocalField,
        stratum: Stratum,
        notation: Notation,
        views: Sequence[Region],
        vectors: Mapping[str, Vector],
    ) -> "Directions":
        v, w = vectors["v"], vectors["w"]
        adjoint = adjugate([[each if stratum.on(each) else ZERO for each in row] for row in local.jacobian])
        found = Directions(local, stratum, notation, views, {"v": v, "w": w})
        for index in (index for index, each in enumerate(w) if each == ONE and adjoint[index][index]):
            column = (row[index] / trace(adjoint) for row in adjoint)
            row = (each / adjoint[index][index] for each in adjoint[index])
            whole = {"v": list(map(found._better, v, column)), "w": list(map(found._better, w, row))}
            return replace(found, vectors=whole)
        return found

    def _better(self, solved: Expr, whole: Expr) -> Expr:
        if not solved.generators or self.stratum.on(whole) - solved:
            return solved
        return min(
            whole, solved, key=lambda each: (len(self._seen(each)) > 2, length(self.notation.write(each)))
        )

    def _seen(self, value: Expr) -> Signs:
        return frozenset().union(*(each.evident(value) for each in self.views))

    def quadratic(self) -> tuple[Node, Signs] | None:
        """Write w . D^2 f(v, v)/2 in the names of the entries, with the signs that its terms show."""
        entries = {f"{name}_{i}": each for name in "wv" for i, each in enumerate(self.vectors[name], start=1)}
        named = {name: each for name, each in entries.items() if length(self.notation.write(each)) > _SHORT}
        symbols = [Symbol(name) for name in named]
        w, v = (
            [
                Symbol(key).expr if (key := f"{name}_{i}") in named else each
                for i, each in enumerate(self.vectors[name], start=1)
            ]
            for name in "wv"
        )
        whole = total(
            weight
            * self._better(self.stratum.on(c), c)
            * product(x**n for x, n in zip(v, powers, strict=True))
            for weight, jet in zip(w, self.local.jet(Stratum(Region()), 2), strict=True)
            for powers, c in jet.items()
            if weight and sum(powers) == 2
        )
        terms = terms_in(whole, symbols)
        if not any(map(any, terms)) or len(terms) > _MOST_TERMS or not self.notation.taken.isdisjoint(named):
            return None
        nodes, signs = [], NULL
        for powers, c in terms.items():
            used = [(name, n) for name, n in zip(named, powers, strict=True) if n]
            names = product_of(Name(name) if n == 1 else Power(Name(name), number(n)) for name, n in used)
            nodes.append(scaled(self.notation.write(c, self.stratum.region, term=True), names))
            seen = (raised(self._seen(named[name]), n) for name, n in used)
            signs = plus(signs, reduce(times, seen, self._seen(c)))
        return sum_of(nodes), signs
