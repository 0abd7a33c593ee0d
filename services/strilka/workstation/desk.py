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
from strilka.telemetry.board import Board
from strilka.workstation.alarms import alarms
from strilka.workstation.cabs import cab_alarms
from strilka.workstation.errands import end_of, for_order, for_route
from strilka.workstation.expectations import judge, judge_verdict
from strilka.workstation.outcome import Outcome, Status
from strilka.workstation.overview import Overview
from strilka.workstation.picture import Picture
from strilka.workstation.view import view

MOST_REQUESTS = 256
_ANSWER_MS = 2 * LAPSE_MS
_REPEAT_MS = 100
_STROKE_MS = 400
"""A vigilance handle goes down and comes up again within this."""

_Work = Generator[None, None, Outcome]
"""Work on one line. It yields whenever it has to wait, and is resumed at each tick."""


@dataclass(eq=False)
class Request:
    outcome: Outcome | None = None


class _Lane:
    """One topic's messages go one at a time, each repeated until it is answered."""

    def __init__(
        self, topic: topics.Topic, idle: wire.Command | wire.Instruction, link: Link
    ) -> None:
        self.link = link
        self.topic = topic
        self.idle = idle
        self.serial = 0
        self.queue: deque[wire.Command | wire.Instruction] = deque()

    def answers(
        self, answer: wire.Verdict | wire.Answer, asked: wire.Command | wire.Instruction
    ) -> bool:
        return (answer.incarnation, answer.serial) == (self.link.incarnation, asked.serial)


