"""An axle's pulse counter, on a wheel that is worn and may lose its grip."""

import math
import random

from strilka.positioning.odometry import COUNT_M
from strilka_hil.simulator.train import Train

_MOST_WEAR = 0.012
_GRIP_S = (1.0, 12.0)
"""On slippery rails, under power or brake, between one loss of grip and the next."""
_SLIP_S = (0.8, 2.5)
"""Until the anti-slip gear has caught it."""
_SLIP_M_S = (2.5, 6.0)
_RAMP_S = 0.3
_LEAST_EFFORT_M_S2 = 0.1


class Odometer:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._scale = 1 + chance.uniform(-_MOST_WEAR, _MOST_WEAR)
        self._head_m: float | None = None
        self._now_s = 0.0
        self._rim_m = 0.0
        self._rim_per_m = 1.0
        """Over the last step."""
        self._slip = (0.0, 0.0, 0.0)
        """The latest: its start, its end, and the rim's speed less the train's."""
        self._grips_until_s = 0.0

    def count(self, train: Train, now_s: float, slippery: bool) -> int:
        if self._head_m is not None:
            run_m = train.head_m - self._head_m
            rim_m = run_m + self._slipped_m(now_s) - self._slipped_m(self._now_s)
            rim_m = max(rim_m, 0.0) if run_m >= 0 else rim_m  # A wheel can lock, but no more.
            self._rim_m += rim_m
            self._rim_per_m = rim_m / run_m if run_m else 1.0
        self._head_m, self._now_s = train.head_m, now_s
        if slippery and now_s >= self._grips_until_s:
            self._lose_grip(train, now_s)
        return self.count_at(train.head_m)

    def count_at(self, head_m: float) -> int:
        """What it read when the head was there, in the last step."""
        since_m = ((self._head_m or 0.0) - head_m) * self._rim_per_m
        return math.floor((self._rim_m - since_m) * self._scale / COUNT_M)

    def _lose_grip(self, train: Train, now_s: float) -> None:
        chance, effort = self._chance, train.acceleration_m_s2
        slip_m_s = math.copysign(chance.uniform(*_SLIP_M_S), effort)
        if abs(effort) >= _LEAST_EFFORT_M_S2 and train.speed_m_s + slip_m_s > 0:
            start_s = now_s + chance.random()
            self._slip = (start_s, start_s + chance.uniform(*_SLIP_S), slip_m_s)
            self._grips_until_s = self._slip[1] + chance.uniform(*_GRIP_S)

    def _slipped_m(self, now_s: float) -> float:
        start_s, end_s, slip_m_s = self._slip
        return slip_m_s * (_ramped_s(now_s - start_s) - _ramped_s(now_s - end_s + _RAMP_S))


def _ramped_s(seconds: float) -> float:
    """The integral of a step that takes `_RAMP_S` to rise."""
    if seconds >= _RAMP_S:
        return seconds - _RAMP_S / 2
    return max(seconds, 0.0) ** 2 / (2 * _RAMP_S)
