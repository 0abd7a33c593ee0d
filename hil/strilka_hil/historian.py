"""Sees every message of a virtual run, and objects if the voting system breaks its promises."""

from collections import defaultdict, deque

from strilka import wire
from strilka.bus.lamps import lamps_of
from strilka.bus.link import Packet
from strilka.bus.timing import CLOCK_TOLERANCE, HEARTBEAT_MS, LAPSE_MS
from strilka.bus.voter import Place, digest
from strilka.interlocking.cycle import Executor
from strilka.logic.machine import unpack
from strilka.plan.aspects import Aspect
from strilka_hil.rig import Rig

_DRIFT_MS = 40
_MOST_GAIN_MS = 800


class Historian:
    def __init__(self, rig: Rig) -> None:
        self.objections: list[str] = []
        self.closings: dict[str, int] = defaultdict(int)
        """How often each signal has gone to stop in the field."""
        self._rig = rig
        self._reference = Executor(rig.site, rig.logic)
        self._signers: dict[bytes, set[str]] = defaultdict(set)
        self._proposed: dict[bytes, tuple[bytes, int]] = {}
        first = rig.desk.picture.stations[0].entry
        self._first = Place.of(first.place)
        self._history = {self._first: first}
        self._latest_ms = rig.network.now_ms
        self._timed_ms = rig.network.now_ms - HEARTBEAT_MS
        self._gain_ms = 0.0
        self._outputs = deque([(rig.network.now_ms, first.outputs)], maxlen=256)
        self._obeyed: set[tuple[int, int]] = set()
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
        frame_bytes, proposed_ms = self._proposed.get(content, (b"", self._rig.network.now_ms))
        self._outputs.append((proposed_ms, entry.outputs))
        if not frame_bytes:
            return  # Proposed before we began to watch.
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
        self._see_time(frame, proposed_ms)
        if frame.command and parent is not None:
            letter = wire.Envelope.FromString(frame.command).letter
            if (serial := (letter.incarnation, letter.command.serial)) in self._obeyed:
                self._object(f"a command was taken again at {place}")
            self._obeyed.add(serial)
        logic = self._rig.logic
        relays = unpack(entry.state.relays, len(logic.relays))
        for name in self._rig.site.plan.signals:
            wanted = logic.by_name.get(("signal", name, "wanted"))
            called = logic.by_name.get(("signal", name, "shows_calling_on"), wanted)
            if wanted is None or called is None or relays[wanted.index] or relays[called.index]:
                self._told_to_open.add(name)

    def _see_time(self, frame: wire.Frame, proposed_ms: int) -> None:
        """Over no stretch may railway time gain so much that a 4 s delay is cut to 3 s (TD-1)."""
        real_ms = (proposed_ms - self._timed_ms) * (1 + 2 * CLOCK_TOLERANCE)
        self._gain_ms = max(0.0, self._gain_ms + frame.elapsed_ms / self._rig.site.speed - real_ms)
        self._timed_ms = proposed_ms
        if self._gain_ms > _MOST_GAIN_MS:
            self._object(f"railway time has gained {self._gain_ms:.0f} ms")

    def _see_acted(self, place: Place) -> None:
        if place > self._first and place not in self._history:
            self._object(f"the object controller acted on {place}, which was never agreed")
        self._acted = max(self._acted, place)

    def _see_drive(self, command: wire.DeviceCommand) -> None:
        """Whatever is driven must be just what one agreed entry says, and a recent one."""
        if not (command.signals or command.motors):
            return
        plan, now_ms = self._rig.site.plan, self._rig.network.now_ms
        lit = {each.signal: (each.steady, each.flashing) for each in command.signals}
        running = {each.point: each.drive for each in command.motors}
        for made_ms, outputs in reversed(self._outputs):
            motors = zip(plan.points, outputs.points, strict=True)
            if (
                now_ms + command.valid_ms <= made_ms + LAPSE_MS + _DRIFT_MS
                and lit == {[*plan.signals][place]: lamps for place, lamps in lamps_of(outputs)}
                and running == {name: up for name, up in motors if up}
            ):
                return
        self._object(f"the field was driven as no fresh agreed entry says: {lit} {running}")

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
