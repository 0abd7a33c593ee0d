"""The simulator as a device on the bus."""

import itertools
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strilka import wire
from strilka.bus.core import Core
from strilka.bus.lamps import ASPECT_BITS
from strilka.bus.output_guard import OutputGuard
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS
from strilka.bus.topics import DRIVE, FEEDBACK, INSTRUCTION, RAILS, SIMULATION, TRACK
from strilka.language import parser
from strilka.plan.aspects import Aspect
from strilka_hil.network import Network
from strilka_hil.simulator.faults import FAULTS
from strilka_hil.simulator.service import Simulator
from support import site_from, site_of


class Party(Core):
    """Repeats one message, and keeps what it hears on one topic."""

    def __init__(self, link, says, body, hears):
        super().__init__(link)
        self.says, self.body, self.hears = says, body, hears
        self.heard, self.times = [], []

    def hear(self, heard, now_ms):
        if heard.topic is self.hears:
            self.heard.append(getattr(heard.letter, heard.topic.body))
            self.times.append(now_ms)

    def work(self, now_ms):
        if self.body is not None:
            self.announce(self.says, self.body, now_ms, HEARTBEAT_MS)

    def healthy(self, now_ms):
        return True


class Bench:
    def __init__(self, site):
        self.network = net = Network(site)
        self.simulator = Simulator(net.link("simulator"))
        self.controller = Party(
            net.link("object-controller"), DRIVE, wire.DeviceCommand(), FEEDBACK
        )
        self.rails = Party(net.link("track-circuit"), TRACK, wire.TrackReport(), RAILS)
        self.desk = Party(net.link("workstation"), INSTRUCTION, wire.Instruction(), SIMULATION)
        self.events = []
        net.listeners.append(lambda name, event: self.events.append(event))
        for core in (self.simulator, self.controller, self.rails, self.desk):
            net.start(core)
        net.run(600)

    @property
    def state(self):
        return self.desk.heard[-1]

    @property
    def feedback(self):
        return self.controller.heard[-1]

    def aspect(self, signal):
        return self.state.aspects[list(self.network.site.plan.signals).index(signal)]

    def drive(self, signals=(), motors=(), valid_ms=1000, epoch=None):
        command = wire.DeviceCommand(valid_ms=valid_ms, epochs=[epoch or self.feedback.epoch])
        for name, aspect in dict(signals).items():
            steady, flashing = ASPECT_BITS[aspect]
            command.signals.add(signal=name, steady=steady, flashing=flashing)
        for name, drive in dict(motors).items():
            command.motors.add(point=name, drive=drive)
        self.controller.body = command
        self.network.wake("object-controller")
        self.network.run(5)

    def instruct(self, **action):
        """Returns the refusal, and stops at the first state that carries the answer."""
        serial = self.desk.body.serial + 1
        self.desk.body = wire.Instruction(serial=serial, **action)
        self.network.wake("workstation")
        assert self.network.run(5, lambda: any(a.serial == serial for a in self.state.answers))
        return self.state.answers[-1].refusal

    def occupancy(self):
        """Each different set of occupied sections that was reported, in order."""
        sets = ({r.section for r in each.receivers if r.level < 0.5} for each in self.rails.heard)
        return [each for each, _ in itertools.groupby(sets)]


@pytest.fixture
def bench():
    return Bench(site_of("lisova"))


def new_train(on, toward, length_m=100, speed_kmh=0, **more):
    return wire.NewTrain(
        id="1", on=on, toward=toward, length_m=length_m, speed_kmh=speed_kmh, **more
    )


def test_an_idle_railway_reports_on_the_heartbeat(bench):
    """TD-1, SY-2."""
    bench.network.run(5000)
    for party, every_ms in ((bench.rails, 250), (bench.controller, 250), (bench.desk, 500)):
        assert {b - a for a, b in itertools.pairwise(party.times[-8:])} == {every_ms}
    assert bench.occupancy() == [set()]
    assert {each.detection for each in bench.feedback.points} == {wire.Detection.DETECTION_PLUS}
    assert (bench.aspect("Ч"), bench.aspect("М2")) == ("red", "blue")


