"""SY-2: links that share the verifying of letters still judge each one for themselves."""

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Link, Threat
from strilka_hil.network import Network, StandInSigner
from strilka_hil.rig import Rig
from strilka_hil.traffic import route_line, start_train
from support import site_of


def links(*names):
    network = Network(site_of("small"))
    return [network.link(name) for name in names]


def test_each_receiver_dates_a_letter_and_refuses_its_repeat_for_itself():
    desk, a, b, stranger = links("workstation", *(f"interlocking-{c}" for c in "abc"))
    desk.open(*a.seal(topics.RESULT, wire.Result(), 5000), 0)
    desk.open(*b.seal(topics.RESULT, wire.Result(), 9000), 0)
    packet = desk.seal(topics.COMMAND, wire.Command(), 0)
    assert a.open(*packet, 5001).born_ms == 4999
    assert b.open(*packet, 9001).born_ms == 8999
    assert stranger.open(*packet, 9001) is None
    assert a.open(*packet, 5002) is None
    assert (a.threats, stranger.threats) == ({Threat.REPEATED: 1}, {Threat.UNPROVEN: 1})
    assert not b.threats


def test_a_forgery_is_refused_by_every_receiver():
    receivers = links("interlocking-a", "interlocking-b")
    forger = Link(receivers[0].site, "workstation", StandInSigner("simulator"), 1)
    packet = forger.seal(topics.COMMAND, wire.Command(), 0)
    assert [each.open(*packet, 0) for each in receivers] == [None, None]
    assert [each.threats for each in receivers] == [{Threat.FORGED: 1}] * 2


def test_no_service_alters_a_letter_that_it_has_heard():
    rig = Rig(site_of("small"))
    reader, heard = rig.network.link("blackbox"), []
    rig.network.taps.append(lambda _, packet: heard.append(reader.inspect(packet.payload)))
    route = rig.site.table.routes[0]
    assert rig.do(route_line(route)).ok
    assert start_train(rig, "1", rig.site.plan.signals[route.start], speed_kmh=40)
    rig.do("wait 10")
    assert {topics.RESULT, topics.FIELD, topics.LOCOMOTIVES} <= {each.topic for each in heard}
    for each in heard:
        assert each.letter == wire.Envelope.FromString(each.payload).letter
