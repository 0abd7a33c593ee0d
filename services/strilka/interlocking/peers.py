"""What a channel knows of the other two, and which of them it holds to be faulty (SY-1)."""

from collections import defaultdict, deque
from typing import NamedTuple

from strilka import wire
from strilka.bus.link import Heard
from strilka.bus.site import CHANNELS
from strilka.bus.timing import LAPSE_MS
from strilka.bus.voter import Place, Vote

PROBATION = 20
"""How many entries in a row a suspect must get right before it is trusted again."""


class Peer(NamedTuple):
    name: str
    result: wire.Result
    incarnation: int
    born_ms: int
    vote: Vote | None
    view: int
    disputed: bytes

    @property
    def agreed(self) -> Place:
        return Place.of(self.result.agreed)

    @property
    def doubts(self) -> bool:
        return self.result.objection > wire.Objection.OBJECTION_BEHIND


class Peers:
    def __init__(self) -> None:
        self.last: dict[str, Peer] = {}
        self.suspects: dict[str, int] = {}
        """How many more entries each suspect has to get right."""
        self._recent: deque[tuple[Vote, bytes]] = deque(maxlen=16)
        self._judged: dict[str, Place] = defaultdict(Place)

    def hear(self, heard: Heard, vote: Vote | None) -> Peer:
        result, incarnation = heard.letter.result, heard.letter.incarnation
        peer = Peer(
            heard.sender, result, incarnation, heard.born_ms, vote, result.view, result.disputed
        )
        self.last[peer.name] = peer
        self._judge(peer)
        return peer

    def fresh(self, now_ms: int) -> list[Peer]:
        return [peer for peer in self.last.values() if now_ms - peer.born_ms <= LAPSE_MS]

    def view_to_take(self, view: int, era: int, doubting: bool, now_ms: int) -> int:
        """One channel's word moves the turn on by one, and only if we doubt the proposer too."""
        if not doubting and not [peer for peer in self.last.values() if peer.view != view]:
            return view
        peers = [peer for peer in self.fresh(now_ms) if peer.agreed.era == era]
        views = [peer.view for peer in peers]
        if len(peers) == 2:
            settled = views[0] == views[1] != view and not any(peer.doubts for peer in peers)
            if settled or min(views) > view:
                return min(views)
        proposer = CHANNELS[view % len(CHANNELS)]
        seconded = any(p.doubts and p.view == view and p.name != proposer for p in peers)
        return view + 1 if doubting and (seconded or max(views, default=0) > view) else view

    def suspect(self, name: str) -> None:
        self.suspects[name] = PROBATION

    def note_agreed(self, vote: Vote, entry_digest: bytes) -> None:
        self._recent.append((vote, entry_digest))
        for peer in self.last.values():
            self._judge(peer)

    def was_agreed(self, entry_digest: bytes) -> bool:
        return any(entry_digest == each for _, each in self._recent)

    def _judge(self, peer: Peer) -> None:
        """A channel that differs from the other two over one frame is the faulty one."""
        if peer.disputed and self.was_agreed(peer.disputed):
            self.suspect(peer.name)
            return
        if (vote := peer.vote) is None or vote.place <= self._judged[peer.name]:
            return
        for agreed, _ in reversed(self._recent):
            if agreed.place < vote.place:
                return
            if agreed.content == vote.content:
                self._judged[peer.name] = vote.place
                if (left := self.suspects.pop(peer.name, 0)) > 1:
                    self.suspects[peer.name] = left - 1
                return
            if agreed.entry.frame_digest == vote.entry.frame_digest:
                self.suspect(peer.name)
                return
