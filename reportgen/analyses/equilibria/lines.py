"""The equilibria as lines for the terminal."""

from collections.abc import Iterator, Mapping

from reportgen.algebra.limits.stops import TRY_MORE_EFFORT
from reportgen.algebra.signs.sets import RELATION_OF
from reportgen.analyses.equilibria.counts import RootCount
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium, Implicit
from reportgen.analyses.wording import STRENGTHS, bifurcation_name, counted, listing, nature
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, Node, Point, Truth, names_in, number
from reportgen.model.statuses import Status, is_undecided


def values_line(values: Mapping[str, Node]) -> str:
    return ", ".join(f"{name} = {plain(value)}" for name, value in values.items())


def aside(detail: str | None) -> str:
    return f" ({detail})" if detail else ""


def derivation_lines(derivation: Derivation) -> Iterator[str]:
    if derivation.reduction:
        yield f"Reduction: {derivation.reduction.verdict}"
    if derivation.undefined:
        yield f"The field is undefined where {plain(derivation.undefined)}"
    if derivation.abbreviations:
        yield "Abbreviations"
        yield from (f"  {name} = {plain(each.shown)}" for name, each in derivation.abbreviations.items())
    for equilibrium in derivation.equilibria:
        yield ""
        yield from _equilibrium_lines(equilibrium)
    for implicit in derivation.implicit:
        yield ""
        yield from _implicit_lines(implicit)
    if not derivation.equilibria and derivation.complete:
        yield "There are no equilibria."


def _implicit_lines(each: Implicit) -> Iterator[str]:
    yield f"{each.name} = {plain(Point(each.written))}{aside(None if each.is_settled else each.reason)}"
    yield from (f"  where {plain(condition)}" for condition in (*each.equations, *each.signs))
    if each.exists:
        yield "  exists always" if each.exists == Truth(True) else f"  exists when {plain(each.exists)}"
    yield from _count_lines(each.count)
    yield from (f"  repeats with period {plain(period)} in {state}" for state, period in each.periods.items())
    if each.classified_in:
        return
    if not (linear := each.linearisation):
        yield f"  - stability undecided: the Jacobian is {'too large' if each.too_large else 'not defined'}"
        return
    if any(name.startswith("J_") for chain in linear.quantities.values() for name in names_in(chain[-1])):
        for i, row in enumerate(linear.matrix, start=1):
            yield from (f"  J_{i}{j} = {plain(e)}" for j, e in enumerate(row, start=1) if e != number(0))
    known = {fact.quantity: f" {RELATION_OF[fact.signs]} 0" for fact in each.known}
    yield from (f"  {n} = {plain(chain[-1])}{known.get(n, '')}" for n, chain in linear.quantities.items())
    needs = [f"{name} {relation} 0" for name, relation in each.open.items()]
    needs += [
        f"the block of {listing(block)} meets the Routh-Hurwitz conditions" for block in each.large_blocks
    ]
    proviso = "" if each.smooth else ", where the field is smooth"
    if each.unstable or not needs:
        yield f"  - {'unstable' if each.unstable else 'asymptotically stable'}{proviso}"
    else:
        yield f"  - asymptotically stable if {listing(needs)}; unstable if an inequality is reversed{proviso}"


def _count_lines(count: RootCount | None) -> Iterator[str]:
    if count:
        yield f"  at most {counted(count.most, 'such point')}"
        for c in count.stated:
            fixed = isinstance(c.condition, Truth) and ("always" if c.condition.value else "never")
            yield f"  at least {c.least}: {fixed or f'{STRENGTHS[c.strength]} {plain(c.condition)}'}"


def _equilibrium_lines(each: Equilibrium) -> Iterator[str]:
    yield f"{each.name} = {plain(Point(each.written))}"
    yield from (f"  where {root.state} is a root of {plain(root.polynomial)}" for root in each.roots)
    yield from (f"  where {state} = {plain(value)}" for state, value in each.coordinates.items())
    yield "  exists always" if each.exists.always else f"  exists when {plain(each.exists.statement)}"
    yield from _count_lines(each.count)
    quantities = each.linearisation.quantities.items()
    yield from (f"  {name} = {plain(chain[-1])}" for name, chain in quantities if chain[-1] != Name(name))
    for case in each.listed:
        star = f"a star if {plain(case.star.statement)}" if case.star else None
        stated = case.condition.brief and not case.condition.always
        when = f"if {plain(case.condition.statement)}: " if stated else ""
        yield f"  - {when}{nature(case)}{aside(case.detail or star)}"
    if each.otherwise:
        yield f"  - {'otherwise: ' if each.listed else ''}unstable"
    for found in each.bifurcations:
        when = "" if found.condition.always else f" if {plain(found.condition.statement)}"
        meets = f", meeting {listing([*found.meets])}" if found.meets else ""
        yield f"  * {bifurcation_name(found)} in {listing(found.parameters)}{when}{meets}"


def derivation_warnings(derivation: Derivation) -> Iterator[str]:
    if (proof := derivation.reduction) and proof.verdict != Status.PROVED:
        where = f", at {values_line(proof.counterexample)}" if proof.counterexample else ""
        yield f"the reduction from [original] is {proof.verdict}: {proof.flaw}{where}"
    if names := [
        each.name for each in derivation.implicit if not (each.exists or each.count or each.counted_in)
    ]:
        yield f"the equations of {listing(names)} are left unsolved, so their number is undecided"
    if derivation.undecided:
        lack = "time or budget" if derivation.cut_short else "budget"
        yield f"partly undecided, having run out of {lack}: {listing(derivation.undecided)} {TRY_MORE_EFFORT}"
    for each in derivation.equilibria:
        for case in each.cases:
            if is_undecided(case):
                yield f"{each.name} is undecided in one case: {case.detail}"
    if derivation.cut_short:
        yield "the clock cut the derivation short, so another run may decide more or word it differently"
