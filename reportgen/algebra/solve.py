"""All real solutions of a system of equations with parameters, as disjoint branches.

Each step replaces the problem by an equivalent one, or splits it on whether some polynomial vanishes.
So no solution is lost, at special parameter values either, and none is found twice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from reportgen.algebra.expression import ZERO, Expr, Generator, Symbol, product
from reportgen.algebra.formula import FALSE, Formula, Sign, all_of, all_vanish, has_sign, substituted
from reportgen.algebra.irrational import Function, Radical, candidate_roots, polynomial_from, power, sqrt
from reportgen.algebra.limits import Attempt, Budget, OutOfReach, spend, uncharged
from reportgen.algebra.powers import by_powers
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import Depth, is_empty
from reportgen.algebra.signs.restricting import restricted
from reportgen.algebra.signs.sets import NEGATIVE, NON_NEGATIVE, NON_ZERO, NULL, POSITIVE, Signs
from reportgen.algebra.transcendental import inverse_of

Literal = tuple[Expr, Signs]
#: The work allowed for a whole search, and for each case in which it is settled which unknowns vanish.
_WORK, _WORK_PER_FACE = 4_000_000, 800_000
_WORK_PER_WALL = 20_000
_LONG = 2_000


@dataclass(frozen=True)
class Branch:
    """A branch has one solution for each value of its `implicit` and `free` unknowns where `condition` holds.

    The condition includes that each implicit unknown is a root of its polynomial, whose leading
    coefficient is not zero. If `unsolved`, it includes equations that the methods could not solve, and
    the free unknowns need not range over a continuum. If the search was `abandoned` as too much work, the
    branch may also be empty.

    `steps` gives unknowns in those solved after them, and `history` is what the search assumed of the
    solution, in the unknowns themselves: with the starting region, it says the same as the condition.
    """

    point: tuple[Expr, ...]
    condition: Formula
    implicit: tuple[tuple[Symbol, Expr], ...] = ()
    free: tuple[Symbol, ...] = ()
    unsolved: tuple[Expr, ...] = ()
    steps: tuple[tuple[Symbol, Expr], ...] = ()
    history: tuple[Literal, ...] = ()
    abandoned: bool = False
    #: The branches that were merged into this one, if it was not found as it is.
    joins: tuple[Branch, ...] = ()

    @property
    def cases(self) -> tuple[Branch, ...]:
        """These are the ends of the search for which the branch stands."""
        return self.joins or (self,)

    @property
    def unknowns(self) -> tuple[Symbol, ...]:
        return (*(symbol for symbol, _ in self.implicit), *self.free)


@dataclass(frozen=True)
class Search:
    """A search records a case: what it assumes, the equations then left, and how it goes on.

    It goes on to `next` cases, or ends in a `branch`, or has no solution: then an equation that is left
    cannot hold, and with none left it is the region that is empty.
    """

    assumed: tuple[Literal, ...] = ()
    solved: tuple[Symbol, Expr] | None = None
    equations: tuple[Expr, ...] = ()
    next: tuple[Search, ...] = ()
    branch: Branch | None = None
    #: Whether the next cases come from inverting a function.
    inverts: bool = False

    def branches(self) -> Iterator[Branch]:
        if self.branch:
            yield self.branch
        for each in self.next:
            yield from each.branches()


@dataclass(frozen=True)
class _Problem:
    """A problem has the equations to solve in a region, and the step that led to them."""

    equations: tuple[Expr, ...]
    region: Region
    implicit: tuple[tuple[Symbol, Expr], ...] = ()
    assumed: tuple[Literal, ...] = ()
    solved: tuple[Symbol, Expr] | None = None
    steps: tuple[tuple[Symbol, Expr], ...] = ()
    history: tuple[Literal, ...] = ()
    inverted: int = 0

    def noting(self, *literals: Literal) -> _Problem:
        return replace(self, history=self.history + literals)

    def imposing(self, equation: Expr, *new: Expr) -> _Problem:
        """The equation becomes a condition of the region."""
        region = self.region.where(has_sign(equation, NULL))
        return replace(self.replacing(equation, *new), region=region).noting((equation, NULL))

    def assuming(self, *literals: Literal) -> _Problem:
        """A vanishing polynomial joins the equations; any other condition narrows the region."""
        zeros = tuple(value for value, signs in literals if signs == NULL)
        region = self.region.where(all_of(has_sign(*each) for each in literals if each[1] != NULL))
        narrowed = replace(self.noting(*literals), region=region, assumed=self.assumed + literals)
        return replace(narrowed, equations=self.equations + zeros)

    def replacing(self, old: Expr, *new: Expr) -> _Problem:
        return replace(self, equations=(*(each for each in self.equations if each != old), *new))

    def solving(self, equation: Expr, unknown: Symbol, value: Expr) -> _Problem:
        value = restricted(self.region, value)
        region = self.region.assigned(unknown, value)
        step = unknown, value
        return replace(self.replacing(equation), region=region, solved=step, steps=(*self.steps, step))


class _Solver:
    def __init__(self, unknowns: Sequence[Symbol], parameters: Sequence[Symbol], spare: bool = True) -> None:
        self._unknowns = unknowns
        self._parameters = parameters
        self._budget = Budget(_WORK)
        #: This searches the walls of the cases that are given up, at no cost to the later cases.
        self._spare: _Solver = _Solver(unknowns, parameters, spare=False) if spare else self

    def search(self, problem: _Problem, face: Budget | None = None) -> Search:
        """A face that runs over its budget is given up whole: half an elimination tells a reader nothing."""
        record = Search(problem.assumed, problem.solved)
        problem = replace(problem, assumed=(), solved=None)
        own = face or Budget(_WORK_PER_FACE)
        with Attempt(self._budget, own) as attempt:
            return self._continued(record, problem, own, bool(face))
        if attempt.stop and face:
            raise attempt.stop
        return self._off_the_walls(record, problem)

    def _off_the_walls(self, record: Search, problem: _Problem) -> Search:
        """Before a case is given up, find those of its solutions at which some unknown is zero."""
        with Attempt(self._spare._budget):
            for unknown in (each.expr for each in self._open(problem)):
                if (unknown, NULL) not in problem.history and 0 in problem.region.evident(unknown):
                    spend(_WORK_PER_WALL)
                    rest, wall = (problem.assuming((unknown, signs)) for signs in (NON_ZERO, NULL))
                    found = self._spare.search(wall)
                    if not all(each.unsolved for each in found.branches()):
                        later = self._off_the_walls(Search(rest.assumed), replace(rest, assumed=()))
                        return replace(record, equations=problem.equations, next=(found, later))
        return replace(record, branch=self._abandoned(problem))

    def _continued(self, record: Search, problem: _Problem, budget: Budget, on_face: bool) -> Search:
        try:
            problem = self._tidied(problem)
            if is_empty(problem.region):
                return record
            if absurd := [each for each in problem.equations if not problem.region.open_factors(each)]:
                return replace(record, equations=(absurd[0],))
            record = replace(record, equations=problem.equations)
            if cases := self._cases(problem):
                record = replace(record, inverts=cases[0].inverted > problem.inverted)
                on_face |= any(case.solved and case.solved[1].generators for case in cases)
                on_face |= not any(u.expr in e.factors[1] for u in self._unknowns for e in problem.equations)
                face = budget if on_face else None
                return replace(record, next=tuple(self.search(case, face) for case in cases))
        except OutOfReach:
            pass
        return replace(record, branch=self._branch(problem))

    def _abandoned(self, problem: _Problem) -> Branch | None:
        # Long equations are not factored, since nothing would limit that work.
        long = [each for each in problem.equations if each.size > _LONG]
        with uncharged():
            region = problem.region.where(all_vanish(e for e in problem.equations if e not in long))
            unfactored = all_of(Sign((each.numerator,), NULL) for each in long)
        if region.formula == FALSE:
            return None
        return Branch(
            tuple(region.solved.get(unknown, unknown.expr) for unknown in self._unknowns),
            region.formula & unfactored & self._special(region),
            free=tuple(unknown for unknown in self._unknowns if unknown not in region.solved),
            unsolved=problem.equations or (ZERO,),
            steps=problem.steps,
            history=problem.history,
            abandoned=True,
        )

    def _special(self, region: Region) -> Formula:
        """Restate the equalities that were solved for parameters."""
        return all_vanish(p.expr - region.solved[p] for p in self._parameters if p in region.solved)

    def _open(self, problem: _Problem) -> list[Symbol]:
        settled = {*problem.region.solved, *(symbol for symbol, _ in problem.implicit)}
        return [unknown for unknown in self._unknowns if unknown not in settled]

    def _tidied(self, problem: _Problem) -> _Problem:
        """Write the equations in the symbols that are left, without the factors that cannot vanish."""
        region, unknowns = problem.region.eliminated(self._parameters), self._open(problem)
        if region.formula == FALSE:
            return replace(problem, region=region)
        zeros = region.equalities
        # Two weak inequalities can force an equation.
        forced = [z for z in zeros if z.symbols & set(unknowns) and all(map(z.is_polynomial_in, unknowns))]
        equations = []
        for equation in (*problem.equations, *forced):
            try:
                equation = restricted(region, equation).numerator
            except ZeroDivisionError:  # Inside a function: the region's own guards exclude this.
                return replace(problem, region=region.where(FALSE))
            if equation and not any(f in zeros and f not in forced for f in equation.factors[1]):
                equations.append(region.essential(equation) if region.open_factors(equation) else equation)
        return replace(problem, equations=tuple(dict.fromkeys(equations)), region=region)

    def _cases(self, problem: _Problem) -> list[_Problem]:
        unknowns = self._open(problem)
        bare = {unknown.expr: unknown for unknown in unknowns}
        if zero := next((each for each in bare if each in problem.equations), None):
            return [problem.solving(zero, bare[zero], ZERO)]
        for equation in sorted(problem.equations, key=lambda e: 99 if e.symbols & {*unknowns} else e.size):
            factors = sorted(
                equation.factors[1], key=lambda f: (f not in bare, bool(f.symbols & {*unknowns}))
            )
            if len(factors) > 1:
                rest = problem.replacing(equation)
                return [
                    rest.assuming(*((f, NON_ZERO) for f in factors[:i]), (factor, NULL))
                    for i, factor in enumerate(factors)
                ]
            if equation.symbols.isdisjoint(unknowns):
                return [problem.imposing(equation)]
        polynomial = [e for e in problem.equations if all(map(e.is_polynomial_in, unknowns))]
        return (
            self._unfolded(problem, unknowns)
            or self._inverted(problem, unknowns)
            or self._linear(problem, unknowns)
            or self._eliminate(problem, polynomial, unknowns)
            or self._squared(problem, polynomial)
            or self._one_power(problem, unknowns)
            or self._cancelled(problem, unknowns)
            or self._at_zero(problem, unknowns)
        )

    def _unfolded(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        """Split at the innermost kink. On either side of it, its absolute value is a polynomial."""
        roots = (g for each in problem.equations for g in each.nested() if isinstance(g, Radical))
        for root in sorted(roots, key=lambda each: each.depth):
            powers = root.radicand.factors[1]
            for factor in powers if all(n % 2 == 0 for n in powers.values()) else ():
                sides = [(factor, NON_NEGATIVE), (factor, NEGATIVE)]
                new = all(each not in problem.history for each in sides)
                if new and factor.symbols & {*unknowns} and problem.region.evident(factor) >= NON_ZERO:
                    return [problem.assuming(each) for each in sides]
        return []

    def _inverted(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        """Turn A f(u) + B = 0, with all unknowns inside a strictly monotone f, into an equation for u."""
        for equation in problem.equations:
            function, *others = (g for g in equation.generators if not g.symbols.isdisjoint(unknowns))
            if others or not isinstance(function, Function) or equation.degree(function) != 1:
                continue
            offset, slope = equation.coefficients(function)
            value = -offset / slope
            regular, singular = self._on_leading(problem, equation, function)
            if (inverse := inverse_of(function, value, {*unknowns}, regular.region)) is None:
                continue
            (positive, simpler), regular = inverse, replace(regular, inverted=regular.inverted + 1)
            needed = [each for each in positive if regular.region.evident(each) != POSITIVE]
            cases = [regular.replacing(equation, simpler).assuming(*((each, POSITIVE) for each in needed))]
            if function.name == "pow" and 0 in regular.region.evident(value):
                at_zero = regular.replacing(equation, function.arguments[0])
                cases = [*cases, at_zero.assuming((value, NULL))] if value else [at_zero]
            return [*cases, *singular]
        return []

    def _one_power(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        """Divide an equation between two powers of a positive unknown by one of them."""
        for equation in problem.equations:
            unknown, *others = (each for each in unknowns if each in equation.symbols)
            powers = None if others else by_powers(equation, unknown, problem.region)
            if not powers or len(powers) != 2:
                continue
            (low, b), (high, a) = powers.items()
            if problem.region.evident(high - low) == NEGATIVE:
                low, b, high, a = high, a, low, b
            if (gap := high - low, NON_ZERO) not in problem.history:
                divided = problem.replacing(equation, (a * power(unknown.expr, gap) + b).numerator)
                if 0 not in problem.region.evident(gap):
                    return [divided.noting((gap, NON_ZERO))]
                level = problem.replacing(equation, (a + b).numerator)
                return [divided.assuming((gap, NON_ZERO)), level.assuming((gap, NULL))]
        return []

    def _cancelled(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        """Replace one of two equations by a combination that is a polynomial, though neither of them is."""
        for divisor, dividend in permutations(problem.equations, 2):
            for function in (g for g in divisor.generators if g.depth and not g.symbols.isdisjoint(unknowns)):
                if divisor.degree(function) == dividend.degree(function) == 1:
                    leading, rest = divisor.coefficients(function)[1], _remainder(dividend, divisor, function)
                    if all(each.is_polynomial_in(u) for each in (leading, rest) for u in unknowns):
                        regular, singular = self._on_leading(problem, divisor, function)
                        return [regular.replacing(dividend, rest), *singular]
        return []

    def _at_zero(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        """Equations that cannot be solved may still hold plainly where every unknown in them is zero."""
        present = [u for u in unknowns if any(u in each.symbols for each in problem.equations)]
        if not present or any(0 not in problem.region.evident(each.expr) for each in present):
            return []
        try:
            if any(each.subs(dict.fromkeys(present, ZERO)) for each in problem.equations):
                return []
        except ZeroDivisionError:
            return []
        return [problem.assuming((present[0].expr, signs)) for signs in (NULL, NON_ZERO)]

    def _linear(self, problem: _Problem, unknowns: list[Symbol]) -> list[_Problem]:
        def cost(choice: tuple[Expr, Symbol]) -> tuple[bool, int, bool, int]:
            equation, unknown = choice
            slope = equation.coefficients(unknown)[1]
            risky = 0 in problem.region.evident(slope)
            involved = equation.symbols & {*unknowns}
            return risky, len(involved), bool(slope.symbols & involved), equation.size

        choices = [
            (equation, unknown)
            for equation in problem.equations
            for unknown in unknowns
            if equation.is_linear_in(unknown)
        ]
        if not choices:
            return []
        equation, unknown = min(choices, key=cost)
        offset, slope = equation.coefficients(unknown)
        regular, singular = self._on_leading(problem, equation, unknown)
        return [regular.solving(equation, unknown, -offset / slope), *singular]

    def _on_leading(
        self, problem: _Problem, equation: Expr, unknown: Generator
    ) -> tuple[_Problem, list[_Problem]]:
        """Split into the case in which the leading coefficient is not zero, and the one in which it is."""
        *lower, leading = equation.coefficients(unknown)
        leading = problem.region.essential(leading)
        if not leading.generators:
            return problem, []
        shorter = problem.replacing(equation, polynomial_from(lower, unknown.expr))
        return problem.assuming((leading, NON_ZERO)), [shorter.assuming((leading, NULL))]

    def _eliminate(self, problem: _Problem, equations: list[Expr], unknowns: list[Symbol]) -> list[_Problem]:
        """Pseudo-divide until no two equations begin with the same unknown, and then solve the last."""
        groups: dict[Symbol, list[Expr]] = {}
        for equation in equations:
            groups.setdefault(next(u for u in unknowns if u in equation.symbols), []).append(equation)
        for unknown in unknowns:
            if len(group := groups.get(unknown, [])) > 1:
                divisor, dividend, *_ = sorted(group, key=lambda each: (each.degree(unknown), each.order))
                regular, singular = self._on_leading(problem, divisor, unknown)
                return [regular.replacing(dividend, _remainder(dividend, divisor, unknown)), *singular]
        for unknown in reversed(unknowns):
            for equation in groups.get(unknown, []):
                regular, singular = self._on_leading(problem, equation, unknown)
                if equation.degree(unknown) == 2:
                    return [*self._quadratic(regular, equation, unknown), *singular]
                if equation.symbols & set(unknowns) == {unknown}:
                    implicit = (*problem.implicit, (unknown, equation))
                    return [replace(regular.imposing(equation), implicit=implicit), *singular]
        return []

    def _quadratic(self, problem: _Problem, equation: Expr, unknown: Symbol) -> list[_Problem]:
        c, b, a = equation.coefficients(unknown)
        if problem.region.evident(a) == NEGATIVE:
            c, b, a = -c, -b, -a
        discriminant = b**2 - 4 * a * c
        distinct, double = problem.assuming((discriminant, POSITIVE)), problem.assuming((discriminant, NULL))
        slope, root = 2 * a * unknown.expr + b, sqrt(discriminant)
        cases = [
            distinct.noting((slope, side)).solving(equation, unknown, (root * sign - b) / (2 * a))
            for sign, side in ((-1, NEGATIVE), (1, POSITIVE))
        ]
        if 0 in problem.region.evident(discriminant):
            cases.append(double.noting((slope, NULL)).solving(equation, unknown, -b / (2 * a)))
        return cases

    def _squared(self, problem: _Problem, polynomial: list[Expr]) -> list[_Problem]:
        """Square the radicals away; the equation itself stays on as a condition, to reject false roots."""
        for equation in problem.equations:
            if equation not in polynomial and (norm := equation.norm()) and norm != equation:
                return [problem.imposing(equation, norm)]
        return []

    def _branch(self, problem: _Problem) -> Branch | None:
        region = problem.region.where(all_vanish(problem.equations))
        # Z3 overruns on several equations with long numbers, which a numerical search takes on instead.
        hopeless = not self._parameters and len(problem.equations) > 2
        if is_empty(region, Depth.GLANCE if hopeless else Depth.QUICK):
            return None
        free = self._open(problem)
        unsolved = problem.equations or tuple(e for e in region.equalities if not e.symbols.isdisjoint(free))
        return Branch(
            tuple(restricted(region, unknown.expr) for unknown in self._unknowns),
            region.formula & self._special(region),
            tuple((symbol, each.subs(region.solved).numerator) for symbol, each in problem.implicit),
            tuple(free),
            unsolved,
            problem.steps,
            problem.history,
        )


def _remainder(dividend: Expr, divisor: Expr, unknown: Generator) -> Expr:
    """The pseudo-remainder vanishes with the dividend where the divisor does and its leader does not."""
    leading = divisor.coefficients(unknown)[-1]
    while dividend and (excess := dividend.degree(unknown) - divisor.degree(unknown)) >= 0:
        top = product([dividend.coefficients(unknown)[-1], unknown.expr**excess, divisor])
        dividend = dividend * leading - top
    return dividend


def solve(
    equations: Sequence[Expr], unknowns: Sequence[Symbol], parameters: Sequence[Symbol], region: Region
) -> Search:
    """Solve in a region on which the equations are defined."""
    return _Solver(unknowns, parameters).search(_Problem(tuple(equations), region))


def isolated(branch: Branch) -> list[Branch]:
    """Split a branch without parameters into one for each real root of its implicit polynomials."""
    if not branch.implicit:
        return [branch]
    (unknown, polynomial), *later = branch.implicit
    roots = candidate_roots(polynomial, unknown)
    if roots is None:
        return [replace(branch, unsolved=(polynomial,))]
    found = []
    for root in roots:
        value = {unknown: root}
        condition = substituted(branch.condition, value)
        if not is_empty(Region().where(condition)):
            implicit = tuple((symbol, each.subs(value).numerator) for symbol, each in later)
            point = tuple(coordinate.subs(value) for coordinate in branch.point)
            found += isolated(replace(branch, point=point, condition=condition, implicit=implicit))
    return found
