import pytest

from reportgen.errors import InputError
from reportgen.model.language.plain import plain
from reportgen.model.load import loads

MODEL = '[equations]\nx = "a*x - b*x^2 - c"\n'
DIAGRAM = '[[diagram]]\nparameter = "c"\n'
MAP = '[[map]]\nparameters = ["c", "a"]\n'
EXAMPLE = "[[example]]\nat = { a = 1, b = 1, c = 1 }\n"


def test_a_diagram_is_read():
    keys = 'window = [0, 0.3]\nstate = "x"\nat = { b = "2*a", a = 1 }\nnote = "Folds."\n'
    full, bare = loads(MODEL + DIAGRAM + keys + DIAGRAM).diagrams
    assert (full.place, full.parameter, full.window) == ("model.toml:3", "c", (0, 0.3))
    assert (full.state, full.note) == ("x", "Folds.")
    assert [(name, plain(value)) for name, value in full.values.items()] == [("a", "1"), ("b", "2*a")]
    assert (bare.window, bare.state, bare.values) == (None, None, {})


def test_a_map_is_read():
    (chosen,) = loads(MODEL + MAP + 'window = { a = [0, "1/2"] }\nat = { b = 2 }').maps
    assert (chosen.parameters, chosen.window, list(chosen.values)) == (("c", "a"), {"a": (0, 0.5)}, ["b"])


def test_a_duration_is_optional():
    assert [each.duration for each in loads(MODEL + EXAMPLE + EXAMPLE + "duration = 200").examples] == [
        None,
        200,
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[diagram]]\n", "diagram[1].parameter: this key is required"),
        ('[diagram]\nparameter = "c"', "[[diagram]], in double brackets"),
        ('[[diagram]]\nparameter = "x"', "unknown parameter 'x'"),
        (DIAGRAM + 'state = "a"', "unknown state 'a'"),
        (DIAGRAM + "window = [1, 0]", "the lower first"),
        (DIAGRAM + "at = { a = 1 }", "no value for b"),
        (DIAGRAM + "at = { a = 1, b = 1, c = 1 }", "c varies along an axis"),
        (DIAGRAM + 'at = { a = 1, b = "2*c" }', "this depends on c"),
        ('[[map]]\nparameters = ["a", "a"]', "two different parameters"),
        ('[[map]]\nparameters = ["a"]', "two different parameters"),
        ('[[map]]\nparameters = ["a", "k"]', "unknown parameter 'k'"),
        (MAP + "window = { b = [0, 1] }", "the axes of this map are c and a"),
        (EXAMPLE + "duration = 0", "a duration is a positive number"),
        (EXAMPLE + 'duration = "a"', "not a number"),
    ],
)
def test_a_bad_choice_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=r"^model\.toml:\d+: ") as caught:
        loads(MODEL + text)
    assert cause in str(caught.value)
