"""Results kept in a store, under their inputs."""

from contextlib import suppress
from typing import Generic, TypeVar

from reportgen.app.cache.codec import Uncodable, decode, encode
from reportgen.app.cache.keys import key_of
from reportgen.app.cache.store import Store

Result = TypeVar("Result")


def fingerprint(*inputs: object) -> str | None:
    """Return a key for the inputs, or None if one of them is None or cannot be written down."""
    with suppress(Uncodable):
        return None if any(each is None for each in inputs) else key_of(encode(inputs))
    return None


class Memo(Generic[Result]):
    """A memo is the place in a store for the result of one kind that follows from given inputs."""

    def __init__(self, store: Store, kind: type[Result], *inputs: object) -> None:
        self._store = store
        self.kind = kind
        self._key = fingerprint(kind.__name__, *inputs) if store.directory else None

    @property
    def is_kept(self) -> bool:
        return self._content() is not None

    def _content(self) -> bytes | None:
        return self._store.read(self._key) if self._key else None

    def recall(self) -> Result | None:
        with suppress(Uncodable):
            if (content := self._content()) and isinstance(result := decode(content), self.kind):
                return result
        return None

    def keep(self, result: Result) -> None:
        if self._key:
            with suppress(Uncodable):
                self._store.write(self._key, encode(result))
