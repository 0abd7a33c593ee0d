"""The whole railway in time: it goes from event to event, and stands still when nothing moves."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from strilka.plan.model import Plan, PointId, Position, SectionId, SignalId
from strilka_hil.simulator.cab_code import CodedRails
from strilka_hil.simulator.detectors import Detectors
from strilka_hil.simulator.driver import STEP_S, decide, uncoded_speed_m_s
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.lookout import Traffic, look_ahead
from strilka_hil.simulator.placing import Order, place
from strilka_hil.simulator.point_machine import PointMachine
from strilka_hil.simulator.referee import Referee
from strilka_hil.simulator.signal_head import Lit
from strilka_hil.simulator.train import (
    ACCELERATION_M_S2,
    KMH,
    Train,
    authority_beyond,
    diverging_beyond,
)


@dataclass
class _Cab:
    decide_s: float
    waits_for_train: bool = False


class Railway:
    def __init__(self, plan: Plan) -> None:
        self.ground = Field(plan)
        self.referee = Referee(self.ground)
        self.now_s = 0.0
        self.trains: dict[str, Train] = {}
        self.detectors = Detectors(self.ground.track, self.trains.values())
        self.coded_rails = CodedRails(self.ground, self.detectors)
        self.at_joint: Callable[[Train], None] = lambda _: None
        """Is told of each head that comes onto another section."""
        self.device_changes = 0
        """Rises whenever a point machine or a signal may have something new to report."""
        self.news: list[tuple[str, dict[str, object]]] = []
        """What has happened, for whoever logs it to empty."""
        self._cabs: dict[Train, _Cab] = {}
        self._running: dict[PointId, PointMachine] = {}
        self._motors: Mapping[PointId, Position] = {}
        self._lamps: Mapping[SignalId, Lit] = {}

    @property
    def down(self) -> frozenset[SectionId]:
        return self.detectors.down

    def drive(self, motors: Mapping[PointId, Position], lamps: Mapping[SignalId, Lit]) -> None:
        """Feeds these motors and lamps. The other motors are off, and the other signals at stop."""
        for point in {**self._motors, **motors}:
            self.ground.points[point].commanded = motors.get(point)
            self._note_motor(point)
        for signal in {**self._lamps, **lamps}:
            if lamps.get(signal) != self._lamps.get(signal):
                self._relight(
                    signal, partial(self.ground.signals[signal].command, lamps.get(signal))
                )
        self._motors, self._lamps = motors, lamps

    def shunt(self, section: SectionId, on: bool) -> None:
        self.detectors.shunt(section, on)

    def fault_section(self, section: SectionId, fault: str | None) -> None:
        """With no fault, this and the two below mend the object."""
        self.detectors.fail(section, fault)

    def fault_point(self, point: PointId, fault: str | None) -> None:
        machine = self.ground.points[point]
        if fault == "trailed" and any(train.covers(point) for train in self._cabs):
            raise Refusal(f"A train stands on point {point}, so nothing else can trail it.")
        machine.repair() if fault is None else machine.fail(fault)
        self._note_motor(point)

    def fault_signal(self, signal: SignalId, fault: str | None) -> None:
        head = self.ground.signals[signal]
        if fault and (lamp := fault.removesuffix("-main")) not in ("stuck", *head.fitted):
            lamps = ", ".join(sorted(head.fitted))
            raise Refusal(f"Signal {signal} has no {lamp} lamp. Its lamps are {lamps}.")
        self._relight(signal, head.repair if fault is None else partial(head.fail, fault))

    def add_train(self, order: Order) -> Train:
        train = self.trains[order.id] = place(self.ground, order, self._cabs)
        self._cabs[train] = _Cab(self.now_s)
        for before, span in zip((None, *train.spans), train.spans, strict=False):
            self.detectors.enter(train, span, before)
        if train.alert and train.fitted and not self.coded_rails.under(train, self._cabs):
            train.speed_m_s = min(train.speed_m_s, uncoded_speed_m_s(self.ground, train))
        self.tell("train_placed", train, speed_kmh=round(train.speed_m_s / KMH, 1))
        self._rouse_drivers()
        return train

    def remove_train(self, train: Train, why: str = "train_removed") -> None:
        self.tell(why, train)
        del self.trains[train.id], self._cabs[train]
        for span, after in zip(train.spans, (*list(train.spans)[1:], None), strict=True):
            self.detectors.leave(train, span, after)
        self.referee.forget(train)
        self._rouse_drivers()

    def reverse_train(self, train: Train) -> None:
        if train.wrecked:
            raise Refusal(f"Train {train.id} is wrecked. Remove it.")
        if train.moving:
            raise Refusal(f"Train {train.id} is moving. Reverse it once it has stopped.")
        if train.leaving:
            raise Refusal(f"Train {train.id} is partly off the plan. Remove it.")
        train.change_ends(self.ground)
        self.referee.forget(train)
        self.tell("train_reversed", train)
        self._rouse_drivers()

    def rouse(self, train: Train) -> None:
        """Something has changed in its cab."""
        self._cabs[train].decide_s = self.now_s

    def clear_m(self, train: Train, sight_m: float) -> float:
        """How far its driver sees that it may go, looking at least `sight_m` ahead."""
        others = Traffic(self.ground, [other for other in self._cabs if other is not train])
        return look_ahead(self.ground, train, others, sight_m).stop_m

    def advance(self, to_s: float) -> bool:
        """Runs up to that time. It stops early, and says True, when a receiver changes."""
        if not self._cabs and not self._running:
            self.now_s = max(self.now_s, to_s)
            return False
        changes = self.detectors.changes
        while self.detectors.changes == changes:
            movers = self._decide()
            if not movers and not self._running and self._next_decision_s() > to_s:
                self.now_s = max(self.now_s, to_s)
                return False
            if not self._step(movers, to_s):
                return False
        return True

    def next_change_s(self) -> float:
        """A time before which no receiver, point machine or train has anything new to report."""
        due_s = math.inf
        for machine in self._running.values():
            due_s = min(due_s, self.now_s + machine.next_change_s())
        for train, cab in self._cabs.items():
            if not train.moving:
                due_s = min(due_s, cab.decide_s)
                continue
            distance_m = min(_to_next_piece_m(train))
            arrives_s = self.now_s + train.time_to_s(distance_m, train.acceleration_m_s2)
            if arrives_s > cab.decide_s:  # The driver may yet do otherwise.
                soonest_s = self.now_s + train.time_to_s(distance_m, ACCELERATION_M_S2)
                arrives_s = max(cab.decide_s, soonest_s)
            due_s = min(due_s, arrives_s)
        return due_s

    def _decide(self) -> list[Train]:
        """Lets each driver whose time has come decide. Returns the trains that move."""
        for train, cab in self._cabs.items():
            if cab.decide_s <= self.now_s:
                others = [other for other in self._cabs if other is not train]
                stood = not train.moving
                train.acceleration_m_s2, cab.waits_for_train = decide(self.ground, train, others)
                cab.decide_s = self.now_s + STEP_S if train.moving else math.inf
                if stood and train.moving:
                    self.tell("train_started", train)
        movers = [train for train in self._cabs if train.moving]
        for cab in self._cabs.values() if movers else ():
            if cab.waits_for_train:
                cab.decide_s = min(cab.decide_s, self.now_s + STEP_S)
        return movers

    def _next_decision_s(self) -> float:
        return min([cab.decide_s for cab in self._cabs.values()]) if self._cabs else math.inf

    def _step(self, movers: list[Train], to_s: float) -> bool:
        """Runs up to the next event, and says whether there was one by `to_s`."""
        decision_s = self._next_decision_s()
        step_s, crossing = decision_s - self.now_s, None
        for machine in self._running.values():
            step_s = min(step_s, machine.next_change_s())
        for train in movers:
            if len(self._cabs) > 1 and train.speed_m_s:
                step_s = min(step_s, train.length_m / 2 / train.speed_m_s)  # None may jump another.
        for train in movers:
            for cross, distance_m in zip(
                (self._cross_head, self._cross_tail), _to_next_piece_m(train), strict=True
            ):
                if (seconds := train.time_to_s(distance_m, train.acceleration_m_s2)) < step_s:
                    step_s, crossing = seconds, partial(cross, train)
        end_s = decision_s if step_s == decision_s - self.now_s else self.now_s + step_s
        if end_s > to_s:
            if to_s > self.now_s:
                self._run(movers, to_s - self.now_s, to_s)
            return False
        self._run(movers, step_s, end_s)
        if crossing:
            crossing()
        return True

    def _run(self, movers: list[Train], seconds: float, end_s: float) -> None:
        for point, machine in list(self._running.items()):
            self.referee.blades_move(point, self._cabs, self.now_s)
            before = (machine.detection, machine.lie, machine.nearer)
            machine.run(seconds)
            if not machine.moving or before != (machine.detection, machine.lie, machine.nearer):
                self._note_motor(point)
        self.now_s = end_s
        for train in movers:
            train.run(seconds)
            if not train.moving:
                self.tell("train_stopped", train)
        if len(self._cabs) > 1:
            self.referee.moved(movers, self._cabs, end_s)

    def _cross_head(self, train: Train) -> None:
        ground, way = self.ground, train.spans[-1].way
        if train.wrecked:
            return
        train.head_m = train.spans[-1].end_m
        turn = ground.turn(way)
        if turn is None and ground.on_line(way):
            train.leaving = True
        elif self.referee.derails(train, turn, self.now_s):
            self._rouse_drivers()
        elif turn:
            if authority := authority_beyond(ground, way, turn, train.authority):
                train.authority = authority
                train.diverging_m_s = diverging_beyond(ground, way, train.diverging_m_s)
            elif signal := ground.track.signal_ahead(way):
                if self.referee.passed_at_stop(train, signal, self.now_s):
                    self.tell("signal_closed_too_late", train, signal=signal.name)
                train.overran = True
            train.enter(ground, turn)
            self.detectors.enter(train, train.spans[-1], train.spans[-2])
            if train.section != train.spans[-2].section:
                self.at_joint(train)
            self._cabs[train].decide_s = self.now_s

    def _cross_tail(self, train: Train) -> None:
        if len(train.spans) > 1:
            self.detectors.leave(train, train.spans.popleft(), train.spans[0])
        elif train.leaving:
            self.remove_train(train, "train_left")

    def _note_motor(self, point: PointId) -> None:
        if (machine := self.ground.points[point]).moving:
            self._running[point] = machine
        else:
            self._running.pop(point, None)
        self.device_changes += 1
        self._rouse_drivers()

    def _relight(self, signal: SignalId, change: Callable[[], None]) -> None:
        head = self.ground.signals[signal]
        was_open = head.aspect.is_open
        change()
        if was_open and not head.aspect.is_open:
            self.referee.signal_closed(signal, self._cabs)
        self.device_changes += 1
        self._rouse_drivers()

    def _rouse_drivers(self) -> None:
        for cab in self._cabs.values():
            cab.decide_s = self.now_s

    def tell(self, what: str, train: Train, **details: object) -> None:
        self.news.append((what, {"train": train.id, "section": train.section, **details}))


def _to_next_piece_m(train: Train) -> tuple[float, float]:
    """How far the head and the tail are from the ends of their pieces."""
    head_m = math.inf if train.leaving else train.spans[-1].end_m - train.head_m
    return head_m, train.spans[0].end_m - train.tail_m
