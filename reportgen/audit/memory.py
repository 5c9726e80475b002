"""The memory holds what the text has defined and stated so far, on which a step may rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice

from reportgen.algebra.limits import OutOfReach
from reportgen.audit.calculus import unknowns_in
from reportgen.audit.glossary import MARKS, Definition, Glossary, Key, is_constant, key_of
from reportgen.audit.meanings import Meanings, Surroundings
from reportgen.audit.substitutions import Equation, Statement
from reportgen.model.language.syntax import Call, Name, Node, Power, calls_in, names_in, number

#: How many other definitions of a step's names are tried.
_MOST_VARIANTS = 12
#: How many statements are looked at for a step.
_MOST_STATEMENTS = 400


@dataclass(frozen=True)
class _Stated:
    position: int
    block: int
    sentence: int
    names: frozenset[str]


class Memory:
    """`later` has the equations with a head on the left, by its key, each with the index of its formula."""

    def __init__(self, setting: Surroundings, later: dict[Key, list[tuple[int, Definition]]]) -> None:
        self.setting, self._later = setting, later
        self.meanings = Meanings(setting, Glossary())
        self.used: set[str] = set()
        self.position = self.block = self.sentence = 0
        #: Whether the section has gone on to equations other than the model's, whose Jacobian J may then be.
        self.on_other_system = False
        self._former: dict[Key, list[Definition]] = defaultdict(list)
        self._statements: dict[tuple[Equation, ...], _Stated] = {}
        #: What has explained a step in this block, the latest first.
        self._in_use: list[tuple[Equation, ...]] = []
        self._in_use_block = 0
        self._shadowed: dict[Key, tuple[Definition, ...]] = {}

    @property
    def glossary(self) -> Glossary:
        return self.meanings.glossary

    def state(self, earlier: Sequence[Equation], equations: Sequence[Equation]) -> None:
        """The equations join the `earlier` ones of their sentence."""
        together = (*earlier, *equations)
        for each in (tuple(earlier), together):
            self._statements.pop(each, None)
        names = frozenset(names_in(*(side for each in together for side in each)))
        self._statements[together] = _Stated(self.position, self.block, self.sentence, names)

    def note_use(self, equations: tuple[Equation, ...]) -> None:
        kept = self._in_use if self._in_use_block == self.block else []
        self._in_use, self._in_use_block = list(dict.fromkeys([equations, *kept]))[:3], self.block

    def end_section(self) -> None:
        """Passing values lapse, and the model's states get the model's equations back."""
        self.on_other_system = False
        lapsed = [
            held[-1]
            for key, held in self.glossary.current.items()
            if not held[-1].lasting or (key[0] == "rate" and key[1] in self.setting.states)
        ]
        for each in lapsed:
            self._former[each.key].append(each)
        if lapsed:
            self.meanings = Meanings(self.setting, self.glossary.without(*(each.key for each in lapsed)))

    def end_block(self) -> None:
        """What took a new value in passing gets its old one back."""
        for key, held in self._shadowed.items():
            self._former[key] += self.glossary.current.get(key, ())[-1:]
            others = self.glossary.without(key).current
            self.meanings = Meanings(self.setting, Glossary(others | {key: held} if held else others))
        self._shadowed = {}

    def has_meaning(self, head: Node) -> bool:
        """Tell whether the text or the model gives a head a value."""
        match key_of(head):
            case ("name", name):
                return self.meanings.is_defined(name) or self.meanings.grid(Name(name)) is not None
            case ("rate", name, variable) as key:
                timed = variable == "t" and name in self.setting.states
                return timed or key in self.glossary.current or self.meanings.is_defined(name)
            case ("function", name):
                try:
                    return name not in unknowns_in(*(each.expr for each in self.meanings.spread([head])))
                except (OutOfReach, ZeroDivisionError):
                    return False
        return False

    def keep(self, definition: Definition, in_passing: bool) -> None:
        if definition.key[0] == "rate" and not self.meanings.is_defined(definition.key[1]):
            self.on_other_system = True
        if in_passing:
            self._shadowed.setdefault(definition.key, self.glossary.current.get(definition.key, ()))
        else:
            self._shadowed.pop(definition.key, None)
        old = self.glossary.latest(definition.key)
        if old and (old.head, old.body) != (definition.head, definition.body):
            self._former[definition.key].append(old)
        self.meanings = Meanings(self.setting, self.glossary.having(definition))

    def remember_as_possible(self, definition: Definition) -> None:
        self._former[definition.key].append(definition)

    def variants(self, trees: Sequence[Node]) -> Iterator[tuple[Sequence[Definition], Meanings]]:
        """Yield the meanings with one definition changed for an earlier, a later or the model's."""
        found: list[tuple[list[Definition], Glossary]] = []
        if upcoming := self._upcoming(trees):
            found.append((upcoming, reduce(Glossary.having, upcoming, self.glossary)))
        for key in self._keys(trees):
            current = self.glossary.latest(key)
            others = [*self._former.get(key, [])[:-4:-1], *self._next(key, within=12 * (key[0] != "rate"))]
            found += [
                ([each], self.glossary.having(each)) for each in others if self._is_other(each, current)
            ]
            if current and (own := self._in_model(key)):
                found.append(([Definition(current.head, own, current.place)], self.glossary.without(key)))
        return ((each, Meanings(self.setting, glossary)) for each, glossary in found[:_MOST_VARIANTS])

    def _is_other(self, definition: Definition, current: Definition | None) -> bool:
        if definition.key[0] == "name" and (current is None or is_constant(definition.body)):
            return False  # as a statement it is tried anyway, and held to the rule on numbers
        return (current is None or definition.body != current.body) and (
            definition.key[0] == "rate" or definition.key[1] not in self.glossary.reached(definition.body)
        )

    def _in_model(self, key: Key) -> Node | None:
        if key[0] == "rate":
            return self.setting.system.equations.get(key[1]) if self.setting.system else None
        return self.setting.abbreviation(key[1]) if key[0] == "name" else None

    def _keys(self, trees: Sequence[Node]) -> list[Key]:
        names = self.glossary.reached(*trees)
        rates = [("rate", name, "t") for name in names] if calls_in(trees, "dot", "prime", "by") else []
        return [*rates, *((kind, name) for name in names for kind in ("name", "function"))]

    def _next(self, key: Key, within: int | None = None) -> list[Definition]:
        ahead = ((index, each) for index, each in self._later.get(key, ()) if index > self.position)
        return [each for index, each in ahead if within is None or index <= self.position + within][:1]

    def _upcoming(self, trees: Sequence[Node]) -> list[Definition]:
        """List the definitions that the text gives later for the names that have none yet."""
        found: list[Definition] = []
        glossary = self.glossary
        for _ in range(4):
            names = [n for n in glossary.reached(*trees) if n not in self.setting.base]
            meanings = Meanings(self.setting, glossary)
            open_names = [n for n in names if not meanings.is_defined(n) and not self.setting.varies(n)]
            later = [d for n in open_names for kind in ("name", "function") for d in self._next((kind, n))]
            for each in later:
                circular = each.key[1] in glossary.reached(each.body)
                if each not in found and not is_constant(each.body) and not circular:
                    found, glossary = [*found, each], glossary.having(each)
        return found

    def statements(self, trees: Sequence[Node], near: Sequence[Statement], since: int) -> list[Statement]:
        """The latest come first. Those from the formula with index `since` on stand next to the step."""
        names = set(self.glossary.reached(*trees))
        names |= self.setting.base
        adjacent, local, far = [], [], []
        for equations, stated in islice(reversed(self._statements.items()), _MOST_STATEMENTS):
            if stated.position >= since:
                adjacent.append(Statement(equations, near=True, supposed=stated.sentence == self.sentence))
            elif stated.block == self.block:
                local.append(Statement(equations))
            elif not names.isdisjoint(stated.names) or any(map(self.meanings.is_defined, stated.names)):
                far.append(Statement(equations, far=True))
        far += [
            Statement(((each.head, each.body),), far=True)
            for name in sorted(names)
            if not self.meanings.is_defined(name)
            for each in self._former.get(("name", name), [])[:-3:-1]
        ]
        in_use = [Statement(each) for each in self._in_use if self._in_use_block == self.block]
        local.sort(key=lambda each: not all(isinstance(left, Name) for left, _ in each.equations))
        return [
            *(each for each in adjacent if each.supposed),
            *in_use,
            *adjacent,
            *near,
            *(replace(each, customary=True) for each in self._customary(sorted(names))),
            *local,
            *far,
        ]

    def _customary(self, names: Sequence[str]) -> Iterator[Statement]:
        """Yield what goes without saying: x stands for x^* at the equilibrium, where the field vanishes."""
        for mark in MARKS:
            pairs = [(Name(each.removesuffix(mark)), Name(each)) for each in names if each.endswith(mark)]
            if pairs:
                yield Statement(tuple(pairs))
                states = [each.text for each in self.meanings.states()]
                where = [Name(state + suffix) for state in states for suffix in ("", mark)]
                yield Statement(
                    tuple((Call("at", (Call("dot", (Name(s),)), *where)), number(0)) for s in states)
                )
        for name in names:
            if name.startswith("var"):
                yield Statement(((Name(name), Name(name.removeprefix("var"))),))
            if name in ("i", "j"):
                yield Statement(((Power(Name(name), number(2)), number(-1)),))

    def at_rest(self) -> Statement:
        return Statement(
            tuple((Call("dot", (Name(each.text),)), number(0)) for each in self.meanings.states())
        )
