"""Random steps: what is proved is confirmed and true, and what is false is not proved."""

import operator
from fractions import Fraction
from itertools import product

import sympy
from certificates.rechecking import rechecked
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from reportgen.algebra.limits import Attempt
from reportgen.algebra.proofs.search import prove
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.model.language.parse import parse

SEEDED = settings(max_examples=30, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
HOLDS = {">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne, "<": operator.lt}
NUMBERS = [Fraction(each) for each in ("-2", "-1", "0", "1/4", "1", "4")]
points = st.tuples(*[st.sampled_from(NUMBERS)] * 2)
relations = st.sampled_from(sorted(HOLDS))


def wider(inner):
    return st.tuples(st.sampled_from("+-*/"), inner, inner) | st.tuples(
        st.sampled_from(["sqrt", "abs"]), inner
    )


formulas = st.recursive(st.sampled_from(["a", "b", "a", "b", "1", "2"]), wider, max_leaves=4)


def text(tree):
    if isinstance(tree, str):
        return tree
    return f"{tree[0]}({text(tree[1])})" if len(tree) == 2 else f"({text(tree[1])} {tree[0]} {text(tree[2])})"


def value(tree, point):
    """Evaluate from the leaves up, and raise ArithmeticError where a part is not a real number."""
    if isinstance(tree, str):
        return sympy.Rational(dict(zip("ab", point, strict=True)).get(tree, tree))
    operations = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
    found = {**operations, "sqrt": sympy.sqrt, "abs": abs}[tree[0]](
        *(value(each, point) for each in tree[1:])
    )
    if not found.is_real:
        raise ArithmeticError
    return found


def truth(comparison, point):
    tree, relation = comparison
    try:
        return HOLDS[relation](round(float(value(tree, point)), 12), 0)
    except ArithmeticError:
        return None


def proved(hypotheses, goal):
    *premises, statement = (parse(f"{text(tree)} {relation} 0") for tree, relation in (*hypotheses, goal))
    step = Step(Setting().assuming(*premises), statement)
    return step, Attempt(60_000).run(lambda: prove(step))


def test_what_is_proved_is_confirmed_and_true():
    found = []

    @SEEDED
    @given(
        formulas,
        formulas,
        relations,
        relations,
        st.sampled_from("+*/"),
        formulas,
        st.lists(points, max_size=8),
    )
    def check(first, second, one, other, operation, weight, samples):
        hypotheses = [(first, one), (second, other)]
        for relation in (">", ">=", "=="):
            core = (operation, first, ("*", second, ("abs", weight)))
            goal = (("-", ("+", core, "a"), "a"), relation)  # The term that cancels calls for a rewriting.
            step, proof = proved(hypotheses, goal)
            if proof is not None:
                found.append(proof)
                assert rechecked({step: proof})[0] in ("confirmed", "vacuous")
                for point in (*samples, *product(NUMBERS[1:5], repeat=2)):
                    assert (
                        not all(truth(each, point) for each in hypotheses) or truth(goal, point) is not False
                    )

    check()
    assert sum(map(bool, found)) >= 5


@SEEDED
@given(st.lists(formulas, min_size=3, max_size=3), points, st.data())
def test_what_fails_at_a_point_is_not_proved(trees, point, data):
    def stated(tree, wanted):
        fitting = [(tree, each) for each in sorted(HOLDS) if truth((tree, each), point) is wanted]
        return data.draw(st.sampled_from(fitting or [("1", ">" if wanted else "<")]))

    step, proof = proved([stated(each, True) for each in trees[:2]], stated(trees[2], False))
    assert proof is None
    assert rechecked({step: ()})[0] not in ("confirmed", "vacuous")
