"""The signed hash chain: seals inside a segment, and the head that stands outside them all."""

import hashlib
import json
import struct
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from strilka.blackbox.records import PREFIX

VERSION = 1
HEAD = "head"
START = bytes(32)

Sign = Callable[[bytes], bytes]
Check = Callable[[bytes, bytes], bool]
"""Whether the recorder signed this data with this signature."""

# No protobuf message begins with a zero byte, so neither signature can pass for a letter's.
_SEAL_DOMAIN = b"\0strilka seal\0"
_HEAD_DOMAIN = b"\0strilka head\0"
_FACTS = struct.Struct("<32sQ")
_SIGNATURE = 64
_MOST_HEAD_BYTES = 4096

# MCAP leaves the opcodes from 0x80 to applications, and other readers skip them.
SEAL_PREFIX = PREFIX.pack(0x80, _FACTS.size + _SIGNATURE)
CLOSING_PREFIX = PREFIX.pack(0x81, _FACTS.size + 32 + _SIGNATURE)
CLOSING_BYTES = PREFIX.size + _FACTS.size + 32 + _SIGNATURE


def link(chain: bytes, data: bytes) -> bytes:
    return hashlib.sha256(chain + data).digest()


class Seal(NamedTuple):
    chain: bytes
    """The hash of the chain so far, and of all the bytes since the seal before."""
    time_ms: int
    tail: bytes = b""
    """In the seal that closes a segment, the hash of all the bytes after it."""

    def encode(self, sign: Sign) -> bytes:
        prefix = CLOSING_PREFIX if self.tail else SEAL_PREFIX
        signed = prefix + _FACTS.pack(self.chain, self.time_ms) + self.tail
        return signed + sign(_SEAL_DOMAIN + signed)

    @classmethod
    def decode(cls, record: bytes, check: Check) -> "Seal | None":
        signed, signature = record[:-_SIGNATURE], record[-_SIGNATURE:]
        if len(signed) < PREFIX.size + _FACTS.size or not check(_SEAL_DOMAIN + signed, signature):
            return None
        chain, time_ms = _FACTS.unpack_from(signed, PREFIX.size)
        return cls(chain, time_ms, signed[PREFIX.size + _FACTS.size :])


@dataclass(frozen=True)
class Head:
    """How far the chain reaches at least, so that a cut end or a missing segment shows."""

    first: int = 1
    """The segments before this one have expired."""
    segment: int = 0
    offset: int = 0
    """Where the last seal in that segment ends."""
    chain: str = START.hex()
    time_ms: int = 0
    run_ms: int = 0
    """How long the recorder has run in all. No wall clock can move it."""
    merged: int = 0
    """The last segment that `log merge` has added."""
    version: int = VERSION

    def encode(self, sign: Sign) -> bytes:
        line = json.dumps(asdict(self)).encode()
        return b"%s\n%s\n" % (line, sign(_HEAD_DOMAIN + line).hex().encode())


def read_head(folder: Path, check: Check) -> Head | str:
    """The head of the chain in a folder, or what is wrong with it."""
    try:
        with (folder / HEAD).open("rb") as file:
            data = file.read(_MOST_HEAD_BYTES)
    except FileNotFoundError:
        return "is missing, so the end of the recording may have been cut off"
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    line, _, rest = data.partition(b"\n")
    try:
        signature = bytes.fromhex(rest.decode())
        if rest == signature.hex().encode() + b"\n" and check(_HEAD_DOMAIN + line, signature):
            facts = json.loads(line)
            if facts["version"] != VERSION:
                return f"is in format {facts['version']}, which needs a later Strilka"
            return Head(**facts)
    except (ValueError, TypeError, KeyError):
        pass
    return "has been changed, or was not signed with this data folder's key"
