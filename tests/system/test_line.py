"""Two stations and the line between them, with the link and the services failing."""

import random
from functools import cache

import pytest

from strilka import wire
from strilka.bus.site import Site
from strilka_hil.network import Weather
from strilka_hil.rig import Rig
from support import SCENARIOS, holds, site_from

CHANNELS = ("interlocking-a", "interlocking-b", "interlocking-c")
WEST, EAST = "west.object-controller", "east.object-controller"
BORDER = {(WEST, EAST), (EAST, WEST)}
EASTWARD, WESTWARD = ("ЧА", "Ч2", "4", "2"), ("НБ", "Н2", "3", "1")


@cache
def site(name="single", speed=10):
    text = (SCENARIOS / "line" / "plans" / f"{name}.yaml").read_text("utf-8")
    made = site_from(text.replace("А2: {kind: track}", "А2: {kind: track, detection: axles}"))
    return Site(made.plan, made.table, speed)


def cold_start(rig, station):
    for name in CHANNELS:
        rig.start(f"{station}.{name}")


def recover(rig):
    rig.network.run(1500)
    assert rig.network.run(20_000, rig.is_ready)


def confirmed(line):
    return line, "wait 3", "confirm"


@pytest.mark.parametrize(
    ("kind", "before", "line"),
    [
        ("release", ["lock НВ АП"], "release 2СП"),
        ("auxiliary_throw", ["occupy 2СП"], "force throw 2 minus"),
        ("calling_on", ["occupy АП"], "call НВ АП"),
        ("auxiliary_turn", ["occupy Л2"], "force turn Л1"),
        ("artificial_arrival", ["consent Л1", "route НБ Л3"], "force arrival Л1"),
        ("axle_reset", ["fail section А2 miscount", "wait 1"], "reset А2"),
        ("dummy", [], "dummy point 2 on"),
    ],
)
def test_a_counter_counts_confirmations_and_survives_a_cold_start(kind, before, line):
    """DC-4."""
    rig = Rig(site("semi-automatic"))

    def counters():
        return {name: each["counters"] for name, each in rig.state()["stations"].items()}

    holds(rig, *before, line, "wait 3")
    assert counters() == {"West": {}, "East": {}}
    holds(rig, "confirm")
    assert not rig.do("confirm").ok
    assert counters() == {"West": {kind: 1}, "East": {}}
    cold_start(rig, "west")
    recover(rig)
    holds(rig, "expect section А2 locked")
    assert counters() == {"West": {kind: 1}, "East": {}}


def test_a_station_works_on_while_its_neighbour_is_dead():
    """SY-1, SY-2, BL-1, BL-3."""
    rig = Rig(site(speed=1))
    holds(rig, "turn Л3")
    for name in CHANNELS:
        rig.network.kill(f"west.{name}")
    holds(rig, "wait 3", "route НБ Л3", "wait 1", "expect signal НБ yellow", "expect signal 3 red")
    holds(rig, "cancel НБ", "wait 7", "route ЧВ Б2", "wait 6", "expect signal ЧВ two-yellows")
    assert not rig.do("route НВ АП").ok


def test_a_dark_red_is_remembered_while_the_neighbour_is_not_heard():
    """BL-2."""
    rig = Rig(site(speed=1))
    holds(rig, "block signal 4", "fail signal 4 red", "wait 2")
    rig.network.weather.cut = BORDER
    holds(rig, "wait 2", "route ЧА Л1", "wait 1", "expect signal ЧА red")


def test_a_refused_turn_never_closes_a_block_signal():
    """BL-3, RT-8."""
    rig = Rig(site())
    holds(rig, "route ЧА Л1", "wait 1")
    shown = set()
    rig.network.taps.append(lambda *_: shown.add(rig.state()["signals"]["4"]["commanded"]))
    assert not rig.do("turn Л3").ok
    assert shown == {"green"}


def watch(rig, for_ms):
    """Runs, and looks at both ends and at the lamps in the field after every millisecond's work."""
    overview = rig.desk.picture

    def check():
        senders = [end for end in rig.site.plan.ends if overview.says(end, "sending")]
        assert len(senders) < 2 or overview.is_stale(rig.desk_ms)
        lit = overview.lit(rig.desk_ms) or {}
        opened = {name for name, aspect in lit.items() if aspect.is_open}
        assert opened.isdisjoint(EASTWARD) or opened.isdisjoint(WESTWARD), opened

    rig.network.run(for_ms, check)


def cut(*pairs):
    return lambda rig: setattr(rig.network, "weather", Weather(cut=set(pairs)))


UPSETS = {
    "partition": cut(*BORDER),
    "west-unheard": cut((WEST, EAST)),
    "east-unheard": cut((EAST, WEST)),
    "loss": lambda rig: setattr(rig.network, "weather", Weather(loss=0.3, duplication=0.3)),
    "delay": lambda rig: setattr(rig.network, "weather", Weather(jitter_ms=400)),
    "west-stalls": lambda rig: rig.network.stall(WEST, 900),
    "east-stalls": lambda rig: rig.network.stall(EAST, 900),
    "west-restarts": lambda rig: rig.start(WEST),
    "east-restarts": lambda rig: rig.start(EAST),
    "west-cold": lambda rig: cold_start(rig, "west"),
    "east-cold": lambda rig: cold_start(rig, "east"),
}


