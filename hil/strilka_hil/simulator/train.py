"""A train as a body: where it lies, and how it moves."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from itertools import pairwise
from typing import NamedTuple

from strilka.plan.aspects import Aspect
from strilka.plan.model import PointId, Position, SectionId, SignalKind
from strilka.plan.track import Turn, Way
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.fouling import Zone

ACCELERATION_M_S2 = 0.3
SERVICE_BRAKE_M_S2 = 0.5
EMERGENCY_BRAKE_M_S2 = 1.0
KMH = 1 / 3.6
"""In metres a second."""
TOUCH_M = 1e-6
DIVERGING_M_S = 50 * KMH
STRIPE_M_S = 80 * KMH
ENGINE_M_S = 80 * KMH


class Driver(StrEnum):
    ALERT = "alert"
    ASLEEP = "asleep"
    RECKLESS = "reckless"
    """Answers every vigilance check, and never brakes."""
    PERSON = "person"


@dataclass
class Controls:
    """How things stand in the cab."""

    power_percent: int = 0
    brake_percent: int = 0
    """These two are a person's."""
    emergency: bool = False
    """The onboard unit's valve has applied the brake."""
    traction: bool = False
    rolling: bool = False
    """Nothing holds it at a stand, until the emergency brake has stopped it once."""
    permitted_m_s: float = math.inf
    halt_m: float = math.inf
    """These two are from the display. The second is the reading of `Train.head_m` to stop at."""


class Authority(Enum):
    """What the last signal that spoke to a movement allowed it."""

    NONE = auto()
    TRAIN = auto()
    CALLING_ON = auto()
    SHUNT = auto()


def authority_beyond(ground: Field, way: Way, turn: Turn, held: Authority) -> Authority | None:
    """The authority past the end of a way. None if a signal there tells the movement to stop."""
    signal = ground.track.signal_ahead(way)
    if (signal is None or signal.kind is SignalKind.SHUNT) and (
        ground.on_line(way) and not ground.on_line(turn.way)
    ):
        held = Authority.NONE  # Only a station's own signal admits a train into it.
    as_train = held in (Authority.TRAIN, Authority.CALLING_ON)
    if signal is None or (as_train and signal.kind is SignalKind.SHUNT):
        return held
    aspect = ground.signals[signal.name].aspect
    if aspect is Aspect.WHITE:
        return Authority.SHUNT
    if aspect is Aspect.CALLING_ON:
        return Authority.CALLING_ON
    return Authority.TRAIN if aspect.is_open else None


def diverging_beyond(ground: Field, way: Way, held_m_s: float) -> float:
    """The speed over points in minus, past the end of a way. A stripe holds to the next signal."""
    signal = ground.track.signal_ahead(way)
    if signal is None or signal.kind is SignalKind.SHUNT:
        return held_m_s
    return STRIPE_M_S if ground.signals[signal.name].stripe else DIVERGING_M_S


class Span(NamedTuple):
    """A way under a train, with the readings of the train's odometer at its two ends."""

    way: Way
    section: SectionId
    start_m: float
    end_m: float
    point: PointId | None
    """The point at its start."""


class Stretch(NamedTuple):
    """The part of a piece that a train covers, in metres from the piece's `from` end."""

    way: Way
    low_m: float
    high_m: float


