"""The ballast, and the distance to the nearest axle, from the impedance at the feed end (TD-4)."""

import cmath
from enum import Enum, auto
from typing import NamedTuple

from strilka.plan.rails import (
    DRIEST_OHM_KM,
    END_OHM,
    SHUNT_OHM,
    WETTEST_OHM_KM,
    Rails,
    parallel,
)

_REACH_NEPERS = 1500 * Rails(50, 1500, WETTEST_OHM_KM).propagation_per_m.real
"""Past this much attenuation a shunt is lost in the ballast: 1.5 km at 50 Hz, when wet."""
_FITS = 0.05
"""A reading further than this share from what the model gives is not explained by it."""
_SETTLED = 0.03
_AVERAGED = 16
_WORST_SHUNT_OHM = 0.15


class Finding(Enum):
    FOUND = auto()
    BEYOND_REACH = auto()
    UNCLEAR = auto()
    """No sound shunt gives this impedance."""
    UNLEARNT = auto()


class Place(NamedTuple):
    finding: Finding
    metres: float = 0.0
    """To the axle that is found, or as far as there is none."""


class Locator:
    def __init__(self, frequency_hz: int, length_m: float, cut: bool = False) -> None:
        """Of a section that is `cut`, this is the part at the feed."""
        self.ballast_ohm_km: float | None = None
        self._frequency_hz = frequency_hz
        self._length_m = length_m
        self._cut = cut
        self._mean_ohm = 0j
        self._readings = 0

    def learn(self, feed_ohm: complex) -> None:
        """From a clear section. Readings that agree are averaged, and a jump starts afresh."""
        if feed_ohm == self._mean_ohm or not _is_passive(feed_ohm):
            return
        steady = abs(feed_ohm - self._mean_ohm) < _SETTLED * abs(feed_ohm)
        readings = min(self._readings + 1, _AVERAGED) if steady else 1
        mean_ohm = self._mean_ohm + (feed_ohm - self._mean_ohm) / readings
        ballast_ohm_km = self._fit(mean_ohm)
        if abs(self._clear_ohm(1 / ballast_ohm_km) - mean_ohm) < _FITS * abs(mean_ohm):
            self.ballast_ohm_km, self._mean_ohm, self._readings = ballast_ohm_km, mean_ohm, readings

    def locate(self, feed_ohm: complex) -> Place:
        if self.ballast_ohm_km is None:
            return Place(Finding.UNLEARNT)
        rails = Rails(self._frequency_hz, self._length_m, self.ballast_ohm_km)
        if not _is_passive(feed_ohm):
            return Place(Finding.UNCLEAR)
        reach_m = min(_REACH_NEPERS / rails.propagation_per_m.real, self._length_m)
        partly = self._cut or reach_m < self._length_m
        beyond = Place(Finding.BEYOND_REACH, reach_m) if partly else Place(Finding.UNCLEAR)
        if feed_ohm == rails.wave_ohm or abs(feed_ohm / rails.clear()[0] - 1) < _SETTLED:
            return beyond
        angle = cmath.atanh(feed_ohm / rails.wave_ohm)
        if angle.real > 1.25 * _REACH_NEPERS:
            return beyond
        metres, shunt_ohm = self._solve(rails, angle)
        if metres > reach_m + (0 if partly else _FITS * reach_m):
            return beyond
        slack_ohm = _FITS * (abs(feed_ohm) + SHUNT_OHM)
        if metres < -_FITS * reach_m or not -slack_ohm < shunt_ohm < _WORST_SHUNT_OHM + slack_ohm:
            return Place(Finding.UNCLEAR)
        return Place(Finding.FOUND, min(max(0.0, metres), reach_m))

    def _solve(self, rails: Rails, angle: complex) -> tuple[float, float]:
        """The distance and the shunt's resistance. Only the rails have reactance to tell by."""
        rail_ohm_per_m = rails.propagation_per_m * rails.wave_ohm
        metres, shunt_ohm, load_ohm = 0.0, SHUNT_OHM, complex(SHUNT_OHM)
        for _ in range(4):
            ohms = (angle - cmath.atanh(load_ohm / rails.wave_ohm)) * rails.wave_ohm
            metres = ohms.imag / rail_ohm_per_m.imag
            shunt_ohm += (ohms - metres * rail_ohm_per_m).real
            # The line past the axle is in parallel with it.
            rest_ohm, _ = rails.through(
                min(max(0, self._length_m - metres), self._length_m), END_OHM
            )
            shunt_ohm, unbounded_ohm = min(max(0.0, shunt_ohm), END_OHM), shunt_ohm
            load_ohm = parallel(rest_ohm, shunt_ohm)
        return metres, unbounded_ohm

    def _fit(self, feed_ohm: complex) -> float:
        """Gauss-Newton in the leakage, in which the impedance is nearly linear."""
        least, most = 1 / (2 * DRIEST_OHM_KM), 2 / WETTEST_OHM_KM
        leakage = 1 / (self.ballast_ohm_km or DRIEST_OHM_KM)
        for _ in range(12):
            ohms = self._clear_ohm(leakage)
            slope = (self._clear_ohm(leakage + 1e-4) - ohms) / 1e-4
            before, leakage = leakage, leakage + ((feed_ohm - ohms) / slope).real
            leakage = min(max(least, leakage), most)
            if abs(leakage - before) < 1e-4 * leakage:
                break
        return 1 / leakage

    def _clear_ohm(self, leakage: float) -> complex:
        rails = Rails(self._frequency_hz, self._length_m, 1 / leakage)
        return rails.through(self._length_m, END_OHM)[0]


def _is_passive(ohms: complex) -> bool:
    return cmath.isfinite(ohms) and ohms.real > 0
