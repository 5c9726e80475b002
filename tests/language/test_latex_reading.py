import pytest

from reportgen.model.language.parse import parse
from reportgen.model.language.parse_error import ParseError


@pytest.mark.parametrize(
    ("latex", "reading"),
    [
        (r"-\alpha\delta^2 - \gamma\beta + \sigma\delta", "-alpha*delta^2 - gamma*beta + sigma*delta"),
        (r"\frac{\beta}{\delta}(\gamma - \gamma_1).", "(beta/delta)*(gamma - gamma_1)"),
        (r"\frac12", "1/2"),
        (r"\frac123", "(1/2)*3"),
        (r"\dfrac\mu k", "mu/k"),
        (r"w^23", "w^2*3"),
        (r"w^{23} + 12.5^2", "w^23 + 12.5^2"),
        (r"mw - dw", "m*w - d*w"),
        (r"\frac{dx}{d + x}", "(d*x)/(d + x)"),
        (r"k(1-w)", "k*(1 - w)"),
        (
            r"k_{ab} - k_{ba} + k_1w + k_{1} + k_{\max} + k_\alpha",
            "k_ab - k_ba + k_1*w + k_1 + k_max + k_alpha",
        ),
        (r"K_{\mathrm{m}} \varrho \lambda \Pi E I", "K_m*varrho*lambda*Pi*E*I"),
        (r"x^* + x^{\star} + x^{*2} + {x^*}^3", "x_star + x_star + x_star^2 + x_star^3"),
        (r"x_1^* + x^*_1 + x^2_1 + x^{**}", "x_1_star + x_1_star + x_1^2 + x_star_star"),
        (r"\bar x \hat{x} \tilde x \overline{x}_1 \bar{x_1}", "x_bar*x_hat*x_tilde*x_1_bar*x_1_bar"),
        (r"\left[ a + \Big( b \Big) \right] \left\{ c - 1 \right\}", "(a + b)*(c - 1)"),
        (r"{(a+b)}^2 + \left( {a+b} \right)c", "(a + b)^2 + (a + b)*c"),
        (r"a \cdot b \times c\,d\!f", "a*b*c*d*f"),
        (r"\delta\beta/\delta - a/(bc) + a/b^2", "delta*beta/delta - a/(b*c) + a/b^2"),
        (r"|a - |b|| + \lvert c \rvert + 2\left| d \right|", "abs(a - abs(b)) + abs(c) + 2*abs(d)"),
        (r"|a||b| + |a|x + |b|", "abs(a)*abs(b) + abs(a)*x + abs(b)"),
        (r"\sqrt{3}\beta + \sqrt2x + \sqrt[3]{a}", "sqrt(3)*beta + sqrt(2)*x + a^(1/3)"),
        (r"\exp(-ax)y + \ln x^2 + \log\frac{a}{b}", "exp(-a*x)*y + log(x^2) + log(a/b)"),
        (r"2\sin x\cos y + \sin^2 x + \arctan(x)", "2*sin(x)*cos(y) + sin(x)^2 + atan(x)"),
        (r"\min\{a,b\} + \max\left(a, b, 1\right)", "min(a, b) + max(a, b, 1)"),
        (r"e^{-ax}", "e^(-a*x)"),
        (r"0 < a \le b \leq c \neq d \geq 1 = f", "0 < a <= b <= c != d >= 1 == f"),
        (r"(\beta/\delta, 0)", "(beta/delta, 0)"),
        (r"\operatorname{tr}(E_1) \det(a, 0)", "tr(E_1)*det((a, 0))"),
        (r"a &= b \\ &\quad + k, \label{k} \tag{4} \nonumber \\", "a == b + k"),
        (
            r"1 - y\sum_{n=2}^{\infty} (-1)^n \left(\frac{x}{b}\right)^n - c",
            "1 - y*series((-1)^n*(x/b)^n, n, 2) - c",
        ),
    ],
)
def test_readings(latex, reading):
    assert parse(f"${latex}$") == parse(reading)


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"a/bc", r"\frac"),
        (r"a/b\,c", r"\frac"),
        (r"\alpha\beta/\beta_1 y_1", r"\frac"),
        (r"1/2(a + b)", r"\frac"),
        (r"\sin 2x", "where the argument"),
        (r"\ln x/2", "where the argument"),
        (r"\ln(1 + x)^2", "where the argument"),
        (r"\sin^{-1} x", "positive integer"),
        (r"\log_{10} x", "cannot stand here"),
        (r"sin(x)", "backslash"),
        (r"2\frac{1}{2}", "mixed number"),
        (r"1\,000", "side by side"),
        (r"1e-3", "ambiguous"),
        (r"w^2.5", "cannot stand here"),
        (r"2{a + b}", "braces"),
        (r"-{a + b}", "braces"),
        (r"{ab}^2", "base in brackets"),
        (r"a^b^c", "double superscript"),
        (r"S^0", "label"),
        (r"x^{(1)}", "label"),
        (r"(a + b)^*", "only on a letter"),
        (r"x_{n+1}", "subscript"),
        (r"x_1_2", "one subscript"),
        (r"|2|x| - 1|", "two ways"),
        (r"\frac{dw}{dt}", "derivative"),
        (r"\frac{d}{dt} w", "derivative"),
        (r"\dot x", "derivative"),
        (r"k'", "derivative"),
        (r"a \pm b", "each sign"),
        (r"a + \cdots", "exact"),
        (r"p = 1 \quad q = 2", "two formulas"),
        (r"a - \\ - b", "two formulas"),
        (r"p = 1, q = 2", "comma"),
        (r"[0, 1]", "comma"),
        (r"\omega(\beta, \gamma)", "list"),
        (r"\sum_{n=1}^{5} n", r"\infty"),
        (r"(a + b]", "does not match"),
        (r"\frac{a}{b", "never closed"),
        (r"\frac{a}", "stops short"),
        (r"\unknown", r"\unknown"),
        ("\beta", "single quotes"),
        ("2\nu", "single quotes"),
        (" ", "no formula"),
    ],
)
def test_refusals(latex, cause):
    with pytest.raises(ParseError) as caught:
        parse(f"${latex}$")
    assert cause in caught.value.message
