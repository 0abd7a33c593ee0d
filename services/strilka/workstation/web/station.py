"""What the page needs to know of a station, and that never changes while it runs."""

import math
from collections import defaultdict

from strilka.bus.site import Site
from strilka.drawing.layout import lay_out
from strilka.drawing.model import Drawing, Stroke
from strilka.drawing.svg import for_screen
from strilka.language.parser import FAULTS
from strilka.plan.aspects import LAMPS, Lamp
from strilka.plan.lines import along_line, ways_onto_line
from strilka.plan.model import LineEnd, Plan, SectionKind, Signal, SignalKind
from strilka.plan.stations import split
from strilka.plan.track import Track, Way
from strilka.routes.model import Route

_GENTLE_BRAKING_MS2 = 0.25


def describe(site: Site) -> dict[str, object]:
    plan, track = site.plan, Track(site.plan)
    drawing = lay_out(plan)
    strokes_of = defaultdict(list)
    for number, stroke in enumerate(drawing.strokes):
        for way in stroke.ways:
            strokes_of[way.piece].append(number)
    return {
        "name": plan.name,
        "svg": for_screen(plan, drawing),
        "strokes": [_stroke(track, stroke) for stroke in drawing.strokes],
        "stations": [_station(each) for each in split(plan)],
        "sections": {
            name: {"kind": section.kind, "counts_axles": section.counts_axles}
            for name, section in plan.sections.items()
        },
        "points": {
            name: {"sections": [plan.points[each].section for each in plan.pair(name)]}
            for name in plan.points
        },
        "ends": [
            {
                "name": end.name,
                "line": end.line,
                "station": end.station,
                "section": end.sections[0],
                "outwards": _outwards(track, drawing, end),
            }
            for end in plan.ends
        ],
        "routes": [
            {
                "id": route.id,
                "kind": route.kind,
                "from": route.start,
                "to": route.to,
                "end_signal": route.end_signal,
                "main": route.main,
                "points": list(route.points.items()),
                "strokes": [n for piece in _pieces(track, route) for n in strokes_of[piece]],
            }
            for route in site.table.routes
        ],
        "aspects": {
            aspect: [[lamp, lamp in flashing] for lamp in Lamp if lamp in steady | flashing]
            for aspect, (steady, flashing) in LAMPS.items()
        },
        "faults": FAULTS,
        "starts": _starts(track),
    }


def _station(own: Plan) -> dict[str, object]:
    """What is shown on this station's word. A line's sections are on both its neighbours'."""
    return {
        "name": own.name,
        "section": list(own.sections),
        "point": list(own.points),
        "signal": list(own.signals),
    }


def _outwards(track: Track, drawing: Drawing, end: LineEnd) -> list[tuple[int, int]]:
    """The line's strokes, each with 1 if a train from this end runs along it to the right."""
    ways = {
        way
        for _, first in ways_onto_line(track)
        if track.head(first.back).name == end.limit
        for way in along_line(track, first)
    }
    return [
        (number, 1 if stroke.ways[0] in ways else -1)
        for number, stroke in enumerate(drawing.strokes)
        if not ways.isdisjoint((stroke.ways[0], stroke.ways[0].back))
    ]


def _stroke(track: Track, stroke: Stroke) -> dict[str, object]:
    ends = (track.head(stroke.ways[0].back), track.head(stroke.ways[-1]))
    return {
        "section": stroke.section,
        "legs": [[end.name, end.leg] for end in ends if end.leg],
        "pieces": [[way.piece, track.piece(way).length_m, way.forward] for way in stroke.ways],
    }


def _pieces(track: Track, route: Route) -> list[int]:
    """The track that a route runs over, as far as its table entry can be followed."""
    pieces: dict[int, None] = {}
    way: Way | None = track.beyond(route.start)
    while way and way.piece not in pieces and track.section(way) in route.sections:
        pieces[way.piece] = None
        turns = track.onward(way)
        lying = (t.way for t in turns if not t.point or route.points.get(t.point) is t.position)
        way = next(lying, None)
    return list(pieces)


def _starts(track: Track) -> list[dict[str, object]]:
    """Where a train may well be put: before a signal, or where a plain line begins."""
    plan = track.plan

    def suits(signal: Signal) -> bool:
        approach = plan.sections[signal.approach]
        return signal.kind is not SignalKind.SHUNT and approach.kind is not SectionKind.THROAT

    signals = sorted(
        filter(suits, plan.signals.values()), key=lambda s: s.kind is not SignalKind.ENTRY
    )
    places: list[tuple[Way, str]] = [(track.before(signal.name), signal.name) for signal in signals]
    if not places:
        places = [(way, "") for way in track.ways if not track.onward(way.back)]
    return [
        {
            "on": track.section(way),
            "toward": track.section(turn.way),
            "signal": signal,
            **_modest_train(plan.sections[track.section(way)].length_m),
        }
        for way, signal in places
        for turn in track.onward(way)
        if track.section(turn.way) != track.section(way)
    ]


def _modest_train(room_m: float) -> dict[str, int]:
    """One that fits the section, and can stop within it."""
    length_m = max(1, min(400, int(room_m / 3)))
    speed_kmh = 3.6 * math.sqrt(2 * _GENTLE_BRAKING_MS2 * max(room_m - length_m, 0))
    return {"length_m": length_m, "speed_kmh": max(5, min(80, int(speed_kmh // 10 * 10)))}
