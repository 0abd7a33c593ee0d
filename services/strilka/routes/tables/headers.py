"""Finds the tables on a sheet by their headers, and tells of whatever is not in one."""

import re
from dataclasses import dataclass

from strilka.errors import InputError
from strilka.plan.model import Plan
from strilka.routes.tables.columns import (
    ASPECTS,
    CAPTIONS,
    HEADINGS,
    REQUIRED,
    VERSION,
    Column,
    word,
)
from strilka.routes.tables.findings import Findings, shown
from strilka.routes.tables.notation import points_named, position_of, quoted, unquoted
from strilka.routes.tables.sheet import Cell, Entry, Row, Sheet

_VERSION_LINE = re.compile(r"Strilka route table, version (\S+)")
_OWN_CAPTIONS = (word("Hostility"), word("Signal aspects"))
_LONGEST_HEADING = 70


def check_version(version: str, source: str, line: int) -> None:
    if version not in (str(VERSION), f"{VERSION}.0"):
        message = (
            f"this table is of format version {shown(version)}, and this Strilka reads version "
            f"{VERSION}. Use a newer Strilka, or write the table again with 'strilka routes'."
        )
        raise InputError.of(message, source, line)


@dataclass(frozen=True)
class _Header:
    texts: list[str]
    columns: dict[int, Column]
    points: dict[int, str]
    """Columns that are headed by a point or a pair, and hold its position."""
    annex: bool
    usable: bool


