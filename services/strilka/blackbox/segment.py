"""Reads one segment. Only bytes that lie under a good seal are ever decoded."""

import hashlib
import re
import stat
import struct
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from google.protobuf.message import DecodeError
from mcap.exceptions import McapError
from zstandard import ZstdError

from strilka.blackbox.records import MAGIC, OPEN_TAIL, PREFIX, Contents, Kept, Note, decode_note
from strilka.blackbox.seals import CLOSING_PREFIX, SEAL_PREFIX, START, VERSION, Check, Seal, link

MOST_BYTES = 2**28
UNDECODABLE = (
    ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError,
    struct.error, McapError, ZstdError, DecodeError,
)  # fmt: skip

_NAME = re.compile(r"([0-9]{8})-[0-9]{8}T[0-9]{6}Z\.mcap")
_ANY_SEAL = re.compile(re.escape(SEAL_PREFIX) + b"|" + re.escape(CLOSING_PREFIX))
_MOST_READS = 8
_MOST_DAMAGES = 100
_OPENING_BYTES = 2**14


def segment_name(number: int, time_ms: int) -> str:
    return f"{number:08}-{datetime.fromtimestamp(time_ms // 1000, UTC):%Y%m%dT%H%M%SZ}.mcap"


def list_segments(folder: Path) -> list[tuple[int, Path]]:
    named = ((_NAME.fullmatch(path.name), path) for path in folder.glob("*.mcap"))
    return sorted((int(match[1]), path) for match, path in named if match)


def peek_opening(path: Path) -> Note | None:
    """A segment's first note, unchecked: good for choosing which segments to read."""
    try:
        with path.open("rb") as file:
            data = file.read(_OPENING_BYTES)
        at = len(MAGIC) + PREFIX.size + PREFIX.unpack_from(data, len(MAGIC))[1]
        return decode_note(data[at + PREFIX.size :])
    except (OSError, *UNDECODABLE):
        return None


class Damage(NamedTuple):
    path: Path
    offset: int | None
    text: str

    def __str__(self) -> str:
        place = "" if self.offset is None else f" at byte {self.offset}"
        return f"{self.path}{place}: {self.text}."


class Segment:
    """Its attributes describe the part that `read` has gone through so far."""

    def __init__(self, path: Path, check: Check) -> None:
        self.path = path
        self.contents = Contents()
        self.opening: Note | None = None
        self.seals: dict[int, Seal] = {}
        """The good seals, by where each ends."""
        self.end = 0
        self.closed = False
        self.unsealed_bytes = 0
        """Of a write that was under way when the file was read, or the recorder was killed."""
        self.size = 0
        self._check = check

    @property
    def last(self) -> Seal | None:
        return self.seals.get(self.end)

    def read(self, letters: bool = True) -> Iterator[Kept | Note | Damage]:
        try:
            data = self._bytes()
        except OSError as error:
            yield Damage(self.path, None, f"cannot be read: {error.strerror or error}")
            return
        self.size = len(data)
        chain, damages, at = START, 0, 0
        while not self.closed and (found := self._next_seal(data, at)):
            start, at = found
            if (seal := Seal.decode(data[start:at], self._check)) is None:
                if (damages := damages + 1) > _MOST_DAMAGES:
                    break
                continue
            if seal.chain == link(chain, data[self.end : start]):
                yield from self._items(data[self.end : start], letters)
            else:
                text = f"something between here and byte {at} has been changed or removed"
                yield Damage(self.path, self.end, text)
            chain, self.end, self.closed = seal.chain, at, bool(seal.tail)
            self.seals[at] = seal
        if text := self._judge_tail(data[self.end :]):
            yield Damage(self.path, self.end, text)

    def _bytes(self) -> bytes:
        for _ in range(_MOST_READS):
            before = self.path.stat()
            if not stat.S_ISREG(before.st_mode) or before.st_size > MOST_BYTES:
                raise OSError(f"a segment is a plain file of at most {MOST_BYTES // 2**20} MB")
            data = self.path.read_bytes()
            after = self.path.stat()
            if (before.st_size, before.st_mtime_ns) == (after.st_size, after.st_mtime_ns):
                break
        return data

    def _next_seal(self, data: bytes, start: int) -> tuple[int, int] | None:
        """Steps from record to record or, where their lengths lead astray, searches."""
        at = start or len(MAGIC)
        while at + PREFIX.size <= len(data):
            if data.startswith(OPEN_TAIL, at) and at == self.end:
                return None
            opcode, length = PREFIX.unpack_from(data, at)
            if _ANY_SEAL.match(data, at):
                return at, at + PREFIX.size + length
            if not opcode:
                break
            at += PREFIX.size + length
        if found := _ANY_SEAL.search(data, start):
            return found.start(), found.end() + PREFIX.unpack(found[0])[1]
        return None

    def _items(self, data: bytes, letters: bool) -> Iterator[Kept | Note | Damage]:
        try:
            items = self.contents.read(self.end, data, letters)
        except UNDECODABLE:
            yield Damage(self.path, self.end, "these records are sealed, but cannot be decoded")
            return
        for item in items:
            if isinstance(item, Note) and item.kind == "segment":
                if (version := item.facts.get("version")) != VERSION:
                    yield Damage(self.path, 0, f"is in format {version}: use a later Strilka")
                    continue
                self.opening = item
            yield item

    def _judge_tail(self, tail: bytes) -> str:
        if self.last is None:
            return "holds no good seal: it is damaged, or not signed with this data folder's key"
        if self.closed:
            whole = hashlib.sha256(tail).digest() == self.last.tail
            return "" if whole else "the summary or the footer has been changed or cut off"
        if tail.startswith(OPEN_TAIL):
            self.unsealed_bytes = len(tail) - len(OPEN_TAIL)
            return ""
        return "the end, from the last good seal on, has been changed or cut off"
