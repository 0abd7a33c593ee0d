"""What the logic's own relays keep true among themselves."""

from collections.abc import Iterator

from strilka.logic.circuit import Logic
from strilka.logic.expr import Expr, Relay, any_of, contacts
from strilka.plan.model import Plan, Position, SectionId
from strilka.proof.hints.model import Hint
from strilka.routes.model import Route, RouteKind, RouteTable


def reads(relay: Relay, kind: str) -> list[Relay]:
    """The relays of one kind of object that a relay's equation reads, in either cycle."""
    found = contacts(relay.equation) if relay.equation is not None else ()
    relays = (each if isinstance(each, Relay) else each.relay for each in found)
    return [each for each in dict.fromkeys(relays) if each.name.kind == kind]


class RelayHints:
    def __init__(self, plan: Plan, table: RouteTable, logic: Logic) -> None:
        self._plan = plan
        self._table = table
        self._logic = logic
        self._relay = logic.relay
        self.earlier: dict[Relay, dict[Relay, None]] = {}
        """For each passage, those that come just before it in some route."""
        self._on: dict[SectionId, dict[Relay, Route]] = {name: {} for name in plan.sections}
        for route in table.routes:
            passages = logic.passages[route.id]
            for place, (section, passage) in enumerate(zip(route.sections, passages, strict=True)):
                self._on[section][passage] = route
                earlier = self.earlier.setdefault(passage, {})
                if place:
                    earlier[passages[place - 1]] = None

    def hints(self) -> Iterator[Hint]:
        yield from self._acceptance()
        yield from self._points()
        yield from self._passages()
        for name in self._plan.signals:
            if routes := self._table.by_start.get(name):
                yield from self._routes(routes)
        for section in self._plan.sections:
            yield from self._progress(section)

    def _acceptance(self) -> Iterator[Hint]:
        """What holds alike whether a route is set in the usual way or by calling-on."""
        for route in self._table.routes:
            if route.kind is RouteKind.TRAIN:
                needs = [self._relay("route", route.id, "lockable")]
                needs += (
                    self._relay("point", p, f"can_lie_{n.leg}") for p, n in route.locks.items()
                )
                yield Hint([self._relay("route", route.id, "accepted")], needs, shortcut=True)

    def _points(self) -> Iterator[Hint]:
        for name in dict.fromkeys(self._plan.pair(point)[0] for point in self._plan.points):
            moving, minus = (self._relay("pair", name, role) for role in ("moving", "sent_minus"))
            yield Hint([moving], [self._relay("pair", name, "known")])
            for lie in Position:
                start, drive, held = (
                    self._relay("pair", name, f"{role}_{lie.leg}")
                    for role in ("start", "drive", "held")
                )
                yield Hint([start], [self._relay("pair", name, "free")], shortcut=True)
                yield Hint([moving, minus if lie is Position.MINUS else ~minus], [drive])
                yield Hint([~held], [~passage for passage in reads(held, "passage")])

    def _passages(self) -> Iterator[Hint]:
        alone: dict[Relay, Expr] = {}
        for section, routes in self._on.items():
            for role in ("held", "locked", "restored"):
                yield Hint([~self._relay("section", section, role)], [~each for each in routes])
            sides = {each: self._side(route, section) for each, route in routes.items()}
            for passage, side in sides.items():
                rivals = (each for each in sides if side is None or sides[each] in (None, side))
                alone[passage] = ~any_of(each for each in rivals if each is not passage)
        for route in self._table.routes:
            taken = [alone[passage] for passage in self._logic.passages[route.id]]
            yield Hint([self._relay("route", route.id, "accepted")], taken, shortcut=True)
        for passage, is_alone in alone.items():
            yield Hint([passage], [is_alone])

    def _side(self, route: Route, section: SectionId) -> SectionId | None:
        """For a shunt that may share its track, where it comes from."""
        facts = self._plan.sections[section]
        if route.kind is RouteKind.TRAIN or section != route.sections[-1]:
            return None
        if not facts.plain or facts.kind != "track":
            return None
        return (self._plan.signals[route.start].approach, *route.sections)[-2]

    def _routes(self, routes: list[Route]) -> Iterator[Hint]:
        signal = routes[0].start
        sets = [self._relay("route", route.id, "set") for route in routes]
        for place, route in enumerate(routes):
            follows = [
                *self._logic.passages[route.id],
                self._relay("route", route.id, "active"),
                self._relay("signal", signal, "set"),
                *(~other for other in sets[:place]),
            ]
            yield Hint([sets[place]], follows, [route.id])
        is_open, waiting, cancelling = (
            self._relay("signal", signal, role) for role in ("open", "waiting", "cancelling")
        )
        yield Hint([is_open | self._relay("signal", signal, "set")], [any_of(sets)])
        yield Hint([cancelling], [~is_open, ~waiting])

    def _progress(self, section: SectionId) -> Iterator[Hint]:
        """A movement that has got some way into a route has passed its first section."""
        entered, passed, steady = (
            self._relay("section", section, role) for role in ("entered", "passed", "steady")
        )
        yield Hint([entered], [~steady])
        for passage, route in self._on[section].items():
            if self._side(route, section):
                continue
            if place := route.sections.index(section):
                gone = self._relay("section", route.sections[place - 1], "passed")
                behind = any_of(self.earlier[passage])
                yield Hint([passage, behind, entered | passed], [gone], [route.id])
            elif route.kind is RouteKind.TRAIN:
                is_open = self._relay("signal", route.start, "open")
                yield Hint([passage, passed], [~is_open], [route.id])
            elif not self._is_berth(route):
                yield Hint([passage, passed], [~steady], [route.id])

    def _is_berth(self, route: Route) -> bool:
        return len(route.sections) == 1 and self._plan.sections[route.sections[0]].plain
