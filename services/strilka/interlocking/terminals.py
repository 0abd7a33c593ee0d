"""Where reports enter the logic as inputs, and where its relays leave it as outputs."""

from strilka import wire
from strilka.bus.lamps import LAMP_BITS, OPEN_ASPECTS
from strilka.logic.circuit import Logic
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan


class Terminals:
    def __init__(self, plan: Plan, logic: Logic) -> None:
        def at(kind: str, owner: str, role: str) -> int:
            return logic.relay(kind, owner, role).index

        self._count = logic.input_count
        self._live = at("station", "", "live")
        self.known_empty = at("station", "", "known_empty")
        self._sections = [
            (at("section", name, "clear"), at("section", name, "reported"))
            for name in plan.sections
        ]
        self._contacts = [
            (at("point", name, "plus_contact"), at("point", name, "minus_contact"))
            for name in plan.points
        ]
        self._lamps = [
            [
                (LAMP_BITS[lamp], at("signal", name, role))
                for lamp in Lamp
                if ("signal", name, role := f"{lamp.name.lower()}_lamp") in logic.by_name
            ]
            for name in plan.signals
        ]
        self._aspects = [
            [
                (number, at("signal", name, f"shows_{aspect.name.lower()}"))
                for number, aspect in OPEN_ASPECTS.items()
            ]
            for name in plan.signals
        ]
        self._drives = [
            (at("pair", first, "drive_plus"), at("pair", first, "drive_minus"))
            for first in (plan.pair(name)[0] for name in plan.points)
        ]

    def inputs(self, track: wire.TrackReport, field: wire.ControllerReport, live: bool) -> bytes:
        """A list of the wrong length says nothing, and what nothing is said of is restrictive."""
        given = bytearray(self._count)
        if len(track.sections) == len(self._sections):
            for (clear, reported), state in zip(self._sections, track.sections, strict=True):
                given[clear] = state == wire.Occupancy.OCCUPANCY_CLEAR
                given[reported] = given[clear] or state == wire.Occupancy.OCCUPANCY_OCCUPIED
        if (len(field.points), len(field.lamps)) == (len(self._contacts), len(self._lamps)):
            given[self._live] = live and field.live
            for (plus, minus), detection in zip(self._contacts, field.points, strict=True):
                given[plus] = detection == wire.Detection.DETECTION_PLUS
                given[minus] = detection == wire.Detection.DETECTION_MINUS
            for lamps, proved in zip(self._lamps, field.lamps, strict=True):
                for bit, index in lamps:
                    given[index] = bool(proved & bit)
        return bytes(given)

    def outputs(self, relays: bytes) -> wire.Outputs:
        """Two aspects at once, or two directions, give neither."""
        outputs = wire.Outputs(all_stop=not relays[self._live])
        for aspects in self._aspects:
            shown = [number for number, index in aspects if relays[index]]
            outputs.signals.append(shown[0] if len(shown) == 1 else wire.Aspect.ASPECT_UNSPECIFIED)
        for plus, minus in self._drives:
            if relays[plus] == relays[minus]:
                outputs.points.append(wire.Drive.DRIVE_UNSPECIFIED)
            else:
                outputs.points.append(
                    wire.Drive.DRIVE_PLUS if relays[plus] else wire.Drive.DRIVE_MINUS
                )
        return outputs
