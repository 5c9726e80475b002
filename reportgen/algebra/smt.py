"""Putting a formula to Z3's decision procedure for the real numbers."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from reportgen.algebra.expression import ZERO, Expr, Generator, Symbol, by_name
from reportgen.algebra.formula import Formula, Junction, Quantified, Sign, symbols_of
from reportgen.algebra.irrational import Root, real_roots
from reportgen.algebra.limits import OutOfReach, charge, clock, in_force
from reportgen.algebra.limits.stops import RAN_OUT_OF_TIME, TRY_MORE_EFFORT
from reportgen.algebra.signs.sets import RELATION_OF
from reportgen.algebra.smt_process import Z3Process

#: This processor time is a backstop. The budget proper is Z3's resource count, which no machine changes.
SECONDS_PER_QUERY = 10
#: The same for all the questions that share a `SolverTime`, since Z3 may take seconds within its count.
SECONDS_IN_ALL = 25
#: A question that reaches the backstop is charged at this rate, so that few of them can.
_WORK_PER_SECOND = 2_500_000
#: Z3 documents these orders of the variables: its default, Brown's, the triangular one and "only poly".
ORDERINGS = range(4)


@dataclass(frozen=True)
class Answer:
    """An answer has a point that satisfies the formula, or a reason, or neither if there is no such point."""

    point: Mapping[Symbol, Expr] | None = None
    reason: str | None = None

    @property
    def impossible(self) -> bool:
        return self.point is None and self.reason is None


OVER_BUDGET = Answer(reason=f"the decision procedure used up its budget {TRY_MORE_EFFORT}")
OUT_OF_TIME = Answer(reason=f"the decision procedure {RAN_OUT_OF_TIME}")
_worker = Z3Process()
_wasted = 0


class SolverTime:
    """The processor time that Z3 has left for one model. Once it is gone, every question runs out of time."""

    def __init__(self) -> None:
        self.left = SECONDS_IN_ALL * max(in_force().effort, 1)

    @contextmanager
    def running(self) -> Iterator[None]:
        token = _shared_time.set(self)
        try:
            yield
        finally:
            _shared_time.reset(token)


_shared_time: ContextVar[SolverTime | None] = ContextVar("solver time", default=None)


def _number(value: Fraction) -> str:
    text = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


class _Script:
    """SMT-LIB text. Functions and `opaque` polynomials become free variables, which only adds solutions."""

    def __init__(self, formula: Formula, opaque: Callable[[Expr], bool]) -> None:
        self.variables: dict[Generator | Expr, str] = {}
        self.quantified = False
        self._opaque = opaque
        self._fresh = (f"v{index}" for index in count())
        self._witnesses: list[str] = []
        self._facts: list[str] = []
        body = self._formula(formula, {}, outermost=True)
        names = [*self.variables.values(), *self._witnesses]
        self.text = "".join(f"(declare-const {name} Real)" for name in names)
        self.text += "".join(f"(assert {each})" for each in [*self._facts, body])

    def _formula(self, formula: Formula, bound: Mapping[Generator, str], outermost: bool) -> str:
        if isinstance(formula, Junction):
            parts = " ".join(self._formula(part, bound, outermost) for part in formula.parts)
            return f"(and true {parts})" if formula.every else f"(or false {parts})"
        if isinstance(formula, Quantified):
            names: dict[Generator, str] = {symbol: next(self._fresh) for symbol in formula.symbols}
            outermost &= not formula.every
            body = self._formula(formula.body, {**bound, **names}, outermost)
            if outermost:
                self._witnesses += names.values()
                return body
            self.quantified = True
            declared = "".join(f"({name} Real)" for name in names.values())
            return f"({'forall' if formula.every else 'exists'} ({declared}) {body})"
        assert isinstance(formula, Sign)
        relation = RELATION_OF[formula.signs]
        factors = " ".join(self._polynomial(factor, bound) for factor in formula.factors)
        return f"({ {'==': '=', '!=': 'distinct'}.get(relation, relation) } (* 1.0 {factors}) 0.0)"

    def _polynomial(self, polynomial: Expr, bound: Mapping[Generator, str]) -> str:
        if self._opaque(polynomial) and polynomial.symbols.isdisjoint(bound):
            return self.variables.setdefault(polynomial, next(self._fresh))
        terms = []
        for coefficient, powers in polynomial.terms:
            names = (f"{self._name(generator, bound)} " * power for generator, power in powers.items())
            terms.append(f"(* {_number(coefficient)} 1.0 {' '.join(names)})")
        return f"(+ 0.0 {' '.join(terms)})"

    def _name(self, generator: Generator, bound: Mapping[Generator, str]) -> str:
        if generator in bound:
            return bound[generator]
        if not generator.symbols.isdisjoint(bound):
            raise OutOfReach("a quantified variable occurs inside a transcendental function")
        if generator not in self.variables:
            self.variables[generator] = name = next(self._fresh)
            if isinstance(generator, Root):
                self._isolate(generator, name)
        return self.variables[generator]

    def _isolate(self, root: Root, name: str) -> None:
        terms = (f"(* {_number(Fraction(c))} 1.0 {f'{name} ' * n})" for n, c in enumerate(root.polynomial))
        self._facts.append(f"(= (+ {' '.join(terms)}) 0.0)")
        for position, separator in enumerate(root.separators(), start=1):
            self._facts.append(f"({'>' if position < root.index else '<'} {name} {_number(separator)})")


def warm_up() -> None:
    """Let Z3 load while the caller works towards its first question."""
    _worker.start()


def shut_down() -> None:
    """End Z3's process. The next question starts another."""
    _worker.close()


def clock_stops() -> int:
    """Count how often a clock has cut something short. A result that saw that may vary between runs."""
    return _worker.stops + clock.stops


def wasted_work() -> int:
    """Return the work that has been charged so far for the questions that Z3 did not decide."""
    return _wasted


def _failed(answer: Answer, work: int) -> Answer:
    """Such a question has used all that it was allowed, which is far more than a decided one takes."""
    global _wasted
    _wasted += (work := in_force().scaled(work))
    charge(work)
    return answer


def ask(
    formula: Formula, rlimit: int, ordering: int = 0, opaque: Callable[[Expr], bool] = lambda _: False
) -> Answer:
    """Decide a formula free of radicals. `ordering` picks one of Z3's orders of the variables."""
    shared, seconds = _shared_time.get() or SolverTime(), SECONDS_PER_QUERY * max(in_force().effort, 1)
    if shared.left <= 0:
        _worker.stops += 1
        return OUT_OF_TIME
    script = _Script(formula, opaque)
    names = {symbol: script.variables.get(symbol, "") for symbol in by_name(symbols_of(formula))}
    reply = _worker.ask(
        {
            "script": script.text,
            "quantified": script.quantified,
            "wanted": [name for name in names.values() if name],
            "options": {"variable_ordering_strategy": ORDERINGS[ordering]} if ordering else {},
            "rlimit": in_force().scaled(rlimit),
            "seconds": seconds,
        }
    )
    shared.left -= reply["seconds"] if reply else 0 if in_force().timeout else seconds
    if reply is None:
        clock.tick()
        return _failed(OUT_OF_TIME, 0 if in_force().timeout else _WORK_PER_SECOND * SECONDS_PER_QUERY)
    if reply["status"] != "sat":
        return Answer() if reply["status"] == "unsat" else _failed(OVER_BUDGET, rlimit)
    values = {
        name: real_roots([Fraction(each) for each in value["polynomial"]])[value["index"] - 1]
        for name, value in reply["values"].items()
    }
    return Answer({symbol: values.get(name, ZERO) for symbol, name in names.items()})
