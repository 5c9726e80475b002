"""The theorems on fields that are not rational, against root finding, eigenvalues and integration."""

from random import Random

import numpy as np
import pytest
from certificates.rechecking import rechecked
from dynamics.running import analysis, model_text
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, root

from reportgen.algebra.writing import Writer
from reportgen.analyses.certifying import certified
from reportgen.analyses.monotone.analysis import MONOTONE
from reportgen.analyses.one_sided.analysis import ONE_SIDED
from reportgen.model.language.plain import plain

EXPONENTS = (0.4, 0.7, 1, 1.5, 2, 3, 5, 12)
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")}


def sir(incidence):
    return {"S": f"L - {incidence} - u*S", "I": f"{incidence} - (u + g)*I", "R": "g*I - u*R"}


#: Each model has the kinds that must be stated of its interior.
COUNTED = {"unique", "exists", "stable"}
MODELS = {
    "repression": ({"x": "b/(1 + (x/K)^n) - d*x"}, COUNTED),
    "activation": ({"x": "b*x^n/(1 + x^n) - d*x"}, {*COUNTED, "absent", "unstable"}),
    "harvest": ({"x": "r*x*(1 - (x/K)^n) - h/4"}, {*COUNTED, "absent", "unstable"}),
    "ricker": ({"x": "b*x*exp(-a*x) - d*x - c*x^2"}, {*COUNTED, "absent"}),
    "goodwin": ({"x": "9*a/(1 + z^n) - b*x", "y": "c*x - d*y", "z": "y - g*z"}, COUNTED),
    "repressilator": (
        {"x": "9*a/(1 + z^n) - x", "y": "9*a/(1 + x^n) - y", "z": "9*a/(1 + y^n) - z"},
        COUNTED,
    ),
    "toggle": ({"x": "3*a/(1 + y^n) - x", "y": "3*b/(1 + x^m) - y"}, COUNTED),
    "theta": ({"x": "r*x*(1 - (x/K)^n) - a*x*y", "y": "c*x*y - d*y - q*y^2"}, {*COUNTED, "absent"}),
    "gompertz": ({"x": "r*x*log(K/x) - a*x*y", "y": "c*x*y - d*y - q*y^2"}, {*COUNTED, "absent"}),
    "power": (sir("4*b*S*I^n"), {*COUNTED, "absent", "unstable"}),
    "media": (sir("2*b*exp(-a*I)*S*I"), {*COUNTED, "absent"}),
    "standard": (sir("2*b*exp(-a*I)*S*I/(S + I + R)"), {*COUNTED, "absent"}),
}
SHAPES = ["1", "x", "x^2", "x^n", "x*x^n", "1/(1 + x^n)", "x^n/(1 + x^n)", "x/(1 + x)", "exp(-x)"]
SHAPES += ["x*exp(-x)", "x*log(x)", "(1 - exp(-x))", "sqrt(x)", "tanh(x)", "log(1 + x)"]


def value(formula, names):
    return eval(formula.replace("^", "**").replace("true", "True"), FUNCTIONS | names)


def stated(text, method):
    return [each for each in analysis(text).conclusions.theorems if each.method == method]


def samples(text, count):
    """Yield values of the parameters, with those of the thresholds."""
    study, random = analysis(text), Random(0)
    for _ in range(count):
        names = {
            name: random.choice(EXPONENTS) if name in "nm" else 2.5 ** random.uniform(-1, 1)
            for name in study.model.system.parameters
        }
        thresholds = {name: each.form for name, each in study.derivation.abbreviations.items() if each.pivot}
        yield names | {name: value(plain(form), names) for name, form in thresholds.items()}


def field_of(equations, names):
    code = compile(f"[{', '.join(equations.values())}]".replace("^", "**"), "field", "eval")
    return lambda point: np.array(eval(code, FUNCTIONS | names | dict(zip(equations, point, strict=True))))


def positive_roots(field, size):
    if size == 1:
        grid = np.geomspace(1e-12, 1e12, 6001)
        signs = np.sign(field([grid])[0])
        changes = np.flatnonzero(signs[:-1] * signs[1:] < 0)
        return [np.array([brentq(lambda x: field([x])[0], *grid[i : i + 2], xtol=1e-30)]) for i in changes]
    found = []
    for start in np.random.default_rng(0).uniform(-4, 2, (40, size)):
        result = root(lambda logs: field(np.exp(logs)) / np.exp(logs), start, tol=1e-12)
        is_new = all(np.abs(result.x - each).max() > 1e-5 for each in found)
        if np.abs(result.fun).max() < 1e-10 and np.abs(result.x).max() < 18 and is_new:
            found.append(result.x)
    return list(np.exp(found))


