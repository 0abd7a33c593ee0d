"""Looks for the shortest run from a cold start that breaks a property (bounded model checking)."""

from collections.abc import Sequence
from typing import NamedTuple

from strilka.logic.expr import Relay
from strilka.proof.induction import Invariant
from strilka.proof.net import TRUE
from strilka.proof.properties.model import Property
from strilka.proof.solver import Deadline, Solver
from strilka.proof.system import Implication, System

_CALM_ROLES = ("live", "clear", "reported", "plus_contact", "heard")


def is_calm_when_up(relay: Relay) -> bool:
    """On a healthy, empty railway with its points in plus and nobody giving commands."""
    return relay.name.role in _CALM_ROLES or relay.name.role.endswith("_lamp")


class Lore(NamedTuple):
    """What induction has found out. It spares the search much work, and hides no run from it."""

    proved: Sequence[Invariant]
    first_to_fail: Sequence[Implication]
    """No other hint fails until one of these has."""
    until_then: Sequence[Invariant]


def shortest_breach(
    system: System,
    suspects: Sequence[Property],
    lore: Lore,
    cycles: int,
    deadline: Deadline,
    tidy: bool,
) -> list[bytes] | None:
    """The inputs of each cycle. With `tidy`, nothing happens in them that need not."""
    net = system.net
    bad = -net.all_of(-system.broken(system.properties[each]) for each in suspects)
    sound = net.all_of(-system.broken(each) for each in lore.first_to_fail)
    with Solver(deadline) as solver:
        unrolled, was_sound = _Unrolled(system, solver), TRUE
        for _ in range(cycles):
            literals = unrolled.add_cycle()
            for given, hints in ((TRUE, lore.proved), (was_sound, lore.until_then)):
                for (when, then), _ in hints:
                    unless = [-given, *(-literals[each] for each in when)]
                    solver.add([*unless, literals[each]] for each in then)
            was_sound = unrolled.all_of({was_sound, literals[sound]})
            if solver.allows([breach := literals[bad]]):
                if tidy:
                    _calm_down(solver, breach, unrolled.calm())
                return [bytes(map(solver.holds, inputs)) for inputs in unrolled.inputs]
            solver.add([[-breach]])
    return None


def _calm_down(solver: Solver, breach: int, calm: list[int]) -> None:
    wishes = dict.fromkeys(calm)
    given_up = []
    while not solver.allows([breach, *wishes]):
        to_blame = set(solver.to_blame())
        given_up.append(next(each for each in reversed(wishes) if each in to_blame))
        del wishes[given_up[-1]]
    for wish in reversed(given_up):
        if solver.allows([breach, *wishes, wish]):
            wishes[wish] = None
    solver.allows([breach, *wishes])


class _Unrolled:
    """Copies of the net, one for each cycle, simplified by what the cold start makes constant."""

    def __init__(self, system: System, solver: Solver) -> None:
        self._system = system
        self._solver = solver
        self._size = TRUE
        self._state = dict.fromkeys(system.net.latches.values(), -TRUE)
        self.inputs: list[list[int]] = []
        solver.add([[TRUE]])

    def add_cycle(self) -> list[int]:
        """The solver's literal for each of the net's, a negative one counted from the end."""
        net = self._system.net
        literals = [0] * (2 * net.size + 1)
        fresh = list(range(self._size + 1, self._size + 1 + len(net.inputs)))
        self._size += len(fresh)
        given = dict(zip(net.inputs.values(), fresh, strict=True))
        if self.inputs:
            given[net.inputs[self._system.spec.watch.io.known_empty]] = -TRUE
        self.inputs.append(list(given.values()))
        for variable, literal in (*given.items(), *self._state.items(), (TRUE, TRUE)):
            literals[variable], literals[-variable] = literal, -literal
        for joined, gate in net.gates.items():
            literal = self.all_of({literals[each] for each in joined})
            literals[gate], literals[-gate] = literal, -literal
        self._solver.add([[literals[self._system.assumed]]])
        self._state = {was: literals[net.now(relay)] for relay, was in net.latches.items()}
        return literals

    def calm(self) -> list[int]:
        """What would leave the railway at rest. The first are the last to be given up."""
        relays = list(self._system.net.inputs)
        known_empty = self._system.spec.watch.io.known_empty
        wishes = [
            (relay.name.role.endswith("_expired"), is_calm_when_up(relay), inputs[relay.index])
            for inputs in self.inputs
            for relay in relays
            if relay is not known_empty
        ]
        wishes.sort(key=lambda wish: wish[0])
        return [self.inputs[0][known_empty.index], *(v if up else -v for _, up, v in wishes)]

    def all_of(self, joined: set[int]) -> int:
        joined.discard(TRUE)
        if -TRUE in joined:
            return -TRUE
        if len(joined) < 2:
            return joined.pop() if joined else TRUE
        gate = self._size = self._size + 1
        self._solver.add([[gate, *[-each for each in joined]], *([-gate, each] for each in joined)])
        return gate
