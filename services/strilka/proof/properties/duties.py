"""What only a responsible command may do: dummies (RT-18) and the reset of an axle counter (TD-3).

The other properties go by the state that the logic shows for a section or a point. These say that
it is the detected state, but for a dummy's entry.
"""

from collections.abc import Iterator

from strilka.logic.expr import FALSE, TRUE, Expr, Relay, any_of
from strilka.plan.model import PointId, Position, SectionId, SectionKind
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movements
from strilka.proof.properties.watch import Watch


class Dummies:
    def __init__(self, watch: Watch, movements: Movements) -> None:
        self._watch = watch
        plan = watch.plan
        self.on: dict[tuple[str, str], Relay] = {}
        self.entry: dict[tuple[str, str, str], Relay] = {}
        """It has been entered in two steps, and is not spent."""
        self.used: dict[PointId, Relay] = {}
        """A route has been accepted over the point since its last entry."""
        self._users: dict[PointId, dict[str, None]] = {plan.pair(p)[0]: {} for p in plan.points}
        for movement in movements.all:
            for point in (*movement.path.locks, *(flank.point for flank in movement.flanks)):
                self._users[plan.pair(point)[0]].update(dict.fromkeys(movement.routes))
        self.properties = [self._of_points(first) for first in self._users]
        self.properties += [
            self._of_section(name)
            for name, section in plan.sections.items()
            if section.kind is not SectionKind.BLOCK
        ]

    def _switch(self, kind: str, name: str) -> Relay:
        watch = self._watch
        on = self.on[kind, name] = watch.ghost("on_dummy", kind, name)
        on.when(watch.done(kind, name, "dummy_on") | on.was & ~watch.done(kind, name, "dummy_off"))
        return on

    def _entry(self, kind: str, name: str, word: str, spent: Expr) -> Relay:
        entry = self.entry[kind, name, word] = self._watch.ghost(f"entry_{word}", kind, name)
        made = self._watch.done(kind, name, f"dummy_{word}")
        entry.when(made | entry.was & self.on[kind, name] & ~spent)
        return entry

    def _of_section(self, name: SectionId) -> Property:
        io, on = self._watch.io, self._switch("section", name).was
        seen, routed = io.detected_clear(name), io.routed(name)
        entry = self._entry("section", name, "clear", routed.was & ~routed | seen.was & ~seen)
        clear, reported = io.clear(name), io.reported(name)
        demands = [
            Demand(holds, f"section {{}} {words}", "section", name)
            for holds, words in (
                (on | _same(clear, seen), "does not read as it is detected"),
                (on | _same(reported, io.detection_heard(name)), "does not read as it is reported"),
                (~on | ~clear | entry.was, "reads clear on its dummy with no entry in force"),
                (~on | ~reported | clear, "reads occupied on its dummy"),
            )
        ]
        return Property(Kind.DUMMY, TRUE, "only a dummy's entry may stand for detection", demands)

    def _of_points(self, first: PointId) -> Property:
        watch, io = self._watch, self._watch.io
        on, demands = self._switch("pair", first).was, []
        made = {lie: watch.done("pair", first, f"dummy_{lie.leg}") for lie in Position}
        for lie in Position:
            held = io.held(first, lie)
            entry = self._entry("pair", first, lie.leg, held.was & ~held | made[lie.other])
            for point in watch.plan.pair(first):
                shown = io.shown(point, lie)
                demands += [
                    Demand(holds, f"point {{}} {words}", "point", point)
                    for holds, words in (
                        (on | _same(shown, io.detected(point, lie)), "is not shown as detected"),
                        (~on | ~shown | entry.was, f"shows {lie.leg} with no entry in force"),
                        (~shown | ~io.shown(point, lie.other), "shows both positions"),
                    )
                ]
        taken = any_of(io.accepted("route", route) for route in self._users[first])
        used = self.used[first] = watch.ghost("entry_used", "pair", first)
        used.when((taken | used.was) & ~any_of(made.values()))
        twice = "the entry for point {} serves a second route"
        demands.append(Demand(~(on & used.was & taken), twice, "point", first))
        demands.append(Demand(~(on & io.driven(first)), "point {} is driven", "point", first))
        return Property(Kind.DUMMY, TRUE, "only a dummy's entry may stand for detection", demands)


def _same(one: Expr, other: Expr) -> Expr:
    return (~one | other) & (one | ~other)


def resets(watch: Watch) -> Iterator[Property]:
    io = watch.io
    for name in watch.plan.sections:
        if (order := io.output("section", name, "resetting")) is not None:
            counts = watch.plan.sections[name].counts_axles
            done = watch.done("section", name, "reset") if counts else FALSE
            showing = io.detection_heard(name) & ~io.detected_clear(name)
            demands = [
                Demand(done | order.was, "that was not ordered in two steps", "section", name),
                Demand(showing, "it does not show occupied", "section", name),
            ]
            yield Property(Kind.RESET, order, f"the axle counter of {name} is reset", demands)
