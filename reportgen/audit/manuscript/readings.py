"""A printed formula may have several readings: of a name before a bracket, or of the reach of a slash."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, pairwise, product

from reportgen.audit.manuscript.builder import DIFFERENTIALS
from reportgen.audit.manuscript.forms import (
    DERIVATIVES,
    HOLE,
    Alternatives,
    Bracket,
    Operator,
    ProductSign,
    Run,
)
from reportgen.model.language.shapes import side_by_side
from reportgen.model.language.syntax import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Point,
    Power,
    Quotient,
    calls,
    inline,
    number,
    walk,
)

#: With more readings than this, a formula is never refuted.
MOST_READINGS = 32
TIME = Name("t")
_INCREMENT = Name("Delta")
_USUAL_FUNCTIONS = frozenset("fgFGOoE")
_RATES = {"dot": ("dot",), "ddot": ("dot", "dot"), "prime": ("prime",)}


@dataclass
class Usage:
    """The whole text uses each name `bare`, `called` as in f(x), or `timed` as in x(t).

    The prose has called the `functions` so, and a name `alone` has stood before no other.
    """

    bare: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)
    timed: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    alone: set[str] = field(default_factory=set)

    def note(self, tree: Node) -> None:
        pending = [tree]
        while pending:
            node = pending.pop()
            if isinstance(node, Name):
                self.bare.add(node.name)
                self.alone.add(node.name)
            elif isinstance(node, Run):
                for item, after in pairwise((*node.items, HOLE)):
                    if isinstance(item, Name) and isinstance(after, Name):
                        self.bare.add(item.name)
                    elif not (
                        isinstance(item, Name) and isinstance(after, Bracket) and _may_call(item.name, after)
                    ):
                        pending.append(item)
                    elif _is_plain(after.inside):
                        (self.timed if after.inside == TIME else self.called).add(stem_of(item.name))
            elif isinstance(node, Power) and node.base == Name("e"):
                pending.append(node.exponent)
            else:
                pending += node.children


def stem_of(name: str) -> str:
    """Return the name without its dots and primes."""
    return "_".join(part for index, part in enumerate(name.split("_")) if not index or part not in _RATES)


def _may_call(name: str, bracket: Bracket) -> bool:
    return bracket.round or name in ("E", "E_cal")  # an expectation


def _is_plain(inside: Node) -> bool:
    """Tell whether brackets around it would be needless in a product."""
    return isinstance(inside, Name | Number | Point)


def readings_of(tree: Node, usage: Usage, functions: Iterable[str], constants: Iterable[str]) -> list[Node]:
    """List at most MOST_READINGS + 1 readings, the likeliest first. `constants` may have e and pi."""
    known = frozenset(functions), frozenset(constants)
    first = _FormulaReader(usage, *known, ())
    found = [first.read(tree)]
    combinations = sorted(islice(product(*map(range, first.offered)), 200), key=lambda p: sum(map(bool, p)))
    for picks in islice(combinations, 1, MOST_READINGS + 1):
        found.append(_FormulaReader(usage, *known, picks).read(tree))
    return found if len(found) > MOST_READINGS else list(dict.fromkeys(found))


class _FormulaReader:
    """This makes one reading. A printed form that recurs is read in the same way each time."""

    def __init__(
        self, usage: Usage, functions: frozenset[str], constants: frozenset[str], picks: tuple[int, ...]
    ) -> None:
        self._usage, self._functions, self._constants, self._picks = usage, functions, constants, picks
        self._made: dict[object, int] = {}
        #: The number of options at each doubt.
        self.offered: list[int] = []

    def _pick(self, doubt: object, count: int) -> int:
        if count > 1 and doubt not in self._made:
            index = len(self.offered)
            self.offered.append(count)
            self._made[doubt] = min(self._picks[index], count - 1) if index < len(self._picks) else 0
        return self._made.get(doubt, 0)

    def read(self, node: Node) -> Node:
        match node:
            case Name(name):
                return self._name(name)
            case Alternatives(options):
                return self.read(options[self._pick(node, len(options))])
            case Run(items):
                return self._run(self._with_calls(_with_derivatives(items)))
            case Bracket(inside, scripts, _):
                return self._filled(scripts, self.read(inside))
            case Power(Name("e"), exponent) if self._is_exponential(exponent):
                return Call("exp", (self.read(exponent),))
        return node.mapped(self.read)

    def _is_exponential(self, exponent: Node) -> bool:
        if "e" in self._constants or isinstance(exponent, Number):
            return "e" in self._constants or self._pick("e", 2) == 1
        return "e" not in self._usage.bare or self._pick("exp", 2) == 0

    def _name(self, name: str) -> Node:
        if name in ("e", "pi") and (name in self._constants or self._pick(name, 2) == 1):
            return Call("constant", (Name(name),))
        stem = stem_of(name)
        # A script letter with a subscript, as in R_0, is the same name in any alphabet.
        plain = stem.replace("_cal", "") if stem.replace("_cal", "").count("_") else stem
        node: Node = Name("J" if plain == "J_vec" else plain)
        for part in name.split("_")[1:]:
            for rate in _RATES.get(part, ()):
                node = Call(rate, (node,))
        return node

    def _filled(self, form: Node, operand: Node) -> Node:
        return operand if form == HOLE else inline(self.read(form), {HOLE.name: operand})

    def _is_call(self, name: str, bracket: Bracket) -> bool:
        stem, inside, usage = stem_of(name), bracket.inside, self._usage
        if isinstance(inside, Point) or inside == TIME or stem.startswith("O_") or stem in ("O", "O_cal"):
            return isinstance(inside, Point) or bracket.round
        if not _may_call(stem, bracket) or stem in ("d", "partial"):
            return False
        doubt = (name, bracket)
        if stem in usage.timed and (_is_plain(inside) or TIME in walk(inside)):
            return True
        if stem in self._functions or stem in usage.functions or _is_plain(inside):
            return self._pick(doubt, 2 if stem in usage.bare and inside != number(0) else 1) == 0
        if stem not in usage.bare and (stem in usage.called or stem.split("_")[0] in _USUAL_FUNCTIONS):
            return self._pick(doubt, 2) == 1
        return False

    def _with_calls(self, items: list[Node]) -> list[Node]:
        found: list[Node] = []
        for item in items:
            head = found[-1] if found else None
            if isinstance(item, Bracket) and isinstance(head, Name) and self._is_call(head.name, item):
                listed = item.inside.coordinates if isinstance(item.inside, Point) else (item.inside,)
                found[-1] = Bracket(Call("apply", (head, *listed)), item.scripts, round=False)
            elif head == _INCREMENT and isinstance(item, Name) and _INCREMENT.name not in self._usage.alone:
                found[-1] = Name(f"Delta_{item.name}")
            elif isinstance(item, Bracket) and isinstance(head, Power | Call) and _takes(head, item):
                found[-1] = Bracket(_applied(head, item.inside), item.scripts, round=False)
            else:
                found.append(item)
        return found

    def _run(self, items: list[Node]) -> Node:
        # From the right, since an operator acts on what follows it.
        rest: list[Node] = []
        acted = 0
        for item in reversed(items):
            if isinstance(item, Operator):
                reach = self._reach(item, rest, len(rest) - acted)
                rest[:reach] = [self._acted(item, rest[:reach])]
                acted = len(rest)
            else:
                rest.insert(0, item)
        return self._divided(rest)

    def _reach(self, operator: Operator, rest: list[Node], before_next_operator: int) -> int:
        ends = [index for index, each in enumerate(rest) if isinstance(each, ProductSign)]
        longest = max(1, min([before_next_operator, *ends]))
        if calls(operator.action, "series"):
            return len(rest)
        if isinstance(rest[0], Bracket) and not operator.greedy:
            return 1
        reaches = (1, len(rest)) if isinstance(rest[0], Bracket) else (longest, 1, len(rest))
        options = list(dict.fromkeys(reaches))
        return options[self._pick((operator, *rest), len(options))]

    def _acted(self, operator: Operator, operand: list[Node]) -> Node:
        """Apply the operator, and leave the result unread, as the other items are."""
        first = operand[0]
        # ln(x)^2 is the square of the logarithm, or the logarithm of the square.
        scripted = len(operand) == 1 and isinstance(first, Bracket) and first.round and first.scripts != HOLE
        if scripted and isinstance(first, Bracket) and self._pick((operator, first), 2) == 0:
            return Bracket(inline(operator.action, {HOLE.name: first.inside}), first.scripts, round=False)
        return inline(operator.action, {HOLE.name: first if len(operand) == 1 else Run(tuple(operand))})

    def _divided(self, items: list[Node]) -> Node:
        """a/b c is (a/b) c, or else a/(b c)."""
        factors: list[Node] = []
        index = 0
        while index < len(items):
            item, index = items[index], index + 1
            if not isinstance(item, ProductSign):
                factors.append(self.read(item))
            elif item.divides:
                ends = (end for end in range(index, len(items)) if isinstance(items[end], ProductSign))
                count = next(ends, len(items)) - index
                taken = items[index : index + 1 + self._pick(tuple(items[index - 1 :]), count)]
                factors = [Quotient(side_by_side(factors), side_by_side([self.read(each) for each in taken]))]
                index += len(taken)
        return side_by_side(factors)


def _with_derivatives(items: tuple[Node, ...]) -> list[Node]:
    """Recognise each derivative that is written with a slash, as dx/dt."""
    found = list(items)
    for index in range(len(found) - 5, -1, -1):
        match found[index : index + 5]:
            case [mark, top, ProductSign(divides=True), again, Name() as bottom] if mark in DIFFERENTIALS:
                if again == mark and not isinstance(top, ProductSign | Operator):
                    found[index : index + 5] = [Call("by" if mark == Name("d") else "partial", (top, bottom))]
    return found


def _takes(head: Power | Call, bracket: Bracket) -> bool:
    """Tell whether the bracket holds the arguments of x^2(t), or of a derivative."""
    if isinstance(head, Power):
        return isinstance(head.base, Name) and (bracket.inside == TIME or isinstance(bracket.inside, Point))
    return head.function in DERIVATIVES and bracket.round and _is_plain(bracket.inside)


def _applied(head: Power | Call, inside: Node) -> Node:
    listed = inside.coordinates if isinstance(inside, Point) else (inside,)
    if isinstance(head, Call):
        return Call("apply", (head, *listed))
    if isinstance(inside, Point) or isinstance(head.exponent, Negation):
        return Call("operator", (Name("power"), Call("apply", (head.base, *listed)), head.exponent))
    return Power(Call("apply", (head.base, *listed)), head.exponent)
