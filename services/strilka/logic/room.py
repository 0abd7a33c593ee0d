"""The relay room of one station: every object's relays, and which belong together."""

from collections.abc import Iterator

from strilka.logic.circuit import Circuit
from strilka.logic.expr import TRUE, Expr
from strilka.logic.passages import Passage, berth, departs, passages_of
from strilka.logic.relays import (
    FAR_WORDS,
    EndRelays,
    PairRelays,
    PassageRelays,
    PointRelays,
    RouteRelays,
    SectionRelays,
    SignalRelays,
    StationRelays,
)
from strilka.plan.lines import Outlook, along_line, outlook, ways_onto_line
from strilka.plan.model import Plan, PointId, SectionId, SectionKind, SignalId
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
        self.sections = {
            name: SectionRelays(circuit, each, self.station) for name, each in plan.sections.items()
        }
        self.signals = {name: SignalRelays(circuit, each) for name, each in plan.signals.items()}
        self.points = {
            name: PointRelays(circuit, name, self.sections[point.section])
            for name, point in plan.points.items()
        }
        self.pairs = [
            PairRelays(circuit, [self.points[name] for name in names], self.station)
            for names in dict.fromkeys(map(plan.pair, plan.points))
        ]
        self.pair_of: dict[PointId, PairRelays] = {
            point.name: pair for pair in self.pairs for point in pair.points
        }
        self._add_neighbours()
        self.behind: dict[tuple[SectionId, SectionId | None], list[SignalRelays]] = {}
        """The signals that shunt out of one section into another."""
        for signal in self.signals.values():
            if signal.signal.shunts:
                joint = (signal.signal.approach, signal.signal.into)
                self.behind.setdefault(joint, []).append(signal)
        self.ends = [EndRelays(circuit, end, self.station) for end in plan.ends]
        self.leaving: dict[Way, EndRelays] = {}
        """The first way out from each end."""
        self.arriving: dict[Way, EndRelays] = {}
        """Every way that leads to an end."""
        self._add_lines()
        self._limits: dict[SectionId, dict[Way, SectionId]] = {}
        for inside, way in ways_onto_line(self.track):
            self._limits.setdefault(self.track.section(way), {})[way] = inside
        self.far_throat: dict[RouteRelays, list[PairRelays]] = {}
        self.passages: dict[Passage, PassageRelays] = {}
        self.routes = {route.id: self._add_route(route) for route in table.routes}

    def outlook(self, way: Way) -> Outlook:
        """Towards a neighbour, the next signal is the neighbour's, and is not on our plan."""
        end = self.leaving.get(way)
        if end and end.end.far_station != end.end.station:
            return Outlook(end.end.first_block, None)
        return outlook(self.track, way)

    def _add_neighbours(self) -> None:
        for way in self.track.ways:
            section = self.sections[self.track.section(way)]
            for turn in self.track.onward(way):
                other = self.sections[self.track.section(turn.way)]
                if other is not section and other not in section.neighbours:
                    section.neighbours.append(other)

    def _add_lines(self) -> None:
        limits = {self.track.head(way.back).name: way for _, way in ways_onto_line(self.track)}
        for end in self.ends:
            ways = list(along_line(self.track, limits[end.end.limit]))
            self.leaving[ways[0]] = end
            self.arriving |= {way.back: end for way in ways}
            if first := outlook(self.track, ways[-1].back).signal:
                end.first_signal = self.signals[first]
            far = [each for each in self.ends if each.end.line == end.end.line and each is not end]
            if far:  # Both ends are ours, and each hears the other a cycle late.
                end.heard, end.hears = TRUE, {word: far[0].says[word].was for word in FAR_WORDS}
            else:
                end.heard = end.shelf.input("heard")
                end.hears = {w: end.heard & end.shelf.input(f"far_{w}") for w in FAR_WORDS}

    def _beyond_track(self, end_signal: SignalId) -> Iterator[PairRelays]:
        """The points of the far throat that lead onto a reception's track."""
        sections = self.plan.sections
        last = sections[self.plan.signals[end_signal].approach]
        if last.kind is not SectionKind.TRACK or not last.plain:
            return
        ways = [self.track.before(end_signal)]
        seen = set(ways)
        for way in ways:
            for turn in self.track.onward(way):
                if turn.point:
                    yield self.pair_of[turn.point]
                in_throat = sections[self.track.section(turn.way)].kind is SectionKind.THROAT
                if in_throat and turn.way not in seen:
                    seen.add(turn.way)
                    ways.append(turn.way)

    def _add_route(self, route: Route) -> RouteRelays:
        relays = RouteRelays(self.circuit, route, self.signals[route.start], self.station)
        relays.signal.routes.append(relays)
        relays.berth = berth(self.track, route)
        if departs(self.track, route):
            way = self._way_out(route)
            relays.line = self.outlook(way)
            relays.end = self.leaving.get(way) or self.arriving.get(way)
            relays.inward = way not in self.leaving
            if relays.end:
                relays.end.routes.append(relays)
                if relays.end.end.moving and not relays.inward:
                    relays.escorted = self._escort(relays.end, route.start)
        elif route.end_signal and route.kind is RouteKind.TRAIN:
            self.signals[route.end_signal].arriving.append(relays)
            for pair in dict.fromkeys(self._beyond_track(route.end_signal)):
                pair.receptions.append(relays)
                self.far_throat.setdefault(relays, []).append(pair)
        for point, lie in route.locks.items():
            self.pair_of[point].routes[lie].append(relays)
        for passage in passages_of(self.track, route):
            held = self.passages.get(passage) or self._add_passage(passage)
            held.routes.append(relays)
            if relays.passages and relays.passages[-1] not in held.earlier:
                held.earlier.append(relays.passages[-1])
            relays.passages.append(held)
        return relays

    def _escort(self, end: EndRelays, signal: SignalId) -> Expr:
        if signal not in end.escorts:
            shelf = self.circuit.shelf("escort", f"{signal}\t{end.end.name}")
            end.escorts[signal] = shelf.input("given")
        return end.escorts[signal]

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
