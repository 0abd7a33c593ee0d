"""Every fitted train's locomotive: the simulator's side of the onboard units' device topics."""

from collections.abc import Iterable
from functools import cached_property, partial

from strilka import wire
from strilka.bus.timing import LAPSE_MS, NEVER
from strilka.positioning.map import TrackMap
from strilka_hil.simulator import crew
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.locomotive import RUN_UP_MS, Locomotive
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.terminal import Terminals
from strilka_hil.simulator.train import Driver, Train

SENSE_MS = 500
"""How often the sensors are read. A heartbeat that comes between repeats the last reading."""


class Fleet:
    def __init__(self, railway: Railway, terminals: Terminals, seed: int) -> None:
        self.locomotives: dict[Train, Locomotive] = {}
        self.lapses = 0
        self._railway, self._terminals, self._seed = railway, terminals, seed
        self._trips = 0
        self._report: wire.LocomotiveReport | None = None
        railway.at_joint = self._cross_joint

    @cached_property
    def _chart(self) -> TrackMap:
        return TrackMap(self._railway.ground.plan)

    @property
    def _time_ms(self) -> int:
        """Ahead of the railway's clock, to leave room for the run-up of the first train."""
        return RUN_UP_MS + round(self._railway.now_s * 1000)

    @property
    def lapse_ms(self) -> int:
        """When the next valve applies its brake, unless it is renewed."""
        if not self.locomotives:
            return NEVER
        return min([each.lapse_ms for each in self.locomotives.values()])

    def muster(self, now_ms: int) -> None:
        """Follows the trains that have come, gone or changed ends."""
        trains = self._railway.trains
        if gone := [each for each in self.locomotives if trains.get(each.id) is not each]:
            for train in gone:
                del self.locomotives[train]
            self._report = None
            self._terminals.keep([train.id for train in self.locomotives])
        for train in trains.values():
            old = self.locomotives.get(train)
            if train.fitted and (old is None or old.reversals != train.reversals):
                self._begin_trip(train, now_ms)
            elif old and old.lapsed and old.cab and not train.moving:
                self._begin_trip(train, now_ms)  # Whichever unit answers next needs a setup.

    def feed(self, codes: Iterable[wire.CodeCommand]) -> None:
        self._railway.coded_rails.feed(codes)
        for each in self.locomotives.values():
            each.listen(self._time_ms)

    def report(self, now_ms: int) -> wire.LocomotiveReport:
        if self._report and self._time_ms - self._report.time_ms < 0.75 * SENSE_MS:
            return self._report
        report = self._report = wire.LocomotiveReport(time_ms=self._time_ms)
        for train, each in self.locomotives.items():
            each.read(report, self._railway.now_s)
            if each.sentences:
                inputs = train.controls.emergency | bool(each.cab and each.cab.whistle) << 1
                covered = "radio" not in each.faults
                self._terminals.step(train.id, each.sentences, inputs, covered, now_ms)
        return report

    def obey(self, command: wire.CabCommand, born_ms: int, now_ms: int) -> None:
        until_ms = born_ms + min(command.valid_ms, LAPSE_MS)
        for cab in command.cabs if until_ms > now_ms else ():
            train = self._railway.trains.get(cab.train)
            each = self.locomotives.get(train) if train else None
            if train and each and cab.trip == each.trip and "unit" not in each.faults:
                each.hear(cab, until_ms)
                changed = self._set_brake(train, cab.brake_cause, not cab.valve_held)
                clear_m = partial(self._railway.clear_m, train)
                on_line = self._railway.ground.on_line(train.spans[-1].way)
                if crew.heed(train, cab, each.handles, clear_m, on_line, self._time_ms) or changed:
                    self._railway.rouse(train)

    def lapse(self, now_ms: int) -> None:
        for train, each in self.locomotives.items():
            if each.lapse_ms <= now_ms:
                each.lapse_ms = NEVER
                self.lapses += 1
                if self._set_brake(train, "no renewal", True):
                    self._railway.rouse(train)

    def work(self, train: Train, controls: wire.Controls) -> None:
        """A person's hands. Raises Refusal."""
        each, cab = self.locomotives.get(train), train.controls
        pressed = controls.lower_handle or controls.upper_handle
        if max(controls.power_percent, controls.brake_percent) > 100:
            raise Refusal("Power and brake go from 0 to 100.")
        if pressed or controls.HasField("without_als"):
            if each is None:
                raise Refusal(f"Train {train.id} has no onboard unit, and so no handles for one.")
            if each.handles.full:
                raise Refusal(f"The unit of train {train.id} does not answer its handles.")
            if controls.HasField("without_als"):
                each.handles.switch(controls.without_als, self._time_ms)
            if pressed:
                each.handles.press(controls.lower_handle, controls.upper_handle, self._time_ms)
        if controls.HasField("power_percent"):
            train.driver, cab.power_percent = Driver.PERSON, controls.power_percent
        if controls.HasField("brake_percent"):
            train.driver, cab.brake_percent = Driver.PERSON, controls.brake_percent
        self._railway.rouse(train)

    def fail(self, train: Train, fault: str | None) -> None:
        """With no fault, it mends them all. Raises Refusal."""
        if fault is None:
            train.faults.clear()
            train.controls.rolling = False
        elif fault == "rolling":
            train.controls.rolling = True
        elif not train.fitted:
            raise Refusal(f"Train {train.id} has no onboard unit, and so no {fault} fault.")
        if fault:
            train.faults.add(fault)
        self._railway.rouse(train)

    def _begin_trip(self, train: Train, now_ms: int) -> None:
        self._trips, self._report = self._trips + 1, None
        railway, old = self._railway, self.locomotives.get(train)
        current = partial(railway.coded_rails.under, train, railway.trains.values())
        new = Locomotive(train, self._trips, self._chart, current, self._seed, self._time_ms)
        # One that is already running starts as if its valve had just been renewed.
        new.lapse_ms = old.lapse_ms if old else now_ms + LAPSE_MS
        self.locomotives[train] = new
        if old:
            new.take_over(old)
            # The driver waits for the new unit to say what is permitted.
            train.controls.permitted_m_s = 0.0

    def _cross_joint(self, train: Train) -> None:
        if each := self.locomotives.get(train):
            each.listen(self._time_ms, joint=True)

    def _set_brake(self, train: Train, cause: str, on: bool) -> bool:
        """OB-4: it releases only at a stand. Says whether it changed."""
        controls = train.controls
        if on == controls.emergency or (not on and train.moving):
            return False
        controls.emergency = on
        if on:
            controls.rolling = False
            self._railway.tell("emergency_brake", train, cause=cause)
        return True
