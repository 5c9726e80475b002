"""What the search for equilibria leaves to be asked of a point, before that is reduced to its condition.

The point must satisfy the assumptions of its case, which make its formulas real; its coordinates must be in
their ranges; and the field must be defined there. What the formulas make evident is not asked.
"""

from collections.abc import Sequence

from reportgen.algebra.conditions import conjunction, disjunction, spelled
from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    all_vanish,
    conjuncts,
    factors_of,
    has_sign,
    substituted,
    symbols_of,
)
from reportgen.algebra.limits import Attempt
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find
from reportgen.algebra.signs.sets import NULL, POSITIVE
from reportgen.algebra.solve import Branch
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.chart import stated_in_states
from reportgen.analyses.equilibria.derivation import Equilibrium, Requirements
from reportgen.analyses.equilibria.merging import has_values
from reportgen.analyses.field import VectorField
from reportgen.model.language.shapes import clauses_of, negated, sum_of
from reportgen.model.language.syntax import (
    Comparison,
    Negation,
    Node,
    Power,
    Product,
    Sum,
    calls_in,
    inline,
    number,
    related,
    walk,
)

#: The work allowed for one point.
_WORK = 1_000_000


def requirements_of(point: Equilibrium, field: VectorField, notation: Notation) -> Requirements | None:
    """State the requirements in the coordinates or, failing that, with the formulas put in for them."""

    def with_formulas() -> Requirements:
        statement = notation.plain.statement(field.domain.simplified(point.branch.condition))
        return Requirements(statement, statement)

    found = Attempt(_WORK).run(lambda: _in_coordinates(point, field, notation))
    return found or Attempt(_WORK).run(with_formulas)


def _in_coordinates(point: Equilibrium, field: VectorField, notation: Notation) -> Requirements | None:
    local = {
        n: each.form for n, each in notation.abbreviations.items() if each.value.symbols & {*field.states}
    }
    asked, required = [], []
    for case in point.branch.cases:
        parts = _not_evident(_demands(case, field), case, field)
        formula = substituted(all_of(parts), field.place(case.point))
        region = field.domain.where(formula)
        # The search simplifies its formulas by the requirements, which they may then no longer show.
        if not case.implicit and find(region.where(~case.condition), Depth.GLANCE).point is not None:
            return None
        pairs = zip(point.written if point.roots else point.point, case.point, strict=True)
        formulas = [node if point.roots else _formula(node, value, region, notation) for node, value in pairs]
        asked.append(inline(conjunction(spelled(e, Region(), notation).statement for e in parts), local))
        required.append(inline(asked[-1], dict(zip(map(str, field.states), formulas, strict=True))))
    identities = (None, None) if point.branch.joins else _conjugates(required[0], notation)
    as_printed = formulas == [*point.point] and not (point.branch.joins or point.branch.unknowns)
    positive = _positive(parts, point.branch, field) if as_printed else ()
    return Requirements(
        disjunction(asked), disjunction(required), positive, _entailed(point, notation), *identities
    )


def _conjugates(statement: Node, notation: Notation) -> tuple[Comparison | None, Comparison | None]:
    """Multiply the shortest sum with a square root by its conjugate, whose sign then tells its own."""
    for node in sorted((each for each in walk(statement) if isinstance(each, Sum)), key=length):
        root = sum_of(each for each in node.terms if calls_in([each], "sqrt"))
        rest = sum_of(each for each in node.terms if not calls_in([each], "sqrt"))
        if number(0) not in (root, rest) and len(calls_in([root], "sqrt")) == 1:
            # The rest stays in its brackets, where its sign can be seen.
            both = Product((Sum((rest, root)), Sum((rest, negated(root)))))
            value = notation.factored(notation.scope.value(both).expr, notation.domain)
            (call,) = calls_in([root], "sqrt")
            squares = sum_of([Power(_unsigned(rest), number(2)), negated(value)])
            is_bare = _unsigned(root) == call
            return related(both, "==", value), related(call.arguments[0], "==", squares) if is_bare else None
    return None, None


def _unsigned(node: Node) -> Node:
    return node.operand if isinstance(node, Negation) else node


def _entailed(point: Equilibrium, notation: Notation) -> Node | None:
    if not point.implied or point.symbolic or point.free or point.exists.always:
        return None
    factors = {factor for each in point.branch.point if each for factor in each.factors[1] if factor.is_plain}
    read = {
        each: factors_of(notation.domain.simplified(notation.scope.statement(each)))
        for each in clauses_of(point.implied)
    }
    return next((each for each, own in read.items() if own and factors.issuperset(own)), None)


def _demands(case: Branch, field: VectorField) -> list[Formula]:
    """List the conditions on the parameters first, and then those on the coordinates."""
    equations = [p for p, signs in case.history if signs == NULL and not case.implicit]
    place = field.place(case.point)
    special = field.domain.where(case.condition).eliminated(field.parameters).solved
    unmet = (each for each in equations if each.subs(place).subs(special))
    region = field.domain.where(stated_in_states(field, case) & all_vanish(unmet))
    order = {state: index for index, state in enumerate(field.states, start=1)}
    return sorted(
        (each for each in conjuncts(region.formula) if field.domain.simplified(each) != TRUE),
        key=lambda part: sum(order.get(each, 0) for each in symbols_of(part)),
    )


def _not_evident(parts: Sequence[Formula], case: Branch, field: VectorField) -> list[Formula]:
    """Drop what is evident from the other conditions and the search's equations, or from the formulas."""
    kept, domain = list(parts), field.domain
    ties = (state.expr - value for state, value in case.steps)
    solved = [{s: root} for tie in ties for s in field.states if (root := domain.root_in(tie, s)) is not None]
    for part in sorted(parts, key=lambda each: -sum(f.size for f in factors_of(each))):
        others = [each for each in kept if each != part]
        forms = (part, *(substituted(part, each) for each in solved))
        kept = others if TRUE in map(domain.where(all_of(others)).simplified, forms) else kept
    premises = [each for each in kept if symbols_of(each).isdisjoint(field.states)]
    region, place = domain.where(all_of(premises)), field.place(case.point)
    return [each for each in kept if each in premises or region.simplified(substituted(each, place)) != TRUE]


def _formula(node: Node, value: Expr, region: Region, notation: Notation) -> Node:
    """Keep the theorem's formula, unless it relies on the very condition that is to be shown."""
    read = notation.scope.value(node)
    forms = (notation.scope.defined(each.form) for each in notation.abbreviations.values() if each.pivot)
    defined = region.where(~(read.defined & all_of(forms))).formula == FALSE
    return node if defined and not read.expr - value else notation.factored(value, notation.domain)


def _positive(parts: Sequence[Formula], branch: Branch, field: VectorField) -> tuple[str, ...]:
    """Name states that are positive just where the requirements are met, if the formulas have values."""
    place = field.place(branch.point)
    met = field.domain.where(substituted(all_of(parts), place))
    asked = [state for state in place if state in symbols_of(all_of(parts))]
    for states in ([*place], asked):
        positive = all_of(has_sign(state.expr, POSITIVE) for state in states)
        follows = all(
            has_sign(each.expr, POSITIVE) in parts or met.evident(place[each]) == POSITIVE for each in states
        )
        if (
            follows
            and field.domain.where(has_values(branch.point) & positive).simplified(all_of(parts)) == TRUE
        ):
            return tuple(map(str, states))
    return ()
