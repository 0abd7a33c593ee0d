"""Turns the lines for the trial runs, and plays the stations at their far ends."""

from collections.abc import Callable, Iterator, Sequence

from strilka.logic.expr import Relay
from strilka.plan.model import LineEnd, Plan
from strilka.plan.track import Track
from strilka.proof.properties.blocks import Lines, Need
from strilka.proof.properties.paths import path_over
from strilka.proof.properties.terminals import Terminals
from strilka.routes.model import Route, RouteKind

_HANDSHAKE_CYCLES = 4


def needs_of(plan: Plan, routes: Sequence[Route]) -> dict[str, Need]:
    """How an end must be set for each departure onto a line that has a direction."""
    track = Track(plan)
    lines = Lines(track)
    return {
        route.id: need
        for route in (routes if plan.ends else ())
        if route.kind is RouteKind.TRAIN
        and (path := path_over(track, route.start, False, route.locks))
        and path.line
        and (need := lines.need(path.line))
    }


def turning(
    io: Terminals, outward: dict[LineEnd, int], every: int, lanes: Callable[[Relay], int]
) -> Iterator[dict[Relay, int]]:
    """The inputs of each cycle, until each end sends in its `outward` runs and else receives."""
    if not outward:
        return
    inward = {end: every ^ runs for end, runs in outward.items()}
    borders = [end for end in outward if end.far_station != end.station]
    yield {io.asked("end", e.name, "consent"): inward[e] for e in outward if e.semi_automatic}
    yield {io.asked("end", end.name, "turn"): runs for end, runs in outward.items()}
    yield {io.far(end, "claim"): inward[end] for end in borders}
    given = {io.far(end, "sending"): lanes(io.says(end, "consent")) for end in borders}
    for _ in range(_HANDSHAKE_CYCLES):
        yield given | {io.far(end, "consent"): lanes(io.says(end, "claim")) for end in borders}
