"""Stretches of track in which a train's head may be, and how they move and shrink."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from strilka.plan.model import Position
from strilka.plan.track import Way
from strilka.positioning.map import TrackMap
from strilka.positioning.satellites import Circle


class Candidate(NamedTuple):
    """From the start of `way`. Past the way's end, `high_m` runs on along every branch."""

    way: Way
    low_m: float
    high_m: float
    diverged: bool = False
    """Unlike some other candidate, it has taken a facing point in minus."""


def moved(
    chart: TrackMap, candidates: Iterable[Candidate], least_m: float, most_m: float
) -> list[Candidate]:
    waiting = [Candidate(c.way, c.low_m + least_m, c.high_m + most_m, c[3]) for c in candidates]
    if len(waiting) == 1 and 0 <= waiting[0].low_m < chart.length_m(waiting[0].way):
        return waiting
    found = []
    while waiting:
        way, low_m, high_m, diverged = candidate = waiting.pop()
        length_m, before = chart.length_m(way), len(waiting)
        if low_m >= length_m:
            waiting += _onward(chart, candidate)
        elif low_m < 0:
            for turn in chart.track.onward(way.back):
                back_m = chart.length_m(turn.way)
                waiting.append(Candidate(turn.way.back, low_m + back_m, high_m + back_m, diverged))
        if len(waiting) == before:
            found.append(candidate)
        else:
            waiting = _joined(waiting)
    return _settled(_joined(found))


def narrowed(chart: TrackMap, candidates: Iterable[Candidate], fix: Circle) -> list[Candidate]:
    """What is left of them within the circle."""
    done: dict[Candidate, list[tuple[float, Candidate]]] = {}

    def within(candidate: Candidate) -> list[tuple[float, Candidate]]:
        """Each with the distance from the start of this candidate's way to that of its own."""
        if candidate not in done:
            way, low_m, high_m, diverged = candidate
            length_m = chart.length_m(way)
            if not 0 <= low_m <= high_m <= length_m and _runs_off(chart, candidate, fix):
                return [(0.0, candidate)]
            further = [
                (length_m + start_m, each)
                for branch in (_onward(chart, candidate) if high_m > length_m else ())
                for start_m, each in within(branch._replace(low_m=0.0))
            ]
            least_m, most_m = chart.geography.allows(way, *fix)
            low_m, high_m = max(low_m, least_m), min(high_m, most_m, length_m)
            if low_m <= high_m:
                high_m = max([high_m, *(start_m + each.high_m for start_m, each in further)])
                further = [(0.0, Candidate(way, low_m, high_m, diverged))]
            done[candidate] = list(dict.fromkeys(further))
        return done[candidate]

    return _settled(_joined(each for one in candidates for _, each in within(one)))


def overlap(chart: TrackMap, wide: Iterable[Candidate], others: Sequence[Candidate]) -> bool:
    """Whether one of `others` has some track in common with one of `wide`."""
    waiting = list(wide)
    while waiting:
        for way, low_m, high_m, _ in waiting:
            if any(c.way == way and c.low_m <= high_m and low_m <= c.high_m for c in others):
                return True
        overhanging = (each for each in waiting if each.high_m > chart.length_m(each.way))
        waiting = _joined(branch for each in overhanging for branch in _onward(chart, each))
    return False


def _runs_off(chart: TrackMap, candidate: Candidate, fix: Circle) -> bool:
    """Whether the fix may be past an end of the track, where the map has no ground."""
    way, low_m, high_m, _ = candidate
    overhangs = ((way, -low_m), (way.back, high_m - chart.length_m(way)))
    return any(
        over_m > 0
        and not chart.track.onward(inward.back)
        and chart.geography.least_from_start_m(inward, *fix) <= over_m
        for inward, over_m in overhangs
    )


def _onward(chart: TrackMap, candidate: Candidate) -> Iterator[Candidate]:
    way, low_m, high_m, diverged = candidate
    turns, length_m = chart.track.onward(way), chart.length_m(way)
    for turn in turns:
        aside = diverged or (len(turns) > 1 and turn.position is Position.MINUS)
        yield Candidate(turn.way, low_m - length_m, high_m - length_m, aside)


def _joined(candidates: Iterable[Candidate]) -> list[Candidate]:
    """One for each way, so that their number cannot grow with the number of paths."""
    found: dict[Way, Candidate] = {}
    for each in candidates:
        if other := found.get(each.way):
            low_m, high_m = min(each.low_m, other.low_m), max(each.high_m, other.high_m)
            each = Candidate(each.way, low_m, high_m, each.diverged and other.diverged)
        found[each.way] = each
    return list(found.values())


def _settled(candidates: list[Candidate]) -> list[Candidate]:
    if all(each.diverged for each in candidates):
        return [each._replace(diverged=False) for each in candidates]
    return sorted(candidates, key=lambda each: each.diverged)
