"""Each total that a reaction network conserves is found, and eliminates one species."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from math import gcd, lcm

from reportgen.model.echelon import echelon
from reportgen.model.importers.imported import Imported
from reportgen.model.importers.signs import non_negative_states
from reportgen.model.language.literal import folded
from reportgen.model.language.names import unused_names
from reportgen.model.language.plain import plain
from reportgen.model.language.shapes import ONE, added, divided, multiplied, negated
from reportgen.model.language.syntax import Name, Node, call, names_in, number

#: A sparse vector.
Row = dict[Hashable, Fraction]
_MOST_CANDIDATES = 500


def eliminate_totals(model: Imported, changes: Mapping[str, Row], scales: Mapping[str, Node]) -> None:
    """`changes[s][r]` is how much `scales[s]*s` grows for each unit of the process `r`.

    A total is a sum of these quantities that no process changes. Each becomes a parameter, and one species
    an abbreviation.
    """
    species = list(changes)
    laws = conservation_laws(changes)
    if not laws:
        return
    model.non_negative = non_negative_states(model)
    quantities: dict[Hashable, Node] = {}
    ceilings: dict[str, list[Node]] = {}
    rows: list[Row] = []
    totals: list[str] = []
    units = _units(laws, scales)
    for law in laws:
        members = [name for name in species if name in law]
        quantities |= {name: multiplied(units[name], Name(name)) for name in members}
        formula = _combination({name: law[name] for name in members}, quantities)
        total = _new_total(model, formula, members, len(laws))
        totals.append(total)
        quantities[total] = Name(total)
        rows.append(law | {total: Fraction(-1)})
        if min(law.values()) > 0 and model.non_negative >= set(members):
            for name in members:
                share = divided(Name(total), multiplied(number(law[name]), units[name]))
                ceilings.setdefault(name, []).append(share)
    # A species in one total only has the simplest formula. Among equals, the last in the file goes.
    preferred = sorted(species, key=lambda name: (sum(name in law for law in laws), -species.index(name)))
    for pivot, row in echelon(rows, preferred).items():
        name = str(pivot)
        others = (key for key in (*totals, *species) if key in row and key != name)
        order = sorted(others, key=lambda key: row[key] > 0)
        rest = _combination({key: -row[key] for key in order}, quantities)
        model.definitions[name] = divided(rest, units[name])
        model.remarks[name] = "A species, eliminated by a conserved total."
        del model.equations[name]
        del model.settings[0].values[name]
    used = model.used
    for name in model.equations.keys() & ceilings.keys():
        if ends := [each for each in ceilings[name] if used.issuperset(names_in(each))]:
            model.ceilings[name] = call("min", *ends) if len(ends) > 1 else ends[0]
    model.eliminated = [name for name in species if name not in model.equations]
    gone = ", ".join(model.eliminated)
    model.notes.append(
        f"Conserved totals leave no equilibrium isolated, so each gets a name here, and [define] gives "
        f"the species that they eliminate: {gone}. The ranges may admit states at which one is negative."
    )


def _units(laws: list[Row], scales: Mapping[str, Node]) -> dict[str, Node]:
    """Return the scales, less one that all species of connected totals share, such as a compartment."""
    units = dict(scales)
    groups: list[set[Hashable]] = []
    for law in laws:
        joined = set(law).union(*(group for group in groups if group & law.keys()))
        groups = [*(group for group in groups if not group & joined), joined]
    for group in groups:
        members = [name for name in scales if name in group]
        if len({scales[name] for name in members}) == 1:
            units |= dict.fromkeys(members, ONE)
    return units


def _new_total(model: Imported, formula: Node, members: list[str], totals: int) -> str:
    total = next(unused_names(model.origins, "T" if totals == 1 else "T_1"))
    model.origins[total] = model.origins[members[0]]
    model.remarks[total] = f"The conserved total {plain(formula)}."
    model.descriptions[total] = f"the conserved total {plain(formula)}"
    model.settings[0].values[total] = folded(model.initially(formula))
    return total


def _combination(weights: Row, quantities: Mapping[Hashable, Node]) -> Node:
    terms = ((multiplied(number(abs(weight)), quantities[key]), weight) for key, weight in weights.items())
    return added(term if weight > 0 else negated(term) for term, weight in terms)


def conservation_laws(changes: Mapping[str, Row]) -> list[Row]:
    """Find a whole-number basis of the left null space, with as many non-negative vectors as are found."""
    processes = list(dict.fromkeys((key,) for row in changes.values() for key in row))
    rows: list[Row] = [
        {name: Fraction(1), **{(key,): value for key, value in row.items()}} for name, row in changes.items()
    ]
    null = [row for pivot, row in echelon(rows, [*processes, *changes]).items() if pivot in changes]
    laws: list[Row] = []
    for candidate in (*_non_negative(rows, list(processes)), *null) if null else ():
        if len(echelon([*laws, candidate], changes)) > len(laws):
            laws.append(candidate)
    order = list(changes)
    return sorted(map(_whole, laws), key=lambda law: [name not in law for name in order])


def _non_negative(rows: list[Row], processes: list[Hashable]) -> list[Row]:
    """Farkas's algorithm: cancel one process at a time by positive combinations, keeping minimal supports."""
    for key in processes:
        gains, losses = ([row for row in rows if sign * row.get(key, 0) > 0] for sign in (1, -1))
        if len(gains) * len(losses) > _MOST_CANDIDATES:
            return []
        rows = [row for row in rows if key not in row]
        rows += [_plus(gain, -gain[key] / loss[key], loss) for gain in gains for loss in losses]
        supports = {frozenset(name for name in row if isinstance(name, str)): row for row in rows}
        rows = [row for support, row in supports.items() if not any(other < support for other in supports)]
    return sorted(rows, key=len)


def _plus(row: Row, factor: Fraction, other: Row) -> Row:
    sums = {key: row.get(key, 0) + factor * other.get(key, 0) for key in (*row, *other)}
    return {key: value for key, value in sums.items() if value}


def _whole(row: Row) -> Row:
    values = row.values()
    factor = Fraction(lcm(*(each.denominator for each in values)), gcd(*(each.numerator for each in values)))
    return _plus({}, factor, row)
