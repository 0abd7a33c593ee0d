"""The workstation's core: it carries out lines, whoever typed, clicked or scripted them."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

from strilka import wire
from strilka.bus import topics
from strilka.bus.core import Core, Metric
from strilka.bus.link import Heard, Link
from strilka.bus.timing import LAPSE_MS, SIGN_OF_LIFE_MS
from strilka.errors import InputError
from strilka.language import steps
from strilka.language.parser import parse_line
from strilka.language.words import command_words, refusal_words
from strilka.logic.causes import Cause, CauseKind
from strilka.logic.circuit import Logic
from strilka.routes.choice import choose_route
from strilka.workstation.alarms import alarms
from strilka.workstation.expectations import judge, judge_verdict
from strilka.workstation.outcome import Outcome, Status
from strilka.workstation.picture import Picture
from strilka.workstation.view import view

MOST_REQUESTS = 256
_ANSWER_MS = 2 * LAPSE_MS
_REPEAT_MS = 100

_Work = Generator[None, None, Outcome]
"""Work on one line. It yields whenever it has to wait, and is resumed at each tick."""


@dataclass(eq=False)
class Request:
    outcome: Outcome | None = None


class _Lane:
    """One topic's messages go one at a time, each repeated until it is answered."""

    def __init__(self, topic: topics.Topic, idle: wire.Command | wire.Instruction) -> None:
        self.topic = topic
        self.idle = idle
        self.serial = 0
        self.queue: deque[wire.Command | wire.Instruction] = deque()


