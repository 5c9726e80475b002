"""The steps about equilibria that are described by their equations."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.sets import RELATION_OF
from reportgen.analyses.equilibria.cases import Linearisation
from reportgen.analyses.equilibria.derivation import Derivation, Implicit
from reportgen.analyses.equilibria.steps import base_setting
from reportgen.analyses.equilibria.working import invariant_steps, jacobian_steps, names_of
from reportgen.analyses.settings import at, identity, rate, within_ranges
from reportgen.model.language.shapes import ZERO
from reportgen.model.language.syntax import inline, names_in, related
from reportgen.model.model import System


def implicit_steps(system: System, derivation: Derivation) -> Iterator[Step]:
    for each in derivation.implicit:
        setting, place = _setting(system, derivation, each), f"the Jacobian at {each.name}"
        for state in system.states if each.simplified else ():
            yield identity(
                setting, at(rate(state), each.written), ZERO, f"{each.name}, the equation of {state}"
            )
        if linear := _written_out(each, setting):
            yield from jacobian_steps(setting, linear.matrix, each.written, place)
            if each.large_blocks:  # The other blocks do not make up the characteristic polynomial.
                others = {k: v for k, v in linear.quantities.items() if k not in linear.eigenvalues}
                linear = replace(linear, quantities=others, blocks=())
            yield from invariant_steps(setting, linear, None, place)
            yield from known_signs(system, derivation, each)


def known_signs(system: System, derivation: Derivation, implicit: Implicit) -> list[Step]:
    """Return the step of each of the `known` signs, in their order."""
    setting = _setting(system, derivation, implicit)
    quantities = linear.quantities if (linear := _written_out(implicit, setting)) else {}
    return [
        Step(
            setting,
            related(quantities[fact.quantity][-1], RELATION_OF[fact.signs], ZERO),
            place=f"{implicit.name}, the sign of {fact.quantity}",
        )
        for fact in implicit.known
    ]


def _setting(system: System, derivation: Derivation, implicit: Implicit) -> Setting:
    inside = within_ranges(system, (x for x in system.states if x in names_in(*implicit.written)))
    return base_setting(system, derivation).assuming(
        implicit.exists, *inside, *implicit.signs, *implicit.equations
    )


def _written_out(implicit: Implicit, setting: Setting) -> Linearisation | None:
    """Put in what the names of the entries and of the coefficients stand for."""
    if not (linear := implicit.linearisation):
        return None
    taken, gap = names_of(setting), "_" * (len(linear.matrix) > 9)
    meanings = {f"J_{i}{gap}{j}": x for i, row in enumerate(linear.matrix, 1) for j, x in enumerate(row, 1)}
    quantities = {}
    for name, chain in linear.quantities.items():
        free = {key: node for key, node in meanings.items() if key not in taken}
        quantities[name] = tuple(inline(each, free) for each in chain)
        meanings[name] = quantities[name][-1]
    return replace(linear, quantities=quantities)
