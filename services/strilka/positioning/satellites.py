"""Which satellite fixes can be believed, and to within what."""

import math
from typing import NamedTuple

from strilka.plan.globe import LatLon, Vector, in_space
from strilka.telemetry.fix import Fix

_RADIUS_M = 1.0
_RADIUS_PER_HDOP_M = 6.0
_UNSTATED_HDOP = 3.0
_WORST_HDOP = 6.0
_JUMP_M = 5.0
_LONGEST_GAP_S = 2.5
_STEADY_S = 8.0
"""A reflection shows as a jump, and is taken to be over within this."""


class Circle(NamedTuple):
    centre: Vector
    radius_m: float


class Reception:
    def __init__(self) -> None:
        self._trail: list[tuple[float, Vector]] = []
        self._since_s = math.inf

    def believe(self, fix: Fix, at_s: float) -> Circle | None:
        """Where the antenna was, if this fix follows smoothly on a run of others."""
        hdop = fix.hdop or _UNSTATED_HDOP
        if not fix.valid or fix.old or fix.lat_deg is None or fix.lon_deg is None:
            return None
        if not 0 < hdop <= _WORST_HDOP or (self._trail and at_s <= self._trail[-1][0]):
            return None
        centre = in_space(LatLon(fix.lat_deg, fix.lon_deg))
        if not self._follows(centre, at_s):
            self._since_s = at_s
        self._trail = [*self._trail[-1:], (at_s, centre)]
        if at_s - self._since_s < _STEADY_S:
            return None
        return Circle(centre, _RADIUS_M + _RADIUS_PER_HDOP_M * max(hdop, 1.0))

    def _follows(self, centre: Vector, at_s: float) -> bool:
        if len(self._trail) < 2 or at_s - self._trail[1][0] > _LONGEST_GAP_S:
            return False
        (first_s, first), (last_s, last) = self._trail
        share = (at_s - last_s) / (last_s - first_s)
        expected = [b + (b - a) * share for a, b in zip(first, last, strict=True)]
        return math.dist(centre, expected) <= _JUMP_M
