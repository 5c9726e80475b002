"""This reads a range such as "[0, N]", "(0, inf)" or "real"."""

import re

from reportgen.model.language.literal import rational_value
from reportgen.model.language.parse import split_at_commas
from reportgen.model.language.syntax import Node, number
from reportgen.model.language.typed import MINUS_SIGNS
from reportgen.model.model import Interval
from reportgen.model.place import Place

STATE_RANGE = Interval(number(0), None, low_closed=True)
PARAMETER_RANGE = Interval(number(0), None)

_INFINITY = re.compile(rf"([-+{MINUS_SIGNS}]?)\s*(?:inf|infinity|oo|\\infty|∞)", re.IGNORECASE)


def read_range(text: str, place: Place) -> Interval:
    """The ends are parsed, but their names are not yet checked."""
    text = re.sub(r"^\$([^$]*)\$$", r"\1", text.strip())
    if text.lower() == "real" or text == "\N{DOUBLE-STRUCK CAPITAL R}":
        return Interval(None, None)
    ends = split_at_commas(text[1:-1])
    if len(ends) != 2 or text[0] not in "[(" or text[-1] not in ")]":
        hint = "; write a decimal with a point, as in 0.5" if re.search(r"\d,\d", text) else ""
        raise place.error(f'{text!r} is not a range: write one like "[0, 1]", "(0, inf)" or "real"{hint}')
    low, high = _read_end(ends[0], place, is_low=True), _read_end(ends[1], place, is_low=False)
    interval = Interval(low, high, low is not None and text[0] == "[", high is not None and text[-1] == "]")
    if _is_empty(interval):
        raise place.error(f"the range {text} is empty")
    return interval


def _read_end(text: str, place: Place, is_low: bool) -> Node | None:
    infinity = _INFINITY.fullmatch(text)
    if infinity is None:
        return place.parse(text)
    if (infinity[1] not in ("", "+")) != is_low:
        raise place.error(f"a range that {'starts' if is_low else 'ends'} at {text} is empty")
    return None


def _is_empty(interval: Interval) -> bool:
    if interval.low is None or interval.high is None:
        return False
    low, high = rational_value(interval.low), rational_value(interval.high)
    if low is None or high is None:
        return False
    return low > high or (low == high and not (interval.low_closed and interval.high_closed))
