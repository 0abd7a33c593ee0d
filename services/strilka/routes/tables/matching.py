"""Pairs the routes of two tables by what they are, whatever they are called."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from strilka.names import fold
from strilka.routes.model import Route

_LIKENESSES: tuple[Callable[[Route], Hashable], ...] = (
    lambda route: (
        route.kind,
        route.start,
        route.to,
        route.sections,
        *sorted(route.points.items()),
    ),
    lambda route: (route.kind, route.start, route.to, fold(route.id)),
    lambda route: (route.kind, route.start, route.to),
    lambda route: (route.start, fold(route.id)),
    lambda route: (route.start, route.sections),
)
"""From the surest to the weakest."""


def twins(given: Sequence[Route], derived: Sequence[Route]) -> dict[int, Route]:
    """The derived route that each given one, by its place, stands for. None is used twice."""
    found: dict[int, Route] = {}
    free = dict(enumerate(derived))
    for likeness in _LIKENESSES:
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for other, route in free.items():
            alike[likeness(route)].append(other)
        candidates = [
            (_distance(route, derived[other]), place, other)
            for place, route in enumerate(given)
            if place not in found
            for other in alike.get(likeness(route), ())
        ]
        for _, place, other in sorted(candidates):
            if place not in found and other in free:
                found[place] = free.pop(other)
    return found


def _distance(one: Route, other: Route) -> tuple[int, bool]:
    sections = set(one.sections) ^ set(other.sections)
    return len(sections) + len(one.locks.items() ^ other.locks.items()), one.id != other.id
