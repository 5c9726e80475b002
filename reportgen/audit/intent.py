"""The shape of a step, and the words around it, show whether it was meant as an identity."""

from dataclasses import dataclass
from enum import Enum, auto

from reportgen.algebra.expression import Expr
from reportgen.algebra.writing import length
from reportgen.audit.cues import Cues
from reportgen.audit.glossary import MARKS, is_constant, is_variable, key_of, untimed
from reportgen.audit.manuscript.forms import DERIVED
from reportgen.audit.meanings import JACOBIANS, Meanings
from reportgen.audit.memory import Memory
from reportgen.audit.results import Slip, SlipKind
from reportgen.model.functions import INVARIANTS
from reportgen.model.language.shapes import terms_of
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Point,
    Product,
    Sum,
    calls,
    calls_in,
    names_in,
    walk,
)


class Role(Enum):
    """A role is what a step does, as far as its shape and its place in the chain show."""

    REWRITING = auto()  # one formula after another, later in a chain
    OPENING = auto()  # the same as the first step, where it may be an equation
    JACOBIAN = auto()  # an entry or invariant of the model's Jacobian, at a stated point
    DERIVED = auto()  # the value of a derivative, a determinant or a function
    RECALLED = auto()  # a name, and what it is known to stand for
    CONSTANT = auto()  # a formula and a number or one symbol, as in most equations


_COMPUTED = (Role.JACOBIAN, Role.DERIVED, Role.RECALLED)


@dataclass(frozen=True)
class Stance:
    """A `later` step is not its chain's first. `odd` is the side, 0 or 1, whose neighbours agree.

    A `nullified` chain is set equal to zero.
    """

    role: Role
    cues: Cues
    opens_row: bool = False
    later: bool = False
    nullified: bool = False
    odd: int | None = None
    order: tuple[int, ...] = (1, 0)


def _sorted(node: Node) -> object:
    """Return a key that is the same for trees which differ only in the order of terms and factors."""
    if isinstance(node, Sum | Product):
        return type(node), tuple(sorted(map(repr, map(_sorted, node.children))))
    if isinstance(node, Name | Number):
        return node
    return getattr(node, "function", type(node)), tuple(map(_sorted, node.children))


def _is_collected(node: Node) -> bool:
    """Tell whether it has no bracket left to multiply out."""
    return not any(isinstance(part, Sum | Call) for part in walk(*terms_of(node)))


def _are_related(left: Expr, right: Expr) -> bool:
    """Tell whether the sides share half their terms, over one denominator. An equation shares few."""
    scale = (left.denominator / right.denominator).numerator * right.denominator
    terms = [{frozenset(powers.items()): c for c, powers in (each * scale).terms} for each in (left, right)]
    shared = terms[0].keys() & terms[1].keys()
    if len(left.symbols) < 2:
        shared = {each for each in shared if terms[0][each] == terms[1][each]}
    return bool(shared) and 2 * len(shared) >= min(map(len, terms))


