import numpy
import pytest
from commands import model_file, pdf_text, reportgen, undefined_names
from dynamics.reading import evaluate, holds
from dynamics.running import model_text
from oracle import mp, symbolic
from scipy.optimize import fsolve
from structure.numerics import attractor_faults, document, end_of, field_of, floats, samples

from reportgen.analyses.field import VectorField
from reportgen.analyses.reproduction.numbers import epidemic_of
from reportgen.analyses.totals.level_sets import level_set
from reportgen.model.language.plain import plain
from reportgen.model.load import loads

UNIT = {"x": "[0, 1]", "y": "[0, 1]"}


def epidemic(infected, ranges=None, **equations):
    return f"infected = {list(infected)}\n" + model_text(equations, ranges or {})


SEIR = epidemic("EI", S="L - b*S*I - m*S", E="b*S*I - (s + m)*E", I="s*E - (g + m)*I")
VECTOR = epidemic("xy", UNIT, x="a*y*(1 - x) - r*x", y="c*x*(1 - y) - m*y")
TWO_ROUTES = epidemic("xy", UNIT, x="(a*y + s*x)*(1 - x) - r*x", y="c*x*(1 - y) - m*y")
STRAINS = epidemic("IJ", S="1 - a*S*I - b*S*J - S", I="I*(a*S - g)", J="J*(b*S - h)")
LOGISTIC = epidemic("I", S="S*(1 - S/K) - b*S*I", I="b*S*I - d*I")
CONTAGIOUS = epidemic("x", {"x": "[0, 1]"}, x="b*x*(1 + k*x)*(1 - x) - g*x")
SIRS = epidemic("I", S="-b*S*I/(S + I + R) + d*R", I="b*S*I/(S + I + R) - g*I", R="g*I - d*R")


def number_of(text):
    (number,) = document(text)["structure"]["epidemic"]["reproduction_numbers"]
    return number


@pytest.mark.parametrize("text", [SEIR, VECTOR, TWO_ROUTES, STRAINS, LOGISTIC, CONTAGIOUS])
def test_the_number_is_the_spectral_radius_and_the_threshold(text):
    found, number = document(text), number_of(text)
    for names in samples(found, number["when"], 12):
        gains, transitions = (numpy.array([floats(row, names) for row in number[key]]) for key in "FV")
        value = float(evaluate(number["value"], names))
        assert value == pytest.approx(max(abs(numpy.linalg.eigvals(gains @ numpy.linalg.inv(transitions)))))
        growth = max(numpy.linalg.eigvals(field_of(found, names)[1](floats(number["point"], names))).real)
        assert abs(value - 1) < 1e-9 or (growth > 0) == (value > 1)


@pytest.mark.parametrize(
    "text, kinds", [(SEIR, {"forward"}), (TWO_ROUTES, {"forward"}), (CONTAGIOUS, {"forward", "backward"})]
)
def test_the_endemic_branch_leaves_to_the_stated_side(text, kinds):
    found, number, seen = document(text), number_of(text), set()
    stated, parameter = number["bifurcation"], number["bifurcation"]["parameter"]
    for names in samples(found, stated["when"], 8):

        def residual(unknowns, names=names):
            """The last state is infected, and is held at a small value."""
            return field_of(found, names | {parameter: unknowns[-1]})[0]([*unknowns[:-1], 1e-4]) * 1e4

        names[parameter] = evaluate(stated["value"], names)
        guess = [*floats(number["point"], names)[:-1] + 1e-4, float(names[parameter])]
        there = names | {parameter: fsolve(residual, guess, full_output=True)[0][-1]}
        kind = "forward" if evaluate(number["value"], there) > 1 else "backward"
        assert holds(stated[kind], names)
        seen.add(kind)
    assert seen == kinds


@pytest.mark.parametrize(
    "text, conditions",
    [(SEIR, {"R_0 < 1"}), (VECTOR, {"R_0_squared < 1"}), (STRAINS, {"R_1 < 1 and R_2 < 1"})],
)
def test_the_theorems_are_stated_in_the_number(text, conditions):
    name = number_of(text)["equilibrium"]
    assert {
        each["stable_when"] for each in document(text)["equilibria"] if each["name"] == name
    } == conditions


