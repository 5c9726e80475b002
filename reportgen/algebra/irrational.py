"""Square roots, real algebraic numbers and elementary functions, as generators of expressions."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm, prod
from typing import TypeVar, cast

from flint import acb, arb, ctx, fmpz, fmpz_poly

from reportgen.algebra.expression import ONE, ZERO, Balls, Expr, Generator, Symbol, constant, product, total
from reportgen.algebra.limits import clock, remembered
from reportgen.model.functions import ODD_AND_INCREASING

Result = TypeVar("Result")
PRECISION = 400


class Radical(Generator):
    """This is the non-negative square root of a polynomial. The root of a square is an absolute value."""

    degree = 2

    def __init__(self, radicand: Expr) -> None:
        super().__init__(f"sqrt({radicand.text})", (radicand,))
        self.radicand = radicand

    def relation(self) -> Sequence[Expr]:
        return -self.radicand, ZERO, ONE

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        return sqrt(*arguments)

    def derivative(self, symbol: Symbol) -> Expr:
        return self.radicand.diff(symbol) / (2 * self.expr)

    def enclosure(self, point: Balls) -> arb:
        square = self.radicand.enclosure(point)
        return square.sqrt() if square < 0 else square.nonnegative_part().sqrt()


class Root(Generator):
    """This is real root number `index`, from 1, of an irreducible integer polynomial (lowest power first)."""

    def __init__(self, polynomial: tuple[int, ...], index: int) -> None:
        super().__init__(f"root({polynomial}, {index})", ())
        self.polynomial = polynomial
        self.index = index
        self.degree = len(polynomial) - 1

    def relation(self) -> Sequence[Expr]:
        return [constant(each) for each in self.polynomial]

    def enclosure(self, point: Balls) -> arb:
        return _real_balls(self.polynomial)[self.index - 1]

    def separators(self) -> list[Fraction]:
        """Return a rational number between each two neighbouring real roots of the polynomial."""
        ends = map(ends_of, _isolated(self.polynomial, PRECISION))
        gaps = [(low, high) for (_, low), (high, _) in pairwise(ends)]
        rounded = (((low + high) / 2).limit_denominator(1000) for low, high in gaps)
        return [
            r if low < r < high else (low + high) / 2 for r, (low, high) in zip(rounded, gaps, strict=True)
        ]


class Function(Generator):
    """This is an elementary function, a `bracket`, or `pow` with an exponent that is no multiple of 1/2."""

    def __init__(self, name: str, arguments: tuple[Expr, ...]) -> None:
        super().__init__(f"{name}{list(arguments)}", arguments)
        self.name = name

    def at(self, arguments: tuple[Expr, ...]) -> Expr:
        if is_bracket(self):
            return bracketed(*arguments)
        return power(*arguments) if self.name == "pow" else elementary(self.name, *arguments)

    def derivative(self, symbol: Symbol) -> Expr:
        if self.name == "pow":
            base, exponent = self.arguments
            return self.expr * (exponent * elementary("log", base)).diff(symbol)
        (argument,) = self.arguments
        if is_bracket(self):
            return _bracketed_slope(argument, symbol)
        return _DERIVATIVES[self.name](argument) * argument.diff(symbol)

    def enclosure(self, point: Balls) -> arb:
        first, *rest = (argument.enclosure(point) for argument in self.arguments)
        if is_bracket(self):
            return first
        value: arb = first ** rest[0] if self.name == "pow" else getattr(first, self.name)()
        return value


class Pi(Function):
    def __init__(self) -> None:
        super().__init__("pi", ())

    def enclosure(self, point: Balls) -> arb:
        return arb.pi()


_DERIVATIVES: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda x: elementary("exp", x),
    "log": lambda x: ONE / x,
    "sin": lambda x: elementary("cos", x),
    "cos": lambda x: -elementary("sin", x),
    "tan": lambda x: 1 + elementary("tan", x) ** 2,
    "sinh": lambda x: elementary("cosh", x),
    "cosh": lambda x: elementary("sinh", x),
    "tanh": lambda x: 1 - elementary("tanh", x) ** 2,
    "atan": lambda x: ONE / (1 + x**2),
}


def elementary(name: str, argument: Expr) -> Expr:
    if name == "log":
        return _logarithm(argument)
    if not argument:
        return ONE if name in ("exp", "cos", "cosh") else ZERO
    for inner in _applications(argument, "log") if name in ("exp", "tanh") else ():
        multiple = (argument / inner.expr).rational
        if name == "tanh" and multiple and (2 * multiple).denominator == 1:
            return 1 - constant(2) / (inner.arguments[0] ** int(2 * multiple) + 1)
        if name == "exp" and multiple and multiple.denominator == 1:
            return inner.arguments[0] ** int(multiple)
    if name in ("sin", "cos") and (turns := (2 * argument / Pi().expr).rational) and turns.denominator == 1:
        return constant((0, 1, 0, -1)[(turns.numerator + (name == "cos")) % 4])
    return Function(name, (argument,)).expr


def _applications(value: Expr, *names: str) -> list[Function]:
    return [each for each in value.generators if isinstance(each, Function) and each.name in names]


def _logarithm(argument: Expr) -> Expr:
    """Exponentials and powers are taken out, and of log(q) and -log(1/q) one form stands for both."""
    if argument == ONE:
        return ZERO
    for inner in _applications(argument, "exp", "pow"):
        if times := argument.factors[1].get(inner.expr):
            first, *rest = inner.arguments
            own = rest[0] * _logarithm(first) if rest else first
            return own * times + _logarithm(argument / inner.expr**times)
    number = argument.rational
    if number is None:
        if argument.denominator.generators and _plainer(ONE / argument, argument):
            return -Function("log", (ONE / argument,)).expr
    elif 0 < number < 1:
        return -_logarithm(constant(1 / number))
    elif number > 1 and (degree := next((n for n in (2, 3, 5, 7) if _exact_root(number, n)), None)):
        return _logarithm(constant(_exact_root(number, degree) or number)) * degree
    return Function("log", (argument,)).expr


def _plainer(quotient: Expr, inverse: Expr) -> bool:
    """A numerator that is a number comes last; otherwise the shorter does first."""
    first, second = ((not each.numerator.generators, each.numerator.order) for each in (quotient, inverse))
    return first < second


def _exact_root(number: Fraction, degree: int) -> Fraction | None:
    """Return the root of this degree of a positive number, if that root is rational."""
    if degree > max(number.numerator, number.denominator).bit_length():
        return None
    root = Fraction(*(int(fmpz(each).root(degree)) for each in number.as_integer_ratio()))
    return root if root**degree == number else None


def bracketed(value: Expr) -> Expr:
    """Return the value as a number times one generator, so that no operation multiplies it out."""
    if value.size <= 1 or not value.symbols:
        return value
    scale = value.terms[0][0]
    return Function("bracket", (value / scale,)).expr * scale


def _bracketed_slope(value: Expr, symbol: Symbol) -> Expr:
    """The poles that a derivative gains at kinks stay outside its bracket, for its denominator shows them."""
    slope = value.diff(symbol)
    if not any(isinstance(g, Radical) or is_power(g) for g in value.nested() if symbol in g.symbols):
        return bracketed(slope)
    own = value.denominator.factors[1]
    poles = product(factor**n for factor, n in slope.denominator.factors[1].items() if factor not in own)
    return bracketed(slope.numerator / (slope.denominator / poles)) / poles


def is_bracket(generator: Generator) -> bool:
    return isinstance(generator, Function) and generator.name == "bracket"


def is_power(generator: Generator) -> bool:
    return isinstance(generator, Function) and generator.name == "pow"


def symbolic_powers(values: Iterable[Expr]) -> list[tuple[Expr, ...]]:
    """List the base and the exponent of each power in the values whose exponent is no number."""
    powers = (each.arguments for value in values for each in value.nested() if is_power(each))
    return list(dict.fromkeys(each for each in powers if each[1].symbols))


def power(base: Expr, exponent: Expr) -> Expr:
    """Raise the base to a power. Unless the exponent is an integer, the base is taken to be non-negative."""
    value = exponent.rational
    if value is not None and value.denominator == 1:
        return base**value.numerator
    if base == elementary("exp", ONE):
        return elementary("exp", exponent)
    for inner in _applications(base, "pow"):
        if base == inner.expr:
            return power(inner.arguments[0], inner.arguments[1] * exponent)
    if value is not None and value.denominator == 2:
        return sqrt(base) ** value.numerator
    number = base.rational
    if value and number and number > 0 and (root := _exact_root(number, value.denominator)):
        return constant(root) ** value.numerator
    return base if base in (ZERO, ONE) else Function("pow", (base, exponent)).expr


def of_same_sign(factor: Expr) -> Expr:
    """log(u) has the sign of u - 1, exp(u) - 1 and tanh(u) that of u, and u^v - 1 that of (u - 1) v.

    Anything else is returned as it is.
    """
    if len(factor.generators) != 1 or not isinstance(function := factor.generators[0], Function):
        return factor
    if function.symbols and factor == function.expr - int(function.name in ("exp", "pow")):
        if function.name == "pow":
            return (function.arguments[0] - 1) * function.arguments[1]
        if function.name == "log":
            return function.arguments[0] - 1
        if function.name in ("exp", *ODD_AND_INCREASING):
            return function.arguments[0]
    return factor


def sqrt(radicand: Expr) -> Expr:
    """Return the square root, with square numbers and any denominator taken out of the radical."""
    if radicand.denominator != ONE:
        return sqrt(radicand.numerator * radicand.denominator) / absolute(radicand.denominator)
    if not radicand:
        return ZERO
    number = radicand.factors[0]
    whole = fmpz(abs(number.numerator * number.denominator))
    small_primes = whole.factor(trial_limit=1000)
    square = prod(int(p) ** (n // 2) if not p.is_square() else int(p.isqrt()) ** n for p, n in small_primes)
    outside = Fraction(square, number.denominator)
    inside = radicand / outside**2
    return constant(outside) if inside == ONE else Radical(inside).expr * outside


def absolute(value: Expr) -> Expr:
    sign = numerical_sign(value)
    return value * sign if sign is not None else sqrt(value.numerator**2) / sqrt(value.denominator**2)


def numerical_sign(value: Expr) -> int | None:
    """Return the sign of a constant, if it is rational or ball arithmetic separates it from zero."""
    if (number := value.rational) is not None:
        return (number.numerator > 0) - (number.numerator < 0)
    if value.symbols:
        return None
    ball = _accurate(value)
    return 1 if ball > 0 else -1 if ball < 0 else None


def approximate(value: Expr) -> float:
    return float(_accurate(value).mid())


def _accurate(value: Expr) -> arb:
    """Enclose a constant in a ball. If its terms cancel, raise the precision by as much as they can."""
    with ctx.workprec(PRECISION):
        ball = value.enclosure({})
    if ball.rel_accuracy_bits() >= 60:
        return ball
    inner = (each for g in value.nested() for each in (g.relation() if g.degree else g.arguments))
    with ctx.workprec(PRECISION + 4 * max(each.bits for each in (value, *inner))):
        return value.enclosure({})


def rational_bounds(value: Expr) -> tuple[Fraction, Fraction] | None:
    """Find short fractions below and above a constant, unless it is undefined or far from 1 in size."""
    with ctx.workprec(PRECISION):
        ball = value.enclosure({})
        if not 1e-30 < abs(ball) < 1e30:
            return None
        with ctx.workprec(30):
            return _exact(ball.lower()), _exact(ball.upper())


def ends_of(ball: arb) -> tuple[Fraction, Fraction]:
    """Return the ends of a ball, which FLINT's own `lower` and `upper` would round."""
    middle, radius = _exact(ball.mid()), _exact(ball.rad())
    return middle - radius, middle + radius


