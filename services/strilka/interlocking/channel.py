"""One interlocking channel: it proposes frames in its turn, and otherwise checks and votes.

There is one history because a channel signs only one entry for each place in it. Views only say
whose turn it is to propose.
"""

from collections.abc import Iterator

from google.protobuf.message import DecodeError

from strilka import wire
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.site import CHANNELS
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS, LONG_AGO
from strilka.bus.voter import Place, Vote, digest
from strilka.interlocking import counters
from strilka.interlocking.cycle import Executor
from strilka.interlocking.founding import Founder
from strilka.interlocking.ledger import Agreement, Ledger, proved
from strilka.interlocking.peers import Peer, Peers
from strilka.interlocking.timekeeper import Timekeeper
from strilka.interlocking.witness import Witness
from strilka.logic.circuit import Logic
from strilka.logic.evaluators import EVALUATORS

TAKEOVER_MS = 2 * HEARTBEAT_MS
_RETRY_MS = 50
_EXPIRY_MS = LAPSE_MS + 100
"""After this long, nobody will vote for a proposal, whatever the clocks' rates."""
_MOST_PROPOSALS = 16

_O = wire.Objection
_NO_OBJECTION, _BEHIND = _O.OBJECTION_UNSPECIFIED, _O.OBJECTION_BEHIND
_CULPABLE = (_O.OBJECTION_FALSE_INPUTS, _O.OBJECTION_FALSE_TIME, _O.OBJECTION_WRONG_RESULT)


