"""SY-1, SY-2, SY-3: what each kind of fault does to a running station."""

from dataclasses import replace

import pytest

from strilka.bus.link import Threat
from strilka.bus.site import CHANNELS
from strilka.bus.timing import LAPSE_MS
from strilka_hil.historian import Historian
from strilka_hil.network import Weather
from strilka_hil.rig import Rig
from support import alarmed, holds, site_from, site_of, station_path


@pytest.fixture
def rig():
    """A small station with signal In open for T1. Channel A is the proposer."""
    rig = Rig(site_of("small"))
    rig.historian = Historian(rig)
    assert rig.do("route In T1").ok
    assert rig.do("expect signal In open").ok
    assert rig.state()["channels"][CHANNELS[0]]["proposer"]
    yield rig
    assert rig.historian.objections == []


def lamps_open(rig):
    return rig.state()["signals"]["In"]["aspect"] != "red"


def recovers(rig):
    assert rig.network.run(15_000, rig.is_ready)


@pytest.mark.parametrize("name", CHANNELS)
@pytest.mark.parametrize("phase_ms", [0, 130, 249])
def test_a_killed_channel_is_named_and_rejoins_with_no_flicker(rig, name, phase_ms):
    rig.network.run(phase_ms)
    rig.network.kill(name)
    holds(rig, "wait 3", "route Out1 E", "expect signal In green")
    assert alarmed(rig) == [name]
    rig.start(name)
    holds(rig, "wait 3")
    assert alarmed(rig) == []
    rig.network.kill(CHANNELS[CHANNELS.index(name) - 1])
    holds(rig, "wait 3", "expect signal In green")
    assert rig.historian.closings == {}


@pytest.mark.parametrize("name", CHANNELS)
@pytest.mark.parametrize("stall_ms", [200, 400, 700, 1000, 1400, 5000])
def test_a_stalled_channel_causes_no_flicker(rig, name, stall_ms):
    rig.network.stall(name, stall_ms)
    holds(rig, "route Out1 E", "wait 12", "expect signal In green")
    assert rig.historian.closings == {}
    assert alarmed(rig) == []


@pytest.mark.parametrize(
    ("letter", "fault"),
    [("A", "result"), ("B", "result"), ("C", "result"), ("A", "inputs"), ("A", "clock")],
)
def test_a_wrong_channel_is_shut_out_and_rejoins_once_healthy(rig, letter, fault):
    name = CHANNELS["ABC".index(letter)]
    holds(rig, "occupy T2", f"fail channel {letter} {fault}", "wait 2")
    assert rig.state()["channels"][name]["state"] == "shut-out"
    assert alarmed(rig) == [name]
    holds(rig, "expect signal Back red", "expect section T2 occupied", "expect point 2 plus")
    holds(rig, f"repair channel {letter}", "wait 8")
    assert alarmed(rig) == []
    assert rig.historian.closings == {}


def test_a_wrong_channel_stays_shut_out_and_cannot_carry_the_station(rig):
    holds(rig, "fail channel C result", "wait 20")
    assert alarmed(rig) == [CHANNELS[2]]
    rig.network.kill(CHANNELS[1])
    holds(rig, "wait 1.1", "expect signal In closed")


def test_a_proposer_with_a_fast_clock_cannot_shorten_a_delay(rig):
    """RT-14."""
    holds(rig, "cancel In", "fail channel A clock", "wait 5", "expect section 2S locked")
    holds(rig, "wait 2", "expect section 2S unlocked")


@pytest.mark.parametrize("source", ["track-circuit", "workstation", "object-controller"])
def test_a_proposer_that_does_not_pass_on_what_the_others_hear_loses_its_turn(rig, source):
    rig.network.weather.cut = {(source, CHANNELS[0])}
    holds(rig, "occupy T2", "route Out1 E", "wait 3")
    holds(rig, "expect section T2 occupied", "expect signal In green")
    assert not rig.state()["channels"][CHANNELS[0]]["proposer"]
    assert rig.historian.closings == {}


@pytest.mark.parametrize("survivor", CHANNELS)
@pytest.mark.parametrize("killed", [True, False])
def test_with_two_gone_signals_lapse_none_reopens_and_locks_hold(rig, survivor, killed):
    """RT-11."""
    gone = [name for name in CHANNELS if name != survivor]
    holds(rig, "block point 1")
    for name in gone:
        rig.network.kill(name) if killed else rig.network.stall(name, 4000)
    assert rig.network.run(LAPSE_MS + 5, lambda: not lamps_open(rig))
    rig.network.run(3000)
    assert rig.state()["stale"]
    assert rig.do("cancel In").status == "unanswered"
    for name in gone if killed else ():
        rig.start(name)
    recovers(rig)
    holds(rig, "wait 10", "expect signal In closed")
    holds(rig, "expect section 2S locked", "expect section 1S unlocked")
    assert rig.state()["points"]["1"]["blocked"]
    holds(rig, "open In", "expect signal In open")


