"""The theorems on conserved totals, and on the equilibria within a level set."""

from collections.abc import Iterator

from reportgen.analyses.analysis import Knowledge
from reportgen.analyses.equilibria.theorems import equilibrium_theorems
from reportgen.analyses.theorem import Kind, Theorem
from reportgen.analyses.totals.results import Totals
from reportgen.analyses.wording import listing
from reportgen.model.language.syntax import Name, Truth, inline, related

CONSERVED = Kind("conserved", "the conserved totals")
#: A point that is stable within its level set is not asymptotically stable, so these have their own kind.
ON_LEVEL_SET = Kind(
    "on_level_set", "the equilibria and their stability within a level set", cites_chapter=True
)
KINDS = (CONSERVED, ON_LEVEL_SET)


def totals_theorems(totals: Totals, known: Knowledge) -> Iterator[Theorem]:
    if not (found := totals.conservation):
        return
    for name, total in found.totals.items():
        says = ("the total ", related(Name(name), "==", total), " is conserved")
        yield Theorem(
            "conserved",
            CONSERVED,
            Truth(True),
            says,
            "cancellation",
            "conserved",
            converse=True,
            terms={"total": total},
        )
    if not (found.derivation and found.system):
        return
    positive = [f"{name} > 0" for name in found.given if found.system.ranges[name].low is not None]
    level = f"a level set with {listing(positive)}" if positive else "a level set"
    for each in equilibrium_theorems(found.derivation):
        yield Theorem(
            f"level.{each.key}",
            ON_LEVEL_SET,
            inline(inline(each.when, found.derivation.thresholds), found.totals),
            (f"in the system for {listing(found.system.states)} on {level}, {each.clause}",),
            each.method,
            "totals",
            converse=each.converse,
            written=each.hypothesis,
            headline=False,
        )
