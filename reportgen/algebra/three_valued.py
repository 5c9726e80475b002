"""Bounds on a formula that has undecided parts: it lies between `surely` and `possibly`."""

from reportgen.algebra.formula import FALSE, TRUE, Formula, Undecided, leaves, rewritten


def possibly(formula: Formula) -> Formula:
    return rewritten(formula, undecided=TRUE)


def surely(formula: Formula) -> Formula:
    return rewritten(formula, undecided=FALSE)


def doubt_in(formula: Formula) -> str | None:
    """Return the reason for the first undecided part, or None if there is no such part."""
    return next((leaf.reason for leaf in leaves(formula) if isinstance(leaf, Undecided)), None)


def as_far_as_shown(true: Formula, false: Formula, holds: bool, doubt: str | None) -> Formula:
    """Return where a statement holds, or fails. A `doubt` leaves it undecided wherever neither is shown."""
    wanted, other = (true, false) if holds else (false, true)
    return wanted | ~other & Undecided(doubt) if doubt else wanted
