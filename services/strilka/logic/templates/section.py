"""Train detection (TD-1), and the locking and release of sections (RT-13, RT-15, SY-3)."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import FALSE, TRUE, Expr, Needs, any_of
from strilka.logic.passages import Ending
from strilka.logic.relays import PassageRelays, SectionRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.signal import calling
from strilka.plan.model import SectionKind
from strilka.routes.model import RouteKind


def write(room: RelayRoom) -> None:
    for section in room.sections.values():
        detection(room, section)
        locking(room, section)
        progress(room, section)
        reversal(room, section)
    for held in room.passages.values():
        passage(room, held)


def detection(room: RelayRoom, section: SectionRelays) -> None:
    """TD-1: occupied at once, but clear only once no loss of shunt could explain it."""
    section.occupied.when(section.reported & ~section.clear)
    section.just_occupied.when(section.occupied & section.was_clear)
    section.clear_delay.runs_while(section.clear, room.timings.clear_s)
    section.steady.when(
        section.clear & (section.steady.was | section.clear_delay.done | room.station.known_empty)
    )
    section.vacant.when(Needs(section.steady, Cause(CauseKind.OCCUPIED, "section", section.name)))


def locking(room: RelayRoom, section: SectionRelays) -> None:
    """SY-3: in a station, locked from a cold start until it is released artificially."""
    if section.section.kind is SectionKind.BLOCK:
        section.restored.when(TRUE)
    else:
        section.restored.when(
            section.restored.was | section.release_delay.done | room.station.known_empty
        )
    section.held.when(any_of(held.locked for held in section.passages))
    section.locked.when(section.held | ~section.restored)
    section.available.when(
        Needs(section.restored.was, Cause(CauseKind.LOCKED, "section", section.name))
        & Needs(~section.held.was, Cause(CauseKind.HOSTILE, "section", section.name))
    )


def progress(room: RelayRoom, section: SectionRelays) -> None:
    """RT-13: follows the movement. An entry that leads nowhere is forgotten once it clears."""
    in_order = any_of(held.locked.was & is_its_turn(room, held) for held in section.passages)
    section.entered.when(
        section.held.was
        & (section.just_occupied & in_order | section.entered.was & ~section.steady)
    )
    gone_on = any_of(held.locked.was & has_gone_on(room, held) for held in section.passages)
    section.passed.when(
        section.held.was & (section.passed.was | section.entered.was & ~section.steady & gone_on)
    )


def reversal(room: RelayRoom, section: SectionRelays) -> None:
    """RT-15: the shunt has gone back past the signal that it stopped behind, on a new route.

    The news then passes from section to section along the rest of the old route.
    """
    shunts = [held for held in section.passages if held.passage.kind is RouteKind.SHUNT]
    reversed_here = any_of(
        held.locked.was & earlier_released(held) & section.entered.was & signal.taken.was
        for held in shunts
        for signal in room.behind.get((section.name, held.passage.before), ())
    )
    reversed_before = any_of(
        held.locked.was & earlier.locked.was & earlier.section.turned_back.was
        for held in shunts
        for earlier in held.earlier
    )
    section.turned_back.when(
        section.held.was & (section.turned_back.was | reversed_here | reversed_before)
    )


def earlier_released(held: PassageRelays) -> Expr:
    return ~any_of(earlier.locked.was for earlier in held.earlier)


def is_its_turn(room: RelayRoom, held: PassageRelays) -> Expr:
    if held.passage.before is None:
        return earlier_released(held)
    before = room.sections[held.passage.before]
    return before.entered.was & ~before.steady | earlier_released(held)


def has_gone_on(room: RelayRoom, held: PassageRelays) -> Expr:
    passage = held.passage
    after = room.sections[passage.after] if passage.after else None
    enters_next = after.just_occupied if after else FALSE
    if passage.ending in (Ending.ONWARD, Ending.BERTH):
        return enters_next
    # No later section will vouch for the movement, so in a first section the approach has to.
    real = room.signals[passage.signal].taken.was if passage.signal else held.section.entered.was
    if passage.ending is Ending.ONTO_BERTH and after:
        return enters_next | real & after.occupied
    return real


def passage(room: RelayRoom, held: PassageRelays) -> None:
    """Locked with its route, and released only by RT-13, RT-15, RT-14 (or PT-3), or RT-16."""
    held.locked.when(
        any_of(route.accepted for route in held.routes)
        | held.locked.was
        & (~left_behind(room, held) | called_onto(held))
        & ~any_of(route.dropped for route in held.routes)
        & ~held.section.release_delay.done
    )


def called_onto(held: PassageRelays) -> Expr:
    """SG-2: one train does not release the route in front of another that is being called on."""
    return any_of(
        route.set.was & calling(route.signal)
        for route in held.routes
        if route.calling_on and route.passages[0] is held
    )


def left_behind(room: RelayRoom, held: PassageRelays) -> Expr:
    """RT-13, RT-15."""
    section, passage = held.section, held.passage
    run_over = section.passed & section.steady
    if passage.ending is not Ending.BERTH:
        unused = section.turned_back & section.steady if passage.kind is RouteKind.SHUNT else FALSE
        return earlier_released(held) & (run_over | unused)
    if passage.signal is None:
        return earlier_released(held)
    # The berth is the whole route, so the approach section stands for the section before it.
    signal = room.signals[passage.signal]
    approach = room.sections[signal.signal.approach]
    came: Expr = signal.taken
    if passage.kind is RouteKind.SHUNT:
        # The signal opens onto wagons too, so what ran over the berth may be an earlier movement.
        came, run_over = signal.full & section.occupied, run_over & signal.taken.was
    return ~signal.open.was & (run_over | came & approach.steady)
