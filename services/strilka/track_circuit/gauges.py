"""What is measured but is not vital: each circuit's ballast, and where its nearest axle is."""

from collections.abc import Container

from strilka import wire
from strilka.bus.timing import LONG_AGO, READINGS_FRESH_MS
from strilka.plan.model import Plan
from strilka.track_circuit.locating import Finding, Locator

_LOCATIONS = {
    Finding.FOUND: wire.Location.LOCATION_FOUND,
    Finding.BEYOND_REACH: wire.Location.LOCATION_BEYOND_REACH,
    Finding.UNCLEAR: wire.Location.LOCATION_UNCLEAR,
    Finding.UNLEARNT: wire.Location.LOCATION_UNLEARNT,
}


class Gauges:
    def __init__(self, plan: Plan) -> None:
        self.locators: dict[str, Locator] = {
            name: Locator(c.tone.frequency_hz, section.length_m / c.parts, c.parts > 1)
            for name, section in plan.sections.items()
            if (c := section.circuit)
        }
        self._plain = {name for name, s in plan.sections.items() if s.circuit and s.circuit.feed}
        self._feeds: dict[str, tuple[complex, int]] = {}
        """What has been measured of each section since it was last clear, and when."""

    def hear(self, report: wire.FeedReport, clear: Container[str], born_ms: int) -> set[str]:
        """Returns the sections of which there is something new."""
        news = set()
        for feed in report.feeds:
            if locator := self.locators.get(name := feed.section):
                ohms, ballast = complex(feed.resistance, feed.reactance), locator.ballast_ohm_km
                if name in clear:
                    self._feeds.pop(name, None)
                    locator.learn(ohms)
                    new = ballast != locator.ballast_ohm_km
                else:
                    new = self._feeds.get(name, (0j, LONG_AGO))[0] != ohms
                    self._feeds[name] = (ohms, born_ms)
                if new:
                    news.add(name)
        return news

    def fill(self, reading: wire.Reading, name: str, occupied: bool, now_ms: int) -> None:
        locator = self.locators[name]
        reading.ballast_ohm_km = locator.ballast_ohm_km or 0
        if occupied and name in self._plain:
            ohms, born_ms = self._feeds.get(name, (0j, LONG_AGO))
            if now_ms - born_ms <= READINGS_FRESH_MS:
                finding, reading.distance_m = locator.locate(ohms)
                reading.location = _LOCATIONS[finding]
