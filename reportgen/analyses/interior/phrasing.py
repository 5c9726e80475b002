"""Writing formulas, conditions and steps as a paper would: in R_0, and with the sums of rates kept whole."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from reportgen.algebra.conditions import comparison
from reportgen.algebra.expression import ONE, Expr, Symbol, product
from reportgen.algebra.formula import Formula, Junction, Sign
from reportgen.algebra.limits import Attempt, OutOfReach
from reportgen.algebra.notation import LONG, Abbreviation
from reportgen.algebra.proofs.steps import StatementKind, Step
from reportgen.algebra.region import Region
from reportgen.algebra.signs.decide import signs_in
from reportgen.algebra.signs.sets import NEGATIVE, POSITIVE, RELATION_OF, opposite
from reportgen.algebra.writing import Writer, length
from reportgen.analyses.equilibria.derivation import Derivation
from reportgen.analyses.equilibria.linearisation import terms_of
from reportgen.analyses.field import system_scope
from reportgen.analyses.interior.lumping import Lumped, outflows
from reportgen.analyses.settings import setting_of
from reportgen.analyses.vocabulary import notation_in
from reportgen.model.language.names import take_name
from reportgen.model.language.syntax import (
    And,
    Name,
    Node,
    Or,
    Truth,
    inline,
    names_in,
    number,
    related,
)

#: No effort goes into the form of a value with more terms than this.
_MOST_TERMS, _FEW_TERMS, _WORK_OF_A_FORMULA = 300, 40, 400_000
#: A form in R_0 says more, and so may be this much longer.
_WORTH_OF_A_RATIO = 1.4


class Phrasing:
    """This writes the results on one model, and keeps the names that they add."""

    def __init__(self, lumped: Lumped, derivation: Derivation, taken: Iterable[str]) -> None:
        self.lumped, self.system, self.field = lumped, lumped.system, lumped.field
        system, field, scope = self.system, self.field, system_scope(lumped.system)
        # An invented name such as Q_1 would tell the reader nothing here.
        known = {
            n: each.value.subs(lumped.replaced) for n, each in derivation.abbreviations.items() if each.pivot
        }
        for name in (each for each in system.definitions if Symbol(each) not in lumped.replaced):
            with suppress(OutOfReach):
                known[name] = scope.value(Name(name)).expr
        self.notation = notation_in(
            field, dict(sorted(known.items(), key=lambda pair: pair[0] not in system.definitions))
        )
        self.taken, self.terms = {*field.names, *derivation.abbreviations, *taken}, terms_of(system, field)
        #: The chapter on the equilibria has its own polynomial P for the points that it lists as roots.
        self.letters = {"P" for each in derivation.equilibria if each.roots}
        self._written: dict[tuple[Expr, Region, int], Node] = {}
        self._base = setting_of(system, {})
        self._sums = {each: self.notation.plainly(each) for each in outflows(field, self.terms)}

    @property
    def ratios(self) -> list[str]:
        """These positive numbers of the model's own, such as R_0, are compared with 1."""
        known, own = self.notation.abbreviations, self.system.definitions
        return [
            n
            for n in self.notation.ratios
            if n in own and self.field.domain.evident(known[n].value) == POSITIVE
        ]

    @property
    def reserved(self) -> set[str]:
        """A name that is needed only for one face must avoid these."""
        return {*self.field.names, *self.notation.abbreviations}

    @property
    def movable(self) -> list[Symbol]:
        """Each of these parameters can vary while the model's others, and any sums of them, stay fixed."""
        tied = {symbol for name, whole in self.lumped.sums.items() for symbol in (name, *whole.symbols)}
        return [each for each in self.field.parameters if each not in tied]

    def write(self, value: Expr, region: Region | None = None) -> Node:
        """A value that is too much work to write well is multiplied out."""
        if not value:
            return number(0)
        key = value, (within := region or self.field.domain), len(self.notation.abbreviations)
        if key not in self._written:
            shortest = partial(self._shortest, value, within)
            found = Attempt(_WORK_OF_A_FORMULA).run(shortest) if value.size <= _MOST_TERMS else None
            self._written[key] = found or self.notation.plain.flat(value)
        return self._written[key]

    def _shortest(self, value: Expr, region: Region) -> Node:
        """Only the forms with the fewest terms are written, since that is the greater part of the work."""
        forms: list[tuple[Expr, Mapping[str, Node], float]] = [
            (value, {}, 1),
            (*self._with_wholes(value, {}), 1),
        ]
        is_free = value.symbols.isdisjoint(self.field.states) and self.notation.named.isdisjoint(
            value.factors[1]
        )
        for name in self.ratios if is_free and terms_apart(value) > 2 else ():
            ratio = self.notation.abbreviations[name].value
            scales = [p for p in value.sorted_symbols if p in ratio.symbols - (ratio / p.expr).symbols]
            for scale in scales[:2] if len(ratio.symbols - value.symbols) <= 1 else ():
                restated, trees = (
                    value.subs({scale: scale.expr * Symbol(name).expr / ratio}),
                    {name: Name(name)},
                )
                forms += [
                    (restated, trees, _WORTH_OF_A_RATIO),
                    (*self._with_wholes(restated, trees), _WORTH_OF_A_RATIO),
                ]

        def written(form: Expr, trees: Mapping[str, Node]) -> Node:
            if not trees:
                return self.notation.write(form, region)
            return inline(
                Writer([*map(Symbol, trees), *self.field.states], self.field.domain).write(form), trees
            )

        forms = sorted(
            {form[0]: form for form in forms}.values(), key=lambda each: terms_apart(each[0]) / each[2]
        )
        tried = forms[: 1 if value.size > _FEW_TERMS else 4]
        nodes = ((written(form, trees), worth) for form, trees, worth in tried)
        return self.notation.checked(min(nodes, key=lambda pair: length(pair[0]) / pair[1])[0], value)

    def _with_wholes(self, value: Expr, trees: Mapping[str, Node]) -> tuple[Expr, Mapping[str, Node]]:
        """Put a symbol for each sum of rates that saves terms, and say what the symbols stand for."""
        for index, (whole, tree) in enumerate(self._sums.items()):
            holder, owns = Symbol(f"#{index}"), [s for s in whole.sorted_symbols if whole.diff(s) == ONE]
            for factor, power in value.factors[1].items():
                usable = owns if factor.size > 3 and whole.symbols <= factor.symbols else []
                restated = (factor.subs({own: holder.expr - whole + own.expr}) for own in usable)
                if usable and terms_apart(best := min(restated, key=terms_apart)) < factor.size - 1:
                    value, trees = value * (best / factor) ** power, {**trees, holder.text: tree}
        return value, trees

    def statement(self, formula: Formula, region: Region | None = None) -> Node:
        """State a formula as it stands, less the factors whose signs are evident in the region."""
        within = region or self.field.domain

        def stated(part: Formula) -> Node:
            if isinstance(part, Junction):
                return (
                    (And if part.every else Or)(tuple(map(stated, part.parts)))
                    if part.parts
                    else Truth(part.every)
                )
            assert isinstance(part, Sign)
            whole = product(part.factors)
            if len(part.factors) == 1 and (whole.size <= 4 or whole in self.notation.named):
                return comparison(whole, part.signs, within, self.notation)
            forms = [related(self.write(whole), RELATION_OF[part.signs], number(0))]
            forms += [related(self.write(-whole), RELATION_OF[opposite(part.signs)], number(0))]
            if len(part.factors) == 1 and whole.size <= _MOST_TERMS:
                forms.insert(0, comparison(whole, part.signs, within, self.notation))
            return min(forms, key=length)

        return stated(within.simplified(formula))

    def define(self, value: Expr, shown: Node, *choices: str) -> Name:
        name = take_name(self.taken, *choices)
        self.notation.abbreviations[name] = Abbreviation(value, self.written_out(shown), shown)
        return Name(name)

    def define_signed(self, value: Expr, region: Region, *choices: str) -> Name:
        """Name a value. If its sign is that of one long factor, conditions on that factor use the name."""
        name = self.define(value, self.write(value, region), *choices)
        changing = [each for each in value.factors[1] if not region.has_evident_sign(each)]
        if (
            len(changing) == 1
            and value.factors[1][changing[0]] == 1
            and changing[0].size > 3
            and changing[0] not in self.notation.named
        ):
            self.notation.name_whole(changing[0], self.notation.abbreviations[name.name], name.name)
        return name

    def define_threshold(self, factor: Expr, region: Region, suffix: str) -> None:
        """Solve a long factor for the parameter that gives the shortest formula, or else name it whole."""
        is_short = factor.size <= LONG and length(self.notation.plain.write(factor)) <= LONG - 4
        if is_short or factor in self.notation.named:
            return
        linear = {p: factor.coefficients(p) for p in self.movable if factor.is_linear_in(p)}
        for pivot in sorted(linear, key=lambda p: terms_apart(linear[p][0] / linear[p][1]))[:3]:
            offset, slope = linear[pivot]
            if offset and signs_in(region, slope) in (POSITIVE, NEGATIVE):
                name, shown = take_name(self.taken, f"{pivot}_{suffix}"), self.write(-offset / slope, region)
                threshold = Abbreviation(-offset / slope, self.written_out(shown), shown, pivot)
                self.notation.name_threshold(factor, threshold, name)
                return
        self.define_signed(factor, region, "Theta", "Xi", "Psi")

    def written_out(self, node: Node) -> Node:
        return inline(node, {name: each.form for name, each in self.names_in([node]).items()})

    def names_in(self, nodes: Iterable[Node]) -> Mapping[str, Abbreviation]:
        known = self.notation.abbreviations
        return {name: known[name] for name in names_in(*nodes) if name in known}

    def step(self, given: Sequence[Node], statement: Node, place: str, solve_for: Iterable[str] = ()) -> Step:
        return self._step(given, statement, StatementKind.SIGN, place, solve_for)

    def identity(self, left: Node, right: Node, place: str, given: Sequence[Node] = ()) -> Step:
        return self._step(given, related(left, "==", right), StatementKind.IDENTITY, place, ())

    def _step(
        self,
        given: Sequence[Node],
        statement: Node,
        kind: StatementKind,
        place: str,
        solve_for: Iterable[str],
    ) -> Step:
        own = {name for name, _ in self._base.definitions}
        used = {n: each.form for n, each in self.names_in([*given, statement]).items() if n not in own}
        return Step(self._base.defining(used).assuming(*given, solve_for=solve_for), statement, kind, place)


def terms_apart(value: Expr) -> int:
    """Count the terms in the factors of a value that are sums."""
    return sum(each.size for each in value.factors[1] if each.size > 1) if value else 0
