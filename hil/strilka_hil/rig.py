"""The whole system of one plan, on the virtual clock."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from strilka.block_centre.service import BlockCentre
from strilka.bus.core import Core
from strilka.bus.link import Link
from strilka.bus.roster import Roster, Service
from strilka.bus.site import Site
from strilka.bus.timing import NEVER
from strilka.bus.topics import Role
from strilka.interlocking.counters import Counters
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic
from strilka.object_controller.controller import ObjectController
from strilka.onboard.service import Onboard
from strilka.telemetry.register import Register
from strilka.track_circuit.service import TrackCircuits
from strilka.workstation.desk import Desk
from strilka.workstation.outcome import Outcome
from strilka_hil.faulty import FaultyChannel
from strilka_hil.network import Network
from strilka_hil.simulator.service import Simulator
from strilka_hil.simulator.terminal import Terminals, direct_dial

OPERATOR = "owner"
_START_MS = 20_000


class NotReadyError(Exception):
    """The station did not come up."""


class Rig:
    """Starts every service but the black box, and runs until the station is ready."""

    def __init__(
        self,
        site: Site,
        seed: int = 0,
        logic: Logic | None = None,
        rate: Callable[[], float] = lambda: 1.0,
    ) -> None:
        """`rate` gives the rate of each service's clock. `logic` replaces the first station's."""
        self.site = site
        self._rate, self._seed = rate, seed
        self.roster = Roster(site)
        first, *others = self.roster.stations
        self.logic = logic or build_logic(first.plan, first.table)
        self.logics = {first.station: self.logic}
        self.logics |= {each.station: build_logic(each.plan, each.table) for each in others}
        self.network = Network(site, seed)
        self._counters: dict[str, Counters] = defaultdict(Counters)
        for name, service in self.roster.services.items():
            if service.role is not Role.BLACKBOX:
                self.start(name, known_empty=True)
        if not self.network.run(_START_MS, self.is_ready):
            raise NotReadyError(f"{site.plan.name} was not ready within {_START_MS // 1000} s")
        # The first aspects and codes are still on their way to the field.
        self.network.run(_START_MS, lambda: self.desk.picture.has_caught_up(self.desk_ms))

    def start(self, name: str, known_empty: bool = False, site: Site | None = None) -> Core:
        """Starts a service, or starts it again with nothing but what it had on disk."""
        service = self.roster.services[name]
        links = [self.network.link(party, site or seat) for seat, party in service.seats]
        core = self._core(service, links, known_empty)
        self.network.start(core, self._rate())
        return core

    def _core(self, service: Service, links: list[Link], known_empty: bool) -> Core:
        link, logic = links[0], self.logics[service.site.station]
        if service.role is Role.INTERLOCKING:
            store, era_floor = self._counters[service.name], self.network.now_ms
            return FaultyChannel(link, logic, store, known_empty=known_empty, era_floor=era_floor)
        if service.role is Role.WORKSTATION:
            others = ((each, self.logics[each.site.station]) for each in links[1:])
            self.desk = Desk(link, logic, *others)
            return self.desk
        if service.role is Role.TRACK_CIRCUIT:
            return TrackCircuits(link, known_empty=known_empty)
        if service.role is Role.SIMULATOR:
            terminals = Terminals(direct_dial(self._terminal_server))
            self.simulator = Simulator(*links, terminals=terminals, seed=self._seed)
            return self.simulator
        if service.role is Role.ONBOARD:
            return Onboard(link, secret=service.name.encode())
        return (BlockCentre if service.role is Role.BLOCK_CENTRE else ObjectController)(*links)

    def _terminal_server(self) -> Register | None:
        node = self.network.nodes.get("onboard")
        return node.core.terminals if node and isinstance(node.core, Onboard) else None

    @property
    def desk_ms(self) -> int:
        return self.network.clock(self.desk.link.name)

    def is_ready(self) -> bool:
        return all(
            node.core.healthy(node.clock(self.network.now_ms))
            for node in self.network.nodes.values()
        )

    def do(self, line: str, operator: str = OPERATOR) -> Outcome:
        request = self.desk.submit(line, operator, self.desk_ms)
        self.network.wake(self.desk.link.name)
        self.network.run(NEVER, lambda: request.outcome)
        assert request.outcome is not None
        return request.outcome

    def state(self) -> dict[str, Any]:
        return self.desk.view(self.desk_ms)
