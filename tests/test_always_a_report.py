"""A valid model gives a report and a classification however large its formulas are."""

import json
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from commands import model_file, pdf_text, reportgen
from scipy.optimize import brentq

from reportgen.algebra import smt
from reportgen.algebra.brackets import BracketingScope, has_brackets, opened
from reportgen.algebra.careful import differentiated
from reportgen.algebra.evaluate import Scope, Value
from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import has_sign, truth
from reportgen.algebra.irrational import bracketed
from reportgen.algebra.limits import Attempt, Budget, OutOfReach, OverBudget, forget
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find
from reportgen.algebra.signs.sets import NEGATIVE
from reportgen.analyses.equilibria import implicit, linearisation
from reportgen.analyses.infinity import derive as at_infinity
from reportgen.analyses.scaling import equivalence, search
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import number
from reportgen.output.figures import draw
from reportgen.output.report import layout

UPTAKE = " - ".join(["s", *(f"v_{n}*x/(a_{n} + b_{n}*x + c_{n}*y + d_{n}*x*y)" for n in range(1, 9))])
VALUES = {"s": 1} | {
    f"{name}_{n}": value
    for n in range(1, 9)
    for name, value in zip("vabcd", (n, n + 1, 2, 3, 1), strict=True)
}
AT = ", ".join(f"{name} = {value}" for name, value in VALUES.items())
EIGHT_FRACTIONS = f'[equations]\nx = "{UPTAKE}"\ny = "1 - y"\n[[example]]\nname = "One"\nat = {{{AT}}}\n'


def built(tmp_path, text, *options):
    outcome = reportgen("build", model_file(tmp_path, text), "--out", tmp_path, "--no-cache", *options)
    assert outcome.status == 0, outcome.err
    return outcome, json.loads((tmp_path / "model" / "derivation.json").read_text())


def chapter(tmp_path, name):
    return (tmp_path / "model" / "chapters" / f"{name}.tex").read_text()


@pytest.mark.parametrize("text", [UPTAKE, "(x + y + s + v_1 + v_2)^30 - x", f"abs({UPTAKE})*y"])
def test_a_formula_with_brackets_has_the_values_and_the_slopes_of_the_formula(text):
    value = BracketingScope().value(parse(text)).expr
    assert has_brackets([value]) and value.size < 20
    point = {**VALUES, "x": Fraction(2, 3), "y": Fraction(5, 7)}
    names = {name: sympy.Symbol(name, real=True) for name in point}
    oracle = sympy.parse_expr(text.replace("^", "**"), names)
    for own, expected in (value, oracle), (value.diff(Symbol("x")), oracle.diff(names["x"])):
        found = own.subs({Symbol(name): constant(each) for name, each in point.items()})
        assert found.rational == expected.subs({names[name]: each for name, each in point.items()})


def test_brackets_open_at_given_values_and_a_miswritten_one_is_noticed():
    value = BracketingScope().value(parse(UPTAKE)).expr
    assert opened(value) == value
    assert not has_brackets([opened(value.subs({Symbol(s): constant(v) for s, v in VALUES.items()}))])
    notation = Notation(Region(), [], [], {}, {}, ())
    notation.checked(parse(UPTAKE), value)
    with pytest.raises(AssertionError):
        notation.checked(parse(UPTAKE.replace("b_3", "b_4")), value)


@pytest.mark.parametrize(("kink", "slope"), [("x*abs(x)", 2), ("abs(x)", None)])
def test_a_bracket_has_a_slope_at_a_kink_just_if_its_formula_has(kink, slope):
    x, inside = Symbol("x"), Scope().value(parse(f"{kink} + 2*x + y")).expr
    found = differentiated(Value(bracketed(inside)), x).subs({x: constant(0)})
    assert found.defined == truth(slope is not None)
    assert slope is None or found.expr.rational == slope


