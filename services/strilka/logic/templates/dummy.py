"""Dummies (RT-18): under repair an object's detection is ignored, and its state is entered.

An entry holds for one use. It counts from the next cycle, as the command's own checks come first.
"""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import Needs, all_of, any_of
from strilka.logic.relays import PairRelays, SectionRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.point import about
from strilka.plan.model import Position


def write(room: RelayRoom) -> None:
    for pair in room.pairs:
        of_points(pair)
    for section in room.sections.values():
        if section.in_station:
            of_section(section)


def of_points(pair: PairRelays) -> None:
    """Both ends of a crossover go on together. An entry serves one route, until that lets go."""
    first, duty = pair.points[0], pair.dummy
    on = Needs(pair.on_dummy.was, about(first, CauseKind.DUMMY, "not"))
    duty["on"].needs(
        Needs(~pair.on_dummy.was, about(first, CauseKind.DUMMY))
        & Needs(~pair.moving.was & ~pair.failed.was, about(first, CauseKind.MOVING))
    )
    duty["off"].needs(on)
    pair.on_dummy.when(duty["on"].done | pair.on_dummy.was & ~duty["off"].done)
    for lie in Position:
        against = about(first, CauseKind.LOCKED, lie.other)
        duty[lie.leg].needs(on & Needs(~pair.held[lie.other].was, against))
        spent = pair.held[lie].was & ~pair.held[lie]
        pair.entered[lie].when(
            duty[lie.leg].done
            | pair.entered[lie].was & pair.on_dummy & ~duty[lie.other.leg].done & ~spent
        )
    used = any_of(route.accepted for lie in Position for route in pair.routes[lie])
    pair.entry_unused.when(
        any_of(duty[lie.leg].done for lie in Position)
        | pair.entry_unused.was & any_of(pair.entered.values()) & ~used
    )


def of_section(section: SectionRelays) -> None:
    """It cannot see the train, so its entry is spent as soon as one may have come onto it.

    With no entry it reads as unreported, so that it is neither clear nor a sign of a train.
    """
    duty, name = section.dummy, section.name
    on = Needs(section.on_dummy.was, Cause(CauseKind.DUMMY, "section", name, "not"))
    duty["on"].needs(Needs(~section.on_dummy.was, Cause(CauseKind.DUMMY, "section", name)))
    duty["off"].needs(on)
    duty["clear"].needs(on)
    section.on_dummy.when(duty["on"].done | section.on_dummy.was & ~duty["off"].done)
    # A train may draw up to the signal of a route that holds the section, and no further.
    # Whatever leaves a neighbour may have come here, with a route or without.
    undisturbed = all_of(
        ~(beside.was_clear & ~beside.clear & (beside.held.was | ~section.held.was))
        & ~(beside.clear & beside.occupied.was)
        & ~(beside.clear & ~beside.was_clear & section.held.was)
        for beside in section.neighbours
    )
    seen_to_come = section.detected_clear.was & ~section.detected_clear
    spent = section.held.was & ~section.held | seen_to_come
    section.entered_clear.when(
        duty["clear"].done | section.entered_clear.was & section.on_dummy & undisturbed & ~spent
    )
    entered = section.entered_clear.was
    section.reads_clear.when(section.detected_clear & ~section.on_dummy.was | entered)
    section.reads.when(section.detected & ~section.on_dummy.was | entered)
