"""A quadratic Lyapunov function for a block of the Jacobian, where Routh and Hurwitz would fill pages.

Write the relative deviations from the equilibrium as d, so that the linearised system is d' = M d. We seek
positive weights with (sum w_i d_i^2)' = -sum a_m (m . d)^2 and no a_m negative. The forms m . d compare
the relative change of one term of an equation with that of its state. This is the quadratic part of
Volterra's function (Li, Xiao, Zhang and Yang, SIAM J. Appl. Math. 72, 2012). A linear program at sample
values says which a_m are needed, and they are then found exactly.

An eigenvector whose eigenvalue has no negative real part makes every such form vanish. If that forces d =
0, the block is stable.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, islice
from random import Random

from reportgen.algebra.expression import ONE, ZERO, Expr, Symbol
from reportgen.algebra.formula import TRUE, substituted
from reportgen.algebra.limits import spend
from reportgen.algebra.matrix import Matrix, Vector, combination, determinant, dot
from reportgen.algebra.region import Region
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import find, signs_in
from reportgen.algebra.signs.sampling import spread_solutions
from reportgen.algebra.signs.sets import POSITIVE
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.chart import Terms
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import Energy
from reportgen.analyses.settings import determinant_of
from reportgen.model.language.shapes import negated, product_of, scaled, sum_of
from reportgen.model.language.syntax import Name, Node, Power, Product, Quotient, inline, number, related

_PLACE = "a quadratic Lyapunov function"
_SAMPLES, _WORK_PER_PROGRAM, _MOST_TERMS = 6, 100_000, 200


def energy_of(
    phrasing: Phrasing, chart: Parametrised, block: Sequence[int], terms: Sequence[Terms]
) -> Energy | None:
    point = [chart.point[i] for i in block]
    if not all(point):
        return None
    states = [chart.face.field.states[i] for i in block]
    stem = next(
        s
        for s in ("u", "xi", "zeta", "eta", "uu")
        if all(f"{s}_{x}" not in phrasing.reserved for x in states)
    )
    d = [Symbol(f"{stem}_{each}") for each in states]
    rows = [[chart.jacobian[i][j] * chart.point[j] / chart.point[i] for j in block] for i in block]
    rates = [2 * x.expr * dot(row, [each.expr for each in d]) for x, row in zip(d, rows, strict=True)]
    forms = list(dict.fromkeys(_forms(chart, block, terms, d)))
    parts = [*rates[1:], *(each**2 for each in forms)]
    if sum(each.size for row in rows for each in row) > _MOST_TERMS:
        return None
    for used in _supports(parts, -rates[0], d, chart):
        found = combination([parts[k] for k in used], -rates[0], d)
        values = dict(zip(used, found or (), strict=False))
        weights = [ONE, *(values.get(k, ZERO) for k in range(len(d) - 1))]
        squares = {form: a for k, form in enumerate(forms, start=len(d) - 1) if (a := values.get(k))}
        is_signed = all(e and signs_in(chart.region, e) == POSITIVE for e in (*weights, *squares.values()))
        if is_signed and (energy := _written(phrasing, chart, block, d, rows, weights, squares)):
            return energy
    return None


def _forms(
    chart: Parametrised, block: Sequence[int], terms: Sequence[Terms], d: Sequence[Symbol]
) -> Iterator[Expr]:
    """Yield each deviation, each difference of two, and the relative change of each term per head."""
    field = chart.face.field
    yield from (each.expr for each in d)
    yield from (a.expr - b.expr for a, b in combinations(d, 2))
    states, place = [field.states[i] for i in block], field.place(chart.face.point)
    for i in block:
        for term in filter(None, (each.subs(place) / field.states[i].expr for each in terms[i])):
            elasticities = [(term.diff(x) * x.expr / term).subs(chart.solved) for x in states]
            if leading := next(filter(None, elasticities), None):
                sign = -1 if chart.region.evident(-leading) == POSITIVE else 1
                yield dot(elasticities, [each.expr for each in d]) * sign


def _supports(
    parts: Vector, target: Expr, d: Sequence[Symbol], chart: Parametrised
) -> Iterator[tuple[int, ...]]:
    """Yield the parts that a non-negative combination needs, at sample values and with costs that vary."""
    from scipy.optimize import linprog

    random, seen = Random(0), set()
    columns = [terms_in(each, d) for each in (*parts, target)]
    shapes = list(dict.fromkeys(powers for each in columns for powers in each))
    symbols = sorted({s for each in (*parts, target) for s in each.symbols} - {*d}, key=str)
    for values in islice(_samples(chart.region, symbols, random), _SAMPLES):
        spend(_WORK_PER_PROGRAM)
        table = [
            [float(c.get(powers, ZERO).subs(values).rational or 0) for c in columns] for powers in shapes
        ]
        costs = [random.random() for _ in parts]
        found = linprog(
            costs, A_eq=[row[:-1] for row in table], b_eq=[row[-1] for row in table], method="highs-ds"
        )
        if found.status != 0:
            return
        if (used := tuple(k for k, each in enumerate(found.x) if each > 1e-10)) not in seen:
            seen.add(used)
            yield used


def _samples(region: Region, symbols: Sequence[Symbol], random: Random) -> Iterator[dict[Symbol, Expr]]:
    """Yield points near tidy ones, at which themselves a coefficient may vanish by chance."""
    tidy = (
        spread_solutions(region.formula, _SAMPLES, 40 * _SAMPLES)
        or [{**(find(region).point or {})}] * _SAMPLES
    )
    for point in (dict.fromkeys(symbols, ONE) | each for each in tidy):
        near = {
            symbol: value * Fraction(random.randrange(950, 1050), 1000) for symbol, value in point.items()
        }
        yield near if substituted(region.formula, near) == TRUE else point


def _vanishing(
    chart: Parametrised, d: Sequence[Symbol], forms: Sequence[Expr], rows: Matrix
) -> list[tuple[int | None, Expr, Symbol, Expr]] | None:
    """Solve the forms in turn, and then the row of each deviation that is zero. List what each gave."""
    solved: dict[Symbol, Expr] = {}
    found = []
    pending: list[tuple[int | None, Expr]] = [(None, each) for each in sorted(forms, key=lambda f: f.order)]
    rates = [dot(row, [each.expr for each in d]) for row in rows]
    while len(solved) < len(d):
        known = [(i, rates[i]) for i, each in enumerate(d) if solved.get(each) == ZERO]
        choices = (
            (row, form, x, x.expr - rest / rest.diff(x))
            for row, form in (*pending, *known)
            for rest in [form.subs(solved)]
            for x in reversed(d)
            if x in rest.symbols and 0 not in chart.region.evident(rest.diff(x))
        )
        if not (choice := next(choices, None)):
            return None
        step = {choice[2]: choice[3]}
        solved = {x: value.subs(step) for x, value in solved.items()} | step
        found.append(choice)
    return found


def _written(
    phrasing: Phrasing,
    chart: Parametrised,
    block: Sequence[int],
    d: Sequence[Symbol],
    rows: Matrix,
    weights: Vector,
    squares: Mapping[Expr, Expr],
) -> Energy | None:
    if not (vanishing := _vanishing(chart, d, [*squares], rows)):
        return None
    region, names = chart.region, [Name(each.text) for each in d]

    def linear(form: Expr) -> Node:
        return sum_of(
            (
                scaled(phrasing.write(c, region), x)
                for s, x in zip(d, names, strict=True)
                if (c := form.diff(s))
            ),
            positive_first=True,
        )

    def times_square(coefficient: Node, base: Node) -> Node:
        return product_of([coefficient, Power(base, number(2))])

    def short(value: Expr) -> Node:
        return phrasing.write(chart.shortened(value), region)

    # With a weight that is the coordinate itself, the coefficients of the squares are flows.
    scales = [w / chart.point[i] for w, i in zip(weights, block, strict=True)]
    scale = min(scales, key=lambda s: sum(length(short(each / s)) for each in (*weights, *squares.values())))
    shown = [short(each / scale) for each in weights]
    derivative = sum_of(negated(times_square(short(a / scale), linear(form))) for form, a in squares.items())
    solved = {symbol.text: phrasing.notation.plain.flat(value) for symbol, value in chart.solved.items()}
    signs = (
        related(phrasing.write(each / scale, region), ">", number(0))
        for each in (*weights, *squares.values())
    )
    point, entries = [phrasing.write(chart.point[i], region) for i in block], chart.written(phrasing)
    speeds = [
        Quotient(
            sum_of(Product((entries[i][j], x, u)) for j, x, u in zip(block, point, names, strict=True)), own
        )
        for i, own in zip(block, point, strict=True)
    ]
    along = sum_of(Product(factors) for factors in zip(shown, names, speeds, strict=True))
    used = [[form.diff(each) for each in d] for _, form, _, _ in vanishing]
    minor = phrasing.write(determinant(used), region)
    flat = phrasing.notation.plain.flat
    states = [chart.face.field.states[i].text for i in block]
    relations = [(row, related(Name(x.text), "==", linear(value))) for row, _, x, value in vanishing]
    given = chart.given(phrasing)
    return Energy(
        tuple(states),
        tuple(each.text for each in d),
        sum_of(map(times_square, shown, names)),
        derivative,
        tuple(phrasing.step(given, each, _PLACE) for each in signs),
        tuple(each for row, each in relations if row is None),
        tuple((states[row], each) for row, each in relations if row is not None),
        (
            phrasing.identity(
                Product((number(2), inline(along, solved))), inline(derivative, solved), _PLACE
            ),
            phrasing.identity(determinant_of(map(flat, row) for row in used), minor, _PLACE),
            phrasing.step(given, related(minor, "!=", number(0)), _PLACE),
        ),
    )
