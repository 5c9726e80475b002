# ruff: noqa: RUF001
"""Files as people type them give the model of the clean file, or a message with the place and the fix."""

import tomllib
from pathlib import Path

import pytest

from reportgen.errors import InputError
from reportgen.model.file.typed_toml import mended
from reportgen.model.language.parse import parse
from reportgen.model.load import loads
from reportgen.model.loading import load
from reportgen.model.tables.values import parse_values
from reportgen.resources import bundled_models

CLEAN = """infected = ["x_1"]
keep = ["mu"]
assume = ["mu <= beta_2"]
[equations]
x_1 = "beta_2*x_1*theta - mu*x_1^2"
theta = "-R_0*theta"
[ranges]
theta = "(-inf, mu]"
[define]
R_0 = "beta_2/mu"
[points]
E_0 = ["0", "-0.5"]
[describe]
mu = "mortality"
[[example]]
at = { beta_2 = 0.5, mu = "2*beta_2" }
window = { theta = [-1, 1] }
[[diagram]]
parameter = "mu"
state = "x_1"
[[claim]]
given = "R_0 != 1"
then = "stable(E_0) or rhs(theta) >= 0"
"""
TYPED = """infected = ["x₁"]
keep = [“µ”]
assume = ["μ ≤ β₂"]
[equations]
x₁' = "β₂·x₁×θ − µ⋅x₁²"
dθ/dt\u00a0=\u00a0‘–R₀*θ(t)’
[ranges]
θ = "(−∞, μ]"
[define]
R₀ = "𝛽₂÷μ"
[points]
"E₀" = ["0", −.5]
[describe]
'\\mu' = "mortality"
[[example]]
at = { β₂ = .5, μ = "2·β₂" }
window = { θ = [−1, 1] }
[[diagram]]
parameter = "μ"
state = "x₁"
[[claim]]
given = "R₀ ≠ 1"
then = "stable(E₀) ∨ rhs(θ) ≥ 0"
"""


def equations(*lines):
    return loads("\n".join(["[equations]", *lines]))


def test_a_typed_file_is_the_clean_file():
    assert loads(TYPED) == loads(CLEAN)
    assert loads(TYPED).warnings == ()
    system = loads(CLEAN).system
    assert parse_values("β₂=½, µ=2×β₂", system) == parse_values("beta_2=1/2,mu=2*beta_2", system)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_signs_survive_each_encoding(tmp_path, encoding):
    path = tmp_path / "saved.toml"
    path.write_bytes("[equations]\r\nx’ = “µ·x – x²”\r\n".encode(encoding))
    assert load(path).system == equations('x = "mu*x - x^2"').system


@pytest.mark.parametrize(
    "key",
    [
        *("x'", '"x\'"', "x′", "x'(t)", "dx/dt", '"dx/dt"', "d x / d t", "dx(t)/dt", "d/dt x", "ẋ"),
        *(r"\dot{x}", r"'\dot x'", r"'$\frac{dx}{dt}$'", r'"\frac{dx}{dt}"'),
    ],
)
def test_a_derivative_as_a_key(key):
    assert equations(f'{key} = "-x"').system == equations('x = "-x"').system


@pytest.mark.parametrize(
    "value",
    [
        r"'$\beta x - \frac{x^2}{K_1}$'",
        r"'\beta x - \frac{x^{2}}{K_{1}}'",
        r'"\beta x - \frac{x^2}{K_1}"',
        r'"$\\beta x - \\frac{x^2}{K_1}$"',
        r"'\(\beta x(t) - \frac{x(t)^2}{K_1}\)'",
        r"'$β·x − x²/K₁$'",
    ],
)
def test_latex_in_an_equation(value):
    assert equations(f"x = {value}").system == equations('x = "beta*x - x^2/K_1"').system


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("x⁻¹", "x^(-1)"),
        ("√x + √(a)", "sqrt(x) + sqrt(a)"),
        ("k_α*Λ1", "k_alpha*Lambda1"),
        ("1e-3·Κ", "1e-3*K"),
    ],
)
def test_pasted_formulas(typed, clean):
    assert parse(typed) == parse(clean)


