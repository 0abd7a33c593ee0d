"""Tells a stand, and a train that moves when it is not meant to (OB-4)."""

import math

ROLL_M = 2.0
_STAND_S = 1.0


class RollingGuard:
    def __init__(self) -> None:
        self.standing = False
        self.rolling = False
        self._run_m = self._furthest_m = 0.0
        self._moved_s = math.inf
        self._stood_m: float | None = None
        """Where it stood, until it is given power."""

    def advance(self, now_s: float, run_m: float, speed_m_s: float, traction: bool) -> None:
        """`run_m` is by the axle alone. `speed_m_s` is not, since a sliding wheel stands too."""
        if self._moved_s == math.inf:
            self._furthest_m = run_m
        if run_m != self._run_m or speed_m_s or self._moved_s == math.inf:
            self._moved_s = now_s
        self._run_m, self._furthest_m = run_m, max(self._furthest_m, run_m)
        self.standing = now_s - self._moved_s >= _STAND_S
        if traction:
            self._stood_m = None
        elif self.standing and self._stood_m is None:
            self._stood_m = run_m
        from_m = self._furthest_m if self._stood_m is None else self._stood_m
        self.rolling = max(self._furthest_m - run_m, run_m - from_m) > ROLL_M

    def reset(self) -> None:
        self._furthest_m = self._stood_m = self._run_m
        self.rolling = False
