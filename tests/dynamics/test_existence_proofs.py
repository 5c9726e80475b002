"""The proof that a point exists just under its condition has steps that are true, and that SymPy confirms."""

import re
from fractions import Fraction
from random import Random

import pytest
from algebra.expressions import precise
from certificates.rechecking import rechecked
from dynamics.reading import holds
from dynamics.running import analysis, derived, model_text, text_of

from reportgen.algebra.formula import factors_of
from reportgen.analyses.certifying import certified
from reportgen.analyses.equilibria.renumbering import in_reading_order
from reportgen.analyses.equilibria.steps import derivation_steps
from reportgen.analyses.equilibria.theorems import existence_words
from reportgen.model.language.plain import plain
from reportgen.output.report.coefficients import CoefficientNames
from reportgen.output.report.search_passages import passages

MODELS = ["intraguild", "refuge", "lotka_volterra_competition", "ratio_dependent", "gray_scott"]
#: Two positive roots of a quadratic appear in a fold, and one of them leaves through zero.
BACKWARD = model_text({"x": "x*(r - 1 + (b - 1)*x - x^2)"}, {})
CUBIC = '[equations]\nx = "a - b*x + c*x^2 - x^3"\n[define]\nP_1 = "a*b"\n'


def existence_steps(text):
    study = analysis(text)
    steps = derivation_steps(study.model.system, study.derivation)
    return [each for each in steps if re.search("where it exists|how many|no equilibrium", each.place)]


@pytest.mark.parametrize(
    "text",
    [*map(text_of, MODELS), BACKWARD, text_of("fitzhugh_nagumo")],
    ids=lambda text: "",
)
def test_every_step_has_a_proof_that_sympy_confirms(text):
    found = certified(existence_steps(text))
    assert found.proofs and not found.flawed and set(rechecked(found.proofs)) <= {"confirmed", "vacuous"}


@pytest.mark.parametrize("text", [*map(text_of, MODELS), BACKWARD], ids=lambda text: "")
def test_the_requirements_are_met_just_under_the_condition(text):
    study, random, seen = analysis(text), Random(0), set()
    system = study.model.system
    for _ in range(60):
        values = {
            name: Fraction(random.randint(1, 8), random.choice([2, 4, 64])) for name in system.parameters
        }
        names = derived(text)["thresholds"] | precise(values)
        ranges = (f"{n} < {plain(system.ranges[n].high)}" for n in values if system.ranges[n].high)
        if not all(holds(each, names) for each in (*ranges, *map(plain, system.assumptions))):
            continue
        for point in (each for each in study.derivation.equilibria if not each.branch.unknowns):
            exists = holds(plain(point.exists.statement), names)
            assert holds(plain(point.requirements.with_formulas), names) == exists
            assert not (exists and point.entailed) or holds(plain(point.entailed), names)
            place = dict(zip(system.states, map(plain, point.point), strict=True))
            if states := point.requirements.positive:
                assert all(holds(f"{place[each]} > 0", names) for each in states) == exists
            seen.add(exists)
    assert seen == {True, False}


def test_the_theorem_states_what_the_condition_entails():
    *_, inner = analysis(text_of("intraguild")).derivation.equilibria
    assert plain(inner.entailed) == "sigma > alpha*delta"
    assert existence_words(inner) == ("exists and is positive",)


def test_a_root_that_is_real_at_the_fold_is_not_said_to_exist_wherever_it_is_positive():
    points = analysis(BACKWARD).derivation.equilibria
    assert [each.requirements.positive for each in points if not (each.special or each.exists.always)] == [
        (),
        (),
    ]
    assert [plain(each.point[0]) for each in points if each.special] == ["(b - 1)/2"]


def test_the_search_is_told_face_by_face():
    told = passages(analysis(text_of("lotka_volterra_competition")).derivation.search)
    *faces, inner = [(", ".join(map(plain, each.conditions)), each) for each in told][1:]
    assert [(words, each.last.equilibrium, len(each.equations)) for words, each in faces] == [
        ("u == 0, v == 0", "E_0", 0),
        ("u == 0, v != 0", "E_2", 0),
        ("u != 0, v == 0", "E_1", 0),
    ]
    assert [[*map(plain, (*each.conditions, *each.provisos))] for each in inner[1].subcases] == [
        ["a_12*a_21 != 1"],
        ["a_12*a_21 == 1", "a_21 == 1", "a_12 == 1"],
    ]


@pytest.mark.parametrize(
    ("further", "expected"),
    [
        ("", "Z_3*x^3 + Z_2*x^2 + Z_1*x + Z_0"),
        ('B_3 = "-1"\nB_2 = "c"\nB_1 = "-b"\nB_0 = "a"\n', "-B_3*x^3 - B_2*x^2 - B_1*x - B_0"),
    ],
)
def test_coefficients_keep_the_names_of_the_file_and_take_no_other(further, expected):
    study = analysis((CUBIC + further).replace("x^3", "d*x^3").replace('"-1"', '"-d"'))
    ((root,),) = (each.roots for each in study.derivation.equilibria)
    named = CoefficientNames(study.model.system.names)(root)
    assert plain(named.polynomial) == expected
    meanings = {each.operands[0].name: plain(each.operands[1]) for each in named.definitions}
    values = precise({name: Fraction(value) for value, name in enumerate("abcdx", start=2)})
    assert holds(f"{expected} == {plain(root.polynomial)}", meanings | values)


def test_invented_names_are_numbered_as_they_are_met():
    derivation = analysis(text_of("three-species")).derivation
    stated = (plain(c.condition.statement) for each in derivation.equilibria for c in each.listed)
    assert re.search(r"Q_\d+", " ".join(stated))[0] == "Q_1"
    assert in_reading_order(derivation).abbreviations == derivation.abbreviations
    for each in derivation.equilibria:
        for case in (case for case in each.listed if "Q_" in plain(case.condition.statement)):
            read = derivation.scope.statement(case.condition.statement)
            assert {*factors_of(case.condition.formula)} <= {*factors_of(read)}
