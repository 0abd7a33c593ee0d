"""A refutation as a scenario, which fails with the faulty table and passes with the derived one."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from strilka.language.tokens import quote
from strilka.logic.circuit import Logic
from strilka.plan.aspects import Aspect
from strilka.plan.model import Plan, PointId, Position, SignalId
from strilka.proof.attempts import WAIT
from strilka.proof.refutation import Refutation
from strilka.proof.rehearsal import Action, Rehearsal, Stage, wait_s
from strilka.routes.model import Route, RouteKind, RouteTable

Via = Mapping[PointId, Position]
Choose = Callable[[RouteTable, RouteKind, SignalId, str, Via], Route | None]
"""Which route of a table a line of the scenario language means."""


class Lessons:
    def __init__(
        self,
        plan: Plan,
        faulty: tuple[RouteTable, Logic],
        derived: tuple[RouteTable, Logic],
        choose: Choose,
    ) -> None:
        self._plan = plan
        self._choose = choose
        self._table, self._derived = faulty[0], derived[0]
        self._stages = Stage(plan, *faulty), Stage(plan, *derived)

    def lines(self, refutation: Refutation) -> list[str] | None:
        """None if no scenario can show it."""
        if not refutation.actions or refutation.route is None:
            return None
        for actions in self._with_probes(refutation):
            lines, proper = [], []
            for action in actions:
                if action.verb != "route":
                    lines.append(self._line(action))
                    proper.append(action)
                elif (command := self._command(self._table.by_id[action.name])) is None:
                    return None
                else:
                    lines += [*self._consent(action.name), command[0]]
                    proper += [Action("route", command[1].id)] if command[1] else []
            wrong = set(self._facts(self._stages[0].play(actions), refutation))
            for fact in self._facts(self._stages[1].play(proper), refutation):
                if fact not in wrong:
                    return [*lines, f"expect {fact}"]
        return None

    def _with_probes(self, refutation: Refutation) -> Iterator[Sequence[Action]]:
        """That a point is not locked shows only when somebody throws it."""
        yield refutation.actions
        if refutation.demand.object_kind == "point":
            for lie in Position:
                yield (*refutation.actions, Action("throw", refutation.demand.name, lie), WAIT)

    def _facts(self, run: Rehearsal, refutation: Refutation) -> Iterator[str]:
        """What could be expected at the end of a run, the most to the point first."""
        assert refutation.route is not None
        signal, demand = refutation.route.start, refutation.demand
        aspects = [a for a in Aspect if run.is_up("signal", signal, f"shows_{a.name.lower()}")]
        if not aspects:
            yield f"signal {quote(signal)} closed"
        for point in sorted(self._plan.points, key=lambda name: name != demand.name):
            for lie in Position:
                if run.is_up("point", point, f"{lie.leg}_contact"):
                    yield f"point {quote(point)} {lie.leg}"
        for section in sorted(self._plan.sections, key=lambda name: name != demand.name):
            if run.is_up("section", section, "locked"):
                yield f"section {quote(section)} locked"
        yield from (f"signal {quote(signal)} {aspect}" for aspect in aspects)

    def _command(self, route: Route) -> tuple[str, Route | None] | None:
        """The line that asks for a route, and the derived route that the same line asks for."""
        ends = [route.to, *([route.end_signal] if route.end_signal else [])]
        vias: list[Via] = [{}, route.points, route.locks]
        for to, via in ((to, via) for to in ends for via in vias):
            if self._choose(self._table, route.kind, route.start, to, via) is route:
                verb = "route" if route.kind is RouteKind.TRAIN else "shunt"
                words = [verb, quote(route.start), quote(to), *(["via"] if via else [])]
                words += (quote(f"{lie}{point}") for point, lie in via.items())
                meant = self._choose(self._derived, route.kind, route.start, to, via)
                return " ".join(words), meant
        return None

    def _consent(self, route: str) -> Iterator[str]:
        end = self._stages[0].departures.get(route)
        if end and end.semi_automatic:
            yield f"consent {quote(end.sections[-1])} at {quote(end.far_station)}"

    def _line(self, action: Action) -> str:
        name = quote(action.name)
        return {
            "wait": f"wait {wait_s(self._plan)}",
            "throw": f"throw {name} {action.lie.leg}",
            "lose": f"fail point {name} detection",
        }.get(action.verb, f"{action.verb} {name}")
