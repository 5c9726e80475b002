"""Naming the bifurcation at a threshold, by the conditions that prove it.

At a simple zero eigenvalue, with m the change in the parameter, the equilibria near the point are the
zeros of g(s, m) = g_01 m + g_20 s^2 + g_11 s m + g_02 m^2 + g_30 s^3 + ... (Lyapunov-Schmidt). Then

- saddle-node: g_01 and g_20 are not zero;
- transcritical: g_01 = 0, g_20 is not zero, and g_11^2 > 4 g_20 g_02;
- pitchfork: g_01 = g_20 = 0, and g_11 and g_30 are not zero.

These are Sotomayor's conditions (Perko, Differential Equations and Dynamical Systems, Section 4.2), in a
form that stays valid when the persisting branch moves with the parameter. The Hopf and Bogdanov-Takens
conditions are Theorems 3.3 and 8.4 in Kuznetsov, Elements of Applied Bifurcation Theory.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, islice

from reportgen.algebra.expression import ZERO, Expr, Symbol
from reportgen.algebra.formula import any_of, substituted
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.limits.budget import at_most
from reportgen.algebra.matrix import Vector, adjugate, apply, determinant, dot, inverse, trace
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import implies
from reportgen.algebra.signs.sets import NEGATIVE, NON_POSITIVE, NON_ZERO, NULL, POSITIVE
from reportgen.analyses.stability.centre_plane import real_part_speed
from reportgen.analyses.stability.findings import Finding, LocalMethod, Remark, Stratum
from reportgen.analyses.stability.local_field import Kernel, LocalField, kernels
from reportgen.analyses.stability.zero_eigenvalue import centre_coefficient
from reportgen.model.statuses import BifurcationKind, Criticality, PointType, Stability

_S, _M = Symbol("#s"), Symbol("#m")
_MOST_CHOICES = 6
#: One search may take this share of the work that is left, so that it cannot cost the others.
_SHARE_OF_A_SEARCH = 0.75


@dataclass(frozen=True)
class BifurcationFinding:
    """A bifurcation occurs on the stratum as the `parameters` vary. With no `kind`, a test has failed."""

    stratum: Stratum
    kind: BifurcationKind | None = None
    parameters: tuple[Symbol, ...] = ()
    criticality: Criticality | None = None
    vectors: Mapping[str, Vector] = field(default_factory=dict)


def onsets(
    local: LocalField, start: Stratum, findings: Sequence[Finding], ranking: Sequence[Symbol]
) -> list[BifurcationFinding]:
    """Find the bifurcations that can be named, each in the best of the ranked parameters that proves it."""
    if not ranking:
        return []
    found: list[BifurcationFinding] = []
    rough = any_of(each.stratum.condition for each in findings if each.detail == Remark.NOT_SMOOTH)
    searches: list[Callable[[], Iterable[BifurcationFinding]]] = [
        partial(_at_zero_eigenvalue, local, part, ranking)
        for smooth in start.given(~rough)
        for _, singular in smooth.split("", determinant(local.jacobian), NULL)
        for _, part in singular.split("", trace(adjugate(local.matrix(singular))), NON_ZERO)
    ]
    for finding in findings:
        stratum = finding.stratum
        facts = {fact.quantity: fact.signs for fact in stratum.facts}
        if finding.method == LocalMethod.LYAPUNOV:
            tests = [partial(_hopf, local, finding, p) for p in _movable(local, stratum, ranking)]
            searches.append(partial(_best, tests))
        if finding.type == PointType.CUSP and facts.get("a_2") == facts.get("b_1") == NON_ZERO:
            pairs = combinations(_movable(local, stratum, ranking), 2)
            searches.append(partial(_best, [partial(_bogdanov_takens, local, stratum, p) for p in pairs]))
    for search in searches:
        with suppress(OutOfReach, ZeroDivisionError), at_most(_SHARE_OF_A_SEARCH):
            found.extend(search())  # What comes before a failure is kept.
    return found


def _movable(local: LocalField, stratum: Stratum, ranking: Sequence[Symbol]) -> list[Symbol]:
    """List the parameters in which the field is smooth at the point, first those that a threshold fixes."""
    field, place = local.field, local.field.place(local.point)
    smooth = [p for p in ranking if implies(stratum.region, substituted(field.analytic_in(p), place))]
    explicit = all(coordinate.symbols.isdisjoint(field.states) for coordinate in local.point)
    return sorted(smooth, key=lambda parameter: explicit and parameter not in stratum.region.solved)


def _best(tests: Iterable[Callable[[], Iterator[BifurcationFinding]]]) -> list[BifurcationFinding]:
    """Use the first test that passes everywhere, or else the first that passes anywhere."""
    fallback: list[BifurcationFinding] = []
    for test in islice(tests, _MOST_CHOICES):
        outcomes = list(test())
        named = [each for each in outcomes if each.kind]
        if len(named) == len(outcomes):
            return named
        fallback = fallback or named
    return fallback


def _at_zero_eigenvalue(
    local: LocalField, stratum: Stratum, ranking: Sequence[Symbol]
) -> Iterator[BifurcationFinding]:
    if not local.modest(stratum):
        return
    for regular, kernel in kernels(local, stratum):
        quadratic, _ = centre_coefficient(local, regular, kernel, 2)
        for signs, part in regular.split("g_20", quadratic, NON_ZERO, NULL):
            if signs == NON_ZERO or local.modest(part, 3):
                test = partial(_sotomayor, local, part, kernel, signs == NON_ZERO)
                yield from _best(partial(test, p) for p in _movable(local, part, ranking))


def _derivative_in(local: LocalField, stratum: Stratum, parameter: Symbol) -> Vector:
    """Return the field's derivative in the parameter."""
    return [stratum.on(f.diff(parameter).subs(local.field.place(local.point))) for f in local.field.rhs]


