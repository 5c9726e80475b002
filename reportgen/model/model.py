"""A `Model` is a loaded model file: it is parsed, its own names are resolved, and nothing is derived."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from enum import auto

from reportgen.model.functions import Sort
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, Point, inline
from reportgen.model.statuses import Status, Word

ORIGINAL = "original"
CHARTS = ("U_1", "U_2", "V_1", "V_2")
#: The user's own words: literal text, and formulas.
Prose = tuple[str | Node, ...]


@dataclass(frozen=True)
class Interval:
    """This is the range of a name. An end is an expression in the parameters, or None for infinity."""

    low: Node | None
    high: Node | None
    low_closed: bool = False
    high_closed: bool = False

    @property
    def ends(self) -> list[Node]:
        """These are the finite ends."""
        return [end for end in (self.low, self.high) if end]

    def mapped(self, change: Callable[[Node], Node]) -> Interval:
        return replace(self, low=self.low and change(self.low), high=self.high and change(self.high))

    @property
    def text(self) -> str:
        """This is the range in brackets, such as "[0, inf)"."""
        low, high = plain(self.low) if self.low else "-inf", plain(self.high) if self.high else "inf"
        return f"{'[' if self.low_closed else '('}{low}, {high}{']' if self.high_closed else ')'}"


@dataclass(frozen=True)
class BoundingFunction:
    """It is offered as growing with the states and, where `given` holds, not increasing above `level`."""

    function: Node
    level: Node | None = None
    given: Node | None = None


@dataclass(frozen=True)
class EscapeRegion:
    """The `region` is offered as invariant, and `function` as increasing in it, where `given` holds."""

    region: Node
    function: Node
    given: Node | None = None


@dataclass(frozen=True)
class Candidate:
    """It is offered as a Dulac function, or a Lyapunov function of the named `point`, where `given` holds."""

    function: Node
    given: Node | None = None
    point: str | None = None


@dataclass(frozen=True)
class System:
    """A system is an autonomous ODE with the ranges of its names.

    `ranges` has an entry for every state and parameter, and for the further variables that the file
    declares for use in claims. A definition uses only earlier definitions. `new_infections` is empty,
    or has the rate of new infections for each of the `infected` states.

    >>> from reportgen.model.load import loads
    >>> system = loads('equations = { x = "g*x" }\\ndefine = { g = "r*(1 - x/K)" }').system
    >>> system.states, system.parameters
    (('x',), ('K', 'r'))
    >>> system.ranges["x"].text, system.ranges["K"].text
    ('[0, inf)', '(0, inf)')
    >>> plain(system.written_out(system.equations["x"]))
    'r*(1 - x/K)*x'
    """

    equations: Mapping[str, Node]
    parameters: tuple[str, ...]
    ranges: Mapping[str, Interval]
    assumptions: tuple[Node, ...] = ()
    definitions: Mapping[str, Node] = field(default_factory=dict)
    points: Mapping[str, tuple[Node, ...]] = field(default_factory=dict)
    constants: tuple[str, ...] = ()
    bounding_function: BoundingFunction | None = None
    escape_region: EscapeRegion | None = None
    points_at_infinity: Mapping[str, Node] = field(default_factory=dict)
    infected: tuple[str, ...] = ()
    new_infections: Mapping[str, Node] = field(default_factory=dict)
    dulac: Candidate | None = None
    lyapunov: Candidate | None = None
    #: Names that mean something in the system that this one was reduced from.
    reserved: tuple[str, ...] = ()

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.equations)

    @property
    def named_trees(self) -> dict[str, Node]:
        """This holds what each abbreviation and each name of a point stands for."""
        finite = {name: Point(each) for name, each in self.points.items()}
        return {**self.definitions, **finite, **self.points_at_infinity}

    @property
    def names(self) -> set[str]:
        """These are all the names to which the system gives a meaning."""
        return {*self.ranges, *self.named_trees, *self.constants}

    def written_out(self, node: Node, only: Container[str] | None = None) -> Node:
        """Replace the abbreviations in a tree by their definitions: all of them, or `only` some."""
        for name, meaning in reversed([*self.definitions.items()]):
            if only is None or name in only:
                node = inline(node, {name: meaning})
        return node


@dataclass(frozen=True)
class Reduction:
    """This is the system that the model was reduced from.

    `change` writes every state and parameter of the model in the names of `system`; the model's
    time is `time` multiplied by the time of `system`.
    """

    system: System
    change: Mapping[str, Node]
    time: Node


@dataclass(frozen=True)
class Example:
    """Every parameter has a value, which may use other parameters and abbreviations, without a cycle."""

    name: str
    place: str
    values: Mapping[str, Node]
    note: str | None = None
    window: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    starts: tuple[tuple[float, ...], ...] = ()
    duration: float | None = None


@dataclass(frozen=True)
class DiagramChoice:
    """This asks for a diagram of `state` against `parameter`. `values` has all other parameters, or none."""

    place: str
    parameter: str
    window: tuple[float, float] | None = None
    state: str | None = None
    values: Mapping[str, Node] = field(default_factory=dict)
    note: str | None = None


@dataclass(frozen=True)
class MapChoice:
    """This asks for a map of regimes, the horizontal parameter first. `values` has all others, or none."""

    place: str
    parameters: tuple[str, str]
    window: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    values: Mapping[str, Node] = field(default_factory=dict)
    note: str | None = None


@dataclass(frozen=True)
class Assertion:
    """`given` implies `then`, or that the entries of `chain` are equal. One of the two is set."""

    given: Node | None
    then: Node | None
    chain: tuple[Node, ...] = ()


class Rank(Word):
    """An erratum breaks a theorem, is a boundary case, changes nothing, or is probably the copy's fault."""

    THEOREM = auto()
    BOUNDARY = auto()
    SLIP = auto()
    TRANSCRIPTION = auto()


