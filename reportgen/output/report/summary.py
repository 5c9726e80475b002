"""What the first page says. It states the headline theorems that are short, and points to all the others."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.theorems import EQUILIBRIUM
from reportgen.analyses.theorem import Theorem
from reportgen.claims.verdict import Checked
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Comparison, Name, Node, Point, Truth, names_in
from reportgen.model.model import Prose
from reportgen.model.statuses import Status
from reportgen.output.report.glossary import Abbreviations
from reportgen.output.report.layout import is_long
from reportgen.output.report.regime_tables import parameter_demands

#: The widest condition and the widest point that are printed, in TeX's points.
_CONDITION, _POINT = 260, 330
#: With more equilibria than this, results that cite only a chapter are gathered after the list.
_MANY = 5


@dataclass(frozen=True)
class Sentence:
    """A sentence states a theorem. For an equilibrium, `given` omits the condition for it to exist."""

    theorem: Theorem
    conclusion: Prose
    given: Node


@dataclass(frozen=True)
class Pointer:
    """A pointer names a theorem or a chapter that gives results on these `topics`."""

    label: str
    is_chapter: bool
    topics: tuple[str, ...]


@dataclass(frozen=True)
class SummaryPassage:
    sentences: tuple[Sentence, ...]
    pointers: tuple[Pointer, ...]


@dataclass(frozen=True)
class Entry:
    """An entry lists one equilibrium. Its `formula` and its `existence` are None where they are too long.

    If the formula is `always` an equilibrium, its existence is where it is distinct from the others.
    A `special` point exists only at special values, and is only pointed to. It `needs` some equalities.
    """

    equilibrium: Equilibrium
    formula: Node | None
    existence: Sentence | None
    always: bool
    passage: SummaryPassage
    special: bool = False
    needs: Node | None = None


@dataclass(frozen=True)
class Overview:
    """The equilibria come first and then the `rest`, each with the definitions that it first needs."""

    entries: tuple[Entry, ...]
    definitions: list[Node]
    rest: SummaryPassage
    further_definitions: list[Node]


@dataclass(frozen=True)
class VerdictCount:
    """This says how many of the source's claims, or of the report's `own`, have each verdict."""

    own: bool
    total: int
    counts: tuple[tuple[Status, int], ...]


def verdict_counts(checked: Sequence[Checked]) -> list[VerdictCount]:
    groups = (
        (own, Counter(c.verdict.status for c in checked if c.claim.own == own)) for own in (False, True)
    )
    return [VerdictCount(own, n.total(), tuple((s, n[s]) for s in Status if n[s])) for own, n in groups if n]


def overview_of(
    theorems: Sequence[Theorem], derivation: Derivation, names: Collection[str], glossary: Abbreviations
) -> Overview:
    """A formula is printed only if it keeps to the `names`, which the reader knows or is told at once."""
    groups = {each.name for each in derivation.implicit}  # The template has a paragraph of its own on these.
    cited = {"equilibria", *(each.label for each in theorems if each.headline or each.equilibrium in groups)}
    left = [each for each in theorems if each.equilibrium not in groups]
    entries = []
    for point in sorted(derivation.equilibria, key=lambda each: is_special(each, derivation)):
        own = [each for each in left if each.equilibrium == point.name]
        if is_special(point, derivation):
            entry = _special_entry(point, own, _equalities(point, derivation), names, cited)
        else:
            entry = _entry(point, own, {*names, *point.free}, len(derivation.equilibria) > _MANY, cited)
        told = [each.theorem for each in entry.passage.sentences]
        left = [each for each in left if each not in own or (each.kind.cites_chapter and each not in told)]
        entries.append(entry)
    shown = [
        (e.formula, e.existence and e.existence.given, e.needs, [s.given for s in e.passage.sentences])
        for e in entries
    ]
    definitions = glossary.introduce(shown)
    defined = {each.operands[0] for each in definitions if isinstance(each, Comparison)}

    familiar = {*names}

    def sentence(theorem: Theorem) -> Sentence | None:
        first, *others = (_unless_defined(piece, defined) for piece in theorem.conclusion)
        opening = first[:1].upper() + first[1:] if isinstance(first, str) else first
        found = if_short(Sentence(theorem, (opening, *others), theorem.hypothesis), familiar)
        if theorem.equilibrium or not found:
            return None
        for piece in others:
            match piece:  # An equation defines its name for the sentences after it.
                case Comparison((Name(name), value), ("==",)):
                    familiar.add(name)
                    glossary.meet([value, Name(name)])
        return found

    # What is said of all the equilibria on a face goes on from the list.
    rest = passage_of(
        sorted(left, key=lambda each: each.support is None or bool(each.equilibrium)), sentence, cited
    )
    return Overview(
        tuple(entries), definitions, rest, glossary.introduce([each.given for each in rest.sentences])
    )


def _entry(
    point: Equilibrium, theorems: list[Theorem], names: Collection[str], many: bool, cited: set[str]
) -> Entry:
    exists, *always = (each for each in theorems if each.kind == EQUILIBRIUM)
    presumed = clauses_of(exists.hypothesis)

    def sentence(theorem: Theorem) -> Sentence | None:
        given = conjunction([each for each in clauses_of(theorem.hypothesis) if each not in presumed])
        return (
            None
            if many and theorem.kind.cites_chapter
            else if_short(Sentence(theorem, theorem.conclusion, given), names)
        )

    formula = Point(point.written)
    is_plain = not (point.symbolic or is_long(formula, _POINT)) and all(n in names for n in names_in(formula))
    here = [
        t
        for t in theorems
        if t.kind != EQUILIBRIUM and (not t.kind.cites_chapter or (t.headline and sentence(t)))
    ]
    existence = if_short(Sentence(exists, exists.conclusion, exists.hypothesis), names)
    return Entry(
        point, formula if is_plain else None, existence, bool(always), passage_of(here, sentence, cited)
    )


def _special_entry(
    point: Equilibrium, theorems: list[Theorem], needs: Node, names: Collection[str], cited: set[str]
) -> Entry:
    here = [each for each in theorems if each.kind != EQUILIBRIUM and not each.kind.cites_chapter]
    passage = passage_of(here, lambda _: None, cited)
    return Entry(point, None, None, False, passage, True, needs if is_printable(needs, names) else None)


def passage_of(
    theorems: Sequence[Theorem], sentence: Callable[[Theorem], Sentence | None], cited: set[str]
) -> SummaryPassage:
    """A headline that is not stated is pointed to, and so is a refinement whose label nothing cites."""
    sentences = [found for each in theorems if each.headline and (found := sentence(each))]
    stated = [each.theorem for each in sentences]
    sentences = _joined(sentences)
    unsaid = [each for each in theorems if each not in stated and (each.headline or each.label not in cited)]
    cited |= {each.label for each in unsaid}
    return SummaryPassage(
        tuple(sentences), tuple(_pointers([each for each in unsaid if not each.kind.is_refinement]))
    )


def _joined(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Neighbours that give sufficient conditions for one conclusion about the flow become one sentence."""

    def key(each: Sentence) -> object:
        is_alone = each.theorem.equilibrium or each.theorem.converse or each.given == Truth(True)
        return each if is_alone else (each.conclusion, each.theorem.label)

    runs = ([*run] for _, run in groupby(sentences, key))
    return [replace(run[0], given=disjunction([each.given for each in run])) for run in runs]


