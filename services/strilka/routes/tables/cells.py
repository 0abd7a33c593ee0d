"""The values in one entry's cells. Each method reports what it cannot understand, and goes on."""

from collections.abc import Mapping

from strilka.names import N, Names, fold
from strilka.plan.model import Plan
from strilka.routes.tables import notation
from strilka.routes.tables.columns import Column, T, word
from strilka.routes.tables.findings import Findings, shown
from strilka.routes.tables.notation import Setting, unquoted
from strilka.routes.tables.sheet import Entry


class Cells:
    def __init__(self, entry: Entry, plan: Plan, findings: Findings) -> None:
        self.entry = entry
        self._plan = plan
        self._findings = findings

    def error(self, column: Column, message: str) -> None:
        self._findings.error(self.entry.source, self.entry.line_of(column), message)

    def remark(self, column: Column, message: str) -> None:
        self._findings.remark(self.entry.source, self.entry.line_of(column), message)

    def text(self, column: Column) -> str:
        cell = self.entry.cells.get(column)
        if cell and cell.spoilt:
            self.error(column, f"{column.label} holds {cell.spoilt}.")
            return ""
        return cell.text if cell else ""

    def keyword(self, column: Column, meanings: Mapping[str, T], choices: str) -> T | None:
        if (text := self.text(column)) and word(text) not in meanings:
            self.error(column, f"{column.label} cannot be {shown(text)}. Write {choices}.")
        return meanings.get(word(text))

    def find(self, column: Column, typed: str, names: Names[N]) -> N | None:
        typed = unquoted(typed)
        if (name := names.find(typed)) or not self._numeric(column):
            return name
        same = [name for name in names if _number(name) == float(typed)]
        return same[0] if len(same) == 1 else None

    def name(self, column: Column, names: Names[N], kind: str) -> N | None:
        if not (text := self.text(column)):
            return None
        if (name := self.find(column, text, names)) is None:
            self.unknown(column, text, names, kind)
        return name

    def names(self, column: Column, names: Names[N], kind: str) -> list[N]:
        found = []
        for item in notation.items(self.text(column), lambda t: self.find(column, t, names)):
            if name := self.find(column, item, names):
                found.append(name)
            else:
                self.unknown(column, item, names, kind)
        return found

    def settings(self, column: Column) -> list[Setting]:
        names, text = self._plan.point_names, self.text(column)
        if text and self._numeric(column):
            # A spreadsheet makes 2 of +2, and -10 of -010.
            point = self.find(column, text.removeprefix("-"), names) or text.removeprefix("-")
            text = notation.quoted(point) + ("-" if text.startswith("-") else "+")
        found = []
        for item in notation.items(text, lambda each: notation.settings(each, names)):
            meanings = notation.settings(item, names)
            if len(meanings) == 1:
                found += meanings
            elif meanings:
                message = f'{shown(item)} can be read two ways. Quote the name, as in "2"+.'
                self.error(column, message)
            else:
                self._not_a_setting(column, item)
        return found

    def unknown(self, column: Column, typed: str, names: Names[N], kind: str) -> None:
        typed = unquoted(typed)
        message = f"{column.label} names {kind} {shown(typed)}, which is not in the "
        message += "table." if kind == "route" else "plan."
        self.error(column, message + self._findings.hint(typed, names))

    def is_blank(self, column: Column) -> bool:
        return fold(self.entry.text(column)) in ("", "-")

    def _not_a_setting(self, column: Column, item: str) -> None:
        names = self._plan.point_names
        if notation.points_named(item, names):
            point = shown(unquoted(item))
            self.error(column, f"point {point} has no position. Write {point}+ or {point}-.")
            return
        text = next((text for text, _ in notation.signed(item.strip("()"))), item)
        unknown = [part for part in notation.parts(unquoted(text)) if not names.find(part)]
        self.unknown(column, unknown[0] if unknown else item, names, "point")

    def _numeric(self, column: Column) -> bool:
        return column in self.entry.cells and self.entry.cells[column].numeric


def _number(name: str) -> float | None:
    try:
        return float(name)
    except ValueError:
        return None
