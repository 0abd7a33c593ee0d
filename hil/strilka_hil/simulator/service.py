"""The simulated railway on the bus, where it is a device driver like any other."""

import math
from collections.abc import Iterator

from strilka import wire
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.output_guard import OutputGuard
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO, READINGS_MS
from strilka.bus.topics import (
    CABS,
    DRIVE,
    FEEDBACK,
    FEEDS,
    INSTRUCTION,
    LOCOMOTIVES,
    RAILS,
    SIMULATION,
)
from strilka_hil.simulator import reports
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.fleet import SENSE_MS, Fleet
from strilka_hil.simulator.instructor import Instructor
from strilka_hil.simulator.rail_reports import RailReports
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.terminal import Terminals

STATE_MOVING_MS = 250
STATE_STILL_MS = 500
FOLLOW_MS = 500
"""How often the circuits under trains are measured afresh."""
_BRISK_MS = 50
"""A railway so fast that its locomotives would be read sooner has them read half as often."""
_MOST_ANSWERS = 8


class _Station:
    """One station's cables to the field. Its outputs stand or drop apart from the others'."""

    def __init__(self, link: Link, railway: Railway) -> None:
        self.link = link
        self.plan = link.site.plan
        self.guard = OutputGuard(link.incarnation)
        self.outputs = reports.Outputs()
        self.feedback = reports.device_report(railway, self.plan, self.guard.epoch)
        self._told = (b"", self.outputs)

    def outputs_of(self, command: wire.DeviceCommand) -> reports.Outputs:
        """Nearly every command only renews the last, and is not read again."""
        said = wire.DeviceCommand()
        said.CopyFrom(command)
        said.valid_ms = 0
        if (content := said.SerializeToString()) != self._told[0]:
            self._told = (content, reports.outputs_of(said, self.plan))
        return self._told[1]


