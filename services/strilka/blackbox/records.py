"""What the black box keeps, and how that is laid out as MCAP records.

The library's own writer cannot seal, resume or keep a growing file whole, so only its records
are used.
"""

import json
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from io import BytesIO
from typing import Any, NamedTuple

import zstandard
from google.protobuf.descriptor import FileDescriptor
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from mcap import records as mcap
from mcap.data_stream import ReadDataStream, RecordBuilder
from mcap.opcode import Opcode

from strilka import wire

MAGIC = b"\x89MCAP0\r\n"
PREFIX = struct.Struct("<BQ")
"""Every record begins with its opcode and its length."""

_MESSAGE = struct.Struct("<HIQQ")
_NOTE = "strilka."
_MOST_UNPACKED = 2**27
_LEVEL = 12


class Kept(NamedTuple):
    """One signed envelope, exactly as it was heard."""

    time_ms: int
    """Unix time, on the recorder's clock."""
    address: str
    payload: bytes
    late: bool = False
    """It came out of its turn or without proof of freshness, and may be a replay."""


class Note(NamedTuple):
    """Something that the recorder itself has to say."""

    time_ms: int
    kind: str
    facts: Mapping[str, Any]

    @classmethod
    def gap(cls, from_ms: int, to_ms: int, cause: str, **facts: object) -> "Note":
        return cls(to_ms, "gap", {"from_ms": from_ms, "cause": cause, **facts})


@cache
def release() -> str:
    return version("strilka")


def encode(*records: mcap.McapRecord) -> bytes:
    builder = RecordBuilder()
    for record in records:
        record.write(builder)
    return bytes(builder.end())  # type: ignore[no-untyped-call]


OPEN_TAIL = encode(mcap.DataEnd(0), mcap.Footer(0, 0, 0)) + MAGIC
"""What ends a segment that is still being written, so that it is a whole MCAP file meanwhile."""


@cache
def _schema() -> mcap.Schema:
    files = FileDescriptorSet()

    def add(file: FileDescriptor) -> None:
        for dependency in file.dependencies:
            add(dependency)
        if all(each.name != file.name for each in files.file):
            file.CopyToProto(files.file.add())

    envelope: Any = wire.Envelope.DESCRIPTOR
    add(envelope.file)
    return mcap.Schema(1, files.SerializeToString(), "protobuf", envelope.full_name)


def encode_start(opening: Note, attachments: Mapping[str, bytes]) -> bytes:
    header = mcap.Header("", f"strilka {release()}")
    time_ns = opening.time_ms * 10**6
    attached = [
        mcap.Attachment(time_ns, time_ns, name, "application/zstd", zstandard.compress(data))
        for name, data in attachments.items()
    ]
    return MAGIC + encode(header, _metadata(opening), _schema(), *attached)


def _metadata(note: Note) -> mcap.Metadata:
    text = json.dumps({"time_ms": note.time_ms, **note.facts}, separators=(",", ":"))
    return mcap.Metadata(_NOTE + note.kind, {"json": text})


