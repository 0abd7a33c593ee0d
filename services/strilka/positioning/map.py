"""The onboard map: what lies along each way of a plan. It does not know how points lie."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from strilka.plan.globe import LatLon
from strilka.plan.model import Plan, Position, SectionKind, SignalKind
from strilka.plan.track import Track, Turn, Way
from strilka.positioning.geography import Geography

HORIZON_M = 5000.0
"""A service brake stops a train from 250 km/h within this."""
TURNOUT_KMH = 50.0
FAST_TURNOUT_KMH = 80.0


class Kind(StrEnum):
    SIGNAL = "signal"
    SHUNT_SIGNAL = "shunt-signal"
    POINT = "point"
    """A facing one."""
    TURNOUT = "turnout"
    """A point that is run over in minus."""
    LIMIT = "limit"
    CROSSING = "crossing"
    BUFFER = "buffer"
    EDGE = "edge"


class Sight(NamedTuple):
    """Something ahead of the head, or a limit that still holds for the train."""

    kind: Kind
    name: str
    nearest_m: float
    farthest_m: float
    limit_m_s: float
    certain: bool
    """No facing point whose lie is unknown comes before it."""
    diverging: bool
    """It is met only if some point whose lie is unknown lies in minus."""


class TrackMap:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.track = track = Track(plan)
        self.geography = Geography(track)
        self.marks = {
            2 * way.piece + way.forward: way for way in track.ways if self._starts_at_mark(way)
        }
        """By number. A mark is read as the head comes onto its way, and so gives the direction."""
        self.mark_at = {way: number for number, way in self.marks.items()}
        self._crossings: dict[str, list[str]] = defaultdict(list)
        for crossing in plan.crossings.values():
            self._crossings[crossing.at].append(crossing.name)
        self._beyond: dict[Way, list[Sight]] = {}

    def length_m(self, way: Way) -> float:
        return self.plan.pieces[way.piece].length_m

    def coordinates(self, way: Way, offset_m: float) -> LatLon:
        return self.geography.coordinates(way, offset_m)

    def course_deg(self, way: Way) -> float:
        return self.geography.course_deg(way)

    def limit_m_s(self, way: Way) -> float:
        return self.plan.pieces[way.piece].speed_kmh / 3.6

    def turnout_m_s(self, turn: Turn) -> float:
        if turn.point is None or turn.position is Position.PLUS:
            return math.inf
        return (FAST_TURNOUT_KMH if self.plan.points[turn.point].fast else TURNOUT_KMH) / 3.6

    def beyond(self, way: Way) -> list[Sight]:
        """All that can be met from the end of a way on, by its least distance from the start.

        It reaches to the horizon, or to the next train signal if that is further.
        """
        if way not in self._beyond:
            self._beyond[way] = list(self._search(way))
        return self._beyond[way]

    def _starts_at_mark(self, way: Way) -> bool:
        track, start = self.track, self.track.head(way.back)
        behind = [track.section(turn.way) for turn in track.onward(way.back)]
        return not start.leg and (behind != [track.section(way)] or start.name in self.plan.marks)

    def _search(self, first: Way) -> Iterator[Sight]:
        waiting = [(self.length_m(first), first, True, False, False)]
        done: set[tuple[Way, bool, bool]] = set()
        while waiting:
            at_m, way, certain, diverging, signalled = heapq.heappop(waiting)
            if (way, diverging, signalled) in done or (signalled and at_m > HORIZON_M):
                continue
            done.update(((way, diverging, signalled), (way, True, signalled)))
            passed = signalled
            for kind, name, limit_m_s in self._at_end(way):
                yield Sight(kind, name, at_m, at_m, limit_m_s, certain, diverging)
                passed |= kind is Kind.SIGNAL
            turns = self.track.onward(way)
            for turn in turns:
                aside = diverging or (len(turns) > 1 and turn.position is Position.MINUS)
                flags = (certain and len(turns) == 1, aside)
                for kind, name, limit_m_s in self._over(way, turn):
                    yield Sight(kind, name, at_m, at_m, limit_m_s, *flags)
                heapq.heappush(waiting, (at_m + self.length_m(turn.way), turn.way, *flags, passed))

    def _at_end(self, way: Way) -> Iterator[tuple[Kind, str, float]]:
        head, turns = self.track.head(way), self.track.onward(way)
        if signal := self.track.signal_ahead(way):
            kind = Kind.SHUNT_SIGNAL if signal.kind is SignalKind.SHUNT else Kind.SIGNAL
            yield kind, signal.name, math.inf
        for crossing in () if head.leg else self._crossings.get(head.name, ()):
            yield Kind.CROSSING, crossing, math.inf
        if len(turns) > 1:
            yield Kind.POINT, head.name, math.inf
        elif not turns and self.plan.sections[self.track.section(way)].kind is SectionKind.BLOCK:
            yield Kind.EDGE, head.name, math.inf
        elif not turns:
            yield Kind.BUFFER, head.name, 0.0

    def _over(self, way: Way, turn: Turn) -> Iterator[tuple[Kind, str, float]]:
        if turn.point and (limit_m_s := self.turnout_m_s(turn)) < math.inf:
            yield Kind.TURNOUT, turn.point, limit_m_s
        if self.limit_m_s(turn.way) not in (self.limit_m_s(way), math.inf):
            yield Kind.LIMIT, self.track.section(turn.way), self.limit_m_s(turn.way)
