"""The embedded broker, with clients that would exhaust amqtt left to itself (SY-2)."""

from contextlib import ExitStack, suppress

import psutil
import pytest

from brokers import OwnBroker, client, packet, publication, scrape, text
from strilka_hil.live import until

pytestmark = pytest.mark.live

MOST_GROWTH_BYTES = 30 * 2**20


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    with OwnBroker("amqtt", tmp_path_factory.mktemp("broker")) as broker:
        yield broker, psutil.Process(broker.process.pid).memory_info().rss


@pytest.fixture
def broker(started):
    """Whatever a test does, the broker then still serves, lets its clients go, and is small."""
    broker, first_bytes = started
    yield broker
    with client(broker.port) as peer:
        peer.subscribe("alive")
        peer.publish("alive", b"yes")
        assert peer.next_frame().publication() == ("alive", b"yes")
    until(lambda: scrape(broker.metrics)["strilka_broker_clients",] == 0)
    assert psutil.Process(broker.process.pid).memory_info().rss < first_bytes + MOST_GROWTH_BYTES


def dropped(broker, cause):
    return scrape(broker.metrics)["strilka_broker_dropped_total", cause]


def test_it_listens_on_loopback_alone(broker):
    sockets = psutil.Process(broker.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_stalled_subscriber_holds_up_nobody(broker):
    with client(broker.port) as stalled, client(broker.port) as peer:
        stalled.subscribe("news")
        peer.subscribe("news")
        for number in range(1500):
            payload = number.to_bytes(2) * 2**15
            peer.publish("news", payload)
            assert peer.next_frame().publication() == ("news", payload)
        assert dropped(broker, "slow_subscriber") > 1000
        # What it did get is whole, and in order.
        for number in range(20):
            assert stalled.next_frame().publication() == ("news", number.to_bytes(2) * 2**15)


@pytest.mark.parametrize("floods", [1, 3])
def test_a_quiet_client_gets_its_turn_among_floods(broker, floods):
    """The answer to a ping marks the moment at which the broker read the message before it."""
    with ExitStack() as stack:
        peer, *loud = (stack.enter_context(client(broker.port)) for _ in range(1 + floods))
        peer.subscribe("mixed/#")
        for each in loud:
            each.sock.sendall(publication("mixed/loud", b"") * (6000 // floods))
        quiet, pong, overtaken = publication("mixed/quiet", b""), b"\xd0\0", []
        for _ in range(100):
            peer.sock.sendall(quiet + b"\xc0\0")
            awaited, between = {quiet, pong}, 0
            while awaited:
                awaited.discard(data := peer.next_frame().data)
                between += len(awaited) == 1 and data not in (quiet, pong)
            overtaken.append(between)
    assert 0 < max(overtaken) < 30


def test_the_last_message_of_a_client_that_leaves_at_once_is_delivered(broker):
    with client(broker.port) as peer:
        peer.subscribe("last")
        with client(broker.port) as hasty:
            hasty.sock.sendall(publication("last", b"word") * 50 + b"\xe0\0")
        assert [peer.next_frame().publication()[1] for _ in range(50)] == [b"word"] * 50


def test_an_oversized_message_is_dropped(broker):
    with client(broker.port) as peer:
        peer.subscribe("big")
        peer.publish("big", bytes(64 * 2**20))
        peer.publish("big", b"small")
        assert peer.next_frame().publication() == ("big", b"small")
    assert dropped(broker, "oversized") == 1


def test_retained_messages_are_bounded(broker):
    with client(broker.port) as peer:
        for number in range(1000):
            peer.publish(f"kept/{number}", bytes(60_000), retain=True)
        peer.settle()
        until(lambda: dropped(broker, "not_retained") == 1000 - 256)
        for number in range(256):
            peer.publish(f"kept/{number}", b"", retain=True)
        peer.settle()


@pytest.mark.parametrize(
    "nonsense",
    [
        b"\xff" * 64,
        packet(0x30, b"\xff\xff"),
        packet(0x30, text(b"a/#")),
        packet(0x30, text(b"\xff") + b"body"),
        packet(0x82, bytes(2**17)),
        b"".join(packet(0x34, text(b"a") + (n + 1).to_bytes(2) + bytes(2**14)) for n in range(99)),
    ],
    ids=[
        "no length",
        "topic past the end",
        "wildcard",
        "not text",
        "huge subscription",
        "never released",
    ],
)
def test_nonsense_costs_its_sender_the_connection(broker, nonsense):
    with client(broker.port) as peer, pytest.raises((EOFError, ConnectionError)):
        with suppress(ConnectionError):
            peer.sock.sendall(nonsense)
        for _ in range(200):
            peer.next_frame()
