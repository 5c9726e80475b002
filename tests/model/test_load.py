import re
from pathlib import Path

import pytest

from reportgen.errors import InputError
from reportgen.model.file.key_lines import key_lines
from reportgen.model.language.parse import parse
from reportgen.model.load import loads
from reportgen.model.loading import load
from reportgen.model.model import Assertion, Interval
from reportgen.model.tables.values import parse_values

LITERATURE = sorted((Path(__file__).parents[1] / "models").glob("*.toml"))

FULL = """\
title = "Prédateur"
source = "A book"
assume = ["a < K"]
constants = ["pi"]

[equations]
x = "x*(1 - x/K) - flux"
y = "flux - lambda*y*pi"

[ranges]
x = "[0, max(K, 1)]"
a = "real"
w = "(-inf, 0)"

[define]
D = "det(P) + w"
flux = "rate*x*y"
rate = "a*B"

[points]
P = ["rate", 0.1]

[original]
equations = { N = "r*N*(1 - N/K) - c*N*y", y = "c*N*y - m*y" }
change = { x = "N", a = "c/r", B = 1, lambda = "m/(r*pi)" }
time = "r"

[systems.line]
equations = { u = "p*u" }
points = { O = [0] }

[coordinates.shift]
x_1 = "x - K"
y_1 = "y"

[coordinates.turn]
u = "x_1 + rate*y_1"
v = "y_1"

[[example]]
at = { K = "2*rate", a = 0.1, B = 1_0.0, lambda = 1e-3 }
window = { x = [0, 6.5] }
starts = [[1, 0], ["1/2", -2]]

[[claim]]
given = "a > 0"
chain = ["D", '$aB$']
expect = "refuted"
correction = { then = "exists(z, D == z*root(t^2 - 2, 2))" }

[[claim]]
ref = 3.10
system = "original"
then = "rhs(N) == r*(x*(1 - x/K) - flux)"

[[claim]]
system = "line"
then = "stable(O)"
correction = { given = "p < 0" }

[[claim]]
coordinates = ["shift", "turn"]
chain = ["coeff(rhs(u), 2, 0)", "taylor(diff(rhs(x), v), 2)", "series(x_1^n, n, 0)"]
"""


@pytest.fixture(scope="module")
def model():
    return loads(FULL)


def trees(**texts):
    return {name: parse(text) for name, text in texts.items()}


def test_names_are_resolved(model):
    system = model.system
    assert (model.title, model.source, model.warnings) == ("Prédateur", "A book", ())
    assert system.states == ("x", "y")
    assert system.parameters == ("a", "B", "K", "lambda")
    assert list(system.definitions) == ["rate", "flux", "D"]
    assert system.points == {"P": (parse("rate"), parse("0.1"))}
    assert system.assumptions == (parse("a < K"),)


def test_ranges_and_their_defaults(model):
    zero, ranges = parse("0"), model.system.ranges
    assert ranges["x"] == Interval(zero, parse("max(K, 1)"), True, True)
    assert ranges["y"] == Interval(zero, None, True, False)
    assert ranges["K"] == Interval(zero, None, False, False)
    assert ranges["a"] == Interval(None, None)
    assert ranges["w"] == Interval(None, zero)


def test_the_change_of_variables_defaults_to_the_same_name(model):
    assert model.reduction.change == trees(x="N", y="y", a="c/r", B="1", K="K", **{"lambda": "m/(r*pi)"})
    assert model.reduction.time == parse("r")
    assert model.reduction.system.parameters == ("c", "K", "m", "r")


def test_an_example_is_exact_and_in_order_of_dependence(model):
    (example,) = model.examples
    assert (example.name, example.place) == ("example 1", "model.toml:40")
    assert example.values == trees(a="0.1", B="10", K="2*rate", **{"lambda": "0.001"})
    assert list(example.values) == ["a", "B", "K", "lambda"]
    assert (example.window, example.starts) == ({"x": (0, 6.5)}, ((1, 0), (0.5, -2)))


