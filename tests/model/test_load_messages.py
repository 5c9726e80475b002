import pytest

from reportgen.errors import InputError
from reportgen.model.load import loads

PLANE = '[equations]\nx = "alpha*x - x*y"\ny = "x*y - b*y"\n'
POINT = '[points]\nP = ["b", "alpha"]\n'
SHIFT = '[coordinates.s]\nu = "x - b"\nv = "y"\n'
ORIGINAL = '[original]\nequations = { x = "r*x - x*y", y = "x*y - b*y" }\n'
EXAMPLE = "[[example]]\nat = { alpha = 1, b = 2 }\n"


def refusal(text):
    with pytest.raises(InputError) as caught:
        loads(text)
    return str(caught.value)


def test_a_parse_error_shows_file_line_key_and_caret():
    assert refusal(PLANE + '[[claim]]\nchain = [\n  "x",\n  "1 + 2x",\n]') == (
        "model.toml:7: claim[1].chain[2]: an operator is missing here: write * for a product, as in 2*x\n"
        "    1 + 2x\n"
        "         ^"
    )


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        ("alhpa > 0", "unknown name 'alhpa'; did you mean 'alpha'?"),
        ("pi > 3", 'constants = ["pi"]'),
        ("x + 1", "x + 1 is a number, but a statement is needed"),
        ("P > 0", "P is a point, but a number is needed"),
        ("stable(x)", "x is a number, but a point is needed"),
        ("count(x) > 0", "a statement is needed"),
        ("sadle(P)", "did you mean 'saddle'?"),
        ("ln(x) > 0", "did you mean 'log'?"),
        ("b(1 - x) > 0", "write b*(...)"),
        ("stable(0, 0)", "write stable(point)"),
        ("min(x) > 0", "write min(a, b, ...)"),
        ("stable((0, 0, 0))", "2 in all"),
        ("J(P, 0, 1) > 0", "from 1 to 2"),
        ("J(P, 1, b) > 0", "from 1 to 2"),
        ("rhs(b) > 0", "b must be one of: x, y"),
        ("diff(x, P) > 0", "P must be one of: alpha, b, x, y"),
        ("exists(b, b > 0)", "b must be a new name"),
        ("exists(w, w > 0) and w > 0", "unknown name 'w'"),
        ("series(x^n, n, b) > 0", "b must be an integer"),
        ("coeff(x, 1) > 0", "one exponent for each state"),
        ("taylor(x, -1) > 0", "from 0 to"),
        ("root(t^2 - b, 1) > 0", "no other name"),
        ("root(1/t - 2, 1) > 0", "a polynomial in t"),
        ("root(t^2 - 2, 0) > 0", "from 1 to"),
    ],
)
def test_faults_in_a_claim(then, cause):
    message = refusal(f'{PLANE}{POINT}[[claim]]\nthen = "{then}"')
    assert message.startswith("model.toml:7: claim[1].then: ")
    assert cause in message


