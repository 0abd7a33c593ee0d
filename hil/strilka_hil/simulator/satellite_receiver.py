"""A GLONASS and GPS receiver above the head of a train, speaking NMEA 0183."""

import math
import random
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor

from strilka.plan.globe import shifted
from strilka.positioning.map import TrackMap
from strilka_hil.simulator.train import Train

_DAWN = datetime(2025, 6, 2, 4, tzinfo=UTC)
"""The moment at which a simulated railway starts."""
_KNOT_M_S = 1852 / 3600
_WANDER_M = 1.3
"""On each axis, for each unit of HDOP."""
_WANDER_S = 60.0
_JITTER_M = 0.3
_SPEED_JITTER_M_S = 0.08
_OUTAGES_PER_S = 1 / 300
_OUTAGE_S = (3.0, 60.0)
_REFLECTIONS_PER_S = 1 / 120
_REFLECTION_S = (1.0, 6.0)
_REFLECTION_M = (10.0, 60.0)


class SatelliteReceiver:
    def __init__(self, chart: TrackMap, chance: random.Random) -> None:
        self._chart = chart
        self._chance = chance
        self._said_s = -math.inf
        self._wander = [chance.gauss() for _ in range(3)]
        """East, north and the satellites' geometry, each of unit variance."""
        self._dark_until_s = -math.inf
        self._reflection = (-math.inf, 0.0, 0.0)
        """Until when, and how far east and north."""

    def sentences(self, train: Train, now_s: float, sky: bool, rough: bool) -> tuple[str, ...]:
        """RMC and GGA, at the first call in each second."""
        if self._said_s > -math.inf and now_s < math.floor(self._said_s) + 1:
            return ()
        chance = self._chance
        kept, self._said_s = math.exp((self._said_s - now_s) / _WANDER_S), now_s
        fresh = math.sqrt(1 - kept**2)
        self._wander = [kept * each + fresh * chance.gauss() for each in self._wander]
        if rough:
            self._upset(now_s)
        moment = _DAWN + timedelta(seconds=now_s)
        clock, day = f"{moment:%H%M%S}.{moment.microsecond // 10_000:02}", f"{moment:%d%m%y}"
        if not sky or now_s < self._dark_until_s:
            return _framed(f"GNRMC,{clock},V,,,,,,,{day},,,N", f"GNGGA,{clock},,,,,0,00,,,,,,,")
        hdop = 0.7 + 0.3 * math.exp(self._wander[2] / 2)
        until_s, *astray_m = self._reflection
        east_m, north_m = (
            wander * _WANDER_M * hdop + chance.gauss(0, _JITTER_M) + astray * (now_s < until_s)
            for wander, astray in zip(self._wander, astray_m, strict=False)
        )
        span = train.spans[-1]
        true = self._chart.coordinates(span.way, train.head_m - span.start_m)
        lat_deg, lon_deg = shifted(true, east_m, north_m)
        place = f"{_angle(lat_deg, 2, 'NS')},{_angle(lon_deg, 3, 'EW')}"
        knots = abs(train.speed_m_s + chance.gauss(0, _SPEED_JITTER_M_S)) / _KNOT_M_S
        course_deg = round(self._chart.course_deg(span.way), 1) % 360
        return _framed(
            f"GNRMC,{clock},A,{place},{knots:.2f},{course_deg:.1f},{day},,,A",
            f"GNGGA,{clock},{place},1,{round(12 / hdop):02},{hdop:.2f},120.0,M,22.0,M,,",
        )

    def _upset(self, now_s: float) -> None:
        chance = self._chance
        if chance.random() < _OUTAGES_PER_S:
            self._dark_until_s = now_s + chance.uniform(*_OUTAGE_S)
        if chance.random() < _REFLECTIONS_PER_S:
            size_m, angle = chance.uniform(*_REFLECTION_M), chance.uniform(0, math.tau)
            until_s = now_s + chance.uniform(*_REFLECTION_S)
            self._reflection = (until_s, size_m * math.cos(angle), size_m * math.sin(angle))


def _angle(degrees: float, digits: int, sides: str) -> str:
    whole, part = divmod(round(abs(degrees) * 6_000_000), 6_000_000)
    return f"{whole:0{digits}}{part / 100_000:08.5f},{sides[degrees < 0]}"


def _framed(*contents: str) -> tuple[str, ...]:
    return tuple(f"${each}*{reduce(xor, each.encode()):02X}" for each in contents)
