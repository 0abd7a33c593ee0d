"""What the duty officer reads off the workstation, and for how long each thing has been so."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from strilka.bus.site import Site
from strilka.plan.aspects import Aspect
from strilka.plan.model import Signal, SignalKind
from strilka.plan.track import Track, Way
from strilka.routes.model import Route
from strilka_hil.demonstration.timetable import Service, service_of

_AT_SIGNAL_M = 60
"""The onboard unit keeps a train back by its error bound, and the driver by a little more."""


class Stopwatch:
    """Times how long each of some conditions has held without a break."""

    def __init__(self) -> None:
        self._since_s: dict[str, float] = {}

    def read(self, holding: Iterable[str], now_s: float) -> dict[str, float]:
        self._since_s = {key: self._since_s.get(key, now_s) for key in holding}
        return {key: now_s - since_s for key, since_s in self._since_s.items()}


@dataclass(frozen=True)
class Train:
    id: str
    service: Service | None
    east: bool
    section: str
    """Its head's."""
    stood_s: float
    """0 while it moves."""
    at_signal: Signal | None
    """The signal right before its head."""


class Panel:
    def __init__(self, site: Site) -> None:
        self.plan, self.table = site.plan, site.table
        self.station_of: dict[str, str] = {
            section: name for name, sections in site.plan.stations.items() for section in sections
        }
        self.trains: list[Train] = []
        self.sections: dict[str, Any] = {}
        self.signals: dict[str, Any] = {}
        self.points: dict[str, Any] = {}
        self._track = Track(site.plan)
        self._exits: dict[tuple[str, bool], Signal] = {
            (signal.approach, self._track.before(name).forward): signal
            for name, signal in site.plan.signals.items()
            if signal.kind is SignalKind.EXIT
        }
        self._clear, self._standing = Stopwatch(), Stopwatch()
        self._clear_s: dict[str, float] = {}

    def read(self, view: dict[str, Any], now_s: float) -> None:
        self.sections, self.signals, self.points = view["sections"], view["signals"], view["points"]
        clear = (name for name, each in self.sections.items() if not each["occupied"])
        self._clear_s = self._clear.read(clear, now_s)
        trains = view["simulation"]["trains"]
        stood_s = self._standing.read((t["id"] for t in trains if not t["speed_kmh"]), now_s)
        self.trains = [self._train(each, stood_s.get(each["id"], 0)) for each in trains]

    def clear_s(self, section: str) -> float:
        return self._clear_s.get(section, 0)

    def is_clear(self, section: str) -> bool:
        """And has been for long enough that the interlocking believes it (TD-1)."""
        return self.clear_s(section) >= self.plan.timings.clear_s

    def is_open(self, signal: str) -> bool:
        return Aspect(self.signals[signal]["aspect"]).is_open

    def route_from(self, signal: str) -> Route | None:
        """While it is set from end to end."""
        return self.table.by_id.get(self.signals[signal]["route"])

    def holder(self, section: str) -> Route | None:
        return self.table.by_id.get(self.sections[section]["route"])

    def exit_from(self, track: str, east: bool) -> Signal | None:
        return self._exits.get((track, east))

    def _train(self, train: dict[str, Any], stood_s: float) -> Train:
        # Every piece of the plan is written from west to east.
        east = sum(each["front_m"] - each["rear_m"] for each in train["stretches"]) > 0
        head = train["stretches"][0]
        way = Way(head["piece"], east)
        left_m = self._track.piece(way).length_m - head["front_m"] if east else head["front_m"]
        signal = self._track.signal_ahead(way) if left_m < _AT_SIGNAL_M else None
        return Train(train["id"], service_of(train["id"]), east, train["section"], stood_s, signal)
