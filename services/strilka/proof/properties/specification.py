"""All the properties of one station, with the ghost relays that they need."""

from collections.abc import Iterator, Sequence

from strilka.logic.circuit import Logic
from strilka.plan.model import Plan
from strilka.proof.properties import aspects, locking, signals
from strilka.proof.properties.model import Property
from strilka.proof.properties.movements import Movements
from strilka.proof.properties.terminals import Offer
from strilka.proof.properties.watch import Watch


class Specification:
    def __init__(self, plan: Plan, logic: Logic, offers: Sequence[Offer]) -> None:
        self.plan = plan
        self.logic = logic
        self.watch = Watch(plan, logic)
        self.movements = Movements(self.watch, offers)
        self.commands = signals.Commands(self.watch, self.movements)
        self.lines = aspects.directions(self.watch, self.movements)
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
        yield from aspects.Aspects(watch, movements).properties()
        yield from (aspects.one_way(*line) for line in self.lines)
