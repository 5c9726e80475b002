"""An equation with a name on its left may define that name, or only set it for a while."""

from dataclasses import replace

from reportgen.algebra.expression import Symbol
from reportgen.algebra.limits import OutOfReach
from reportgen.algebra.writing import Writer
from reportgen.audit.calculus import unknowns_in
from reportgen.audit.cues import Cues
from reportgen.audit.glossary import MARKS, Definition, is_constant, is_variable, untimed
from reportgen.audit.memory import Memory
from reportgen.model.language.syntax import Name, Node, Point, calls, names_in, walk


def define(memory: Memory, definition: Definition, cues: Cues, firm: bool = False) -> bool:
    """Take the equation as a definition if it can be one. A `firm` one is written with :=."""
    if definition.key[0] == "name":
        taken = _of_name(memory, definition, cues, firm)
    else:
        taken = definition if _defines_function_or_rate(memory, definition, firm) else None
    if taken:
        # A function or a matrix is often written out again for a special case.
        special = taken.key[0] == "function" or calls(taken.body, "matrix")
        memory.keep(
            taken, in_passing=special and not (firm or cues.naming) and memory.has_meaning(taken.head)
        )
    return taken is not None


def _defines_function_or_rate(memory: Memory, definition: Definition, firm: bool) -> bool:
    (kind, name, *_), body = definition.key, definition.body
    if is_constant(body) and not firm:
        return False
    if kind == "rate":
        circular = untimed(definition.head) in map(untimed, walk(body))
        return not (circular or (memory.has_meaning(definition.head) and _is_generic(memory, body)))
    if name in memory.glossary.reached(body) or name in memory.setting.base:
        return False
    # x(0) = x_0 is an initial value, and must not make x(1 - x) a call.
    general = all(map(is_variable, definition.parameters))
    return general or len(definition.parameters) > 1 or name not in memory.used


def _is_generic(memory: Memory, body: Node) -> bool:
    try:
        return bool(unknowns_in(*(each.expr for each in memory.meanings.spread([body]))))
    except OutOfReach:
        return True


def _of_name(memory: Memory, definition: Definition, cues: Cues, firm: bool) -> Definition | None:
    name, body, varies = definition.key[1], definition.body, memory.setting.varies
    if name in names_in(body):
        return None
    if name in memory.glossary.reached(body) or name in memory.setting.base:
        return _inverse(memory, definition)
    known, fresh, marked = memory.meanings.is_defined(name), name not in memory.used, name.endswith(MARKS)
    announced, constant = firm or cues.naming, is_constant(body)
    supposed = not announced and (cues.supposing or cues.solving) and not (marked or isinstance(body, Point))
    if calls(body, "matrix"):
        return definition
    if supposed:
        return None
    if constant and not isinstance(body, Point):
        accepted = False  # a number is mostly for one case or one figure
    elif isinstance(body, Point) and any(isinstance(c, Name) and varies(c.name) for c in body.coordinates):
        accepted = not known  # E = (0, y, z) says where the states are, and not what E is
    elif isinstance(body, Name):
        coordinate = "_" in name and varies(name)
        accepted = (announced and (known or "_" in name)) or (not known and (fresh or marked or coordinate))
    else:
        accepted = fresh or known or "_" in name or (announced and not varies(name))
    lasting = firm or (fresh or announced or known or marked)
    return replace(definition, lasting=lasting) if accepted or firm else None


def _inverse(memory: Memory, definition: Definition) -> Definition | None:
    """x = x_1 + a defines x_1, if that is a new coordinate."""
    old = definition.key[1]
    for name in (each for each in names_in(definition.body) if _is_new_coordinate(memory, each, definition)):
        symbol = Symbol(name)
        try:
            difference = memory.setting.bare.value(definition.body).expr - Symbol(old).expr
        except OutOfReach:
            return None
        if difference.is_linear_in(symbol) and not unknowns_in(difference):
            constant, slope = difference.coefficients(symbol)
            return replace(definition, head=Name(name), body=Writer().write(-constant / slope))
    return None


def _is_new_coordinate(memory: Memory, name: str, change: Definition) -> bool:
    """Tell whether it has no meaning, or one from an earlier part of the text that rests on the old name."""
    setting, old = memory.setting, change.key[1]
    if "_" not in name or name in setting.base or not (setting.varies(name) and setting.varies(old)):
        return False
    meaning = memory.glossary.latest(("name", name))
    return meaning is None or (meaning.block != change.block and old in memory.glossary.reached(meaning.body))