def derived_alone(text):
    system = loads(text).system
    return epidemic_of(system, level_set(system, VectorField.of(system)), None)


def test_a_long_quadratic_term_is_written_in_the_null_vectors():
    groups = {"S": "L - S*(a*I + b*J) - m*S", "I": "S*(a*I + b*J) - (g + m)*I"}
    groups |= {"U": "M - U*(c*I + d*J) - m*U", "J": "U*(c*I + d*J) - (h + m)*J"}
    direction = derived_alone(epidemic("IJ", **groups)).numbers[0].direction
    assert direction.term.entries and plain(direction.forward) == "true"
    names = {name: mp.mpf(index + 2) / 7 for index, name in enumerate("abcdLMghm")}
    names[direction.parameter] = evaluate(plain(direction.critical), names)
    right, left = (floats(map(plain, each), names) for each in (direction.right, direction.left))
    field, _ = field_of({"equations": groups, "states": list(groups), "parameters": list(names)}, names)
    step = floats(["L/m", "0", "M/m", "0"], names) + right
    # The field is quadratic and J v = 0, so one whole step along v gives the term.
    assert left @ field(step) == pytest.approx(float(evaluate(plain(direction.coefficient), names)))


def test_a_saturated_transfer_is_no_infection():
    text = epidemic("IT", S="1 - b*S*I - S", I="b*S*I - a*I/(1 + I) - I", T="a*I/(1 + I) - T")
    assert {state: plain(each) for state, each in derived_alone(text).infections.items()} == {
        "I": "b*S*I",
        "T": "0",
    }


@pytest.mark.parametrize(
    "cells, value",
    [
        ("l - d*T - b*T*V", "b*k*l/(a*(d*u + b*l))"),
        ("l - T*(d + b*V)", "b*k*l/(a*(d*u + b*l))"),
        ("T*(1 - (T + I)/l) - b*T*V", "b*k*l/(a*(u + b*l))"),
    ],
)
def test_an_infection_may_absorb_the_pathogen(cells, value):
    (number,) = derived_alone(epidemic("IV", T=cells, I="b*T*V - a*I", V="k*I - u*V - b*T*V")).numbers
    assert symbolic(f"{plain(number.value)} - {value}").simplify() == 0


@pytest.mark.parametrize("deaths", ["d*I", "d*I + m*(S + I)"])
def test_a_count_of_the_dead_is_left_out_and_nothing_is_called_stable(deaths):
    found = document(epidemic("I", S="L - b*S*I - m*S", I="b*S*I - (d + m)*I", D=deaths))
    (number,) = found["structure"]["epidemic"]["reproduction_numbers"]
    assert symbolic(number["value"]) == symbolic("b*L/(m*(d + m))")
    assert (number["left_out"], number["bifurcation"]["forward"]) == (["D"], "true")
    assert "stable" not in {each["kind"] for each in found["theorems"]}


def test_a_closed_epidemic_with_deaths_has_its_number_in_the_states():
    text = epidemic("I", S="-b*S*I", I="b*S*I - (g + d)*I", R="g*I", D="d*I")
    assert symbolic(plain(derived_alone(text).numbers[0].value)) == symbolic("b*S/(d + g)")


def test_vectors_that_can_die_out_leave_the_name_to_the_point_that_has_them():
    hosts = {"S": "1 - S*(a*Y + b*I) - S", "I": "S*(a*Y + b*I) - g*I"}
    found = derived_alone(epidemic("IY", **hosts, X="r*X*(1 - X) - c*X*I - X", Y="c*X*I - Y"))
    assert [(each.name, plain(each.point[2]) == "0") for each in found.numbers] == [
        ("R_0", False),
        ("R_1", True),
    ]


