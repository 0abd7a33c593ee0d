"""How far the codes that were heard let a train go (OB-4).

A code tells of more than the next signal. Yellow says that it is open, and green that the one after
it is too. The first signal for which no code has vouched is taken to be closed. So a train is
always under a curve to a stop, and need not hear a worse code in time, however short the blocks.
"""

import heapq
from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from strilka.onboard.alsn import Reading
from strilka.onboard.supervision import Cause
from strilka.plan.model import SectionKind, SignalKind
from strilka.plan.track import Track, Way
from strilka.positioning.locator import Candidate

_REMEMBER_S = 15.0
"""Longer than the groups of any reading take."""
_MOST_STRIDE_M = 2000.0


class _Promise(NamedTuple):
    """What holds for a head on some way. The lesser is the more restrictive."""

    open_signals: int = 0
    admitted: bool = False
    """It passed the last train signal as a train, and so shunt signals do not speak to it."""


class Stop(NamedTuple):
    """A signal or a buffer stop, at the end of a way."""

    way: Way
    cause: Cause
    name: str
    distance_m: float


class Outlook(NamedTuple):
    stop: Stop | None
    """The nearest, over every way that the train may take."""
    waived: list[Stop]
    """Those before it for which the driver has vouched."""
    last_open_m: float | None
    """The distance to the nearest signal that is the last known to be open."""


