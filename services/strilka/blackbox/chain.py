"""Writes a chain of segments in one folder, and takes it up again after a stop or a kill."""

import contextlib
import fcntl
import hashlib
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from strilka import wire
from strilka.blackbox.marks import Marks
from strilka.blackbox.records import OPEN_TAIL, Contents, Kept, Note, encode_start, unpack
from strilka.blackbox.seals import (
    CLOSING_BYTES,
    HEAD,
    START,
    VERSION,
    Check,
    Head,
    Seal,
    Sign,
    link,
    read_head,
)
from strilka.blackbox.segment import Damage, Segment, list_segments, segment_name

MERGED = "merged"
STATION = "station.json.zst"
MARKS = "marks.json.zst"
_LOCK_TRIES = 20


class Disk:
    """Every write of the black box. Each is on the disk when it returns."""

    def write(self, path: Path, offset: int, data: bytes) -> None:
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT, 0o644), "wb") as file:
            file.seek(offset)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def replace(self, path: Path, data: bytes) -> None:
        draft = path.with_name("draft")
        draft.unlink(missing_ok=True)
        try:
            self.write(draft, 0, data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        if path.name != HEAD:
            # The head must never outlive a power cut that the segment which it names does not.
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def lock(folder: Path) -> contextlib.ExitStack:
    """Raises BlockingIOError if somebody else has the lock, and does not soon let go."""
    with contextlib.ExitStack() as stack:
        descriptor = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, descriptor)
        for _ in range(_LOCK_TRIES):
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return stack.pop_all()
            time.sleep(0.01)
    raise BlockingIOError


def is_recording(folder: Path) -> bool:
    try:
        lock(folder).close()
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


class Chain:
    """Holds the folder's lock until `release`. Raises BlockingIOError if another process has it.

    A write that fails raises OSError, and leaves the chain as it was.
    """

    def __init__(self, folder: Path, sign: Sign, check: Check, disk: Disk) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._lock = lock(folder)
        self.folder = folder
        self.marks = Marks()
        self.found: list[str] = []
        """Damage that would no longer show once the chain has gone on."""
        self.path: Path | None = None
        """The segment that is open."""
        self.stopped_cleanly = False
        self._sign, self._check, self._disk = sign, check, disk
        self._contents = Contents()
        segments = list_segments(folder)
        head = read_head(folder, check)
        if isinstance(head, str):
            if segments or (folder / HEAD).exists():
                self.found.append(f"when the recorder started, it found that the head {head}")
            head = Head(first=segments[0][0] if segments else 1)
        self.head = head
        if segments:
            self._take_up(*segments[-1])

    def _take_up(self, number: int, path: Path) -> None:
        """A damaged segment is evidence, and is left as it is. The next then fails to join it."""
        segment, head, damaged = Segment(path, self._check), self.head, False
        for item in segment.read():
            if isinstance(item, Kept):
                self.marks.add(wire.Envelope.FromString(item.payload).letter)
            elif isinstance(item, Damage):
                damaged = True
            elif item is segment.opening and MARKS in segment.contents.attachments:
                self.marks = Marks(unpack(segment.contents.attachments[MARKS]))
            elif item.kind == "stop":
                self.stopped_cleanly = True
        if number > head.segment:
            self.head = replace(head, segment=number)
        reached = segment.seals.get(head.offset)
        if number == head.segment and not (reached and reached.chain.hex() == head.chain):
            return
        if number >= head.segment and segment.last:
            self._reach(number, segment.end, segment.last)
            if not damaged and not segment.closed:
                self.path, self._contents = path, segment.contents

    def begin(self, time_ms: int, attachments: Mapping[str, bytes], **facts: object) -> None:
        self.close(self.head.time_ms)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.save_head()
        number = self.head.segment + 1
        path = self.folder / segment_name(number, time_ms)
        facts |= {
            "version": VERSION,
            "name": path.name,
            "previous": self.head.chain,
            "run_ms": self.head.run_ms,
            "found": self.found,
        }
        data = encode_start(Note(time_ms, "segment", facts), attachments)
        seal = Seal(link(START, data), time_ms)
        sealed = data + seal.encode(self._sign)
        self._disk.replace(path, sealed + OPEN_TAIL)
        self.path, self._contents, self.found = path, Contents(), []
        self._contents.read(0, data)
        self._reach(number, len(sealed), seal)

    def is_open(self) -> bool:
        """Whether there is a segment to add to. One that somebody has cut or removed is let be."""
        if self.path and not (self.path.is_file() and self.path.stat().st_size >= self._size):
            self.path = None
        return self.path is not None

    def append(self, items: Sequence[Kept | Note], time_ms: int) -> None:
        data, offset = self._contents.encode(items), self.head.offset
        self._extend(data, Seal(link(bytes.fromhex(self.head.chain), data), time_ms), OPEN_TAIL)
        for item in self._contents.read(offset, data):
            if isinstance(item, Kept):
                self.marks.add(wire.Envelope.FromString(item.payload).letter)

    def close(self, time_ms: int) -> None:
        if self.is_open():
            tail = self._contents.closed_tail(self.head.offset + CLOSING_BYTES)
            chain = link(bytes.fromhex(self.head.chain), b"")
            self._extend(b"", Seal(chain, time_ms, hashlib.sha256(tail).digest()), tail)
            self.path = None

    def save_head(self) -> None:
        self._disk.replace(self.folder / HEAD, self.head.encode(self._sign))

    def release(self) -> None:
        self._lock.close()

    @property
    def _size(self) -> int:
        return self.head.offset + len(OPEN_TAIL)

    def _extend(self, data: bytes, seal: Seal, tail: bytes) -> None:
        """The old tail is overwritten last, so that the file is whole at every moment."""
        assert self.path
        sealed, offset = data + seal.encode(self._sign), self.head.offset
        new = sealed + tail
        os.truncate(self.path, self._size)
        try:
            self._disk.write(self.path, self._size, new[len(OPEN_TAIL) :])
            self._disk.write(self.path, offset, new[: len(OPEN_TAIL)])
        except OSError:
            with contextlib.suppress(OSError):
                os.truncate(self.path, self._size)
                self._disk.write(self.path, offset, OPEN_TAIL)
            raise
        self._reach(self.head.segment, offset + len(sealed), seal)

    def _reach(self, number: int, offset: int, seal: Seal) -> None:
        self.head = replace(
            self.head, segment=number, offset=offset, chain=seal.chain.hex(), time_ms=seal.time_ms
        )
