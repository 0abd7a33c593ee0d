"""A point machine: its motor, its blades and its detection contacts (PT-2, PT-3)."""

import math

from strilka.plan.model import Position

STROKE_MM = 152.0
DETECTION_GAP_MM = 4.0
JAM_GAP_MM = 60.0
_EXACT_MM = 1e-6


class PointMachine:
    def __init__(self, throw_s: float) -> None:
        self.faults: set[str] = set()
        self.commanded: Position | None = None
        self._rate_mm_s = STROKE_MM / throw_s
        self._travel_mm = 0.0
        """From plus towards minus."""
        self._contacts: Position | None = Position.PLUS
        """They close at the end of the stroke, and open at the detection gap."""
        self._obstructed: Position | None = None

    def gap_mm(self, position: Position) -> float:
        return self._travel_mm if position is Position.PLUS else STROKE_MM - self._travel_mm

    @property
    def nearer(self) -> Position:
        return Position.PLUS if self._travel_mm <= STROKE_MM / 2 else Position.MINUS

    @property
    def lie(self) -> Position | None:
        """The way that a wheel can safely take, whatever the contacts say."""
        nearer = self.nearer
        home = self.gap_mm(nearer) < DETECTION_GAP_MM - _EXACT_MM
        return nearer if home and "trailed" not in self.faults else None

    @property
    def detection(self) -> Position | None:
        return None if "detection" in self.faults or "trailed" in self.faults else self._contacts

    @property
    def fed(self) -> Position | None:
        """The machine cuts off its own motor at the end of the stroke."""
        return self.commanded if self.commanded and self.gap_mm(self.commanded) > 0 else None

    @property
    def moving(self) -> bool:
        return self._free_mm() > 0

    @property
    def overload(self) -> bool:
        return self.fed is not None and not self.moving

    def fail(self, fault: str) -> None:
        if fault == "jam" and self._obstructed is None:
            aim = self.fed or self.nearer
            self._obstructed = aim.other if self.gap_mm(aim) < DETECTION_GAP_MM else aim
        self.faults.add(fault)

    def repair(self) -> None:
        self.faults.clear()
        self._obstructed = None

    def next_change_s(self) -> float:
        """How long until the contacts open or the blades stop."""
        if self.commanded is None or (free_mm := self._free_mm()) <= 0:
            return math.inf
        opens_mm = DETECTION_GAP_MM - self.gap_mm(self.commanded.other)
        return (min(free_mm, opens_mm) if opens_mm > _EXACT_MM else free_mm) / self._rate_mm_s

    def run(self, seconds: float) -> None:
        if (aim := self.commanded) is None:
            return
        gap_mm = self.gap_mm(aim) - min(self._free_mm(), seconds * self._rate_mm_s)
        if gap_mm < _EXACT_MM:
            gap_mm, self._contacts = 0.0, aim
        self._travel_mm = gap_mm if aim is Position.PLUS else STROKE_MM - gap_mm
        if self._contacts and self.gap_mm(self._contacts) >= DETECTION_GAP_MM - _EXACT_MM:
            self._contacts = None

    def _free_mm(self) -> float:
        """How far the motor can still take the blades."""
        if self.commanded is None or "trailed" in self.faults:
            return 0.0
        gap_mm = self.gap_mm(self.commanded)
        if self.commanded is not self._obstructed:
            return gap_mm
        return gap_mm - JAM_GAP_MM if gap_mm > JAM_GAP_MM + _EXACT_MM else 0.0
