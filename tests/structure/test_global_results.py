import pytest
from dynamics.running import model_text, text_of
from structure.numerics import attractor_faults, document, dulac_faults

from reportgen.errors import InputError
from reportgen.model.load import loads

PREY = '[equations]\nx = "x*(1 - x/K) - x*y"\ny = "y*(c*x - d)"\n[points]\nE_1 = ["K", "0"]\n'
OSCILLATOR = (
    model_text({"x": "y", "y": "-x - x^3 - a*y"}, {"x": "real", "y": "real"}) + "[points]\nO = [0, 0]\n"
)
METHODS = {
    "seir": ["lyapunov"] * 2,
    "food_chain": ["lyapunov"] * 3,
    "lorenz": ["lyapunov"],
    "lotka_volterra_competition": ["poincare_bendixson", "poincare_bendixson", "lyapunov"],
    "ross_macdonald": ["lyapunov", "poincare_bendixson"],
    "gray_scott": ["poincare_bendixson"],
}


@pytest.mark.parametrize("name", METHODS)
def test_solutions_tend_to_what_is_called_globally_stable(name):
    found = document(text_of(name))
    results = found["structure"]["globally_stable"]
    assert [each["method"] for each in results] == METHODS[name]
    assert [fault for each in results for fault in attractor_faults(found, each, 2)] == []


def test_the_thresholds_of_an_epidemic_are_sharp():
    results = document(text_of("seir"))["structure"]["globally_stable"]
    assert [(each["equilibrium"], each["when"]) for each in results] == [
        ("DFE", "R_0 <= 1"),
        ("EE", "R_0 > 1"),
    ]


@pytest.mark.parametrize("name", ["lotka_volterra_competition", "leslie_gower", "fitzhugh_nagumo"])
def test_the_divergence_has_one_sign(name):
    found = document(text_of(name))
    assert list(dulac_faults(found, found["structure"]["no_cycles"])) == []


@pytest.mark.parametrize(
    "equations, ranges",
    [
        ({"x": "x*(a - y)", "y": "y*(x - 1)"}, {}),  # a centre, with a constant Volterra function
        ({"x": "y", "y": "a*(1 - x^2)*y - x"}, {"x": "real", "y": "real"}),
        ({"x": "x*(1 - x - 2*y)", "y": "y*(1 - 2*x - y)", "z": "x - z"}, {}),  # two stable points
    ],
)
def test_nothing_is_said_of_a_system_with_cycles_or_rival_attractors(equations, ranges):
    structure = document(model_text(equations, ranges))["structure"]
    assert (structure["no_cycles"], structure["globally_stable"]) == (None, [])


def test_a_function_of_the_file_is_verified():
    text = PREY + '[dulac]\nfunction = "3/(x*y)"\n'
    text += '[lyapunov]\npoint = "E_1"\nfunction = "x - K*log(x) + y/c"\ngiven = "c*K <= d"\n'
    structure = document(text)["structure"]
    assert structure["rejected"] == []
    assert structure["no_cycles"] == {"function": "3/(x*y)", "when": "true"}
    assert structure["globally_stable"][0]["function"] == "x - K*log(x) + y/c"


def test_an_energy_needs_the_invariance_principle():
    found = document(OSCILLATOR + '[lyapunov]\npoint = "O"\nfunction = "y^2/2 + x^2/2 + x^4/4"\n')
    (result,) = found["structure"]["globally_stable"]
    assert (result["when"], result["basin"]) == ("true", "true")
    assert list(attractor_faults(found, result, 1)) == []


@pytest.mark.parametrize(
    "text, table, reason",
    [
        (PREY, '[dulac]\nfunction = "1"', "not shown to have one sign"),
        (PREY, '[dulac]\nfunction = "1/(x*y*(x - 1))"', "not shown to be analytic"),
        (PREY, '[dulac]\nfunction = "0"', "identically zero"),
        (PREY, '[lyapunov]\npoint = "E_1"\nfunction = "x - K*log(x) + y/c"', "nowhere positive"),
        (PREY, '[lyapunov]\npoint = "E_1"\nfunction = "x + y/c"', "only minimum"),
        (PREY, '[lyapunov]\npoint = "E_1"\nfunction = "y"\ngiven = "c*K < d"', "does not depend on x"),
        (PREY, '[lyapunov]\npoint = "E_1"\nfunction = "x + y"\ngiven = "K < 0"', "no parameter values"),
        (OSCILLATOR, '[lyapunov]\npoint = "O"\nfunction = "y^2 + x^2/(1 + x^2)"', "tend to infinity"),
    ],
)
def test_a_function_that_proves_nothing_is_rejected(text, table, reason):
    (rejected,) = document(text + table)["structure"]["rejected"]
    assert reason in rejected


@pytest.mark.parametrize(
    "text, message",
    [
        (
            PREY + '[lyapunov]\npoint = "E_2"\nfunction = "x"',
            r"model.toml:7.*E_2 is not a name in \[points\]",
        ),
        ('[equations]\nx = "-x"\n[dulac]\nfunction = "1"', "exactly 2 states"),
        ('infected = "z"\n' + PREY, "model.toml:1.*z is not a state"),
        ('infected = "y"\n' + PREY + '[new_infections]\nx = "x*y"', "x is not listed in infected"),
    ],
)
def test_a_fault_in_the_file_is_named(text, message):
    with pytest.raises(InputError, match=message):
        loads(text)


def test_a_term_that_vanishes_at_a_special_value_does_not_exclude_a_centre():
    ranges = {"x": "real", "y": "real", "a": "[0, inf)", "b": "real"}
    found = document(model_text({"x": "y", "y": "-x - (b + sin(a*x)^2)*y"}, ranges))
    assert found["structure"]["no_cycles"]["when"] == "b > 0"


def test_a_coordinate_that_is_zero_does_not_hide_a_positive_term():
    text = (
        model_text({"x": "x - a", "y": "1 - y - (x - a)*y"}, {"a": "[0, inf)"}) + '[points]\nP = ["a", 1]\n'
    )
    text += '[lyapunov]\npoint = "P"\nfunction = "(x - a)^2 + y - log(y)"\ngiven = "a == 0"'
    structure = document(text)["structure"]
    assert structure["globally_stable"] == [] and len(structure["rejected"]) == 1
