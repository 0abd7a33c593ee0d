"""The calling-on signal (SG-2): a train is let over occupied track, at 20 km/h and on sight.

It waives only the occupancy. The route is locked like any other, and its points must be detected.
"""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import Expr, Needs, all_of, any_of
from strilka.logic.relays import RouteRelays, SignalRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.point import about, sent
from strilka.plan.aspects import Aspect, Lamp


def write(room: RelayRoom) -> None:
    for route in room.routes.values():
        command(room, route)
    for signal in room.signals.values():
        if signal.signal.starts_trains:
            showing(room, signal)


def lying_ready(room: RelayRoom, route: RouteRelays) -> Expr:
    """No point is thrown for it: under occupied track that is a command of its own (PT-4)."""
    return all_of(
        room.points[name].can_lie[lie]
        & Needs(
            sent(room.pair_of[name].sent_minus.was, lie),
            about(room.points[name], CauseKind.UNDETECTED),
        )
        for name, lie in route.route.locks.items()
    )


def command(room: RelayRoom, route: RouteRelays) -> None:
    if route.calling_on is None:
        return
    signal = route.signal
    still_set = (
        route.set.was
        & Needs(~signal.cancelling.was, Cause(CauseKind.RELEASING, "signal", signal.name))
        & route.usable
    )
    route.calling_on.needs(
        Needs(~signal.open.was, Cause(CauseKind.OPEN, "signal", signal.name))
        & Needs(signal.lamp[Lamp.WHITE], Cause(CauseKind.LAMP, "signal", signal.name))
        & lying_ready(room, route)
        & (still_set | ~route.set.was & route.lockable)
    )


def showing(room: RelayRoom, signal: SignalRelays) -> None:
    """It ends by time, by a cancel, or when the train is seen to pass, and does not come back."""
    calling = signal.shows[Aspect.CALLING_ON]
    approach, first = room.sections[signal.signal.approach], room.sections[signal.signal.into]
    routes = [route for route in signal.routes if route.calling_on]
    called = any_of(route.calling_on.done for route in signal.routes if route.calling_on)
    passed = first.just_occupied | approach.clear & ~approach.was_clear
    signal.calling_limit.runs_while(calling.was, room.timings.calling_on_s)
    calling.when(
        (called | calling.was & ~signal.calling_limit.done & ~passed & ~signal.cancel_asked)
        & room.station.live
        & signal.lamp[Lamp.WHITE]
        & ~signal.open
        & any_of(route.set & route.intact & route.lying for route in routes)
    )
