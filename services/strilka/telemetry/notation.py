"""NMEA's way to write times, dates and angles, which Wialon IPS shares.

Each function gives None for an empty field, and raises ValueError for one that makes no sense.
"""

import re
from datetime import date, time
from functools import lru_cache

from pynmeagps.nmeahelpers import date2utc, dmm2ddd

_CLOCK = re.compile(r"([0-9]{6})(?:\.([0-9]*))?")
_DAY = re.compile(r"[0-9]{6}")
_ANGLE = re.compile(r"([0-9]{1,5})(?:\.([0-9]*))?")
_NUMBER = re.compile(r"\+?([0-9]{1,10}(\.[0-9]*)?|\.[0-9]+)|-0+(\.0*)?")
# The sentences of one moment repeat these fields, and reading them is most of the work.
_remembered = lru_cache(maxsize=8)


@_remembered
def clock(text: str) -> time | None:
    if not text:
        return None
    if match := _CLOCK.fullmatch(text):
        if match[1] == "235960":
            # Python has no leap second. This keeps it in its place and on its day.
            return time(23, 59, 59, 999_000)
        hour, minute, second = (int(match[1][at : at + 2]) for at in (0, 2, 4))
        if hour < 24 and minute < 60 and second < 60:
            return time(hour, minute, second, int((match[2] or "")[:6].ljust(6, "0")))
    raise ValueError(text)


@_remembered
def day(text: str) -> date | None:
    # Receivers that do not know the date yet write zeros.
    if not text.strip("0"):
        return None
    if _DAY.fullmatch(text) and isinstance(found := date2utc(text), date):
        return found
    raise ValueError(text)


@_remembered
def place(lat: str, north: str, lon: str, east: str) -> tuple[float, float] | None:
    """Degrees north and east, from degrees and minutes."""
    if not lat and not lon:
        return None
    return _angle(lat, north, ("N", "S"), 90), _angle(lon, east, ("E", "W"), 180)


def minutes_overflow(angle: str) -> bool:
    """Whether an angle that `place` has read has more minutes than a degree."""
    return float(angle) % 100 > 60


def number(text: str) -> float | None:
    if not text:
        return None
    if not _NUMBER.fullmatch(text):
        raise ValueError(text)
    return abs(float(text))


def whole(text: str) -> int | None:
    return None if (value := number(text)) is None else int(value)


def _angle(text: str, side: str, sides: tuple[str, str], most_deg: int) -> float:
    if (match := _ANGLE.fullmatch(text)) and side.upper() in sides:
        degrees = float(dmm2ddd(f"{match[1]:0>4}.{match[2] or 0}"))
        if degrees <= most_deg:
            return degrees if side.upper() == sides[0] else 0.0 - degrees
    raise ValueError(text)