class Indications:
    """This weighs the signs that two different formulas were meant to be equal."""

    def __init__(self, meanings: Meanings, sides: tuple[Node, Node], stance: Stance) -> None:
        self._meanings, self._sides, self._stance = meanings, sides, stance
        self._values = [meanings.value(each).expr for each in sides]
        self._essential = [{each.text for each in value.symbols} for value in self._values]
        self._written = [
            self._symbols_in(each) | own for each, own in zip(sides, self._essential, strict=True)
        ]

    def _symbols_in(self, side: Node) -> set[str]:
        """Return the symbols of a side, with those that cancel and those behind a name."""
        own = {name for name in names_in(side) if not self._meanings.is_defined(name)}
        named = [Name(name) for name in names_in(side) if name not in own]
        return own | {s.text for each in self._meanings.spread(named) for s in each.expr.symbols}

    @property
    def balanced(self) -> bool:
        """Tell whether no symbol comes or goes, as one would if something were substituted."""
        return self._essential[0] <= self._written[1] and self._essential[1] <= self._written[0]

    def may_be_rescaled(self) -> bool:
        """In a = b = 0, b may be a multiple of a."""
        left, right = (
            {f for f, power in each.factors[1].items() if power > 0 and f.size > 1} for each in self._values
        )
        return self._stance.nullified and bool(left) and bool(right) and (left <= right or right <= left)

    def suffices(self) -> bool:
        """Tell whether the step was plainly meant to hold, even if no one edit mends it."""
        role, cues = self._stance.role, self._stance.cues
        symbols = self._essential[0] | self._essential[1]
        system = self._meanings.setting.system
        if self._stance.odd is not None and self.balanced:
            return True
        if not symbols and role is not Role.RECALLED:
            return self._is_wrong_arithmetic()
        # An equilibrium or a derivative obeys equations that the text need not repeat.
        if any(name.endswith((*MARKS, "_dot")) or "_by_" in name for name in symbols):
            return False
        if cues.truncating or (cues.resting and any(map(self._meanings.setting.varies, symbols))):
            return False
        wary = cues.solving or cues.hedging or cues.varying
        if role is Role.JACOBIAN and system and symbols <= set(system.parameters):
            return not wary and bool(self._essential[1])
        if not self.balanced or role in (Role.RECALLED, Role.CONSTANT):
            return False
        derived = calls_in(self._sides, *DERIVED)
        related = _are_related(*self._values)
        if role is Role.REWRITING and not derived:
            return self._stance.opens_row or (not wary and (related or len(symbols) > 1))
        if wary or cues.supposing or cues.naming or all(map(_is_collected, self._sides)):
            return False
        return related or (cues.rewriting and role is Role.OPENING and not derived)

    def _is_wrong_arithmetic(self) -> bool:
        """Two different numbers are no equation, unless definitions made them so."""
        derived = calls_in(self._sides, *DERIVED)
        defined = any(map(self._meanings.is_defined, names_in(*self._sides)))
        return not (derived or defined or self._stance.cues.solving) and max(map(length, self._sides)) > 1

    def is_equation(self, slip: Slip) -> bool:
        """Sides that differ in one token and in nothing else are a likely equation, if they open a chain."""
        return self._stance.role is Role.OPENING and self._stance.odd is None and self._is_trivial(slip)

    def _is_trivial(self, slip: Slip) -> bool:
        return _sorted(slip.mended) == _sorted(self._sides[slip.side == "left"])

    def accepts(self, slip: Slip) -> bool:
        """Tell whether that an edit mends the step shows that it was meant to hold."""
        role, cues = self._stance.role, self._stance.cues
        index = int(slip.side == "right")
        other, size = self._sides[1 - index], sum(map(length, self._sides))
        if self._stance.odd is not None:
            return True
        if any(name.endswith("_dot") or "_by_" in name for name in self._essential[0] ^ self._essential[1]):
            return False
        changed = set(names_in(slip.old)) ^ set(names_in(slip.new))
        if self._is_renaming(slip, index) or (cues.truncating and not self.balanced):
            return False
        if self._is_trivial(slip):
            return role is Role.REWRITING and size >= 6 and not (cues.solving or cues.hedging)
        if role is Role.REWRITING:
            return self._stance.opens_row or size >= 12 or not (cues.solving or cues.varying)
        if cues.solving or (cues.varying and (role is Role.RECALLED or size < 12)):
            return False
        if role is Role.CONSTANT:
            return self._accepts_beside_a_constant(slip, self._sides[index], other)
        if role is Role.OPENING:
            return size >= (8 if cues.hedging or (slip.kind == SlipKind.SYMBOL and not self.balanced) else 5)
        if length(self._sides[index]) < 2 or calls(self._sides[index], *DERIVED, "entry", "tr"):
            return False
        # A name may be given a new meaning, and a quantity be taken for a variant of the model.
        if role is Role.RECALLED and (cues.naming or cues.supposing):
            return False
        return not (changed and slip.kind == SlipKind.FACTOR and not self.balanced and role is Role.RECALLED)

    def _accepts_beside_a_constant(self, slip: Slip, edited: Node, other: Node) -> bool:
        if self._stance.cues.hedging or slip.kind in (SlipKind.SUBSCRIPT, SlipKind.SYMBOL):
            return False
        if length(edited) == 1:
            return bool(
                self._stance.later and length(other) >= 4 and set(names_in(edited)) & self._written[0]
            )
        return length(edited) >= (4 if names_in(other) else 6)

    def _is_renaming(self, slip: Slip, index: int) -> bool:
        """Tell whether one symbol simply takes another's place, as when x_0 or K is put for x."""
        old, new = set(names_in(slip.old)), set(names_in(slip.new))
        gone, come = old - new, new - old
        if slip.kind not in (SlipKind.SYMBOL, SlipKind.SUBSCRIPT) or not gone or not come:
            return False
        if self._stance.role in _COMPUTED and gone | come <= self._meanings.setting.base:
            return False
        if slip.kind == SlipKind.SUBSCRIPT and all(
            "_" in name and not name.endswith(MARKS) for name in gone | come
        ):
            return False
        edited, other = self._sides[index], self._sides[1 - index]
        return gone.isdisjoint(names_in(other)) and come.isdisjoint(names_in(edited))


_INVARIANTS = (*INVARIANTS, "abs")


def role_of(memory: Memory, left: Node, right: Node, first: bool, cues: Cues) -> Role | None:
    """Return the step's role, or None for a name that may simply be given a new meaning."""
    if is_constant(left) != is_constant(right):
        return Role.CONSTANT
    for side in (left, right):
        if _is_model_jacobian(memory, side):
            if memory.on_other_system or _is_at_other_variables(memory, side):
                return None
            at_a_point = any(isinstance(each, Point) or calls(each, "apply") for each in walk(side))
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
    while calls(side, *_INVARIANTS):
        side = side.arguments[0]
        if isinstance(side, Point):
            return memory.setting.system is not None
    head = side.arguments[0] if calls(side, "apply", "at") else side
    if not isinstance(head, Name) or memory.setting.system is None:
        return False
    letter = head.name.split("_")[0]
    if letter not in JACOBIANS or letter in memory.setting.base or memory.meanings.is_defined(head.name):
        return False
    return not memory.meanings.is_defined(letter) and (
        head is not side or memory.meanings.grid(head) is not None
    )


def _is_restated(memory: Memory, side: Node) -> bool:
    """Tell whether the side is just what an earlier definition defined."""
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
    return _is_model_jacobian(memory, side) or key[1] in (*system.states, *system.definitions, *system.points)


def _is_quantity(memory: Memory, side: Node) -> bool:
    if not calls(side, *_INVARIANTS):
        return calls(side, *DERIVED)
    inner = side.arguments[0]
    return not calls(inner, "matrix") and bool(names_in(inner)) and memory.meanings.grid(inner) is not None
