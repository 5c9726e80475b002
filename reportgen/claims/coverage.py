"""Which parameter values the cases of a theorem leave uncovered."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import auto

from reportgen.algebra.conditions import describe
from reportgen.algebra.evaluate import Scope
from reportgen.algebra.expression import ONE, Expr, Symbol, by_name
from reportgen.algebra.formula import (
    TRUE,
    Formula,
    Junction,
    Sign,
    all_of,
    factors_of,
    substituted,
    symbols_of,
)
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, holds
from reportgen.algebra.three_valued import doubt_in, possibly, surely
from reportgen.algebra.thresholds import ranked, readings_by
from reportgen.algebra.writing import Writer
from reportgen.analyses.field import VectorField
from reportgen.claims.frame import Frame, own_frame
from reportgen.claims.statements import ClaimScope
from reportgen.model.language.syntax import Name, Node, Truth, inline
from reportgen.model.model import Model
from reportgen.model.statuses import Word


class Completeness(Word):
    COMPLETE = auto()
    INCOMPLETE = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class Coverage:
    """It says whether the `given`s of the claims `refs` cover all admissible parameters within `scope`.

    An incomplete theorem has a `witness`, and among the
    admissible values `uncovered` holds exactly at those in the scope that no case covers. `reason` says
    why the status is undecided, or why the gap of an incomplete theorem could not be written.
    """

    theorem: str
    refs: tuple[str, ...]
    status: Completeness
    uncovered: Node | None = None
    witness: Mapping[str, Node] | None = None
    reason: str | None = None
    scope: Node | None = None

    @property
    def complete(self) -> bool:
        return self.status == Completeness.COMPLETE


def coverage(model: Model, field: VectorField) -> list[Coverage]:
    """Examine each theorem that claims are a `case_of`, in the order of the file."""
    frame, results = own_frame(model.system, field), []
    for theorem in dict.fromkeys(claim.case_of for claim in model.claims if claim.case_of):
        claims = [claim for claim in model.claims if claim.case_of == theorem]
        refs, cases = tuple(c.ref for c in claims), [c.assertion.given or Truth(True) for c in claims]
        entry = Coverage(theorem, refs, Completeness.UNDECIDED, scope=model.theorem_scopes.get(theorem))
        with Attempt() as attempt:
            entry = _decided(entry, cases, frame)
        results.append(replace(entry, reason=str(attempt.stop)) if attempt.stop else entry)
    return results


def _decided(entry: Coverage, cases: Sequence[Node], frame: Frame) -> Coverage:
    field = frame.field

    def gap_in(scope: ClaimScope) -> Formula:
        """A case does not cover the values at which its condition is undefined."""
        missed = (~scope.defined(case) | scope.statement(case, holds=False) for case in cases)
        return scope.condition(entry.scope or Truth(True)) & all_of(missed)

    gap = gap_in(ClaimScope(frame))
    if others := by_name(symbols_of(gap).difference(field.parameters)):
        return replace(entry, reason=f"a case depends on {others[0].text}, which is not a parameter")
    if find(field.domain.where(possibly(gap)), Depth.FULL).impossible:
        return replace(entry, status=Completeness.COMPLETE)
    answer = find(field.domain.where(surely(gap)), Depth.FULL)
    if answer.point is None:
        return replace(entry, reason=answer.reason or doubt_in(gap))
    values = {parameter: answer.point.get(parameter, ONE) for parameter in field.parameters}
    admissible = holds(substituted(field.domain.formula, values))
    if not admissible or not holds(surely(gap_in(ClaimScope(frame).within(Region(), values)))):
        return replace(entry, reason="an uncovered value could not be confirmed")
    witness = {parameter.text: Writer().write(value) for parameter, value in values.items()}
    entry = replace(entry, status=Completeness.INCOMPLETE, witness=witness)
    try:
        return replace(entry, uncovered=_worded(gap, frame))
    except OutOfReach as limit:
        return replace(entry, reason=str(limit))


def _worded(gap: Formula, frame: Frame) -> Node:
    """Write the gap in the file's own names."""
    if not _is_plain(gap):
        raise OutOfReach(doubt_in(gap) or "the uncovered values have no description without a quantifier")
    field, definitions = frame.field, _thresholds(frame)
    offered = readings_by(definitions, field.parameters, field.domain)
    ranking = ranked(field.parameters, factors_of(gap), (), offered, field.domain)
    notation = Notation(field.domain, field.states, ranking, definitions, offered, field.names)
    statement = describe(gap, field.domain, notation).statement
    invented = {name: each.form for name, each in notation.abbreviations.items() if name not in definitions}
    return inline(statement, invented)


def _is_plain(formula: Formula) -> bool:
    return all(map(_is_plain, formula.parts)) if isinstance(formula, Junction) else isinstance(formula, Sign)


def _thresholds(frame: Frame) -> dict[str, Expr]:
    """Find the abbreviations that are rational in the parameters and defined for all admissible ones."""
    scope, field, found = Scope(frame.names), frame.field, {}
    parameters: set[Symbol] = set(field.parameters)
    for name in frame.system.definitions:
        with suppress(OutOfReach):
            value = scope.value(Name(name))
            everywhere = field.domain.simplified(value.defined) == TRUE
            if value.expr.symbols and set(value.expr.generators) <= parameters and everywhere:
                found[name] = value.expr
    return found
