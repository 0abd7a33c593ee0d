"""All the properties of one station, with the ghost relays that they need."""

from collections.abc import Iterator, Sequence

from strilka.logic.circuit import Logic
from strilka.plan.model import Plan, SignalKind
from strilka.proof.properties import duties, locking, signals
from strilka.proof.properties.aspects import Aspects
from strilka.proof.properties.calling_on import CallingOn
from strilka.proof.properties.codes import Codes
from strilka.proof.properties.ends import Ends
from strilka.proof.properties.model import Kind, Property
from strilka.proof.properties.movements import Movements
from strilka.proof.properties.protection import Protection
from strilka.proof.properties.terminals import Offer
from strilka.proof.properties.watch import Watch


class Specification:
    def __init__(self, plan: Plan, logic: Logic, offers: Sequence[Offer]) -> None:
        self.plan = plan
        self.logic = logic
        self.watch = Watch(plan, logic)
        self.movements = Movements(self.watch, offers)
        self.commands = signals.Commands(self.watch, self.movements)
        self.aspects = Aspects(self.watch, self.movements)
        self.ends = Ends(self.watch, self.movements)
        self.protection = Protection(self.watch)
        self.dummies = duties.Dummies(self.watch, self.movements)
        self.calling_on = CallingOn(self.watch, self.movements)
        self.codes = Codes(self.watch, self.movements, self.aspects)
        self.properties = [each for each in self._properties() if each.demands]
        relays = self.watch.circuit.in_order()
        self.watched = Logic(relays, logic.input_count, logic.timers, logic.passages)
        """The logic, with the ghosts after its own relays."""

    def _properties(self) -> Iterator[Property]:
        watch, movements = self.watch, self.movements
        yield from signals.paths(watch, movements)
        for movement in movements.all:
            yield from signals.open_path(watch, movements, movement)
        for claim in movements.claims.values():
            yield from locking.claimed(watch, movements, claim)
        yield from locking.throws(watch, movements)
        yield from locking.cold_start(watch, movements)
        yield from self.commands.properties()
        yield from self.aspects.properties()
        yield from self._permissions()
        yield from self.ends.properties()
        yield from self.dummies.properties
        yield from duties.resets(watch)
        yield from self.calling_on.properties(self.protection, self.ends)
        yield from self.codes.properties()

    def _permissions(self) -> Iterator[Property]:
        for each in self.movements.all:
            yield signals.of_movement(Kind.PROTECTED, each, self.protection.of_movement(each))
            yield signals.of_movement(Kind.DIRECTION, each, self.ends.direction_for(each))
        for name, signal in self.plan.signals.items():
            if signal.kind is SignalKind.BLOCK:
                when, situation = self.watch.open[name, False], signals.is_open(name, False)
                direction = self.ends.direction(self.watch.track.beyond(name))
                yield Property(Kind.PROTECTED, when, situation, self.protection.of_signal(name))
                yield Property(Kind.DIRECTION, when, situation, direction)
