"""Routes: when one is accepted, how long it stands, and when its signal may be open."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import TRUE, Expr, Needs, all_of, any_of
from strilka.logic.relays import PassageRelays, RouteRelays, SectionRelays
from strilka.logic.room import RelayRoom
from strilka.routes.model import RouteKind


def write(room: RelayRoom) -> None:
    for route in room.routes.values():
        acceptance(room, route)
        standing(room, route)
        readiness(room, route)


def must_be_clear(route: RouteRelays) -> list[SectionRelays]:
    """RT-7: all, but for the plain last section of a shunt."""
    exempt = route.berth if route.route.kind is RouteKind.SHUNT else None
    return [held.section for held in route.passages if held.section.name != exempt]


def first_block(room: RelayRoom, route: RouteRelays) -> list[SectionRelays]:
    return [room.sections[name] for name in route.line.first_block] if route.line else []


def not_releasing(section: SectionRelays) -> Expr:
    return Needs(~section.releasing, Cause(CauseKind.RELEASING, "section", section.name))


def not_active(route: RouteRelays) -> Expr:
    name = route.route.id
    return Needs(~route.active.was, Cause(CauseKind.HOSTILE, "route", name, name))


def available(held: PassageRelays) -> Expr:
    """RT-5: held by no other route. RT-6: but two shunts may share a track from its two ends."""
    section, side = held.section, held.passage.shared_from
    if side is None:
        return section.available
    rivals = [other for other in section.passages if other.passage.shared_from in (None, side)]
    unheld = ~any_of(rival.locked.was for rival in rivals)
    return (
        Needs(section.restored.was, Cause(CauseKind.LOCKED, "section", section.name))
        & Needs(unheld, Cause(CauseKind.HOSTILE, "section", section.name))
        & not_releasing(section)
    )


def acceptance(room: RelayRoom, route: RouteRelays) -> None:
    """RT-7. RT-8: nothing remembers a request, so a refusal changes nothing."""
    hostile = list(room.table.also_hostile.get(route.route.id, ()))
    if not route.passages:
        hostile += [other.route.id for other in route.signal.routes]
    route.accepted.when(
        route.asked
        & Needs(room.station.live, Cause(CauseKind.NO_CONTROL))
        & all_of(available(held) for held in route.passages)
        & all_of(section.vacant for section in must_be_clear(route))
        & all_of(room.points[name].can_lie[lie] for name, lie in route.route.locks.items())
        & all_of(section.vacant for section in first_block(room, route))
        & (route.direction.may_take if route.direction else TRUE)
        & all_of(not_active(room.routes[other]) for other in hostile)
    )


def standing(room: RelayRoom, route: RouteRelays) -> None:
    """RT-14 and PT-3 drop a route whole, and only while nothing has come onto it."""
    signal = route.signal
    if route.passages:
        whole = all_of(held.locked for held in route.passages)
        route.set.when((route.accepted | route.set.was) & whole)
        route.active.when((route.accepted | route.active.was) & route.passages[-1].locked)
    else:
        # Its signal stands at the station limit, so the train leaves the route as it enters.
        used = room.sections[signal.signal.into].just_occupied
        route.set.when(route.accepted | route.set.was & ~route.dropped & ~used)
        route.active.when(route.set)
    berth = [room.sections[route.berth]] if route.berth else []
    route.undisturbed.when(
        route.set.was
        & all_of(section.vacant for section in must_be_clear(route))
        & all_of(
            Needs(~section.just_occupied, Cause(CauseKind.OCCUPIED, "section", section.name))
            for section in berth
        )
    )
    cancelled = signal.short_delay.done & ~signal.full | signal.long_delay[route.route.kind].done
    throw_failed = any_of(room.pair_of[name].failed for name in route.route.locks)
    route.dropped.when(route.undisturbed & (cancelled | throw_failed))


def readiness(room: RelayRoom, route: RouteRelays) -> None:
    """RT-10: checked in every cycle for as long as the signal is open."""
    if route.route.kind is RouteKind.TRAIN:
        clear = all_of(section.vacant for section in must_be_clear(route))
    else:
        clear = clear_for_shunt(room, route)
    route.clear.when(
        (route.accepted | route.set.was)
        & clear
        & all_of(section.vacant for section in first_block(room, route))
        & all_of(not_releasing(held.section) for held in route.passages)
    )
    route.ready.when(
        (route.accepted | route.set.was)
        & route.clear
        & all_of(room.points[name].lies[lie] for name, lie in route.route.locks.items())
    )


def clear_for_shunt(room: RelayRoom, route: RouteRelays) -> Expr:
    """RT-11: the movement itself may occupy the route while it is still passing the signal."""
    signal = route.signal
    clear = all_of(
        section.vacant | signal.following & section.entered for section in must_be_clear(route)
    )
    if route.berth is None:
        return clear
    berth = room.sections[route.berth]
    in_use = Cause(CauseKind.OCCUPIED, "section", berth.name)
    clear &= Needs(berth.reported, in_use)
    if len(route.passages) > 1:
        return clear
    # The berth is the first section too, and may have been occupied from the start.
    approach = room.sections[signal.signal.approach]
    left_approach = approach.clear & ~berth.clear & (~approach.clear.was | berth.just_occupied)
    left_berth = signal.taken.was & berth.clear
    return clear & Needs(~left_approach & ~left_berth, in_use)
