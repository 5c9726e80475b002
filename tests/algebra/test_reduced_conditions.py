"""Conditions and long quantities are written as shortly as a person would write them, and mean the same."""

from fractions import Fraction
from itertools import product

import pytest
from algebra.expressions import formula_of, precise, value_of
from dynamics.reading import evaluate, holds

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Symbol
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.thresholds import readings_by
from reportgen.algebra.writing import length
from reportgen.model.language.plain import plain

VALUES = [Fraction(each) for each in ("1/4", "1/2", "3/4", "1", "2")]


def notation_of(names, domain, states=(), **definitions):
    region, symbols = Region().where(formula_of(domain)), [Symbol(name) for name in names]
    values = {name: value_of(text).expr for name, text in definitions.items()}
    offered = readings_by(values, symbols, region)
    return Notation(region, [Symbol(each) for each in states], symbols, values, offered, [*names, *values])


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("a*b == 1 and a*b*c + a*b + c == 3", "c == 1 and a*b == 1"),
        ("a == b and a*c + b^2 + c^2 > a*b + b*c + 1", "a == b and c > 1"),
        ("a*b == 1 and a + b + c == 3", "a*b == 1 and a == 3 - b - c"),
    ],
)
def test_a_condition_is_reduced_by_its_own_equalities(condition, expected):
    notation = notation_of("abc", "a > 0 and b > 0 and c > 0").without_new_names()
    statement = plain(describe(formula_of(condition), notation.domain, notation).statement)
    assert statement == expected
    grid = [precise(dict(zip("abc", each, strict=True))) for each in product(VALUES, repeat=3)]
    truths = [holds(condition, each) for each in grid]
    assert any(truths) and [holds(statement, each) for each in grid] == truths


def test_a_gap_is_kept_whole_in_a_comparison():
    notation = notation_of("pu", "0 < p < 1 and u > 0 and y > 0", states="y")
    found = describe(formula_of("3*p*y + 1 != 3*y + p + 2*u"), notation.domain, notation)
    assert plain(found.statement) == "1 - p != 3*(1 - p)*y + 2*u"


@pytest.mark.parametrize("excess", ["R_0", "(R_0 - 1)"])
def test_a_long_quantity_is_short_in_the_ratio_and_its_sums(excess):
    ratio, first, second = "b*s/((e + m)*(g + h + k + m))", "(e + m)", "(g + h + k + m)"
    notation = notation_of("bseghkm", " and ".join(f"{each} > 0" for each in "bseghkm"), R_0=ratio)
    above = notation.domain.where(formula_of(f"{ratio} > 1"))
    notation.adopt(value_of(f"{ratio} - 1").expr, above)
    text = f"m*{excess}^2*({first} + {second}) + {excess}*({first}^2 + {second}^2) + {first}*{second}"
    value = value_of(text.replace("R_0", f"({ratio})")).expr
    written = notation.concise(value, above)
    assert length(written) < 35 < length(notation.factored(value, above)) / 2
    assert "-" not in plain(written).replace("R_0 - 1", "")
    point = precise(dict(zip("bseghkm", map(Fraction, (70, 3, 1, 2, 5, 1, 4)), strict=True)))
    point["R_0"] = evaluate(ratio, point)
    assert abs(evaluate(plain(written), point) - evaluate(text, point)) < 1e-20
