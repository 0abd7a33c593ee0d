"""What lies beyond the end of a route or a block."""

from typing import NamedTuple

from strilka.logic.expr import FALSE, Expr, all_of
from strilka.logic.relays import EndRelays, RouteRelays, SignalRelays
from strilka.logic.room import RelayRoom
from strilka.plan.aspects import Lamp
from strilka.plan.lines import Outlook
from strilka.plan.model import SignalKind


class Ahead(NamedTuple):
    open: Expr
    green: Expr
    """Its cab code is green."""
    diverging: Expr
    two_open: Expr
    dark: Expr


CLOSED = Ahead(FALSE, FALSE, FALSE, FALSE, FALSE)


def ahead_of_signal(signal: SignalRelays | None) -> Ahead:
    if signal is None:
        return CLOSED
    green = signal.firm & signal.green_code
    # SG-3: one that has fallen back to yellow for want of its green tells of one block only.
    two_open = signal.next_open & (signal.lamp[Lamp.GREEN] | signal.next_diverging)
    return Ahead(signal.firm, green, signal.diverging, two_open, signal.dark)


def ahead_on_line(room: RelayRoom, line: Outlook, leaving: EndRelays | None) -> Ahead:
    """BL-1: what lies beyond the plan's edge, or is not heard of, does not count as clear."""
    if line.signal:
        return ahead_of_signal(room.signals[line.signal])
    if leaving:
        words = ("open", "green", "diverging", "next_open")
        is_open, green, diverging, two_open = (leaving.hears[f"signal_{word}"] for word in words)
        return Ahead(is_open, green, diverging, two_open, leaving.dark_ahead)
    second, third, *_ = (*(room.sections[name].steady for name in line.further), FALSE, FALSE)
    return Ahead(second, second & third, FALSE, third, FALSE)


def ahead_of_route(room: RelayRoom, route: RouteRelays) -> Ahead:
    if not route.line:
        end_signal = route.route.end_signal
        return ahead_of_signal(room.signals[end_signal] if end_signal else None)
    # A block signal that stands at the very limit is the next one that the driver meets.
    at_limit = [
        ahead_of_signal(room.signals[name])
        for name, signal in room.plan.signals.items()
        if signal.kind is SignalKind.BLOCK
        and signal.into == route.route.to
        and signal.approach in route.route.sections
    ]
    ahead = ahead_on_line(room, route.line, None if route.inward else route.end)
    # BL-6: behind another train, the signal promises nothing of the next.
    shared = route.line.first_block if route.end and route.end.end.moving else ()
    alone = all_of(room.sections[name].steady for name in shared)
    return ahead._replace(
        open=ahead.open & all_of(each.open for each in at_limit) & alone,
        green=ahead.green & all_of(each.green for each in at_limit),
    )
