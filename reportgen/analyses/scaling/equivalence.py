"""This checks that a change of states, parameters and time turns the original system into the model."""

from reportgen.algebra.evaluate import Value
from reportgen.algebra.expression import ONE, Expr, Symbol, total
from reportgen.algebra.formula import TRUE, Formula, all_of, all_vanish, has_sign, substituted
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import determinant
from reportgen.algebra.powers import vanishes
from reportgen.algebra.signs.decide import Depth, find, implies
from reportgen.algebra.signs.sets import NON_ZERO, NULL, POSITIVE
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.derivation import ReductionProof
from reportgen.analyses.field import VectorField, system_scope
from reportgen.model.language.shapes import scaled, sum_of
from reportgen.model.language.syntax import Call, Name, inline, number
from reportgen.model.model import Reduction, System
from reportgen.model.statuses import Status

_WORK = 20_000_000


def change_of(reduction: Reduction) -> dict[Symbol, Value]:
    scope = system_scope(reduction.system)
    return {Symbol(name): scope.value(node) for name, node in reduction.change.items()}


def positive_parameters(field: VectorField) -> list[Symbol]:
    return [each for each in field.parameters if implies(field.domain, has_sign(each.expr, POSITIVE))]


def prove_reduction(reduction: Reduction, system: System, field: VectorField) -> ReductionProof:
    """With x = phi(X) and s = k t, the model must be dx/ds = (1/k) phi'(X) F(X).

    The change must also be affine and invertible in the states, keep the direction of time, and carry
    the ranges over. Then it maps the orbits of one system onto those of the other.
    """
    with Attempt(_WORK) as attempt:
        return _proof(reduction, system, field)
    return ReductionProof({}, number(0), Status.UNDECIDED, attempt.reason)


def _proof(reduction: Reduction, system: System, field: VectorField) -> ReductionProof:
    original = VectorField.of(reduction.system)
    change, time = change_of(reduction), system_scope(reduction.system).value(reduction.time)
    images = {symbol: value.expr for symbol, value in change.items()}
    writer = Writer(original.states)
    slopes = [[images[state].diff(old) for old in original.states] for state in field.states]
    weights = [[slope / (time.expr or ONE) for slope in row] for row in slopes]
    model = [Value(each, field.defined).subs(images) for each in field.rhs]
    derived = [total(w * f for w, f in zip(row, original.rhs, strict=True)) for row in weights]
    inside = original.within_ranges & original.defined
    curvature = (slope.diff(old) for row in slopes for slope in row for old in original.states)
    positive = positive_parameters(original)

    def is_zero(value: Expr) -> Formula:
        return TRUE if vanishes(value, original.domain, positive) else has_sign(value, NULL)

    demands = {
        "the change is not defined everywhere": all_of(each.defined for each in [*change.values(), time]),
        "time does not run forwards": has_sign(time.expr, POSITIVE),
        "the change of states is not affine": all_vanish(curvature),
        "the change of states is not invertible": has_sign(determinant(slopes), NON_ZERO),
        "the parameters leave the model's ranges": substituted(field.domain.formula, images),
        "the states leave the model's ranges": ~inside | substituted(field.within_ranges, images),
        **{
            f"the equations for {state} differ": ~inside | new.defined & is_zero(new.expr - old)
            for state, new, old in zip(field.states, model, derived, strict=True)
        },
    }
    chains = {}
    for (state, equation), row in zip(system.equations.items(), weights, strict=True):
        parts = [(writer.write(w), old) for w, old in zip(row, reduction.system.equations, strict=True) if w]
        chains[state] = (
            sum_of(scaled(weight, Call("rhs", (Name(old),))) for weight, old in parts),
            sum_of(scaled(weight, reduction.system.equations[old]) for weight, old in parts),
            inline(system.written_out(equation), reduction.change),
            equation,
        )
    scale = writer.write(determinant(slopes))
    for flaw, demand in demands.items():
        answer = find(original.domain.where(~demand), Depth.FULL)
        if answer.point is not None:
            point = {symbol.text: writer.write(value) for symbol, value in answer.point.items()}
            return ReductionProof(chains, scale, Status.REFUTED, flaw, point)
        if answer.reason:
            return ReductionProof(chains, scale, Status.UNDECIDED, answer.reason)
    return ReductionProof(chains, scale, Status.PROVED)
