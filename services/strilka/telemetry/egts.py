"""The service layer of EGTS (GOST 33472): records of log-in, of position and of acknowledgement.

Whatever reads raises ValueError if the bytes do not add up.
"""

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import Any

from strilka.telemetry.egts_frames import Frame, Kind, Result
from strilka.telemetry.fix import Fix

EPOCH = datetime(2010, 1, 1, tzinfo=UTC)

_RECORD = struct.Struct("<HHB")
_SUBRECORD = struct.Struct("<BH")
_ANSWER = struct.Struct("<HB")
_IDENTITY = struct.Struct("<IB")
_POSITION = struct.Struct("<IIIBHB3xBB")
_SHORT, _LONG, _SERVICES = struct.Struct("<H"), struct.Struct("<I"), struct.Struct("BB")
_FULL_SCALE = 0xFFFF_FFFF
_HAS_OBJECT, _OPTIONAL_FIELDS, _FROM_TERMINAL, _TO_TERMINAL = 0x01, 0x07, 0x80, 0x40
_HAS_DISPATCHER, _HAS_IMEI = 0x01, 0x02
_VALID, _STORED, _MOVING, _SOUTH, _WEST = 0x01, 0x08, 0x10, 0x20, 0x40
_SPEED_BITS, _COURSE_HIGH_BIT = 0x3FFF, 15


class Service(IntEnum):
    LOG_IN = 1
    TELEDATA = 2


class Part(IntEnum):
    """The kinds of subrecord that are used here. Any other is passed over."""

    ANSWER = 0
    IDENTITY = 1
    PASSWORD_WANTED = 6
    PASSWORD = 7
    VERDICT = 9
    POSITION = 16


@dataclass(frozen=True)
class Record:
    number: int
    service: int
    parts: tuple[tuple[int, bytes], ...]
    object_id: int | None = None

    def each(self, kind: Part) -> list[bytes]:
        return [data for found, data in self.parts if found == kind]

    def fixes(self) -> list[Fix]:
        positions = self.each(Part.POSITION) if self.service == Service.TELEDATA else []
        return [_read_position(data) for data in positions]


def read_records(frame: Frame) -> list[Record]:
    body, at, records = frame.body, 0, []
    if frame.kind is Kind.RESPONSE:
        at = _ANSWER.size
    elif frame.kind is Kind.SIGNED_DATA:
        at = _SHORT.size + _unpack(_SHORT, body)[0]
    while at < len(body):
        length, number, flags = _unpack(_RECORD, body, at)
        at += _RECORD.size
        object_id = _unpack(_LONG, body, at)[0] if flags & _HAS_OBJECT else None
        at += _LONG.size * (flags & _OPTIONAL_FIELDS).bit_count()
        _, service = _unpack(_SERVICES, body, at)
        at += _SERVICES.size + length
        records.append(Record(number, service, _read_parts(body[at - length : at]), object_id))
    if at > len(body):
        raise ValueError("a record runs past its frame")
    return records


def read_answer(data: bytes) -> tuple[int, int]:
    """The number of a frame or a record, and its result."""
    number, result = _unpack(_ANSWER, data)
    return number, result


def read_identity(data: bytes) -> list[str]:
    """The names that a terminal goes by: its IMEI, if it gives one, and its number."""
    number, flags = _unpack(_IDENTITY, data)
    at = _IDENTITY.size + (_SHORT.size if flags & _HAS_DISPATCHER else 0)
    imei = data[at : at + 15].strip(b"\0 ").decode("ascii", "replace") if flags & _HAS_IMEI else ""
    return [imei, str(number)] if imei else [str(number)]


def read_password(data: bytes) -> tuple[str, str]:
    """The user's name and the password."""
    name, password, *_ = data.decode("utf-8", "replace").split("\0")
    return name, password


def identity(number: int) -> tuple[Part, bytes]:
    return Part.IDENTITY, _IDENTITY.pack(number, 0)


def password(name: str, secret: str) -> tuple[Part, bytes]:
    return Part.PASSWORD, f"{name}\0{secret}\0".encode()


