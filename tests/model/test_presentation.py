"""Authors, descriptions, paragraphs and LaTeX names."""

import pytest
from commands import LOGISTIC, model_file, pdf_text, reportgen

from reportgen.errors import InputError
from reportgen.model.language.parse import parse
from reportgen.model.load import loads
from reportgen.output.report.layout import inline
from reportgen.output.report.symbols import spelled


def with_names(**names):
    return loads(LOGISTIC + "[latex]\n" + "".join(f"{name} = '''{tex} '''\n" for name, tex in names.items()))


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        (r"\hat N", r"\hat{N}"),
        (r"$K_\text{max}$", r"K_{\mathrm{max}}"),
        (r"\mathcal{R}_0^*", r"\mathcal{R}_{0}^{*}"),
        (r"\beta x^{(1)}_{i_2,j}", r"\beta x_{i_{2},j}^{(1)}"),
        ("λ'", r"\lambda^{\prime}"),
    ],
)
def test_a_name_is_rebuilt_from_its_pieces(written, printed):
    assert with_names(r=written).spellings["r"].tex == printed


@pytest.mark.parametrize(
    "written",
    [
        r"\input{x}",
        "^^5cinput",
        "a}",
        "{a",
        "a_b_c",
        "a^",
        "",
        "50%",
        "a$b",
        r"\\",
        "a&b",
        "#1",
        r"\alhpa",
        "a" * 99,
    ],
)
def test_anything_else_is_refused_with_its_place(written):
    with pytest.raises(InputError, match=r"model\.toml:4: latex\.r: "):
        with_names(r=written)


def test_two_symbols_never_look_alike():
    with pytest.raises(InputError, match="could not be told apart"):
        with_names(r="N", x="N")
    with spelled(with_names(x="r").spellings, {}):
        assert inline(parse("r*x")) == r"$\tilde{r}r$"


def test_scripts_and_thresholds_follow_a_name():
    with spelled(with_names(x="N^a", r=r"\rho_x").spellings, {"r_0": "r"}):
        assert inline(parse("x^2 + r_0")) == r"$(N^{a})^{2} + \rho_{x,0}$"
        assert inline(parse("rhs(x)")) == r"$\dot{N}^{a}$"


def test_mistaken_keys_name_the_nearest():
    with pytest.raises(InputError, match=r"paragraphs\.stabilty: .*did you mean 'stability'"):
        loads(LOGISTIC + "[paragraphs]\nstabilty = 'Words.'")
    (described, spelt) = loads(LOGISTIC + "[describe]\nrr = 'rate'\n[latex]\nxx = 'N'").warnings
    assert "did you mean 'r'" in described and "did you mean 'x'" in spelt


def test_the_report_has_the_users_words_as_text_and_formulas_in_the_models_names(tmp_path):
    words = r"From $5 to $10, 50% of \input{x} & $r x^2$ but not $\input{x}$."
    path = model_file(
        tmp_path,
        f"author = 'A & B'\n{LOGISTIC}[latex]\nr = '\\mathcal{{G}}_\\max'\n[describe]\nx = 'the #1 state'\n"
        f"[paragraphs]\nE_1 = '''{words}\n\nA second.'''\ninfinity = 'Nowhere.'\n",
    )
    outcome = reportgen("build", path, "--out", tmp_path)
    assert outcome.status == 0 and "printed as it stands" in outcome.err
    assert "paragraphs.infinity" in outcome.err
    text = pdf_text(tmp_path / "model" / "report.pdf")
    assert "A & B" in text and "the #1 state" in text
    assert r"From $5 to $10, 50% of \input{x} & Gmaxx 2 but not $\input{x}$. A second.".replace(
        " ", ""
    ) in text.replace(" ", "")
