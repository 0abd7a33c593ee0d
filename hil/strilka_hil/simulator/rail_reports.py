"""The detectors as the messages write them. A station's report is rebuilt only when it changes."""

from collections.abc import Callable
from typing import Generic, TypeVar

from strilka import wire
from strilka.plan.model import Plan, SectionId
from strilka_hil.simulator.detectors import Detectors

_WRAP = 2**32
M = TypeVar("M", wire.RailsReport, wire.FeedReport)


class RailReports:
    def __init__(self, detectors: Detectors) -> None:
        self._detectors = detectors
        self.rails = _Assembly(wire.RailsReport, self._rails, detectors.changed).of
        self.feeds = _Assembly(wire.FeedReport, self._feed, detectors.feeds_changed).of

    def _rails(self, section: SectionId) -> wire.RailsReport:
        report = wire.RailsReport()
        if heads := self._detectors.heads.get(section):
            for node in heads.ends:
                head = report.heads.add(section=section, at=node)
                if not heads.failed:
                    head.epoch = heads.epoch
                    head.entered, head.left = heads.entered[node] % _WRAP, heads.left[node] % _WRAP
            return report
        for (hertz, keying_ms), level in self._detectors.circuits[section].heard:
            report.receivers.add(
                section=section, level=level, frequency_hz=hertz, keying_ms=keying_ms
            )
        return report

    def _feed(self, section: SectionId) -> wire.FeedReport:
        report = wire.FeedReport()
        if circuit := self._detectors.circuits.get(section):
            ohms = circuit.feed_ohm
            report.feeds.add(section=section, resistance=ohms.real, reactance=ohms.imag)
        return report


class _Assembly(Generic[M]):
    """Protobuf messages join end to end, so each section's bytes are kept until it changes."""

    def __init__(
        self, kind: type[M], write: Callable[[SectionId], M], changed: set[SectionId]
    ) -> None:
        self._kind: type[M] = kind
        self._write: Callable[[SectionId], M] = write
        self._changed = changed
        self._parts: dict[SectionId, bytes] = {}
        self._whole: dict[Plan, M] = {}

    def of(self, plan: Plan) -> M:
        while self._changed:
            self._parts.pop(section := self._changed.pop(), None)
            self._whole = {key: m for key, m in self._whole.items() if section not in key.sections}
        if plan not in self._whole:
            for section in plan.sections.keys() - self._parts.keys():
                self._parts[section] = self._write(section).SerializeToString()
            data = b"".join(map(self._parts.__getitem__, plan.sections))
            self._whole[plan] = self._kind.FromString(data)
        return self._whole[plan]
