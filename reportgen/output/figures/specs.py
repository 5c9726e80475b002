"""Describes what the figures show and what drawing them finds, as plain data that needs no numerical library.

Labels are mathtext without dollars, unless they are said to be plain text.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import auto

from reportgen.model.language.syntax import Node
from reportgen.model.statuses import PointType, Stability, Word
from reportgen.numerics.flow import Flow, Interval
from reportgen.numerics.outcomes import Cycle, OrbitEnding, SaddleLoop

#: Outside the plane, an equilibrium is known by its coordinates and its stability, and may have a label.
Rest = tuple[tuple[float, ...], Stability]
LabelledRest = tuple[str, tuple[float, ...], Stability]


class ChangeKind(Word):
    """A diagram or a map tells apart these ways in which the equilibria change."""

    SADDLE_NODE = auto()
    TRANSCRITICAL = auto()
    PITCHFORK = auto()
    HOPF = auto()
    EXISTENCE = auto()
    OTHER = auto()


@dataclass(frozen=True)
class LabelledFlow(Flow):
    """This flow has a label for each state."""

    labels: tuple[str, ...]


@dataclass(frozen=True)
class Marker:
    """A marker shows an equilibrium in the plane, with its exact type. The label may be empty."""

    label: str
    point: tuple[float, float]
    type: PointType
    hyperbolic: bool | None


@dataclass(frozen=True)
class Portrait:
    """A portrait shows the orbits and the equilibria of a planar flow."""

    flow: LabelledFlow
    equilibria: tuple[Marker, ...] = ()  # the isolated ones
    has_continuum: bool = False  # a curve of equilibria exists, to be found numerically
    window: Mapping[str, Interval] = field(default_factory=dict)  # the user's axes, by state
    starts: tuple[tuple[float, ...], ...] = ()  # the user's extra initial states


@dataclass(frozen=True)
class BranchFormula:
    """A branch of equilibria exists where its point is real, within bounds and a zero of the field.

    Each entry of `roots` is a symbol and the coefficients, lowest power first, of a polynomial of which
    it is any real root. The coefficients may use earlier symbols, and the point may use them all.
    """

    label: str
    point: tuple[Node, ...]
    roots: tuple[tuple[str, tuple[Node, ...]], ...] = ()


@dataclass(frozen=True)
class Traced:
    """This branch of equilibria was followed numerically."""

    label: str
    rows: tuple[tuple[float, ...], ...]  # the states, and then the parameter
    signs: tuple[int, ...]  # 1 where it is unstable, and -1 where it is not


@dataclass(frozen=True)
class Event:
    """An event is a bifurcation of an equilibrium."""

    kind: ChangeKind
    value: float  # of the parameter
    point: tuple[float, ...]
    label: str = ""  # the name of the threshold


@dataclass(frozen=True)
class Diagram:
    """A diagram shows the equilibria and cycles against one parameter, which `flow.values` need not hold."""

    flow: LabelledFlow
    parameter: str
    parameter_label: str
    window: Interval
    curves: tuple[BranchFormula, ...]
    events: tuple[Event, ...]
    states: tuple[str, ...]  # one to three, each with a panel
    traced: tuple[Traced, ...] = ()


@dataclass(frozen=True)
class Zone:
    label: str  # plain text
    condition: Node  # a comparison with an undefined side is false
    unsettled: tuple[int, ...] = ()  # the supports of the survey whose equilibria are computed here


@dataclass(frozen=True)
class Border:
    """A border is the part of the zero set of `zero` on which `condition` holds."""

    label: str
    kind: ChangeKind
    zero: Node
    condition: Node
    regime: str = ""  # plain text: the label of the regime that this curve is, if it is one


@dataclass(frozen=True)
class Spot:
    label: str  # plain text
    point: tuple[float, float]


@dataclass(frozen=True)
class GridSurvey:
    """The `admissible` equilibria of these supports are to be found numerically, throughout a map."""

    flow: Flow
    admissible: Node
    supports: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class MapLetter:
    """Where a map has this letter, each support with that index has so many stable and unstable points."""

    letter: str
    counts: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True)
class RegimeMap:
    """A map shows the regimes in a plane of two parameters."""

    parameters: tuple[str, str]
    labels: tuple[str, str]
    window: tuple[Interval, Interval]
    values: Mapping[str, float]  # the other parameters
    zones: tuple[Zone, ...]
    borders: tuple[Border, ...] = ()
    spots: tuple[Spot, ...] = ()
    survey: GridSurvey | None = None


@dataclass(frozen=True)
class TimeSeries:
    """A time series shows one orbit against time."""

    flow: LabelledFlow
    equilibria: tuple[Rest, ...]
    start: tuple[float, ...] | None = None
    duration: float | None = None


@dataclass(frozen=True)
class SpacePortrait:
    """This portrait shows orbits of a field with three or more states."""

    flow: LabelledFlow
    equilibria: tuple[LabelledRest, ...]
    starts: tuple[tuple[float, ...], ...] = ()
    window: Mapping[str, Interval] = field(default_factory=dict)


@dataclass(frozen=True)
class LinePortrait:
    """This portrait shows the right-hand side and the phase line of a field with one state."""

    flow: LabelledFlow
    equilibria: tuple[LabelledRest, ...]
    window: Mapping[str, Interval] = field(default_factory=dict)


@dataclass(frozen=True)
class Separatrix:
    """The `path` runs out from an equilibrium, near an orbit that leaves (1) or enters (-1) it."""

    path: tuple[tuple[float, float], ...]
    direction: int


@dataclass(frozen=True)
class Disc:
    """A Poincaré disc shows a polynomial field. What lies outside the portrait's bounds is drawn faint."""

    portrait: Portrait
    terms: tuple[tuple[int, int, float, float], ...]  # two powers, and a coefficient for each equation
    infinite: tuple[Marker, ...] = ()  # each at a unit vector
    separatrices: tuple[Separatrix, ...] = ()  # except those of finite hyperbolic saddles, which need no help
    continua: tuple[Node, ...] = ()  # the factors that both equations share
    filled: bool = False  # the equator consists of equilibria


Spec = Disc | Portrait | Diagram | RegimeMap | TimeSeries | SpacePortrait | LinePortrait


@dataclass(frozen=True)
class Drawn:
    """This is what drawing a figure has found, for its caption to tell."""

    cycles: tuple[Cycle, ...] = ()
    start: tuple[float, ...] | None = None  # of a time series
    escaped: OrbitEnding | None = None  # how a time series ended early
    zones: tuple[str, ...] = ()  # the labels of the visible zones
    findings: tuple[MapLetter, ...] = ()  # what the letters of a map stand for
    width_cm: float = 7.5
    failure: str | None = None  # why the file holds only an apology
    loops: tuple[SaddleLoop, ...] = ()  # in which the families of cycles of a diagram end
