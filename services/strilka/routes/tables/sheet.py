"""What CSV, XLSX and HTML have in common: rows of cells."""

from dataclasses import dataclass
from typing import NamedTuple

from strilka.routes.tables.columns import Column

MOST_CELLS = 2_000_000


class Cell(NamedTuple):
    text: str
    numeric: bool = False
    """The spreadsheet holds a number, and so has dropped any plus sign and leading zeros."""
    spoilt: str = ""
    """What the spreadsheet holds instead of plain text, such as a date, and what to do."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    """Rows as they were read. `source` is the file and, in a workbook, the sheet."""

    source: str
    rows: list[Row]
    name: str = ""
    cut_short: bool = False
    """Its last row has no line end, and so may be incomplete."""


@dataclass(frozen=True)
class Listing:
    """A table to be written."""

    title: str
    columns: tuple[Column, ...]
    rows: list[dict[Column, str]]

    def texts(self) -> list[list[str]]:
        return [[row.get(column, "") for column in self.columns] for row in self.rows]


@dataclass(frozen=True)
class Entry:
    """What one row, or one JSON object, says of one route."""

    source: str
    line: int
    cells: dict[Column, Cell]
    annex: bool = False
    """It adds hostility or aspects to a route that is given elsewhere."""
    lines: dict[Column, int] | None = None
    """For JSON, where each key stands."""

    def text(self, column: Column) -> str:
        return self.cells[column].text if column in self.cells else ""

    def line_of(self, column: Column) -> int:
        return (self.lines or {}).get(column, self.line)
