"""Random claims about a rational system, and what the oracle says of the verdicts on them.

A claim is made to hold at one sampled place, so that it is either true or close to it. A truth value is
None where the oracle cannot tell. Of reportgen, only the printing of a counterexample is used.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf

from dynamics.reading import evaluate
from oracle import NAME, System, mp, number, sign, stabilities_of
from sympy import Rational

from reportgen.model.language.plain import plain

_RELATIONS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
_COORDINATES = ["0", "1", "2", "1/2", "1/3", "3", "1/100", "50", "-1", "-2", "-1/2", "-1/100", "-50"]
_TYPES = ["saddle", "stable_node", "unstable_node", "stable_focus", "unstable_focus", "center"]
_TYPES += ["saddle_node", "cusp", "non_isolated"]


class Place:
    """Parameter values and a point. Irrational values are rounded, which is no longer `exact`."""

    def __init__(self, equations, system, point, exact=True):
        self.equations, self.system, self.point, self.exact = equations, system, point, exact
        self.names = {symbol.name: number(value) for symbol, value in system.values.items()}
        self.names |= zip(equations, point, strict=True)

    def __str__(self):
        return ", ".join(f"{name} = {float(value):g}" for name, value in self.names.items())

    @cached_property
    def rests(self):
        return self.system.rests_at(self.point)

    @cached_property
    def _jacobian(self):
        return self.system.jacobian(self.point)

    @cached_property
    def _possibilities(self):
        allowed = self.system.possibilities(self.point)
        if not self.exact and allowed["hyperbolic"] == {False}:
            return {"hyperbolic": {False}}
        if "type" in allowed:
            allowed.setdefault("stability", set().union(*map(stabilities_of, allowed["type"])))
        return allowed

    def bounds(self, quantity):
        """The least and the greatest value that it may have; ArithmeticError where it is undefined."""
        if quantity == "count()":
            if not self.exact:
                return 0, inf
            zeros = self.system.zeros
            seen = len(zeros.isolated + zeros.elsewhere)
            return seen, inf if zeros.curves else seen
        value = self._value(quantity)
        return value, value

    def _value(self, quantity):
        function, _, argument = quantity.partition("(")
        if function == "rhs":
            return evaluate(self.equations[argument[0]], self.names)
        if function not in ("tr", "det", "disc"):
            return evaluate(quantity, self.names)
        matrix = self._jacobian
        trace = mp.fsum(matrix[i, i] for i in range(matrix.rows))
        det = _determinant(matrix.tolist())
        return {"tr": trace, "det": det, "disc": trace**2 - 4 * det}[function]

    def has(self, predicate):
        if predicate == "equilibrium" or not self.rests:
            return self.rests
        key = "type" if predicate in _TYPES else "hyperbolic" if predicate == "hyperbolic" else "stability"
        if key not in self._possibilities:
            return None
        return _agreed(each in (predicate, True) for each in self._possibilities[key])


def _determinant(rows):
    minors = ([row[:i] + row[i + 1 :] for row in rows[1:]] for i in range(len(rows)))
    return (
        mp.fsum((-1) ** i * rows[0][i] * _determinant(each) for i, each in enumerate(minors)) if rows else 1
    )


def _agreed(truths):
    found = set(truths)
    return found.pop() if len(found) == 1 else None


@dataclass(frozen=True)
class Relation:
    quantity: str
    relation: str
    level: int

    def __str__(self):
        return f"{self.quantity} {self.relation} {self.level}"

    def at(self, place):
        low, high = (sign(mp.mpf(each) - self.level) for each in place.bounds(self.quantity))
        return _agreed(each in _RELATIONS[self.relation] for each in range(low, high + 1))


@dataclass(frozen=True)
class Nature:
    predicate: str
    point: str
    wanted: bool = True

    def __str__(self):
        return "not " * (not self.wanted) + f"{self.predicate}({self.point})"

    def at(self, place):
        truth = place.has(self.predicate)
        return truth if truth is None else truth == self.wanted


@dataclass(frozen=True)
class Claim:
    """All the hypotheses together imply one of the conclusions."""

    hypotheses: tuple
    conclusions: tuple

    @property
    def given(self):
        return " and ".join(map(str, self.hypotheses)) or "true"

    @property
    def then(self):
        return " or ".join(map(str, self.conclusions))

    def at(self, place):
        """Whether it applies there, and whether its conclusion holds."""
        try:
            given, then = ({each.at(place) for each in part} for part in (self.hypotheses, self.conclusions))
        except ArithmeticError:
            return False, None
        return (
            False if False in given else None if None in given else True,
            True if True in then else None if None in then else False,
        )


class Sampled:
    """A system's places: at each set of parameter values, the equilibria and some other points."""

    def __init__(self, equations, ranges, parameter_sets, random):
        self.equations, self.ranges, self.places = equations, ranges, []
        self.parameters = [name for name in ranges if name not in equations]
        for values in parameter_sets:
            system = System(equations, values, ranges)
            count = 100 // len(parameter_sets)
            others = dict.fromkeys(
                tuple(random.choices(_COORDINATES, k=len(equations))) for _ in range(count)
            )
            points = system.zeros.isolated + system.zeros.elsewhere
            points += [tuple(evaluate(each, {}) for each in point) for point in others]
            self.places += [Place(equations, system, point) for point in filter(system.admits, points)]

    def place_of(self, counterexample):
        """None if it is outside the ranges. A state that it leaves out has no bearing on the claim."""
        texts = dict.fromkeys(self.ranges, "1/2") | {
            name: plain(tree) for name, tree in counterexample.items()
        }
        numbers = {name: evaluate(text, {}) for name, text in texts.items()}
        exact = not any(NAME.search(texts[name]) for name in self.parameters)
        values = {name: Rational(texts[name] if exact else str(numbers[name])) for name in self.parameters}
        ranged = System(dict.fromkeys(self.ranges, "1"), ranges=self.ranges)
        if not ranged.admits([numbers[name] for name in self.ranges]):
            return None
        system = System(self.equations, values, self.ranges)
        return Place(self.equations, system, tuple(numbers[state] for state in self.equations), exact)


