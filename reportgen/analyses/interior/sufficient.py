"""Short conditions on the parameters under which Hurwitz quantities are positive at every equilibrium."""

from collections.abc import Iterator, Sequence

from reportgen.algebra.expression import Expr
from reportgen.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, conjuncts, factors_of, has_sign
from reportgen.algebra.limits import Attempt
from reportgen.algebra.matrix import diagonal_blocks
from reportgen.algebra.region import Region
from reportgen.algebra.series import terms_in
from reportgen.algebra.signs.decide import Depth, find, implies
from reportgen.algebra.signs.sets import NON_NEGATIVE, POSITIVE
from reportgen.analyses.interior.criteria import Demand
from reportgen.analyses.interior.explicit import open_part
from reportgen.analyses.interior.parametrising import Parametrised
from reportgen.analyses.interior.phrasing import Phrasing
from reportgen.analyses.interior.results import (
    Sufficient,
)
from reportgen.model.language.syntax import number, related

_PLACE = "a sufficient condition for stability"
#: No coefficient with more terms is tried alone, and no quantity with more than the second is split.
_SHORT, _MOST_TERMS = 6, 400
_MOST_CANDIDATES, _WORK_OF_A_SIGN = 8, 250_000


def sufficient_conditions(
    phrasing: Phrasing, chart: Parametrised, demands: Sequence[Demand], linked: Sequence[Demand]
) -> Iterator[Sufficient]:
    """Try the short conditions that make one term positive, and then all of them. None repeats another."""
    region, domain, found = chart.region, phrasing.field.domain, list[Formula]()
    diagonal = (
        chart.jacobian[i][i] for block in diagonal_blocks(chart.jacobian) if len(block) > 1 for i in block
    )
    needed = [each for demand in demands for each in _termwise(demand.value, chart)]
    single = {
        *needed,
        *(
            each
            for value in (*(-e for e in diagonal), *(d.value for d in linked))
            for each in _termwise(value, chart)
        ),
    }
    short = sorted((each for each in single if 0 < _size(each) <= _SHORT), key=lambda f: (_size(f), repr(f)))
    whole = list(dict.fromkeys(needed))
    for part in sorted(whole, key=_size, reverse=True):
        others = [each for each in whole if each != part]
        whole = others if implies(domain.where(all_of(others)), part, Depth.GLANCE) else whole
    together = [all_of(whole)] if len(whole) <= 3 and _size(all_of(whole)) <= 5 * _SHORT else []
    for condition in dict.fromkeys([*short[:_MOST_CANDIDATES], *together]):
        inside = region.where(condition)

        def holds(each: Demand, inside: Region = inside) -> bool:
            return bool(Attempt(_WORK_OF_A_SIGN).run(lambda: implies(inside, has_sign(each.value, POSITIVE))))

        if condition in (TRUE, FALSE) or len(found) == 2 or implies(domain.where(condition), any_of(found)):
            continue
        if all(map(holds, demands)) and find(inside).point:
            found.append(condition)
            statement, proved = phrasing.statement(condition), [*demands, *filter(holds, linked)]
            given = [*chart.given(phrasing), statement]
            signs = (
                (d.quantity, phrasing.step(given, related(d.quantity.value, ">", number(0)), _PLACE))
                for d in proved
            )
            yield Sufficient(statement, tuple(signs), len(proved) > len(demands))


def _termwise(value: Expr, chart: Parametrised) -> Iterator[Formula]:
    """Yield, for each power of the states in the value's open part, that its coefficient is not negative."""
    gap, domain = open_part(value, chart.region) if value else value, chart.face.field.domain
    for each in terms_in(gap, chart.face.support).values() if 0 < gap.size <= _MOST_TERMS else ():
        yield from conjuncts(domain.simplified(has_sign(each, NON_NEGATIVE)))


def _size(formula: Formula) -> int:
    return sum(each.size for each in factors_of(formula))
