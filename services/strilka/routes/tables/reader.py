"""Reads a route table as it stands. Nothing is mended, so that the proof can refute a bad one."""

from collections import Counter
from itertools import accumulate
from pathlib import Path

from strilka.errors import InputError
from strilka.names import Names, fold
from strilka.plan.model import Plan
from strilka.routes.derive import derive_routes
from strilka.routes.model import Route, RouteTable
from strilka.routes.tables import annex
from strilka.routes.tables.cells import Cells
from strilka.routes.tables.columns import ASPECTS, REQUIRED, Column
from strilka.routes.tables.csvfile import read_csv
from strilka.routes.tables.draft import Draft, complete, read_draft, read_id
from strilka.routes.tables.findings import Findings, shown
from strilka.routes.tables.given import GivenTable
from strilka.routes.tables.headers import SheetReader, check_version
from strilka.routes.tables.jsonfile import read_json
from strilka.routes.tables.page import read_page
from strilka.routes.tables.sheet import Entry
from strilka.textfile import decode, read_bytes

LIMIT_BYTES = 32 * 2**20
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_table(path: Path, plan: Plan) -> RouteTable:
    findings = Findings()
    entries, lists_hostility = _entries(path, plan, findings)
    findings.limit_routes(sum(not entry.annex for entry in entries), str(path))
    for entry in entries:
        if version := entry.text(Column.VERSION):
            check_version(version, entry.source, entry.line_of(Column.VERSION))
    return _Reader(plan, findings, entries).table(lists_hostility)


def _entries(path: Path, plan: Plan, findings: Findings) -> tuple[list[Entry], bool]:
    """The entries, and whether the file has a column that lists every route's hostile routes."""
    source, suffix, data = str(path), path.suffix.lower(), read_bytes(path, LIMIT_BYTES)
    if data.startswith(_OLD_EXCEL):
        message = "is an old XLS workbook, or has a password. Save it as plain XLSX or CSV."
        raise InputError.of(message, source)
    if data.startswith(b"PK\x03\x04"):
        # openpyxl takes longer to load than most tables take to read.
        from strilka.routes.tables.workbook import read_workbook

        sheets = read_workbook(data, source)
    else:
        text = decode(data, source)
        first = text.lstrip()[:1]
        if suffix == ".json" or (suffix != ".csv" and first in ("[", "{")):
            return read_json(text, source, findings), False
        is_page = suffix in (".html", ".htm") or (suffix != ".csv" and first == "<")
        sheets = [read_page(text, source) if is_page else read_csv(text, source)]
    readers = [SheetReader(sheet, plan, findings) for sheet in sheets]
    if not any(reader.lists_routes for reader in readers):
        message = f"has no table of routes. It needs a header row with {', '.join(REQUIRED)}."
        raise InputError.of(message, source)
    entries = [entry for reader in readers for entry in reader.entries]
    return entries, any(reader.lists_hostility for reader in readers)


