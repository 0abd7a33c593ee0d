"""A run that breaks a property: replayed on a real evaluator, and told in railway words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from strilka.logic.evaluators.compiled import Compiled
from strilka.logic.expr import Expr, Relay, value
from strilka.plan.model import Position
from strilka.proof.attempts import attempts
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.rehearsal import Action, Stage
from strilka.proof.search import is_calm_when_up
from strilka.proof.solver import Deadline
from strilka.proof.system import System
from strilka.routes.model import Route

_ACTION_WORDS = {
    "route": "route {} is asked for",
    "occupy": "section {} is occupied",
    "clear": "section {} clears",
    "lose": "point {} loses its detection",
}


@dataclass(frozen=True)
class Refutation:
    property: Property
    demand: Demand
    route: Route | None
    """The route at fault, if it is one."""
    trace: Sequence[bytes]
    """The logic's inputs in each cycle from a cold start. It is broken in the last."""
    story: Sequence[str]
    actions: Sequence[Action] = ()
    """The same run as an operator's steps, if it is one that a real railway could make."""

    @cached_property
    def text(self) -> str:
        wrong = f"{self.property.situation}, but {self.demand.words}."
        return f"Route {self.route.id}: {wrong}" if self.route else wrong[0].upper() + wrong[1:]


class Examiner:
    def __init__(self, system: System, deadline: Deadline) -> None:
        self._system = system
        self._deadline = deadline
        self._properties = [p for p in system.spec.properties if p.kind is not Kind.WATCHED]

    def test_route(self, route: Route) -> Refutation | None:
        near = [each for each in self._properties if route.id in each.routes]
        for actions, about in attempts(self._system, route):
            self._deadline.check()
            run = self._stage.play(actions)
            for broken, demand in _breaches(near, run.now.relays, run.before.relays):
                if about in (None, (demand.object_kind, demand.name)):
                    if (broken, demand) not in self._replay(run.trace, [broken]):
                        raise AssertionError("the evaluators disagree")
                    story = [_ACTION_WORDS[a.verb].format(a.name) for a in actions if a.name]
                    return Refutation(broken, demand, route, run.trace, story, actions)
        return None

    def confirm(self, trace: list[bytes]) -> Refutation:
        """A refutation from the solver's trace, which is not believed until it is replayed."""
        breaches = self._replay(trace, self._properties)
        if not breaches:
            raise AssertionError("the solver's trace breaks no property when it is replayed")
        broken, demand = breaches[0]
        inputs = self._system.logic.relays[: self._system.logic.input_count]
        asked = [
            relay.name.owner
            for given in trace
            for relay in inputs
            if given[relay.index] and relay.name.kind == "route"
        ]
        to_blame = [name for name in asked if name in broken.routes]
        route = self._system.table.by_id[to_blame[-1]] if to_blame else None
        return Refutation(broken, demand, route, trace, list(_story(inputs, trace)))

    def _replay(
        self, trace: list[bytes], properties: Iterable[Property]
    ) -> list[tuple[Property, Demand]]:
        if not self._system.allows(trace):
            raise AssertionError("a trace breaks the assumptions")
        before = now = bytes(len(self._system.spec.watched.relays))
        for inputs in trace:
            before, now = now, self._evaluator.step(now, inputs)
        return list(_breaches(properties, now, before))

    @cached_property
    def _stage(self) -> Stage:
        return Stage(self._system.plan, self._system.table, self._system.spec.watched)

    @cached_property
    def _evaluator(self) -> Compiled:
        return Compiled(self._system.spec.watched)


def _breaches(
    properties: Iterable[Property], now: bytes, before: bytes
) -> Iterator[tuple[Property, Demand]]:
    def holds(expr: Expr) -> bool:
        return value(expr, now, before)

    for each in properties:
        if holds(each.when) and not all(holds(demand.holds) for demand in each.demands):
            demands = (*each.details(holds), *each.demands)
            yield from ((each, demand) for demand in demands if not holds(demand.holds))


def _story(inputs: Sequence[Relay], trace: Sequence[bytes]) -> Iterator[str]:
    before = bytes(map(is_calm_when_up, inputs))
    for number, given in enumerate(trace, 1):
        events = [
            _event(relay, bool(given[relay.index]))
            for relay in inputs
            if (
                given[relay.index]
                if _is_pulse(relay)
                else given[relay.index] != before[relay.index]
            )
        ]
        if events:
            yield f"in cycle {number}, {', '.join(events)}"
        before = given


def _is_pulse(relay: Relay) -> bool:
    return not is_calm_when_up(relay) and relay.name.role != f"{Position.MINUS.leg}_contact"


def _event(relay: Relay, is_up: bool) -> str:
    kind, owner, role = relay.name
    thing, word = f"{kind} {owner}".strip(), role.rpartition("_")[0].replace("_", " ")
    if role.endswith("asked"):
        return f"{word or 'setting'} is asked of {thing}"
    if role.endswith("_named"):
        return f"the responsible command `{word}` is named for {thing}"
    if role.startswith("far_"):
        return f"{thing} is told `{role.removeprefix('far_').replace('_', ' ')}`"
    if role.endswith("_expired"):
        return f"the {word} timer of {thing} runs out"
    if role.endswith("_contact"):
        return f"the {word} contact of {thing} {'makes' if is_up else 'breaks'}"
    if role.endswith("_lamp"):
        return f"the {word} lamp of {thing} {'is mended' if is_up else 'fails'}"
    return f"{thing} is {'' if is_up else 'not '}{role.replace('_', ' ')}"
