"""A passage is one way of holding one section. Routes that hold it alike share the passage.

Locking by passage makes the logic grow with the length of the routes, not with pairs of them.
"""

from dataclasses import dataclass
from enum import StrEnum

from strilka.plan.model import PointId, Position, SectionId, SectionKind, SignalId
from strilka.plan.track import Track
from strilka.routes.flank import guards
from strilka.routes.hostility import shared_track_side
from strilka.routes.model import Route, RouteKind


class Ending(StrEnum):
    """How it is known that the movement is done with the section."""

    ONWARD = "onward"
    """It is seen to enter the next section."""
    ONTO_BERTH = "onto-berth"
    """As ONWARD, but the next is a shunt's berth, which may have been occupied all along."""
    STUB = "stub"
    """It stops among this section's points, and may leave either way."""
    BERTH = "berth"
    """It stops here, on plain track, where there is nothing left to lock."""


@dataclass(frozen=True)
class Passage:
    kind: RouteKind
    section: SectionId
    signal: SignalId | None
    """For the first section of a route, the signal that admits to it."""
    before: SectionId | None
    after: SectionId | None
    ending: Ending
    locks: tuple[tuple[PointId, Position], ...]
    shared_from: SectionId | None
    """RT-6: a shunt from another side than this may hold the same track."""


def berth(track: Track, route: Route) -> SectionId | None:
    """The plain last section on which the route's movement comes to rest, if there is one."""
    if not route.sections or departs(track, route):
        return None
    return route.sections[-1] if track.plan.sections[route.sections[-1]].plain else None


def departs(track: Track, route: Route) -> bool:
    return route.kind is RouteKind.TRAIN and track.plan.sections[route.to].kind is SectionKind.BLOCK


def passages_of(track: Track, route: Route) -> list[Passage]:
    sections, resting = route.sections, berth(track, route)
    beyond = track.plan.signals[route.end_signal].into if route.end_signal else None
    if departs(track, route):
        beyond = route.to
    holders = _holders(track, route, resting)
    passages = []
    for place, section in enumerate(sections):
        last = place == len(sections) - 1
        after = beyond if last else sections[place + 1]
        shunt = route.kind is RouteKind.SHUNT
        if section == resting:
            ending = Ending.BERTH
        elif after is None or (last and shunt):
            ending = Ending.STUB
        else:
            ending = Ending.ONTO_BERTH if shunt and after == resting else Ending.ONWARD
        passages.append(
            Passage(
                kind=route.kind,
                section=section,
                signal=None if place else route.start,
                before=sections[place - 1] if place else None,
                after=after,
                ending=ending,
                locks=tuple(sorted(holders.get(section, {}).items())),
                shared_from=shared_track_side(track.plan, route) if last else None,
            )
        )
    return passages


def _holders(
    track: Track, route: Route, resting: SectionId | None
) -> dict[SectionId, dict[PointId, Position]]:
    """RT-13: a point is held with its own section, and a flank point with those it protects.

    A point that an engineer's table adds for no reason that the track shows is held to the end.
    """
    plan = track.plan
    reasons: dict[tuple[PointId, ...], set[SectionId]] = {}
    for point in route.points:
        reasons.setdefault(plan.pair(point), set()).add(plan.points[point].section)
    for guard in guards(track, route.points) if route.flank else ():
        if route.locks.get(guard.point) is guard.position:
            protected = plan.points[guard.protects].section
            reasons.setdefault(plan.pair(guard.point), set()).add(protected)
    last = [section for section in route.sections if section != resting] or route.sections
    holders: dict[SectionId, dict[PointId, Position]] = {}
    for point, lie in route.locks.items():
        sections = reasons.get(plan.pair(point), set()).intersection(route.sections)
        for section in sections or last[-1:]:
            holders.setdefault(section, {})[point] = lie
    return holders
