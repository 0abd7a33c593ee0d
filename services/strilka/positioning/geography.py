"""Where the track lies on the ground, and what a satellite fix says of a place along it."""

import heapq
import math
from collections import defaultdict
from typing import NamedTuple

from strilka.plan.globe import RADIUS_M, LatLon, Vector, in_space, on_ground, shifted
from strilka.plan.model import End, Leg, Plan
from strilka.plan.track import Track, Way

_HOME = LatLon(48.5, 34.7)
"""Open country west of Dnipro, for a plan that does not say where it is."""
_TRACK_SPACING_M = 5.3
_STEEPEST = 1 / 9
_GROUPS_APART_M = 200.0
_SHORTEST_CHORD_M = 0.01


class _Chord(NamedTuple):
    start: Vector
    end: Vector
    span_m: float
    length_m: float
    """Of the track between the two."""
    scale: float
    """Metres of track to a metre of ground, where the track is taken to be straight."""
    bulge_m: float
    """How far to one side the track may lie."""


class Geography:
    def __init__(self, track: Track) -> None:
        self._plan = plan = track.plan
        self._surveyed = len(plan.coordinates) > 1
        places = plan.coordinates if self._surveyed else _plausible(track)
        self._spots = {spot: in_space(place) for spot, place in places.items()}
        self._chords: dict[Way, _Chord] = {}

    def coordinates(self, way: Way, offset_m: float) -> LatLon:
        chord = self._chord(way)
        share = offset_m / chord.length_m
        x, y, z = (a + (b - a) * share for a, b in zip(chord.start, chord.end, strict=True))
        return on_ground((x, y, z))

    def course_deg(self, way: Way) -> float:
        start, end = map(on_ground, self._chord(way)[:2])
        east_deg = (end.lon_deg - start.lon_deg + 180) % 360 - 180
        east_deg *= math.cos(math.radians(start.lat_deg))
        return math.degrees(math.atan2(east_deg, end.lat_deg - start.lat_deg)) % 360

    def allows(self, way: Way, fix: Vector, radius_m: float) -> tuple[float, float]:
        """The offsets along a way that may be within `radius_m` of a fix; low > high for none.

        Track is never shorter than the straight line, so this holds however the piece curves.
        """
        start, end, span_m, length_m, scale, bulge_m = self._chord(way)
        from_start_m, from_end_m = math.dist(fix, start), math.dist(fix, end)
        along_m = (from_start_m**2 - from_end_m**2 + span_m**2) / (2 * span_m)
        if from_start_m**2 - along_m**2 > (radius_m + bulge_m) ** 2:
            return math.inf, -math.inf
        return (from_start_m - radius_m) * scale, length_m - (from_end_m - radius_m) * scale

    def least_from_start_m(self, way: Way, fix: Vector, radius_m: float) -> float:
        chord = self._chord(way)
        return (math.dist(fix, chord.start) - radius_m) * chord.scale

    def _chord(self, way: Way) -> _Chord:
        if way not in self._chords:
            piece = self._plan.pieces[way.piece]
            ends = self._spots[piece.start.spot], self._spots[piece.end.spot]
            start, end = ends if way.forward else ends[::-1]
            span_m, length_m = max(math.dist(start, end), _SHORTEST_CHORD_M), piece.length_m
            curved = self._surveyed and span_m < length_m
            bulge_m = math.sqrt(length_m**2 - span_m**2) / 2 if curved else 0.0
            bulge_m += span_m**2 / (8 * RADIUS_M)  # The chord runs under the ground.
            scale = 1.0 if curved else length_m / span_m
            self._chords[way] = _Chord(start, end, span_m, length_m, scale, bulge_m)
        return self._chords[way]


def _plausible(track: Track) -> dict[End, LatLon]:
    """The track laid out from west to east, about the plan's one given spot if it has one."""
    flat = _laid_flat(track)
    anchor, home = _anchor(track.plan)
    east_m, north_m = flat[anchor]
    return {spot: shifted(home, x - east_m, y - north_m) for spot, (x, y) in flat.items()}


def _anchor(plan: Plan) -> tuple[End, LatLon]:
    return next(iter(plan.coordinates.items()), (plan.pieces[0].start.spot, _HOME))


def _laid_flat(track: Track) -> dict[End, tuple[float, float]]:
    """Short pieces are laid first, so that long ones take up whatever a loop fails to close by."""
    leaving: dict[End, list[Way]] = defaultdict(list)
    for way in track.ways:
        leaving[track.head(way.back).spot].append(way)
    flat: dict[End, tuple[float, float]] = {}
    groups = 0
    for seed in track.ways:
        if (origin := track.head(seed.back).spot) in flat:
            continue
        flat[origin] = (0.0, (north_m := groups * _GROUPS_APART_M))
        groups += 1
        waiting = [(0.0, seed, 1), *((0.0, turn.way, -1) for turn in track.onward(seed.back))]
        heapq.heapify(waiting)
        while waiting:
            _, way, east = heapq.heappop(waiting)
            tail, head, length_m = track.head(way.back), track.head(way), track.piece(way).length_m
            if head.spot in flat:
                continue
            x, y = flat[tail.spot]
            outward = math.copysign(min(_TRACK_SPACING_M, length_m * _STEEPEST), y - north_m)
            aside_m = outward * ((tail.leg is Leg.MINUS) - (head.leg is Leg.MINUS))
            flat[head.spot] = (x + east * math.sqrt(length_m**2 - aside_m**2), y + aside_m)
            onward = [turn.way for turn in track.onward(way)]
            for each in leaving[head.spot]:
                heading = east if each in onward else -east
                heapq.heappush(waiting, (track.piece(each).length_m, each, heading))
    return flat