def test_outputs_lapse_once_and_need_the_new_epoch(bench):
    """SY-2."""
    first = bench.feedback.epoch
    bench.drive({"Ч": Aspect.GREEN}, {"1": wire.Drive.DRIVE_MINUS}, valid_ms=60_000)
    assert bench.aspect("Ч") == "green"
    command, bench.controller.body = bench.controller.body, None
    assert not bench.network.run(900, lambda: bench.aspect("Ч") == "red")
    assert bench.network.run(LAPSE_MS - 900, lambda: bench.aspect("Ч") == "red")
    second = bench.feedback.epoch
    assert second != first
    assert not any(each.drive for each in bench.feedback.points)
    bench.controller.body = command
    assert not bench.network.run(3000, lambda: bench.aspect("Ч") != "red")
    bench.drive({"Ч": Aspect.GREEN}, valid_ms=0)
    bench.network.run(3000)
    assert (bench.feedback.epoch, bench.aspect("Ч")) == (second, "red")
    bench.drive({"Ч": Aspect.GREEN})
    assert bench.aspect("Ч") == "green"
    bench.drive({"Ч": Aspect.GREEN}, valid_ms=0)
    assert bench.aspect("Ч") == "red"
    assert bench.feedback.epoch not in (first, second)


def test_a_command_that_comes_after_the_lapse_does_not_hide_it():
    """SY-2: a driver that was stalled past the lapse owns up to it."""
    guard = OutputGuard(7)
    command = wire.DeviceCommand(valid_ms=1000, epochs=[7])
    assert guard.admit(command, born_ms=0, now_ms=10)
    assert not guard.lapse(999)
    assert not guard.admit(command, born_ms=990, now_ms=1000)
    assert guard.lapse(1000)
    assert not guard.lapse(1001)
    assert not guard.admit(command, born_ms=1001, now_ms=1002)
    assert not guard.live


def test_a_motor_stops_at_the_lapse_even_if_the_simulator_is_stalled(bench):
    """SY-2."""
    bench.drive(motors={"1": wire.Drive.DRIVE_MINUS})
    bench.network.stall("simulator", 10_000)
    bench.network.run(11_000)
    assert [each.point for each in bench.feedback.points if not each.detection] == ["1"]


def test_railway_time_runs_at_the_sites_speed():
    """PT-3."""
    bench = Bench(replace(site_of("lisova"), speed=20))
    started_ms = bench.network.now_ms
    bench.drive(motors={"2": wire.Drive.DRIVE_MINUS})
    assert bench.network.run(1000, lambda: wire.Detection.DETECTION_MINUS in bench.state.points)
    assert bench.network.now_ms - started_ms == pytest.approx(4000 / 20, abs=3)


@pytest.mark.parametrize("stall_ms", [0, 500])
@pytest.mark.parametrize("length_m", [15, 20, 40, 55])
def test_each_change_of_occupancy_has_its_own_report(length_m, stall_ms):
    """RT-13: 20 m sections at 160 km/h, 20 times as fast as life."""
    names = [f"S{n}" for n in range(12)]
    text = "strilka: 1\ntrack:\n" + "".join(
        f"  - {{from: n{n}, to: n{n + 1}, section: S{n}, length: {20 if n else 55}}}\n"
        for n in range(12)
    )
    bench = Bench(replace(site_from(text + "sections: {S11: {kind: block}}"), speed=20))
    assert not bench.instruct(train=new_train("S0", "S1", length_m, 160, driver="asleep"))
    bench.network.stall("simulator", stall_ms)
    bench.network.run(1000)
    steps = list(itertools.pairwise(bench.occupancy()))
    assert all(len(before ^ after) == 1 for before, after in steps)
    assert [name for before, after in steps for name in after - before] == names
    assert [name for before, after in steps for name in before - after] == names
    assert not bench.state.trains
    if not stall_ms:
        reports = zip(bench.rails.times, bench.rails.heard, strict=True)
        entered = {}
        for time_ms, report in reports:
            for receiver in report.receivers:
                if receiver.level < 0.5:
                    entered.setdefault(receiver.section, time_ms)
        gaps = [entered[b] - entered[a] for a, b in itertools.pairwise(names[1:])]
        assert gaps == pytest.approx([22.5] * 10, abs=1)


def test_an_instruction_is_obeyed_once_and_its_answer_shows_the_effect(bench):
    assert not bench.instruct(occupy="iiп")
    assert list(bench.state.occupied) == list(bench.state.shunted) == ["ІІП"]
    assert not bench.instruct(train=new_train("3П", "1СП"))
    assert [(t.id, t.section, t.speed_kmh) for t in bench.state.trains] == [("1", "3П", 0)]
    assert [(s.front_m, s.rear_m) for s in bench.state.trains[0].stretches] == [(100, 0)]
    bench.network.run(2000)
    assert [each.refusal for each in bench.state.answers] == [""]
    assert sum(event.name == "instruction" for event in bench.events) == 2
    assert not bench.instruct(remove="1")
    assert not bench.instruct(clear="ІІП")
    assert not bench.state.trains and not bench.state.occupied


