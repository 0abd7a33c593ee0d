"""One party's end of every link: it seals what it sends, and trusts nothing that it hears (SY-2).

Freshness needs no common clock. Each letter echoes the receiver's own monotonic clock, as the
sender last heard it, so the receiver learns the earliest moment at which it can have been written.
"""

from collections import Counter, defaultdict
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


@dataclass(slots=True)
class Genuine:
    """A letter that has passed every check which is the same for all of its receivers."""

    topic: Topic
    sender: str
    letter: wire.Letter
    address: str
    incarnation: int
    sequence: int
    clock_ms: int
    echoes_ms: dict[int, int]
    """The clock of each incarnation that it echoes."""


@dataclass(slots=True)
class _Incarnation:
    offset_ms: float
    """Its clock is at least this, plus the slowest rate times ours."""
    heard_ms: int
    sequences: dict[Topic, int] = field(default_factory=dict)
    fresh: bool = False
    retired_until_ms: int = LONG_AGO


class Link:
    def __init__(
        self,
        site: Site,
        name: str,
        signer: Signer,
        incarnation: int,
        verified: dict[bytes, Genuine] | None = None,
    ) -> None:
        """Links with one site and the same public keys may share what they have `verified`.

        They then share the letters too, so nobody may alter one that was heard.
        """
        self.site = site
        self.name = name
        self.incarnation = incarnation
        self.threats: Counter[Threat] = Counter()
        self.sent: dict[Topic, int] = defaultdict(int)
        self.accepted: dict[Topic, int] = defaultdict(int)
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
        self._known: list[tuple[int, _Incarnation]] = []
        """All of those in one list."""
        self._verified = {} if verified is None else verified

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
        content.CopyFrom(body)
        add_echo, slowest_ms = letter.echoes.add, _SLOWEST * now_ms
        for number, peer in self._known:
            if now_ms - peer.heard_ms < _ECHO_FOR_MS:
                echo = add_echo()
                echo.incarnation = number
                echo.clock_ms = max(0, int(peer.offset_ms + slowest_ms) - 1)
        data = letter.SerializeToString()
        sealed = wire.SealedEnvelope(letter=data, signature=self.signer.sign(data))
        return Packet(address, sealed.SerializeToString())

    def open(self, address: str, payload: bytes, now_ms: int) -> Heard | None:
        """The letter, if it is genuine, fresh, and newer than any before it on its topic."""
        found = self._authenticate(payload)
        if not isinstance(found, Genuine):
            if found is Threat.OTHER_PLAN and address in self._addresses:
                self._note_other_plan(address, payload, now_ms)
            self.threats[found] += 1
            return None
        heard = self._date(found, payload)
        if found.address != address or found.sender == self.name:
            self.threats[Threat.INSERTED] += 1
        elif threat := self._admit(found, heard.born_ms, now_ms):
            self.threats[threat] += 1
        else:
            self.accepted[found.topic] += 1
            return heard
        return None

    def inspect(self, payload: bytes) -> Heard | None:
        """A letter that another party quotes, if it is genuine. The caller judges its age."""
        found = self._authenticate(payload)
        return self._date(found, payload) if isinstance(found, Genuine) else None

    def _date(self, found: Genuine, payload: bytes) -> Heard:
        born_ms = found.echoes_ms.get(self.incarnation, LONG_AGO)
        return Heard(found.topic, found.sender, found.letter, payload, born_ms, self.site.station)

    def _authenticate(self, payload: bytes) -> Genuine | Threat:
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
        address, clock_ms = letter.topic, letter.clock_ms
        topic, sender = self._addresses.get(address, (None, ""))
        if topic is None or sender != letter.sender or letter.WhichOneof("body") != topic.body:
            return Threat.INSERTED if address else Threat.CORRUPTED
        if not self.signer.verify(sender, data, sealed.signature):
            return Threat.FORGED
        sealed.DiscardUnknownFields()
        if sealed.ByteSize() != len(payload):
            return Threat.CORRUPTED  # Padding outside the signature, which frames would carry on.
        if clock_ms > _MOST_CLOCK_MS:
            return Threat.CORRUPTED
        if letter.plan_hash != self.site.plan_hash:
            return Threat.OTHER_PLAN
        # Of two echoes of one incarnation, the first counts.
        echoes_ms = {echo.incarnation: echo.clock_ms for echo in letter.echoes[::-1]}
        genuine = self._verified[payload] = Genuine(
            topic, sender, letter, address, letter.incarnation, letter.sequence, clock_ms, echoes_ms
        )
        if len(self._verified) > _MOST_REMEMBERED:
            del self._verified[next(iter(self._verified))]
        return genuine

    def _note_other_plan(self, address: str, payload: bytes, now_ms: int) -> None:
        if wire.Envelope.FromString(payload).letter.topic == address:
            self.other_plans[self._addresses[address][1]] = now_ms

    def _admit(self, letter: Genuine, born_ms: int, now_ms: int) -> Threat | None:
        incarnations = self._peers[letter.sender]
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
            self._known = [each for party in self._peers.values() for each in party.items()]
            self.met_somebody = True
        last = peer.sequences.get(letter.topic, 0)
        if letter.sequence <= last:
            return Threat.REPEATED if letter.sequence == last else Threat.REORDERED
        if last and letter.sequence > last + 1:
            self.threats[Threat.LOST] += letter.sequence - last - 1
        peer.sequences[letter.topic] = letter.sequence
        if now_ms - peer.heard_ms >= _ECHO_FOR_MS:
            self.met_somebody = True
            peer.offset_ms = offset_ms
        peer.heard_ms = now_ms
        if offset_ms > peer.offset_ms:
            peer.offset_ms = offset_ms
        if born_ms == LONG_AGO:
            return Threat.UNPROVEN
        if born_ms > now_ms:
            return Threat.UNPROVEN  # The sender's clock runs faster than any sound one.
        if now_ms - born_ms > LAPSE_MS or now_ms < peer.retired_until_ms:
            return Threat.DELAYED
        if not peer.fresh:
            # Whatever an earlier incarnation still has on its way would now come out of order.
            for other in incarnations.values():
                if other.fresh:
                    other.retired_until_ms = now_ms + LAPSE_MS + 1
            peer.fresh = True
        return None
