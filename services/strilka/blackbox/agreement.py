"""Finds the agreed entries among recorded results, in whatever order they were kept."""

from typing import NamedTuple, TypeVar

from strilka import wire
from strilka.bus.voter import Place, digest

_MOST_REMEMBERED = 1024

K = TypeVar("K")
V = TypeVar("V")


def remember(recent: dict[K, V], key: K, value: V) -> V:
    """`setdefault`, in a dictionary that forgets its oldest items."""
    kept = recent.setdefault(key, value)
    if len(recent) > _MOST_REMEMBERED:
        del recent[next(iter(recent))]
    return kept


class Signed(NamedTuple):
    place: Place
    entry: wire.Entry
    content: bytes
    digest: bytes
    channels: set[str]


class Agreement:
    def __init__(self) -> None:
        self.signed: dict[bytes, Signed] = {}
        """Recent entries by their digests, agreed or not."""

    def hear(self, letter: wire.Letter) -> Signed | None:
        """The entry, if this result is the second channel's for it."""
        if not letter.result.HasField("entry"):
            return None
        entry = letter.result.entry
        content = entry.SerializeToString()
        new = Signed(Place.of(entry.place), entry, content, digest(content), set())
        signed = remember(self.signed, new.digest, new)
        if letter.sender in signed.channels:
            return None
        signed.channels.add(letter.sender)
        return signed if len(signed.channels) == 2 else None
