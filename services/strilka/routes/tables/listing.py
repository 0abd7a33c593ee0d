"""A route table laid out as the tables that engineers use."""

from collections.abc import Iterator
from functools import cached_property

from strilka.plan.model import Plan, PointId, Position
from strilka.routes.hostility import Hostility
from strilka.routes.model import Route, RouteKind, RouteTable
from strilka.routes.tables.aspects import aspects_of
from strilka.routes.tables.columns import ASPECTS, VERSION, Column
from strilka.routes.tables.notation import write_item, write_name, write_names, write_settings
from strilka.routes.tables.sheet import Listing

LONGEST_CELL = 30_000
"""Excel holds 32,767 characters in a cell. A longer list of hostile routes takes further rows."""
_ROUTE_COLUMNS = tuple(Column)[: tuple(Column).index(Column.DIFFERS) + 1]


def hostile_places(plan: Plan, table: RouteTable) -> list[list[int]]:
    """For each route, the places in the table of those that the logic keeps apart from it."""
    hostility = Hostility(plan, table.routes)
    place = {route.id: index for index, route in enumerate(table.routes)}
    return [
        sorted(
            {place[other.id] for other in hostility.of(index)}
            | {place[other] for other in table.also_hostile.get(route.id, ())}
        )
        for index, route in enumerate(table.routes)
    ]


def variant_points(table: RouteTable, route: Route) -> dict[PointId, Position]:
    """RT-3: the points that a variant runs over, and its main route does not in that position."""
    for main in table.by_start[route.start] if not route.main else ():
        if main.main and (main.kind, main.to) == (route.kind, route.to):
            return {p: lie for p, lie in route.points.items() if main.points.get(p) is not lie}
    return {}


class Listings:
    def __init__(self, plan: Plan, table: RouteTable) -> None:
        self.plan = plan
        self.table = table
        self.rows = [self._row(number, route) for number, route in enumerate(table.routes, 1)]

    def whole(self) -> Listing:
        """Everything in one table, a row for each route."""
        rows = []
        for row, (first, *rest) in zip(self.rows, self._hostile_cells, strict=True):
            rows.append(row | {Column.HOSTILE: first})
            rows += [{Column.ID: row[Column.ID], Column.HOSTILE: more} for more in rest]
        return Listing("Routes", tuple(Column), rows)

    def routes(self) -> list[Listing]:
        groups: dict[str, list[dict[Column, str]]] = {"Main": [], "Variant": [], "Shunt": []}
        for route, row in zip(self.table.routes, self.rows, strict=True):
            shunt = route.kind is RouteKind.SHUNT
            groups["Shunt" if shunt else "Main" if route.main else "Variant"].append(row)
        return [
            Listing(f"{name} routes", _ROUTE_COLUMNS[: -1 if name == "Main" else None], rows)
            for name, rows in groups.items()
        ]

    def separate(self) -> list[Listing]:
        hostile = [
            {Column.ID: row[Column.ID], Column.HOSTILE: cell}
            for row, cells in zip(self.rows, self._hostile_cells, strict=True)
            for cell in cells
        ]
        aspects = (Column.ID, Column.FROM, Column.END_SIGNAL, *ASPECTS)
        return [
            *self.routes(),
            Listing("Hostility", (Column.ID, Column.HOSTILE), hostile),
            Listing("Signal aspects", aspects, self.rows),
        ]

    @cached_property
    def _hostile_cells(self) -> list[list[str]]:
        ids = [write_item(route.id) for route in self.table.routes]
        return [
            list(_cells([ids[place] for place in places]))
            for places in hostile_places(self.plan, self.table)
        ]

    def _row(self, number: int, route: Route) -> dict[Column, str]:
        return {
            Column.NUMBER: str(number),
            Column.ID: write_name(route.id),
            Column.KIND: route.kind.value,
            Column.FROM: write_name(route.start),
            Column.TO: write_name(route.to),
            Column.MAIN: "yes" if route.main else "no",
            Column.SECTIONS: write_names(route.sections),
            Column.POINTS: write_settings(route.points),
            Column.FLANK: write_settings(route.flank),
            Column.END_SIGNAL: write_name(route.end_signal or ""),
            Column.SIGNALS_ALONE: write_names(route.signals_alone),
            Column.DIFFERS: write_settings(variant_points(self.table, route)),
            Column.VERSION: str(VERSION),
        } | {state: aspect.value for state, aspect in aspects_of(self.plan, route).items()}


def _cells(items: list[str]) -> Iterator[str]:
    start = length = 0
    for index, item in enumerate(items):
        if (length := length + len(item) + 2) > LONGEST_CELL:
            yield ", ".join(items[start:index])
            start, length = index, len(item) + 2
    yield ", ".join(items[start:])
