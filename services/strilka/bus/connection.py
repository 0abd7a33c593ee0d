"""One connection to the broker: MQTT 3.1.1, QoS 0, a clean session, and bounded queues.

aiomqtt connects, subscribes and keeps the connection alive. It offers no way to take all that
waits on the socket at once, or to refuse a packet by its size, so this subclass reads the socket
itself. It is the only code that touches the private parts of aiomqtt and paho-mqtt.
"""

import asyncio
import io
import logging
import re
import secrets
import socket
from collections import Counter
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from enum import StrEnum
from typing import Self

import aiomqtt

from strilka.bus.address import BrokerAddress
from strilka.bus.framing import Framer, FramingError

MOST_WAITING = 1024
_MOST_WAITING_BYTES = 4 * 2**20
_MOST_UNSENT_BYTES = 2 * 2**20
_MOST_PACKETS_A_READ = 8192
_CHUNK_BYTES = 2**16
_KEEPALIVE_S = 5
_TIMEOUT_S = 3

# The shell reports a lost connection once, in its own words.
_SILENT = logging.Logger("mqtt", logging.CRITICAL + 1)


class Drop(StrEnum):
    """Why a message never reached the core, or the broker."""

    OVERSIZED = "oversized"
    RETAINED = "retained"
    INBOX_FULL = "inbox_full"
    OUTBOX_FULL = "outbox_full"
    DISCONNECTED = "disconnected"


def thin(messages: Sequence[tuple[str, bytes]]) -> list[tuple[str, bytes]]:
    """Keeps the newest of each address, so that a flood on one crowds out no other."""
    share = max(1, MOST_WAITING // len({address for address, _ in messages}))
    counts: Counter[str] = Counter()
    kept = []
    for message in reversed(messages):
        counts[message[0]] += 1
        if counts[message[0]] <= share:
            kept.append(message)
    return kept[:MOST_WAITING][::-1]


class Connection(aiomqtt.Client):
    def __init__(
        self, broker: BrokerAddress, drops: Counter[Drop], on_arrival: Callable[[], None]
    ) -> None:
        super().__init__(
            broker.host,
            broker.port,
            username=broker.user,
            password=broker.password,
            # Whoever knows a client's identifier can have the broker throw that client out.
            identifier=f"strilka{secrets.token_hex(8)}",
            protocol=aiomqtt.ProtocolVersion.V311,
            clean_session=True,
            keepalive=_KEEPALIVE_S,
            timeout=_TIMEOUT_S,
            logger=_SILENT,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        self._client.connect_timeout = _TIMEOUT_S
        self._drops = drops
        self._on_arrival = on_arrival
        self._framer = Framer()
        self._inbox: list[tuple[str, bytes]] = []
        self._inbox_bytes = 0
        self._unsent_bytes = 0

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[Self]:
        """Raises `aiomqtt.MqttError` if the broker is out of reach, or refuses."""
        try:
            async with self:
                if sock := self._socket():
                    self._loop.add_reader(sock, self._on_readable)
                # Without these two, paho writes at once instead of on the loop's next round.
                self._client.on_socket_register_write = None
                self._client.on_publish = None
                yield self
        finally:
            self._client._sock_close()
            if self._disconnected.done() and not self._disconnected.cancelled():
                self._disconnected.exception()  # Or asyncio reports it as never retrieved.

    async def lost(self) -> None:
        await asyncio.wait([self._disconnected])

    def take(self) -> list[tuple[str, bytes]]:
        """Every message that waits, in the socket too, as its address and its payload."""
        self._read()
        messages, self._inbox, self._inbox_bytes = self._inbox, [], 0
        return messages

    def send(self, address: str, payload: bytes) -> None:
        if not self._client.want_write():
            self._unsent_bytes = 0
        if self._unsent_bytes > _MOST_UNSENT_BYTES:
            self._drops[Drop.OUTBOX_FULL] += 1
            return
        self._unsent_bytes += len(payload)
        if self._client.publish(address, payload, qos=0, retain=False).rc:
            self._drops[Drop.DISCONNECTED] += 1
        elif self._client.want_write() and (sock := self._socket()):
            self._loop.add_writer(sock, self._on_writable, sock)

    def _socket(self) -> socket.socket | None:
        sock = self._client.socket()
        return sock if isinstance(sock, socket.socket) else None

    def _on_writable(self, sock: socket.socket) -> None:
        self._loop.remove_writer(sock)
        self._client.loop_write()
        if self._client.want_write() and self._socket():
            self._loop.add_writer(sock, self._on_writable, sock)

    def _on_socket_close(self, client: object, userdata: object, sock: object) -> None:
        if isinstance(sock, socket.socket) and not self._loop.is_closed():
            self._loop.remove_writer(sock)
            super()._on_socket_close(self._client, userdata, sock)

    def _on_readable(self) -> None:
        self._read()
        if self._inbox:
            self._on_arrival()

    def _read(self) -> None:
        """Reads until the socket is empty, or for so long that the core is due its turn."""
        packets = size = 0
        while (sock := self._socket()) and packets < _MOST_PACKETS_A_READ:
            if size + self._inbox_bytes >= _MOST_WAITING_BYTES:
                break
            try:
                chunk = sock.recv(_CHUNK_BYTES)
                frames = self._framer.feed(chunk)
            except BlockingIOError:
                break
            except (OSError, FramingError):
                chunk, frames = b"", []
            if not chunk:
                self._hand_to_paho(b"")
                break
            packets += len(frames)
            size += len(chunk)
            for frame in frames:
                if not frame.is_publish:
                    self._hand_to_paho(frame.data)
                elif frame.retained:
                    self._drops[Drop.RETAINED] += 1
                else:
                    self._inbox.append(frame.publication())
        if not size:
            return
        self._drops[Drop.OVERSIZED] += self._framer.take_oversized()
        if (waiting := len(self._inbox)) > MOST_WAITING:
            self._inbox = thin(self._inbox)
            self._drops[Drop.INBOX_FULL] += waiting - len(self._inbox)
        self._inbox_bytes = sum(len(address) + len(payload) for address, payload in self._inbox)

    def _hand_to_paho(self, packet: bytes) -> None:
        """Has paho deal with a packet of the protocol's own. An empty one ends the connection."""
        self._client._sock_recv = io.BytesIO(packet).read  # type: ignore[method-assign,assignment]
        try:
            self._client.loop_read()
        except Exception as error:  # A broker's nonsense must cost no more than the connection.
            if not self._disconnected.done():
                self._disconnected.set_exception(error)


async def trouble_with(broker: BrokerAddress) -> str:
    """Why the broker cannot be used, or nothing if it can."""
    try:
        async with Connection(broker, Counter(), lambda: None).opened():
            return ""
    except aiomqtt.MqttError as error:
        return re.sub(r"^\[.*?\] ", "", str(error)).rstrip(".")
