"""Checking one claim on a small model."""

import json
from fractions import Fraction

from reportgen.analyses.field import VectorField
from reportgen.claims.check import check
from reportgen.model.language.literal import rational_value
from reportgen.model.load import loads

#: Logistic prey and a predator, which invades at d = K.
PREDATOR = """
[equations]
x = "x*(1 - x/K) - x*y"
y = "y*(x - d)"
[define]
y_s = "1 - d/K"
[points]
E_1 = ["K", "0"]
E_2 = ["d", "y_s"]
"""


def claim(**keys):
    lines = (f"{key.replace('__', '.')} = {json.dumps(value)}\n" for key, value in keys.items())
    return "[[claim]]\n" + "".join(lines)


def checked(text, **keys):
    model = loads(text + claim(**keys))
    (result,) = check(model, VectorField.of(model.system))
    return result


def verdict(text, **keys):
    return checked(text, **keys).verdict


def status(text, then, given="true", **keys):
    return verdict(text, given=given, then=then, **keys).status


def rationals(values) -> dict[str, Fraction]:
    return {name: rational_value(node) for name, node in values.items()}
