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
        "Our additions",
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


RANKED = """
source = "A thesis"
[equations]
x = "r*x*(1 - x/K) - h*x"
[define]
x_s = "K*(1 - h/r)"
[[claim]]
ref = "(1)"
chain = ["rhs(x)", "x*(r - r*x/K + h)", "x*(r - h - r*x/K)"]
expect = "refuted"
correction.chain = ["rhs(x)", "x*(r - r*x/K - h)", "x*(r - h - r*x/K)"]
[[claim]]
ref = "(2)"
then = "x_s > 0"
expect = "refuted"
correction.given = "h < r"
[[claim]]
ref = "Theorem 3"
then = "stable((x_s,))"
expect = "refuted"
correction.given = "h < r"
rank = "theorem"
follows_from = "(2)"
[[claim]]
ref = "Theorem 3 (ii), again"
then = "not unstable((x_s,))"
expect = "refuted"
rank = "theorem"
follows_from = "(2)"
[[claim]]
ref = "(4)"
then = "h < 1"
expect = "refuted"
[[claim]]
ref = "Lemma 5"
then = "equilibrium((0,))"
caveat = "instance"
note = "Only for this harvest."
[[claim]]
ref = "(6)"
then = "r > 0"
"""


def test_errata_come_by_rank_with_their_consequences_and_the_summary_names_the_gravest(tmp_path):
    outcome = reportgen("build", model_file(tmp_path, RANKED), "--out", tmp_path)
    assert outcome.status == 0, outcome.err
    text = pdf_text(tmp_path / "model" / "report.pdf")
    in_order = [
        "1 is proved; 1 is checked in part; and 5 are refuted",
        "there are three errata",
        "the original needs amending in its Theorem 3.",
        "Erratum 1. (2).",
        "Indeed,",
        "With it falls: Theorem 3.",
        "We have not assessed what depends on it. Erratum 2. (4).",
        "Counterexample. At h = 1, we find that h = 1.",
        "Erratum 3. (1).",
        "Lemma 5 (checked in part, on one instance). Only for this harvest.",
        "Formulas (1) to (6)",
        "3 refuted (errata 1, 2 and 3)",
    ]
    assert [each for each in in_order if each not in text] == [], text
    assert sorted(in_order, key=text.index) == in_order
    assert "caveat" not in text
    chapter = (tmp_path / "model" / "chapters" / "comparison.tex").read_text()
    assert chapter.index("Erratum 1.") < chapter.index("Here $x_{s} =") < chapter.index("With it falls")
    assert chapter.index(r"\boxed{\!{} + h}") < chapter.index(r"\boxed{\!{} - h}")


def test_a_failure_at_zero_is_not_told_as_one_at_all_small_values(tmp_path):
    claim = '[[claim]]\nthen = "for_small(h, {})"\nexpect = "refuted"\n'
    text = (
        '[equations]\nx = "h - x"\n[ranges]\nh = "[0, inf)"\n'
        + claim.format("h > 0")
        + claim.format("h <= 0")
    )
    assert reportgen("build", model_file(tmp_path, text), "--out", tmp_path, "--no-pdf").status == 0
    chapter = (tmp_path / "model" / "chapters" / "comparison.tex").read_text()
    opening, *errata = chapter.split(r"\textbf{Erratum")
    assert r"[0, \varepsilon)" in opening
    assert sorted(("counts as a small value" in each, "however small" in each) for each in errata) == [
        (False, True),
        (True, False),
    ]