@cache
def turn_ms():
    """How long an undisturbed turn takes, until its last answer is withdrawn."""
    rig = Rig(site())
    start_ms = rig.network.now_ms
    holds(rig, "turn Л3")
    says, west = rig.desk.picture.says, rig.site.plan.ends[0]
    assert rig.network.run(2000, lambda: not says(west, "consent"))
    return rig.network.now_ms - start_ms


def upset_turn(upset, after_ms, both_wish):
    rig = Rig(site(), seed=after_ms)

    def ask(line):
        rig.desk.submit(line, "owner", rig.desk_ms)
        rig.network.wake(rig.desk.link.name)

    ask("route НБ Л3" if both_wish else "turn Л3")
    if both_wish:
        watch(rig, after_ms // 2)
        ask("route ЧА Л1")
    watch(rig, after_ms)
    UPSETS[upset](rig)
    for line in ("route ЧА Л1", "route НБ Л3"):
        ask(line)
        watch(rig, 1200)
    rig.network.weather = Weather()
    watch(rig, 5000)
    assert rig.network.run(20_000, rig.is_ready)
    for signal in ("ЧА", "НБ"):
        if rig.do(f"cancel {signal}").ok:
            holds(rig, "wait 10")
    for station in ("West", "East"):
        if rig.do(f"release * at {station}").ok:
            holds(rig, "wait 3", "confirm", "wait 125")
    holds(rig, "turn Л1", "expect line Л2 from West")
    holds(rig, "route НБ Л3", "wait 5", "expect signal НБ green", "expect signal 4 red")


@pytest.mark.parametrize("upset", UPSETS)
def test_an_upset_turn_never_leaves_two_directions(upset):
    """BL-3, SY-2, SY-3."""
    chance = random.Random(upset)
    for both_wish in (False, True):
        upset_turn(upset, chance.randrange(turn_ms()), both_wish)


@pytest.mark.long
@pytest.mark.parametrize("upset", UPSETS)
def test_a_turn_may_be_upset_at_any_moment(upset):
    """BL-3, SY-2, SY-3."""
    for after_ms in range(turn_ms() + 1):
        upset_turn(upset, after_ms, both_wish=False)


@pytest.mark.parametrize("apart_ms", [0, 2, 5, 10, 20])
def test_of_two_departures_that_are_asked_for_together_one_is_set(apart_ms):
    """BL-3, RT-9."""
    rig = Rig(site())
    requests = []
    for line in ("route НБ Л3", "route ЧА Л1"):
        requests.append(rig.desk.submit(line, "owner", rig.desk_ms))
        rig.network.wake(rig.desk.link.name)
        watch(rig, apart_ms)
    watch(rig, 5000)
    assert sum(request.outcome.ok for request in requests) == 1


def test_a_train_that_left_on_a_consent_never_known_to_have_arrived_is_awaited():
    """BL-4, SY-2: the link fails between the claim and the news that the consent has come."""
    rig = Rig(site("semi-automatic"))

    def cut_at_the_consent(sender, packet):
        report = wire.Envelope.FromString(packet.payload).letter.line_report
        if sender == EAST and any(each.consent for each in report.lines):
            rig.network.weather.cut = {(WEST, EAST)}

    rig.network.taps.append(cut_at_the_consent)
    for line in ("consent Л3", "route ЧА Л1", "wait 2", *confirmed("force arrival Л3")):
        assert rig.do(line).to_json()["ok"], line
    departure = "occupy 2СП", "wait 1", "occupy Л1", "wait 1", "clear 2СП", "wait 1", "clear Л1"
    for line in ("wait 20", *departure, "wait 8"):
        rig.do(line)
    rig.network.taps.remove(cut_at_the_consent)
    rig.network.weather.cut = set()
    rig.do("wait 5")
    assert [cause.kind for cause in rig.do("consent Л3").causes] == ["not-arrived"]


def test_a_train_that_left_on_an_old_consent_while_unheard_is_awaited():
    """BL-4, SY-2: the news of its departure comes together with the claim for the next."""
    rig = Rig(site("semi-automatic"))
    for line in ("consent Л3", "route ЧА Л1", *confirmed("force arrival Л3"), "consent Л3"):
        assert rig.do(line).to_json()["ok"], line
    rig.network.weather.cut = {(WEST, EAST)}
    departure = "occupy 2СП", "wait 1", "occupy Л1", "wait 1", "clear 2СП", "wait 1", "clear Л1"
    for line in ("wait 20", *departure, "wait 8", "turn Л1"):
        rig.do(line)
    rig.network.weather.cut = set()
    rig.do("wait 30")
    assert rig.do("route ЧА Л1").to_json()["status"] == "refused"
