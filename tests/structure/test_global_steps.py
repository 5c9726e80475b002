"""The steps of the chapters on the whole flow are proved without the solver, and SymPy confirms them."""

import json
from functools import cache
from pathlib import Path

import pytest
from dynamics.running import model_text, text_of

from reportgen.analyses.boundedness.analysis import BOUNDEDNESS
from reportgen.analyses.certifying import certified
from reportgen.analyses.global_stability.analysis import GLOBAL_STABILITY
from reportgen.analyses.reproduction.analysis import REPRODUCTION
from reportgen.analyses.totals.analysis import TOTALS
from reportgen.app.reduced_study import study_of
from reportgen.model.language.plain import plain
from reportgen.model.load import loads
from reportgen.output.certificates import certificates_document
from reportgen.recheck.steps import outcomes
from reportgen.recheck.tally import tallied

BUNDLED = Path(__file__).parents[2] / "models"
PLANE = {"x": "real", "y": "real"}
MODELS = {
    "refuge": ((BUNDLED / "refuge.toml").read_text(), (BOUNDEDNESS, GLOBAL_STABILITY)),
    "intraguild": ((BUNDLED / "intraguild.toml").read_text(), (BOUNDEDNESS, GLOBAL_STABILITY)),
    "three-species": ((BUNDLED / "three-species.toml").read_text(), (BOUNDEDNESS,)),
    "competition": (text_of("lotka_volterra_competition"), (BOUNDEDNESS, GLOBAL_STABILITY)),
    "two leaks": (model_text({"x": "a - c + (b - 1)*y - x", "y": "y*(1 - y)"}, {}), (BOUNDEDNESS,)),
    "energy": (
        model_text({"x": "y", "y": "-x - x^3 - a*y"}, PLANE)
        + '[points]\nO = [0, 0]\n[lyapunov]\npoint = "O"\nfunction = "y^2/2 + x^2/2 + x^4/4"\n',
        (GLOBAL_STABILITY,),
    ),
    "relapse": (
        'infected = ["E", "I"]\n'
        + model_text({"S": "L - b*S*I - m*S", "E": "b*S*I - (k + m)*E + r*I", "I": "k*E - (r + m)*I"}, {}),
        (REPRODUCTION,),
    ),
    "two routes": (
        model_text({"S": "1 - b*(I + h*A)*S - S", "A": "b*(I + h*A)*S - 2*A", "I": "A - I"}, {}),
        (GLOBAL_STABILITY,),
    ),
    "two strains": (
        'infected = ["E", "I", "J"]\n'
        + model_text(
            {"S": "g*I + h*J - a*S*I - b*S*J", "E": "a*S*I - k*E", "I": "k*E - g*I", "J": "b*S*J - h*J"}, {}
        ),
        (REPRODUCTION,),
    ),
    "closed": (
        'infected = ["I"]\n' + model_text({"S": "w*R - b*S*I", "I": "b*S*I - g*I", "R": "g*I - w*R"}, {}),
        (TOTALS, REPRODUCTION),
    ),
}


def recheck(document):
    return tallied(document["steps"], outcomes(document))


@cache
def known_of(name):
    text, analyses = MODELS[name]
    return study_of(loads(text)).knowledge(analyses)


@cache
def certificates_of(name):
    known = known_of(name)
    steps = (step for each in MODELS[name][1] for step in each.steps(known.of(each), known))
    return json.dumps(certificates_document(certified(steps).proofs))


@pytest.mark.parametrize("name", MODELS)
def test_every_step_is_confirmed(name):
    tally = recheck(json.loads(certificates_of(name)))
    assert (tally["failed"], tally["solver_only"]) == ([], 0)
    assert tally["confirmed"] > 8


@pytest.mark.parametrize(
    "name, places",
    [
        ("intraguild", {"Dulac's criterion", "a Lyapunov function", "LaSalle's principle", "the bound on W"}),
        ("relapse", {"the reproduction number", "the direction of the bifurcation"}),
        ("closed", {"a conserved total", "the system on a level set"}),
    ],
)
def test_the_derivatives_are_taken_from_the_equations(name, places):
    document = json.loads(certificates_of(name))
    for equations in (each["equations"] for each in document["settings"] if "equations" in each):
        equations |= {state: f"{rate} + {state} + {state}^2" for state, rate in equations.items()}
    assert places <= {each["place"] for each in recheck(document)["failed"]}


def test_the_derivative_of_lasalles_argument_shows_its_sign():
    interior = known_of("intraguild").of(GLOBAL_STABILITY).attractors[-1]
    ((link,),) = (each.differentiations for each in interior.lyapunov.lasalle)
    assert plain(link.quantity) == "x + alpha*y"
    assert plain(link.derivative) == "-gamma*(alpha^2*y + x)*(y - y_star)"


def test_a_leak_is_given_in_the_parameters():
    (leak,) = known_of("refuge").of(BOUNDEDNESS).working.leaks
    assert list(map(plain, (leak.given, leak.point, leak.outflow))) == [
        "eta > 0",
        "(0, 0)",
        "rhs(u) == -eta < 0",
    ]
    assert len(known_of("two leaks").of(BOUNDEDNESS).working.leaks) > 1
