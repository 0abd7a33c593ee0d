"""The embedded broker: amqtt, behind a gate that bounds what any one client can cost it.

Left to itself, amqtt reads a packet of any size, reads faster than it delivers, and queues
without end for a subscriber that has stalled.
"""

import asyncio
import contextlib
import logging
import socket
from collections import Counter, deque
from collections.abc import Iterator
from typing import NoReturn

import prometheus_client as prometheus
from amqtt.adapters import ReaderAdapter, WriterAdapter
from amqtt.broker import Broker
from amqtt.mqtt.protocol.broker_handler import BrokerProtocolHandler
from amqtt.session import Session

from strilka.bus.core import Metric
from strilka.bus.framing import Frame, Framer, FramingError
from strilka.bus.metrics import families

_MOST_CLIENTS = 256
_MOST_UNSENT_BYTES = 2 * 2**20
_MOST_RETAINED = 256
_MOST_RETAINED_BYTES = 2**16
_MOST_FILTERS = 512
_MOST_TOPIC_LETTERS = 512
_MOST_UNRELEASED = 32
_MOST_CONTROL_BYTES = 2**15
_READS_A_TURN = 64
_CHUNK_BYTES = 2**14
_CONNECT_WITHIN_S = 10
_REFUSED = 0x80
_CAUSES = ("oversized", "slow_subscriber", "not_retained")


def _is_sound(frame: Frame) -> bool:
    """amqtt would read on from the middle of a publication whose address it cannot take."""
    if not frame.is_publish:
        return len(frame.data) <= _MOST_CONTROL_BYTES
    start = frame.header_bytes + 2
    end = start + int.from_bytes(frame.data[start - 2 : start])
    address = frame.data[start:end].decode(errors="replace")
    return end <= len(frame.data) and not any(letter in address for letter in "#+\ufffd")


class _Gate(ReaderAdapter, WriterAdapter):
    """One client. amqtt gets its next packet only when it has dealt with the last."""

    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, drops: Counter[str]
    ) -> None:
        self.handler: BrokerProtocolHandler | None = None
        self._reader, self._writer, self._drops = reader, writer, drops
        self._framer = Framer()
        self._frames: deque[Frame] = deque()
        self._packet = memoryview(b"")
        self._reads = 0
        self._ended = False

    async def read(self, n: int = -1) -> bytes:
        self._reads += 1
        if n and not self._packet:
            self._packet, self._reads = memoryview(await self._next()), 0
        elif self._reads % _READS_A_TURN == 0:
            # amqtt takes the surplus of a malformed packet for more packets.
            await asyncio.sleep(0)
            await self._settle()
        if n > len(self._packet):
            self._hang_up()
        size = len(self._packet) if n < 0 else n
        data, self._packet = self._packet[:size], self._packet[size:]
        return bytes(data)

    async def _next(self) -> bytes:
        if self._frames:
            await asyncio.sleep(0)
        while not self._frames:
            try:
                chunk = await self._reader.read(_CHUNK_BYTES)
                self._frames.extend(self._framer.feed(chunk))
            except (OSError, FramingError):
                chunk = b""
            self._drops["oversized"] += self._framer.take_oversized()
            if not chunk:
                await self._settle()
                self._hang_up()
            if len(chunk) == _CHUNK_BYTES:
                await asyncio.sleep(0)
        await self._settle()
        frame = self._frames.popleft()
        if not _is_sound(frame):
            self._hang_up()
        return frame.data

    async def _settle(self) -> None:
        handler = self.handler
        while not self._ended and handler and (session := handler.session):
            if len(session.inflight_in) > _MOST_UNRELEASED:
                self._hang_up()
            waiting = (
                session.delivered_message_queue,
                handler._pending_subscriptions,
                handler._pending_unsubscriptions,
            )
            if all(queue.empty() for queue in waiting):
                break
            await asyncio.sleep(0)
        if self._ended:
            self._hang_up()

    def end_if_idle(self) -> None:
        if self.handler is None:
            self._writer.transport.abort()

    def _hang_up(self) -> NoReturn:
        self._ended, self._packet = True, memoryview(b"")
        self._writer.transport.abort()
        raise asyncio.IncompleteReadError(b"", 1)

    def write(self, data: bytes) -> None:
        """amqtt writes whole packets, so one that is left out does not spoil the stream."""
        if self._writer.transport.get_write_buffer_size() > _MOST_UNSENT_BYTES:
            self._drops["slow_subscriber"] += 1
        elif not self._writer.is_closing():
            self._writer.write(data)

    async def drain(self) -> None:
        """Nobody waits for a subscriber."""

    async def close(self) -> None:
        self._ended = True
        self._writer.transport.abort()

    def feed_eof(self) -> None:
        self._reader.feed_eof()

    def get_peer_info(self) -> tuple[str, int] | None:
        peer = self._writer.get_extra_info("peername")
        return (peer[0], peer[1]) if peer else None

    def get_ssl_info(self) -> None:
        return None


