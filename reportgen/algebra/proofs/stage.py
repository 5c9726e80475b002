"""A stage of the search: the facts after some lines, and the single lines that can come next."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from reportgen.algebra.expression import Expr
from reportgen.algebra.lazy import lazy
from reportgen.algebra.proofs.facts import Facts, above_tangent, difference, links, literally
from reportgen.algebra.proofs.rewriting import Quantity, Rewriter
from reportgen.algebra.proofs.steps import (
    Deduction,
    Line,
    Proof,
)
from reportgen.algebra.signs.sets import (
    ANY_SIGN,
    RELATION_OF,
    Signs,
)
from reportgen.algebra.writing import Writer, length
from reportgen.model.language.syntax import (
    Call,
    Comparison,
    Name,
    Negation,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    calls,
    number,
)

#: A reader factors an expression of this many symbols unasked.
_AT_SIGHT = 10


class Stage:
    """A stage has the facts after some `lines`. The `goal` supplies forms in which to write polynomials.

    The hypotheses of a step are taken to be consistent, but those of a stage that `is_a_case` may not be.
    """

    def __init__(self, facts: Facts, lines: Proof, goal: Node, is_a_case: bool = False) -> None:
        self.facts, self.lines, self.goal, self.is_a_case = facts, lines, goal, is_a_case
        self._branches: dict[Node, Stage] = {}

    def then(self, *lines: Line) -> Stage | None:
        with suppress(ZeroDivisionError):
            if facts := self.facts.after(lines):
                return Stage(facts, (*self.lines, *lines), self.goal)
        return None

    def supposing(self, condition: Node) -> Stage:
        if condition not in self._branches:
            self._branches[condition] = Stage(self.facts.assuming(condition), (), self.goal, is_a_case=True)
        return self._branches[condition]

    @lazy
    def parts(self) -> list[Node]:
        return list(self.facts.within(self.goal, *self.facts.statements, *self.facts.reader.denominators))

    @lazy
    def known(self) -> list[Quantity]:
        """These are the quantities of the facts, and the roots and functions whose signs are evident."""
        nodes = [node for node, _ in self.facts.quantities.values()]
        functions = [each for each in self.parts if isinstance(each, Call)]
        gaps = (above_tangent(each) for each in functions if each.function in ("log", "exp"))
        return self._quantities([*nodes, *functions, *gaps])

    def _quantities(self, nodes: Sequence[Node]) -> list[Quantity]:
        signed = ((node, self.facts.signs(node)) for node in dict.fromkeys(nodes))
        return [Quantity(node, self.facts.value(node), signs) for node, signs in signed if signs]

    @lazy
    def rewriter(self) -> Rewriter:
        definitions = self.facts.reader.definitions
        phrases = [difference(*c.operands) for e in self.parts if isinstance(e, Comparison) for c in links(e)]
        phrases += [
            e for e in self.parts if isinstance(e, Sum) or (isinstance(e, Name) and e.name in definitions)
        ]
        return Rewriter([*self.known, *self._quantities(sorted(phrases, key=length))])

    def deducing(self, quantity: Node, found: Quantity, obvious: bool = False) -> Stage | None:
        """Add the line that equates the quantity to a rewriting of it."""
        facts = self.facts
        equal = not facts.reader.value(quantity).expr - facts.reader.value(found.node).expr
        seen = facts.signs(found.node)
        relation = RELATION_OF.get(ANY_SIGN if seen is None else seen or found.signs)
        at_sight = (
            found.is_plain and length(quantity) <= _AT_SIGHT and literally(quantity) == literally(found.node)
        )
        bounded = isinstance(quantity, Name) and length(found.node) <= 3 and equal
        obvious = obvious or relation is None or at_sight or bounded
        return self.then(Deduction(quantity, found.node, found.vanishing, relation, obvious, not equal))

    @lazy
    def sharpened(self) -> Stage:
        """Draw what the facts say about each other's factors, as that p < 1 if (1 - p) q > 0 and p <= 1."""
        stage = self
        for log in (each for each in self.parts if calls(each, "log")):
            stage = stage.clarified(log, 1)
        for _ in range(3):
            before = stage
            for each in before.known:
                if each.value and not stage.facts.absurd:
                    stage = stage._sharpening(each, before.rewriter) or stage
            if stage is before:
                break
        return stage

    def _sharpening(self, known: Quantity, rewriter: Rewriter) -> Stage | None:
        signs = rewriter.signs_of(known.value)
        if signs != known.signs and (not signs > known.signs or 0 not in known.signs):
            found = rewriter.rewriting(known.value, 0)
            return self.deducing(known.node, found) if self.facts.signs(found.node) != known.signs else None
        powers = known.value.factors[1]
        factor = next((each for each in powers if rewriter.factors.get(each) == known), None)
        if not factor or factor.size > _AT_SIGHT or known.signs == ANY_SIGN:
            return None
        # The sign of a factor is easier to use, and to read, as a fact of its own.
        is_buried = powers[factor] < 0 or sum(f.size > 1 and n > 0 for f, n in powers.items()) > 1
        if is_buried and self.facts.signs(bare := Writer().write(factor)) == ANY_SIGN:
            return self.deducing(bare, rewriter.rewriting(factor, 0))
        return None

    def signing(self, value: Expr, wanted: Signs) -> Stage | None:
        """Reach a stage at which the factors of the value show that it has one of the signs."""
        if self.rewriter.signs_of(value) <= wanted:
            return self
        stage = self.clarified(self.rewriter.factored(value).node, 1)
        return stage if stage.rewriter.signs_of(value) <= wanted else None

    def clarified(self, node: Node, effort: int) -> Stage:
        """Add the lines that say most about the signs of the factors of an expression, as it is written."""
        signs = self.facts.signs(node)
        if signs is not None and len(signs) <= 1:
            return self
        stage = self
        is_product = isinstance(node, Negation | Product | Quotient | Power) or calls(node, "sqrt", "abs")
        for each in node.children if is_product or signs is None else ():
            stage = stage.clarified(each, effort)
        if isinstance(node, Name) and (
            signs is None or any(calls(e, "log") for e in self.facts.within(node))
        ):
            stage = stage.clarified(self.facts.reader.definitions[node.name], effort)
        if isinstance(node, Call) and node.function == "log":
            return stage.clarified(difference(node.arguments[0], number(1)), effort)
        return stage if is_product else stage.rewritten(node, effort)

    def rewritten(self, node: Node, effort: int) -> Stage:
        """Rewrite the expression as a whole, after its factors if several of them have unknown signs."""
        if (signs := self.facts.signs(node)) is None or len(signs) <= 1:
            return self
        stage, value = self, self.facts.value(node)
        if value and len(self.rewriter.open_factors(value)) > 1:
            for factor in self.rewriter.open_factors(value):
                stage = stage.rewritten(stage.rewriter.factored(factor).node, effort)
        if not effort and signs <= stage.rewriter.signs_of(value):
            return stage
        found = stage.rewriter.rewriting(value, effort)
        return (not signs <= found.signs and stage.deducing(node, found)) or stage
