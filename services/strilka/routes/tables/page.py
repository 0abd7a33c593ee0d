"""A route table as one printable HTML page."""

from collections.abc import Iterable
from html import escape
from html.parser import HTMLParser

from strilka.errors import InputError
from strilka.routes.tables.columns import VERSION
from strilka.routes.tables.sheet import MOST_CELLS, Cell, Listing, Row, Sheet

_STYLE = """\
@page { size: A4 landscape; margin: 12mm }
body { font: 10pt/1.35 system-ui, sans-serif; color: #000; background: #fff; margin: 1.5em }
table { border-collapse: collapse; width: 100%; margin-bottom: 2em }
caption { font-size: 13pt; font-weight: bold; text-align: left; padding: .4em 0 }
th, td { border: 1px solid #888; padding: 2px 6px; text-align: left; vertical-align: top }
th { background: #e4e4e4 }
span { display: inline-block; white-space: pre }
tr { break-inside: avoid }
caption { break-after: avoid }
@media print { body { margin: 0; font-size: 8pt } }"""
_MOST_UNBROKEN = 40


def write_page(station: str, listings: Iterable[Listing]) -> bytes:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f"<title>{escape(station)}: route tables</title>\n<style>\n{_STYLE}\n</style>\n</head>",
        f"<body>\n<h1>{escape(station)}</h1>\n<p>Strilka route table, version {VERSION}</p>",
    ]
    for listing in listings:
        heads = "".join(f'<th scope="col">{column.label}</th>' for column in listing.columns)
        lines.append(f"<table>\n<caption>{listing.title}</caption>")
        lines.append(f"<thead><tr>{heads}</tr></thead>\n<tbody>")
        lines += [f"<tr>{''.join(map(_cell, texts))}</tr>" for texts in listing.texts()]
        lines.append("</tbody>\n</table>")
    return "\n".join([*lines, "</body>\n</html>\n"]).encode()


def _cell(text: str) -> str:
    """A browser would break `Ч-4П` at its hyphen, so a name alone is kept on one line."""
    whole = 0 < len(text) <= _MOST_UNBROKEN and ", " not in text
    return f"<td><span>{escape(text)}</span></td>" if whole else f"<td>{escape(text)}</td>"


def read_page(text: str, source: str) -> Sheet:
    if text.count("<") > 2 * MOST_CELLS:
        raise InputError.of(f"has more than {2 * MOST_CELLS:,} tags.", source)
    parser = _Tables()
    try:
        parser.feed(text)
    except (AssertionError, ValueError):
        message = "this is not HTML. Check the tags here."
        raise InputError.of(message, source, parser.getpos()[0]) from None
    if parser.rawdata.startswith("<") or parser.open_tables:
        message = "the page stops inside a table or a tag. Is the file cut short?"
        raise InputError.of(message, source, parser.getpos()[0])
    rows = [Row(line, [Cell("".join(cell)) for cell in cells]) for line, cells in parser.rows]
    return Sheet(source, rows)


class _Tables(HTMLParser):
    """Gathers rows. A caption or a paragraph is a row of one cell."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[int, list[list[str]]]] = []
        self.open_tables = 0
        self._cell: list[str] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        alone = tag == "caption" or (tag == "p" and not self.open_tables)
        if tag == "table":
            self.open_tables += 1
        if tag == "tr" or alone:
            self.rows.append((self.getpos()[0], []))
        if (tag in ("td", "th") or alone) and self.rows:
            self._cell = []
            self.rows[-1][1].append(self._cell)
        elif tag in ("br", "p") and self._cell:
            self._cell.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == "table":
            self.open_tables = max(0, self.open_tables - 1)
        if tag in ("td", "th", "tr", "caption", "table") or not self.open_tables:
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data.replace("\n", " ").replace("\u00a0", " "))
