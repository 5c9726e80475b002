"""Limits with parameters, against the values of the formulas very near the end."""

import mpmath
import pytest

from reportgen.algebra.asymptotics import DependsOnSign, limit
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.irrational import approximate
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.model.language.parse import parse

REGION = Region().where(Scope().statement(parse("a > 0 and n > 1")))
VALUES = {"a": 3, "n": 2}


def limit_of(formula, end):
    place = None if end == "inf" else constant(0)
    return limit([Scope().value(parse(formula)).expr], Symbol("x"), place, 1 if end == "inf" else -1, REGION)


@pytest.mark.parametrize("end", ["0", "inf"])
@pytest.mark.parametrize(
    "formula",
    [
        "a*x^n/(x*(1 + x^n)) - 2",
        "a/(1 + (2/(1 + x^n))^n)",
        "(1 - exp(-a*x))/x",
        "(exp(-a*x) - 1 + a*x)/x^2",
        "x*log(a/x)",
        "log(1 + x)/x - a",
        "x^n*exp(-a*x) + 1",
        "sqrt(x^2 + a*x) - x",
        "tanh(a*x)/x + atan(x)",
        "(sin(x) - x)/(x + a)",
        "exp(-a/x)/x",
        "x - x^n",
    ],
)
def test_a_limit_is_approached(formula, end):
    found = limit_of(formula, end)
    with mpmath.workdps(120):
        near = mpmath.mpf(10) ** (30 if end == "inf" else -30)
        value = eval(formula.replace("^", "**"), vars(mpmath) | VALUES | {"x": near})
    expected = approximate(found.value.subs({Symbol(name): constant(v) for name, v in VALUES.items()}))
    assert value * expected > 50 if found.infinite else abs(value - expected) < 1e-10


def test_a_limit_that_turns_on_a_parameter_names_the_sign():
    with pytest.raises(DependsOnSign) as raised:
        limit_of("x^a/x", "0")
    assert raised.value.value**2 == (Symbol("a").expr - 1) ** 2


@pytest.mark.parametrize("formula", ["sin(x)", "x*cos(x)", "1/(2 + sin(x))"])
def test_an_oscillation_has_no_limit(formula):
    with pytest.raises(OutOfReach):
        limit_of(formula, "inf")