def test_a_field_too_large_to_multiply_out_is_classified(tmp_path):
    def rate(x):
        return 1 - sum(n * x / (n + 4 + 3 * x) for n in range(1, 9))

    outcome = reportgen("classify", model_file(tmp_path, EIGHT_FRACTIONS), "--at", AT, "--json", "--no-cache")
    (found,) = (each for each in outcome.json["equilibria"] if each["point"])
    assert found["point"] == pytest.approx([brentq(rate, 0, 10), 1]) and found["stability"] == "stable"


def test_a_field_that_takes_no_exact_values_is_classified_numerically(tmp_path):
    path = model_file(tmp_path, '[equations]\nx = "a - x^1000*x^1000*x^1000 - x"\n')
    found, caveat = reportgen("classify", path, "--at", "a=1/2", "--json", "--no-cache").json["equilibria"]
    assert found["point"] == pytest.approx([0.5]) and found["stability"] == "stable" and found["numerical"]
    assert caveat["point"] is None and "further equilibria" in caveat["detail"]


@pytest.mark.slow
def test_a_field_too_large_to_multiply_out_has_a_report(tmp_path):
    outcome, document = built(tmp_path, EIGHT_FRACTIONS)
    assert not document["complete"] and not document["equilibria"] and "Overfull" not in outcome.err
    assert not {"absent", "unique"} & {
        each["kind"] for each in document["theorems"] if each["support"] == ["x", "y"]
    }
    text = pdf_text(tmp_path / "model" / "report.pdf")
    assert "keep their large terms whole" in text and "not algebraic" not in text
    assert "left undecided" in chapter(tmp_path, "equilibria") and "has no equilibrium" not in text


def test_with_no_work_left_for_writing_the_equilibria_are_the_zeros_of_the_system(tmp_path, monkeypatch):
    monkeypatch.setattr(implicit, "_WORK_OF_WRITING", 0)
    monkeypatch.setattr(linearisation, "_WORK", 0)
    _, document = built(tmp_path, '[equations]\nx = "a - x*exp(x) - b*x*(1 + x)^2"\n', "--no-pdf")
    (family,) = document["implicit"]
    assert family["equations"] == [f"{document['equations']['x']} == 0"] and not family["stable_if"]
    assert not document["complete"] and document["jacobian"] == []
    assert "every right-hand side" in chapter(tmp_path, "equilibria")
    assert "too large to write out" in chapter(tmp_path, "stability")
    assert "is the subject of Theorem" in chapter(tmp_path, "stability")


def test_the_last_family_takes_in_the_faces_that_are_too_many(tmp_path, monkeypatch):
    monkeypatch.setattr(implicit, "_MOST_FACES", 2)
    path = model_file(tmp_path, '[equations]\nx = "x*(a - x*exp(x))"\ny = "y*(b - y*exp(y))"\n')
    document = reportgen("derive", path, "--json", "--no-cache").json
    axis, rest = document["implicit"]
    assert (axis["point"], rest["point"]) == (["x", "0"], ["x", "y"])
    # The other axis belongs to the second family, whose equations must therefore not be divided by x.
    x, y, a, b = sympy.symbols("x y a b")
    for each in rest["equations"]:
        relation = sympy.parse_expr(each.replace("^", "**").replace(" == ", " - "))
        assert relation.subs({x: 0, y: 1, a: 2, b: sympy.E}) in (0, sympy.true)


def test_the_analysis_at_infinity_says_that_it_ran_out(tmp_path, monkeypatch):
    monkeypatch.setattr(at_infinity, "_WORK", 0)
    text = '[equations]\nx = "y"\ny = "-x - a*y"\n[ranges]\nx = "real"\ny = "real"\n'
    outcome, document = built(tmp_path, text, "--no-pdf")
    assert document["complete"] and "--effort" in outcome.err
    assert "This chapter is incomplete" in chapter(tmp_path, "infinity")


def test_a_figure_that_fails_leaves_a_note_and_a_warning(tmp_path, monkeypatch):
    def failing(spec, path):
        raise np.linalg.LinAlgError("SVD did not converge")

    monkeypatch.setattr(draw, "draw_series", failing)
    outcome, _ = built(tmp_path, '[equations]\nx = "1 - x"\n', "--no-pdf")
    assert "series-1.pdf could not be drawn" in outcome.err
    assert "could not be computed" in pdf_text(tmp_path / "model" / "figures" / "series-1.pdf")


