"""The charts against SymPy, and which models are compactified."""

import pytest
import sympy
from infinity.planar_fields import field_of, model_of

from reportgen.algebra.writing import Writer
from reportgen.analyses.field import VectorField
from reportgen.analyses.infinity.compactification import compactifications, wanted
from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.load import loads


def is_wanted(model) -> bool:
    return wanted(model, VectorField.of(model.system))


@pytest.mark.parametrize(
    ("p", "q"),
    [
        ("x*y - b*x", "a*y - x*y"),
        ("y", "-a*y - x - x^3*(1 + b^2)"),
        ("1", "a + b"),
        ("a*x^4 + y", "b - x*y^3"),
    ],
)
def test_the_charts_are_the_field_in_projective_coordinates(p, q):
    sphere = compactifications(field_of(p, q, "a b"))[0]
    x, y, u, v = sympy.symbols("x y u v")
    velocity = sympy.Matrix([sympy.sympify(p), sympy.sympify(q)])
    changes = [((y / x, 1 / x), {x: 1 / v, y: u / v}), ((x / y, 1 / y), {x: u / v, y: 1 / v})]
    for chart, (forward, back) in zip(sphere.charts, changes, strict=True):
        expected = (sympy.Matrix(forward).jacobian([x, y]) * velocity).subs(back) * v ** (sphere.degree - 1)
        found = sympy.Matrix([sympy.sympify(plain(Writer().write(f))) for f in chart.rhs])
        assert (found - expected).expand() == sympy.zeros(2, 1)


def test_each_degree_that_occurs_has_its_own_charts():
    spheres = compactifications(field_of("y + a*x^2", "a*x^3 + b*y^2", "a b"))
    assert [each.degree for each in spheres] == [3, 2, 1]
    assert [each.degree for each in compactifications(field_of("y + a*x^2", "a*x^3", "a"))] == [3, 1]


def test_the_coordinates_of_a_chart_avoid_the_models_names():
    chart = compactifications(field_of("u*y", "v*x + p", "u v p"))[0].charts[0]
    names = [each.text for each in (*chart.states, *chart.local_names)]
    assert len(set(names) - {"u", "v", "p", "x", "y"}) == 6


def test_the_default_is_a_polynomial_model_with_negative_states():
    assert is_wanted(model_of("y", "-x"))
    assert not is_wanted(model_of("y", "-x", states="[0, inf)"))
    assert not is_wanted(model_of("y", "-x/(1 + x^2)"))
    assert not is_wanted(model_of("y", "-x", head="infinity = false"))
    assert is_wanted(model_of("y", "-x/(1 + x)", head="infinity = true", states="[0, inf)"))


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (model_of("y", "-x/(1 + x)", head="infinity = true"), "denominator"),
        (model_of("y", "sin(x)", head="infinity = true"), "equation for y is not rational"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_file_and_the_cause(model, cause):
    with pytest.raises(InputError, match=f"model.toml.*{cause}"):
        is_wanted(model)


def test_only_the_plane_is_compactified():
    with pytest.raises(InputError, match="2 states"):
        is_wanted(loads('infinity = true\n[equations]\nx = "-x"'))
