"""What tells a simulated locomotive where it is: receiver, odometer and mark reader (OB-5)."""

import random
from dataclasses import dataclass
from typing import NamedTuple

from strilka.positioning.locator import MARK_M, MarkReading
from strilka.positioning.map import TrackMap
from strilka_hil.simulator.odometer import Odometer
from strilka_hil.simulator.satellite_receiver import SatelliteReceiver
from strilka_hil.simulator.train import Train

_MISSED_MARKS = 0.05


@dataclass(frozen=True)
class Conditions:
    sky: bool = True
    slippery: bool = False
    marks: bool = True
    rough: bool = False
    """Outages, reflections and missed marks come by chance."""


class Reading(NamedTuple):
    count: int  # type: ignore[assignment]
    mark: MarkReading | None
    sentences: tuple[str, ...]


class Sensors:
    def __init__(
        self, chart: TrackMap, seed: int | str, conditions: Conditions | None = None
    ) -> None:
        self.conditions = conditions or Conditions()
        self._chart = chart
        self._chance = random.Random(f"marks {seed}")
        self._odometer = Odometer(random.Random(f"odometer {seed}"))
        self._receiver = SatelliteReceiver(chart, random.Random(f"receiver {seed}"))
        self._head_m: float | None = None
        self._mark: MarkReading | None = None

    def read(self, train: Train, now_s: float) -> Reading:
        conditions = self.conditions
        count = self._odometer.count(train, now_s, conditions.slippery)
        if self._head_m is None:
            self._mark = self._mark_behind(train)
        elif conditions.marks:
            self._read_marks(train, self._head_m)
        self._head_m = train.head_m
        sentences = self._receiver.sentences(train, now_s, conditions.sky, conditions.rough)
        return Reading(count, self._mark, sentences)

    def _read_marks(self, train: Train, from_m: float) -> None:
        """A mark answers once the head is half way over it."""
        for span in reversed(train.spans):
            at_m = span.start_m + MARK_M / 2
            if at_m <= from_m:
                return
            missed = self.conditions.rough and self._chance.random() < _MISSED_MARKS
            if at_m <= train.head_m and span.way in self._chart.mark_at and not missed:
                self._mark = self._reading(self._chart.mark_at[span.way], at_m)
                return

    def _mark_behind(self, train: Train) -> MarkReading | None:
        """The last that a train which has just been placed would have read on its way there."""
        chart = self._chart
        for span in reversed(train.spans):
            if span.way in chart.mark_at and span.start_m < train.head_m:
                at_m = min(span.start_m + MARK_M / 2, train.head_m)
                return self._reading(chart.mark_at[span.way], at_m)
        way, at_m = train.spans[0].way, train.spans[0].start_m
        for _ in chart.track.ways:  # A ring of one section has no mark.
            way = chart.track.onward(way.back)[0].way.back
            at_m -= chart.length_m(way)
            if way in chart.mark_at:
                return self._reading(chart.mark_at[way], at_m + MARK_M / 2)
        return None

    def _reading(self, mark: int, at_m: float) -> MarkReading:
        return MarkReading(mark, self._odometer.count_at(at_m))
