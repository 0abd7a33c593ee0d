"""Flank protection (RT-4)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from strilka.plan.model import Leg, Plan, PointId, Position, SectionKind
from strilka.plan.track import Track
from strilka.routes.hostility import Hostility
from strilka.routes.model import Route


class Guard(NamedTuple):
    """`point`, lying in `position`, leads movements away from the unused leg of `protects`."""

    point: PointId
    position: Position
    protects: PointId


def with_partners(plan: Plan, points: Mapping[PointId, Position]) -> dict[PointId, Position]:
    return {each: lie for point, lie in points.items() for each in plan.pair(point)}


def guards(track: Track, points: Mapping[PointId, Position]) -> Iterator[Guard]:
    """The first point that can lead away, on each way out from the unused legs of `points`."""
    fixed = with_partners(track.plan, points)
    for protected, lie in points.items():
        queue = [track.leaving(protected, lie.other.leg)]
        seen = set(queue)
        for way in queue:
            for turn in track.onward(way):
                if turn.point is None or turn.position is None:
                    on_line = track.plan.sections[track.section(turn.way)].kind is SectionKind.BLOCK
                    if on_line or track.signal_ahead(turn.way.back):
                        continue
                elif turn.point in points:
                    continue
                elif track.head(way).leg is not Leg.TOE and fixed.get(turn.point) != turn.position:
                    yield Guard(turn.point, turn.position.other, protected)
                    continue
                if turn.way not in seen:
                    seen.add(turn.way)
                    queue.append(turn.way)


def protect(track: Track, routes: Sequence[Route]) -> list[Route]:
    """Adds flank points to routes that so far lock only their own points and the partners."""
    plan = track.plan
    wishes = [
        [guard for guard in guards(track, route.points) if guard.point not in route.locks]
        for route in routes
    ]
    wanted: dict[tuple[PointId, Position], int] = defaultdict(int)
    for index, route in enumerate(routes):
        settings = [*route.locks.items(), *((g.point, g.position) for g in wishes[index])]
        for point, lie in settings:
            wanted[plan.pair(point)[0], lie] |= 1 << index
    hostility = Hostility(plan, routes)
    protected = []
    for index, route in enumerate(routes):
        # A route counts as its own companion: it too cannot have one point both ways.
        companions = ~hostility.mask(index)
        flank, alone = dict(route.flank), []
        for guard in wishes[index]:
            if wanted[plan.pair(guard.point)[0], guard.position.other] & companions:
                alone.append(guard.protects)
            else:
                flank |= with_partners(plan, {guard.point: guard.position})
        protected.append(replace(route, flank=flank, signals_alone=tuple(dict.fromkeys(alone))))
    return protected
