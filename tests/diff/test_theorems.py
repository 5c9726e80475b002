"""A theorem that appears, goes or weakens is a change; and git's own errors are passed on."""

import json
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from commands import model_file, reportgen

MUTUALISM = (
    '[equations]\nx = "x*(1 - x + a*y)"\ny = "y*(1 - y + b*x)"\n'
    '[bounded]\nfunction = "b*x + a*y"\ngiven = "{}"\n'
)
DEGENERATE = (
    '[equations]\nx = "-x + y"\ny = "-x^3 - y^3"\nz = "-z^3"\n[ranges]\nx = "real"\ny = "real"\nz = "real"\n'
    '[points]\nO = ["0", "0", "0"]\n'
)
LYAPUNOV = '[lyapunov]\npoint = "O"\nfunction = "x^4/4 + y^2/2 + z^2"\n'


def sides(folder, old, new):
    return model_file(folder, old, "old"), model_file(folder, new, "new")


def changes(*arguments):
    return {each["where"]: each for each in reportgen("diff", *arguments, "--json").json["changes"]}


def without_theorems(model):
    document = reportgen("derive", model, "--json").json
    del document["theorems"]
    (path := model.with_suffix(".json")).write_text(json.dumps(document))
    return path


def test_a_theorem_appears_and_goes(tmp_path):
    old, new = sides(tmp_path, DEGENERATE, DEGENERATE + LYAPUNOV)
    change = changes(old, new)["theorems.O.globally_stable"]
    assert (change["old"], change["new"]) == (None, "if true")
    outcome = reportgen("diff", new, old)
    assert (
        outcome.status == 1
        and "theorems.O.globally_stable" in outcome.out
        and "the theorem is gone" in outcome.out
    )


@pytest.mark.parametrize("stored", [lambda model: model, without_theorems])
def test_a_theorem_weakens(tmp_path, stored):
    old, new = sides(tmp_path, MUTUALISM.format("a*b < 1"), MUTUALISM.format("a*b < 1/2"))
    at = changes(stored(old), new)["theorems.bounded"]["at"]
    assert Fraction(1, 2) <= Fraction(at["a"]) * Fraction(at["b"]) < 1
    assert "the theorem is weaker" in reportgen("diff", stored(old), new).out
    assert "the theorem is stronger" in reportgen("diff", new, stored(old)).out
    assert reportgen("diff", stored(old), old).status == 0


def test_a_hypothesis_reworded_or_a_point_renamed_is_no_change(tmp_path):
    assert changes(*sides(tmp_path, MUTUALISM.format("a*b < 1"), MUTUALISM.format("a < 1/b"))) == {}
    text = DEGENERATE + LYAPUNOV
    assert changes(*sides(tmp_path, text, text.replace("O", "Z"))) == {}


@pytest.mark.parametrize(
    ("text", "addition"),
    [
        ('[equations]\nS = "-b*S*I + g*I"\nI = "b*S*I - g*I"\n', '[points]\nQ = ["S", "0"]\n'),
        ('infinity = true\n[equations]\nx = "x*(a - x)"\ny = "-y"\n', '[points]\nP = ["a", "0"]\n'),
        ('[equations]\nx = "x*(a - x - exp(x))"\ny = "y*(1 - y)"\n', '[points]\nQ = ["0", "1"]\n'),
        ('[equations]\nx = "x*(a - x)"\n', '[bounded]\nfunction = "x"\ngiven = "a > 0"\n'),
    ],
    ids=["in a level set", "at infinity", "implicit", "a needless hypothesis"],
)
def test_points_that_are_only_numbered_anew_are_no_change(tmp_path, text, addition):
    found = reportgen("diff", *sides(tmp_path, text, text + addition), "--json").json
    assert (found["changes"], found["undecided"]) == ([], [])


def test_gits_own_error_is_passed_on(tmp_path):
    model = model_file(tmp_path, '[equations]\nx = "-x"\n')
    outcome = reportgen("diff", model, "--against", "HEAD", "--out", tmp_path)
    assert outcome.status == 2 and "git: fatal: not a git repository" in outcome.err
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "First"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    blob = subprocess.check_output(["git", "rev-parse", "HEAD:model.toml"], cwd=tmp_path, text=True).strip()
    (tmp_path / ".git/objects" / blob[:2] / blob[2:]).unlink()
    outcome = reportgen("diff", model, "--against", "HEAD", "--out", tmp_path)
    assert outcome.status == 3 and "git: fatal:" in outcome.err
    (tmp_path / ".git/config").write_text("[broken")
    outcome = reportgen("diff", model, "--against", "HEAD", "--out", tmp_path)
    assert outcome.status == 3 and "bad config" in outcome.err


def test_junit_cases_have_distinct_names(tmp_path):
    claims = "".join(
        f'[[claim]]\nref = "{ref}"\nthen = "a > 0"\n' for ref in ("One", "One", "One (2)", "One")
    )
    reportgen(
        "check", model_file(tmp_path, '[equations]\nx = "-a*x"\n' + claims), "--junit", tmp_path / "out.xml"
    )
    names = [each.get("name") for each in ElementTree.parse(tmp_path / "out.xml").iter("testcase")]
    assert names == ["One", "One (3)", "One (2)", "One (4)"]
