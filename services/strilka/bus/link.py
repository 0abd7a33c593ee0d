"""One party's end of every link: it seals what it sends, and trusts nothing that it hears (SY-2).

Freshness needs no common clock. Each letter echoes the receiver's own monotonic clock, as the
sender last heard it, so the receiver learns the earliest moment at which it can have been written.
"""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from google.protobuf.message import DecodeError, Message

from strilka import wire
from strilka.bus.signing import Signer
from strilka.bus.site import Site
from strilka.bus.timing import CLOCK_TOLERANCE, LAPSE_MS, LONG_AGO
from strilka.bus.topics import TOPICS, Topic

MOST_BYTES = 2**20
_MOST_CLOCK_MS = 2**53
_ECHO_FOR_MS = 5000
_MOST_INCARNATIONS = 4
_MOST_REMEMBERED = 32
_SLOWEST = 1 - CLOCK_TOLERANCE


class Threat(StrEnum):
    """What a link counts. All but a lost letter are refused."""

    OVERSIZED = "oversized"
    CORRUPTED = "corrupted"
    INSERTED = "inserted"
    """Not this topic's letter: another sender's, another station's, or another kind."""
    FORGED = "forged"
    OTHER_PLAN = "other_plan"
    REPEATED = "repeated"
    REORDERED = "reordered"
    DELAYED = "delayed"
    UNPROVEN = "unproven"
    """It echoes nothing of this incarnation: a greeting, or a replay from before a restart."""
    LOST = "lost"


class Packet(NamedTuple):
    address: str
    payload: bytes


class Heard(NamedTuple):
    """A letter whose signature holds."""

    topic: Topic
    sender: str
    letter: wire.Letter
    payload: bytes
    born_ms: int
    """On the receiver's clock, the earliest that it can have been written."""
    station: str = ""
    """Whose topics it came on."""


@dataclass
class _Incarnation:
    offset_ms: float
    """Its clock is at least this, plus the slowest rate times ours."""
    heard_ms: int
    sequences: dict[Topic, int] = field(default_factory=dict)
    fresh: bool = False
    retired_until_ms: int = LONG_AGO


