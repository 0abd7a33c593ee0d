"""Explains a refusal by the terms of its equation that are false (RT-8)."""

from collections.abc import Iterator

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.circuit import Logic
from strilka.logic.expr import All, AnyOf, Expr, Needs, Relay, value
from strilka.plan.model import Plan, PointId, Position, SectionId
from strilka.routes.model import Route, RouteTable


class Refusal:
    def __init__(self, plan: Plan, table: RouteTable, logic: Logic, now: bytes, before: bytes):
        self._plan, self._table, self._logic = plan, table, logic
        self._now, self._before = now, before

    def causes(self, accepted: Relay) -> list[Cause]:
        found = list(dict.fromkeys(c for each in self._why(accepted) for c in self._refine(each)))
        if any(cause.kind is CauseKind.NOT_PREPARED for cause in found):
            return [Cause(CauseKind.NOT_PREPARED)]
        return found

    def _why(self, expr: Expr) -> Iterator[Cause]:
        if value(expr, self._now, self._before):
            return
        if isinstance(expr, Needs):
            yield expr.cause
        elif isinstance(expr, Relay) and expr.equation is not None:
            yield from self._why(expr.equation)
        elif isinstance(expr, All | AnyOf):
            for place, term in enumerate(expr.terms):
                causes = list(self._why(term))
                yield from causes
                # A first term that is false for no stated reason picks another case than ours,
                # such as a route that is not set.
                if isinstance(expr, All) and not (place or causes or self._holds(term)):
                    return

    def _holds(self, expr: Expr) -> bool:
        return value(expr, self._now, self._before)

    def _refine(self, cause: Cause) -> Iterator[Cause]:
        """Adds what the equations need not know, such as which route holds a section."""
        kind, name = cause.kind, cause.object
        if kind is CauseKind.OCCUPIED:
            dummy = self._logic.by_name.get(("section", name, "on_dummy"))
            if dummy is not None and self._holds(dummy.was):
                cause = cause._replace(detail="dummy")
            elif self._holds(self._logic.relay("section", name, "clear")):
                cause = cause._replace(detail="recently")
            elif not self._holds(self._logic.relay("section", name, "reported")):
                cause = cause._replace(detail="unreported")
        elif kind is CauseKind.HOSTILE and cause.object_kind == "section":
            route = holder(self._table, self._logic, self._before, SectionId(name))
            cause = cause._replace(detail=route.id if route else "")
        elif kind is CauseKind.HOSTILE and cause.object_kind == "point":
            cause = cause._replace(detail=self._point_holder(PointId(name), Position(cause.detail)))
        elif kind is CauseKind.UNDETECTED:
            pair = self._plan.pair(PointId(name))[0]
            if self._holds(self._logic.relay("pair", pair, "moving").was):
                yield Cause(CauseKind.MOVING, "point", name)
        elif kind in (CauseKind.LOCKED, CauseKind.MOVING) and cause.object_kind == "point":
            for point in self._plan.pair(PointId(name)):
                yield Cause(kind, "point", point, str(cause.detail))
        yield cause

    def _point_holder(self, point: PointId, lie: Position) -> str:
        routes = [route for route in self._table.routes if route.locks.get(point) is lie]
        route = _best(routes, self._logic, self._before)
        return route.id if route else ""


def holder(table: RouteTable, logic: Logic, relays: bytes, section: SectionId) -> Route | None:
    """The route for which a section is locked."""
    routes = [
        route
        for route in table.routes
        if section in route.sections
        and relays[logic.passages[route.id][route.sections.index(section)].index]
    ]
    return _best(routes, logic, relays)


def _best(routes: list[Route], logic: Logic, relays: bytes) -> Route | None:
    """Routes share passages, so prefer one that is set whole to one that a train is leaving."""
    for role in ("set", "active"):
        for route in routes:
            if relays[logic.relay("route", route.id, role).index]:
                return route
    return None
