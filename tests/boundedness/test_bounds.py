"""Invariance and boundedness, against numerical integration and on models whose answer is known."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from reportgen.analyses.boundedness import invariance
from reportgen.analyses.boundedness.document import as_document, bounds_lines
from reportgen.analyses.boundedness.survey import bounds_of
from reportgen.analyses.field import VectorField
from reportgen.claims.check import check
from reportgen.errors import InputError
from reportgen.model.language.literal import rational_value
from reportgen.model.language.plain import plain
from reportgen.model.load import loads
from reportgen.model.loading import load

MODELS = Path(__file__).parents[1] / "models"
BOUNDED = "rosenzweig_macarthur lotka_volterra_competition food_chain sir_demography seir bazykin gray_scott"
MUTUALISM = {"x": "x*(1 - x + a*y)", "y": "y*(1 - y + b*x)"}
HARVEST = {"x": "x*(1 - x) - h"}
PLANE = {"x": "real", "y": "real"}


def model_of(equations, **tables):
    lines = []
    for name, table in {"equations": equations, **tables}.items():
        lines += ["[[claim]]" if name == "claim" else f"[{name}]"]
        lines += [f"{key} = {json.dumps(value)}" for key, value in table.items()]
    return loads("\n".join(lines))


def bounds(model):
    return bounds_of(model, VectorField.of(model.system))


def surveyed(equations, **tables):
    return bounds(model_of(equations, **tables))


@pytest.mark.parametrize(
    "name", ["intraguild", *(MODELS / f"{each}.toml" for each in BOUNDED.split())], ids=str
)
def test_solutions_obey_the_proved_estimate(name):
    model = load(name)
    found, system, random = bounds(model), model.system, np.random.default_rng(1)
    assert (found.invariance.status, found.boundedness.status) == ("proved", "proved")
    (step,) = found.boundedness.trapping.steps
    states = sympy.symbols(system.states)
    names = dict(zip(system.states, states, strict=True)) | {"min": sympy.Min}
    names |= {each: sympy.Float(random.uniform(0.3, 3)) for each in system.parameters}

    def read(node):
        return sympy.sympify(plain(node), locals=names)

    names[step.estimate.decay_name] = decay = read(step.estimate.decay)
    level = float(read(step.estimate.ceiling) / decay)
    rate = sympy.lambdify(states, [read(each) for each in system.equations.values()])
    function = sympy.lambdify(states, read(step.function))
    for scale in (0.1, 30):
        start = random.uniform(0.1, 1, len(states)) * scale
        orbit = solve_ivp(lambda _, z: rate(*z), (0, 10), start, "LSODA", rtol=1e-9, atol=1e-12)
        envelope = level + (function(*start) - level) * np.exp(-float(decay) * orbit.t)
        assert orbit.success and orbit.y.min() > -1e-8
        assert np.all(function(*orbit.y) <= envelope * (1 + 1e-6))


VIRUS = {"T": "s - d*T - beta*T*V", "I": "beta*T*V - delta*I", "V": "p*I - c*V"}
STAGED = {
    "damped weight": VIRUS,
    "bounded state in a later sum": VIRUS | {"V": "p*I^2 - c*V"},
    "juveniles": {"J": "b*A - d*J", "A": "m*J - A^2"},
    "bounded divisor": {"x": "x*(1 - x) - x*y/(a + x)", "y": "y*(delta - beta*y/x)"},
    "bounded sum as divisor": {"x": "x*(1 - x - y)", "y": "y*(delta - beta*y/(a + x^2))"},
}


@pytest.mark.parametrize("equations", STAGED.values(), ids=STAGED)
def test_each_stage_holds_along_solutions(equations):
    found, random = surveyed(equations).boundedness, np.random.default_rng(2)
    assert found.status == "proved"
    system = model_of(equations).system
    states = sympy.symbols(system.states)
    names = dict(zip(system.states, states, strict=True))
    names |= {each: sympy.Float(random.uniform(0.3, 3)) for each in system.parameters}

    def read(node):
        return sympy.sympify(plain(node), locals=names)

    field = [read(each) for each in system.equations.values()]
    rate = sympy.lambdify(states, field)
    for scale in (0.1, 30):
        start = random.uniform(0.1, 1, len(states)) * scale
        orbit = solve_ivp(lambda _, z: rate(*z), (0, 10), start, "LSODA", rtol=1e-9, atol=1e-12).y
        for step in found.trapping.steps:
            names |= {name: orbit[system.states.index(state)].max() for state, name in step.ceilings.items()}
            slope = sum(read(step.function).diff(s) * f for s, f in zip(states, field, strict=True))
            excess = sympy.lambdify(states, slope - read(step.majorant or step.rate))
            assert np.all(excess(*orbit) <= 1e-7)
    assert {state for step in found.trapping.steps for state in step.states} == {*system.states}


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "x", "y": "y*(1 - y/x)"},
        {"x": "1 - x", "y": "y*(1 - 1/(2 + x))"},
        {"x": "-x", "y": "y*(1 - x*y)"},
        {"x": "x*(1 - x)", "y": "y*(1 - y/(x - 2))"},
        {"x": "3*y - x", "y": "x - y"},
    ],
)
def test_stages_do_not_bound_what_grows(equations):
    assert not surveyed(equations).boundedness.trapping


def test_the_proof_names_the_terms_that_it_rests_on():
    (step,) = surveyed({"x": "x*(x - 1/2)*(1 - x) - x*y", "y": "y*(x - d)"}).boundedness.trapping.steps
    assert step.separable and list(map(plain, step.leading)) == ["-x^3", "-d*y"]
    weak = {"x": "x*(1 - x + y/2)", "y": "y*(1 - y + x/2)"}
    (step,) = surveyed(weak).boundedness.trapping.steps
    assert not step.separable
    assert sympy.sympify(plain(*step.leading)).expand() == sympy.sympify("x*y - x^2 - y^2")


@pytest.mark.parametrize(
    ("equations", "places"),
    [
        (STAGED["bounded divisor"], ["all", None]),
        ({"x": "x/(x + y)", "y": "-y"}, ["(0, 0)", "(0, 0)"]),
        ({"x": "x/(y - 1)^2", "y": "-y"}, ["(0, 1)", None]),
        ({"x": "x/(y - a)^2", "y": "-y"}, ["some", None]),
    ],
)
def test_where_the_field_is_undefined_on_the_walls(equations, places):
    def place(wall):
        return (
            "all" if not wall.rate else plain(wall.pole) if wall.pole else "some" if wall.singular else None
        )

    assert list(map(place, surveyed(equations).invariance.walls)) == places


@pytest.mark.parametrize(
    "equations", [{"x": "x^2"}, {"x": "2*x^3 - x"}, {"x": "x*(2*y^2 - x)", "y": "y*(3*x^2 - y)"}]
)
def test_solutions_blow_up_by_the_proved_time(equations):
    escape, states = surveyed(equations).boundedness.escape, sympy.symbols(list(equations))
    rate = sympy.lambdify(states, sympy.sympify(list(equations.values())))
    function = sympy.lambdify(states, sympy.sympify(plain(escape.function)))
    start = [float(rational_value(each)) for each in escape.start.coordinates]
    limit = 1 / (float(sympy.sympify(plain(escape.explosion.growth))) * function(*start))

    def huge(_, state):
        return function(*state) - 1e4 * function(*start)

    huge.terminal = True
    assert solve_ivp(lambda _, z: rate(*z), (0, limit), start, events=huge, rtol=1e-9).status == 1


@pytest.mark.parametrize("equations", [{"x": "r*x"}, {"x": "x^2/(1 + x)"}, {"x": "1", "y": "x^2*y"}])
def test_growth_for_all_time_is_not_called_blow_up(equations):
    assert surveyed(equations).boundedness.escape.explosion is None


def test_the_letters_of_the_shift_are_not_the_models():
    assert {*surveyed({"s": "a*s + b"}).boundedness.escape.letters}.isdisjoint("abs")


def test_a_bound_keeps_its_hypothesis_where_no_witness_of_a_leak_is_found(monkeypatch):
    """For h > 1/4 every solution tends to minus infinity, so the bound must not be stated for all h."""
    monkeypatch.setattr(invariance, "_with_witness", lambda *arguments: None)
    found = surveyed(HARVEST, ranges={"h": "real"})
    assert found.invariance.status == found.boundedness.status == "undecided"
    assert plain(found.boundedness.trapping.given) == "h <= 0"


def test_harvesting_breaks_invariance_exactly_when_there_is_some():
    found = bounds(load("refuge"))
    at = {name: rational_value(node) for name, node in found.invariance.walls[0].witness.items()}
    assert at["u"] == 0 > at["alpha"] * at["v"] - at["eta"]
    assert plain(found.invariance.condition) == plain(found.boundedness.trapping.given) == "eta == 0"
    assert found.boundedness.status == "undecided"
    assert [plain(step.function) for step in found.boundedness.inside.steps] == ["beta*u + v"]
    assert json.loads(json.dumps(as_document(found)))["invariance"]["condition"] == "eta == 0"
    assert "  it holds exactly when eta == 0" in bounds_lines(found)


@pytest.mark.parametrize(
    ("equations", "ranges", "status"),
    [
        ({"x": "1 - y", "y": "-y"}, {}, "refuted"),
        ({"x": "(1 - y)^2", "y": "-y"}, {}, "proved"),
        ({"x": "1"}, {"x": "[0, 1]"}, "refuted"),
        ({"x": "-1"}, {"x": "(0, inf)"}, "refuted"),
        ({"x": "-x"}, {"x": "(0, inf)"}, "proved"),
        ({"x": "N - x"}, {"x": "[0, N]"}, "proved"),
        ({"x": "-sqrt(abs(x))"}, {}, "undecided"),
    ],
)
def test_invariance(equations, ranges, status):
    assert surveyed(equations, ranges=ranges).invariance.status == status


def test_a_leak_in_the_middle_of_a_wall_gets_no_false_condition():
    invariance = surveyed({"x": "(y - 1)^2 + 1 - a", "y": "-y"}).invariance
    assert (invariance.status, invariance.condition) == ("refuted", None)


@pytest.mark.parametrize(
    ("equations", "status"),
    [
        ({"x": "r*x"}, "refuted"),
        (MUTUALISM, "refuted"),
        ({"x": "x*(a - y)", "y": "y*(x - b)"}, "refuted"),
        ({"x": "1/(1 + x)"}, "refuted"),
        ({"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}, "proved"),
        ({"x": "x*(1 - x)", "y": "y*(x^3 - y)"}, "proved"),
        ({"x": "x*(1 - x + a*y/(1 + y))", "y": "y*(1 - y + b*x)"}, "proved"),
        ({"x": "-1 - x^2"}, "undecided"),
    ],
)
def test_boundedness_without_help(equations, status):
    assert surveyed(equations).boundedness.status == status


def test_unrestricted_states_leave_nothing_to_report():
    assert list(bounds_lines(bounds(load(MODELS / "lorenz.toml")))) == []


def test_a_supplied_function_traps_the_lorenz_system():
    text = (MODELS / "lorenz.toml").read_text()
    text += '[bounded]\nfunction = "rho*x^2 + sigma*y^2 + sigma*(z - 2*rho)^2"'
    assert bounds(loads(text)).boundedness.status == "proved"


def test_a_level_is_verified():
    equations = {"x": "y + x*(1 - x^2 - y^2)/(1 + x^2 + y^2)^2", "y": "-x"}
    offered = {"function": "x^2 + y^2"}
    assert surveyed(equations, ranges=PLANE, bounded=offered | {"level": 1}).boundedness.status == "proved"
    assert surveyed(equations, ranges=PLANE, bounded=offered | {"level": "1/2"}).boundedness.rejected


@pytest.mark.parametrize(
    ("equations", "table"),
    [
        (MUTUALISM, {"function": "b*x + a*y"}),
        (MUTUALISM, {"function": "b*x + a*y", "given": "a*b <= 1"}),
        ({"x": "x"}, {"function": "-x"}),
        ({"x": "x"}, {"function": "1/(1 + x)"}),
        ({"x": "-x", "y": "y"}, {"function": "x"}),
        ({"x": "x", "y": "-2*y"}, {"function": "x*y"}),
        ({"x": "-1 - x^2"}, {"function": "x"}),
    ],
)
def test_a_wrong_function_is_not_accepted(equations, table):
    found = surveyed(equations, bounded=table).boundedness
    assert found.rejected and not found.trapping


@pytest.mark.parametrize(
    ("equations", "region", "function", "flaw"),
    [
        ({"x": "x*(1 - x)"}, "x >= 2", "x", "increase"),
        ({"x": "x*(1 - x)"}, "x >= 1", "-x", "increase"),
        ({"x": "x*(1 - x)"}, "1/4 <= x <= 1/2", "x", "inwards"),
        ({"x": "-x"}, "x >= 0", "-log(x)", "smooth"),
        ({"x": "1/(1 - x)^2"}, "x >= 0", "x", "smooth"),
        ({"x": "-x"}, "x <= -1", "x", "inwards|meet"),
        ({"x": "1 - x"}, "x^2 <= 0", "x", "inwards"),
        ({"x": "1 - x"}, "1/x >= 2", "x", "polynomials"),
    ],
)
def test_a_wrong_region_is_not_accepted(equations, region, function, flaw):
    found = surveyed(equations, unbounded={"region": region, "function": function}).boundedness
    assert any(each in found.rejected[0] for each in flaw.split("|"))
    assert not found.escape or plain(found.escape.region) != region


def test_a_curved_region_is_accepted():
    offered = {"region": "x*y >= 1", "function": "x*y"}
    found = surveyed({"x": "2*x", "y": "-y"}, unbounded=offered).boundedness
    assert not found.rejected and plain(found.escape.region) == "x*y >= 1"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"region": "x > 1", "function": "x"}, "unbounded.region: join inequalities"),
        ({"region": "x >= 1", "function": "2"}, "unbounded.function: this must depend on a state"),
        ({"region": "x >= 1", "function": "x", "given": "x > 0"}, "given may depend only on parameters"),
        ({"region": "x >= 1"}, "unbounded.function: this key is required"),
    ],
)
def test_a_malformed_table_is_an_input_error(table, message):
    with pytest.raises(InputError, match=message):
        model_of({"x": "x"}, unbounded=table)


def verdict(equations, ranges, given, then):
    model = model_of(equations, ranges=ranges, claim={"given": given, "then": then})
    return check(model, VectorField.of(model.system))[0].verdict


@pytest.mark.parametrize(
    ("equations", "ranges", "given", "then", "status"),
    [
        (HARVEST, {"h": "real"}, "h <= 0", "invariant() and bounded()", "proved"),
        (HARVEST, {"h": "real"}, "invariant()", "h <= 0", "proved"),
        (HARVEST, {"h": "real"}, "h >= 0", "not invariant()", "refuted"),
        (HARVEST, {"h": "real"}, "h > 1", "bounded()", "undecided"),
        ({"x": "r*x"}, {"r": "real"}, "r > 0", "not bounded()", "proved"),
        ({"x": "r*x"}, {"r": "real"}, "r >= 0", "not bounded()", "refuted"),
        ({"x": "r*x"}, {"r": "real"}, "x == 0", "bounded()", "refuted"),
        ({"x": "1 - y", "y": "-y"}, {}, "y < 1", "invariant()", "refuted"),
    ],
)
def test_claims(equations, ranges, given, then, status):
    assert verdict(equations, ranges, given, then).status == status


def test_a_refuted_claim_has_parameters_at_which_solutions_escape():
    at = {
        n: rational_value(node)
        for n, node in verdict(MUTUALISM, {}, "true", "bounded()").counterexample.items()
    }
    assert at["a"] * at["b"] >= Fraction(1)


def test_a_refuted_claim_has_a_state_that_shows_it():
    ((fact, state),) = verdict({"x": "1 - y", "y": "-y"}, {}, "true", "invariant()").witnesses
    x, y = map(rational_value, state.coordinates)
    assert fact == "invariant" and x == 0 > 1 - y
    ((fact, state),) = verdict({"x": "x*(x - 5)"}, {}, "true", "bounded()").witnesses
    assert fact == "bounded" and rational_value(state.coordinates[0]) > 5
