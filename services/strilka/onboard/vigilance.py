"""Checks that the driver is awake (OB-3)."""

import random
from typing import NamedTuple

from strilka.onboard.light import Light

LAMP_S = 4.0
WHISTLE_S = 7.0
PERIOD_S = (30.0, 40.0)
UNCODED_PERIOD_S = (60.0, 90.0)


class Handles(NamedTuple):
    lower: bool = False
    upper: bool = False
    without_als: bool = False


class Vigilance:
    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed)
        self._share = self._random.random()
        """Where in its range this period ends. A driver must not be able to answer by rote."""
        self._watched_s = 0.0
        self._owed = False
        self._asked_s: float | None = None
        self._periodic = False
        self._light = Light.WHITE
        self._now_s = 0.0

    @property
    def lamp(self) -> bool:
        return self._asked_s is not None

    @property
    def whistle(self) -> bool:
        return self._unanswered_for(LAMP_S)

    @property
    def failed(self) -> bool:
        return self._unanswered_for(LAMP_S + WHISTLE_S)

    @property
    def needs_upper(self) -> bool:
        return self.lamp and self._periodic and self._light.below(Light.WHITE)

    def start(self, light: Light, now_s: float) -> None:
        self._light, self._now_s = light, now_s

    def press(self, upper: bool) -> None:
        """A handle has just gone down. With no check in hand, that puts nothing off."""
        if self.lamp and (upper or not self.needs_upper):
            self._asked_s, self._watched_s, self._share = None, 0.0, self._random.random()

    def advance(
        self, now_s: float, light: Light, *, moving: bool, fast: bool, uncoded: bool
    ) -> None:
        """`fast` is above the yellow speed. No check begins at a stand: it waits for the start."""
        elapsed_s = now_s - self._now_s
        self._owed = light.below(self._light) or (self._owed and light is self._light)
        self._light, self._now_s = light, now_s
        if self.lamp:
            self._owed = False
        if self.lamp or not moving:
            return
        if light is Light.GREEN:
            self._watched_s = 0.0
        elif light is not Light.YELLOW or fast:
            self._watched_s += elapsed_s
        least_s, most_s = UNCODED_PERIOD_S if uncoded and light is Light.WHITE else PERIOD_S
        # The whistle too must come within the period.
        due = self._watched_s >= least_s + self._share * (most_s - least_s - LAMP_S - 1)
        if self._owed or due:
            self._asked_s, self._periodic, self._owed = now_s, not self._owed, False

    def _unanswered_for(self, seconds: float) -> bool:
        return self._asked_s is not None and self._now_s - self._asked_s >= seconds
