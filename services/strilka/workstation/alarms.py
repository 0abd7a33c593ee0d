"""What is wrong at this moment, each fault traced to its object."""

from collections.abc import Iterator
from typing import NamedTuple

from strilka import wire
from strilka.bus import topics
from strilka.bus.lamps import LAMP_BITS
from strilka.bus.site import CHANNELS, PARTIES
from strilka.bus.timing import LAPSE_MS
from strilka.bus.topics import Role
from strilka.plan.aspects import Lamp
from strilka.plan.model import Signal, SignalKind
from strilka.workstation.picture import Picture

_Kind = wire.FieldFaultKind
_FIELD_FAULTS: dict[int, tuple[str, str, str]] = {
    _Kind.FIELD_FAULT_KIND_OVERLOAD: ("overload", "point", "The motor of point {} is overloaded."),
    _Kind.FIELD_FAULT_KIND_EARTH_LEAKAGE: ("earth-leakage", "point", "Point {} leaks to earth."),
    _Kind.FIELD_FAULT_KIND_MOTOR_READBACK: ("readback", "point", "Point {} is driven unbidden."),
    _Kind.FIELD_FAULT_KIND_SIGNAL_READBACK: (
        "readback",
        "signal",
        "Signal {} does not show what it is told to.",
    ),
    _Kind.FIELD_FAULT_KIND_FILAMENT: ("filament", "signal", "Signal {} is on a reserve filament."),
    _Kind.FIELD_FAULT_KIND_CHANNELS_DIFFER: (
        "controller",
        "service",
        "The object controller's own two channels differ.",
    ),
}
_CHANNEL_TROUBLE = {
    "other-plan": "runs a different plan, and is refused",
    "silent": "is silent, and is shut out",
    "shut-out": "disagreed with the other two, and is shut out",
    "joining": "has no state yet",
    "behind": "is not voting, and is shut out",
}


class Alarm(NamedTuple):
    kind: str
    object_kind: str
    object: str
    text: str


def channel_state(picture: Picture, name: str, now_ms: int) -> str:
    letter, link = picture.latest(topics.RESULT, now_ms, name), picture.link
    if letter is None:
        foreign = name in link.other_plans and now_ms - link.other_plans[name] < 2 * LAPSE_MS
        return "other-plan" if foreign else "silent"
    if picture.voter.shut_out(name):
        return "shut-out"
    result, latest = letter.result, picture.entry
    if not result.HasField("agreed"):
        return "joining"
    behind_ms = (latest.state.time_ms - result.entry.state.time_ms) / picture.site.speed
    lags = result.entry.place.era != latest.place.era or behind_ms > 2 * LAPSE_MS
    return "behind" if (lags or result.only_copies) and not picture.is_stale(now_ms) else "voting"


def alarms(picture: Picture, now_ms: int) -> list[Alarm]:
    found = list(_of_services(picture, now_ms))
    if not picture.is_stale(now_ms):
        found += _of_logic(picture)
    if letter := picture.latest(topics.FIELD, now_ms):
        found += _of_field(picture, letter.controller_report)
    if picture.site.part_of is None:
        return found
    return [
        alarm._replace(
            object=picture.site.service(alarm.object)
            if alarm.object in PARTIES and alarm.object_kind == "service"
            else alarm.object,
            text=f"{picture.name}: {alarm.text}",
        )
        for alarm in found
    ]


def _of_services(picture: Picture, now_ms: int) -> Iterator[Alarm]:
    if picture.is_stale(now_ms):
        yield Alarm("stale", "", "", "No two channels agree. Every signal goes to stop.")
    for name in CHANNELS:
        if trouble := _CHANNEL_TROUBLE.get(channel_state(picture, name, now_ms)):
            yield Alarm("channel", "service", name, f"Channel {name[-1].upper()} {trouble}.")
    field = picture.latest(topics.FIELD, now_ms)
    if field is None or not field.controller_report.live:
        how = "is silent" if field is None else "has dropped its outputs"
        yield Alarm("controller", "service", "object-controller", f"The object controller {how}.")
    for name in picture.site.named(Role.BLACKBOX):
        letter = picture.latest(topics.RECORDER, now_ms, name)
        if letter is None or not letter.recorder_report.recording:
            why = letter.recorder_report.trouble.rstrip(".") if letter else "it is silent"
            yield Alarm("blackbox", "service", name, f"The black box is not recording: {why}.")


def _of_logic(picture: Picture) -> Iterator[Alarm]:
    plan = picture.site.plan
    if any(not picture.is_up("section", name, "restored") for name in plan.sections):
        text = (
            "After a cold start, sections stay locked until they are released artificially. "
            "First put back any blocks, fences, dummies and local control: they are forgotten."
        )
        yield Alarm("cold-start", "", "", text)
    unreported = [name for name in plan.sections if not picture.is_up("section", name, "reported")]
    if len(unreported) == len(plan.sections):
        yield Alarm("unreported", "service", "track-circuit", "No section is reported.")
    else:
        for name in unreported:
            yield Alarm("unreported", "section", name, f"Section {name} is not reported.")
    for end in plan.ends:
        if end.far_station != end.station and not picture.is_up("end", end.name, "heard"):
            text = f"{end.far_station} is not heard, so line {end.line} cannot be turned."
            yield Alarm("line", "section", end.sections[0], text)
    for point in plan.points:
        if picture.is_up("point", point, "trailed"):
            text = f"Point {point} lost detection with no command. It may have been trailed."
            yield Alarm("trailed", "point", point, text)
        if picture.is_up("pair", point, "stuck"):
            names = "/".join(plan.pair(point))
            yield Alarm("throw-failed", "point", point, f"Point {names} did not complete a throw.")


def _of_field(picture: Picture, report: wire.ControllerReport) -> Iterator[Alarm]:
    for fault in report.faults:
        if fault.kind in _FIELD_FAULTS:
            kind, object_kind, text = _FIELD_FAULTS[fault.kind]
            yield Alarm(kind, object_kind, fault.object, text.format(fault.object))
    for signal, proved in zip(picture.site.plan.signals.values(), report.lamps, strict=False):
        for lamp in _lamps(signal) if proved else ():
            if not proved & LAMP_BITS[lamp]:
                text = f"The {lamp} lamp of signal {signal.name} has failed."
                yield Alarm("lamp", "signal", signal.name, text)


def _lamps(signal: Signal) -> list[Lamp]:
    if signal.kind is SignalKind.SHUNT:
        return [Lamp.BLUE, Lamp.WHITE]
    in_station = [Lamp.LOWER_YELLOW, Lamp.WHITE, Lamp.STRIPE] if signal.starts_trains else []
    return [Lamp.RED, Lamp.YELLOW, Lamp.GREEN, *in_station]
