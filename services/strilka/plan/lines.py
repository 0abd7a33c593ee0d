"""The line outside the station limits (BL-1, BL-3)."""

from collections.abc import Iterator
from dataclasses import dataclass

from strilka.plan.model import SectionId, SectionKind, SignalId, SignalKind
from strilka.plan.track import Track, Way


@dataclass(frozen=True)
class Outlook:
    """What lies ahead of a train that is let onto the line at some joint."""

    first_block: tuple[SectionId, ...]
    """All up to the next signal, since nothing could stop the train sooner; else one section."""
    signal: SignalId | None
    further: tuple[SectionId, ...] = ()
    """With no signal ahead, the other sections to the edge. Each counts as a block."""


def along_line(track: Track, way: Way) -> Iterator[Way]:
    seen: set[Way] = set()
    while way not in seen and track.plan.sections[track.section(way)].kind is SectionKind.BLOCK:
        seen.add(way)
        yield way
        if not (turns := track.onward(way)):
            return
        way = turns[0].way


def outlook(track: Track, first: Way) -> Outlook:
    sections: dict[SectionId, None] = {}
    for way in along_line(track, first):
        sections[track.section(way)] = None
        signal = track.signal_ahead(way)
        if signal and signal.kind is not SignalKind.SHUNT:
            return Outlook(tuple(sections), signal.name)
    names = tuple(sections)
    return Outlook(names[:1], None, names[1:])


def ways_onto_line(track: Track) -> list[tuple[SectionId, Way]]:
    """Each station limit: the last section inside it, and the first way beyond."""
    kinds = {name: section.kind for name, section in track.plan.sections.items()}
    return [
        (track.section(way), turn.way)
        for way in track.ways
        for turn in track.onward(way)
        if kinds[track.section(way)] is not SectionKind.BLOCK
        and kinds[track.section(turn.way)] is SectionKind.BLOCK
    ]
