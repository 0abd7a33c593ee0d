"""One cycle of the interlocking: an entry and a frame in, the next entry out.

It is a pure function of those two, which is what lets channels compare their results and the
black box be replayed. Whether the frame tells the truth is judged before it gets here.
"""

from collections.abc import Callable

from strilka import wire
from strilka.bus.site import Site
from strilka.bus.voter import Place, digest
from strilka.interlocking import counters
from strilka.interlocking.commands import RESPONSIBLE, Press, press
from strilka.interlocking.terminals import Terminals
from strilka.logic.causes import Cause
from strilka.logic.circuit import Logic
from strilka.logic.evaluators import EVALUATORS, Evaluator
from strilka.logic.machine import Machine, Moment, pack, unpack
from strilka.logic.refusal import Refusal

_MOST_VERDICTS = 4
_AFRESH_EVERY = 8
"""Even an idle station is evaluated this often, so that a faulty evaluator shows."""


def is_new(command: wire.Letter, state: wire.State) -> bool:
    """Whether a command has yet to be obeyed."""
    return all(
        verdict.incarnation != command.incarnation or verdict.serial < command.command.serial
        for verdict in state.verdicts
    )


class Executor:
    def __init__(
        self, site: Site, logic: Logic, evaluator: Callable[[Logic], Evaluator] = EVALUATORS[0]
    ) -> None:
        self._site = site
        self._logic = logic
        self._terminals = Terminals(site.plan, logic)
        self._prepared = logic.relay("station", "", "prepared").index
        self.machine = Machine(logic, evaluator(logic))
        self.settled = True
        """False if the last cycle left work for the next, which should then follow at once."""
        self._inputs: tuple[object, bytes] = (None, b"")
        self._last = (b"", b"", wire.Outputs())

    def execute(self, parent: wire.Entry | None, frame_bytes: bytes) -> wire.Entry:
        frame = wire.Frame.FromString(frame_bytes)
        old = self._founding_state(frame.founding) if parent is None else parent.state
        entry = wire.Entry(place=frame.place, frame_digest=digest(frame_bytes))
        state = entry.state
        state.CopyFrom(old)
        if frame.after_gap:
            state.ClearField("prepared")  # Its time limit has not been kept.
        before = self._moment(old)
        given = self._given(frame, state)
        letter = wire.Envelope.FromString(frame.command).letter if frame.command else None
        pressed = None
        if letter is not None and is_new(letter, old):
            pressed = press(self._logic, self._site.plan, letter.command, state.prepared)
            if isinstance(pressed, Press):
                given = _raised(given, *(relay.index for relay in pressed.inputs))
        afresh = frame.place.number % _AFRESH_EVERY == 0
        now = self.machine.step(before, given, frame.elapsed_ms, afresh)
        self.settled = self.machine.is_settled(before.relays, now.relays)
        if letter is not None and pressed is not None:
            self._answer(letter, pressed, before.relays, now.relays, entry)
        if not now.relays[self._prepared]:
            state.ClearField("prepared")
        self._record(now, entry)
        if self._terminals.lines:
            _date_lines(entry, parent)
        return entry

    def _founding_state(self, founding: wire.Founding) -> wire.State:
        state = wire.State()
        if founding.votes:
            state = wire.Envelope.FromString(founding.votes[0]).letter.result.entry.state
        counts: dict[int, int] = {}
        for counter in (*state.counters, *founding.counters):
            counts[counter.verb] = max(counter.count, counts.get(counter.verb, 0))
        del state.counters[:]
        state.counters.extend(counters.to_wire(counts))
        return state

    def _moment(self, state: wire.State) -> Moment:
        packed = state.relays
        known = packed and packed == self._last[1]
        relays = self._last[0] if known else unpack(packed, len(self._logic.relays))
        return Moment(state.time_ms, relays, {each.timer: each.due_ms for each in state.timers})

    def _given(self, frame: wire.Frame, state: wire.State) -> bytes:
        track, field = wire.TrackReport(), wire.ControllerReport()
        for payload in frame.reports:
            letter = wire.Envelope.FromString(payload).letter
            if letter.HasField("controller_report"):
                field = letter.controller_report
                field.ClearField("acted")
            elif not frame.after_gap:
                track = letter.track_report
        founding = frame.HasField("founding")
        live = not (frame.after_gap or founding)
        if field.lines:
            self._drop_old_news(field, state)
        said = (track.SerializeToString(), field.SerializeToString(), live)
        if said != self._inputs[0]:
            self._inputs = (said, self._terminals.inputs(track, field, live))
        if founding and frame.founding.known_empty:
            return _raised(self._inputs[1], self._terminals.known_empty)
        return self._inputs[1]

    def _drop_old_news(self, field: wire.ControllerReport, state: wire.State) -> None:
        """BL-3 relies on hearing a neighbour in order, even over a change of proposer."""
        names = list(self._terminals.lines)
        while len(state.lines_heard) < len(names):
            state.lines_heard.add()
        for far in field.lines:
            if far.line in names:
                heard = state.lines_heard[names.index(far.line)]
                if Place.of(far.since) < Place.of(heard):
                    far.Clear()
                else:
                    heard.CopyFrom(far.since)

    def _answer(
        self, letter: wire.Letter, pressed: Press | Cause, was: bytes, now: bytes, entry: wire.Entry
    ) -> None:
        state, command = entry.state, letter.command
        verdict = wire.Verdict(incarnation=letter.incarnation, serial=command.serial)
        causes = [pressed] if isinstance(pressed, Cause) else []
        if isinstance(pressed, Press):
            if pressed.accepted is None or now[pressed.accepted.index]:
                verdict.accepted = True
            else:
                refusal = Refusal(self._site.plan, self._site.table, self._logic, now, was)
                causes = refusal.causes(pressed.accepted)
        for cause in causes:
            verdict.causes.add(**{key: str(text) for key, text in cause._asdict().items()})
        others = [each for each in state.verdicts if each.incarnation != letter.incarnation]
        kept = wire.State(verdicts=[*others[1 - _MOST_VERDICTS :], verdict])
        del state.verdicts[:]
        state.MergeFrom(kept)
        if verdict.accepted and command.verb in RESPONSIBLE:
            ticket = int.from_bytes(entry.frame_digest[:8]) | 1
            prepared = wire.Prepared(
                ticket=ticket, operator=command.operator, verb=command.verb, objects=command.objects
            )
            state.prepared.CopyFrom(prepared)
        elif verdict.accepted and command.verb == wire.Verb.VERB_CONFIRM:
            counted = [each for each in state.counters if each.verb == state.prepared.verb]
            (counted[0] if counted else state.counters.add(verb=state.prepared.verb)).count += 1

    def _record(self, now: Moment, entry: wire.Entry) -> None:
        if now.relays != self._last[0]:
            self._last = (now.relays, pack(now.relays), self._terminals.outputs(now.relays))
        state = entry.state
        state.time_ms = now.time_ms
        state.relays = self._last[1]
        del state.timers[:]
        for timer, due_ms in sorted(now.timers.items()):
            state.timers.add(timer=timer, due_ms=due_ms)
        entry.outputs.CopyFrom(self._last[2])


def _date_lines(entry: wire.Entry, parent: wire.Entry | None) -> None:
    for place, end in enumerate(entry.outputs.lines):
        if parent is not None:
            end.since.CopyFrom(parent.outputs.lines[place].since)
        if parent is None or end != parent.outputs.lines[place]:
            end.since.CopyFrom(entry.place)


def _raised(inputs: bytes, *indexes: int) -> bytes:
    raised = bytearray(inputs)
    for index in indexes:
        raised[index] = 1
    return bytes(raised)
