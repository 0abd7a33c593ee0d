"""What the devices say, and whether they are doing what they were told."""

from collections.abc import Iterator
from dataclasses import dataclass

from strilka import wire
from strilka.bus.lamps import LAMP_BITS
from strilka.bus.link import Heard
from strilka.bus.timing import LAPSE_MS
from strilka.object_controller.halves import Orders
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan

READBACK_MS = LAPSE_MS
"""How long a device may take to do as it is told, and say so."""

_STOP_LAMPS = LAMP_BITS[Lamp.RED] | LAMP_BITS[Lamp.BLUE]
_Kind = wire.FieldFaultKind
Fault = tuple[wire.FieldFaultKind, str]


@dataclass
class _Driver:
    content: bytes
    report: wire.DeviceReport
    stale_ms: int


class Feedback:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.drivers: dict[str, _Driver] = {}
        self.points: dict[str, wire.PointFeedback] = {}
        self.signals: dict[str, wire.SignalFeedback] = {}
        self.version = 0
        """Rises whenever what the devices say changes."""
        self.epochs: list[int] = []
        self._wrong_since_ms: dict[Fault, int] = {}

    def hear(self, heard: Heard) -> None:
        report = heard.letter.device_report
        content, last = report.SerializeToString(), self.drivers.get(heard.sender)
        self.drivers[heard.sender] = _Driver(content, report, heard.born_ms + LAPSE_MS)
        if last is None or last.content != content:
            self._index()

    def expire(self, now_ms: int) -> None:
        for name in [name for name, driver in self.drivers.items() if now_ms >= driver.stale_ms]:
            del self.drivers[name]
            self._index()

    def compare(self, orders: Orders, now_ms: int) -> None:
        """Notes since when each device has differed from its orders."""
        self._wrong_since_ms = {
            fault: self._wrong_since_ms.get(fault, now_ms) for fault in self._differences(orders)
        }

    def disobedient(self, now_ms: int) -> list[Fault]:
        return [
            f for f, since_ms in self._wrong_since_ms.items() if now_ms - since_ms >= READBACK_MS
        ]

    def deadlines(self, now_ms: int) -> Iterator[int]:
        for driver in self.drivers.values():
            yield driver.stale_ms
        for since_ms in self._wrong_since_ms.values():
            if since_ms + READBACK_MS > now_ms:
                yield since_ms + READBACK_MS

    def report(self, disobedient: list[Fault]) -> wire.ControllerReport:
        """A device that disobeys is not believed: it is undetected, or its lamps unproved."""
        report, faults = wire.ControllerReport(), list(disobedient)
        for name in self._plan.points:
            point = self.points.get(name, wire.PointFeedback())
            obeys = (_Kind.FIELD_FAULT_KIND_MOTOR_READBACK, name) not in disobedient
            report.points.append(point.detection if obeys else wire.Detection.DETECTION_UNSPECIFIED)
            if point.overload:
                faults.append((_Kind.FIELD_FAULT_KIND_OVERLOAD, name))
            if point.earth_leakage:
                faults.append((_Kind.FIELD_FAULT_KIND_EARTH_LEAKAGE, name))
        for signal in self._plan.signals:
            obeys = (_Kind.FIELD_FAULT_KIND_SIGNAL_READBACK, signal) not in disobedient
            report.lamps.append(
                self.signals[signal].proved if obeys and signal in self.signals else 0
            )
            if signal in self.signals and self.signals[signal].on_reserve:
                faults.append((_Kind.FIELD_FAULT_KIND_FILAMENT, signal))
        for kind, what in faults:
            report.faults.add(kind=kind, object=what)
        return report

    def _index(self) -> None:
        """An object that is reported twice is reported by nobody who can be believed."""
        self.version += 1
        self.epochs = [driver.report.epoch for driver in self.drivers.values()]
        self.points, self.signals = {}, {}
        for driver in self.drivers.values():
            for point in driver.report.points:
                twice = point.point in self.points
                self.points[point.point] = wire.PointFeedback() if twice else point
            for signal in driver.report.signals:
                twice = signal.signal in self.signals
                self.signals[signal.signal] = wire.SignalFeedback() if twice else signal

    def _differences(self, orders: Orders) -> Iterator[Fault]:
        for name, point in self.points.items():
            # A motor that is told to run may be still: it stops by itself at the end of its stroke.
            if point.drive and point.drive != orders.motors.get(name):
                yield _Kind.FIELD_FAULT_KIND_MOTOR_READBACK, name
        for name, signal in self.signals.items():
            steady, flashing = orders.signals.get(name, (0, 0))
            if (signal.steady & ~_STOP_LAMPS, signal.flashing) != (steady & ~_STOP_LAMPS, flashing):
                yield _Kind.FIELD_FAULT_KIND_SIGNAL_READBACK, name
