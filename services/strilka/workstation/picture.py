"""All that the workstation has lately heard of one station."""

from strilka import wire
from strilka.bus import topics
from strilka.bus.lamps import OPEN_ASPECTS
from strilka.bus.link import Heard, Link
from strilka.bus.timing import LAPSE_MS, LONG_AGO, READINGS_FRESH_MS, SIGN_OF_LIFE_MS
from strilka.bus.voter import Voter
from strilka.logic.circuit import Logic
from strilka.logic.machine import unpack
from strilka.plan.aspects import Aspect, stop_aspect
from strilka.plan.model import PointId, SignalId

_FORGET_MS = 5 * LAPSE_MS
"""After so long, an earlier era is shown too: the calendar may have been set back."""
_FRESH_MS = {
    topics.RESULT: LAPSE_MS,
    topics.FIELD: LAPSE_MS,
    topics.SIMULATION: 2 * LAPSE_MS,
    topics.CABS: LAPSE_MS,
    topics.READINGS: READINGS_FRESH_MS,
    topics.RECORDER: 3 * SIGN_OF_LIFE_MS,
}


class Picture:
    def __init__(self, link: Link, logic: Logic) -> None:
        self.link = link
        self.site = link.site
        self.name = next(iter(self.site.plan.stations), self.site.plan.name)
        self.logic = logic
        self.voter = Voter()
        self.entry = wire.Entry()
        """The last that two channels agreed on."""
        self.born_ms = LONG_AGO
        self._heard: dict[tuple[topics.Topic, str], Heard] = {}
        self._last: dict[topics.Topic, Heard] = {}
        self.relays = bytes(len(logic.relays))
        self._packed = b""

    def hear(self, heard: Heard) -> None:
        self._heard[heard.topic, heard.sender] = self._last[heard.topic] = heard
        if heard.born_ms - self.born_ms > _FORGET_MS:
            self.voter.agreed = None
        if heard.topic is topics.RESULT and (vote := self.voter.hear(heard)):
            self.entry, self.born_ms = vote.entry, vote.born_ms
            if (packed := vote.entry.state.relays) != self._packed:
                self._packed, self.relays = packed, unpack(packed, len(self.logic.relays))

    def is_stale(self, now_ms: int) -> bool:
        return now_ms - self.born_ms > LAPSE_MS

    def latest(self, topic: topics.Topic, now_ms: int, sender: str = "") -> wire.Letter | None:
        """The last letter on a topic, while it is fresh."""
        heard = self._heard.get((topic, sender)) if sender else self._last.get(topic)
        return heard.letter if heard and now_ms - heard.born_ms <= _FRESH_MS[topic] else None

    def written_ms(self, topic: topics.Topic) -> int:
        """When the last letter on a topic was written, at the earliest."""
        return self._last[topic].born_ms if topic in self._last else LONG_AGO

    def is_up(self, kind: str, owner: str, role: str) -> bool:
        relay = self.logic.by_name.get((kind, owner, role))
        return relay is not None and bool(self.relays[relay.index])

    def seconds_left(self, kind: str, owner: str, role: str) -> float | None:
        """Of a timer, while it runs."""
        for running in self.entry.state.timers:
            if self.logic.timers[running.timer].done.name == (kind, owner, role):
                return (running.due_ms - self.entry.state.time_ms) / 1000
        return None

    def detection(self, point: PointId) -> str:
        shown = [lie for lie in ("plus", "minus") if self.is_up("point", point, f"shows_{lie}")]
        return shown[0] if shown else "undetected"

    def commanded(self) -> dict[SignalId, Aspect]:
        signals = self.site.plan.signals
        aspects = {name: stop_aspect(signal) for name, signal in signals.items()}
        for name, output in zip(signals, self.entry.outputs.signals, strict=False):
            aspects[name] = OPEN_ASPECTS.get(output, aspects[name])
        return aspects
