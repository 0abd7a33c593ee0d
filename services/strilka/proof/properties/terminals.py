"""All that the properties may read of the logic: its inputs, its outputs and its timers' clocks."""

from collections.abc import Mapping
from typing import NamedTuple

from strilka.logic.circuit import Logic, Timer
from strilka.logic.expr import FALSE, Expr, Relay
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import LineEnd, Plan, PointId, Position, SectionId, SectionKind, SignalId


class Offer(NamedTuple):
    """A route that can be asked for."""

    route: str
    signal: SignalId
    shunt: bool
    lying: Mapping[PointId, Position]
    """Not trusted. It says which path to watch, and it is proved that no other ever opens."""


def far_end(plan: Plan, end: LineEnd) -> LineEnd:
    return next(each for each in plan.ends if each.line == end.line and each != end)


class Terminals:
    def __init__(self, plan: Plan, logic: Logic) -> None:
        self._plan = plan
        self._relays = logic.by_name
        self._timers: dict[tuple[str, str, str], Timer] = {t.done.name: t for t in logic.timers}
        self.live = self.station("live")
        self.known_empty = self.station("known_empty")

    def station(self, role: str) -> Relay:
        return self._input("station", "", role)

    def detected_clear(self, section: SectionId) -> Relay:
        return self._input("section", section, "clear")

    def detection_heard(self, section: SectionId) -> Relay:
        return self._input("section", section, "reported")

    def clear(self, section: SectionId) -> Relay:
        """As the station shows it. The `dummy` property ties this to the detection."""
        if self._plan.sections[section].kind is SectionKind.BLOCK:
            return self.detected_clear(section)
        return self._relays["section", section, "reads_clear"]

    def reported(self, section: SectionId) -> Relay:
        if self._plan.sections[section].kind is SectionKind.BLOCK:
            return self.detection_heard(section)
        return self._relays["section", section, "reads"]

    def named(self, section: SectionId) -> Relay:
        return self._input("section", section, "named")

    def contact(self, point: PointId, lie: Position) -> Relay:
        return self._input("point", point, f"{lie.leg}_contact")

    def detected(self, point: PointId, lie: Position) -> Expr:
        return self.contact(point, lie) & ~self.contact(point, lie.other)

    def shown(self, point: PointId, lie: Position) -> Relay:
        """As the station shows it. The `dummy` property ties this to the detection."""
        return self._relays["point", point, f"shows_{lie.leg}"]

    def lamp(self, signal: SignalId, lamp: Lamp) -> Relay:
        return self._input("signal", signal, f"{lamp.name.lower()}_lamp")

    def asked(self, kind: str, owner: str, what: str = "") -> Relay:
        return self._input(kind, owner, f"{what}_asked" if what else "asked")

    def accepted(self, kind: str, owner: str, what: str = "") -> Relay:
        """The station's answer to a command."""
        return self._relays[kind, owner, f"{what}_accepted" if what else "accepted"]

    def duty(self, kind: str, owner: str, what: str) -> Expr:
        """A responsible command is named, and the station finds it possible."""
        possible = self._relays[kind, owner, f"{what}_possible"]
        return self._input(kind, owner, f"{what}_named") & possible

    def restored(self, section: SectionId) -> Relay:
        return self._relays["section", section, "restored"]

    def routed(self, section: SectionId) -> Relay:
        """Locked by a route, and not just by the cold start."""
        return self._relays["section", section, "held"]

    def route_whole(self, route: str) -> Relay:
        return self._relays["route", route, "set"]

    def route_locked(self, route: str) -> Relay:
        """At least at its end."""
        return self._relays["route", route, "active"]

    def says(self, end: LineEnd, word: str) -> Relay:
        return self._relays["end", end.name, word]

    def heard(self, end: LineEnd) -> Relay:
        return self._input("end", end.name, "heard")

    def far(self, end: LineEnd, word: str) -> Relay:
        return self._input("end", end.name, f"far_{word}")

    def hears(self, end: LineEnd, word: str) -> Expr:
        if end.far_station != end.station:
            return self.heard(end) & self.far(end, word)
        return self.says(far_end(self._plan, end), word).was

    def escorted(self, signal: SignalId, end: LineEnd) -> Expr:
        """BL-6: the block centre answers for the next train at this signal, on this line."""
        name = ("escort", f"{signal}\t{end.name}", "given")
        return self._input(*name) if end.moving and name in self._relays else FALSE

    def locked(self, section: SectionId) -> Relay:
        return self._relays["section", section, "locked"]

    def held(self, point: PointId, lie: Position) -> Relay:
        return self._relays["pair", self._plan.pair(point)[0], f"held_{lie.leg}"]

    def drive(self, point: PointId, lie: Position) -> Relay:
        return self._relays["pair", self._plan.pair(point)[0], f"drive_{lie.leg}"]

    def driven(self, point: PointId) -> Expr:
        return self.drive(point, Position.PLUS) | self.drive(point, Position.MINUS)

    def shows(self, signal: SignalId) -> dict[Aspect, Relay]:
        """The open aspects that the logic can ask of a signal, but for calling-on."""
        aspects = (each for each in Aspect if each.is_open and each is not Aspect.CALLING_ON)
        names = {each: ("signal", signal, f"shows_{each.name.lower()}") for each in aspects}
        return {aspect: self._relays[n] for aspect, n in names.items() if n in self._relays}

    def calling_on(self, signal: SignalId) -> Relay | None:
        return self.output("signal", signal, "shows_calling_on")

    def codes(self) -> dict[tuple[SectionId, SectionId], list[Relay]]:
        """By a section and the next: whether it is fed, is yellow or better, and is green."""
        return {
            (SectionId(section), SectionId(toward)): [
                self._relays[kind, owner, level] for level in ("fed", "yellow", "green")
            ]
            for kind, owner, role in self._relays
            if (kind, role) == ("code", "fed")
            for section, toward in [owner.split("\t")]
        }

    def output(self, kind: str, owner: str, role: str) -> Relay | None:
        """One that only some objects have."""
        return self._relays.get((kind, owner, role))

    def timer(self, kind: str, owner: str, role: str) -> Timer:
        return self._timers[kind, owner, role]

    def _input(self, kind: str, owner: str, role: str) -> Relay:
        relay = self._relays[kind, owner, role]
        if relay.equation is not None:
            raise ValueError(f"{relay.name} is not an input")
        return relay
