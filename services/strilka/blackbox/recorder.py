"""The black box as a service: it hears everything, and keeps each genuine letter once (SY-4)."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from strilka import wire
from strilka.blackbox.background import Background
from strilka.blackbox.box import Batch, Box, Keeping, Storage
from strilka.blackbox.records import Kept, Note
from strilka.blackbox.station import Station
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link, Threat
from strilka.bus.signing import Signer
from strilka.bus.timing import LAPSE_MS, NEVER, SIGN_OF_LIFE_MS
from strilka.bus.topics import RECORDER
from strilka.logic.circuit import Logic

FLUSH_MS = 800
"""With the time that a write takes, this keeps what a kill can lose within a second."""

_AFTER_COMMAND_MS = 100
_MOST_BATCH_BYTES = 2**21
_REFUSALS_EVERY_MS = 10_000
_CLOCK_STEP_MS = 2000


def _unix_ms() -> int:
    return time.time_ns() // 10**6


class Recorder(Core):
    def __init__(self, link: Link, storage: Storage, wall_ms: Callable[[], int] = _unix_ms) -> None:
        super().__init__(link)
        self._storage = storage
        self._wall_ms = wall_ms
        self._marks = storage.marks()
        self._from_ms = wall_ms()
        self._items: list[Kept | Note] = [Note(self._from_ms, "start", {})]
        self._bytes = 0
        self._started_ms: int | None = None
        self._now_ms = self._flush_ms = self._refusals_ms = 0
        self._heard_ms = NEVER
        self._lead_ms: int | None = None
        self._missed: Counter[str] = Counter()
        self._missed_ms = NEVER
        self._last_ms: dict[str, int] = {}
        self._refused: Counter[str] = Counter()
        self._dropped: Note | None = None
        self._trouble = ""
        self._closed = False

    @classmethod
    def on_disk(
        cls,
        link: Link,
        signer: Signer,
        folder: Path,
        *,
        plan_text: str,
        logic: Logic,
        public_keys: Mapping[str, bytes],
        retain_days: float,
    ) -> "Recorder":
        """The live recorder. `signer` is that of its link. Call `close` when the shell ends."""
        station = Station.of(link.site, plan_text, logic, public_keys)
        box = Box(folder, station, signer, Keeping(retain_days), name=link.name)
        return cls(link, Background(box))

    def receive(self, address: str, payload: bytes, now_ms: int) -> None:
        """Few parties echo the recorder's clock, so a letter need only be genuine and unseen."""
        heard = self.link.inspect(payload)
        if heard is None or heard.letter.topic != address:
            before = self.link.threats.copy()
            self.link.open(address, payload, now_ms)
            self._refused.update(self.link.threats - before)
            return
        turn = self._marks.add(heard.letter)
        if not turn.new:
            self.link.threats[Threat.REPEATED] += 1
            self._refused[Threat.REPEATED] += 1
            return
        late = turn.late
        if self.site.parties[heard.sender] in RECORDER.receivers:
            late |= self.link.open(address, payload, now_ms) is None
        else:
            self.link.accepted[heard.topic] += 1
            self.link.threats[Threat.LOST] += turn.missed
        # What was missed before this run lies in the gap that the storage notes at its start.
        if turn.missed and address in self._last_ms:
            self._missed[address] += turn.missed
            self._missed_ms = min(self._missed_ms, self._last_ms[address])
        self._keep(heard, late, now_ms)

    def hear(self, heard: Heard, now_ms: int) -> None:
        self.receive(heard.letter.topic, heard.payload, now_ms)

    def _keep(self, heard: Heard, late: bool, now_ms: int) -> None:
        time_ms = self._wall_ms()
        self._note_silence(now_ms, time_ms)
        self._heard_ms = now_ms
        letter = heard.letter
        self._items.append(Kept(time_ms, letter.topic, heard.payload, late))
        self._last_ms[letter.topic] = time_ms
        self._bytes += len(heard.payload)
        if letter.command.verb or letter.instruction.WhichOneof("action"):
            self._flush_ms = min(self._flush_ms, now_ms + _AFTER_COMMAND_MS)
        if self._bytes >= _MOST_BATCH_BYTES:
            self._flush(now_ms)

    def work(self, now_ms: int) -> None:
        self._now_ms = now_ms
        if now_ms >= self._flush_ms:
            self._flush(now_ms)
        self.wake_at(self._flush_ms)
        trouble = self._storage.trouble()
        if trouble != self._trouble:
            if trouble:
                self.log("error", "not_recording", trouble=trouble)
            else:
                self.log("info", "recording_again")
            self._trouble = trouble
        report = wire.RecorderReport(recording=not trouble, trouble=trouble)
        self.announce(RECORDER, report, now_ms, SIGN_OF_LIFE_MS)

    def healthy(self, now_ms: int) -> bool:
        return not self._storage.trouble()

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        yield Metric("blackbox_recording", "1 while the disk takes all.", self.healthy(now_ms))

    def close(self) -> None:
        """Writes what is left, and closes the segment."""
        if not self._closed:
            self._closed = True
            time_ms = self._wall_ms()
            self._note_silence(self._now_ms, time_ms)
            self._items.append(Note(time_ms, "stop", {}))
            self._refusals_ms, self._lead_ms = 0, None
            self._flush(self._now_ms)
            self._storage.close()

    def _note_silence(self, now_ms: int, time_ms: int) -> None:
        if (silent_ms := now_ms - self._heard_ms) > LAPSE_MS:
            self._items.append(Note.gap(time_ms - silent_ms, time_ms, "silence"))

    def _flush(self, now_ms: int) -> None:
        time_ms, items = self._wall_ms(), self._items
        if self._started_ms is None:
            self._started_ms = now_ms
            if self._marks:  # The railway has been heard before, and so is missed from now on.
                self._heard_ms = now_ms
        lead_ms = time_ms - now_ms
        if self._lead_ms is not None and abs(lead_ms - self._lead_ms) > _CLOCK_STEP_MS:
            items.append(Note(time_ms, "clock", {"step_ms": lead_ms - self._lead_ms}))
        self._lead_ms = lead_ms
        if self._missed:
            items.append(Note.gap(self._missed_ms, time_ms, "missed", topics=dict(self._missed)))
            self._missed, self._missed_ms = Counter(), NEVER
        if self._refused and now_ms >= self._refusals_ms:
            items.append(Note(time_ms, "refused", {"counts": dict(self._refused)}))
            self._refused.clear()
            self._refusals_ms = now_ms + _REFUSALS_EVERY_MS
        owed = [self._dropped] if self._dropped else []
        batch = Batch([*owed, *items], self._from_ms, time_ms, max(0, now_ms - self._started_ms))
        if self._storage.write(batch):
            self._dropped = None
        else:
            before = owed[0].facts if owed else {"from_ms": self._from_ms, "letters": 0}
            letters = before["letters"] + sum(isinstance(each, Kept) for each in items)
            trouble = "the disk is too slow"
            self._dropped = Note.gap(
                before["from_ms"], time_ms, "disk", letters=letters, trouble=trouble
            )
        self._items, self._bytes = [], 0
        self._from_ms, self._flush_ms = time_ms, now_ms + FLUSH_MS
