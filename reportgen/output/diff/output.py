"""A difference is written as text, as Markdown and as JSON."""

import re
from collections.abc import Iterator
from typing import Any

from reportgen.algebra.writing import Writer, alphabetical
from reportgen.analyses.wording import counted
from reportgen.model.language.plain import plain
from reportgen.output.diff.compare import Difference
from reportgen.output.diff.comparer import Change, Values
from reportgen.output.diff.witness import described

_LONGEST = 240
#: A pull request takes a comment of 65,536 characters.
_MOST_ROWS = 90


def _table(values: Values) -> dict[str, str]:
    return {
        symbol.text: plain(Writer().write(value))
        for symbol, value in sorted(values.items(), key=lambda pair: alphabetical(pair[0].text))
    }


def _assignments(values: Values) -> str:
    """Write the values in the form that `classify --at` takes."""
    return ",".join(f"{name}={value}" for name, value in _table(values).items()) or "every point"


def difference_document(difference: Difference) -> dict[str, Any]:
    witness = difference.witness
    return {
        "changes": [
            {"where": c.where, "old": c.old, "new": c.new, "at": None if c.at is None else _table(c.at)}
            for c in difference.changes
        ],
        "witness": witness
        and {"at": _table(witness.at), "old": described(witness.old), "new": described(witness.new)},
        "undecided": [{"where": each.where, "reason": each.reason} for each in difference.doubts],
    }


def _short(text: str | None) -> str:
    text = "(none)" if text is None else " ".join(text.split())
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ... (whole in --json)"


def _without_repeats(difference: Difference) -> list[Change]:
    """Leave out the entries of a Jacobian whose invariants are listed as changed."""
    changed = {each.where for each in difference.changes}

    def repeats(where: str) -> bool:
        point = re.fullmatch(r"(.+)\.jacobian\[.*\]", where)
        return bool(point and changed & {f"{point[1]}.det", f"{point[1]}.trace"})

    return [each for each in difference.changes if not repeats(each.where)]


def _remark(change: Change) -> str | None:
    return change.note or (f"differs at {_assignments(change.at)}" if change.at else None)


def _tally(difference: Difference, changes: list[Change]) -> str:
    outcome = counted(len(changes), "change").capitalize()
    doubts = f", and {counted(len(difference.doubts), 'part')} left undecided" if difference.doubts else ""
    return outcome + doubts


def text_lines(difference: Difference) -> Iterator[str]:
    changes = _without_repeats(difference)
    for change in changes:
        yield f"{change.where}\n  - {_short(change.old)}\n  + {_short(change.new)}"
        if remark := _remark(change):
            yield f"    {_short(remark)}"
    yield from (f"{each.where}\n  ? undecided: {each.reason}" for each in difference.doubts)
    if witness := difference.witness:
        yield f"\nThe classification differs at {_assignments(witness.at)}"
        yield f"  - {described(witness.old)}\n  + {described(witness.new)}\n"
    yield f"{_tally(difference, changes)} from {difference.old} to {difference.new}."


def _code(text: str | None) -> str:
    """Mark a text as literal in Markdown, in a way that also holds within a table."""
    if text is None:
        return ""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if len(fence) > 1 else ""
    return f"{fence}{padding}{_short(text)}{padding}{fence}".replace("|", r"\|")


def markdown_lines(difference: Difference) -> Iterator[str]:
    changes = _without_repeats(difference)
    yield f"**{_tally(difference, changes)}** from {_code(difference.old)} to {_code(difference.new)}."
    if witness := difference.witness:
        yield f"\nThe classification differs at {_code(_assignments(witness.at))}:\n"
        yield f"- old: {_code(described(witness.old))}\n- new: {_code(described(witness.new))}"
    if changes:
        yield "\n| where | old | new | |\n| --- | --- | --- | --- |"
    for each in changes[:_MOST_ROWS]:
        yield f"| {' | '.join(map(_code, (each.where, each.old, each.new, _remark(each))))} |"
    if len(changes) > _MOST_ROWS:
        yield f"\n`--json` lists {len(changes) - _MOST_ROWS} more."
    if difference.doubts:
        yield "\nUndecided:\n"
    yield from (f"- {_code(each.where)}: {each.reason}" for each in difference.doubts)
