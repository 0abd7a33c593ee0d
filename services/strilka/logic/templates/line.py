"""The direction of a line that has both its ends on the plan (BL-3)."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import FALSE, Expr, Needs, all_of, any_of
from strilka.logic.relays import DirectionRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.route import not_active


def write(room: RelayRoom) -> None:
    for usual, reverse in room.lines:
        direction(usual, reverse, at_first=room.station.known_empty)
        direction(reverse, usual, at_first=FALSE)


def direction(this: DirectionRelays, other: DirectionRelays, at_first: Expr) -> None:
    """A departure turns the line, if all of it is clear and no departure is set the other way."""
    begins = this.routes[0].route.to if this.routes else ""
    this.may_take.when(
        Needs(this.set.was, Cause(CauseKind.DIRECTION, "section", begins))
        | all_of(section.vacant for section in this.sections)
        & all_of(not_active(route) for route in other.routes)
    )
    this.taking.when(any_of(route.accepted for route in this.routes))
    this.set.when(this.taking | (at_first | this.set.was) & ~other.taking)
