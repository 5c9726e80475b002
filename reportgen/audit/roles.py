"""What a step does, going by the shape of its sides and by what the text has defined."""

from __future__ import annotations

from reportgen.audit.cues import Cues
from reportgen.audit.glossary import is_constant, is_variable, key_of, untimed
from reportgen.audit.intent import Role
from reportgen.audit.meanings import JACOBIANS
from reportgen.audit.memory import Memory
from reportgen.model.language.syntax import Call, Name, Negation, Node, Point, names_in, walk

_INVARIANTS = ("det", "tr", "disc", "abs")


def role_of(memory: Memory, left: Node, right: Node, first: bool, cues: Cues) -> Role | None:
    """None for a name that may simply be given a new meaning."""
    if is_constant(left) != is_constant(right):
        return Role.CONSTANT
    for side in (left, right):
        if _is_model_jacobian(memory, side):
            if memory.on_other_system or _is_at_other_variables(memory, side):
                return None
            at_a_point = any(
                isinstance(n, Point) or getattr(n, "function", "") == "apply" for n in walk(side)
            )
            at_a_point |= any(name.startswith(("J_E", "J_P")) for name in names_in(side))
            return Role.JACOBIAN if at_a_point else Role.DERIVED
        if _is_restated(memory, side):
            return Role.RECALLED if side is right or cues.recalling or is_the_models(memory, side) else None
        if _is_quantity(memory, side):
            return Role.DERIVED
    if _is_symbol(right) or (first and _is_symbol(left)):
        return Role.CONSTANT
    return Role.OPENING if first else Role.REWRITING


def _is_at_other_variables(memory: Memory, side: Node) -> bool:
    names = [name for name in names_in(side) if not memory.meanings.is_defined(name)]
    return any(memory.setting.varies(name) and name not in memory.setting.base for name in names)


def _is_symbol(side: Node) -> bool:
    return isinstance(side.operand if isinstance(side, Negation) else untimed(side), Name)


def _is_model_jacobian(memory: Memory, side: Node) -> bool:
    while isinstance(side, Call) and side.function in _INVARIANTS:
        side = side.arguments[0]
        if isinstance(side, Point):
            return memory.setting.system is not None
    head = side.arguments[0] if isinstance(side, Call) and side.function in ("apply", "at") else side
    if not isinstance(head, Name) or memory.setting.system is None:
        return False
    letter = head.name.split("_")[0]
    if letter not in JACOBIANS or letter in memory.setting.base or memory.meanings.is_defined(head.name):
        return False
    return not memory.meanings.is_defined(letter) and (
        head is not side or memory.meanings.grid(head) is not None
    )


def _is_restated(memory: Memory, side: Node) -> bool:
    """Whether the side is just what an earlier definition defined."""
    match key_of(side):
        case ("name", name):
            return memory.meanings.is_defined(name)
        case ("rate", name, _):
            return memory.has_meaning(side) and not memory.meanings.is_defined(name)
        case ("function", _) if isinstance(side, Call):
            general = all(is_variable(each) and not memory.meanings.grid(each) for each in side.arguments[1:])
            return general and memory.has_meaning(side)
    return False


def is_the_models(memory: Memory, side: Node) -> bool:
    system, key = memory.setting.system, key_of(side)
    if system is None or key is None or key in memory.glossary.current:
        return False
    return (
        _is_model_jacobian(memory, side)
        or key[1] in system.states
        or memory.setting.abbreviation(key[1]) is not None
    )


def _is_quantity(memory: Memory, side: Node) -> bool:
    if not isinstance(side, Call):
        return False
    if side.function in _INVARIANTS:
        inner = side.arguments[0]
        written_out = isinstance(inner, Call) and inner.function == "matrix"
        return not written_out and bool(names_in(inner)) and memory.meanings.grid(inner) is not None
    return side.function in ("apply", "dot", "prime", "by", "partial", "at")
