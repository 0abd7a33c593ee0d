"""`log show`: the recording as what changed on the railway, and who asked for it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from google.protobuf.message import DecodeError

from strilka import wire
from strilka.blackbox import words
from strilka.blackbox.agreement import Agreement, remember
from strilka.blackbox.cabs import CabWatcher, Change
from strilka.blackbox.film import Period, Shot
from strilka.blackbox.records import Kept, Note
from strilka.blackbox.segment import Damage
from strilka.blackbox.station import Station
from strilka.bus.lamps import ASPECT_BITS, LAMP_BITS, OPEN_ASPECTS
from strilka.bus.voter import Place, digest
from strilka.logic.machine import unpack
from strilka.names import fold

_ASPECTS = {bits: str(aspect) for aspect, bits in ASPECT_BITS.items()}
_RELAYS = {
    ("section", "locked"): ("lock", "is unlocked", "is locked"),
    ("section", "releasing"): ("lock", "ends its artificial release", "begins artificial release"),
    ("route", "set"): ("route", "is no longer set", "is set"),
    ("signal", "cancelling"): ("route", "ends its cancellation", "begins its cancellation"),
    ("point", "blocked"): ("lock", "is unblocked", "is blocked"),
    ("point", "trailed"): ("fault", "is no longer marked as trailed", "has been trailed"),
    ("pair", "stuck"): ("fault", "is no longer marked as stuck", "failed to throw"),
    ("line", "set"): ("direction", "is not set", "is set"),
}
"""The relays worth telling: the kind of line, and its words when each drops and when it picks."""

_OCCUPANCY = {0: "has no report", 1: "is occupied", 2: "is clear"}
_DETECTION = {0: "is not detected", 1: "is detected in plus", 2: "is detected in minus"}
_FAULTS = {1: "point", 2: "point", 3: "point", 4: "signal"}


class Line(NamedTuple):
    time_ms: int
    kind: str
    text: str
    objects: Sequence[str] = ()
    operator: str = ""


def story(
    shots: Iterable[Shot], period: Period, object_name: str = "", operator: str = ""
) -> Iterator[Line]:
    """Gaps and damage pass the filters by object and operator: they may hide what was sought."""
    teller: _Teller | None = None
    for time_ms, item, station, letter in shots:
        if isinstance(item, Damage):
            yield Line(time_ms, "damage", str(item))
        elif isinstance(item, Note):
            if item.kind == "gap":
                from_ms = item.facts["from_ms"]
                wanted = from_ms <= period.until_ms and time_ms >= period.since_ms
            else:
                wanted = time_ms in period and not (object_name or operator)
            if wanted and (text := words.note_words(item)):
                yield Line(time_ms, "gap" if item.kind == "gap" else "recorder", text)
        elif station and time_ms <= period.until_ms:
            if teller is None or not teller.station.runs_as(station):
                teller = _Teller(station)
            for line in teller.tell(item, letter):
                if time_ms in period and _concerns(line, object_name, operator):
                    yield line


def _concerns(line: Line, object_name: str, operator: str) -> bool:
    if operator and fold(operator) != fold(line.operator):
        return False
    return not object_name or fold(object_name) in map(fold, line.objects)


class _Teller:
    def __init__(self, station: Station) -> None:
        self.station = station
        self._routes = {
            route["id"]: [route["start"], *route["sections"], *route["points"], *route["flank"]]
            for route in station.routes
        }
        self._relays = [
            (index, kind, owner, role)
            for index, (kind, owner, role) in enumerate(station.relays)
            if (kind, role) in _RELAYS
        ]
        self._agreement = Agreement()
        self._cabs = CabWatcher()
        self._place = Place()
        self._time_ms = 0
        self._lines: list[Line] = []
        self._states: dict[tuple[str, ...], object] = {}
        self._faults: set[tuple[int, str]] = set()
        self._suspects: dict[str, set[str]] = {}
        self._asked: dict[tuple[str, int, int], Line] = {}
        self._quoted: dict[bytes, wire.Letter] = {}
        self._awaited: dict[tuple[int, int], Line] = {}

    def tell(self, kept: Kept, letter: wire.Letter) -> list[Line]:
        self._time_ms, self._lines = kept.time_ms, []
        body = letter.WhichOneof("body")
        if body in ("command", "instruction"):
            self._request(letter, kept.late)
        elif body == "result":
            self._result(letter, kept.late)
        elif body == "cab_command" and not kept.late:
            self._trains(self._cabs.outputs(letter.cab_command))
        elif body == "locomotive_report" and not kept.late:
            self._trains(self._cabs.inputs(letter.locomotive_report))
        elif not kept.late:
            self._report(letter, body or "")
        return self._lines

    def _say(self, kind: str, text: str, objects: Sequence[str] = (), operator: str = "") -> None:
        self._lines.append(Line(self._time_ms, kind, text, objects, operator))

    def _trains(self, changes: Iterable[Change]) -> None:
        for kind, train, text in changes:
            self._say(kind, f"train {train}: {text}", [train])

    def _differs(self, key: tuple[str, ...], value: object, usual: Sequence[object] = ()) -> bool:
        """A first value that is a usual one is no news."""
        old, self._states[key] = self._states.get(key), value
        return value not in usual if old is None else old != value

    def _request(self, letter: wire.Letter, late: bool) -> None:
        if letter.command.verb:
            kind, serial, operator = "command", letter.command.serial, letter.command.operator
            text, objects = words.command_words(letter.command), list(letter.command.objects)
            if letter.command.verb in (wire.Verb.VERB_ROUTE, wire.Verb.VERB_LOCK) and objects:
                objects += self._routes.get(objects[0], ())
        elif action := letter.instruction.WhichOneof("action"):
            kind, serial = "instruction", letter.instruction.serial
            text, objects = words.instruction_words(letter.instruction, action)
            operator = letter.instruction.operator
        else:
            return
        line = Line(self._time_ms, kind, f"{operator}: {text}", objects, operator)
        key = (letter.incarnation, serial)
        # An old verdict stays in the state, and must not make a replay seem to have been obeyed.
        if kind == "command" and not late and remember(self._asked, ("fresh", *key), line) is line:
            remember(self._awaited, key, line)
        if remember(self._asked, (kind, *key), line) is line:
            doubt = " (not proved fresh: heard late, or replayed)" if late else ""
            self._lines.append(line._replace(text=line.text + doubt))

    def _result(self, letter: wire.Letter, late: bool) -> None:
        result, name = letter.result, letter.sender
        if not late:
            if self._differs(("run", name), letter.incarnation, [letter.incarnation]):
                self._say("channel", f"{name} has restarted", [name])
            suspects, before = set(result.suspects), self._suspects.get(name, set())
            self._suspects[name] = suspects
            for other in sorted(suspects ^ before):
                verb = "suspects" if other in suspects else "no longer suspects"
                self._say("channel", f"{name} {verb} {other}", [name, other])
        signed = self._agreement.hear(letter)
        if result.frame:
            self._frame(letter)
        if signed and signed.place > self._place:
            self._place = signed.place
            self._entry(signed.entry)

    def _frame(self, letter: wire.Letter) -> None:
        try:
            frame = wire.Frame.FromString(letter.result.frame)
            command = wire.Envelope.FromString(frame.command).letter
        except DecodeError:
            return
        place, name = Place.of(frame.place), letter.sender
        if place < self._place:
            return
        if frame.HasField("founding"):
            how = "with its state carried over" if frame.founding.votes else "cold, all locked"
            how = "on an empty railway" if frame.founding.known_empty else how
            if self._differs(("era",), place.era):
                self._say("channel", f"{name} proposes to start the interlocking {how}", [name])
        if self._differs(("proposer",), name, [name]):
            self._say("channel", f"{name} takes over as the proposer", [name])
        if command.command.verb:
            remember(self._quoted, digest(letter.result.frame), command)

    def _entry(self, entry: wire.Entry) -> None:
        # Two channels vouch for the command in an agreed frame, even if the recorder missed it.
        if command := self._quoted.pop(entry.frame_digest, None):
            self._request(command, late=False)
        for verdict in entry.state.verdicts:
            if asked := self._awaited.pop((verdict.incarnation, verdict.serial), None):
                objects = [*asked.objects, *(cause.object for cause in verdict.causes)]
                text = f"{asked.text}: {words.verdict_words(verdict)}"
                self._say("verdict", text, list(dict.fromkeys(objects)), asked.operator)
        if self._differs(("relays",), entry.state.relays):
            relays = unpack(entry.state.relays, len(self.station.relays))
            for index, kind, owner, role in self._relays:
                if self._differs((kind, owner, role), relays[index], [0]):
                    about, *said = _RELAYS[kind, role]
                    objects = [owner, *self._routes.get(owner, ())] if kind == "route" else [owner]
                    noun = "point" if kind == "pair" else kind
                    self._say(about, f"{noun} {owner} {said[relays[index]]}", objects)
        for name, aspect in zip(self.station.signals, entry.outputs.signals, strict=False):
            if self._differs(("ordered", name), aspect, [0]):
                order = f"show {OPEN_ASPECTS.get(aspect, aspect)}" if aspect else "close"
                self._say("aspect", f"signal {name} is told to {order}", [name])

    def _report(self, letter: wire.Letter, body: str) -> None:
        if body == "controller_report":
            letter.controller_report.ClearField("acted")
        elif body == "device_command":
            letter.device_command.ClearField("valid_ms")
        elif body not in ("track_report", "device_report"):
            return
        if not self._differs((letter.topic,), getattr(letter, body).SerializeToString()):
            return
        if body == "track_report":
            self._track(letter.track_report)
        elif body == "controller_report":
            self._field(letter.controller_report)
        elif body == "device_report":
            self._lamps(letter.device_report)
        else:
            self._motors(letter.device_command)

    def _is_news(self, key: tuple[str, ...], value: int, usual: int) -> bool:
        """For a value that is zero until the devices have been heard."""
        return bool(value or key in self._states) and self._differs(key, value, [usual])

    def _track(self, report: wire.TrackReport) -> None:
        for name, state in zip(self.station.sections, report.sections, strict=False):
            if self._is_news(("occupancy", name), state, wire.Occupancy.OCCUPANCY_CLEAR):
                self._say("occupancy", f"section {name} {_OCCUPANCY.get(state, state)}", [name])

    def _field(self, report: wire.ControllerReport) -> None:
        if self._is_news(("live",), report.live, True):
            text = "is in control again" if report.live else "has let its outputs lapse"
            self._say("fault", f"the object controller {text}")
        for name, state in zip(self.station.points, report.points, strict=False):
            if self._is_news(("detection", name), state, wire.Detection.DETECTION_PLUS):
                self._say("detection", f"point {name} {_DETECTION.get(state, state)}", [name])
        faults: set[tuple[int, str]] = {(each.kind, each.object) for each in report.faults}
        for kind, name in sorted(faults ^ self._faults):
            what = f"{_FAULTS.get(kind, 'object controller')} {name}".strip()
            text = f"{what}: {words.enum_words(wire.FieldFaultKind, kind)} fault"
            self._say("fault", text if (kind, name) in faults else f"{text} has gone", [name])
        self._faults = faults

    def _lamps(self, report: wire.DeviceReport) -> None:
        for signal in report.signals:
            name, proved = signal.signal, signal.proved
            before = self._states.get(("proved", name), proved)
            self._states["proved", name] = proved
            for lamp, bit in LAMP_BITS.items():
                if isinstance(before, int) and (before ^ proved) & bit:
                    state = "is whole again" if proved & bit else "has failed"
                    self._say("fault", f"signal {name}: the {lamp} lamp {state}", [name])
            aspect = _ASPECTS.get((signal.steady, signal.flashing), "no lawful aspect")
            if self._differs(("shown", name), aspect, ["red", "blue"]):
                self._say("aspect", f"signal {name} shows {aspect}", [name])

    def _motors(self, command: wire.DeviceCommand) -> None:
        driven = {motor.point: motor.drive for motor in command.motors}
        for name in self.station.points:
            if self._differs(("motor", name), drive := driven.get(name, 0), [0]):
                state = f"runs to {words.enum_words(wire.Drive, drive)}" if drive else "is off"
                self._say("motor", f"point {name}: the motor {state}", [name])
