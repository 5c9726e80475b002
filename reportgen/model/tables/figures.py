"""This reads what the file asks to have drawn: each [[example]], [[diagram]] and [[map]]."""

import sys

from reportgen.model.file.schema import DiagramTable, ExampleTable, MapTable
from reportgen.model.language.literal import rational_value
from reportgen.model.model import DiagramChoice, Example, MapChoice, System
from reportgen.model.place import Place
from reportgen.model.tables.values import read_values


def read_example(table: ExampleTable, number: int, system: System, place: Place) -> Example:
    for state in table.window:
        (place / "window" / state).require_among(system.states, state, f"unknown state {state!r}")
    return Example(
        name=table.name or f"example {number}",
        place=place.file_and_line,
        values=read_values(table.at, system, place / "at"),
        note=table.note,
        window={state: _read_axis(ends, place / "window" / state) for state, ends in table.window.items()},
        starts=tuple(
            _read_start(start, system, place / "starts" / index) for index, start in enumerate(table.starts)
        ),
        duration=None if table.duration is None else _read_duration(table.duration, place / "duration"),
    )


def read_diagram(table: DiagramTable, system: System, place: Place) -> DiagramChoice:
    (place / "parameter").require_among(
        system.parameters, table.parameter, f"unknown parameter {table.parameter!r}"
    )
    if table.state is not None:
        (place / "state").require_among(system.states, table.state, f"unknown state {table.state!r}")
    return DiagramChoice(
        place=place.file_and_line,
        parameter=table.parameter,
        window=None if table.window is None else _read_axis(table.window, place / "window"),
        state=table.state,
        values={} if table.at is None else read_values(table.at, system, place / "at", [table.parameter]),
        note=table.note,
    )


def read_map(table: MapTable, system: System, place: Place) -> MapChoice:
    if len(table.parameters) != 2 or len(set(table.parameters)) != 2:
        raise (place / "parameters").error("a map needs two different parameters, the horizontal one first")
    for name in table.parameters:
        (place / "parameters").require_among(system.parameters, name, f"unknown parameter {name!r}")
    horizontal, vertical = table.parameters
    for name in table.window:
        if name not in table.parameters:
            raise (place / "window" / name).error(f"the axes of this map are {horizontal} and {vertical}")
    return MapChoice(
        place=place.file_and_line,
        parameters=(horizontal, vertical),
        window={name: _read_axis(ends, place / "window" / name) for name, ends in table.window.items()},
        values={} if table.at is None else read_values(table.at, system, place / "at", table.parameters),
        note=table.note,
    )


def _read_axis(texts: list[str], place: Place) -> tuple[float, float]:
    ends = [_read_float(text, place) for text in texts]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise place.error("an axis is two numbers, the lower first, as in [0, 6]")
    return ends[0], ends[1]


def _read_start(texts: list[str], system: System, place: Place) -> tuple[float, ...]:
    if len(texts) != len(system.states):
        raise place.error(f"a start needs one number for each of {', '.join(system.states)}")
    return tuple(_read_float(text, place) for text in texts)


def _read_duration(text: str, place: Place) -> float:
    duration = _read_float(text, place)
    if duration <= 0:
        raise place.error("a duration is a positive number, as in 200")
    return duration


def _read_float(text: str, place: Place) -> float:
    value = rational_value(place.parse(text))
    if value is None or abs(value) > sys.float_info.max:
        raise place.error(f"{text!r} is not a number that can be drawn")
    return float(value)
