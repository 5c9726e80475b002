"""Normal forms, first integrals and Lyapunov's function V, as they are written in a proof."""

from collections.abc import Callable

from reportgen.algebra.expression import Expr, product
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.series import truncated
from reportgen.algebra.writing import Writer
from reportgen.analyses.equilibria.cases import WrittenCentre, WrittenForm, WrittenRotation
from reportgen.analyses.field import VectorField
from reportgen.analyses.stability.findings import Centre, NormalForm, Rotation
from reportgen.model.language.shapes import negated, product_of, scaled, sum_of
from reportgen.model.language.syntax import Call, Name, Node, Power

#: No report prints a longer series, so no effort goes into its form; and none that is longer still is kept.
_MOST_PRINTED, _MOST_KEPT = 60, 600


def written_rotation(rotation: Rotation, region: Region, notation: Notation) -> WrittenRotation | None:
    names, values = rotation.variables, (*rotation.system, *rotation.function, *rotation.manifold)
    if any(each.size > _MOST_KEPT for each in values):
        return None

    def series(value: Expr) -> Node:
        return (
            notation.expanded(value, names, region)
            if value.size <= _MOST_PRINTED
            else notation.plain.flat(value)
        )

    return rotation_as_trees(rotation, series)


def rotation_as_trees(rotation: Rotation, series: Callable[[Expr], Node]) -> WrittenRotation:
    names = rotation.variables

    def parts(value: Expr) -> tuple[Node, ...]:
        degrees = range(1, len(rotation.function) + 1)
        return tuple(series(truncated(value, names, n) - truncated(value, names, n - 1)) for n in degrees)

    return WrittenRotation(
        tuple(map(parts, rotation.system)),
        tuple(map(series, rotation.function)),
        tuple(map(series, rotation.manifold)),
        tuple(tuple(map(series, row)) for row in rotation.dual),
    )


def written_form(form: NormalForm, field: VectorField, region: Region, notation: Notation) -> WrittenForm:
    shifted, local = field.local_names[:2], field.local_names[2:]
    # Where the point is written in the states themselves, a hat marks the running state.
    uses_states = any(each.symbols & {*field.states} for each in form.point)
    running = [Name(f"{state}_hat" if uses_states else state.text) for state in field.states]
    shift = (
        sum_of([name, negated(notation.factored(value, region))] if value else [name])
        for name, value in zip(running, form.point, strict=True)
    )
    return WrittenForm(
        form.order,
        tuple(shift),
        tuple(notation.expanded(each, shifted, region) for each in form.shifted),
        tuple(notation.expanded(each, shifted, region) for each in form.change),
        tuple(notation.expanded(each, local, region) for each in form.system),
        None if form.curve is None else notation.expanded(form.curve, local, region),
        tuple(notation.expanded(each, local, region) for each in form.along),
    )


def written_centre(centre: Centre, notation: Notation) -> WrittenCentre:
    writer, integral = Writer(centre.variables), centre.integral

    def checked(value: Expr) -> Node:
        return notation.checked(writer.write(value), value)

    whole = [(f, e.rational) for f, e in centre.factor if e.rational and e.rational.denominator == 1]
    powers = [Power(Call("abs", (checked(f),)), checked(e)) for f, e in centre.factor if f not in dict(whole)]
    terms = []
    if integral:
        rational = writer.grouped(m / integral.rational.denominator for m in integral.rational.monomials)
        terms = [notation.checked(rational, integral.rational)] if integral.rational else []
        terms += [
            scaled(writer.write(c, term=True), Call("log", (Call("abs", (checked(f),)),)))
            for c, f in integral.logs
        ]
    return WrittenCentre(
        centre.kind,
        tuple(each.text for each in centre.variables),
        product_of([checked(product(f ** int(n or 0) for f, n in whole)), *powers]),
        sum_of(terms, positive_first=True) if integral else None,
        tuple(notation.checked(writer.grouped([each]), each) for each in centre.reflection),
    )
