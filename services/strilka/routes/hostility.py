"""Which routes cannot stand together (RT-5, RT-6)."""

from collections import defaultdict
from collections.abc import Sequence

from strilka.plan.model import Plan, PointId, Position, SectionId, SectionKind
from strilka.routes.model import Route, RouteKind


def shared_track_side(plan: Plan, route: Route) -> SectionId | None:
    """RT-6: for a shunt onto a station track, the section from which it comes onto that track."""
    if route.kind is not RouteKind.SHUNT or not route.sections:
        return None
    last = plan.sections[route.sections[-1]]
    if last.kind is not SectionKind.TRACK or not last.plain:
        return None
    return (plan.signals[route.start].approach, *route.sections)[-2]


class Hostility:
    """Sets of routes are bit masks over their places in the list."""

    def __init__(self, plan: Plan, routes: Sequence[Route]) -> None:
        self._plan = plan
        self._routes = routes
        self._over: dict[SectionId, int] = defaultdict(int)
        self._setting: dict[tuple[PointId, Position], int] = defaultdict(int)
        self._shunting: dict[SectionId, dict[SectionId, int]] = defaultdict(dict)
        for index, route in enumerate(routes):
            bit = 1 << index
            for section in route.sections:
                self._over[section] |= bit
            for point, lie in route.locks.items():
                self._setting[plan.pair(point)[0], lie] |= bit
            if side := shared_track_side(plan, route):
                sides = self._shunting[route.sections[-1]]
                sides[side] = sides.get(side, 0) | bit

    def mask(self, index: int) -> int:
        route = self._routes[index]
        found = 0
        for section in route.sections[:-1]:
            found |= self._over[section]
        if route.sections:
            last = route.sections[-1]
            facing = 0
            if side := shared_track_side(self._plan, route):
                facing = sum(mask for each, mask in self._shunting[last].items() if each != side)
            found |= self._over[last] & ~facing
        for point, lie in route.locks.items():
            found |= self._setting[self._plan.pair(point)[0], lie.other]
        return found & ~(1 << index)

    def of(self, index: int) -> list[Route]:
        """The routes that their sections and points make hostile to the one at `index`."""
        bits = bin(self.mask(index))[:1:-1]
        return [route for route, bit in zip(self._routes, bits, strict=False) if bit == "1"]
