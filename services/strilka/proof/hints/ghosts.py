"""How the properties' ghost relays stand to the logic's own."""

from collections.abc import Iterator

from strilka.logic.expr import FALSE, Expr, Relay, any_of
from strilka.plan.model import PointId, SectionKind
from strilka.proof.hints.model import Hint, alike
from strilka.proof.hints.relays import RelayHints, reads
from strilka.proof.properties.aspects import Direction
from strilka.proof.properties.movements import Claim, Movement
from strilka.proof.properties.specification import Specification
from strilka.proof.properties.watch import Span
from strilka.routes.model import Route, RouteTable


def hints_for(spec: Specification, table: RouteTable) -> list[Hint]:
    """In an order in which the earlier ones help to prove the later."""
    own = RelayHints(spec.plan, table, spec.logic)
    linked = _GhostHints(spec, table, own)
    hints = (*linked.of_field(), *own.hints(), *linked.of_movements())
    return [hint for hint in hints if hint.then]


def _in_step(span: Span) -> Iterator[Hint]:
    yield Hint([span.timer.done], [span.timer.coil])
    yield from alike(span.timer.coil, span.covered)
    yield from alike(span.timer.done, span.over)


class _GhostHints:
    def __init__(self, spec: Specification, table: RouteTable, own: RelayHints) -> None:
        self._spec = spec
        self._table = table
        self._earlier = own.earlier
        self._relay = spec.logic.relay
        self._passages: dict[Claim, dict[Relay, list[str]]] = {}
        """The passages that may stand for a claim, each with its routes."""
        self._claims: dict[Relay, dict[Claim, None]] = {}
        self._held: dict[Claim, list[Expr]] = {}
        for movement in spec.movements.all:
            for route in self._routes(movement):
                for claim, passage in self._pairs(movement, route):
                    self._passages.setdefault(claim, {}).setdefault(passage, []).append(route.id)
                    self._claims.setdefault(passage, {})[claim] = None

    def of_field(self) -> Iterator[Hint]:
        watch, release = self._spec.watch, self._spec.movements.release
        for name, span in watch.clear_span.items():
            yield from _in_step(span)
            yield from alike(self._relay("section", name, "steady"), watch.steady[name])
        for point, blocked in watch.blocked.items():
            yield Hint([blocked], [self._relay("point", point, "blocked")])
        yield from _in_step(release.ripe)
        yield from _in_step(release.late)
        yield from alike(self._relay("station", "", "prepared"), release.prepared)
        for name in watch.plan.sections:
            yield Hint([self._relay("section", name, "selected")], [release.chosen[name]])
            yield Hint([self._relay("section", name, "releasing")], [release.ordered[name]])

    def of_movements(self) -> Iterator[Hint]:
        movements = self._spec.movements
        watched = {route for movement in movements.all for route in movement.routes}
        for route in self._table.routes:
            if route.id not in watched:
                yield Hint([self._set(route)], [~self._open(route)], [route.id])
        for movement in movements.all:
            yield from self._opening(movement)
        for name, span in movements.release.delay.items():
            yield Hint([span.timer.coil], [span.covered])
            yield Hint([span.timer.done], [span.over])
            if self._spec.plan.sections[name].kind is not SectionKind.BLOCK:
                restored = movements.release.restored[name]
                yield Hint([self._relay("section", name, "restored")], [restored])
        yield from self._signals()
        for movement in movements.all:
            yield from self._shortcuts(movement)
        for claim in movements.claims.values():
            yield from self._claim(claim)
        for movement in movements.all:
            yield from self._standing(movement)
        for line in self._spec.lines:
            yield from self._line(*line)

    def _opening(self, movement: Movement) -> Iterator[Hint]:
        routes, steady = self._routes(movement), self._spec.watch.steady
        follows: list[Expr] = [any_of(map(self._set, routes)), self._open(routes[0])]
        follows += [movement.standing, *(claim.open for claim in movement.claims)]
        if not movement.path.shunt:
            follows += [steady[section] for section in movement.path.sections[:1]]
        yield Hint([movement.open], follows, movement.routes)
        for route in routes:
            yield Hint([self._set(route), self._open(route)], [movement.open], [route.id])

    def _signals(self) -> Iterator[Hint]:
        for name, approach in self._spec.movements.approaches.items():
            taken, waiting, full, cancelling = (
                self._relay("signal", name, role)
                for role in ("taken", "waiting", "full", "cancelling")
            )
            standing = approach.standing
            yield from alike(standing, any_of(each.standing for each in approach.movements))
            yield Hint([taken], [approach.passed])
            points = {point: None for r in self._table.by_start.get(name, ()) for point in r.locks}
            moving = any_of(self._moving(point) for point in points)
            yield Hint([waiting], [self._spec.commands.pending[name], moving])
            yield Hint([approach.near], [standing, full])
            yield Hint([standing, cancelling], [approach.cancelling])
            for span in approach.delays:
                yield Hint([standing, span.timer.coil], [span.covered])
                yield Hint([standing, span.timer.done], [span.over])

    def _shortcuts(self, movement: Movement) -> Iterator[Hint]:
        """Proved once for a route, so that each of its claims need not go through all routes."""
        opening = [each for claim in movement.claims for each in self._while_held(claim)]
        yield Hint([movement.open], opening, movement.routes, shortcut=True)
        for route in self._routes(movement):
            freed = [
                ~claim.held.was | (movement.cancelled if claim in movement.claims else FALSE)
                for passage in self._spec.logic.passages[route.id]
                for claim in self._claims.get(passage, ())
            ]
            yield Hint([self._relay("route", route.id, "dropped")], freed, [route.id], True)

    def _while_held(self, claim: Claim) -> list[Expr]:
        if claim not in self._held:
            step, passages = claim.step, self._passages.get(claim, {})
            rivals = {other: None for passage in passages for other in self._claims[passage]}
            follows = [any_of(passages), *(~other.held for other in rivals if other is not claim)]
            follows += [~self._moving(point) for point, _ in step.locks]
            if not step.is_berth or (step.signal and not step.shunt):
                follows += [
                    ~self._relay("section", step.section, "entered") | claim.came,
                    ~self._relay("section", step.section, "passed") | claim.went,
                ]
            self._held[claim] = follows
        return self._held[claim]

    def _claim(self, claim: Claim) -> Iterator[Hint]:
        step, passages = claim.step, self._passages.get(claim, {})
        routes = [route for movement in claim.movements for route in movement.routes]
        yield Hint([claim.open], [claim.held])
        for passage, users in passages.items():
            if step.before:
                behind = any_of(self._earlier[passage])
                yield Hint([claim.held, passage, claim.behind], [behind], users)
        yield Hint([claim.held], self._while_held(claim), routes)

    def _standing(self, movement: Movement) -> Iterator[Hint]:
        routes = self._routes(movement)
        yield Hint([movement.standing], [any_of(map(self._set, routes))], movement.routes)
        for route in routes:
            is_set = self._set(route)
            at_rest = [~self._moving(point) for point in route.locks]
            yield Hint([is_set, movement.standing], at_rest, [route.id])
            yield Hint(
                [is_set, ~movement.standing], [~claim.held for claim in movement.claims], [route.id]
            )
            others = [
                ~other.held
                for passage in self._spec.logic.passages[route.id]
                for other in self._claims.get(passage, ())
                if other not in movement.claims
            ]
            yield Hint([is_set], others, [route.id])

    def _line(self, *directions: Direction) -> Iterator[Hint]:
        sets = []
        for direction in directions:
            routes = [route for each in direction.departures for route in self._routes(each)]
            users = [self._relay("route", route.id, "accepted") for route in routes]
            users += [self._relay("signal", n, "permits_train") for n in direction.block_signals]
            owners = [relay.name.owner for user in users for relay in reads(user, "line")]
            if not owners:
                yield Hint([], [~direction.in_use])
                continue
            sets.append(is_set := self._relay("line", owners[0], "set"))
            yield Hint([is_set], [self._spec.watch.started, *(~other for other in sets[:-1])])
            for route in routes:
                yield Hint([self._active(route)], [is_set], [route.id])
            for claim in {m.claims[-1]: None for m in direction.departures if m.claims}:
                active = [self._active(r) for each in claim.movements for r in self._routes(each)]
                yield Hint([claim.held], [any_of(active)])
            yield Hint([direction.in_use], [is_set])

    def _pairs(self, movement: Movement, route: Route) -> Iterator[tuple[Claim, Relay]]:
        passages = dict(zip(route.sections, self._spec.logic.passages[route.id], strict=True))
        for claim in movement.claims:
            if claim.step.section in passages:
                yield claim, passages[claim.step.section]

    def _routes(self, movement: Movement) -> list[Route]:
        return [self._table.by_id[name] for name in movement.routes]

    def _set(self, route: Route) -> Relay:
        return self._relay("route", route.id, "set")

    def _active(self, route: Route) -> Relay:
        return self._relay("route", route.id, "active")

    def _open(self, route: Route) -> Relay:
        return self._relay("signal", route.start, "open")

    def _moving(self, point: PointId) -> Relay:
        return self._relay("pair", self._spec.plan.pair(point)[0], "moving")
