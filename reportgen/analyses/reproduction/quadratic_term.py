"""The quadratic term w . D^2 f(v, v)/2 on the centre manifold at R_0 = 1, and where it has each sign."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement, product

from reportgen.algebra.conditions import describe
from reportgen.algebra.expression import Expr, Symbol, total
from reportgen.algebra.formula import all_of, has_sign
from reportgen.algebra.limits import Attempt, Budget, OutOfReach
from reportgen.algebra.notation import Notation
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import implies, signs_in
from reportgen.algebra.signs.sets import ANY_SIGN, NEGATIVE, NON_ZERO, POSITIVE, RELATION_OF
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.budgets import UNASKED
from reportgen.analyses.reproduction.next_generation import DiseaseFree
from reportgen.analyses.reproduction.results import QuadraticTerm
from reportgen.analyses.settings import at, identity, rate, slope
from reportgen.analyses.stating import signed
from reportgen.model.language.shapes import multiplied, product_of, sum_of
from reportgen.model.language.syntax import Name, Node, Truth, number, related

PLACE = "the direction of the bifurcation"
#: A coefficient or a condition with more symbols than these is better read in the entries of v and w.
_LONGEST_COEFFICIENT, _LONGEST_CONDITION = 35, 150
#: A formula with more terms than this is not worth the work of writing it and finding its sign.
_MOST_TERMS = 200


@dataclass(frozen=True)
class ThresholdCrossing:
    """Zero is a simple eigenvalue with these null vectors in the `region`, at the `critical` parameter value.

    The setting `free` leaves that parameter as a name, and `fixed` gives it its value.
    """

    state: DiseaseFree
    critical: dict[Symbol, Expr]
    region: Region
    right: Sequence[Expr]
    left: Sequence[Expr]
    notation: Notation
    free: Setting
    fixed: Setting

    def write(self, value: Expr) -> Node:
        return self.notation.factored(value, self.region)


def quadratic_term(crossing: ThresholdCrossing) -> QuadraticTerm:
    """Write the term in the parameters if that is short, or if only that form yields a short condition."""
    if any(each.size > _MOST_TERMS for each in crossing.right):
        raise OutOfReach("the null vector of the Jacobian is too long to write")
    parts = partial(_parts, crossing, crossing.right, crossing.left, crossing.critical)
    value = Attempt(UNASKED).run(lambda: total(parts()))
    if value is not None and not value:
        raise OutOfReach("the quadratic term on the centre manifold vanishes")
    if value is None or value.size > _MOST_TERMS:
        return _in_entries(crossing)
    if length(crossing.write(value)) <= _LONGEST_COEFFICIENT:
        return _in_parameters(crossing, value)
    brief = _in_entries(crossing)
    found = None if brief.exhaustive else Attempt(UNASKED).run(partial(_in_parameters, crossing, value))
    return (
        found if found and max(map(length, (found.forward, found.backward))) <= _LONGEST_CONDITION else brief
    )


def _parts(
    crossing: ThresholdCrossing, right: Sequence[Expr], left: Sequence[Expr], fixed: dict[Symbol, Expr]
) -> list[Expr]:
    """Return what each equation adds to the term, with some parameters `fixed`."""
    field = crossing.state.field
    place = field.place([each.subs(fixed) for each in crossing.state.branch.point])
    pairs = [(state, v) for state, v in zip(field.states, right, strict=True) if v]

    def curvature(rhs: Expr) -> Expr:
        slopes = ((rhs.diff(x), a) for x, a in pairs)
        return total(each.diff(y).subs(place).subs(fixed) * a * b for each, a in slopes for y, b in pairs)

    return [w * curvature(rhs) / 2 for w, rhs in zip(left, field.rhs, strict=True) if w]


def _in_parameters(crossing: ThresholdCrossing, value: Expr) -> QuadraticTerm:
    region, tree = crossing.region, crossing.write(value)
    right, left = (tuple(map(crossing.write, each)) for each in (crossing.right, crossing.left))
    forward, backward = (
        describe(has_sign(value, each), region, crossing.notation).statement for each in (NEGATIVE, POSITIVE)
    )
    decided = tuple(
        signed(crossing.fixed.assuming(condition), tree, relation, PLACE)
        for condition, relation in ((forward, "<"), (backward, ">"))
        if condition != Truth(False)
    )
    exhaustive = implies(region, has_sign(value, NON_ZERO))
    formula = _formula(crossing, crossing.fixed, right, left, tree)
    return QuadraticTerm({}, right, left, tree, forward, backward, exhaustive, (), decided, formula)


def _in_entries(crossing: ThresholdCrossing) -> QuadraticTerm:
    """Name the entries of v and w. Their signs alone often show that of the term, as with mass action."""
    entries = dict[str, Expr]()

    def named(vector: Sequence[Expr], *stems: str) -> list[Expr]:
        places = range(1, len(vector) + 1)
        names = ([f"{stem}_{n}" for n in places] for stem in (*stems, *(stems[0] * n for n in range(2, 99))))
        chosen = next(each for each in names if crossing.notation.taken.isdisjoint(each))
        entries.update((name, each) for name, each in zip(chosen, vector, strict=True) if each.symbols)
        return [
            Symbol(name).expr if each.symbols else each for name, each in zip(chosen, vector, strict=True)
        ]

    right, left = named(crossing.right, "v", "xi", "u"), named(crossing.left, "w", "zeta", "omega")
    parts = _parts(crossing, right, left, {})
    value = total(parts)
    used = (name for name in entries if Symbol(name) in value.symbols)
    budget = Budget(UNASKED)
    asked = ((name, Attempt(budget).run(partial(signs_in, crossing.region, entries[name]))) for name in used)
    signs = {name: each for name, each in asked if each and each != ANY_SIGN}
    region = crossing.region.where(all_of(has_sign(Symbol(name).expr, each) for name, each in signs.items()))
    write = Writer([*map(Symbol, entries)], region).write
    trees = {name: crossing.write(each) for name, each in entries.items()}
    tree = sum_of(write(each, term=True) for each in parts if each)
    vectors = tuple(map(write, right)), tuple(map(write, left))
    formula = _formula(crossing, crossing.free, *vectors, tree)
    if (sign := region.evident(value)) not in (NEGATIVE, POSITIVE):
        forward, backward = (related(tree, each, number(0)) for each in "<>")
        return QuadraticTerm(trees, *vectors, tree, forward, backward, False, (), (), formula)
    facts = tuple(related(Name(name), RELATION_OF[each], number(0)) for name, each in signs.items())
    steps = tuple(
        signed(crossing.fixed, trees[name], RELATION_OF[each], PLACE) for name, each in signs.items()
    )
    decided = (*steps, signed(crossing.free.assuming(*facts), tree, RELATION_OF[sign], PLACE))
    always = Truth(sign == NEGATIVE), Truth(sign == POSITIVE)
    return QuadraticTerm(trees, *vectors, tree, *always, True, facts, decided, formula)


def _formula(
    crossing: ThresholdCrossing,
    setting: Setting,
    right: Sequence[Node],
    left: Sequence[Node],
    coefficient: Node,
) -> tuple[Step, ...]:
    """State the second derivatives of the field, which the checker takes for itself, and then their sum."""
    field, write, zero = crossing.state.field, Writer().write, number(0)
    place, point = field.place(crossing.state.branch.point), list(map(write, crossing.state.branch.point))
    moving = [(state, v) for state, v in zip(field.states, right, strict=True) if v != zero]
    weighted = [(state, w) for state, w in zip(field.states, left, strict=True) if w != zero]
    steps, terms = [], []
    for (state, w), ((x, a), (y, b)) in product(weighted, combinations_with_replacement(moving, 2)):
        value = write(field.rates[state].diff(x).diff(y).subs(place))
        steps.append(identity(setting, at(slope(rate(state.text), x.text, y.text), point), value, PLACE))
        terms += [product_of([number(1 if x == y else 2), w, a, b, value])] if value != zero else []
    return (*steps, identity(setting, sum_of(terms), multiplied(number(2), coefficient), PLACE))
