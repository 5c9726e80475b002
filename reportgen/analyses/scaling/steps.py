"""The steps of the proof that a change of states, parameters and time turns the original into the model."""

from collections.abc import Iterator

from reportgen.algebra.proofs.steps import Step
from reportgen.analyses.equilibria.derivation import ReductionProof
from reportgen.analyses.settings import determinant_of, identity, rate, setting_of, slope
from reportgen.model.language.shapes import ZERO, sum_of
from reportgen.model.language.syntax import Product, Quotient, calls_in, inline, related
from reportgen.model.model import Model
from reportgen.model.statuses import Status


def reduction_steps(model: Model, proof: ReductionProof | None) -> Iterator[Step]:
    """Equate what the chain rule gives to each member of the displayed chain that is in the old names."""
    if not (reduction := model.reduction) or not proof or proof.verdict != Status.PROVED:
        return
    old, change = reduction.system, reduction.change
    setting = setting_of(old, old.definitions)
    constants = {
        name: node
        for name, node in setting_of(model.system, {}).definitions
        if name in model.system.constants
    }
    for state, chain in proof.chains.items():
        true = Quotient(
            sum_of(Product((slope(change[state], x), rate(x))) for x in old.states), reduction.time
        )
        equation = model.system.written_out(model.system.equations[state])
        # No formula can take the place of the variable of a derivative.
        changed = [] if calls_in([equation], "diff", "subs") else [inline(equation, {**constants, **change})]
        for shown in (*chain[:2], *changed):
            yield identity(setting, true, shown, f"the reduction, the equation of {state}")
    slopes = [[slope(change[state], x) for x in old.states] for state in model.system.states]
    yield identity(setting, determinant_of(slopes), proof.determinant, "the reduction, its determinant")
    yield Step(setting, related(proof.determinant, "!=", ZERO), place="the reduction is invertible")
    yield Step(setting, related(reduction.time, ">", ZERO), place="the reduction keeps the direction of time")