@pytest.mark.parametrize(
    ("rest", "place", "cause"),
    [
        ("z = 1/2", "4: not valid TOML", "needs quotes"),
        ('z = "$\\pm$"', "4: not valid TOML", "single quotes"),
        ("z = inf", "4: equations.z", "not a real number"),
        ('z = "det((1, 1, 1))"', "4: equations.z", "cannot be used in an equation"),
        ('"z w" = "1"', "4: equations.z w", "cannot be a name"),
        ('assume = ["b < 1"]', "4: equations.assume", "top of the file"),
        ('title = "Lotka"', "4: equations.title", "top of the file"),
        ('z = "1"\n[[claim]]\nthen = "saddle((0, 0, 0))"', "6: claim[1].then", "exactly 2 states"),
        ('[define]\nc = "d"\nd = "c"', "5: define.c", "c -> d -> c"),
        ('[define]\nc = "det(Q)"\n[points]\nQ = ["c", 0]', "5: define.c", "c -> Q -> c"),
        ('[define]\nx = "1"', "5: define.x", "x is a state"),
        ('[define]\nc = "beta"', "5: define.c", "unknown name 'beta'"),
        ('[define]\nc = "count()"', "5: define.c", "cannot be used in [define]"),
        ('[define]\nb = "rhs(x)"', "3: equations.y", "it uses rhs"),
        ('[points]\nQ = ["1"]', "5: points.Q", "2 in all"),
        ("[points]\nb = [0, 0]", "3: equations.y", "b is a point"),
        ('[ranges]\nb = "[1, 1)"', "5: ranges.b", "is empty"),
        ('[ranges]\nb = "(1/2, -inf)"', "5: ranges.b", "is empty"),
        ('[ranges]\nb = "positive"', "5: ranges.b", "not a range"),
        ("[ranges]\nb = [0, 1]", "5: ranges.b", "in quotes"),
        ('[ranges]\nb = "(0, x)"', "5: ranges.b", "the state x"),
        ('[ranges]\nb = "(0, 2*b)"', "5: ranges.b", "itself"),
        ('[claim]\nthen = "true"', "4: claim", "[[claim]]"),
        ('[[claim]]\nthan = "true"', "4: claim[1]", "did you mean 'then'?"),
        ('[[claim]]\nthen = "true"\nchain = [1, 1]', "4: claim[1]", "not both"),
        ("[[claim]]\nchain = [1]", "5: claim[1].chain", "at least two"),
        ('[[claim]]\nthen = true\nexpect = "false"', "6: claim[1].expect", "'refuted'"),
        ("[[claim]]\nthen = true\ncorrection = {}", "6: claim[1].correction", "needs given"),
        ('[[claim]]\nthen = true\nsystem = "original"', "6: claim[1].system", "no [original]"),
        ('[[claim]]\nthen = true\nsystem = "s"', "6: claim[1].system", "no [systems.s]"),
        ('[[claim]]\nthen = true\ncoordinates = "s"', "6: claim[1].coordinates", "no [coordinates.s]"),
        ("[[example]]\nat = { alpha = 1 }", "5: example[1].at", "no value for b"),
        ('[[example]]\nat = { alpha = "b", b = "alpha" }', "5: example[1].at.alpha", "depends on itself"),
        (EXAMPLE + "window = { x = [1, 0] }", "6: example[1].window.x", "lower first"),
        (EXAMPLE + "window = { z = [0, 1] }", "6: example[1].window.z", "unknown state"),
        (EXAMPLE + "starts = [[1]]", "6: example[1].starts[1]", "each of x, y"),
        (ORIGINAL, "4: original.change.alpha", "an entry is needed"),
        (ORIGINAL + 'change = { alpha = "r*x" }', "6: original.change.alpha", "the state x"),
        (ORIGINAL + 'change = { alpha = "r" }\ntime = "y"', "7: original.time", "the state y"),
        (ORIGINAL + 'change = { alfa = "r" }', "6: original.change.alfa", "did you mean 'alpha'?"),
        ('[systems.original]\nequations = { z = "z" }', "4: systems.original", "kept for"),
        ('[coordinates.s]\nu = "x"', "4: coordinates.s", "2 in all"),
        ('[coordinates.s]\nu = "x"\ny = "y"', "6: coordinates.s.y", "new name"),
    ],
)
def test_faults_in_the_file(rest, place, cause):
    message = refusal(PLANE + rest)
    assert message.startswith(f"model.toml:{place}")
    assert cause in message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('coordinates = "s"\nthen = "diff(u, x) == 1"', "x must be one of: alpha, b, u, v"),
        ('coordinates = "s"\nthen = "count() == 1"', "cannot be used in a claim with coordinates"),
        ('coordinates = "s"\nthen = "det((0, 0)) == 1"', "cannot be used in a claim with coordinates"),
        ('coordinates = ["s", "s"]\nthen = "true"', "two of the listed tables"),
        ('coordinates = "next"\nthen = "true"', "must be written in x, y and parameters"),
        ('coordinates = "s"\nsystem = "original"\nthen = "true"', "cannot be combined"),
        ('then = "u == 1"', "unknown name 'u'"),
        ('system = "original"\nthen = "stable(P)"', "a point of the reduced model"),
        ('system = "original"\nthen = "diff(r, alpha) == 1"', "alpha must be one of: b, r, x, y"),
    ],
)
def test_a_claim_sees_only_the_names_of_its_subject(keys, cause):
    tables = f'{SHIFT}[coordinates.next]\np = "u"\nq = "v"\n{ORIGINAL}change = {{ alpha = "r" }}\n'
    assert cause in refusal(f"{PLANE}{POINT}{tables}[[claim]]\n{keys}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "equations: this table is required"),
        ('[equation]\nx = "x"', "there is only 'equation'"),
        ("[equations]", "at least one equation"),
        ('assume = ["x < 1"]\n' + PLANE, "the state x"),
        ('constants = ["e"]\n[equations]\ne = "1"', "e is a constant"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("a = " + "9" * 5000, "thousands of digits"),
        (PLANE + "[define]\n" + "".join(f'c{i} = "c{i + 1} + 1"\n' for i in range(2000)), "levels deep"),
    ],
    ids=range(8),
)
def test_faults_of_the_whole_file(text, cause):
    assert cause in refusal(text)


def test_an_abbreviation_with_an_argument_is_not_taken_for_a_product():
    start = PLANE + '[define]\nu_1 = "1 - b"\n[[claim]]\nchain = '
    assert "u_1(...) looks like a function" in refusal(start + r"['$2u_{1}\left(b\right)$', 1]")
    (claim,) = loads(start + r"['$u_1(1 - b) + b(x)$', 'u_1*(1 - b) + b*x']").claims
    assert claim.assertion.chain[0] == claim.assertion.chain[1]


def test_a_state_set_by_subs_is_no_dependence():
    model = loads('assume = ["subs(g, x, 0) > 0"]\n' + PLANE + '[define]\ng = "b - x"')
    assert len(model.system.assumptions) == 1


@pytest.mark.parametrize(
    ("rest", "warning"),
    [
        ("[range]", "4: range: unknown key, ignored; did you mean 'ranges'?"),
        (
            '[[claim]]\nthen = true\ngivn = "b > 1"',
            "6: claim[1].givn: unknown key, ignored; did you mean 'given'?",
        ),
        ('[ranges]\nalhpa = "real"', "nothing uses it; did you mean 'alpha'?"),
        (SHIFT, "4: coordinates.s: no claim uses these coordinates"),
        ('z = "sin(t)"', "not as time"),
        ("z = '$e^{-z}$'", "e is read as a parameter"),
    ],
)
def test_warnings(rest, warning):
    (message,) = loads(PLANE + rest).warnings
    assert warning in message
