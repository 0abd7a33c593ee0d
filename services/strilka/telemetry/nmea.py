"""NMEA 0183: the sentences of one moment, from any talker, make one fix."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import cast

from pynmeagps.nmeahelpers import calc_checksum, get_parts
from pynmeagps.nmeatypes_get import NMEA_PAYLOADS_GET

from strilka.telemetry import notation
from strilka.telemetry.fix import Fix, Flaw

LONGEST_LINE = 1024
OUT_OF_ORDER = timedelta(hours=1)
"""A time further back than this is taken to be the next day's."""

_SENTENCE = re.compile(rb"\$([A-Z][A-Z0-9]{3,15}(?:,[ -#%-)+-~]*)?)(?:\*([0-9A-Fa-f]{2}))?")
_KMH_IN_A_KNOT = 1.852
_LEAST_FIELDS = {"RMC": 11, "GGA": 12, "GNS": 10, "GLL": 4, "VTG": 4, "ZDA": 4}
_FIELDS_UP_TO_STATUS = 7
_FIELD_NAMES = cast(dict[str, dict[str, object]], NMEA_PAYLOADS_GET)
_KINDS = ("GGA", "GNS", "RMC", "GLL")
"""Those with a position, in the order of the digits that receivers tend to give them."""
_COMMENT = re.compile(rb"#[^\x00-\x08\x0e-\x1f]*")
_LINE_END = re.compile(rb"[\r\n]")
# The rest are no fix, dead reckoning, a position typed in, and the receiver's own simulation.
_MEASURED_MODES = frozenset("ADFPR")
_MEASURED_QUALITIES = (1, 2, 3, 4, 5, 9)


def sentence(content: str) -> bytes:
    return f"${content}*{calc_checksum(content)}\r\n".encode("ascii")


def _day_after(known: datetime, clock: time) -> date:
    """The day on which `clock` next comes, allowing for sentences a little out of order."""
    earliest = known - OUT_OF_ORDER
    return earliest.date() + timedelta(days=clock < earliest.time())


@dataclass
class _Epoch:
    """The sentences of one moment."""

    clock: time
    heard: dict[str, Fix] = field(default_factory=dict)
    """By address, such as GNRMC."""
    motion: Fix = field(default_factory=Fix)
    """From VTG, which bears no time."""

    def merged(self) -> Fix:
        # One constellation may have no fix of its own while the receiver has. But if one kind of
        # sentence says void and another valid, the fix is void.
        kinds = {address[2:] for address in self.heard}
        valid = kinds == {address[2:] for address, fix in self.heard.items() if fix.valid}
        ranked = sorted(self.heard, key=lambda each: (each[:2] != "GN", _KINDS.index(each[2:])))
        fixes = [fix for fix in map(self.heard.__getitem__, ranked) if fix.valid or not valid]
        placed = next((fix for fix in fixes if fix.lat_deg is not None), fixes[0])
        moving = next((fix for fix in fixes if fix.speed_kmh is not None), self.motion)
        counted = next((fix for fix in fixes if fix.satellites is not None), placed)
        return Fix(
            day=next((fix.day for fix in fixes if fix.day), None),
            clock=self.clock,
            lat_deg=placed.lat_deg,
            lon_deg=placed.lon_deg,
            valid=valid,
            speed_kmh=moving.speed_kmh,
            course_deg=moving.course_deg,
            satellites=counted.satellites,
            hdop=counted.hdop,
        )


