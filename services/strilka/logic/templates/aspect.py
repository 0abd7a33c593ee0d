"""Which aspect an open signal shows (SG-1, BL-1), and what a failed lamp leaves of it (SG-3)."""

from strilka.logic.expr import FALSE, any_of
from strilka.logic.relays import SignalRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.ahead import ahead_of_route, ahead_on_line
from strilka.logic.templates.signal import follows_block, shows_two_yellows
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import Position, SignalKind
from strilka.routes.model import RouteKind


def write(room: RelayRoom) -> None:
    for signal in room.signals.values():
        if signal.signal.kind is SignalKind.BLOCK:
            block_outlook(room, signal)
        else:
            route_outlook(room, signal)
        aspects(signal)
        stripe(room, signal)
    supply(room)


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
    way = room.track.beyond(signal.name)
    ahead = ahead_on_line(room, room.outlook(way), room.leaving.get(way))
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
    signal.green_code.when(
        shows[Aspect.GREEN] | shows[Aspect.YELLOW_GREEN] | shows[Aspect.FLASHING_YELLOW]
    )
    # Closed as of the cycle before, since signals may stand in a ring.
    signal.dark.when(~lamp[Lamp.RED] & ~signal.firm.was & ~shows[Aspect.GREEN].was)


def stripe(room: RelayRoom, signal: SignalRelays) -> None:
    """SG-1: with two yellows, if every point in minus is a 1/18 turnout."""
    points = room.plan.points
    fast = [
        route
        for route in signal.routes
        if route.route.kind is RouteKind.TRAIN
        and shows_two_yellows(route)
        and all(points[p].fast for p, lie in route.route.points.items() if lie is Position.MINUS)
    ]
    signal.stripe.when(signal.firm & signal.lamp[Lamp.STRIPE] & any_of(route.set for route in fast))


def supply(room: RelayRoom) -> None:
    """SG-4: day, unless night or blackout was the last to be asked for."""
    asked = room.station.supply_asked
    for word, relay in room.station.supply.items():
        relay.when(asked[word] | relay.was & ~any_of(asked.values()))
