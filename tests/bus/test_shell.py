"""The shell against real brokers. It runs in a thread, so that a test can be its peer."""

import asyncio
import signal
import socket
import threading
from contextlib import contextmanager, suppress

import pytest
from structlog.testing import capture_logs

from brokers import OwnBroker, client, publication
from strilka.bus.connection import MOST_WAITING, Drop
from strilka.bus.core import Core
from strilka.bus.link import Packet
from strilka.bus.shell import Shell
from strilka_hil.live import until
from strilka_hil.network import Network
from support import site_of

pytestmark = pytest.mark.live


class Probe(Core):
    """Notes what it is given, and says the number of each tick."""

    def __init__(self):
        super().__init__(Network(site_of("lisova")).link("track-circuit"))
        self.batches, self._batch = [], []
        self.ticks = 0
        self.every_ms = 10
        self.padding = b""
        self.on_tick = lambda: None

    def subscriptions(self):
        return ["in/#"]

    def receive(self, address, payload, now_ms):
        self._batch.append(payload)
        super().receive(address, payload, now_ms)

    def hear(self, heard, now_ms):
        raise AssertionError("no test sends a genuine letter")

    def work(self, now_ms):
        if self._batch:
            self.batches.append(self._batch)
        self._batch = []
        self.ticks += 1
        self._outbox.append(Packet("out", str(self.ticks).encode() + self.padding))
        self.wake_ms = now_ms + self.every_ms
        self.on_tick()

    def healthy(self, now_ms):
        return True

    def heard(self):
        return [payload for batch in self.batches for payload in batch]


@pytest.fixture(params=["amqtt", "mosquitto"])
def broker(request, tmp_path):
    with OwnBroker(request.param, tmp_path) as started:
        yield started


@pytest.fixture
def mosquitto(tmp_path):
    with OwnBroker("mosquitto", tmp_path) as started:
        yield started


@contextmanager
def running(broker):
    shell, loop = Shell(Probe(), broker.url), asyncio.new_event_loop()
    task = loop.create_task(shell.run())
    thread = threading.Thread(target=loop.run_until_complete, args=[asyncio.wait([task])])
    thread.start()
    try:
        until(lambda: shell.connected, what="the connection")
        yield shell, shell.core, loop
    finally:
        loop.call_soon_threadsafe(task.cancel)
        thread.join()
        loop.close()
    with suppress(asyncio.CancelledError):
        task.result()


def test_messages_pass_both_ways_at_qos_0_and_none_is_retained(broker):
    """SY-2."""
    with running(broker) as (shell, probe, _), client(broker.port) as peer:
        until(lambda: probe.ticks > 5)
        peer.subscribe("out")
        assert peer.next_frame().data[0] == 0x30
        peer.publish("in/a", b"hello")
        assert until(probe.heard) == [b"hello"]
        sock = shell._connection._client.socket()
        assert sock.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_retained_message_is_refused_and_counted(broker):
    """SY-2."""
    with client(broker.port) as peer:
        peer.publish("in/a", b"old", retain=True)
        peer.settle()
        with running(broker) as (shell, probe, _):
            until(lambda: shell.drops[Drop.RETAINED])
            peer.publish("in/a", b"new")
            assert until(probe.heard) == [b"new"]


def test_all_that_came_during_a_stall_is_heard_before_the_next_tick(broker):
    stalled, resume = threading.Event(), threading.Event()
    messages = [str(number).encode() for number in range(200)]
    waiting_bytes = sum(len(publication("in/a", each)) for each in messages)
    with running(broker) as (shell, probe, _), client(broker.port) as peer:
        probe.on_tick = lambda: (stalled.set(), resume.wait(60))
        until(stalled.is_set)
        ticks, sock = probe.ticks, shell._connection._client.socket()
        for each in messages:
            peer.publish("in/a", each)

        def has_all_arrived():
            with suppress(BlockingIOError):
                return len(sock.recv(2**16, socket.MSG_PEEK)) >= waiting_bytes

        until(has_all_arrived)
        seen = []
        probe.on_tick = lambda: seen.append((probe.ticks, probe.heard()))
        resume.set()
        assert until(lambda: seen)[0] == (ticks + 1, messages)


def test_it_ticks_without_a_broker_and_sends_nothing_old_after_its_return(broker):
    """SY-2."""
    with running(broker) as (shell, probe, _):
        broker.kill()
        until(lambda: not shell.connected)
        assert not shell.healthy()
        dropped = shell.drops[Drop.DISCONNECTED]
        until(lambda: shell.drops[Drop.DISCONNECTED] > dropped + 20)
        unsent = probe.ticks
        broker.start()
        with client(broker.port) as peer:
            peer.subscribe("out")
            assert int(peer.next_frame().publication()[1]) > unsent
            peer.publish("in/a", b"again")
            assert until(probe.heard) == [b"again"]


def test_an_oversized_message_is_dropped_and_the_connection_lives_on(mosquitto):
    """SY-2."""
    with running(mosquitto) as (shell, probe, _), client(mosquitto.port) as peer:
        connection = shell._connection
        peer.publish("in/a", bytes(30 * 2**20))
        peer.publish("in/a", b"next")
        assert until(probe.heard) == [b"next"]
        assert shell.drops[Drop.OVERSIZED] == 1
        assert shell._connection is connection


def test_junk_comes_in_bounded_batches_and_is_warned_of_sparingly(broker):
    """SY-2."""
    with capture_logs() as logs, running(broker) as (shell, probe, _), client(broker.port) as peer:
        peer.sock.sendall(publication("in/a", b"junk") * 10_000)
        peer.settle()

        def has_a_later_message_come():
            peer.publish("in/b", b"later")
            return b"later" in probe.heard()

        until(has_a_later_message_come)
        assert max(map(len, probe.batches)) <= 2 * MOST_WAITING
        assert shell.core.link.threats.total() > MOST_WAITING / 4
    assert 1 <= sum(each["event"] == "messages refused or lost" for each in logs) <= 10


def test_a_stalled_broker_costs_messages_and_not_ticks(mosquitto):
    with running(mosquitto) as (shell, probe, _):
        mosquitto.process.send_signal(signal.SIGSTOP)
        probe.padding = bytes(2**18)
        until(lambda: shell.drops[Drop.OUTBOX_FULL] > 10)
        probe.padding, ticks = b"", probe.ticks
        mosquitto.process.send_signal(signal.SIGCONT)
        with client(mosquitto.port) as peer:
            peer.subscribe("out")
            until(lambda: int(peer.next_frame().publication()[1].rstrip(b"\0")) > ticks)


def test_a_poke_brings_a_tick_and_then_the_listeners(mosquitto):
    with capture_logs() as logs, running(mosquitto) as (shell, probe, loop):
        probe.every_ms, told = 10**7, []
        until(lambda: probe.wake_ms > shell.now_ms() + 10**6)
        ticks = probe.ticks

        def give_work():
            probe.log("warning", "point stuck", point="2")
            shell.after_tick.append(lambda: told.append(probe.ticks))
            shell.poke()

        loop.call_soon_threadsafe(give_work)
        assert until(lambda: told) == [ticks + 1]
    (entry,) = [each for each in logs if each["event"] == "point stuck"]
    assert (entry["log_level"], entry["point"], probe.events) == ("warning", "2", [])


def test_a_fault_in_the_core_ends_the_shell(mosquitto):
    """SY-1: a channel that cannot compute falls silent."""
    with pytest.raises(ZeroDivisionError), running(mosquitto) as (shell, probe, _):
        probe.on_tick = lambda: 1 / 0
        until(lambda: not shell.connected)
