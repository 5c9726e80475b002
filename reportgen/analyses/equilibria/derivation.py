"""The finished analysis of a model. Every tree in it has been read back and compared with its value."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from dataclasses import field as default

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
from reportgen.analyses.equilibria.cases import Bifurcation, Case, Chain, Linearisation, SignFact
from reportgen.analyses.equilibria.counts import RootCount, RootOf
from reportgen.analyses.field import VectorField
from reportgen.model.language.syntax import Comparison, Node
from reportgen.model.statuses import Stability, Status


@dataclass(frozen=True)
class SearchStep:
    """A step is a case of the `Search` for equilibria, as it is written.

    It may end in a named `equilibrium`, or be left `unsolved` with its solutions among those of these names.
    """

    assumed: Node | None
    solved: tuple[str, Node] | None
    equations: tuple[Node, ...]
    next: tuple[SearchStep, ...]
    equilibrium: str | None = None
    unsolved: tuple[str, ...] = ()
    #: Whether this case, or one within it, inverts a function.
    inverts: bool = False
    #: Whether the next cases are the factors of a product.
    factored: bool = False
    #: Whether the last assumption is that the only factor left vanishes, which goes without saying.
    forced: bool = False
    #: An equation between the parameters that is left, and that the next case takes to hold.
    needs: Node | None = None
    #: If the case has no solution, these are its hypotheses, which no point of the state space meets.
    absurd: tuple[Node, ...] | None = None


@dataclass(frozen=True)
class Requirements:
    """The search gives an equilibrium just where this is met, which is `asked` of the coordinates.

    `with_formulas` has their formulas put in. If all that is asked is that the formulas have values and some
    states be positive, then `positive` names those states.
    """

    asked: Node
    with_formulas: Node
    positive: tuple[str, ...] = ()
    #: The sign of a factor of the coordinates that the condition for existence implies, and does not show.
    entailed: Node | None = None
    #: If a coordinate has a factor a + sqrt(d), these identities give its product with a - sqrt(d), and d.
    conjugate: Comparison | None = None
    radicand: Comparison | None = None


@dataclass(frozen=True)
class Equilibrium:
    """An equilibrium has one point for each value of the `roots` and `free` states at which it `exists`.

    The analysis is of the point `written`. In a symbolic chart, that leaves some states as symbols, which
    the conditions then use; `coordinates` gives each of them, unless it is a root, in those before it.
    `implied` follows from `exists`, and `stable` joins the asymptotically stable cases.
    `partition` says that the cases were confirmed to be disjoint, and to cover where the point exists.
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
    #: What singles a symbolic point out among the zeros of the field, beside `exists` and the ranges.
    marks: Node | None = None
    #: This is None if it was too much work to write them.
    requirements: Requirements | None = None

    @property
    def special(self) -> bool:
        """Say whether the point exists only where the parameters satisfy some equation."""
        states = {*self.branch.unknowns, *(state for state, _ in self.branch.steps)}
        return all(
            any(signs == NULL and factor.symbols.isdisjoint(states) for factor, signs in cube.items())
            for cube in self.exists.cubes
        )

    @property
    def entailed(self) -> Node | None:
        return self.requirements.entailed if self.requirements else None

    @property
    def otherwise(self) -> tuple[Case, ...]:
        """These last cases say only that the point is unstable wherever no earlier case holds."""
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
    """These equilibria have no full analysis, for it was `over_budget` or found no closed form.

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
    #: Whether all its points were analysed one by one, and are among the derivation's `gathered` ones.
    gathers: bool = False
    #: The labels of the theorems by which other analyses give their number and their stability.
    counted_in: str | None = None
    classified_in: str | None = None

    @property
    def is_settled(self) -> bool:
        return bool((self.exists or self.counted_in) and self.classified_in)

    @property
    def reason(self) -> str:
        if self.over_budget and self.out_of_time:
            return f"the analysis {RAN_OUT_OF_TIME} or budget {TRY_MORE_EFFORT}"
        return str(OverBudget()) if self.over_budget else "no closed form was found"

    @property
    def open(self) -> dict[str, str]:
        """Stability asks these relations to zero of the quantities that are not known to have them."""
        met = {fact.quantity for fact in self.known if fact.signs == self.wanted.get(fact.quantity)}
        return {name: RELATION_OF[signs] for name, signs in self.wanted.items() if name not in met}

    @property
    def unstable(self) -> bool:
        """Say whether some quantity is known to have the opposite of the sign that stability asks for."""
        return any(fact.signs == NON_ZERO - self.wanted[fact.quantity] for fact in self._decisive)

    @property
    def critical(self) -> bool:
        """Say whether some quantity is known to vanish, so that stability's conditions are never met."""
        return any(fact.signs == NULL for fact in self._decisive)

    @property
    def saddle(self) -> bool:
        return any(fact.quantity == "det" and fact.signs == NEGATIVE for fact in self.known)

    @property
    def complex_pair(self) -> bool | None:
        """In the plane, say whether the eigenvalues are complex throughout, if that is known either way."""
        return next((fact.signs == NEGATIVE for fact in self.known if fact.quantity == "disc"), None)

    @property
    def partly_solved(self) -> bool:
        return len(self.branch.free) < len(self.written)

    @property
    def _decisive(self) -> list[SignFact]:
        return [fact for fact in self.known if fact.quantity in self.wanted]


