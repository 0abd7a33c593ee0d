"""Routes exactly as their entries state them, and the filling in of what they do not state."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from strilka.names import Names, fold
from strilka.plan.model import Plan, PointId, Position, SectionId, SectionKind, Signal, SignalId
from strilka.routes.derive import route_id
from strilka.routes.model import Route, RouteKind, RouteTable
from strilka.routes.tables.cells import Cells
from strilka.routes.tables.columns import KINDS, MAINS, REQUIRED, Column
from strilka.routes.tables.findings import shown
from strilka.routes.tables.matching import twins
from strilka.routes.tables.notation import Setting, unquoted

LONGEST_ID = 200


@dataclass(frozen=True)
class Draft:
    cells: Cells
    route: Route
    """Its id is empty, and its end signal None, where the entry gives none."""
    main: bool | None
    pairs: tuple[tuple[PointId, ...], ...]
    """Those written as `2/4` among the points: which end is run over is not stated."""


def read_id(cells: Cells, derived_ids: Names[str]) -> str:
    typed = unquoted(cells.text(Column.ID))
    if known := derived_ids.find(typed):
        return known
    if len(typed) > LONGEST_ID or not typed.isprintable():
        message = f"id {shown(typed)} must be one line of at most {LONGEST_ID} characters."
        cells.error(Column.ID, message)
    return typed


def read_draft(cells: Cells, name: str, plan: Plan, derived: RouteTable) -> Draft | None:
    for column in REQUIRED:
        cell = cells.entry.cells.get(column)
        if cell is None or (column in (Column.FROM, Column.TO) and not (cell.text or cell.spoilt)):
            cells.error(column, f"this route lacks {column.label}. Add it.")
    start = cells.name(Column.FROM, plan.signal_names, "signal")
    to, end_signal = _read_end(cells, plan)
    kind = cells.keyword(Column.KIND, KINDS, "train or shunt")
    main = cells.keyword(Column.MAIN, MAINS, "yes or no")
    sections = cells.names(Column.SECTIONS, plan.section_names, "section")
    for section, count in Counter(sections).items():
        if count > 1:
            cells.error(Column.SECTIONS, f"section {section} is in this route twice. Remove one.")
    over = cells.settings(Column.POINTS)
    points, flank = _locks(cells, over, cells.settings(Column.FLANK))
    alone = tuple(cells.names(Column.SIGNALS_ALONE, plan.point_names, "point"))
    if start is None:
        return None
    signal = plan.signals[start]
    kind = kind or _likely_kind(signal, to, name, derived)
    if not (signal.starts_trains if kind is RouteKind.TRAIN else signal.shunts):
        mend = "Mend the kind or the signal, or change the signal in the plan."
        cells.error(
            Column.FROM, f"{signal.kind} signal {start} cannot start a {kind} route. {mend}"
        )
    if to is None:
        return None
    route = Route(name, kind, start, to, True, tuple(sections), points, flank, end_signal, alone)
    return Draft(cells, route, main, tuple(each.points for each in over if len(each.points) > 1))


def _read_end(cells: Cells, plan: Plan) -> tuple[SectionId | None, SignalId | None]:
    """As in a command, `to` may name the signal at the route's end."""
    end_signal, typed = None, cells.entry.text(Column.END_SIGNAL)
    if fold(typed) != "-" or plan.signal_names.find(typed):
        end_signal = cells.name(Column.END_SIGNAL, plan.signal_names, "signal")
    typed = cells.text(Column.TO)
    is_section = cells.find(Column.TO, typed, plan.section_names)
    if not is_section and (signal := cells.find(Column.TO, typed, plan.signal_names)):
        return plan.signals[signal].approach, end_signal or signal
    return cells.name(Column.TO, plan.section_names, "section"), end_signal


def _locks(
    cells: Cells, over: list[Setting], beside: list[Setting]
) -> tuple[dict[PointId, Position], dict[PointId, Position]]:
    locks: dict[PointId, Position] = {}
    for column, settings in ((Column.POINTS, over), (Column.FLANK, beside)):
        for setting in settings:
            for point in setting.points:
                if locks.setdefault(point, setting.position) is not setting.position:
                    cells.error(column, f"point {point} is in both plus and minus. Keep one.")
    for setting in beside:
        if len(setting.points) == 1 and setting in over:
            message = f"point {setting.points[0]} is run over, and so does not count as a flank."
            cells.remark(Column.FLANK, message)
    points = {point: locks[point] for each in over if not each.flank for point in each.points}
    return points, {point: lie for point, lie in locks.items() if point not in points}


