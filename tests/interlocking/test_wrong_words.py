"""SY-1, SY-2, SY-3, DC-4: one channel that says wrong things."""

import pytest

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Packet
from strilka.bus.site import CHANNELS
from strilka_hil.historian import Historian
from strilka_hil.network import Weather
from strilka_hil.rig import OPERATOR, Rig
from support import alarmed, holds, site_from, site_of, station_path

A, B, C = CHANNELS
MOST = 2**64 - 1


@pytest.fixture
def rig():
    """A small station with signal In open for T1. Channel A is the proposer."""
    rig = Rig(site_of("small"))
    rig.historian = Historian(rig)
    holds(rig, "route In T1", "expect signal In open")
    assert rig.state()["channels"][A]["proposer"]
    return rig


def core(rig, name):
    return rig.network.nodes[name].core


def recovers(rig):
    rig.network.run(1500)
    assert rig.network.run(30_000, lambda: rig.desk.healthy(rig.desk_ms))


def garble(rig, name, change):
    """`change` alters each result of that channel before it is signed."""
    channel = core(rig, name)
    send = channel.send

    def garbled(topic, body, *rest):
        if topic is topics.RESULT:
            change(body)
        return send(topic, body, *rest)

    channel.send = garbled


def misframe(rig, name, change):
    """`change` alters each frame that the channel proposes."""
    channel = core(rig, name)
    put_forward = channel._put_forward

    def altered(frame, parent, now_ms):
        change(frame)
        put_forward(frame, parent, now_ms)

    channel._put_forward = altered


def repeat_result(rig, name, result):
    """The channel hears nothing more, and goes on sending this."""
    core(rig, name).hear = lambda heard, now_ms: None
    garble(rig, name, lambda body: body.CopyFrom(result))


def last_result(rig, name):
    return core(rig, CHANNELS[CHANNELS.index(name) - 1]).peers.last[name].result


def test_a_proposer_that_raises_the_view_cannot_shorten_a_delay(rig):
    """RT-14: 180 s under full locking."""
    holds(rig, "occupy W", "cancel In")
    channel, started_ms = core(rig, A), rig.network.now_ms

    def hurry(frame):
        frame.elapsed_ms += 350
        channel.view += 3

    misframe(rig, A, hurry)
    channel.witness.has_news = lambda *_: True
    freed = rig.network.run(3000, lambda: not rig.desk.picture.is_up("section", "2S", "locked"))
    assert not freed, f"after {rig.network.now_ms - started_ms} ms; {rig.historian.objections}"


def test_a_stale_result_cannot_make_the_proposer_take_back_an_entry_that_was_acted_on(rig):
    """SY-1: C votes once, and then repeats its result of before."""
    rig.network.run(1000)
    stale = last_result(rig, C)
    rig.network.weather.cut = {(A, B), (C, A), (C, B)}
    request = rig.desk.submit("route Out1 E", OPERATOR, rig.desk_ms)
    rig.network.wake("workstation")
    assert rig.network.run(200, lambda: rig.state()["signals"]["Out1"]["aspect"] != "red")
    repeat_result(rig, C, stale)
    rig.network.weather.cut = {(A, B)}
    rig.network.run(1050)
    rig.network.weather = Weather()
    recovers(rig)
    assert request.outcome.status == "accepted"
    locked = rig.do("expect section 1S locked").ok
    assert (locked, rig.historian.objections) == (True, [])


def test_a_padded_letter_of_another_plan_crashes_nobody(rig):
    """SY-2: the client has no key, only one letter from before the plan was changed."""
    other = site_from(station_path("small").read_text().replace("length: 120", "length: 121"))
    old = rig.network.link(C, other).seal(topics.RESULT, wire.Result(), 1)
    rig.network.publish(Packet(old.address, b"\x0a\x01\xff" + old.payload))
    holds(rig, "wait 2", "expect signal In open")


