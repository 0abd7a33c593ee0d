"""Each direction of a moving-block line as one axis, with the track before and after it (BL-6)."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator

from strilka.plan.lines import along_line, ways_onto_line
from strilka.plan.model import LineEnd, SectionId, SignalId, SignalKind
from strilka.plan.track import Track, Way

APPROACH_M = 5000.0
"""A train this near to a line can be given an authority for it."""
OWN_CODE_S = 11.0
"""A unit says that it has a code for 8 s after the last. This long on some track, it is its own."""
_LONGEST_TRAIN_M = 10_000.0


class Course:
    """Places are metres from the station limit where trains enter, and negative before it."""

    def __init__(self, track: Track, end: LineEnd) -> None:
        self.end = end
        self.name = end.name
        first = next(w for _, w in ways_onto_line(track) if track.head(w.back).name == end.limit)
        self.on: dict[Way, float] = {}
        """Where each of its ways starts."""
        self.sections: list[SectionId] = [end.inside]
        """The last one inside the station, and then its own."""
        self.starts_m = [0.0]
        self.length_m = 0.0
        for way in along_line(track, first):
            self.on[way] = self.length_m
            if track.section(way) != self.sections[-1]:
                self.sections.append(track.section(way))
                self.starts_m.append(self.length_m)
            self.length_m += track.piece(way).length_m
        self.door = track.onward(first.back)[0].way.back
        """The last way before it."""
        self.before: dict[Way, float] = {}
        """The start of each way that leads to it, by the shortest path."""
        self.signals_between: dict[Way, int] = {}
        self.exits: list[SignalId] = []
        """The train signals that are the last before it."""
        for away, apart_m, signals in self._spread(track, self.door.back, APPROACH_M):
            signal = track.signal_ahead(away.back)
            self.before[away.back] = -apart_m - track.piece(away).length_m
            self.signals_between[away.back] = signals
            if signal and signal.starts_trains and signals == 1:
                self.exits.append(signal.name)
        beyond = track.onward(next(reversed(self.on)))[0].way
        self.after = {
            way: self.length_m + apart_m
            for way, apart_m, _ in self._spread(track, beyond, _LONGEST_TRAIN_M)
        }

    def section_at(self, place_m: float) -> int:
        """An index into `sections`. Past the far end, the last."""
        return max(0, bisect_right(self.starts_m, place_m) - 1)

    def _spread(self, track: Track, first: Way, most_m: float) -> Iterator[tuple[Way, float, int]]:
        """Ways off the line: how far off each starts, and the train signals from it to the line."""
        waiting, done = [(0.0, first, 0)], set[Way]()
        while waiting:
            apart_m, way, signals = heapq.heappop(waiting)
            if way in done or way in self.on or way.back in self.on or apart_m > most_m:
                continue
            done.add(way)
            signal = track.signal_ahead(way.back)
            signals += signal is not None and signal.kind is not SignalKind.SHUNT
            yield way, apart_m, signals
            for turn in track.onward(way):
                heapq.heappush(waiting, (apart_m + track.piece(way).length_m, turn.way, signals))


def courses(track: Track) -> dict[str, Course]:
    return {end.name: Course(track, end) for end in track.plan.ends if end.moving}
