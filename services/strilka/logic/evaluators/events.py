"""Channel C: no generated code, but a graph of threshold gates through which changes spread."""

import heapq
from collections.abc import Iterator

from strilka.logic.circuit import Logic
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, Was


class EventDriven:
    """Each gate is up while its balance is not negative. Gates are numbered after their inputs."""

    def __init__(self, logic: Logic) -> None:
        self._balance: list[int] = []
        self._up = bytearray()
        self._feeds: list[list[tuple[int, int]]] = []
        """For each gate, the gates that it feeds, and what its coming up adds to their balance."""
        self._relay_of: dict[int, int] = {}
        self._now = bytearray(len(logic.relays))
        self._before = bytes(len(logic.relays))
        self._inputs = bytes(logic.input_count)
        self._gate_of = {
            relay.index: self._add(1, []) for relay in logic.relays[: logic.input_count]
        }
        self._memory = {relay.index: self._add(1, []) for relay in logic.latches}
        for relay, equation in logic.equations():
            plain = isinstance(equation, All | AnyOf)
            self._gate_of[relay.index] = self._gate(equation if plain else All((equation,)))[0]
        for index, gate in self._gate_of.items():
            self._relay_of[gate] = index
            self._now[index] = self._up[gate]

    def step(self, before: bytes, inputs: bytes) -> bytes:
        balance, up, feeds, relay_of = self._balance, self._up, self._feeds, self._relay_of
        waiting = []
        for sources, old, new in (
            (self._gate_of, self._inputs, inputs),
            (self._memory, self._before, before),
        ):
            for index in _differences(old, new):
                if (gate := sources.get(index)) is not None:
                    balance[gate] = new[index] - 1
                    waiting.append(gate)
        self._inputs, self._before = inputs, before
        heapq.heapify(waiting)
        while waiting:
            gate = heapq.heappop(waiting)
            if (is_up := balance[gate] >= 0) == up[gate]:
                continue
            up[gate] = is_up
            if gate in relay_of:
                self._now[relay_of[gate]] = is_up
            for fed, weight in feeds[gate]:
                balance[fed] += weight if is_up else -weight
                if (balance[fed] >= 0) != up[fed]:
                    heapq.heappush(waiting, fed)
        return bytes(self._now)

    def _gate(self, expr: Expr) -> tuple[int, bool]:
        """The gate that gives an expression's value, and whether it gives it inverted."""
        match expr:
            case Relay():
                return self._gate_of[expr.index], False
            case Was():
                return self._memory[expr.relay.index], False
            case Not() | Needs():
                gate, inverted = self._gate(expr.term)
                return gate, inverted != isinstance(expr, Not)
            case All() | AnyOf():
                terms = [self._gate(term) for term in expr.terms]
                return self._add(len(terms) if isinstance(expr, All) else 1, terms), False
        raise TypeError(expr)

    def _add(self, threshold: int, terms: list[tuple[int, bool]]) -> int:
        gate = len(self._balance)
        balance = sum(self._up[term] != inverted for term, inverted in terms) - threshold
        for term, inverted in terms:
            self._feeds[term].append((gate, -1 if inverted else 1))
        self._balance.append(balance)
        self._up.append(balance >= 0)
        self._feeds.append([])
        return gate


def _differences(old: bytes, new: bytes) -> Iterator[int]:
    if old != new:
        changed = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new))
        index = -1
        while (index := changed.find(1, index + 1)) >= 0:
            yield index
