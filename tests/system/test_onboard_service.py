"""The onboard service among the others: its link, its valve, its keys and its alert drivers."""

import os
import signal
from collections import defaultdict
from dataclasses import replace

import pytest

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Threat
from strilka.bus.positions import Identity, read_positions
from strilka.bus.timing import LAPSE_MS
from strilka.onboard.mounting import flaw_in
from strilka_hil.benchmarks.onboard import measure
from strilka_hil.live import LiveSystem, until
from strilka_hil.network import StandInSigner, Weather
from strilka_hil.random_station import random_station
from strilka_hil.rig import Rig
from strilka_hil.traffic import findings, travel
from support import holds, site_from, site_of, station_path

TRAIN = "train 1 on Б0 toward Б1 length 300 speed 40"


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


class Run(Rig):
    def __init__(self, site="seven-blocks", speed=1, seed=0):
        super().__init__(
            replace(site_of(site) if isinstance(site, str) else site, speed=speed), seed
        )
        self.trains = self.simulator.railway.trains
        self.brakes, self.sent = [], defaultdict(list)
        self.network.listeners.append(self._note)
        self.network.taps.append(lambda _, p: self.sent[p.address.split("/", 3)[3]].append(p))

    def _note(self, _, event):
        if event.name == "emergency_brake":
            self.brakes.append(event.details["cause"])

    def heard(self, topic):
        link = self.network.link("blackbox")
        return link, [link.inspect(each.payload) for each in self.sent[f"{topic.path}/onboard"]]


def test_nothing_is_said_while_there_is_no_fitted_train():
    """SY-4: an idle black box does not grow for it."""
    run = Run()
    holds(run, TRAIN, "wait 1", "remove 1", f"{TRAIN} unfitted", "wait 1")
    assert not run.network.nodes["onboard"].core.units
    run.sent.clear()
    holds(run, "wait 7")
    assert [each for each in run.sent if "onboard" in each or "locomotives" in each] == []
    holds(run, "remove 1", TRAIN, "wait 2", "expect cab 1 green")
    assert run.brakes == []


@pytest.mark.parametrize("fault", ["killed", "restarted", "stalled", "deaf", "dumb"])
def test_a_dead_unit_or_link_brakes_the_train_to_a_stand(fault):
    """OB-4, SY-2."""
    run = Run(speed=5)
    network = run.network
    holds(run, TRAIN, "wait 5")
    {
        "killed": lambda: network.kill("onboard"),
        "restarted": lambda: run.start("onboard"),
        "stalled": lambda: network.stall("onboard", 1500),
        "deaf": lambda: network.weather.cut.add(("simulator", "onboard")),
        "dumb": lambda: network.weather.cut.add(("onboard", "simulator")),
    }[fault]()
    assert network.run(LAPSE_MS + 1, lambda: run.brakes)
    assert run.brakes == ["no renewal"]
    assert network.run(2300, lambda: not run.trains["1"].moving)
    network.run(6000)  # Long enough for each to stop echoing the other's clock.
    network.weather = Weather()
    if fault == "killed":
        run.start("onboard")
    holds(run, "wait 20", "expect train 1 moving", "expect cab 1 green")
    assert run.brakes == ["no renewal"]


def test_an_old_renewal_does_not_hold_the_valve():
    """SY-2."""
    run = Run()
    holds(run, TRAIN, "wait 2")
    old = list(run.sent["device/cabs/onboard"])
    run.network.kill("onboard")
    for packet in old[-4:]:
        run.network.publish(packet)
        run.network.run(251)
    assert run.brakes == ["no renewal"]


def test_a_driver_whose_readings_have_frozen_is_not_renewed():
    """OB-4."""
    run = Run()
    holds(run, TRAIN, "wait 2")
    frozen = run.simulator.fleet.report(0)
    run.simulator.fleet.report = lambda _: frozen
    assert run.network.run(2 * LAPSE_MS + 300, lambda: run.brakes)
    assert run.brakes == ["no renewal"]


def test_lost_and_repeated_letters_cost_no_edge_and_no_handle():
    """OB-2, OB-3, SY-2."""
    run = Run(speed=10)
    holds(run, "occupy Б1", "train 1 on Б0 toward Б1 length 100 speed 30", "wait 3")
    publish, count = run.network.publish, iter(range(10**6))

    def badly(packet, sender=""):
        spoilt = "device/locomotives" in packet.address or "device/cabs" in packet.address
        for _ in range((1, 2, 0, 0, 1)[next(count) % 5] if spoilt else 1):
            publish(packet, sender)

    run.network.publish = badly
    holds(run, "wait 90", "expect train 1 moving")
    cabs = [cab for each in run.heard(topics.CABS)[1] for cab in each.letter.cab_command.cabs]
    assert {cab.light for cab in cabs} == {wire.CabLight.CAB_LIGHT_RED_YELLOW}
    assert any(cab.vigilance_lamp for cab in cabs)
    assert run.brakes == []


