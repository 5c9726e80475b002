"""Some parameters look like slips of the pen. Any new name is a parameter, so no error shows them."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from reportgen.model.language.syntax import GREEK_LETTERS, Name, walk
from reportgen.model.model import System

#: Every pair is compared, and a file with more names than this was not typed.
_MOST_NAMES = 200


def suspected_typos(system: System, declared: Collection[str] = ()) -> dict[str, str]:
    """Say what each suspect parameter looks like. One that is `declared` elsewhere is meant."""
    trees = (*system.equations.values(), *system.definitions.values())
    uses = Counter(node.name for node in walk(*trees) if isinstance(node, Name))
    names = (*system.states, *system.definitions, *system.parameters)
    if len(names) > _MOST_NAMES:
        return {}

    def trust(name: str) -> tuple[bool, bool, int, int]:
        settled = name in declared or name not in system.parameters
        return (
            settled,
            _parts(name)[0] in GREEK_LETTERS,
            uses[name],
            -list(uses).index(name) if uses[name] else 0,
        )

    found = {}
    for name in (each for each in system.parameters if each not in declared):
        alike = (other for other in names if trust(other) > trust(name) and _look_alike(name, other))
        if other := next(alike, None):
            found[name] = f"{name} looks like a typo of {other}"
        elif factors := _as_product(name, names, system.states):
            found[name] = f"{name} looks like {'*'.join(factors)} with the * left out"
        elif key := next((each for each in _derivative_keys(name) if each in system.states), None):
            found[name] = f"{key} looks like the derivative of {name}, for which the key is {name}"
    return found


def _derivative_keys(name: str) -> Iterator[str]:
    return (form.format(name) for form in ("d{}", "d{}dt", "d{}_dt", "{}dot", "{}_dot", "{}_prime"))


def _parts(name: str) -> tuple[str, str]:
    """Return the stem and the subscript, however that is attached."""
    found = re.fullmatch(r"([A-Za-z]+)_?(.*)", name)
    return (found[1], found[2]) if found else (name, "")


def _look_alike(name: str, other: str) -> bool:
    """Subscripts, and the first or last letter of a word, are how authors tell names apart on purpose."""
    (stem, index), (other_stem, other_index) = _parts(name), _parts(other)
    if index != other_index:
        return False
    if stem == other_stem:
        return True
    if stem in GREEK_LETTERS:
        return False
    short, long = sorted((stem.lower(), other_stem.lower()), key=len)
    if len(long) < 4:
        return len(short) == 3 and (
            short == long or (other_stem in GREEK_LETTERS and sorted(short) == sorted(long))
        )
    if short.replace("ph", "f") == long.replace("ph", "f"):
        return True
    if len(short) == len(long):
        places = [i for i, pair in enumerate(zip(short, long, strict=True)) if pair[0] != pair[1]]
        if len(places) == 1:
            return other_stem in GREEK_LETTERS or (0 < places[0] < len(long) - 1 and len(long) > 4)
        return len(places) == 2 and places[1] == places[0] + 1 and sorted(short) == sorted(long)
    dropped = [i for i in range(len(long)) if long[:i] + long[i + 1 :] == short]
    if len(dropped) > 1 or (dropped and long in GREEK_LETTERS):
        return True
    return bool(dropped) and 0 < dropped[0] < len(long) - 1 and len(long) > 4


def _as_product(name: str, names: Collection[str], states: Collection[str]) -> list[str]:
    """Find known names that spell this one and end in a state. A new Greek letter needs two after it."""
    if name in GREEK_LETTERS:
        return []
    known = sorted(set(names) - {name}, key=len, reverse=True)
    words = "|".join(known)
    for lead, fewest in (
        ("", 2),
        *((letter, 3) for letter in sorted(GREEK_LETTERS) if name.startswith(letter)),
    ):
        rest = name[len(lead) :]
        factors = [*filter(None, [lead]), *re.findall(words, rest)]
        if "".join(factors) == name and len(factors) >= fewest and factors[-1] in states:
            return factors
    return []
