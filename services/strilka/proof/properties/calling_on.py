"""The calling-on signal (SG-2), which waives occupancy and nothing else."""

from collections.abc import Iterator
from itertools import combinations

from strilka.logic.expr import Expr, Relay, all_of, any_of
from strilka.plan.aspects import Lamp
from strilka.plan.model import SectionId, SignalId
from strilka.proof.properties import signals
from strilka.proof.properties.ends import Ends
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.protection import Protection
from strilka.proof.properties.watch import Span, Watch


class CallingOn:
    def __init__(self, watch: Watch, movements: Movements) -> None:
        self._watch = watch
        self._movements = movements
        self._shown: dict[SignalId, Relay] = {}
        self.limit: dict[SignalId, Span] = {}
        self.over: dict[Movement, Relay] = {}
        """It is shown, with the points as that path has them."""
        for name in watch.plan.signals:
            if (shown := watch.io.calling_on(name)) is not None:
                self._shown[name] = shown
                timer = watch.io.timer("signal", name, "calling_limit")
                self.limit[name] = watch.span(shown.was, timer, 0)
                for movement in movements.of[name]:
                    if not movement.path.shunt:
                        lying = all_of(watch.detected[each] for each in movement.path.points)
                        self.over[movement] = watch.ghost(
                            "calls_for", "signal", name, shown & lying
                        )

    def properties(self, protection: Protection, ends: Ends) -> Iterator[Property]:
        watch = self._watch
        yield from map(self._of_signal, self._shown)
        for movement, when in self.over.items():
            demands = [
                *signals.locked_path(watch, movement),
                *signals.flank_points(watch, movement),
                *signals.restored_path(self._movements, movement),
                *protection.of_movement(movement),
                *ends.direction_for(movement),
            ]
            situation = f"signal {movement.path.signal.name} calls a train on to {movement.path.to}"
            yield Property(Kind.CALLING, when, situation, demands, movement.routes)
        yield from filter(None, map(self._alone_on, watch.plan.sections))

    def _of_signal(self, name: SignalId) -> Property:
        watch, io, shown = self._watch, self._watch.io, self._shown[name]
        routes = [offer.route for offer in self._movements.offers[name] if not offer.shunt]
        called = any_of(watch.done("route", route, "call") for route in routes)
        in_time = self.limit[name].within(watch.plan.timings.calling_on_s)
        paths = any_of(self.over[each] for each in self._movements.of[name] if each in self.over)
        demands = [
            Demand(called | shown.was, "that was not ordered in two steps"),
            Demand(called | ~shown.was | in_time, "its time is up"),
            Demand(~io.asked("signal", name, "cancel"), "it has been cancelled"),
            Demand(paths, "the points as detected lead to no proper end"),
            Demand(~watch.is_open(name), "it shows another aspect too"),
            Demand(io.lamp(name, Lamp.WHITE), "its white lamp is dark"),
            Demand(io.live, "the field is not under control"),
        ]
        return Property(Kind.CALLING, shown, f"signal {name} calls a train on", demands, routes)

    def _alone_on(self, section: SectionId) -> Property | None:
        claims = self._movements.on[section]
        by_signal: dict[SignalId, list[Expr]] = {}
        for movement in (each for claim in claims for each in claim.movements if each in self.over):
            by_signal.setdefault(movement.path.signal.name, []).append(self.over[movement])
        if not by_signal:
            return None
        calls = [any_of(each) for each in by_signal.values()]
        when = self._watch.ghost("called_over", "section", section, any_of(calls))
        alone = [~(one & other) for one, other in combinations(calls, 2)]
        alone += [
            ~claim.held | any_of(self.over[each] for each in claim.movements if each in self.over)
            for claim in claims
        ]
        demands = [Demand(each, "another movement has it", "section", section) for each in alone]
        return Property(Kind.CALLING, when, f"a train is called on over {section}", demands)
