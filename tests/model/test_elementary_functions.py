"""Every layer knows each function in the one table of them."""

import math

import pytest

from reportgen.algebra.evaluate import Scope
from reportgen.algebra.irrational import approximate
from reportgen.model.functions import TRANSCENDENTAL
from reportgen.model.importers.trees import float_value
from reportgen.model.language.parse import parse


@pytest.mark.parametrize("name", TRANSCENDENTAL)
def test_a_function_is_read_evaluated_and_differentiated(name):
    function, tree, step = getattr(math, name), parse(f"{name}(1/2)"), 1e-6
    assert parse(rf"$\{name.replace('atan', 'arctan')}(1/2)$") == tree
    assert float_value(tree) == pytest.approx(function(0.5))
    assert approximate(Scope().value(tree).expr) == pytest.approx(function(0.5))
    slope = Scope().value(parse(f"subs(diff({name}(x), x), x, 1/2)")).expr
    assert approximate(slope) == pytest.approx((function(0.5 + step) - function(0.5 - step)) / (2 * step))
