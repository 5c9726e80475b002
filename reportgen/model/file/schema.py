"""These are the keys of a model file and the shapes of their values. Formulas are still text here."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, StrictBool


@dataclass(frozen=True)
class WrittenFloat:
    """This is a TOML float as it is spelt, since 0.1 has no exact binary value."""

    text: str


def _text(value: object) -> object:
    if isinstance(value, WrittenFloat):
        return value.text
    if isinstance(value, int) and value.bit_length() > 10_000:
        raise ValueError("this integer has thousands of digits")
    return str(value).lower() if isinstance(value, int) else value


def _formula(value: object) -> object:
    if not isinstance(value, WrittenFloat):
        return _text(value)
    if value.text.lstrip("+-") in ("inf", "nan"):
        raise ValueError(f"{value.text} is not a real number")
    return value.text.replace("_", "")


def _range(value: object) -> object:
    if not isinstance(value, str):
        raise ValueError('write a range in quotes, as in "[0, 1]", "(0, inf)" or "real"')
    return value


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _point(value: object) -> object:
    """A point at infinity is one formula, and any other a list of them."""
    if isinstance(value, str):
        return value
    if not isinstance(value, list) or any(isinstance(each, list | dict) for each in value):
        raise ValueError('write a point as a list, as in ["K", "0"], or as "at_infinity(1, 0)"')
    return list(map(_formula, value))


Text = Annotated[str, BeforeValidator(_text)]
Formula = Annotated[str, BeforeValidator(_formula)]
Range = Annotated[str, BeforeValidator(_range)]
_ONE_OR_MORE = BeforeValidator(_listed)


class Table(BaseModel):
    # Unknown keys are kept, to be warned about.
    model_config = ConfigDict(extra="allow", defer_build=True)


class FieldTable(Table):
    equations: dict[str, Formula]
    ranges: dict[str, Range] = {}
    assume: Annotated[list[Formula], _ONE_OR_MORE] = []


class SystemTable(FieldTable):
    define: dict[str, Formula] = {}
    points: dict[str, Annotated[list[str] | str, BeforeValidator(_point)]] = {}


class OriginalTable(FieldTable):
    change: dict[str, Formula] = {}
    time: Formula = "1"


class ExampleTable(Table):
    name: Text | None = None
    at: dict[str, Formula] = {}
    note: Text | None = None
    window: dict[str, list[Formula]] = {}
    starts: list[list[Formula]] = []
    duration: Formula | None = None
    equilibria: object = None  # expected answers: accepted, and never read


class DiagramTable(Table):
    parameter: str
    window: list[Formula] | None = None
    state: str | None = None
    at: dict[str, Formula] | None = None
    note: Text | None = None


class MapTable(Table):
    parameters: list[str]
    window: dict[str, list[Formula]] = {}
    at: dict[str, Formula] | None = None
    note: Text | None = None


class AssertionTable(Table):
    given: Formula | None = None
    then: Formula | None = None
    chain: list[Formula] | None = None


class ClaimTable(AssertionTable):
    ref: Text | None = None
    expect: Literal["proved", "refuted", "vacuous", "undecided"] = "proved"
    correction: AssertionTable | None = None
    note: Text | None = None
    system: str | None = None
    coordinates: Annotated[list[str], _ONE_OR_MORE] = []
    case_of: Text | None = None
    own: StrictBool = False
    chart: str | None = None
    rank: Literal["theorem", "boundary", "slip", "transcription"] | None = None
    follows_from: Text | None = None
    caveat: Literal["instance", "part", "gap"] | None = None


class TheoremTable(Table):
    given: Formula


class BoundedTable(Table):
    function: Formula
    level: Formula | None = None
    given: Formula | None = None


class UnboundedTable(Table):
    region: Formula
    function: Formula
    given: Formula | None = None


class DulacTable(Table):
    function: Formula
    given: Formula | None = None


class LyapunovTable(DulacTable):
    point: str


class ModelTable(SystemTable):
    title: Text | None = None
    author: Text | None = None
    source: Text | None = None
    describe: dict[str, Text] = {}
    latex: dict[str, Text] = {}
    paragraphs: dict[str, Text] = {}
    constants: Annotated[list[Literal["pi", "e"]], _ONE_OR_MORE] = []
    infinity: StrictBool | None = None
    chart_coordinates: list[str] = ["u", "v"]
    bounded: BoundedTable | None = None
    unbounded: UnboundedTable | None = None
    infected: Annotated[list[str], _ONE_OR_MORE] = []
    new_infections: dict[str, Formula] = {}
    dulac: DulacTable | None = None
    lyapunov: LyapunovTable | None = None
    reduce: StrictBool = False
    keep: Annotated[list[str], _ONE_OR_MORE] = []
    original: OriginalTable | None = None
    systems: dict[str, SystemTable] = {}
    coordinates: dict[str, dict[str, Formula]] = {}
    theorems: dict[str, TheoremTable] = {}
    example: list[ExampleTable] = []
    diagram: list[DiagramTable] = []
    map: list[MapTable] = []
    claim: list[ClaimTable] = []
