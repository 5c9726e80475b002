"""What is known of a sign is the set of those that are still possible, among -1, 0 and 1.

Sets are compared by inclusion, so `signs <= NON_NEGATIVE` says that a value is never negative.

>>> times(NEGATIVE, NON_NEGATIVE) == NON_POSITIVE, RELATION_OF[ANY_SIGN - NEGATIVE]
(True, '>=')
"""

from functools import cache

Signs = frozenset[int]
NEGATIVE, NULL, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NON_NEGATIVE, NON_POSITIVE, NON_ZERO = NULL | POSITIVE, NULL | NEGATIVE, NEGATIVE | POSITIVE
ANY_SIGN = NULL | NON_ZERO
RELATIONS = {"<": NEGATIVE, "<=": NON_POSITIVE, "==": NULL, "!=": NON_ZERO, ">=": NON_NEGATIVE, ">": POSITIVE}
RELATION_OF = {signs: relation for relation, signs in RELATIONS.items()}


@cache
def times(first: Signs, second: Signs) -> Signs:
    """Return the signs that a product can have, given those of its two factors."""
    return frozenset(a * b for a in first for b in second)


@cache
def plus(first: Signs, second: Signs) -> Signs:
    """Return the signs that a sum can have, given those of its two terms."""
    if -1 in times(first, second):
        return ANY_SIGN
    return frozenset(a or b for a in first for b in second)


@cache
def raised(signs: Signs, exponent: int) -> Signs:
    """Return the signs that an integer power can have where it is defined."""
    return frozenset(sign ** abs(exponent) for sign in signs if sign or exponent > 0)


def opposite(signs: Signs) -> Signs:
    return times(NEGATIVE, signs)
