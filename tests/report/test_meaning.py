"""The results in the model's words: who is present, who can invade, and what the discussion claims."""

import re
from functools import cache

import numpy as np
import pytest
from commands import model_file, reportgen

from reportgen.algebra.expression import Symbol, constant
from reportgen.algebra.formula import substituted
from reportgen.algebra.irrational import approximate
from reportgen.algebra.signs.decide import holds
from reportgen.app.study import Study
from reportgen.model.load import loads
from reportgen.output.report.discussion import discussion_of
from reportgen.output.report.regime_tables import outlooks
from reportgen.output.report.states import StateWords

COMPETITION = '[equations]\nx = "x*(1 - x - a*y)"\ny = "y*(1 - y - b*x)"\n'
NAMED = '[describe]\nx = "density of *the voles*"\ny = "density of *mice & rats*"\na = "harm to voles."\n'
CHAIN = '[equations]\nx = "x*(3 - x - y)"\ny = "y*(x - a - z)"\nz = "z*(y - b)"\n[describe]\nx = "plants"\n'
STAGES = '[equations]\nS = "1 - S - b*S*I"\nE = "b*S*I - E"\nI = "E - I"\n[describe]\nS = "susceptibles"\n'
HARVEST = '[equations]\nx = "x*(1 - x) - h"\n[ranges]\nh = "[0, inf)"\n[describe]\nx = "*fish*"\n'
BIOLOGY = "present|absent|invasion|surviv"


@cache
def words_of(text):
    study = Study(loads(text))
    return StateWords(study.model, study.derivation, study.conclusions.theorems)


def chapters(folder, text, *options):
    outcome = reportgen("build", model_file(folder, text), "--no-pdf", "--out", folder, *options)
    assert outcome.status == 0, outcome.err
    return {path.stem: " ".join(path.read_text().split()) for path in folder.glob("model/chapters/*")}


@pytest.fixture(scope="module")
def competition(tmp_path_factory):
    return chapters(tmp_path_factory.mktemp("competition"), COMPETITION + NAMED)


def test_an_invasion_rate_is_the_growth_per_head_of_a_rare_state():
    def field(x, y, z):
        return [x * (3 - x - y), y * (x - 2 - z), z * (y - 7)]

    words, values = words_of(CHAIN), {Symbol("a"): constant(2), Symbol("b"): constant(7)}
    checked = []
    for point in words.derivation.equilibria:
        for each in words.invasions(point):
            index = "xyz".index(each.state)
            start = [approximate(c.subs(values)) for c in point.branch.point] + 1e-9 * np.eye(3)[index]
            rate = words.derivation.scope.value(point.linearisation.quantities[each.eigenvalue][-1]).expr
            assert approximate(rate.subs(values)) == pytest.approx(field(*start)[index] / 1e-9, abs=1e-6)
            checked.append(each.state)
    assert sorted(checked) == ["x", "y", "y", "z", "z", "z"]


def test_a_state_that_others_feed_has_no_invasion_rate():
    words = words_of(STAGES)
    assert [words.presence(each).absent for each in words.derivation.equilibria] == [("E", "I"), ()]
    assert not any(map(words.invasions, words.derivation.equilibria))


def test_a_state_that_may_vanish_is_not_called_present():
    """The lower of the two equilibria is zero where nothing is harvested."""
    words = words_of(HARVEST)
    at_zero = {Symbol("h"): constant(0)}
    for point in words.derivation.equilibria:
        assert (words.presence(point) is None) == (approximate(point.branch.point[0].subs(at_zero)) == 0)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (1, 5), (5, 1), (5, 7)])
def test_who_is_present_in_a_regime_agrees_with_the_eigenvalues(a, b):
    words, values = (
        words_of(COMPETITION + NAMED),
        {Symbol("a"): constant(a) / 2, Symbol("b"): constant(b) / 2},
    )
    a, b = a / 2, b / 2
    stable = {
        tuple(name for name, size in zip("xy", (x, y), strict=True) if size)
        for x, y in [(0, 0), (1, 0), (0, 1), ((1 - a) / (1 - a * b), (1 - b) / (1 - a * b))]
        if min(x, y) >= 0
        and np.linalg.eigvals([[1 - 2 * x - a * y, -a * x], [-b * y, 1 - 2 * y - b * x]]).real.max() < 0
    }
    regimes = enumerate(words.derivation.regimes, start=1)
    (number,) = (n for n, each in regimes if holds(substituted(each.condition.formula, values)))
    (outlook,) = (each for each in outlooks(words.derivation) if number in each.regimes)
    assert ({words.presence(each).present for each in outlook.sure}, outlook.possible) == (stable, [])