class Simulator(Core):
    def __init__(
        self, link: Link, *others: Link, terminals: Terminals | None = None, seed: int = 0
    ) -> None:
        """A link for each station, in the plan's order. Instructions come on the first."""
        super().__init__(link, *others)
        self.railway = Railway(self.site.whole.plan)
        self._stations = {name: _Station(each, self.railway) for name, each in self.links.items()}
        self.fleet = Fleet(self.railway, terminals or Terminals(lambda: None), seed)
        self._instructor = Instructor(self.railway, self.fleet)
        sense_ms = SENSE_MS / self.site.speed
        self._sense_ms = int(min(HEARTBEAT_MS, sense_ms if sense_ms >= _BRISK_MS else 2 * sense_ms))
        self._had_locomotives = False
        self._answers: dict[int, wire.Answer] = {}
        self._started_ms: int | None = None
        self._worked_ms = LONG_AGO
        self._down = self.railway.down
        self._rails = RailReports(self.railway.detectors)
        self._followed_ms = LONG_AGO
        self._device_changes = self.railway.device_changes
        self._scenery: wire.SimulatorState | None = None
        """None when something has changed that the workstation must be told at once."""

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is DRIVE:
            station = self._stations[heard.station]
            self._obey(station, heard.letter.device_command, heard.born_ms, now_ms)
        elif heard.topic is INSTRUCTION and heard.station == self.site.station:
            self._answer(heard.letter.instruction, heard.letter.incarnation, now_ms)
        elif heard.topic is CABS and heard.station == self.site.station:
            self._catch_up(now_ms)
            self.fleet.obey(heard.letter.cab_command, heard.born_ms, now_ms)

    def work(self, now_ms: int) -> None:
        railway = self.railway
        self._worked_ms = now_ms
        self._catch_up(now_ms)
        if railway.trains and now_ms - self._followed_ms >= FOLLOW_MS:
            self._followed_ms = now_ms
            railway.detectors.follow_trains()
        self._announce_rails(now_ms)
        if railway.trains or self._had_locomotives:
            self._report_locomotives(now_ms)
        changed = railway.device_changes != self._device_changes
        self._device_changes = railway.device_changes
        for station in self._stations.values():
            if changed or station.feedback.epoch != station.guard.epoch:
                self._scenery = None
                station.feedback = reports.device_report(railway, station.plan, station.guard.epoch)
            self.announce(FEEDBACK, station.feedback, now_ms, HEARTBEAT_MS, station.link)
            self.announce(FEEDS, self._rails.feeds(station.plan), now_ms, READINGS_MS, station.link)
            self.wake_at(station.guard.drop_ms)
        if railway.news or railway.referee.untold:
            self._log_news()
        moving = any(train.moving for train in railway.trains.values())
        every_ms = STATE_MOVING_MS if moving else STATE_STILL_MS
        if self.is_due(SIMULATION, now_ms, every_ms, self._scenery is None):
            self.send(SIMULATION, self.state(), now_ms)
        if (due_s := railway.next_change_s()) < math.inf:
            wait_ms = math.ceil((due_s - railway.now_s) * 1000 / self.site.speed)
            self.wake_at(now_ms + max(1, wait_ms))

    def state(self) -> wire.SimulatorState:
        """What somebody by the track would have seen at the last tick."""
        if self._scenery is None:
            self._scenery = reports.scenery(self.railway)
            self._scenery.answers.extend(self._answers.values())
            for station in self._stations.values():
                self._scenery.codes.extend(station.outputs.codes)
                self._scenery.supplies.append(station.outputs.supply)
            for kind, name, fault in self._instructor.failures:
                self._scenery.failures.add(kind=kind, object=name, fault=fault)
        switched = {t for t, each in self.fleet.locomotives.items() if each.handles.without_als}
        state = wire.SimulatorState(
            time_ms=round(self.railway.now_s * 1000),
            trains=[reports.train_report(t, t in switched) for t in self.railway.trains.values()],
        )
        state.MergeFrom(self._scenery)
        return state

    def healthy(self, now_ms: int) -> bool:
        return now_ms - self._worked_ms <= LAPSE_MS

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("trains", "Trains on the simulated railway.", len(self.railway.trains))
        text = "Times that the outputs dropped for want of renewal."
        lapses = sum(station.guard.lapses for station in self._stations.values())
        yield Metric("output_lapses_total", text, lapses)
        text = "Times that a brake valve was not renewed."
        yield Metric("valve_lapses_total", text, self.fleet.lapses)
        for kind, count in self.railway.referee.counts.items():
            yield Metric("findings_total", "The referee's findings.", count, {"kind": kind.value})

    def _report_locomotives(self, now_ms: int) -> None:
        fleet = self.fleet
        fleet.muster(now_ms)
        changed = bool(fleet.locomotives) != self._had_locomotives
        self._had_locomotives = bool(fleet.locomotives)
        if (changed or fleet.locomotives) and self.is_due(
            LOCOMOTIVES, now_ms, self._sense_ms, changed
        ):
            self.send(LOCOMOTIVES, fleet.report(now_ms), now_ms)
        self.wake_at(fleet.lapse_ms)

    def _obey(
        self, station: _Station, command: wire.DeviceCommand, born_ms: int, now_ms: int
    ) -> None:
        if station.guard.admit(command, born_ms, now_ms):
            outputs = station.outputs_of(command)
            if outputs != station.outputs:
                self._catch_up(now_ms)
                self._drive(station, outputs)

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
        self.fleet.muster(now_ms)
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
        lapsed = [each for each in self._stations.values() if each.guard.drop_ms <= now_ms]
        for station in sorted(lapsed, key=lambda each: each.guard.drop_ms) if lapsed else ():
            self._run_to(station.guard.drop_ms, now_ms)
            station.guard.lapse(now_ms)
            self._drive(station, reports.Outputs())
            self.log("warning", "outputs_lapsed", station=station.plan.name)
        self._run_to(now_ms, now_ms)

    def _run_to(self, time_ms: int, now_ms: int) -> None:
        if self._started_ms is None:
            self._started_ms = time_ms
        while (lapse_ms := self.fleet.lapse_ms) <= time_ms:
            self._advance(lapse_ms - self._started_ms, now_ms)
            self.fleet.lapse(lapse_ms)
        self._advance(time_ms - self._started_ms, now_ms)

    def _advance(self, since_start_ms: int, now_ms: int) -> None:
        while self.railway.advance(since_start_ms * self.site.speed / 1000):
            self._announce_rails(now_ms)

    def _drive(self, station: _Station, outputs: reports.Outputs) -> None:
        station.outputs, self._scenery = outputs, None
        fed = [each.outputs for each in self._stations.values()]
        self.railway.drive(
            {point: lie for each in fed for point, lie in each.motors.items()},
            {signal: lit for each in fed for signal, lit in each.lamps.items()},
        )
        self.fleet.feed(code for each in fed for code in each.codes)

    def _announce_rails(self, now_ms: int) -> None:
        if self.railway.down is not self._down:
            self._down, self._scenery = self.railway.down, None
        for station in self._stations.values():
            self.announce(
                RAILS, self._rails.rails(station.plan), now_ms, HEARTBEAT_MS, station.link
            )

    def _log_news(self) -> None:
        for name, details in self.railway.news:
            self.log("warning" if name == "signal_closed_too_late" else "info", name, **details)
        for finding in self.railway.referee.untold:
            self.log("error", "finding", kind=finding.kind.value, text=finding.text)
        self.railway.news.clear()
        self.railway.referee.untold.clear()
        self._scenery = None
