"""What a driver who is awake does about the onboard unit."""

import math
from collections.abc import Callable

from strilka import wire
from strilka_hil.simulator.handles import Handles
from strilka_hil.simulator.train import KMH, Driver, Train

_SURELY_M = 2.0
_WORTH_DRAWING_UP_M = 3.0
_TAIL_IN_M = 0.1


def heed(
    train: Train, cab: wire.Cab, handles: Handles, clear_m: Callable[[float], float], time_ms: int
) -> bool:
    """Says whether the permitted speed has changed. `clear_m` looks ahead, at least so far."""
    if train.driver in (Driver.ALERT, Driver.RECKLESS) and not handles.busy:
        if train.alert and _takes_offer(train, cab, clear_m):
            handles.switch(True, time_ms)
            handles.press(True, True, time_ms)
            handles.switch(False, time_ms)
        elif cab.vigilance_lamp:
            handles.press(not cab.upper_handle, cab.upper_handle, time_ms)
    before_m_s, train.controls.permitted_m_s = train.controls.permitted_m_s, cab.permitted_kmh * KMH
    return not math.isclose(before_m_s, train.controls.permitted_m_s)


def _takes_offer(train: Train, cab: wire.Cab, clear_m: Callable[[float], float]) -> bool:
    """A stop is waived only where the driver's own eyes say that the way goes on."""
    if cab.offer != "pass":
        return cab.offer == "white"
    stop = next((each for each in cab.targets if not each.speed_kmh), None)
    if stop is None or stop.cause == "authority" or not train.top_speed_m_s or train.overran:
        return False
    beyond_m = stop.distance_m + 2 * cab.error_m + _SURELY_M
    seen_m = clear_m(beyond_m)
    if train.moving or cab.permitted_kmh:
        return seen_m > beyond_m
    return seen_m > (_TAIL_IN_M if train.tail_m < train.entered_m else _WORTH_DRAWING_UP_M)
