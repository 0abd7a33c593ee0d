"""Which train goes next, and where. Only the panel is consulted, so a restart forgets nothing."""

from collections.abc import Iterator
from dataclasses import dataclass

from strilka.plan.model import SectionId, SectionKind, SignalId
from strilka.routes.model import Route, RouteKind
from strilka_hil.demonstration.panel import Panel, Train
from strilka_hil.demonstration.timetable import FAST, FREIGHT, JOURNEYS, Call, Service

_LONGEST_HOLD_S = 300
"""How long a freight train waits to be overtaken."""
_FIRST_TURN_S = 60
"""How long a clear single line is kept for the train that has waited longer."""
_MOST_EACH_WAY = 2


@dataclass(frozen=True)
class Wish:
    """A signal that a train needs, and the routes that it could be given now, the best first."""

    train: Train
    signal: str
    routes: tuple[Route, ...]


def wishes(panel: Panel) -> list[Wish]:
    """Those of the trains that have stood the longest come first."""
    found: list[Wish] = []
    for journey in JOURNEYS:
        for call, beyond in zip(journey, (*journey[1:], None), strict=True):
            found += _reception(panel, call)
            found += _departures(panel, call, beyond)
    return sorted(found, key=lambda wish: -wish.train.stood_s)


def next_to_start(panel: Panel, journey: tuple[Call, ...]) -> Service | None:
    """A freight train whenever there is room, and a fast one on its heels."""
    first = journey[0]
    if not all(map(panel.is_clear, first.line_in)) or _departure_set(panel, first.line_in):
        return None
    if not _has_room(panel, first):
        return None
    ahead = [t for call in journey for t in (*_coming(panel, call)[::-1], *_at(panel, call))]
    if ahead and ahead[0].service is FREIGHT:
        near = _fast_among(_at(panel, first) + _coming(panel, journey[1]))
        return None if near or len(ahead) > _MOST_EACH_WAY else FAST
    return FREIGHT if len(ahead) < _MOST_EACH_WAY else None


def _coming(panel: Panel, call: Call) -> list[Train]:
    """The nearest first."""
    trains = [t for t in panel.trains if t.east == call.east and t.section in call.line_in]
    return sorted(trains, key=lambda t: (-call.line_in.index(t.section), t.at_signal is None))


def _at(panel: Panel, call: Call) -> list[Train]:
    station = panel.station_of[call.tracks[0]]
    here = (t for t in panel.trains if panel.station_of.get(t.section) == station)
    return [train for train in here if train.east == call.east]


def _has_room(panel: Panel, call: Call) -> bool:
    return not call.passing_place or not (_coming(panel, call) or _at(panel, call))


def _departure_set(panel: Panel, line: tuple[str, ...]) -> bool:
    return any(route and route.to in line for route in map(panel.holder, panel.sections))


def _free_routes(panel: Panel, signal: str, ends: tuple[str, ...]) -> tuple[Route, ...]:
    return tuple(
        route
        for end in ends
        for route in panel.table.by_start[SignalId(signal)]
        if route.kind is RouteKind.TRAIN and route.to == end and panel.is_clear(end)
        if all(panel.is_clear(s) and not panel.sections[s]["locked"] for s in route.sections)
    )


def _reception(panel: Panel, call: Call) -> Iterator[Wish]:
    coming = _coming(panel, call)
    if coming and (train := coming[0]).service:
        aside = train.service is FREIGHT and (len(call.line_in) == 1 or _fast_among(coming[1:2]))
        tracks = call.tracks[::-1] if aside else call.tracks
        yield Wish(train, call.entry, _free_routes(panel, call.entry, tracks))


def _fast_among(trains: list[Train]) -> bool:
    return any(train.service is FAST for train in trains)


def _departures(panel: Panel, call: Call, beyond: Call | None) -> Iterator[Wish]:
    for train, track in _bound(panel, call):
        if train.service and (signal := panel.exit_from(track, call.east)):
            may_go = _may_take_line(panel, call, train) and (not beyond or _has_room(panel, beyond))
            if not may_go or _is_overtaken(panel, call, train, track):
                yield Wish(train, signal.name, ())
            else:
                yield Wish(train, signal.name, _free_routes(panel, signal.name, call.line_out[:1]))


def _bound(panel: Panel, call: Call) -> Iterator[tuple[Train, str]]:
    """Each train that is on one of the station's tracks, or is signalled onto it."""
    for train in _at(panel, call):
        route = panel.holder(train.section)
        if panel.plan.sections[SectionId(train.section)].kind is SectionKind.TRACK:
            yield train, train.section
        elif route and route.start == call.entry:
            yield train, route.to
    coming, route = _coming(panel, call), panel.route_from(call.entry)
    if coming and route and panel.is_open(call.entry) and coming[0].section == call.line_in[-1]:
        yield coming[0], route.to


def _is_overtaken(panel: Panel, call: Call, train: Train, track: str) -> bool:
    if train.service is FAST or call.passing_place or train.stood_s > _LONGEST_HOLD_S:
        return False
    if track in call.tracks[1:] and not train.stood_s:
        return True  # It was sent into the loop to stop there.
    behind = [each for each in _coming(panel, call) if each is not train]
    return len(call.tracks) > 1 and _fast_among(behind[:1] + _at(panel, call))


def _may_take_line(panel: Panel, call: Call, train: Train) -> bool:
    """BL-3. A train that waits at the other end of a single line has the next turn."""
    line = call.line_out
    if any(each.east != call.east and each.section in line for each in panel.trains):
        return False
    others = (each for journey in JOURNEYS for each in journey if each.line_out == line[::-1])
    waited_s = max(
        (t.stood_s for each in others if each is not call for t in _at(panel, each) if t.service),
        default=0,
    )
    clear_s = min(map(panel.clear_s, line))
    if waited_s and (not clear_s or (waited_s > train.stood_s and clear_s < _FIRST_TURN_S)):
        return False
    return not _departure_set(panel, line)
