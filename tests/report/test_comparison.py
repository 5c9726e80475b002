"""What the summary and the comparison chapter say of the claims."""

from commands import model_file, pdf_text, reportgen

LONG = " + ".join(f"{n}*x" for n in range(1, 121))
MODEL = f"""
source = "A thesis"
[equations]
x = "x^2 - h"
[[claim]]
then = "bounded()"
expect = "refuted"
[[claim]]
then = "invariant()"
expect = "refuted"
[[claim]]
then = "exists(s, s^2 + h == 0)"
expect = "refuted"
[[claim]]
then = "h > 0 and 7260*x == {LONG}"
[[claim]]
then = "rhs(x) < x^2"
own = true
"""


def test_the_report_marks_additions_and_shows_what_refutes_a_claim(tmp_path):
    outcome = reportgen("build", model_file(tmp_path, MODEL), "--out", tmp_path)
    assert outcome.status == 0, outcome.err
    text = pdf_text(tmp_path / "model" / "report.pdf")
    phrases = [
        "checks four claims of [",
        "one claim of our own",
        "Our addition.",
        "As transcribed. Every solution is bounded.",
        "is unbounded (see Theorem",
        "out of the state space at",
        "no real s satisfies",
        "formula holds for 7260x",
    ]
    assert [each for each in phrases if each not in text] == [], text


def test_a_reason_keeps_its_own_capitals(tmp_path):
    equations = '[equations]\nx = "x*sin(x)"\ny = "y*sin(y)"\n[ranges]\nx = "[0, 1]"\ny = "[0, 1]"\n'
    model = model_file(tmp_path, f'{equations}[[claim]]\nthen = "saddle((0, 0))"\nexpect = "undecided"\n')
    assert reportgen("build", model, "--out", tmp_path, "--no-pdf").status == 0
    assert "The Jacobian is zero." in (tmp_path / "model" / "chapters" / "comparison.tex").read_text()
