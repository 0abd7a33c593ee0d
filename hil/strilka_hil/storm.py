"""One seed of the fault simulation: the real cores under the whole fault model, and worse."""

import itertools
import random
from collections.abc import Callable

from strilka.bus.link import Packet
from strilka.bus.site import CHANNELS, Site
from strilka.bus.timing import CLOCK_TOLERANCE
from strilka.logic.circuit import Logic
from strilka_hil.historian import Historian
from strilka_hil.network import Weather
from strilka_hil.rig import OPERATOR, Rig
from strilka_hil.traffic import findings, random_command, start_train

STORM_MS = 8000
RECOVERY_MS = 20_000
_RESTARTABLE = (*CHANNELS, "object-controller", "track-circuit", "workstation")


class Storm:
    def __init__(self, site: Site, logic: Logic, seed: int) -> None:
        self.random = random.Random(seed)
        self.rig = Rig(site, seed, logic, rate=self._rate)
        self.network = self.rig.network
        self.historian = Historian(self.rig)
        self._faulty = self.random.choice("ABC")
        self._overheard: list[Packet] = []
        self.network.taps.append(self._overhear)

    def run(self) -> list[str]:
        """All that went wrong: what the referee and the historian saw, or a failure to recover."""
        rig, chance = self.rig, self.random
        route = chance.choice(rig.site.table.routes)
        rig.do(f"route {route.start} {route.to}")
        start_train(rig, "1", rig.site.plan.signals[route.start], speed_kmh=40)
        troubles = (
            *(self._weather, self._partition, self._calm, self._crash, self._stall) * 2,
            *(self._restart, self._command) * 4,
            self._miscompute,
            self._replay,
        )
        end_ms = self.network.now_ms + STORM_MS
        while self.network.now_ms < end_ms:
            chance.choice(troubles)()
            self.network.run(int(chance.choice((30, 300, 1500)) * chance.random()))
        return self._recover() + findings(rig) + self.historian.objections

    def _recover(self) -> list[str]:
        self._calm()
        while self._restart():
            pass
        self.network.run(1500)
        self.rig.do(f"repair channel {self._faulty}")
        for _ in range(RECOVERY_MS // 200):
            if self.rig.is_ready():
                return []
            self.network.run(200)
        return ["the station did not recover once the faults had ended"]

    def _rate(self) -> float:
        return 1 + (self.random.random() - 0.5) * CLOCK_TOLERANCE * 0.9

    def _overhear(self, sender: str, packet: Packet) -> None:
        if sender and self.random.random() < (0.5 if "/command/" in packet.address else 0.02):
            self._overheard.append(packet)

    def _weather(self) -> None:
        weather, choice = self.network.weather, self.random.choice
        weather.loss = choice((0.0, 0.02, 0.1, 0.4))
        weather.duplication = choice((0.0, 0.2))
        weather.jitter_ms = choice((0, 10, 40, 200, 1500))

    def _partition(self) -> None:
        """Any of the links, one way or both; or one service cut off; or the broker gone."""
        links = list(itertools.permutations(self.rig.site.parties, 2))
        lone = self.random.choice(_RESTARTABLE)
        self.network.weather.cut = set(
            self.random.choice(
                (
                    self.random.sample(links, 6),
                    self.random.sample(list(itertools.permutations(CHANNELS, 2)), 3),
                    [link for link in links if lone in link],
                    [link for link in links if lone == link[1]],
                    links,
                )
            )
        )

    def _calm(self) -> None:
        self.network.weather = Weather()

    def _crash(self) -> None:
        name = self.random.choice(CHANNELS + _RESTARTABLE)
        self.network.kill(name)
        if self.random.random() < 0.5:
            self.rig.start(name)

    def _restart(self) -> bool:
        dead = [name for name in _RESTARTABLE if name not in self.network.nodes]
        if dead:
            self.rig.start(self.random.choice(dead))
        return bool(dead)

    def _stall(self) -> None:
        if (name := self.random.choice(CHANNELS + _RESTARTABLE)) in self.network.nodes:
            self.network.stall(name, self.random.randrange(100, 2500))

    def _miscompute(self) -> None:
        self._say(
            lambda: (
                f"fail channel {self._faulty} {self.random.choice(('result', 'inputs', 'clock'))}"
            )
        )

    def _command(self) -> None:
        self._say(lambda: random_command(self.rig.site, self.random))

    def _say(self, line: Callable[[], str]) -> None:
        if "workstation" in self.network.nodes:
            self.rig.desk.submit(line(), OPERATOR, self.rig.desk_ms)
            self.network.wake("workstation")

    def _replay(self) -> None:
        for packet in self.random.sample(self._overheard, min(20, len(self._overheard))):
            self.network.publish(packet)