def test_a_function_of_t_is_not_taken_for_a_state():
    model = equations("p = '$\\exp(t)$'", 'n = "sin(t)"')
    assert list(model.system.equations.values()) == [parse("exp(t)"), parse("sin(t)")]


@pytest.mark.parametrize(
    ("line", "fix", "marked"),
    [
        ('y = "α − 2x y"', "write * for a product", "x y"),
        ('y = "β·x − a(1-x)"', "write a*(...)", "(1-x)"),
        ('y = "0,5*x"', "0.5", ",5*x"),
        ('y = "x*(1 - 0,5*x)"', "0.5", ",5*x)"),
        ('y = "exp(-0,5*x)"', "0.5", ",5*x)"),
        ('y = "1 - βxy"', "a product or one name", "βxy"),
        ('y = "x₁y"', "write * for a product", "y"),
        ('y = "2½"', "operator is missing", "½"),
        ('y = "1 + х"', "cyrillic small letter ha", "х"),
        (r"y = '\alpha*Km'", "between $ signs", "Km"),
        ("prey = '$r prey$'", r"\mathrm{prey}", None),
        ("y = '$beta x$'", r"write \beta", None),
        ("y = 0,5", "0.5, not 0,5", None),
        ("y'' = \"-y\"", "two states", None),
        ('dx/dt = "1"', "x is given twice", None),
        ('y = "ε - ϵ"', "varepsilon", None),
    ],
)
def test_what_is_ambiguous_shows_the_place_and_the_fix(line, fix, marked):
    with pytest.raises(InputError) as caught:
        equations('x = "-x"', line)
    message = str(caught.value)
    assert message.startswith("model.toml:3: ") and fix in message
    if marked:
        _, shown, caret = message.split("\n")
        assert shown[caret.index("^") :] == marked


@pytest.mark.parametrize(
    ("meant", "typed"),
    [
        *(("alpha", "alhpa"), ("alpha", "alfa"), ("gamma", "gama"), ("lambda", "lamda"), ("beta", "betta")),
        *(("beta_1", "bta_1"), ("k_1", "k1"), ("Vmax", "vmax"), ("birth", "brith"), ("delta", "delt")),
    ],
)
def test_a_typo_draws_a_warning(meant, typed):
    lines = (f'x = "{meant}*x"', f'y = "{typed}*y"')
    (warning,) = equations(*lines).warnings
    assert warning.startswith(f"model.toml:3: equations.y: {typed} looks like a typo of {meant}")
    assert equations(*lines, "[ranges]", f'{typed} = "real"', f'{meant} = "real"').warnings == ()
    with pytest.raises(InputError, match=f"no value for {typed}; .* typo of {meant}"):
        equations(*lines, "[[example]]", f"at.{meant} = 1")


def test_names_that_differ_on_purpose_draw_none():
    names = (
        "k K k1 k2 k_ab k_ba beta zeta eta theta gamma Gamma betaH betaV Vmax Kmax kon koff tauh taum mu nu"
    )
    assert equations(f'x = "{"*".join(names.split())}*x"').warnings == ()


def test_a_lost_star_or_a_derivative_as_a_name_draws_a_warning():
    assert "xy looks like x*y" in equations('x = "x - xy"', 'y = "y"').warnings[0]
    assert "dxdt looks like the derivative of x" in equations('dxdt = "-x"').warnings[0]


def test_valid_files_are_not_mended():
    texts = [path.read_text("utf-8") for path in bundled_models().values()]
    texts += [path.read_text("utf-8") for path in (Path(__file__).parents[1] / "models").glob("*.toml")]
    texts.append(
        'note = "it’s “so”\\nu = 1" # x\' = “1\na.\'b c\'.d = [\n"=", {e = 1e-3}]\nf = """\nx\' = 1"""'
    )
    for text in texts:
        assert tomllib.loads(mended(text)) == tomllib.loads(text)
