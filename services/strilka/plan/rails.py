"""A track circuit as a lossy line (TD-2, TD-4). Impedances are in ohms, and ballast in ohm·km."""

import cmath
import math
from collections.abc import Mapping
from functools import cache, lru_cache

RAIL_OHM_PER_KM: Mapping[int, complex] = {
    hertz: cmath.rect(ohms, math.radians(degrees))
    for hertz, ohms, degrees in (
        (25, 0.5, 52),
        (50, 0.8, 65),
        (420, 4.9, 79),
        (480, 5.4, 80),
        (580, 6.2, 80),
        (720, 7.4, 80.5),
        (780, 7.9, 81),
        (4545, 44, 86),  # Our own estimate: TD-4 gives none.
    )
}
WETTEST_OHM_KM = 1.0
DRIEST_OHM_KM = 50.0
SHUNT_OHM = 0.06
END_OHM = 0.5
"""Of the feed and of the receiver, as the rails see them."""

PICK_UP = 0.7
DROP = 0.5
TOO_HIGH = 3.0
"""No sound circuit gives this much: it is a foreign current, or a failed receiver."""
_MARGIN = 0.85


class Rails:
    """One circuit on one ballast. Places on it are in metres from the feed end."""

    def __init__(self, frequency_hz: int, length_m: float, ballast_ohm_km: float) -> None:
        self.frequency_hz = frequency_hz
        self.length_m = length_m
        self.wave_ohm = cmath.sqrt(RAIL_OHM_PER_KM[frequency_hz] * ballast_ohm_km)
        self.propagation_per_m = self.wave_ohm / ballast_ohm_km / 1000

    def through(self, metres: float, load_ohm: complex) -> tuple[complex, complex]:
        """The input impedance of so much line, and the share of its voltage that the load gets."""
        angle = self.propagation_per_m * metres
        cosh, sinh = cmath.cosh(angle), cmath.sinh(angle)
        volts = load_ohm * cosh + self.wave_ohm * sinh
        return volts / (cosh + load_ohm * sinh / self.wave_ohm), load_ohm / volts

    def clear(self) -> tuple[complex, float]:
        """This and the next two give the impedance at the feed end, and the receiver's level."""
        return self._fed(*self.through(self.length_m, END_OHM))

    def shunted(self, at_m: float, shunt_ohm: float = SHUNT_OHM) -> tuple[complex, float]:
        rest_ohm, rest = self.through(self.length_m - at_m, END_OHM)
        ohms, share = self.through(at_m, parallel(rest_ohm, shunt_ohm))
        return self._fed(ohms, share * rest)

    def broken(self, at_m: float) -> tuple[complex, float]:
        """The current gets round a break through the ballast on both sides of it."""
        sides = (at_m, self.length_m - at_m)
        gap_ohm = sum(2 * self.wave_ohm / cmath.tanh(self.propagation_per_m * m) for m in sides)
        rest_ohm, rest = self.through(sides[1], END_OHM)
        ohms, share = self.through(at_m, rest_ohm + gap_ohm)
        return self._fed(ohms, share * rest * rest_ohm / (rest_ohm + gap_ohm))

    def level(self, share: complex) -> float:
        """The feed is adjusted so that a clear circuit on the wettest ballast gives 1."""
        return abs(share) / _adjustment(self.frequency_hz, self.length_m)

    def _fed(self, ohms: complex, share: complex) -> tuple[complex, float]:
        return ohms, self.level(share * ohms / (ohms + END_OHM))


def parallel(one: complex, other: complex) -> complex:
    return one * other / (one + other)


@lru_cache(maxsize=4096)
def _adjustment(frequency_hz: int, length_m: float) -> float:
    ohms, share = Rails(frequency_hz, length_m, WETTEST_OHM_KM).through(length_m, END_OHM)
    return abs(share * ohms / (ohms + END_OHM))


@cache
def longest_m(frequency_hz: int) -> int:
    """The longest circuit, to 50 m, that tells clear from shunted or broken on every ballast."""
    works, fails = 1, 128
    while fails - works > 1:
        middle = (works + fails) // 2
        works, fails = (middle, fails) if _works(frequency_hz, 50 * middle) else (works, middle)
    return 50 * works


def _works(frequency_hz: int, length_m: float) -> bool:
    for ballast_ohm_km in (WETTEST_OHM_KM, 2, 5, DRIEST_OHM_KM):
        rails = Rails(frequency_hz, length_m, ballast_ohm_km)
        _, shunted = rails.shunted(0)  # A shunt does least at an end, and a break in the middle.
        _, broken = rails.broken(length_m / 2)
        if rails.clear()[1] > _MARGIN * TOO_HIGH or max(shunted, broken) > _MARGIN * DROP:
            return False
    return True
