"""A [[claim]]: what it asserts, and about which system."""

from collections.abc import Iterator, Mapping, Sequence

from reportgen.model.charts import chart_scope
from reportgen.model.checking import read_formula
from reportgen.model.coordinates import coordinate_scope
from reportgen.model.functions import IN_CLAIMS, Sort
from reportgen.model.language.syntax import Node
from reportgen.model.model import CHARTS, ORIGINAL, Assertion, Claim, Model, System
from reportgen.model.place import Place, nearest
from reportgen.model.reduction import original_scope
from reportgen.model.schema import AssertionTable, ClaimTable, TheoremTable
from reportgen.model.scope import Scope, scope_of


def read_claims(tables: list[ClaimTable], model: Model, root: Place) -> tuple[Claim, ...]:
    scopes: dict[tuple[str | None, ...], Scope] = {}
    claims = []
    for index, table in enumerate(tables):
        place, subject = root / "claim" / index, (table.system, table.chart, *table.coordinates)
        if subject not in scopes:
            scopes[subject] = _scope(table, model, place, root)
        claims.append(_read_claim(table, index + 1, scopes[subject], place))
    return tuple(claims)


def read_theorem_scopes(
    tables: Mapping[str, TheoremTable], claims: Sequence[Claim], system: System, place: Place
) -> dict[str, Node]:
    theorems = {claim.case_of for claim in claims if claim.case_of}
    for name in tables:
        if name not in theorems:
            raise (place / name).error(f'no claim has case_of = "{name}"{nearest(name, theorems)}')
    scope = scope_of(system, IN_CLAIMS, "in the scope of a theorem")
    return {
        name: read_formula(table.given, Sort.STATEMENT, scope, place / name / "given")
        for name, table in tables.items()
    }


def formulas_of(claim: Claim) -> Iterator[Node]:
    for assertion in filter(None, (claim.assertion, claim.correction)):
        yield from filter(None, (assertion.given, assertion.then, *assertion.chain))


def _scope(table: ClaimTable, model: Model, place: Place, root: Place) -> Scope:
    if table.coordinates and table.system is not None:
        raise (place / "coordinates").error("coordinates cannot be combined with system")
    if table.system == ORIGINAL:
        if model.reduction is None:
            raise (place / "system").error("the file has no [original]")
        if table.chart is not None:
            raise (place / "chart").error("a chart is of the model or of a side system, not of the original")
        return original_scope(model.reduction, model.system)
    if table.system is not None and table.system not in model.systems:
        known = [*model.systems, ORIGINAL] if model.reduction else list(model.systems)
        remedy = (
            f'; write chart = "{table.system}"' if table.system in CHARTS else nearest(table.system, known)
        )
        raise (place / "system").error(f"there is no [systems.{table.system}]{remedy}")
    system = model.system if table.system is None else model.systems[table.system]
    chart = (
        None
        if table.chart is None
        else chart_scope(table.chart, system, model.chart_coordinates, place / "chart")
    )
    if table.coordinates:
        return coordinate_scope(table.coordinates, model, chart, place / "coordinates", root / "coordinates")
    return chart or scope_of(system, IN_CLAIMS, "in a claim")


def _read_claim(table: ClaimTable, number: int, scope: Scope, place: Place) -> Claim:
    if table.then is None and table.chain is None:
        raise place.error(f"a claim needs then or chain{_unknown_keys(table)}")
    if table.case_of and (table.system is not None or table.coordinates or table.chart):
        raise (place / "case_of").error(
            "a case is about the model itself, without system, chart or coordinates"
        )
    assertion = _read_assertion(table, scope, place)
    return Claim(
        ref=table.ref or f"claim {number}",
        place=place.file_and_line,
        assertion=assertion,
        expect=table.expect,
        correction=_read_correction(table.correction, assertion, scope, place / "correction"),
        note=table.note,
        system=table.system,
        coordinates=tuple(table.coordinates),
        case_of=table.case_of or None,
        chart=table.chart,
        own=table.own,
    )


def _read_correction(
    table: AssertionTable | None, claimed: Assertion, scope: Scope, place: Place
) -> Assertion | None:
    if table is None:
        return None
    own = _read_assertion(table, scope, place)
    if own == Assertion(None, None):
        raise place.error(f"a correction needs given, then or chain{_unknown_keys(table)}")
    conclusion = own if own.then or own.chain else claimed
    return Assertion(own.given or claimed.given, conclusion.then, conclusion.chain)


def _read_assertion(table: AssertionTable, scope: Scope, place: Place) -> Assertion:
    if table.then is not None and table.chain is not None:
        raise place.error("give then or chain, not both")
    if table.chain is not None and len(table.chain) < 2:
        raise (place / "chain").error("a chain needs at least two entries")
    given, then = (
        None if text is None else read_formula(text, Sort.STATEMENT, scope, place / key)
        for key, text in (("given", table.given), ("then", table.then))
    )
    entries = enumerate(table.chain or ())
    chain = tuple(read_formula(text, Sort.NUMBER, scope, place / "chain" / index) for index, text in entries)
    return Assertion(given, then, chain)


def _unknown_keys(table: AssertionTable) -> str:
    known = type(table).model_fields
    return "".join(f"; {key!r} is not a key{nearest(key, known)}" for key in table.model_extra or ())