def growth_rate(field, point):
    columns = [field(point + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(point))]
    return np.linalg.eigvals(np.array(columns)).real.max()


def assert_agreement(theorems, names, rates):
    """The `rates` are the largest real parts of the eigenvalues at each of the equilibria."""
    truth = {"exists": bool(rates), "unique": len(rates) == 1, "absent": not rates}
    truth |= {"stable": any(each < 0 for each in rates), "unstable": any(each > 0 for each in rates)}
    for each in theorems:
        holds = value(plain(each.when), names)
        assert each.explicit
        assert truth[each.kind.name] == holds or not (holds or each.sharp), (each.statement, names, rates)


def assert_interior_agrees(equations, count):
    text = model_text(equations, {})
    theorems = [each for each in stated(text, "monotonicity") if len(each.support) == len(equations)]
    with np.errstate(all="ignore"):
        for names in samples(text, count) if theorems else ():
            field = field_of(equations, names)
            rates = [growth_rate(field, each) for each in positive_roots(field, len(equations))]
            assert_agreement(theorems, names, rates)
    return {each.kind.name for each in theorems}


@pytest.mark.parametrize("name", MODELS)
def test_counts_and_stability_agree_with_root_finding(name):
    equations, kinds = MODELS[name]
    assert assert_interior_agrees(equations, 12 if len(equations) > 1 else 60) == kinds


@pytest.mark.slow
def test_random_scalar_fields_agree_with_root_finding():
    random, decided = Random(1), 0
    for _ in range(24):
        terms = zip(("a", "-b", random.choice(["c", "-c"])), random.sample(SHAPES, 3), strict=True)
        decided += bool(assert_interior_agrees({"x": " + ".join(f"({c})*{f}" for c, f in terms)}, 30))
    assert decided >= 8


@pytest.mark.parametrize("torque", ["T - sin(x)", "T - a*sin(2*x) - c*cos(2*x)"])
def test_a_pendulum_has_a_sink_and_a_saddle_just_if_the_torque_is_small(torque):
    equations = {"x": "y", "y": f"{torque} - b*y"}
    theorems = stated(text := model_text(equations), "monotonicity")
    assert {each.kind.name: each.sharp for each in theorems}.items() >= {
        "exists": True,
        "absent": True,
    }.items()
    assert len(theorems) == 4
    grid = np.linspace(1, 1 + 2 * np.pi, 2001)
    for names in samples(text, 30):
        field = field_of(equations, names)
        signs = np.sign(field([grid, 0 * grid])[1])
        rates = [growth_rate(field, np.array([x, 0])) for x in grid[np.flatnonzero(np.diff(signs))]]
        assert_agreement(theorems, names, rates)


def test_goodwins_loop_is_stable_under_the_secant_condition():
    chain = {"x": "a/(1 + w^n) - b*x", "y": "x - b*y", "z": "y - b*z", "w": "z - b*w"}
    (stable,) = (each for each in stated(model_text(chain, {}), "monotonicity") if each.kind.name == "stable")
    assert plain(stable.when) == "n <= 4"  # This is sec(pi/4)^4.


def test_a_zero_at_the_origin_or_at_a_closed_end_is_counted_rightly():
    neuron = stated(model_text({"x": "w*tanh(x) - x + I"}, {"x": "real", "I": "real"}), "monotonicity")
    holding = {each.kind.name for each in neuron if value(plain(each.when), {"w": 0.5, "I": 0})}
    assert holding == {"absent"}
    for interval, kinds in (("[0, 1]", {"unique", "exists", "stable"}), ("[0, 1)", {"absent"})):
        theorems = stated(model_text({"x": "a - x - x^n"}, {"x": interval}), "monotonicity")
        assert {each.kind.name for each in theorems if value(plain(each.when), {"a": 2, "n": 3})} == kinds