class Channel(Core):
    def __init__(
        self,
        link: Link,
        logic: Logic,
        store: counters.Counters,
        *,
        known_empty: bool,
        era_floor: int,
    ) -> None:
        super().__init__(link)
        self._logic = logic
        self._store = store
        self.executor = self._new_executor()
        self.ledger = Ledger()
        self.peers = Peers()
        self.witness = Witness(link)
        self.timekeeper = Timekeeper(link.site.speed)
        self._founder = Founder(link, self.ledger, self.witness, store, known_empty, era_floor)
        self.view = 0
        self.signed: Vote | None = None
        """The last entry that we signed. It is pending while it is ahead of the ledger."""
        self._frame = b""
        """Its frame, if we proposed it."""
        self._objection = _NO_OBJECTION
        self._disputed = (b"", LONG_AGO)
        self._proposals: dict[Place, tuple[Peer, Vote]] = {}
        self._agreed_digest = b""
        self._agreed_ms = self._turn_ms = self._changed_ms = self._handed_ms = LONG_AGO
        self._checked_ms = LONG_AGO
        """When we last signed an entry that we had computed, and not just copied."""
        self._quiet_until_ms: int | None = None
        self._said_last: object = None
        self._asked_again = False
        self._repaired_ms = LONG_AGO
        self._cycles = 0

    @property
    def proposer(self) -> str:
        return CHANNELS[self.view % len(CHANNELS)]

    @property
    def _pending(self) -> Vote | None:
        return self.signed if self.signed and self.signed.place > self.ledger.place else None

    @property
    def _only_copies(self) -> bool:
        return self._agreed_ms - self._checked_ms > 2 * LAPSE_MS

    @property
    def _next(self) -> Place:
        return Place(self.ledger.place.era, self.ledger.place.number + 1)

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is topics.RESULT:
            self._hear_result(heard, now_ms)
        elif heard.topic is not topics.HANDOVER:
            self.witness.hear(heard, now_ms)
        elif self.ledger.agreed:
            self.ledger.offer(proved(self.link, list(heard.letter.handover.votes)))

    def work(self, now_ms: int) -> None:
        if self._quiet_until_ms is None:
            # What we signed before a restart is forgotten, so it has to expire first.
            self._quiet_until_ms = now_ms + _EXPIRY_MS
        if now_ms >= self._quiet_until_ms:
            self._catch_up(now_ms)
            self._watch_proposer(now_ms)
            self._catch_up(now_ms)
            self._propose(now_ms)
        else:
            self.wake_at(self._quiet_until_ms)
        self._report(now_ms)

    def healthy(self, now_ms: int) -> bool:
        accusers = sum(self.link.name in peer.result.suspects for peer in self.peers.last.values())
        return now_ms - self._agreed_ms < LAPSE_MS and accusers < 2 and not self._only_copies

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        proposing = self.proposer == self.link.name
        yield Metric("cycles_total", "Cycles that this channel has computed.", self._cycles)
        yield Metric("channel_view", "Rises each time that the proposer changes.", self.view)
        yield Metric("channel_proposer", "1 while this channel is the proposer.", proposing)
        for name in CHANNELS:
            text = "1 while this channel holds that one to be faulty."
            yield Metric("channel_suspects", text, name in self.peers.suspects, {"channel": name})

    def _hear_result(self, heard: Heard, now_ms: int) -> None:
        vote = Vote.of(heard)
        peer = self.peers.hear(heard, vote)
        # With no state, we learn only from what was said after our old signatures expired.
        settled = self._quiet_until_ms is not None and heard.born_ms >= self._quiet_until_ms
        if vote and (self.ledger.agreed or settled):
            self.ledger.add(vote)
        proposes = vote is not None and bool(peer.result.frame) and vote.place > peer.agreed
        if vote and proposes and vote.place > self.ledger.place:
            self._proposals[vote.place] = (peer, vote)
            if len(self._proposals) > _MOST_PROPOSALS:
                del self._proposals[next(iter(self._proposals))]
        elif peer.result.HasField("agreed") and peer.agreed < self.ledger.place:
            if vote and self.signed and vote.content == self.signed.content:
                self._asked_again |= now_ms - self._agreed_ms >= _RETRY_MS // 2
            elif proposes or peer.result.objection:
                self._hand_over(now_ms)

    def _hand_over(self, now_ms: int) -> None:
        if self.ledger.agreed and now_ms - self._handed_ms >= _RETRY_MS // 2:
            self._handed_ms = now_ms
            self.send(topics.HANDOVER, wire.Handover(votes=self.ledger.agreed.proof), now_ms)

    def _catch_up(self, now_ms: int) -> None:
        """Computes every frame that it can, and copies the agreed entry only where it cannot."""
        if not self._proposals and self.ledger.ahead() is None:
            return
        while True:
            for place in sorted(self._proposals):
                # One from a proposer that we do not know of yet waits, as we may be about to.
                follows = place == self._next and self._proposals[place][0].name == self.proposer
                if follows or place.number == 1 or place <= self.ledger.place:
                    self._consider(*self._proposals.pop(place), now_ms)
            if (found := self.ledger.ahead()) is None:
                break
            self._adopt(found, now_ms)
        if (
            self.ledger.agreed
            and not self._objection
            and any(p > self._next for p in self._proposals)
        ):
            self._objection = _BEHIND

    def _consider(self, peer: Peer, vote: Vote, now_ms: int) -> None:
        if vote.place <= self.ledger.place or now_ms - vote.born_ms > LAPSE_MS:
            return
        try:
            frame = wire.Frame.FromString(peer.result.frame)
        except DecodeError:
            frame = wire.Frame()
        parent = None
        if frame.HasField("founding"):
            if not (self._may_found(now_ms) and self._founder.confirms(frame, peer.name, now_ms)):
                return
            if self.signed and vote.place.era <= self.signed.place.era:
                return
        elif self.ledger.agreed and not self._pending and vote.place == self._next:
            parent = self.ledger.agreed.vote
        else:
            return
        objection = self._check(peer, vote, frame, parent, now_ms)
        if objection and objection != self._objection:
            self._objection = objection
            self.log("warning", "objection", to=peer.name, why=_O.Name(objection))
        elif not objection:
            self._sign(vote._replace(channel=self.link.name), b"", now_ms)
            assert self.signed is not None
            self._adopt(Agreement(vote, self.signed), now_ms)

    def _check(
        self, peer: Peer, vote: Vote, frame: wire.Frame, parent: Vote | None, now_ms: int
    ) -> wire.Objection:
        state = parent.entry.state if parent else wire.State()
        linked = frame.parent == (self._agreed_digest if parent else b"")
        if not (linked and self.witness.confirms(frame, state, vote.born_ms, now_ms)):
            return _O.OBJECTION_FALSE_INPUTS
        if parent and not self.timekeeper.confirms(frame, parent, vote.born_ms):
            return _O.OBJECTION_FALSE_TIME
        entry = self._execute(parent.entry if parent else None, peer.result.frame)
        if entry.SerializeToString() != vote.content:
            self._disputed = (digest(vote.content), now_ms)
            return _O.OBJECTION_WRONG_RESULT
        return _NO_OBJECTION

    def _execute(self, parent: wire.Entry | None, frame: bytes) -> wire.Entry:
        self._cycles += 1
        return self.executor.execute(parent, frame)

    def _sign(self, vote: Vote, frame: bytes, now_ms: int) -> None:
        """Publishes a vote. One for another's proposal is the second, so its entry is agreed."""
        self.signed, self._frame, self._checked_ms = vote, frame, now_ms
        if not frame:
            self._objection = _NO_OBJECTION
        payload = self._publish(self.ledger.place if frame else vote.place, now_ms)
        self.signed = vote._replace(payload=payload)
        if frame:
            self.ledger.add(self.signed)

    def _adopt(self, found: Agreement, now_ms: int) -> None:
        old, vote = self.ledger.agreed, found.vote
        if old is None or old.vote.place.era != vote.place.era:
            self.log("info", "joined", era=vote.place.era, number=vote.place.number)
            self.view, self._turn_ms = vote.place.era % len(CHANNELS), now_ms
            self._checked_ms = now_ms
        if old:
            self.timekeeper.follow(old.vote, vote)
        self.ledger.take(found)
        if self.signed is None or self.signed.content != vote.content:
            self.executor.settled = False
            if not self._pending or self._was_passed_over(self._pending, found):
                self.signed, self._frame = vote._replace(channel=self.link.name), b""
        self._agreed_digest = digest(vote.content)
        # A proposer whose entries come old would let the outputs lapse, and so counts as silent.
        self._agreed_ms, self._turn_ms = now_ms, max(self._turn_ms, min(now_ms, vote.born_ms))
        self._objection = _NO_OBJECTION
        self._founder.rest()
        self.peers.note_agreed(vote, self._agreed_digest)
        if self._disputed[0] == self._agreed_digest and now_ms - self._repaired_ms > 10 * LAPSE_MS:
            self.log("error", "outvoted", number=vote.place.number)
            self._repaired_ms = now_ms
            self.executor = self._new_executor()
        if vote.entry.state.counters:
            try:
                self._store.raise_to({each.verb: each.count for each in vote.entry.state.counters})
            except OSError as error:
                self.log("error", "counters not stored", error=str(error))

    def _was_passed_over(self, pending: Vote, found: Agreement) -> bool:
        """Both others went on in the old era after our proposal of a new one had expired."""
        by_others = self.link.name not in (found.vote.channel, found.seconded.channel)
        return by_others and found.seconded.born_ms > pending.born_ms + _EXPIRY_MS

    def _new_executor(self) -> Executor:
        return Executor(self.site, self._logic, EVALUATORS[CHANNELS.index(self.link.name)])

    def _watch_proposer(self, now_ms: int) -> None:
        """The turn passes on when both other channels doubt the proposer."""
        if self.ledger.agreed is None:
            return
        if now_ms - self._turn_ms < TAKEOVER_MS:
            self.wake_at(self._turn_ms + TAKEOVER_MS)
        elif self._objection <= _BEHIND:
            self._objection = _O.OBJECTION_SILENT
        doubting = self._objection > _BEHIND and self.proposer != self.link.name
        view = self.peers.view_to_take(self.view, self.ledger.place.era, doubting, now_ms)
        if view != self.view:
            self._enter_view(view, now_ms)
            self.wake_at(now_ms + TAKEOVER_MS)

    def _enter_view(self, view: int, now_ms: int) -> None:
        if self._objection in _CULPABLE and self.ledger.agreed:
            self.peers.suspect(self.proposer)
        self.view, self._turn_ms = view, now_ms
        self._objection = _NO_OBJECTION
        self.timekeeper.start_afresh()
        self.log("info", "proposer changed", proposer=self.proposer, view=view)

    def _may_found(self, now_ms: int) -> bool:
        """Nothing that we signed can still reach the object controller in time to be acted on."""
        if now_ms - self._agreed_ms <= _EXPIRY_MS:
            return False
        pending = self._pending
        return not pending or pending.place.number == 1 or now_ms - pending.born_ms > _EXPIRY_MS

    def _propose(self, now_ms: int) -> None:
        if self._may_found(now_ms):
            self._found(now_ms)
        if self.proposer != self.link.name or self.ledger.agreed is None or self._pending:
            return
        parent = self.ledger.agreed.vote
        state = parent.entry.state
        due_ms = parent.born_ms + HEARTBEAT_MS
        for timer in state.timers:
            left_ms = (timer.due_ms - state.time_ms) / self.site.speed
            due_ms = min(due_ms, parent.born_ms + int(left_ms) + 1)
        peers = [peer.incarnation for peer in self.peers.fresh(now_ms)]
        if (
            now_ms < due_ms
            and self.executor.settled
            and not self.witness.has_news(state, peers, now_ms)
        ):
            self.wake_at(due_ms)
            return
        frame = wire.Frame(place=self._next.to_wire(), parent=self._agreed_digest)
        self.timekeeper.fill(frame, parent, now_ms)
        self.witness.fill(frame, state, peers, now_ms)
        self._put_forward(frame, parent.entry, now_ms)

    def _found(self, now_ms: int) -> None:
        peers = self.peers.fresh(now_ms)
        if (due_ms := self._founder.due_ms(peers, now_ms)) is None:
            return
        if now_ms < due_ms:
            self.wake_at(due_ms)
            return
        signed = self.signed.place if self.signed else Place()
        frame = self._founder.frame(signed, peers, now_ms)
        self.witness.fill(frame, None, [peer.incarnation for peer in peers], now_ms)
        self._objection = _NO_OBJECTION
        how = "carried over" if frame.founding.votes else "cold"
        self.log("info", "era proposed", state="empty" if frame.founding.known_empty else how)
        self._put_forward(frame, None, now_ms)

    def _put_forward(self, frame: wire.Frame, parent: wire.Entry | None, now_ms: int) -> None:
        frame_bytes = frame.SerializeToString()
        entry = self._execute(parent, frame_bytes)
        vote = Vote(
            self.link.name, Place.of(frame.place), entry.SerializeToString(), entry, now_ms, b""
        )
        self._sign(vote, frame_bytes, now_ms)

    def _report(self, now_ms: int) -> None:
        changed = self._stance() != self._said_last
        urgent = self._pending or self._objection
        # A proposer's heartbeat is its next frame, and a follower's its vote on that.
        every_ms = HEARTBEAT_MS + 2 * _RETRY_MS
        if urgent and now_ms - self._changed_ms < LAPSE_MS:
            every_ms = _RETRY_MS
        if self.is_due(topics.RESULT, now_ms, every_ms, changed or self._asked_again):
            self._publish(self.ledger.place, now_ms)

    def _stance(self) -> object:
        """All in a result that is worth a message of its own."""
        content = self.signed.content if self.signed else b""
        return content, self.view, self._objection, self._disputed[0], sorted(self.peers.suspects)

    def _publish(self, agreed: Place, now_ms: int) -> bytes:
        if self._disputed[0] and now_ms - self._disputed[1] > LAPSE_MS:
            self._disputed = (b"", LONG_AGO)
        result = wire.Result(
            view=self.view,
            objection=self._objection,
            disputed=self._disputed[0],
            suspects=sorted(self.peers.suspects),
            only_copies=self._only_copies,
        )
        if self.signed:
            result.entry.CopyFrom(self.signed.entry)
            result.age_ms = min(max(now_ms - self.signed.born_ms, 0), 2**31)
            result.frame = self._frame
        if agreed.era:
            result.agreed.era, result.agreed.number = agreed
        if now_ms - self._agreed_ms > LAPSE_MS:
            result.counters.extend(counters.to_wire(self._store.counts))
        if (stance := self._stance()) != self._said_last:
            self._said_last, self._changed_ms = stance, now_ms
        self._asked_again = False
        self.is_due(topics.RESULT, now_ms, LAPSE_MS, changed=True)
        return self.send(topics.RESULT, result, now_ms).payload