def position(fix: Fix) -> tuple[Part, bytes]:
    """EGTS cannot leave a field out: what the fix lacks is sent as zero."""
    seconds = int(((fix.moment or EPOCH) - EPOCH).total_seconds())
    lat_deg, lon_deg = fix.lat_deg or 0.0, fix.lon_deg or 0.0
    speed, course = min(round(10 * (fix.speed_kmh or 0)), _SPEED_BITS), round(fix.course_deg or 0)
    high, low = divmod(course % 360, 256)
    flags = _VALID * fix.valid | _STORED * fix.old | _MOVING * (speed > 0)
    return Part.POSITION, _POSITION.pack(
        min(max(seconds, 0), _FULL_SCALE),
        round(abs(lat_deg) / 90 * _FULL_SCALE),
        round(abs(lon_deg) / 180 * _FULL_SCALE),
        flags | _SOUTH * (lat_deg < 0) | _WEST * (lon_deg < 0),
        speed | high << _COURSE_HIGH_BIT,
        low,
        (fix.inputs or 0) & 0xFF,
        0,
    )


class Writer:
    """One end of a connection, which numbers its own frames and records."""

    def __init__(self, *, terminal: bool) -> None:
        self._flags = _FROM_TERMINAL if terminal else _TO_TERMINAL
        self._frames = self._records = 0

    def record(self, service: int, *parts: tuple[int, bytes]) -> Record:
        self._records += 1
        return Record(self._records & 0xFFFF, service, parts)

    def data(self, *records: Record) -> bytes:
        return self._frame(Kind.DATA, b"", records)

    def response(self, frame: Frame, result: Result, *answers: tuple[Record, Result]) -> bytes:
        parts: dict[int, list[tuple[int, bytes]]] = {}
        for record, each in answers:
            answer = (Part.ANSWER, _ANSWER.pack(record.number, each))
            parts.setdefault(record.service, []).append(answer)
        records = [self.record(service, *each) for service, each in parts.items()]
        return self._frame(Kind.RESPONSE, _ANSWER.pack(frame.number, result), records)

    def _frame(self, kind: Kind, body: bytes, records: Iterable[Record]) -> bytes:
        for record in records:
            data = b"".join(_SUBRECORD.pack(part, len(each)) + each for part, each in record.parts)
            body += _RECORD.pack(len(data), record.number, self._flags)
            body += _SERVICES.pack(record.service, record.service) + data
        self._frames += 1
        return bytes(Frame(self._frames & 0xFFFF, kind, body))


def _unpack(layout: struct.Struct, data: bytes, at: int = 0) -> tuple[Any, ...]:
    if at + layout.size > len(data):
        raise ValueError("a field runs past its end")
    return layout.unpack_from(data, at)


def _read_parts(data: bytes) -> tuple[tuple[int, bytes], ...]:
    at, parts = 0, []
    while at < len(data):
        kind, length = _unpack(_SUBRECORD, data, at)
        at += _SUBRECORD.size + length
        parts.append((kind, data[at - length : at]))
    if at > len(data):
        raise ValueError("a subrecord runs past its record")
    return tuple(parts)


def _read_position(data: bytes) -> Fix:
    seconds, lat, lon, flags, speed, course, inputs, _ = _unpack(_POSITION, data)
    moment, valid = EPOCH + timedelta(seconds=seconds), bool(flags & _VALID)
    placed = valid or lat or lon
    return Fix(
        day=moment.date(),
        clock=moment.time(),
        lat_deg=(-lat if flags & _SOUTH else lat) * 90 / _FULL_SCALE if placed else None,
        lon_deg=(-lon if flags & _WEST else lon) * 180 / _FULL_SCALE if placed else None,
        valid=valid,
        speed_kmh=(speed & _SPEED_BITS) / 10,
        course_deg=course + 256 * (speed >> _COURSE_HIGH_BIT),
        inputs=inputs,
        old=bool(flags & _STORED),
    )
