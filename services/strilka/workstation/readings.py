"""What the track-circuit service measures, for display (TD-3, TD-4). None of it is vital."""

import math
from typing import Any

from strilka import wire
from strilka.bus import topics
from strilka.plan.model import Section
from strilka.workstation.overview import Overview

_LOCATIONS = {
    wire.Location.LOCATION_FOUND: "found",
    wire.Location.LOCATION_BEYOND_REACH: "beyond-reach",
    wire.Location.LOCATION_UNCLEAR: "unclear",
    wire.Location.LOCATION_UNLEARNT: "unlearnt",
}


def fresh_readings(overview: Overview, now_ms: int) -> dict[str, wire.Reading]:
    """Of two stations that watch one section, that of the one which has more to say."""
    found: dict[str, wire.Reading] = {}
    for picture in overview.stations:
        if letter := picture.latest(topics.READINGS, now_ms):
            sections = picture.site.plan.sections
            for name, reading in zip(sections, letter.track_readings.sections, strict=False):
                found[name] = max(found.get(name, reading), reading, key=_worth)
    return found


def _worth(reading: wire.Reading) -> tuple[bool, int, bool]:
    return reading.disturbed, abs(reading.axles), reading.ballast_ohm_km > 0


def detection_view(section: Section, reading: wire.Reading | None) -> dict[str, Any]:
    if (circuit := section.circuit) is None:
        counts = {"axles": reading.axles, "disturbed": reading.disturbed} if reading else {}
        return {"method": "axles", **counts}
    planned = {
        "method": "coded" if circuit.tone.coded else "tonal",
        "frequency_hz": circuit.tone.frequency_hz,
        "feed": circuit.feed or None,
    }
    if reading is None:
        return planned
    location = _LOCATIONS.get(reading.location)
    return planned | {
        "level": _rounded(reading.level, 2),
        "foreign": reading.foreign,
        "ballast_ohm_km": _rounded(reading.ballast_ohm_km, 1) or None,
        "location": location,
        "distance_m": (
            _rounded(reading.distance_m, 1) if location in ("found", "beyond-reach") else None
        ),
    }


def _rounded(value: float, digits: int) -> float | None:
    return round(value, digits) if math.isfinite(value) else None
