"""Each onboard unit signs its position reports with its own key, for which its service vouches."""

import hashlib
from collections.abc import Iterator
from functools import lru_cache

from google.protobuf.message import DecodeError
from nacl.exceptions import CryptoError
from nacl.signing import SigningKey, VerifyKey

from strilka import wire
from strilka.bus.link import Heard, Link, Threat
from strilka.bus.signing import Signer

_MOST_CERTIFICATES = 1024


class Identity:
    """One train's key. It comes from the service's secret, and so is the same after a restart."""

    def __init__(self, train: str, secret: bytes, service: Signer) -> None:
        seed = hashlib.blake2b(train.encode(), key=secret, person=b"unit", digest_size=32)
        self._key = SigningKey(seed.digest())
        self._public_key = bytes(self._key.verify_key)
        self._certificate = service.sign(_vouched(self._public_key, train))

    def sign(self, report: wire.PositionReport) -> wire.SignedPosition:
        data = report.SerializeToString()
        return wire.SignedPosition(
            report=data,
            signature=self._key.sign(data).signature,
            public_key=self._public_key,
            certificate=self._certificate,
        )


def read_positions(link: Link, heard: Heard) -> Iterator[wire.PositionReport]:
    """The letter's reports that were signed by the unit of the train that they name."""
    for signed in heard.letter.position_reports.reports:
        try:
            report = wire.PositionReport.FromString(
                VerifyKey(signed.public_key).verify(signed.report, signed.signature)
            )
        except (CryptoError, DecodeError):
            report = None
        if report is not None and _certified(
            link, heard.sender, _vouched(signed.public_key, report.train), signed.certificate
        ):
            yield report
        else:
            link.threats[Threat.FORGED] += 1


@lru_cache(_MOST_CERTIFICATES)
def _certified(link: Link, service: str, data: bytes, certificate: bytes) -> bool:
    return link.signer.verify(service, data, certificate)


def _vouched(public_key: bytes, train: str) -> bytes:
    """No letter begins with a zero byte, so a certificate can never pass for one's signature."""
    return b"\0unit" + public_key + train.encode()
