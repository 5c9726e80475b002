"""Each step of a chain is a definition, an equation, or a claim to be checked."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from reportgen.algebra.writing import length
from reportgen.audit.cues import Cues, is_solved_after
from reportgen.audit.defining import define
from reportgen.audit.equality import Ask, examine, or_undecided
from reportgen.audit.glossary import Definition, is_constant, is_variable, key_of, untimed
from reportgen.audit.intent import Role, Stance, is_the_models, role_of
from reportgen.audit.judge import CONDITIONAL, REDEFINED, UNEXPLAINED, Context, Judge
from reportgen.audit.manuscript.chains import Chain, Link
from reportgen.audit.manuscript.forms import PLUS_OR_MINUS
from reportgen.audit.manuscript.outline import Printed
from reportgen.audit.memory import Memory
from reportgen.audit.results import ChainStep, Ruling, StepKind, StepStatus, undecided
from reportgen.audit.substitutions import Equation, Statement
from reportgen.model.language.syntax import Name, Node, Point, calls_in, names_in, number, walk

_EXACT = ("equal", "defines", "defined", "imposed")
_DEFINITION = undecided("a definition", StepKind.DEFINITION)
_DEPARTURE = undecided("it differs from the model, and is taken as the text's own definition")
_EQUATION = undecided("an equation", StepKind.EQUATION)


def equations_in(chain: Chain, read: Callable[[Node], Node]) -> Iterator[Equation]:
    for link, (left, right) in zip(chain.links, pairwise(chain.sides), strict=True):
        if link.kind in _EXACT and left.tree and right.tree:
            yield read(left.tree), read(right.tree)


def _holds_or_excused(judge: Judge) -> Ruling | None:
    return judge.proof() or judge.excuse()


class ChainAudit:
    """`readings` has those of each side. What the chain leaves for later steps to use ends up in `stated`."""

    def __init__(
        self,
        memory: Memory,
        formulas: Sequence[Printed],
        index: int,
        chain: Chain,
        readings: Sequence[Sequence[Node]],
        near: Sequence[Statement],
        since: int,
    ) -> None:
        self._memory, self._formulas, self._formula = memory, formulas, formulas[index]
        self._chain, self._readings, self._since = chain, readings, since
        self._near = [*self._own_conditions(), *near]
        cues = Cues.of(f"{self._formula.before} {chain.words}")
        solved = chain.implies or (len(chain.links) == 1 and is_solved_after(self._formula.after))
        self._cues = replace(cues, solving=True) if solved else cues
        ends = (readings[0], chain.links[0]), (readings[-1], chain.links[-1])
        self._nullified = any(side[:1] == [number(0)] and link.kind in _EXACT for side, link in ends)
        if self._nullified and readings[0][:1] != [number(0)] and len(chain.links) > 1 and not cues.resting:
            self._cues = replace(cues, solving=False, hedging=False)  # such words are about the last step
        self._findings: dict[int, Ruling] = {}
        self.stated: list[Equation] = []

    def _own_conditions(self) -> Iterator[Statement]:
        """State that the variables are at the point which the head of the chain names."""
        meanings = self._memory.meanings
        states = Point(tuple(Name(each.text) for each in meanings.states()))
        for node in calls_in(self._readings[0][:1], "apply", "at") if states.coordinates else ():
            place = node.arguments[1:]
            if len(place) == len(states.coordinates):
                yield Statement(((states, Point(place)),), near=True)
            elif isinstance(place[0], Point) or (isinstance(place[0], Name) and place[0].name[0] in "EP"):
                yield Statement(((place[0], states),), near=True)

    def steps(self) -> Iterator[tuple[Link, ChainStep]]:
        for index, link in enumerate(self._chain.links):
            left, right = self._chain.sides[index : index + 2]
            if link.kind == "unequal":
                continue
            if fault := (left.fault or right.fault):
                found = Ruling(StepStatus.UNREAD, reason=fault)
            elif link.kind == "near":
                found = undecided("an approximation", StepKind.APPROXIMATION)
            else:
                found = self._finding(index, link)
            self._findings[index] = found
            yield link, ChainStep(link.place, _tidy(left.latex), _tidy(right.latex), found)
        self._carry_on()

    def _carry_on(self) -> None:
        """Later steps may go on from the chain's last side, right or wrong."""
        later = [self._findings.get(each) for each in range(1, len(self._chain.links))]
        first, last = self._readings[0], self._readings[-1]
        if (
            first
            and last
            and all(later)
            and any(each and not each.proved for each in later)
            and key_of(first[0])
        ):
            if not is_constant(last[0]) and first[0] not in walk(last[0]):
                self._memory.remember_as_possible(self._definition(first[0], last[0], len(later)))
            self.stated.append((first[0], last[0]))

    def _definition(self, head: Node, body: Node, index: int) -> Definition:
        return Definition(head, body, self._chain.links[index].place, self._formula.block)

    def _examine(self, first: int, second: int, ask: Ask) -> Ruling | None:
        links, memory, readings = self._chain.links[first:second], self._memory, self._readings
        is_read = first >= 0 and second < len(readings) and readings[first] and readings[second]
        if not is_read or any(each.kind not in _EXACT for each in links):
            return None
        context = Context(
            memory.meanings,
            self._formulas[links[-1].display].assumptions,
            lambda trees: memory.statements(trees, self._near, self._since),
            memory.variants,
        )
        return examine(context, readings[first], readings[second], ask)

    def _finding(self, index: int, link: Link) -> Ruling:
        left, right = (each[0] for each in self._readings[index : index + 2])
        if link.kind == "imposed":
            self.stated.append((left, right))
            return _EQUATION
        found = or_undecided(
            lambda: self._as_definition(index, link, left, right) or self._as_claim(index, link, left, right)
        )
        if found.undecided and found.kind in (StepKind.IDENTITY, StepKind.EQUATION) and not found.condition:
            self.stated.append((left, right))
        return found

    def _as_definition(self, index: int, link: Link, left: Node, right: Node) -> Ruling | None:
        """Take the step as a definition if a side is a name that means nothing yet, or the sign is :=."""
        memory, firm = self._memory, link.kind != "equal"
        if isinstance(left, Point) and isinstance(right, Point) and len(left.children) == len(right.children):
            return self._as_coordinates(index, left, right)
        candidates = [(left, right, index + 1), (right, left, index)]
        for head, body, body_index in candidates[:: -1 if link.kind == "defined" else 1]:
            if key_of(head) is None or PLUS_OR_MINUS in walk(body) or (memory.has_meaning(head) and not firm):
                continue
            if head is right and not firm and not self._may_name(right, index):
                continue
            held = firm and memory.has_meaning(head) and self._examine(index, index + 1, Judge.proof)
            if self._define(head, body_index, index, firm):
                return held if held and held.proved else _DEFINITION
        if firm:
            self.stated.append((left, right))
        return _DEFINITION if firm else None

    def _may_name(self, head: Node, index: int) -> bool:
        """A name on the right is being defined only if it is new to the text, and follows a formula."""
        key = key_of(head)
        assert key
        passed_on = key[1].endswith("_star") and index + 1 < len(self._chain.links)  # x = x^* = ...
        new = key[1] not in self._memory.used and (index > 0 or self._cues.naming)
        return key[0] != "rate" and (passed_on or (new and length(self._readings[index][0]) > 1))

    def _define(self, head: Node, body_index: int, index: int, firm: bool = False) -> bool:
        body, *others = self._readings[body_index]
        if not define(self._memory, self._definition(head, body, index), self._cues, firm):
            return False
        for each in others[:3]:
            self._memory.remember_as_possible(self._definition(head, each, index))
        return True

    def _as_coordinates(self, index: int, left: Point, right: Point) -> Ruling | None:
        """(x_1, y_1) = (a, b) names each coordinate."""
        memory = self._memory
        if not all(isinstance(untimed(each), Name) for each in left.coordinates):
            return None
        if all(map(memory.has_meaning, left.coordinates)):
            return None
        if (found := self._examine(index, index + 1, Judge.proof)) and found.proved:
            return found
        pairs = list(zip(left.coordinates, right.coordinates, strict=True))
        indexed = all("_" in name for name in names_in(left))
        cues = replace(self._cues, naming=indexed and not self._cues.supposing)
        rest = [
            (name, value)
            for name, value in pairs
            if memory.has_meaning(name) or not define(memory, self._definition(name, value, index), cues)
        ]
        self.stated += rest
        return _EQUATION if rest == pairs else _DEFINITION

    def _as_claim(self, index: int, link: Link, left: Node, right: Node) -> Ruling:
        memory, formula = self._memory, self._formulas[link.display]
        # After 0 = a, the next side may be another equation's.
        after_zero = index == 1 and self._readings[0][:1] == [number(0)]
        first = index == 0 or after_zero or self._chain.links[index - 1].kind == "unequal"
        role = role_of(memory, left, right, first, self._cues)
        headed = key_of(left) is not None and memory.has_meaning(left) and PLUS_OR_MINUS not in walk(right)
        if not formula.displayed and not headed:
            return _EQUATION
        found = self._examine(index, index + 1, Judge.proof)
        if found is None:
            stance = self._stance(index, link, role) if formula.displayed else None
            if stance:
                found = self._examine(index, index + 1, lambda judge: judge.proof() or judge.verdict(stance))
            elif not (self._cues.naming or is_constant(right)):
                found = self._examine(index, index + 1, _holds_or_excused)
        found = found or _EQUATION
        if found.reason == CONDITIONAL and formula.displayed:
            memory.note_use(found.condition)
        if found.refutation and (reason := self._pardon(index, formula)):
            return undecided(reason)
        if found.proved and (key_of(left) or "?")[0] == "rate" and is_the_models(memory, left):
            memory.on_other_system = False
        if headed and self._takes_over(found, role, self._definition(left, right, index)):
            own = role is not None and is_the_models(memory, left)
            proved = found.proved
            if self._define(left, index + 1, index, firm=proved) and not proved:
                return (
                    _DEPARTURE if own and not found.condition and found.reason == UNEXPLAINED else _DEFINITION
                )
        return found

    def _takes_over(self, found: Ruling, role: Role | None, definition: Definition) -> bool:
        """Tell whether an equation about a name that has a meaning is to be its meaning from here on."""
        if found.undecided:
            return not found.condition or found.reason == REDEFINED or (role is None and self._cues.naming)
        # The model's abbreviation u, which the text writes as u(eta), can then be given other arguments.
        is_new = definition.key[0] == "function" and definition.key not in self._memory.glossary.current
        general = all(map(is_variable, definition.parameters))
        return found.proved and is_new and general and role is not Role.JACOBIAN

    def _stance(self, index: int, link: Link, role: Role | None) -> Stance | None:
        odd = None
        for side, (before, after) in enumerate(((index - 1, index + 1), (index, index + 2))):
            found = self._examine(before, after, Judge.proof)
            if found and found.proved and length(self._readings[index + side][0]) > 1:
                odd = side if odd is None else odd
        if role is None and odd is None:
            return None
        # A side that the step before has confirmed is not where the slip is.
        previous = self._findings.get(index - 1)
        confirmed = previous is not None and (previous.proved or previous.reason == CONDITIONAL)
        order = (odd,) if odd is not None else (1,) if confirmed else (1, 0)
        return Stance(
            role or Role.RECALLED, self._cues, link.opens_row, index > 0, self._nullified, odd, order
        )

    def _pardon(self, index: int, formula: Printed) -> str | None:
        if "quoted" in formula.marks or self._cues.denying:
            return "the text quotes it as false, and it is"
        if any(side.doubtful for side in self._chain.sides[index : index + 2]):
            return "it is unclear where a side ends"
        return None


def _tidy(latex: str) -> str:
    """Put the LaTeX on one line, without alignment unless that parts the entries of a matrix."""
    return " ".join((latex if r"\begin" in latex else re.sub(r"&|\\\\|\\q?quad\b", " ", latex)).split())
