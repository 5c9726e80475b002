"""The Python API, against SymPy's own calculus."""

import doctest
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from commands import LITERATURE, LOGISTIC

import reportgen

MANUAL = Path(__file__).parents[1] / "docs" / "python.md"
x, y, a, r = sympy.symbols("x y a r")


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(MANUAL), module_relative=False)
    assert tried and not failed
    assert all(
        re.search(rf"`{name}\b", MANUAL.read_text()) and getattr(reportgen, name)
        for name in reportgen.__all__
    )


@pytest.mark.parametrize(
    "source", [{x: r * x * (1 - x)}, "dx/dt = r*x*(1 - x)", "x' = r*x*(1 - x)", LOGISTIC]
)
def test_each_kind_of_source(source):
    assert reportgen.load(source).equations == {x: r * x * (1 - x)}


def test_sympy_expressions_come_back_as_they_were():
    rate = sympy.pi * sympy.Abs(x) - sympy.E * sympy.Max(a, x) ** sympy.Rational(2, 3) + sympy.exp(-x)
    model = reportgen.load({x: rate}, ranges={x: sympy.Interval.Ropen(-1, sympy.oo)}, assume=[sympy.Ne(a, 1)])
    assert (model.equations[x], model.parameters, model.assumptions) == (rate, (a,), (sympy.Ne(a, 1),))
    assert model.ranges[x] == sympy.Interval.Ropen(-1, sympy.oo)


def test_names_that_sympy_reserves_are_plain_symbols():
    model = reportgen.load("S = lambda - beta*S*I - E*N*gamma")
    assert model.equations[sympy.Symbol("S")].free_symbols == {*sympy.symbols("S lambda beta I E N gamma")}


def test_a_derivation_agrees_with_sympy():
    model = reportgen.load(LITERATURE / "brusselator.toml")
    (found,) = reportgen.derive(model).equilibria.values()
    field, place = (
        sympy.Matrix(list(model.equations.values())),
        dict(zip(model.states, found.point, strict=True)),
    )
    assert field.subs(place).expand().is_zero_matrix
    assert (field.jacobian(model.states).subs(place) - found.jacobian).expand().is_zero_matrix
    assert [bool(found.stable_when.subs({"a": 1, "b": b})) for b in (1, 3)] == [True, False]
    assert [c.type for c in found.cases if c.when.subs({"a": 1, "b": 3})] == ["unstable_focus"]


def test_a_counterexample_is_exact_and_a_reference_stays_text():
    claim = {"ref": "50% of $x_1$", "then": "r^2 != 2", "correction": {"given": "r < 1"}}
    verdicts = reportgen.check(reportgen.load("x = -r*x", claim=[claim]))
    assert (verdicts[0].counterexample, verdicts.as_expected) == ({r: sympy.sqrt(2)}, False)
    assert r"\text{50}\%\text{ of }\$\text{x}\_" in verdicts._repr_latex_()


def test_values_are_exact():
    for value in (0.1, "1/10", Fraction(1, 10), sympy.Rational(1, 10)):
        assert reportgen.classify("x = a - x", {a: value})[0].point == (sympy.Rational(1, 10),)
    (root,) = reportgen.classify("x = a - x - x^3", a=1)[0].point
    assert sympy.minimal_polynomial(root, x) == x**3 + x - 1


def test_every_result_displays():
    model = reportgen.load("x = a - x^2", claim=[{"then": "count() == 1"}])
    found = reportgen.derive(model)
    for each in (
        model,
        found,
        *found.equilibria.values(),
        reportgen.check(model),
        reportgen.classify(model, a=2),
    ):
        latex = each._repr_latex_()
        assert (
            latex.count("$") == 2 and latex.count("{") == latex.count("}") and "object at" not in repr(each)
        )
    assert r"\sqrt{a}" in found._repr_latex_()


def test_errors_and_warnings():
    with pytest.raises(reportgen.InputError, match="no such file"):
        reportgen.load("refuse")
    with pytest.raises(reportgen.InputError, match="no value for a"):
        reportgen.classify("x = a - x")
    with pytest.raises(TypeError, match="ranges"):
        reportgen.load("refuge", ranges={})
    with pytest.warns(reportgen.ReportgenWarning, match="ranges"):
        reportgen.load("x = -x", rangse={"x": "real"})


def test_a_script_needs_no_guard_and_the_command_line_no_sympy(tmp_path):
    (tmp_path / "script.py").write_text(
        "import sys, reportgen.cli\n"
        "print('sympy' in sys.modules)\n"
        "print([reportgen.build('x = -x', pdf=False).tex.is_file() for _ in range(2)])\n"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("False\n[True, True]\n", "")
