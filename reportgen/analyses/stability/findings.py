"""What classification yields, and the splitting of parameter space that it runs on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import auto

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.formula import TRUE, Formula, has_sign, product_sign, radical_in, substituted
from reportgen.algebra.integrate import Primitive
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import is_empty, signs_in
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.restricting import restricted, with_slopes_signed
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs
from reportgen.model.functions import TYPES
from reportgen.model.statuses import PointType, Stability, Word


class LocalMethod(Word):
    """A method shows the nature of an equilibrium. A theorem lists degenerate cases in this order."""

    EIGENVALUES = auto()
    LINEARISATION = auto()
    HURWITZ = auto()
    CENTRE_MANIFOLD = auto()
    ZERO_EIGENVALUE = auto()
    LYAPUNOV = auto()
    CENTRE = auto()
    NILPOTENT = auto()
    ZERO_CURVE = auto()
    MANIFOLD = auto()
    TANGENCY = auto()
    AT_REST = auto()
    BLOW_UP = auto()
    UNDECIDED = auto()


#: The methods that look beyond the linear terms, and whose proofs have a chapter of their own.
DEGENERATE = tuple(LocalMethod)[3:-2]


class Remark(Word):
    """A later step, or the wording of a proof, depends on these details. Any other is only printed."""

    STAR = "a star node"
    ONE_EIGENDIRECTION = "a node with one eigendirection"
    NOT_SMOOTH = "the field is not smooth at the point"
    ZERO_JACOBIAN = "the Jacobian is zero"
    SEVERAL_CRITICAL = "more than one eigenvalue, or pair of them, lies on the imaginary axis"
    ATTRACTS_WITHIN_RANGES = "attracts every nearby state within the ranges"


@dataclass(frozen=True)
class Fact:
    """On a stratum, the named quantity has this value and these signs."""

    quantity: str
    value: Expr
    signs: Signs


@dataclass(frozen=True)
class Stratum:
    """A stratum is the part of a starting region where `condition` holds. Its `facts` single it out.

    Once an equality is added, all are solved for one of the `preferred` symbols, or for any if that is None.
    Here all real values of a are split on the sign of a - 1, and on the last part a is replaced by 1:

    >>> a = Symbol("a").expr
    >>> parts = Stratum(Region()).split("det", a - 1)
    >>> [(set(signs), part.on(a) == a) for signs, part in parts]
    [({-1}, True), ({1}, True), ({0}, False)]
    """

    region: Region
    preferred: Sequence[Symbol] | None = None
    condition: Formula = TRUE
    facts: tuple[Fact, ...] = ()

    def on(self, value: Expr) -> Expr:
        return restricted(self.region, value)

    def signs(self, value: Expr) -> Signs:
        return signs_in(self.region, self.on(value))

    @property
    def tractable(self) -> bool:
        """It is worth going on only while no long equality is left unsolved."""
        return all(each.size <= LARGE or not each.symbols for each in self.region.equalities)

    def noting(self, quantity: str, value: Expr) -> Stratum:
        """Record a value that a proof shows, but whose sign does not matter."""
        return replace(self, facts=(*self.facts, Fact(quantity, value, ANY_SIGN)))

    def given(self, formula: Formula) -> Iterator[Stratum]:
        """Yield the part in which the formula holds, unless that is proved to be empty."""
        formula = self.region.simplified(formula)
        if self.region.simplified(substituted(formula, self.region.solved)) == TRUE:
            yield self
        elif not is_empty(region := self.region.where(formula)):
            part = replace(self, region=region, condition=self.condition & formula)
            yield part._solved() if len(region.equalities) > len(self.region.equalities) else part

    def _solved(self) -> Stratum:
        region = self.region
        for symbol in (self.preferred or ())[:1]:
            region = with_slopes_signed(region, [symbol])
        return replace(self, region=region.eliminated(self.preferred))

    def split(self, quantity: str, value: Expr, *groups: Signs) -> Iterator[tuple[Signs, Stratum]]:
        """Yield the parts in which the value has each group of signs, or by default each single sign.

        The sign is recorded as a fact, unless the quantity has no name.
        """
        value = self.on(value)
        for signs in groups or (NEGATIVE, POSITIVE, NULL):
            for formula in self._zero_sets(value) if signs == NULL else [has_sign(value, signs)]:
                for part in self.given(formula):
                    facts = (*self.facts, Fact(quantity, value, signs)) if quantity else self.facts
                    yield signs, replace(part._solved() if signs == NULL else part, facts=facts)

    def split_leading(self, quantity: str, value: Expr, degree: int) -> Iterator[tuple[Signs, Stratum]]:
        """Split on the coefficient of a power. If the degree is even, only whether it vanishes matters."""
        return self.split(quantity, value, *(() if degree % 2 else (NON_ZERO, NULL)))

    def _zero_sets(self, value: Expr) -> list[Formula]:
        """Divide the zeros of the value into disjoint sets, on each of which one polynomial vanishes."""
        vanishes = has_sign(value, NULL)
        essential = self.region.essential(value)
        if radical_in(essential) and all(map(squares_small, essential.factors[1])):
            essential = essential.norm()
        factors = self.region.open_factors(essential) if essential.symbols else []
        if not factors:
            return [vanishes]
        return [
            product_sign(factors[:index], NON_ZERO) & product_sign([factor], NULL) & vanishes
            for index, factor in enumerate(factors)
        ]


@dataclass(frozen=True)
class NormalForm:
    """A normal form gives the field near a point in the plane, to the degree `order`.

    `shifted` is the field in coordinates (X, Y) centred on the point, `change` gives (u, v) in those,
    and `system` is the field in (u, v). On `curve`, the graph of v over u, it has the series `along`.
    """

    point: tuple[Expr, ...]
    order: int
    shifted: tuple[Expr, ...]
    change: tuple[Expr, ...]
    system: tuple[Expr, ...]
    curve: Expr | None = None
    along: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Rotation:
    """Along the `system`, which is u' = v, v' = -w u to first order, V has the derivative L_k H^(k+1) + ...

    `function` lists the homogeneous parts of V, from H = w u^2 + v^2 on. Outside the plane the system is the
    flow on the centre `manifold`, which gives the displacement in u and v, and `dual` gives u and v back.
    """

    variables: tuple[Symbol, ...]
    system: tuple[Expr, ...]
    function: tuple[Expr, ...]
    manifold: tuple[Expr, ...] = ()
    dual: tuple[Sequence[Expr], ...] = ()


class CentreKind(Word):
    HAMILTONIAN = auto()
    SEPARABLE = auto()
    DARBOUX = auto()
    REVERSIBLE = auto()


@dataclass(frozen=True)
class Centre:
    """Orbits close up because the field has an integrating `factor`, or a `reflection` reverses it.

    The factor is a product of powers (f, e), and may give a first `integral`. The reflection is given by the
    image of a point. The `variables` stand for the states.
    """

    kind: CentreKind
    variables: tuple[Symbol, ...]
    factor: tuple[tuple[Expr, Expr], ...] = ()
    integral: Primitive | None = None
    reflection: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Finding:
    """A finding says what an equilibrium is throughout a stratum, and which `method` shows it.

    An undecided type is one of `candidates`. `zero_curve` vanishes on a curve of equilibria.
    A node is a star on the parts `stars`. A point that attracts from one side lies on the invariant `face`.
    The method is applied `within` the hyperplane where that state is zero, if there is one.
    The origin of x' = a x - x^2, y' = -y has one finding for each sign of a:

    >>> from reportgen.analyses.field import VectorField
    >>> from reportgen.analyses.stability.classify import classify
    >>> from reportgen.model.load import loads
    >>> system = VectorField.of(loads('[equations]\\nx = "a*x - x^2"\\ny = "-y"').system)
    >>> origin = (0 * Symbol("x").expr,) * 2
    >>> [(each.type, each.method) for each in classify(system, origin, Stratum(Region()))]
    [('stable_node', 'eigenvalues'), ('saddle', 'eigenvalues'), ('saddle_node', 'centre_manifold')]
    """

    stratum: Stratum
    method: LocalMethod = LocalMethod.UNDECIDED
    type: PointType | None = PointType.UNDECIDED
    stability: Stability = Stability.UNDECIDED
    hyperbolic: bool | None = False
    detail: str | None = None
    form: NormalForm | None = None
    zero_curve: Expr | None = None
    candidates: tuple[PointType, ...] = TYPES
    vectors: Mapping[str, Sequence[Expr]] = field(default_factory=dict)
    centre: Centre | None = None
    stars: tuple[Stratum, ...] = ()
    face: Mapping[Symbol, Expr] = field(default_factory=dict)
    within: Symbol | None = None
    #: The signs that make the other eigenvalues stable within that hyperplane.
    remainder: tuple[Fact, ...] = ()
    rotation: Rotation | None = None

    @property
    def escapes(self) -> bool:
        """Say whether all that is said is that some eigenvalue has a positive real part."""
        return self.method == LocalMethod.HURWITZ and self.stability == Stability.UNSTABLE


def attempted(method: Callable[[], Iterator[Finding]], fallback: Finding) -> list[Finding]:
    """Return all of a method's findings, or else the fallback with the reason why there are none."""
    try:
        return list(method())
    except OutOfReach as limit:
        return [replace(fallback, detail=str(limit))]
    except ZeroDivisionError:  # Only on a stratum that is empty but was not proved so.
        return [replace(fallback, detail="a case that may be empty could not be evaluated")]


def stability_of(signs: Signs) -> Stability:
    return Stability.STABLE if signs == NEGATIVE else Stability.UNSTABLE
