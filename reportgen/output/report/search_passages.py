"""The search for equilibria as a person tells it: one passage for each choice of the states that vanish."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.algebra.writing import length
from reportgen.analyses.equilibria.derivation import SearchStep
from reportgen.model.language.shapes import clauses_of
from reportgen.model.language.syntax import Name, Node, number, related

#: A longer solution is only named. So is a shorter one, if the theorem has just given its formula.
_LONGEST_SOLUTION, _LONGEST_REPEATED = 20, 5


@dataclass(frozen=True)
class SearchPassage:
    """Where the `conditions` hold, the `equations` give the `solutions`, and values for the `eliminated`.

    That takes the `provisos`, and leaves the equations that are `left`. The passage ends at the `last` step,
    or in its `subcases`. `root` counts the roots of a quadratic, if the passage is about one of them.
    """

    conditions: tuple[Node, ...]
    equations: tuple[Node, ...]
    solutions: tuple[Node, ...]
    eliminated: tuple[str, ...]
    provisos: tuple[Node, ...]
    left: tuple[Node, ...]
    last: SearchStep
    root: int | None = None
    subcases: tuple["SearchPassage", ...] = ()


def passages(
    step: SearchStep, outer: tuple[Node, ...] = (), root: int | None = None
) -> Iterator[SearchPassage]:
    """Yield the passages for a step and the cases within it. One that only splits a product is left out."""
    passage = _passage(step, outer, root)
    cases = list(zip(passage.last.next, _roots(passage.last.next), strict=True))
    subcases = tuple(replace(_passage(each, (), index), equations=()) for each, index in cases)
    if not passage.last.factored and not any(each.last.next for each in subcases):
        yield replace(passage, subcases=subcases)
        return
    is_idle = passage.last.factored and not (
        passage.solutions or passage.eliminated or passage.provisos or root
    )
    if not (is_idle and passage.conditions):
        yield passage
    for each, index in cases:
        yield from passages(each, passage.conditions, index)


def _roots(cases: Sequence[SearchStep]) -> list[int | None]:
    """The two roots of a quadratic come first, and have the same assumption."""
    both = len(cases) > 1 and cases[0].assumed is not None and cases[0].assumed == cases[1].assumed
    return [index if both and index < 3 else None for index in range(1, len(cases) + 1)]


def _passage(step: SearchStep, outer: tuple[Node, ...], root: int | None) -> SearchPassage:
    own = clauses_of(step.assumed) if step.assumed else ()
    conditions = tuple(dict.fromkeys((*outer, *(own[:-1] if step.forced else own))))
    chain = [step]
    while len(chain[-1].next) == 1:
        chain.append(chain[-1].next[0])
    last, needed = chain[-1], [*(each.assumed for each in chain[1:]), *(each.needs for each in chain)]
    solved = {index: each.solved for index, each in enumerate(chain) if each.solved}
    # The equations are shown once the conditions have been put in.
    start = 0
    while start + 1 in solved and _equation(*solved[start + 1]) in conditions:
        del solved[start := start + 1]
    is_restated = len(chain[start].equations) == 1 and (solved or chain[start].needs)
    first = () if 0 in solved or is_restated else chain[start].equations
    longest = _LONGEST_REPEATED if last.equilibrium else _LONGEST_SOLUTION
    return SearchPassage(
        conditions,
        _vanishing(first),
        tuple(_equation(*each) for each in solved.values() if length(each[1]) <= longest),
        tuple(name for name, value in solved.values() if length(value) > longest),
        tuple(each for each in needed if each and each not in conditions),
        () if last.equations == first else _vanishing(last.equations),
        last,
        root,
    )


def _equation(name: str, value: Node) -> Node:
    return related(Name(name), "==", value)


def _vanishing(values: Sequence[Node]) -> tuple[Node, ...]:
    return tuple(related(each, "==", number(0)) for each in values)
