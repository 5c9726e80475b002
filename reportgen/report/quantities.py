"""The names of the quantities in proofs, and the statements made of them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from reportgen.algebra.formula import NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NULL, POSITIVE, RELATION_OF, Signs
from reportgen.algebra.writing import scaled, sum_of
from reportgen.dynamics.derivation import Argument, Case, Linearisation, RootOf, SignFact
from reportgen.language.syntax import Comparison, Name, Node, Power, number
from reportgen.report.latex import Typeset
from reportgen.report.layout import Row, printable
from reportgen.report.symbols import Box, name_box
from reportgen.report.trees import as_node, call, equation

_INVARIANTS = ("det", "tr", "disc")
_OMITTED = Typeset(Box(r"\dotsb", 14))
_UNFOLDING = ("g_01", "g_20", "g_11", "g_02", "g_30", "hessian", "speed", "regularity")
_TYPESET = {
    "hessian": Box("g_{11}^2 - 4g_{20}g_{02}", 66),
    "balance": Box("b_n^2 + 4(n + 1)a_k", 82),
    "regularity": Box(r"\mathcal{R}", 9),
    "div": Box(r"\operatorname{div}", 16),
    "v": Box(r"\mathbf{v}", 7),
    "w": Box(r"\mathbf{w}", 9),
    "psi": Box(r"\boldsymbol{\psi}", 8),
}


@dataclass(frozen=True)
class NamedPolynomial:
    polynomial: Node
    definitions: list[Node]


@dataclass(frozen=True)
class Quantities:
    """A coefficient gets a tilde if the model has names like it among those `taken`."""

    taken: Collection[str]
    #: The abbreviations that stand for a whole quantity.
    whole: Collection[str]

    def quantity(self, name: str, point: object = None, method: str = "") -> Node:
        """`point` is where it is taken; for a speed, the parameter that it is taken in."""
        name = "varrho" if (name, method) == ("tr", "centre_manifold") else name
        if name in _INVARIANTS:
            return call(name, point)
        if name == "speed":
            return Typeset(Box(r"d\operatorname{Re}\lambda/d", 42) + name_box(str(point)))
        if name in _TYPESET:
            return Typeset(_TYPESET[name])
        name = "a_20" if (name, method) == ("a_2", "centre_manifold") else name
        stem, _, index = name.partition("_")
        like = re.compile(rf"{stem}_?\d+" if index else stem)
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
        """The monic polynomial with these coefficients."""
        return _polynomial(self.quantity("lambda"), [*map(self.quantity, reversed(block)), number(1)])

    def named_coefficients(self, root: RootOf) -> NamedPolynomial:
        stem = next(s for s in "YZWPK" if s not in {name[0] for name in self.taken} or s == "K")
        names = [
            c if c == number(0) else self.quantity(f"{stem}_{n}") for n, c in enumerate(root.coefficients)
        ]
        pairs = reversed(list(zip(names, root.coefficients, strict=True)))
        definitions = [equation(name, value) for name, value in pairs if name != value]
        return NamedPolynomial(_polynomial(Name(root.state), names), definitions)


def _polynomial(variable: Node, coefficients: Sequence[Node]) -> Node:
    powers = [number(1), variable, *(Power(variable, number(n)) for n in range(2, len(coefficients)))]
    terms = [scaled(c, power) for c, power in zip(coefficients, powers, strict=False) if c != number(0)]
    return sum_of(reversed(terms))


def fact_statement(fact: SignFact, head: Node) -> Node:
    """The quantity, its value unless that says nothing more, and its sign if that matters."""
    values = [] if fact.value is None else printable([fact.value])
    if fact.value == number(0) or (values and fact.signs not in RELATION_OF):
        return equation(head, *values)
    relation = RELATION_OF.get(fact.signs)
    if relation is None:
        return equation(head, _OMITTED)
    return Comparison((head, *values, number(0)), ("==",) * len(values) + (relation,))


def vector_equations(vectors: Mapping[str, Sequence[Node]]) -> list[Node]:
    return [equation(Typeset(_TYPESET[name]), as_node(entries)) for name, entries in vectors.items()]


def is_linear(fact: SignFact) -> bool:
    """Whether the fact is about the linearisation."""
    return not re.fullmatch(r"[abL]_\d+|phi_\d+|balance", fact.quantity) and fact.quantity not in _UNFOLDING


def unfolding(facts: Sequence[SignFact]) -> list[SignFact]:
    """The conditions for a bifurcation, in the order of the lemmas."""
    return [fact for name in _UNFOLDING for fact in facts if fact.quantity == name]


def is_destabilising(fact: SignFact) -> bool:
    return fact.signs == (POSITIVE if fact.quantity.startswith("lambda") else NEGATIVE)


def decisive(facts: Sequence[SignFact], case: Case) -> list[SignFact]:
    """Outside the plane, one destabilising sign is all that a proof of instability needs."""
    found = [each for each in facts if is_destabilising(each)]
    if case.type is None and case.stability == "unstable":
        return sorted(found, key=lambda each: not each.evident)[:1]
    return list(facts)


def sign_pattern(signs: Sequence[Signs]) -> str:
    """The signs of coefficients, highest power first; a star stands for one that is not fixed."""
    marks = {POSITIVE: "+", NEGATIVE: "-", NULL: "0", NON_NEGATIVE: r"\ge 0", NON_POSITIVE: r"\le 0"}
    return f"$({','.join('{' + marks.get(each, '*') + '}' for each in reversed(signs))})$"


def divergence_order(argument: Argument) -> str:
    """What is known of n in a nilpotent normal form."""
    known = [fact for fact in argument.facts if re.fullmatch(r"b_\d+", fact.quantity)]
    return f"n = {len(known)}" if known and 0 not in known[-1].signs else rf"n \ge {len(known) + 1}"
