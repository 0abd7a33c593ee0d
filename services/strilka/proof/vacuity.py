"""Shows that the logic is not safe just by doing nothing: signals open, and routes release.

Every route is set and run over in a run of its own, and all the runs are made at once, each in
one bit of an integer.
"""

from collections import defaultdict
from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.logic.expr import Relay
from strilka.plan.model import LineEnd, Plan, Position, SectionId, SignalId
from strilka.proof.attempts import running_order
from strilka.proof.neighbours import needs_of, turning
from strilka.proof.net import Net
from strilka.proof.properties.terminals import Terminals
from strilka.proof.search import is_calm_when_up
from strilka.routes.model import RouteTable

_SET_CYCLES = 4
_STAND_CYCLES = 3
_RELEASE_CYCLES = 7


class Vacuity(NamedTuple):
    never_open: list[SignalId]
    never_used: list[str]
    """Routes whose signal did not open, or that did not release behind a movement."""


def vacuity(plan: Plan, table: RouteTable, logic: Logic) -> Vacuity:
    runs = _Runs(plan, logic, len(table.routes) + 2)
    io, routes = runs.io, list(enumerate(table.routes))
    runs.cycle({io.known_empty: runs.all})
    for given in turning(io, _outward(plan, table, runs.all), runs.all, runs.lanes):
        runs.cycle(given)
    runs.cycle({io.asked("route", route.id): 1 << lane for lane, route in routes})
    opened: dict[SignalId, int] = defaultdict(int)
    for _ in range(_SET_CYCLES):
        runs.cycle({})
        for name in plan.signals:
            for relay in io.shows(name).values():
                opened[name] |= runs.lanes(relay)
    orders = [running_order(plan, route) for _, route in routes]
    for moment in range(max(map(len, orders), default=0) + _RELEASE_CYCLES):
        occupied: dict[SectionId, int] = defaultdict(int)
        for lane, order in enumerate(orders):
            for section in _under_movement(order, moment):
                occupied[section] |= 1 << lane
        runs.cycle({io.detected_clear(name): runs.all ^ lanes for name, lanes in occupied.items()})
    stuck = 0
    for relay in (*map(io.locked, plan.sections), *runs.routes_set):
        stuck |= runs.lanes(relay)
    return Vacuity(
        [name for name in plan.signals if not opened[name]],
        [route.id for lane, route in routes if not (opened[route.start] & ~stuck) >> lane & 1],
    )


def _outward(plan: Plan, table: RouteTable, every: int) -> dict[LineEnd, int]:
    """The runs in which each end sends. The last has no route, and every line reversed."""
    needs = needs_of(plan, table.routes)
    turned = dict.fromkeys((end.line for end in plan.ends), 1 << len(table.routes) + 1)
    for lane, route in enumerate(table.routes):
        if (need := needs.get(route.id)) and need.end.usual != (need.role == "sending"):
            turned[need.end.line] |= 1 << lane
    return {end: turned[end.line] ^ (every if end.usual else 0) for end in plan.ends}


def _under_movement(order: list[SectionId], moment: int) -> list[SectionId]:
    """It covers two sections at a time, and stands a while on the last before it is gone."""
    if len(order) <= moment < len(order) + _STAND_CYCLES:
        return order[-1:]
    return order[max(moment - 1, 0) : moment + 1]


class _Runs:
    """Points follow their motors within a cycle, and a section soon counts as clear."""

    def __init__(self, plan: Plan, logic: Logic, count: int) -> None:
        self.io = Terminals(plan, logic)
        self.all = (1 << count) - 1
        self.routes_set = [r for r in logic.relays if r.name[::2] == ("route", "set")]
        self._net = net = Net(logic)
        self._minus = dict.fromkeys(plan.points, 0)
        self._values = [0] * (2 * net.size + 1)
        self._state: dict[int, int] = {}
        self._usual = {
            relay: self.all
            for relay in net.inputs
            if is_calm_when_up(relay) or relay.name.role == "clear_delay_expired"
        }

    def lanes(self, relay: Relay) -> int:
        return self._values[self._net.now(relay)]

    def cycle(self, given: dict[Relay, int]) -> None:
        net, io, inputs = self._net, self.io, self._usual | given
        for point, minus in self._minus.items():
            minus &= ~self.lanes(io.drive(point, Position.PLUS))
            minus = self._minus[point] = minus | self.lanes(io.drive(point, Position.MINUS))
            inputs[io.contact(point, Position.MINUS)] = minus
            inputs[io.contact(point, Position.PLUS)] = self.all ^ minus
        sources = self._state | {net.inputs[relay]: lanes for relay, lanes in inputs.items()}
        self._values = net.evaluate(sources, self.all)
        self._state = {was: self.lanes(relay) for relay, was in net.latches.items()}
