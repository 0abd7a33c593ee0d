"""Which aspect an open signal shows (SG-1, BL-1), and what a failed lamp leaves of it (SG-3)."""

from typing import NamedTuple

from strilka.logic.expr import FALSE, Expr, all_of, any_of
from strilka.logic.lines import Outlook, outlook
from strilka.logic.relays import RouteRelays, SignalRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.signal import follows_block, shows_two_yellows
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import Position, SignalId, SignalKind
from strilka.routes.model import RouteKind


class Ahead(NamedTuple):
    """What lies beyond the end of a route or a block."""

    open: Expr
    diverging: Expr
    two_open: Expr


def write(room: RelayRoom) -> None:
    for signal in room.signals.values():
        if signal.signal.kind is SignalKind.BLOCK:
            block_outlook(room, signal)
        else:
            route_outlook(room, signal)
        aspects(signal)


def ahead_of_signal(room: RelayRoom, name: SignalId | None) -> Ahead:
    if name is None:
        return Ahead(FALSE, FALSE, FALSE)
    signal = room.signals[name]
    # SG-3: one that has fallen back to yellow for want of its green tells of one block only.
    two_open = signal.next_open & (signal.lamp[Lamp.GREEN] | signal.next_diverging)
    return Ahead(signal.firm, signal.diverging, two_open)


def ahead_on_line(room: RelayRoom, line: Outlook) -> Ahead:
    """BL-1: what lies beyond the plan's edge does not count as clear."""
    if line.signal:
        return ahead_of_signal(room, line.signal)
    second, third, *_ = (*(room.sections[name].steady for name in line.further), FALSE, FALSE)
    return Ahead(second, FALSE, third)


def ahead_of_route(room: RelayRoom, route: RouteRelays) -> Ahead:
    if not route.line:
        return ahead_of_signal(room, route.route.end_signal)
    # A block signal that stands at the very limit is the next one that the driver meets.
    at_limit = all_of(
        room.signals[name].firm
        for name, signal in room.plan.signals.items()
        if signal.kind is SignalKind.BLOCK
        and signal.into == route.route.to
        and signal.approach in route.route.sections
    )
    ahead = ahead_on_line(room, route.line)
    return ahead._replace(open=ahead.open & at_limit)


def route_outlook(room: RelayRoom, signal: SignalRelays) -> None:
    routes = [route for route in signal.routes if route.route.kind is RouteKind.TRAIN]
    ahead = {route: ahead_of_route(room, route) for route in routes}
    counting = [route for route in routes if room.plan.aspects == 4 and follows_block(route)]
    curved = [route for route in routes if Position.MINUS in route.route.points.values()]
    signal.diverging.when(any_of(route.set for route in curved))
    signal.slow.when(any_of(route.set for route in routes if shows_two_yellows(route)))
    signal.next_open.when(any_of(route.set & ahead[route].open for route in routes))
    signal.next_diverging.when(any_of(route.set & ahead[route].diverging for route in routes))
    signal.short_of_green.when(any_of(route.set & ~ahead[route].two_open for route in counting))


def block_outlook(room: RelayRoom, signal: SignalRelays) -> None:
    ahead = ahead_on_line(room, outlook(room.track, room.track.beyond(signal.name)))
    signal.diverging.when(FALSE)
    signal.slow.when(FALSE)
    signal.next_open.when(ahead.open)
    signal.next_diverging.when(ahead.diverging)
    signal.short_of_green.when(~ahead.two_open if room.plan.aspects == 4 else FALSE)


def aspects(signal: SignalRelays) -> None:
    """SG-3: with no green it shows yellow. With a yellow dark it shows stop, never one for two."""
    lamp, shows, permits = signal.lamp, signal.shows, signal.permits[RouteKind.TRAIN]
    signal.firm.when(permits & lamp[Lamp.YELLOW] & (~signal.slow | lamp[Lamp.LOWER_YELLOW]))
    straight_on = ~signal.slow & signal.next_open & ~signal.next_diverging & lamp[Lamp.GREEN]
    shows[Aspect.GREEN].when(permits & straight_on & ~signal.short_of_green)
    shows[Aspect.YELLOW_GREEN].when(signal.firm & straight_on & signal.short_of_green)
    shows[Aspect.FLASHING_YELLOW].when(
        signal.firm & ~signal.slow & signal.next_open & signal.next_diverging
    )
    shows[Aspect.YELLOW].when(
        signal.firm & ~signal.slow & ~straight_on & ~shows[Aspect.FLASHING_YELLOW]
    )
    shows[Aspect.TWO_YELLOWS_FLASHING].when(signal.firm & signal.slow & signal.next_open)
    shows[Aspect.TWO_YELLOWS].when(signal.firm & signal.slow & ~signal.next_open)
    shows[Aspect.WHITE].when(signal.permits[RouteKind.SHUNT] & lamp[Lamp.WHITE])
    signal.open.when(signal.firm | shows[Aspect.GREEN] | shows[Aspect.WHITE])