class NmeaReader:
    """Takes any bytes, split in any way. What it cannot trust it skips and counts."""

    def __init__(self, *, checksums: bool = True) -> None:
        """`checksums=False` is for the logs of old receivers, which wrote none."""
        self.skipped: Counter[Flaw] = Counter()
        self.frames = 0
        self._checksums = checksums
        self._rest = b""
        self._open: _Epoch | None = None
        self._closed: _Epoch | None = None
        self._known: datetime | None = None
        self._fixes: list[Fix] = []

    def feed(self, data: bytes) -> list[Fix]:
        """A fix comes out when the next one begins."""
        *lines, self._rest = _LINE_END.split(self._rest + data)
        if len(self._rest) > LONGEST_LINE:
            begun = self._rest.rfind(b"$", -LONGEST_LINE)
            cut = len(self._rest) if begun < 0 else begun
            lines.append(self._rest[:cut])
            self._rest = self._rest[cut:]
        for line in lines:
            if line and not _COMMENT.fullmatch(line):
                self._read_line(line)
        fixes, self._fixes = self._fixes, []
        return fixes

    def pause(self) -> list[Fix]:
        """The receiver has fallen quiet, so that the fix in hand is whole."""
        self._close()
        return self.feed(b"")

    def flush(self) -> list[Fix]:
        """The stream has ended."""
        return self.feed(b"\n") + self.pause()

    def burst(self, data: bytes) -> Fix | None:
        """The last fix in sentences that are known to be all of their moment's."""
        fixes = self.feed(data) + self.flush()
        return fixes[-1] if fixes else None

    def _read_line(self, line: bytes) -> None:
        for match in _SENTENCE.finditer(line):
            content = match[1].decode("ascii")
            _, talker, kind, fields, _ = get_parts(f"${content}*")
            if match[2] is None and (self._checksums or len(fields) < _LEAST_FIELDS.get(kind, 0)):
                self.skipped[Flaw.CUT] += 1
            elif match[2] and match[2].decode().upper() != calc_checksum(content):
                self.skipped[Flaw.CHECKSUM] += 1
            else:
                try:
                    if talker != "P" and kind in _LEAST_FIELDS:
                        self._read(talker, kind, fields)
                    self.frames += 1
                except ValueError:
                    self.skipped[Flaw.MALFORMED] += 1

    def _read(self, talker: str, kind: str, fields: list[str]) -> None:
        if len(fields) < min(_LEAST_FIELDS[kind], _FIELDS_UP_TO_STATUS):
            raise ValueError(kind)
        said = dict(zip(_FIELD_NAMES[kind], map(str.strip, fields), strict=False))
        if kind == "VTG":
            if self._open and said.get("posMode") != "N":
                speed_kmh = _figure(said.get("sogk", ""))
                speed_kmh = _kmh(said.get("sogn", "")) if speed_kmh is None else speed_kmh
                self._open.motion = Fix(speed_kmh=speed_kmh, course_deg=_figure(said["cogt"]))
        elif (clock := notation.clock(said.get("time", ""))) is None:
            return
        elif kind == "ZDA":
            day = f"{said['day']:0>2}{said['month']:0>2}{said['year'][-2:]:0>2}"
            if known := notation.day(day):
                self._known = datetime.combine(known, clock)
        elif kind != "GLL" or "status" in said:
            self._place(talker + kind, clock, _read_position(said))

    def _place(self, address: str, clock: time, fix: Fix) -> None:
        epoch = next((e for e in (self._open, self._closed) if e and e.clock == clock), None)
        # Some receivers make several fixes a second and write no fractions.
        if epoch is None or (
            address in epoch.heard and (address.endswith("RMC") or epoch.heard[address] != fix)
        ):
            self._close()
            epoch = self._open = _Epoch(clock)
        epoch.heard[address] = fix

    def _close(self) -> None:
        if (epoch := self._open) is None:
            return
        self._open, self._closed, fix = None, epoch, epoch.merged()
        if fix.day is None and self._known:
            fix = replace(fix, day=_day_after(self._known, epoch.clock))
        if fix.day:
            self._known = datetime.combine(fix.day, epoch.clock)
        self._fixes.append(fix)


def _read_position(said: dict[str, str]) -> Fix:
    valid = _vouches(said)
    try:
        place = notation.place(said["lat"], said["NS"], said["lon"], said["EW"])
        if place and any(map(notation.minutes_overflow, (said["lat"], said["lon"]))):
            raise ValueError(place)
    except ValueError:
        # With no fix, receivers fill the position with all manner of things.
        if valid:
            raise
        place = None
    lat_deg, lon_deg = place or (None, None)
    satellites = _figure(said.get("numSV", ""))
    return Fix(
        day=notation.day(said.get("date", "")),
        lat_deg=lat_deg,
        lon_deg=lon_deg,
        valid=valid and place is not None,
        speed_kmh=_kmh(said.get("spd", "")),
        course_deg=_figure(said.get("cog", "")),
        satellites=None if satellites is None else int(satellites),
        hdop=_figure(said.get("HDOP", "")),
    )


def _vouches(said: dict[str, str]) -> bool:
    if "quality" in said:
        return _figure(said["quality"]) in _MEASURED_QUALITIES
    modes = said.get("posMode", "")
    measured = not _MEASURED_MODES.isdisjoint(modes)
    if "status" in said:
        return said["status"] in ("A", "D") and (measured or not modes)
    return measured


def _kmh(knots: str) -> float | None:
    return None if (value := _figure(knots)) is None else value * _KMH_IN_A_KNOT


def _figure(text: str) -> float | None:
    """One whose loss is no reason to lose the fix."""
    try:
        return notation.number(text)
    except ValueError:
        return None
