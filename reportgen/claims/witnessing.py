"""A counterexample as one statement about numbers, which the checker evaluates from the equations.

What the claim says of an equilibrium's nature gives way to the signs that decide it in the linearisation.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

from reportgen.algebra.conditions import apart, conjunction, disjunction
from reportgen.algebra.proofs.facts import Facts
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.sets import ANY_SIGN, RELATIONS, Signs
from reportgen.analyses.settings import at, determinant_of, slope, within_ranges
from reportgen.claims.translation import Rates, Translator, Untranslatable, invariants_of, put
from reportgen.model.functions import DOUBLE_NODES, OF_A_PAIR, PREDICATES, TYPES
from reportgen.model.language.names import take_name
from reportgen.model.language.shapes import ONE, ZERO, negated, sum_of
from reportgen.model.language.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Node,
    Not,
    Number,
    Or,
    Point,
    Product,
    Quotient,
    Truth,
    related,
    walk,
)

#: The sums of principal minors of a larger Jacobian are too long for a certificate.
_MOST_STATES = 7
#: Signs of some quantities, and the predicates that are then true or false.
_Criterion = tuple[list[tuple[Node, str]], Mapping[str, bool]]
_STABLE = {"stable": True, "lyapunov_stable": True, "unstable": False}
_UNSTABLE = {name: not value for name, value in _STABLE.items()}


class ClaimAtValues:
    """A witness says what holds at the `values`. It returns only statements that it finds to be true."""

    def __init__(self, translator: Translator, values: Mapping[str, Node]) -> None:
        self._translator, self._values = translator, values
        self._definitions: dict[str, Node] = {}
        #: A name that varies somewhere gets its value by `subs`, under another name.
        self._stand_ins: dict[str, Node] = {}
        #: The steps that the statements need beside them, being about all points.
        self.lemmas: list[Step] = []
        varied = translator.varied()
        for name, value in values.items():
            if name in varied:
                self._stand_ins[name] = self._named(f"{name}_value", value)
            else:
                self._definitions[name] = value

    @property
    def setting(self) -> Setting:
        general = self._translator.setting
        return replace(general, definitions=(*general.definitions, *self._definitions.items()), given=())

    def _named(self, name: str, value: Node) -> Node:
        self._definitions[name := take_name(self._translator.taken, name)] = value
        return Name(name)

    def _closed(self, node: Node) -> Node:
        """Put the values into an expression, or into each side of a statement."""
        if isinstance(node, And | Or | Not | Comparison | Truth):
            return node.mapped(self._closed)
        if isinstance(node, Name) and node.name in self._stand_ins:
            return self._stand_ins[node.name]
        free = Facts.of(self.setting).reader.free(node)
        return put(node, (each for each in self._stand_ins.items() if each[0] in free))

    def confirmed(self, statement: Node) -> Node:
        """Return a translated statement at the values, if it is true there and all its sides are defined."""
        statement, facts = self._closed(statement), Facts.of(self.setting)
        sides = (side for each in walk(statement) if isinstance(each, Comparison) for side in each.operands)
        if any(facts.reader.free(side) or facts.signs(side) is None for side in sides) or not facts.truth(
            statement
        ):
            raise Untranslatable("a statement that is not evident at the values")
        return statement

    def admissible(self) -> Node:
        """State that the values lie in their ranges, and meet the assumptions."""
        translator, system = self._translator, self._translator.system
        inside = [*within_ranges(system, (name for name in self._values if name in system.ranges))]
        if translator.field.system and translator.states and self._values.keys() >= {*translator.variables}:
            inside += within_ranges(system, system.states, translator.states)
        return self.confirmed(conjunction([*inside, *system.assumptions]))

    def showing(self, node: Node, holds: bool) -> Node:
        """Return what shows a statement of the claim to be true, or false: if possible, that itself."""
        with suppress(Untranslatable):
            whole = self._translator.translated(node)
            return self.confirmed(whole if holds else Not(whole))
        match node:
            case Not(operand):
                return self.showing(operand, not holds)
            case And(operands) | Or(operands) if isinstance(node, And) == holds:
                return conjunction(self.showing(each, holds) for each in operands)
            case And(operands) | Or(operands):
                for each in operands:
                    with suppress(Untranslatable):
                        return self.showing(each, holds)
            case Call("for_small", (Name(name), body)) if not holds and self._values.get(name) == ZERO:
                return self.showing(body, holds)
            case Call(name, (point,)) if name in PREDICATES:
                return self._nature(name, *self._located(point), holds)
            case Call(name, (point, *_)) if name in OF_A_PAIR and not holds:
                return self.showing(
                    Or((Not(Call("equilibrium", (point,))), Call("hyperbolic", (point,)))), True
                )
            case Comparison((Call("count", counted), Number(bound)), (relation,)):
                signs = RELATIONS[relation] if holds else ANY_SIGN - RELATIONS[relation]
                return self._count(conjunction(counted), bound, signs)
        raise Untranslatable("a statement about all points or all solutions")

    def _count(self, counted: Node, bound: Fraction, signs: Signs) -> Node:
        """Show that the number of equilibria, less the bound, has one of the signs.

        The points are exhibited. If a larger number would not do, a lemma says that there are no others.
        """
        translator, field = self._translator, self._translator.field
        if not field.system or translator.states:
            raise Untranslatable("a count in other coordinates")
        counted, points, shown = translator.translated(counted), list[list[Node]](), list[Node]()
        for point in translator.equilibria():
            with suppress(Untranslatable):
                distinct = (apart(point, other) for other in points)
                shown.append(
                    self.confirmed(conjunction([field.rests(point), _at(counted, point), *distinct]))
                )
                points.append(point)
        found = (len(points) > bound) - (len(points) < bound)
        if found not in signs:
            raise Untranslatable("a count that was not reached")
        if not all(sign in signs for sign in ANY_SIGN if sign >= found):
            anywhere = [*map(Name, field.variables)]
            among = [Not(apart(anywhere, point)) for point in points]
            resting = self.setting.assuming(field.rests(anywhere), counted)
            self.lemmas.append(Step(resting, disjunction(among), place="there is no other equilibrium"))
        return conjunction(shown)

    def _located(self, node: Node, sign: int = 1) -> tuple[Rates, list[Node]]:
        """Return a finite point with its field, or a point at infinity with the chart that it is in."""
        translator = self._translator
        match node:
            case Name(name) if name in translator.system.points_at_infinity:
                return self._located(translator.system.points_at_infinity[name], sign)
            case Call("antipode", (opposite,)):
                return self._located(opposite, -sign)
            case Call("at_infinity", direction):
                x, y = (self._closed(each) for each in translator.point(Point(direction)))
                facts = Facts.of(self.setting)
                first, second = (facts.signs(each) or () for each in (x, y))
                if len(first) != 1 or len(second) != 1 or {*first, *second} == {0}:
                    raise Untranslatable("a direction that is not evident")
                chart = ("U" if sign * (min(first) or min(second)) > 0 else "V") + (
                    "_1" if min(first) else "_2"
                )
                return translator.chart(chart), [Quotient(y, x) if min(first) else ZERO, ZERO]
        return translator.field, translator.point(node)

    def _nature(self, name: str, field: Rates, point: list[Node], holds: bool) -> Node:
        with suppress(Untranslatable):
            if not holds:
                return self.confirmed(Not(field.rests(point)))
        rests = self.confirmed(field.rests(point))
        if name == "equilibrium" and holds:
            return rests
        matrix = [
            [self._named(f"J_{i}{j}", self._closed(entry)) for j, entry in enumerate(row, start=1)]
            for i, row in enumerate(field.jacobian(point), start=1)
        ]
        for signs, natures in (*_in_the_plane(field, point, matrix), *self._by_hurwitz(matrix)):
            if natures.get(name) == holds:
                with suppress(Untranslatable):
                    shown = self.confirmed(conjunction(related(each, sign, ZERO) for each, sign in signs))
                    return conjunction([rests, shown])
        raise Untranslatable("a nature that the linearisation does not decide")

    def _by_hurwitz(self, matrix: Sequence[Sequence[Node]]) -> Iterator[_Criterion]:
        """A negative coefficient or Hurwitz determinant gives an eigenvalue of positive real part."""
        if (n := len(matrix)) > _MOST_STATES:
            return
        c = {0: ONE}
        for k in range(1, n + 1):
            minors = (
                [[negated(matrix[i][j]) for j in rows] for i in rows] for rows in combinations(range(n), k)
            )
            c[k] = self._named(f"c_{k}", sum_of(map(determinant_of, minors)))
        hurwitz = [
            determinant_of([[c.get(2 * j - i + 1, ZERO) for j in range(k)] for i in range(k)])
            for k in range(1, n)
        ]
        yield [(each, ">") for each in (*hurwitz, c[n])], _STABLE
        yield from (([(each, "<")], _UNSTABLE) for each in (*c.values(), *hurwitz))
        # By Orlando's formula, the last determinant vanishes if two eigenvalues have the sum zero.
        yield [(each, "!=") for each in (c[n], *hurwitz[-1:])], {"hyperbolic": True}
        yield [(c[n], "==")], {"hyperbolic": False}


def _at(statement: Node, point: Sequence[Node]) -> Node:
    is_statement = isinstance(statement, And | Or | Not | Comparison | Truth)
    return statement.mapped(lambda each: _at(each, point)) if is_statement else at(statement, point)


def _in_the_plane(field: Rates, point: list[Node], matrix: Sequence[Sequence[Node]]) -> Iterator[_Criterion]:
    if len(matrix) != 2:
        return
    det, tr, disc = invariants_of(matrix).values()

    def only(kind: str, stability: Mapping[str, bool]) -> dict[str, bool]:
        others = () if kind.endswith("stable_node") else DOUBLE_NODES
        return {name: name == kind for name in (*TYPES, *others)} | {
            **stability,
            "hyperbolic": kind != "saddle_node",
        }

    yield [(det, "<")], only("saddle", _UNSTABLE)
    for sign, word, stability in (("<", "stable", _STABLE), (">", "unstable", _UNSTABLE)):
        yield [(det, ">"), (tr, sign), (disc, ">=")], only(f"{word}_node", stability)
        yield [(det, ">"), (tr, sign), (disc, "<")], only(f"{word}_focus", stability)
    turning = ("hyperbolic", "saddle", "stable_node", "unstable_node", "saddle_node", "cusp", "non_isolated")
    yield [(det, ">"), (tr, "==")], dict.fromkeys(turning, False)
    # The adjugate of a singular matrix has right null vectors for columns, and left ones for rows.
    (a, b), (c, d) = matrix
    for right, left in product([(d, negated(c)), (negated(b), a)], [(d, negated(b)), (negated(c), a)]):
        quadratic = sum_of(
            Product((w, field.at(slope(f, x, y), point), u, v))
            for w, f in zip(left, field.rates, strict=True)
            for (x, u), (y, v) in product(zip(field.variables, right, strict=True), repeat=2)
        )
        yield [(det, "=="), (tr, "!="), (quadratic, "!=")], only("saddle_node", _UNSTABLE)
