"""The flank points that the track requires of a path (RT-4)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from strilka.plan.model import Leg, PointId, Position, SectionId
from strilka.plan.track import Track, Way
from strilka.proof.properties.paths import Path, Setting, on_line, paths_from

MOST_PATHS = 400
"""From one signal, besides those asked about. Looking at fewer can only demand more points."""


class FlankPoint(NamedTuple):
    point: PointId
    lie: Position
    protects: PointId


def required_flanks(track: Track, paths: Sequence[Path]) -> dict[Path, list[FlankPoint]]:
    """Each point that can protect a path, unless a compatible path wants it the other way."""
    known = {(path.signal.name, path.shunt, path.points) for path in paths}
    others = [
        path
        for signal in track.plan.signals.values()
        for shunt in (False, True)
        for path in islice(paths_from(track, signal, shunt), MOST_PATHS)
        if path.legal and (signal.name, shunt, path.points) not in known
    ]
    company = _Company(track, [*paths, *others])
    return {path: company.required(place) for place, path in enumerate(paths)}


def _could_protect(track: Track, path: Path) -> Iterator[FlankPoint]:
    own = dict(path.points)
    for protected, lie in path.points:
        ways, seen = [track.leaving(protected, lie.other.leg)], set()
        while ways:
            if (way := ways.pop()) in seen:
                continue
            seen.add(way)
            name, leg = track.head(way)
            beyond = [turn.way for turn in track.onward(way)]
            if leg is None:
                ways += (w for w in beyond if not (on_line(track, w) or track.signal_ahead(w.back)))
            elif (point := PointId(name)) not in own:
                away = Position.MINUS if leg is Leg.PLUS else Position.PLUS
                if leg is Leg.TOE or path.locks.get(point, away) is not away:
                    ways += beyond
                else:
                    yield FlankPoint(point, away, protected)


class _Company:
    """Which paths can be used at once. A set of them is a bit mask over their places."""

    def __init__(self, track: Track, paths: Sequence[Path]) -> None:
        self._plan = track.plan
        self._paths = paths
        self._flanks = [list(_could_protect(track, path)) for path in paths]
        self._using: dict[SectionId, int] = defaultdict(int)
        self._sharing: dict[SectionId, dict[Way, int]] = defaultdict(lambda: defaultdict(int))
        self._needing: dict[Setting, int] = defaultdict(int)
        self._wanting: dict[Setting, int] = defaultdict(int)
        for place, path in enumerate(paths):
            bit = 1 << place
            for section in path.sections:
                self._using[section] |= bit
            if path.shares_track:
                self._sharing[path.sections[-1]][path.last_entry] |= bit
            for setting in path.locks.items():
                self._needing[setting] |= bit
            for point, lie in {(each.point, each.lie) for each in self._flanks[place]}:
                for each in self._plan.pair(point):
                    self._wanting[each, lie] |= bit

    def required(self, place: int) -> list[FlankPoint]:
        path = self._paths[place]
        # A path keeps its own company: it too cannot have one point both ways.
        compatible = ~self._hostile(path) | 1 << place
        return [
            flank
            for flank in self._flanks[place]
            if flank.point in path.locks
            or not compatible & self._wishing(flank.point, flank.lie.other)
        ]

    def _wishing(self, point: PointId, lie: Position) -> int:
        return self._needing[point, lie] | self._wanting[point, lie]

    def _hostile(self, path: Path) -> int:
        found = 0
        for section in path.sections:
            users = self._using[section]
            if path.shares_track and section == path.berth:
                for entry, shunts in self._sharing[section].items():
                    users &= ~shunts if entry != path.last_entry else -1
            found |= users
        for point, lie in path.locks.items():
            found |= self._needing[point, lie.other]
        return found
