"""Every section's track circuit or axle counter, with what stands on it and what ails it."""

from collections import Counter
from collections.abc import Collection

from strilka.plan.detection import neighbours
from strilka.plan.model import SectionId
from strilka.plan.track import Track
from strilka_hil.simulator.axle_heads import TROLLEY_AXLES, AxleHeads, axles_of
from strilka_hil.simulator.circuit import TrackCircuit
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.train import Span, Train


class Detectors:
    def __init__(self, track: Track, trains: Collection[Train]) -> None:
        """`trains` is the railway's own collection, which changes as they come and go."""
        self.circuits: dict[SectionId, TrackCircuit] = {}
        self.heads: dict[SectionId, AxleHeads] = {}
        self.shunted: set[SectionId] = set()
        """By hand, in the middle."""
        self.faults: dict[SectionId, set[str]] = {}
        self.down: frozenset[SectionId] = frozenset()
        """The sections whose receivers are down, or whose counted axles are really there."""
        self.changes = 0
        """Rises whenever a receiver or a head has something new to report."""
        self.changed: set[SectionId] = set()
        """Whose it has been, for whoever reports them to empty."""
        self.feeds_changed: set[SectionId] = set()
        self._track = track
        self._trains = trains
        self._wheels: Counter[SectionId] = Counter()
        plan, beside = track.plan, neighbours(track)
        pieces: dict[SectionId, list[int]] = {name: [] for name in plan.sections}
        for index, piece in enumerate(plan.pieces):
            pieces[piece.section].append(index)
        for name, section in plan.sections.items():
            if section.circuit is None:
                self.heads[name] = AxleHeads(section)
                continue
            tones = (c.tone for other in beside[name] if (c := plan.sections[other].circuit))
            self.circuits[name] = TrackCircuit(section, section.circuit, next(tones, None))
            self.circuits[name].lay(track, pieces[name])

    def shunt(self, section: SectionId, on: bool) -> None:
        if on != (section in self.shunted):
            self.shunted ^= {section}
            self._count(section, "", TROLLEY_AXLES if on else -TROLLEY_AXLES)
            self._sense(section)

    def fail(self, section: SectionId, fault: str | None) -> None:
        """With no fault, it mends them all."""
        heads = self.heads.get(section)
        if fault == "miscount" and not heads:
            raise Refusal(f"Section {section} has a track circuit, and so counts no axles.")
        if fault is None:
            self.faults.pop(section, None)
        else:
            self.faults.setdefault(section, set()).add(fault)
        if heads:
            if fault is None:
                heads.repair()
            heads.failed |= fault == "receiver"
            self._count(section, "", int(fault == "miscount"))
        self._sense(section)

    def enter(self, train: Train, span: Span, before: Span | None) -> None:
        """The train has come onto a span, from the one `before`."""
        self._wheels[span.section] += 1
        if before is None or before.section != span.section:
            self._count(
                span.section, self._track.head(span.way.back).name, axles_of(train.length_m)
            )
            self._sense(span.section)

    def leave(self, train: Train, span: Span, after: Span | None) -> None:
        self._wheels[span.section] -= 1
        if after is None or after.section != span.section:
            self._count(span.section, self._track.head(span.way).name, -axles_of(train.length_m))
            self._sense(span.section)

    def is_shared(self, train: Train) -> bool:
        """Whether another train has wheels on the section of this one's head."""
        section = train.section
        return self._wheels[section] > sum(span.section == section for span in train.spans)

    def follow_trains(self) -> None:
        """Measures afresh under every train."""
        for section in dict.fromkeys(s.section for train in self._trains for s in train.spans):
            self._sense(section)

    def _count(self, section: SectionId, node: str, axles: int) -> None:
        if heads := self.heads.get(section):
            heads.count(node, axles)
            self._note(section)

    def _sense(self, section: SectionId) -> None:
        if circuit := self.circuits.get(section):
            places_m = [circuit.section.length_m / 2] if section in self.shunted else []
            for train in self._trains if self._wheels[section] else ():
                if any(span.section == section for span in train.spans):
                    places_m += circuit.places_m(train.stretches())
            heard, feed_ohm = circuit.heard, circuit.feed_ohm
            circuit.sense(min(places_m, default=None), self.faults.get(section, ()))
            if circuit.heard != heard:
                self._note(section)
            if circuit.feed_ohm != feed_ohm:
                self.feeds_changed.add(section)
            down = circuit.down
        else:
            loaded = self._wheels[section] > 0 or section in self.shunted
            down = loaded or self.heads[section].failed
        if down != (section in self.down):
            self.down ^= {section}

    def _note(self, section: SectionId) -> None:
        self.changed.add(section)
        self.changes += 1
