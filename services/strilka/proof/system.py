"""The logic with its ghosts and properties as one net, and what is assumed of its inputs."""

from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.plan.model import Plan
from strilka.proof.net import Net
from strilka.proof.properties.specification import Specification
from strilka.proof.properties.terminals import Offer
from strilka.routes.model import RouteKind, RouteTable

ASSUMPTIONS = (
    "All relays are down before the first cycle.",
    "At most one command comes in a cycle.",
    "A cycle names at most one responsible command, and at a confirm it is the one prepared.",
    "The railway is declared empty in the first cycle or never.",
    "A timer expires at any time or never. The delays rest on its not doing so early.",
)


class Implication(NamedTuple):
    """In literals of the net: if all of `when` hold, so does each of `then`."""

    when: tuple[int, ...]
    then: tuple[int, ...]


class System:
    def __init__(self, plan: Plan, table: RouteTable, logic: Logic) -> None:
        self.plan = plan
        self.table = table
        self.logic = logic
        offers = [Offer(r.id, r.start, r.kind is RouteKind.SHUNT, r.locks) for r in table.routes]
        self.spec = Specification(plan, logic, offers)
        self.net = net = Net(self.spec.watched)
        self.commands = [relay for relay in net.inputs if relay.name.role.endswith("asked")]
        self.duties = [relay for relay in net.inputs if relay.name.role.endswith("_named")]
        watch = self.spec.watch
        self.assumed = net.all_of(
            (
                net.at_most_one([net.inputs[relay] for relay in self.commands]),
                net.at_most_one([net.inputs[relay] for relay in self.duties]),
                net.now(~(watch.io.known_empty & watch.started.was)),
            )
        )
        self.properties = {
            each: Implication((net.now(each.when),), tuple(net.now(d.holds) for d in each.demands))
            for each in self.spec.properties
        }

    def broken(self, implication: Implication) -> int:
        return self.net.all_of((*implication.when, -self.net.all_of(implication.then)))

    def allows(self, trace: list[bytes]) -> bool:
        """Whether the inputs of each cycle keep the assumptions."""
        known_empty = self.spec.watch.io.known_empty.index
        return not any(inputs[known_empty] for inputs in trace[1:]) and all(
            sum(inputs[relay.index] for relay in group) <= 1
            for inputs in trace
            for group in (self.commands, self.duties)
        )
