"""How an engineer's table differs from the one that follows from the plan."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from strilka.plan.model import Plan, PointId, Position
from strilka.routes.model import Route, RouteTable
from strilka.routes.tables.given import GivenTable
from strilka.routes.tables.listing import hostile_places
from strilka.routes.tables.matching import twins
from strilka.routes.tables.notation import write_settings

_MOST_NAMED = 8


@dataclass(frozen=True)
class Difference:
    change: str
    """`missing`, `extra` or `different`; `remark` for what the file holds that does not count."""
    subject: str
    """`route`, `kind`, `to`, `main`, `section`, `point`, `flank`, `end_signal`, `signals_alone`,
    `hostility` or `file`."""
    route: str | None
    objects: tuple[str, ...]
    text: str

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"objects": list(self.objects)}


def differences(plan: Plan, given: RouteTable, derived: RouteTable) -> list[Difference]:
    read = given if isinstance(given, GivenTable) else GivenTable(given.routes, given.also_hostile)
    twin_of = twins(given.routes, derived.routes)
    found: list[Difference] = []
    for place, route in enumerate(given.routes):
        if twin := twin_of.get(place):
            found += _of_ends(route, twin)
            found += _of_sections(route, twin)
            found += _of_points(plan, route, twin)
            if route.id not in read.silent_on_signals_alone:
                found += _of_signals_alone(route, twin)
        else:
            text = f"Route {_described(route)} is in the table, but is not derived from the plan."
            found.append(Difference("extra", "route", route.id, (), text))
    matched = set(twin_of.values())
    for route in derived.routes:
        if route not in matched:
            text = f"Route {_described(route)} is missing from the table."
            found.append(Difference("missing", "route", route.id, (), text))
    found += _of_hostility(plan, read, derived, twin_of)
    return found + [Difference("remark", "file", None, (), str(each)) for each in read.remarks]


def _described(route: Route) -> str:
    over = f" over {write_settings(route.points)}" if route.points else ""
    return f"{route.id} ({_rank(route)} {route.kind} route from {route.start} to {route.to}{over})"


def _rank(route: Route) -> str:
    return "main" if route.main else "variant"


def _told(change: str, subject: str, route: Route, objects: Iterable[str], says: str) -> Difference:
    return Difference(change, subject, route.id, tuple(objects), f"Route {route.id} {says}.")


def _of_ends(route: Route, twin: Route) -> Iterator[Difference]:
    for subject, words, stated, right in (
        ("kind", "is a {} route", route.kind.value, twin.kind.value),
        ("to", "leads to {}", route.to, twin.to),
        ("main", "is a {} route", _rank(route), _rank(twin)),
        ("end_signal", "runs up to {}", route.end_signal, twin.end_signal),
    ):
        if stated != right:
            one, other = (words.format(each or "no signal") for each in (stated, right))
            objects = filter(None, (stated, right)) if subject in ("to", "end_signal") else ()
            yield _told("different", subject, route, objects, f"{one}, but by the plan it {other}")


def _of_sections(route: Route, twin: Route) -> Iterator[Difference]:
    for section in twin.sections:
        if section not in route.sections:
            says = f"leaves out section {section}, which it runs over"
            yield _told("missing", "section", route, [section], says)
    for section in route.sections:
        if section not in twin.sections:
            says = f"has section {section}, which it does not run over"
            yield _told("extra", "section", route, [section], says)
    stated = [section for section in route.sections if section in twin.sections]
    right = [section for section in twin.sections if section in route.sections]
    if stated != right:
        says = f"has its sections as {', '.join(stated)}, but runs over them as {', '.join(right)}"
        yield _told("different", "section", route, stated, says)


def _of_points(plan: Plan, route: Route, twin: Route) -> Iterator[Difference]:
    for point, lie in {**twin.points, **twin.flank}.items():
        subject = "point" if point in twin.points else "flank"
        role = _role(plan, twin, point)
        if point not in route.locks:
            says = f"leaves out point {point}, which it needs in {_lie(lie)} {role}"
            yield _told("missing", subject, route, [point], says)
        elif route.locks[point] is not lie:
            says = f"has point {point} in {_lie(lie.other)}, but needs it in {_lie(lie)} {role}"
            yield _told("different", subject, route, [point], says)
        elif (point in route.points) != (point in twin.points):
            listed = "as run over" if point in route.points else "as a flank point"
            says = f"lists point {point} {listed}, but needs it {role}"
            yield _told("different", subject, route, [point], says)
    for point, lie in route.locks.items():
        if point not in twin.locks:
            subject = "point" if point in route.points else "flank"
            says = f"locks point {point} in {_lie(lie)}, which it does not need"
            yield _told("extra", subject, route, [point], says)


def _role(plan: Plan, route: Route, point: PointId) -> str:
    if point in route.points:
        return "to run over it"
    partner = plan.points[point].partner
    return f"as the partner of point {partner}" if partner in route.points else "for its flank"


def _lie(position: Position) -> str:
    return position.leg.value


def _of_signals_alone(route: Route, twin: Route) -> Iterator[Difference]:
    for change, one, other, verb in (
        ("missing", twin, route, "does not mark"),
        ("extra", route, twin, "wrongly marks"),
    ):
        if points := [point for point in one.signals_alone if point not in other.signals_alone]:
            says = f"{verb} the flank of point {', '.join(points)} as protected by signals alone"
            yield _told(change, "signals_alone", route, points, says)


def _of_hostility(
    plan: Plan, given: GivenTable, derived: RouteTable, twin_of: dict[int, Route]
) -> Iterator[Difference]:
    """Only among routes that both tables have. A pair is told once, under its first route."""
    ids = [route.id for route in given.routes]
    place_of = {twin: place for place, twin in twin_of.items()}
    kept_apart = hostile_places(plan, given)
    needed = dict(zip(derived.routes, hostile_places(plan, derived), strict=True))
    for place, route in enumerate(given.routes):
        has = set(kept_apart[place])
        listed = given.listed_hostile.get(route.id)
        unlisted = set() if listed is None else {other for other in has if ids[other] not in listed}
        missing, extra = set(), set()
        if twin := twin_of.get(place):
            others = (derived.routes[other] for other in needed[twin])
            needs = {place_of[other] for other in others if other in place_of}
            missing = {other for other in needs - has if other > place}
            wrong = {other for other in has - needs if other in twin_of}
            extra = {other for other in wrong if other > place}
            unlisted -= wrong
        for change, places, words in (
            ("missing", missing, "is hostile to {} by the plan, but not by the table"),
            ("extra", extra, "is hostile to {} by the table, but not by the plan"),
            ("missing", unlisted, "does not list {} as hostile; the logic still keeps them apart"),
        ):
            if names := [ids[other] for other in sorted(places)]:
                yield _told(change, "hostility", route, names, words.format(_some(names)))


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
