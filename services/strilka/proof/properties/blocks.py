"""The line beyond the station limits, as the track shows it (BL-1, BL-3)."""

from collections.abc import Iterator
from typing import NamedTuple

from strilka.plan.model import SectionId, Signal, SignalKind
from strilka.plan.track import Track, Way
from strilka.proof.properties.paths import on_line


class Block(NamedTuple):
    """What a signal admits to on the line."""

    sections: tuple[SectionId, ...]
    """All up to the next signal if there is one, or else one."""
    next_signal: Signal | None
    further: tuple[SectionId, ...]
    """With no next signal, the sections that follow."""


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
