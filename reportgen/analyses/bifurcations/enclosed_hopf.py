"""A Hopf point at exact values of any degree, in any dimension, proved in ball arithmetic.

Balls can show that a number is not zero, but never that it is. So the caller must know exactly that the point
is an equilibrium, and that the last Hurwitz determinant H_(n-1) of its Jacobian A vanishes. By Orlando's
formula two eigenvalues then add up to zero, and the characteristic polynomial is (lambda^2 + w) r(lambda).
Its other Hurwitz determinants are those of r. If H_(n-2) is not zero, then no root of r is on the imaginary
axis, and w = c_n H_(n-3)/H_(n-2). If that is positive, the pair is +-i omega with omega^2 = w, and is simple.

With A q = i omega q, p A = i omega p, p q = 1 and |q| = 1, and with B and C the second and third derivatives
of the field f, the first Lyapunov coefficient is the real part of

    p [C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2 i omega - A)^-1 B(q, q))] / (2 omega)

(Kuznetsov, Elements of Applied Bifurcation Theory, (5.62)). As a parameter m grows, the point moves with the
velocity v = -A^-1 f_m, and the eigenvalue i omega with the velocity p [A_m q + B(q, v)].
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from math import prod

from flint import acb, acb_mat, arb, arb_mat, ctx

from reportgen.algebra.expression import Balls, Expr, Symbol
from reportgen.algebra.formula import FALSE, TRUE, Formula, Sign, rewritten, truth
from reportgen.algebra.irrational import PRECISION, ends_of
from reportgen.algebra.limits import spend
from reportgen.analyses.field import Point, VectorField
from reportgen.model.statuses import Criticality

#: The terms of a long algebraic number may cancel, and then it takes more bits.
_PRECISIONS = (PRECISION, 8 * PRECISION, 64 * PRECISION)
_DIGITS = 4
_WORK_PER_TERM = 20


@dataclass(frozen=True)
class DecimalBounds:
    """A number lies strictly between these two short decimals, which have the same sign."""

    low: Fraction
    high: Fraction

    @property
    def positive(self) -> bool:
        return self.low > 0


@dataclass(frozen=True)
class EnclosedHopf:
    """One simple pair of eigenvalues, +-i `frequency`, is on the imaginary axis, and no other eigenvalue is.

    `lyapunov` is the first Lyapunov coefficient, and `speed` the derivative of the pair's real part in the
    parameter. Either is None if it may be zero; a Hopf bifurcation is proved only with the speed.
    `others_stable` says whether the other eigenvalues all have negative real parts, if that is known.
    """

    frequency: DecimalBounds
    lyapunov: DecimalBounds | None
    speed: DecimalBounds | None
    others_stable: bool | None

    @property
    def criticality(self) -> Criticality | None:
        return Criticality.of(not self.lyapunov.positive) if self.lyapunov else None

    @property
    def cycle_above(self) -> bool | None:
        """Say whether the small cycle exists for larger values of the parameter, rather than smaller."""
        return self.speed.positive != self.lyapunov.positive if self.speed and self.lyapunov else None


def enclosed_hopf(
    field: VectorField, values: Mapping[Symbol, Expr], point: Point, parameter: Symbol | None = None
) -> EnclosedHopf | None:
    """Enclose the numbers of an equilibrium at which H_(n-1) is known to vanish, or return None.

    The `values` are those of all the field's parameters, and the point may be written in them, or in further
    symbols that have values. The Brusselator has a supercritical Hopf point at b = 1 + a^2:

    >>> from reportgen.algebra.expression import constant
    >>> from reportgen.model.load import loads
    >>> text = '[equations]\\nx = "a - (b + 1)*x + x^2*y"\\ny = "b*x - x^2*y"'
    >>> field, a, b = VectorField.of(loads(text).system), Symbol("a"), Symbol("b")
    >>> found = enclosed_hopf(field, {a: constant(1), b: constant(2)}, (a.expr, b.expr / a.expr), b)
    >>> found.criticality, float(found.speed.low), float(found.speed.high)
    ('supercritical', 0.4999, 0.5001)
    """
    rational = {p: values[p] for p in field.parameters if p != parameter and not values[p].generators}
    pinned, found = field.at(rational), None
    for precision in _PRECISIONS:
        with ctx.workprec(precision), suppress(ZeroDivisionError):  # FLINT cannot invert a wide matrix.
            balls = {symbol: value.enclosure({}) for symbol, value in values.items()}
            balls |= {state: value.enclosure(balls) for state, value in field.place(point).items()}
            found = hopf_in_balls(pinned, balls, parameter) or found
        if found and found.lyapunov and (found.speed or not parameter):
            break
    return found


def hopf_in_balls(field: VectorField, balls: Balls, parameter: Symbol | None) -> EnclosedHopf | None:
    """The balls are known to hold an equilibrium, with its parameters, at which H_(n-1) vanishes."""
    if len(field.states) < 2 or not holds_throughout(field.analytic_in(*filter(None, [parameter])), balls):
        return None
    jacobian = arb_mat([[entry.enclosure(balls) for entry in row] for row in field.jacobian])
    c = jacobian.charpoly().coeffs()[::-1]
    *_, before, last, vanishing = determinants = [arb(1), arb(1), *_hurwitz_determinants(c)]
    w = c[-1] * before / last
    if not (w > 0 and vanishing.contains(0)):
        return None
    a, omega = acb_mat(jacobian), w.sqrt()
    if not (frequency := _bounds(omega)):
        return None
    p, q = _eigenvectors(a, c, omega)
    conjugate = q.conjugate()

    def form(*directions: acb_mat, of: Sequence[Expr] = field.rhs) -> acb_mat:
        return derivatives(of, field.states, balls, *directions)

    mean, harmonic = a.solve(form(q, conjugate)), shifted(-a, acb(0, 2 * omega)).solve(form(q, q))
    cubic = form(q, q, conjugate) - 2 * form(q, mean) + form(conjugate, harmonic)
    speed = None
    if parameter:
        push = [f.diff(parameter) for f in field.rhs]
        speed = _bounds((p * (form(q, of=push) - form(q, a.solve(form(of=push)))))[0, 0].real)
    stable = all(each > 0 for each in determinants[:-1])
    known = stable or any(each <= 0 for each in determinants[:-1])
    lyapunov = _bounds((p * cubic)[0, 0].real / (2 * omega))
    return EnclosedHopf(frequency, lyapunov, speed, stable if known else None)


def holds_throughout(formula: Formula, balls: Balls) -> bool:
    """Return True only if signs that the balls keep from zero show the formula to hold."""

    def shown(leaf: Sign) -> Formula:
        if any(factor.symbols - balls.keys() for factor in leaf.factors):
            return FALSE
        value = prod(factor.enclosure(balls) for factor in leaf.factors)
        return truth((value > 0 and 1 in leaf.signs) or (value < 0 and -1 in leaf.signs))

    return rewritten(formula, shown, FALSE) == TRUE


def _hurwitz_determinants(c: Sequence[arb]) -> list[arb]:
    n = len(c) - 1
    rows = [[c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else arb(0) for j in range(n)] for i in range(n)]
    return [arb_mat([row[:size] for row in rows[:size]]).det() for size in range(1, n)]


def shifted(matrix: acb_mat, amount: acb) -> acb_mat:
    """Add a multiple of the identity."""
    indices = range(matrix.nrows())
    return matrix + acb_mat([[amount * int(i == j) for j in indices] for i in indices])


def _eigenvectors(a: acb_mat, c: Sequence[arb], omega: arb) -> tuple[acb_mat, acb_mat]:
    """Return the row p and the column q. The adjugate of i omega - A is a multiple of their product q p."""
    indices = range(a.nrows())
    adjugate, coefficient = a * 0, acb(0)
    for each in c[:-1]:  # Horner's rule divides the polynomial by lambda - i omega, and puts A in the result.
        coefficient = coefficient * acb(0, omega) + each
        adjugate = shifted(adjugate * a, coefficient)
    k = max(indices, key=lambda i: abs(adjugate[i, i]).mid())
    p, q = acb_mat([[adjugate[k, j] for j in indices]]), acb_mat([[adjugate[i, k]] for i in indices])
    q *= 1 / (q.conjugate().transpose() * q)[0, 0].real.sqrt()
    return p * (1 / (p * q)[0, 0]), q


def derivatives(values: Sequence[Expr], states: Sequence[Symbol], balls: Balls, *along: acb_mat) -> acb_mat:
    """Differentiate the values along each of the directions in turn, and return them as a column."""
    return acb_mat([[_derivative(each, states, balls, along)] for each in values])


def _derivative(value: Expr, states: Sequence[Symbol], balls: Balls, directions: Sequence[acb_mat]) -> acb:
    spend(_WORK_PER_TERM * value.size)
    if not directions:
        return acb(value.enclosure(balls))
    first, *rest = directions
    present = ((index, state) for index, state in enumerate(states) if state in value.symbols)
    return sum((first[i, 0] * _derivative(value.diff(x), states, balls, rest) for i, x in present), acb(0))


def _bounds(ball: arb) -> DecimalBounds | None:
    """Round outwards, unless the ball is too wide to give the digits."""
    if ball.is_zero() or not ball.is_finite() or ball.rel_accuracy_bits() < 8 * _DIGITS:
        return None
    low, high = ends_of(ball)
    margin = abs(low) / 10 ** (3 * _DIGITS)
    ends = (low - margin, ROUND_FLOOR), (high + margin, ROUND_CEILING)
    return DecimalBounds(
        *(Fraction(Context(_DIGITS, way).divide(*end.as_integer_ratio())) for end, way in ends)
    )
