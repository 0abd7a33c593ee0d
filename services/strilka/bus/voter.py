"""Two out of three (SY-1): which entry of the interlocking may be acted on."""

import hashlib
from typing import NamedTuple

from strilka import wire
from strilka.bus.link import Heard
from strilka.bus.site import CHANNELS

_MOST_OPEN = 8
_WORTH_REDATING_MS = 100
_OTHERS = {channel: [each for each in CHANNELS if each != channel] for channel in CHANNELS}


class Place(NamedTuple):
    """An entry's place in history. Later places compare greater."""

    era: int = 0
    number: int = 0

    @classmethod
    def of(cls, place: wire.Place) -> "Place":
        return cls(place.era, place.number)

    def to_wire(self) -> wire.Place:
        return wire.Place(era=self.era, number=self.number)


class Vote(NamedTuple):
    channel: str
    place: Place
    content: bytes
    """The entry's bytes. Votes agree only when these are equal."""
    entry: wire.Entry
    born_ms: int
    """On our clock, the earliest that its frame can have been proposed."""
    payload: bytes
    """The signed envelope, with which the vote can be shown to somebody else."""

    @classmethod
    def of(cls, heard: Heard) -> "Vote | None":
        result = heard.letter.result
        if not result.HasField("entry"):
            return None
        entry = result.entry
        born_ms = heard.born_ms - result.age_ms
        content = entry.SerializeToString()
        return cls(heard.sender, Place.of(entry.place), content, entry, born_ms, heard.payload)


def digest(data: bytes) -> bytes:
    return hashlib.blake2b(data, digest_size=16).digest()


class Voter:
    """Follows the channels' results, and only ever moves forward in their history."""

    def __init__(self) -> None:
        self.agreed: Vote | None = None
        self._open: dict[str, dict[Place, Vote]] = {channel: {} for channel in CHANNELS}
        self._suspects: dict[str, list[str]] = {channel: [] for channel in CHANNELS}

    def shut_out(self, channel: str) -> bool:
        """Both other channels, when last heard, held this one to be faulty."""
        one, other = _OTHERS[channel]
        return channel in self._suspects[one] and channel in self._suspects[other]

    def hear(self, heard: Heard) -> Vote | None:
        """Returns the entry that this result makes newly agreed, dated by the older of two votes.

        One channel must not be able to age an entry, so it comes again if two date it later.
        """
        result, agreed = heard.letter.result, self.agreed
        if result.suspects or self._suspects[heard.sender]:
            self._suspects[heard.sender] = list(result.suspects)
        if agreed and (place := Place.of(result.entry.place)) <= agreed.place:
            later_ms = heard.born_ms - result.age_ms - agreed.born_ms
            if place < agreed.place or later_ms < _WORTH_REDATING_MS:
                return None
        if (vote := Vote.of(heard)) is None or self.shut_out(vote.channel):
            return None
        mine = self._open[vote.channel]
        mine[vote.place] = vote
        if len(mine) > _MOST_OPEN:
            del mine[next(iter(mine))]
        for channel, votes in self._open.items():
            other = votes.get(vote.place)
            if other and self._seconds(other, vote) and not self.shut_out(channel):
                older, best = vote if vote.born_ms <= other.born_ms else other, self.agreed
                if best is None or (older.place, older.born_ms) > (best.place, best.born_ms):
                    self.agreed = older
        return None if self.agreed is agreed else self.agreed

    def _seconds(self, one: Vote, other: Vote) -> bool:
        return one.channel != other.channel and one.content == other.content