def test_a_matrix_too_large_to_invert_still_has_its_threshold():
    def moves(x, i):
        return "".join(f" + m_{j}{i}*{x}_{j} - m_{i}{j}*{x}_{i}" for j in "123" if j != i)

    equations = {f"S_{i}": f"L_{i} - b_{i}*S_{i}*I_{i} - m*S_{i}{moves('S', i)}" for i in "123"}
    equations |= {f"I_{i}": f"b_{i}*S_{i}*I_{i} - (g + m)*I_{i}{moves('I', i)}" for i in "123"}
    text = epidemic(["I_1", "I_2", "I_3"], **equations)
    (number,) = derived_alone(text).numbers
    names = {name: mp.mpf(index + 2) / 7 for index, name in enumerate(loads(text).system.parameters)}
    gains, transitions = (
        numpy.array([floats(map(plain, row), names) for row in each])
        for each in (number.gains, number.transitions)
    )
    radius = max(abs(numpy.linalg.eigvals(gains @ numpy.linalg.inv(transitions))))
    below, above = (
        evaluate(plain(number.polynomial), names | {"lambda": mp.mpf(radius * k)}) for k in (0.999, 1.001)
    )
    assert not number.generation and below < 0 < above


def test_the_disease_free_point_outlives_a_search_that_is_given_up():
    force = "b*S*(I + h*A)/(S + E + A + I + H + R)"
    equations = {"S": f"L - {force} - m*S", "E": f"{force} - (s + t + m)*E", "A": "t*E - (a + m)*A"}
    equations |= {"I": "s*E - (k + g + d + m)*I", "H": "k*I - (r + c + m)*H", "R": "a*A + g*I + r*H - m*R"}
    branches = VectorField.of(loads(model_text(equations, {})).system).branches()
    assert [True] + [False] * 5 in [list(map(bool, each.point)) for each in branches if not each.unsolved]


def test_the_file_can_count_shedding_as_infection():
    text = epidemic("IW", S="1 - b*S*W - S", I="b*S*W - g*I", W="k*I - d*W")
    plainly, counted = (
        derived_alone(text + more) for more in ("", '[new_infections]\nI = "b*S*W"\nW = "k*I"')
    )
    assert symbolic(plain(plainly.numbers[0].value)) == symbolic("b*k/(g*d)")
    assert symbolic(plain(counted.numbers[0].value)) == symbolic("sqrt(b*k/(g*d))")


def test_a_name_that_the_file_uses_otherwise_is_left_to_it():
    assert derived_alone(SEIR + '[define]\nR_0 = "b/g"').numbers[0].name == "R_NG"


def test_a_cycle_of_three_hosts_has_a_polynomial():
    ranges = dict.fromkeys("xyz", "[0, 1]")
    text = epidemic("xyz", ranges, x="a*z*(1 - x) - x", y="b*x*(1 - y) - y", z="c*y*(1 - z) - z")
    (number,) = derived_alone(text).numbers
    assert symbolic(plain(number.polynomial)) == symbolic("lambda^3 - a*b*c")
    assert plain(number.below) == "a*b*c < 1"


@pytest.mark.parametrize(
    "text, reason",
    [
        (epidemic("I", S="1 - S*I - S", I="h + S*I - I"), "I was not shown to stay zero"),
        (epidemic("I", S="1 - S", I="b*I - I"), "no term was recognised"),
        (epidemic("I", S="S - S*I", I="S*I - I"), "no term was recognised"),
        (epidemic("I", S="1 - S*I - S", I="S*I + I"), "M-matrix"),
        (SEIR + '[new_infections]\nE = "b*S"', "do not vanish"),
    ],
)
def test_a_model_without_a_number_says_why(text, reason):
    assert reason in derived_alone(text).reason


ENZYME = model_text(
    {"S": "-a*S*E + b*C", "E": "-a*S*E + (b + k)*C", "C": "a*S*E - (b + k)*C", "P": "k*C"}, {}
)
YIELD = model_text({"A": "-k*A + Y*m*B", "B": "k*A/Y - m*B"}, {})


