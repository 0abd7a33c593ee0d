"""The onboard side of moving block (BL-6): authorities in, and a braking target out."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from strilka import wire
from strilka.positioning.courses import OWN_CODE_S, Course, courses
from strilka.positioning.locator import Locator
from strilka.positioning.map import TrackMap

LAPSE_S = 10.0
_DROPOUT_S = 3.0
"""A code counts for this much longer, since a short dropout can spoil three of its groups."""
_FIRST_WORD_S = 8.0
"""How long a unit that starts on the move may wait for the block centre."""


class MovingLines:
    def __init__(self, chart: TrackMap) -> None:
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
        self._has_stood = False
        self._on: tuple[Course | None, float] = (None, 0.0)
        """The line that the head is on, and since when."""

    def hear(self, authorities: Iterable[wire.Authority], now_s: float) -> None:
        for each in authorities:
            if course := self._lines.courses.get(each.line):
                end_m = each.end_m if each.end_m > 0 else 0.0
                self._held[course] = _Held(end_m, each.routed, now_s)

    def step(self, now_s: float, coded: bool, signal_open: bool) -> Orders:
        """`coded`: a cab code has been read within 5 s. `signal_open`: the light allows passing."""
        self._coded_s = now_s if coded else self._coded_s
        self._coded = now_s - self._coded_s <= _DROPOUT_S
        if self._started_s is None:
            self._started_s = now_s
        self._has_stood |= now_s > self._started_s and not self._locator.fastest_m_s
        under = (self._lines.under.get(each.way) for each in self._locator.candidates)
        if (line := next(filter(None, under), None)) is not self._on[0]:
            if self._on[0]:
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
            report.held.add(line=course.name, end_m=held.end_m)
        return report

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
        fresh = now_s - held.heard_s <= LAPSE_S
        signals = [course.signals_between[each.way] for each in leading]
        # Behind a signal it is safe to forget: that stays closed to a train with no authority.
        if not leading or (not fresh and min(signals) and not locator.fastest_m_s):
            del self._held[course]
            return Orders()
        if held.end_m >= course.length_m:
            return Orders()
        front_m = max(course.before[each.way] + each.high_m for each in leading)
        return Orders(held.end_m - front_m, held.routed and max(signals) <= signal_open)
