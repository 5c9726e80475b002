"""A change of variables from the original system is proved, or refuted at a point."""

import pytest
import sympy
from dynamics.running import derived
from oracle import symbolic

ORIGINAL, MODEL = "r*N*(1 - N/K) - h", "x*(1 - x) - eta"


def reduction(x="N/K", eta="h/(r*K)", time="r"):
    original = f'[original]\ntime = "{time}"\n[original.equations]\nN = "{ORIGINAL}"\n'
    change = f'[original.change]\nx = "{x}"\neta = "{eta}"\n'
    return derived(f'[equations]\nx = "{MODEL}"\n{original}{change}')["reduction"]


def test_right_change_is_proved():
    assert (reduction()["verdict"], reduction()["counterexample"]) == ("proved", None)


@pytest.mark.parametrize("slip", [{"eta": "h/r"}, {"time": "r*K"}, {"x": "N*K"}], ids=str)
def test_wrong_change_is_refuted_at_a_point_where_the_equations_differ(slip):
    found = reduction(**slip)
    assert found["verdict"] == "refuted"
    change = {sympy.Symbol(name): symbolic(text) for name, text in found["change"].items()}
    rate = (
        symbolic(found["change"]["x"]).diff(sympy.Symbol("N")) * symbolic(ORIGINAL) / symbolic(found["time"])
    )
    point = {sympy.Symbol(name): symbolic(text) for name, text in found["counterexample"].items()}
    gap = (rate - symbolic(MODEL).subs(change)).subs(point)
    assert gap.subs(dict.fromkeys(gap.free_symbols, 1)) != 0


def test_reversal_of_time_is_refuted_though_the_equations_match():
    assert reduction(x="1 - N/K", time="-r")["verdict"] == "refuted"
