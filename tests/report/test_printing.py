"""LaTeX from trees: it means what the tree means, and it fits the page."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report.tex_documents import write_report

from reportgen.algebra.evaluate import Scope
from reportgen.model.language.parse import parse
from reportgen.model.language.syntax import Name, Negation, Power, Product, Quotient, Sum, number
from reportgen.output.report.latex import Printer
from reportgen.output.report.layout import display, inline, prose
from reportgen.output.report.tex import compile_pdf

leaves = st.sampled_from([*map(Name, ["x", "alpha", "gamma_0", "k_12", "y_star"]), *map(number, [1, 2, 37])])
trees = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(Negation, inner),
        st.builds(Sum, st.lists(inner, min_size=2, max_size=4).map(tuple)),
        st.builds(Product, st.lists(inner, min_size=2, max_size=3).map(tuple)),
        st.builds(Quotient, inner, inner),
        st.builds(Power, inner, st.sampled_from([number(2), number(-1)])),
    ),
    max_leaves=12,
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(trees, st.booleans())
def test_printed_mathematics_reads_back_to_the_same_value(tree, slashed):
    printed = Printer(float("inf"), slashed).whole(tree).tex
    assert Scope().value(parse(f"${printed}$")).expr == Scope().value(tree).expr, printed


@pytest.mark.parametrize(
    ("statement", "sentence"),
    [
        ("a < b and b <= 1 and c != 0", r"$a < b$, $b \le 1$ and $c \neq 0$"),
        ("(a > 0 and b > 0) or c == 0", "$a > 0$ and $b > 0$, or $c = 0$"),
        ("a > 0 and (b > 0 or c > 0)", "$a > 0$ and ($b > 0$ or $c > 0$)"),
        ("not saddle(P)", "$P$ is not a saddle"),
    ],
)
def test_statements_read_as_sentences(statement, sentence):
    assert prose(parse(statement)) == sentence


def test_long_formulas_are_broken_to_fit(tmp_path):
    long = " + ".join(f"{n}*alpha^{n}*(omega_{n} - W)^2*m" for n in range(2, 30))
    formulas = [
        long,
        f"({long})/({long} + 1)",
        f"sqrt({long})",
        f"exp({long})^2",
        "9" * 280,
        f"({long})*({long})",
    ]
    nodes = [parse(each) for each in formulas]
    body = "\n\n".join(
        f"Take {inline(node)} and {display([Name('Q'), node, node], label=None)}" for node in nodes
    )
    preamble = r"\geometry{a4paper,margin=2.7cm}\emergencystretch=4em\tolerance=2000\allowdisplaybreaks"
    assert compile_pdf(write_report(tmp_path, body, preamble)) == []
