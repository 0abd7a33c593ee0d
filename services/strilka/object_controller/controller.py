"""The object controller."""

from collections.abc import Iterator

from strilka import wire
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO
from strilka.object_controller.feedback import Feedback
from strilka.object_controller.halves import NOTHING, Half
from strilka.object_controller.neighbours import Neighbours


class ObjectController(Core):
    def __init__(self, link: Link, *borders: Link) -> None:
        """With a further link to each neighbouring station."""
        super().__init__(link, *borders)
        self._neighbours = Neighbours(self.site.plan, borders)
        self.halves = (Half(self.site.plan), Half(self.site.plan))
        self.feedback = Feedback(self.site.plan)
        self.orders = NOTHING
        self.lapses = 0
        self._live = False
        self._differed_ms = LONG_AGO
        self._epochs: list[int] = []
        self._driven: tuple[object, int] = (None, LONG_AGO)
        """What the devices were last told, and until when it holds."""
        self._escorts: tuple[list[wire.Escort], int] = ([], LONG_AGO)
        """The block centre's word (BL-6), and until when it holds."""
        self._compared: object = None
        self._reported: tuple[object, wire.ControllerReport] = (None, wire.ControllerReport())

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is topics.RESULT:
            for half in self.halves:
                half.hear(heard, now_ms)
        elif heard.topic is topics.FEEDBACK:
            self.feedback.hear(heard)
        elif heard.topic is topics.LINE:
            self._neighbours.hear(heard)
        elif heard.topic is topics.ESCORTS:
            self._escorts = (list(heard.letter.escorts.escorts), heard.born_ms + LAPSE_MS)

    def work(self, now_ms: int) -> None:
        self.feedback.expire(now_ms)
        self._decide(now_ms)
        if (compared := (self.orders, self.feedback.version)) != self._compared:
            self._compared = compared
            self.feedback.compare(self.orders, now_ms)
        self._drive(now_ms)
        self._report(now_ms)
        for due_ms in (*self.feedback.deadlines(now_ms), *self._neighbours.deadlines(now_ms)):
            self.wake_at(due_ms)

    def healthy(self, now_ms: int) -> bool:
        return self._live

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("lapses_total", "Times that every output was dropped.", self.lapses)
        yield Metric("signals_open", "Signals that are driven open.", len(self.orders.signals))
        yield Metric("field_faults", "Faults of devices.", len(self._reported[1].faults))

    def _decide(self, now_ms: int) -> None:
        one, other = self.halves
        one.expire(now_ms)
        other.expire(now_ms)
        # A driver with a new epoch has dropped its outputs, so the logic has to be told.
        driver_lapsed = (epochs := self.feedback.epochs) != self._epochs
        self._epochs = epochs
        differ = (one.live, one.acted, one.orders()) != (other.live, other.acted, other.orders())
        if differ:
            if now_ms - self._differed_ms > LAPSE_MS:
                self.log("error", "own channels differ")
            self._differed_ms = now_ms
        if differ or driver_lapsed or not epochs:
            one.live = other.live = False
        if self._live != one.live:
            self._live = one.live
            self.lapses += not one.live
            self.log("info" if one.live else "warning", "live" if one.live else "outputs lapsed")
        self.orders = one.orders()
        if self._live:
            self.wake_at(min(one.until_ms, other.until_ms))

    def _drive(self, now_ms: int) -> None:
        one, other = self.halves
        until_ms = min(one.until_ms, other.until_ms) if self._live else now_ms
        said = (self.orders, self._epochs, self._live)
        # Each agreed entry extends the time, but not each one is worth a message.
        renewed = self._live and until_ms - self._driven[1] >= HEARTBEAT_MS // 2
        every_ms = HEARTBEAT_MS + 50 if self._live else HEARTBEAT_MS
        if not self.is_due(topics.DRIVE, now_ms, every_ms, renewed or said != self._driven[0]):
            return
        self._driven = (said, until_ms)
        command = wire.DeviceCommand(
            valid_ms=until_ms - now_ms,
            epochs=self._epochs,
            codes=self.orders.codes,
            supply=self.orders.supply,
        )
        for point, drive in self.orders.motors.items():
            command.motors.add(point=point, drive=drive)
        for signal, (steady, flashing) in self.orders.signals.items():
            command.signals.add(signal=signal, steady=steady, flashing=flashing)
        self.send(topics.DRIVE, command, now_ms)
        for border, report in self._neighbours.reports(self.orders.lines, command.valid_ms):
            self.send(topics.LINE, report, now_ms, border)

    def _report(self, now_ms: int) -> None:
        disobedient = self.feedback.disobedient(now_ms)
        differed = now_ms - self._differed_ms < 5 * LAPSE_MS
        far_ends = self._neighbours.far_ends(now_ms)
        escorts = self._escorts[0] if now_ms < self._escorts[1] else []
        if escorts:
            self.wake_at(self._escorts[1])
        basis = (self.feedback.version, disobedient, self._live, differed, far_ends, escorts)
        if changed := basis != self._reported[0]:
            report = self.feedback.report(disobedient)
            report.live = self._live
            report.lines.extend(far_ends)
            report.escorts.extend(escorts)
            if differed:
                report.faults.add(kind=wire.FieldFaultKind.FIELD_FAULT_KIND_CHANNELS_DIFFER)
            self._reported = (basis, report)
        if self.is_due(topics.FIELD, now_ms, HEARTBEAT_MS, changed):
            report = self._reported[1]
            report.acted.era, report.acted.number = max(half.acted for half in self.halves)
            self.send(topics.FIELD, report, now_ms)
