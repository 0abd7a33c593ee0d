"""A route table as CSV, which a spreadsheet must not take for anything but text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from strilka.errors import InputError
from strilka.routes.tables.columns import HEADINGS, Column, word
from strilka.routes.tables.sheet import MOST_CELLS, Cell, Listing, Row, Sheet

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_ROWS = 200
_MONTHS = (
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|"
    "січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек"
)
_FORMULA = re.compile(r"[=+\-@#＝＋－＠−]|(true|false|істина|хибність|истина|ложь)$", re.IGNORECASE)
_NUMBER_OR_DATE = re.compile(
    rf"(?=.*\d)(?:[\W\d]|(?<=[\d.])e|(?:{_MONTHS})[^\W\d]*|(?<=[\d ])[ap]m?$|грн)++", re.IGNORECASE
)
_LIST_OF_POINTS = re.compile(r"[+-], ")
# Where the list separator is a semicolon, Excel starts a new cell after each one in the line.
_AFTER_SEMICOLON = re.compile(r";(?=[\s\"]*[=+\-@'])")


def as_text(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would make a formula, number or date of it."""
    changed = _FORMULA.match(text) or (
        _NUMBER_OR_DATE.fullmatch(text) and not _LIST_OF_POINTS.search(text)
    )
    return ("'" if changed else "") + _AFTER_SEMICOLON.sub(";'", text)


def write_csv(listing: Listing) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(listing.columns)
    counts = (Column.NUMBER, Column.VERSION)
    for texts in listing.texts():
        cells = zip(listing.columns, texts, strict=True)
        writer.writerow(text if column in counts else as_text(text) for column, text in cells)
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    return out.getvalue().encode("utf-8-sig")


def read_csv(text: str, source: str) -> Sheet:
    if stated := re.match(r'"?sep=([^\n"])"?[,;\t ]*\n', text, re.IGNORECASE):
        text, delimiter = "\n" + text[stated.end() :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _headings(text, each))
    rows, cells = [], 0
    for line, texts in _records(text, delimiter, source):
        if len(texts) == 1 and texts[0].count(delimiter) >= len(Column) - 1:
            # A spreadsheet that expected semicolons took our line for one cell, and saved it so.
            texts = next(csv.reader([texts[0].replace("\n", " ")], delimiter=delimiter))
        if (cells := cells + len(texts) + 1) > MOST_CELLS:
            raise InputError.of(f"has more than the limit of {MOST_CELLS:,} cells.", source)
        rows.append(Row(line, [Cell(each.replace(";'", ";")) for each in texts]))
    return Sheet(source, rows, cut_short=not text.endswith("\n"))


def _headings(text: str, delimiter: str) -> int:
    """The most column headings that any early line has, when it is divided so."""
    lines = islice(io.StringIO(text[:1_000_000]), _HEADER_WITHIN_ROWS)
    counts = (
        len({HEADINGS.get(word(cell)) for cell in line[:5000].split(delimiter)} - {None})
        for line in lines
    )
    return max(counts, default=0)


def _records(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text + "\n\0")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        for texts in reader:
            # The mark after the last line is a record by itself, unless a quote swallowed it.
            if texts == ["\0"]:
                return
            if texts and texts[-1].endswith("\0"):
                break
            yield line, texts
            line = reader.line_num + 1
    except csv.Error:
        message = f"a cell is longer than {csv.field_size_limit():,} characters. Is a quote open?"
        raise InputError.of(message, source, line) from None
    raise InputError.of("a quote opens in this row and is never closed. Close it.", source, line)
