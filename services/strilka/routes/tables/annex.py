"""What a table says about its routes besides their paths: hostility, aspects, and variants."""

from collections import defaultdict
from collections.abc import Sequence

from strilka.names import Names
from strilka.plan.model import Plan
from strilka.routes.hostility import Hostility
from strilka.routes.model import Route, RouteTable
from strilka.routes.tables.aspects import aspects_of
from strilka.routes.tables.cells import Cells
from strilka.routes.tables.columns import ASPECTS, Column, word
from strilka.routes.tables.findings import shown
from strilka.routes.tables.listing import variant_points
from strilka.routes.tables.notation import items, unquoted, write_settings


class References:
    """The names by which one route can refer to another: its id, its number, its derived id."""

    def __init__(self, ids: Sequence[str], numbers: Sequence[str], derived: RouteTable) -> None:
        self._ids = Names(filter(None, ids))
        self._names = Names(self._ids)
        self._found: dict[str, str | None] = {}
        for name in (*filter(None, numbers), *derived.by_id):
            self._names.adopt(name)

    def one(self, cells: Cells, column: Column, typed: str) -> str | None:
        if (name := self._find(typed)) is None:
            cells.unknown(column, typed, self._ids if any(self._ids) else self._names, "route")
        return name

    def hostile(self, cells: Cells) -> list[str]:
        typed = items(cells.text(Column.HOSTILE), self._find)
        return [name for each in typed if (name := self.one(cells, Column.HOSTILE, each))]

    def _find(self, typed: str) -> str | None:
        if typed not in self._found:
            self._found[typed] = self._names.find(unquoted(typed))
        return self._found[typed]


def beyond_implied(
    plan: Plan, routes: Sequence[Route], listed: dict[str, set[str]]
) -> dict[str, tuple[str, ...]]:
    """The listed hostility that sections and points do not imply, both ways round."""
    hostility = Hostility(plan, routes)
    also: dict[str, set[str]] = defaultdict(set)
    for place, route in enumerate(routes):
        if listed.get(route.id):
            implied = {route.id, *(other.id for other in hostility.of(place))}
            for other in listed[route.id] - implied:
                also[route.id].add(other)
                also[other].add(route.id)
    return {name: tuple(sorted(others)) for name, others in also.items()}


def check_aspects(cells: Cells, route: Route, plan: Plan) -> None:
    """Aspects follow from the rules, so a table that says otherwise is told so."""
    follows = aspects_of(plan, route)
    wrong = []
    for state in ASPECTS:
        stated, aspect = cells.entry.text(state), follows.get(state, "")
        if state in cells.entry.cells and word("" if cells.is_blank(state) else stated) != word(
            aspect
        ):
            wrong.append(f"{state.label}: {aspect or 'nothing'}, not {shown(stated) or 'nothing'}")
    if wrong:
        message = f"the aspects of route {route.id} follow SG-1 and BL-1, and not the table"
        cells.remark(Column.ID, f"{message} ({'; '.join(wrong)}).")


def check_repeats(cells: Cells, route: Route) -> None:
    """An annex repeats a route's facts for the reader. Only the route's own row counts."""
    facts = {Column.FROM: route.start, Column.END_SIGNAL: route.end_signal or ""}
    for column, cell in cells.entry.cells.items():
        if column in (Column.ID, Column.HOSTILE, Column.VERSION, *ASPECTS):
            continue
        fact = facts.get(column, "")
        if word(unquoted(cell.text)) != word(fact):
            stated = f"{column.label} '{shown(cell.text)}' of route {route.id}"
            cells.remark(column, f"{stated} does not count here. Change the route's own row.")


def check_differs(cells: Cells, route: Route, table: RouteTable) -> None:
    if Column.DIFFERS in cells.entry.cells:
        stated = {p: each.position for each in cells.settings(Column.DIFFERS) for p in each.points}
        if stated != (follows := variant_points(table, route)):
            right, wrong = (write_settings(each) or "nothing" for each in (follows, stated))
            message = f"by its points, route {route.id} differs from its main route in {right}"
            cells.remark(Column.DIFFERS, f"{message}, not {wrong}.")