class EmbeddedBroker(Broker):
    def __init__(self) -> None:
        # It logs a traceback for each client that leaves without a word.
        logging.getLogger("amqtt").setLevel(logging.CRITICAL)
        super().__init__(
            {
                "listeners": {"default": {"type": "external"}},
                "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {}},
            }
        )
        self._broadcast_queue = asyncio.Queue(maxsize=8)
        self._turn = asyncio.Lock()
        self.drops: Counter[str] = Counter()
        self._gates: set[_Gate] = set()
        self._serving = False

    async def serve(self, listener: socket.socket) -> None:
        """Runs until cancelled."""
        await self.start()
        server = await asyncio.start_server(self._admit, sock=listener)
        self._serving = True
        try:
            if self._broadcast_task:
                await asyncio.shield(self._broadcast_task)
        finally:
            self._serving = False
            server.close()
            for gate in list(self._gates):
                await gate.close()
            await self.shutdown()

    def healthy(self) -> bool:
        return self._serving

    def collect(self) -> Iterator[prometheus.Metric]:
        text = "Messages that the broker did not pass on, or did not retain."
        return families(
            [
                Metric("healthy", "1 while the service does its job.", self._serving),
                Metric("broker_clients", "Clients that are connected.", len(self._gates)),
                *(
                    Metric("broker_dropped_total", text, self.drops[cause], {"cause": cause})
                    for cause in _CAUSES
                ),
            ]
        )

    async def _admit(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        gate = _Gate(reader, writer, self.drops)
        self._gates.add(gate)
        timer = asyncio.get_running_loop().call_later(_CONNECT_WITHIN_S, gate.end_if_idle)
        try:
            # Whatever a client's nonsense makes amqtt raise, it costs that client alone.
            with contextlib.suppress(Exception, asyncio.CancelledError):
                if len(self._gates) <= _MOST_CLIENTS:
                    sock = writer.get_extra_info("socket")
                    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    await self.external_connected(gate, gate, "default")
        finally:
            timer.cancel()
            self._gates.discard(gate)
            await gate.close()

    async def _client_message_loop(
        self, client_session: Session, handler: BrokerProtocolHandler
    ) -> None:
        if isinstance(handler.reader, _Gate):
            handler.reader.handler = handler
        try:
            await super()._client_message_loop(client_session, handler)
        finally:
            # amqtt keeps for ever the session of a client that it has thrown out.
            name = client_session.client_id or ""
            if self._get_handler(client_session) is handler:
                await self._cleanup_session(name)

    async def _broadcast_message(
        self,
        session: Session | None,
        topic: str | None,
        data: bytes | bytearray | None,
        force_qos: int | None = None,
    ) -> None:
        # A lock serves its waiters in order. A full queue lets a flood take each place first.
        async with self._turn:
            await super()._broadcast_message(session, topic, data, force_qos)

    async def add_subscription(self, subscription: tuple[str, int], session: Session) -> int:
        """Grants QoS 0 alone, for the others have the broker keep what is not acknowledged."""
        held = sum(each is session for some in self.subscriptions.values() for each, _ in some)
        if held >= _MOST_FILTERS or len(subscription[0]) > _MOST_TOPIC_LETTERS:
            return _REFUSED
        return await super().add_subscription((subscription[0], 0), session)

    async def retain_message(
        self,
        source_session: Session | None,
        topic_name: str | None,
        data: bytes | bytearray | None,
        qos: int | None = None,
    ) -> None:
        kept = self.retained_messages
        room = topic_name in kept or len(kept) < _MOST_RETAINED
        if room and len(data or b"") + len(topic_name or "") <= _MOST_RETAINED_BYTES:
            await super().retain_message(None, topic_name, data, qos)
        else:
            self.drops["not_retained"] += 1
