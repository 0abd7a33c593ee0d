"""The onboard service: it hosts one unit for each locomotive that its driver reports."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from strilka import wire
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.positions import Identity
from strilka.bus.timing import LAPSE_MS, LONG_AGO
from strilka.bus.topics import AUTHORITIES, CABS, LOCOMOTIVES, POSITIONS, TELEMETRY, Role
from strilka.onboard.following import MovingLines
from strilka.onboard.mounting import Mounting, flaw_in
from strilka.onboard.supervision import Cause
from strilka.positioning.map import TrackMap
from strilka.telemetry.fix import Fix
from strilka.telemetry.register import Register

MOST_UNITS = 1000
_GREET_EVERY_MS = 50
_FORGET_MS = 60_000


class Onboard(Core):
    def __init__(self, link: Link, secret: bytes) -> None:
        """The link is the first station's. The units' keys are made from the secret."""
        super().__init__(link)
        self.terminals = Register()
        self.units: dict[str, Mounting] = {}
        self._secret = secret
        self._callers = {
            LOCOMOTIVES.address(self.site.station, name) for name in self.site.named(Role.SIMULATOR)
        }
        self._driver = 0
        self._time_ms = -1
        """The driver's clock, which last went on at `_heard_ms`."""
        self._trips = 0
        self._unfit: set[tuple[str, int]] = set()
        self._brakes: Counter[Cause] = Counter()
        self._called = False
        self._heard_ms = self._answered_ms = self._worked_ms = LONG_AGO
        self._born_ms: int | None = None
        """Of a report that is yet to be answered."""

    @cached_property
    def _chart(self) -> TrackMap:
        return TrackMap(self.site.whole.plan)

    @cached_property
    def _lines(self) -> MovingLines | None:
        if not self.site.named(Role.BLOCK_CENTRE):
            return None
        return MovingLines(self._chart, self.site.speed)

    def receive(self, address: str, payload: bytes, now_ms: int) -> None:
        self._called |= address in self._callers
        super().receive(address, payload, now_ms)

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is LOCOMOTIVES:
            if heard.letter.incarnation != self._driver:
                self._driver, self.units, self._time_ms = heard.letter.incarnation, {}, -1
            report = heard.letter.locomotive_report
            self._step(report)
            if report.time_ms > self._time_ms:
                self._time_ms, self._heard_ms = report.time_ms, now_ms
            # A driver that only repeats itself tells nothing of how its trains move.
            if (now_ms - self._heard_ms) * min(1.0, self.site.speed) < LAPSE_MS:
                self._born_ms = heard.born_ms
        elif heard.topic is AUTHORITIES:
            for granted in heard.letter.authorities.trains:
                if unit := self.units.get(granted.train):
                    unit.hear_centre(granted)

    def hear_receiver(self, train: str, fix: Fix) -> None:
        """A fix of a real satellite receiver, which replaces the one on the device topic."""
        if unit := self.units.get(train):
            unit.hear_receiver(fix)

    def work(self, now_ms: int) -> None:
        self._worked_ms = now_ms
        if self._born_ms is not None and now_ms - self._born_ms <= LAPSE_MS:
            self._answer(now_ms)
        elif self._called and now_ms - self._answered_ms >= _GREET_EVERY_MS:
            # With no trains nothing is said, so the driver has no clock to echo until it is told.
            self.send(CABS, wire.CabCommand(), now_ms)
            self._answered_ms = now_ms
        self._born_ms, self._called = None, False
        if (now_ms - self._heard_ms) * min(1.0, self.site.speed) > _FORGET_MS:
            self.units.clear()
        if reports := self.terminals.take(now_ms):
            self.send(TELEMETRY, reports, now_ms)

    def healthy(self, now_ms: int) -> bool:
        return now_ms - self._worked_ms <= 2 * LAPSE_MS

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("onboard_units", "Units that are running.", len(self.units))
        for cause in Cause:
            text, labels = "Emergency brakes applied, by their cause.", {"cause": cause.value}
            yield Metric("onboard_brakes_total", text, self._brakes[cause], labels)
        yield from self.terminals.metrics()

    def _step(self, report: wire.LocomotiveReport) -> None:
        before, self.units = self.units, {}
        unfit, self._unfit = self._unfit, set()
        for sensed in report.locomotives[:MOST_UNITS]:
            unit = before.get(sensed.train)
            if unit is None or unit.trip != sensed.trip:
                unit = self._start(sensed, told=(sensed.train, sensed.trip) in unfit)
            if unit is None:
                continue
            self.units[sensed.train] = unit
            braked = unit.cab and unit.cab.brake
            unit.step(sensed, report.time_ms)
            if not braked and unit.cab and (cause := unit.cab.brake):
                self._brakes[cause] += 1
                self.log("warning", "unit_brakes", train=unit.train, cause=cause.value)

    def _start(self, sensed: wire.Locomotive, told: bool) -> Mounting | None:
        """A trip whose beginning was missed is not taken up, and so its train is stopped."""
        if flaw := flaw_in(sensed.setup) if sensed.HasField("setup") else "it has no setup":
            self._unfit.add((sensed.train, sensed.trip))
            if not told:
                self.log("warning", "unit_not_started", train=sensed.train, cause=flaw)
            return None
        self._trips += 1
        identity = Identity(sensed.train, self._secret, self.link.signer)
        trip_id = self.link.incarnation + self._trips
        return Mounting(self._chart, self._lines, sensed, identity, trip_id)

    def _answer(self, now_ms: int) -> None:
        units, self._answered_ms = self.units.values(), now_ms
        cabs = wire.CabCommand(valid_ms=LAPSE_MS, cabs=[unit.output for unit in units])
        self.send(CABS, cabs, now_ms)
        if reports := [signed for unit in units if (signed := unit.report())]:
            self.send(POSITIONS, wire.PositionReports(reports=reports), now_ms)