def test_the_chapters_use_the_short_names(competition):
    assert r"$\lambda_{2}$ is the invasion rate of mice \& rats" in competition["stability"]
    assert competition["stability"].count(r"\emph{invasion rate}") == 1
    assert "with the voles present and mice \\& rats absent" in competition["summary"]
    assert "density of the voles" in competition["model"] and "*the" not in competition["model"]
    assert "bistability" in competition["regimes"] and "bistability" in competition["discussion"]
    assert "$a$ (harm to voles)" in competition["discussion"]
    assert "No two equilibria" not in competition["discussion"]


def test_generic_results_come_first(competition):
    generic, special = competition["regimes"].split(r"\end{longtable}")[0].split("Regimes on thresholds")
    assert " = " not in generic.partition("Generic regimes")[2] and "$a = 1$" in special
    assert "saddle-node, stable within the state space" in special
    listed, rest = competition["summary"].split(r"\end{itemize}")
    assert listed.count(r"\item") == 4 and "arises only if $a = 1$ and $b = 1$" in rest


@pytest.mark.parametrize("addition", ["", NAMED + '[ranges]\nx = "real"\n'], ids=["undescribed", "signed"])
def test_no_biology_is_invented(tmp_path, addition):
    found = chapters(tmp_path, COMPETITION + addition)
    told = " ".join(found[name] for name in ("summary", "stability", "regimes", "discussion"))
    assert "bistability" in found["discussion"] and not re.search(BIOLOGY, told)


def test_local_stability_is_not_told_as_convergence(tmp_path):
    discussion = chapters(tmp_path, HARVEST)["discussion"]
    assert "with fish present" in discussion and "merge in a saddle-node bifurcation" in discussion
    assert "No global stability is proved" in discussion and "solutions tend to an" not in discussion


def test_equilibria_that_are_roots_have_a_table_and_are_named_at_the_examples(tmp_path):
    text = '[equations]\nx = "x*(1 - x^3 - x - y)"\ny = "y*(x^3 + x + 1 - a - y)"\n[describe]\nx = "prey"\n'
    regimes = chapters(tmp_path, text + '[[example]]\nat = { a = "1/2" }\n')["regimes"]
    assert "The equilibria whose number the regimes leave open" in regimes and "At most one" in regimes
    assert "with $x$ and $y$ both present, attracts" in regimes


def test_a_loop_is_named_and_located(tmp_path):
    (templates := tmp_path / "templates").mkdir()
    (templates / "bifurcations.tex.j2").write_text('\\chapter{Diagrams}<% include "diagrams.tex.j2" %>')
    text = (
        '[equations]\nx = "y"\ny = "x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 + 1 - p)"\n'
        '[ranges]\nx = "real"\ny = "real"\n[points]\nS = ["0", "0"]\n'
        '[[example]]\nat = { p = 2 }\n[[diagram]]\nparameter = "p"\nwindow = [0.5, 1.5]\n'
    )
    found = chapters(tmp_path, text, "--templates", templates)
    for name in ("bifurcations", "discussion"):
        assert r"a homoclinic loop through the saddle $S$, at $p \approx 1.000$" in found[name]


def test_two_states_cannot_share_a_short_name():
    text = COMPETITION + '[describe]\nx = "young *fish*"\ny = "old *fish*"\n'
    (warning,) = loads(text).warnings
    assert "describe.y" in warning and "x has the same short name" in warning
    assert words_of(text).name("x") is None


def test_a_scaled_state_keeps_its_short_name(tmp_path):
    text = 'reduce = true\n[equations]\nx = "r*x*(1 - x/K) - a*x*y"\ny = "y*(c*x - d)"\n'
    found = chapters(tmp_path, text + '[describe]\nx = "*hares*"\ny = "number of *lynx*"\n')
    assert "with hares present and lynx absent" in found["discussion"] and "number of lynx" in found["model"]


def test_no_cycle_is_asked_for_where_the_plane_has_no_interior_equilibrium(tmp_path):
    text = '[equations]\nx = "x*(1 - x)*(x - a)*(1 + y^2)"\ny = "-y*(1 + x^2*y^2)"\n'
    assert "not decided" not in chapters(tmp_path, text)["discussion"]
    assert not discussion_of(words_of(text)).encircled
    (interior,) = discussion_of(words_of(COMPETITION)).encircled
    assert all(interior.point)
