"""What an alert driver sees ahead: where to stop, and where to go slowly."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.plan.aspects import Aspect
from strilka.plan.model import Position, SectionKind
from strilka.plan.track import Turn, Way
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.train import (
    KMH,
    SERVICE_BRAKE_M_S2,
    TOUCH_M,
    Authority,
    Stretch,
    Train,
    authority_beyond,
    diverging_beyond,
)

SHORT_OF_M = 10.0
AUTHORITY_M_S = {Authority.SHUNT: 25 * KMH, Authority.CALLING_ON: 20 * KMH}
YELLOW_M_S = 60 * KMH
"""OB-4: the most that the onboard unit allows once the signal ahead is closed."""
_NEXT_IS_CLOSED = (Aspect.YELLOW, Aspect.TWO_YELLOWS)
_CLOSEST_M = 1.0
_WATCH_POINTS = (Authority.NONE, Authority.CALLING_ON)
"""No signal has vouched for the points."""


class Limit(NamedTuple):
    distance_m: float
    speed_m_s: float


@dataclass
class Outlook:
    """Distances are from the train's head."""

    stop_m: float = math.inf
    for_train: bool = False
    """The stop is for another train, and so it moves when that does."""
    signalled: list[Limit] = field(default_factory=list)
    diverging: list[Limit] = field(default_factory=list)


class Traffic:
    """Where some trains are."""

    def __init__(self, ground: Field, trains: Collection[Train]) -> None:
        self._ground = ground
        self._on: dict[int, list[tuple[Stretch, Train]]] = {}
        self._fouled: dict[str, set[int]] = {}
        self.reach_m = 0.0
        """The longest that any of them needs to stop."""
        for train in trains:
            self.reach_m = max(self.reach_m, train.braking_m(SERVICE_BRAKE_M_S2))
            for stretch in train.stretches():
                self._on.setdefault(stretch.way.piece, []).append((stretch, train))
            for zone in train.zones(ground):
                self._fouled.setdefault(zone.place, set()).add(zone.side)

    def clear_m(self, way: Way, start_m: float) -> float:
        """How far a head can go, for all that is on a way that starts `start_m` ahead of it."""
        parts = []
        for (heading, low_m, high_m), train in self._on.get(way.piece, ()):
            oncoming_m = 0.0 if heading == way else train.braking_m(SERVICE_BRAKE_M_S2)
            parts.append((low_m, high_m, oncoming_m))
        for zone in self._ground.zones.get(way.piece, ()) if self._fouled else ():
            if self._fouled.get(zone.place, set()) - {zone.side}:
                parts.append((zone.low_m, zone.high_m, 0.0))
        clear_m = math.inf
        for low_m, high_m, oncoming_m in parts:
            length_m = self._ground.track.piece(way).length_m
            near_m, far_m = (
                (low_m, high_m) if way.forward else (length_m - high_m, length_m - low_m)
            )
            if start_m + far_m > TOUCH_M:
                clear_m = min(clear_m, start_m + near_m - oncoming_m)
        return clear_m


def drives_on_sight(ground: Field, way: Way, authority: Authority) -> bool:
    """In a station a train aspect is trusted, so that wrong logic shows as a collision."""
    return authority is not Authority.TRAIN or ground.on_line(way)


def look_ahead(ground: Field, train: Train, traffic: Traffic, sight_m: float) -> Outlook:
    """All that bears on the next `sight_m` of the way, as the points lie."""
    outlook, track = Outlook(), ground.track
    if train.leaving:
        return outlook
    authority, diverging_m_s = train.authority, train.diverging_m_s
    end_m = train.spans[-1].start_m - train.head_m
    entered_m = train.entered_m - train.head_m
    before_m: float | None = None  # Where it would stop so as to keep off the section in hand.
    for way, turn in ground.ahead(train.spans[-1].way):
        start_m, end_m = end_m, end_m + track.piece(way).length_m
        if drives_on_sight(ground, way, authority):
            stop_m = traffic.clear_m(way, start_m) - SHORT_OF_M
            if stop_m < outlook.stop_m:
                outlook.stop_m, outlook.for_train = stop_m, True
        if turn is None and ground.on_line(way):
            break
        stop_m = end_m - _short_of_m(train, end_m - entered_m)
        beyond = _may_pass(ground, way, turn, authority) if turn else None
        if turn and beyond in _WATCH_POINTS and not ground.set_for(turn):
            # Standing in the point's section would keep the point from being thrown.
            beyond, stop_m = None, end_m - SHORT_OF_M if before_m is None else before_m
        if turn is None or beyond is None:
            if stop_m < outlook.stop_m:
                outlook.stop_m, outlook.for_train = stop_m, False
            break
        if beyond is not authority and beyond in AUTHORITY_M_S:
            outlook.signalled.append(Limit(end_m, AUTHORITY_M_S[beyond]))
        if train.fitted:
            outlook.signalled += _supervised(ground, train, way, turn, end_m)
        diverging_m_s = diverging_beyond(ground, way, diverging_m_s)
        if turn.position is Position.MINUS:
            outlook.diverging.append(Limit(end_m, diverging_m_s))
        authority = beyond
        if track.section(turn.way) != track.section(way):
            if end_m > sight_m + traffic.reach_m + SHORT_OF_M:
                break
            entered_m, before_m = end_m, stop_m
    return outlook


def _supervised(ground: Field, train: Train, way: Way, turn: Turn, end_m: float) -> Iterator[Limit]:
    """What the onboard unit will hold the train to past the end of a way."""
    if (speed_kmh := ground.track.piece(turn.way).speed_kmh) < math.inf:
        yield Limit(end_m, speed_kmh * KMH)
    signal = ground.track.signal_ahead(way)
    if signal and ground.signals[signal.name].aspect in _NEXT_IS_CLOSED:
        yield Limit(end_m, YELLOW_M_S)


def _may_pass(ground: Field, way: Way, turn: Turn, held: Authority) -> Authority | None:
    """As `authority_beyond`, with the ends of a shunt route that no signal marks (RT-2)."""
    beyond = authority_beyond(ground, way, turn, held)
    if beyond is not Authority.SHUNT or ground.track.section(way) == ground.track.section(turn.way):
        return beyond
    off_a_track = ground.kinds[way.piece] is SectionKind.TRACK
    if ground.on_line(turn.way) or (off_a_track and ground.track.signal_ahead(way) is None):
        return None
    return beyond


def _short_of_m(train: Train, section_m: float) -> float:
    """Drivers draw closer where that gets the head onto a section, or the tail too."""
    spare_m = section_m - train.length_m
    return min(SHORT_OF_M, section_m / 2, spare_m / 2 if spare_m > _CLOSEST_M else math.inf)
