"""The demonstration line, with its duty officer at work."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from strilka.language.script import read_script
from strilka.plan.track import Track
from strilka_hil.demonstration import Demonstration
from strilka_hil.demonstration.timetable import FAST, service_of
from strilka_hil.live import LiveSystem
from strilka_hil.rig import Rig
from strilka_hil.scenario import play
from strilka_hil.simulator.faults import FAULTS, WRONG_SIDE
from strilka_hil.traffic import findings, random_command
from support import SCENARIOS, site_of

PACE = 40
HOUR_S = 3600


class Shift:
    def __init__(self, seed=0, pace=PACE):
        self.rig = Rig(replace(site_of("demo"), speed=pace), seed)
        self.railway = self.rig.network.nodes["simulator"].core.railway
        self.officer = Demonstration(self.rig.desk)
        self.chance = random.Random(seed)
        self.events = []
        """Each with its railway time."""
        self.rig.network.listeners.append(lambda _, e: self.events.append((self.railway.now_s, e)))

    def work(self, seconds):
        rig = self.rig
        for _ in range(round(seconds * 10 / rig.site.speed)):
            if self.officer.step(rig.desk_ms):
                rig.network.wake("workstation")
            rig.network.run(100)

    def trains(self, what, since_s=0):
        return [e.details["train"] for s, e in self.events if e.name == what and s >= since_s]

    def journeys(self, since_s=0):
        """How many trains have left by the east, and how many by the west."""
        odd = Counter(int(train) % 2 for train in self.trains("train_left", since_s))
        return odd[0], odd[1]

    def break_something(self):
        """Returns the line that mends it."""
        plan = self.rig.site.plan
        objects = {"point": plan.points, "signal": plan.signals, "section": plan.sections}
        while True:
            kind = self.chance.choice([*objects])
            name = self.chance.choice([*objects[kind]])
            fault = self.chance.choice([f for f in FAULTS[kind] if (kind, f) not in WRONG_SIDE])
            if self.rig.do(f"fail {kind} {name} {fault}").ok:
                return f"repair {kind} {name}"

    def locked(self):
        return {name for name, each in self.rig.state()["sections"].items() if each["locked"]}

    def stuck(self):
        """The sections that stay locked through a quarter of an hour."""
        stuck = self.locked()
        for _ in range(30):
            if stuck:
                self.work(30)
                stuck &= self.locked()
        return stuck


def test_every_piece_is_written_from_west_to_east():
    """The duty officer tells a train's direction by that."""
    track = Track(site_of("demo").plan)
    assert all(t.way.forward == way.forward for way in track.ways for t in track.onward(way))
    assert track.before("ЧВ").forward


def test_trains_run_both_ways_from_the_first_seconds():
    shift = Shift(pace=1)
    shift.work(10)
    assert Counter(int(name) % 2 for name in shift.railway.trains) == {0: 2, 1: 2}
    assert all(train.moving for train in shift.railway.trains.values())


def test_trains_cross_and_overtake_with_no_help():
    """BL-1, BL-3, RT-13."""
    shift, crossed, overtaken = Shift(), set(), set()
    for _ in range(100):
        shift.work(4)
        on = {train.section: train.id for train in shift.railway.trains.values()}
        if "1ПТ" in on and "2ПТ" in on:
            assert int(on["1ПТ"]) % 2 != int(on["2ПТ"]) % 2
            crossed.add((on["1ПТ"], on["2ПТ"]))
        if "4ПВ" in on and service_of(on.get("Ч1Б", "")) is FAST:
            overtaken.add(on["4ПВ"])
    assert (crossed, overtaken) == ({("702", "701")}, {"3002"})
    assert min(shift.journeys()) >= 1
    assert set(shift.officer.done) == {"train", "route"}
    assert findings(shift.rig) == []


@pytest.mark.parametrize(
    ("lines", "remedies"),
    [
        (["fail point 4 detection", "repair point 4"], {"acknowledge", "open"}),
        (["route ЧДВ 3ПВ"], {"cancel"}),
    ],
)
def test_it_does_what_a_duty_officer_would(lines, remedies):
    """RT-11, RT-14, PT-2."""
    shift = Shift()
    shift.work(30)
    for line in lines:
        assert shift.rig.do(line).ok
    shift.work(360)
    assert remedies <= set(shift.officer.done)
    assert "3002" in shift.railway.trains and shift.railway.trains["3002"].section != "ЧЗ"


