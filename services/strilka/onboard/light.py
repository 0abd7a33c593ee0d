"""The cab light, which follows the code with a delay (OB-2)."""

import math
from enum import StrEnum

from strilka.onboard.alsn import Code, Reading

FOLLOW_S = 6.1
WHITE_AFTER_S = 15.5
RED_AFTER_S = 6.5
"""Both are from the last reading, which on average comes half a second before the code ends."""
_SILENT_S = 2.5
_WHITE_ASKED_S = 10.0
_REPEATS_S = {Code.RED_YELLOW: 0.93, Code.YELLOW: 1.86, Code.GREEN: 1.86}
_SPOILT_S = 0.45
"""A group is lost if the old code's last pulse came so shortly before it."""


class Light(StrEnum):
    """From the most restrictive."""

    RED = "red"
    RED_YELLOW = "red-yellow"
    WHITE = "white"
    YELLOW = "yellow"
    GREEN = "green"

    def below(self, other: "Light") -> bool:
        return _RANK[self] < _RANK[other]


_RANK = {light: rank for rank, light in enumerate(Light)}
_OF_CODE = {Code.RED_YELLOW: Light.RED_YELLOW, Code.YELLOW: Light.YELLOW, Code.GREEN: Light.GREEN}


class CabLight:
    def __init__(self, shows: Light = Light.WHITE) -> None:
        self.shows = shows
        self._read: Reading | None = None
        self._changed_s = math.inf
        """When the code became other than the light, as nearly as can be told."""
        self._white_until_s = -math.inf

    def hear(self, reading: Reading) -> None:
        self.advance(reading.time_s, reading.code)
        last, self._read = self._read, reading
        light = _OF_CODE[reading.code]
        if light is self.shows:
            self._changed_s = math.inf
        elif last is None or last.code is not reading.code or self._changed_s == math.inf:
            changed_s = _change_s(last, reading)
            # Short blocks change the code again and again, and that must not keep a green alight.
            falling = last and _OF_CODE[last.code].below(self.shows) and light.below(self.shows)
            self._changed_s = min(self._changed_s, changed_s) if falling else changed_s

    def advance(self, now_s: float, latest: Code | None) -> None:
        """`latest` is the code of the last group of pulses."""
        if self._read is None:
            return
        light = _OF_CODE[self._read.code]
        # A better light needs its code to last, but a worse one comes even if the code has gone.
        lasts = latest is self._read.code and not self._silent(now_s)
        if (lasts or light.below(self.shows)) and now_s >= self._changed_s + FOLLOW_S:
            self.shows, self._changed_s = light, math.inf
        unheard_s = self.unheard_s(now_s)
        if Light.RED_YELLOW in (light, self.shows):
            if unheard_s >= RED_AFTER_S:
                self._lose(Light.WHITE if now_s <= self._white_until_s else Light.RED)
        elif unheard_s >= WHITE_AFTER_S:
            self._lose(Light.RED if self.shows is Light.RED else Light.WHITE)

    def heard(self) -> Code | None:
        """The last code read, until it counts as lost."""
        return self._read.code if self._read else None

    def unheard_s(self, now_s: float) -> float:
        return now_s - self._read.time_s if self._read else math.inf

    def red_threatens(self, now_s: float) -> bool:
        """It is red, or red-yellow has lost its code and nobody has asked for white."""
        losing = self.heard() is Code.RED_YELLOW and self._silent(now_s)
        return self.shows is Light.RED or (losing and now_s > self._white_until_s)

    def ask_white(self, now_s: float) -> None:
        """The driver vouches that the track has no code. It holds for a red about to come."""
        if self.shows is Light.RED:
            self.shows = Light.WHITE
        else:
            self._white_until_s = now_s + _WHITE_ASKED_S

    def _silent(self, now_s: float) -> bool:
        return self.unheard_s(now_s) > _SILENT_S

    def _lose(self, light: Light) -> None:
        self.shows, self._read = light, None
        self._changed_s, self._white_until_s = math.inf, -math.inf


def _change_s(last: Reading | None, reading: Reading) -> float:
    """The middle of the time in which the old code can have ended and the new one begun."""
    earliest_s, latest_s = reading.since_s - _REPEATS_S[reading.code] - _SPOILT_S, reading.since_s
    if last and (ended_s := last.time_s + _REPEATS_S[last.code]) > earliest_s:
        earliest_s, latest_s = max(earliest_s, last.time_s - _SPOILT_S), min(latest_s, ended_s)
    return (earliest_s + latest_s) / 2
