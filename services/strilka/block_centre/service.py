"""The block centre as a service: reports in, authorities and escorts out (BL-6)."""

import math
from collections import defaultdict
from collections.abc import Iterator

from strilka import wire
from strilka.block_centre.approach import next_to_come
from strilka.block_centre.picture import Picture, Sighting, Trip
from strilka.block_centre.procession import Procession
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.positions import read_positions
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, SIGN_OF_LIFE_MS
from strilka.names import slug
from strilka.plan.model import Position, SectionId
from strilka.plan.track import Track, Way
from strilka.positioning.candidates import Candidate
from strilka.positioning.courses import courses

_REPORT_S = 1.5
"""Units report once a second, of a moment that is a little past."""
_LIES = {
    wire.Detection.DETECTION_PLUS: Position.PLUS,
    wire.Detection.DETECTION_MINUS: Position.MINUS,
}


class BlockCentre(Core):
    def __init__(self, link: Link, *others: Link) -> None:
        super().__init__(link, *others)
        self._track = Track(self.site.whole.plan)
        self._picture = Picture(self._track, _REPORT_S + self._railway_s(LAPSE_MS))
        self._lines = [Procession(each, self._picture) for each in courses(self._track).values()]
        self._detection: dict[str, tuple[wire.TrackReport, int]] = {}
        self._fields: dict[str, tuple[wire.ControllerReport, int]] = {}
        """By station, with the time at which each goes stale."""
        self._seeing_ms: dict[str, int] = {}
        """Since when each station's detection has been heard without a break."""
        self._changed = False
        self._reported = False
        self._due_ms = 0
        self._granted = wire.Authorities()
        self._escorts: dict[str, wire.Escorts] = {}

    def hear(self, heard: Heard, now_ms: int) -> None:
        stale_ms = heard.born_ms + LAPSE_MS
        if heard.topic is topics.TRACK:
            last = self._detection.get(heard.station)
            self._changed |= last is None or last[0] != heard.letter.track_report
            self._detection[heard.station] = (heard.letter.track_report, stale_ms)
            self._seeing_ms.setdefault(heard.station, now_ms)
        elif heard.topic is topics.FIELD:
            self._fields[heard.station] = (heard.letter.controller_report, stale_ms)
        elif heard.topic is topics.POSITIONS:
            self._picture.now_s = self._railway_s(now_ms)
            for report in read_positions(self.link, heard):
                if sighting := self._sighting(report, self._railway_s(heard.born_ms)):
                    self._picture.sight(sighting)
                    self._reported = True

    def work(self, now_ms: int) -> None:
        if self._changed or self._reported or now_ms >= self._due_ms:
            self._due_ms = now_ms + HEARTBEAT_MS
            self._look(now_ms)
            self._decide(now_ms)
        self.wake_at(self._due_ms)
        if self.is_due(topics.AUTHORITIES, now_ms, SIGN_OF_LIFE_MS, self._reported):
            self.send(topics.AUTHORITIES, self._granted, now_ms)
        self._changed = self._reported = False
        for station, link in self.links.items():
            escorts = self._escorts.get(station) or wire.Escorts()
            every_ms = HEARTBEAT_MS if escorts.escorts else SIGN_OF_LIFE_MS
            self.announce(topics.ESCORTS, escorts, now_ms, every_ms, link)

    def healthy(self, now_ms: int) -> bool:
        return len(self._detection) == len(self._fields) == len(self.links)

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("authorities", "Trains whose authority is renewed.", len(self._granted.trains))
        for line in self._lines:
            text = "Sections that may hold something of which no report tells."
            yield Metric("doubtful_sections", text, line.doubtful, {"line": line.course.name})

    def _railway_s(self, time_ms: int) -> float:
        return time_ms * self.site.speed / 1000

    def _sighting(self, report: wire.PositionReport, heard_s: float) -> Sighting | None:
        """A report that makes no sense is as good as none."""
        said = report.following
        stretches = tuple(
            Candidate(Way(each.piece, each.forward), each.low_m, each.high_m)
            for each in said.stretches
        )
        held_m = {each.line: each.end_m for each in said.held}
        numbers = [report.length_m, report.speed_kmh, *held_m.values()]
        numbers += [number for each in stretches for number in (each.low_m, each.high_m)]
        pieces = len(self._track.plan.pieces)
        if not stretches or report.length_m <= 0 or not all(map(math.isfinite, numbers)):
            return None
        if any(each.way.piece >= pieces or each.low_m > each.high_m for each in stretches):
            return None
        trip, speed_m_s = Trip(report.train, report.trip), abs(report.speed_kmh) / 3.6
        return Sighting(trip, heard_s, stretches, report.length_m, speed_m_s, said.coded, held_m)

    def _look(self, now_ms: int) -> None:
        """A section is clear only if every station that watches it says so."""
        picture = self._picture
        picture.advance(self._railway_s(now_ms))
        self._fields = {key: each for key, each in self._fields.items() if now_ms < each[1]}
        self._detection = {key: each for key, each in self._detection.items() if now_ms < each[1]}
        self._seeing_ms = {key: self._seeing_ms[key] for key in self._detection}
        clear: dict[SectionId, bool] = {}
        picture.points.clear()
        for station, link in self.links.items():
            plan = link.site.plan
            states = (
                list(self._detection[station][0].sections) if station in self._detection else []
            )
            whole = len(states) == len(plan.sections)
            for index, name in enumerate(plan.sections):
                reads_clear = whole and states[index] == wire.Occupancy.OCCUPANCY_CLEAR
                clear[name] = reads_clear and clear.get(name, True)
            lies = self._fields[station][0].points if station in self._fields else ()
            if len(lies) == len(plan.points):
                pairs = zip(plan.points, lies, strict=True)
                picture.points.update((name, _LIES[lie]) for name, lie in pairs if lie in _LIES)
        for name, is_clear in clear.items():
            picture.detect(name, is_clear)

    def _decide(self, now_ms: int) -> None:
        picture = self._picture
        granted: dict[Trip, list[wire.Authority]] = defaultdict(list)
        self._escorts = defaultdict(wire.Escorts)
        for line in self._lines:
            course = line.course
            next_in = next_to_come(picture, course.door) if picture.trains else None
            line.update(next_in)
            if not picture.trains or not self._may_send(line, now_ms):
                continue
            waiting = {s: next_to_come(picture, self._track.before(s)) for s in course.exits}
            for trip, train in picture.trains.items():
                routed = train is next_in or line.is_on_line(trip)
                signals = [signal for signal, first in waiting.items() if first is train]
                near = any(each.way in course.before for each in train.stretches)
                if not (routed or signals or (near and course.name in train.held_m)):
                    continue
                if (end_m := line.grant(train)) is None:
                    continue
                granted[trip].append(wire.Authority(line=course.name, end_m=end_m, routed=routed))
                if end_m > 0 and train.held_m.get(course.name, math.inf) <= end_m:
                    self._escorts[slug(course.end.station)].escorts.extend(
                        wire.Escort(signal=signal, line=course.name) for signal in signals
                    )
        before, self._granted = self._granted, wire.Authorities()
        for (train_id, number), authorities in granted.items():
            self._granted.trains.add(train=train_id, trip=number, authorities=authorities)
        self._reported |= self._granted != before

    def _may_send(self, line: Procession, now_ms: int) -> bool:
        """BL-3: it runs this way, and both stations have been watching it for long enough."""
        end = line.course.end
        near, far = slug(end.station), slug(end.far_station)
        since_ms = max(self._seeing_ms.get(station, now_ms) for station in (near, far))
        if self._railway_s(now_ms - since_ms) < self._track.plan.timings.clear_s:
            return False
        # What an end says is told by the controller of the other.
        told = self._fields[far][0].lines if far in self._fields else ()
        return any(each.line == end.line and each.sending for each in told)
