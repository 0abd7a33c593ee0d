"""The station's state as JSON, for the screen and the HTTP API."""

import math
from collections import Counter
from typing import Any

from strilka import wire
from strilka.bus import topics
from strilka.bus.lamps import CODES, SUPPLIES
from strilka.bus.site import CHANNELS
from strilka.logic.refusal import holder
from strilka.plan.model import PointId, SectionId, SignalId
from strilka.routes.model import RouteKind
from strilka.workstation.alarms import alarms, channel_state
from strilka.workstation.cabs import cab_alarms, cabs_view
from strilka.workstation.line_view import lines_view
from strilka.workstation.overview import Overview
from strilka.workstation.picture import Picture
from strilka.workstation.readings import detection_view, fresh_readings

Json = dict[str, Any]


def view(overview: Overview, now_ms: int) -> Json:
    plan, stations = overview.site.plan, overview.stations
    simulation, lit = overview.simulation(now_ms), overview.lit(now_ms) or {}
    commanded = {name: aspect for each in stations for name, aspect in each.commanded().items()}
    readings = fresh_readings(overview, now_ms)
    counters: Counter[str] = Counter()
    for picture in stations:
        counters.update(_counters(picture))
    return {
        "name": plan.name,
        "stale": overview.is_stale(now_ms),
        "time_s": stations[0].entry.state.time_ms // 1000,
        "speed": overview.site.speed,
        "stations": {picture.name: _station(picture, now_ms) for picture in stations},
        "lines": lines_view(overview),
        "sections": {name: _section(overview, name, readings.get(name)) for name in plan.sections},
        "points": {name: _point(overview.showing("point", name)[0], name) for name in plan.points},
        "signals": {
            name: {
                "aspect": lit.get(name, commanded[name]).value,
                "commanded": commanded[name].value,
                **_route_from(overview.showing("signal", name)[0], name),
            }
            for name in plan.signals
        },
        "codes": [code for picture in stations for code in _codes(picture)],
        "prepared": next(filter(None, map(_prepared, stations)), None),
        "counters": dict(counters),
        "channels": {
            picture.site.service(name): _channel(picture, name, now_ms)
            for picture in stations
            for name in CHANNELS
        },
        "alarms": [
            {**alarm._asdict(), "station": picture.name}
            for picture in stations
            for alarm in alarms(picture, now_ms)
        ]
        + [
            {**each._asdict(), "station": stations[0].name} for each in cab_alarms(overview, now_ms)
        ],
        "cabs": cabs_view(overview, now_ms),
        "simulation": _simulation(simulation),
    }


def _station(picture: Picture, now_ms: int) -> Json:
    return {
        "stale": picture.is_stale(now_ms),
        "lamps": SUPPLIES[picture.entry.outputs.supply],
        "counters": _counters(picture),
        "prepared": _prepared(picture),
    }


def _counters(picture: Picture) -> dict[str, int]:
    return {_verb(counter.verb): counter.count for counter in picture.entry.state.counters}


def _codes(picture: Picture) -> list[Json]:
    names = list(picture.site.plan.sections)
    return [
        {"section": names[each.section], "toward": names[each.toward], "code": CODES[each.code]}
        for each in picture.entry.outputs.codes
    ]


def _dummy(picture: Picture, kind: str, name: str, *states: str) -> str | None:
    """What has been entered for an object on a dummy, which may be nothing."""
    if not picture.is_up(kind, name, "on_dummy"):
        return None
    return next((s for s in states if picture.is_up(kind, name, f"entered_{s}")), "unentered")


def _whole(seconds: float | None) -> int | None:
    return None if seconds is None else math.ceil(seconds)


def _verb(verb: wire.Verb) -> str:
    return wire.Verb.Name(verb).removeprefix("VERB_").lower()


