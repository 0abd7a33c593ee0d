"""The cab code in the rails (OB-1). It repeats the signal ahead, and is fed from that end."""

from collections import defaultdict
from collections.abc import Iterator

from strilka.logic.expr import TRUE, Expr, all_of, any_of
from strilka.logic.relays import CodeRelays, PassageRelays, RouteRelays, SignalRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.ahead import ahead_of_route, ahead_of_signal
from strilka.logic.templates.signal import calling
from strilka.plan.lines import along_line
from strilka.plan.model import SectionId, SectionKind, SignalKind
from strilka.routes.model import RouteKind

Joint = tuple[SectionId, SectionId]


def write(room: RelayRoom) -> None:
    done: set[Joint] = set()
    for signal in room.signals.values():
        if signal.signal.kind is not SignalKind.SHUNT:
            for joint, fed in in_rear(room, signal):
                if joint not in done:
                    done.add(joint)
                    behind_signal(room, joint, fed, signal)
    passages: dict[Joint, list[PassageRelays]] = defaultdict(list)
    for passage, held in room.passages.items():
        if passage.kind is RouteKind.TRAIN and passage.after:
            passages[passage.section, passage.after].append(held)
    for route in room.routes.values():
        if route.route.kind is RouteKind.TRAIN:
            admission(room, route)
    for joint, holders in passages.items():
        if joint not in done:
            in_route(room, joint, holders)


def in_rear(room: RelayRoom, signal: SignalRelays) -> Iterator[tuple[Joint, Expr]]:
    """The track that a signal stands at the end of, or the sections of the block before it.

    No code reaches a train through another, nor one that runs against the line's direction.
    """
    track, toward = room.track, signal.signal.into
    approach = room.plan.sections[signal.signal.approach]
    if approach.kind is SectionKind.TRACK and approach.plain:
        yield (approach.name, toward), TRUE
    end = room.arriving.get(track.before(signal.name))
    fed: Expr = end.receiving if end else TRUE
    for way in along_line(track, track.before(signal.name).back):
        if (section := track.section(way)) != toward:
            yield (section, toward), fed
            fed, toward = fed & room.sections[section].steady, section
        before = [track.signal_ahead(turn.way.back) for turn in track.onward(way)]
        if any(each and each.kind is not SignalKind.SHUNT for each in before):
            return


def behind_signal(room: RelayRoom, joint: Joint, fed: Expr, signal: SignalRelays) -> None:
    code, ahead = CodeRelays(room.circuit, *joint), ahead_of_signal(signal)
    code.fed.when(room.station.live & fed)
    code.yellow.when(code.fed & ahead.open)
    code.green.when(code.yellow & ahead.green)


def admission(room: RelayRoom, route: RouteRelays) -> None:
    """A train that passes a closed signal, or is called on, finds no code."""
    first, ahead = room.sections[route.signal.signal.into], ahead_of_route(room, route)
    route.admitted.when(
        route.active
        & ~calling(route.signal)
        & (route.set & route.signal.firm | route.admitted.was & (~route.set | first.entered))
    )
    route.short_of["yellow"].when(route.active & ~ahead.open)
    route.short_of["green"].when(route.active & ~ahead.green)


def in_route(room: RelayRoom, joint: Joint, holders: list[PassageRelays]) -> None:
    """A following route may share the passage, and then the lower of their codes is fed."""
    code = CodeRelays(room.circuit, *joint)
    code.fed.when(
        any_of(held.locked & any_of(route.admitted for route in held.routes) for held in holders)
        & room.station.live
        & all_of(
            ~held.locked | all_of(route.admitted | ~route.active for route in held.routes)
            for held in holders
        )
    )
    for lower, better, word in (
        (code.fed, code.yellow, "yellow"),
        (code.yellow, code.green, "green"),
    ):
        better.when(
            lower
            & ~any_of(
                held.locked & any_of(route.short_of[word] for route in held.routes)
                for held in holders
            )
        )
