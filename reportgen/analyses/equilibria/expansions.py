"""The identities behind the coefficients of a degenerate point, each stated against the equations themselves.

They are triples of two sides and a name for a person to read. A series is compared degree by degree, by
derivatives that the checker takes for itself.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import factorial

from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.cases import Argument, WrittenForm, WrittenMatrix, WrittenRotation
from reportgen.analyses.settings import at, determinant_of, rate, slope
from reportgen.analyses.stability.findings import LocalMethod
from reportgen.model.language.shapes import ZERO, added, negated
from reportgen.model.language.syntax import (
    Name,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    call,
    inline,
    number,
    walk,
)

Identity = tuple[Node, Node, str]


def _dot(first: Iterable[Node], second: Iterable[Node]) -> Node:
    terms = [Product(pair) for pair in zip(first, second, strict=True) if ZERO not in pair]
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def taylor_coefficient(function: Node, **powers: int) -> Node:
    """Return a Taylor coefficient at zero, by the powers of the named variables."""
    for name, power in powers.items():
        function = call("subs", slope(function, *[name] * power), Name(name), ZERO)
        function = Quotient(function, number(factorial(power))) if power > 1 else function
    return function


@dataclass(frozen=True)
class Expansions:
    """The field is expanded at the `point`. `scalars` are three unused names; `local` names X, Y, u, v."""

    states: Sequence[str]
    point: Sequence[Node]
    jacobian: WrittenMatrix
    scalars: Sequence[str]
    local: Sequence[str]

    def of(self, argument: Argument, parameters: Sequence[str]) -> Iterator[Identity]:
        values = {fact.quantity: fact.value or ZERO for fact in argument.facts}
        if argument.vectors:
            # Derivatives are much shorter if the long entries are put in afterwards.
            long = [each for vector in argument.vectors.values() for each in vector if length(each) > 2]
            holders = {each: Name(f"{self.scalars[2]}_{n}") for n, each in enumerate(dict.fromkeys(long))}
            vectors = {name: [holders.get(e, e) for e in each] for name, each in argument.vectors.items()}
            for left, right, subject in self._at_a_simple_zero(argument, vectors, values, parameters):
                for entry, holder in holders.items():
                    left, right = (
                        call("subs", e, holder, entry) if holder in walk(e) else e for e in (left, right)
                    )
                yield left, right, subject
        if argument.form:
            yield from self._normal_form(argument.form)
        if argument.form and argument.form.curve:
            yield from self._on_the_curve(argument.form, argument.form.curve, argument.method, values)
        if argument.rotation:
            yield from self.rotation(argument.rotation, values)
        if len(self.states) == 2 and parameters and not argument.vectors:
            yield self._unfolding(values, parameters)

    def _unfolding(self, values: Mapping[str, Node], parameters: Sequence[str]) -> Identity:
        """Border the Jacobian with the derivatives of its trace, and at a cusp of its determinant too.

        At a Hopf point, the determinant of that matrix is det J times the derivative of the trace along the
        branch.
        """
        rows = [[slope(rate(x), y) for y in self.states] for x in self.states]
        functions = [*map(rate, self.states), Sum((rows[0][0], rows[1][1])), determinant_of(rows)]
        names = (*self.states, *parameters)
        bordered = determinant_of(
            [at(slope(f, x), self.point) for x in names] for f in functions[: len(names)]
        )
        if "speed" in values:
            return (
                bordered,
                Product((number(2), values["speed"], at(determinant_of(rows), self.point))),
                "the speed",
            )
        return bordered, values["regularity"], "the regularity of the unfolding"

    def _joined(self, vector: Iterable[Node]) -> Node:
        """Return a polynomial in a free variable that is zero only if every entry is."""
        return added(
            Product((each, Power(Name(self.scalars[2]), number(n)))) for n, each in enumerate(vector, 1)
        )

    def _field(self, offset: Sequence[Node], change: tuple[str, Node] | None = None) -> list[Node]:
        """Return the field at an offset from the point, and after any change in a parameter."""
        rates: list[Node] = list(map(rate, self.states))
        if change:
            rates = [call("subs", each, Name(change[0]), Sum((Name(change[0]), change[1]))) for each in rates]
        return [at(each, map(Sum, zip(self.point, offset, strict=True))) for each in rates]

    def _at_a_simple_zero(
        self,
        argument: Argument,
        entries: Mapping[str, Sequence[Node]],
        values: Mapping[str, Node],
        parameters: Sequence[str],
    ) -> Iterator[Identity]:
        """On the curve v s + h_2 s^2 + ..., the field vanishes up to the degree of the last coefficient."""
        (s, m, _), kept = self.scalars, [i for i, each in enumerate(self.states) if each != argument.within]
        vectors = {
            name: [vector[kept.index(i)] if i in kept else ZERO for i in range(len(self.states))]
            for name, vector in entries.items()
        }
        v, w = vectors["v"], vectors["w"]
        bends = [v, *(each for name, each in vectors.items() if name.startswith("h_"))]
        powers = [Power(Name(s), number(n)) for n in range(1, len(bends) + 1)]
        field = self._field([_dot(each, powers) for each in zip(*bends, strict=True)])
        yield _dot(w, v), number(1), "the scale of the null vectors"
        yield (
            self._joined(_dot(w, (row[j] for row in self.jacobian)) for j in kept),
            ZERO,
            "the left null vector",
        )
        for n in range(1, len(bends) + 1):
            yield (
                self._joined(taylor_coefficient(each, **{s: n}) for each in field),
                ZERO,
                f"the centre manifold at degree {n}",
            )
        names = {f"{name}_{i}": each for name in "vw" for i, each in enumerate(vectors[name], start=1)}
        for fact in argument.facts:
            if fact.quantity[0] == "a" or fact.quantity in ("g_20", "g_30"):
                true = taylor_coefficient(_dot(w, field), **{s: int(fact.quantity[2])})
                yield true, fact.value or ZERO, fact.quantity
                if fact.working:
                    yield true, inline(fact.working, names), f"{fact.quantity} in the null vectors"
        for parameter in parameters:
            psi = vectors.get("psi", [ZERO] * len(v))
            offset = [_dot(each, (Name(s), Name(m))) for each in zip(v, psi, strict=True)]
            field = self._field(offset, (parameter, Name(m)))
            if "psi" in vectors:
                yield (
                    self._joined(taylor_coefficient(each, **{s: 0, m: 1}) for each in field),
                    ZERO,
                    "the velocity psi",
                )
            for name in filter(values.__contains__, ("g_01", "g_11", "g_02")):
                yield (
                    taylor_coefficient(_dot(w, field), **{s: int(name[2]), m: int(name[3])}),
                    values[name],
                    name,
                )

    def _scaled(self, node: Node, names: Sequence[str]) -> Node:
        """Multiply the variables by a scalar, whose powers then tell the degrees apart."""
        for name in names:
            node = call("subs", node, Name(name), Product((Name(self.scalars[0]), Name(name))))
        return node

    def _agreeing(self, differences: Iterable[Node], order: int, subject: str) -> Iterator[Identity]:
        differences = list(differences)
        for n in range(1, order + 1):
            parts = (taylor_coefficient(each, **{self.scalars[0]: n}) for each in differences)
            yield self._joined(parts), ZERO, f"{subject} at degree {n}"

    def _normal_form(self, form: WrittenForm) -> Iterator[Identity]:
        shifted, turned = self.local[:2], self.local[2:]
        field = self._field([self._scaled(Name(each), shifted) for each in shifted])
        gaps = (Sum((f, negated(self._scaled(g, shifted)))) for f, g in zip(field, form.shifted, strict=True))
        yield from self._agreeing(gaps, form.order, "the Taylor expansion")
        rates, change = (
            dict(zip(shifted, form.shifted, strict=True)),
            dict(zip(turned, form.change, strict=True)),
        )
        for name, new, system in zip(turned, form.change, form.system, strict=True):
            yield inline(new, rates), inline(system, change), f"the equation of {name}"

    def _on_the_curve(
        self, form: WrittenForm, curve: Node, method: str, values: Mapping[str, Node]
    ) -> Iterator[Identity]:
        u, v = self.local[2:]

        def on(node: Node) -> Node:
            return call("subs", node, Name(v), curve)

        def agreeing(left: Node, right: Node, order: int, subject: str) -> Identity:
            gap = Sum((left, negated(right)))
            return self._joined(taylor_coefficient(gap, **{u: n}) for n in range(1, order + 1)), ZERO, subject

        slow, fast = form.system
        if method == LocalMethod.CENTRE_MANIFOLD:
            yield agreeing(
                on(fast), Product((slope(curve, u), on(slow))), form.order - 1, "the centre manifold"
            )
            yield agreeing(on(slow), form.along[0], form.order, "the flow on the centre manifold")
        else:
            yield agreeing(on(slow), ZERO, form.order - 1, "the isocline")
            yield agreeing(on(fast), form.along[0], form.order, "the flow across the isocline")
            yield agreeing(
                on(Sum((slope(slow, u), slope(fast, v)))), form.along[1], form.order - 1, "the divergence"
            )
        for name, value in values.items():
            if name[:2] in ("a_", "b_"):
                yield taylor_coefficient(form.along["ab".index(name[0])], **{u: int(name[2:])}), value, name

    def rotation(self, rotation: WrittenRotation, values: Mapping[str, Node]) -> Iterator[Identity]:
        """The derivative of V has no term below the degree of its last part, and there it is L_k H^(k+1)."""
        names, top = self.local[2:], len(rotation.function) + 1
        for degree in range(2, top + 1):
            pairs = [
                (slope(part, name), system[degree - low])
                for low, part in enumerate(rotation.function[: degree - 1], start=2)
                for name, system in zip(names, rotation.system, strict=True)
            ]
            last = Product((values[f"L_{top // 2 - 1}"], Power(rotation.function[0], number(top // 2))))
            yield _dot(*zip(*pairs, strict=True)), last if degree == top else ZERO, f"V' at degree {degree}"
        if rotation.manifold:
            flow = [added(each) for each in rotation.system]
            field = self._field([self._scaled(each, names) for each in rotation.manifold])
            drift = (_dot((slope(each, name) for name in names), flow) for each in rotation.manifold)
            gaps = [Sum((f, negated(self._scaled(g, names)))) for f, g in zip(field, drift, strict=True)]
            yield from self._agreeing(gaps, 2, "the centre manifold")
            cubic = (taylor_coefficient(_dot(row, gaps), **{self.scalars[0]: 3}) for row in rotation.dual)
            yield self._joined(cubic), ZERO, "the cubic terms on the centre manifold"
