"""Where a train's head is, from marks, the odometer and satellite fixes (OB-5).

Each source gives a stretch that must hold the head, and the position is what they have in common.
Only the latest fix counts, so that a bad one does no lasting harm.
"""

import math
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from strilka.plan.model import Position as Lie
from strilka.plan.track import Way
from strilka.positioning.candidates import Candidate, moved, narrowed, overlap
from strilka.positioning.map import Kind, Sight, TrackMap
from strilka.positioning.odometry import Odometry, rolled_m
from strilka.positioning.satellites import Circle, Reception
from strilka.telemetry.fix import Fix

__all__ = ["Candidate", "Locator", "MarkReading", "Position"]

MARK_M = 1.0
"""The reader latches the odometer no sooner than the head is over a mark, nor later than this."""
_OLDEST_FIX_S = 1.5
_SEARCH_M = (10.0, 20.0, 40.0, 80.0, 160.0, 320.0)
_MOST_REMEMBERED = 256
_MOST_RUN_M = 100_000.0
"""In one step, or since the mark that a unit starts from. More is a fault of the sensor."""


class MarkReading(NamedTuple):
    mark: int
    count: int  # type: ignore[assignment]


class Position(NamedTuple):
    """The middle of the likeliest candidate, and half the length of the longest."""

    way: Way
    offset_m: float
    error_m: float
    settled: bool
    """No facing point leaves it in doubt which track the head is on."""
    candidates: tuple[Candidate, ...]


class _Under(NamedTuple):
    """A limit, and how far before the start of some way it ends."""

    back_m: float
    sight: Sight


