"""Numerical checks of the `structure` of derivation.json, with no help from reportgen."""

from functools import cache
from random import Random

import numpy
import sympy
from dynamics.reading import evaluate, holds
from dynamics.running import analysis
from oracle import mp, symbolic
from scipy.integrate import solve_ivp

_VALUES = ["0.21", "0.33", "0.52", "0.74", "0.93", "1.35", "1.76", "2.37", "3.18", "4.79"]


@cache
def document(text):
    return analysis(text).document


def samples(found, condition, count, names=None):
    """Admissible values at which the condition holds, with the abbreviations."""
    random, left = Random(0), count
    for _ in range(3000):
        values = {}
        for name in names or found["parameters"]:
            low, _, high = found["ranges"][name].strip("[]()").partition(", ")
            scale = random.choice([1, -1]) if low == "real" else mp.mpf(1) / 5 if high == "1" else 1
            values[name] = mp.mpf(random.choice(_VALUES)) * scale
        if holds(condition, found["thresholds"] | values):
            yield found["thresholds"] | values
            if not (left := left - 1):
                return
    assert left < count, f"no sample satisfies {condition}"


@cache
def _compiled(equations, states, parameters):
    field, names = sympy.Matrix(list(map(symbolic, equations))), list(map(sympy.Symbol, states + parameters))
    return [
        sympy.lambdify(names, each, dummify=True) for each in (field, field.jacobian(names[: len(states)]))
    ]


def field_of(found, names):
    """The field and its Jacobian, as functions of a point."""
    keys = (tuple(found["equations"].values()), tuple(found["states"]), tuple(found["parameters"]))
    field, jacobian = _compiled(*keys)
    values = [float(names[each]) for each in found["parameters"]]
    return (lambda x: field(*x, *values).ravel()), (lambda x: jacobian(*x, *values).astype(float))


def end_of(found, names, start, duration):
    field, jacobian = field_of(found, names)
    options = {"method": "LSODA", "jac": lambda t, x: jacobian(x), "rtol": 1e-9, "atol": 1e-40}
    return solve_ivp(lambda t, x: field(x), (0, duration), start, **options).y[:, -1]


def floats(texts, names):
    return numpy.array([float(evaluate(each, names)) for each in texts])


def states_in(found, count):
    for each in samples(found, "true", count, found["states"]):
        yield {state: each[state] for state in found["states"]}


def _derivative(text, names, direction):
    step = mp.mpf(10) ** -40
    moved = names | {state: names[state] + step * each for state, each in direction.items()}
    return (evaluate(text, moved) - evaluate(text, names)) / step


def attractor_faults(found, result, count=3):
    """Solutions must tend to the point, and any Lyapunov function must not increase."""
    point = next(each["point"] for each in found["equilibria"] if each["name"] == result["equilibrium"])
    for names in samples(found, result["when"], count):
        for start in states_in(found, 2):
            end, target = end_of(found, names, list(map(float, start.values())), 3000), floats(point, names)
            if not numpy.allclose(end, target, rtol=2e-2, atol=2e-2):
                yield f"{result['equilibrium']} = {target} does not attract {start}: {end}"
        for state in states_in(found, 10) if result["function"] else ():
            velocity = {s: evaluate(each, names | state) for s, each in found["equations"].items()}
            if _derivative(result["function"], names | state, velocity) > 1e-30:
                yield f"{result['function']} increases at {state}"


def dulac_faults(found, result, count=4):
    for names in samples(found, result["when"], count):
        products = {state: f"({result['function']})*({each})" for state, each in found["equations"].items()}
        # A function may have a pole where a state has the value of a parameter.
        points = ({state: x * 96 / 97 for state, x in each.items()} for each in states_in(found, 25))
        values = [
            sum(_derivative(each, names | point, {state: 1}) for state, each in products.items())
            for point in points
        ]
        if min(values) < -1e-30 < 1e-30 < max(values) or max(map(abs, values)) < 1e-30:
            yield f"the divergence with {result['function']} has no one sign"
