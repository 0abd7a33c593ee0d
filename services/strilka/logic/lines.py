"""The line outside the station limits, as the logic needs to know it (BL-1, BL-3)."""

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
    further: tuple[SectionId, ...]
    """With no signal ahead, the other sections to the edge. Each counts as a block."""


@dataclass(frozen=True)
class Line:
    """Block sections with a station at each end, so that two trains could meet on them."""

    sections: tuple[SectionId, ...]
    ways: tuple[frozenset[Way], frozenset[Way]]
    """Those of each direction. The first is the one that more of its block signals face."""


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
            return Outlook(tuple(sections), signal.name, ())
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


def lines_between_stations(track: Track) -> list[Line]:
    lines: list[Line] = []
    done: set[Way] = set()
    for _, first in ways_onto_line(track):
        there = list(along_line(track, first))
        if first in done or not track.onward(there[-1]):
            continue
        back = [way.back for way in there]
        done.update(back)
        if _block_signals(track, back) > _block_signals(track, there):
            there, back = back, there
        sections = tuple(dict.fromkeys(map(track.section, there)))
        lines.append(Line(sections, (frozenset(there), frozenset(back))))
    return lines


def _block_signals(track: Track, ways: list[Way]) -> int:
    signals = (track.signal_ahead(way) for way in ways)
    return sum(signal is not None and signal.kind is SignalKind.BLOCK for signal in signals)