class Locator:
    def __init__(self, chart: TrackMap) -> None:
        self.chart = chart
        self.candidates: list[Candidate] = []
        self._reckoned: list[Candidate] = []
        """By the last mark and the odometer alone."""
        self._odometry = Odometry()
        self._reception = Reception()
        self._mark: MarkReading | None = None
        self._count: int | None = None
        self._disputed = False
        """Fixes and the odometer have disagreed since the last mark."""
        self._visited: dict[Way, None] = {}
        self._under: dict[tuple[Way, float], list[_Under]] = {}

    @property
    def speed_m_s(self) -> float:
        return self._odometry.speed_m_s

    @property
    def fastest_m_s(self) -> float:
        return self._odometry.fastest_m_s

    @property
    def slipping(self) -> bool:
        return self._odometry.slipping

    @property
    def wheel_stuck(self) -> bool:
        return self._odometry.stuck

    @property
    def position(self) -> Position | None:
        if not self.candidates:
            return None
        chart, (way, low_m, high_m, _) = self.chart, self.candidates[0]
        settled, offset_m = len(self.candidates) == 1, (low_m + high_m) / 2
        while offset_m > chart.length_m(way) and (turns := chart.track.onward(way)):
            offset_m, way = offset_m - chart.length_m(way), turns[0].way
            settled &= len(turns) == 1
        error_m = max(each.high_m - each.low_m for each in self.candidates) / 2
        last, reach_m = way, offset_m + error_m
        while settled and reach_m > chart.length_m(last) and (turns := chart.track.onward(last)):
            reach_m, last, settled = reach_m - chart.length_m(last), turns[0].way, len(turns) == 1
        return Position(way, offset_m, error_m, settled, tuple(self.candidates))

    def update(
        self,
        now_s: float,
        count: int,
        mark: MarkReading | None = None,
        fix: Fix | None = None,
        fix_age_s: float = 0.0,
    ) -> None:
        """`mark` is the last that was read, and may be repeated. Each fix is given once."""
        least_m, most_m = self._odometry.step(now_s, count)
        gripping = rolled_m(0 if self._count is None else count - self._count)
        self._count = count
        if least_m or most_m:
            alike = self.candidates is self._reckoned
            self._reckoned = self._moved(self._reckoned, least_m, most_m)
            self.candidates = (
                self._reckoned if alike else self._moved(self.candidates, least_m, most_m)
            )
        if mark and mark != self._mark and mark.mark in self.chart.marks:
            self._mark, self._disputed = mark, False
            self._under.clear()
            low_m, high_m = rolled_m(count - mark.count)
            if self.slipping:
                low_m, high_m = min(0.0, least_m), max(0.0, most_m)
            elif (least_m, most_m) != gripping:
                low_m, high_m = min(low_m, 0.0), max(high_m, most_m)
            start = Candidate(self.chart.marks[mark.mark], 0.0, MARK_M)
            marked = self._moved([start], low_m, high_m)
            near = self._moved(self._reckoned, -_SEARCH_M[-1], _SEARCH_M[-1])
            # The mark or the reckoning is far wrong, and nothing tells which.
            if near and not overlap(self.chart, near, marked):
                marked = []
            self.candidates = self._reckoned = marked
        if fix and 0 <= fix_age_s <= _OLDEST_FIX_S:
            self._take_fix(fix, now_s, fix_age_s)
        self._remember()

    def sights(self, length_m: float) -> list[Sight]:
        """What a train of that length may meet, and the limits that it is under. Nearest first."""
        found, alone = [], len(self.candidates) == 1
        for way, low_m, high_m, diverged in self.candidates:
            for back_m, sight in self._limits_under(way, length_m):
                if back_m + low_m <= length_m or back_m < 0:
                    certain, diverging = alone and sight.certain, diverged or sight.diverging
                    found.append(sight._replace(certain=certain, diverging=diverging))
            found += [
                Sight(
                    kind, name, at_m - high_m, at_m - low_m, limit_m_s,
                    alone and certain, diverged or diverging,
                )
                for kind, name, at_m, _, limit_m_s, certain, diverging
                in self.chart.beyond(way)
            ]  # fmt: skip
        return sorted(found, key=attrgetter("nearest_m"))

    def _moved(self, start: list[Candidate], least_m: float, most_m: float) -> list[Candidate]:
        if max(-least_m, most_m) > _MOST_RUN_M:
            return []
        return moved(self.chart, start, least_m, most_m)

    def _take_fix(self, fix: Fix, now_s: float, age_s: float) -> None:
        circle = self._reception.believe(fix, now_s - age_s)
        if circle is None or not self._reckoned:
            return
        if fix.speed_kmh is not None:
            self._odometry.hear_speed(fix.speed_kmh / 3.6, age_s)
        circle = Circle(circle.centre, circle.radius_m + self.fastest_m_s * age_s)
        if found := narrowed(self.chart, self._reckoned, circle):
            self.candidates = self._reckoned if self._disputed else found
            return
        # One of the two is wrong, so the bound must hold both. A fix far from the track is neither.
        for reach_m in _SEARCH_M:
            if narrowed(self.chart, moved(self.chart, self._reckoned, -reach_m, reach_m), circle):
                reach_m += 2 * circle.radius_m
                self._reckoned = moved(self.chart, self._reckoned, -reach_m, reach_m)
                self.candidates, self._disputed = self._reckoned, True
                return

    def _remember(self) -> None:
        for each in self.candidates:
            if each.way not in self._visited:
                self._visited[each.way] = None
                if len(self._visited) > _MOST_REMEMBERED:
                    del self._visited[next(iter(self._visited))]

    def _limits_under(self, way: Way, length_m: float) -> list[_Under]:
        if (way, length_m) not in self._under:
            self._under[way, length_m] = list(self._look_back(way, length_m))
        return self._under[way, length_m]

    def _look_back(self, first: Way, length_m: float) -> Iterator[_Under]:
        """Behind a trailing point, along the leg that it is known to have come by, or else both."""
        chart = self.chart
        waiting = [(-chart.length_m(first), first.back, True, False)]
        nearest_m: dict[Way, float] = {}
        while waiting:
            back_m, way, certain, diverging = waiting.pop()
            if back_m > length_m or nearest_m.get(way, math.inf) <= back_m:
                continue
            nearest_m[way] = back_m
            if (limit_m_s := chart.limit_m_s(way)) < math.inf:
                name = chart.track.section(way)
                sight = Sight(Kind.LIMIT, name, 0.0, 0.0, limit_m_s, certain, diverging)
                yield _Under(back_m, sight)
            back_m += chart.length_m(way)
            turns = chart.track.onward(way)
            taken = [turn for turn in turns if turn.way.back in self._visited] or turns
            for turn in taken:
                flags = (
                    certain and len(taken) == 1,
                    diverging or (len(taken) > 1 and turn.position is Lie.MINUS),
                )
                if turn.point and (limit_m_s := chart.turnout_m_s(turn)) < math.inf:
                    sight = Sight(Kind.TURNOUT, turn.point, 0.0, 0.0, limit_m_s, *flags)
                    yield _Under(back_m, sight)
                waiting.append((back_m, turn.way, *flags))