def test_each_unit_signs_its_own_reports_once_a_second_while_it_has_radio():
    """OB-5, BL-6."""
    run = Run(speed=5)
    holds(run, TRAIN, "train 2 on Б4 toward Б5 length 600 speed 0", "wait 10")
    link, letters = run.heard(topics.POSITIONS)
    reports = [each for heard in letters for each in read_positions(link, heard)]
    seconds = [each.time_ms // 1000 for each in reports if each.train == "1"]
    assert len(seconds) >= 10
    assert seconds == list(range(seconds[0], seconds[-1] + 1))
    last = reports[-1]
    assert (last.train, last.head.piece, last.length_m, last.speed_kmh) == ("2", 4, 600, 0)
    assert abs(last.head.along_m - 600) <= last.error_m < 15
    one, two = letters[-1].letter.position_reports.reports
    assert one.public_key != two.public_key

    holds(run, "fail train 1 radio", "wait 2")
    link, letters = run.heard(topics.POSITIONS)
    assert [each.train for each in read_positions(link, letters[-1])] == ["2"]


def test_a_report_that_its_own_unit_did_not_sign_is_refused():
    """SY-2."""
    link = Run().network.link("blackbox")
    own = Identity("1", b"secret", StandInSigner("onboard"))
    altered = own.sign(wire.PositionReport(train="1", speed_kmh=80))
    altered.report = wire.PositionReport(train="1", speed_kmh=8).SerializeToString()
    reports = [
        altered,
        own.sign(wire.PositionReport(train="2")),
        Identity("1", b"secret", StandInSigner("simulator")).sign(wire.PositionReport(train="1")),
        wire.SignedPosition(),
        own.sign(wire.PositionReport(train="1", speed_kmh=40)),
    ]
    sender = type(link)(link.site, "onboard", StandInSigner("onboard"), 1)
    packet = sender.seal(topics.POSITIONS, wire.PositionReports(reports=reports), 0)
    assert [each.speed_kmh for each in read_positions(link, link.inspect(packet.payload))] == [40]
    assert link.threats[Threat.FORGED] == 4


@pytest.mark.parametrize("value", [0, -1, 1e9, float("nan"), float("inf")])
@pytest.mark.parametrize("name", ["length_m", "top_speed_kmh", "acceleration_m_s2", "brake_m_s2"])
def test_a_unit_does_not_start_on_figures_that_no_train_has(name, value):
    """OB-4."""
    sound = {"length_m": 100, "top_speed_kmh": 80, "acceleration_m_s2": 0.3, "brake_m_s2": 1}
    assert flaw_in(wire.Setup(**sound)) is None
    assert name in flaw_in(wire.Setup(**{**sound, name: value}))


def test_a_train_takes_its_faults_away_with_it():
    run = Run(speed=5)
    holds(run, TRAIN, "fail train 1 satellites", "fail train 1 slip")
    assert [each.fault for each in run.simulator.state().failures] == ["satellites", "slip"]
    holds(run, "remove 1", f"{TRAIN} unfitted")
    assert not run.simulator.state().failures
    assert "no onboard unit" in run.do("fail train 1 unit").text
    assert "no onboard unit" in run.do("press 1 upper").text


@pytest.mark.parametrize(("length_m", "speed_kmh"), [(1400, 40), (1480, 60), (600, 160)])
def test_an_alert_train_placed_near_a_red_needs_no_emergency_brake(length_m, speed_kmh):
    """OB-4."""
    run = Run(speed=10)
    holds(run, "occupy Б1", f"train 1 on Б0 toward Б1 length {length_m} speed {speed_kmh}")
    assert run.network.run(20_000, lambda: not run.trains["1"].moving)
    assert (run.brakes, findings(run), run.trains["1"].section) == ([], [], "Б0")


@pytest.mark.parametrize("seed", [0, *map(long, range(1, 20))])
def test_an_alert_driver_needs_no_emergency_brake_from_160_kmh(seed):
    """OB-3, OB-4."""
    run = Run(speed=10, seed=seed)
    holds(run, "occupy Б4", "train 1 on Б0 toward Б1 length 300 speed 160", "wait 5")
    holds(run, "expect train 1 above 150")
    assert run.network.run(40_000, lambda: not run.trains["1"].moving)
    train = run.trains["1"]
    assert (run.brakes, train.section) == ([], "Б3")
    assert 10 <= train.spans[-1].end_m - train.head_m <= 30


@pytest.mark.parametrize("station", [long("lisova"), long("stepova"), *map(long, range(12))])
def test_an_alert_driver_needs_none_on_any_route(station):
    """OB-3, OB-4."""
    run = Run(station if isinstance(station, str) else site_from(random_station(station)), 10)
    for route in run.site.table.routes:
        assert (travel(run, route), run.brakes) == ([], []), route.id


def test_the_benchmark_times_moving_trains_that_report_at_1_hz():
    result = measure(locomotives=3, seconds=4)
    assert (result["moving"], result["reports_hz"]) == (3, 1)
    assert result["core_share"] > 0


@pytest.mark.live
def test_a_killed_service_stops_its_trains_and_they_go_on_when_it_is_back():
    """OB-4, SY-2."""
    with LiveSystem(station_path("seven-blocks"), speed=5) as system:
        assert system.do(TRAIN)["ok"]
        until(lambda: system.do("expect cab 1 green")["ok"], what="the cab light")
        os.kill(system.service("onboard")["pid"], signal.SIGKILL)
        until(lambda: system.do("expect train 1 below 20")["ok"], what="the brake")
        until(lambda: system.do("expect train 1 above 30")["ok"], what="the train to go on")
        assert system.do("expect cab 1 green")["ok"]
        assert system.status()["terminals"].startswith("127.0.0.1:")


def test_a_restart_does_not_turn_red_into_white():
    """OB-2."""
    run = Run(speed=10)
    holds(run, "occupy Б1", "train 1 on Б0 toward Б1 length 100 speed 0 driver person", "wait 2")
    holds(run, "fail train 1 code", "wait 9", "expect cab 1 red")
    run.start("onboard")
    holds(run, "wait 30", "expect cab 1 red", "without-als 1 on", "press 1 both")
    holds(run, "expect cab 1 white")


def test_an_alert_train_placed_on_uncoded_track_near_an_open_signal_needs_no_emergency_brake():
    """OB-4."""
    run = Run(speed=10)
    holds(run, "occupy Б0", "train 1 on Б0 toward Б1 length 700 speed 160", "wait 4")
    holds(run, "expect train 1 moving")
    assert run.brakes == []
