"""The auditor goes through a manuscript, formula by formula."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from reportgen.audit.chain import ChainAudit, equations_in
from reportgen.audit.cues import Cues, is_declared
from reportgen.audit.defining import define
from reportgen.audit.glossary import Definition, Key, key_of
from reportgen.audit.manuscript.chains import Chain
from reportgen.audit.manuscript.outline import Outline, Printed, read_outline
from reportgen.audit.manuscript.readings import Usage, readings_of
from reportgen.audit.meanings import Surroundings
from reportgen.audit.memory import Memory
from reportgen.audit.results import Audit, ChainStep, Ruling, StepStatus
from reportgen.audit.substitutions import Equation, Statement
from reportgen.model.language.syntax import Call, Name, Node, Point, calls_in, names_in, walk
from reportgen.model.model import Model

_EXPLAINS = re.compile(r"\W*(?:where|here|with|in which)\b", re.IGNORECASE)
#: How many formulas after a display may still say what it rests on.
_AHEAD = 4


def audit_manuscript(
    root: Path, model: Model | None, progress: Callable[[str], None] = lambda step: None
) -> Audit:
    outline = read_outline(root)
    auditor = _Auditor(outline, Surroundings(model.system if model else None))
    for index, formula in enumerate(outline.formulas):
        if formula.displayed:
            progress(str(formula.place))
        auditor.visit(index)
    return auditor.result(str(root))


class _Auditor:
    def __init__(self, outline: Outline, setting: Surroundings) -> None:
        self._outline, self._formulas, self._setting = outline, outline.formulas, setting
        self._usage = Usage(bare=set(setting.base), timed=set(setting.states), alone=set(setting.base))
        for tree in self._trees():
            self._usage.note(tree)
        self._note_declarations()
        self._first_readings: dict[Node, Node] = {}
        self._survey()
        self._memory = Memory(setting, self._heads())
        self._steps: dict[int, list[ChainStep]] = defaultdict(list)
        self._visited: set[int] = set()
        self._section = self._since = 0
        self._sentence: list[Equation] = []

    def _trees(self) -> Iterator[Node]:
        chains = (chain for formula in self._formulas for chain in formula.audited)
        return (side.tree for chain in chains for side in chain.sides if side.tree)

    def _readings(self, tree: Node, functions: Sequence[str] = ()) -> list[Node]:
        return readings_of(tree, self._usage, functions, self._setting.constants)

    def _first_reading(self, tree: Node) -> Node:
        if tree not in self._first_readings:
            self._first_readings[tree] = self._readings(tree)[0]
        return self._first_readings[tree]

    def _survey(self) -> None:
        """Note which names vary, and with what."""
        self._setting.varying |= {(name, "t") for name in self._usage.timed}
        for node in walk(*map(self._first_reading, self._trees())):
            if isinstance(node, Call) and (key := key_of(node)) and key[0] == "rate":
                self._setting.varying.add((key[1], key[2]))

    def _note_declarations(self) -> None:
        """Note the names that the prose calls matrices, vectors or functions."""
        for index, formula in enumerate(self._formulas):
            trees = [chain.sides[0].tree for chain in formula.chains if not chain.links]
            names = {each.name for each in trees if isinstance(each, Name)} - self._setting.base
            if names and not formula.displayed:
                words = " x ".join(each.after for each in self._formulas[index : index + 3])
                if is_declared("matri(?:x|ces)|vectors?", formula.before, words):
                    self._setting.matrices |= names
                if is_declared("functions?|kernel", formula.before, words):
                    self._usage.functions |= names

    def _equations(self, formula: Printed) -> list[Equation]:
        return [each for chain in formula.audited for each in equations_in(chain, self._first_reading)]

    def _heads(self) -> dict[Key, list[tuple[int, Definition]]]:
        found = defaultdict(list)
        for index, formula in enumerate(self._formulas):
            for head, body in self._equations(formula):
                if (key := key_of(head)) and head not in walk(body):
                    found[key].append((index, Definition(head, body, formula.place, formula.block)))
        return found

    def visit(self, index: int) -> None:
        formula = self._formulas[index]
        if formula.block != self._memory.block:
            self._memory.end_block()
        if formula.section != self._section:
            self._memory.end_section()
            self._section = formula.section
        if formula.displayed:
            for later in self._explanations(index):
                self._audit(later)
        self._audit(index)
        if formula.displayed:
            self._since = index + 1

    def _explanations(self, index: int) -> Iterator[int]:
        """Yield the formulas of a "where" after a display, which are to be read before it."""
        if _EXPLAINS.match(self._formulas[index].after):
            for later in range(index + 1, len(self._formulas)):
                if self._formulas[later].displayed:
                    return
                yield later
                if re.search(r"[.\n]", self._formulas[later].after):
                    return

    def _audit(self, index: int) -> None:
        if index in self._visited:
            return
        self._visited.add(index)
        formula, memory = self._formulas[index], self._memory
        memory.position, memory.block, memory.sentence = index, formula.block, formula.sentence
        stated: list[Equation] = []
        self._name_points(formula)
        chains = [each for each in formula.audited if each.links]
        for chain in sorted(chains, key=lambda each: not _EXPLAINS.match(each.words)):
            functions = list(memory.glossary.names("function"))
            readings = [self._readings(side.tree, functions) if side.tree else [] for side in chain.sides]
            near = [*([Statement(tuple(stated), near=True)] if stated else []), *self._around(index, chain)]
            audit = ChainAudit(memory, self._formulas, index, chain, readings, near, self._since)
            for link, step in audit.steps():
                self._steps[link.display].append(step)
            stated += audit.stated
            memory.used.update(name for each in readings for tree in each[:1] for name in _free_names(tree))
        self._state(index, stated)

    def _name_points(self, formula: Printed) -> None:
        """Papers write "the equilibrium E_1(K, 0)" for E_1 = (K, 0)."""
        for tree in (chain.sides[0].tree for chain in formula.audited if not chain.links):
            match tree and self._first_reading(tree):
                case Call("apply", (Name(name) as head, _, _, *_) as parts) if name.startswith(("E_", "P_")):
                    define(
                        self._memory, Definition(head, Point(parts[1:]), formula.place, formula.block), Cues()
                    )

    def _state(self, index: int, equations: list[Equation]) -> None:
        """The equations of one sentence are tried together, as in "with a = 1 and b = 2"."""
        formula, memory = self._formulas[index], self._memory
        previous = self._formulas[index - 1]
        in_line = index > 0 and not previous.displayed and not formula.displayed
        goes_on = in_line and formula.before.startswith(previous.before)
        earlier = self._sentence if goes_on and len(self._sentence) < 12 else []
        if equations:
            memory.state(earlier, equations)
        self._sentence = [*earlier, *equations]

    def _around(self, index: int, chain: Chain) -> Iterator[Statement]:
        """Yield what the rest of the display and the next formulas say, and that the field is at rest."""
        formula = self._formulas[index]
        if not formula.displayed:
            return
        remarks = [each for each in formula.audited if each is not chain and len(each.links) == 1]
        beside = [each for remark in remarks[:12] for each in equations_in(remark, self._first_reading)]
        yield Statement(tuple(each for each in beside if isinstance(each[0], Name)))
        ahead = self._formulas[index + 1 : index + 1 + _AHEAD]
        for later in takewhile(lambda each: not each.displayed, ahead):
            yield Statement(tuple(self._equations(later)))
        words = " ".join(each.before for each in self._formulas[max(0, self._since - 1) : index + 1])
        if Cues.of(words).resting:
            yield self._memory.at_rest()

    def result(self, file: str) -> Audit:
        audit = Audit(file, warnings=self._outline.warnings)
        gaps = defaultdict(list)
        for index, gap in self._outline.gaps:
            gaps[index].append(ChainStep(gap.place, "", "", Ruling(StepStatus.UNREAD, reason=gap.reason)))
        for index, formula in enumerate(self._formulas):
            audit.steps += gaps.pop(index, [])
            if formula.displayed and "skip" in formula.marks:
                audit.skipped += 1
            elif formula.displayed:
                steps = self._steps[index]
                audit.steps += sorted(steps, key=lambda step: step.place.line)
                audit.displays.append(
                    (formula.place, all(each.finding.verdict != StepStatus.UNREAD for each in steps))
                )
        audit.steps += [step for rest in gaps.values() for step in rest]
        return audit


def _free_names(tree: Node) -> set[str]:
    """Leave out the names of functions, but not x in x(t)."""
    heads = {each.arguments[0] for each in calls_in([tree], "apply") if each.arguments[1:] != (Name("t"),)}
    return {name for name in names_in(tree) if Name(name) not in heads}
