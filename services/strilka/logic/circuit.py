"""A station's relays and timers: gathered while the templates write them, then fixed in order."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from strilka.logic.expr import Expr, Relay, RelayName, Was, contacts


@dataclass(frozen=True, eq=False)
class Timer:
    """`done` comes up once `coil` has been up for `duration_ms` without a break.

    All that is not Boolean about it is `expired`, an input that is pulsed when the time is up.
    """

    coil: Relay
    expired: Relay
    done: Relay
    duration_ms: int


class Delay:
    """The place for a timer, which becomes part of the logic if a template runs it."""

    def __init__(self, shelf: "Shelf", role: str) -> None:
        self._shelf = shelf
        self._role = role
        self.done = shelf.relay(role)
        self.coil = shelf.relay(f"{role}_coil")

    def runs_while(self, condition: Expr, seconds: float) -> None:
        expired = self._shelf.input(f"{self._role}_expired")
        self.coil.when(condition)
        self.done.when(self.coil & self.coil.was & (self.done.was | expired))
        timer = Timer(self.coil, expired, self.done, round(seconds * 1000))
        self._shelf.circuit.timers.append(timer)


@dataclass(frozen=True)
class Shelf:
    """The relays of one object."""

    circuit: "Circuit"
    kind: str
    owner: str

    def input(self, role: str) -> Relay:
        self.circuit.inputs.append(relay := Relay(RelayName(self.kind, self.owner, role)))
        return relay

    def relay(self, role: str) -> Relay:
        """A relay that becomes part of the logic if a template gives it an equation."""
        self.circuit.relays.append(relay := Relay(RelayName(self.kind, self.owner, role)))
        return relay

    def timer(self, role: str) -> Delay:
        return Delay(self, role)


class Circuit:
    def __init__(self) -> None:
        self.inputs: list[Relay] = []
        self.relays: list[Relay] = []
        self.timers: list[Timer] = []

    def shelf(self, kind: str, owner: str = "") -> Shelf:
        return Shelf(self, kind, owner)

    def in_order(self) -> list[Relay]:
        """Numbers the relays, inputs first, so that each comes after all that it reads."""
        ordered = list(self.inputs)
        for index, relay in enumerate(ordered):
            relay.index = index
        for relay in self.relays:
            if relay.equation is not None and relay.index < 0:
                self._place(relay, ordered)
        return ordered

    def _place(self, relay: Relay, ordered: list[Relay]) -> None:
        path = {relay: self._awaited(relay)}
        while path:
            last = next(reversed(path))
            earlier = next(path[last], None)
            if earlier is None:
                del path[last]
                last.index = len(ordered)
                ordered.append(last)
            elif earlier in path:
                raise ValueError(f"{earlier.name} depends on itself within one cycle")
            else:
                path[earlier] = self._awaited(earlier)

    def _awaited(self, relay: Relay) -> Iterator[Relay]:
        """The relays that it reads and that, when their turn comes, still have no number."""
        if relay.equation is None:
            raise ValueError(f"{relay.name} is read, but has no equation")
        return (each for each in contacts(relay.equation) if type(each) is Relay and each.index < 0)


@dataclass(frozen=True, eq=False)
class Logic:
    """What is proved and what is run. A cycle sets the inputs, then each other relay in turn."""

    relays: Sequence[Relay]
    input_count: int
    timers: Sequence[Timer]
    passages: Mapping[str, Sequence[Relay]]
    """For each route, the relays that hold its sections, in running order."""

    @cached_property
    def by_name(self) -> Mapping[tuple[str, str, str], Relay]:
        return {relay.name: relay for relay in self.relays}

    def relay(self, kind: str, owner: str, role: str) -> Relay:
        return self.by_name[kind, owner, role]

    def equations(self) -> Iterator[tuple[Relay, Expr]]:
        return ((relay, relay.equation) for relay in self.relays if relay.equation is not None)

    @cached_property
    def latches(self) -> Sequence[Relay]:
        """The relays that the next cycle reads: the logic's memory."""
        read = {
            each.relay
            for _, equation in self.equations()
            for each in contacts(equation)
            if isinstance(each, Was)
        }
        return sorted(read, key=lambda relay: relay.index)

    def listing(self) -> Iterator[str]:
        """The whole logic as lines of text."""
        for relay in self.relays:
            yield f"{relay!r} = {'input' if relay.equation is None else repr(relay.equation)}"
        for timer in self.timers:
            yield f"{timer.expired!r} after {timer.duration_ms} ms of {timer.coil!r}"

    @cached_property
    def digest(self) -> bytes:
        lines = self.listing()
        digest = hashlib.sha256(next(lines, "").encode())
        for line in lines:
            digest.update(f"\n{line}".encode())
        return digest.digest()