def _pointers(theorems: list[Theorem]) -> Iterable[Pointer]:
    labels = [each.label for each in theorems]
    for label, group in groupby(sorted(theorems, key=lambda t: labels.index(t.label)), lambda t: t.label):
        kinds = [each.kind for each in group]
        yield Pointer(label, kinds[0].cites_chapter, tuple(dict.fromkeys(each.topic for each in kinds)))


def if_short(sentence: Sentence, names: Collection[str]) -> Sentence | None:
    is_brief = not any(is_long(each, _CONDITION) for each in sentence.conclusion if isinstance(each, Node))
    return sentence if is_brief and is_printable(sentence.given, names) else None


def is_printable(condition: Node, names: Collection[str]) -> bool:
    return all(name in names for name in names_in(condition)) and not is_long(condition, _CONDITION)


def is_special(point: Equilibrium, derivation: Derivation) -> bool:
    """Say whether it exists only where the parameters meet an equality, while some other point needs none."""

    def needs_equality(each: Equilibrium) -> bool:
        return _equalities(each, derivation) != Truth(True)

    return needs_equality(point) and not all(map(needs_equality, derivation.equilibria))


def _equalities(point: Equilibrium, derivation: Derivation) -> Node:
    demands = clauses_of(parameter_demands(point, derivation))
    return conjunction(each for each in demands if isinstance(each, Comparison) and each.relations == ("==",))


def _unless_defined(piece: str | Node, defined: Collection[Node]) -> str | Node:
    """An equation that would define a name a second time is cut down to the name."""
    match piece:
        case Comparison((Name() as name, value), ("==",)) if name in defined and names_in(value):
            return name
    return piece