class Caveat(Word):
    """A claim may be only an instance or a part of what the text says, or the text's proof may have a gap."""

    INSTANCE = auto()
    PART = auto()
    GAP = auto()


@dataclass(frozen=True)
class Borrowed:
    """The file gives this name no meaning, but the report may. `place` begins a message about its use."""

    name: str
    sort: Sort
    place: str


@dataclass(frozen=True)
class Claim:
    """A claim is an assertion of the original text, or with `own` an addition to it.

    It is about the model, unless `system` is ORIGINAL or a key of `Model.systems`. `coordinates` lists
    keys of `Model.coordinates`, each written in the names before it; the last are the free variables.
    With a `chart`, one of CHARTS, it is about the compactified field there, and any `coordinates` start from
    those of the chart. `case_of` names the theorem of which `given` is one case.

    If it is refuted, it has the `rank` that the file states, and belongs to the erratum of the claim whose
    ref it `follows_from`. If it is proved, a `caveat` keeps it from being counted as plainly proved.
    Its `borrowed` names are not yet resolved, since only a derivation can tell what they mean.
    """

    ref: str
    place: str
    assertion: Assertion
    expect: Status = Status.PROVED
    correction: Assertion | None = None
    note: str | None = None
    system: str | None = None
    coordinates: tuple[str, ...] = ()
    case_of: str | None = None
    chart: str | None = None
    own: bool = False
    rank: Rank | None = None
    follows_from: str | None = None
    caveat: Caveat | None = None
    borrowed: tuple[Borrowed, ...] = ()

    @property
    def formulas(self) -> list[Node]:
        """These are all that the claim and its correction hold."""
        assertions = filter(None, (self.assertion, self.correction))
        return [node for each in assertions for node in (each.given, each.then, *each.chain) if node]


@dataclass(frozen=True)
class Spelling:
    """This is a name in LaTeX."""

    stem: str
    subscript: str = ""
    superscript: str = ""

    @property
    def tex(self) -> str:
        scripts = (("_", self.subscript), ("^", self.superscript))
        return self.stem + "".join(f"{mark}{{{script}}}" for mark, script in scripts if script)


@dataclass(frozen=True)
class Model:
    """`name` is the file's stem; `file` and each `place` ("model.toml:12") are for messages only.

    `theorem_scopes` holds, for a `Claim.case_of`, the parameter values that its cases set out to cover.
    `infinity` says whether the report treats the Poincaré disc, if the file says so. With `reduce`, the
    report is of the non-dimensional system, in which the parameters in `keep` stay if they can.

    >>> from reportgen.model.load import loads
    >>> model = loads('''
    ... equations = { x = "r*x*(1 - x/K)" }
    ... claim = [{ then = "rhs(x) <= r*x" }]
    ... ''', name="logistic")
    >>> model.title, model.claims[0].place, plain(model.claims[0].assertion.then)
    ('logistic', 'model.toml:3', 'rhs(x) <= r*x')
    """

    name: str
    file: str
    title: str
    system: System
    source: str | None = None
    infinity: bool | None = None
    chart_coordinates: tuple[str, ...] = ("u", "v")
    reduction: Reduction | None = None
    reduce: bool = False
    keep: tuple[str, ...] = ()
    systems: Mapping[str, System] = field(default_factory=dict)
    coordinates: Mapping[str, Mapping[str, Node]] = field(default_factory=dict)
    examples: tuple[Example, ...] = ()
    diagrams: tuple[DiagramChoice, ...] = ()
    maps: tuple[MapChoice, ...] = ()
    claims: tuple[Claim, ...] = ()
    theorem_scopes: Mapping[str, Node] = field(default_factory=dict)
    author: str | None = None
    descriptions: Mapping[str, Prose] = field(default_factory=dict)
    paragraphs: Mapping[str, tuple[Prose, ...]] = field(default_factory=dict)
    spellings: Mapping[str, Spelling] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
