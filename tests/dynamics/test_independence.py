"""The results depend on the equations alone: not on names, on claims, or on the hash seed."""

import os
import subprocess
import sys
import tomllib
from random import Random

import pytest
import sympy
from dynamics.reading import Reading
from dynamics.running import LITERATURE, derived, model_text, text_of


def outcomes(document, values):
    entries = Reading(document, values).entries()
    return sorted(
        ([round(float(c), 9) for c in each["point"]], each["type"], each["stability"], each["hyperbolic"])
        for each in entries
    )


@pytest.mark.parametrize("name", ["brusselator", "sir_demography"])
def test_names_and_claims_change_no_result(name):
    file, random = tomllib.loads(text_of(name)), Random(0)
    named, bare = derived(text_of(name)), derived(model_text(file["equations"], file.get("ranges", {})))
    assert [len(each["cases"]) for each in named["equilibria"]] == [
        len(e["cases"]) for e in bare["equilibria"]
    ]
    for _ in range(60):
        values = {
            each: sympy.Rational(random.randint(1, 4), random.randint(1, 2)) for each in named["parameters"]
        }
        assert outcomes(named, values) == outcomes(bare, values) != []


def test_a_wrong_point_is_not_taken_for_a_result():
    text = model_text({"x": "x*(a - x)"}, {})
    document = derived(text + '[points]\nP = ["2*a"]\nQ = ["a"]\n')
    assert {each["name"]: each["point"] for each in document["equilibria"]} == {"E_0": ["0"], "Q": ["a"]}


def test_hash_seed_changes_nothing():
    command = [sys.executable, "-m", "reportgen", "derive", "--json", "--no-cache"]
    command.append(str(LITERATURE / "gray_scott.toml"))
    first, second = (
        subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True, check=True
        ).stdout
        for seed in "12"
    )
    assert first == second != b""