VANISHING = {
    "theta": ({"x": "r*x*(1 - (x/K)^n) - h*x"}, {"stable", "unstable"}),
    "activation": (MODELS["activation"][0], {"stable", "unstable"}),
    "epidemic": (MODELS["power"][0], {"stable", "unstable"}),
    "loop": ({"x": "a*y^n/(1 + y^n) - x", "y": "x - b*y"}, {"stable"}),
    "sigmoid": ({"x": "x*(1 - x) - x^n*y", "y": "c*x^n*y - d*y"}, {"unstable"}),
}


@pytest.mark.parametrize("name", VANISHING)
def test_stability_where_a_power_vanishes_agrees_with_integration(name):
    equations, kinds = VANISHING[name]
    theorems = stated(text := model_text(equations, {}), "one_sided_derivative")
    assert {each.kind.name for each in theorems} == kinds
    for names in samples(text, 8):
        field = field_of(equations, names)
        for each in (each for each in theorems if value(plain(each.when), names)):
            point = np.array([value(plain(coordinate), names) for coordinate in each.point], float)
            orbit = solve_ivp(
                lambda _, x, f=field: f(np.maximum(x, 0)),
                (0, 200),
                point + 1e-7,
                "LSODA",
                rtol=1e-10,
                atol=1e-14,
            )
            assert (np.abs(orbit.y[:, -1] - point).max() < 1e-7) == (each.kind.name == "stable"), names


def test_an_unstable_direction_out_of_the_state_space_gives_no_theorem():
    assert stated(model_text({"x": "-x - y + x*x^n", "y": "-4*x - y"}, {}), "one_sided_derivative") == []


@pytest.mark.parametrize("name", ["activation", "power", "gompertz"])
def test_every_step_is_confirmed(name):
    known = analysis(model_text(MODELS[name][0], {})).conclusions
    steps = [
        step for each in (MONOTONE, ONE_SIDED) if known.of(each) for step in each.steps(known.of(each), known)
    ]
    assert set(rechecked(certified(steps).proofs)) == {"confirmed"}


def verdicts(equations, *claims, ranges=None):
    text = model_text(equations, ranges or {}) + "".join(f'[[claim]]\nthen = "{each}"\n' for each in claims)
    return [each.verdict.status for each in analysis(text).checked]


def test_theta_logistic_growth_leaves_zero_and_stays_bounded():
    claims = ("unstable((0,))", "invariant()", "bounded()", "stable((0,))")
    assert verdicts({"x": "r*x*(1 - (x/K)^n)"}, *claims) == ["proved", "proved", "proved", "refuted"]


def test_a_power_below_one_is_not_taken_for_lipschitz():
    assert verdicts({"x": "-x^n"}, "invariant()", ranges={"n": "(0, 1)"}) == ["undecided"]


@pytest.mark.parametrize(
    "equations",
    [{"x": "s*x^n - d*x"}, {"x": "a*(x/K)^n - b*x^m"}, {"x": "3*a - y*exp(x*y)", "y": "y*exp(x*y) - 3*b*y"}],
)
def test_two_powers_or_a_shared_function_give_a_formula(equations):
    branches = analysis(model_text(equations, {})).field.branches()
    (point,) = (each.point for each in branches if all(each.point) and not each.free)
    names = {"n": 0.7, "m": 2, "a": 0.5, "b": 1.3, "d": 0.9, "s": 2, "K": 3}
    coordinates = [value(plain(Writer().write(each)), names) for each in point]
    assert field_of(equations, names)(coordinates) == pytest.approx(0, abs=1e-9)
    assert not any(each.unsolved for each in branches)


def test_solows_model_has_two_equilibria():
    assert (
        verdicts({"k": "s*k^a - d*k"}, "count() == 2", "unstable((0,))", ranges={"a": "(0, 1)"})
        == ["proved"] * 2
    )


@pytest.mark.slow
def test_a_long_centre_problem_does_not_cost_a_point_its_other_cases():
    release = "(q*y*w - k*x*v - a*x*v*y^4/(h^4 + y^4))"
    derivation = analysis(model_text({"x": f"{release}/w", "y": f"g - b*y*u/v - {release}/v"}, {})).derivation
    (point,) = derivation.equilibria
    assert plain(point.point[1]) == "g*v/(b*u)" and derivation.complete
    assert {"stable", "unstable"} <= {case.stability for case in point.cases}