def split(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each record's offset, opcode and body."""
    at = len(MAGIC) if data.startswith(MAGIC) else 0
    while at < len(data):
        opcode, length = PREFIX.unpack_from(data, at)
        end = at + PREFIX.size + length
        if end > len(data):
            raise ValueError("a record runs past its seal")
        yield at, opcode, data[at + PREFIX.size : end]
        at = end


def _stream(body: bytes) -> ReadDataStream:
    return ReadDataStream(BytesIO(body))


def unpack(data: bytes) -> bytes:
    if not 0 <= zstandard.frame_content_size(data) <= _MOST_UNPACKED:
        raise ValueError("a compressed record is too large")
    return zstandard.decompress(data)


def decode_note(body: bytes) -> Note:
    record = mcap.Metadata.read(_stream(body))
    facts = json.loads(record.metadata["json"])
    return Note(int(facts.pop("time_ms")), record.name.removeprefix(_NOTE), facts)


class Contents:
    """What one segment holds so far: enough to add to it, and to write its summary."""

    def __init__(self) -> None:
        self.attachments: dict[str, bytes] = {}
        """Still compressed."""
        self._schemas: list[mcap.Schema] = []
        self._channels: dict[int, mcap.Channel] = {}
        self._counts: Counter[int] = Counter()
        self._chunks = 0
        self._times_ns: list[int] = []
        self._attached: list[mcap.AttachmentIndex] = []
        self._noted: list[mcap.MetadataIndex] = []

    def encode(self, items: Sequence[Kept | Note]) -> bytes:
        """The records for these items. Nothing is remembered until they are `read`."""
        notes = [_metadata(each) for each in items if isinstance(each, Note)]
        letters = [each for each in items if isinstance(each, Kept)]
        if not letters:
            return encode(*notes)
        ids = {(c.topic, "late" in c.metadata): c.id for c in self._channels.values()}
        channels, messages = [], []
        for time_ms, address, payload, late in letters:
            if (address, late) not in ids:
                number = ids[address, late] = len(ids) + 1
                marked = {"late": "true"} if late else {}
                channels.append(mcap.Channel(number, address, "protobuf", marked, 1))
            time_ns = time_ms * 10**6
            messages.append(mcap.Message(ids[address, late], time_ns, payload, time_ns, 0))
        data, times_ns = encode(*messages), [each.log_time for each in messages]
        packed = zstandard.compress(data, _LEVEL)
        chunk = mcap.Chunk(
            "zstd", packed, max(times_ns), min(times_ns), zlib.crc32(data), len(data)
        )
        return encode(*channels, chunk, *notes)

    def read(self, offset: int, data: bytes, letters: bool = True) -> list[Kept | Note]:
        """Takes in the records between two seals, and returns their items in order of time."""
        items: list[Kept | Note] = []
        for at, opcode, body in split(data):
            place = (offset + at, PREFIX.size + len(body))
            if opcode == Opcode.CHUNK:
                self._chunks += 1
                if letters:
                    items += self._letters(mcap.Chunk.read(_stream(body)))
            elif opcode == Opcode.METADATA:
                items.append(note := decode_note(body))
                self._noted.append(mcap.MetadataIndex(*place, _NOTE + note.kind))
            elif opcode == Opcode.CHANNEL:
                channel = mcap.Channel.read(_stream(body))
                self._channels[channel.id] = channel
            elif opcode == Opcode.SCHEMA:
                self._schemas.append(mcap.Schema.read(_stream(body)))
            elif opcode == Opcode.ATTACHMENT:
                file = mcap.Attachment.read(_stream(body))
                self.attachments[file.name] = file.data
                about = (file.log_time, file.create_time, len(file.data), file.name)
                self._attached.append(mcap.AttachmentIndex(*place, *about, file.media_type))
        return sorted(items, key=lambda each: each.time_ms)

    def _letters(self, chunk: mcap.Chunk) -> Iterator[Kept]:
        times_ns = [*self._times_ns, chunk.message_start_time, chunk.message_end_time]
        self._times_ns = [min(times_ns), max(times_ns)]
        for _, _, body in split(unpack(chunk.data)):
            number, _, time_ns, _ = _MESSAGE.unpack_from(body)
            self._counts[number] += 1
            payload = body[_MESSAGE.size :]
            if channel := self._channels.get(number):
                yield Kept(time_ns // 10**6, channel.topic, payload, "late" in channel.metadata)
            else:
                # Its channel was declared in a part that is damaged.
                address = wire.Envelope.FromString(payload).letter.topic
                yield Kept(time_ns // 10**6, address, payload)

    def closed_tail(self, offset: int) -> bytes:
        """The end of a closed segment, from `offset` on: its summary and its footer."""
        first_ns, last_ns = self._times_ns or (0, 0)
        statistics = mcap.Statistics(
            attachment_count=len(self._attached),
            channel_count=len(self._channels),
            channel_message_counts=dict(self._counts),
            chunk_count=self._chunks,
            message_count=self._counts.total(),
            message_end_time=last_ns,
            message_start_time=first_ns,
            metadata_count=len(self._noted),
            schema_count=len(self._schemas),
        )
        end = encode(mcap.DataEnd(0))
        summary = encode(
            *self._schemas, *self._channels.values(), statistics, *self._attached, *self._noted
        )
        return end + summary + encode(mcap.Footer(offset + len(end), 0, 0)) + MAGIC