class _Reader:
    def __init__(self, plan: Plan, findings: Findings, entries: list[Entry]) -> None:
        self._plan = plan
        self._findings = findings
        self._derived = derive_routes(plan)
        self._annexes = [Cells(entry, plan, findings) for entry in entries if entry.annex]
        self._rows = [Cells(entry, plan, findings) for entry in entries if not entry.annex]
        numbers = [_number(cells) for cells in self._rows if _number(cells)]
        if len(set(numbers)) == len(numbers) and all(map(str.isdecimal, numbers)):
            # Separate sheets lose the order of the whole table, and the numbers restore it.
            # A row with no number stays after the one above it.
            typed = [_number(cells) for cells in self._rows]
            places = accumulate(typed, _or_above)
            order = dict(zip(self._rows, places, strict=True))
            self._rows.sort(key=lambda cells: order[cells].zfill(20))

    def table(self, lists_hostility: bool) -> GivenTable:
        plan, derived_ids = self._plan, Names(self._derived.by_id)
        ids = [read_id(cells, derived_ids) for cells in self._rows]
        self._check_unique(ids)
        read = [read_draft(c, i, plan, self._derived) for c, i in zip(self._rows, ids, strict=True)]
        counts = Counter(map(_number, self._rows))
        numbers = [_number(cells) if counts[_number(cells)] == 1 else "" for cells in self._rows]
        references = annex.References(ids, numbers, self._derived)
        hostile = {cells: references.hostile(cells) for cells in (*self._rows, *self._annexes)}
        subjects = {cells: self._subject(cells, references) for cells in self._annexes}
        for cells in self._rows:
            cells.settings(Column.DIFFERS)
        self._findings.raise_any()

        drafts: list[Draft] = [draft for draft in read if draft]
        routes, twin_of = complete(drafts, plan, self._derived)
        named = {twin.id: routes[place] for place, twin in twin_of.items()}
        named |= {number: route for number, route in zip(numbers, routes, strict=True) if number}
        named |= {route.id: route for route in routes}
        about = dict(zip(self._rows, routes, strict=True))
        about |= {cells: named[name] for cells, name in subjects.items() if name in named}
        self._tell_absent(named, {c: [*hostile[c], subjects.get(c, "")] for c in hostile})
        listed: dict[str, set[str]] = {r.id: set() for r in routes if lists_hostility}
        for cells, route in about.items():
            if Column.HOSTILE in cells.entry.cells:
                others = {named[name].id for name in hostile[cells] if name in named}
                listed.setdefault(route.id, set()).update(others)
                if route.id in others:
                    cells.remark(
                        Column.HOSTILE, f"route {route.id} is listed as hostile to itself."
                    )
        self._check_what_follows(about, RouteTable(tuple(routes)))
        return GivenTable(
            tuple(routes),
            annex.beyond_implied(plan, routes, listed),
            {name: frozenset(others) for name, others in listed.items()},
            frozenset(about[c].id for c in self._rows if Column.SIGNALS_ALONE not in c.entry.cells),
            tuple(self._findings.remarks),
        )

    def _check_unique(self, ids: list[str]) -> None:
        first: dict[str, Entry] = {}
        for cells, name in zip(self._rows, ids, strict=True):
            if name and (other := first.setdefault(fold(name), cells.entry)) is not cells.entry:
                place = f"{other.source}:{other.line_of(Column.ID)}"
                cells.error(Column.ID, f"id {shown(name)} is also used at {place}. Rename one.")

    def _subject(self, cells: Cells, references: annex.References) -> str:
        if typed := cells.text(Column.ID):
            return references.one(cells, Column.ID, typed) or ""
        cells.error(Column.ID, "this row lacks the id of its route. Add it.")
        return ""

    def _tell_absent(self, named: dict[str, Route], mentions: dict[Cells, list[str]]) -> None:
        """A route that was struck out is a difference, and no error where others still name it."""
        told = {"", *named}
        for cells, names in mentions.items():
            for name in names:
                if name not in told:
                    told.add(name)
                    message = f"route {name} is named here, but has no row, so this does not count."
                    cells.remark(Column.HOSTILE, message)

    def _check_what_follows(self, about: dict[Cells, Route], table: RouteTable) -> None:
        with_aspects = set()
        for cells, route in about.items():
            if cells.entry.annex:
                annex.check_repeats(cells, route)
            else:
                annex.check_differs(cells, route, table)
            if any(state in cells.entry.cells for state in ASPECTS):
                with_aspects.add(route.id)
                annex.check_aspects(cells, route, self._plan)
        for cells in self._rows if with_aspects else ():
            if about[cells].id not in with_aspects:
                message = f"route {about[cells].id} has no aspects. They follow SG-1 and BL-1."
                cells.remark(Column.ID, message)


def _or_above(above: str, number: str) -> str:
    return number or above


def _number(cells: Cells) -> str:
    cell = cells.entry.cells.get(Column.NUMBER)
    return fold(cell.text) if cell and not cell.spoilt else ""