@pytest.mark.long
def test_it_releases_a_station_that_has_restarted():
    """SY-3, RT-16, DC-4."""
    shift = Shift()
    shift.work(200)
    channels = [name for name in shift.rig.network.nodes if name.startswith("ternova.interlocking")]
    for name in channels:
        shift.rig.start(name)
    shift.work(HOUR_S / 2)
    assert shift.rig.state()["counters"]["release"] >= 1
    assert min(shift.journeys(since_s=900)) >= 1


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_it_outlasts_a_meddler_and_restarts_of_the_workstation(seed):
    shift = Shift(seed)
    rig = shift.rig
    for turn in range(60):
        shift.work(20)
        rig.do(random_command(rig.site, shift.chance))
        if turn % 10 == 5 and shift.railway.trains:
            verb = shift.chance.choice(("reverse", "remove"))
            rig.do(f"{verb} {shift.chance.choice([*shift.railway.trains])}")
        if turn % 20 == 10:
            rig.start("workstation")
            shift.officer = Demonstration(rig.desk)
    view = rig.state()  # What somebody has blocked is theirs to unblock.
    for kind in ("section", "point", "signal"):
        for name, each in view[f"{kind}s"].items():
            undo = {"blocked": f"unblock {kind}", "fenced": "unfence", "local": "take point"}
            for line in (f"{verb} {name}" for flag, verb in undo.items() if each.get(flag)):
                rig.do(line)
    since_s = shift.railway.now_s + HOUR_S / 2
    shift.work(HOUR_S)
    assert min(shift.journeys(since_s)) >= 1
    assert findings(rig) == []


@pytest.mark.long
def test_traffic_with_field_faults_gives_no_finding_and_no_stuck_route():
    """TD-1, PT-2, PT-3, SG-3, RT-13, RT-16. A fault comes every 5 minutes or so, for up to 10."""
    shift, repairs, faults = Shift(seed=24), {}, 0
    locked_s = Counter()
    for hour in range(24):
        while (now_s := shift.railway.now_s) < (hour + 1) * HOUR_S:
            shift.work(15)
            if shift.chance.random() < 15 / 300:
                repairs[shift.break_something()] = now_s + shift.chance.uniform(5, 600)
                faults += 1
            for line in [line for line, due_s in repairs.items() if due_s <= now_s]:
                assert shift.rig.do(line).ok
                del repairs[line]
            locked_s = {s: locked_s.get(s, 0) + shift.railway.now_s - now_s for s in shift.locked()}
            assert max(locked_s.values(), default=0) < HOUR_S / 2, locked_s
        assert min(shift.journeys(since_s=hour * HOUR_S)) >= 1, f"in hour {hour}"
    for line in repairs:
        assert shift.rig.do(line).ok
    print(f"{faults} faults, journeys {shift.journeys()}, {dict(shift.officer.done)}")
    for at_s, event in shift.events:
        if event.name in ("signal_closed_too_late", "train_removed"):
            print(round(at_s), event.name, event.details)
    assert shift.stuck() == set()
    assert findings(shift.rig) == []
    # Taking a train off must not hide a deadlock.
    assert set(shift.trains("train_removed")) <= set(shift.trains("signal_closed_too_late"))


@pytest.mark.long
@pytest.mark.live
def test_trains_overtake_and_cross_on_real_processes():
    """BL-1, BL-3."""
    overtaking, crossing = (
        read_script(SCENARIOS / "line" / f"{name}.scn")
        for name in ("overtaking", "crossing-trains")
    )
    with LiveSystem(overtaking.plan_path, speed=8, unproved=True) as system:
        assert play(overtaking, system.do, system.state).failures == []
        for train in ("702", "3002"):
            assert system.do(f"remove {train}")["ok"]
        assert play(crossing, system.do, system.state).failures == []
