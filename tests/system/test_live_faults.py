"""SY-1, SY-2, SY-3: the faults of the seeded simulation, on real processes and a real broker."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest

from bad_network import BadNetwork
from brokers import OwnBroker, scrape
from strilka import wire
from strilka.bus.site import CHANNELS
from strilka_hil.live import LiveSystem, until
from strilka_hil.network import Weather
from strilka_hil.wiretap import Wiretap
from support import SCENARIOS, station_path

pytestmark = pytest.mark.live

DRIFT = """
import os, time
_true = time.clock_gettime_ns
_rate = 1 + (os.getpid() % 7 - 3) * 0.003
time.clock_gettime_ns = lambda clock: int(_true(clock) * _rate) + os.getpid() * 10**9
"""
"""Gives each service's clock its own offset, and its own rate within 0.9 % of the true one."""


class Station:
    def __init__(self, system, broker, network, tap):
        self.system, self.broker, self.network, self.tap = system, broker, network, tap

    def holds(self, *lines):
        for line in lines:
            outcome = self.system.do(line)
            assert outcome["ok"], f"{line}: {outcome['text']}"

    def send(self, number, *names):
        for pid in [self.system.service(name)["pid"] for name in names]:
            os.kill(pid, number)

    def proposer(self):
        return next(n for n, each in self.system.state()["channels"].items() if each["proposer"])

    def alarmed(self):
        return [a["object"] for a in self.system.state()["alarms"] if a["kind"] == "channel"]

    def recovers(self):
        until(lambda: self.system.status()["ready"] and not self.alarmed(), what="recovery")

    def aspects(self):
        """All that signal In has shown since the test began."""
        heard = [each.letter for each in list(self.tap.heard)]
        return {each.simulator_state.aspects[0] for each in heard if each.simulator_state.aspects}

    def threats(self, name, threat):
        return scrape(self.system.service(name)["metrics"])["strilka_link_threats_total", threat]

    def stays_closed_and_locked(self):
        self.recovers()
        self.holds("wait 5", "expect signal In closed")
        self.holds("expect section 2S locked", "expect section 1S unlocked")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    (folder / "sitecustomize.py").write_text(DRIFT)
    with ExitStack() as stack:
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("PYTHONPATH", str(folder))
        broker = stack.enter_context(OwnBroker("mosquitto", folder))
        network = stack.enter_context(BadNetwork(broker.port))
        system = stack.enter_context(LiveSystem(station_path("small"), broker=network.url))
        tap = stack.enter_context(Wiretap(broker.url, "simulator/state", "command", "result"))
        station = Station(system, broker, network, tap)
        station.holds("route In T1")
        yield station
        assert system.state()["simulation"]["findings"] == []


@pytest.fixture
def station(running):
    """Signal In is open, and all is well."""
    running.network.weather = Weather()
    running.recovers()
    until(lambda: running.system.do("open In")["ok"], what="In to open")
    until(lambda: running.system.do("expect signal In open")["ok"], what="its lamp")
    running.holds("wait 0.5")
    running.tap.heard.clear()
    return running


def test_the_proposer_killed_causes_no_flicker(station):
    name = station.proposer()
    station.send(signal.SIGKILL, name)
    until(lambda: station.proposer() != name, what="a takeover")
    station.holds("wait 1")
    station.recovers()
    assert station.aspects() == {"yellow"}


def test_the_proposer_stalled_is_named_and_causes_no_flicker(station):
    name = station.proposer()
    pid = station.system.service(name)["pid"]
    os.kill(pid, signal.SIGSTOP)
    try:
        until(lambda: station.alarmed() == [name], what="the alarm")
        station.holds("block point 1", "unblock point 1")
    finally:
        os.kill(pid, signal.SIGCONT)
    station.recovers()
    assert station.aspects() == {"yellow"}


@pytest.mark.parametrize("fault", ["result", "inputs", "clock"])
def test_a_wrong_proposer_is_shut_out_and_causes_no_flicker(station, fault):
    name = station.proposer()
    station.holds(f"fail channel {name[-1]} {fault}")
    until(lambda: station.alarmed() == [name], what="the alarm")
    station.holds(f"repair channel {name[-1]}")
    station.recovers()
    assert station.aspects() == {"yellow"}


def test_the_proposer_cut_off_causes_no_flicker(station):
    name = station.proposer()
    others = [other for other in CHANNELS if other != name]
    station.network.weather = Weather(cut={(name, other) for other in others})
    until(lambda: station.proposer() != name, what="a takeover")
    station.holds("wait 1")
    assert station.aspects() == {"yellow"}


def test_loss_repeats_reordering_and_delay_are_counted_and_leave_one_history(station):
    threats = ("lost", "repeated", "reordered", "delayed")
    before = {threat: station.threats("object-controller", threat) for threat in threats}
    station.network.weather = Weather(loss=0.1, duplication=0.3, jitter_ms=1500)
    until(lambda: all(station.threats("object-controller", t) > before[t] for t in threats))
    until(lambda: "red" in station.aspects(), what="the lapse")
    station.network.weather = Weather()
    station.stays_closed_and_locked()
    signers = {}
    for _, letter, _ in list(station.tap.heard):
        if letter.result.HasField("entry"):
            signers.setdefault(letter.result.entry.SerializeToString(), set()).add(letter.sender)
    agreed = [wire.Entry.FromString(entry) for entry, names in signers.items() if len(names) > 1]
    assert len({(each.place.era, each.place.number) for each in agreed}) == len(agreed) > 0


def test_two_killed_close_the_signal_for_good_and_the_locks_hold(station):
    station.send(signal.SIGKILL, *CHANNELS[:2])
    until(lambda: "red" in station.aspects(), what="the lapse")
    station.stays_closed_and_locked()


def test_a_broker_restart_does_the_same(station):
    station.broker.kill()
    until(lambda: station.system.state()["stale"], what="the stale display")
    station.holds("wait 0.5")
    station.broker.start()
    station.stays_closed_and_locked()
    until(lambda: station.tap.heard, what="the tap to reconnect")


def test_a_retained_command_is_not_obeyed_by_channels_that_start_later(station):
    station.holds("block point 1")
    command = until(lambda: [h for h in list(station.tap.heard) if h.letter.command.verb])[0]
    station.holds("unblock point 1")
    publish = station.tap.client.publish
    publish(command.letter.topic, command.payload, retain=True).wait_for_publish(60)
    try:
        station.send(signal.SIGKILL, *CHANNELS[1:])
        until(lambda: "red" in station.aspects(), what="the lapse")
        station.recovers()
        samples = scrape(station.system.service(CHANNELS[1])["metrics"])
        assert samples["strilka_messages_dropped_total", "retained"] > 0
        assert not station.system.state()["points"]["1"]["blocked"]
    finally:
        publish(command.letter.topic, b"", retain=True).wait_for_publish(60)


@pytest.mark.parametrize(
    ("names", "speed", "count"),
    [("0[18]-*", 4, 2), pytest.param("*", 1, 11, marks=pytest.mark.long)],
)
def test_the_textbook_passes_live(names, speed, count):
    command = [sys.executable, "-m", "strilka", "test", "--live", f"--speed={speed}"]
    command += sorted((SCENARIOS / "textbook").glob(names))
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.endswith(f"{count} passed, 0 failed\n"), done.stdout + done.stderr
