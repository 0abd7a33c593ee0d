"""Puts a new train on the track, in such a way that placing it causes no accident."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from strilka.names import fold
from strilka.plan.model import SectionId, SignalKind
from strilka.plan.track import Track, Turn, Way
from strilka_hil.simulator.driver import safe_speed_m_s
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.lookout import SHORT_OF_M, Traffic, drives_on_sight
from strilka_hil.simulator.referee import contact
from strilka_hil.simulator.train import (
    KMH,
    SERVICE_BRAKE_M_S2,
    TOUCH_M,
    Driver,
    Train,
    authority_beyond,
    diverging_beyond,
)

MOST_TRAINS = 100
MOST_ID_LETTERS = 64
LENGTH_M = (1, 10_000)
SPEED_KMH = (0, 400)


@dataclass(frozen=True)
class Order:
    id: str
    on: SectionId
    toward: SectionId
    length_m: float
    speed_kmh: float
    driver: str = "alert"
    fitted: bool = False


def place(ground: Field, order: Order, others: Collection[Train]) -> Train:
    """The train, ready to run. Raises Refusal."""
    _check(order, others)
    train = Train(
        order.id, order.length_m, order.speed_kmh * KMH, Driver(order.driver), order.length_m
    )
    train.fitted = order.fitted
    _lay(ground, train, _first_way(ground, order))
    for other in others:
        if where := contact(ground, train, other):
            raise Refusal(
                f"Train {train.id} would touch train {other.id} {where}. Place it elsewhere."
            )
        if _cannot_avoid(ground, other, train):
            raise Refusal(
                f"Train {other.id} could not stop short of train {train.id}. Let it pass first."
            )
    train.speed_m_s = safe_speed_m_s(ground, train, others) if train.alert else train.top_speed_m_s
    train.controls.traction = train.moving
    return train


def _check(order: Order, others: Collection[Train]) -> None:
    if not (0 < len(order.id) <= MOST_ID_LETTERS and order.id.isprintable()):
        raise Refusal(f"A train needs an id of 1 to {MOST_ID_LETTERS} letters, such as 2002.")
    if any(fold(other.id) == fold(order.id) for other in others):
        raise Refusal(f"There is already a train {order.id}. Remove it, or choose another id.")
    if len(others) >= MOST_TRAINS:
        raise Refusal(f"There are already {MOST_TRAINS} trains. Remove one first.")
    if not LENGTH_M[0] <= order.length_m <= LENGTH_M[1]:
        raise Refusal(f"A train's length is from {LENGTH_M[0]} to {LENGTH_M[1]} m.")
    if not SPEED_KMH[0] <= order.speed_kmh <= SPEED_KMH[1]:
        raise Refusal(f"A train's speed is from {SPEED_KMH[0]} to {SPEED_KMH[1]} km/h.")
    if order.driver not in list(Driver):
        raise Refusal(f"There is no such driver. Choose from {', '.join(Driver)}.")
    if order.on == order.toward:
        raise Refusal(f"A train on {order.on} must face another section. Name a neighbour.")


def _first_way(ground: Field, order: Order) -> Way:
    """The way into the section from which, as its points lie, the nearest way leads to `toward`."""
    track = ground.track
    distances = _distances_to(track, order.toward, order.on)
    entrances = [
        way
        for way in distances
        if track.section(way) == order.on
        and all(track.section(turn.way) != order.on for turn in track.onward(way.back))
    ]
    if not entrances:
        raise Refusal(
            f"No track leads from {order.on} to {order.toward} without reversing. "
            f"Name a neighbour of {order.on}."
        )
    refusals, ways = [], []
    for first in entrances:
        for way, turn in ground.ahead(first):
            if track.section(way) != order.on:
                ways.append((distances[way], first))
                break
            if turn and not (ground.set_for(turn) and turn.way in distances):
                refusals.append(
                    f"Point {turn.point} does not lie for a train on {order.on} toward "
                    f"{order.toward}. Throw it first."
                )
                break
    if not ways:
        raise Refusal(refusals[0] if refusals else f"The points of {order.on} lead nowhere.")
    return min(ways)[1]


def _distances_to(track: Track, goal: SectionId, origin: SectionId) -> dict[Way, int]:
    """How many pieces lie between each way and the goal, not running through the origin."""
    queue = [way for way in track.ways if track.section(way) == goal]
    distances = dict.fromkeys(queue, 0)
    for way in queue:
        for turn in track.onward(way.back):
            before = turn.way.back
            if before not in distances and (
                track.section(way) != origin or track.section(before) == origin
            ):
                distances[before] = distances[way] + 1
                queue.append(before)
    return distances


def _lay(ground: Field, train: Train, first: Way) -> None:
    train.enter(ground, Turn(first))
    covered = {first.piece}
    while (room_m := train.spans[-1].end_m) < train.head_m - TOUCH_M:
        way = train.spans[-1].way
        signal = ground.track.signal_ahead(way)
        if (turn := ground.turn(way)) is None:
            end = "the edge of the plan" if ground.on_line(way) else "the buffer stop"
            obstacle = f"{end} on {train.section}"
        elif not ground.set_for(turn):
            obstacle = f"point {turn.point}, which does not lie for it"
        elif turn.way.piece in covered:
            obstacle = "its own tail"
        elif authority := authority_beyond(ground, way, turn, train.authority):
            train.authority = authority
            train.diverging_m_s = diverging_beyond(ground, way, train.diverging_m_s)
            train.enter(ground, turn)
            covered.add(turn.way.piece)
            continue
        else:
            obstacle = f"signal {signal.name if signal else ''}, which is closed"
        raise Refusal(
            f"Train {train.id} would reach past {obstacle}. "
            f"There is room for {math.floor(room_m * 10 + TOUCH_M) / 10:g} m."
        )


def _cannot_avoid(ground: Field, runner: Train, newcomer: Train) -> bool:
    """Whether an alert driver would come upon the newcomer too fast, or while trusting a signal."""
    if not runner.alert or not runner.moving or runner.leaving:
        return False
    traffic = Traffic(ground, [newcomer])
    braking_m = runner.braking_m(SERVICE_BRAKE_M_S2)
    start_m, authority = runner.spans[-1].start_m - runner.head_m, runner.authority
    for way, turn in ground.ahead(runner.spans[-1].way):
        if (clear_m := traffic.clear_m(way, start_m)) < math.inf:
            return clear_m < braking_m + SHORT_OF_M / 2 or not drives_on_sight(
                ground, way, authority
            )
        start_m += ground.track.piece(way).length_m
        signal = ground.track.signal_ahead(way)
        if turn is None or (signal and signal.kind is not SignalKind.SHUNT and start_m > braking_m):
            return False  # The signal can still be put to stop.
        authority = authority_beyond(ground, way, turn, authority) or authority
    return False
