"""Railway time moves only in frames, so each channel holds the proposer's time to its own clock."""

from strilka import wire
from strilka.bus.timing import CLOCK_TOLERANCE, LAPSE_MS
from strilka.bus.voter import Vote

_MOST_SAVED_MS = 200
_MOST_AHEAD_MS = 400
"""With the above and the clocks' tolerance: a 4 s delay can never be cut to 3 s (TD-1)."""
_MOST_BEHIND_MS = 2000
_GAP_DOUBT_MS = 400


class Timekeeper:
    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._ahead_ms = 0.0
        self._behind_ms = 0.0

    def start_afresh(self) -> None:
        self._ahead_ms = self._behind_ms = 0.0

    def fill(self, frame: wire.Frame, parent: Vote, now_ms: int) -> None:
        """Time that nobody watched is not counted, so a delay can only grow longer."""
        if (real_ms := now_ms - parent.born_ms) > LAPSE_MS:
            frame.after_gap = True
        else:
            frame.elapsed_ms = int(max(real_ms, 0) * self._speed)

    def confirms(self, frame: wire.Frame, parent: Vote, born_ms: int) -> bool:
        real_ms = born_ms - parent.born_ms
        if frame.after_gap:
            return not frame.elapsed_ms and real_ms > LAPSE_MS - _GAP_DOUBT_MS
        ahead_ms, behind_ms = self._drift(frame.elapsed_ms, real_ms)
        in_step = ahead_ms <= _MOST_AHEAD_MS and behind_ms <= _MOST_BEHIND_MS
        return in_step and real_ms < LAPSE_MS + _GAP_DOUBT_MS

    def follow(self, old: Vote, new: Vote) -> None:
        """Counts every agreed entry, also those that we did not vote for."""
        elapsed_ms = new.entry.state.time_ms - old.entry.state.time_ms
        real_ms = new.born_ms - old.born_ms
        if new.place.era != old.place.era or real_ms > LAPSE_MS:
            self.start_afresh()
        else:
            self._ahead_ms, self._behind_ms = self._drift(elapsed_ms, real_ms)

    def _drift(self, elapsed_ms: int, real_ms: int) -> tuple[float, float]:
        claimed_ms = elapsed_ms / self._speed
        return (
            max(-_MOST_SAVED_MS, self._ahead_ms + claimed_ms - real_ms * (1 + CLOCK_TOLERANCE)),
            max(0.0, self._behind_ms + real_ms * 0.9 - claimed_ms),
        )
