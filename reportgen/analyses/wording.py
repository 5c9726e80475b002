"""The words for types and kinds of stability, shared by the report and the terminal."""

from collections.abc import Sequence, Sized

from reportgen.analyses.bifurcations.sweep import Crossing
from reportgen.analyses.equilibria.cases import Bifurcation
from reportgen.model.statuses import BifurcationKind, PointType, Stability, Typed

#: What each predicate of the claim language says that a point is.
NATURES = {
    "equilibrium": "an equilibrium",
    "stable": "asymptotically stable",
    "unstable": "unstable",
    "globally_stable": "globally asymptotically stable",
    "lyapunov_stable": "Lyapunov stable",
    "outside_zero": "a zero of the field that lies outside the state space",
    "star_node": "a star node",
    "defective_node": "a node with one eigendirection",
    "hyperbolic": "hyperbolic",
    "simple_pair": "a point whose eigenvalues on the imaginary axis are just one simple pair",
    "hopf": "a Hopf point",
    "supercritical": "a supercritical Hopf point",
    "subcritical": "a subcritical Hopf point",
    "saddle": "a saddle",
    "stable_node": "a stable node",
    "unstable_node": "an unstable node",
    "stable_focus": "a stable focus",
    "unstable_focus": "an unstable focus",
    "center": "a centre",
    "saddle_node": "a saddle-node",
    "cusp": "a cusp",
    "non_isolated": "not isolated",
}
#: What each statement about the whole system says, and what its negation says.
GLOBAL_FACTS = {
    "invariant": ("the state space is invariant", "the state space is not invariant"),
    "no_cycles": ("there is no periodic orbit", "there is a periodic orbit"),
    "bounded": ("every solution is bounded", "some solution is unbounded"),
}
BIFURCATIONS = {
    "saddle_node": "saddle-node",
    "transcritical": "transcritical",
    "pitchfork": "pitchfork",
    "hopf": "Hopf",
    "degenerate_hopf": "degenerate Hopf",
    "bogdanov_takens": "Bogdanov\N{EN DASH}Takens",
}
_CRITICAL = {
    BifurcationKind.IMAGINARY_PAIR: "pair of imaginary eigenvalues",
    BifurcationKind.FOLD: "fold",
    BifurcationKind.ZERO_EIGENVALUE: "zero eigenvalue",
}
STRENGTHS = {"sufficient": "if", "necessary": "only if", "both": "if and only if"}
_UNTYPED = {"undecided": "of undecided type", "other": "a degenerate point", "non_isolated": "not isolated"}
_NOT_HYPERBOLIC = {
    "saddle": "a topological saddle",
    "stable_node": "a stable non-hyperbolic node",
    "unstable_node": "an unstable non-hyperbolic node",
    "stable_focus": "a stable weak focus",
    "unstable_focus": "an unstable weak focus",
}
_STABILITY = {
    "stable": "asymptotically stable",
    "unstable": "unstable",
    "neutral": "stable, but not asymptotically",
    "undecided": "of undecided stability",
}


def has_two_parts(point: Typed) -> bool:
    """Say whether the stability is said besides the type, because the type does not imply it."""
    return point.type in _UNTYPED and (
        point.type == PointType.NON_ISOLATED or point.stability != Stability.UNDECIDED
    )


def nature(point: Typed) -> str:
    """Return a phrase that completes "the point is ...", such as "a stable node" or "a cusp"."""
    kind, stability = point.type, _STABILITY[point.stability]
    if kind is None:
        said = point.hyperbolic is False and point.stability in (Stability.STABLE, Stability.UNSTABLE)
        return f"{stability} and not hyperbolic" if said else stability
    if what := _UNTYPED.get(kind):
        return f"{what}, and {stability}" if has_two_parts(point) else what
    return _NOT_HYPERBOLIC.get(kind, NATURES[kind]) if point.hyperbolic is False else NATURES[kind]


def label(points: Sequence[Typed]) -> str:
    """Return a table's entry for a point that has one of these natures."""
    kinds = {each.type for each in points}
    if kinds == {None} and len({each.stability for each in points}) == 1 and len(points) > 1:
        return _STABILITY[points[0].stability]
    if kinds == {None} and len(points) > 1 and not any(each.hyperbolic for each in points):
        return "not hyperbolic"
    if PointType.NON_ISOLATED in kinds:
        stabilities = {each.stability for each in points}
        return "not isolated" + {"neutral": ", stable", "unstable": ", unstable"}.get(
            "".join(stabilities), ""
        )
    first, *others = dict.fromkeys(nature(each).removeprefix("a ").removeprefix("an ") for each in points)
    return " or ".join([first, *(each.removeprefix(f"{first.split()[0]} ") for each in others)])


def bifurcation_name(found: Bifurcation | Crossing) -> str:
    if found.kind in _CRITICAL:
        return _CRITICAL[found.kind]
    return " ".join(filter(None, [found.criticality, BIFURCATIONS[found.kind], "bifurcation"]))


def listing(items: Sequence[str], link: str = "and") -> str:
    return f" {link} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def roman(number: int) -> str:
    tens, units = divmod(number, 10)
    return "x" * tens + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[units]


def in_words(number: int) -> str:
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return words[number] if number < len(words) else str(number)


def inflect(count: int | Sized, singular: str, plural: str | None = None) -> str:
    """Return the form of a word that agrees with a number, or with the length of a collection."""
    return singular if (count if isinstance(count, int) else len(count)) == 1 else plural or f"{singular}s"


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{in_words(number)} {inflect(number, singular, plural)}"
