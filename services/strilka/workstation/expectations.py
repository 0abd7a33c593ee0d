"""Judges the `expect` lines."""

from strilka import wire
from strilka.bus.lamps import CODES, SUPPLIES
from strilka.language.steps import Expect, ExpectVerdict
from strilka.names import fold
from strilka.plan.model import PointId, SectionId, SignalId
from strilka.workstation.cabs import judge_cab
from strilka.workstation.outcome import Outcome, Status
from strilka.workstation.overview import Overview
from strilka.workstation.readings import detection_view, fresh_readings

_STOPPED_KMH = 0.01
_DISTANCE_SHARE = 0.03
_DISTANCE_M = 3
_WORDS = {
    "alarm": "in alarm",
    "no-alarm": "not in alarm",
    "stripe": "striped",
    "no-stripe": "not striped",
}


def judge_verdict(step: ExpectVerdict, last: Outcome | None) -> Outcome:
    if last is None:
        return Outcome(Status.FAILED, "No command has been given yet.")
    if step.accepted:
        met = last.status is Status.ACCEPTED
    else:
        causes = [
            cause
            for cause in last.causes
            if cause.kind == step.cause
            and (not step.object or fold(cause.object) == fold(step.object))
        ]
        met = last.status is Status.REFUSED and bool(causes or not step.cause)
    return Outcome(Status.DONE if met else Status.FAILED, last.text)


def judge(step: Expect, picture: Overview, now_ms: int) -> Outcome | None:
    """None while nothing fresh is known, for a stale picture proves neither way."""
    if step.kind == "distance":
        return _judge_distance(step, picture, now_ms)
    if step.kind == "cab":
        return judge_cab(step, picture, now_ms)
    if step.kind == "train" and step.state.startswith(("below ", "above ")):
        return _judge_speed(step, picture, now_ms)
    if (seen := _observe(step, picture, now_ms)) is None:
        return None
    told = " and ".join(_WORDS.get(state, state) for state in seen)
    text = f"{step.kind.capitalize()} {step.name} is {told}."
    return Outcome(Status.DONE if step.state in seen else Status.FAILED, text)


def _judge_speed(step: Expect, picture: Overview, now_ms: int) -> Outcome | None:
    if (simulation := picture.simulation(now_ms)) is None:
        return None
    side, kmh = step.state.split()
    for train in simulation.trains:
        if fold(train.id) == fold(step.name):
            met = train.speed_kmh < float(kmh) if side == "below" else train.speed_kmh > float(kmh)
            text = f"Train {step.name} runs at {train.speed_kmh:.1f} km/h."
            return Outcome(Status.DONE if met else Status.FAILED, text)
    return Outcome(Status.FAILED, f"Train {step.name} is gone.")


def _judge_distance(step: Expect, picture: Overview, now_ms: int) -> Outcome | None:
    reading = fresh_readings(picture, now_ms).get(step.name)
    seen = detection_view(picture.site.plan.sections[SectionId(step.name)], reading)
    clear = picture.is_up("section", step.name, "clear")
    if reading is None or bool(seen["location"]) == clear:  # Readings come later than occupancy.
        return None
    if seen["location"] == "found":
        metres = seen["distance_m"]
        text = f"The nearest axle in {step.name} is {metres:.0f} m from its feed at {seen['feed']}."
        slack_m = max(_DISTANCE_M, _DISTANCE_SHARE * metres)
        met = step.state != "unknown" and abs(float(step.state) - metres) <= slack_m
    else:
        text = f"No axle is located in {step.name}: {seen['location'] or 'clear'}."
        met = step.state == "unknown"
    return Outcome(Status.DONE if met else Status.FAILED, text)


def _observe(step: Expect, picture: Overview, now_ms: int) -> list[str] | None:
    """Each state that is true of the object."""
    if step.kind in ("code", "lamps") or step.state.endswith("stripe"):
        simulation = picture.simulation(now_ms)
        return [_in_field(step, picture, simulation)] if simulation else None
    if step.kind == "signal":
        if (lit := picture.lit(now_ms)) is None:
            return None
        aspect = lit[SignalId(step.name)]
        return ["open" if aspect.is_open else "closed", aspect.value]
    if step.kind == "train":
        if (simulation := picture.simulation(now_ms)) is None:
            return None
        for train in simulation.trains:
            if fold(train.id) == fold(step.name):
                motion = "moving" if train.speed_kmh > _STOPPED_KMH else "stopped"
                return [motion, f"on {train.section}"]
        return ["gone"]
    if step.kind == "line":
        sender = picture.sender(step.name)
        return None if picture.is_stale(now_ms) else [f"from {sender}" if sender else "unset"]
    if any(each.is_stale(now_ms) for each in picture.showing(step.kind, step.name)):
        return None
    if step.kind == "point":
        point = PointId(step.name)
        if not step.state.endswith("alarm"):
            return [picture.detection(point)]
        stuck = picture.is_up("pair", picture.site.plan.pair(point)[0], "stuck")
        return ["alarm" if stuck or picture.is_up("point", point, "trailed") else "no-alarm"]
    return [
        "locked" if picture.is_up("section", step.name, "locked") else "unlocked",
        "clear" if picture.is_up("section", step.name, "clear") else "occupied",
    ]


def _in_field(step: Expect, picture: Overview, simulation: wire.SimulatorState) -> str:
    if step.kind == "lamps":
        return SUPPLIES[simulation.supplies[list(picture.site.plan.stations).index(step.name)]]
    if step.kind == "code":
        fed = {(each.section, each.toward): each.code for each in simulation.codes}
        return CODES[fed.get((step.name, step.toward), wire.Code.CODE_UNSPECIFIED)]
    return "stripe" if step.name in simulation.stripes else "no-stripe"
