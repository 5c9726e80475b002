"""Building again whenever an input is saved."""

from collections.abc import Iterator, Sequence
from time import sleep

from reportgen.app.build.request import Request, stamps

#: Polling a few files is cheap, and works on every file system and with editors that replace the file.
_SECONDS_BETWEEN_LOOKS = 0.2


def changes(requests: Sequence[Request]) -> Iterator[list[Request]]:
    """Yield all the requests, and then, for ever, those with an input that has changed and come to rest."""
    built = seen = {each: stamps(each) for each in requests}
    yield list(requests)
    while True:
        sleep(_SECONDS_BETWEEN_LOOKS)
        before, seen = seen, {each: stamps(each) for each in requests}
        if due := [each for each in requests if built[each] != seen[each] == before[each]]:
            built = built | {each: seen[each] for each in due}
            yield due
