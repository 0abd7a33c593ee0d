"""The votes that a channel has seen, and the last entry that it knows to be agreed."""

from typing import NamedTuple

from strilka.bus import topics
from strilka.bus.link import Link
from strilka.bus.voter import Place, Vote

_MOST_OPEN = 32


class Agreement(NamedTuple):
    """Two channels' votes for one entry. Their envelopes prove it to anybody."""

    vote: Vote
    seconded: Vote

    @property
    def proof(self) -> list[bytes]:
        return [self.vote.payload, self.seconded.payload]


def agreement(one: Vote, other: Vote) -> Agreement | None:
    if one.channel == other.channel or one.content != other.content:
        return None
    # Each date is the earliest that the entry can have been made, so the later is the better.
    return Agreement(one, other) if one.born_ms >= other.born_ms else Agreement(other, one)


def proved(link: Link, envelopes: list[bytes]) -> Agreement | None:
    """The agreement that two quoted envelopes prove, if they do."""
    letters = [link.inspect(payload) for payload in envelopes[:3]]
    votes = [Vote.of(each) for each in letters if each and each.topic is topics.RESULT]
    match votes:
        case [Vote() as one, Vote() as other] if len(letters) == 2:
            return agreement(one, other)
    return None


class Ledger:
    def __init__(self) -> None:
        self.agreed: Agreement | None = None
        self.place = Place()
        self._open: dict[Place, dict[str, Vote]] = {}
        self._ahead: Agreement | None = None

    def add(self, vote: Vote) -> None:
        if vote.place <= self.place:
            return
        votes = self._open.setdefault(vote.place, {})
        for other in votes.values():
            self.offer(agreement(vote, other))
        votes[vote.channel] = vote
        if len(self._open) > _MOST_OPEN:
            del self._open[next(iter(self._open))]

    def offer(self, found: Agreement | None) -> None:
        if found and found.vote.place > (self._ahead.vote.place if self._ahead else self.place):
            self._ahead = found

    def ahead(self) -> Agreement | None:
        """The latest agreement that is known and has not been taken up."""
        return self._ahead

    def take(self, found: Agreement) -> None:
        self.agreed, self.place = found, found.vote.place
        if self._ahead and self._ahead.vote.place <= self.place:
            self._ahead = None
        self._open = {place: votes for place, votes in self._open.items() if place > self.place}
