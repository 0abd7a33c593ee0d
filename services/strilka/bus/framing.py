"""Cuts a stream into MQTT packets, and lets an oversized one go by without storing it.

The MQTT libraries read a packet whole before anybody may look at it, and one may have 256 MB.
"""

from typing import NamedTuple

MOST_PACKET_BYTES = 2**20 + 2**10
"""The largest envelope, with room for its address."""

_PUBLISH = 3


class FramingError(Exception):
    """The stream is not MQTT."""


class Frame(NamedTuple):
    data: bytes
    """The whole packet."""
    header_bytes: int

    @property
    def is_publish(self) -> bool:
        return self.data[0] >> 4 == _PUBLISH

    @property
    def retained(self) -> bool:
        return bool(self.data[0] & 1)

    def publication(self) -> tuple[str, bytes]:
        """The address and the payload of a PUBLISH."""
        data, start = self.data, self.header_bytes + 2
        end = start + int.from_bytes(data[start - 2 : start])
        packet_id_bytes = 2 if data[0] & 6 else 0
        return data[start:end].decode(errors="replace"), data[end + packet_id_bytes :]


class Framer:
    def __init__(self) -> None:
        self._oversized = 0
        self._buffer = bytearray()
        self._skip_bytes = 0

    def feed(self, chunk: bytes) -> list[Frame]:
        """The packets that this chunk completes."""
        skipped = min(self._skip_bytes, len(chunk))
        self._skip_bytes -= skipped
        buffer = self._buffer
        buffer += chunk[skipped:]
        frames, start = [], 0
        while sizes := _sizes(buffer, start):
            header_bytes, body_bytes = sizes
            end = start + header_bytes + body_bytes
            if body_bytes > MOST_PACKET_BYTES:
                self._oversized += 1
                self._skip_bytes = max(0, end - len(buffer))
            elif end > len(buffer):
                break
            else:
                frames.append(Frame(bytes(buffer[start:end]), header_bytes))
            start = end
        del buffer[:start]
        return frames

    def take_oversized(self) -> int:
        """How many packets were let go by since this was last asked."""
        count, self._oversized = self._oversized, 0
        return count


def _sizes(buffer: bytearray, start: int) -> tuple[int, int] | None:
    """The sizes of a packet's fixed header and of its body, once the header is all there."""
    body_bytes = 0
    for index in range(4):
        if start + 1 + index >= len(buffer):
            return None
        byte = buffer[start + 1 + index]
        body_bytes |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return index + 2, body_bytes
    raise FramingError
