"""How the properties' ghost relays stand to the logic's own."""

from collections.abc import Iterator

from strilka.logic.expr import FALSE, Expr, Relay, all_of, any_of
from strilka.plan.model import PointId, Position, SectionKind
from strilka.proof.hints import duties
from strilka.proof.hints.model import Hint, alike, in_step
from strilka.proof.hints.relays import RelayHints
from strilka.proof.properties.movements import Claim, Movement
from strilka.proof.properties.specification import Specification
from strilka.routes.model import Route, RouteKind, RouteTable


def hints_for(spec: Specification, table: RouteTable) -> list[Hint]:
    """In an order in which the earlier ones help to prove the later."""
    own = RelayHints(spec.plan, table, spec.logic)
    linked = _GhostHints(spec, table, own)
    hints = [*linked.of_field(), *own.hints(), *duties.of_objects(spec), *linked.of_movements()]
    hints += duties.of_movements(spec)
    return [hint for hint in hints if hint.then]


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
            yield from in_step(span)
            yield from alike(self._relay("section", name, "steady"), watch.steady[name])
        for point, blocked in watch.blocked.items():
            yield Hint([blocked], [self._relay("point", point, "blocked")])
        yield from in_step(watch.steps.ripe)
        yield from in_step(watch.steps.late)
        yield from alike(self._relay("station", "", "prepared"), watch.steps.prepared)
        for name in watch.plan.sections:
            yield Hint([self._relay("section", name, "selected")], [release.chosen[name]])
            yield Hint([self._relay("section", name, "releasing")], [release.ordered[name]])

    def of_movements(self) -> Iterator[Hint]:
        movements = self._spec.movements
        watched = {route for movement in movements.all for route in movement.routes}
        for route in self._table.routes:
            if route.id not in watched:
                yield Hint([self._set(route)], [~self._open(route)], [route.id])
        yield from self._which_route()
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
        yield from self._reversals()
        for claim in movements.claims.values():
            yield from self._claim(claim)
        for movement in movements.all:
            yield from self._standing(movement)

    def _which_route(self) -> Iterator[Hint]:
        """With these the points tell, without any search, which route a signal is open for."""
        watch = self._spec.watch
        for point in watch.plan.points:
            one, other = (watch.detected[point, lie] for lie in Position)
            yield Hint([one], [~other], shortcut=True)
        for name in self._table.by_start:
            for kind in RouteKind:
                permits = self._relay("signal", name, f"permits_{kind}")
                yield Hint([watch.open[name, kind is RouteKind.SHUNT]], [permits], shortcut=True)
            is_open = self._relay("signal", name, "open")
            yield Hint([is_open], [watch.is_open(name)], shortcut=True)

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
            yield Hint([approach.near], [standing, full | ~self._relay("signal", name, "set")])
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
        stands = any_of(self._stands(movement, route) for route in routes)
        yield Hint([movement.standing], [stands], movement.routes)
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

    def _stands(self, movement: Movement, route: Route) -> Expr:
        """A table may add sections to a route, and those can be released before the path's own."""
        own = [passage for _, passage in self._pairs(movement, route)]
        return all_of(own) if 0 < len(own) < len(route.sections) else self._set(route)

    def _reversals(self) -> Iterator[Hint]:
        """RT-15: nothing has turned back in a route that is still whole."""
        movements = self._spec.movements

        def turned_back(claim: Claim) -> Relay:
            return self._relay("section", claim.step.section, "turned_back")

        for movement in movements.all:
            if movement.path.shunt:
                whole = [~turned_back(each) for each in movement.claims if not each.step.is_berth]
                for route in self._routes(movement):
                    yield Hint([self._set(route)], whole, [route.id])
        for claim, passages in self._passages.items():
            step = claim.step
            if step.shunt and not step.is_berth:
                turned = movements.turned[step.before, step.section] if step.before else FALSE
                for passage, users in passages.items():
                    yield Hint([passage, turned_back(claim)], [turned], users)

    def _pairs(self, movement: Movement, route: Route) -> Iterator[tuple[Claim, Relay]]:
        passages = dict(zip(route.sections, self._spec.logic.passages[route.id], strict=True))
        for claim in movement.claims:
            if claim.step.section in passages:
                yield claim, passages[claim.step.section]

    def _routes(self, movement: Movement) -> list[Route]:
        return [self._table.by_id[name] for name in movement.routes]

    def _set(self, route: Route) -> Relay:
        return self._relay("route", route.id, "set")

    def _open(self, route: Route) -> Relay:
        return self._relay("signal", route.start, "open")

    def _moving(self, point: PointId) -> Relay:
        return self._relay("pair", self._spec.plan.pair(point)[0], "moving")
