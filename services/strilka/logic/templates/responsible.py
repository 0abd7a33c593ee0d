"""The two steps of a responsible command (DC-4), and artificial release (RT-16)."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import Needs, any_of
from strilka.logic.relays import SectionRelays
from strilka.logic.room import RelayRoom


def write(room: RelayRoom) -> None:
    two_steps(room)
    for section in room.sections.values():
        artificial_release(room, section)


def two_steps(room: RelayRoom) -> None:
    """DC-4: confirmed neither too soon nor too late, and once. Preparing again starts afresh."""
    station, sections = room.station, room.sections.values()
    something_to_release = any_of(
        section.named
        & Needs(section.locked.was, Cause(CauseKind.NOT_LOCKED, "section", section.name))
        for section in sections
    )
    station.prepare_accepted.when(station.prepare_asked & something_to_release)
    waiting = station.prepared.was & ~station.prepare_accepted
    station.ripe.runs_while(waiting, room.timings.confirm_after_s)
    station.too_late.runs_while(waiting, room.timings.confirm_within_s)
    in_time = waiting & ~station.too_late.done
    station.confirm_accepted.when(
        station.confirm_asked
        & Needs(in_time, Cause(CauseKind.NOT_PREPARED))
        & Needs(station.ripe.done, Cause(CauseKind.TOO_SOON))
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
