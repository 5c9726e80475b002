"""The steps of a whole derivation."""

from collections.abc import Iterator

from reportgen.algebra.proofs.facts import links
from reportgen.algebra.proofs.steps import Setting, Step, StepKind
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.working import Working, invariant_steps, jacobian_steps
from reportgen.analyses.settings import identity, setting_of, within_ranges
from reportgen.model.language.syntax import Comparison
from reportgen.model.model import System


def base_setting(system: System, derivation: Derivation) -> Setting:
    """Return the setting in which the parameters are admissible and the derivation's names have meanings."""
    return setting_of(system, {name: each.form for name, each in derivation.abbreviations.items()})


def workings_of(system: System, derivation: Derivation) -> list[Working]:
    base = base_setting(system, derivation)
    ranges = {state: list(within_ranges(system, [state])) for state in system.states}
    local = [each.text for each in derivation.field.local_names]
    return [Working(base, each, ranges, local, derivation.equilibria) for each in derivation.equilibria]


def derivation_steps(system: System, derivation: Derivation) -> Iterator[Step]:
    base, general = base_setting(system, derivation), derivation.jacobian
    for link in (
        link for chain in derivation.orderings if isinstance(chain, Comparison) for link in links(chain)
    ):
        kind = StepKind.IDENTITY if link.relations == ("==",) else StepKind.SIGN
        yield Step(base, link, kind, "the order of two thresholds")
    for name, each in derivation.abbreviations.items():
        if each.shown != each.form:
            yield identity(base, each.form, each.shown, f"the definition of {name}")
    if general.matrix:
        yield from jacobian_steps(base, general.matrix, None, "the Jacobian")
        yield from invariant_steps(base, general, None, "the Jacobian")
    for working in workings_of(system, derivation):
        yield from working.steps()
