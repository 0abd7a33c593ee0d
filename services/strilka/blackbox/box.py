"""The recorder's storage: when segments turn over and expire, and what a failing disk costs."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Protocol

from strilka.blackbox.chain import MARKS, MERGED, STATION, Chain, Disk
from strilka.blackbox.marks import Marks
from strilka.blackbox.records import Kept, Note
from strilka.blackbox.seals import Head, read_head
from strilka.blackbox.segment import Segment, list_segments, peek_opening
from strilka.blackbox.station import Station
from strilka.bus.signing import Signer
from strilka.errors import InputError

_DAY_MS = 86_400_000
_RESERVE = "reserve"
_RESERVE_BYTES = 2**16
_EXPIRE_EVERY_MS = 60_000


@dataclass(frozen=True)
class Keeping:
    retain_days: float
    segment_ms: int = 3_600_000
    segment_bytes: int = 2**25


class Batch(NamedTuple):
    """All that goes under one seal."""

    items: Sequence[Kept | Note]
    from_ms: int
    time_ms: int
    run_ms: int
    """How long this recorder has run, on its monotonic clock."""


class Storage(Protocol):
    def trouble(self) -> str:
        """Why nothing is being recorded, or nothing."""

    def marks(self) -> Marks:
        """The letters that earlier runs have kept. Asked for once, before the first write."""

    def write(self, batch: Batch) -> bool:
        """False if it was too busy to take the batch. It accounts for those that it takes."""

    def close(self) -> None: ...


class Box:
    """Storage that writes before it returns."""

    def __init__(
        self,
        folder: Path,
        station: Station,
        signer: Signer,
        keeping: Keeping,
        disk: Disk | None = None,
        name: str = "blackbox",
    ) -> None:
        self._folder, self._signer, self._name = folder, signer, name
        self._station = station.encode()
        self._keeping = keeping
        self._retain_ms = self._keeping.retain_days * _DAY_MS
        self._disk = disk or Disk()
        self._trouble = ""
        self._chain: Chain | None = None
        self._owed: list[Note] = []
        self._lost: Note | None = None
        self._started = False
        self._run_ms = 0
        self._begun_ms: int | None = None
        self._expire_ms = 0
        try:
            self._open()
        except BlockingIOError:
            message = "another recorder is writing here. Stop it, or use another data folder."
            raise InputError.of(message, folder) from None
        except OSError as error:
            self._trouble = _words(error)

    def trouble(self) -> str:
        return self._trouble

    def marks(self) -> Marks:
        return Marks(self._chain.marks.encode()) if self._chain else Marks()

    def write(self, batch: Batch) -> bool:
        written = False
        try:
            chain = self._open()
            run_ms = chain.head.run_ms + batch.run_ms - self._run_ms
            chain.head, self._run_ms = replace(chain.head, run_ms=run_ms), batch.run_ms
            self._record(chain, batch)
            written = True
            self._note_merges(chain)
            chain.save_head()
            self._trouble = ""
        except OSError as error:
            self._trouble = _words(error)
            if not written:
                self._lose(batch)
        if self._chain and batch.run_ms >= self._expire_ms:
            self._expire_ms = batch.run_ms + min(_EXPIRE_EVERY_MS, self._segment_ms)
            with contextlib.suppress(OSError):
                self._expire(self._chain, batch.time_ms)
        return True

    def close(self) -> None:
        if self._chain:
            with contextlib.suppress(OSError):
                self._chain.close(self._chain.head.time_ms)
                self._chain.save_head()
        self.release()

    def release(self) -> None:
        """Lets go of the folder and writes nothing, as the death of the process would."""
        if self._chain:
            self._chain.release()
            self._chain = None

    @property
    def _segment_ms(self) -> int:
        return max(1000, int(min(self._keeping.segment_ms, self._retain_ms / 4)))

    def _check(self, data: bytes, signature: bytes) -> bool:
        return self._signer.verify(self._name, data, signature)

    def _open(self) -> Chain:
        if self._chain is None:
            self._chain = Chain(self._folder, self._signer.sign, self._check, self._disk)
        return self._chain

    def _record(self, chain: Chain, batch: Batch) -> None:
        if not self._started and chain.head.time_ms:
            cause = "stopped" if chain.stopped_cleanly else "killed"
            from_ms = self._lost.facts["from_ms"] if self._lost else batch.from_ms
            self._owed.append(Note.gap(chain.head.time_ms, from_ms, cause))
        self._started = True
        if (
            self._begun_ms is None
            or not chain.is_open()
            or batch.run_ms - self._begun_ms >= self._segment_ms
            or chain.head.offset >= self._keeping.segment_bytes
        ):
            chain.begin(batch.from_ms, {STATION: self._station, MARKS: chain.marks.encode()})
            self._begun_ms = batch.run_ms
        lost = [self._lost] if self._lost else []
        chain.append([*self._owed, *lost, *batch.items], batch.time_ms)
        self._owed, self._lost = [], None

    def _lose(self, batch: Batch) -> None:
        before = self._lost.facts if self._lost else {"from_ms": batch.from_ms, "letters": 0}
        letters = before["letters"] + sum(isinstance(each, Kept) for each in batch.items)
        self._lost = Note.gap(
            before["from_ms"], batch.time_ms, "disk", letters=letters, trouble=self._trouble
        )

    def _note_merges(self, chain: Chain) -> None:
        merged = read_head(self._folder / MERGED, self._check)
        if isinstance(merged, Head) and merged.segment > chain.head.merged:
            chain.head = replace(chain.head, merged=merged.segment)

    def _expire(self, chain: Chain, time_ms: int) -> None:
        """The expiry is signed before anything goes. On a full disk the reserve makes room."""
        reserve = self._folder / _RESERVE
        if kept := self._oldest_to_keep(chain, time_ms):
            first, from_ms = kept
            if self._trouble:
                reserve.unlink(missing_ok=True)
            if chain.is_open():
                facts = {
                    "first": chain.head.first,
                    "last": first - 1,
                    "before_ms": from_ms,
                    "retain_days": self._keeping.retain_days,
                }
                chain.append([Note(time_ms, "expiry", facts)], time_ms)
            _drop_before(chain, first)
            self._expire_merged(from_ms)
        if not self._trouble and not reserve.exists():
            self._disk.replace(reserve, bytes(_RESERVE_BYTES))

    def _oldest_to_keep(self, chain: Chain, time_ms: int) -> tuple[int, int] | None:
        """A segment is old when the next began long ago, by the calendar and by running time."""

        def is_old(opening: Note) -> bool:
            run_ms = opening.facts.get("run_ms")
            if not isinstance(run_ms, int):
                return False
            return min(chain.head.run_ms - run_ms, time_ms - opening.time_ms) >= self._retain_ms

        # A glance at each finds the candidates, and only a sealed opening decides.
        candidates = []
        for number, path in list_segments(self._folder):
            if number > chain.head.first and (opening := peek_opening(path)):
                if is_old(opening):
                    candidates.append((number, path))
                elif self._opening(path):
                    break
        for number, path in reversed(candidates):
            if (opening := self._opening(path)) and is_old(opening):
                return number, opening.time_ms
        return None

    def _expire_merged(self, before_ms: int) -> None:
        if not (self._folder / MERGED).is_dir():
            return
        merged = Chain(self._folder / MERGED, self._signer.sign, self._check, self._disk)
        try:
            first = merged.head.first
            for number, path in list_segments(merged.folder):
                opening = self._opening(path)
                if opening is None or opening.facts["until_ms"] >= before_ms:
                    break
                first = number + 1
            if first > merged.head.first and not merged.found:
                _drop_before(merged, first)
        finally:
            merged.release()

    def _opening(self, path: Path) -> Note | None:
        segment = Segment(path, self._check)
        next(segment.read(letters=False), None)
        opening = segment.opening
        return opening if opening and opening.facts["name"] == path.name else None


def _drop_before(chain: Chain, first: int) -> None:
    chain.head = replace(chain.head, first=first)
    chain.save_head()
    for number, path in list_segments(chain.folder):
        if number < first:
            path.unlink(missing_ok=True)


def _words(error: OSError) -> str:
    return f"cannot write: {(error.strerror or str(error)).lower()}"
