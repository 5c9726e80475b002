"""Random expressions and statements as text, which the engine and the oracles both read."""

from fractions import Fraction

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from oracle import mp, symbolic

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.writing import Writer
from reportgen.model.language.parse import parse
from reportgen.model.language.plain import plain

NAMES = ("a", "b", "c")
seeded = settings(
    derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
# Few values, so that points often fall on a boundary.
coordinates = st.sampled_from([Fraction(each) for each in ("0", "1", "-1", "2", "-2", "1/2", "4", "-1/3")])
points = st.fixed_dictionaries(dict.fromkeys(NAMES, coordinates))
relations = st.sampled_from(["<", "<=", "==", "!=", ">=", ">"])


def filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates), *parts)


def _trees(templates, depth):
    leaves = st.sampled_from([*NAMES, *NAMES, "1", "2", "3", "(1/2)"])
    if not depth:
        return leaves
    smaller = _trees(templates, depth - 1)
    return filled([*templates, "{}"], smaller, smaller)


_RING = ["({} + {})", "({} - {})", "({} - {})", "({}*{})", "({}^2 - {})"]
polynomials = _trees(_RING, 2)
rationals = _trees([*_RING, "({}/{})"], 3)
radicals = _trees([*_RING, "({}/{})", "(sqrt({}) - {})", "({}*sqrt({}))", "(abs({}) - {})", "min({}, {})"], 2)


def statements(expressions):
    atoms = filled(["{0} {1} 0", "{0} {1} {2}"], expressions, relations, expressions)
    shapes = ["{}", "{} and {}", "{} or {}", "({} or {}) and {}", "not ({} and {}) and {}"]
    return filled(shapes, atoms, atoms, atoms)


def value_of(text):
    return Scope().value(parse(text))


def formula_of(text):
    return Scope().condition(parse(text))


def exact(point):
    return {Symbol(name): constant(value) for name, value in point.items()}


def precise(point):
    return {name: mp.mpf(value.numerator) / value.denominator for name, value in point.items()}


def written(value):
    return plain(Writer().write(value))


def in_sympy(value):
    return symbolic(written(value))
