"""Sees every message of a virtual run, and objects if the voting system breaks its promises."""

from collections import defaultdict

from strilka import wire
from strilka.bus.link import Packet
from strilka.bus.timing import LAPSE_MS
from strilka.bus.voter import Place, digest
from strilka.interlocking.cycle import Executor
from strilka.logic.machine import unpack
from strilka.plan.aspects import Aspect
from strilka_hil.rig import Rig

_DRIFT_MS = 40


class Historian:
    def __init__(self, rig: Rig) -> None:
        self.objections: list[str] = []
        self.closings: dict[str, int] = defaultdict(int)
        """How often each signal has gone to stop in the field."""
        self._rig = rig
        self._reference = Executor(rig.site, rig.logic)
        self._signers: dict[bytes, set[str]] = defaultdict(set)
        self._proposed: dict[bytes, tuple[bytes, int]] = {}
        first = rig.desk.picture.entry
        self._first = Place.of(first.place)
        self._history = {self._first: first}
        self._latest_ms = rig.network.now_ms
        self._acted = Place()
        self._open: set[str] = set()
        self._told_to_open: set[str] = set()
        rig.network.taps.append(self._see)

    def _object(self, text: str) -> None:
        self.objections.append(f"at {self._rig.network.now_ms} ms: {text}")

    def _see(self, sender: str, packet: Packet) -> None:
        if not sender:
            return
        letter = wire.Envelope.FromString(packet.payload).letter
        if letter.HasField("result"):
            self._see_result(sender, letter.result)
        elif letter.HasField("controller_report"):
            self._see_acted(Place.of(letter.controller_report.acted))
        elif letter.HasField("device_command"):
            self._see_drive(letter.device_command)
        elif letter.HasField("simulator_state"):
            self._see_lamps(letter.simulator_state)

    def _see_result(self, sender: str, result: wire.Result) -> None:
        place, content = Place.of(result.entry.place), result.entry.SerializeToString()
        if place <= self._first:
            return
        if result.frame:
            self._proposed.setdefault(content, (result.frame, self._rig.network.now_ms))
        signers = self._signers[content]
        if sender not in signers:
            signers.add(sender)
            if len(signers) == 2:
                self._see_agreed(place, result.entry, content)

    def _see_agreed(self, place: Place, entry: wire.Entry, content: bytes) -> None:
        if self._history.setdefault(place, entry) is not entry:
            self._object(f"two different entries were agreed at {place}")
        if content not in self._proposed:
            return  # Proposed before we began to watch.
        frame_bytes, proposed_ms = self._proposed[content]
        self._latest_ms = max(self._latest_ms, proposed_ms)
        frame, parent = wire.Frame.FromString(frame_bytes), None
        if not frame.HasField("founding"):
            parent = self._history.get(Place(place.era, place.number - 1))
            if parent is None or frame.parent != digest(parent.SerializeToString()):
                self._object(f"the entry at {place} does not follow the one agreed before it")
        elif frame.founding.known_empty:
            self._object("a railway in use was taken to be empty")
        elif frame.founding.votes:
            base = wire.Envelope.FromString(frame.founding.votes[0]).letter.result.entry
            if Place.of(base.place) < self._acted:
                self._object(f"era {place.era} forgets what was acted on at {self._acted}")
        if self._reference.execute(parent, frame_bytes) != entry:
            self._object(f"a wrong result was agreed at {place}")
        logic = self._rig.logic
        relays = unpack(entry.state.relays, len(logic.relays))
        for name in self._rig.site.plan.signals:
            wanted = logic.by_name.get(("signal", name, "wanted"))
            if wanted is None or relays[wanted.index]:
                self._told_to_open.add(name)

    def _see_acted(self, place: Place) -> None:
        if place > self._first and place not in self._history:
            self._object(f"the object controller acted on {place}, which was never agreed")
        self._acted = max(self._acted, place)

    def _see_drive(self, command: wire.DeviceCommand) -> None:
        """Whatever is driven must be in one agreed entry, and a recent one."""
        if not (command.signals or command.motors):
            return
        plan = self._rig.site.plan
        driven = (
            {each.signal for each in command.signals},
            {each.point for each in command.motors},
        )
        for entry in list(self._history.values())[-32:]:
            signals = {
                name for name, up in zip(plan.signals, entry.outputs.signals, strict=True) if up
            }
            motors = {
                name for name, up in zip(plan.points, entry.outputs.points, strict=True) if up
            }
            if driven == (signals, motors):
                return
        self._object(f"the field was driven as no agreed entry says: {driven}")

    def _see_lamps(self, state: wire.SimulatorState) -> None:
        shown = zip(self._rig.site.plan.signals, state.aspects, strict=True)
        now_open: set[str] = {name for name, aspect in shown if Aspect(aspect).is_open}
        for name in now_open - self._open:
            if name not in self._told_to_open:
                self._object(f"signal {name} opened with no command")
            self._told_to_open.discard(name)
        for name in self._open - now_open:
            self.closings[name] += 1
        if now_open and self._rig.network.now_ms - self._latest_ms > LAPSE_MS + _DRIFT_MS:
            self._object(f"{sorted(now_open)} stayed open for over a second with no new entry")
        self._open = now_open
