"""The wires to the next stations: what our end of each line says, and what theirs does (BL-3)."""

from collections.abc import Iterator, Sequence

from strilka import wire
from strilka.bus.link import Heard, Link
from strilka.bus.timing import LAPSE_MS
from strilka.names import slug
from strilka.plan.model import Plan


class Neighbours:
    def __init__(self, plan: Plan, links: Sequence[Link]) -> None:
        self._lines = {
            link: {
                end.line
                for end in plan.ends
                if end.far_station != end.station
                and slug(end.far_station) in link.site.station.split("_")
            }
            for link in links
        }
        self._by_station = {link.site.station: link for link in links}
        self._heard: dict[str, tuple[list[wire.LineEnd], int]] = {}

    def hear(self, heard: Heard) -> None:
        report, lines = heard.letter.line_report, self._lines[self._by_station[heard.station]]
        ends = [end for end in report.lines if end.line in lines]
        self._heard[heard.station] = (ends, heard.born_ms + min(report.valid_ms, LAPSE_MS))

    def far_ends(self, now_ms: int) -> list[wire.LineEnd]:
        return [end for ends, until_ms in self._heard.values() if now_ms < until_ms for end in ends]

    def deadlines(self, now_ms: int) -> Iterator[int]:
        return (until_ms for _, until_ms in self._heard.values() if now_ms < until_ms)

    def reports(
        self, ends: Sequence[wire.LineEnd], valid_ms: int
    ) -> Iterator[tuple[Link, wire.LineReport]]:
        for link, lines in self._lines.items():
            yield (
                link,
                wire.LineReport(valid_ms=valid_ms, lines=[e for e in ends if e.line in lines]),
            )
