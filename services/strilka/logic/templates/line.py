"""The direction of a line that has both its ends on the plan (BL-3)."""

from strilka.logic.expr import FALSE, Expr, all_of, any_of
from strilka.logic.relays import DirectionRelays
from strilka.logic.room import RelayRoom


def write(room: RelayRoom) -> None:
    for usual, reverse in room.lines:
        direction(usual, reverse, at_first=room.station.known_empty)
        direction(reverse, usual, at_first=FALSE)


def direction(this: DirectionRelays, other: DirectionRelays, at_first: Expr) -> None:
    """A departure turns the line, if all of it is clear and no departure is set the other way."""
    this.may_take.when(
        this.set.was
        | all_of(section.steady for section in this.sections)
        & ~any_of(route.active.was for route in other.routes)
    )
    this.taking.when(any_of(route.accepted for route in this.routes))
    this.set.when(this.taking | (at_first | this.set.was) & ~other.taking)
