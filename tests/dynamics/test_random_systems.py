"""A quick part of benchmarks/random_systems.py, and a check that its comparison notices faults."""

import runpy
from pathlib import Path

import pytest
from dynamics.comparing import classification_faults
from dynamics.running import classified, model_text
from oracle import System

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "random_systems.py"))


@pytest.mark.parametrize("seed", range(4, 20))
def test_random_system(seed):
    _, faults = BENCHMARK["examine"](seed)
    assert faults == []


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