class Desk(Core):
    def __init__(self, link: Link, logic: Logic) -> None:
        super().__init__(link)
        self.picture = Picture(link.site, logic)
        self._commands = _Lane(topics.COMMAND, wire.Command())
        self._instructions = _Lane(topics.INSTRUCTION, wire.Instruction())
        self._requests: dict[Request, _Work] = {}
        self._last_verdict: dict[str, Outcome] = {}
        self._counts = dict.fromkeys(Status, 0)
        self._now_ms = 0

    def submit(self, line: str, operator: str, now_ms: int) -> Request:
        """Starts on a line. Its outcome is set at this tick or a later one."""
        step = parse_line(line, self.site.plan)
        if len(self._requests) >= MOST_REQUESTS:
            raise InputError.of(f"{MOST_REQUESTS} lines are under way already. Wait for them.")
        self._now_ms = now_ms
        request = Request()
        self._requests[request] = self._carry_out(step, operator)
        return request

    def view(self, now_ms: int) -> dict[str, Any]:
        return {"ready": self.healthy(now_ms), **view(self.picture, self.link, now_ms)}

    def hear(self, heard: Heard, now_ms: int) -> None:
        self.picture.hear(heard)

    def work(self, now_ms: int) -> None:
        self._now_ms = now_ms
        for request, work in list(self._requests.items()):
            try:
                next(work)
            except StopIteration as finished:
                request.outcome = finished.value
                del self._requests[request]
        for lane in (self._commands, self._instructions):
            if lane.queue:
                self.announce(lane.topic, lane.queue[0], now_ms, _REPEAT_MS)
            elif self.is_due(lane.topic, now_ms, SIGN_OF_LIFE_MS, changed=False):
                self.send(lane.topic, lane.idle, now_ms)

    def healthy(self, now_ms: int) -> bool:
        picture = self.picture
        return (
            not picture.is_stale(now_ms)
            and picture.is_up("station", "", "live")
            and all(picture.is_up("section", name, "reported") for name in self.site.plan.sections)
        )

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        for status in (Status.ACCEPTED, Status.REFUSED, Status.UNANSWERED):
            text = "Commands to the interlocking, by what became of them."
            yield Metric("commands_total", text, self._counts[status], {"status": status.value})
        standing = len(alarms(self.picture, self.link, now_ms))
        yield Metric("alarms", "Alarms that are standing.", standing)

    def _carry_out(self, step: steps.Step | None, operator: str) -> _Work:
        match step:
            case None:
                return Outcome(Status.DONE, "Nothing to do.")
            case steps.Wait(seconds):
                yield from self._until(lambda: False, round(seconds * 1000 / self.site.speed))
                return Outcome(Status.DONE, f"Waited {seconds:g} s.")
            case steps.ExpectVerdict():
                return judge_verdict(step, self._last_verdict.get(operator))
            case steps.Expect():
                yield from self._until(lambda: judge(step, self.picture, self._now_ms), _ANSWER_MS)
                unknown = f"Nothing fresh is known of {step.kind} {step.name}."
                return judge(step, self.picture, self._now_ms) or Outcome(Status.FAILED, unknown)
            case steps.Instruct(instruction):
                instruction.operator = operator
                outcome = yield from self._instruct(instruction)
            case steps.SetRoute() | steps.Order():
                outcome = yield from self._command(self._as_command(step, operator))
                self._last_verdict[operator] = outcome
                self._counts[outcome.status] += 1
        self.log("info", outcome.status.value, operator=operator, text=outcome.text)
        if outcome.ok:
            # So that the next line finds the whole system changed by this one.
            yield from self._until(lambda: self.picture.has_caught_up(self._now_ms), LAPSE_MS)
        return outcome

    def _as_command(self, step: steps.SetRoute | steps.Order, operator: str) -> wire.Command:
        if isinstance(step, steps.Order):
            command = wire.Command(operator=operator, verb=step.verb, objects=step.objects)
            if step.verb == wire.Verb.VERB_CONFIRM:
                command.ticket = self.picture.entry.state.prepared.ticket
            return command
        route = choose_route(self.site.table, step.kind, step.signal, step.to, step.via)
        return wire.Command(
            operator=operator,
            verb=wire.Verb.VERB_LOCK if step.keep_closed else wire.Verb.VERB_ROUTE,
            objects=[route.id] if route else [step.signal, step.to],
        )

    def _command(self, command: wire.Command) -> _Work:
        def verdict() -> wire.Verdict | None:
            answers = self.picture.entry.state.verdicts
            return next((each for each in answers if self._answers(each, command)), None)

        what = command_words(command, self.site.table)
        if self.picture.is_stale(self._now_ms):
            # RT-8: it must not wait on the bus for an interlocking that may be back in a moment.
            return Outcome(Status.UNANSWERED, f"{what} not sent: the interlocking is not heard.")
        yield from self._exchange(self._commands, command, verdict)
        if (found := verdict()) is None:
            return Outcome(
                Status.UNANSWERED, f"{what} got no answer. Check what the station shows."
            )
        if not found.accepted:
            causes = tuple(
                Cause(CauseKind(each.kind), each.object_kind, each.object, each.detail)
                for each in found.causes
            )
            text = f"{what} refused: {refusal_words(causes, self.site.table)}."
            return Outcome(Status.REFUSED, text, causes)
        text = f"{what} accepted."
        if command.verb == wire.Verb.VERB_RELEASE:
            timings = self.site.plan.timings
            after_s, within_s = timings.confirm_after_s, timings.confirm_within_s
            text += f" Confirm after {after_s:g} s, and within {within_s:g} s."
        return Outcome(Status.ACCEPTED, text)

    def _instruct(self, instruction: wire.Instruction) -> _Work:
        def answer() -> wire.Answer | None:
            simulation = self.picture.simulation(self._now_ms) or wire.SimulatorState()
            return next((a for a in simulation.answers if self._answers(a, instruction)), None)

        yield from self._exchange(self._instructions, instruction, answer)
        if (found := answer()) is None:
            return Outcome(Status.UNANSWERED, "The simulator does not answer.")
        if found.refusal:
            return Outcome(Status.FAILED, found.refusal)
        if instruction.HasField("fail") or instruction.HasField("repair"):
            # Not every fault shows in the simulator's picture, so let a whole cycle go by.
            done_ms = self._now_ms
            yield from self._until(lambda: self.picture.born_ms > done_ms, LAPSE_MS)
        return Outcome(Status.DONE, "Done.")

    def _answers(
        self, answer: wire.Verdict | wire.Answer, asked: wire.Command | wire.Instruction
    ) -> bool:
        return (answer.incarnation, answer.serial) == (self.link.incarnation, asked.serial)

    def _exchange(
        self, lane: _Lane, message: wire.Command | wire.Instruction, answer: Callable[[], object]
    ) -> Generator[None, None, None]:
        lane.serial += 1
        message.serial = lane.serial
        lane.queue.append(message)
        yield from self._until(answer, _ANSWER_MS)
        lane.queue.remove(message)

    def _until(self, condition: Callable[[], object], most_ms: int) -> Generator[None, None, None]:
        end_ms = self._now_ms + most_ms
        while self._now_ms < end_ms and not condition():
            self.wake_at(end_ms)
            yield
