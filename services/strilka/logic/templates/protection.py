"""Taking objects out of use: blocking, fencing and local control (RT-17)."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import TRUE, Expr, Needs, all_of
from strilka.logic.relays import PairRelays, SectionRelays, Switch
from strilka.logic.room import RelayRoom
from strilka.logic.templates.point import about, in_our_hands
from strilka.logic.templates.route import not_active
from strilka.plan.model import Position


def write(room: RelayRoom) -> None:
    for point in room.points.values():
        switch(point.blocked, TRUE)
    for signal in room.signals.values():
        switch(signal.blocked, TRUE)
    for section in room.sections.values():
        protection(room, section)
    for pair in room.pairs:
        local_control(pair)


def switch(latch: Switch, allowed: Expr) -> None:
    latch.on_accepted.when(latch.on_asked & allowed)
    latch.on.when(latch.on_accepted | latch.on.was & ~latch.off_asked)


def unheld(section: SectionRelays) -> Expr:
    return Needs(~section.held.was, Cause(CauseKind.HOSTILE, "section", section.name))


def protection(room: RelayRoom, section: SectionRelays) -> None:
    """Blocking a section closes a signal over it. A track is fenced only with no route at it."""
    usable: Expr = Needs(
        ~section.releasing.was, Cause(CauseKind.RELEASING, "section", section.name)
    )
    if section.in_station:
        switch(section.blocked, TRUE)
        usable &= Needs(~section.blocked.on, Cause(CauseKind.BLOCKED, "section", section.name))
    if section.fenced:
        leaving = [s for s in room.signals.values() if s.signal.approach == section.name]
        none_leaves = all_of(
            Needs(~signal.set.was, Cause(CauseKind.HOSTILE, "signal", signal.name))
            for signal in leaving
        )
        switch(section.fenced, unheld(section) & none_leaves)
        usable &= Needs(~section.fenced.on.was, Cause(CauseKind.FENCED, "section", section.name))
    section.usable.when(
        usable & all_of(in_our_hands(room.pair_of[point]) for point in section.section.points)
    )


def local_control(pair: PairRelays) -> None:
    """RT-5: not while a route holds it, nor while a train is received on a track that it feeds."""
    first = pair.points[0]
    switch(
        pair.local,
        all_of(Needs(~pair.held[lie].was, about(first, CauseKind.LOCKED, lie)) for lie in Position)
        & all_of(unheld(point.section) for point in pair.points)
        & all_of(not_active(route) for route in pair.receptions),
    )
