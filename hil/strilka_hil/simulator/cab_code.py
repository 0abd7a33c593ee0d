"""The cab code (OB-1): what is in the rails under a train's head, and what its coils make of it."""

import random
import zlib
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from strilka import wire
from strilka.plan.detection import neighbours
from strilka.plan.model import SectionId
from strilka.plan.track import Track, Way
from strilka_hil.simulator.detectors import Detectors
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.train import Train

SHORT_CYCLE_MS, LONG_CYCLE_MS = 1600, 1860
JITTER_MS = 15
DROPOUT_EVERY_S = 120
"""On average. Each lasts for up to `DROPOUT_MS`."""
DROPOUT_MS = 900
JOINT_MS = 400
"""The coils hear nothing for so long past an insulated joint, while the next feed starts."""

_PULSE_AND_GAP_MS = {
    (wire.Code.CODE_GREEN, SHORT_CYCLE_MS): (350, 120, 220, 120, 220, 570),
    (wire.Code.CODE_GREEN, LONG_CYCLE_MS): (350, 120, 240, 120, 240, 790),
    (wire.Code.CODE_YELLOW, SHORT_CYCLE_MS): (380, 120, 380, 720),
    (wire.Code.CODE_YELLOW, LONG_CYCLE_MS): (350, 120, 600, 790),
    (wire.Code.CODE_RED_YELLOW, SHORT_CYCLE_MS): (230, 570, 230, 570),
    (wire.Code.CODE_RED_YELLOW, LONG_CYCLE_MS): (300, 630, 300, 630),
}
_EDGES_MS = {key: (0, *accumulate(spans[:-1])) for key, spans in _PULSE_AND_GAP_MS.items()}


class Current(NamedTuple):
    """A code as one section's transmitter sends it. Each transmitter runs freely."""

    code: wire.Code
    cycle_ms: int
    phase_ms: int

    def edges(self, after_ms: int, until_ms: int) -> Iterator[tuple[int, bool]]:
        """The state at `after_ms`, and then each change."""
        start_ms = after_ms - (after_ms - self.phase_ms) % self.cycle_ms
        offsets = _EDGES_MS[self.code, self.cycle_ms]
        yield after_ms, sum(start_ms + each <= after_ms for each in offsets) % 2 == 1
        for cycle_ms in range(start_ms, until_ms + 1, self.cycle_ms):
            for index, offset_ms in enumerate(offsets):
                if after_ms < cycle_ms + offset_ms <= until_ms:
                    yield cycle_ms + offset_ms, index % 2 == 0


class CodedRails:
    def __init__(self, ground: Field, detectors: Detectors) -> None:
        self._ground, self._detectors = ground, detectors
        self._cycles_ms = _cycles_ms(ground.track)
        self._fed: dict[tuple[str, str], wire.Code] = {}

    def feed(self, codes: Iterable[wire.CodeCommand]) -> None:
        self._fed = {(each.section, each.toward): each.code for each in codes}

    def under(self, train: Train, trains: Collection[Train]) -> Current | None:
        """It is fed from the far end of the head's section, so any axle between takes it all."""
        section, track = train.section, self._ground.track
        if train.leaving or "rail" in self._detectors.faults.get(section, ()):
            return None
        ways = []
        for way, turn in self._ground.ahead(train.spans[-1].way):
            ways.append(way)
            if turn is None or not self._ground.lies_for(turn):
                return None
            if track.section(turn.way) != section:
                break
        code = self._fed.get((section, track.section(turn.way))) if turn else None
        cycle_ms = self._cycles_ms[section]
        if code is None or (code, cycle_ms) not in _EDGES_MS or self._shunted(train, ways, trains):
            return None
        return Current(code, cycle_ms, zlib.crc32(section.encode()) % cycle_ms)

    def _shunted(self, train: Train, ways: list[Way], trains: Collection[Train]) -> bool:
        head, track = train.spans[-1], self._ground.track
        if train.section in self._detectors.shunted:
            left_m = head.start_m + sum(track.piece(way).length_m for way in ways) - train.head_m
            if left_m > train.head_m - train.entered_m:  # A shunt by hand lies in the middle.
                return True
        if not self._detectors.is_shared(train):
            return False
        mine, beyond = next(train.stretches()), {way.piece for way in ways[1:]}
        return any(
            way.piece in beyond
            or (way.piece == head.way.piece and (low_m > mine.low_m) == head.way.forward)
            for other in trains
            if other is not train
            for way, low_m, _ in other.stretches()
        )


class Coils:
    """Turns the current into edges, which come a little late and now and then not at all."""

    def __init__(self, chance: random.Random, from_ms: int) -> None:
        self._chance = chance
        self._heard_ms = self._edge_ms = self._deaf_until_ms = from_ms
        self._dropout_ms = from_ms + self._calm_ms()
        self._on = False

    def cross_joint(self) -> None:
        self._deaf_until_ms = max(self._deaf_until_ms, self._heard_ms + JOINT_MS)

    def listen(self, current: Current | None, until_ms: int) -> Iterator[tuple[int, bool]]:
        """The edges since it last listened, in order. The last may be late by the jitter."""
        while self._heard_ms < until_ms:
            if self._heard_ms >= self._dropout_ms:
                self._deaf_until_ms = self._heard_ms + self._chance.randrange(DROPOUT_MS)
                self._dropout_ms = self._deaf_until_ms + self._calm_ms()
            deaf = self._heard_ms < self._deaf_until_ms
            end_ms = min(until_ms, self._deaf_until_ms if deaf else self._dropout_ms)
            silence = [(self._heard_ms, False)]
            for time_ms, on in (
                current.edges(self._heard_ms, end_ms) if current and not deaf else silence
            ):
                if on != self._on:
                    late_ms = time_ms + 1 + self._chance.randrange(JITTER_MS)
                    self._on, self._edge_ms = on, max(late_ms, self._edge_ms + 1)
                    yield self._edge_ms, on
            self._heard_ms = end_ms

    def _calm_ms(self) -> int:
        return round(self._chance.uniform(0.25, 1.75) * DROPOUT_EVERY_S * 1000)


def _cycles_ms(track: Track) -> dict[SectionId, int]:
    """A coded circuit has its own cycle. The rest alternate, as far as the layout lets them."""
    beside, cycles_ms = neighbours(track), {}
    for name, section in track.plan.sections.items():
        if section.circuit and section.circuit.tone.coded:
            cycles_ms[name] = section.circuit.tone.keying_ms
    for first in (*cycles_ms, *track.plan.sections):
        cycles_ms.setdefault(first, SHORT_CYCLE_MS)
        queue = [first]
        for name in queue:
            for other in sorted(beside[name]):
                if other not in cycles_ms:
                    cycles_ms[other] = SHORT_CYCLE_MS + LONG_CYCLE_MS - cycles_ms[name]
                    queue.append(other)
    return cycles_ms
