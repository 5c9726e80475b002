"""Signs and positive roots throughout a region, for a method that is run again wherever a sign varies."""

from dataclasses import dataclass
from functools import cmp_to_key

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.irrational import candidate_roots, numerical_sign, sqrt
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.restricting import restricted
from reportgen.algebra.signs.sets import NULL, Signs


class Varies(Exception):
    """The sign of the value is not the same throughout the region."""

    def __init__(self, value: Expr) -> None:
        self.value = value


@dataclass(frozen=True)
class Oracle:
    """An oracle answers with one sign for the whole region, and raises `Varies` if there is none."""

    region: Region

    def _signs(self, value: Expr) -> Signs:
        return signs_in(self.region, restricted(self.region, value))

    def sign(self, value: Expr) -> int:
        if (known := numerical_sign(value)) is not None:
            return known
        signs = self._signs(value)
        if len(signs) == 1:
            return min(signs)
        if signs and value.symbols:
            raise Varies(value)
        raise OutOfReach("a sign in the blow-up could not be decided")

    def vanishes(self, value: Expr) -> bool:
        """Return True only if the value is proved to be zero throughout."""
        return numerical_sign(value) not in (1, -1) and self._signs(value) == NULL

    def lowest_sign(self, polynomial: Expr, variable: Symbol) -> int:
        """Return the sign for small positive values of the variable."""
        return next(filter(None, map(self.sign, polynomial.coefficients(variable))), 0)

    def positive_roots(self, polynomial: Expr, variable: Symbol) -> list[tuple[Expr, int]]:
        """List those of a non-zero polynomial in increasing order, with their multiplicities."""
        roots: list[Expr] = []
        for factor in polynomial.numerator.factors[1]:
            for root in self._real_roots(factor, variable):
                if self.sign(root) > 0 and all(self.sign(root - other) for other in roots):
                    roots.append(root)

        def compared(first: Expr, second: Expr) -> int:
            return self.sign(first - second)

        roots.sort(key=cmp_to_key(compared))
        return [(root, n) for root in roots if (n := self._multiplicity(polynomial, variable, root))]

    def _multiplicity(self, polynomial: Expr, variable: Symbol, root: Expr) -> int:
        count = 0
        while polynomial and not self.sign(polynomial.subs({variable: root})):
            polynomial, count = polynomial.diff(variable), count + 1
        return count

    def _real_roots(self, factor: Expr, variable: Symbol) -> list[Expr]:
        """Return numbers among which are all the positive roots."""
        if variable not in factor.symbols:
            return []
        signed = [(each, self.sign(each)) for each in factor.coefficients(variable)]
        if len({sign for _, sign in signed} - {0}) < 2:  # Descartes' rule
            return []
        used = [power for power, (_, sign) in enumerate(signed) if sign]
        match [each if sign else ZERO for each, sign in signed[used[0] : used[-1] + 1]]:
            case [b, a]:
                return [-b / a]
            case [c, b, a]:
                if (sign := self.sign(discriminant := b**2 - 4 * a * c)) < 0:
                    return []
                root = restricted(self.region, sqrt(discriminant)) if sign else ZERO
                return [(root * side - b) / (2 * a) for side in (-1, 1)]
        if (roots := candidate_roots(factor, variable)) is None:
            raise OutOfReach("the directions of approach are roots of a polynomial of degree 3 or more")
        return roots
