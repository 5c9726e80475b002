"""A claim is quoted with its correction, its setting, and the names that the reader has not yet met."""

from collections.abc import Iterable
from dataclasses import dataclass

from reportgen.claims.verdict import Checked
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Node,
    call,
    calls_in,
    names_in,
    number,
    walk,
)
from reportgen.model.model import Assertion, Claim, Model
from reportgen.output.report.claims import coordinates_of, faulty_steps
from reportgen.output.report.glossary import Abbreviations
from reportgen.output.report.latex import Marked, unmarked
from reportgen.output.report.layout import is_huge, is_long
from reportgen.output.report.marking import marked
from reportgen.output.report.trees import as_node, equation, equations

#: The widest definition that is repeated beside a claim, in TeX's points.
_DEFINITION = 800
#: The functions whose notation is the report's own.
_EXPLAINED = ("coeff", "taylor", "root", "at_infinity")


@dataclass(frozen=True)
class Quotation:
    """This is a refuted claim and the parts that its correction changes, with the differences marked.

    Of a chain, `then` is the false link, and `later_lines` counts the further entries that change with it.
    A correction may have a `new_given`, or only `added` conditions. If it changes only the right side of a
    link, that is `new_side`. The `counterexample` leaves out the names that play no part, and what is
    `found` there does not repeat it.
    """

    given: Node | None
    then: Node
    counterexample: dict[str, Node]
    found: list[Node]
    new_given: Node | None = None
    added: Node | None = None
    new_then: Node | None = None
    new_side: Node | None = None
    later_lines: int = 0

    @property
    def small(self) -> list[Node]:
        """These are the parameters that the conclusion takes to be small enough."""
        return [*dict.fromkeys(each.arguments[0] for each in calls_in([self.then], "for_small"))]

    @property
    def small_at_zero(self) -> list[Node]:
        """These are those of them that are zero in the counterexample."""
        return [each for each in self.small if self.counterexample.get(names_in(each)[0]) == number(0)]


@dataclass(frozen=True)
class NewNotation:
    """These are the `definitions` to print, the names with `too_long` ones, and `functions` to explain."""

    definitions: list[Node]
    too_long: list[Node]
    functions: set[str]


class ClaimGlossary:
    """It defines each name that the claims use once, beside the first claim that is printed with it."""

    def __init__(self, model: Model) -> None:
        self._home = Abbreviations(model.system.named_trees)
        self._sides = {name: Abbreviations(each.named_trees) for name, each in model.systems.items()}
        self._unexplained = set(_EXPLAINED)

    def introduce(
        self, claim: Claim, *formulas: Iterable[Node | None], needed: Iterable[Node] = ()
    ) -> NewNotation:
        """A long definition is left out, unless the `needed` formulas cannot be checked without it."""
        nodes = [node for each in formulas for node in each if node]
        found = self._sides.get(claim.system or "", self._home).introduce(nodes)
        wanted = {*map(Name, names_in(*needed))}
        definitions = [
            each
            for each in found
            if not is_long(each, _DEFINITION) or (each.children[0] in wanted and not is_huge(each))
        ]
        functions = {each.function for each in walk(*nodes, *definitions) if isinstance(each, Call)}
        functions &= self._unexplained
        self._unexplained -= functions
        return NewNotation(definitions, [f.children[0] for f in found if f not in definitions], functions)


def setting_of(model: Model, claim: Claim) -> list[Node]:
    """Return the equations of the side system or of the coordinates that a claim is about, if any."""
    if system := model.systems.get(claim.system or ""):
        return [equation(call("rhs", as_node(state)), rate) for state, rate in system.equations.items()]
    return coordinates_of(model, claim.coordinates)


def quotation(checked: Checked) -> Quotation:
    verdict, assertion, correction = checked.verdict, checked.claim.assertion, checked.claim.correction
    values = {name: node for name, node in (verdict.counterexample or {}).items() if name not in verdict.idle}
    repeated = equations(values)
    found = [each for each in verdict.observed if each not in repeated] or list(verdict.observed)
    steps = faulty_steps(checked)
    given, then = assertion.given, equation(*steps.printed) if steps.printed else _conclusion(assertion)
    if correction is None:
        return Quotation(given, then, values, found)
    new_then = new_side = new_given = added = None
    if _conclusion(correction) != _conclusion(assertion):
        then, new_then = marked(
            then, equation(*steps.corrected) if steps.corrected else _conclusion(correction)
        )
        then, new_then = unmarked(then), unmarked(new_then)  # A frame around the whole would say nothing.
        if steps.corrected[:1] == steps.printed[:1] != () and isinstance(new_then, Comparison):
            new_side = new_then.operands[1]
            new_then = None
    old, new = (clauses_of(each) if each else () for each in (given, correction.given))
    if {*old} < {*new}:
        further = tuple(Marked(each) for each in new if each not in old)
        added = And(further) if further[1:] else further[0]
    elif given and correction.given and given != correction.given:
        given, new_given = marked(given, correction.given)
    return Quotation(given, then, values, found, new_given, added, new_then, new_side, steps.further)


def _conclusion(assertion: Assertion) -> Node:
    return assertion.then or equation(*assertion.chain)
