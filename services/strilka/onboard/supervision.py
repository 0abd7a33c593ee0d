"""Braking curves (OB-4). Whatever limits the speed is a target, and a ceiling is one at 0 m."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

KMH = 1 / 3.6
"""In metres a second."""
YELLOW_M_S = 60 * KMH
RED_M_S = 20 * KMH

_EMERGENCY_SHARE = 0.95
_SERVICE_SHARE = 0.45
"""Of the emergency brake's rate: what the unit counts on, and what it asks of a driver."""
_DRIVER_LAG_S = 0.5
_STAND_OFF_M = 1.5
_CRAWL_M_S = 0.1


class Cause(StrEnum):
    """What a target stands for, or why the brake is applied."""

    SIGNAL = "signal"
    BUFFER = "buffer"
    LIMIT = "limit"
    TOP_SPEED = "top-speed"
    RED_YELLOW = "red-yellow"
    RED = "red"
    AUTHORITY = "authority"
    """The end of a moving-block authority."""
    NO_POSITION = "no-position"
    VIGILANCE = "vigilance"
    ROLLING = "rolling"


class Target(NamedTuple):
    cause: Cause
    distance_m: float
    """The least that it may be from the head."""
    speed_m_s: float
    name: str = ""


def tolerated_m_s(limit_m_s: float) -> float:
    """A train that keeps to a limit must not be braked for the error of its own speedometer."""
    return limit_m_s * 1.02 + 1.5 * KMH


@dataclass(frozen=True)
class Curves:
    acceleration_m_s2: float
    brake_m_s2: float
    reaction_s: float
    """From passing a curve until the brake acts. The train may be under full power meanwhile."""

    @property
    def service_m_s2(self) -> float:
        return self.brake_m_s2 * _SERVICE_SHARE

    @property
    def lag_s(self) -> float:
        return self.reaction_s + _DRIVER_LAG_S

    def permitted_m_s(self, target: Target) -> float:
        """The speed from which a driver meets the target with the service brake."""
        rate, lag_m_s = self.service_m_s2, self.service_m_s2 * self.lag_s
        left_m = max(0.0, target.distance_m - _STAND_OFF_M - self.stopping_m(0.0))
        speed_m_s = math.sqrt(lag_m_s**2 + target.speed_m_s**2 + 2 * rate * left_m) - lag_m_s
        return max(target.speed_m_s, speed_m_s if speed_m_s >= _CRAWL_M_S else 0.0)

    def stopping_m(self, speed_m_s: float, down_to_m_s: float = 0.0) -> float:
        """The most that a train runs if the unit brakes it now."""
        peak_m_s = speed_m_s + self.acceleration_m_s2 * self.reaction_s
        braking_m = (peak_m_s**2 - down_to_m_s**2) / (2 * self.brake_m_s2 * _EMERGENCY_SHARE)
        return (speed_m_s + peak_m_s) / 2 * self.reaction_s + braking_m

    def overruns(self, target: Target, speed_m_s: float) -> bool:
        """Whether this is the last moment at which the emergency brake meets the target."""
        if not target.speed_m_s:
            return self.stopping_m(speed_m_s) >= target.distance_m
        limit_m_s = tolerated_m_s(target.speed_m_s)
        return speed_m_s > limit_m_s and self.stopping_m(speed_m_s, limit_m_s) >= target.distance_m
