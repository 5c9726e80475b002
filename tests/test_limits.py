"""Past each limit of docs/limits.md comes a refusal, in a process with little memory and processor time."""

import json
import subprocess
import sys

import pytest
from commands import LOGISTIC
from importers.test_sbml import document, math, parameter, reaction, rule, species

from reportgen.model.load import loads
from reportgen.model.loading import load

resource = pytest.importorskip("resource")

#: Loads the libraries once, and then runs each command in a capped copy of itself.
RUNNER = """
import json, os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import reportgen.audit.auditor, reportgen.app.diff_sources
import reportgen.model.importers.sbml, reportgen.app.reduced_study
from reportgen.cli import run

for name, arguments in json.load(sys.stdin).items():
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        sys.stderr = open(f"{name}.err", "w", buffering=1)
        os._exit(run([*arguments, "--no-cache"]))
    with open(f"{name}.status", "w") as file:
        file.write(str(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])))
"""
BRACKETS = "(" * 10_000 + "x" + ")" * 10_000
TOO_LARGE = " " * 20_000_001


def equation(formula):
    return f"[equations]\nx = '{formula}'\n"


def steps(pattern, count=40):
    """The pattern for each level, in which {0} is the level and {1} the one below."""
    return [pattern.format(level + 1, level) for level in range(count)]


def doubling(step, first="x + 1"):
    return "\n".join([equation("d40"), f"[define]\nd0 = '{first}'", *steps(f"d{{0}} = '{step}'")])


def rate(formula, *elements):
    return document(parameter("x"), rule("rateRule", "x", formula), *elements)


def function(name, body):
    return f'<functionDefinition id="{name}">{math(f"lambda(u, {body})")}</functionDefinition>'


def entities(*declarations, uses=1):
    return f"<!DOCTYPE sbml [{''.join(declarations)}]>" + rate(f"<ci>{'&e0;' * uses}</ci>")