class Authority:
    def __init__(self, track: Track) -> None:
        self._track = track
        self._promises: dict[Way, _Promise] = {}
        """For each way on which the rear of the position's bound may lie."""
        self._left: dict[Way, _Promise] = {}
        self._trail: deque[tuple[float, tuple[Way, ...]]] = deque()
        """Those ways, from each time at which they changed."""

    def move(self, candidates: Sequence[Candidate], now_s: float) -> None:
        ways = tuple(each.way for each in candidates)
        if self._trail and self._trail[-1][1] == ways:
            return
        # The bound can widen back over a joint, and then what held there holds again.
        left, carried = self._left, self._carried(self._promises, ways)
        if any(way not in carried and way not in left for way in ways):
            # So can a leg come back that a fix had ruled out.
            carried = self._carried(self._behind(), ways) | left | carried
        self._left = self._promises
        self._promises = {way: carried.get(way, left.get(way, _Promise())) for way in ways}
        # The head left the old ways at some time up to now, so they stand until now.
        self._trail.append((now_s, ways))
        while len(self._trail) > 1 and self._trail[1][0] < now_s - _REMEMBER_S:
            self._trail.popleft()

    def hear(self, reading: Reading, candidates: Sequence[Candidate], standing: bool) -> None:
        """Near a signal, a code may be from either side of it.

        It then promises no more than if it came from the rear, and takes away no more than if it
        came from beyond. A standing train could stay in that doubt, and so takes the worse.
        """
        earlier = [ways for time_s, ways in self._trail if time_s <= reading.since_s]
        heard_on = earlier[-1] if earlier else self._trail[0][1]
        surely = self._carried(dict.fromkeys(heard_on, _Promise(reading.code)), self._promises)
        self._left = {}
        doubt = 0 if standing else max(map(self._signals_within, candidates), default=0)
        for way, held in self._promises.items():
            count = min(held.open_signals, reading.code + doubt)
            count = max(count, surely.get(way, _Promise()).open_signals)
            self._promises[way] = held._replace(open_signals=count)

    def lapse(self) -> None:
        """With the code lost, nothing is known of any signal."""
        self._left = {}
        for way, held in self._promises.items():
            self._promises[way] = held._replace(open_signals=0)

    def outlook(
        self, candidates: Sequence[Candidate], waived: Collection[Way], sight_m: float
    ) -> Outlook:
        track, last_open_m = self._track, None
        lifted: list[Stop] = []
        queue = [
            (self._length_m(each.way) - each.high_m, each.way, self._promises[each.way], forked)
            for forked in [len(candidates) > 1]
            for each in candidates
        ]
        heapq.heapify(queue)
        seen = set()
        while queue and queue[0][0] <= sight_m:
            end_m, way, held, forked = heapq.heappop(queue)
            if (way, held) in seen:
                continue
            seen.add((way, held))
            if stop := self._stop_at(way, held, forked, end_m):
                if way not in waived:
                    return Outlook(stop, lifted, last_open_m)
                lifted.append(stop)
            if last_open_m is None and held.open_signals == 1 and self._ends_at_train_signal(way):
                last_open_m = end_m
            forked = forked or len(track.onward(way)) > 1
            for onto, kept in self._onward(way, held):
                heapq.heappush(queue, (end_m + self._length_m(onto), onto, kept, forked))
        return Outlook(None, lifted, last_open_m)

    def _stop_at(self, way: Way, held: _Promise, forked: bool, end_m: float) -> Stop | None:
        if signal := self._track.signal_ahead(way):
            passes = held.admitted if signal.kind is SignalKind.SHUNT else held.open_signals
            return None if passes else Stop(way, Cause.SIGNAL, signal.name, end_m)
        if self._track.onward(way) or self._on_line(way):
            return None
        # A train that is promised an open signal is not being sent into a dead end.
        if forked and held.open_signals:
            return None
        return Stop(way, Cause.BUFFER, self._track.section(way), end_m)

    def _onward(self, way: Way, held: _Promise) -> Iterator[tuple[Way, _Promise]]:
        for turn in self._track.onward(way):
            if self._ends_at_train_signal(way):
                yield turn.way, _Promise(max(0, held.open_signals - 1), held.open_signals > 0)
            elif self._on_line(way) and not self._on_line(turn.way):
                yield turn.way, held._replace(admitted=False)
            else:
                yield turn.way, held

    def _carried(self, start: Mapping[Way, _Promise], ways: Collection[Way]) -> dict[Way, _Promise]:
        """The least that is left of the promises on each of `ways`, which lie further on."""
        if all(way in start for way in ways):
            return {way: start[way] for way in ways}
        found: dict[Way, _Promise] = {}
        queue = [(0.0, way, held) for way, held in start.items()]
        heapq.heapify(queue)
        seen = set()
        while queue and queue[0][0] <= _MOST_STRIDE_M:
            run_m, way, held = heapq.heappop(queue)
            if (way, held) in seen:
                continue
            seen.add((way, held))
            if way in ways:
                found[way] = min(held, found.get(way, held))
            for onto, kept in self._onward(way, held):
                length_m = 0.0 if way in start else self._length_m(way)
                heapq.heappush(queue, (run_m + length_m, onto, kept))
        return found

    def _behind(self) -> dict[Way, _Promise]:
        """The promises as they stand further back, with no train signal in between."""
        found: dict[Way, _Promise] = {}
        waiting = [(0.0, way, held) for way, held in self._promises.items()]
        for back_m, way, held in waiting:
            if back_m <= _MOST_STRIDE_M and (way not in found or held < found[way]):
                found[way] = held
                before = (turn.way.back for turn in self._track.onward(way.back))
                waiting += [
                    (back_m + self._length_m(way), each, held)
                    for each in before
                    if not self._ends_at_train_signal(each)
                ]
        return found

    def _signals_within(self, candidate: Candidate) -> int:
        """1 if the head may be past the next train signal already."""
        ends = [(candidate.way, self._length_m(candidate.way))]
        for way, end_m in ends:
            if end_m <= candidate.high_m:
                if self._ends_at_train_signal(way):
                    return 1
                ends += [(t.way, end_m + self._length_m(t.way)) for t in self._track.onward(way)]
        return 0

    def _ends_at_train_signal(self, way: Way) -> bool:
        signal = self._track.signal_ahead(way)
        return signal is not None and signal.kind is not SignalKind.SHUNT

    def _on_line(self, way: Way) -> bool:
        return self._track.plan.sections[self._track.section(way)].kind is SectionKind.BLOCK

    def _length_m(self, way: Way) -> float:
        return self._track.piece(way).length_m