@dataclass(frozen=True)
class Regime:
    """A regime is a set of parameters, with the cases that each equilibrium has in it (none if absent)."""

    condition: Condition
    outcomes: Mapping[str, tuple[Case, ...]]


@dataclass(frozen=True)
class ReductionProof:
    """Each chain has a state's derivative in the original's states, in its names and in the model's.

    `flaw` says why the change does not reduce the original to the model, with a point that shows it.
    """

    chains: Mapping[str, Chain]
    determinant: Node
    verdict: Status
    flaw: str | None = None
    counterexample: Mapping[str, Node] | None = None


@dataclass(frozen=True)
class Derivation:
    """A derivation has all the equilibria of a field, each with its cases, for all admissible parameters.

    With constant harvesting, logistic growth has two equilibria that meet in a fold:

    >>> from reportgen.analyses.equilibria.derive import derive
    >>> from reportgen.model.language.plain import plain
    >>> from reportgen.model.load import loads
    >>> model = loads('[equations]\\nx = "x*(2 - x) - h"')
    >>> for each in derive(model, VectorField.of(model.system)).equilibria:
    ...     print(each.name, plain(each.point[0]), plain(each.exists.statement), each.cases[0].stability)
    E_1 1 - sqrt(1 - h) h < 1 unstable
    E_2 1 + sqrt(1 - h) h < 1 stable
    E_3 1 h == 1 unstable

    `undefined` is where the field is not defined, and `poles` lists those states if they are few.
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
    search: SearchStep
    complete: bool
    jacobian: Linearisation
    equilibria: tuple[Equilibrium, ...]
    regimes: tuple[Regime, ...]
    regimes_partition: bool
    cut_short: bool
    implicit: tuple[Implicit, ...] = ()
    undecided: tuple[str, ...] = ()
    #: These were analysed, but the report tells of them as members of an implicit group.
    gathered: tuple[Equilibrium, ...] = ()
    regimes_in_full: tuple[Regime, ...] = ()

    @property
    def in_full(self) -> Derivation:
        """This has the gathered equilibria in place of the groups that only stand for them."""
        if not self.gathered:
            return self
        left, both = (
            tuple(each for each in self.implicit if not each.gathers),
            (*self.equilibria, *self.gathered),
        )
        return replace(
            self, equilibria=both, implicit=left, complete=not left, regimes=self.regimes_in_full, gathered=()
        )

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
        """Say whether some right-hand side was too large to multiply out."""
        return has_brackets(self.field.rhs)

    @property
    def regimes_undecided(self) -> bool:
        return not {*self.undecided} <= {each.name for each in self.implicit}

    @property
    def pivots(self) -> dict[str, str]:
        """Each threshold is mapped to the parameter that is compared with it."""
        return {name: each.pivot.text for name, each in self.abbreviations.items() if each.pivot}

    @property
    def local_abbreviations(self) -> dict[str, Node]:
        """These abbreviations mention a state, and so mean something else at each equilibrium."""
        states = {*self.field.states}
        return {name: each.form for name, each in self.abbreviations.items() if each.value.symbols & states}

    @property
    def thresholds(self) -> dict[str, Node]:
        """These abbreviations are in the parameters alone."""
        local = self.local_abbreviations
        return {name: each.form for name, each in self.abbreviations.items() if name not in local}

    @property
    def scope(self) -> Scope:
        """This scope gives the names in the theorems their meanings."""
        return Scope(self.meanings)

    @property
    def meanings(self) -> dict[str, Value | Node]:
        constants = {
            name: value for name, value in CONSTANTS.items() if Symbol(name) not in self.field.ranges
        }
        values = constants | {name: each.value for name, each in self.abbreviations.items()}
        return {name: Value(value) for name, value in values.items()}
