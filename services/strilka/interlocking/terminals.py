"""Where reports enter the logic as inputs, and where its relays leave it as outputs."""

from collections.abc import Iterable
from typing import NamedTuple

from strilka import wire
from strilka.bus.lamps import LAMP_BITS, OPEN_ASPECTS
from strilka.logic.circuit import Logic
from strilka.logic.relays import FAR_WORDS
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan

_CLEAR, _OCCUPIED = wire.Occupancy.OCCUPANCY_CLEAR, wire.Occupancy.OCCUPANCY_OCCUPIED
_PLUS, _MINUS = wire.Detection.DETECTION_PLUS, wire.Detection.DETECTION_MINUS
_STOP, _OFF = wire.Aspect.ASPECT_UNSPECIFIED, wire.Drive.DRIVE_UNSPECIFIED
_CODES = (wire.Code.CODE_RED_YELLOW, wire.Code.CODE_YELLOW, wire.Code.CODE_GREEN)


class _Line(NamedTuple):
    heard: int
    hears: dict[str, int]
    says: dict[str, int]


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
                (number, at("signal", name, role))
                for number, aspect in OPEN_ASPECTS.items()
                if ("signal", name, role := f"shows_{aspect.name.lower()}") in logic.by_name
            ]
            for name in plan.signals
        ]
        self._drives = [
            (at("pair", first, "drive_plus"), at("pair", first, "drive_minus"))
            for first in (plan.pair(name)[0] for name in plan.points)
        ]
        self._stripes = _places(logic, "signal", plan.signals, "stripe")
        self._resets = _places(logic, "section", plan.sections, "resetting")
        self._supplies = [
            (wire.Supply.SUPPLY_BLACKOUT, at("station", "", "blackout")),
            (wire.Supply.SUPPLY_NIGHT, at("station", "", "night")),
        ]
        place: dict[str, int] = {name: index for index, name in enumerate(plan.sections)}
        self._codes = [
            (
                [place[name] for name in owner.split("\t")],
                [at(kind, owner, level) for level in ("fed", "yellow", "green")],
            )
            for kind, owner, role in logic.by_name
            if (kind, role) == ("code", "fed")
        ]
        self._escorts = {
            owner: at(kind, owner, role) for kind, owner, role in logic.by_name if kind == "escort"
        }
        self.lines = {
            end.line: _Line(
                at("end", end.name, "heard"),
                {word: at("end", end.name, f"far_{word}") for word in FAR_WORDS},
                {word: at("end", end.name, word) for word in FAR_WORDS},
            )
            for end in plan.ends
            if end.far_station != end.station
        }

    def inputs(self, track: wire.TrackReport, field: wire.ControllerReport, live: bool) -> bytes:
        """A list of the wrong length says nothing, and what nothing is said of is restrictive."""
        given = bytearray(self._count)
        if len(track.sections) == len(self._sections):
            for (clear, reported), state in zip(self._sections, track.sections, strict=True):
                given[clear] = state == _CLEAR
                given[reported] = given[clear] or state == _OCCUPIED
        if (len(field.points), len(field.lamps)) == (len(self._contacts), len(self._lamps)):
            given[self._live] = live and field.live
            for (plus, minus), detection in zip(self._contacts, field.points, strict=True):
                given[plus] = detection == _PLUS
                given[minus] = detection == _MINUS
            for lamps, proved in zip(self._lamps, field.lamps, strict=True):
                for bit, index in lamps:
                    given[index] = bool(proved & bit)
        for far in field.lines:
            if line := self.lines.get(far.line):
                given[line.heard] = True
                for word, index in line.hears.items():
                    given[index] = getattr(far, word)
        for escort in field.escorts:
            if (place := self._escorts.get(f"{escort.signal}\t{escort.line}")) is not None:
                given[place] = True
        return bytes(given)

    def outputs(self, relays: bytes) -> wire.Outputs:
        """Two aspects at once, or two directions, give neither."""
        outputs = wire.Outputs(all_stop=not relays[self._live])
        for aspects in self._aspects:
            shown = [number for number, index in aspects if relays[index]]
            outputs.signals.append(shown[0] if len(shown) == 1 else _STOP)
        for plus, minus in self._drives:
            if relays[plus] == relays[minus]:
                outputs.points.append(_OFF)
            else:
                outputs.points.append(
                    wire.Drive.DRIVE_PLUS if relays[plus] else wire.Drive.DRIVE_MINUS
                )
        outputs.stripes.extend(place for place, index in self._stripes if relays[index])
        outputs.resets.extend(place for place, index in self._resets if relays[index])
        for supply, index in self._supplies:
            if relays[index]:
                outputs.supply = supply
        for (section, toward), levels in self._codes:
            if relays[levels[0]]:
                code = _CODES[sum(relays[index] for index in levels[1:])]
                outputs.codes.add(section=section, toward=toward, code=code)
        for name, line in self.lines.items():
            outputs.lines.add(line=name, **{w: bool(relays[i]) for w, i in line.says.items()})
        return outputs


def _places(logic: Logic, kind: str, names: Iterable[str], role: str) -> list[tuple[int, int]]:
    """The place in the plan of each object that has such a relay, and the relay's index."""
    return [
        (place, logic.relay(kind, name, role).index)
        for place, name in enumerate(names)
        if (kind, name, role) in logic.by_name
    ]