def test_a_moving_train_is_reported_four_times_a_second(bench):
    bench.instruct(train=new_train("2ЧН", "1ЧН", speed_kmh=60))
    before = len(bench.desk.heard)
    bench.network.run(10_000)
    assert len(bench.desk.heard) - before == pytest.approx(40, abs=1)


@pytest.mark.parametrize("kind", ["point", "signal", "section"])
def test_every_fault_is_listed_until_it_is_repaired(bench, kind):
    """PT-2, PT-3, SG-3, TD-1."""
    sound = (bench.feedback, bench.rails.heard[-1])
    for fault in (each for each in FAULTS[kind] if each != "miscount"):  # Lisova counts no axles.
        name = {"point": "2", "section": "3П", "signal": "М2" if "blue" in fault else "Ч"}[kind]
        assert not bench.instruct(fail=wire.Failure(kind=kind, object=name, fault=fault))
        assert list(bench.state.failures) == [wire.Failure(kind=kind, object=name, fault=fault)]
        shows_at_rest = fault not in ("jam", "stuck", "shunt", "poor-shunt")
        assert ((bench.feedback, bench.rails.heard[-1]) != sound) == shows_at_rest
        assert not bench.instruct(repair=wire.Failure(kind=kind, object=name))
        assert not bench.state.failures
        assert (bench.feedback, bench.rails.heard[-1]) == sound


def test_the_language_offers_the_faults_that_are_simulated():
    assert {kind: each for kind, each in parser.FAULTS.items() if kind != "channel"} == FAULTS


def test_a_channels_failure_is_only_listed(bench):
    failure = wire.Failure(kind="channel", object="A", fault="wrong")
    assert not bench.instruct(fail=failure)
    assert list(bench.state.failures) == [failure]
    assert not bench.instruct(repair=wire.Failure(kind="channel", object="a"))
    assert not bench.state.failures


@pytest.mark.parametrize(
    ("action", "words"),
    [
        ({"occupy": "22СП"}, "no section 22СП. Did you mean 2СП?"),
        ({"remove": "9"}, "no train 9"),
        ({"fail": wire.Failure(kind="crossing", object="1", fault="obstacle")}, "not simulated"),
        ({"fail": wire.Failure(kind="point", object="2", fault="red")}, "detection, jam"),
        ({"fail": wire.Failure(kind="signal", object="М2", fault="green")}, "no green lamp"),
        ({"repair": wire.Failure(kind="bridge", object="2")}, "point, signal"),
        ({"train": new_train("3П", "1СП", length_m=float("nan"))}, "length is from"),
    ],
)
def test_refusals_are_in_words(bench, action, words):
    assert words in bench.instruct(**action)
    assert not (bench.state.failures or bench.state.trains or bench.state.occupied)


def test_a_finding_is_published_logged_and_counted(bench):
    bench.instruct(train=new_train("1ЧН", "ЧП", 1400, 100, driver="asleep"))
    assert bench.network.run(5000, lambda: bench.state.finding_count)
    assert "signal Ч" in bench.state.findings[0].text
    assert [e.details["kind"] for e in bench.events if e.level == "error"] == ["signal-passed"]
    metrics = {(m.name, *m.labels.values()): m.value for m in bench.simulator.metrics(0)}
    assert metrics["findings_total", "signal-passed"] == metrics["trains",] == 1


NAMES = st.sampled_from(["2", "Ч", "3П", "2СП", "1ЧН", "2НН", ""]) | st.text(max_size=5)
NUMBERS = st.floats() | st.floats(0, 400)
TRAINS = st.builds(
    wire.NewTrain, id=NAMES, on=NAMES, toward=NAMES, length_m=NUMBERS, speed_kmh=NUMBERS
)


@given(st.lists(TRAINS, min_size=1, max_size=4))
def test_any_train_is_placed_or_refused(trains):
    bench = Bench(site_of("lisova"))
    for train in trains:
        before = len(bench.state.trains)
        refusal = bench.instruct(train=train)
        assert len(bench.state.trains) == before + (not refusal)
    bench.network.run(1000)
    assert not bench.state.finding_count
