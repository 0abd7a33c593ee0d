"""Judges from physics alone. It knows nothing of routes, of locking, or of what was commanded."""

import itertools
from collections import deque
from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from strilka.plan.model import PointId, Signal, SignalId
from strilka.plan.track import Turn
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.train import EMERGENCY_BRAKE_M_S2, KMH, TOUCH_M, Train

MOST_KEPT = 20
_BENEFIT_OF_DOUBT_M = 0.5


class FindingKind(StrEnum):
    COLLISION = "collision"
    DERAILMENT = "derailment"
    POINT_UNDER_TRAIN = "point-under-train"
    SIGNAL_PASSED = "signal-passed"


class Finding(NamedTuple):
    kind: FindingKind
    text: str
    time_s: float


def contact(ground: Field, one: Train, other: Train) -> str | None:
    """Where two trains touch, in words, if they do."""
    if {span.section for span in one.spans}.isdisjoint(span.section for span in other.spans):
        return None
    for mine, theirs in itertools.product(one.stretches(), other.stretches()):
        overlap_m = min(mine.high_m, theirs.high_m) - max(mine.low_m, theirs.low_m)
        if mine.way.piece == theirs.way.piece and overlap_m > TOUCH_M:
            return f"on {ground.track.section(mine.way)}"
    for zone, beside in itertools.product(one.zones(ground), other.zones(ground)):
        if zone.place == beside.place and zone.side != beside.side:
            return f"at {zone.place}"
    return None


class Referee:
    def __init__(self, ground: Field) -> None:
        self.findings: deque[Finding] = deque(maxlen=MOST_KEPT)
        """The latest."""
        self.counts = dict.fromkeys(FindingKind, 0)
        self.untold: list[Finding] = []
        """For whoever logs them to empty."""
        self._ground = ground
        self._said: dict[Train, set[object]] = {}
        self._surprised: dict[SignalId, list[Train]] = {}

    def forget(self, train: Train) -> None:
        self._said.pop(train, None)
        for trains in self._surprised.values():
            if train in trains:
                trains.remove(train)

    def signal_closed(self, name: SignalId, trains: Collection[Train]) -> None:
        """Notes the alert drivers for whom it is too late."""
        self._surprised[name] = [t for t in trains if t.alert and self._too_near(t, name)]

    def passed_at_stop(self, train: Train, signal: Signal, now_s: float) -> bool:
        """Says whether the driver is excused, as one who could not have stopped."""
        if train in self._surprised.get(signal.name, ()) or (train.alert and train.overran):
            return True
        aspect = self._ground.signals[signal.name].aspect
        text = f"Train {train.id} passed signal {signal.name} at stop ({aspect}), {_at(train)}."
        self._find(FindingKind.SIGNAL_PASSED, train, signal, text, now_s)
        return False

    def derails(self, train: Train, turn: Turn | None, now_s: float) -> bool:
        """Judges a head that comes to a buffer stop, or to a turn."""
        if turn is None:
            what = f"hit the buffer stop on {train.section}"
        elif turn.point is None or self._ground.lies_for(turn):
            return False
        elif len(self._ground.track.onward(train.spans[-1].way)) > 1:
            what = f"ran onto facing point {turn.point}, whose blades were not home,"
        else:
            what = f"trailed point {turn.point}, which did not lie for it,"
        text = f"Train {train.id} {what} {_at(train)}."
        self._find(FindingKind.DERAILMENT, train, None, text, now_s)
        train.wreck()
        return True

    def blades_move(self, point: PointId, trains: Collection[Train], now_s: float) -> None:
        for train in trains:
            if train.covers(point):
                text = f"Point {point} moved under train {train.id}."
                self._find(FindingKind.POINT_UNDER_TRAIN, train, point, text, now_s)
                train.wreck()

    def moved(self, movers: Collection[Train], trains: Collection[Train], now_s: float) -> None:
        under = {train: {span.section for span in train.spans} for train in trains}
        for one, other in itertools.product(movers, trains):
            if one is other or under[one].isdisjoint(under[other]):
                continue
            if one.wrecked and other.wrecked:
                continue
            if place := contact(self._ground, one, other):
                text = f"Train {one.id} ran into train {other.id} {place}, {_at(one)}."
                self._find(FindingKind.COLLISION, one, other, text, now_s)
                one.wreck()
                other.wreck()

    def _too_near(self, train: Train, name: SignalId) -> bool:
        track = self._ground.track
        reach_m = train.head_m + train.braking_m(EMERGENCY_BRAKE_M_S2) + _BENEFIT_OF_DOUBT_M
        end_m = train.spans[-1].start_m
        for way, _ in self._ground.ahead(train.spans[-1].way):
            end_m += track.piece(way).length_m
            if end_m > reach_m:
                break
            if way == track.before(name):
                return train.moving
        return False

    def _find(self, kind: FindingKind, train: Train, what: object, text: str, now_s: float) -> None:
        said = self._said.setdefault(train, set())
        if (kind, what) not in said:
            said.add((kind, what))
            self.counts[kind] += 1
            self.findings.append(Finding(kind, text, now_s))
            self.untold.append(self.findings[-1])


def _at(train: Train) -> str:
    return f"at {train.speed_m_s / KMH:.0f} km/h"
