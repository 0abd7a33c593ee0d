"""What a receiver or a terminal says of its place, in whichever protocol."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from enum import StrEnum


@dataclass(frozen=True, slots=True)
class Fix:
    """None stands for what the device did not say. A valid fix always has a position."""

    day: date | None = None
    clock: time | None = None
    """The time of day in UTC."""
    lat_deg: float | None = None
    lon_deg: float | None = None
    valid: bool = False
    speed_kmh: float | None = None
    course_deg: float | None = None
    satellites: int | None = None
    hdop: float | None = None
    inputs: int | None = None
    """A terminal's digital inputs, the first in the lowest bit."""
    old: bool = False
    """Stored out of coverage and sent later."""

    @property
    def moment(self) -> datetime | None:
        if self.day is None or self.clock is None:
            return None
        return datetime.combine(self.day, self.clock, UTC)

    @property
    def iso_time(self) -> str | None:
        """ISO 8601: the time of day alone if the device gave no date."""
        if self.clock is None:
            return None
        clock = self.clock.isoformat("milliseconds" if self.clock.microsecond else "seconds")
        return f"{self.day}T{clock}Z" if self.day else f"{clock}Z"


class Flaw(StrEnum):
    """Why a frame was skipped."""

    CHECKSUM = "bad checksum"
    CUT = "cut frame"
    MALFORMED = "malformed"
    UNSUPPORTED = "unsupported"


class Protocol(StrEnum):
    NMEA = "NMEA"
    EGTS = "EGTS"
    WIALON = "Wialon IPS"
