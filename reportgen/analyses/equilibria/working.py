"""The steps that the proofs about one equilibrium display, each with all its hypotheses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from reportgen.algebra.conditions import Condition, disjunction
from reportgen.algebra.lazy import lazy
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.sets import NULL, RELATION_OF
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.cases import (
    Argument,
    Bifurcation,
    Case,
    Linearisation,
    SignFact,
    WrittenMatrix,
)
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.settings import at, determinant_of, identity, rate, slope
from reportgen.model.language.names import unused_names
from reportgen.model.language.shapes import negated, product_of, sum_of
from reportgen.model.language.syntax import (
    Name,
    Negation,
    Node,
    Power,
    Product,
    Sum,
    inline,
    names_in,
    number,
    related,
)

#: No report prints a longer formula, and so none is a step.
_LONGEST = 1_500
_ZERO = number(0)


def jacobian_steps(
    setting: Setting, matrix: WrittenMatrix, point: Sequence[Node] | None, place: str
) -> Iterator[Step]:
    """Equate each entry to a derivative of the equations. The entries that are zero make one step."""
    states = [name for name, _ in setting.layers[0].equations]
    zeros = []
    for (i, row), (j, column) in product(enumerate(states if matrix else ()), enumerate(states)):
        sides = [slope(rate(row), column), matrix[i][j]]
        true, shown = (at(each, point) if point else each for each in sides)
        if matrix[i][j] == _ZERO:
            zeros.append(Power(true, number(2)))
        else:
            yield identity(setting, true, shown, f"{place}, row {i + 1} and column {j + 1}")
    if zeros:
        yield identity(setting, sum_of(zeros), _ZERO, f"{place}, the entries that are zero")


def invariant_steps(
    setting: Setting, linear: Linearisation, point: Sequence[Node] | None, place: str
) -> Iterator[Step]:
    """Equate each form of each quantity to what it stands for, and the factors to the determinant."""
    matrix, taken = linear.matrix, names_of(setting)
    last = {name: chain[-1] for name, chain in linear.quantities.items()}
    entries = {f"J_{i + 1}{j + 1}": each for i, row in enumerate(matrix) for j, each in enumerate(row)}
    meanings = {name: node for name, node in (last | entries).items() if name not in taken}
    truths = dict(last)
    if "det" in last:
        trace = Sum((matrix[0][0], matrix[1][1]))
        truths |= {"det": determinant_of(matrix), "tr": trace}
        truths["disc"] = Sum((Power(trace, number(2)), Negation(Product((number(4), truths["det"])))))
    for name, chain in linear.quantities.items():
        for each in (inline(member, meanings) for member in chain):
            if each != truths[name] and length(each) <= _LONGEST:
                shown = at(each, point) if point else each
                yield identity(setting, truths[name], shown, f"{place}, {name}")
    for chain in linear.conjugates:
        yield identity(setting, chain[0], chain[-1], f"{place}, a difference of squares")
    blocks = linear.blocks or [(name,) for name in linear.eigenvalues]
    if blocks and all(length(last[name]) <= _LONGEST for block in blocks for name in block):
        unknown = Name(next(unused_names(taken, "lambda", stem="lambda")))
        shifted = [
            [Sum((unknown, negated(each))) if i == j else negated(each) for j, each in enumerate(row)]
            for i, row in enumerate(matrix)
        ]
        factors = [_monic(unknown, [last[name] for name in block]) for block in blocks]
        yield identity(setting, determinant_of(shifted), product_of(factors), f"{place}, the eigenvalues")


def _monic(unknown: Node, block: Sequence[Node]) -> Node:
    """A block of one name is an eigenvalue, and a longer one has the coefficients of a polynomial."""
    if len(block) == 1:
        return Sum((unknown, negated(block[0])))
    terms = [Product((each, Power(unknown, number(n)))) for n, each in enumerate(block[::-1]) if n]
    return Sum((Power(unknown, number(len(block))), *terms, block[-1]))


def names_of(setting: Setting) -> set[str]:
    """Return every name that has a meaning in the setting, or is a symbol in it."""
    named = [pair for each in setting.layers for pair in (*each.equations, *each.definitions)]
    trees = [*(node for _, node in named), *(node for each in setting.layers for node in each.given)]
    return {*(name for name, _ in named), *names_in(*trees)}


@dataclass(frozen=True)
class Working:
    """The `base` setting has the equations and the parameters. `ranges` confine the states that stay symbols.

    A template asks here for the step behind a sentence, to print the reason that was found for it.
    """

    base: Setting
    point: Equilibrium
    ranges: Mapping[str, Sequence[Node]]

    @lazy
    def states(self) -> list[str]:
        return [name for name, _ in self.base.layers[0].equations]

    @lazy
    def defined(self) -> Setting:
        """Here the point exists, and any state that stays a symbol has its formula or is a root."""
        point = self.point
        symbols = [name for name in self.states if name in names_in(*point.written)]
        ties = [related(Name(state), "==", formula) for state, formula in point.coordinates.items()]
        ties += [related(root.polynomial, "==", _ZERO) for root in point.roots]
        inside = (each for name in symbols for each in self.ranges[name])
        return self.base.assuming(point.exists.statement, *inside, *ties, solve_for=point.coordinates)

    @lazy
    def at_rest(self) -> Setting:
        """Here a symbolic point is known by its equilibrium equations, and not by its formulas."""
        point = self.point
        if not point.symbolic:
            return self.defined
        symbols = [name for name in self.states if name in names_in(*point.written)]
        inside = (each for name in symbols for each in self.ranges[name])
        resting = (related(at(rate(name), point.written), "==", _ZERO) for name in self.states)
        return self.base.assuming(point.exists.statement, *inside, point.marks, *resting)

    @lazy
    def existing(self) -> Setting:
        return self.at_rest.assuming(self.point.implied)

    def _step(self, setting: Setting, statement: Node | None, subject: str) -> Step | None:
        return Step(setting, statement, place=f"{self.point.name}, {subject}") if statement else None

    @property
    def marked(self) -> Step | None:
        return self._step(self.defined, self.point.marks, "its coordinates")

    @property
    def implied(self) -> Step | None:
        return self._step(self.at_rest, self.point.implied, "where it exists")

    def supposing(self, condition: Condition, argument: Argument) -> Setting:
        """Return the setting of an argument for a case or a bifurcation that has this condition."""
        solved = (name for name, _ in argument.substitutions)
        return self.existing.assuming(argument.when or condition.statement, solve_for=solved)

    def consequences(self, condition: Condition, argument: Argument) -> Step | None:
        return self._step(self.supposing(condition, argument), argument.consequences, "what a case implies")

    def sign(self, condition: Condition, argument: Argument, fact: SignFact) -> Step | None:
        """Return the step that gives the fact's quantity its sign, unless the sign does not matter."""
        general = self.point.linearisation.quantities.get(fact.quantity, (None,))[-1]
        value = (general or fact.value) if fact.signs == NULL else fact.value or general
        if not value or value == _ZERO or fact.signs not in RELATION_OF or length(value) > _LONGEST:
            return None
        statement = related(value, RELATION_OF[fact.signs], _ZERO)
        setting = self.supposing(condition, argument).assuming(argument.consequences)
        return Step(
            setting,
            statement,
            place=f"{self.point.name}, the sign of {fact.quantity}",
        )

    def signs(self, condition: Condition, argument: Argument, facts: Iterable[SignFact]) -> list[Step | None]:
        return [self.sign(condition, argument, each) for each in facts]

    @property
    def coverage(self) -> Step | None:
        """In the plane, the theorem says that its cases leave nothing out."""
        cases = self.point.cases
        if len(self.states) != 2 or len(cases) < 2:
            return None
        statement = disjunction([each.condition.statement for each in cases])
        return Step(self.existing, statement, place=f"{self.point.name}, the cases leave nothing out")

    def steps(self) -> Iterator[Step]:
        point, linear, name = self.point, self.point.linearisation, self.point.name
        for state in self.states:
            yield identity(
                self.defined, at(rate(state), point.written), _ZERO, f"{name}, the equation of {state}"
            )
        for matrix in filter(None, (linear.in_coordinates, linear.matrix)):
            yield from jacobian_steps(self.existing, matrix, point.written, f"the Jacobian at {name}")
        if linear.matrix:
            yield from invariant_steps(self.existing, linear, point.written, f"the Jacobian at {name}")
        yield from filter(None, (self.marked, self.implied, self.coverage))
        owners: list[Case | Bifurcation] = [*point.cases, *point.bifurcations]
        for owner in owners:
            for argument in owner.arguments:
                yield from filter(None, self._steps_of(owner.condition, argument))

    def _steps_of(self, condition: Condition, argument: Argument) -> Iterable[Step | None]:
        setting, quantities = self.supposing(condition, argument), self.point.linearisation.quantities
        for name, value in argument.substitutions:
            yield identity(setting, Name(name), value, f"{self.point.name}, the substitution for {name}")
        yield self.consequences(condition, argument)
        for fact in argument.facts:
            if fact.value and fact.value != _ZERO and fact.quantity in quantities:
                place = f"{self.point.name}, {fact.quantity} in one case"
                yield identity(setting, quantities[fact.quantity][-1], fact.value, place)
            yield self.sign(condition, argument, fact)
