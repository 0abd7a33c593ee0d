"""Which letters have been kept, so that each is kept once."""

import bisect
import json
from typing import NamedTuple

from strilka import wire

_MOST_STREAMS = 2048
_MOST_RUNS = 64


class Turn(NamedTuple):
    """Where a letter stands among those of its topic and incarnation."""

    new: bool
    late: bool = False
    missed: int = 0


class Marks:
    """For each topic and incarnation, the runs of sequence numbers that have been seen.

    When bounded, it forgets the streams that have been silent longest, and the oldest holes.
    """

    def __init__(self, stored: bytes = b"[]", bounded: bool = True) -> None:
        self._bounded = bounded
        self._runs: dict[tuple[str, int], list[list[int]]] = {
            (topic, incarnation): runs for topic, incarnation, runs in json.loads(stored)
        }

    def __len__(self) -> int:
        return len(self._runs)

    def encode(self) -> bytes:
        return json.dumps([[*stream, runs] for stream, runs in self._runs.items()]).encode()

    def holds(self, letter: wire.Letter) -> bool:
        runs = self._runs.get((letter.topic, letter.incarnation), [])
        after = bisect.bisect_right(runs, letter.sequence, key=lambda run: run[0])
        return after > 0 and letter.sequence <= runs[after - 1][1]

    def add(self, letter: wire.Letter) -> Turn:
        if self.holds(letter):
            return Turn(new=False)
        stream, number = (letter.topic, letter.incarnation), letter.sequence
        runs = self._runs.get(stream, [])
        after = bisect.bisect_right(runs, number, key=lambda run: run[0])
        before = runs[after - 1] if after else None
        late = after < len(runs)
        missed = number - before[1] - 1 if before and not late else 0
        if before and before[1] == number - 1:
            before[1] = number
        else:
            runs.insert(after, [number, number])
            after += 1
        if late and runs[after][0] == number + 1:
            runs[after - 1][1] = runs.pop(after)[1]
        self._runs.pop(stream, None)
        self._runs[stream] = runs
        if self._bounded and len(runs) > _MOST_RUNS:
            runs[0][1] = runs.pop(1)[1]
        if self._bounded and len(self._runs) > _MOST_STREAMS:
            del self._runs[next(iter(self._runs))]
        return Turn(True, late, missed)