def _sotomayor(
    local: LocalField, stratum: Stratum, kernel: Kernel, curved: bool, parameter: Symbol
) -> Iterator[BifurcationFinding]:
    onset = BifurcationFinding(stratum, None, (parameter,), None, kernel.vectors)
    for signs, part in stratum.split(
        "g_01", dot(kernel.w, _derivative_in(local, stratum, parameter)), NON_ZERO, NULL
    ):
        if signs == NON_ZERO:
            yield replace(onset, stratum=part, kind=BifurcationKind.SADDLE_NODE if curved else None)
            continue
        psi = _response(local, part, kernel, parameter)
        onset = replace(onset, vectors={**onset.vectors, "psi": psi})
        offset = [*(part.on(v) * _S.expr + p * _M.expr for v, p in zip(kernel.v, psi, strict=True)), _M.expr]
        g = terms_in(part.on(dot(kernel.w, local.nonlinear(part, 2, offset, parameter))), [_S, _M])
        g_20, g_11, g_02 = (g.get(powers, ZERO) for powers in ((2, 0), (1, 1), (0, 2)))
        if curved and g_02:
            noted = part.noting("g_11", g_11).noting("g_02", g_02)
            tests = noted.split("hessian", g_11**2 - 4 * g_20 * g_02, POSITIVE, NON_POSITIVE)
        else:
            tests = (part.noting("g_02", g_02) if curved else part).split("g_11", g_11, NON_ZERO, NULL)
        for outcome, each in tests:
            if 0 in outcome or curved:
                kind = None if 0 in outcome else BifurcationKind.TRANSCRITICAL
                yield replace(onset, stratum=each, kind=kind)
                continue
            g_30, vectors = centre_coefficient(local, each, kernel, 3)
            for cubic, piece in each.split("g_30", g_30):
                kind = None if cubic == NULL else BifurcationKind.PITCHFORK
                criticality = Criticality.of(cubic == NEGATIVE)
                yield BifurcationFinding(piece, kind, (parameter,), criticality, {**onset.vectors, **vectors})


def _response(local: LocalField, stratum: Stratum, kernel: Kernel, parameter: Symbol) -> Vector:
    """Solve J psi + f_mu = 0. The velocity of the point itself is preferred, for then g_02 = 0."""
    push = _derivative_in(local, stratum, parameter)
    with suppress(ZeroDivisionError):
        velocity = [stratum.on(coordinate.diff(parameter)) for coordinate in local.point]
        safe = all(0 not in stratum.signs(each.denominator) for each in velocity)
        if safe and not any(a + b for a, b in zip(apply(local.matrix(stratum), velocity), push, strict=True)):
            return velocity
    return [-stratum.on(each) for each in kernel.solve(push)]


def _hopf(local: LocalField, finding: Finding, parameter: Symbol) -> Iterator[BifurcationFinding]:
    """The eigenvalues must cross the axis at a non-zero speed, as the point follows the parameter."""
    stratum = finding.stratum
    slots = [Symbol(f"#x{index}") for index in range(len(local.point))]
    psi = apply(inverse(local.matrix(stratum)), [-each for each in _derivative_in(local, stratum, parameter)])
    offset = [*(slot.expr + p * _M.expr for slot, p in zip(slots, psi, strict=True)), _M.expr]
    change = [
        [f.diff(_M).diff(slot) for slot in slots] for f in local.nonlinear(stratum, 2, offset, parameter)
    ]
    first_order = any(fact.quantity == "L_1" and fact.signs != NULL for fact in stratum.facts)
    kind = BifurcationKind.HOPF if first_order else BifurcationKind.DEGENERATE_HOPF
    criticality = Criticality.of(finding.stability == Stability.STABLE)
    for signs, part in stratum.split("speed", real_part_speed(local, stratum, change)):
        yield BifurcationFinding(part, None if signs == NULL else kind, (parameter,), criticality)


def _bogdanov_takens(
    local: LocalField, stratum: Stratum, parameters: tuple[Symbol, ...]
) -> Iterator[BifurcationFinding]:
    """The map from the states and two parameters to (f, tr J, det J) must be regular."""
    field = local.field
    components = [*field.rhs, trace(field.jacobian), determinant(field.jacobian)]
    variables = [*field.states, *parameters]
    matrix: list[list[Expr]] = [
        [stratum.on(f.diff(each).subs(field.place(local.point))) for each in variables] for f in components
    ]
    for signs, part in stratum.split("regularity", determinant(matrix), NON_ZERO, NULL):
        yield BifurcationFinding(part, None if signs == NULL else BifurcationKind.BOGDANOV_TAKENS, parameters)
