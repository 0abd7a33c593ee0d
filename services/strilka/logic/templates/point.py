"""Points: when they may move, how they are driven, and what their detection means."""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import Expr, Needs, all_of, any_of
from strilka.logic.relays import PairRelays, PointRelays
from strilka.logic.room import RelayRoom
from strilka.plan.model import Position

PLUS, MINUS = Position.PLUS, Position.MINUS


def write(room: RelayRoom) -> None:
    for pair in room.pairs:
        freedom(room, pair)
        other_throws(pair)
        throwing(room, pair)
        failure(room, pair)
        for point in pair.points:
            detection(room, pair, point)
            control(pair, point)


def sent(sent_minus: Expr, lie: Position) -> Expr:
    return sent_minus if lie is MINUS else ~sent_minus


def about(point: PointRelays, kind: CauseKind, detail: str = "") -> Cause:
    return Cause(kind, "point", point.name, detail)


def freedom(room: RelayRoom, pair: PairRelays) -> None:
    """PT-1: never under a train, never once locked or blocked, and never in mid-throw."""
    first = pair.points[0]
    for lie in Position:
        pair.held[lie].when(any_of(held.locked for held in pair.passages[lie]))
    pair.free.when(
        Needs(room.station.live, Cause(CauseKind.NO_CONTROL))
        & Needs(~pair.moving.was, about(first, CauseKind.MOVING))
        & Needs(~pair.on_dummy.was, about(first, CauseKind.DUMMY))
        & all_of(
            Needs(~pair.held[lie].was, about(first, CauseKind.LOCKED, lie)) for lie in Position
        )
        & all_of(
            Needs(
                point.section.restored.was, Cause(CauseKind.LOCKED, "section", point.section.name)
            )
            & Needs(~point.blocked.on.was, about(point, CauseKind.BLOCKED))
            for point in pair.points
        )
    )
    pair.may_move.when(pair.free & all_of(point.section.vacant for point in pair.points))


def other_throws(pair: PairRelays) -> None:
    """PT-4: an auxiliary throw waives only occupancy. RT-17: the post's throw waives nothing."""
    first = pair.points[0]
    for lie in Position:
        pair.auxiliary[lie].needs(pair.free & at_rest(pair) & in_our_hands(pair))
    pair.local_accepted.when(
        (pair.local_asked[PLUS] | pair.local_asked[MINUS])
        & Needs(pair.local.on.was, about(first, CauseKind.LOCAL, "not"))
        & pair.may_move
        & at_rest(pair)
    )


def at_rest(pair: PairRelays) -> Expr:
    """It is not about to go back by itself (PT-3)."""
    return Needs(~pair.failed.was, about(pair.points[0], CauseKind.MOVING))


def in_our_hands(pair: PairRelays) -> Expr:
    return Needs(~pair.local.on.was, about(pair.points[0], CauseKind.LOCAL))


def throwing(room: RelayRoom, pair: PairRelays) -> None:
    """PT-1: a throw once begun is finished."""
    all_settled = all_of(point.settled for point in pair.points)
    for lie in Position:
        elsewhere = sent(pair.sent_minus.was, lie.other)
        by_hand = any_of(point.throw_asked[lie] & point.throw_accepted for point in pair.points)
        by_hand |= pair.local_asked[lie] & pair.local_accepted | pair.auxiliary[lie].done
        by_route = any_of(route.accepted for route in pair.routes[lie])
        pair.start[lie].when(
            elsewhere & (by_route | by_hand | pair.turn_back) | by_hand & ~all_settled
        )
        pair.drive[lie].when(pair.moving & sent(pair.sent_minus, lie))
    starting = pair.start[PLUS] | pair.start[MINUS]
    pair.moving.when(starting | pair.cut_off.coil & ~pair.failed)
    # After a cold start, a failed throw or a dummy, it is taken to have been sent where it shows.
    found = {
        lie: ~pair.known.was & all_of(point.shows[lie] for point in pair.points) for lie in Position
    }
    forget = pair.failed | pair.dummy["on"].done | pair.dummy["off"].done
    forget |= any_of(pair.dummy[lie.leg].done & ~pair.entered[lie].was for lie in Position)
    pair.known.when(starting | (found[PLUS] | found[MINUS] | pair.known.was) & ~forget)
    pair.sent_minus.when(
        pair.start[MINUS] | ~pair.start[PLUS] & (found[MINUS] | pair.sent_minus.was & ~found[PLUS])
    )


def failure(room: RelayRoom, pair: PairRelays) -> None:
    """PT-3: cut off when it takes too long, and sent back once, if PT-1 allows.

    A throw is also given up when the field lapses, or it would resume who knows when.
    """
    arrived = any_of(
        sent(pair.sent_minus.was, lie) & all_of(point.shows[lie] for point in pair.points)
        for lie in Position
    )
    pair.cut_off.runs_while(pair.moving.was & ~arrived, room.timings.throw_limit_s)
    pair.failed.when(pair.cut_off.done | pair.cut_off.coil & ~room.station.live)
    pair.turn_back.when(pair.failed.was & ~pair.returning.was & pair.may_move)
    pair.returning.when(pair.turn_back | pair.returning.was & pair.moving.was)
    acknowledged = any_of(point.acknowledge_asked for point in pair.points)
    thrown_well = pair.moving.was & ~pair.moving & ~pair.returning.was
    pair.stuck.when(pair.failed | pair.stuck.was & ~acknowledged & ~thrown_well)


def detection(room: RelayRoom, pair: PairRelays, point: PointRelays) -> None:
    """PT-2: plus, minus or none; and an alarm when it is lost without a command."""
    for lie in Position:
        detected = point.contact[lie] & ~point.contact[lie.other]
        point.shows[lie].when(detected & ~pair.on_dummy.was | pair.entered[lie].was)
        point.lies[lie].when(
            Needs(point.shows[lie] & sent(pair.sent_minus, lie), about(point, CauseKind.UNDETECTED))
            & Needs(pair.known & ~pair.moving, about(point, CauseKind.UNDETECTED))
        )
    where_sent = any_of(point.shows[lie] & sent(pair.sent_minus.was, lie) for lie in Position)
    point.settled.when(pair.known.was & ~pair.moving.was & where_sent)
    # What befell it while the field was silent is judged when the field is heard again.
    lay = point.lies[PLUS].was | point.lies[MINUS].was | pair.known.was & ~room.station.live.was
    point.trailed.when(
        lay & ~point.settled & room.station.live & ~pair.on_dummy.was
        | point.trailed.was & ~point.acknowledge_asked
    )


def control(pair: PairRelays, point: PointRelays) -> None:
    """RT-7: of use to a route if it is detected, and either in position or free to move.

    RT-17: so a blocked point can be used in the position where it lies.
    """
    for lie in Position:
        point.can_lie[lie].when(
            Needs(point.settled, about(point, CauseKind.UNDETECTED))
            & Needs(~pair.held[lie.other].was, about(point, CauseKind.HOSTILE, lie.other))
            & in_our_hands(pair)
            & (sent(pair.sent_minus.was, lie) | pair.may_move)
        )
    point.throw_accepted.when(
        (point.throw_asked[PLUS] | point.throw_asked[MINUS])
        & pair.may_move
        & at_rest(pair)
        & in_our_hands(pair)
    )
