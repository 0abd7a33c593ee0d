"""Which route an operator means by two ends and some points."""

from collections.abc import Mapping

from strilka.names import fold
from strilka.plan.model import PointId, Position, SignalId
from strilka.routes.model import Route, RouteKind, RouteTable


def choose_route(
    table: RouteTable, kind: RouteKind, start: SignalId, to: str, via: Mapping[PointId, Position]
) -> Route | None:
    """The best route to `to`, a section or else an end signal, that sets the points of `via` so."""
    routes = [route for route in table.by_start.get(start, ()) if route.kind is kind]
    end = fold(to)
    ending = [route for route in routes if fold(route.to) == end] or [
        route for route in routes if route.end_signal and fold(route.end_signal) == end
    ]
    ending.sort(key=lambda route: not route.main)
    over = [route for route in ending if via.items() <= route.points.items()]
    locking = [route for route in ending if via.items() <= route.locks.items()]
    return next(iter(over + locking), None)
