"""Where vehicles on two different tracks touch: beside a point, and on a diamond.

A plan has no coordinates, so these are estimates. Insulated joints are taken to stand clear, and so
no zone reaches beyond its section.
"""

from collections.abc import Iterator
from typing import NamedTuple

from strilka.plan.model import Position, SectionId
from strilka.plan.track import Track, Way

POINT_FOULS_M = 40.0
"""Along each leg, from the point."""
DIAMOND_FOULS_M = 50.0
"""Each way from the middle of each track."""


class Zone(NamedTuple):
    """Part of a piece. Vehicles in zones of one place, but of different sides, touch."""

    place: str
    side: int
    piece: int
    low_m: float
    high_m: float


def fouling_zones(track: Track) -> dict[int, list[Zone]]:
    """The zones of each piece that has any."""
    zones: dict[int, list[Zone]] = {}
    for zone in (*_beside_points(track), *_on_diamonds(track)):
        zones.setdefault(zone.piece, []).append(zone)
    return zones


def _beside_points(track: Track) -> Iterator[Zone]:
    for point in track.plan.points:
        for side, position in enumerate(Position):
            first = track.leaving(point, position.leg)
            yield from _along(track, first, f"point {point}", side, 0, POINT_FOULS_M)


def _on_diamonds(track: Track) -> Iterator[Zone]:
    pieces = track.plan.pieces
    for section, stretches in _stretches(track).items():
        if len(stretches) < 2:
            continue
        place = f"the diamond in {section}"
        for side, stretch in enumerate(stretches):
            ways = [Way(index, forward) for index in stretch for forward in (True, False)]
            ends = [way for way in ways if not _within(track, way.back)]
            if ends and not any(track.head(way).leg for way in ways):
                middle_m = sum(pieces[index].length_m for index in stretch) / 2
                near_m, far_m = middle_m - DIAMOND_FOULS_M, middle_m + DIAMOND_FOULS_M
                yield from _along(track, ends[0], place, side, near_m, far_m)
            else:  # Among points there is no telling where the tracks cross.
                yield from (Zone(place, side, each, 0, pieces[each].length_m) for each in stretch)


def _within(track: Track, way: Way) -> list[Way]:
    """The next ways that are in the same section."""
    return [t.way for t in track.onward(way) if track.section(t.way) == track.section(way)]


def _along(
    track: Track, first: Way, place: str, side: int, near_m: float, far_m: float
) -> Iterator[Zone]:
    queue, seen = [(first, 0.0)], {first}
    for way, start_m in queue:
        length_m = track.piece(way).length_m
        low_m, high_m = max(0.0, near_m - start_m), min(length_m, far_m - start_m)
        if low_m < high_m:
            ends = (low_m, high_m) if way.forward else (length_m - high_m, length_m - low_m)
            yield Zone(place, side, way.piece, *ends)
        if start_m + length_m < far_m:
            queue += [
                (each, start_m + length_m) for each in _within(track, way) if each not in seen
            ]
            seen.update(_within(track, way))


def _stretches(track: Track) -> dict[SectionId, list[list[int]]]:
    """Each section's pieces, in groups that hang together."""
    found: dict[SectionId, list[list[int]]] = {}
    seen: set[int] = set()
    for first, piece in enumerate(track.plan.pieces):
        if first in seen:
            continue
        seen.add(first)
        group = [first]
        for index in group:
            for way in _within(track, Way(index, True)) + _within(track, Way(index, False)):
                if way.piece not in seen:
                    seen.add(way.piece)
                    group.append(way.piece)
        found.setdefault(piece.section, []).append(group)
    return found
