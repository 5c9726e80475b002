"""A new quantity needs a name that means nothing yet."""

from collections.abc import Container, Iterator
from itertools import chain, count


def unused_names(taken: Container[str], *choices: str, stem: str = "", first: int = 1) -> Iterator[str]:
    """Yield the choices that are not taken, and then numbered forms of `stem`, or of the first's stem.

    >>> names = unused_names({"V", "V_1"}, "V", "W")
    >>> next(names), next(names)
    ('W', 'V_2')
    """
    stem = stem or choices[0].split("_")[0]
    numbered = (f"{stem}_{index}" for index in count(first))
    return (name for name in chain(choices, numbered) if name not in taken)


def take_name(taken: set[str], *choices: str, stem: str = "", first: int = 1) -> str:
    """Return the first of the `unused_names`, and add it to those that are taken."""
    taken.add(name := next(unused_names(taken, *choices, stem=stem, first=first)))
    return name
