"""An [[example]]: a parameter set, and how to draw it."""

import sys

from reportgen.language.literal import rational_value
from reportgen.model.model import Example, System
from reportgen.model.place import Place, nearest
from reportgen.model.schema import ExampleTable
from reportgen.model.values import read_values


def read_example(table: ExampleTable, number: int, system: System, place: Place) -> Example:
    return Example(
        name=table.name or f"example {number}",
        place=place.file_and_line,
        values=read_values(table.at, system, place / "at"),
        note=table.note,
        window={
            state: _read_axis(state, ends, system, place / "window" / state)
            for state, ends in table.window.items()
        },
        starts=tuple(
            _read_start(start, system, place / "starts" / index) for index, start in enumerate(table.starts)
        ),
    )


def _read_axis(state: str, texts: list[str], system: System, place: Place) -> tuple[float, float]:
    if state not in system.states:
        raise place.error(f"unknown state {state!r}{nearest(state, system.states)}")
    ends = [_read_float(text, place) for text in texts]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise place.error("an axis is two numbers, the lower first, as in [0, 6]")
    return ends[0], ends[1]


def _read_start(texts: list[str], system: System, place: Place) -> tuple[float, ...]:
    if len(texts) != len(system.states):
        raise place.error(f"a start needs one number for each of {', '.join(system.states)}")
    return tuple(_read_float(text, place) for text in texts)


def _read_float(text: str, place: Place) -> float:
    value = rational_value(place.parse(text))
    if value is None or abs(value) > sys.float_info.max:
        raise place.error(f"{text!r} is not a number that can be drawn")
    return float(value)
