"""Conditions on the parameters, stated in thresholds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from reportgen.algebra.cubes import EACH_SIGN, Cube, cubes_of, formula_of
from reportgen.algebra.expression import ONE, Expr, product
from reportgen.algebra.formula import Formula, Junction, Sign, all_of, any_of, factors_of, has_sign
from reportgen.algebra.notation import Notation
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, find, implies, is_empty
from reportgen.algebra.signs.question import LARGE
from reportgen.algebra.signs.sets import ANY_SIGN, NULL, RELATION_OF, Signs, times
from reportgen.algebra.transcendental import is_algebraic
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import And, Comparison, Name, Node, Number, Or, Truth, number, related

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}

_MOST_SPLIT = 5


@dataclass(frozen=True)
class Condition:
    """A condition has a `statement`, its meaning as read back, and `cubes` that together contain it."""

    statement: Node
    formula: Formula
    cubes: tuple[Cube, ...]
    brief: bool = True

    @property
    def always(self) -> bool:
        return self.statement == Truth(True)


def conjunction(statements: Iterable[Node]) -> Node:
    parts = [*dict.fromkeys(p for s in statements for p in clauses_of(s) if p != Truth(True))]
    return And(tuple(parts)) if len(parts) > 1 else parts[0] if parts else Truth(True)


def disjunction(statements: Sequence[Node]) -> Node:
    parts = [*dict.fromkeys(p for s in statements for p in (s.operands if isinstance(s, Or) else [s]))]
    return Or(tuple(parts)) if len(parts) > 1 else parts[0] if parts else Truth(False)


def apart(first: Iterable[Node], second: Iterable[Node]) -> Node:
    """State that two points differ in some coordinate."""
    return disjunction([related(a, "!=", b) for a, b in zip(first, second, strict=True)])


def describe(formula: Formula, region: Region, notation: Notation) -> Condition:
    """Find a short statement that is equivalent to the formula within the region."""
    widest = cubes_of(formula, region, notation.named)
    cubes = _merged([each for cube in widest for each in _guarded(cube, region, notation)])
    cubes = [_reduced(cube, region, notation) for cube in cubes]
    parts = [_cube_statement(cube, region, notation) for cube in cubes]
    statement = disjunction(parts)
    read_back = region.simplified(notation.scope.statement(statement))
    _never(read_back & ~formula | formula & ~read_back, region, Depth.QUICK)
    return Condition(statement, read_back, tuple(cubes))


def spelled(formula: Formula, region: Region, notation: Notation) -> Condition:
    """State the formula as it stands. This is for where a short statement would cost much and tell little."""

    def statement(part: Formula) -> Node:
        if isinstance(part, Junction):
            operands = tuple(map(statement, part.parts))
            return (And if part.every else Or)(operands) if operands else Truth(part.every)
        assert isinstance(part, Sign)
        if len(part.factors) == 1:
            return comparison(part.factors[0], part.signs, region, notation)
        return related(notation.factored(product(part.factors), region), RELATION_OF[part.signs], number(0))

    formula = region.simplified(formula)
    return Condition(statement(formula), formula, ({},), brief=False)


def by_signs(formula: Formula) -> Formula:
    """Rewrite a formula in a few polynomials as a split on the sign of each in turn, using logic alone."""
    factors = sorted(factors_of(formula), key=lambda each: each.order)
    if not 0 < len(factors) <= _MOST_SPLIT:
        return formula

    def fixed(part: Formula, sign: int) -> Formula:
        if isinstance(part, Junction):
            return (all_of if part.every else any_of)(fixed(each, sign) for each in part.parts)
        if isinstance(part, Sign) and factors[0] in part.factors:
            return has_sign(sign * product(each for each in part.factors if each != factors[0]), part.signs)
        return part

    outcomes: dict[Formula, Signs] = {}
    for sign in (1, 0, -1):
        rest = by_signs(fixed(formula, sign))
        outcomes[rest] = outcomes.get(rest, frozenset()) | {sign}
    return any_of(has_sign(factors[0], signs) & rest for rest, signs in outcomes.items())


def _guarded(cube: Cube, region: Region, notation: Notation) -> Iterator[Cube]:
    """Split the cube on each denominator of a threshold whose sign it leaves open."""
    inside = region.where(formula_of(cube))
    for factor in cube:
        reading = notation.reading(factor)
        divisors = [
            f for f in reading.multiplier.factors[1] if f not in cube and not region.has_evident_sign(f)
        ]
        others = {each: signs for each, signs in cube.items() if each != factor}
        if not is_algebraic(divisors) and notation.sign_of_multiplier(
            reading, region.where(formula_of(others))
        ):
            continue
        if divisors and not notation.sign_of_multiplier(reading, region):
            for signs in EACH_SIGN:
                part = {divisors[0]: signs, **cube}
                if not is_empty(inside.where(formula_of(part))):
                    others = {each: part[each] for each in part if each != factor}
                    needless = implies(region.where(formula_of(others)), formula_of(part))
                    yield from _guarded(others if needless else part, region, notation)
            return
    yield cube


def _merged(cubes: list[Cube]) -> list[Cube]:
    """Join cubes that differ in the signs of one factor, where that keeps a threshold's guard intact."""
    for first, second in combinations(cubes, 2):
        if first == second or (len(first) == 1 and first.keys() == second.keys()):
            joined = {f: signs for f in first if (signs := first[f] | second[f]) != ANY_SIGN}
            return _merged([joined, *(each for each in cubes if each not in (first, second))])
    return cubes


