"""Sign conditions, regions and their descriptions, against direct evaluation at points."""

import pytest
from algebra.expressions import (
    NAMES,
    formula_of,
    points,
    polynomials,
    precise,
    radicals,
    rationals,
    relations,
    seeded,
    statements,
    value_of,
    written,
)
from dynamics.reading import evaluate, holds
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import NAME, mp

from reportgen.algebra.conditions import describe
from reportgen.algebra.cubes import cubes_of, union_of
from reportgen.algebra.expression import Symbol
from reportgen.algebra.formula import Junction, factors_of, has_sign, radical_in, without_radicals
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import find, is_empty
from reportgen.algebra.signs.sets import RELATIONS
from reportgen.model.language.plain import plain

samples = st.lists(points, min_size=15, max_size=15)
domains = st.sampled_from(["true", "a > 0 and b > 0", "a >= 0 and b < 0 and c >= 1", "a >= b and c <= 1/2"])


def is_true(formula, names):
    if isinstance(formula, Junction):
        return (all if formula.every else any)(is_true(part, names) for part in formula.parts)
    return mp.sign(mp.fprod(evaluate(written(factor), names) for factor in formula.factors)) in formula.signs


@seeded
@given(st.one_of(rationals, radicals), relations, samples)
def test_sign_condition_with_and_without_radicals(text, relation, samples):
    value = value_of(text)
    formula = has_sign(value.expr, RELATIONS[relation])
    squared = without_radicals(formula)
    assert not any(map(radical_in, factors_of(squared)))
    for names in map(precise, samples):
        if holds(f"{text} == {text}", names):
            assert is_true(formula, names) == is_true(squared, names) == holds(f"{text} {relation} 0", names)


@seeded
@given(domains, statements(polynomials), rationals, samples)
def test_region_is_the_set_and_its_signs_include_the_true_ones(domain, statement, text, samples):
    region = Region().where(formula_of(domain)).where(formula_of(statement))
    evident = region.evident(value_of(text).expr)
    for names in map(precise, samples):
        inside = holds(f"{domain} and ({statement})", names)
        assert is_true(region.formula, names) == inside
        if inside and holds(f"{text} == {text}", names):
            assert mp.sign(evaluate(text, names)) in evident


@seeded
@given(
    points,
    st.lists(st.tuples(polynomials | radicals, st.sampled_from(["==", ">=", "<="])), min_size=1, max_size=4),
)
def test_planted_point_is_not_declared_impossible(point, parts):
    def at_point(text):
        return NAME.sub(lambda name: f"({point[name[0]]})" if name[0] in point else name[0], text)

    assume(all(holds(f"{text} == {text}", precise(point)) for text, _ in parts))
    statement = " and ".join(f"{text} {relation} {at_point(text)}" for text, relation in parts)
    answer = find(Region().where(formula_of(statement)))
    assert not answer.impossible
    assert answer.point is None or holds(statement, coordinates_of(answer))


def coordinates_of(answer):
    return dict.fromkeys(NAMES, mp.one) | {s.text: evaluate(written(v), {}) for s, v in answer.point.items()}


@seeded
@given(domains, statements(polynomials), samples)
def test_answer_agrees_with_evaluation(domain, statement, samples):
    whole = f"{domain} and ({statement})"
    answer = find(Region().where(formula_of(whole)))
    if answer.impossible:
        assert not any(holds(whole, precise(point)) for point in samples)
    else:
        assert holds(whole, coordinates_of(answer))


@pytest.mark.parametrize(
    ("statement", "empty"),
    [
        ("a^2 + b^2 < 2*a*b", True),
        ("a^2 + b^2 <= 2*a*b and a > 1000", False),
        ("a > 0 and b > 0 and sqrt(a*b) > (a + b)/2", True),
        ("a^2 == 2 and b^3 == a and b > 1.1224", False),
        ("a^2 == 2 and b^3 == a and b > 1.1225", True),
        ("a*b == 1 and a*c == 0 and c != 0", True),
        ("sqrt(2)*sqrt(3) != sqrt(6)", True),
        ("0 < a - 1/7 < 1/10^30", False),
    ],
)
def test_thin_and_empty_sets(statement, empty):
    assert is_empty(Region().where(formula_of(statement))) == empty


@settings(seeded, max_examples=30)
@given(
    domains,
    statements(polynomials) | statements(st.sampled_from(["sqrt(a^2 + 3)", "abs(a - b)", "b*c", "2"])),
    samples,
)
def test_cubes_and_description_are_equivalent_to_the_statement(domain, statement, samples):
    region, formula = Region().where(formula_of(domain)), formula_of(statement)
    notation = Notation(region, (), [Symbol(name) for name in NAMES], {}, {}, NAMES)
    union, description = (
        union_of(cubes_of(formula, region)),
        plain(describe(formula, region, notation).statement),
    )
    thresholds = {name: plain(each.form) for name, each in notation.abbreviations.items()}
    for names in map(precise, samples):
        if holds(domain, names):
            assert is_true(union, names) == holds(description, names | thresholds) == holds(statement, names)
