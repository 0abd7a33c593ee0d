"""The track-circuit service."""

from collections.abc import Iterator

from strilka import wire
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO

PICK_UP = 0.7
DROP = 0.5
TOO_HIGH = 3.0
"""No sound circuit gives this much: it is a foreign current, or a failed receiver."""
LEAST_OCCUPIED_MS = 600
"""Railway time. A flicker is drawn out to this, so that a lost report does not hide it."""

_CLEAR = wire.Occupancy.OCCUPANCY_CLEAR
_OCCUPIED = wire.Occupancy.OCCUPANCY_OCCUPIED
_UNKNOWN = wire.Occupancy.OCCUPANCY_UNSPECIFIED


class TrackCircuits(Core):
    def __init__(self, link: Link, known_empty: bool = False) -> None:
        super().__init__(link)
        self._heard: dict[str, tuple[bytes, dict[str, float], int]] = {}
        """For each driver: its last report, the levels in it, and when that goes stale."""
        self._states = dict.fromkeys(self.site.plan.sections, _UNKNOWN)
        self._held_until_ms = dict.fromkeys(self.site.plan.sections, LONG_AGO)
        self._review_ms: int | None = None
        self._report = wire.TrackReport(sections=self._states.values())

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is not topics.RAILS:
            return
        rails = heard.letter.rails_report
        content = rails.SerializeToString()
        last = self._heard.get(heard.sender)
        if last and last[0] == content:
            self._heard[heard.sender] = (content, last[1], heard.born_ms + LAPSE_MS)
            return
        levels: dict[str, float] = {}
        for receiver in rails.receivers:
            twice = receiver.section in levels
            levels[receiver.section] = 0.0 if twice else receiver.level
        self._heard[heard.sender] = (content, levels, heard.born_ms + LAPSE_MS)
        # At once, and not with the rest of the batch: RT-13 needs every change in its order.
        self._decide(now_ms)
        self.announce(topics.TRACK, self._report, now_ms, HEARTBEAT_MS)

    def work(self, now_ms: int) -> None:
        stale = any(now_ms >= stale_ms for _, _, stale_ms in self._heard.values())
        if stale or (self._review_ms is not None and now_ms >= self._review_ms):
            self._decide(now_ms)
        for _, _, stale_ms in self._heard.values():
            self.wake_at(stale_ms)
        if self._review_ms is not None:
            self.wake_at(self._review_ms)
        self.announce(topics.TRACK, self._report, now_ms, HEARTBEAT_MS)

    def healthy(self, now_ms: int) -> bool:
        return _UNKNOWN not in self._states.values()

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        states = list(self._states.values())
        for word, state in (("clear", _CLEAR), ("occupied", _OCCUPIED), ("unreported", _UNKNOWN)):
            yield Metric(
                "sections", "Sections in each state.", states.count(state), {"state": word}
            )

    def _decide(self, now_ms: int) -> None:
        for driver in [name for name, heard in self._heard.items() if now_ms >= heard[2]]:
            del self._heard[driver]
            self.log("warning", "receivers silent", driver=driver)
        self._review_ms = None
        for name, was in self._states.items():
            levels = [heard[1][name] for heard in self._heard.values() if name in heard[1]]
            least = DROP if was == _CLEAR else PICK_UP
            if not levels:
                state = _UNKNOWN
            elif not all(least <= level < TOO_HIGH for level in levels):
                state = _OCCUPIED
                if was != _OCCUPIED:
                    self._held_until_ms[name] = now_ms + int(LEAST_OCCUPIED_MS / self.site.speed)
            elif now_ms < (until_ms := self._held_until_ms[name]):
                state = _OCCUPIED
                self._review_ms = min(until_ms, self._review_ms or until_ms)
            else:
                state = _CLEAR
            self._states[name] = state
        self._report = wire.TrackReport(sections=self._states.values())