def test_claims_and_what_a_correction_inherits(model):
    chained, original, side, shifted = model.claims
    assert [claim.ref for claim in model.claims] == ["claim 1", "3.10", "claim 3", "claim 4"]
    assert chained.assertion == Assertion(parse("a > 0"), None, (parse("D"), parse("a*B")))
    assert chained.correction == Assertion(parse("a > 0"), parse("exists(z, D == z*root(t^2 - 2, 2))"))
    assert side.correction == Assertion(parse("p < 0"), parse("stable(O)"))
    assert (chained.expect, original.expect) == ("refuted", "proved")
    assert (original.system, side.system, shifted.coordinates) == ("original", "line", ("shift", "turn"))


@pytest.mark.parametrize("path", LITERATURE, ids=lambda path: path.stem)
def test_models_from_the_literature_load_without_warnings(path):
    loaded = load(path)
    assert (loaded.name, loaded.warnings) == (path.stem, ())
    assert len(loaded.claims) == path.read_text().count("[[claim]]")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_and_line_endings(model, tmp_path, encoding, newline):
    path = tmp_path / "saved.toml"
    path.write_bytes(FULL.replace("\n", newline).encode(encoding))
    loaded = load(path)
    assert (loaded.title, loaded.system) == (model.title, model.system)
    assert loaded.claims[0].place == f"{path}:45"


def test_a_code_page_is_read_with_a_warning(model, tmp_path):
    path = tmp_path / "old.toml"
    path.write_bytes(FULL.encode("cp1252"))
    loaded = load(path)
    assert (loaded.title, loaded.system) == (model.title, model.system)
    assert re.search(r"old\.toml:1: .*read as Windows-1252", loaded.warnings[0])
    path.write_bytes(FULL.encode() + b"# \xe9")
    with pytest.raises(InputError, match=r"old\.toml:\d+: .*save the file as UTF-8"):
        load(path)


def test_bundled_names_and_bad_paths(tmp_path, monkeypatch):
    path = tmp_path / "logistic.toml"
    path.write_text('equations.x = "x*(1 - x)"')
    monkeypatch.setattr("reportgen.resources.bundled_models", lambda: {"logistic": path})
    assert (load("logistic").title, load("logistic").file) == ("logistic", "logistic.toml")
    with pytest.raises(InputError, match="did you mean 'logistic'"):
        load("logistc")
    with pytest.raises(InputError, match="is a directory"):
        load(tmp_path)
    with pytest.raises(InputError, match="cannot read the file"):
        load(path / "below.toml")


def test_lines_are_found_past_strings_comments_and_nesting():
    text = 'a = """\n[b]\n""" # c = 1\n[[d]]\n[[d]]\n"e.f".g = [\n  1, # ]\n  { h = \']\' },\n]\n[d.i]\nj = 1'
    lines = key_lines(text)
    assert ("b",) not in lines
    assert [lines["d", 1], lines["d", 1, "e.f", "g", 1, "h"], lines["d", 1, "i", "j"]] == [5, 8, 11]


def test_values_from_the_command_line(model):
    values = parse_values(r"a=1/2, B=max(1,2),K=rate,lambda=$\min\{1,2\}$", model.system)
    assert values == trees(a="1/2", B="max(1, 2)", K="rate", **{"lambda": "min(1, 2)"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a=1", "--at: no value for B, K, lambda"),
        ("a=1,a=2", "a is given twice"),
        ("a=0,5", "a=0.5, not a=0,5"),
        ("lamda=1", "did you mean 'lambda'"),
        ("x=1", "x is a state"),
        ("a=rate,B=1,K=1,lambda=1", "a depends on itself"),
        ("a=flux,B=1,K=1,lambda=1", "depends on the state x"),
        ("a=D,B=1,K=1,lambda=1", "it uses det"),
    ],
)
def test_bad_values(model, text, message):
    with pytest.raises(InputError, match=message):
        parse_values(text, model.system)


def test_the_examples_of_the_reference_page_form_one_model():
    page = (Path(__file__).parents[2] / "docs" / "model-file.md").read_text(encoding="utf-8")
    documented = loads("\n".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)))
    assert (documented.system.parameters, documented.warnings) == (("delta", "K"), ())
    assert [claim.system for claim in documented.claims if claim.system] == ["original", "cubic"]
    assert [claim.chart for claim in documented.claims if claim.chart] == ["U_2"]