class Link:
    def __init__(self, site: Site, name: str, signer: Signer, incarnation: int) -> None:
        self.site = site
        self.name = name
        self.incarnation = incarnation
        self.threats: Counter[Threat] = Counter()
        self.sent: Counter[Topic] = Counter()
        self.accepted: Counter[Topic] = Counter()
        self.other_plans: dict[str, int] = {}
        """When each party that runs another plan was last heard."""
        self.met_somebody = False
        """A new incarnation was heard, and can trust nothing from us until we echo it."""
        self.signer = signer
        self._addresses = {
            topic.address(site.station, party): (topic, party)
            for topic in TOPICS
            for party, role in site.parties.items()
            if role in topic.senders
        }
        self._peers: dict[str, dict[int, _Incarnation]] = {party: {} for party in site.parties}
        self._verified: dict[bytes, Heard] = {}

    def subscriptions(self) -> list[str]:
        role = self.site.parties[self.name]
        return [
            address
            for address, (topic, sender) in self._addresses.items()
            if sender != self.name and topic.heard_by(role)
        ]

    def seal(self, topic: Topic, body: Message, now_ms: int) -> Packet:
        self.sent[topic] += 1
        address = topic.address(self.site.station, self.name)
        letter = wire.Letter(
            sender=self.name,
            topic=address,
            incarnation=self.incarnation,
            sequence=self.sent[topic],
            plan_hash=self.site.plan_hash,
            clock_ms=now_ms,
        )
        content = getattr(letter, topic.body)
        content.SetInParent()
        content.MergeFrom(body)
        for incarnations in self._peers.values():
            for number, peer in incarnations.items():
                if now_ms - peer.heard_ms < _ECHO_FOR_MS:
                    clock_ms = max(0, int(peer.offset_ms + _SLOWEST * now_ms) - 1)
                    letter.echoes.add(incarnation=number, clock_ms=clock_ms)
        data = letter.SerializeToString()
        sealed = wire.SealedEnvelope(letter=data, signature=self.signer.sign(data))
        return Packet(address, sealed.SerializeToString())

    def open(self, address: str, payload: bytes, now_ms: int) -> Heard | None:
        """The letter, if it is genuine, fresh, and newer than any before it on its topic."""
        heard = self._authenticate(payload)
        if isinstance(heard, Threat):
            if heard is Threat.OTHER_PLAN and address in self._addresses:
                self._note_other_plan(address, payload, now_ms)
            self.threats[heard] += 1
        elif heard.letter.topic != address or heard.sender == self.name:
            self.threats[Threat.INSERTED] += 1
        elif threat := self._admit(heard, now_ms):
            self.threats[threat] += 1
        else:
            self.accepted[heard.topic] += 1
            return heard
        return None

    def inspect(self, payload: bytes) -> Heard | None:
        """A letter that another party quotes, if it is genuine. The caller judges its age."""
        heard = self._authenticate(payload)
        return None if isinstance(heard, Threat) else heard

    def _authenticate(self, payload: bytes) -> Heard | Threat:
        if len(payload) > MOST_BYTES:
            return Threat.OVERSIZED
        if known := self._verified.get(payload):
            return known
        try:
            sealed = wire.SealedEnvelope.FromString(payload)
            data = sealed.letter
            letter = wire.Letter.FromString(data)
        except DecodeError:
            return Threat.CORRUPTED
        topic, sender = self._addresses.get(letter.topic, (None, ""))
        if topic is None or sender != letter.sender or letter.WhichOneof("body") != topic.body:
            return Threat.INSERTED if letter.topic else Threat.CORRUPTED
        if not self.signer.verify(sender, data, sealed.signature):
            return Threat.FORGED
        sealed.DiscardUnknownFields()
        if sealed.ByteSize() != len(payload):
            return Threat.CORRUPTED  # Padding outside the signature, which frames would carry on.
        if letter.clock_ms > _MOST_CLOCK_MS:
            return Threat.CORRUPTED
        if letter.plan_hash != self.site.plan_hash:
            return Threat.OTHER_PLAN
        born_ms = LONG_AGO
        for echo in letter.echoes:
            if echo.incarnation == self.incarnation:
                born_ms = echo.clock_ms
                break
        heard = Heard(topic, sender, letter, payload, born_ms, self.site.station)
        self._verified[payload] = heard
        if len(self._verified) > _MOST_REMEMBERED:
            del self._verified[next(iter(self._verified))]
        return heard

    def _note_other_plan(self, address: str, payload: bytes, now_ms: int) -> None:
        if wire.Envelope.FromString(payload).letter.topic == address:
            self.other_plans[self._addresses[address][1]] = now_ms

    def _admit(self, heard: Heard, now_ms: int) -> Threat | None:
        letter = heard.letter
        incarnations = self._peers[heard.sender]
        offset_ms = letter.clock_ms - _SLOWEST * now_ms
        peer = incarnations.get(letter.incarnation)
        if peer is None:
            if len(incarnations) >= _MOST_INCARNATIONS:
                # Replays of dead incarnations must not crowd out one that may still be believed.
                spent = [
                    number
                    for number, each in incarnations.items()
                    if not each.fresh or now_ms - each.heard_ms > 2 * LAPSE_MS
                ]
                if not spent:
                    return Threat.UNPROVEN
                del incarnations[spent[0]]
            peer = incarnations[letter.incarnation] = _Incarnation(offset_ms, now_ms)
            self.met_somebody = True
        last = peer.sequences.get(heard.topic, 0)
        if letter.sequence <= last:
            return Threat.REPEATED if letter.sequence == last else Threat.REORDERED
        if last and letter.sequence > last + 1:
            self.threats[Threat.LOST] += letter.sequence - last - 1
        peer.sequences[heard.topic] = letter.sequence
        if now_ms - peer.heard_ms >= _ECHO_FOR_MS:
            self.met_somebody = True
            peer.offset_ms = offset_ms
        peer.heard_ms = now_ms
        if offset_ms > peer.offset_ms:
            peer.offset_ms = offset_ms
        if heard.born_ms == LONG_AGO:
            return Threat.UNPROVEN
        if heard.born_ms > now_ms:
            return Threat.UNPROVEN  # The sender's clock runs faster than any sound one.
        if now_ms - heard.born_ms > LAPSE_MS or now_ms < peer.retired_until_ms:
            return Threat.DELAYED
        if not peer.fresh:
            # Whatever an earlier incarnation still has on its way would now come out of order.
            for other in incarnations.values():
                if other.fresh:
                    other.retired_until_ms = now_ms + LAPSE_MS + 1
            peer.fresh = True
        return None
