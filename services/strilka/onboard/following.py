"""The onboard side of moving block (BL-6): authorities in, and a braking target out."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from strilka import wire
from strilka.bus.timing import LAPSE_MS
from strilka.positioning.courses import OWN_CODE_S, Course, courses
from strilka.positioning.locator import Locator
from strilka.positioning.map import TrackMap

LAPSE_S = 10.0
_DROPOUT_S = 3.0
"""A code counts for this much longer, since a short dropout can spoil three of its groups."""
_ESCORT_S, _ESCORT_LINKS = 2.0, 4
"""A report reaches a signal over so many links, each of which may hold it until it lapses."""
_FIRST_WORD_S = 8.0
"""How long a unit that starts on the move may wait for the block centre."""


class MovingLines:
    def __init__(self, chart: TrackMap, pace: float = 1.0) -> None:
        """`pace` is how many times faster than real time the railway runs."""
        self.escort_s = _ESCORT_S + _ESCORT_LINKS * LAPSE_MS / 1000 * pace
        """How long a signal can stay open on the strength of a unit's last report."""
        self.courses = courses(chart.track)
        self.under = {way: course for course in self.courses.values() for way in course.on}


class Orders(NamedTuple):
    stop_m: float = math.inf
    """From the front of the error bound."""
    lifts: bool = False
    """The authority governs the speed, and the cab light does not."""


class _Held(NamedTuple):
    end_m: float
    routed: bool
    heard_s: float


class Following:
    def __init__(self, lines: MovingLines, locator: Locator) -> None:
        self._lines = lines
        self._locator = locator
        self._held: dict[Course, _Held] = {}
        self._coded = False
        self._coded_s = -math.inf
        self._started_s: float | None = None
        self._now_s = 0.0
        self._has_stood = False
        self._placed = False
        self._on: tuple[Course | None, float] = (None, 0.0)
        """The line that the head is on, and since when."""

    def hear(self, authorities: Iterable[wire.Authority], now_s: float) -> None:
        for each in authorities:
            if course := self._lines.courses.get(each.line):
                end_m = each.end_m if 0 < each.end_m <= course.length_m else 0.0
                self._held[course] = _Held(end_m, each.routed, now_s)

    def step(self, now_s: float, coded: bool, signal_open: bool) -> Orders:
        """`coded`: a cab code has been read within 5 s. `signal_open`: the light allows passing."""
        self._now_s = now_s
        self._coded_s = now_s if coded else self._coded_s
        self._coded = now_s - self._coded_s <= _DROPOUT_S
        if self._started_s is None:
            self._started_s = now_s
        self._has_stood |= now_s > self._started_s and not self._locator.fastest_m_s
        if now_s > self._started_s:
            placed, self._placed = self._placed, bool(self._locator.candidates)
            if self._has_stood and not placed:
                self._hold_at_limits(now_s)
        under = (self._lines.under.get(each.way) for each in self._locator.candidates)
        if (line := next(filter(None, under), None)) is not self._on[0]:
            if self._on[0] and not self._is_before(self._on[0]):
                self._held.pop(self._on[0], None)
            self._on = (line, now_s)
        orders = [self._on_line(line, now_s, signal_open)] if line else []
        for course in [each for each in self._held if each is not line]:
            ahead = self._before_line(course, now_s, signal_open)
            orders.append(ahead._replace(lifts=False) if line else ahead)
        stop_m = min((each.stop_m for each in orders), default=math.inf)
        return Orders(stop_m, any(each.lifts for each in orders))

    def report(self) -> wire.Following:
        report = wire.Following(coded=self._coded)
        for way, low_m, high_m, _ in self._locator.candidates:
            report.stretches.add(piece=way.piece, forward=way.forward, low_m=low_m, high_m=high_m)
        for course, held in self._held.items():
            # No escort may rest on an authority that is soon to be forgotten.
            if self._now_s - held.heard_s <= LAPSE_S or not self._is_behind_signal(course):
                report.held.add(line=course.name, end_m=held.end_m)
        return report

    def _hold_at_limits(self, now_s: float) -> None:
        """One that finds itself past the last signal may have been let out behind another train."""
        for course in self._lines.courses.values():
            if any(course.signals_between.get(c.way) == 0 for c in self._locator.candidates):
                self._held.setdefault(course, _Held(0.0, False, now_s))

    def _is_behind_signal(self, course: Course) -> bool:
        ways = [each.way for each in self._locator.candidates if each.way in course.before]
        return course is not self._on[0] and all(course.signals_between[way] for way in ways)

    def _is_before(self, course: Course) -> bool:
        """The bound can widen back into the station. On a ring, the nearer end decides."""
        return any(
            course.length_m - course.before[way] < course.after.get(way, math.inf)
            for way, *_ in self._locator.candidates
            if way in course.before
        )

    def _on_line(self, line: Course, now_s: float, signal_open: bool) -> Orders:
        """The line's code reaches only a train that has nothing between it and the far station."""
        held = self._held.get(line)
        proved_free = self._coded and now_s - self._on[1] >= OWN_CODE_S
        if held and proved_free and held.end_m < line.length_m and now_s - held.heard_s > LAPSE_S:
            del self._held[line]
            held = None
        if held is None:
            waiting = not self._has_stood and now_s - (self._started_s or 0.0) < _FIRST_WORD_S
            return Orders(math.inf if self._coded or waiting else 0.0, waiting and not self._coded)
        lifts = not (self._coded and signal_open) or held.end_m < line.length_m
        if held.end_m >= line.length_m:  # The entry signal is supervised as any other is.
            return Orders(math.inf, lifts)
        candidates = self._locator.candidates
        front_m = max(line.on[c.way] + c.high_m for c in candidates if c.way in line.on)
        return Orders(held.end_m - front_m, lifts)

    def _before_line(self, course: Course, now_s: float, signal_open: bool) -> Orders:
        held, locator = self._held[course], self._locator
        leading = [each for each in locator.candidates if each.way in course.before]
        fresh = now_s - held.heard_s <= LAPSE_S + self._lines.escort_s
        signals = [course.signals_between[each.way] for each in leading]
        # Behind a signal it is safe to forget: that stays closed to a train with no authority.
        if not leading or (
            not fresh and self._is_behind_signal(course) and not locator.fastest_m_s
        ):
            del self._held[course]
            return Orders()
        if held.end_m >= course.length_m:
            return Orders()
        front_m = max(course.before[each.way] + each.high_m for each in leading)
        return Orders(held.end_m - front_m, held.routed and max(signals) <= signal_open)
