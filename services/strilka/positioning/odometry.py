"""How far and how fast a train has gone, at least and at most, by the turns of one axle."""

import math

COUNT_M = 0.01
SCALE_ERROR = 0.015
"""Wear since the wheel was last measured, and creep."""
_MOST_GAIN_M_S2 = 0.45
_MOST_LOSS_M_S2 = 1.3
"""No train changes speed faster than these, so a wheel that does is slipping or sliding."""
_CALM_S = 3.0
"""Anti-slip gear never lets a wheel run this evenly for so long without grip."""
_SATELLITE_SPEED_ERROR_M_S = 0.5
_CRAWL_M_S, _FASTEST_M_S = 1.0, 150.0
"""A satellite speed between these shows that a train moves, whatever its wheel says."""


class Odometry:
    def __init__(self) -> None:
        self.speed_m_s = 0.0
        """The best estimate. It is negative while the train runs backwards."""
        self.fastest_m_s = 0.0
        self.slipping = False
        self.stuck = False
        """The wheel has stood for longer than a slide lasts, while the train cannot have."""
        self._slowest_m_s = 0.0
        self._last: tuple[float, int] | None = None
        self._wheel: tuple[float, float] | None = None
        """Its mean speed over the last step, and how long that step was."""
        self._jerked_s = -math.inf
        self._sign = 1.0

    def step(self, now_s: float, count: int) -> tuple[float, float]:
        """The least and the most that the train has run since the last call."""
        last, self._last = self._last, (now_s, count)
        if last is None:
            return 0.0, 0.0
        seconds, counts = now_s - last[0], count - last[1]
        if seconds <= 0:
            return rolled_m(counts)
        wheel_m_s = abs(counts) * COUNT_M / seconds
        before_m_s, before_s = self._wheel or (wheel_m_s, seconds)
        self._wheel = (wheel_m_s, seconds)
        between_s, grain_m_s = (seconds + before_s) / 2, COUNT_M / seconds + COUNT_M / before_s
        gain_m_s = wheel_m_s - before_m_s
        missed_m = 0.0
        if not -_MOST_LOSS_M_S2 * between_s - grain_m_s <= gain_m_s or (
            gain_m_s > _MOST_GAIN_M_S2 * between_s + grain_m_s
        ):
            self._jerked_s = now_s
            if not self.slipping:  # It may have begun, too gently to show, in the step before.
                doubt_m_s = (_MOST_GAIN_M_S2 + _MOST_LOSS_M_S2) * min(before_s, 1.0)
                self._widen(doubt_m_s, doubt_m_s)
                missed_m = doubt_m_s * min(before_s, 1.0)
        calm = now_s - self._jerked_s >= _CALM_S
        self.stuck = self.slipping and calm and not counts and self._slowest_m_s > 0
        was_slipping, self.slipping = self.slipping, self.stuck or not calm
        run_m = self._coast(seconds, missed_m) if self.slipping or was_slipping else None
        if self.slipping:
            size_m_s = min(max(wheel_m_s, self._slowest_m_s), self.fastest_m_s)
        else:
            self._sign = math.copysign(1.0, counts) if counts else self._sign
            size_m_s = max(0.0, wheel_m_s + gain_m_s * seconds / (2 * between_s)) if counts else 0.0
            self._slowest_m_s = wheel_m_s * (1 - SCALE_ERROR)
            self.fastest_m_s = wheel_m_s * (1 + SCALE_ERROR)
            if counts:  # A mean speed is half a step old.
                grain_m_s = COUNT_M / seconds
                self._widen(
                    _MOST_LOSS_M_S2 * seconds / 2 + grain_m_s,
                    _MOST_GAIN_M_S2 * seconds / 2 + grain_m_s,
                )
        self.speed_m_s = self._sign * size_m_s
        return run_m or rolled_m(counts)

    def hear_speed(self, speed_m_s: float, age_s: float) -> None:
        """The satellites' speed stands in for a wheel that has lost its grip, or never turns."""
        doubt_m_s = _SATELLITE_SPEED_ERROR_M_S + _MOST_LOSS_M_S2 * age_s
        if not self.fastest_m_s and _CRAWL_M_S < speed_m_s - doubt_m_s < _FASTEST_M_S:
            self.slipping, self.fastest_m_s = True, math.inf
        slowest_m_s = max(self._slowest_m_s, speed_m_s - doubt_m_s)
        fastest_m_s = min(self.fastest_m_s, speed_m_s + doubt_m_s)
        if self.slipping and slowest_m_s <= fastest_m_s:
            self._slowest_m_s, self.fastest_m_s = slowest_m_s, fastest_m_s
            self.speed_m_s = self._sign * (slowest_m_s + fastest_m_s) / 2

    def _widen(self, down_m_s: float, up_m_s: float) -> None:
        self._slowest_m_s = max(0.0, self._slowest_m_s - down_m_s)
        self.fastest_m_s += up_m_s

    def _coast(self, seconds: float, missed_m: float) -> tuple[float, float]:
        """With no wheel to go by, the train may have done anything that it can."""
        least_m = max(0.0, self._slowest_m_s - _MOST_LOSS_M_S2 * seconds / 2) * seconds - missed_m
        most_m = (self.fastest_m_s + _MOST_GAIN_M_S2 * seconds / 2) * seconds + missed_m
        self._widen(_MOST_LOSS_M_S2 * seconds, _MOST_GAIN_M_S2 * seconds)
        return (least_m, most_m) if self._sign > 0 else (-most_m, -least_m)


def rolled_m(counts: int) -> tuple[float, float]:
    """The least and the most that so many counts stand for, while the wheel grips."""
    run_m = counts * COUNT_M
    return run_m - abs(run_m) * SCALE_ERROR, run_m + abs(run_m) * SCALE_ERROR
