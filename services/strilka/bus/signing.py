"""Signatures on envelopes."""

from collections.abc import Mapping
from typing import Protocol

from nacl.exceptions import CryptoError
from nacl.signing import SigningKey, VerifyKey


class Signer(Protocol):
    def sign(self, data: bytes) -> bytes: ...

    def verify(self, sender: str, data: bytes, signature: bytes) -> bool: ...


class Ed25519Signer:
    """One party's private key, and everybody's public ones."""

    def __init__(self, private: bytes, public: Mapping[str, bytes]) -> None:
        self._private = SigningKey(private)
        self._public = {name: VerifyKey(key) for name, key in public.items()}

    def sign(self, data: bytes) -> bytes:
        return self._private.sign(data).signature

    def verify(self, sender: str, data: bytes, signature: bytes) -> bool:
        try:
            self._public[sender].verify(data, signature)
        except (KeyError, CryptoError):
            return False
        return True
