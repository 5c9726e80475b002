"""The steps of a whole derivation."""

from collections.abc import Iterator

from reportgen.algebra.proofs.facts import links
from reportgen.algebra.proofs.steps import Setting, StatementKind, Step
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit, SearchStep
from reportgen.analyses.equilibria.existence_steps import CountWorking, ExistenceWorking
from reportgen.analyses.equilibria.working import Working, invariant_steps, jacobian_steps
from reportgen.analyses.settings import identity, setting_of, within_ranges
from reportgen.model.language.syntax import Comparison, Not, Truth
from reportgen.model.model import System


def base_setting(system: System, derivation: Derivation) -> Setting:
    """Return the setting in which the parameters are admissible and the derivation's names have meanings."""
    return setting_of(system, {name: each.form for name, each in derivation.abbreviations.items()})


def workings_of(system: System, derivation: Derivation) -> list[Working]:
    base = base_setting(system, derivation)
    ranges = {state: list(within_ranges(system, [state])) for state in system.states}
    local = [each.text for each in derivation.field.local_names]
    return [Working(base, each, ranges, local, derivation.equilibria) for each in derivation.equilibria]


def existence_working(base: Setting, point: Equilibrium) -> ExistenceWorking | None:
    return ExistenceWorking(base, point, point.requirements) if point.requirements else None


def count_working(base: Setting, point: Equilibrium | Implicit) -> CountWorking | None:
    return CountWorking(base, point.name, point.roots[0], point.count) if point.count else None


def refutation(system: System, derivation: Derivation, case: SearchStep) -> Step | None:
    """Return the step that shows that a case of the search has no solution, if it has none."""
    if case.absurd is None:
        return None
    defined = derivation.undefined and Not(derivation.undefined)
    inside = base_setting(system, derivation).assuming(*within_ranges(system, system.states), defined)
    return Step(inside.assuming(*case.absurd), Truth(False), place="a case with no equilibrium")


def _cases(case: SearchStep) -> Iterator[SearchStep]:
    yield case
    yield from (inner for each in case.next for inner in _cases(each))


def derivation_steps(system: System, derivation: Derivation) -> Iterator[Step]:
    base, general = base_setting(system, derivation), derivation.jacobian
    for link in (
        link for chain in derivation.orderings if isinstance(chain, Comparison) for link in links(chain)
    ):
        kind = StatementKind.IDENTITY if link.relations == ("==",) else StatementKind.SIGN
        yield Step(base, link, kind, "the order of two thresholds")
    for name, each in derivation.abbreviations.items():
        if each.shown != each.form:
            yield identity(base, each.form, each.shown, f"the definition of {name}")
    if general.matrix:
        yield from jacobian_steps(base, general.matrix, None, "the Jacobian")
        yield from invariant_steps(base, general, None, "the Jacobian")
    for working in workings_of(system, derivation):
        yield from working.steps()
    yield from filter(None, (refutation(system, derivation, each) for each in _cases(derivation.search)))
    points: list[Equilibrium | Implicit] = [*derivation.equilibria, *derivation.implicit]
    existence = (existence_working(base, each) for each in derivation.equilibria)
    for found in (*existence, *(count_working(base, each) for each in points)):
        yield from found.steps() if found else ()
