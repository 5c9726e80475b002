"""This reads each [[claim]]: what it asserts, of which system, and in which chart or coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.model.dependence import variables_of
from reportgen.model.file.schema import AssertionTable, ClaimTable, TheoremTable
from reportgen.model.functions import ARITHMETIC, IN_CHARTS, IN_CLAIMS, IN_COORDINATES, Sort
from reportgen.model.language.syntax import Node
from reportgen.model.model import CHARTS, ORIGINAL, Assertion, Borrowed, Caveat, Claim, Model, Rank, System
from reportgen.model.place import Place, nearest
from reportgen.model.statuses import Status
from reportgen.model.tables.checking import NameScope, check, read_formula, scope_of
from reportgen.model.tables.reduction import original_scope


def read_claims(tables: list[ClaimTable], model: Model, root: Place) -> tuple[Claim, ...]:
    scopes: dict[tuple[str | None, ...], NameScope] = {}
    claims = []
    for index, table in enumerate(tables):
        place, subject = root / "claim" / index, (table.system, table.chart, *table.coordinates)
        if subject not in scopes:
            scopes[subject] = _scope(table, model, place, root)
        # The report names things of the model's own system, or with `reduce` those of another.
        borrowed: list[Borrowed] | None = None if any(subject) or model.reduce else []
        claim = _read_claim(table, index + 1, replace(scopes[subject], borrowed=borrowed), place)
        claims.append(replace(claim, borrowed=tuple(dict.fromkeys(borrowed or ()))))
    for index, claim in enumerate(claims):
        _check_cause(claim, claims, root / "claim" / index / "follows_from")
    return tuple(claims)


def _check_cause(claim: Claim, claims: Sequence[Claim], place: Place) -> None:
    if (ref := claim.follows_from) is None:
        return
    place.require_among([each.ref for each in claims], ref, f'no claim has ref = "{ref}"')
    cause, *others = (each for each in claims if each.ref == ref)
    if others:
        raise place.error(f'{len(others) + 1} claims have ref = "{ref}": give the cause a ref of its own')
    if cause is claim:
        raise place.error("a claim cannot follow from itself")
    if cause.expect != Status.REFUTED:
        raise place.error(f'"{ref}" is no erratum: it lacks expect = "refuted"')
    if cause.follows_from is not None:
        raise place.error(f'"{ref}" itself follows from "{cause.follows_from}": name the first cause')


def read_theorem_scopes(
    tables: Mapping[str, TheoremTable], claims: Sequence[Claim], system: System, place: Place
) -> dict[str, Node]:
    theorems = {claim.case_of for claim in claims if claim.case_of}
    for name in tables:
        (place / name).require_among(theorems, name, f'no claim has case_of = "{name}"')
    scope = scope_of(system, IN_CLAIMS, "in the scope of a theorem")
    return {
        name: read_formula(table.given, Sort.STATEMENT, scope, place / name / "given")
        for name, table in tables.items()
    }


def _scope(table: ClaimTable, model: Model, place: Place, root: Place) -> NameScope:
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


def _read_claim(table: ClaimTable, number: int, scope: NameScope, place: Place) -> Claim:
    if table.then is None and table.chain is None:
        raise place.error(f"a claim needs then or chain{_unknown_keys(table)}")
    if table.case_of and (table.system is not None or table.coordinates or table.chart):
        raise (place / "case_of").error(
            "a case is about the model itself, without system, chart or coordinates"
        )
    for key, expect in (("rank", "refuted"), ("follows_from", "refuted"), ("caveat", "proved")):
        if getattr(table, key) is not None and table.expect != expect:
            raise (place / key).error(f'this is only for a claim with expect = "{expect}"')
    if table.caveat and not table.note:
        raise (place / "caveat").error("a caveat needs a note that says what is missing")
    assertion = _read_assertion(table, scope, place)
    return Claim(
        ref=table.ref or f"claim {number}",
        place=place.file_and_line,
        assertion=assertion,
        expect=Status(table.expect),
        correction=_read_correction(table.correction, assertion, scope, place / "correction"),
        note=table.note,
        system=table.system,
        coordinates=tuple(table.coordinates),
        case_of=table.case_of or None,
        chart=table.chart,
        own=table.own,
        rank=Rank(table.rank) if table.rank else None,
        follows_from=table.follows_from,
        caveat=Caveat(table.caveat) if table.caveat else None,
    )


def _read_correction(
    table: AssertionTable | None, claimed: Assertion, scope: NameScope, place: Place
) -> Assertion | None:
    if table is None:
        return None
    own = _read_assertion(table, scope, place)
    if own == Assertion(None, None):
        raise place.error(f"a correction needs given, then or chain{_unknown_keys(table)}")
    conclusion = own if own.then or own.chain else claimed
    return Assertion(own.given or claimed.given, conclusion.then, conclusion.chain)


def _read_assertion(table: AssertionTable, scope: NameScope, place: Place) -> Assertion:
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


def read_chart_coordinates(names: Sequence[str], place: Place) -> tuple[str, ...]:
    if len(names) != 2 or names[0] == names[1]:
        raise place.error('two different names are needed, such as ["u", "v"]')
    for name in names:
        place.require_name(name)
    return tuple(names)


def chart_scope(chart: str, system: System, coordinates: Sequence[str], place: Place) -> NameScope:
    """The states keep a meaning, as functions of the chart's coordinates. The named points have none."""
    if chart not in CHARTS:
        raise place.error(f"{chart!r} is not a chart: choose one of {', '.join(CHARTS)}")
    if len(system.states) != 2:
        raise place.error(f"a chart needs exactly 2 states, and there are {len(system.states)}")
    if taken := system.names.intersection(coordinates):
        remedy = 'choose other names, as in chart_coordinates = ["p", "q"] at the top of the file'
        raise place.error(f"the chart's coordinate {min(taken)} already has a meaning: {remedy}")
    scope = scope_of(system, ARITHMETIC | {"rhs"}, "in a claim with a chart")
    return replace(
        scope,
        functions=IN_CHARTS,
        numbers=scope.numbers.union(coordinates),
        variables=scope.variables.difference(system.states).union(coordinates),
        evolving=scope.evolving.union(coordinates),
        barred={**scope.barred, **dict.fromkeys(scope.points, "write the point in the chart's coordinates")},
    )


