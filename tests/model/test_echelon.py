"""Exact elimination, against SymPy."""

from fractions import Fraction
from random import Random

import pytest
import sympy

from reportgen.model.echelon import echelon


@pytest.mark.parametrize("seed", range(20))
def test_the_form_is_that_of_sympy(seed):
    random = Random(seed)
    order = random.sample("abcde", 5)
    rows = [
        {key: Fraction(random.randint(-2, 2), random.randint(1, 3)) for key in random.sample(order, 2)}
        for _ in range(random.randint(1, 6))
    ]
    expected, pivots = sympy.Matrix([[row.get(key, 0) for key in order] for row in rows]).rref()
    found = echelon(rows, order)
    assert list(found) == [order[index] for index in pivots]
    assert [[row[key] for key in order] for row in found.values()] == expected.tolist()[: len(pivots)]


def test_a_key_outside_the_order_is_carried_along_and_is_no_pivot():
    one = Fraction(1)
    assert echelon([{"x": 2 * one, "total": one}], "x") == {"x": {"x": 1, "total": Fraction(1, 2)}}
    assert echelon([{"total": one}], "x") == echelon([], "x") == {}
