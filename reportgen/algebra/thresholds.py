"""Reading the sign of a polynomial as a comparison, such as that of a parameter with a threshold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from reportgen.algebra.cubes import squares_small
from reportgen.algebra.expression import Expr, Symbol
from reportgen.algebra.region import Region
from reportgen.algebra.transcendental import is_algebraic
from reportgen.model.language.syntax import Name, Node, number


@dataclass(frozen=True)
class Reading:
    """A reading writes a polynomial as `multiplier * (left - right)`.

    `names` are the abbreviations that it uses, and `pivot` is the symbol that `left` is, if it is one.
    Only with an abbreviation from the model file can the multiplier change sign.
    """

    left: Node
    right: Node
    multiplier: Expr
    names: tuple[str, ...] = ()
    pivot: Symbol | None = None


def readings_by(
    definitions: Mapping[str, Expr], parameters: Sequence[Symbol], domain: Region
) -> dict[Expr, Reading]:
    """Find the polynomials whose signs the file's names express, as p < p_0, R > 1, D > 0 or a < b."""

    def comparisons() -> Iterator[tuple[Reading, int]]:
        """Yield each with its difference for a multiplier, and the fewest terms that it is worth."""
        for name, value in definitions.items():
            for p in parameters:
                # A shared stem, as in gamma and gamma_0, says which parameter a threshold is meant for.
                if p not in value.symbols:
                    meant = name.split("_")[0] == p.text.split("_")[0] or not is_algebraic([value])
                    yield Reading(Name(p.text), Name(name), p.expr - value, (name,), p), 2 if meant else 3
        for name, value in definitions.items():
            yield Reading(Name(name), number(1), value - 1, (name,)), 2 if value.size == 1 else 3
        for name, value in definitions.items():
            yield Reading(Name(name), number(0), value, (name,)), 3
        for (first, a), (second, b) in combinations(definitions.items(), 2):
            yield Reading(Name(second), Name(first), b - a, (first, second)), 3

    found: dict[Expr, Reading] = {}
    for reading, least in comparisons():
        difference = reading.multiplier
        changing = [f for f in difference.numerator.factors[1] if not domain.has_evident_sign(f)]
        if len(changing) == 1 and difference.factors[1][changing[0]] == 1 and changing[0].size >= least:
            factor, multiplier = changing[0], changing[0] / difference
            earlier, signed = found.get(factor), domain.has_evident_sign
            if not earlier or signed(multiplier) > signed(earlier.multiplier):
                found[factor] = replace(reading, multiplier=multiplier)
    return found


def ranked(
    parameters: Sequence[Symbol],
    critical: Iterable[Expr],
    coordinates: Iterable[Expr],
    named: Mapping[Expr, Reading],
    domain: Region,
) -> list[Symbol]:
    """Sort the parameters, with the best one for stating thresholds in first.

    The best is the one that the file's own thresholds use, or else that the most critical polynomials
    can be solved for, or else that moves the fewest equilibria.
    """
    changing = (f for value in critical for f in domain.open_factors(value))
    rational = (f.norm() if squares_small(f) else f for f in changing)
    factors = {f for value in rational for f in domain.open_factors(value)}
    moved = [symbol for coordinate in coordinates for symbol in coordinate.symbols]

    def merit(parameter: Symbol) -> tuple[int, int, int]:
        return (
            -sum(f in named and named[f].pivot == parameter for f in factors),
            -sum(f.size > 2 and domain.root_in(f, parameter) is not None for f in factors),
            moved.count(parameter),
        )

    return sorted(parameters, key=merit)
