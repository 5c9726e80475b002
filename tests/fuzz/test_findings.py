"""The fuzzer's seeds are sound, and what it has found stays mended."""

import pytest
from fuzz.targets import SEEDS, TARGETS

from reportgen.errors import InputError
from reportgen.model.language.plain import plain


@pytest.mark.parametrize("name", [name for name in TARGETS if name not in ("plain", "latex")])
def test_the_seeds_are_read_without_a_refusal(name):
    target = TARGETS[name]
    inputs = target.inputs()[:5]
    assert inputs
    for data in inputs:
        target.read(data)


def test_a_decimal_logarithm_of_level_1_is_read():
    model = TARGETS["sbml"].read((SEEDS / "level1.xml").read_bytes())
    assert "log(A)/log(10)" in plain(model.system.equations["A"])


@pytest.mark.parametrize("formula", ["diff(x, 1)", "subs(x, 2, 3)", "root(t^2 - 2, -5)", "root(t^2 - 2, 0)"])
def test_a_stored_call_with_senseless_arguments_is_refused(formula):
    with pytest.raises(InputError, match="det: this is not an expression"):
        TARGETS["diff"].read(f"/0/det {formula}".encode())
