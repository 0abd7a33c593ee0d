"""A route table as aligned text."""

from collections.abc import Iterator
from itertools import groupby, zip_longest

from strilka.plan.model import Plan
from strilka.routes.model import RouteTable
from strilka.routes.tables.columns import Column
from strilka.routes.tables.listing import Listings, hostile_places

_FIXED = (Column.NUMBER, Column.ID, Column.END_SIGNAL)
_LISTS = (
    Column.SECTIONS,
    Column.POINTS,
    Column.FLANK,
    Column.SIGNALS_ALONE,
    Column.DIFFERS,
    Column.HOSTILE,
)
_GAP = "  "


def write_text(plan: Plan, table: RouteTable, width: int) -> str:
    if not table.routes:
        return f"{plan.name} has no routes: none starts at an entry, route, exit or shunt signal.\n"
    listings = Listings(plan, table)
    for row, places in zip(listings.rows, hostile_places(plan, table), strict=True):
        row[Column.HOSTILE] = _ranges([place + 1 for place in places])
    lines = []
    for listing in listings.routes():
        if listing.rows:
            lines += [f"{plan.name}: {listing.title.lower()}", *_table(listing.rows, width), ""]
    return "\n".join([*lines, "Hostile routes are given by their numbers.\n"])


def _ranges(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _table(rows: list[dict[Column, str]], width: int) -> Iterator[str]:
    columns = [column for column in _FIXED + _LISTS if any(row[column] for row in rows)]
    heads = {c: "No" if c is Column.NUMBER else c.label.capitalize() for c in columns}
    widths = {c: max(len(row[c]) for row in (heads, *rows)) for c in columns}
    least = {
        column: max(len(item) + 1 for row in (heads, *rows) for item in row[column].split(", "))
        for column in columns
        if column in _LISTS
    }
    for _ in range(sum(widths.values()) + len(_GAP) * (len(columns) - 1) - width):
        if not (shrinkable := [column for column in least if widths[column] > least[column]]):
            break
        widths[max(shrinkable, key=lambda column: widths[column])] -= 1
    for row in (heads, {column: "-" * widths[column] for column in columns}, *rows):
        cells = [_wrapped(row[column], widths[column]) for column in columns]
        for texts in zip_longest(*cells, fillvalue=""):
            yield _GAP.join(map(str.ljust, texts, widths.values())).rstrip()


def _wrapped(text: str, width: int) -> list[str]:
    """Breaks only between items, for a name may hold spaces and hyphens."""
    if len(text) <= width:
        return [text]
    first, *others = text.split(", ")
    lines = [first]
    for item in others:
        if len(lines[-1]) + len(item) + 3 <= width:
            lines[-1] += f", {item}"
        else:
            lines[-1] += ","
            lines.append(item)
    return lines
