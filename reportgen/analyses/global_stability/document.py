"""The structure of a model as JSON and as lines for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from reportgen.algebra.conditions import conjunction
from reportgen.analyses.documents import Document
from reportgen.analyses.equilibria.document import derivation_document
from reportgen.analyses.equilibria.lines import derivation_lines
from reportgen.analyses.global_stability.results import Conservation, GlobalStability, Reproduction, Structure
from reportgen.model.language.plain import plain
from reportgen.model.language.syntax import Name, Node, Truth, inline
from reportgen.model.model import Model


def structure_document(structure: Structure, model: Model) -> Document:
    """Formulas use the abbreviations of the whole document; those of the level set use its own."""
    epidemic, dulac = structure.epidemic, structure.dulac

    def text(node: Node | None, names: Mapping[str, Node] | None = None) -> str | None:
        if node is None:
            return None
        for table in (names or {}, *({n: t} for n, t in reversed([*structure.definitions.items()]))):
            node = inline(node, table)
        return plain(node)

    def number(each: Reproduction) -> Document:
        direction = each.direction
        matrices = {"F": each.gains, "V": each.transitions, "next_generation": each.generation}
        return {
            "name": each.name,
            "value": text(each.value, each.parts),
            "polynomial": text(each.polynomial),
            "equilibrium": each.equilibrium,
            "point": list(map(text, each.point)),
            "when": text(each.given),
            **{key: [list(map(text, row)) for row in matrix] for key, matrix in matrices.items()},
            "bifurcation": direction
            and {
                "parameter": direction.parameter,
                "value": text(direction.critical),
                "when": text(direction.given),
                "coefficient": text(direction.coefficient),
                "forward": text(direction.forward),
                "backward": text(direction.backward),
            },
            "reason": each.reason,
        }

    def attractor(each: GlobalStability) -> Document:
        return {
            "equilibrium": each.equilibrium,
            "when": text(each.given),
            "basin": text(each.basin),
            "method": "lyapunov" if each.lyapunov else "poincare_bendixson",
            "function": each.lyapunov and text(each.lyapunov.function, each.lyapunov.names),
        }

    return {
        "conserved": structure.conservation and _conservation(structure.conservation, model),
        "epidemic": epidemic
        and {
            "new_infections": {state: text(rate) for state, rate in epidemic.infections.items()},
            "reproduction_numbers": list(map(number, epidemic.numbers)),
            "reason": epidemic.reason,
        },
        "no_cycles": dulac and {"function": text(dulac.function), "when": text(dulac.given)},
        "globally_stable": list(map(attractor, structure.attractors)),
        "rejected": list(structure.rejected),
    }


def _conservation(found: Conservation, model: Model) -> dict[str, Any]:
    level = None
    if found.system and found.derivation:
        level = derivation_document(
            Model(model.name, model.file, model.title, found.system), found.derivation
        )
    return {
        "totals": {name: plain(each) for name, each in found.totals.items()},
        "eliminated": {name: plain(each) for name, each in found.eliminated.items()},
        "constraint": found.constraint and plain(found.constraint),
        "level_set": level,
        "reason": found.reason,
    }


def _when(given: Node) -> str:
    return "" if given == Truth(True) else f", if {plain(given)}"


def structure_lines(structure: Structure) -> Iterator[str]:
    if found := structure.conservation:
        yield from (f"Conserved: {name} = {plain(each)}" for name, each in found.totals.items())
        if found.derivation:
            yield "Within a level set, where " + ", ".join(
                f"{s} = {plain(e)}" for s, e in found.eliminated.items()
            )
            yield from (f"  {line}" for line in derivation_lines(found.derivation))
    for each in structure.epidemic.numbers if structure.epidemic else ():
        yield from _number_lines(each)
    if dulac := structure.dulac:
        yield f"No periodic orbit{_when(dulac.given)} (Dulac function {plain(dulac.function)})"
    for attractor in structure.attractors:
        part = "" if attractor.basin == Truth(True) else f" where {plain(attractor.basin)}"
        yield f"{attractor.equilibrium} is globally asymptotically stable{part}{_when(attractor.given)}"


def _number_lines(each: Reproduction) -> Iterator[str]:
    value = plain(inline(each.value or each.polynomial or Name(each.name), each.parts))
    link = "=" if each.value else "is the largest real root of"
    yield f"Reproduction number: {each.name} {link} {value}{_when(each.given)}"
    if not (direction := each.direction):
        yield f"  the bifurcation at {each.name} = 1 is undecided: {each.reason}"
        return
    for word, condition in (("forward", direction.forward), ("backward", direction.backward)):
        if condition != Truth(False):
            when = _when(conjunction([direction.given, condition]))
            yield f"  the bifurcation at {each.name} = 1 is {word}{when}"


def structure_warnings(structure: Structure) -> Iterator[str]:
    yield from structure.rejected
    if structure.epidemic and structure.epidemic.reason:
        yield f"the reproduction number is undecided: {structure.epidemic.reason}"
    if structure.conservation and structure.conservation.reason:
        yield f"stability within a level set is undecided: {structure.conservation.reason}"
