"""The difference between a formula and its correction is framed, and the frames change no meaning."""

import re

import pytest

from reportgen.model.language.parse import parse
from reportgen.output.report.latex import box_of
from reportgen.output.report.marking import marked

FRAME = re.compile(r"(?:\\,)?\\boxed\{(?:\\!\{\})?((?:[^{}]|\{[^{}]*\})*)\}")


def framed(node):
    return [each.strip() for each in FRAME.findall(box_of(node, inline=True).tex)]


@pytest.mark.parametrize(
    ("old", "new", "before", "after"),
    [
        ("a*(b + c)^2", "a*(b - c)^2", ["+ c"], ["- c"]),
        ("a - b + c", "a - b*k + c", ["b"], ["k"]),
        ("a + b + c", "a + c", ["+ b"], []),
        ("a/(b + c)", "a/(b + c)^2", ["b + c"], ["(b + c)^{2}"]),
        ("a*u^3", "a*u^2", ["u^{3}"], ["u^{2}"]),
        ("0 < a < 1", "0 <= a < 1", ["<"], [r"\le"]),
        ("a > 0 and b == 1", "a > 0 and b == 2", ["1"], ["2"]),
        ("sqrt(a + b)", "sqrt(a + c)", ["+ b"], ["+ c"]),
        ("a*b", "c + d", ["ab"], ["c + d"]),
        ("k*(a + b)", "k*c", ["a + b"], ["c"]),
        ("k - (a + b)", "k - c", ["- (a + b)"], ["- c"]),
        ("rhs(x) + 1", "rhs(y) + 1", [r"\dot{x}"], [r"\dot{y}"]),
        ("a + b", "a + b", [], []),
    ],
)
def test_only_the_difference_is_framed(old, new, before, after):
    trees = parse(old), parse(new)
    found = marked(*trees)
    assert list(map(framed, found)) == [before, after]
    if "<" not in old:
        unframed = ["".join(FRAME.sub(r"\1", box_of(each, True).tex).split()) for each in found]
        assert unframed == ["".join(box_of(each, True).tex.split()) for each in trees]
