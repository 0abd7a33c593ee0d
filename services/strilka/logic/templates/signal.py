"""Signals: opening, staying closed, approach locking and cancellation."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import FALSE, TRUE, Expr, Needs, all_of, any_of
from strilka.logic.relays import RouteRelays, SignalRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.ahead import ahead_on_line
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import Position, SignalKind
from strilka.routes.model import RouteKind

SHORT_APPROACH_M = 500
"""A train that runs up to an open signal over less than this cannot stop in it."""


def write(room: RelayRoom) -> None:
    for signal in room.signals.values():
        commands(room, signal)
        if signal.signal.kind is SignalKind.BLOCK:
            automatic(room, signal)
        else:
            approach_locking(room, signal)
            cancellation(room, signal)
            opening(room, signal)


def shows_two_yellows(route: RouteRelays) -> bool:
    """SG-1: over a point in minus. An exit signal's departure follows BL-1 instead."""
    return Position.MINUS in route.route.points.values() and not follows_block(route)


def follows_block(route: RouteRelays) -> bool:
    return route.line is not None and route.signal.signal.kind is SignalKind.EXIT


def lamps_for(route: RouteRelays) -> Expr:
    lamp = route.signal.lamp
    if route.route.kind is RouteKind.SHUNT:
        return lamp[Lamp.WHITE]
    if shows_two_yellows(route):
        return lamp[Lamp.YELLOW] & lamp[Lamp.LOWER_YELLOW]
    return lamp[Lamp.YELLOW]


def calling(signal: SignalRelays) -> Expr:
    return signal.shows[Aspect.CALLING_ON].was if signal.signal.starts_trains else FALSE


def commands(room: RelayRoom, signal: SignalRelays) -> None:
    """A cancel always closes the signal. It is refused only if there is nothing that it can do."""
    has_route = Needs(signal.set.was, Cause(CauseKind.NO_ROUTE, "signal", signal.name))
    signal.set.when(any_of(route.set for route in signal.routes))
    signal.cancel_accepted.when(
        signal.cancel_asked
        & has_route
        & (signal.open.was | calling(signal) | any_of(route.undisturbed for route in signal.routes))
    )
    lamp_failed = Cause(CauseKind.LAMP, "signal", signal.name)
    signal.open_accepted.when(
        signal.open_asked
        & has_route
        & Needs(room.station.live, Cause(CauseKind.NO_CONTROL))
        & any_of(
            route.undisturbed & route.ready & Needs(lamps_for(route), lamp_failed)
            for route in signal.routes
        )
    )


def approach_locking(room: RelayRoom, signal: SignalRelays) -> None:
    """RT-12. Over a short approach, a train that holds the route before counts as near too."""
    approach = room.sections[signal.signal.approach]
    first = room.sections[signal.signal.into]
    short = approach.section.length_m < SHORT_APPROACH_M
    bearing_down = any_of(
        route.active.was & (route.signal.full.was | ~route.set.was)
        for route in (signal.arriving if short else ())
    )
    accepted = any_of(route.accepted for route in signal.routes)
    signal.full.when(
        signal.set.was & signal.full.was
        | (signal.set.was | accepted) & (~approach.clear | bearing_down)
    )
    signal.taken.when(
        signal.set.was & (first.just_occupied & ~approach.steady | signal.taken.was & ~first.steady)
    )
    signal.following.when(signal.open.was & first.occupied & approach.occupied)


def cancellation(room: RelayRoom, signal: SignalRelays) -> None:
    """RT-14: occupancy of the route ends it, and so does opening the signal again."""
    signal.cancelling.when(
        (signal.cancel_accepted | signal.cancelling.was & ~signal.open_accepted)
        & any_of(route.undisturbed for route in signal.routes)
    )
    signal.short_delay.runs_while(signal.cancelling, room.timings.cancel_s)
    signal.long_delay[RouteKind.TRAIN].runs_while(signal.cancelling, room.timings.cancel_train_s)
    signal.long_delay[RouteKind.SHUNT].runs_while(signal.cancelling, room.timings.cancel_shunt_s)


def opening(room: RelayRoom, signal: SignalRelays) -> None:
    """RT-10, RT-11: a command opens it once, and waits only for the route's points to move."""
    accepted = any_of(route.asked & route.accepted for route in signal.routes)
    signal.wanted.when(
        accepted & ~room.station.keep_closed | signal.open_accepted | signal.waiting.was
    )
    allowed = room.station.live & ~signal.cancel_asked
    signal.waiting.when(
        signal.wanted
        & allowed
        & any_of(
            route.set & route.clear & any_of(room.pair_of[p].moving for p in route.route.locks)
            for route in signal.routes
        )
    )
    for kind in RouteKind:
        signal.permits[kind].when(
            (signal.wanted | signal.open.was)
            & allowed
            & any_of(route.set & route.ready for route in signal.routes if route.route.kind is kind)
        )


def automatic(room: RelayRoom, signal: SignalRelays) -> None:
    """BL-1: open whenever its block is clear. BL-2: and the next can show red if it has to.

    BL-3: and the line runs its way.
    """
    way = room.track.beyond(signal.name)
    direction: Expr = TRUE
    if way in room.leaving:
        direction = room.leaving[way].says["sending"]
    elif way in room.arriving:
        direction = room.arriving[way].receiving
    signal.permits[RouteKind.TRAIN].when(
        room.station.live
        & ~signal.blocked.on
        & all_of(room.sections[name].steady for name in room.outlook(way).first_block)
        & ~ahead_on_line(room, room.outlook(way), room.leaving.get(way)).dark
        & direction
    )
    signal.permits[RouteKind.SHUNT].when(FALSE)
