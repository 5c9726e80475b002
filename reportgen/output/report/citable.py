"""The results that an author can cite by key, each in LaTeX for a formula and for running text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from reportgen.algebra.conditions import conjunction
from reportgen.algebra.notation import Abbreviation
from reportgen.analyses.equilibria.cases import Linearisation
from reportgen.analyses.equilibria.derivation import Derivation, Equilibrium
from reportgen.analyses.equilibria.document import QUANTITY_KEYS
from reportgen.analyses.theorem import Theorem
from reportgen.claims.errata import errata_of
from reportgen.claims.verdict import Checked
from reportgen.model.language.syntax import Node, Point, number
from reportgen.model.model import Model
from reportgen.model.statuses import Status
from reportgen.output.report import layout
from reportgen.output.report.latex import Typeset, box_of
from reportgen.output.report.quantities import is_linear
from reportgen.output.report.symbols import Box

Entries = Iterator[tuple[str, Node]]


def citable_results(
    model: Model,
    derivation: Derivation,
    abbreviations: Mapping[str, Abbreviation],
    at_infinity: Iterable[Equilibrium],
    checked: Sequence[Checked],
    theorems: Iterable[Theorem],
) -> dict[str, tuple[str, str]]:
    """A result that is too long for the report is left out here too."""
    verdicts = Counter(each.verdict.status for each in checked)
    entries = [
        *((f"rhs.{state}", node) for state, node in model.system.equations.items()),
        *((f"general.{key}", node) for key, node in _linearisation(derivation.jacobian)),
        ("claims.all", number(len(checked))),
        *((f"claims.{status}", number(verdicts[status])) for status in Status),
        ("claims.caveats", number(sum(each.caveat is not None for each in checked))),
        ("claims.errata", number(len(errata_of(checked)))),
        *((name, each.shown) for name, each in abbreviations.items()),
        *(
            (f"regime.{index}", each.condition.statement)
            for index, each in enumerate(derivation.regimes, start=1)
        ),
        *(entry for each in (*derivation.equilibria, *at_infinity) for entry in _equilibrium(each)),
        *((each.key, each.hypothesis) for each in theorems if each.key not in abbreviations),
    ]
    return {key: (box_of(node).tex, layout.prose(node)) for key, node in entries if not layout.is_huge(node)}


def _linearisation(linear: Linearisation) -> Entries:
    if linear.matrix and not layout.is_huge(linear.matrix):
        rows = (" & ".join(box_of(each).tex for each in row) for row in linear.matrix)
        yield "jacobian", Typeset(Box(r"\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"))
    yield from ((QUANTITY_KEYS.get(name, name), chain[-1]) for name, chain in linear.quantities.items())


def _equilibrium(each: Equilibrium) -> Entries:
    yield each.name, Point(each.written)
    entries = [
        *((str(index), node) for index, node in enumerate(each.point, start=1)),
        *(("polynomial", root.polynomial) for root in each.roots[:1]),
        *_linearisation(each.linearisation),
        *_coefficients(each),
    ]
    if each.stable.cubes and any(case.settled_by for case in each.cases):
        # A text may cite this key, which is the one that the local methods alone would give.
        entries.append(("proved_stable", conjunction([each.exists.statement, each.stable.statement])))
    yield from ((f"{each.name}.{key}", node) for key, node in entries)


def _coefficients(each: Equilibrium) -> Entries:
    """Yield the coefficients of the normal forms, where a type has just one value for them."""
    values: dict[str, set[Node]] = {}
    for case in each.cases:
        for argument in case.arguments:
            for fact in argument.facts:
                if fact.value and not is_linear(fact):
                    planar_second = (fact.quantity, argument.method) == ("a_2", "centre_manifold")
                    key = f"{case.type or case.stability}.{'a_20' if planar_second else fact.quantity}"
                    values.setdefault(key, set()).add(fact.value)
    yield from ((key, found.pop()) for key, found in values.items() if len(found) == 1)