def random_claim(random, sampled):
    states, parameters = [*sampled.equations], sampled.parameters
    point = f"({', '.join(states)},)"
    resting = [each for each in sampled.places if each.rests]
    kind = random.choice(["count", "field", *["nature", "nature", "position"] * bool(resting)])
    place = random.choice(resting if kind in ("nature", "position") else sampled.places)
    invariants = [f"{name}({point})" for name in ("tr", "det", "disc")[: 2 + (len(states) == 2)]]

    def expression(names):
        a, b = random.choices(names, k=2)
        shapes = [a, a, a, f"{a} - 2*{b}", f"{a}*{b}", f"{a}^2 - {b}", f"abs({a} - 1) - {b}"]
        return random.choice([*shapes, f"sqrt({a}) - {b}", f"1/{a} + {b}", f"max({a}, 1) - {b}"])

    def relation(quantity):
        """One that is not false at the place, and often is tight there."""
        try:
            near = int(mp.nint(place.bounds(quantity)[0]))
        except ArithmeticError:
            return Relation(quantity, ">", 0)
        level = random.choice([near, near, near + 1] if quantity == "count()" else [0, 0, near])
        relations = [Relation(quantity, each, level) for each in _RELATIONS]
        return random.choice([each for each in relations if each.at(place) is not False])

    def nature():
        predicates = ["stable", "unstable", "hyperbolic", *_TYPES * (len(states) == 2)]
        true = [each for each in predicates if place.has(each) is not False]
        predicate = random.choice(true if true and random.random() < 0.7 else predicates)
        return Nature(predicate, point, predicate in true)

    given = [relation(expression(parameters)) for _ in range(random.randint(0, 2) if parameters else 0)]
    if kind == "count":
        return Claim(tuple(given), (relation("count()"),))
    given += [relation(expression(states + parameters)) for _ in range(random.randint(kind == "field", 2))]
    if kind == "field":
        return Claim(tuple(given), (relation(random.choice([*invariants, *(f"rhs({s})" for s in states)])),))
    given.append(Nature("equilibrium", point))
    if kind == "position":
        return Claim((*given, nature()), (relation(expression(states + parameters)),))
    given += map(relation, random.sample(invariants, random.randint(0, 2)))
    return Claim(tuple(given), tuple(nature() for _ in range(random.randint(1, 2))))


def verdict_faults(claim, verdict, sampled, counts):
    """A proof is tried at every sampled place, and a counterexample at its own."""
    if verdict.status == "refuted":
        place = sampled.place_of(verdict.counterexample)
        applies, holds = claim.at(place) if place else (False, None)
        if applies is False or holds:
            yield f"false counterexample: {place or 'outside the ranges'}"
        else:
            counts[
                "counterexamples " + ("beyond the oracle" if None in (applies, holds) else "confirmed")
            ] += 1
    elif verdict.status != "undecided":
        for place in sampled.places:
            applies, holds = claim.at(place)
            if applies and (holds is False or verdict.status == "vacuous"):
                yield f"false proof: {verdict.status}, but see {place}"
                return
            counts["places at which a proved claim was confirmed"] += bool(applies and holds)
