"""Wialon IPS 1.1 and 2.0: lines of text, to which 2.0 adds a checksum."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from strilka.telemetry import notation
from strilka.telemetry.fix import Fix, Flaw

LONGEST_LINE = 2**16

_START = re.compile(rb"#(L|SD|D|B|P|M)#")
_SHORT_FIELDS, _LONG_FIELDS = 10, 16
_LEAST_SATELLITES = 3
_LINE_END = re.compile(rb"[\r\n]")
_CHECKSUM = re.compile(rb"(?:0[xX])?[0-9A-Fa-f]{1,8}")
_SENDER = re.compile(rb"(?:2\.[0-9];)?([\w-]{1,64})")
_ANSWER_OR_COMMENT = re.compile(rb"#A[A-Z]{1,2}#.*|#[^#]*|#[\s#].*")
_BAD_CHECKSUM = {"L": "10", "SD": "13", "D": "16", "B": "", "M": "01"}
_BAD_FORM = {"L": "0", "SD": "-1", "D": "-1", "B": "0", "M": "0"}
_BAD_TIME, _BAD_PLACE, _BAD_MOTION, _BAD_SATELLITES, _BAD_INPUTS = "0", "10", "11", "12", "13"

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Packet:
    kind: str
    terminal: str = ""
    """From a log-in, or from before a packet that came by UDP."""
    password: str = ""
    checked: bool = False
    """It bore a checksum."""
    fixes: tuple[Fix, ...] = ()
    error: str | None = None
    """The code with which it is to be refused."""


class _RefusalError(ValueError):
    def __init__(self, flaw: Flaw, code: str) -> None:
        self.flaw, self.code = flaw, code


def _crc_of_byte(value: int) -> int:
    for _ in range(8):
        value = (value >> 1 ^ 0xA001) if value & 1 else value >> 1
    return value


_CRC = tuple(map(_crc_of_byte, range(256)))


def crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc = crc >> 8 ^ _CRC[(crc ^ byte) & 0xFF]
    return crc


def answer(kind: str, code: str) -> bytes:
    return f"#A{kind}#{code}\r\n".encode()


class WialonReader:
    """Takes any bytes, split in any way, and holds at most one line's worth of them."""

    def __init__(self, *, one_terminal: bool) -> None:
        """One terminal keeps to the version of its log-in, whereas a log may mix the two."""
        self.skipped: Counter[Flaw] = Counter()
        self._one_terminal = one_terminal
        self._checksum_due = False
        self._line = bytearray()

    def feed(self, data: bytes) -> list[Packet]:
        packets = []
        for index, piece in enumerate(_LINE_END.split(data)):
            if index:
                packets += self.flush()
            self._line += piece[: LONGEST_LINE + 1 - len(self._line)]
        return packets

    def abandon(self) -> None:
        """A connection has closed. A line that it left unfinished may lack any of its digits."""
        if self._line.strip():
            self.skipped[Flaw.CUT] += 1
        self._line.clear()

    def flush(self) -> list[Packet]:
        """The line has ended, or the file."""
        too_long, line = len(self._line) > LONGEST_LINE, bytes(self._line).strip()
        self._line.clear()
        if too_long:
            self.skipped[Flaw.UNSUPPORTED] += 1
            return []
        starts = list(_START.finditer(line))
        if not starts or line.startswith(b"# "):
            if line and not _ANSWER_OR_COMMENT.fullmatch(line):
                self.skipped[Flaw.CUT] += 1
            return []
        *cut, start = starts
        if cut:
            self.skipped[Flaw.CUT] += len(cut)
        kind = start[1].decode()
        try:
            packet = self._read(kind, line[start.end() :])
        except _RefusalError as refusal:
            self.skipped[refusal.flaw] += 1
            return [Packet(kind, error=refusal.code)]
        if kind == "L":
            self._checksum_due = packet.checked and self._one_terminal
        elif sender := _SENDER.fullmatch(line, 0, start.start()):
            packet = replace(packet, terminal=sender[1].decode())
        return [packet]

    def _read(self, kind: str, body: bytes) -> Packet:
        if kind == "P":
            return Packet(kind)
        separator = b"|" if kind == "B" else b";"
        content, _, checksum = body.rpartition(separator)
        if checked := self._bears_checksum(kind, body, checksum):
            if not _CHECKSUM.fullmatch(checksum) or int(checksum, 16) != crc16(content + separator):
                raise _RefusalError(Flaw.CHECKSUM, _BAD_CHECKSUM[kind])
            body = content
        text = body.decode("utf-8", "replace")
        if kind == "M":
            return Packet(kind, checked=checked)
        if kind == "B":
            return Packet(kind, checked=checked, fixes=self._read_stored(text))
        fields = text.split(";")[1 if kind == "L" and checked else 0 :]
        wanted = {"L": 2, "SD": _SHORT_FIELDS, "D": _LONG_FIELDS}[kind]
        if len(fields) != wanted:
            flaw = Flaw.CUT if len(fields) < wanted else Flaw.MALFORMED
            raise _RefusalError(flaw, _BAD_FORM[kind])
        if kind == "L":
            return Packet(kind, fields[0], fields[1], checked)
        return Packet(kind, checked=checked, fixes=(_read_fix(fields, old=False),))

    def _bears_checksum(self, kind: str, body: bytes, last: bytes) -> bool:
        if kind == "L":
            return body.count(b";") == 3
        if kind == "M" or self._checksum_due:
            return self._checksum_due
        if kind == "B":
            return b"|" in body and bool(_CHECKSUM.fullmatch(last))
        return body.count(b";") == (_SHORT_FIELDS if kind == "SD" else _LONG_FIELDS)

    def _read_stored(self, text: str) -> tuple[Fix, ...]:
        fixes = []
        for fields in (each.split(";") for each in text.split("|") if each):
            if len(fields) not in (_SHORT_FIELDS, _LONG_FIELDS):
                self.skipped[Flaw.CUT] += 1
                continue
            try:
                fixes.append(_read_fix(fields, old=True))
            except _RefusalError as refusal:
                self.skipped[refusal.flaw] += 1
        return tuple(fixes)


