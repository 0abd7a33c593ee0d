"""A route table as JSON: a list, with one object for each route."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from strilka.errors import InputError
from strilka.plan.model import Plan, PointId, Position
from strilka.routes.model import RouteTable
from strilka.routes.tables.columns import HEADINGS, VERSION, Column, word
from strilka.routes.tables.findings import Findings, shown
from strilka.routes.tables.listing import hostile_places, variant_points
from strilka.routes.tables.notation import position_of, quoted, write_name
from strilka.routes.tables.sheet import Cell, Entry

_SPACE = re.compile(r"[ \t\n\r]*")
_SETTINGS = (Column.POINTS, Column.FLANK, Column.DIFFERS)
_NAMES = (Column.SECTIONS, Column.SIGNALS_ALONE, Column.HOSTILE)


class _Object(tuple[tuple[str, Any], ...]):
    """An object as its pairs, so that a repeated key is not lost."""


# Numbers stay as they were typed, for they are names.
_DECODER = json.JSONDecoder(
    object_pairs_hook=_Object, parse_int=str, parse_float=str, parse_constant=str
)


def write_json(plan: Plan, table: RouteTable) -> bytes:
    ids = [route.id for route in table.routes]
    records = [
        {
            "id": route.id,
            "kind": route.kind.value,
            "from": route.start,
            "to": route.to,
            "main": route.main,
            "sections": route.sections,
            "points": _signs(route.points),
            "flank": _signs(route.flank),
            "end_signal": route.end_signal,
            "signals_alone": route.signals_alone,
            "differs": _signs(variant_points(table, route)),
            "version": VERSION,
            "hostile": [ids[place] for place in places],
        }
        for route, places in zip(table.routes, hostile_places(plan, table), strict=True)
    ]
    lines = ",\n".join(json.dumps(record, ensure_ascii=False) for record in records)
    return (f"[\n{lines}\n]\n" if records else "[]\n").encode()


def _signs(points: Mapping[PointId, Position]) -> dict[PointId, str]:
    return {point: lie.value for point, lie in points.items()}


def read_json(text: str, source: str, findings: Findings) -> list[Entry]:
    try:
        root = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        message = f"this is not JSON: {error.msg}, at column {error.colno}. Check the punctuation."
        raise InputError.of(message, source, error.lineno) from None
    except RecursionError:
        raise InputError.of("is nested too deeply to be a route table.", source) from None
    if not isinstance(root, list):
        message = "a route table is a list with one object for each route. Put it in [ and ]."
        raise InputError.of(message, source, 1)
    findings.limit_routes(len(root), source)
    entries = []
    for record, (line, typed) in zip(root, _elements(text, len(root)), strict=True):
        if isinstance(record, _Object):
            entries.append(_entry(record, typed, source, line, findings))
        else:
            findings.error(source, line, "a route is an object with from, to, sections and points.")
    return entries


def _elements(text: str, count: int) -> Iterator[tuple[int, str]]:
    """The first line and the text of each element of a valid list."""
    at, line, counted = text.index("[") + 1, 1, 0
    for _ in range(count):
        start = _after_space(text, at)
        line, counted = line + text.count("\n", counted, start), start
        _, end = _DECODER.raw_decode(text, start)
        yield line, text[start:end]
        at = _after_space(text, end) + 1


def _after_space(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at


def _entry(record: _Object, typed: str, source: str, first: int, findings: Findings) -> Entry:
    cells: dict[Column, Cell] = {}
    lines: dict[Column, int] = {}
    for key, value in record:
        if (column := HEADINGS.get(word(key))) is None:
            findings.unread(source, first, "key", key)
            continue
        found = re.search(rf'"{re.escape(key)}"\s*:', typed)
        lines[column] = line = first + (typed.count("\n", 0, found.start()) if found else 0)
        if column in cells:
            findings.error(source, line, f"this route has {shown(key)} twice. Remove one.")
        elif (cell := _cell(column, value)) is None:
            cells[column] = Cell("", spoilt=f"the wrong sort of value. Give {_wanted(column)}")
        else:
            cells[column] = Cell(cell)
    return Entry(source, first, cells, lines=lines)


def _cell(column: Column, value: Any) -> str | None:
    """The value as it would be typed in a spreadsheet."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value) if column is Column.MAIN else None
    if isinstance(value, str):
        return value.strip() if column in _SETTINGS + _NAMES else write_name(value.strip())
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        if column in _NAMES:
            return ",".join(quoted(each.strip()) for each in value)
        return ",".join(value) if column in _SETTINGS else None
    if isinstance(value, _Object) and column in _SETTINGS:
        lies = [(key, position_of(lie.strip())) for key, lie in value if isinstance(lie, str)]
        if len(lies) == len(value) and all(lie for _, lie in lies):
            return ",".join(f"{quoted(key.strip())}{lie}" for key, lie in lies)
    return None


def _wanted(column: Column) -> str:
    if column in _SETTINGS:
        return 'each point as + or -, as in {"2": "+", "6": "-"}'
    if column in _NAMES:
        return "a list of names"
    return "true or false" if column is Column.MAIN else "text"