class SheetReader:
    def __init__(self, sheet: Sheet, plan: Plan, findings: Findings) -> None:
        self._sheet = sheet
        self._plan = plan
        self._findings = findings
        self._caption = CAPTIONS.get(word(sheet.name))
        self.header: _Header | None = None
        """The last header that was met."""
        self.lists_routes = False
        self.lists_hostility = False
        self.entries: list[Entry] = []
        for row in sheet.rows:
            self._read(Row(row.line, [_trimmed(cell) for cell in row.cells]))
        if self.header is None and sheet.rows:
            findings.remark(sheet.source, 0, "this sheet has no header row, and was not read.")

    def _read(self, row: Row) -> None:
        filled = [cell.text for cell in row.cells if cell.text]
        if not filled or self._is_caption(filled):
            return
        if header := self._header(row, filled):
            self.header = header
        elif self.header is None:
            if len(filled) > 2 and self._names_a_route(filled):
                names = ", ".join(REQUIRED)
                message = f"this route has no header above it. Add a row with {names}."
                self._findings.error(self._sheet.source, row.line, message)
        elif len(filled) == 1 and not self._is_part_of_table(row, self.header, filled[0]):
            message = f"the row '{shown(filled[0])}' is not a route, and was not read."
            self._findings.remark(self._sheet.source, row.line, message)
        elif self._is_cut_short(row, self.header):
            message = "this last row has fewer cells than the header. Is the file cut short?"
            self._findings.error(self._sheet.source, row.line, message)
        elif self.header.usable:
            self.entries.append(self._entry(row, self.header))

    def _is_cut_short(self, row: Row, header: _Header) -> bool:
        last = self._sheet.cut_short and row.line == self._sheet.rows[-1].line
        needed = [place for place, column in header.columns.items() if column in REQUIRED]
        return last and len(row.cells) <= max(needed, default=0)

    def _is_caption(self, filled: list[str]) -> bool:
        if len(filled) > 1 or len(filled[0]) > _LONGEST_HEADING:
            return False
        if stated := _VERSION_LINE.fullmatch(filled[0]):
            check_version(stated[1], self._sheet.source, 0)
        elif word(filled[0]) in CAPTIONS:
            self._caption = CAPTIONS[word(filled[0])]
        return bool(stated) or word(filled[0]) in (*CAPTIONS, *_OWN_CAPTIONS)

    def _names_a_route(self, filled: list[str]) -> bool:
        signal = any(self._plan.signal_names.find(unquoted(text)) for text in filled)
        return signal and any(self._plan.section_names.find(unquoted(text)) for text in filled)

    def _is_part_of_table(self, row: Row, header: _Header, text: str) -> bool:
        """A row of one cell is a note, unless that cell is a route's name or its signal."""
        column = header.columns.get(next(i for i, cell in enumerate(row.cells) if cell.text))
        if header.annex:
            return column is Column.ID and " " not in text
        return column is Column.FROM and self._plan.signal_names.find(text) is not None

    def _header(self, row: Row, filled: list[str]) -> _Header | None:
        texts = [cell.text for cell in row.cells]
        columns = {
            place: column
            for place, text in enumerate(texts)
            if 0 < len(text) <= _LONGEST_HEADING and (column := HEADINGS.get(word(text)))
        }
        found = set(columns.values())
        annex = (
            Column.ID in found
            and not found.isdisjoint((Column.HOSTILE, *ASPECTS))
            and found.isdisjoint((Column.TO, Column.SECTIONS, Column.POINTS))
        )
        if not annex and (len(found) < 3 or found.isdisjoint(REQUIRED)):
            return None
        # Objects may be named like headings, but a route's row has more than those in it.
        if self.header and len(columns) * 2 <= len(filled) and not found.issuperset(REQUIRED):
            return None
        points = {
            place: text
            for place, text in enumerate(texts)
            if place not in columns and not annex and points_named(text, self._plan.point_names)
        }
        faults = [
            f"the header has {column.label} twice. Remove or rename one."
            for column in Column
            if list(columns.values()).count(column) > 1
        ]
        for column in () if annex else REQUIRED:
            if column not in found and not (column is Column.POINTS and points):
                faults.append(f"the header has no column {column.label}. Add it, or mend its name.")
        for fault in faults:
            self._findings.error(self._sheet.source, row.line, fault)
        self.lists_routes |= not annex
        self.lists_hostility |= Column.HOSTILE in found
        return _Header(texts, columns, points, annex, usable=not faults)

    def _entry(self, row: Row, header: _Header) -> Entry:
        source = self._sheet.source
        cells = dict.fromkeys(header.columns.values(), Cell(""))
        settings = []
        for place, cell in enumerate(row.cells):
            if not cell.text:
                continue
            if place in header.columns:
                cells[header.columns[place]] = cell
            elif place in header.points:
                settings.append(self._setting(header.points[place], cell.text, row.line))
            elif place < len(header.texts) and header.texts[place]:
                self._findings.unread(source, row.line, "column", header.texts[place])
            else:
                message = (
                    f"'{shown(cell.text)}' stands under no heading. Head its column or, if it is "
                    f"part of a list that has commas, put that list in quotes."
                )
                self._findings.error(source, row.line, message)
        if header.points:
            listed = cells.get(Column.POINTS, Cell(""))
            cells[Column.POINTS] = listed._replace(text=",".join([listed.text, *settings]))
        more = {column for column, cell in cells.items() if cell.text} == {
            Column.ID,
            Column.HOSTILE,
        }
        if header.annex or more:
            kept = {c: cell for c, cell in cells.items() if header.annex or cell.text}
            return Entry(source, row.line, kept, annex=True)
        if self._caption and self._caption[0] not in cells:
            cells[self._caption[0]] = Cell(self._caption[1])
        return Entry(source, row.line, cells)

    def _setting(self, heading: str, text: str, line: int) -> str:
        if (lie := position_of(text.strip("() "))) is None:
            message = (
                f"point {heading} is '{shown(text)}'. Write + or -, or (+) or (-) for a flank."
            )
            self._findings.error(self._sheet.source, line, message)
            return ""
        setting = f"{quoted(unquoted(heading))}{lie}"
        return f"({setting})" if text.startswith("(") else setting


def _trimmed(cell: Cell) -> Cell:
    """Without the marks that keep a cell text in a spreadsheet: `'010` and `="010"`."""
    text = cell.text.replace("\u200b", "").strip()
    if kept := re.fullmatch(r'="([^"]*)"', text):
        text = kept[1]
    return cell._replace(text=text.removeprefix("'").strip())