def _section(overview: Overview, name: SectionId, reading: wire.Reading | None) -> Json:
    picture = overview.showing("section", name)[0]
    held = picture.is_up("section", name, "held")
    route = holder(picture.site.table, picture.logic, picture.relays, name) if held else None
    lock = None if picture.is_up("section", name, "restored") else "cold"
    if held:
        lock = route.kind.value if route else "part"
    return {
        "occupied": not overview.is_up("section", name, "clear"),
        "reported": overview.is_up("section", name, "reported"),
        "locked": lock is not None,
        # "part" is what an artificial release has left of a route.
        "lock": lock,
        "route": route.id if route else None,
        "release_s": _whole(picture.seconds_left("section", name, "release_delay")),
        "blocked": picture.is_up("section", name, "blocked"),
        "fenced": picture.is_up("section", name, "fenced"),
        "dummy": _dummy(picture, "section", name, "clear"),
        "detection": detection_view(overview.site.plan.sections[name], reading),
    }


def _point(picture: Picture, name: PointId) -> Json:
    pair = picture.site.plan.pair(name)[0]
    return {
        "position": picture.detection(name),
        "sent": "minus" if picture.is_up("pair", pair, "sent_minus") else "plus",
        "moving": picture.is_up("pair", pair, "moving"),
        "locked": any(picture.is_up("pair", pair, f"held_{lie}") for lie in ("plus", "minus")),
        "blocked": picture.is_up("point", name, "blocked"),
        "trailed": picture.is_up("point", name, "trailed"),
        "throw_failed": picture.is_up("pair", pair, "stuck"),
        "local": picture.is_up("pair", pair, "local"),
        "dummy": _dummy(picture, "pair", pair, "plus", "minus"),
    }


def _route_from(picture: Picture, name: SignalId) -> Json:
    routes = (
        picture.site.table.by_start.get(name, []) if picture.is_up("signal", name, "set") else []
    )
    route = next((each for each in routes if picture.is_up("route", each.id, "set")), None)
    full = picture.is_up("signal", name, "full")
    delay = f"{route.kind if route else RouteKind.TRAIN}_delay" if full else "short_delay"
    return {
        "route": route.id if route else None,
        "stripe": picture.is_up("signal", name, "stripe"),
        "blocked": picture.is_up("signal", name, "blocked"),
        "calling_s": _whole(picture.seconds_left("signal", name, "calling_limit")),
        "waiting": picture.is_up("signal", name, "waiting"),
        "full_lock": full and route is not None,
        "cancel_s": _whole(picture.seconds_left("signal", name, delay)) if route else None,
    }


def _prepared(picture: Picture) -> Json | None:
    prepared = picture.entry.state.prepared
    if not prepared.ticket:
        return None
    return {
        "station": picture.name,
        "verb": _verb(prepared.verb),
        "objects": list(prepared.objects),
        "operator": prepared.operator,
        "ripe": picture.is_up("station", "", "ripe"),
        "left_s": _whole(picture.seconds_left("station", "", "too_late")),
    }


def _channel(picture: Picture, name: str, now_ms: int) -> Json:
    letter = picture.latest(topics.RESULT, now_ms, name)
    return {
        "station": picture.name,
        "state": channel_state(picture, name, now_ms),
        "proposer": letter is not None and CHANNELS[letter.result.view % len(CHANNELS)] == name,
    }


def _simulation(simulation: wire.SimulatorState | None) -> Json | None:
    if simulation is None:
        return None
    return {
        "trains": [
            {
                "id": train.id,
                "section": train.section,
                "speed_kmh": round(train.speed_kmh, 1),
                "length_m": train.length_m,
                "driver": train.driver,
                "fitted": not train.unfitted,
                "emergency_brake": train.emergency_brake,
                "power_percent": train.power_percent,
                "brake_percent": train.brake_percent,
                "without_als": train.without_als,
                "stretches": [
                    {"piece": s.piece, "front_m": round(s.front_m, 1), "rear_m": round(s.rear_m, 1)}
                    for s in train.stretches
                ],
            }
            for train in simulation.trains
        ],
        "shunted": list(simulation.shunted),
        "failures": [
            {"kind": each.kind, "object": each.object, "fault": each.fault}
            for each in simulation.failures
        ],
        "findings": [
            {"kind": each.kind, "text": each.text, "time_s": each.time_ms // 1000}
            for each in simulation.findings
        ],
    }
