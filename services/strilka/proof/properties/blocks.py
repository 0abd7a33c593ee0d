"""The line beyond the station limits, as the track shows it (BL-1, BL-3)."""

from collections.abc import Iterator
from typing import NamedTuple

from strilka.plan.model import LineEnd, SectionId, Signal, SignalKind
from strilka.plan.track import Track, Way
from strilka.proof.properties.paths import on_line


class Block(NamedTuple):
    """What a signal admits to on the line."""

    sections: tuple[SectionId, ...]
    """All up to the next signal if there is one, or else one."""
    next_signal: Signal | None
    further: tuple[SectionId, ...]
    """With no next signal, the sections that follow."""


class Need(NamedTuple):
    """How an end must be set for a signal to open onto its line."""

    end: LineEnd
    role: str


class Lines:
    """The lines that have a direction. Towards a neighbour, the plan tells what lies ahead."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self.ways: dict[LineEnd, list[Way]] = {
            end: _run(track, way)
            for end in track.plan.ends
            for way in track.ways
            if track.section(way) == end.sections[0] and track.head(way.back).name == end.limit
        }
        """From each end outwards."""
        self.closed = {w for ways in closed_lines(track) for way in ways for w in (way, way.back)}
        self._needs = {
            way.back: Need(end, "receiving") for end, ways in self.ways.items() for way in ways
        }
        self._needs |= {ways[0]: Need(end, "sending") for end, ways in self.ways.items()}

    def need(self, way: Way) -> Need | None:
        return self._needs.get(way)

    def border(self, way: Way) -> LineEnd | None:
        """The end at which this way leaves for another station."""
        end, role = self._needs.get(way, (None, ""))
        return end if end and role == "sending" and end.far_station != end.station else None

    def block(self, way: Way) -> Block:
        end = self.border(way)
        return Block(end.first_block, None, ()) if end else block_from(self._track, way)


def block_from(track: Track, first: Way) -> Block:
    ways = _run(track, first)
    for count, way in enumerate(ways, 1):
        if (signal := track.signal_ahead(way)) and signal.kind is not SignalKind.SHUNT:
            return Block(sections_of(track, ways[:count]), signal, ())
    sections = sections_of(track, ways)
    return Block(sections[:1], None, sections[1:])


def closed_lines(track: Track) -> Iterator[list[Way]]:
    """Each line with both its ends on the plan, as its ways in one of its two directions."""
    done: set[int] = set()
    for way in track.ways:
        behind = track.onward(way.back)
        if on_line(track, way) and behind and not on_line(track, behind[0].way):
            ways = _run(track, way)
            if way.piece not in done and track.onward(ways[-1]):
                done.update(each.piece for each in ways)
                yield ways


def sections_of(track: Track, ways: list[Way]) -> tuple[SectionId, ...]:
    return tuple(dict.fromkeys(map(track.section, ways)))


def _run(track: Track, first: Way) -> list[Way]:
    """A block section holds no point, so the line never divides; but it may be a ring."""
    ways = [first]
    while (turns := track.onward(ways[-1])) and turns[0].way != first:
        if not on_line(track, turns[0].way):
            break
        ways.append(turns[0].way)
    return ways
