"""SY-2: each threat to a link is caught and counted."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nacl.signing import SigningKey

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import MOST_BYTES, Link, Threat
from strilka.bus.signing import Ed25519Signer
from strilka.bus.site import PARTIES
from support import site_of

KEYS = {name: SigningKey(name.encode().ljust(32)) for name in PARTIES}
PUBLIC = {name: bytes(key.verify_key) for name, key in KEYS.items()}
DESK, CHANNEL = "workstation", "interlocking-a"
AHEAD_MS = 5_000_000
"""The workstation's clock, which has nothing to do with the channel's."""


def link(name, incarnation, key=None, site=None):
    signer = Ed25519Signer(bytes(KEYS[key or name]), PUBLIC)
    return Link(site or site_of("small"), name, signer, incarnation)


def introduce(desk, channel, now_ms=0):
    desk.open(*channel.seal(topics.RESULT, wire.Result(), now_ms), now_ms + AHEAD_MS)


def command(desk, now_ms=0):
    return desk.seal(topics.COMMAND, wire.Command(verb=wire.Verb.VERB_OPEN), now_ms + AHEAD_MS)


@pytest.fixture
def ends():
    desk, channel = link(DESK, 1), link(CHANNEL, 2)
    introduce(desk, channel)
    return desk, channel


def test_a_genuine_letter_is_heard_and_dated_on_the_receivers_clock(ends):
    desk, channel = ends
    heard = channel.open(*command(desk, 500), 510)
    assert heard.letter.command.verb == wire.Verb.VERB_OPEN
    assert 480 <= heard.born_ms <= 500
    assert not channel.threats


def test_repeated_reordered_and_lost(ends):
    desk, channel = ends
    packets = [command(desk) for _ in range(4)]
    heard = [bool(channel.open(*packets[n], 1)) for n in (0, 0, 3, 1)]
    assert heard == [True, False, True, False]
    assert channel.threats == {Threat.REPEATED: 1, Threat.LOST: 2, Threat.REORDERED: 1}


def test_delayed(ends):
    desk, channel = ends
    assert channel.open(*command(desk), 1001) is None
    assert channel.threats == {Threat.DELAYED: 1}


def test_a_delay_on_the_way_there_cannot_make_a_letter_look_younger():
    desk, channel = link(DESK, 1), link(CHANNEL, 2)
    desk.open(*channel.seal(topics.RESULT, wire.Result(), 0), 3000 + AHEAD_MS)
    assert channel.open(*command(desk, 3000), 3001) is None
    assert channel.threats == {Threat.DELAYED: 1}


def test_forged_even_with_the_key_of_another_service(ends):
    forger, channel = link(DESK, 1, key="blackbox"), ends[1]
    introduce(forger, channel)
    assert channel.open(*command(forger), 1) is None
    assert channel.threats == {Threat.FORGED: 1}


def test_a_service_cannot_speak_on_a_topic_that_is_not_its_own(ends):
    recorder, channel = link("blackbox", 3), ends[1]
    introduce(recorder, channel)
    assert channel.open(*command(recorder), 1) is None
    assert channel.threats == {Threat.INSERTED: 1}


def test_a_valid_letter_on_another_topic_or_from_another_station(ends):
    desk, channel = ends
    address, payload = command(desk)
    site = site_of("small")
    elsewhere = link(DESK, 1, site=replace(site, plan=replace(site.plan, name="Elsewhere")))
    assert channel.open(address.replace("command", "track"), payload, 1) is None
    assert channel.open(address, command(elsewhere).payload, 1) is None
    assert channel.threats == {Threat.INSERTED: 2}


def test_another_plan(ends):
    site, channel = site_of("small"), ends[1]
    other = link(DESK, 1, site=replace(site, plan=replace(site.plan, aspects=4)))
    assert channel.open(*command(other), 1) is None
    assert channel.threats == {Threat.OTHER_PLAN: 1}


def test_a_replay_after_the_receiver_restarts(ends):
    restarted = link(CHANNEL, 3)
    assert restarted.open(*command(ends[0]), 1) is None
    assert restarted.threats == {Threat.UNPROVEN: 1}


def test_a_letter_from_before_the_sender_restarted(ends):
    old, channel = ends
    assert channel.open(*command(old), 1)
    late, new = command(old), link(DESK, 4)
    introduce(new, channel, 2)
    assert channel.open(*command(new, 2), 3)
    assert channel.open(*late, 4) is None
    assert channel.open(*command(new, 5), 6)


def test_replays_of_many_dead_incarnations_do_not_make_room_for_a_repeat(ends):
    desk, channel = ends
    packet = command(desk)
    assert channel.open(*packet, 1)
    for incarnation in range(100, 150):
        assert channel.open(*command(link(DESK, incarnation)), 2) is None
    assert channel.open(*packet, 3) is None
    assert channel.open(*command(desk, 3), 4)


def test_oversized(ends):
    desk, channel = ends
    assert channel.open(command(desk).address, bytes(MOST_BYTES + 1), 1) is None
    assert channel.threats == {Threat.OVERSIZED: 1}


def test_no_changed_added_or_missing_byte_gets_through(ends):
    desk, channel = ends
    address, payload = command(desk)
    damaged = [payload + b"\x18\x01"]
    for place, byte in enumerate(payload):
        damaged += [payload[:place], payload[:place] + bytes([byte ^ 1]) + payload[place + 1 :]]
    assert not any(channel.open(address, each, 1) for each in damaged)
    assert channel.threats.total() == len(damaged)
    assert channel.open(address, payload, 1)


@given(st.binary(max_size=300), st.booleans())
def test_arbitrary_bytes_are_refused_and_counted_even_when_signed(data, signed):
    channel = link(CHANNEL, 2)
    if signed:
        signature = KEYS[DESK].sign(data).signature
        data = wire.SealedEnvelope(letter=data, signature=signature).SerializeToString()
    assert channel.open(topics.COMMAND.address("small", DESK), data, 1) is None
    assert channel.threats.total() == 1


@given(st.text(max_size=40))
def test_a_stations_name_cannot_change_the_shape_of_a_topic(name):
    site = site_of("small")
    station = replace(site, plan=replace(site.plan, name=name or "+/#")).station
    assert station.isascii()
    assert station.replace("-", "").isalnum()
