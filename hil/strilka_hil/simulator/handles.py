"""The vigilance handles and the "without ALS" switch of one cab, as a queue of their movements."""

from collections import deque

from strilka import wire

PRESS_MS = 300
_MOST_WAITING = 64


class Handles:
    def __init__(self) -> None:
        self.without_als = False
        self._moves: deque[wire.Handles] = deque()

    @property
    def busy(self) -> bool:
        """The unit has yet to hear of the last movement."""
        return bool(self._moves)

    @property
    def full(self) -> bool:
        return len(self._moves) >= _MOST_WAITING

    def switch(self, on: bool, time_ms: int) -> None:
        if on != self.without_als:
            self.without_als = on
            self._move(time_ms, False, False)

    def press(self, lower: bool, upper: bool, time_ms: int) -> None:
        self._move(self._move(time_ms, lower, upper) + PRESS_MS, False, False)

    def until(self, time_ms: int) -> list[wire.Handles]:
        return [each for each in self._moves if each.time_ms <= time_ms]

    def heard(self, time_ms: int) -> None:
        while self._moves and self._moves[0].time_ms <= time_ms:
            self._moves.popleft()

    def _move(self, time_ms: int, lower: bool, upper: bool) -> int:
        """A report of this very moment may have gone already, and so it comes just after."""
        time_ms = max(time_ms, self._moves[-1].time_ms if self._moves else 0) + 1
        self._moves.append(
            wire.Handles(time_ms=time_ms, lower=lower, upper=upper, without_als=self.without_als)
        )
        return time_ms
