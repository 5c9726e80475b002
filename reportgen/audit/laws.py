"""The laws of exponentials, logarithms, powers and angles give a form in which an identity cancels."""

from collections.abc import Iterator

from reportgen.algebra.expression import ONE, ZERO, Expr, Generator, constant, product, total
from reportgen.algebra.irrational import Function
from reportgen.algebra.limits import OutOfReach

_LARGEST_MULTIPLE = 12


def by_laws(value: Expr) -> Expr:
    """Return an expression that equals the value on a dense part of where that is defined.

    exp(2a + b) is exp(a)^2 exp(b), log(a^2 b) is 2 log|a| + log|b|, and a sine or cosine is rational in the
    tangents of half of each term of its angle.
    """
    return value.composed([_image(each) for each in value.generators]) if value.generators else value


def _image(generator: Generator) -> Expr:
    if not isinstance(generator, Function) or not generator.arguments:
        return generator.expr
    first, *rest = map(by_laws, generator.arguments)
    match generator.name:
        case "log":
            return _logarithm(first)
        case "exp":
            return _exponential(first)
        case "pow":
            return _exponential(rest[0] * _logarithm(first))
        case "sinh" | "cosh" | "tanh":
            up = _exponential(first)
            sine, cosine = (up - ONE / up) / 2, (up + ONE / up) / 2
        case "sin" | "cos" | "tan":
            cosine, sine = _rotation(first)
        case _:
            return generator.expr
    return sine if "sin" in generator.name else cosine if "cos" in generator.name else sine / cosine


def _multiples(value: Expr) -> Iterator[tuple[int, Expr]]:
    """Yield the terms, each as an integer times the rest."""
    for term in value.monomials:
        times = term.terms[0][0].numerator
        if abs(times) > _LARGEST_MULTIPLE:
            raise OutOfReach("a multiple in an exponent or an angle is too large to expand")
        yield times, term / times / value.denominator


def _logarithm(argument: Expr) -> Expr:
    number, factors = argument.factors
    parts = {constant(abs(number.numerator)): 1, constant(number.denominator): -1} | factors
    return total(_log_of_size(each) * times for each, times in parts.items() if each != ONE)


def _log_of_size(factor: Expr) -> Expr:
    for each in factor.generators:
        if isinstance(each, Function) and each.name == "exp" and each.expr == factor:
            return each.arguments[0]
    return Function("log", (factor**2,)).expr / 2


def _exponential(argument: Expr) -> Expr:
    return product(Function("exp", (rest,)).expr ** times for times, rest in _multiples(argument))


def _rotation(angle: Expr) -> tuple[Expr, Expr]:
    cosine, sine = ONE, ZERO
    for times, rest in _multiples(angle):
        half = Function("tan", (rest / 2,)).expr * (1 if times > 0 else -1)
        along, across = (1 - half**2) / (1 + half**2), 2 * half / (1 + half**2)
        for _ in range(abs(times)):
            cosine, sine = cosine * along - sine * across, sine * along + cosine * across
    return cosine, sine