def _exact(point: arb) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _interruptibly(call: Callable[[], Result], coefficients: Sequence[int]) -> Result:
    """Under a time limit, FLINT's work on a large polynomial is rehearsed, since it cannot be interrupted."""
    large = len(coefficients) > 20 or any(each.bit_length() > 2_000 for each in coefficients)
    return clock.rehearsed(call) if large else call()


def _real_balls(polynomial: Sequence[int]) -> list[arb]:
    return _isolated(tuple(polynomial), ctx.prec)


@remembered()
def _isolated(polynomial: tuple[int, ...], precision: int) -> list[arb]:
    # FLINT's type stubs leave out the multiplicities that it returns.
    with ctx.workprec(precision):
        found = _interruptibly(fmpz_poly(list(polynomial)).complex_roots, polynomial)
    roots = cast(list[tuple[acb, int]], found)
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=lambda ball: ball.mid())


def real_roots(coefficients: Sequence[Fraction]) -> list[Expr]:
    """List the distinct real roots, in increasing order, of a non-zero polynomial (lowest power first)."""
    scale = lcm(*(each.denominator for each in coefficients))
    roots = []
    whole = [int(each * scale) for each in coefficients]
    for factor, _ in _interruptibly(fmpz_poly(whole).factor, whole)[1]:
        match [int(each) for each in factor.coeffs()]:
            case [b, a]:
                roots.append(constant(Fraction(-b, a)))
            case [c, b, a]:
                if b * b > 4 * a * c:
                    roots += [(sqrt(constant(b * b - 4 * a * c)) * sign - b) / (2 * a) for sign in (-1, 1)]
            case integers:
                roots += [Root(tuple(integers), k + 1).expr for k in range(len(_real_balls(integers)))]
    return _in_order(roots, PRECISION)


def _in_order(numbers: list[Expr], precision: int) -> list[Expr]:
    """Sort distinct real numbers, at a precision that is raised until their balls are disjoint."""
    with ctx.workprec(precision):
        balls = {each: each.enclosure({}) for each in numbers}
        ordered = sorted(numbers, key=lambda each: balls[each].mid())
        apart = all(balls[a] < balls[b] for a, b in pairwise(ordered))
    clock.tick()
    return ordered if apart else _in_order(numbers, 2 * precision)


def candidate_roots(polynomial: Expr, symbol: Symbol) -> list[Expr] | None:
    """List real numbers that include all the roots, and no others if the coefficients are rational.

    None if the coefficients are not algebraic numbers, or the polynomial or a conjugate of it is zero.
    """
    norm = polynomial.norm()
    if not norm or not set(norm.generators) <= {symbol}:
        return None
    return real_roots([each.rational or Fraction(0) for each in norm.coefficients(symbol)])


def polynomial_from(coefficients: Sequence[Expr], variable: Expr) -> Expr:
    return total(each * variable**degree for degree, each in enumerate(coefficients))
