"""The side on which a bifurcation has its new equilibria, against Newton's method and eigenvalues."""

import numpy as np
import pytest
import sympy
from dynamics.running import analysis, model_text, text_of
from scipy.optimize import fsolve

from reportgen.algebra.irrational import approximate
from reportgen.analyses.equilibria.regimes import representatives
from reportgen.model.language.plain import plain

_STEP = 1e-4
MODELS = {
    "backward": model_text({"x": "x*(a - 1 + x - x^2)", "y": "x - y"}, {}),
    "upper wall": model_text({"x": "(1 - x)*(a - x - x^2)"}, {"x": "[0, 1]"}),
    "pitchfork": model_text({"x": "x*(1 - a) + x^3", "y": "x^2 - y"}),
    "pitchfork on a wall": model_text({"x": "x*(a - 1) - x^3", "y": "x^2 - y"}, {}),
    "zero weight": model_text({"x": "x*(1 - x - b*y)", "y": "y*(a - 1 - y + b*x)"}, {"b": "[0, inf)"}),
    **{name: text_of(name) for name in ("refuge", "intraguild", "seir", "food_chain", "lorenz")},
}


def numerical_field(system, values):
    states = [sympy.Symbol(f"state{index}") for index in range(len(system.states))]
    names = dict(zip(system.states, states, strict=True)) | values

    def read(node):
        text = plain(system.written_out(node)).replace("^", "**")
        return sympy.parse_expr(text, local_dict=names)

    rates = sympy.Matrix([read(each) for each in system.equations.values()])
    return sympy.lambdify([states], list(rates)), sympy.lambdify([states], rates.jacobian(states))


def new_equilibria(system, values, parameter, change, point, direction):
    """The equilibria near the point along the critical direction, each with its critical eigenvalue."""
    field, jacobian = numerical_field(system, values | {parameter: values[parameter] + change})
    found = []
    for distance in (sign * size for sign in (1, -1) for size in (3e-4, 3e-3, 3e-2)):
        root, _, status, _ = fsolve(field, point + distance * direction, fprime=jacobian, full_output=True)
        is_new = all(np.linalg.norm(root - each) > 1e-7 for each, _ in found)
        if status == 1 and np.linalg.norm(root - point) < 0.1 and is_new:
            found.append((root, min(np.linalg.eigvals(jacobian(root)), key=abs).real))
    return found


@pytest.mark.parametrize("name", MODELS)
def test_the_new_equilibria_lie_and_attract_as_stated(name):
    study = analysis(MODELS[name])
    system, derivation, tried = study.model.system, study.derivation, 0
    for point in (each for each in derivation.equilibria if not each.symbolic):
        for found, argument in ((b, a) for b in point.bifurcations for a in b.arguments if a.side):
            side, scope = argument.side, derivation.scope
            where = point.exists.formula & scope.condition(argument.when or found.condition.statement)
            exact = representatives(derivation.field, where)[0]
            values = {symbol.text: approximate(value) for symbol, value in exact.items()}
            here, v = (
                np.array([approximate(scope.value(each).expr.subs(exact)) for each in vector])
                for vector in (point.written, argument.vectors["v"])
            )
            above, below = (
                new_equilibria(system, values, found.parameters[0], change, here, v / np.linalg.norm(v))
                for change in (_STEP, -_STEP)
            )
            if side.inside:
                index = system.states.index(side.inside.operands[0].name)
                inwards = 1 if side.inside.relations == (">",) else -1
                above, below = (
                    [e for e in each if (e[0] - here)[index] * inwards > 1e-8] for each in (above, below)
                )
                ((_, eigenvalue),) = above + below
                assert side.attract in (None, eigenvalue < 0)
            else:
                assert abs(len(above) - len(below)) == 2
            assert side.above in (None, len(above) > len(below))
            tried += side.above is not None
    assert tried