class Desk(Core):
    def __init__(self, link: Link, logic: Logic, *others: tuple[Link, Logic]) -> None:
        """With a link and the logic for each station of the plan."""
        super().__init__(link, *(each for each, _ in others))
        self.site = link.site.whole
        self.picture = Overview(Picture(*each) for each in ((link, logic), *others))
        self._pictures = {each.site.station: each for each in self.picture.stations}
        self._commands = {
            each: _Lane(topics.COMMAND, wire.Command(), each.link) for each in self.picture.stations
        }
        self._instructions = _Lane(topics.INSTRUCTION, wire.Instruction(), link)
        self._requests: dict[Request, _Work] = {}
        self._last_verdict: dict[str, Outcome] = {}
        self._counts = dict.fromkeys(Status, 0)
        self._terminals = Board()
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
        terminals = self._terminals.rows(now_ms)
        return {"ready": self.healthy(now_ms), **view(self.picture, now_ms), "terminals": terminals}

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic is topics.TELEMETRY:
            self._terminals.hear(heard.letter.telemetry_reports, now_ms)
        else:
            self._pictures[heard.station].hear(heard)

    def work(self, now_ms: int) -> None:
        self._now_ms = now_ms
        for request, work in list(self._requests.items()):
            try:
                next(work)
            except StopIteration as finished:
                request.outcome = finished.value
                del self._requests[request]
        for lane in (*self._commands.values(), self._instructions):
            if lane.queue:
                self.announce(lane.topic, lane.queue[0], now_ms, _REPEAT_MS, lane.link)
            elif self.is_due(lane.topic, now_ms, SIGN_OF_LIFE_MS, False, lane.link):
                self.send(lane.topic, lane.idle, now_ms, lane.link)

    def healthy(self, now_ms: int) -> bool:
        return self.picture.simulation(now_ms) is not None and all(
            not picture.is_stale(now_ms)
            and picture.is_up("station", "", "live")
            and all(
                picture.is_up("section", name, "reported") for name in picture.site.plan.sections
            )
            and all(
                end.far_station == end.station or picture.is_up("end", end.name, "heard")
                for end in picture.site.plan.ends
            )
            for picture in self.picture.stations
        )

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield from super().metrics(now_ms)
        for status in (Status.ACCEPTED, Status.REFUSED, Status.UNANSWERED):
            text = "Commands to the interlocking, by what became of them."
            yield Metric("commands_total", text, self._counts[status], {"status": status.value})
        standing = sum(len(alarms(picture, now_ms)) for picture in self.picture.stations)
        standing += sum(1 for _ in cab_alarms(self.picture, now_ms))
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
                yield from self._turn_for(instruction.train, operator)
                outcome = yield from self._instruct(instruction)
            case steps.SetRoute() | steps.Order():
                outcome = yield from self._order(step, operator)
                self._last_verdict[operator] = outcome
                self._counts[outcome.status] += 1
        self.log("info", outcome.status.value, operator=operator, text=outcome.text)
        if outcome.ok:
            # So that the next line finds the whole system changed by this one.
            yield from self._until(lambda: self.picture.has_caught_up(self._now_ms), LAPSE_MS)
        return outcome

    def _order(self, step: steps.SetRoute | steps.Order, operator: str) -> _Work:
        if isinstance(step, steps.Order):
            picture, command = for_order(step, operator, self.picture)
            if step.verb == wire.Verb.VERB_TURN:
                return (yield from self._turn(picture, command))
            return (yield from self._command(picture, command))
        picture = self.picture.showing("signal", step.signal)[0]
        route, command = for_route(step, operator, picture)
        outcome = yield from self._command(picture, command)
        end = end_of(route, picture) if route else None
        if end is None or [cause.kind for cause in outcome.causes] != [CauseKind.DIRECTION]:
            return outcome
        # Only the line's direction is in the way, so ask for it as the duty officer would.
        turn = wire.Command(operator=operator, verb=wire.Verb.VERB_TURN, objects=[end.name])
        if (turned := (yield from self._turn(picture, turn))).ok:
            return (yield from self._command(picture, command))
        return self._refusal(command, outcome.causes + turned.causes)

    def _turn(self, picture: Picture, command: wire.Command) -> _Work:
        """The station only takes up the request. What counts is its neighbour's answer."""
        if not (outcome := (yield from self._command(picture, command))).ok:
            return outcome
        end = next(each for each in self.site.plan.ends if each.name == command.objects[0])
        yield from self._until(lambda: not self.picture.says(end, "claim"), _ANSWER_MS)
        if self.picture.says(end, "sending"):
            return outcome
        waits = self.picture.says(end, "claim")
        kind = CauseKind.TURNING if waits else CauseKind.NO_CONSENT
        yield from self._until(lambda: waits or self.picture.has_caught_up(self._now_ms), LAPSE_MS)
        return self._refusal(command, (Cause(kind, "section", end.sections[0]),))

    def _turn_for(self, train: wire.NewTrain, operator: str) -> Generator[None, None, None]:
        """A running train came with the line's direction, so ask for that before it appears."""
        plan = self.site.plan
        for end in plan.ends:
            if train.on not in end.sections or end.semi_automatic or not train.speed_kmh:
                continue
            ahead = end.sections[end.sections.index(train.on) + 1 :]
            if end.far_station != end.station:
                ahead += plan.stations[end.far_station]
            if train.toward in ahead and not self.picture.says(end, "sending"):
                turn = wire.Command(operator=operator, verb=wire.Verb.VERB_TURN, objects=[end.name])
                yield from self._turn(self.picture.showing("station", end.station)[0], turn)

    def _refusal(self, command: wire.Command, causes: tuple[Cause, ...]) -> Outcome:
        table = self.site.table
        text = f"{command_words(command, table)} refused: {refusal_words(causes, table)}."
        return Outcome(Status.REFUSED, text, causes)

    def _command(self, picture: Picture, command: wire.Command) -> _Work:
        lane = self._commands[picture]

        def verdict() -> wire.Verdict | None:
            answers = picture.entry.state.verdicts
            return next((each for each in answers if lane.answers(each, command)), None)

        what = command_words(command, self.site.table)
        if picture.is_stale(self._now_ms):
            # RT-8: it must not wait on the bus for an interlocking that may be back in a moment.
            return Outcome(Status.UNANSWERED, f"{what} not sent: the interlocking is not heard.")
        yield from self._exchange(lane, command, verdict)
        if (found := verdict()) is None:
            return Outcome(
                Status.UNANSWERED, f"{what} got no answer. Check what the station shows."
            )
        if not found.accepted:
            causes = tuple(
                Cause(CauseKind(each.kind), each.object_kind, each.object, each.detail)
                for each in found.causes
            )
            return self._refusal(command, causes)
        text = f"{what} accepted."
        if command.verb == picture.entry.state.prepared.verb:
            timings = self.site.plan.timings
            after_s, within_s = timings.confirm_after_s, timings.confirm_within_s
            text += f" Confirm after {after_s:g} s, and within {within_s:g} s."
        return Outcome(Status.ACCEPTED, text)

    def _instruct(self, instruction: wire.Instruction) -> _Work:
        def answer() -> wire.Answer | None:
            simulation = self.picture.simulation(self._now_ms) or wire.SimulatorState()
            return next(
                (a for a in simulation.answers if self._instructions.answers(a, instruction)), None
            )

        yield from self._exchange(self._instructions, instruction, answer)
        if (found := answer()) is None:
            return Outcome(Status.UNANSWERED, "The simulator does not answer.")
        if found.refusal:
            return Outcome(Status.FAILED, found.refusal)
        if instruction.HasField("fail") or instruction.HasField("repair"):
            # Not every fault shows in the simulator's picture, so let a whole cycle go by.
            done_ms = self._now_ms
            yield from self._until(
                lambda: all(each.born_ms > done_ms for each in self.picture.stations), LAPSE_MS
            )
        if instruction.controls.lower_handle or instruction.controls.upper_handle:
            first, up_ms = self.picture.stations[0], self._now_ms + _STROKE_MS / self.site.speed
            yield from self._until(lambda: first.written_ms(topics.CABS) > up_ms, LAPSE_MS)
            up_ms = self._now_ms  # Then the train has to answer the unit.
            yield from self._until(lambda: first.written_ms(topics.SIMULATION) > up_ms, LAPSE_MS)
        return Outcome(Status.DONE, "Done.")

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
