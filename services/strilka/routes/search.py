"""Finds the best paths from a signal to each place where a route may end (RT-1 to RT-3).

A throat of many crossovers has too many paths to list. So each end gets a table of the least
cost from every way to it, and a best-first search then meets the paths in order of merit.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from strilka.errors import InputError
from strilka.plan.model import PointId, Position, SectionId, SectionKind, Signal, SignalId
from strilka.plan.track import Track, Turn, Way
from strilka.routes.model import RouteKind

MOST_STEPS = 200_000
_MINUS_COST = 10**13
"""Dearer than any length in millimetres: fewest points in minus first, then least length."""


class Finish(NamedTuple):
    """What a route that ends on a given way ends at."""

    line: SectionId | None = None
    signal: SignalId | None = None


@dataclass(frozen=True)
class Path:
    cost: int
    sections: tuple[SectionId, ...]
    points: dict[PointId, Position]
    finish: Finish


class _Partial(NamedTuple):
    estimate: int
    choices: str
    """The positions so far. It breaks ties in a way that the order of the file cannot change."""
    cost: int
    way: Way
    sections: tuple[SectionId, ...]
    points: dict[PointId, Position]


class PathSearch:
    def __init__(self, track: Track, kind: RouteKind) -> None:
        self._track = track
        self._kind = kind
        self._finishes = {way: end for way in track.ways if (end := self._finish(way)) is not None}
        self._costs: dict[Way, dict[Way, int]] = {}

    def paths(self, signal: Signal, most: int) -> Iterator[Path]:
        """Up to `most` paths to each last way that the signal can reach."""
        first = self._track.beyond(signal.name)
        if self._track.plan.sections[signal.into].kind is SectionKind.BLOCK:
            # A signal at the very limit: its departure has no section of its own.
            if self._kind is RouteKind.TRAIN:
                yield Path(0, (), {}, Finish(line=signal.into))
            return
        for last in self._reachable_ends(first):
            yield from self._best(signal, first, last, most)

    def _finish(self, way: Way) -> Finish | None:
        track, sections = self._track, self._track.plan.sections
        turns = track.onward(way)
        if not turns:
            return Finish()
        here, there = track.section(way), track.section(turns[0].way)
        if here == there:
            return None
        signal = track.signal_ahead(way)
        if signal and (signal.starts_trains or self._kind is RouteKind.SHUNT):
            return Finish(signal=signal.name)
        if sections[there].kind is SectionKind.BLOCK:
            return Finish(line=there) if self._kind is RouteKind.TRAIN else Finish()
        if self._kind is RouteKind.SHUNT and sections[here].kind is SectionKind.TRACK:
            return Finish()
        return None

    def _reachable_ends(self, first: Way) -> list[Way]:
        queue, seen, ends = [first], {first}, []
        for way in queue:
            if way in self._finishes:
                ends.append(way)
                continue
            for turn in self._track.onward(way):
                if turn.way not in seen:
                    seen.add(turn.way)
                    queue.append(turn.way)
        return ends

    def _step_cost(self, way: Way, position: Position | None) -> int:
        length_mm = round(self._track.piece(way).length_m * 1000)
        return length_mm + (_MINUS_COST if position is Position.MINUS else 0)

    def _costs_to(self, last: Way) -> dict[Way, int]:
        """The least cost from the head of each way to the head of `last`, pairs ignored."""
        if last not in self._costs:
            costs: dict[Way, int] = {}
            queue = [(0, last)]
            while queue:
                cost, way = heapq.heappop(queue)
                if way in costs:
                    continue
                costs[way] = cost
                for turn in self._track.onward(way.back):
                    if (before := turn.way.back) not in self._finishes:
                        heapq.heappush(queue, (cost + self._step_cost(way, turn.position), before))
            self._costs[last] = costs
        return self._costs[last]

    def _best(self, signal: Signal, first: Way, last: Way, most: int) -> Iterator[Path]:
        costs = self._costs_to(last)
        queue = [_Partial(0, "", self._step_cost(first, None), first, (signal.into,), {})]
        for _ in range(MOST_STEPS):
            if not queue or not most:
                return
            path = heapq.heappop(queue)
            if path.way == last:
                most -= 1
                yield Path(path.cost, path.sections, path.points, self._finishes[last])
                continue
            for turn in self._track.onward(path.way):
                if turn.way in costs and (longer := self._extend(path, turn, costs[turn.way])):
                    heapq.heappush(queue, longer)
        raise InputError.of(
            f"signal {signal.name} has too many paths towards {self._track.section(last)} to "
            f"search. Add a route signal between them, or lower 'variants'."
        )

    def _extend(self, path: _Partial, turn: Turn, rest: int) -> _Partial | None:
        """RT-3: no section twice, and no pair in two positions."""
        sections, points, choices = path.sections, path.points, path.choices
        if (section := self._track.section(turn.way)) != sections[-1]:
            if section in sections:
                return None
            sections = (*sections, section)
        if turn.point is not None and turn.position is not None:
            partner = self._track.plan.points[turn.point].partner
            if turn.point in points or (partner and points.get(partner) is turn.position.other):
                return None
            points = {**points, turn.point: turn.position}
            choices += turn.position.value
        cost = path.cost + self._step_cost(turn.way, turn.position)
        return _Partial(cost + rest, choices, cost, turn.way, sections, points)
