"""What the block centre knows of the railway. Times are railway seconds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.plan.model import PointId, Position, SectionId
from strilka.plan.track import Track
from strilka.positioning.candidates import Candidate


class Trip(NamedTuple):
    train: str
    number: int


@dataclass(frozen=True)
class Sighting:
    """A train's latest report."""

    trip: Trip
    heard_s: float
    stretches: tuple[Candidate, ...]
    length_m: float
    speed_m_s: float
    coded: bool
    held_m: Mapping[str, float]
    """The end of each authority that it enforces."""


@dataclass
class Detected:
    clear: bool = False
    since_s: float = -math.inf
    vacant_until_s: float = -math.inf
    """When it last stopped being steadily clear."""


@dataclass
class Picture:
    track: Track
    lag_s: float
    """The most by which a report of a train may trail the train."""
    now_s: float = 0.0
    sections: dict[SectionId, Detected] = field(default_factory=dict)
    points: dict[PointId, Position] = field(default_factory=dict)
    """Those that are detected."""
    trains: dict[Trip, Sighting] = field(default_factory=dict)
    """Those that are being heard."""
    entered: dict[Trip, tuple[SectionId | None, float]] = field(default_factory=dict)
    """The section that each head is surely in, and when it was first reported there."""

    def __post_init__(self) -> None:
        self.sections = {name: Detected() for name in self.track.plan.sections}

    def detect(self, section: SectionId, clear: bool) -> None:
        state = self.sections[section]
        if state.clear != clear:
            if self.steady(section):
                state.vacant_until_s = self.now_s
            state.clear, state.since_s = clear, self.now_s

    def sight(self, sighting: Sighting) -> None:
        self.trains[sighting.trip] = sighting
        sections = {self.track.section(each.way) for each in sighting.stretches}
        section = sections.pop() if len(sections) == 1 else None
        if sighting.trip not in self.entered or self.entered[sighting.trip][0] != section:
            self.entered[sighting.trip] = (section, self.now_s)

    def advance(self, now_s: float) -> None:
        self.now_s = now_s
        for trip in [t for t, each in self.trains.items() if now_s - each.heard_s > self.lag_s]:
            del self.trains[trip], self.entered[trip]

    def steady(self, section: SectionId) -> bool:
        """TD-1: clear for longer than a loss of shunt lasts."""
        state = self.sections[section]
        return state.clear and self.now_s - state.since_s >= self.track.plan.timings.clear_s

    def was_vacant(self, section: SectionId, at_s: float) -> bool:
        """Until a train that was first reported in it at that time can have come."""
        return self.steady(section) or self.sections[section].vacant_until_s >= at_s - self.lag_s

    def reach_m(self, sighting: Sighting) -> float:
        """How much further than it has said the train may be."""
        return sighting.speed_m_s * self.lag_s
