"""What the onboard units show in their cabs: for the cab page, for `expect`, and as alarms."""

from collections.abc import Iterator
from typing import Any

from strilka import wire
from strilka.bus import topics
from strilka.language.steps import Expect
from strilka.names import fold
from strilka.workstation.alarms import Alarm
from strilka.workstation.outcome import Outcome, Status
from strilka.workstation.overview import Overview

_LIGHTS = {
    wire.CabLight.CAB_LIGHT_RED: "red",
    wire.CabLight.CAB_LIGHT_RED_YELLOW: "red-yellow",
    wire.CabLight.CAB_LIGHT_WHITE: "white",
    wire.CabLight.CAB_LIGHT_YELLOW: "yellow",
    wire.CabLight.CAB_LIGHT_GREEN: "green",
}
_WHY = {
    "signal": "too fast to stop at a signal",
    "buffer": "too fast to stop at a buffer",
    "limit": "too fast for a speed limit",
    "top-speed": "above the top speed",
    "red-yellow": "too fast at red-yellow",
    "red": "too fast at red",
    "authority": "too fast to stop within the authority",
    "no-position": "the position is not known",
    "vigilance": "the vigilance check was not answered",
    "rolling": "rolling away",
}


def _fresh(overview: Overview, now_ms: int) -> dict[str, wire.Cab]:
    letter = overview.stations[0].latest(topics.CABS, now_ms)
    return {cab.train: cab for cab in letter.cab_command.cabs} if letter else {}


def _trains(overview: Overview, now_ms: int) -> list[wire.Train]:
    simulation = overview.simulation(now_ms)
    return list(simulation.trains) if simulation else []


def cabs_view(overview: Overview, now_ms: int) -> dict[str, Any]:
    """A cab that is not freshly heard is left out, so that no old light can be shown."""
    return {name: _cab(cab) for name, cab in _fresh(overview, now_ms).items()}


def _cab(cab: wire.Cab) -> dict[str, Any]:
    ahead = {"kind": cab.next.kind, "name": cab.next.name, "distance_m": round(cab.next.distance_m)}
    return {
        "light": _LIGHTS.get(cab.light, "dark"),
        "lamp": cab.vigilance_lamp,
        "whistle": cab.whistle,
        "upper_handle": cab.upper_handle,
        "brake": None if cab.valve_held else {"cause": cab.brake_cause, "text": _why(cab)},
        "speed_kmh": round(cab.speed_kmh, 1),
        "permitted_kmh": round(cab.permitted_kmh, 1),
        "targets": [
            {"cause": t.cause, "distance_m": round(t.distance_m), "speed_kmh": round(t.speed_kmh)}
            for t in cab.targets
        ],
        "service_m_s2": round(cab.service_m_s2, 3),
        "lag_s": round(cab.lag_s, 1),
        "next": ahead if cab.HasField("next") else None,
        "error_m": round(cab.error_m, 1) if cab.HasField("head") else None,
        "moving_block": cab.moving_block,
        "offer": cab.offer or None,
    }


def _why(cab: wire.Cab) -> str:
    return _WHY.get(cab.brake_cause, cab.brake_cause)


def cab_alarms(overview: Overview, now_ms: int) -> Iterator[Alarm]:
    cabs = _fresh(overview, now_ms)
    for name, cab in cabs.items():
        if not cab.valve_held:
            text = f"Train {name} is under the emergency brake: {_why(cab)}."
            yield Alarm("emergency-brake", "train", name, text)
    for train in _trains(overview, now_ms):
        # A new train's unit has yet to speak, but its brake shows whether it has been missed.
        if train.emergency_brake and train.id not in cabs:
            text = f"The onboard unit of train {train.id} is silent, and its brake has applied."
            yield Alarm("onboard", "train", train.id, text)


def judge_cab(step: Expect, overview: Overview, now_ms: int) -> Outcome | None:
    """None while a unit that ought to speak has not, and has not yet been missed."""
    key = fold(step.name)
    cab = next((c for name, c in _fresh(overview, now_ms).items() if fold(name) == key), None)
    train = next((each for each in _trains(overview, now_ms) if fold(each.id) == key), None)
    if cab:
        seen = [_LIGHTS.get(cab.light, "dark")]
        seen += ["lamp" if cab.vigilance_lamp else "no-lamp"]
        seen += ["whistle" if cab.whistle else "no-whistle"]
        if not cab.valve_held:
            seen += ["brake", f"brake {cab.brake_cause}"]
        else:
            seen += ["brake" if train and train.emergency_brake else "no-brake"]
    elif train:
        seen = ["dark", "brake" if train.emergency_brake else "no-brake"]
        if not (train.unfitted or train.emergency_brake):
            return None
    elif overview.simulation(now_ms):
        return Outcome(Status.FAILED, f"There is no train {step.name}.")
    else:
        return None
    told = ", ".join(each for each in seen if each != "brake" or seen[-1] == "brake")
    status = Status.DONE if step.state in seen else Status.FAILED
    return Outcome(status, f"Cab {step.name}: {told}.")