def test_a_cold_start_locks_everything_until_a_responsible_release(rig):
    """SY-3, DC-4: even channels that are told that the railway is empty know better."""
    holds(rig, "release A", "wait 3", "confirm", "throw 1 minus", "wait 5")
    for name in CHANNELS:
        rig.start(name, known_empty=True)
    rig.network.run(100)
    recovers(rig)
    holds(rig, "wait 10", "expect signal In closed", "expect point 1 minus")
    holds(rig, *(f"expect section {name} locked" for name in ("A", "2S", "T1", "T2", "1S")))
    assert rig.state()["counters"] == {"release": 1}
    for line in ("route In T2", "throw 2 minus"):
        assert "locked" in [cause.kind for cause in rig.do(line).causes]
    holds(rig, "release *", "wait 3", "confirm", "wait 178", "expect section 1S locked", "wait 3")
    holds(rig, "route Out2 E", "expect signal Out2 open")
    assert rig.state()["counters"] == {"release": 2}


def test_state_is_not_carried_over_when_the_controller_cannot_vouch_for_it(rig):
    for name in (*CHANNELS[:2], "object-controller"):
        rig.start(name)
    rig.network.run(100)
    recovers(rig)
    holds(rig, "expect section 1S locked")


def test_a_channel_with_another_plan_is_refused(rig):
    other = site_from(station_path("small").read_text().replace("length: 120", "length: 121"))
    channel = rig.start(CHANNELS[0], site=other)
    holds(rig, "wait 10", "expect signal In open")
    assert rig.state()["channels"][CHANNELS[0]]["state"] == "other-plan"
    assert channel.link.threats[Threat.OTHER_PLAN] > 0
    assert not channel.healthy(rig.network.clock(CHANNELS[0]))


@pytest.mark.parametrize(
    "cut",
    [
        {("object-controller", "simulator")},
        {("simulator", "object-controller")},
        {("simulator", "track-circuit")},
        {("track-circuit", name) for name in CHANNELS},
        {("object-controller", name) for name in CHANNELS},
        {(name, "object-controller") for name in CHANNELS[1:]},
    ],
)
def test_any_broken_link_closes_the_signal_for_good_and_releases_nothing(rig, cut):
    """TD-1, RT-11."""
    rig.network.weather = Weather(cut=cut)
    assert rig.network.run(LAPSE_MS + 300, lambda: not lamps_open(rig))
    rig.network.run(500)
    rig.network.weather = Weather()
    holds(rig, "wait 15", "expect signal In closed", "expect section A locked")
    holds(rig, "open In", "expect signal In open")


def test_a_throw_that_a_lapse_cuts_short_is_not_resumed(rig):
    """SY-2: points stay."""
    holds(rig, "throw 1 minus", "wait 1")
    rig.network.kill("object-controller")
    holds(rig, "wait 2", "occupy 1S")
    rig.start("object-controller")
    holds(rig, "wait 15", "expect point 1 undetected", "clear 1S", "wait 5")
    holds(rig, "throw 1 minus", "wait 5", "expect point 1 minus")


def test_a_replayed_command_is_never_obeyed_whoever_has_restarted(rig):
    overheard = []
    rig.network.taps.append(lambda _, p: "/command/" in p.address and overheard.append(p))
    holds(rig, "block point 1")
    rig.network.taps.pop()
    holds(rig, "unblock point 1")
    for restarted in ((), ("workstation",), CHANNELS[:1], CHANNELS):
        for name in restarted:
            rig.start(name)
        rig.network.run(100)
        recovers(rig)
        link = rig.network.nodes[CHANNELS[0]].core.link
        before = link.threats.total()
        for packet in overheard:
            rig.network.publish(packet)
        holds(rig, "wait 2")
        assert link.threats.total() >= before + len(overheard) > before
        assert not rig.state()["points"]["1"]["blocked"]


def test_a_lossy_network_causes_no_flicker(rig):
    rig.network.weather = Weather(loss=0.02, duplication=0.1, jitter_ms=20)
    holds(rig, "wait 60", "expect signal In open")


def test_of_hostile_requests_that_arrive_together_one_is_accepted():
    """RT-9."""
    rig = Rig(site_of("small"))
    lines = ("route In T1", "route Back T1")
    requests = [rig.desk.submit(line, line, rig.desk_ms) for line in lines]
    holds(rig, "wait 1")
    assert [request.outcome.status for request in requests] == ["accepted", "refused"]


def test_only_the_operator_who_prepared_can_confirm(rig):
    """DC-4."""
    holds(rig, "release A", "wait 3")
    assert [cause.kind for cause in rig.do("confirm", "other").causes] == ["not-prepared"]
    holds(rig, "confirm")


def test_link_times_are_real_however_fast_the_railway_runs():
    rig = Rig(replace(site_of("small"), speed=20))
    holds(rig, "route In T1", "occupy W", "cancel In")
    started_ms = rig.network.now_ms
    assert rig.network.run(20_000, lambda: not rig.desk.picture.is_up("section", "A", "locked"))
    assert rig.network.now_ms - started_ms == pytest.approx(180_000 / 20, abs=50)


def test_the_screen_follows_a_cold_start_in_an_earlier_era():
    """SY-3: all who knew the last era have restarted, and the calendar has been set back."""
    rig = Rig(site_of("small"))
    for era_floor in (10**6, 0):
        rig.start("object-controller")
        for name in CHANNELS:
            rig.start(name)._founder._era_floor = era_floor
        rig.network.run(1500)
        recovers(rig)
