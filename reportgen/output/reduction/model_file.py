"""A reduced model is written as a model file, with the system that it came from in [original]."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analyses.scaling.change_of_variables import Carrier
from reportgen.analyses.scaling.results import Proposal
from reportgen.model.file.toml_text import Table, toml_text
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Node, inline
from reportgen.model.model import ORIGINAL, Assertion, Claim, Model, Prose, System
from reportgen.model.statuses import Status
from reportgen.output.reduction.text import unusual_ranges


def _words(prose: Prose) -> str:
    return "".join(each if isinstance(each, str) else f"${plain(each)}$" for each in prose)


def _figure(figure: object) -> Table:
    return {"at" if key == "values" else key: each for key, each in vars(figure).items() if key != "place"}


def _claim(claim: Claim, system: System) -> Table:
    """[original] has no abbreviations and no points, so they are written out."""

    def spelled(node: Node) -> Node:
        for _ in system.points_at_infinity or [None]:  # One may be the antipode of another.
            node = inline(system.written_out(node), replace(system, definitions={}).named_trees)
        return system.written_out(node)

    def parts(each: Assertion) -> Table:
        given, then = each.given and spelled(each.given), each.then and spelled(each.then)
        return {"given": given, "then": then, "chain": list(map(spelled, each.chain))}

    return {
        "ref": claim.ref,
        "system": ORIGINAL,
        **parts(claim.assertion),
        "expect": None if claim.expect == Status.PROVED else claim.expect,
        "correction": claim.correction and parts(claim.correction),
        "own": claim.own or None,
        "note": claim.note,
    }


def _tables(
    model: Model, written: Model, proposal: Proposal, claims: list[Claim]
) -> Iterator[tuple[str, Table]]:
    system, scaling = model.system, proposal.scaling
    about = {"title": model.title, "author": model.author, "source": model.source}
    settings = {"constants": system.constants, "assume": system.assumptions, "infinity": model.infinity}
    yield "", {**about, **settings, "infected": system.infected}
    yield "[equations]", system.equations
    yield "[ranges]", unusual_ranges(system)
    yield "[define]", system.definitions
    yield "[points]", {**system.points, **system.points_at_infinity}
    yield "[new_infections]", system.new_infections
    offers = system.bounding_function, system.escape_region, system.dulac, system.lyapunov
    for head, offer in zip(("[bounded]", "[unbounded]", "[dulac]", "[lyapunov]"), offers, strict=True):
        yield head, vars(offer) if offer else {}
    # Any further variables of the claims are among the written system's ranges.
    ranges = {
        name: each.mapped(written.system.written_out)
        for name, each in written.system.ranges.items()
        if claims or name in scaling.system.ranges
    }
    yield "[original]", {"time": scaling.time, "assume": scaling.system.assumptions}
    yield "[original.equations]", scaling.system.equations
    yield "[original.ranges]", unusual_ranges(replace(scaling.system, ranges=ranges))
    yield "[original.change]", scaling.change
    known = {*ranges, *system.ranges, *system.named_trees}
    yield "[describe]", {name: _words(each) for name, each in model.descriptions.items() if name in known}
    yield "[latex]", {name: each.tex for name, each in model.spellings.items() if name in known}
    placed = {k: each for k, each in model.paragraphs.items() if k in known or k not in written.system.points}
    yield "[paragraphs]", {key: "\n\n".join(map(_words, each)) for key, each in placed.items()}
    for key, figures in (("example", model.examples), ("diagram", model.diagrams), ("map", model.maps)):
        yield from ((f"[[{key}]]", _figure(each)) for each in figures)
    yield from (("[[claim]]", _claim(each, written.system)) for each in claims)


def model_text(written: Model, proposal: Proposal) -> tuple[str, list[str]]:
    """Return the text, and warnings of what it leaves out."""
    model = Carrier(replace(written, warnings=()), proposal).model()
    claims = [c for c in written.claims if not (c.system or c.chart or c.coordinates or c.borrowed)]
    warnings = list(model.warnings)
    if left := [each.ref for each in written.claims if each.borrowed]:
        cause = "they use names that the file does not define"
        warnings.append(f"{written.file}: these claims are not copied, since {cause}: {', '.join(left)}")
    if left := [each.ref for each in written.claims if each not in claims and not each.borrowed]:
        cause = "they need coordinates, a chart or another system; `reduce = true` keeps them"
        warnings.append(f"{written.file}: these claims are not copied, since {cause}: {', '.join(left)}")
    if any(each.case_of for each in claims):
        cause = "the claims become claims on [original]"
        warnings.append(f"{written.file}: case_of is not copied, since {cause}")
    return toml_text(_tables(model, written, proposal, claims)), warnings