def _likely_kind(signal: Signal, to: SectionId | None, name: str, derived: RouteTable) -> RouteKind:
    if not (signal.starts_trains and signal.shunts):
        return RouteKind.SHUNT if signal.shunts else RouteKind.TRAIN
    routes = derived.by_start.get(signal.name, [])
    like = [r for r in routes if r.id == name] or [r for r in routes if r.to == to]
    return like[0].kind if like else RouteKind.TRAIN


def complete(
    drafts: Sequence[Draft], plan: Plan, derived: RouteTable
) -> tuple[list[Route], dict[int, Route]]:
    """The routes, each with an id, a rank and an end signal; and their derived twins by place."""
    twin_of = twins([draft.route for draft in drafts], derived.routes)
    mains = _mains(drafts, twin_of)
    taken = {fold(draft.route.id) for draft in drafts}
    names = [draft.route.id for draft in drafts]
    for place, twin in twin_of.items():
        if not names[place] and fold(twin.id) not in taken and twin.to == drafts[place].route.to:
            names[place] = twin.id
    taken |= {fold(name) for name in (*names, *derived.by_id)}
    ranks: Counter[tuple[str, str, str]] = Counter()
    routes = []
    for place, draft in enumerate(drafts):
        route = _part_pairs(draft, twin_of.get(place), plan)
        ends = (route.kind, route.start, route.to)
        name = names[place] or route_id(route.start, route.kind, route.to, ranks[ends], taken)
        ranks[ends] += 1
        end_signal = route.end_signal or _end_signal(route, twin_of.get(place), plan)
        if end_signal != route.end_signal and Column.END_SIGNAL in draft.cells.entry.cells:
            message = f"route {name} has an empty end signal. It runs up to {end_signal}."
            draft.cells.remark(Column.END_SIGNAL, message)
        routes.append(replace(route, id=name, main=mains[place], end_signal=end_signal))
    return routes, twin_of


def _mains(drafts: Sequence[Draft], twin_of: dict[int, Route]) -> list[bool]:
    """RT-3, between two ends for which the table names no main route."""
    mains = [bool(draft.main) for draft in drafts]
    between: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for place, draft in enumerate(drafts):
        between[draft.route.kind, draft.route.start, draft.route.to].append(place)
    for places in between.values():
        open_to_choice = [
            (place not in twin_of, _in_minus(drafts[place].route), place)
            for place in places
            if drafts[place].main is None and (place not in twin_of or twin_of[place].main)
        ]
        if open_to_choice and not any(mains[place] for place in places):
            mains[min(open_to_choice)[-1]] = True
    return mains


def _in_minus(route: Route) -> int:
    return sum(lie is Position.MINUS for lie in route.points.values())


def _part_pairs(draft: Draft, twin: Route | None, plan: Plan) -> Route:
    """Both ends of `2/4+` are locked, and the one that the route does not run over is a flank."""
    route = draft.route
    points, flank = dict(route.points), dict(route.flank)
    for pair in draft.pairs:
        over = [point for point in pair if twin and point in twin.points] or [
            point for point in pair if plan.points[point].section in route.sections
        ]
        for point in pair:
            if over and point not in over and point in points:
                flank[point] = points.pop(point)
    return replace(route, points=points, flank=flank)


def _end_signal(route: Route, twin: Route | None, plan: Plan) -> SignalId | None:
    if twin and (twin.kind, twin.to) == (route.kind, route.to):
        return twin.end_signal
    if plan.sections[route.to].kind is SectionKind.BLOCK:
        return None
    behind = {plan.signals[route.start].approach, *route.sections}
    ahead = [
        signal.name
        for signal in plan.signals.values()
        if signal.approach == route.to
        and signal.into not in behind
        and (signal.starts_trains or route.kind is RouteKind.SHUNT)
    ]
    return ahead[0] if len(ahead) == 1 else None
