"""Whether an equality that is no identity was meant as one."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from reportgen.algebra.expression import Expr
from reportgen.audit.cues import Cues
from reportgen.audit.glossary import MARKS
from reportgen.audit.meanings import Meanings
from reportgen.audit.results import Slip
from reportgen.model.language.shapes import children
from reportgen.model.language.syntax import Call, Name, Node, Number, Product, Sum, names_in, walk

_DERIVED = ("dot", "prime", "by", "partial", "at", "apply")
_QUANTITIES = (*_DERIVED, "entry", "tr")


class Role(Enum):
    """What a step does, as far as its shape and its place in the chain show."""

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


def leaves(node: Node) -> int:
    return sum(isinstance(each, Name | Number) for each in walk(node))


def _sorted(node: Node) -> object:
    """The same for trees that differ only in the order of terms and factors."""
    if isinstance(node, Sum | Product):
        return type(node), tuple(sorted(map(repr, map(_sorted, children(node)))))
    if isinstance(node, Name | Number):
        return node
    return getattr(node, "function", type(node)), tuple(map(_sorted, children(node)))


def _is_collected(node: Node) -> bool:
    """Whether it has no bracket left to multiply out."""
    terms = node.terms if isinstance(node, Sum) else (node,)
    return not any(isinstance(part, Sum | Call) for term in terms for part in walk(term))


def _are_related(left: Expr, right: Expr) -> bool:
    """Whether, over one denominator, the sides have half their terms in common. An equation has few."""
    scale = (left.denominator / right.denominator).numerator * right.denominator
    terms = [{frozenset(powers.items()): c for c, powers in (each * scale).terms} for each in (left, right)]
    shared = terms[0].keys() & terms[1].keys()
    if len(left.symbols) < 2:
        shared = {each for each in shared if terms[0][each] == terms[1][each]}
    return bool(shared) and 2 * len(shared) >= min(map(len, terms))


class Evidence:
    """The signs that two different formulas were meant to be equal."""

    def __init__(self, meanings: Meanings, sides: tuple[Node, Node], stance: Stance) -> None:
        self._meanings, self._sides, self._stance = meanings, sides, stance
        self._values = [meanings.value(each).expr for each in sides]
        self._essential = [{each.text for each in value.symbols} for value in self._values]
        self._written = [
            self._symbols_in(each) | own for each, own in zip(sides, self._essential, strict=True)
        ]

    def _symbols_in(self, side: Node) -> set[str]:
        """With those that cancel, and those behind a name."""
        own = {name for name in names_in(side) if not self._meanings.is_defined(name)}
        named = [Name(name) for name in names_in(side) if name not in own]
        return own | {s.text for each in self._meanings.spread(named) for s in each.expr.symbols}

    @property
    def balanced(self) -> bool:
        """Whether no symbol comes or goes, as one would if something were substituted."""
        return self._essential[0] <= self._written[1] and self._essential[1] <= self._written[0]

    def may_be_rescaled(self) -> bool:
        """In a = b = 0, b may be a multiple of a."""
        left, right = (
            {f for f, power in each.factors[1].items() if power > 0 and f.size > 1} for each in self._values
        )
        return self._stance.nullified and bool(left) and bool(right) and (left <= right or right <= left)

    def suffices(self) -> bool:
        """Even though no one edit mends the step."""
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
        derived = any(
            getattr(node, "function", "") in _DERIVED for side in self._sides for node in walk(side)
        )
        related = _are_related(*self._values)
        if role is Role.REWRITING and not derived:
            return self._stance.opens_row or (not wary and (related or len(symbols) > 1))
        if wary or cues.supposing or cues.naming or all(map(_is_collected, self._sides)):
            return False
        return related or (cues.rewriting and role is Role.OPENING and not derived)

    def _is_wrong_arithmetic(self) -> bool:
        """Two different numbers are no equation, unless definitions made them so."""
        nodes = [node for side in self._sides for node in walk(side)]
        derived = any(getattr(node, "function", "") in _DERIVED for node in nodes)
        defined = any(isinstance(node, Name) and self._meanings.is_defined(node.name) for node in nodes)
        return not (derived or defined or self._stance.cues.solving) and max(map(leaves, self._sides)) > 1

    def is_equation(self, slip: Slip) -> bool:
        """Sides that differ in one token and in nothing else are a likely equation, if they open a chain."""
        return self._stance.role is Role.OPENING and self._stance.odd is None and self._is_trivial(slip)

    def _is_trivial(self, slip: Slip) -> bool:
        return _sorted(slip.mended) == _sorted(self._sides[slip.side == "left"])

    def accepts(self, slip: Slip) -> bool:
        """Whether that an edit mends the step shows that it was meant to hold."""
        role, cues = self._stance.role, self._stance.cues
        index = int(slip.side == "right")
        other, size = self._sides[1 - index], sum(map(leaves, self._sides))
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
            return size >= (8 if cues.hedging or (slip.kind == "symbol" and not self.balanced) else 5)
        if leaves(self._sides[index]) < 2 or getattr(self._sides[index], "function", "") in _QUANTITIES:
            return False
        # A name may be given a new meaning, and a quantity be taken for a variant of the model.
        if role is Role.RECALLED and (cues.naming or cues.supposing):
            return False
        return not (changed and slip.kind == "factor" and not self.balanced and role is Role.RECALLED)

    def _accepts_beside_a_constant(self, slip: Slip, edited: Node, other: Node) -> bool:
        if self._stance.cues.hedging or slip.kind in ("subscript", "symbol"):
            return False
        if leaves(edited) == 1:
            return bool(
                self._stance.later and leaves(other) >= 4 and set(names_in(edited)) & self._written[0]
            )
        return leaves(edited) >= (4 if names_in(other) else 6)

    def _is_renaming(self, slip: Slip, index: int) -> bool:
        """Whether one symbol simply takes another's place, as when x_0 or K is put for x."""
        gone, come = (
            set(names_in(a)) - set(names_in(b)) for a, b in ((slip.old, slip.new), (slip.new, slip.old))
        )
        if slip.kind not in ("symbol", "subscript") or not gone or not come:
            return False
        if self._stance.role in _COMPUTED and gone | come <= self._meanings.setting.base:
            return False
        if slip.kind == "subscript" and all("_" in name and not name.endswith(MARKS) for name in gone | come):
            return False
        return gone.isdisjoint(names_in(self._sides[1 - index])) and come.isdisjoint(
            names_in(self._sides[index])
        )
