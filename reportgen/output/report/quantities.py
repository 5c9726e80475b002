"""The names of the quantities in proofs, and the statements made of them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.expression import ONE, Expr
from reportgen.algebra.series import from_terms, terms_in
from reportgen.algebra.signs.sets import (
    NEGATIVE,
    NON_NEGATIVE,
    NON_POSITIVE,
    NULL,
    POSITIVE,
    RELATION_OF,
    Signs,
)
from reportgen.algebra.writing import Writer
from reportgen.analyses.bifurcations.hopf_point import HopfProof
from reportgen.analyses.equilibria.cases import Argument, Linearisation, SignFact, WrittenRotation
from reportgen.analyses.equilibria.normal_forms import rotation_as_trees
from reportgen.analyses.equilibria.parts import UNFOLDING
from reportgen.analyses.stability.findings import LocalMethod, Rotation
from reportgen.model.language.shapes import scaled, sum_of
from reportgen.model.language.syntax import Comparison, Name, Node, Power, Product, number
from reportgen.output.report.latex import Typeset
from reportgen.output.report.layout import Row, is_long, printable
from reportgen.output.report.symbols import Box, name_box
from reportgen.output.report.trees import as_node, call, equation, shortened

_INVARIANTS = ("det", "tr", "disc")
_OMITTED = Typeset(Box(r"\dotsb", 14))
_TYPESET = {
    "hessian": Box("g_{11}^2 - 4g_{20}g_{02}", 66),
    "regularity": Box(r"\mathcal{R}", 9),
    "div": Box(r"\operatorname{div}", 16),
    "v": Box(r"\mathbf{v}", 7),
    "w": Box(r"\mathbf{w}", 9),
    "psi": Box(r"\boldsymbol{\psi}", 8),
}
#: The letters of the lemmas, and what stands in for one that the model uses.
_LETTERS = {"m": ("j", "i"), "k": ("j", "i"), "n": ("nu", "l"), "s": ("xi", "zeta")}


@dataclass(frozen=True)
class Quantities:
    """A coefficient gets a tilde if the model has names like it among those `taken`."""

    taken: Collection[str]
    #: The abbreviations that stand for a whole quantity.
    whole: Collection[str]

    def letter(self, name: str) -> str:
        return next((each for each in (name, *_LETTERS.get(name, ())) if each not in self.taken), name)

    def quantity(self, name: str, point: object = None, method: str = "") -> Node:
        """`point` is where it is taken; for a speed, the parameter that it is taken in."""
        name = "varrho" if (name, method) == ("tr", LocalMethod.CENTRE_MANIFOLD) else name
        if name in _INVARIANTS:
            return call(name, point)
        if name == "speed":
            return Typeset(Box(r"\partial\operatorname{Re}\lambda/\partial", 42) + name_box(str(point)))
        if name == "balance":
            a, b, n = self.quantity("a_k"), self.quantity("b_n"), Name(self.letter("n"))
            return sum_of([Power(b, number(2)), Product((number(4), sum_of([n, number(1)]), a))])
        if name in _TYPESET:
            return Typeset(_TYPESET[name])
        name = "a_20" if (name, method) == ("a_2", LocalMethod.CENTRE_MANIFOLD) else name
        stem, _, index = name.partition("_")
        like = re.compile(rf"{stem}_?\d+" if index else stem)
        name = f"{stem}_{self.letter(index)}" if index else name
        clash = name not in self.whole and any(like.fullmatch(e) for e in self.taken if e not in self.whole)
        return Name(f"{name}_tilde" if clash else name)

    def quantity_rows(self, linear: Linearisation, point: object, names: Iterable[str]) -> list[Row]:
        """A chain that ends in a bare abbreviation defines it."""
        rows = []
        for name in names:
            chain = [each for each in printable(linear.quantities[name]) if each != Name(name)] or [_OMITTED]
            defining = len(chain) > 1 and isinstance(chain[-1], Name) and chain[-1].name in self.whole
            relations = ["=="] * (len(chain) - 1) + ["=:" if defining else "=="]
            rows.append(Row([self.quantity(name, point), *chain], relations))
        return rows

    def characteristic(self, block: Sequence[str]) -> Node:
        """Return the monic polynomial with these coefficients."""
        return _polynomial(self.quantity("lambda"), [*map(self.quantity, reversed(block)), number(1)])

    def hopf_polynomial(self, proof: HopfProof) -> Node:
        """Return the characteristic polynomial at a Hopf point, with the critical factor first."""
        variable, write = self.quantity("lambda"), Writer().write
        pair = _polynomial(variable, [write(proof.w), number(0), number(1)])
        rest = _polynomial(variable, [write(each) for each in reversed(proof.rest)])
        return Product((pair, rest)) if len(proof.rest) > 1 else pair

    def hopf_drift(self, proof: HopfProof) -> Node:
        """Return the derivative of that polynomial in the parameter, with long coefficients rounded."""
        return _polynomial(self.quantity("lambda"), [shortened(each) for each in reversed(proof.drift)])


def _polynomial(variable: Node, coefficients: Sequence[Node]) -> Node:
    powers = [number(1), variable, *(Power(variable, number(n)) for n in range(2, len(coefficients)))]
    terms = [scaled(c, power) for c, power in zip(coefficients, powers, strict=False) if c != number(0)]
    return sum_of(reversed(terms))


def fact_statement(fact: SignFact, head: Node) -> Node:
    """State the quantity, its value unless that says nothing more, and its sign if that matters."""
    values = [] if fact.value is None else printable([fact.value])
    if fact.working and (fact.since or values):
        values = [fact.working, *(each for each in values if not (fact.since and is_long(each, 60)))]
    if values == [number(0)] or (values and fact.signs not in RELATION_OF):
        return equation(head, *values)
    relation = RELATION_OF.get(fact.signs)
    if relation is None:
        return equation(head, _OMITTED)
    return Comparison((head, *values, number(0)), ("==",) * len(values) + (relation,))


def vector_equations(vectors: Mapping[str, Sequence[Node]]) -> list[Node]:
    bends = {name: Box(rf"\mathbf{{h}}_{name[2:]}", 12) for name in vectors}
    return [equation(Typeset((bends | _TYPESET)[name]), as_node(each)) for name, each in vectors.items()]


def shortened_rotation(rotation: Rotation) -> WrittenRotation:
    """Write a rotation whose coefficients are numbers, and round those that are long."""

    def series(value: Expr) -> Node:
        terms = sorted(terms_in(value, rotation.variables).items(), key=lambda t: (sum(t[0]), t[0][::-1]))
        monomials = (Writer().write(from_terms({powers: ONE}, rotation.variables)) for powers, _ in terms)
        return sum_of(scaled(shortened(c), m) for (_, c), m in zip(terms, monomials, strict=True))

    return rotation_as_trees(rotation, series)


def displacement_rows(rotation: WrittenRotation) -> list[Node]:
    return [
        equation(Typeset(Box(f"X_{{{n}}}", 13)), each) for n, each in enumerate(rotation.manifold, start=1)
    ]


def function_rows(rotation: WrittenRotation) -> list[Node]:
    """Name the homogeneous parts of V by their degrees, the first being H."""
    heads = ["H", *(f"V_{{{degree}}}" for degree in range(3, len(rotation.function) + 2))]
    return [
        equation(Typeset(Box(head, 13)), part) for head, part in zip(heads, rotation.function, strict=True)
    ]


def is_linear(fact: SignFact) -> bool:
    """Say whether the fact is about the linearisation."""
    return not re.fullmatch(r"[abL]_\d+|phi_\d+|balance", fact.quantity) and fact.quantity not in UNFOLDING


def sign_pattern(signs: Sequence[Signs]) -> str:
    """Return the signs of coefficients, highest power first; a star stands for one that is not fixed."""
    marks = {POSITIVE: "+", NEGATIVE: "-", NULL: "0", NON_NEGATIVE: r"\ge 0", NON_POSITIVE: r"\le 0"}
    return f"$({','.join('{' + marks.get(each, '*') + '}' for each in reversed(signs))})$"


def divergence_order(argument: Argument) -> str:
    """Write what is known of n in a nilpotent normal form, as the end of a relation."""
    known = [fact for fact in argument.facts if re.fullmatch(r"b_\d+", fact.quantity)]
    return f"= {len(known)}" if known and 0 not in known[-1].signs else rf"\ge {len(known) + 1}"
