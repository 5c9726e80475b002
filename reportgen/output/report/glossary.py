"""Keeping track of which abbreviations the reader has met, so that each is defined once, at its first use."""

from collections.abc import Iterable, Mapping

from reportgen.analyses.equilibria.renumbering import names_within as names_within
from reportgen.model.language.syntax import Comparison, Name, Node, names_in


class Abbreviations:
    def __init__(self, definitions: Mapping[str, Node]) -> None:
        self._names = {*definitions}
        self._unmet = dict(definitions)

    def introduce(self, *contents: object) -> list[Node]:
        """Return the definitions that are new in the contents, each after those that it uses."""
        found: list[Node] = []
        for name in list(names_within(contents)):
            if (meaning := self._unmet.pop(name, None)) is not None:
                found += [*self.introduce(meaning), Comparison((Name(name), meaning), ("==",))]
        return found

    def new_among(self, definitions: Iterable[Node]) -> list[Node]:
        """Return those of the equations whose left sides the reader has not met, and now meets."""
        met = self._names - self._unmet.keys()
        new = [each for each in definitions if met.isdisjoint(names_in(each.children[0]))]
        for name in names_in(*(each.children[0] for each in new)):
            self._unmet.pop(name, None)
        return new

    def has_met(self, content: object) -> bool:
        """Only copies of released templates ask this."""
        return self._unmet.keys().isdisjoint(names_within(content))

    def meet(self, chain: Iterable[Node]) -> str:
        """Take a chain of equalities that ends in a bare name as that name's definition."""
        *earlier, last = chain
        if earlier and isinstance(last, Name):
            self._unmet.pop(last.name, None)
        return ""
