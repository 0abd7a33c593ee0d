"""What changed in the locomotives' cabs, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from strilka import wire
from strilka.blackbox.words import enum_words


class Change(NamedTuple):
    kind: str
    train: str
    text: str


class CabWatcher:
    def __init__(self) -> None:
        self._cabs: dict[str, wire.Cab] = {}
        self._handles: dict[tuple[str, int], wire.Handles] = {}

    def outputs(self, command: wire.CabCommand) -> Iterator[Change]:
        before, self._cabs = self._cabs, {cab.train: cab for cab in command.cabs}
        for train in sorted(before.keys() - self._cabs.keys()):
            yield Change("cab", train, "the unit is silent")
        for train, cab in self._cabs.items():
            old = before.get(train)
            if old is None or old.trip != cab.trip:
                old = wire.Cab(valve_held=True)
            if cab.light != old.light:
                light = enum_words(wire.CabLight, cab.light).replace(" ", "-")
                yield Change("cab", train, f"the cab light is {light if cab.light else 'dark'}")
            if cab.vigilance_lamp and not old.vigilance_lamp:
                yield Change("vigilance", train, "the vigilance lamp lights")
            if cab.whistle and not old.whistle:
                yield Change("vigilance", train, "the whistle sounds")
            if cab.valve_held and not old.valve_held:
                yield Change("brake", train, "the unit releases the brake")
            elif not cab.valve_held and (old.valve_held or cab.brake_cause != old.brake_cause):
                speeds = f"{cab.speed_kmh:.0f} km/h, with {cab.permitted_kmh:.0f} permitted"
                yield Change("brake", train, f"the unit brakes for {cab.brake_cause} at {speeds}")

    def inputs(self, report: wire.LocomotiveReport) -> Iterator[Change]:
        before, self._handles = self._handles, {}
        for each in report.locomotives:
            old = before.get((each.train, each.trip), wire.Handles())
            for new in each.handles:
                if new.time_ms > old.time_ms:
                    yield from (Change("handle", each.train, text) for text in _moves(old, new))
                    old = new
            self._handles[each.train, each.trip] = old


def _moves(old: wire.Handles, new: wire.Handles) -> Iterator[str]:
    if new.without_als != old.without_als:
        yield f'the "without ALS" switch is turned {"on" if new.without_als else "off"}'
    lower, upper = new.lower and not old.lower, new.upper and not old.upper
    if lower and upper:
        yield "both vigilance handles are pressed"
    elif lower or upper:
        yield f"the {'lower' if lower else 'upper'} vigilance handle is pressed"
