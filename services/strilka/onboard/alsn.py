"""Reads the ALSN code from the times at which the current in the rails comes and goes (OB-1).

A dropout can cut yellow's long pulse in two and leave a perfect green. So one group of pulses is
never believed by itself.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Code(IntEnum):
    """The value is how many signals ahead it promises to be open."""

    RED_YELLOW = 0
    YELLOW = 1
    GREEN = 2


PATTERNS_MS: dict[Code, tuple[tuple[int, ...], ...]] = {
    Code.GREEN: ((350, 120, 220, 120, 220, 570), (350, 120, 240, 120, 240, 790)),
    Code.YELLOW: ((380, 120, 380, 720), (350, 120, 600, 790)),
    Code.RED_YELLOW: ((230, 570), (300, 630)),
}
"""Pulse and gap in turn, for the cycle of 1.60 s and for that of 1.86 s."""

TOLERANCE_S = 0.07
"""On each pulse and each gap, and so half of it on each edge."""
_LONG_GAP_S = 0.45
_DEAD_S = 4.0
"""Longer than a gap of 1.5 s and the code's own long gaps on both sides of it."""
_MOST_APART_S = 4.0
"""Groups further apart do not confirm each other."""
_GROUPS_NEEDED = {Code.GREEN: 2, Code.YELLOW: 2, Code.RED_YELLOW: 3}
"""What a dropout leaves of any code often looks like red-yellow."""
_MOST_EDGES = 6


class Edge(NamedTuple):
    time_s: float
    current: bool


class Reading(NamedTuple):
    code: Code
    since_s: float
    """When the first of the groups that it rests on began."""
    time_s: float
    """When the last of them was seen to be over."""


class Decoder:
    def __init__(self) -> None:
        self._last = Edge(float("-inf"), False)
        self._group: list[float] = []
        """The times of the edges since the last long gap."""
        self._run: list[float] = []
        """When each of the latest groups began, all of one code."""
        self.latest: Code | None = None
        """What the last sound group looked like. It is enough for doubt, and never for belief."""
        self._read: Reading | None = None

    def hear(self, edges: Iterable[Edge], now_s: float) -> list[Reading]:
        """Takes the edges up to `now_s`. A steady code gives a reading for each group."""
        readings: list[Reading] = []
        for edge in edges:
            if edge.current == self._last.current or not self._last.time_s <= edge.time_s <= now_s:
                # An edge is missing or misplaced, so nothing can be made of this group.
                self._group = [self._last.time_s] * (_MOST_EDGES + 1)
                self._last = Edge(self._last.time_s, edge.current)
                continue
            self._close(edge.time_s, readings)
            if len(self._group) <= _MOST_EDGES:
                self._group.append(edge.time_s)
            self._last = edge
        self._close(now_s, readings)
        return readings

    def is_dead(self, now_s: float) -> bool:
        """The current has stayed off, or on, for longer than any dropout explains."""
        return now_s - self._last.time_s > _DEAD_S

    def _close(self, now_s: float, readings: list[Reading]) -> None:
        over_s = self._last.time_s + _LONG_GAP_S
        if not self._group or self._last.current or now_s < over_s:
            return
        group, self._group = self._group, []
        code = _code_of(group)
        if code is None:
            return
        if not self._continues(code, group[0]):
            self._run.clear()
        needed = _GROUPS_NEEDED[code]
        self.latest, self._run = code, [*self._run, group[0]][-needed:]
        if len(self._run) == needed:
            self._read = Reading(code, self._run[0], over_s)
            readings.append(self._read)

    def _continues(self, code: Code, start_s: float) -> bool:
        if code is not self.latest or (apart_s := start_s - self._run[-1]) > _MOST_APART_S:
            return False
        if self._read and self._read.code is code and self._read.time_s > self._run[-1]:
            return True  # Each section has its own transmitter, so a joint breaks the rhythm.
        periods_s = (sum(pattern) / 1000 for pattern in PATTERNS_MS[code])
        return any(
            abs(apart_s - period_s * max(1, round(apart_s / period_s))) <= TOLERANCE_S
            for period_s in periods_s
        )


def _code_of(group: list[float]) -> Code | None:
    for code, patterns in PATTERNS_MS.items():
        for pattern in patterns:
            if len(pattern) == len(group) and all(
                abs(end_s - start_s - length_ms / 1000) <= TOLERANCE_S
                for start_s, end_s, length_ms in zip(group, group[1:], pattern, strict=False)
            ):
                return code
    return None
