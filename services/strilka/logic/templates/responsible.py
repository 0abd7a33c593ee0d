"""The two steps of a responsible command (DC-4), artificial release, and axle counter reset."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import Needs, any_of
from strilka.logic.relays import SectionRelays
from strilka.logic.room import RelayRoom

RESET_S = 3
"""How long the order to reset an axle counter stands, so that a lost message does not lose it."""


def write(room: RelayRoom) -> None:
    two_steps(room)
    for section in room.sections.values():
        artificial_release(room, section)
        axle_reset(section)


def two_steps(room: RelayRoom) -> None:
    """DC-4: confirmed neither too soon nor too late, and once. Preparing again starts afresh."""
    station, sections = room.station, room.sections.values()
    something_to_release = any_of(
        section.named
        & Needs(section.locked.was, Cause(CauseKind.NOT_LOCKED, "section", section.name))
        for section in sections
    )
    # Artificial release may name many sections. Any other command is one duty, named at both steps.
    station.for_duty.when(any_of(duty.named for duty in station.duties))
    possible = any_of(duty.possible for duty in station.duties)
    station.prepare_accepted.when(
        station.prepare_asked & (possible | ~station.for_duty & something_to_release)
    )
    waiting = station.prepared.was & ~station.prepare_accepted
    station.ripe.runs_while(waiting, room.timings.confirm_after_s)
    station.too_late.runs_while(waiting, room.timings.confirm_within_s)
    in_time = waiting & ~station.too_late.done
    station.confirm_accepted.when(
        station.confirm_asked
        & Needs(in_time, Cause(CauseKind.NOT_PREPARED))
        & Needs(station.ripe.done, Cause(CauseKind.TOO_SOON))
        & (~station.for_duty | possible)
    )
    station.prepared.when(station.prepare_accepted | in_time & ~station.confirm_accepted)


def artificial_release(room: RelayRoom, section: SectionRelays) -> None:
    """RT-16. It ends when the section unlocks, so that it never frees a later route."""
    station = room.station
    section.selected.when(
        station.prepared
        & section.locked.was
        & (
            station.prepare_accepted & section.named
            | ~station.prepare_accepted & section.selected.was
        )
    )
    section.releasing.when(
        section.locked.was
        & (station.confirm_accepted & section.selected.was | section.releasing.was)
    )
    section.release_delay.runs_while(section.releasing, room.timings.release_s)


def axle_reset(section: SectionRelays) -> None:
    """TD-3. The counter must be heard, and must be showing occupied."""
    if section.reset is None:
        return
    showing = section.detected & ~section.detected_clear
    section.reset.needs(Needs(showing, Cause(CauseKind.NOT_OCCUPIED, "section", section.name)))
    section.reset_delay.runs_while(section.resetting.was, RESET_S)
    section.resetting.when(
        section.reset.done | section.resetting.was & showing & ~section.reset_delay.done
    )
