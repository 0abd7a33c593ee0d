"""How the ghosts of protection, responsible commands, codes and line ends stand to the logic."""

from collections.abc import Iterator

from strilka.logic.expr import FALSE, Relay, any_of
from strilka.plan.model import Position
from strilka.proof.hints.model import Hint, alike, in_step
from strilka.proof.properties.ends import End
from strilka.proof.properties.specification import Specification


def of_objects(spec: Specification) -> Iterator[Hint]:
    relay, dummies = spec.logic.relay, spec.dummies
    for key, latch in spec.protection.latches.items():
        yield Hint([latch], [relay(*key)])
    for (kind, name), on in dummies.on.items():
        yield from alike(relay(kind, name, "on_dummy"), on)
    for (kind, name, word), entry in dummies.entry.items():
        yield Hint([relay(kind, name, f"entered_{word}")], [entry, dummies.on[kind, name]])
    for first, used in dummies.used.items():
        plus, minus, moving, failed, local, unused = (
            relay("pair", first, role)
            for role in (
                "entered_plus",
                "entered_minus",
                "moving",
                "failed",
                "local",
                "entry_unused",
            )
        )
        yield Hint([plus], [~minus])
        yield Hint([dummies.on["pair", first]], [~moving, ~failed])
        yield Hint([unused], [~used])
        yield Hint([local], [~spec.watch.io.held(first, lie) for lie in Position])
    for name, is_open in ((name, spec.watch.open[name, False]) for name in spec.plan.signals):
        for role in ("firm", "shows_green"):
            yield Hint([relay("signal", name, role)], [is_open])


def of_movements(spec: Specification) -> Iterator[Hint]:
    relay, pair = spec.logic.relay, spec.plan.pair
    for span in spec.calling_on.limit.values():
        yield from in_step(span)
    for movement, calls in spec.calling_on.over.items():
        routes = movement.routes
        is_set = any_of(relay("route", route, "set") for route in routes)
        yield Hint([calls], [is_set], routes, shortcut=True)
        far = dict.fromkeys(pair(point)[0] for point in spec.protection.far_throat(movement.path))
        for route in routes:
            ours = [~relay("pair", first, "local") for first in far]
            yield Hint([relay("route", route, "active")], ours, [route])
    for movement, under_way in spec.codes.under_way.items():
        for route in movement.routes:
            yield Hint([relay("route", route, "admitted")], [under_way], [route])
    for line_end, dark in spec.aspects.far_dark.items():
        yield Hint([dark], [relay("end", line_end.name, "dark_ahead")])
    for end in spec.ends.all:
        yield from _of_end(spec, end)


def _of_end(spec: Specification, end: End) -> Iterator[Hint]:
    def relay(role: str) -> Relay:
        return spec.logic.relay("end", end.end.name, role)

    yield from in_step(end.limit)
    yield Hint([relay("overlooking")], [end.excused])
    yield Hint([end.excused], [~end.limit.over])
    yield Hint([relay("claim")], [~relay("sending")])
    if relay("signal_open").equation is FALSE:
        yield Hint([], [~relay("signal_open"), ~relay("signal_green")])
    restored = spec.logic.relay("section", end.end.inside, "restored")
    for each in (restored, relay("claim"), relay("sending")):
        yield Hint([each], [spec.watch.started])
    for claim in {each.claims[-1]: None for each in end.departures if each.claims}:
        routes = [route for movement in claim.movements for route in movement.routes]
        yield Hint([claim.held], [any_of(map(spec.watch.io.route_locked, routes))])
    if train := end.train:
        yield from alike(relay("far_may_send"), train.may_send)
        yield from alike(relay("all_arrived"), train.arrived)
        yield Hint([relay("willing"), relay("all_arrived")], [train.offered])
        yield from alike(relay("left"), train.left)
        yield from alike(relay("came"), train.came)
