"""A quick part of benchmarks/random_systems.py, and a check that its comparison notices faults."""

import runpy
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from claims.random_claims import Claim, Nature, Relation, Sampled, verdict_faults
from dynamics.comparing import classification_faults
from dynamics.running import classified, model_text
from oracle import System

from reportgen.claims.verdict import Verdict
from reportgen.model.language.syntax import number

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "random_systems.py"))


@pytest.mark.parametrize("seed", range(4, 20))
def test_random_system(seed):
    _, faults = BENCHMARK["examine"](seed, "types")
    assert faults == []


@pytest.mark.parametrize("part", ["claims", "theorems"])
@pytest.mark.parametrize("seed", range(4, 14))
def test_random_claims_and_theorems(seed, part):
    _, faults = BENCHMARK["examine"](seed, part)
    assert faults == []


@pytest.mark.parametrize(
    ("conclusion", "verdict", "kinds"),
    [
        (Nature("stable", "(x,)"), Verdict("proved"), ["false proof"]),
        (Nature("hyperbolic", "(x,)"), Verdict("proved"), []),
        (Nature("hyperbolic", "(x,)"), Verdict("vacuous"), ["false proof"]),
        (Relation("count()", "<", 2), Verdict("proved"), ["false proof"]),
        (Nature("stable", "(x,)"), Verdict("refuted", counterexample={"a": number(2), "x": number(0)}), []),
        *(
            (
                Nature("stable", "(x,)"),
                Verdict("refuted", counterexample={"a": number(a), "x": number(x)}),
                ["false counterexample"],
            )
            for a, x in [(2, 2), (2, 1), (0, 0)]
        ),
    ],
)
def test_the_check_of_verdicts_notices(conclusion, verdict, kinds):
    sampled = Sampled({"x": "x*(a - x)"}, {"x": "[0, inf)", "a": "(0, inf)"}, [{"a": "1"}], Random(0))
    faults = verdict_faults(
        Claim((Nature("equilibrium", "(x,)"),), (conclusion,)), verdict, sampled, Counter()
    )
    assert [each.split(":")[0] for each in faults] == kinds


@pytest.mark.parametrize(
    ("tamper", "kind"),
    [
        (lambda saddle_node, node: [node], "missed"),
        (
            lambda saddle_node, node: [saddle_node, node, node | {"point": [2, 0], "exact": ["2", "0"]}],
            "extra",
        ),
        (lambda saddle_node, node: [saddle_node | {"type": "saddle"}, node], "wrong"),
        (lambda saddle_node, node: [saddle_node, node | {"stability": "unstable"}], "wrong"),
    ],
)
def test_comparison_notices(tamper, kind):
    equations = {"x": "x^2*(1 - x)", "y": "-y"}
    entries, system = classified(model_text(equations, {})), System(equations)
    assert list(classification_faults(entries, system)) == []
    assert [each.split(":")[0] for each in classification_faults(tamper(*entries), system)] == [kind]
