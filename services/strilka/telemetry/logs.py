"""A recorded log of a receiver or a terminal, whose format is told by its content."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

from strilka.errors import InputError
from strilka.telemetry import egts, wialon
from strilka.telemetry.egts_frames import FrameReader, Result, find_header
from strilka.telemetry.fix import Fix, Flaw, Protocol
from strilka.telemetry.nmea import OUT_OF_ORDER, NmeaReader
from strilka.textfile import read_bytes

LIMIT_BYTES = 128 * 2**20

_SAMPLE_BYTES = 2**20
_CHUNK_BYTES = 4096
_WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_SENTENCE = re.compile(rb"\$[A-Z]{4,5},")
_SENTENCE_WITH_CHECKSUM = re.compile(rb"\$[A-OQ-Z][A-Z]{4},[^$*\r\n]{0,200}\*[0-9A-Fa-f]{2}")
# Longer than a packet's mark, which any large binary holds by chance.
_WIALON_PACKET = re.compile(rb"#(?:L|SD|D|B)#[\w.-]{1,64};|^#P#\s", re.MULTILINE)
_HEX_DRESSING = re.compile(rb"0[xX]|\\x|[\s,;:\"'-]|\xc2\xa0|\x1a")
_HEX = re.compile(rb"[0-9A-Fa-f]*")
_LONG_HEX_WORD = re.compile(rb"[0-9A-Fa-f]{22,}")


class Log:
    def __init__(self, data: bytes, source: object) -> None:
        self.skipped: Counter[Flaw] = Counter()
        """Complete once `fixes` has run out, as is `frames`."""
        self.frames = 0
        sample = data[:_SAMPLE_BYTES]
        readings = [
            (count, encoding, protocol, as_hex)
            for encoding in ("", *(_WIDE_ENCODINGS if b"\0" in sample else ()))
            for count, protocol, as_hex in _signs(_narrow(sample, encoding))
        ]
        count, encoding, self.protocol, as_hex = max(readings, key=lambda each: each[0])
        if not count:
            held = "holds no NMEA sentence, EGTS frame or Wialon IPS packet" if data else "is empty"
            where = " in its first megabyte" if len(data) > _SAMPLE_BYTES else ""
            raise InputError.of(f"{held}{where}. Give a receiver's or a terminal's log.", source)
        self._data = _narrow(data, encoding)
        if as_hex:
            self._data = _from_hex(self._data, self.skipped)
        nmea = self.protocol is Protocol.NMEA
        self.unchecked = nmea and not _SENTENCE_WITH_CHECKSUM.search(self._data)
        """It is from one of the old receivers that wrote no checksums."""

    @classmethod
    def read(cls, path: Path) -> "Log":
        return cls(read_bytes(path, LIMIT_BYTES), path)

    def fixes(self) -> Iterator[tuple[str | None, Fix]]:
        """Each with its terminal, if the log names one."""
        if self.protocol is Protocol.NMEA:
            return ((None, fix) for fix in _dated(self._read_nmea()))
        return self._read_egts() if self.protocol is Protocol.EGTS else self._read_wialon()

    def _chunks(self) -> Iterator[bytes]:
        for at in range(0, len(self._data), _CHUNK_BYTES):
            yield self._data[at : at + _CHUNK_BYTES]

    def _read_nmea(self) -> Iterator[Fix]:
        reader = NmeaReader(checksums=not self.unchecked)
        for chunk in self._chunks():
            yield from reader.feed(chunk)
        yield from reader.flush()
        self.skipped += reader.skipped
        self.frames = reader.frames

    def _read_egts(self) -> Iterator[tuple[str | None, Fix]]:
        reader, terminal = FrameReader(), None
        for frame in (frame for chunk in self._chunks() for frame in reader.feed(chunk)):
            if frame.result is not Result.OK:
                continue
            found: list[tuple[str | None, Fix]] = []
            try:
                for record in egts.read_records(frame):
                    if record.service == egts.Service.LOG_IN:
                        for identity in record.each(egts.Part.IDENTITY):
                            terminal = egts.read_identity(identity)[0]
                    name = terminal if record.object_id is None else str(record.object_id)
                    found += [(name, fix) for fix in record.fixes()]
                self.frames += 1
            except ValueError:
                self.skipped[Flaw.MALFORMED] += 1
            yield from found
        reader.flush()
        self.skipped += reader.skipped

    def _read_wialon(self) -> Iterator[tuple[str | None, Fix]]:
        reader, terminal = wialon.WialonReader(one_terminal=False), None
        for chunk in (*self._chunks(), b"\n"):
            for packet in reader.feed(chunk):
                self.frames += packet.error is None
                if packet.kind == "L":
                    terminal = packet.terminal or None
                yield from ((packet.terminal or terminal, fix) for fix in packet.fixes)
        self.skipped += reader.skipped


def _narrow(data: bytes, encoding: str) -> bytes:
    """The bytes as the device sent them, before an editor saved them in a wide encoding."""
    narrow = data.decode(encoding, "replace").encode() if encoding else data
    return narrow.removeprefix(codecs.BOM_UTF8)


def _signs(data: bytes) -> Iterator[tuple[int, Protocol, bool]]:
    """How much speaks for each protocol, and whether that is in hexadecimal."""
    yield _count_headers(data), Protocol.EGTS, False
    yield _count_headers(_from_hex(data, Counter())), Protocol.EGTS, True
    yield len(_WIALON_PACKET.findall(data)), Protocol.WIALON, False
    yield len(_SENTENCE.findall(data)), Protocol.NMEA, False


def _count_headers(data: bytes) -> int:
    count, start = 0, 0
    while (found := find_header(data, start, len(data))) is not None:
        count, start = count + 1, found + 1
    return count


def _from_hex(text: bytes, skipped: Counter[Flaw]) -> bytes:
    """The lines are joined, for a frame may fill one or be wrapped over many."""
    data = bytearray()
    for whole_line in text.splitlines():
        line = whole_line.partition(b"#")[0]
        digits = _HEX_DRESSING.sub(b"", line)
        words = _LONG_HEX_WORD.findall(line)
        bare = digits.startswith(tuple(words)) and _HEX.fullmatch(digits)
        if len(words) == 1 and words[0].startswith(b"01") and not bare:
            # A server's log has a time or an address beside the frame.
            digits = words[0]
        if _HEX.fullmatch(digits):
            data += bytes.fromhex(digits[: len(digits) // 2 * 2].decode())
        else:
            skipped[Flaw.MALFORMED] += 1
    return bytes(data)


def _dated(fixes: Iterable[Fix]) -> Iterator[Fix]:
    """Those that came before the receiver first gave a date are dated back from it."""
    undated: list[Fix] = []
    for fix in fixes:
        if fix.moment is None:
            undated.append(fix)
            continue
        known, dated = fix.moment, [fix]
        while undated:
            earlier, latest = undated.pop(), known + OUT_OF_ORDER
            clock = earlier.clock or time()
            day = latest.date() - timedelta(days=clock > latest.time())
            known = datetime.combine(day, clock, known.tzinfo)
            dated.append(replace(earlier, day=day))
        yield from reversed(dated)
    yield from undated
