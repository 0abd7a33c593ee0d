"""The figures for TD-4 in docs/detection.md: the locator against rails made of lumped parts.

python -m strilka_hil.ladder [NOISE_PERCENT]

The ladder uses Ohm's law alone, and takes nothing from the model that the locator inverts.
"""

import cmath
import math
import random
import sys
from collections.abc import Iterator
from typing import NamedTuple

from strilka.track_circuit.locating import Finding, Locator

RAILS = {
    25: (0.5, 52), 50: (0.8, 65), 420: (4.9, 79), 480: (5.4, 80), 580: (6.2, 80),
    720: (7.4, 80.5), 780: (7.9, 81),
}  # fmt: skip
BALLASTS = (1, 2, 5, 10, 20, 50)
NOISE = 0.005
CELL_M = 5
NEAR_M = 100
_RECEIVER_OHM = 0.5
_PATCHY = 0.3
"""Each cell's leakage is within this share of the mean."""
_CLEAR_READINGS = 16


class Ladder:
    def __init__(self, hertz: int, length_m: int, ballast: float, chance: random.Random) -> None:
        ohms, degrees = RAILS[hertz]
        self._rail_ohm = cmath.rect(ohms, math.radians(degrees)) * CELL_M / 1000
        self._leaks = [
            chance.uniform(1 - _PATCHY, 1 + _PATCHY) * CELL_M / 1000 / ballast
            for _ in range(length_m // CELL_M)
        ]

    def feed_ohm(self, shunt_m: int | None = None, shunt_ohm: float = 0.06) -> complex:
        ohms = complex(_RECEIVER_OHM)
        for cell in reversed(range(len(self._leaks))):
            ohms = 1 / (1 / (ohms + self._rail_ohm / 2) + self._leaks[cell]) + self._rail_ohm / 2
            if cell * CELL_M == shunt_m:
                ohms = 1 / (1 / ohms + 1 / shunt_ohm)
        return ohms


class Trial(NamedTuple):
    true_m: int
    finding: Finding
    told_m: float


def trials(
    hertz: int, length_m: int, ballast: float, noise: float, seed: int, step_m: int = 20
) -> Iterator[Trial]:
    """Learns on clear rails, and then takes one reading of a shunt at each place."""
    chance = random.Random(f"{hertz} {ballast} {seed}")
    ladder, locator = Ladder(hertz, length_m, ballast, chance), Locator(hertz, length_m)

    def measured(ohms: complex) -> complex:
        return ohms * complex(chance.gauss(1, noise), chance.gauss(0, noise))

    clear_ohm = ladder.feed_ohm()
    for _ in range(_CLEAR_READINGS):
        locator.learn(measured(clear_ohm))
    for true_m in range(0, length_m, step_m):
        shunt_ohm = chance.uniform(0.01, 0.06)
        yield Trial(true_m, *locator.locate(measured(ladder.feed_ohm(true_m, shunt_ohm))))


def table(noise: float) -> Iterator[str]:
    yield "| Hz | Ω·km | Worst under 100 m | 100 m to 1 km: RMS | Worst | Over 3 % | Not told |"
    yield "|---|---|---|---|---|---|---|"
    for hertz in RAILS:
        length_m = 2500 if hertz <= 50 else 1000
        for ballasts in (BALLASTS[:1], BALLASTS[1:]):
            runs = (trials(hertz, length_m, b, noise, seed) for b in ballasts for seed in range(20))
            made = [each for run in runs for each in run if each.true_m < 1000]
            found = [each for each in made if each.finding is Finding.FOUND]
            near_m = max(abs(t.told_m - t.true_m) for t in found if t.true_m < NEAR_M)
            errors = [abs(t.told_m / t.true_m - 1) for t in found if t.true_m >= NEAR_M]
            shares = (
                math.sqrt(sum(error**2 for error in errors) / len(errors)),
                max(errors),
                sum(error > 0.03 for error in errors) / len(errors),
                1 - len(found) / len(made),
            )
            span = " to ".join(map(str, dict.fromkeys((ballasts[0], ballasts[-1]))))
            cells = " | ".join(f"{100 * share:.1f} %" for share in shares)
            yield f"| {hertz} | {span} | {near_m:.1f} m | {cells} |"


if __name__ == "__main__":
    print(*table(float(sys.argv[1]) / 100 if sys.argv[1:] else NOISE), sep="\n")
