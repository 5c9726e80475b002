"""Bounds on a formula that has undecided parts: it lies between `surely` and `possibly`."""

from reportgen.algebra.formula import FALSE, TRUE, Formula, Undecided, leaves, rewritten


def possibly(formula: Formula) -> Formula:
    return rewritten(formula, undecided=TRUE)


def surely(formula: Formula) -> Formula:
    return rewritten(formula, undecided=FALSE)


def doubt_in(formula: Formula) -> str | None:
    """Return the reason for the first undecided part, or None if there is no such part."""
    return next((leaf.reason for leaf in leaves(formula) if isinstance(leaf, Undecided)), None)
