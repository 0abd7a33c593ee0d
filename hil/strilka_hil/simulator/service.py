"""The simulated railway on the bus, where it is a device driver like any other."""

import math
from collections.abc import Iterator

from strilka import wire
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.output_guard import OutputGuard
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO
from strilka.bus.topics import DRIVE, FEEDBACK, INSTRUCTION, RAILS, SIMULATION
from strilka_hil.simulator import reports
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.instructor import Instructor
from strilka_hil.simulator.railway import Railway

STATE_MOVING_MS = 250
STATE_STILL_MS = 500
_MOST_ANSWERS = 8


class Simulator(Core):
    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.railway = Railway(self.site.plan)
        self.guard = OutputGuard(link.incarnation)
        self._instructor = Instructor(self.railway)
        self._answers: dict[int, wire.Answer] = {}
        self._outputs: reports.Outputs = ({}, {})
        self._started_ms: int | None = None
        self._worked_ms = LONG_AGO
        self._down = self.railway.down
        self._rails = reports.rails_report(self.railway)
        self._devices = (self.railway.device_changes, self.guard.epoch)
        self._feedback = reports.device_report(self.railway, self.guard.epoch)
        self._scenery: wire.SimulatorState | None = None
        """None when something has changed that the workstation must be told at once."""

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is DRIVE:
            self._obey(heard.letter.device_command, heard.born_ms, now_ms)
        elif heard.topic is INSTRUCTION:
            self._answer(heard.letter.instruction, heard.letter.incarnation, now_ms)

    def work(self, now_ms: int) -> None:
        railway = self.railway
        self._worked_ms = now_ms
        self._catch_up(now_ms)
        self._announce_rails(now_ms)
        if (devices := (railway.device_changes, self.guard.epoch)) != self._devices:
            self._devices, self._scenery = devices, None
            self._feedback = reports.device_report(railway, self.guard.epoch)
        self.announce(FEEDBACK, self._feedback, now_ms, HEARTBEAT_MS)
        if railway.news or railway.referee.untold:
            self._log_news()
        moving = any(train.moving for train in railway.trains.values())
        every_ms = STATE_MOVING_MS if moving else STATE_STILL_MS
        if self.is_due(SIMULATION, now_ms, every_ms, self._scenery is None):
            self.send(SIMULATION, self.state(), now_ms)
        self.wake_at(self.guard.drop_ms)
        if (due_s := railway.next_change_s()) < math.inf:
            wait_ms = math.ceil((due_s - railway.now_s) * 1000 / self.site.speed)
            self.wake_at(now_ms + max(1, wait_ms))

    def state(self) -> wire.SimulatorState:
        """What somebody by the track would have seen at the last tick."""
        if self._scenery is None:
            self._scenery = reports.scenery(self.railway)
            self._scenery.answers.extend(self._answers.values())
            for kind, name, fault in self._instructor.failures:
                self._scenery.failures.add(kind=kind, object=name, fault=fault)
        state = wire.SimulatorState(
            time_ms=round(self.railway.now_s * 1000),
            trains=map(reports.train_report, self.railway.trains.values()),
        )
        state.MergeFrom(self._scenery)
        return state

    def healthy(self, now_ms: int) -> bool:
        return now_ms - self._worked_ms <= LAPSE_MS

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("trains", "Trains on the simulated railway.", len(self.railway.trains))
        text = "Times that the outputs dropped for want of renewal."
        yield Metric("output_lapses_total", text, self.guard.lapses)
        for kind, count in self.railway.referee.counts.items():
            yield Metric("findings_total", "The referee's findings.", count, {"kind": kind.value})

    def _obey(self, command: wire.DeviceCommand, born_ms: int, now_ms: int) -> None:
        if self.guard.admit(command, born_ms, now_ms):
            outputs = reports.outputs_of(command, self.site.plan)
            if outputs != self._outputs:
                self._catch_up(now_ms)
                self._drive(outputs)

    def _answer(self, instruction: wire.Instruction, incarnation: int, now_ms: int) -> None:
        action, last = instruction.WhichOneof("action"), self._answers.get(incarnation)
        if action is None or (last is not None and instruction.serial <= last.serial):
            return
        self._catch_up(now_ms)
        answer = wire.Answer(incarnation=incarnation, serial=instruction.serial)
        try:
            self._instructor.obey(instruction)
        except Refusal as refusal:
            answer.refusal = str(refusal)
        self.log(
            "info", "instruction", action=action, by=instruction.operator, refusal=answer.refusal
        )
        self._answers.pop(incarnation, None)
        self._answers[incarnation] = answer
        if len(self._answers) > _MOST_ANSWERS:
            del self._answers[next(iter(self._answers))]
        self._scenery = None
        self._announce_rails(now_ms)

    def _catch_up(self, now_ms: int) -> None:
        """However late the tick, outputs drop at their own moment of railway time."""
        if self.guard.drop_ms <= now_ms:
            self._run_to(self.guard.drop_ms, now_ms)
            self.guard.lapse(now_ms)
            self._drive(({}, {}))
            self.log("warning", "outputs_lapsed")
        self._run_to(now_ms, now_ms)

    def _run_to(self, time_ms: int, now_ms: int) -> None:
        if self._started_ms is None:
            self._started_ms = time_ms
        while self.railway.advance((time_ms - self._started_ms) * self.site.speed / 1000):
            self._announce_rails(now_ms)

    def _drive(self, outputs: reports.Outputs) -> None:
        self._outputs = outputs
        self.railway.drive(*outputs)

    def _announce_rails(self, now_ms: int) -> None:
        if self.railway.down is not self._down:
            self._down, self._scenery = self.railway.down, None
            self._rails = reports.rails_report(self.railway)
        self.announce(RAILS, self._rails, now_ms, HEARTBEAT_MS)

    def _log_news(self) -> None:
        for name, details in self.railway.news:
            self.log("warning" if name == "signal_closed_too_late" else "info", name, **details)
        for finding in self.railway.referee.untold:
            self.log("error", "finding", kind=finding.kind.value, text=finding.text)
        self.railway.news.clear()
        self.railway.referee.untold.clear()
        self._scenery = None
