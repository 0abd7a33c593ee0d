"""How the channels begin an era: at a start, or when two of them cannot go on from where they are.

An era begins only while the object controller has lapsed. The last agreed state carries over if
the controller has acted on nothing later, for then it holds every lock that was ever relied on.
Otherwise it is a cold start, and every section is locked (SY-3).
"""

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Link
from strilka.bus.site import CHANNELS
from strilka.bus.timing import LAPSE_MS
from strilka.bus.voter import Place
from strilka.interlocking import counters
from strilka.interlocking.ledger import Ledger, proved
from strilka.interlocking.peers import Peer
from strilka.interlocking.witness import Witness

_ALL_NEW_MS = LAPSE_MS + 200
_RECOVERY_MS = 2 * LAPSE_MS
_ONE_MISSING_MS = 5 * LAPSE_MS
_TURN_MS = 1500
_MOST_ERAS_AHEAD = 2**42
_MOST_COUNTS_AHEAD = 10**6
"""What lies further ahead of our own than these is a faulty channel's nonsense."""


class Founder:
    def __init__(
        self,
        link: Link,
        ledger: Ledger,
        witness: Witness,
        store: counters.Counters,
        known_empty: bool,
        era_floor: int,
    ) -> None:
        self._link = link
        self._ledger = ledger
        self._witness = witness
        self._store = store
        self._known_empty = known_empty
        self._era_floor = era_floor
        """The calendar, in milliseconds. It keeps eras rising when all who knew one have died."""
        self._stuck_since_ms: int | None = None

    def rest(self) -> None:
        self._stuck_since_ms = None

    def due_ms(self, peers: list[Peer], now_ms: int) -> int | None:
        """When it is our turn to propose an era: first the one with the latest state, and so on."""
        acted = self._acted(now_ms)
        if acted is None or not peers or (self._is_empty(acted) and not self._sees_track(now_ms)):
            self.rest()
            return None
        if self._stuck_since_ms is None:
            self._stuck_since_ms = now_ms
        ours = (self._ledger.place, -CHANNELS.index(self._link.name))
        rank = sum((peer.agreed, -CHANNELS.index(peer.name)) > ours for peer in peers)
        if self._ledger.agreed or any(peer.agreed.era for peer in peers):
            patience_ms = _RECOVERY_MS
        else:
            patience_ms = _ALL_NEW_MS if len(peers) == 2 else _ONE_MISSING_MS
        return self._stuck_since_ms + patience_ms + rank * _TURN_MS

    def frame(self, signed: Place, peers: list[Peer], now_ms: int) -> wire.Frame:
        acted = self._acted(now_ms) or Place()
        eras = [peer.result.entry.place.era for peer in peers]
        era = max(self._era_floor, signed.era, acted.era, *filter(self._is_likely_era, eras)) + 1
        era += (CHANNELS.index(self._link.name) - era) % len(CHANNELS)  # So we propose first in it.
        frame = wire.Frame(place=Place(era, 1).to_wire())
        frame.founding.counters.extend(counters.to_wire(self._store.counts))
        for peer in peers:
            frame.founding.counters.extend(filter(self._is_likely_count, peer.result.counters))
        if self._ledger.agreed and Place() < acted <= self._ledger.place:
            frame.founding.votes.extend(self._ledger.agreed.proof)
            frame.after_gap = True
        else:
            frame.founding.known_empty = self._is_empty(acted)
        self.rest()
        return frame

    def confirms(self, frame: wire.Frame, founder: str, now_ms: int) -> bool:
        founding, acted = frame.founding, self._acted(now_ms)
        if acted is None or frame.place.era <= acted.era or frame.place.number != 1:
            return False
        if frame.elapsed_ms or frame.command or not self._is_likely_era(frame.place.era):
            return False
        if founder != CHANNELS[frame.place.era % len(CHANNELS)]:
            return False
        if not all(map(self._is_likely_count, founding.counters)) or not all(
            any(each.verb == verb and each.count >= count for each in founding.counters)
            for verb, count in self._store.counts.items()
        ):
            return False
        if founding.known_empty:
            return self._is_empty(acted) and not founding.votes
        if not founding.votes:
            return True
        base = proved(self._link, list(founding.votes))
        latest = max(acted, self._ledger.place)
        return bool(base and frame.after_gap and acted > Place() and base.vote.place >= latest)

    def _is_likely_era(self, era: int) -> bool:
        return era <= max(self._era_floor, self._ledger.place.era) + _MOST_ERAS_AHEAD

    def _is_likely_count(self, counter: wire.Counter) -> bool:
        most = self._store.counts.get(counter.verb, 0) + _MOST_COUNTS_AHEAD
        return counter.verb in wire.Verb.values() and counter.count <= most

    def _acted(self, now_ms: int) -> Place | None:
        """What the object controller last acted on, if it is heard and has lapsed."""
        letter = self._witness.latest(topics.FIELD, now_ms)
        if letter is None or letter.controller_report.live:
            return None
        return Place.of(letter.controller_report.acted)

    def _is_empty(self, acted: Place) -> bool:
        return self._known_empty and self._ledger.agreed is None and acted == Place()

    def _sees_track(self, now_ms: int) -> bool:
        letter = self._witness.latest(topics.TRACK, now_ms)
        return letter is not None and all(letter.track_report.sections)
