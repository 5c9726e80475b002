"""All the equilibria of one support at rational parameters, by resultants, and their eigenvalues.

Nothing here imports reportgen. Elimination is exact, and so loses no point. The roots are then rounded to 150
digits, and whatever is below `TINY` counts as zero. A parameter that is within 1e-100 of an irrational
threshold therefore behaves as if it were on it.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import flint
import sympy
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly
from oracle import symbolic

TINY = fmpq(1, 10**25)
_BITS = 500


class CannotTell(Exception):
    """The field is not rational, or the equilibria may not be isolated."""


def _roots(polynomial):
    """The real and imaginary part of each root, as often as its multiplicity."""

    def rounded(ball):
        mantissa, exponent = ball.mid().man_exp()
        return mantissa * fmpq(2) ** int(exponent)

    with flint.ctx.workprec(_BITS):
        found = polynomial.numer().complex_roots()
        return [(rounded(z.real), rounded(z.imag)) for z, times in found for _ in range(times)]


def _along(polynomial, index, point):
    """The polynomial in one variable that is left at a point, without the coefficients that cancel."""
    terms = [[] for _ in range(max(polynomial.degrees()[index], 0) + 1)]
    for powers, coefficient in polynomial.terms():
        terms[powers[index]].append(coefficient * prod(x ** powers[i] for i, x in point.items()))
    return fmpq_poly([sum(each) if abs(sum(each)) > TINY * sum(map(abs, each)) else 0 for each in terms])


def _has_both_signs(polynomial):
    return len({each > 0 for each in polynomial.coeffs()}) == 2


def _positive_zeros(polynomials, unknowns):
    """Yield every common zero with positive coordinates, some of them twice, as a table by index."""
    choices = [[f for f, _ in each.factor()[1] if _has_both_signs(f)] for each in polynomials if each != 0]
    choices.sort(key=len)
    if choices and len(choices[-1]) > 1 and choices[0]:
        others = [prod(each) for each in choices[:-1]]
        for factor in choices[-1]:
            yield from _positive_zeros([*others, factor], unknowns)
    elif all(choices):
        yield from _by_elimination([factor for (factor,) in choices], unknowns)


def _by_elimination(irreducible, unknowns):
    if not irreducible:
        if unknowns:
            raise CannotTell
        yield {}
        return

    def cost(pair):
        """A leading coefficient that can vanish gives the resultants further zeros."""
        f, i = pair
        return f.degrees()[i], _has_both_signs(f.derivative(i)), f.total_degree(), len(f)

    pivot, index = min(((f, i) for f in irreducible for i in unknowns if f.degrees()[i]), key=cost)
    with_it = sorted((f for f in irreducible if f.degrees()[index]), key=lambda f: f.degrees()[index])
    rest = [pivot.resultant(f, index) if f.degrees()[index] else f for f in irreducible]
    for point in _positive_zeros(rest, [i for i in unknowns if i != index]):
        line = next((each for f in with_it if (each := _along(f, index, point)) != 0), None)
        if line is None:
            raise CannotTell
        for x, imaginary in _roots(line):
            if TINY < x < 1 / TINY and abs(imaginary) < TINY * x:
                whole = point | {index: x}
                if all(_vanishes(f, whole) for f in with_it):
                    yield whole


def _vanishes(polynomial, point):
    terms = [c * prod(x ** powers[i] for i, x in point.items()) for powers, c in polynomial.terms()]
    return abs(sum(terms)) <= TINY * sum(map(abs, terms))


@dataclass
class Rest:
    """This is an equilibrium, with the Jacobian there."""

    point: list
    jacobian: list

    def spectrum(self, indices):
        return _roots(fmpq_mat([[self.jacobian[i][j] for j in indices] for i in indices]).charpoly())

    @cached_property
    def eigenvalues(self):
        return self.spectrum(range(len(self.point)))

    @property
    def stability(self):
        """It is None where the eigenvalues do not decide."""
        most = max(real for real, _ in self.eigenvalues)
        return "unstable" if most > TINY else "stable" if most < -TINY else None

    @property
    def on_axis(self):
        """The imaginary parts of the eigenvalues that have no real part."""
        return [imaginary for real, imaginary in self.eigenvalues if abs(real) < TINY]

    @property
    def is_double(self):
        """Whether the Jacobian is singular within the face of the point."""
        own = [i for i, x in enumerate(self.point) if x]
        return any(abs(real) + abs(imaginary) < TINY for real, imaginary in self.spectrum(own))


class RationalField:
    """These are the equations of a derivation.json whose states are never negative."""

    def __init__(self, document):
        self.states, names = document["states"], [*document["states"], *document["parameters"]]
        if not all(document["ranges"][state].startswith(("[0,", "(0,")) for state in self.states):
            raise CannotTell
        ring, symbols = fmpq_mpoly_ctx.get(names), [sympy.Symbol(each) for each in names]

        def converted(expression):
            try:
                terms = sympy.Poly(expression, *symbols, domain="QQ").terms()
            except sympy.polys.polyerrors.BasePolynomialError:
                raise CannotTell from None
            return ring.from_dict({powers: fmpq(c.p, c.q) for powers, c in terms})

        quotients = (sympy.fraction(sympy.together(symbolic(document["equations"][s]))) for s in self.states)
        self.fractions = [(converted(top), converted(bottom)) for top, bottom in quotients]

    def equilibria(self, support, values):
        """List those at which just the states of the support are positive. The values are fractions."""
        exact = {name: fmpq(each.numerator, each.denominator) for name, each in values.items()}
        fractions = [(top.subs(exact), bottom.subs(exact)) for top, bottom in self.fractions]
        zeros, indices = {state: 0 for state in self.states if state not in support}, range(len(self.states))
        unknowns, found = [self.states.index(state) for state in support], []
        if any(bottom.subs(zeros) == 0 for _, bottom in fractions):
            return []
        for zero in _positive_zeros([top.subs(zeros) for top, _ in fractions], unknowns):
            point = [zero.get(i, fmpq(0)) for i in indices]
            is_new = all(
                any(abs(a - b) > TINY * a for a, b in zip(point, e.point, strict=True)) for e in found
            )
            if is_new and not any(_vanishes(bottom.subs(zeros), zero) for _, bottom in fractions):
                at = [*point, *[fmpq(0)] * len(exact)]
                # The numerators vanish here, and so the quotient rule has one term.
                rows = [[top.derivative(j)(*at) / bottom(*at) for j in indices] for top, bottom in fractions]
                found.append(Rest(point, rows))
        return found