def _read_fix(fields: list[str], *, old: bool) -> Fix:
    said = ["" if each == "NA" else each for each in map(str.strip, fields)]
    day, clock, lat, north, lon, east, speed, course, _, satellites = said[:_SHORT_FIELDS]
    hdop, inputs = said[_SHORT_FIELDS : _SHORT_FIELDS + 2] or ("", "")
    when = _field(_BAD_TIME, notation.day, day), _field(_BAD_TIME, notation.clock, clock)
    place = _field(_BAD_PLACE, notation.place, lat, north, lon, east)
    count = _field(_BAD_SATELLITES, notation.whole, satellites)
    bits = _field(_BAD_INPUTS, notation.whole, inputs.removeprefix("-"))
    lat_deg, lon_deg = place or (None, None)
    # The protocol has no flag for a void fix, so that the figures must speak for themselves.
    valid = place is not None and not any(map(notation.minutes_overflow, (lat, lon)))
    if bits is not None:
        bits = (-bits if inputs.startswith("-") else bits) & 0xFFFF_FFFF
    return Fix(
        *when,
        lat_deg=lat_deg,
        lon_deg=lon_deg,
        valid=valid and (count is None or count >= _LEAST_SATELLITES),
        speed_kmh=_field(_BAD_MOTION, notation.number, speed),
        course_deg=_field(_BAD_MOTION, notation.number, course),
        satellites=count,
        hdop=_field(_BAD_SATELLITES, notation.number, hdop),
        inputs=bits,
        old=old,
    )


def _field(code: str, read: Callable[..., _Value], *texts: str) -> _Value:
    try:
        return read(*texts)
    except ValueError:
        raise _RefusalError(Flaw.MALFORMED, code) from None
