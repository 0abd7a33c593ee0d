"""What a driver who is awake does about the onboard unit."""

import math
from collections.abc import Callable

from strilka import wire
from strilka_hil.simulator.handles import Handles
from strilka_hil.simulator.train import KMH, Authority, Driver, Train

_STAND_OFF_M_S2 = 1.25
"""Times the square of the unit's lag: how far short of the unit's stop a driver makes their own."""
_WORTH_STARTING_M = 5.0
"""The error bound wanders, and a standing driver does not creep after it."""
_SURELY_M = 2.0
_INCH_M = 0.1


def heed(
    train: Train,
    cab: wire.Cab,
    handles: Handles,
    clear_m: Callable[[float], float],
    on_line: bool,
    time_ms: int,
) -> bool:
    """Says whether a standing driver must think again. `clear_m` looks at least so far ahead."""
    controls, before = train.controls, (train.controls.permitted_m_s, train.controls.halt_m)
    controls.permitted_m_s, controls.halt_m = cab.permitted_kmh * KMH, math.inf
    if stop := next((each for each in cab.targets if not each.speed_kmh), None):
        run_m = train.speed_m_s * (time_ms - cab.time_ms) / 1000
        left_m = stop.distance_m - run_m - _STAND_OFF_M_S2 * cab.lag_s**2
        controls.halt_m = train.head_m + (
            left_m if train.moving or left_m > _WORTH_STARTING_M else 0
        )
    if train.driver in (Driver.ALERT, Driver.RECKLESS) and not handles.busy:
        offer = cab.offer if train.alert else ""
        uncoded = offer == "white" and not (stop and _expects_code(train, stop, cab, on_line))
        if uncoded or (offer and stop and _sees_way(train, stop, cab, clear_m)):
            handles.switch(True, time_ms)
            handles.press(True, True, time_ms)
            handles.switch(False, time_ms)
        elif cab.vigilance_lamp:
            handles.press(not cab.upper_handle, cab.upper_handle, time_ms)
    return not train.moving and before != (controls.permitted_m_s, controls.halt_m)


def _expects_code(train: Train, stop: wire.Target, cab: wire.Cab, on_line: bool) -> bool:
    """Track that leads up to a signal has a code, so a red there is not to be put out."""
    if stop.cause != "signal" or cab.moving_block or train.authority is Authority.SHUNT:
        return False
    return on_line or stop.distance_m <= train.spans[-1].end_m - train.head_m + _SURELY_M


def _sees_way(
    train: Train, stop: wire.Target, cab: wire.Cab, clear_m: Callable[[float], float]
) -> bool:
    """A stop is waived only where the driver sees the way go on, or has to draw up closer."""
    if stop.cause == "authority" or not train.top_speed_m_s or train.overran:
        return False
    beyond_m = stop.distance_m + 2 * cab.error_m + _SURELY_M
    seen_m = clear_m(beyond_m)
    if seen_m > beyond_m or train.moving or train.controls.halt_m > train.head_m:
        return seen_m > beyond_m
    head_in_m, tail_in_m = train.spans[-1].end_m - train.head_m, train.entered_m - train.tail_m
    return seen_m > max(head_in_m, _INCH_M) or seen_m > tail_in_m > 0
