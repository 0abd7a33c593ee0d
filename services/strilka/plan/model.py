"""What a checked plan holds. Objects keep the order of the file, which the messages rely on."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, NewType

from strilka.names import Names
from strilka.plan.globe import LatLon
from strilka.plan.timings import Timings

SectionId = NewType("SectionId", str)
PointId = NewType("PointId", str)
SignalId = NewType("SignalId", str)


class Position(StrEnum):
    PLUS = "+"
    MINUS = "-"

    @property
    def other(self) -> "Position":
        return Position.MINUS if self is Position.PLUS else Position.PLUS

    @property
    def leg(self) -> "Leg":
        return Leg.PLUS if self is Position.PLUS else Leg.MINUS


class Leg(StrEnum):
    TOE = "toe"
    PLUS = "plus"
    MINUS = "minus"


class SectionKind(StrEnum):
    THROAT = "throat"
    TRACK = "track"
    BLOCK = "block"


class SignalKind(StrEnum):
    ENTRY = "entry"
    ROUTE = "route"
    EXIT = "exit"
    SHUNT = "shunt"
    BLOCK = "block"


class End(NamedTuple):
    """Where a piece ends: at the node `name` or, with a `leg`, at the point `name`."""

    name: str
    leg: Leg | None = None

    def __str__(self) -> str:
        return f"{self.name}.{self.leg}" if self.leg else self.name

    @property
    def spot(self) -> "End":
        """Its place on the ground, which the three legs of a point share."""
        return End(self.name, Leg.TOE) if self.leg else self


@dataclass(frozen=True)
class Piece:
    start: End
    end: End
    section: SectionId
    length_m: float
    speed_kmh: float = math.inf
    """The limit, in both directions."""


class Tone(NamedTuple):
    """What a track circuit's receiver knows its own signal by (TD-2)."""

    frequency_hz: int
    keying_ms: int
    """The period: of the code, or of a tonal circuit's keying."""

    @property
    def coded(self) -> bool:
        return self.frequency_hz <= 50

    def __str__(self) -> str:
        if self.coded:
            return f"{self.frequency_hz} Hz with cycle {self.keying_ms / 1000:g}"
        return f"{self.frequency_hz} Hz with keying {round(1000 / self.keying_ms)}"


@dataclass(frozen=True)
class Circuit:
    tone: Tone
    parts: int
    """A section too long for one circuit is cut into equal parts, each repeating the last."""
    feed: str
    """The node at the feed end. Empty where the track branches, so that a distance is no place."""


@dataclass(frozen=True)
class Section:
    name: SectionId
    kind: SectionKind
    points: tuple[PointId, ...]
    length_m: float
    """Of all its pieces together."""
    plain: bool
    """One unbroken stretch of track, with neither a point nor a diamond."""
    ends: tuple[str, ...] = ()
    """The nodes at its joints, buffer stops and edges."""
    circuit: Circuit | None = None
    """None if it has an axle counter, with a head at each end."""

    @property
    def counts_axles(self) -> bool:
        return self.circuit is None


@dataclass(frozen=True)
class Point:
    name: PointId
    section: SectionId
    partner: PointId | None
    fast: bool = False
    """A 1/18 turnout, which may be taken at 80 km/h (SG-1)."""


@dataclass(frozen=True)
class Signal:
    name: SignalId
    kind: SignalKind
    at: str
    into: SectionId
    approach: SectionId
    """The section before the signal."""
    shunts: bool
    """Shunt routes start here: a shunt signal, or a train signal marked `shunt`."""

    @property
    def starts_trains(self) -> bool:
        """Train routes start and end here (RT-1)."""
        return self.kind in (SignalKind.ENTRY, SignalKind.ROUTE, SignalKind.EXIT)


@dataclass(frozen=True)
class Crossing:
    name: str
    at: str
    sections: tuple[SectionId, ...]
    barriers: str
    length_m: float
    speed_kmh: float
    reaction_s: float


@dataclass(frozen=True)
class LineEnd:
    """One end of a line that has a station limit at both, as that station sees it."""

    line: str
    station: str
    far_station: str
    limit: str
    """The node at the station limit."""
    inside: SectionId
    sections: tuple[SectionId, ...]
    """The whole line, going outwards."""
    first_block: tuple[SectionId, ...]
    next_signal: SignalId | None
    """The first that a departing train meets. The far station works it."""
    usual: bool
    """A simulated railway starts with the line set for departures from this end."""
    semi_automatic: bool
    moving: bool = False
    """Trains may follow each other under the block centre's authority (BL-6)."""

    @property
    def name(self) -> str:
        return f"{self.line}@{self.limit}"


@dataclass(frozen=True, eq=False)
class Plan:
    name: str
    pieces: tuple[Piece, ...]
    sections: Mapping[SectionId, Section]
    points: Mapping[PointId, Point]
    signals: Mapping[SignalId, Signal]
    crossings: Mapping[str, Crossing] = field(default_factory=dict)
    aspects: int = 3
    variants: int = 3
    timings: Timings = field(default_factory=Timings)
    stations: Mapping[str, tuple[SectionId, ...]] = field(default_factory=dict)
    """Each station's sections, which are all but the block sections."""
    ends: tuple[LineEnd, ...] = ()
    coordinates: Mapping[End, LatLon] = field(default_factory=dict)
    """Of every spot, or of one, or of none."""
    marks: tuple[str, ...] = ()
    """The nodes that have a fixed mark, besides the joints and the ends of track."""

    @cached_property
    def digest(self) -> bytes:
        """Changes with anything that changes the railway, and not with comments or layout."""
        facts = [
            self.name,
            [(str(p.start), str(p.end), p.section, p.length_m) for p in self.pieces],
            [(s.name, s.kind.value, s.circuit) for s in self.sections.values()],
            [(p.name, p.partner, p.fast) for p in self.points.values()],
            [(s.name, s.kind.value, s.at, s.into, s.shunts) for s in self.signals.values()],
            [tuple(vars(c).values()) for c in self.crossings.values()],
            list(self.stations.items()),
            [tuple(v for k, v in vars(end).items() if k != "moving") for end in self.ends],
            self.aspects,
            self.variants,
            [float(seconds) for seconds in vars(self.timings).values()],
        ]
        # These count only where they are used, so that records of other plans stay readable.
        optional = {
            "speeds": [
                (i, p.speed_kmh) for i, p in enumerate(self.pieces) if p.speed_kmh < math.inf
            ],
            "coordinates": sorted((str(spot), *at) for spot, at in self.coordinates.items()),
            "marks": sorted(self.marks),
            "moving": [end.name for end in self.ends if end.moving],
        }
        facts += [each for each in optional.items() if each[1]]
        return hashlib.sha256(ascii(facts).encode()).digest()

    @cached_property
    def section_names(self) -> Names[SectionId]:
        return Names(self.sections)

    @cached_property
    def point_names(self) -> Names[PointId]:
        return Names(self.points)

    @cached_property
    def signal_names(self) -> Names[SignalId]:
        return Names(self.signals)

    def pair(self, point: PointId) -> tuple[PointId, ...]:
        """The points that move together with this one, itself included, in a fixed order."""
        partner = self.points[point].partner
        return (point,) if partner is None else tuple(sorted((point, partner)))
