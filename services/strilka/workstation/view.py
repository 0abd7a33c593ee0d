"""The station's state as JSON, for the screen and the HTTP API."""

import math
from typing import Any

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Link
from strilka.bus.site import CHANNELS
from strilka.logic.refusal import holder
from strilka.plan.model import PointId, SectionId, SignalId
from strilka.routes.model import RouteKind
from strilka.workstation.alarms import alarms, channel_state
from strilka.workstation.picture import Picture

Json = dict[str, Any]


def view(picture: Picture, link: Link, now_ms: int) -> Json:
    plan, state = picture.site.plan, picture.entry.state
    commanded, lit = picture.commanded(), picture.lit(now_ms) or {}
    return {
        "name": plan.name,
        "stale": picture.is_stale(now_ms),
        "time_s": state.time_ms // 1000,
        "speed": picture.site.speed,
        "sections": {name: _section(picture, name) for name in plan.sections},
        "points": {name: _point(picture, name) for name in plan.points},
        "signals": {
            name: {
                "aspect": lit.get(name, commanded[name]).value,
                "commanded": commanded[name].value,
                **_route_from(picture, name),
            }
            for name in plan.signals
        },
        "prepared": _prepared(picture),
        "counters": {_verb(counter.verb): counter.count for counter in state.counters},
        "channels": {name: _channel(picture, link, name, now_ms) for name in CHANNELS},
        "alarms": [alarm._asdict() for alarm in alarms(picture, link, now_ms)],
        "simulation": _simulation(picture.simulation(now_ms)),
    }


def _whole(seconds: float | None) -> int | None:
    return None if seconds is None else math.ceil(seconds)


def _verb(verb: wire.Verb) -> str:
    return wire.Verb.Name(verb).removeprefix("VERB_").lower()


def _section(picture: Picture, name: SectionId) -> Json:
    held = picture.is_up("section", name, "held")
    route = holder(picture.site.table, picture.logic, picture.relays, name) if held else None
    lock = None if picture.is_up("section", name, "restored") else "cold"
    if held:
        lock = route.kind.value if route else "part"
    return {
        "occupied": not picture.is_up("section", name, "clear"),
        "reported": picture.is_up("section", name, "reported"),
        "locked": lock is not None,
        # "part" is what an artificial release has left of a route.
        "lock": lock,
        "route": route.id if route else None,
        "release_s": _whole(picture.seconds_left("section", name, "release_delay")),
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
        "waiting": picture.is_up("signal", name, "waiting"),
        "full_lock": full and route is not None,
        "cancel_s": _whole(picture.seconds_left("signal", name, delay)) if route else None,
    }


def _prepared(picture: Picture) -> Json | None:
    prepared = picture.entry.state.prepared
    if not prepared.ticket:
        return None
    return {
        "verb": _verb(prepared.verb),
        "objects": list(prepared.objects),
        "operator": prepared.operator,
        "ripe": picture.is_up("station", "", "ripe"),
        "left_s": _whole(picture.seconds_left("station", "", "too_late")),
    }


def _channel(picture: Picture, link: Link, name: str, now_ms: int) -> Json:
    letter = picture.latest(topics.RESULT, now_ms, name)
    return {
        "state": channel_state(picture, link, name, now_ms),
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
