"""The whole system of one station, on the virtual clock."""

from collections.abc import Callable
from typing import Any

from strilka.bus.core import Core
from strilka.bus.link import Link
from strilka.bus.site import CHANNELS, Site
from strilka.bus.timing import LAPSE_MS, NEVER
from strilka.bus.topics import Role
from strilka.interlocking.counters import Counters
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic
from strilka.object_controller.controller import ObjectController
from strilka.track_circuit.service import TrackCircuits
from strilka.workstation.desk import Desk
from strilka.workstation.outcome import Outcome
from strilka_hil.faulty import FaultyChannel
from strilka_hil.network import Network
from strilka_hil.simulator.service import Simulator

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
        """`rate` gives the rate of each service's clock."""
        self.site = site
        self._rate = rate
        self.logic = logic or build_logic(site.plan, site.table)
        self.network = Network(site, seed)
        self._counters = {name: Counters() for name in CHANNELS}
        for name, role in site.parties.items():
            if role is not Role.BLACKBOX:
                self.start(name, known_empty=True)
        if not self.network.run(_START_MS, self.is_ready):
            raise NotReadyError(f"{site.plan.name} was not ready within {_START_MS // 1000} s")
        # So that a scenario's first line finds the block signals lit.
        self.network.run(LAPSE_MS, lambda: self.desk.picture.has_caught_up(self.desk_ms))

    def start(self, name: str, known_empty: bool = False, site: Site | None = None) -> Core:
        """Starts a service, or starts it again with nothing but what it had on disk."""
        core = self._core(self.network.link(name, site), known_empty)
        self.network.start(core, self._rate())
        return core

    def _core(self, link: Link, known_empty: bool) -> Core:
        role = self.site.parties[link.name]
        if role is Role.INTERLOCKING:
            store, era_floor = self._counters[link.name], self.network.now_ms // 1000
            return FaultyChannel(
                link, self.logic, store, known_empty=known_empty, era_floor=era_floor
            )
        if role is Role.WORKSTATION:
            self.desk = Desk(link, self.logic)
            return self.desk
        makers: dict[Role, Callable[[Link], Core]] = {
            Role.OBJECT_CONTROLLER: ObjectController,
            Role.TRACK_CIRCUIT: TrackCircuits,
            Role.SIMULATOR: Simulator,
        }
        return makers[role](link)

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
