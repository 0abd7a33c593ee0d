"""A channel that can be told to go wrong, with `fail channel A result|inputs|clock`.

Only a simulated railway runs it. The channel that guards real devices has no such switch.
"""

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Heard
from strilka.bus.topics import Role
from strilka.interlocking.channel import Channel

_CLOCK_GAIN = 30


class FaultyChannel(Channel):
    faults: frozenset[str] = frozenset()

    def subscriptions(self) -> list[str]:
        simulators = self.site.named(Role.SIMULATOR)
        states = [topics.SIMULATION.address(self.site.station, name) for name in simulators]
        return super().subscriptions() + states

    def receive(self, address: str, payload: bytes, now_ms: int) -> None:
        if topics.SIMULATION.path not in address:
            super().receive(address, payload, now_ms)
        elif (b"channel" in payload or self.faults) and (heard := self.link.inspect(payload)):
            self._take_faults(heard)

    def _take_faults(self, heard: Heard) -> None:
        letter = self.link.name[-1].upper()
        self.faults = frozenset(
            failure.fault
            for failure in heard.letter.simulator_state.failures
            if (failure.kind, failure.object) == ("channel", letter)
        )

    def _execute(self, parent: wire.Entry | None, frame: bytes) -> wire.Entry:
        entry = super()._execute(parent, frame)
        if "result" in self.faults:
            # The worst that it could get wrong: every signal green, and every point on the move.
            outputs = entry.outputs
            outputs.signals[:] = [wire.Aspect.ASPECT_GREEN] * len(outputs.signals)
            outputs.points[:] = [wire.Drive.DRIVE_MINUS] * len(outputs.points)
            outputs.all_stop = not outputs.all_stop
        return entry

    def _put_forward(self, frame: wire.Frame, parent: wire.Entry | None, now_ms: int) -> None:
        if "clock" in self.faults:
            frame.elapsed_ms *= _CLOCK_GAIN
        if "inputs" in self.faults:
            frame.reports[:] = [_all_clear(payload) for payload in frame.reports]
        super()._put_forward(frame, parent, now_ms)


def _all_clear(payload: bytes) -> bytes:
    envelope = wire.Envelope.FromString(payload)
    if envelope.letter.HasField("track_report"):
        sections = envelope.letter.track_report.sections
        sections[:] = [wire.Occupancy.OCCUPANCY_CLEAR] * len(sections)
        envelope.letter.sequence += 1
    return envelope.SerializeToString()