def read_coordinates(texts: Mapping[str, str], system: System, place: Place) -> dict[str, Node]:
    """The names that the entries use are checked for each claim, which says what comes before them."""
    if len(texts) != len(system.states):
        raise place.error(f"one entry for each state is needed, {len(system.states)} in all")
    for name in texts:
        (place / name).require_name(name)
        if name in system.names:
            raise (place / name).error(f"{name} already has a meaning, and a coordinate needs a new name")
    return {name: (place / name).parse(text) for name, text in texts.items()}


def coordinate_scope(
    keys: Sequence[str], model: Model, chart: NameScope | None, place: Place, tables: Place
) -> NameScope:
    """`place` is that of the claim's list of keys, and `tables` that of [coordinates].

    The first table is written in the states, or in the coordinates of the `chart`.
    """
    system = model.system
    current = model.chart_coordinates if chart else system.states
    evolving = {*system.states, *current}
    for key in keys:
        place.require_among(model.coordinates, key, f"there is no [coordinates.{key}]")
        table = model.coordinates[key]
        if repeated := evolving & table.keys():
            owners = "the chart and the listed tables" if chart else "the listed tables"
            raise place.error(f"two of {owners} have a coordinate {min(repeated)}")
        _check_table(table, current, model, tables / key, place.file_and_line)
        current = tuple(table)
        evolving.update(table)
    scope = scope_of(system, IN_COORDINATES, "in a claim with coordinates")
    return replace(
        scope,
        numbers=scope.numbers | evolving,
        variables=scope.variables.difference(system.states).union(current),
        evolving=frozenset(evolving),
        barred={**(chart or scope).barred, **scope.barred, **dict.fromkeys(scope.points, "it is a point")},
    )


def _check_table(
    table: Mapping[str, Node], before: Sequence[str], model: Model, place: Place, claim: str
) -> None:
    system = model.system
    scope = scope_of(system, ARITHMETIC, "in a coordinate")
    scope = scope.with_variables(name for each in (before, *model.coordinates.values()) for name in each)
    for name, tree in table.items():
        check(tree, Sort.NUMBER, scope, place / name)
        if others := variables_of(tree, system) - {*before, *system.parameters}:
            needed = f"for the claim at {claim} it must be written in {', '.join(before)} and parameters"
            raise (place / name).error(f"this depends on {min(others)}, but {needed}")
