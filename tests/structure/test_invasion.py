"""Invasion numbers, and the bifurcation of each strain, against eigenvalues and root finding."""

import numpy
import pytest
from commands import model_file, pdf_text, reportgen, undefined_names
from dynamics.reading import evaluate, holds
from scipy.optimize import fsolve
from structure.numerics import document, field_of, floats, samples
from structure.test_epidemics import derived_alone, epidemic

SATURATED = epidemic("IJ", S="1 - a*S*I - b*S*J/(1 + J) - S", I="a*S*I - (g + 1)*I", J="b*S*J/(1 + J) - h*J")
SUPERINFECTION = epidemic("IJ", S="1 - S*(a*I + b*J + 1)", I="I*(a*S - s*J - 1)", J="J*(b*S + s*I - 2)")
LATENT = epidemic("EIJ", S="1 - a*S*I - b*S*J - S", E="a*S*I - 2*E", I="E - I", J="b*S*J - J")
IMMUNE = epidemic("y", x="1 - x - b*x*y", y="b*x*y - y - y*z", z="r*z + c*y*z - h*z")
PREDATOR = epidemic("I", S="S*(1 - S) - b*S*I", I="b*S*I - I*P/(1 + I) - I", P="P*(c*I/(1 + I) - d)")
CONTAGIOUS = epidemic("IJ", S="1 - a*S*I*(1 + k*I) - b*S*J - S", I="a*S*I*(1 + k*I) - I", J="b*S*J - J")


@pytest.mark.parametrize(
    "text, names",
    [
        (SATURATED, ["R_21", "R_12"]),
        (SUPERINFECTION, ["R_21", "R_12"]),
        (LATENT, ["R_12", "R_21"]),
        (IMMUNE, ["R_z"]),
        pytest.param(PREDATOR, ["R_P"], marks=pytest.mark.slow),
    ],
)
def test_the_absent_states_grow_just_if_their_number_exceeds_1(text, names):
    found = document(text)
    numbers = found["structure"]["epidemic"]["invasion_numbers"]
    assert sorted(each["name"] for each in numbers) == sorted(names)
    for number in numbers:
        rows = [found["states"].index(each) for each in number["invaders"]]
        key = ".".join([number["equilibrium"], "unstable_by_invasion", *sorted(number["invaders"])])
        (theorem,) = (each for each in found["theorems"] if each["key"] == key)
        sides = set()
        for values in samples(found, number["when"], 40):
            (field, jacobian), point = field_of(found, values), floats(number["point"], values)
            assert field(point) == pytest.approx(0 * point, abs=1e-9)
            growth = max(numpy.linalg.eigvals(jacobian(point)[numpy.ix_(rows, rows)]).real)
            if abs(growth) > 1e-9:
                assert (
                    (growth > 0) == (evaluate(number["value"], values) > 1) == holds(theorem["when"], values)
                )
                sides.add(growth > 0)
        assert sides == {True, False}


def test_the_other_theorems_use_a_number_unless_earlier_names_say_the_same():
    stable = {each["stable_when"] for each in document(SATURATED)["equilibria"]}
    assert {"R_1 > 1 and R_2 < R_1", "R_2 > 1 and R_12 < 1"} <= stable


def test_a_name_of_the_model_is_kept_or_avoided():
    def name_with(definition):
        ((invasion,),) = derived_alone(IMMUNE + f"[define]\n{definition}").invasions
        return invasion.number.name

    assert name_with('R_z = "c/h"') == "Q_z"
    assert name_with('response = "(r + c*(1 - 1/b))/h"') == "response"


def test_each_strain_branches_to_the_stated_side():
    found, seen = document(CONTAGIOUS), set()
    (number,) = found["structure"]["epidemic"]["reproduction_numbers"]
    for index, strain in enumerate(number["strains"], start=1):
        stated, parameter = strain["bifurcation"], strain["bifurcation"]["parameter"]
        for values in samples(found, stated["when"], 8):

            def residual(unknowns, values=values, index=index, parameter=parameter):
                """The strain is held at a small value, and the parameter takes its place as an unknown."""
                point = [1e-4 if place == index else each for place, each in enumerate(unknowns)]
                return field_of(found, values | {parameter: unknowns[index]})[0](point) * 1e4

            guess = floats(number["point"], values)
            guess[index] = evaluate(stated["value"], values)
            there = values | {parameter: fsolve(residual, guess, full_output=True)[0][index]}
            kind = "forward" if evaluate(strain["value"], there) > 1 else "backward"
            assert holds(stated[kind], values)
            seen.add((strain["name"], kind))
    assert seen == {("R_1", "forward"), ("R_1", "backward"), ("R_2", "forward")}


@pytest.mark.slow
def test_the_report_of_two_strains(tmp_path):
    outcome = reportgen("build", model_file(tmp_path, LATENT), "--out", tmp_path)
    assert outcome.status == 0 and "Overfull" not in outcome.err and "undefined" not in outcome.err
    assert undefined_names(tmp_path / "model") == []
    assert "Invasion numbers" in pdf_text(tmp_path / "model/report.pdf")
