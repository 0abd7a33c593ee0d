"""A route table: what the engineer signs, and all that the logic is built from besides the plan."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from strilka.plan.model import PointId, Position, SectionId, SignalId


class RouteKind(StrEnum):
    TRAIN = "train"
    SHUNT = "shunt"


@dataclass(frozen=True, eq=False)
class Route:
    id: str
    kind: RouteKind
    start: SignalId
    to: SectionId
    """The last section or, for a departure, the first block section."""
    main: bool
    sections: tuple[SectionId, ...]
    points: Mapping[PointId, Position]
    """Those run over, in running order."""
    flank: Mapping[PointId, Position]
    """The others that it locks, partners included."""
    end_signal: SignalId | None = None
    """The signal that it runs up to."""
    signals_alone: tuple[PointId, ...] = ()
    """RT-4: the points run over whose flank had to do without its flank point."""

    @cached_property
    def locks(self) -> Mapping[PointId, Position]:
        return {**self.flank, **self.points}


@dataclass(frozen=True, eq=False)
class RouteTable:
    routes: tuple[Route, ...]
    also_hostile: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Hostility that an engineer's table declares beyond what its sections and points imply."""

    @cached_property
    def by_id(self) -> Mapping[str, Route]:
        return {route.id: route for route in self.routes}

    @cached_property
    def by_start(self) -> Mapping[SignalId, list[Route]]:
        found: dict[SignalId, list[Route]] = {}
        for route in self.routes:
            found.setdefault(route.start, []).append(route)
        return found

    @cached_property
    def digest(self) -> bytes:
        facts = [
            [r.id, r.kind.value, r.start, r.to, r.main, r.sections, r.end_signal]
            + [sorted((name, lie.value) for name, lie in of.items()) for of in (r.points, r.flank)]
            for r in self.routes
        ]
        return hashlib.sha256(ascii([facts, sorted(self.also_hostile.items())]).encode()).digest()