@pytest.mark.parametrize(
    "text, totals", [(SIRS, ["S + I + R"]), (ENZYME, ["E + C", "S + C + P"]), (YIELD, ["A + Y*B"])]
)
def test_solutions_keep_their_totals_and_end_at_the_stable_point_of_their_level(text, totals):
    found = document(text)
    conserved = found["structure"]["conserved"]
    level = conserved["level_set"]
    assert list(conserved["totals"].values()) == totals
    for names in samples(found, "true", 4):
        start = {state: 0.4 + index / 3 for index, state in enumerate(found["states"])}
        end = dict(zip(start, end_of(found, names, list(start.values()), 2000), strict=True))
        sums = {name: evaluate(each, names | start) for name, each in conserved["totals"].items()}
        assert floats(totals, names | end) == pytest.approx(list(map(float, sums.values())))
        within = names | level["thresholds"] | sums
        (stable,) = (
            e for e in level["equilibria"] if holds(f"({e['exists']}) and ({e['stable_when']})", within)
        )
        assert floats(stable["point"], within) == pytest.approx([end[s] for s in level["states"]], abs=1e-6)


def test_an_open_system_has_no_total():
    assert document(SEIR)["structure"]["conserved"] is None


def test_the_report_of_a_closed_epidemic(tmp_path):
    text = epidemic("I", S="-beta*S*I + gamma*I", I="beta*S*I - gamma*I")
    outcome = reportgen("build", model_file(tmp_path, text), "--out", tmp_path)
    assert outcome.status == 0
    assert "Overfull" not in outcome.err and "undefined" not in outcome.err
    assert undefined_names(tmp_path / "model") == []
    pages = pdf_text(tmp_path / "model/report.pdf")
    assert "stable within its level set" in pages and "is always forward" in pages


def test_a_change_in_the_splitting_is_a_difference(tmp_path):
    old, new = SEIR, SEIR + '[new_infections]\nE = "b*S*I"\nI = "s*E"'
    outcome = reportgen("diff", model_file(tmp_path, old, "old"), model_file(tmp_path, new, "new"), "--json")
    assert "reproduction_number.R_0" in [each["where"] for each in outcome.json["changes"]]


@pytest.mark.parametrize(
    "text",
    [
        'assume = "b <= g"\n' + epidemic("I", I="b*I*(1 - I) - g*I"),
        epidemic("I", {"p": "(0, 1]"}, I="p*I*(1 - I) - I"),
        epidemic("I", S="1 - S - b*S*I", I="b*S*I - b*I"),
    ],
)
def test_there_is_no_direction_where_the_number_cannot_pass_1(text):
    (number,) = derived_alone(text).numbers
    assert number.direction is None and "1" in number.reason


def test_each_disease_free_state_has_its_number():
    text = epidemic("I", S="S*(S/A - 1)*(1 - S/K) - b*S*I", I="b*S*I - I")
    numbers = {each.name: symbolic(plain(each.value)) for each in derived_alone(text).numbers}
    assert numbers == {"R_0": symbolic("b*A"), "R_1": symbolic("b*K")}


def test_a_reduced_model_gives_no_name_a_second_meaning(tmp_path):
    text = epidemic("I", S="-b*S*I/N + g*I", I="b*S*I/N - g*I") + '[define]\nR_0 = "b/g"'
    structure = reportgen("derive", model_file(tmp_path, "reduce = true\n" + text), "--json").json[
        "structure"
    ]
    assert list(structure["conserved"]["totals"]) == ["T"]
    assert structure["epidemic"]["reproduction_numbers"][0]["name"] == "R_NG"


def test_a_long_endemic_point_is_analysed_in_its_coordinates():
    force = "b*(I + h*A)*S"
    equations = {"S": f"L - {force} - m*S", "E": f"{force} - (s + m)*E"}
    equations |= {"A": "(1 - p)*s*E - (g + m)*A", "I": "p*s*E - (k + m)*I"}
    found = document(epidemic("EAI", {"p": "(0, 1)"}, **equations))
    assert [(each["exists"], each["stable_when"]) for each in found["equilibria"]][1] == ("R_0 > 1",) * 2
    assert [each["when"] for each in found["structure"]["globally_stable"]] == ["R_0 <= 1", "R_0 > 1"]
    assert list(attractor_faults(found, found["structure"]["globally_stable"][1], 2)) == []