def _reduced(cube: Cube, region: Region, notation: Notation) -> Cube:
    """Shorten the comparisons that have no name by means of the cube's own equalities.

    With a b = 1, the condition a b c + d = 2 is c + d = 2. What then follows from the rest is dropped.
    """
    for equality, factor in permutations(cube, 2):
        if cube[equality] != NULL or factor.size <= 2 or notation.reading(factor).names:
            continue
        others = {each: signs for each, signs in cube.items() if each != factor}
        shorter = (
            (found, signs)
            for found, signs in _restated(factor, cube[factor], equality, region.where(formula_of(others)))
            if found.size < factor.size and found not in cube and notation.leaves_unnamed(found)
        )
        if best := min(shorter, key=lambda each: each[0].order, default=None):
            cube = {**others, best[0]: best[1]}
            for each in [f for f in cube if cube[f] != NULL]:
                rest = {f: signs for f, signs in cube.items() if f != each}
                cube = rest if implies(region.where(formula_of(rest)), formula_of(cube)) else cube
            return _reduced(cube, region, notation)
    return cube


def _restated(factor: Expr, signs: Signs, equality: Expr, region: Region) -> Iterator[tuple[Expr, Signs]]:
    """Yield conditions on one factor that say the same in a region where the equality holds."""
    for symbol in equality.sorted_symbols if factor.is_plain and factor.size <= LARGE else ():
        if symbol in factor.symbols and (root := region.root_in(equality, symbol)) is not None:
            restated = region.simplified(has_sign(factor.subs({symbol: root}), signs))
            options = restated.parts if isinstance(restated, Junction) and not restated.every else (restated,)
            options = tuple(each for each in options if len(options) == 1 or not is_empty(region.where(each)))
            if len(options) == 1 and isinstance(only := options[0], Sign) and len(only.factors) == 1:
                yield only.factors[0], only.signs


def comparison(factor: Expr, signs: Signs, region: Region, notation: Notation) -> Comparison:
    reading = notation.reading(factor)
    sign = notation.sign_of_multiplier(reading, region)
    if sign is None:
        reading = notation.literal_reading(factor)
        sign = 1 if reading.multiplier == ONE else -1
    relation = RELATION_OF[times(signs, frozenset({sign}))]
    if isinstance(reading.left, Number):
        return related(reading.right, _MIRRORED[relation], reading.left)
    return related(reading.left, relation, reading.right)


def _cube_statement(cube: Cube, region: Region, notation: Notation) -> Node:
    """Put equalities first, then the simplest comparisons, with the bounds of one name in a chain."""
    parts = []
    for factor in sorted(cube, key=lambda each: (cube[each] != NULL, each.order)):
        others = formula_of({each: signs for each, signs in cube.items() if each != factor})
        parts.append(comparison(factor, cube[factor], region.where(others), notation))
    for lower in list(parts):
        name = lower.operands[0]
        upper = next((p for p in parts if p.operands[0] == name and p.relations in (("<",), ("<=",))), None)
        if isinstance(name, Name) and upper and lower.relations[0] in (">", ">="):
            relations = (_MIRRORED[lower.relations[0]], *upper.relations)
            parts[parts.index(upper)] = Comparison((lower.operands[1], *upper.operands), relations)
            parts.remove(lower)
    return conjunction(parts)


def is_partition(conditions: Sequence[Formula], region: Region) -> bool:
    """Say whether it is proved that the conditions are disjoint and cover the region."""
    flaws = [~any_of(conditions), *(first & second for first, second in combinations(conditions, 2))]
    return all(_never(flaw, region, Depth.FULL) for flaw in flaws)


def _never(flaw: Formula, region: Region, depth: Depth) -> bool:
    """Say whether a flaw that the construction rules out is proved absent. To find it is to find a bug."""
    answer = find(region.where(flaw), depth)
    if answer.point is not None:
        raise AssertionError(f"a written condition is wrong at {answer.point}")
    return answer.impossible
