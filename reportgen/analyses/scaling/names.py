"""The new states and parameters are named here. No name of the model file gets a second meaning."""

from collections.abc import Collection, Iterable, Sequence

from reportgen.model.language.names import take_name
from reportgen.model.language.syntax import GREEK_LETTERS, names_in
from reportgen.model.model import Model

_COUNTERPARTS = {
    **{"a": "alpha", "b": "beta", "c": "gamma", "d": "delta", "e": "epsilon", "f": "phi", "g": "gamma"},
    **{"h": "eta", "k": "kappa", "m": "mu", "n": "nu", "r": "rho", "s": "sigma", "w": "omega"},
}
#: Without the letters that usually stand for an eigenvalue or a time.
_SPARE = ("alpha", "beta", "gamma", "delta", "eta", "theta", "kappa", "mu", "nu", "rho", "sigma", "omega")


class Namer:
    def __init__(self, model: Model) -> None:
        claimed = names_in(*(node for claim in model.claims for node in claim.formulas))
        self._taken = model.system.names.union(claimed, model.spellings, *model.coordinates.values())

    def first(self, *choices: str) -> str:
        """Take the first choice that is free, or else the last with a number."""
        return take_name(self._taken, *choices, stem=choices[-1])

    def states(self, states: Sequence[str], changed: Collection[str]) -> dict[str, str]:
        """S, I, R become s, i, r, and x, y become u, v."""
        rows: list[Iterable[str]] = [map(str.lower, states), "uvw", "xyz", map(str.upper, states)]
        for row in rows:
            names = {old: new for old, new in zip(states, row, strict=False) if old in changed}
            if len({*names.values()} - self._taken - {"t", "l", "o"}) == len(changed):
                return {old: self.first(new) for old, new in names.items()}
        return {old: self.first(f"{old}_tilde") for old in states if old in changed}

    def parameters(self, changed: Sequence[str]) -> dict[str, str]:
        """A Latin letter becomes the like Greek one, or else a spare one, and a Greek letter gets a tilde."""
        names = {}
        for old in changed:
            stem, mark, index = old.partition("_")
            if stem in GREEK_LETTERS:
                names[old] = self.first(f"{old}_tilde")
            elif (like := _COUNTERPARTS.get(stem.lower())) and like + mark + index not in self._taken:
                names[old] = self.first(like + mark + index)
        for old in changed:
            if old not in names:
                stems = {name.partition("_")[0] for name in self._taken}
                names[old] = self.first(*(each for each in _SPARE if each not in stems), f"{old}_tilde")
        return names
