"""NMEA 0183: the sentences of one moment, from any talker, make one fix."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from pynmeagps.nmeahelpers import calc_checksum, get_parts
from pynmeagps.nmeatypes_get import NMEA_PAYLOADS_GET

from strilka.telemetry import notation
from strilka.telemetry.fix import Fix, Flaw

LONGEST_LINE = 1024
SENTENCE = re.compile(rb"\$([A-Z][A-Z0-9]{3,15}(?:,[ -#%-)+-~]*)?)(?:\*([0-9A-Fa-f]{2}))?")

_KMH_IN_A_KNOT = 1.852
_LEAST_FIELDS = {"RMC": 11, "GGA": 12, "GNS": 10, "GLL": 4, "VTG": 4, "ZDA": 4}
_COMMENT = re.compile(rb"#[^\x00-\x08\x0e-\x1f]*")
_LINE_END = re.compile(rb"[\r\n]")
# The rest are no fix, dead reckoning, a position typed in, and the receiver's own simulation.
_MEASURED_MODES = frozenset("ADFPR")
_MEASURED_QUALITIES = (1, 2, 3, 4, 5, 9)
_OUT_OF_ORDER = timedelta(hours=1)


def sentence(content: str) -> bytes:
    return f"${content}*{calc_checksum(content)}\r\n".encode("ascii")


def day_after(known: datetime, clock: time) -> date:
    """The day on which `clock` next comes, allowing for sentences a little out of order."""
    earliest = known - _OUT_OF_ORDER
    return earliest.date() + timedelta(days=clock < earliest.time())


@dataclass
class _Epoch:
    clock: time
    places: dict[str, tuple[float, float] | None] = field(default_factory=dict)
    """By the address of each sentence heard."""
    place: tuple[float, float] | None = None
    digits: int = 0
    valid: bool = True
    day: date | None = None
    speed_kmh: float | None = None
    course_deg: float | None = None
    satellites: int | None = None
    hdop: float | None = None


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
        for match in SENTENCE.finditer(line):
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
        if len(fields) < min(_LEAST_FIELDS[kind], 7):
            raise ValueError(kind)
        said = dict(zip(NMEA_PAYLOADS_GET[kind], map(str.strip, fields), strict=False))
        if kind == "VTG":
            self._read_motion(said)
        elif (clock := notation.clock(said.get("time", ""))) is None:
            return
        elif kind != "ZDA":
            self._read_position(talker + kind, clock, said)
        elif said["day"].strip("0") and said["year"].strip("0"):
            day = notation.day(f"{said['day']:0>2}{said['month']:0>2}{said['year'][-2:]}")
            self._known = day and datetime.combine(day, clock)

    def _read_motion(self, said: dict[str, str]) -> None:
        speed_kmh = notation.number(said.get("sogk", ""))
        if speed_kmh is None:
            speed_kmh = _kmh(said.get("sogn", ""))
        course_deg, epoch = _aside(said["cogt"]), self._open
        if epoch and epoch.speed_kmh is None and said.get("posMode") != "N":
            epoch.speed_kmh, epoch.course_deg = speed_kmh, course_deg

    def _read_position(self, address: str, clock: time, said: dict[str, str]) -> None:
        valid = _vouches(said)
        try:
            place = notation.place(said["lat"], said["NS"], said["lon"], said["EW"])
            if place and any(map(notation.minutes_overflow, (said["lat"], said["lon"]))):
                raise ValueError(address)
        except ValueError:
            # With no fix, receivers fill the position with all manner of things.
            if valid:
                raise
            place = None
        day, speed_kmh = notation.day(said.get("date", "")), _kmh(said.get("spd", ""))
        if (epoch := self._epoch(address, clock, place)) is None:
            return
        epoch.places[address] = place
        epoch.valid &= valid and place is not None
        epoch.day = day or epoch.day
        if place and len(said["lat"]) > epoch.digits:
            epoch.place, epoch.digits = place, len(said["lat"])
        if speed_kmh is not None:
            epoch.speed_kmh, epoch.course_deg = speed_kmh, _aside(said.get("cog", ""))
        if (satellites := _aside(said.get("numSV", ""))) is not None:
            epoch.satellites, epoch.hdop = int(satellites), _aside(said.get("HDOP", ""))

    def _epoch(self, address: str, clock: time, place: tuple[float, float] | None) -> _Epoch | None:
        """None for a latecomer to a fix that has been given out."""
        for epoch in (self._open, self._closed):
            if epoch and epoch.clock == clock:
                # Some receivers make several fixes a second and write no fractions.
                if address in epoch.places and (
                    address.endswith("RMC") or epoch.places[address] != place
                ):
                    break
                return epoch if epoch is self._open else None
        self._close()
        self._open = _Epoch(clock)
        return self._open

    def _close(self) -> None:
        if (epoch := self._open) is None:
            return
        self._open, self._closed = None, epoch
        day = epoch.day or (day_after(self._known, epoch.clock) if self._known else None)
        if day:
            self._known = datetime.combine(day, epoch.clock)
        lat_deg, lon_deg = epoch.place or (None, None)
        self._fixes.append(
            Fix(
                day,
                epoch.clock,
                lat_deg,
                lon_deg,
                epoch.valid,
                epoch.speed_kmh,
                epoch.course_deg,
                epoch.satellites,
                epoch.hdop,
            )
        )


def _vouches(said: dict[str, str]) -> bool:
    if "quality" in said:
        return notation.whole(said["quality"]) in _MEASURED_QUALITIES
    modes = said.get("posMode", "")
    measured = not _MEASURED_MODES.isdisjoint(modes)
    return said["status"] == "A" and (measured or not modes) if "status" in said else measured


def _kmh(knots: str) -> float | None:
    return None if (value := notation.number(knots)) is None else value * _KMH_IN_A_KNOT


def _aside(text: str) -> float | None:
    """A figure whose loss is no reason to lose the fix."""
    try:
        return notation.number(text)
    except ValueError:
        return None