FILES = {
    "large.toml": (LOGISTIC + TOO_LARGE, "larger than 20 MB"),
    "tower.toml": (equation("9^9^9^9"), "power above 1000"),
    "brackets.toml": (equation(BRACKETS), "brackets are nested"),
    "latex.toml": (equation("$" + r"\frac{1}{" * 10_000 + "x" + "}" * 10_000 + "$"), "brackets are nested"),
    "signs.toml": (equation("-" * 200 + "x"), "100 levels"),
    "number.toml": (equation("1e999999999"), "300 digits"),
    "hexadecimal.toml": ("[equations]\nx = 0x" + "f" * 10_000, "thousands of digits"),
    "product.toml": (equation("*".join(["9^1000"] * 1000)), "thousands of digits"),
    "formula.toml": (equation("x+" * 500_000 + "x"), "1,000,000 characters"),
    "name.toml": (equation("a" * 100_000), "name has more than"),
    "arrays.toml": ("a = " + "[" * 10_000 + "]" * 10_000, "nested too deeply"),
    "key.toml": ("a." * 30_000 + "a = 1", "dotted key"),
    "quotes.toml": ("a = " + '"\\' * 100_000, "not valid TOML"),
    "blanks.toml": ("a" + " " * 100_000 + "b", "not valid TOML"),
    "states.toml": ("\n".join(["[equations]", *steps("x{0} = '1'", 2001)]), "2,000 states"),
    "names.toml": (equation("+".join(steps("a{0}", 10_000))), "10,000 states, parameters"),
    "itself.toml": (equation("d") + "[define]\nd = 'd + 1'", "d depends on itself"),
    "doubled.toml": (doubling("d{1} + d{1}"), "1,000,000 numbers"),
    "squared.toml": (doubling("d{1}*d{1}"), "degree above"),
    "digits.toml": (doubling("d{1}*d{1}", first="9"), "60,000 digits"),
    "maximum.toml": (equation(f"max({', '.join(steps('x - a{0}', 60))})"), "1,000,000 numbers"),
    "tower.ode": ("x'=9^(9^(9^9))", "hundreds of digits"),
    "brackets.ode": (f"x'={BRACKETS}", "brackets are nested"),
    "itself.ode": ("#include itself.ode\nx'=x", "includes itself"),
    "deep.ode": ("#include once60\nx'=x", "50 levels"),
    "often.ode": ("#include twice40\nx'=x", "1,000 times"),
    "large.ode": ("#include large.toml\nx'=x", "larger than 20 MB"),
    "recursive.ode": ("f(u)=f(u)\nx'=f(x)", "depends on itself"),
    "doubled.ode": ("\n".join(["x'=f40(x)\nf0(u)=u", *steps("f{0}(u)=f{1}(u)+f{1}(u)")]), "too long"),
    "calls.ode": ("\n".join(["x'=f40(x)\nf0(u)=1", *steps("f{0}(u)=f{1}(f{1}(u+1)+u)")]), "1,000,000 steps"),
    "array.ode": ("x[1..999999]'=1", "2000 entries"),
    "block.ode": ("\n".join(["%[1..2000]", *steps("a{0}_[j]=1", 5000), "%"]), "100,000 statements"),
    "large.xml": (rate("x") + TOO_LARGE, "larger than 20 MB"),
    "deep.xml": (rate("<apply><minus/>" * 10_000 + "<ci>x</ci>" + "</apply>" * 10_000), "1,000 levels"),
    "wide.xml": (rate("<apply><plus/>" + "<ci>x</ci>" * 100_000 + "</apply>"), "20,000 elements"),
    "rewritten.xml": (rate("asin(" * 40 + "x" + ")" * 40), "too long"),
    "functions.xml": (
        rate("f40(x)", function("f0", "u"), *(function(f"f{i + 1}", f"f{i}(u)*f{i}(u)") for i in range(40))),
        "too long",
    ),
    "rates.xml": (
        document(
            species("A"),
            reaction("r0", "A ->", "A"),
            *(reaction(f"r{i + 1}", "A ->", f"r{i}/r{i}") for i in range(40)),
        ),
        "too long",
    ),
    "nested.xml": (entities(*steps('<!ENTITY e{1} "&e{0};&e{0};">'), '<!ENTITY e40 "x">'), "plain text"),
    "outside.xml": (entities('<!ENTITY e0 SYSTEM "once0">'), "plain text"),
    "repeated.xml": (entities(f'<!ENTITY e0 "{"x" * 100_000}">', uses=100_000), "larger than 20 MB"),
    "large.json": ("{}" + TOO_LARGE, "larger than 20 MB"),
    "deep.json": ("[" * 100_000 + "]" * 100_000, "too deeply nested"),
    "itself.tex": (r"\input{itself}", "includes itself"),
    "macro.tex": (r"\def\a{\a\a}\a", "expands without end"),
    "deep.tex": (r"\input{tex60}", "more than 30 deep"),
    "large.tex": (TOO_LARGE, "more than 10 MB"),
    "number.json": ("9" * 100_000, "too large"),
}
VALUES = {
    "tower": ("9^9^9^9", "power above 1000"),
    "brackets": (BRACKETS, "brackets are nested"),
    "itself": ("a0", "depends on itself"),
    "squared": ("9", "60,000 digits"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder, commands = tmp_path_factory.mktemp("limits"), {}
    for level in range(61):
        (folder / f"once{level}").write_text(f"#include once{level - 1}\n" * bool(level))
        (folder / f"twice{level}").write_text(f"#include twice{level - 1}\n" * 2 * bool(level))
        (folder / f"tex{level}").write_text(f"\\input{{tex{level - 1}}}")
    for name, (text, _) in FILES.items():
        (folder / name).write_text(text)
        commands[name] = {"json": ["diff", name, name], "tex": ["audit", name]}.get(
            name.split(".")[-1], ["check", name]
        )
    (folder / "many.toml").write_text(equation("+".join(steps("a{1}", 41)) + "-x"))
    for name, (value, _) in VALUES.items():
        commands[name] = [
            "classify",
            "many.toml",
            "--at",
            ",".join([f"a0={value}", *steps("a{0}=a{1}*a{1}")]),
        ]
    commands["endless"] = ["check", "/dev/zero"]
    subprocess.run(
        [sys.executable, "-c", RUNNER], input=json.dumps(commands), text=True, cwd=folder, check=True
    )
    for path in folder.glob("large.*[lnx]"):
        path.unlink()
    return {n: ((folder / f"{n}.status").read_text(), (folder / f"{n}.err").read_text()) for n in commands}


def test_each_is_refused_with_its_cause(outcomes):
    """One test, so that parallel runs do not each repeat the commands."""
    causes = {name: cause for name, (_, cause) in (FILES | VALUES).items()} | {"endless": "larger than"}
    unexpected = {
        name: (status, message[:300])
        for name, (status, message) in outcomes.items()
        if status != "2" or causes[name] not in message or len(message) > 2000
    }
    assert unexpected == {}


def test_what_is_large_and_within_the_limits_opens(tmp_path):
    defined = "\n".join([equation("d15"), "[define]\nd0 = 'x + 1'", *steps("d{0} = 'd{1} + d{1}'", 15)])
    assert len(loads(defined).system.definitions) == 16
    assert loads(equation("(" * 1000 + "x^1000*9^1000" + ")" * 1000)).system.states == ("x",)
    assert loads(equation(f"x*max({', '.join(steps('{0}', 100))})")).system.parameters == ()
    (path := tmp_path / "entity.xml").write_text(entities('<!ENTITY e0 "x">'))
    assert load(path).system.states == ("x",)
    path = tmp_path / "same.ode"
    path.write_text("\n".join(["x'=f40(x)\nf0(u)=u", *steps("f{0}(u)=f{1}(f{1}(u))")]))
    assert load(path).system.equations == loads(equation("x")).system.equations
