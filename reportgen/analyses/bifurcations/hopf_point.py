"""The working behind a Hopf point at one set of values, in any dimension, and the steps that it displays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from reportgen.algebra.expression import Expr, Symbol, constant, total
from reportgen.algebra.matrix import apply, characteristic_coefficients, inverse
from reportgen.algebra.proofs.steps import Step
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.expansions import Expansions, taylor_coefficient
from reportgen.analyses.equilibria.instance import Values
from reportgen.analyses.equilibria.normal_forms import rotation_as_trees
from reportgen.analyses.field import Point
from reportgen.analyses.settings import at, determinant_of, identity, rate, setting_of, slope
from reportgen.analyses.stability.centre_plane import centre_plane, rotation_on
from reportgen.analyses.stability.findings import Rotation, Stratum
from reportgen.analyses.stability.local_field import LocalField
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import ZERO, added, product_of, sum_of
from reportgen.model.language.syntax import Name, Negation, Node, Power, Product, Sum, number, related
from reportgen.model.model import System


@dataclass(frozen=True)
class HopfProof:
    """At the `point`, J has the eigenvalues +-i sqrt(w) and the roots of `rest`; see `CentrePlane`.

    As the parameter grows, the point moves with the `velocity`, and the coefficients of its characteristic
    polynomial, highest first, change at the rates in `drift`. The pair's real part changes at the `speed`.
    """

    point: Point
    w: Expr
    rest: tuple[Expr, ...]
    lyapunov: Expr
    speed: Expr
    rotation: Rotation
    velocity: Point
    drift: tuple[Expr, ...]


def hopf_proof(local: LocalField, stratum: Stratum, parameter: Symbol) -> HopfProof:
    """The stratum is one value of the field's only parameter, and has the speed among its facts."""
    field, plane = local.field, centre_plane(local, stratum)
    place = field.place(local.point)

    def there(value: Expr) -> Expr:
        return stratum.on(value.subs(place))

    velocity = apply(inverse(local.matrix(stratum)), [-there(f.diff(parameter)) for f in field.rhs])
    rates = [*zip(field.states, velocity, strict=True), (parameter, constant(1))]
    step = Symbol("#m")
    moved = [
        [there(e) + step.expr * total(there(e.diff(name)) * pace for name, pace in rates) for e in row]
        for row in field.jacobian
    ]
    drift = (each.diff(step).subs({step: constant(0)}) for each in characteristic_coefficients(moved))
    lyapunov, rotation = rotation_on(local, stratum, plane)
    speed = next(fact.value for fact in stratum.facts if fact.quantity == "speed")
    return HopfProof(local.point, plane.w, (*plane.rest,), lyapunov, speed, rotation, (*velocity,), (*drift,))


def hopf_steps(
    system: System, values: Values, parameter: str, proof: HopfProof, place: str
) -> Iterator[Step]:
    """The characteristic polynomial is (lambda^2 + w) q(lambda), w > 0, and L_1 and the speed are right."""
    write, local = Writer().write, [each.text for each in proof.rotation.variables]
    unknown, *scalars = islice(unused_names({*system.names, *local}, "lambda", "s", "m", stem="t"), 4)
    written = {symbol.text: write(value) for symbol, value in values.items()}
    setting, point, w = setting_of(system, written), list(map(write, proof.point)), write(proof.w)
    for state in system.states:
        yield identity(setting, at(rate(state), point), ZERO, f"{place}, the equation of {state}")

    def characteristic(where: Sequence[Node]) -> Node:
        return determinant_of(
            [
                sum_of([Name(unknown)] * (x == y) + [Negation(at(slope(rate(x), y), where))])
                for y in system.states
            ]
            for x in system.states
        )

    def polynomial(coefficients: Sequence[Expr]) -> Node:
        return sum_of(product_of([write(c), *[Name(unknown)] * n]) for n, c in enumerate(coefficients[::-1]))

    factors = Product((Sum((Power(Name(unknown), number(2)), w)), polynomial(proof.rest)))
    yield identity(setting, characteristic(point), factors, f"{place}, the characteristic polynomial")
    yield Step(setting, related(w, ">", ZERO), place=f"{place}, the pair is imaginary")
    rotation = rotation_as_trees(proof.rotation, Writer().flat)
    expansions = Expansions(system.states, point, (), scalars, ["", "", *local])
    for left, right, subject in expansions.rotation(rotation, {"L_1": write(proof.lyapunov)}):
        yield identity(setting, left, right, f"{place}, {subject}")

    change, first_order = Name(scalars[1]), {scalars[1]: 1}
    nearby = setting_of(system, written | {parameter: Sum((written[parameter], change))})
    moved = [Sum((x, Product((write(v), change)))) for x, v in zip(point, proof.velocity, strict=True)]
    for state in system.states:
        residue = taylor_coefficient(at(rate(state), moved), **first_order)
        yield identity(nearby, residue, ZERO, f"{place}, the velocity in the equation of {state}")
    drift = taylor_coefficient(characteristic(moved), **first_order)
    yield identity(nearby, drift, polynomial(proof.drift), f"{place}, the change in the polynomial")
    yield identity(setting, *_speed_equation(proof), f"{place}, the speed")


def _speed_equation(proof: HopfProof) -> tuple[Node, Node]:
    """At i omega, let the drift be a + i omega b and the rest c + i omega d.

    The root moves at the rate -(a + i omega b)/(2 i omega (c + i omega d)), and the real part of that is
    (a d - b c)/(2 (c^2 + w d^2)).
    """
    write = Writer().write
    w = write(proof.w)
    a, b, c, d = (
        added(product_of([write(k), *[Negation(w)] * n]) for n, k in enumerate(coefficients[::-1][odd::2]))
        for coefficients in (proof.drift, proof.rest)
        for odd in (0, 1)
    )
    modulus = Sum((Product((c, c)), Product((w, d, d))))
    return Product((number(2), write(proof.speed), modulus)), Sum(
        (Product((a, d)), Negation(Product((b, c))))
    )