@dataclass(eq=False)
class Train:
    id: str
    length_m: float
    top_speed_m_s: float
    driver: Driver
    head_m: float
    """The odometer."""
    speed_m_s: float = 0.0
    acceleration_m_s2: float = 0.0
    spans: deque[Span] = field(default_factory=deque)
    """From the tail to the head."""
    authority: Authority = Authority.NONE
    entered_m: float = 0.0
    """The odometer where the head came onto its section."""
    diverging_m_s: float = DIVERGING_M_S
    """What the last signal allowed over points in minus."""
    slow_until_m: dict[float, float] = field(default_factory=dict)
    """For each such speed, the odometer where the tail leaves the last point that it is for."""
    leaving: bool = False
    """Its head is past the edge of the plan."""
    overran: bool = False
    """It has passed a signal at stop."""
    wrecked: bool = False
    fitted: bool = False
    """It has an onboard unit."""
    faults: set[str] = field(default_factory=set)
    reversals: int = 0
    controls: Controls = field(default_factory=Controls)

    @property
    def alert(self) -> bool:
        return self.driver is Driver.ALERT

    @property
    def fastest_m_s(self) -> float:
        """What a person could make it do. Even standing wagons have an engine."""
        return self.top_speed_m_s or ENGINE_M_S

    @property
    def tail_m(self) -> float:
        return self.head_m - self.length_m

    @property
    def section(self) -> SectionId:
        return self.spans[-1].section

    @property
    def moving(self) -> bool:
        return self.speed_m_s > 0 or self.acceleration_m_s2 > 0

    def braking_m(self, brake_m_s2: float) -> float:
        return self.speed_m_s**2 / (2 * brake_m_s2)

    def enter(self, ground: Field, turn: Turn) -> None:
        """Puts the head onto the next piece."""
        piece = ground.track.piece(turn.way)
        start_m = self.spans[-1].end_m if self.spans else 0.0
        if self.spans and piece.section != self.section:
            self.entered_m = start_m
        if turn.position is Position.MINUS:
            self.slow_until_m[self.diverging_m_s] = start_m + self.length_m
        end_m = start_m + piece.length_m
        self.spans.append(Span(turn.way, piece.section, start_m, end_m, turn.point))

    def change_ends(self, ground: Field) -> None:
        """Makes a standing train a fresh movement the other way, which no signal has admitted."""
        ways = [span.way.back for span in reversed(self.spans)]
        self.head_m = self.spans[-1].end_m - self.tail_m
        self.spans.clear()
        self.slow_until_m.clear()
        self.authority, self.diverging_m_s = Authority.NONE, DIVERGING_M_S
        self.entered_m, self.overran = 0.0, False
        self.reversals += 1
        self.enter(ground, Turn(ways[0]))
        for way, onto in pairwise(ways):
            self.enter(ground, next(t for t in ground.track.onward(way) if t.way == onto))

    def covers(self, point: PointId) -> bool:
        rearmost = self.spans[0]
        return any(span.point == point and span is not rearmost for span in self.spans)

    def stretches(self) -> Iterator[Stretch]:
        """From the head to the tail."""
        for way, _, start_m, end_m, _ in reversed(self.spans):
            rear_m, front_m = max(self.tail_m, start_m), min(self.head_m, end_m)
            if way.forward:
                yield Stretch(way, rear_m - start_m, front_m - start_m)
            else:
                yield Stretch(way, end_m - front_m, end_m - rear_m)

    def zones(self, ground: Field) -> Iterator[Zone]:
        """The fouling zones that it is in."""
        for way, low_m, high_m in self.stretches():
            for zone in ground.zones.get(way.piece, ()):
                if min(high_m, zone.high_m) - max(low_m, zone.low_m) > TOUCH_M:
                    yield zone

    def time_to_s(self, distance_m: float, acceleration_m_s2: float) -> float:
        """How long it takes to go so far, which is for ever if it stops first."""
        if distance_m <= 0:
            return 0.0 if self.moving else math.inf
        square = self.speed_m_s**2 + 2 * acceleration_m_s2 * distance_m
        return 2 * distance_m / (self.speed_m_s + math.sqrt(square)) if square > 0 else math.inf

    def run(self, seconds: float) -> None:
        speed_m_s = self.speed_m_s + self.acceleration_m_s2 * seconds
        if self.acceleration_m_s2 < 0 and speed_m_s <= 0:
            self.head_m += self.braking_m(-self.acceleration_m_s2)
            self.speed_m_s = self.acceleration_m_s2 = 0.0
        else:
            self.head_m += (self.speed_m_s + speed_m_s) / 2 * seconds
            self.speed_m_s = speed_m_s

    def wreck(self) -> None:
        self.wrecked = True
        self.speed_m_s = self.acceleration_m_s2 = 0.0
