"""A route table as an XLSX workbook, with a sheet for each of the engineer's tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any, cast

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from strilka.errors import InputError
from strilka.routes.tables.columns import VERSION
from strilka.routes.tables.sheet import MOST_CELLS, Cell, Listing, Row, Sheet

MOST_UNPACKED_BYTES = 64 * 2**20
MOST_PARTS = 1000
_HEADER_ROW = 3
_WIDEST, _WIDEST_ALONE = 45, 150
_DOCTYPES = [
    "<!DOCTYPE".encode(encoding) for encoding in ("ascii", "utf-16-le", "utf-16-be", "utf-32-le")
]
_CONSTANT = re.compile(r'="([^"]*)"|=(TRUE|FALSE)\(\)')


def write_workbook(station: str, listings: Iterable[Listing]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    # Text cells stay text when somebody types in them. Named styles are the quick way to set them.
    body = {
        "number_format": "@",
        "alignment": Alignment(wrap_text=True, vertical="top"),
        "border": Border(bottom=Side(style="hair")),
    }
    grey = PatternFill("solid", fgColor="E4E4E4")
    for name, looks in {
        "Table title": {"number_format": "@", "font": Font("Calibri", 14, bold=True)},
        "Table note": {"number_format": "@", "font": Font("Calibri", 11)},
        "Table head": body | {"font": Font("Calibri", 11, bold=True), "fill": grey},
        "Table cell": body | {"font": Font("Calibri", 11)},
    }.items():
        book.add_named_style(NamedStyle(name, **cast(Any, looks)))
    for listing in listings:
        _write_sheet(book.create_sheet(listing.title), station, listing)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _write_sheet(sheet: Any, station: str, listing: Listing) -> None:
    rows = [[column.value for column in listing.columns], *listing.texts()]
    _put(sheet, 1, 1, f"{listing.title}: {station}", "Table title")
    _put(sheet, 2, 1, f"Strilka route table, version {VERSION}", "Table note")
    for line, texts in enumerate(rows, _HEADER_ROW):
        for place, text in enumerate(texts, 1):
            _put(sheet, line, place, text, "Table head" if line == _HEADER_ROW else "Table cell")
    widest = _WIDEST if len(listing.columns) > 2 else _WIDEST_ALONE
    for place, column in enumerate(zip(*rows, strict=True), 1):
        dimension = sheet.column_dimensions[get_column_letter(place)]
        dimension.width = min(widest, max(map(len, column)) + 3)
        dimension.number_format = "@"
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def _put(sheet: Any, line: int, place: int, text: str, style: str) -> None:
    cell = sheet.cell(line, place, text or None)
    cell.style = style
    if text:
        cell.data_type = "s"  # Or openpyxl would make a formula of =1+1.


def read_workbook(data: bytes, source: str) -> list[Sheet]:
    try:
        _check_archive(data, source)
        with warnings.catch_warnings(action="ignore"):
            return _sheets(
                load_workbook(io.BytesIO(data), read_only=True, keep_links=False), source
            )
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever the damaged part happens to cause.
        message = "is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV."
        raise InputError.of(message, source) from None


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MOST_PARTS or sum(p.file_size for p in parts) > MOST_UNPACKED_BYTES:
            limit = f"{MOST_UNPACKED_BYTES // 2**20} MB or {MOST_PARTS:,} parts"
            raise InputError.of(f"unpacks to more than the limit of {limit}.", source)
        tags = 0
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)
            if part.filename.lower().endswith(".svg"):
                continue
            if any(doctype in content for doctype in _DOCTYPES):
                message = "declares XML entities, as no spreadsheet does. Save it again as XLSX."
                raise InputError.of(message, source)
            if (tags := tags + content.count(b"<")) > 2 * MOST_CELLS:
                raise InputError.of(f"has more than {2 * MOST_CELLS:,} XML tags.", source)


def _sheets(book: Any, source: str) -> list[Sheet]:
    sheets, count = [], 0
    for sheet in book.worksheets:
        # The size that a sheet states may be wrong, and the rows beyond it would be lost.
        sheet.reset_dimensions()
        rows = []
        for line, cells in enumerate(sheet.iter_rows(), 1):
            if (count := count + len(cells) + 1) > MOST_CELLS:
                raise InputError.of(f"has more than the limit of {MOST_CELLS:,} cells.", source)
            if any(cell.value is not None for cell in cells):
                rows.append(Row(line, [_cell(cell) for cell in cells]))
        sheets.append(Sheet(f"{source}[{sheet.title}]", rows, sheet.title))
    return sheets


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return Cell("")
    if cell.data_type == "f" and (constant := _CONSTANT.fullmatch(str(value))):
        return Cell(constant[1] or constant[2] or "")
    if what := {"f": "a formula", "d": "a date", "e": "an error"}.get(cell.data_type):
        return Cell(str(value), spoilt=f"{what}. Format the cell as text, and type it again")
    if cell.font.strike:
        return Cell(str(value), spoilt="text that is struck through. Delete it, or restore it")
    if isinstance(value, str | bool):
        return Cell(str(value).replace("_x000D_", "").replace("\u00a0", " "))
    return Cell(f"{value:.15g}", numeric=True)
