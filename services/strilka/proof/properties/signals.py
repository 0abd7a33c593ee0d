"""What must hold of an open signal and its path."""

from collections.abc import Iterator
from functools import partial

from strilka.logic.expr import FALSE, Expr, Relay, all_of, any_of
from strilka.plan.model import Leg, PointId, Position, SectionId, SignalId
from strilka.proof.properties.model import Demand, Kind, Property, Truth
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.paths import Path, Setting, path_over
from strilka.proof.properties.watch import Watch


def is_open(signal: SignalId, shunt: bool) -> str:
    return f"signal {signal} is open for a {'shunt' if shunt else 'train'}"


def of_movement(kind: Kind, movement: Movement, demands: list[Demand]) -> Property:
    path = movement.path
    situation = f"{is_open(path.signal.name, path.shunt)} to {path.to}"
    return Property(kind, movement.open, situation, demands, movement.routes)


def steady(watch: Watch, section: SectionId, unless: Expr = FALSE) -> Demand:
    return Demand(watch.steady[section] | unless, "section {} is not clear", "section", section)


def secured(watch: Watch, point: PointId, lie: Position, noun: str = "point") -> Iterator[Demand]:
    yield Demand(watch.at_rest[point], f"{noun} {{}} is being driven", "point", point)
    yield Demand(
        watch.io.held(point, lie), f"{noun} {{}} is not locked in {lie.leg}", "point", point
    )


def paths(watch: Watch, movements: Movements) -> Iterator[Property]:
    """A throat may have too many paths to list, so those that never open are proved so in bulk."""
    for (signal, shunt), walked in movements.walked.items():
        if signal not in movements.approaches and not shunt:
            continue
        when, situation = watch.open[signal, shunt], is_open(signal, shunt)
        routes = [offer.route for offer in movements.offers[signal] if offer.shunt == shunt]
        watched = any_of(m.open for m in movements.of[signal] if m.path.shunt == shunt)
        yield Property(Kind.WATCHED, when, situation, [Demand(watched, "")], routes)
        aside = any_of(
            all_of(watch.detected[setting] for setting in start)
            for start in _other_ways(watch, walked)
        )
        nowhere = Demand(watched | aside, "the points as detected lead to no proper end")
        details = partial(_as_detected, watch, signal, shunt)
        yield Property(Kind.PATH, when, situation, [nowhere], routes, details)


def _as_detected(watch: Watch, signal: SignalId, shunt: bool, holds: Truth) -> Iterator[Demand]:
    lying = {point: lie for (point, lie), detected in watch.detected.items() if holds(detected)}
    path = path_over(watch.track, signal, shunt, lying)
    for point, lie in path.points if path else ():
        wrong = f"lies against it in {lie.other.leg}" if point in lying else "is not detected"
        yield Demand(watch.detected[point, lie], f"point {{}} {wrong}", "point", point)


def _other_ways(watch: Watch, walked: list[Path]) -> Iterator[tuple[Setting, ...]]:
    """How each path that was not walked begins, up to the point where it leaves all that were."""
    if not walked:
        return
    track = watch.track
    starts = {
        path.points[: place + 1]: None for path in walked for place in range(len(path.points))
    }
    ways = [(track.beyond(walked[0].signal.name), tuple[Setting, ...]())]
    ends = {path.points for path in walked}
    while ways:
        way, start = ways.pop()
        for turn in () if start in ends else track.onward(way):
            if turn.point is None or turn.position is None:
                ways.append((turn.way, start))
            elif (longer := (*start, (turn.point, turn.position))) in starts:
                ways.append((turn.way, longer))
            elif track.head(way).leg is Leg.TOE:
                yield longer


def open_path(watch: Watch, movements: Movements, movement: Movement) -> Iterator[Property]:
    path = movement.path
    passing: Expr = FALSE
    if path.shunt:
        either_side = watch.occupied(path.signal.approach) & watch.occupied(path.signal.into)
        passing = movement.open.was & either_side
    clear = [
        steady(watch, section, unless=passing & claim.came)
        for section, claim in zip(path.to_be_clear, movement.claims, strict=False)
    ]
    yield of_movement(Kind.CLEAR, movement, clear)
    yield of_movement(Kind.LOCKED, movement, locked_path(watch, movement))
    yield of_movement(Kind.FLANK, movement, flank_points(watch, movement))
    yield of_movement(Kind.COLD, movement, restored_path(movements, movement))

    words = "section {} is still locked for an earlier movement"
    again = [
        Demand(~claim.held.was | movement.standing.was, words, "section", claim.step.section)
        for claim in movement.claims
    ]
    yield of_movement(Kind.HOSTILE, movement, again)


def locked_path(watch: Watch, movement: Movement) -> list[Demand]:
    path, io = movement.path, watch.io
    locked = [Demand(io.locked(s), "section {} is not locked", "section", s) for s in path.sections]
    over = dict(path.points)
    for point, lie in path.locks.items():
        locked += _lying(watch, point, lie, "point" if point in over else "paired point")
    return locked


def flank_points(watch: Watch, movement: Movement) -> list[Demand]:
    flanks = {
        (point, flank.lie): None
        for flank in movement.flanks
        for point in watch.plan.pair(flank.point)
        if point not in movement.path.locks
    }
    return [each for setting in flanks for each in _lying(watch, *setting, "flank point")]


def restored_path(movements: Movements, movement: Movement) -> list[Demand]:
    words, restored = (
        "section {} has not been released since the cold start",
        movements.release.restored,
    )
    return [Demand(restored[each], words, "section", each) for each in movement.path.sections]


def _lying(watch: Watch, point: PointId, lie: Position, noun: str) -> Iterator[Demand]:
    words = f"{noun} {{}} is not detected in {lie.leg}"
    yield Demand(watch.detected[point, lie], words, "point", point)
    yield from secured(watch, point, lie, noun)


class Commands:
    """RT-11: which signals have been told to open, and have not done so yet."""

    def __init__(self, watch: Watch, movements: Movements) -> None:
        self._watch = watch
        self._movements = movements
        io = watch.io
        moving = any_of(io.drive(point, lie).was for point in watch.plan.points for lie in Position)
        self.pending: dict[SignalId, Relay] = {}
        self._told: dict[SignalId, Relay] = {}
        for name in movements.approaches:
            route = any_of(io.asked("route", offer.route) for offer in movements.offers[name])
            command = route & ~io.station("keep_closed") | io.asked("signal", name, "open")
            pending = self.pending[name] = watch.ghost("pending", "signal", name)
            told = self._told[name] = watch.ghost(
                "told", "signal", name, command | pending.was & moving
            )
            cancel = io.asked("signal", name, "cancel")
            pending.when(told & io.live & ~cancel & ~watch.is_open(name))

    def properties(self) -> Iterator[Property]:
        watch = self._watch
        for name in watch.plan.signals:
            situation = f"signal {name} is open"
            live = Demand(watch.io.live, "the field is not under control")
            yield Property(Kind.LIVE, watch.is_open(name), situation, [live])
            if name in self._told:
                movements = self._movements.of[name]
                opens = any_of(each.open & ~each.open.was for each in movements)
                demands = [
                    Demand(~opens | self._told[name], "no command opened it"),
                    Demand(~watch.io.asked("signal", name, "cancel"), "it has been cancelled"),
                ]
                yield Property(Kind.REOPEN, watch.is_open(name), situation, demands)
