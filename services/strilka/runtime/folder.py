"""The data folder: its layout, its version, and the keys in it."""

import contextlib
import fcntl
import json
import os
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from strilka.errors import InputError
from strilka.textfile import read_bytes

VERSION = 1
_KEY_BYTES = 32
_MOST_STORED_BYTES = 64 * 2**20


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def station(self) -> Path:
        return self.root / "station.json"

    @property
    def blackbox(self) -> Path:
        return self.root / "blackbox"

    @property
    def proofs(self) -> Path:
        return self.root / "proofs"

    def blackbox_of(self, recorder: str) -> Path:
        station = recorder.rpartition(".")[0]
        return self.blackbox / "stations" / station if station else self.blackbox

    def recorders(self) -> list[str]:
        """By their keys, which outlast a black box that somebody has removed."""
        keys = (self.root / "keys").glob("*blackbox.pub")
        return sorted(path.stem for path in keys) or ["blackbox"]

    def posts(self) -> list[str]:
        return sorted(path.stem for path in (self.root / "run").glob("*.json"))

    def counters(self, channel: str) -> Path:
        return self.root / "counters" / f"{channel}.json"

    def log(self, service: str) -> Path:
        return self.root / "logs" / f"{service}.log"

    def post(self, service: str) -> Path:
        return self.root / "run" / f"{service}.json"

    def create(self) -> None:
        """Makes the folder, or checks that the one that is there is of our version."""
        marker = self.root / "strilka.json"
        with self.writing():
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            with _alone(self.root):
                if marker.exists():
                    read_stored(marker)
                else:
                    store(marker, {})
            for name in ("keys", "logs", "proofs", "run"):
                (self.root / name).mkdir(mode=0o700, exist_ok=True)

    def make_keys(self, parties: Iterable[str]) -> None:
        """Makes what is missing. A key that others may know is never replaced."""
        from nacl.signing import SigningKey

        with self.writing(), _alone(self.root):
            for party in parties:
                private, public = self._key(party, "key"), self._key(party, "pub")
                if public.exists():
                    continue
                if not private.exists():
                    _write(private, secrets.token_hex(_KEY_BYTES), 0o600)
                _write(public, bytes(SigningKey(self.private_key(party)).verify_key).hex(), 0o644)
            if not (token := self._key("owner", "token")).exists():
                _write(token, secrets.token_hex(_KEY_BYTES), 0o600)

    def private_key(self, party: str) -> bytes:
        return _read_key(self._key(party, "key"))

    def public_keys(self, parties: Iterable[str]) -> dict[str, bytes]:
        return {party: _read_key(self._key(party, "pub")) for party in parties}

    def check_keys(self, party: str) -> None:
        """Whether the party's private key is the one that the others will believe."""
        from nacl.signing import SigningKey

        private = self.private_key(party)
        if bytes(SigningKey(private).verify_key) != self.public_keys([party])[party]:
            message = f"does not belong to {party}.pub. Restore the two from one backup."
            raise InputError.of(message, self._key(party, "key"))

    def owner_token(self) -> str:
        return _read_key(self._key("owner", "token")).hex()

    @contextlib.contextmanager
    def proving(self) -> Iterator[Path]:
        """The folder of proofs, for one service at a time: the rest then find the proof there."""
        with _alone(self.proofs):
            yield self.proofs

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"cannot be the data folder: {error.strerror}. Choose another with --data."
            raise InputError.of(message, self.root) from None

    def _key(self, party: str, suffix: str) -> Path:
        return self.root / "keys" / f"{party}.{suffix}"


@contextlib.contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """Services that start together on a new folder must not each make their own keys."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def store(path: Path, facts: dict[str, Any]) -> None:
    _write(path, json.dumps({"version": VERSION, **facts}, ensure_ascii=False), 0o644)


def read_stored(path: Path) -> dict[str, Any]:
    try:
        facts: dict[str, Any] = json.loads(read_bytes(path, _MOST_STORED_BYTES))
        version = facts["version"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise damaged(path) from None
    if version != VERSION:
        message = f"is not of version {VERSION}. Use the Strilka that wrote it, or another --data."
        raise InputError.of(message, path)
    return facts


def damaged(path: Path) -> InputError:
    return InputError.of("is damaged. Restore it from a backup, or use another --data.", path)


def _read_key(path: Path) -> bytes:
    with contextlib.suppress(ValueError):
        if len(key := bytes.fromhex(read_bytes(path, 2**20).decode())) == _KEY_BYTES:
            return key
    raise damaged(path)


def _write(path: Path, line: str, mode: int) -> None:
    """Whole or not at all, and never for a moment readable beyond `mode`."""
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
        file.write(f"{line}\n".encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