@pytest.mark.parametrize("name", [B, C])
def test_a_follower_with_a_false_age_causes_no_flicker(rig, name):
    if name == C:
        rig.start(B)  # So that C's votes come first.
        holds(rig, "wait 3")
    garble(rig, name, lambda result: setattr(result, "age_ms", 5000))
    rig.network.run(10_000)
    assert (dict(rig.historian.closings), rig.state()["stale"]) == ({}, False), alarmed(rig)


def test_a_silent_proposer_cannot_keep_its_turn_by_raising_the_view(rig):
    channel = core(rig, A)
    channel._propose = lambda now_ms: None
    garble(rig, A, lambda result: setattr(result, "view", 3 * (rig.network.now_ms // 100)))
    rig.network.run(20_000)
    assert (dict(rig.historian.closings), rig.state()["stale"]) == ({}, False), alarmed(rig)


def test_the_highest_view_crashes_nobody(rig):
    garble(rig, A, lambda result: setattr(result, "view", MOST))
    rig.network.run(500)
    rig.network.kill(A)
    holds(rig, "wait 3", "expect signal In open")


def test_the_highest_clock_crashes_nobody(rig):
    link = core(rig, C).link
    seal = link.seal

    def sealed(topic, body, now_ms):
        packet = seal(topic, body, now_ms)
        letter = wire.Envelope.FromString(packet.payload).letter
        letter.clock_ms = MOST
        data = letter.SerializeToString()
        envelope = wire.SealedEnvelope(letter=data, signature=link.signer.sign(data))
        return Packet(packet.address, envelope.SerializeToString())

    link.seal = sealed
    holds(rig, "wait 3", "expect signal In open")


@pytest.mark.parametrize("nonsense", ["verb", "era", "count"])
def test_nonsense_from_one_channel_does_not_get_into_a_founding(rig, nonsense):
    """SY-3, DC-4."""

    def change(result):
        if nonsense == "verb":
            result.counters.add(verb=99, count=1)
        elif nonsense == "count":
            result.counters.add(verb=wire.Verb.VERB_RELEASE, count=MOST)
        else:
            result.entry.place.era = MOST

    for name in CHANNELS:
        rig.start(name)
    garble(rig, C, change)
    recovers(rig)
    holds(rig, "release A", "wait 3", "confirm")
    assert rig.state()["counters"] == {"release": 1}


def test_a_founder_cannot_wipe_the_counters(rig):
    """DC-4."""
    holds(rig, "release A", "wait 3", "confirm")
    for name in CHANNELS:
        rig.start(name)
    misframe(
        rig, A, lambda frame: frame.founding.counters and frame.founding.ClearField("counters")
    )
    recovers(rig)
    assert rig.state()["counters"] == {"release": 1}


def test_a_proposer_whose_proposals_grow_old_loses_its_turn(rig):
    started_ms = rig.network.now_ms

    def age(result):
        result.age_ms += min(900, (rig.network.now_ms - started_ms) // 60)

    garble(rig, A, age)
    rig.network.run(70_000)
    assert dict(rig.historian.closings) == {}, (alarmed(rig), rig.state()["channels"])


def test_only_a_founding_begins_an_era(rig):
    era = core(rig, A).ledger.place.era

    def leap(frame):
        if frame.place.era == era:
            frame.place.era, frame.place.number = era + 1, 1

    misframe(rig, A, leap)
    rig.network.run(3000)
    assert dict(rig.historian.closings) == {}, alarmed(rig)


@pytest.mark.parametrize("fault", ["deaf", "frozen", "objects"])
def test_a_channel_that_does_not_vote_is_named(rig, fault):
    """SY-1: found and reported before a second fault."""
    if fault == "deaf":
        rig.network.weather.cut = {(A, C), (B, C)}
    elif fault == "frozen":
        repeat_result(rig, C, last_result(rig, C))
    else:
        core(rig, C).witness.confirms = lambda *_: False
    rig.network.run(30_000)
    assert alarmed(rig) == [C]


def test_two_sound_channels_recover_beside_a_frozen_one(rig):
    rig.network.run(1000)
    repeat_result(rig, C, last_result(rig, C))
    rig.network.run(2000)
    rig.start(B)
    recovers(rig)
