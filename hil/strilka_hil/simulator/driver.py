"""How a driver works the controls, given what lies ahead."""

import math
from collections.abc import Collection
from typing import NamedTuple

from strilka.plan.model import SignalKind
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.lookout import (
    AUTHORITY_M_S,
    SHORT_OF_M,
    Limit,
    Traffic,
    look_ahead,
)
from strilka_hil.simulator.train import (
    ACCELERATION_M_S2,
    EMERGENCY_BRAKE_M_S2,
    KMH,
    SERVICE_BRAKE_M_S2,
    Driver,
    Train,
)

STEP_S = 0.25
"""A driver decides this often, and at once when anything changes."""
_CRAWL_M_S = 0.05
_WORTH_STARTING_M = 0.04
_UNIT_DOUBT_M, _UNIT_DOUBT_SHARE = 15.0, 0.02
"""A unit that has just started knows its place only from the last joint, and stops short."""
_ROLLING_M_S2 = 0.05
_ROLLING_M_S = 20 * KMH


class Decision(NamedTuple):
    acceleration_m_s2: float
    waits_for_train: bool = False


def decide(ground: Field, train: Train, others: Collection[Train]) -> Decision:
    controls, speed_m_s = train.controls, train.speed_m_s
    if train.wrecked:
        return Decision(0.0)
    if controls.emergency:
        controls.traction = False
        return Decision(-EMERGENCY_BRAKE_M_S2 if speed_m_s else 0.0)
    match train.driver:
        case Driver.ALERT if train.top_speed_m_s:
            decision = _drive(ground, train, others)
        case Driver.RECKLESS:
            decision = Decision(_power(train, train.top_speed_m_s, 1.0))
        case Driver.PERSON if controls.brake_percent:
            decision = Decision(
                -SERVICE_BRAKE_M_S2 * controls.brake_percent / 100 * bool(speed_m_s)
            )
        case Driver.PERSON:
            decision = Decision(_power(train, train.fastest_m_s, controls.power_percent / 100))
        case _:
            decision = Decision(0.0)
    if decision.acceleration_m_s2 > 0 or not speed_m_s:
        controls.traction = decision.acceleration_m_s2 > 0
    if controls.rolling and not controls.traction:
        return Decision(_ROLLING_M_S2 * (speed_m_s < _ROLLING_M_S))
    return decision


def _power(train: Train, up_to_m_s: float, share: float) -> float:
    return max(0.0, min(share * ACCELERATION_M_S2, (up_to_m_s - train.speed_m_s) / STEP_S))


def _drive(ground: Field, train: Train, others: Collection[Train]) -> Decision:
    speed_m_s = train.speed_m_s
    if train.overran:
        return Decision(-EMERGENCY_BRAKE_M_S2 if speed_m_s else 0.0)
    fastest_m_s = speed_m_s + ACCELERATION_M_S2 * STEP_S
    sight_m = fastest_m_s * STEP_S + fastest_m_s**2 / (2 * SERVICE_BRAKE_M_S2)
    outlook = look_ahead(ground, train, Traffic(ground, others), sight_m)
    outlook.stop_m = min(outlook.stop_m, max(0.0, train.controls.halt_m - train.head_m))
    if not speed_m_s and outlook.stop_m < _WORTH_STARTING_M:
        return Decision(0.0, outlook.for_train)
    ceiling_m_s = min(
        train.top_speed_m_s,
        AUTHORITY_M_S.get(train.authority, math.inf),
        train.controls.permitted_m_s,
    )
    for slow_m_s, until_m in train.slow_until_m.items():
        if train.head_m < until_m:
            ceiling_m_s = min(ceiling_m_s, slow_m_s)
    wish = max(-SERVICE_BRAKE_M_S2, min(ACCELERATION_M_S2, (ceiling_m_s - speed_m_s) / STEP_S))
    for limit in outlook.signalled + outlook.diverging:
        wish = max(-SERVICE_BRAKE_M_S2, _towards(limit, speed_m_s, wish))
    wish = max(-EMERGENCY_BRAKE_M_S2, _towards(Limit(outlook.stop_m, 0.0), speed_m_s, wish))
    if wish <= 0 and speed_m_s < min(_CRAWL_M_S, ceiling_m_s / 2):
        wish = min(wish, -SERVICE_BRAKE_M_S2) if speed_m_s else 0.0
    return Decision(wish, outlook.for_train)


def safe_speed_m_s(ground: Field, train: Train, others: Collection[Train]) -> float:
    """The highest speed, up to its top speed, from which it can obey all that lies ahead."""
    sight_m = train.top_speed_m_s**2 / (2 * SERVICE_BRAKE_M_S2)
    doubt_m = _unit_doubt_m(train)
    outlook = look_ahead(ground, train, Traffic(ground, others), sight_m + doubt_m)
    if train.fitted and not outlook.for_train:
        outlook.stop_m -= doubt_m
    return min(
        train.top_speed_m_s,
        AUTHORITY_M_S.get(train.authority, math.inf),
        *(_curve_m_s(limit, 0) for limit in [Limit(outlook.stop_m, 0.0), *outlook.signalled]),
    )


def uncoded_speed_m_s(ground: Field, train: Train) -> float:
    """With no code, a unit takes the next train signal to be closed, whatever it shows."""
    end_m = train.spans[-1].start_m - train.head_m - _unit_doubt_m(train) - SHORT_OF_M
    for way, _ in ground.ahead(train.spans[-1].way):
        end_m += ground.track.piece(way).length_m
        if (signal := ground.track.signal_ahead(way)) and signal.kind is not SignalKind.SHUNT:
            return _curve_m_s(Limit(end_m, 0.0), 0)
        if end_m > train.braking_m(SERVICE_BRAKE_M_S2):
            break
    return math.inf


def _unit_doubt_m(train: Train) -> float:
    return _UNIT_DOUBT_M + _UNIT_DOUBT_SHARE * (train.head_m - train.entered_m)


def _curve_m_s(limit: Limit, further_m: float) -> float:
    """The speed, that much further on, from which the service brake just meets a limit."""
    left_m = max(0.0, limit.distance_m - further_m)
    return math.sqrt(limit.speed_m_s**2 + 2 * SERVICE_BRAKE_M_S2 * left_m)


def _towards(limit: Limit, speed_m_s: float, wish: float) -> float:
    """The wish, or else coasting, if that keeps under the curve; or the braking that it takes."""
    for trial in (wish, min(wish, 0.0)):
        later_m_s = speed_m_s + trial * STEP_S
        further_m = (speed_m_s + later_m_s) / 2 * STEP_S
        if 0 <= later_m_s <= _curve_m_s(limit, further_m):
            return trial
    if limit.distance_m <= 0:
        return -math.inf
    return min(wish, (limit.speed_m_s**2 - speed_m_s**2) / (2 * limit.distance_m))
