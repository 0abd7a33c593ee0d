"""A duty officer who keeps trains running, with the lines that anybody can type."""

import math
from collections import Counter
from collections.abc import Iterator

from strilka.errors import InputError
from strilka.plan.model import SignalId
from strilka.workstation.desk import Desk, Request
from strilka_hil.demonstration.panel import Panel
from strilka_hil.demonstration.recovery import Recovery
from strilka_hil.demonstration.regulation import Wish, next_to_start, wishes
from strilka_hil.demonstration.timetable import JOURNEYS, OPENING, Call, Service

OPERATOR = "demonstration"
_LOOK_EVERY_S = 1
_LEAST_PAUSE_MS = 100
_TRY_AGAIN_S = 20


class Demonstration:
    def __init__(self, desk: Desk) -> None:
        self.done: Counter[str] = Counter()
        """The lines that were carried out, by their first word."""
        self._desk = desk
        self._site = desk.site.whole
        self._panel = Panel(self._site)
        self._recovery = Recovery(self._panel)
        self._look_ms = -math.inf
        self._asked: tuple[str, Request] | None = None
        self._tried_s: dict[str, float] = {}
        self._confirm_s: float | None = None
        self._opening: list[str] | None = None
        self._numbers: dict[tuple[Service, bool], int] = {}

    def step(self, now_ms: int) -> bool:
        """Says whether it gave the desk a line. It keeps its own pace, however often it is called.

        To confirm in time (DC-4), it must be called at least once in 10 s of railway time.
        """
        if now_ms < self._look_ms or (self._asked and self._asked[1].outcome is None):
            return False
        self._look_ms = now_ms + max(_LEAST_PAUSE_MS, _LOOK_EVERY_S * 1000 / self._site.speed)
        now_s = now_ms * self._site.speed / 1000
        self._note_outcome(now_s)
        if (line := self._next_line(now_ms, now_s)) is None:
            return False
        try:
            self._asked = (line, self._desk.submit(line, OPERATOR, now_ms))
        except InputError:  # The desk has more lines under way than it takes.
            return False
        self._tried_s[line] = now_s
        return True

    def _note_outcome(self, now_s: float) -> None:
        if self._asked and (outcome := self._asked[1].outcome) and outcome.ok:
            verb = self._asked[0].split()[0]
            self.done[verb] += 1
            if verb == "release":
                self._confirm_s = now_s + self._site.plan.timings.confirm_after_s + 1
        self._asked = None
        self._tried_s = {
            k: at_s for k, at_s in self._tried_s.items() if now_s - at_s < _TRY_AGAIN_S
        }

    def _next_line(self, now_ms: int, now_s: float) -> str | None:
        if self._confirm_s is not None:
            if now_s < self._confirm_s:
                return None
            self._confirm_s = None
            return "confirm"
        view = self._desk.view(now_ms)
        if not view["ready"] or view["simulation"] is None:
            return None
        self._panel.read(view, now_s)
        if self._opening is None:
            self._opening = list(self._opening_trains())
        if self._opening:
            return self._opening.pop()
        needs = wishes(self._panel)
        repairs = self._recovery.lines({wish.signal for wish in needs}, now_s)
        if view["prepared"] and view["prepared"]["operator"] != OPERATOR:
            # Preparing another responsible command would take the place of theirs.
            repairs = [line for line in repairs if not line.startswith("release")]
        lines = (*(line for wish in needs for line in self._signal_for(wish)), *repairs)
        fresh = next((line for line in lines if line not in self._tried_s), None)
        return fresh or self._start_a_train(now_s)

    def _signal_for(self, wish: Wish) -> Iterator[str]:
        panel = self._panel
        signal = panel.signals[wish.signal]
        if (route := panel.route_from(wish.signal)) is None:
            yield from (f"route {wish.signal} {each.to}" for each in wish.routes)
            return
        busy = signal["commanded"] != "red" or signal["waiting"] or signal["cancel_s"] is not None
        if not busy and all(map(panel.is_clear, (*route.sections, route.to))):
            yield f"open {wish.signal}"

    def _opening_trains(self) -> Iterator[str]:
        """Only on a railway where nothing is going on."""
        if not any(each["occupied"] or each["locked"] for each in self._panel.sections.values()):
            yield from (self._train_line(*each) for each in OPENING)

    def _start_a_train(self, now_s: float) -> str | None:
        for journey in JOURNEYS:
            edge = journey[0].line_in[0]
            if edge not in self._tried_s and (service := next_to_start(self._panel, journey)):
                self._tried_s[edge] = now_s
                return self._train_line(service, edge, journey[0])
        return None

    def _train_line(self, service: Service, on: str, ahead: Call) -> str:
        numbers = service.numbers[ahead.east :: 2]
        last = self._numbers.get((service, ahead.east), 0)
        taken = {train.id for train in self._panel.trains}
        number = min(numbers, key=lambda each: (str(each) in taken, each <= last, each))
        self._numbers[service, ahead.east] = number
        toward = self._site.plan.signals[SignalId(ahead.entry)].into
        size = f"length {service.length_m} speed {service.speed_kmh}"
        return f"train {number} on {on} toward {toward} {size}"
