"""The key that asks for the Poincaré disc."""

import pytest

from reportgen.errors import InputError
from reportgen.model.load import loads

LINE = '[equations]\nx = "-x"\n'
PLANE = LINE + 'y = "-y"\n'


def test_the_key_has_three_states():
    texts = (PLANE, f"infinity = true\n{PLANE}", f"infinity = false\n{LINE}")
    assert [loads(text).infinity for text in texts] == [None, True, False]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"infinity = true\n{LINE}", "model.toml:1: infinity: .* exactly 2 states"),
        (f'infinity = "yes"\n{PLANE}', "true or false"),
        (f"{PLANE}infinity = true", "top of the file"),
    ],
)
def test_a_misuse_is_an_input_error(text, message):
    with pytest.raises(InputError, match=message):
        loads(text)
