"""The track-circuit service."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from strilka import wire
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO, READINGS_MS
from strilka.plan.rails import DROP, PICK_UP, TOO_HIGH
from strilka.track_circuit.axles import AxleCounter, Report, ResetOrders
from strilka.track_circuit.gauges import Gauges

LEAST_OCCUPIED_MS = 600
"""Railway time. A flicker is drawn out to this, so that a lost report does not hide it."""

_CLEAR = wire.Occupancy.OCCUPANCY_CLEAR
_OCCUPIED = wire.Occupancy.OCCUPANCY_OCCUPIED
_UNKNOWN = wire.Occupancy.OCCUPANCY_UNSPECIFIED


@dataclass
class _Driver:
    """What one driver said last."""

    said: tuple[int, bytes]
    stale_ms: int
    levels: dict[str, float] = field(default_factory=dict)
    """Of each section's own tone."""
    foreign: set[str] = field(default_factory=set)
    heads: dict[str, list[Report]] = field(default_factory=dict)


class TrackCircuits(Core):
    def __init__(self, link: Link, known_empty: bool = False) -> None:
        """`known_empty` is only for the first start beside a newly made simulator."""
        super().__init__(link)
        sections = self.site.plan.sections
        self._drivers: dict[str, _Driver] = {}
        self._tones = {str(name): s.circuit.tone for name, s in sections.items() if s.circuit}
        self._counters = {
            str(name): AxleCounter(section.ends, known_empty)
            for name, section in sections.items()
            if section.counts_axles
        }
        self._orders = ResetOrders()
        self._gauges = Gauges(self.site.plan)
        self._states = dict.fromkeys(map(str, sections), _UNKNOWN)
        self._held_until_ms = dict.fromkeys(self._states, LONG_AGO)
        self._review_ms: int | None = None
        self._report = wire.TrackReport(sections=self._states.values())
        self._readings_ms = LONG_AGO
        self._readings = wire.TrackReadings(sections=[wire.Reading() for _ in sections])
        self._news = set(self._states)
        """The sections whose readings are out of date."""

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is topics.RAILS:
            self._hear_rails(heard, now_ms)
        elif heard.topic is topics.FEEDS:
            clear = {name for name, state in self._states.items() if state == _CLEAR}
            self._news |= self._gauges.hear(heard.letter.feed_report, clear, heard.born_ms)
        elif heard.topic is topics.RESULT and self._counters:
            for place, after_ms in self._orders.hear(heard, now_ms):
                self._reset(place, after_ms, now_ms)

    def work(self, now_ms: int) -> None:
        stale = any(now_ms >= driver.stale_ms for driver in self._drivers.values())
        if stale or (self._review_ms is not None and now_ms >= self._review_ms):
            self._decide(now_ms)
        for driver in self._drivers.values():
            self.wake_at(driver.stale_ms)
        if self._review_ms is not None:
            self.wake_at(self._review_ms)
        self.announce(topics.TRACK, self._report, now_ms, HEARTBEAT_MS)
        pause_ms = int(HEARTBEAT_MS / self.site.speed) if self._news else READINGS_MS
        if now_ms - self._readings_ms >= pause_ms:
            self._readings_ms = now_ms
            self.send(topics.READINGS, self._read(now_ms), now_ms)
        elif self._news:
            self.wake_at(self._readings_ms + pause_ms)

    def healthy(self, now_ms: int) -> bool:
        return _UNKNOWN not in self._states.values()

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        states = list(self._states.values())
        for word, state in (("clear", _CLEAR), ("occupied", _OCCUPIED), ("unreported", _UNKNOWN)):
            yield Metric(
                "sections", "Sections in each state.", states.count(state), {"state": word}
            )
        readings = self._readings.sections
        text = "Axle counters that wait for a reset."
        yield Metric("counters_disturbed", text, sum(each.disturbed for each in readings))
        text = "Receivers that hear a tone which is not their own."
        yield Metric("foreign_tones", text, sum(each.foreign for each in readings))
        located = sum(each.location == wire.Location.LOCATION_FOUND for each in readings)
        yield Metric("sections_located", "Sections in which an axle is located.", located)
        if learnt := [each.ballast_ohm_km for each in readings if each.ballast_ohm_km]:
            yield Metric("least_ballast_ohm_km", "The wettest ballast learnt.", min(learnt))
        clear = [r.level for r, state in zip(readings, states, strict=True) if state == _CLEAR]
        if levels := [level for level in clear if level]:
            yield Metric("least_clear_level", "The weakest level that reads clear.", min(levels))

    def _read(self, now_ms: int) -> wire.TrackReadings:
        for (name, state), reading in zip(
            self._states.items(), self._readings.sections, strict=True
        ):
            if state == _CLEAR and name not in self._news:
                continue
            reading.Clear()
            if counter := self._counters.get(name):
                reading.axles = max(-(2**31), min(counter.axles, 2**31 - 1))
                reading.disturbed = counter.disturbed
            else:
                reading.level = min(self._levels(name), default=0)
                reading.foreign = any(name in each.foreign for each in self._drivers.values())
                self._gauges.fill(reading, name, state == _OCCUPIED, now_ms)
        self._news.clear()
        return self._readings

    def _hear_rails(self, heard: Heard, now_ms: int) -> None:
        rails, incarnation = heard.letter.rails_report, heard.letter.incarnation
        said = (incarnation, rails.SerializeToString())
        if (last := self._drivers.get(heard.sender)) and last.said == said:
            last.stale_ms = heard.born_ms + LAPSE_MS
            return
        driver = self._drivers[heard.sender] = _Driver(said, heard.born_ms + LAPSE_MS)
        own: set[str] = set()
        for receiver in rails.receivers:
            name = receiver.section
            if (receiver.frequency_hz, receiver.keying_ms) == self._tones.get(name):
                driver.levels[name] = 0.0 if name in own else receiver.level
                own.add(name)
            else:
                driver.levels.setdefault(name, 0.0)
                if receiver.level >= DROP:
                    driver.foreign.add(name)
        for head in rails.heads:
            driver.heads.setdefault(head.section, []).append((incarnation, head))
        # At once, and not with the rest of the batch: RT-13 needs every change in its order.
        self._decide(now_ms)
        self.announce(topics.TRACK, self._report, now_ms, HEARTBEAT_MS)

    def _reset(self, place: int, after_ms: int, now_ms: int) -> None:
        for name in list(self._states)[place : place + 1]:
            if counter := self._counters.get(name):
                self._decide(now_ms)
                done = counter.reset(after_ms)
                self.log("warning", "axles reset" if done else "reset ignored", section=name)
                self._decide(now_ms)

    def _decide(self, now_ms: int) -> None:
        for name in [name for name, each in self._drivers.items() if now_ms >= each.stale_ms]:
            del self._drivers[name]
            self.log("warning", "receivers silent", driver=name)
        self._review_ms = None
        self._news.update(self._states)
        for name, was in self._states.items():
            if counter := self._counters.get(name):
                state = self._counted(name, counter, now_ms)
            else:
                state = self._received(name, DROP if was == _CLEAR else PICK_UP)
            if state == _OCCUPIED and was != _OCCUPIED:
                self._hold(name, now_ms)
            elif state == _CLEAR and now_ms < (until_ms := self._held_until_ms[name]):
                state = _OCCUPIED
                self._review_ms = min(until_ms, self._review_ms or until_ms)
            self._states[name] = state
        self._report = wire.TrackReport(sections=self._states.values())

    def _levels(self, name: str) -> list[float]:
        return [each.levels[name] for each in self._drivers.values() if name in each.levels]

    def _received(self, name: str, least: float) -> wire.Occupancy:
        if not (levels := self._levels(name)):
            return _UNKNOWN
        return _CLEAR if all(least <= level < TOO_HIGH for level in levels) else _OCCUPIED

    def _counted(self, name: str, counter: AxleCounter, now_ms: int) -> wire.Occupancy:
        reports = [each for driver in self._drivers.values() for each in driver.heads.get(name, ())]
        moved_ms, disturbed = counter.moved_ms, counter.disturbed
        counter.count(reports, now_ms)
        if counter.disturbed and not disturbed:
            self.log("warning", "axle count disturbed", section=name)
        if counter.moved_ms != moved_ms and self._states[name] != _OCCUPIED:
            self._hold(name, now_ms)  # A whole train may have passed between two reports.
        return _CLEAR if counter.clear else _OCCUPIED if reports else _UNKNOWN

    def _hold(self, name: str, now_ms: int) -> None:
        self._held_until_ms[name] = now_ms + int(LEAST_OCCUPIED_MS / self.site.speed)
