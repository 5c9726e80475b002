"""One name for one formula, and no "if and only if" of a formula that gives an equilibrium elsewhere too."""

from dynamics.running import analysis, model_text

from reportgen.model.language.plain import plain

CYCLIC = {"x": "x*(1 - x - a*y - b*z)", "y": "y*(1 - b*x - y - a*z)", "z": "z*(1 - a*x - b*y - z)"}


def points(equations, ranges=None):
    found = analysis(model_text(equations, ranges)).derivation.equilibria
    return [(", ".join(map(plain, each.point)), plain(each.exists.statement), each.sharp) for each in found]


def test_a_divisor_that_cancels_splits_no_point():
    inside = [each for each in points(CYCLIC, {}) if "0" not in each[0].split(", ")]
    # At a = b = 1 it is one point of the plane of equilibria.
    assert inside[0] == (", ".join(["1/(a + b + 1)"] * 3), "b != 1 or a*b != 1", False)
    assert [point for point, _, _ in inside[1:]] == ["1 - y - z, y, z"]


def test_a_point_that_is_always_an_equilibrium_always_exists():
    equations = {"x": "a*(x - 1) + b*(y - 2)", "y": "a*(y - 2) - b*(x - 1)"}
    assert points(equations, dict.fromkeys("xya", "real")) == [("1, 2", "true", True)]


def test_a_branch_that_meets_another_is_not_sharp():
    assert [sharp for _, _, sharp in points({"x": "x*(a - 1 - x)"}, {})] == [True, False]
    assert [sharp for _, _, sharp in points({"x": "a - 1 - x"}, {})] == [True]


def test_a_fold_stays_a_point_of_its_own():
    assert [each[1:] for each in points({"x": "a - 1 - x^2"})] == [
        ("a == 1", True),
        ("a > 1", False),
        ("a > 1", False),
    ]


def test_the_proof_names_the_merged_point_in_each_of_its_cases():
    def ends(step):
        return [step.equilibrium, *(name for each in step.next for name in ends(each))]

    assert ends(analysis(model_text(CYCLIC, {})).derivation.search).count("E_7") == 2
