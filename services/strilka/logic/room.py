"""The relay room of one station: every object's relays, and which belong together."""

from strilka.logic.circuit import Circuit
from strilka.logic.lines import lines_between_stations, outlook, ways_onto_line
from strilka.logic.passages import Passage, berth, departs, passages_of
from strilka.logic.relays import (
    DirectionRelays,
    PairRelays,
    PassageRelays,
    PointRelays,
    RouteRelays,
    SectionRelays,
    SignalRelays,
    StationRelays,
)
from strilka.plan.model import Plan, PointId, SectionId
from strilka.plan.track import Track, Way
from strilka.routes.model import Route, RouteKind, RouteTable


class RelayRoom:
    def __init__(self, plan: Plan, table: RouteTable) -> None:
        self.plan = plan
        self.table = table
        self.timings = plan.timings
        self.track = Track(plan)
        self.circuit = circuit = Circuit()
        self.station = StationRelays(circuit)
        self.sections = {name: SectionRelays(circuit, each) for name, each in plan.sections.items()}
        self.signals = {name: SignalRelays(circuit, each) for name, each in plan.signals.items()}
        self.points = {
            name: PointRelays(circuit, name, self.sections[point.section])
            for name, point in plan.points.items()
        }
        self.pairs = [
            PairRelays(circuit, [self.points[name] for name in names])
            for names in dict.fromkeys(map(plan.pair, plan.points))
        ]
        self.pair_of: dict[PointId, PairRelays] = {
            point.name: pair for pair in self.pairs for point in pair.points
        }
        self.lines: list[tuple[DirectionRelays, DirectionRelays]] = []
        self.direction_of: dict[Way, DirectionRelays] = {}
        self._add_lines()
        self._limits: dict[SectionId, dict[Way, SectionId]] = {}
        for inside, way in ways_onto_line(self.track):
            self._limits.setdefault(self.track.section(way), {})[way] = inside
        self.passages: dict[Passage, PassageRelays] = {}
        self.routes = {route.id: self._add_route(route) for route in table.routes}

    def _add_lines(self) -> None:
        for line in lines_between_stations(self.track):
            sections = [self.sections[name] for name in line.sections]
            usual, other = (
                DirectionRelays(self.circuit, f"{line.sections[0]} {word}", sections)
                for word in ("usual", "reversed")
            )
            self.lines.append((usual, other))
            for direction, ways in zip((usual, other), line.ways, strict=True):
                self.direction_of |= dict.fromkeys(ways, direction)

    def _add_route(self, route: Route) -> RouteRelays:
        relays = RouteRelays(self.circuit, route, self.signals[route.start])
        relays.signal.routes.append(relays)
        relays.berth = berth(self.track, route)
        if departs(self.track, route):
            way = self._way_out(route)
            relays.line = outlook(self.track, way)
            relays.direction = self.direction_of.get(way)
            if relays.direction:
                relays.direction.routes.append(relays)
        elif route.end_signal and route.kind is RouteKind.TRAIN:
            self.signals[route.end_signal].arriving.append(relays)
        for point, lie in route.locks.items():
            self.pair_of[point].routes[lie].append(relays)
        for passage in passages_of(self.track, route):
            held = self.passages.get(passage) or self._add_passage(passage)
            held.routes.append(relays)
            if relays.passages and relays.passages[-1] not in held.earlier:
                held.earlier.append(relays.passages[-1])
            relays.passages.append(held)
        return relays

    def _add_passage(self, passage: Passage) -> PassageRelays:
        section = self.sections[passage.section]
        held = self.passages[passage] = PassageRelays(self.circuit, passage, section)
        section.passages.append(held)
        for point, lie in passage.locks:
            self.pair_of[point].passages[lie].append(held)
        return held

    def _way_out(self, route: Route) -> Way:
        """Where a departure enters its block section, even if its table leaves sections out."""
        if self.plan.signals[route.start].into == route.to:
            return self.track.beyond(route.start)
        if inside := self._limits.get(route.to):
            ways = list(inside)
            leaving = [way for each in route.sections for way in ways if inside[way] == each]
            return self._reached(route, ways) or (leaving or ways)[-1]
        return next(way for way in self.track.ways if self.track.section(way) == route.to)

    def _reached(self, route: Route, ways: list[Way]) -> Way | None:
        """Which of `ways` the route's points lead to."""
        way = self.track.beyond(route.start)
        for _ in self.track.ways:
            turns = self.track.onward(way)
            lying = [t for t in turns if not t.point or route.points.get(t.point) is t.position]
            if not lying:
                return None
            if (way := lying[0].way) in ways:
                return way
        return None
