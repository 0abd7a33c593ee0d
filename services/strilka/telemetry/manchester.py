"""The short-range radio's line code (OB-7), as in IEEE 802.3.

A bit takes two half-bit levels: a 1 rises at mid-bit and a 0 falls. Bytes go least significant
bit first, after a preamble that lets the receiver find the middle of a bit.
"""

import re
from collections.abc import Iterable

LONGEST_FRAME = 1024

_PREAMBLE = b"\x55" * 7 + b"\xd5"
_IDLE = bytes(4)
"""No bit holds one level for so long, so that this ends a frame."""
_BITS = re.compile(rb"(?:\x00\x01|\x01\x00)*")
_LEVELS_IN_A_BYTE = 16


def encode(data: bytes) -> bytes:
    """The levels, 0 or 1, one for each half of each bit."""
    bits = (byte >> place & 1 for byte in data for place in range(8))
    return bytes(level for bit in bits for level in (1 - bit, bit))


def decode(levels: bytes) -> bytes:
    """Raises ValueError unless these are whole bytes with an edge in the middle of every bit."""
    if (sound := _sound_levels(levels)) < len(levels):
        raise ValueError(f"bit {sound // 2} has no edge in its middle")
    if len(levels) % _LEVELS_IN_A_BYTE:
        raise ValueError("the last byte is not whole")
    bits = levels[1::2]
    return bytes(
        sum(bit << place for place, bit in enumerate(bits[at : at + 8]))
        for at in range(0, len(bits), 8)
    )


def frame(data: bytes) -> bytes:
    if not 0 < len(data) <= LONGEST_FRAME:
        raise ValueError(f"a frame holds from 1 to {LONGEST_FRAME} bytes")
    return encode(_PREAMBLE + data) + _IDLE


def _sound_levels(levels: bytes | bytearray, start: int = 0) -> int:
    """Where the first bit without an edge begins."""
    match = _BITS.match(levels, start)
    return match.end() if match else start


class ManchesterReader:
    """Finds frames in levels that begin anywhere and are split in any way.

    The code shows a missing edge but not a bit turned over: what it carries needs a checksum.
    """

    _START = encode(_PREAMBLE[-3:])

    def __init__(self) -> None:
        self.skipped = 0
        self._levels = bytearray()
        self._sound: int | None = None
        """How many levels of the frame in hand are known to be sound. None between frames."""

    def feed(self, levels: Iterable[int]) -> list[bytes]:
        held = self._levels
        frames: list[bytes] = []
        held.extend(map(bool, levels))
        while True:
            if self._sound is None:
                if (start := held.find(self._START)) < 0:
                    del held[: -len(self._START)]
                    return frames
                del held[: start + len(self._START)]
            most = LONGEST_FRAME * _LEVELS_IN_A_BYTE
            self._sound = end = min(_sound_levels(held, self._sound or 0), most)
            if len(held) < end + len(_IDLE):
                return frames
            if end and end % _LEVELS_IN_A_BYTE == 0 and held.startswith(_IDLE, end):
                frames.append(decode(bytes(held[:end])))
                del held[:end]
            else:
                self.skipped += 1
                # The next frame's preamble may have passed for the end of this one.
                del held[: max(0, end - len(self._START))]
            self._sound = None
