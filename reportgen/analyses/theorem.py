"""The one shape that every result of every analysis has."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.model import Prose

_ALWAYS = Truth(True)


@dataclass(frozen=True)
class Kind:
    """A kind is a sort of conclusion, such as stability. Its `name` is its word in derivation.json."""

    name: str
    #: What the summary calls such results where it does not state them: "Theorem 2.1 gives ...".
    topic: str
    #: The function of the claim language that such a theorem makes true, of its point if it has one.
    claim: str | None = None
    #: Whether the label of such a theorem is that of a whole chapter.
    cites_chapter: bool = False
    #: Whether `diff` also compares the working of such a theorem, and so says more exactly what changed.
    has_working: bool = False
    #: Whether such a theorem only refines the one before it, so that no summary points to it.
    is_refinement: bool = False


@dataclass(frozen=True)
class Theorem:
    """Wherever `when` holds, so does the `conclusion`.

    `when` is the whole hypothesis, existence included, and uses no abbreviation but the derivation's
    thresholds. The `conclusion` is a clause. In a theorem about one `equilibrium` it lacks its subject.

    >>> from reportgen.model.language.parse import parse
    >>> stable = Kind("stable", "the stability", claim="stable")
    >>> theorem = Theorem(
    ...     "E_1.stable", stable, parse("K < d"), ("is asymptotically stable",), "linearisation",
    ...     "stability-2", equilibrium="E_1", support=("x",), converse=True,
    ... )
    >>> theorem.statement
    'E_1 is asymptotically stable if and only if K < d'
    >>> theorem.sharp
    True
    """

    #: Names joined by full stops. Where several theorems share a key, the later ones get ".2" and so on.
    key: str
    kind: Kind
    when: Node
    conclusion: Prose
    method: str
    #: The label under which the report proves it.
    label: str
    equilibrium: str | None = None
    #: The coordinates of that equilibrium, in the same names as `when`.
    point: tuple[Node, ...] = ()
    #: The states that are not identically zero at the points that it is about, or None for the whole flow.
    support: tuple[str, ...] | None = None
    #: Whether the conclusion is proved to fail wherever `when` does.
    converse: bool = False
    #: Whether another equilibrium with the same support might have the property where this one does not.
    has_rival: bool = False
    #: Where no coordinate in the `support` vanishes, for a kind that in derivation.json is about the support.
    exact_support: Node = _ALWAYS
    #: The formulas that are part of the conclusion, by name, in the same names as `when`.
    terms: Mapping[str, Node] = field(default_factory=dict)
    #: The hypothesis as the report writes it, if that is in other names than `when`.
    written: Node | None = None
    #: Whether a summary should state it. Most theorems are refinements that it need only point to.
    headline: bool = True
    #: Whether the report speaks of its equilibrium by that name, and not as one of a group.
    is_in_report: bool = True
    #: Whether `when` is in the parameters alone. This is worked out when the theorems are gathered.
    explicit: bool = False

    @property
    def sharp(self) -> bool:
        """Say whether the converse holds both of the named equilibrium and of all that have its support."""
        return self.when == _ALWAYS or (self.converse and not self.has_rival)

    @property
    def hypothesis(self) -> Node:
        return self.written or self.when

    @property
    def link(self) -> str:
        return "if and only if" if self.converse else "if"

    @property
    def clause(self) -> str:
        """Return the conclusion as plain text, with its subject."""
        words = "".join(each if isinstance(each, str) else plain(each) for each in self.conclusion)
        return f"{self.equilibrium} {words}" if self.equilibrium else words

    @property
    def statement(self) -> str:
        return self.clause if self.when == _ALWAYS else f"{self.clause} {self.link} {plain(self.when)}"
