"""Routes: when one is accepted, how long it stands, and when its signal may be open."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import FALSE, TRUE, Expr, Needs, all_of, any_of
from strilka.logic.relays import PairRelays, PassageRelays, RouteRelays, SectionRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.ahead import ahead_of_route
from strilka.logic.templates.point import in_our_hands
from strilka.routes.model import RouteKind


def write(room: RelayRoom) -> None:
    for route in room.routes.values():
        conditions(room, route)
        acceptance(room, route)
        standing(room, route)
        readiness(room, route)


def must_be_clear(route: RouteRelays) -> list[SectionRelays]:
    """RT-7: all, but for the plain last section of a shunt."""
    exempt = route.berth if route.route.kind is RouteKind.SHUNT else None
    return [held.section for held in route.passages if held.section.name != exempt]


def room_on_line(room: RelayRoom, route: RouteRelays) -> Expr:
    """RT-7: the first block is clear. BL-6: or the block centre keeps this train off the last."""
    first_block = route.line.first_block if route.line else ()
    return all_of(room.sections[name].vacant for name in first_block) | route.escorted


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
    restored = Needs(section.restored.was, Cause(CauseKind.LOCKED, "section", section.name))
    return restored & Needs(unheld, Cause(CauseKind.HOSTILE, "section", section.name))


def has_direction(route: RouteRelays) -> Expr:
    """BL-3, BL-4."""
    if route.end is None:
        return TRUE
    right_way = route.end.receiving.was if route.inward else route.end.says["sending"].was
    return Needs(right_way, Cause(CauseKind.DIRECTION, "section", route.route.to))


def entered_afresh(pair: PairRelays) -> Expr:
    """RT-18: or routes that overlap in time would keep one entry alive for any number of trains."""
    cause = Cause(CauseKind.DUMMY, "point", pair.points[0].name, "unentered")
    return Needs(~pair.on_dummy.was | pair.entry_unused.was, cause)


def conditions(room: RelayRoom, route: RouteRelays) -> None:
    """What an ordinary route and calling-on both need. RT-5, RT-16, RT-17."""
    wanted = route.asked | route.calling_on.named if route.calling_on else route.asked
    signal = route.signal
    behind = room.sections[signal.signal.approach]
    unfenced = ~behind.fenced.on.was if behind.fenced else TRUE
    route.usable.when(
        (wanted | route.set.was)
        & Needs(room.station.live, Cause(CauseKind.NO_CONTROL))
        & has_direction(route)
        & Needs(~signal.blocked.on, Cause(CauseKind.BLOCKED, "signal", signal.name))
        & Needs(unfenced, Cause(CauseKind.FENCED, "section", behind.name))
        & all_of(held.section.usable for held in route.passages)
    )
    hostile = list(room.table.also_hostile.get(route.route.id, ()))
    if not route.passages:
        hostile += [other.route.id for other in route.signal.routes]
    route.lockable.when(
        wanted
        & all_of(available(held) for held in route.passages)
        & route.usable
        & all_of(in_our_hands(pair) for pair in room.far_throat.get(route, ()))
        & all_of(entered_afresh(room.pair_of[name]) for name in route.route.locks)
        & all_of(not_active(room.routes[other]) for other in hostile)
    )


def acceptance(room: RelayRoom, route: RouteRelays) -> None:
    """RT-7. RT-8: nothing remembers a request, so a refusal changes nothing.

    SG-2: calling-on locks its route too, over occupied track.
    """
    called = route.calling_on.done & ~route.set.was if route.calling_on else FALSE
    route.accepted.when(
        route.asked
        & route.lockable
        & all_of(section.vacant for section in must_be_clear(route))
        & all_of(room.points[name].can_lie[lie] for name, lie in route.route.locks.items())
        & room_on_line(room, route)
        | called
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
        # Once a train has run over it, only calling-on keeps the first section from releasing.
        for first in (held.section for held in route.passages[:1]):
            clear &= Needs(~first.passed, Cause(CauseKind.RELEASING, "section", first.name))
    else:
        clear = clear_for_shunt(room, route)
    stands = route.accepted | route.set.was
    route.intact.when(
        stands & route.usable & all_of(not_releasing(held.section) for held in route.passages)
    )
    route.lying.when(
        stands & all_of(room.points[name].lies[lie] for name, lie in route.route.locks.items())
    )
    route.clear.when(
        stands & route.intact & clear & room_on_line(room, route) & red_ahead(room, route)
    )
    route.ready.when(stands & route.clear & route.lying)


def not_releasing(section: SectionRelays) -> Expr:
    return Needs(~section.releasing, Cause(CauseKind.RELEASING, "section", section.name))


def red_ahead(room: RelayRoom, route: RouteRelays) -> Expr:
    """BL-2: no train departs towards a signal that could not stop it."""
    if route.line is None:
        return TRUE
    dark = ahead_of_route(room, route).dark
    return Needs(~dark, Cause(CauseKind.LAMP, "section", route.route.to))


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
    left_approach = approach.clear & ~berth.clear & (~approach.was_clear | berth.just_occupied)
    left_berth = signal.taken.was & berth.clear
    return clear & Needs(~left_approach & ~left_berth, in_use)