@pytest.mark.parametrize(
    ("reply", "least"), [({"status": "unknown", "seconds": 0}, 300_000), (None, 25_000_000)]
)
def test_a_question_that_z3_fails_costs_the_same_when_it_is_remembered(reply, least, monkeypatch):
    monkeypatch.setattr(smt._worker, "ask", lambda query: reply)
    x, y = Symbol("x").expr, Symbol("y").expr
    motzkin = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1  # Never negative, and yet no sum of squares.
    region, budgets = Region().where(has_sign(motzkin, NEGATIVE)), [Budget(10**9), Budget(10**9)]
    forget()
    try:
        assert all(Attempt(each).run(lambda: find(region)).reason for each in budgets)
    finally:
        forget()
    assert budgets[0].spent == budgets[1].spent >= least


@pytest.mark.slow
def test_curves_of_high_degree_do_not_hold_z3_until_its_backstop(tmp_path):
    ranges = "".join(f'{name} = "real"\n' for name in "xab")
    text = f'[equations]\nx = "(x^2 - a)*(2 - x - 3*x^2 + (a - 1)*x^3 - b*x^5)"\n[ranges]\n{ranges}'
    document = reportgen("derive", model_file(tmp_path, text), "--json", "--no-cache").json
    assert document["complete"] and not document["cut_short"]


def test_a_formula_that_would_fill_pages_is_left_out_with_a_note():
    long = parse("f == " + " + ".join(f"a_{n}*x" for n in range(1000)))
    for tex in layout.display(long), layout.inline(long):
        assert re.search(r"f\s*=.*2000 symbols, too long to print", tex, re.DOTALL) and len(tex) < 200


def test_a_long_system_may_break_between_pages_and_has_one_number():
    tex = layout.display(*(parse(f"x_{n} == {n}") for n in range(250)), label="system", stack=True)
    assert "aligned" not in tex and tex.count(r"\begin{align*}") == tex.count(r"\begin{align}") == 1
    assert tex.count(r"\notag") == 49 and tex.count(r"\label{system}") == 1


def test_a_matrix_with_more_columns_than_tex_takes_is_listed():
    rows = [[number(int(i == j)) for j in range(11)] for i in range(11)]
    names = [[parse(f"J_{i}_{j}") for j in range(11)] for i in range(11)]
    tex = layout.matrix_display(parse("J"), rows, names, ".")
    assert "pmatrix" not in tex and "other entries zero" in tex


def test_a_derivative_is_charged_before_it_is_multiplied_out():
    top, bottom = (Scope().value(parse(f"(x + {c}_1 + {c}_2 + {c}_3 + 1)^8")).expr for c in "ab")
    quotient, budget = top / bottom, Budget(10_000)
    with Attempt(budget) as attempt:
        quotient.diff(Symbol("x"))
    # Once multiplied out, it would have been refused for its size instead.
    assert isinstance(attempt.stop, OverBudget)


LOGISTIC_REDUCED = """
[equations]
u = "u*(1 - u)"
[original]
time = "r"
[original.equations]
x = "r*x*(1 - x/K)"
[original.change]
u = "x/K"
"""


def too_large(*_):
    raise OutOfReach("an expression grew beyond the size limit")


def test_a_model_too_large_to_reduce_is_analysed_as_it_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_proposal", too_large)
    outcome, document = built(tmp_path, 'reduce = true\n[equations]\nx = "r*x*(1 - x/K)"\n', "--no-pdf")
    assert "analysed as it is written" in outcome.err and document["parameters"] == ["K", "r"]


def test_a_reduction_too_large_to_prove_is_undecided(tmp_path, monkeypatch):
    monkeypatch.setattr(equivalence, "_WORK", 1)
    assert (
        reportgen("build", model_file(tmp_path, LOGISTIC_REDUCED), "--no-pdf", "--out", tmp_path).status == 1
    )
    assert "This is undecided" in chapter(tmp_path, "model")
