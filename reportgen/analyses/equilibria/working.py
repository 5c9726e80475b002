"""The steps that the proofs about one equilibrium display, each with all its hypotheses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product

from reportgen.algebra.conditions import conjunction, disjunction
from reportgen.algebra.lazy import lazy
from reportgen.algebra.proofs.steps import Setting, Step
from reportgen.algebra.signs.sets import NULL, RELATION_OF
from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.cases import (
    Argument,
    Bifurcation,
    Case,
    Linearisation,
    PositiveForms,
    SignFact,
    WrittenMatrix,
    WrittenMetzler,
)
from reportgen.analyses.equilibria.derivation import Equilibrium
from reportgen.analyses.equilibria.expansions import Expansions
from reportgen.analyses.equilibria.parts import Part, Telling, decisive, telling_of, unfolding
from reportgen.analyses.settings import at, determinant_of, identity, rate, slope
from reportgen.analyses.stability.findings import Remark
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
    blocks = linear.blocks or [(name,) for name in linear.eigenvalues]
    if blocks and all(length(last[name]) <= _LONGEST for block in blocks for name in block):
        unknown = Name(next(unused_names(taken, "lambda", stem="lambda")))
        apart = {state for each in linear.metzler for state in each.states}
        rest = [i for i, (state, _) in enumerate(setting.layers[0].equations) if state not in apart]
        shifted = [
            [Sum((unknown, negated(matrix[i][j]))) if i == j else negated(matrix[i][j]) for j in rest]
            for i in rest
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


def _substitutes(owner: Case | Bifurcation) -> bool:
    """A proof by linearisation alone solves no equality for a parameter."""
    return isinstance(owner, Bifurcation) or owner.degenerate


@dataclass(frozen=True)
class Working:
    """The `base` setting has the equations and the parameters. `ranges` confine the states that stay symbols.

    A template asks here for the step behind a sentence, to print the reason that was found for it.
    """

    base: Setting
    point: Equilibrium
    ranges: Mapping[str, Sequence[Node]]
    #: The names of the local coordinates, and the equilibria that this one may meet.
    local: Sequence[str] = ()
    others: Sequence[Equilibrium] = ()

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
        """The theorem on the equilibria has shown that the point meets its requirements."""
        met = self.point.requirements.with_formulas if self.point.requirements else None
        return self._step(self.defined.assuming(met), self.point.marks, "its coordinates")

    @property
    def implied(self) -> Step | None:
        return self._step(self.at_rest, self.point.implied, "where it exists")

    def off_diagonal(self, block: WrittenMetzler) -> Step | None:
        rows = self._rows(block)
        entries = (e for i, row in enumerate(rows) for j, e in enumerate(row) if i != j and e != _ZERO)
        signs = conjunction([related(each, ">=", _ZERO) for each in dict.fromkeys(entries)])
        return self._step(self.existing, signs, "the entries off the diagonal")

    def _rows(self, block: WrittenMetzler) -> list[list[Node]]:
        indices, matrix = [*map(self.states.index, block.states)], self.point.linearisation.matrix
        return [[matrix[i][j] for j in indices] for i in indices]

    def _of_a_metzler_block(self, block: WrittenMetzler) -> Iterator[Step | None]:
        yield self.off_diagonal(block)
        for size, name in enumerate(block.minors, start=1):
            minor = determinant_of(map(negated, row[:size]) for row in self._rows(block)[:size])
            shown = self.point.linearisation.quantities[name][-1]
            yield identity(self.existing, minor, shown, f"the Jacobian at {self.point.name}, {name}")

    def inside_its_face(self, positive: PositiveForms) -> Step | None:
        coordinates = (self.point.written[self.states.index(each)] for each in positive.support)
        signs = conjunction([related(each, ">", _ZERO) for each in coordinates])
        return self._step(self.existing, signs, "the signs of its coordinates")

    def is_positive(self, positive: PositiveForms, form: Node) -> Step | None:
        """This holds at every state of the face, and needs no equilibrium equation."""
        inside = self.base.assuming(
            *(each for state in positive.support for each in self.ranges[state]),
            *(related(Name(state), ">", _ZERO) for state in positive.support),
        )
        return self._step(inside, related(form, ">", _ZERO), "a sign in its own coordinates")

    def _in_own_coordinates(self, positive: PositiveForms) -> Iterator[Step | None]:
        point, place = self.point, f"{self.point.name}, in its own coordinates"
        yield self.inside_its_face(positive)
        for symbol, value in positive.substitutions:
            yield identity(self.existing, Name(symbol), at(value, point.written), place)
        coefficients = {name: chain[-1] for name, chain in point.linearisation.quantities.items()}
        for name, form in positive.forms.items():
            general = inline(point.linearisation.quantities[name][0], coefficients if name[0] == "H" else {})
            yield identity(self.existing, general, at(form, point.written), place)
            yield self.is_positive(positive, form)

    def supposing(self, owner: Case | Bifurcation, argument: Argument) -> Setting:
        """Return the setting of an argument, which has the entries of its null vectors as names."""
        solved = (name for name, _ in argument.substitutions)
        setting = self.existing.assuming(argument.when or owner.condition.statement, solve_for=solved)
        used = names_in(*(fact.working for fact in argument.facts if fact.working and fact.since))
        entries = {
            f"{name}_{i}": e for name, each in argument.vectors.items() for i, e in enumerate(each, start=1)
        }
        new = {*used} - names_of(self.base) if used else set()
        return setting.defining({name: node for name, node in entries.items() if name in new})

    def consequences(self, owner: Case | Bifurcation, argument: Argument) -> Step | None:
        statement = argument.consequences if argument.needs_substitutions and _substitutes(owner) else None
        return self._step(self.supposing(owner, argument), statement, "what a case implies")

    def signs(
        self, owner: Case | Bifurcation, argument: Argument, facts: Iterable[SignFact]
    ) -> list[Step | None]:
        """Return the step that gives each fact's quantity its sign, unless the sign does not matter."""
        consequences = self.consequences(owner, argument)
        setting = self.supposing(owner, argument).assuming(consequences.statement if consequences else None)

        def step(fact: SignFact) -> Step | None:
            general = self.point.linearisation.quantities.get(fact.quantity, (None,))[-1]
            value = (general or fact.value) if fact.signs == NULL else fact.value or general
            value = fact.working if fact.since else value
            if not value or value == _ZERO or fact.signs not in RELATION_OF or length(value) > _LONGEST:
                return None
            return self._step(
                setting, related(value, RELATION_OF[fact.signs], _ZERO), f"the sign of {fact.quantity}"
            )

        return list(map(step, facts))

    def coverage(self, telling: Telling) -> Step | None:
        """In the plane, a theorem that has all the cases says that they leave nothing out."""
        statements = [each.statement for each in telling.stated]
        claimed = len(self.states) == 2 and len(statements) > 1 and telling.is_everything
        return self._step(
            self.existing, disjunction(statements) if claimed else None, "the cases leave nothing out"
        )

    def always_escapes(self, part: Part) -> Step | None:
        """A polynomial of degree four or more can be unstable with no quantity of the wrong sign."""
        statements = [each.when for each in part.arguments if each.when]
        linear = self.point.linearisation
        is_small = all(len(block) < 4 for block in linear.blocks) and not linear.metzler
        return self._step(
            self.existing, disjunction(statements) if statements and is_small else None, "it is unstable"
        )

    def stars(self, case: Case) -> list[Step | None]:
        """The Jacobian is a multiple of the identity where the case says so, and nowhere else."""
        (a, b), (c, d) = self.point.linearisation.matrix
        scalar = conjunction(related(x, "==", y) for x, y in ((b, _ZERO), (c, _ZERO), (a, d)) if x != y)
        setting, where = (
            self.existing.assuming(case.condition.statement),
            case.star.statement if case.star else None,
        )
        converse = self._step(setting.assuming(scalar), where, "where it is a star")
        return [self._step(setting.assuming(where), scalar, "it is a star"), converse]

    def meetings(self, found: Bifurcation, argument: Argument) -> Iterator[Step]:
        """The formulas of each branch that is met give this very point."""
        here, setting = self.point.written, self.supposing(found, argument)
        for other in (each for each in self.others if each.name in found.meets):
            pairs = [
                *zip(other.written, here, strict=True),
                *((root.polynomial, _ZERO) for root in other.roots),
            ]
            pairs += [
                (formula, here[self.states.index(state)]) for state, formula in other.coordinates.items()
            ]
            for left, right in pairs:
                if left != right and not (isinstance(left, Name) and left.name in self.states):
                    place = f"{self.point.name} meets {other.name}"
                    yield identity(
                        setting.assuming(found.meets[other.name]),
                        at(left, here) if other.symbolic else left,
                        right,
                        place,
                    )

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
        telling = telling_of(point, has_appendix=False)
        found = [self.marked, self.implied, self.coverage(telling)]
        found += (step for block in linear.metzler for step in self._of_a_metzler_block(block))
        found += self._in_own_coordinates(linear.positive) if linear.positive else ()
        for part in telling.stated:
            case = part.case
            found += self.stars(case) if case.star or case.detail == Remark.STAR else ()
            found += (
                [self.always_escapes(part)]
                if case.escapes and part.is_whole and len(part.arguments) > 1
                else ()
            )
            for argument in part.arguments:
                found += self._steps_of(case, argument, decisive(argument.facts, case))
        for onset in point.bifurcations:
            for argument in onset.arguments:
                entry = [argument.side.entry] if argument.side and argument.side.entry else []
                found += self._steps_of(onset, argument, [*unfolding(argument.facts), *entry])
                found += self.meetings(onset, argument)
        yield from filter(None, found)

    def _steps_of(
        self, owner: Case | Bifurcation, argument: Argument, facts: Sequence[SignFact]
    ) -> Iterator[Step | None]:
        setting, linear, name = self.supposing(owner, argument), self.point.linearisation, self.point.name
        yield from self.signs(owner, argument, [*facts, *argument.remainder])
        for fact in facts:
            if fact.value and fact.value != _ZERO and fact.quantity in linear.quantities:
                general = linear.quantities[fact.quantity][-1]
                yield identity(setting, general, fact.value, f"{name}, {fact.quantity} in one case")
        yield self.consequences(owner, argument)
        if not _substitutes(owner):
            return
        for symbol, value in argument.substitutions if argument.needs_substitutions else ():
            yield identity(setting, Name(symbol), value, f"{name}, the substitution for {symbol}")
        scalars = list(
            islice(unused_names({*names_of(self.base), *self.local}, "s", "m", "kappa", stem="t"), 3)
        )
        here = argument.point or self.point.written
        for general, special in zip(self.point.written, here, strict=True):
            yield (
                identity(setting, general, special, f"{name}, a coordinate in one case")
                if general != special
                else None
            )
        expansions = Expansions(self.states, here, linear.matrix, scalars, self.local)
        for left, right, subject in expansions.of(
            argument, () if isinstance(owner, Case) else owner.parameters
        ):
            yield identity(setting, left, right, f"{name}, {subject}")
