"""The transport layer of EGTS (GOST 33472): frames, and how to find them in a stream."""

import binascii
import re
import struct
from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

from strilka.telemetry.fix import Flaw

_HEADER = struct.Struct("<5BHHB")
_SHORT_HEADER, _ROUTED_HEADER = 11, 16
# Version 1, any key, prefix 00, either length, plain encoding, two numbers, a known kind.
_LIKE_A_HEADER = re.compile(
    rb"\x01.[\x00-\x3f](?:\x0b\x00.{4}[\x00-\x02].|\x10\x00.{4}[\x00-\x02].{6})", re.DOTALL
)
_ENCRYPTED_OR_COMPRESSED = 0b0001_1100


class Kind(IntEnum):
    RESPONSE = 0
    DATA = 1
    SIGNED_DATA = 2


class Result(IntEnum):
    """The standard's processing results, as far as they are used here."""

    OK = 0
    CANNOT_DECRYPT = 129
    BAD_FORM = 132
    BAD_CHECKSUM = 138
    NO_SUCH_SERVICE = 148
    DENIED = 151
    NO_ROOM = 156


@dataclass(frozen=True)
class Frame:
    number: int
    kind: Kind
    body: bytes
    result: Result = Result.OK
    """Otherwise the header alone is sound, and this is the answer that the frame has earned."""

    def __bytes__(self) -> bytes:
        header = _HEADER.pack(1, 0, 0, _SHORT_HEADER, 0, len(self.body), self.number, self.kind)
        return header + bytes([crc8(header)]) + self.body + (self.body and _crc16(self.body))


def _crc8_of_byte(value: int) -> int:
    for _ in range(8):
        value = (value << 1 ^ 0x131) if value & 0x80 else value << 1
    return value


_CRC8 = bytes(map(_crc8_of_byte, range(256)))


def crc8(data: bytes) -> int:
    crc = 0xFF
    for byte in data:
        crc = _CRC8[crc ^ byte]
    return crc


def _crc16(data: bytes) -> bytes:
    return binascii.crc_hqx(data, 0xFFFF).to_bytes(2, "little")


def find_header(data: bytes | bytearray, start: int, end: int) -> int | None:
    while match := _LIKE_A_HEADER.search(data, start, end):
        if crc8(match[0]) == 0:
            return match.start()
        start = match.start() + 1
    return None


class FrameReader:
    """Takes any bytes, split in any way, and holds at most one frame's worth of them."""

    def __init__(self) -> None:
        self.skipped: Counter[Flaw] = Counter()
        self._buffer = bytearray()
        self._searched = 1
        self._lost = False
        """The bytes up to the next header belong to a flaw that has been counted."""

    def feed(self, data: bytes) -> list[Frame]:
        buffer, frames = self._buffer, []
        buffer += data
        while match := _LIKE_A_HEADER.search(buffer):
            header, start = match[0], match.start()
            self._drop_noise(start)
            if crc8(header):
                self._skip(Flaw.CHECKSUM, 1)
                continue
            _, _, flags, _, _, length, number, kind = _HEADER.unpack_from(header)
            end = len(header) + (length and length + 2)
            body = bytes(buffer[len(header) : end - 2]) if len(buffer) >= end else None
            if body is not None and (not body or _crc16(body) == buffer[end - 2 : end]):
                result = Result.OK
                if flags & _ENCRYPTED_OR_COMPRESSED:
                    self.skipped[Flaw.UNSUPPORTED] += 1
                    body, result = b"", Result.CANNOT_DECRYPT
                frames.append(Frame(number, Kind(kind), body, result))
                del buffer[:end]
                self._searched, self._lost = 1, False
            elif (following := find_header(buffer, self._searched, end)) is not None:
                self._skip(Flaw.CUT, following)
            elif body is None:
                self._searched = max(1, len(buffer) - _ROUTED_HEADER)
                return frames
            else:
                frames.append(Frame(number, Kind(kind), b"", Result.BAD_CHECKSUM))
                # If it lacks only a few bytes, the next frame begins within it.
                self._skip(Flaw.CHECKSUM, max(1, end - _ROUTED_HEADER))
        self._drop_noise(len(buffer) - _ROUTED_HEADER)
        return frames

    def flush(self) -> None:
        """The stream has ended."""
        if self._buffer and (not self._lost or _LIKE_A_HEADER.match(self._buffer)):
            self.skipped[Flaw.CUT] += 1
        self._buffer.clear()
        self._searched, self._lost = 1, False

    def _drop_noise(self, count: int) -> None:
        if count > 0:
            if not self._lost:
                self._skip(Flaw.CUT, 0)
            del self._buffer[:count]

    def _skip(self, flaw: Flaw, count: int) -> None:
        self.skipped[flaw] += 1
        del self._buffer[:count]
        self._searched, self._lost = 1, True
