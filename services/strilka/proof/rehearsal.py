"""Plays an operator's steps against the logic, on a field whose points follow their motors."""

from collections.abc import Sequence
from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.logic.evaluators.events import EventDriven
from strilka.logic.machine import Machine, Moment
from strilka.plan.model import LineEnd, Plan, PointId, Position
from strilka.proof.neighbours import needs_of
from strilka.proof.properties.terminals import far_end
from strilka.proof.search import is_calm_when_up
from strilka.routes.model import RouteTable

_MOST_CYCLES_AT_ONCE = 200


class Action(NamedTuple):
    verb: str
    """`route`, `throw`, `occupy`, `clear`, `lose` (a point's detection) or `wait`."""
    name: str = ""
    lie: Position = Position.PLUS


def wait_s(plan: Plan) -> int:
    """Long enough for points to move and a section to count as clear, with time to spare."""
    return int(max(plan.timings.throw_s, plan.timings.clear_s)) + 6


class Stage:
    def __init__(self, plan: Plan, table: RouteTable, logic: Logic) -> None:
        self.plan = plan
        self.logic = logic
        self.machine = Machine(logic, EventDriven(logic))
        self.calm = bytes(map(is_calm_when_up, logic.relays[: logic.input_count]))
        needs = needs_of(plan, table.routes).items()
        self.departures = {route: end for route, (end, role) in needs if role == "sending"}
        self.drives = [
            (pair, lie, logic.relay("pair", pair[0], f"drive_{lie.leg}").index)
            for pair in dict.fromkeys(map(plan.pair, plan.points))
            for lie in Position
        ]

    def play(self, actions: Sequence[Action]) -> "Rehearsal":
        rehearsal = Rehearsal(self)
        for action in actions:
            rehearsal.do(action)
        return rehearsal


class Rehearsal:
    """One run, from all clear and unlocked with the points in plus."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._field = bytearray(stage.calm)
        self._arrivals: dict[tuple[PointId, ...], tuple[int, Position]] = {}
        self._lost: set[str] = set()
        self.before = self.now = stage.machine.cold
        self.trace: list[bytes] = []
        """The inputs of each cycle, the timers' included."""
        self._cycles(0, self._index("station", "", "known_empty"))

    def do(self, action: Action) -> None:
        verb, name, lie = action
        command = None
        if verb == "wait":
            self._wait(self.now.time_ms + 1000 * wait_s(self._stage.plan))
        elif verb == "route":
            if end := self._stage.departures.get(name):
                self._take_line(end)
            command = self._index("route", name, "asked")
        elif verb == "throw":
            command = self._index("point", name, f"{lie.leg}_asked")
        elif verb == "lose":
            self._lost.add(name)
            self._detect(name, None)
        else:
            self._field[self._index("section", name, "clear")] = verb == "clear"
        self._cycles(0, command)

    def is_up(self, kind: str, owner: str, role: str) -> bool:
        """A relay that the logic lacks is down."""
        relay = self._stage.logic.by_name.get((kind, owner, role))
        return relay is not None and bool(self.now.relays[relay.index])

    def _take_line(self, end: LineEnd) -> None:
        """As the workstation does before a departure, with a far end that agrees."""
        if self.is_up("end", end.name, "sending"):
            return
        is_ours = end.far_station == end.station
        if is_ours and end.semi_automatic:
            far = far_end(self._stage.plan, end)
            self._cycles(0, self._index("end", far.name, "consent_asked"))
        self._cycles(0, self._index("end", end.name, "turn_asked"))
        if not is_ours:
            self._cycles(0, self._index("end", end.name, "far_consent"))

    def _wait(self, until_ms: int) -> None:
        while self.now.time_ms < until_ms:
            arrivals = (due_ms for due_ms, _ in self._arrivals.values())
            time_ms = min([until_ms, *self.now.timers.values(), *arrivals])
            for pair, (due_ms, lie) in list(self._arrivals.items()):
                if due_ms <= time_ms:
                    del self._arrivals[pair]
                    for point in pair:
                        self._detect(point, lie)
            self._cycles(time_ms - self.now.time_ms, None)

    def _cycles(self, elapsed_ms: int, pulse: int | None) -> None:
        """Runs until nothing more changes."""
        machine, count = self._stage.machine, self._stage.logic.input_count
        for _ in range(_MOST_CYCLES_AT_ONCE):
            given = bytearray(self._field)
            if pulse is not None:
                given[pulse] = 1
            self.before, self.now = self.now, machine.step(self.now, bytes(given), elapsed_ms)
            self.trace.append(self.now.relays[:count])
            self._run_motors(self.now)
            if given == self._field and machine.is_settled(self.before.relays, self.now.relays):
                return
            elapsed_ms, pulse = 0, None

    def _run_motors(self, now: Moment) -> None:
        for pair, lie, drive in self._stage.drives:
            if now.relays[drive] and not self.before.relays[drive]:
                throw_ms = round(self._stage.plan.timings.throw_s * 1000)
                self._arrivals[pair] = (now.time_ms + throw_ms, lie)
                for point in pair:
                    self._detect(point, None)

    def _detect(self, point: str, lying: Position | None) -> None:
        for lie in Position:
            contact = self._index("point", point, f"{lie.leg}_contact")
            self._field[contact] = lie is lying and point not in self._lost

    def _index(self, kind: str, owner: str, role: str) -> int:
        return self._stage.logic.relay(kind, owner, role).index
