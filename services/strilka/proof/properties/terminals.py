"""All that the properties may read of the logic: its inputs, its outputs and its timers' clocks."""

from collections.abc import Mapping
from typing import NamedTuple

from strilka.logic.circuit import Logic, Timer
from strilka.logic.expr import Expr, Relay
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import Plan, PointId, Position, SectionId, SignalId


class Offer(NamedTuple):
    """A route that can be asked for."""

    route: str
    signal: SignalId
    shunt: bool
    lying: Mapping[PointId, Position]
    """Not trusted. It says which path to watch, and it is proved that no other ever opens."""


class Terminals:
    def __init__(self, plan: Plan, logic: Logic) -> None:
        self._plan = plan
        self._relays = logic.by_name
        self._timers: dict[tuple[str, str, str], Timer] = {t.done.name: t for t in logic.timers}
        self.live = self.station("live")
        self.known_empty = self.station("known_empty")

    def station(self, role: str) -> Relay:
        return self._input("station", "", role)

    def clear(self, section: SectionId) -> Relay:
        return self._input("section", section, "clear")

    def reported(self, section: SectionId) -> Relay:
        return self._input("section", section, "reported")

    def named(self, section: SectionId) -> Relay:
        return self._input("section", section, "named")

    def contact(self, point: PointId, lie: Position) -> Relay:
        return self._input("point", point, f"{lie.leg}_contact")

    def detected(self, point: PointId, lie: Position) -> Expr:
        return self.contact(point, lie) & ~self.contact(point, lie.other)

    def lamp(self, signal: SignalId, lamp: Lamp) -> Relay:
        return self._input("signal", signal, f"{lamp.name.lower()}_lamp")

    def asked(self, kind: str, owner: str, what: str = "") -> Relay:
        return self._input(kind, owner, f"{what}_asked" if what else "asked")

    def locked(self, section: SectionId) -> Relay:
        return self._relays["section", section, "locked"]

    def held(self, point: PointId, lie: Position) -> Relay:
        return self._relays["pair", self._plan.pair(point)[0], f"held_{lie.leg}"]

    def drive(self, point: PointId, lie: Position) -> Relay:
        return self._relays["pair", self._plan.pair(point)[0], f"drive_{lie.leg}"]

    def driven(self, point: PointId) -> Expr:
        return self.drive(point, Position.PLUS) | self.drive(point, Position.MINUS)

    def shows(self, signal: SignalId) -> dict[Aspect, Relay]:
        """The open aspects that the logic can ask of a signal."""
        names = {a: ("signal", signal, f"shows_{a.name.lower()}") for a in Aspect if a.is_open}
        return {aspect: self._relays[n] for aspect, n in names.items() if n in self._relays}

    def timer(self, kind: str, owner: str, role: str) -> Timer:
        return self._timers[kind, owner, role]

    def _input(self, kind: str, owner: str, role: str) -> Relay:
        relay = self._relays[kind, owner, role]
        if relay.equation is not None:
            raise ValueError(f"{relay.name} is not an input")
        return relay
