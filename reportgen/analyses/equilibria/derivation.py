"""The finished analysis of a model. Every tree in it has been read back and compared with its value."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as default
from enum import auto

from reportgen.algebra.brackets import has_brackets
from reportgen.algebra.conditions import Condition
from reportgen.algebra.evaluate import CONSTANTS, Scope, Value
from reportgen.algebra.expression import Symbol
from reportgen.algebra.irrational import is_bracket
from reportgen.algebra.limits.stops import RAN_OUT_OF_TIME, TRY_MORE_EFFORT, OverBudget
from reportgen.algebra.notation import Abbreviation
from reportgen.algebra.signs.sets import NEGATIVE, NON_ZERO, NULL, RELATION_OF, Signs
from reportgen.algebra.solve import Branch
from reportgen.algebra.transcendental import functions_in
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.findings import DEGENERATE, CentreKind, LocalMethod
from reportgen.analyses.theorem import Theorem
from reportgen.model.language.syntax import Node, Truth
from reportgen.model.statuses import (
    BifurcationKind,
    Criticality,
    PointType,
    Stability,
    Status,
    Strength,
    Word,
)

#: Expressions that are all equal.
Chain = tuple[Node, ...]
WrittenMatrix = tuple[tuple[Node, ...], ...]


@dataclass(frozen=True)
class Step:
    """A case in the search for equilibria; see `Search`.

    It may end in a named `equilibrium`, or be left `unsolved` with its solutions among those of these names.
    """

    assumed: Node | None
    solved: tuple[str, Node] | None
    equations: tuple[Node, ...]
    next: tuple[Step, ...]
    equilibrium: str | None = None
    unsolved: tuple[str, ...] = ()
    #: Whether this case, or one within it, inverts a function.
    inverts: bool = False


@dataclass(frozen=True)
class Linearisation:
    """The Jacobian at an equilibrium, and what is read off it.

    `in_coordinates` leaves the point's coordinates as symbols and is simplified by the equilibrium
    equations. `quantities` holds det, tr and disc in the plane, the eigenvalues lambda_i of a triangular
    matrix, and otherwise the coefficients c_i and Hurwitz determinants H_i; `blocks` says which
    eigenvalue or coefficients make up each factor of the characteristic polynomial. Each of the
    `conjugates` multiplies a factor with a square root by its conjugate, which shows the thresholds.
    """

    matrix: WrittenMatrix
    in_coordinates: WrittenMatrix | None
    quantities: Mapping[str, Chain]
    blocks: tuple[tuple[str, ...], ...] = ()
    conjugates: tuple[Chain, ...] = ()

    @property
    def eigenvalues(self) -> list[str]:
        return [name for name in self.quantities if name.startswith("lambda_")]

    @property
    def polynomials(self) -> list[tuple[str, ...]]:
        return [block for block in self.blocks if len(block) > 1]


@dataclass(frozen=True)
class SignFact:
    """The signs of a quantity; `value` is given unless the linearisation already shows it.

    If not `evident` from the written form and the case's conditions, the decision procedure settled it.
    """

    quantity: str
    value: Node | None
    signs: Signs
    evident: bool


@dataclass(frozen=True)
class WrittenForm:
    """See `NormalForm`. `shift` gives (X, Y) in the states."""

    order: int
    shift: tuple[Node, ...]
    shifted: tuple[Node, ...]
    change: tuple[Node, ...]
    system: tuple[Node, ...]
    curve: Node | None
    along: tuple[Node, ...]


@dataclass(frozen=True)
class WrittenCentre:
    """See `Centre`."""

    kind: CentreKind
    variables: tuple[str, ...]
    factor: Node
    integral: Node | None
    reflection: tuple[Node, ...]


@dataclass(frozen=True)
class Argument:
    """The proof of a case, or of the part of it where `when` holds."""

    method: LocalMethod | BifurcationKind
    when: Node | None
    substitutions: tuple[tuple[str, Node], ...]
    consequences: Node | None
    facts: tuple[SignFact, ...]
    vectors: Mapping[str, tuple[Node, ...]]
    form: WrittenForm | None = None
    zero_curve: Node | None = None
    centre: WrittenCentre | None = None
    face: tuple[tuple[str, Node], ...] = ()
    within: str | None = None


@dataclass(frozen=True)
class Case:
    """`condition` is relative to where the equilibrium exists, as is `star`: where this node is a star."""

    condition: Condition
    type: PointType | None
    stability: Stability
    hyperbolic: bool | None
    detail: str | None
    arguments: tuple[Argument, ...]
    star: Condition | None = None
    #: The theorem of another analysis that gives the stability, where the `arguments` leave it open.
    settled_by: Theorem | None = None

    @property
    def degenerate(self) -> bool:
        return any(each.method in DEGENERATE for each in self.arguments)

    @property
    def focus_order(self) -> int | None:
        """For a weak focus in the plane, the index k of the first Lyapunov coefficient that is not zero."""
        return next(
            (a.form.order // 2 for a in self.arguments if a.form and a.method == LocalMethod.LYAPUNOV), None
        )

    @property
    def escapes(self) -> bool:
        """Whether all that is said is that some eigenvalue has a positive real part."""
        return self.stability == Stability.UNSTABLE and all(
            each.method == LocalMethod.HURWITZ for each in self.arguments
        )


@dataclass(frozen=True)
class Bifurcation:
    """What happens as the `parameters` pass through values at which `condition` holds.

    The condition is relative to where the equilibrium exists. It `meets` the branches of the named
    equilibria there, each with a proviso for that branch to exist.
    """

    kind: BifurcationKind
    parameters: tuple[str, ...]
    criticality: Criticality | None
    condition: Condition
    meets: Mapping[str, Node]
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class RootOf:
    """A state that is any real root of a polynomial, whose `coefficients` start with the constant."""

    state: str
    polynomial: Node
    coefficients: tuple[Node, ...]


class CountMethod(Word):
    INTERMEDIATE_VALUE = auto()
    COEFFICIENTS = auto()
    DISCRIMINANT = auto()
    CHANGE_OF_SIGN = auto()
    STURM = auto()


@dataclass(frozen=True)
class Criterion:
    """A `condition` that is sufficient, necessary or both for at `least` so many equilibria on a branch.

    `values` holds the discriminant; or the ends of an interval (None is infinite) and the polynomial's
    values there; or, among the `further` criteria of a count, the bounds on the roots that count.
    """

    method: CountMethod
    least: int
    strength: Strength
    condition: Node
    values: tuple[Node | None, ...]

    @property
    def never(self) -> bool:
        return self.condition == Truth(False)


@dataclass(frozen=True)
class RootCount:
    """At `most` so many roots give equilibria: by the degree, or by the `signs` that the coefficients can
    have, if only positive roots count."""

    most: int
    signs: tuple[Signs, ...] | None
    criteria: tuple[Criterion, ...]
    #: These exact criteria come from the signs at the ends of the whole interval in which roots count.
    further: tuple[Criterion, ...] = ()

    @property
    def stated(self) -> tuple[Criterion, ...]:
        """These are all the criteria, less those that an exact one has made needless."""
        exact = {each.least for each in self.further}
        kept = (c for c in self.criteria if c.least not in exact or c.strength == Strength.SUFFICIENT)
        return (*kept, *sorted(self.further, key=lambda each: each.least))

    @property
    def by_descartes(self) -> bool:
        return self.signs is not None and self.most < len(self.signs) - 1

    @property
    def signs_fixed(self) -> bool:
        return not any(each >= NON_ZERO for each in self.signs or ())


@dataclass(frozen=True)
class Equilibrium:
    """One point for each value of the `roots` and `free` states at which it `exists`.

    The analysis is of the point `written`. In a symbolic chart, that leaves some states as symbols, which
    the conditions then use; `coordinates` gives each of them, unless it is a root, in those before it.
    `implied` follows from `exists`, and `stable` joins the asymptotically stable cases.
    `partition` says that the decision procedure confirmed that the
    cases are disjoint and cover where it exists.
    """

    name: str
    branch: Branch
    point: tuple[Node, ...]
    written: tuple[Node, ...]
    coordinates: Mapping[str, Node]
    roots: tuple[RootOf, ...]
    free: tuple[str, ...]
    exists: Condition
    implied: Node | None
    linearisation: Linearisation
    cases: tuple[Case, ...]
    stable: Condition
    partition: bool
    bifurcations: tuple[Bifurcation, ...]
    count: RootCount | None = None
    #: Whether it is proved that the formula gives no equilibrium outside `exists`. Otherwise it may give one
    #: there that is listed under another name, as at a transcritical bifurcation or on a continuum.
    sharp: bool = False

    @property
    def otherwise(self) -> tuple[Case, ...]:
        """The last cases, where they say no more than that it is unstable wherever no earlier one holds."""
        escapes = tuple(case for case in self.cases if case.escapes)
        return escapes if len(escapes) > 1 or not all(case.condition.brief for case in escapes) else ()

    @property
    def listed(self) -> list[Case]:
        return [case for case in self.cases if case not in self.otherwise]

    @property
    def degenerate(self) -> bool:
        return any(case.degenerate for case in self.cases)

    @property
    def may_attract(self) -> bool:
        return any(case.stability in (Stability.STABLE, Stability.UNDECIDED) for case in self.cases)

    @property
    def symbolic(self) -> bool:
        return bool(self.coordinates or self.roots)


@dataclass(frozen=True)
class Implicit:
    """Equilibria that the full analysis does not cover: it was `over_budget`, or found no closed form.

    They are the points `written` whose states solve the `equations` and have the `signs`; there may be none.
    With `exists`, the equations are the formulas of one point, and that is the condition for it to exist.
    The field has the `periods` in some states, and may be known to be `smooth` at all the points.

    A point is asymptotically stable if each quantity has its `wanted` sign and the `large_blocks` of the
    Jacobian are stable, and unstable if one has the opposite sign. The `known` signs hold at all the points.
    """

    name: str
    branch: Branch
    written: tuple[Node, ...]
    over_budget: bool
    equations: tuple[Node, ...]
    signs: tuple[Node, ...]
    periods: Mapping[str, Node]
    smooth: bool
    exists: Node | None = None
    linearisation: Linearisation | None = None
    wanted: Mapping[str, Signs] = default(default_factory=dict)
    known: tuple[SignFact, ...] = ()
    large_blocks: tuple[tuple[str, ...], ...] = ()
    #: Whether the clock cut some step of the derivation short.
    out_of_time: bool = False
    #: If not, the equations are the model's own right-hand sides, and the points may include named ones.
    simplified: bool = True
    #: Whether the linearisation is missing because it was too much work, and not because it is undefined.
    too_large: bool = False
    #: If the points are those that the roots of one polynomial give, these are that root and their count.
    roots: tuple[RootOf, ...] = ()
    count: RootCount | None = None

    @property
    def reason(self) -> str:
        if self.over_budget and self.out_of_time:
            return f"the analysis {RAN_OUT_OF_TIME} or budget {TRY_MORE_EFFORT}"
        return str(OverBudget()) if self.over_budget else "no closed form was found"

    @property
    def open(self) -> dict[str, str]:
        """The relation to zero that stability asks of each quantity that is not known to have it."""
        met = {fact.quantity for fact in self.known if fact.signs == self.wanted.get(fact.quantity)}
        return {name: RELATION_OF[signs] for name, signs in self.wanted.items() if name not in met}

    @property
    def unstable(self) -> bool:
        """Whether some quantity is known to have the opposite sign."""
        return any(fact.signs == NON_ZERO - self.wanted[fact.quantity] for fact in self._decisive)

    @property
    def critical(self) -> bool:
        """Whether some quantity is known to vanish, so that the conditions for stability are never met."""
        return any(fact.signs == NULL for fact in self._decisive)

    @property
    def saddle(self) -> bool:
        return any(fact.quantity == "det" and fact.signs == NEGATIVE for fact in self.known)

    @property
    def complex_pair(self) -> bool | None:
        """In the plane, whether the eigenvalues are complex throughout, if that is known either way."""
        return next((fact.signs == NEGATIVE for fact in self.known if fact.quantity == "disc"), None)

    @property
    def partly_solved(self) -> bool:
        return len(self.branch.free) < len(self.written)

    @property
    def _decisive(self) -> list[SignFact]:
        return [fact for fact in self.known if fact.quantity in self.wanted]


@dataclass(frozen=True)
class Regime:
    """A set of parameters, and the types that each listed equilibrium has in it; none if it is absent."""

    condition: Condition
    outcomes: Mapping[str, tuple[Case, ...]]


@dataclass(frozen=True)
class ReductionProof:
    """For each state, its derivative in the original's states, in the original's names and in the model's.

    `flaw` says why the change does not reduce the original to the model, with a point that shows it.
    """

    chains: Mapping[str, Chain]
    determinant: Node
    verdict: Status
    flaw: str | None = None
    counterexample: Mapping[str, Node] | None = None


@dataclass(frozen=True)
class Derivation:
    """`undefined` is where the field is not defined, and `poles` lists those states if they are few.

    `ranking` lists the parameters, best first for stating thresholds in.
    `orderings` are differences of thresholds. If not `complete`, there may be further equilibria, all of
    which are among the `implicit` ones. `cut_short` says that the clock stopped a query, and `undecided`
    names the equilibria, and the table, whose analysis ran out of budget. The `jacobian` has no rows if it
    was too much work to write.
    """

    field: VectorField
    ranking: tuple[Symbol, ...]
    reduction: ReductionProof | None
    abbreviations: Mapping[str, Abbreviation]
    orderings: tuple[Node, ...]
    undefined: Node | None
    poles: tuple[tuple[Node, ...], ...]
    search: Step
    complete: bool
    jacobian: Linearisation
    equilibria: tuple[Equilibrium, ...]
    regimes: tuple[Regime, ...]
    regimes_partition: bool
    cut_short: bool
    implicit: tuple[Implicit, ...] = ()
    undecided: tuple[str, ...] = ()

    @property
    def named_branches(self) -> list[tuple[str, Branch]]:
        """List the name and the branch of each equilibrium, those without a formula included."""
        both: list[Equilibrium | Implicit] = [*self.equilibria, *self.implicit]
        return [(each.name, each.branch) for each in both]

    @property
    def algebraic(self) -> bool:
        return all(map(is_bracket, functions_in(self.field.rhs)))

    @property
    def bracketed(self) -> bool:
        """Whether some right-hand side was too large to multiply out."""
        return has_brackets(self.field.rhs)

    @property
    def regimes_undecided(self) -> bool:
        return not {*self.undecided} <= {each.name for each in self.implicit}

    @property
    def pivots(self) -> dict[str, str]:
        """For each threshold, its parameter."""
        return {name: each.pivot.text for name, each in self.abbreviations.items() if each.pivot}

    @property
    def local_abbreviations(self) -> dict[str, Node]:
        """The abbreviations that mention a state. They mean something else at each equilibrium."""
        states = {*self.field.states}
        return {name: each.form for name, each in self.abbreviations.items() if each.value.symbols & states}

    @property
    def thresholds(self) -> dict[str, Node]:
        """The abbreviations that are in the parameters alone."""
        local = self.local_abbreviations
        return {name: each.form for name, each in self.abbreviations.items() if name not in local}

    @property
    def scope(self) -> Scope:
        """The meanings of the names in the theorems."""
        constants = {
            name: value for name, value in CONSTANTS.items() if Symbol(name) not in self.field.ranges
        }
        values = constants | {name: each.value for name, each in self.abbreviations.items()}
        return Scope({name: Value(value) for name, value in values.items()})
