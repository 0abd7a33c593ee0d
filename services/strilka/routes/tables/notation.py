"""Names, lists and point positions within one cell: `ЧП, 2СП` and `2+, 6-`.

A name that could be misread is put in double quotes, with its own quotes doubled.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from strilka.names import Names, fold
from strilka.plan.model import PointId, Position

_QUOTED = r'"(?:[^"]|"")*+"'
_ITEM = re.compile(rf'(?:{_QUOTED}|[^,;\n→"]|")++')
_WORD = re.compile(rf"(?:{_QUOTED}|\S)++")
_PART = re.compile(rf"(?:{_QUOTED}|[^/])++")
_MOST_WORDS = 6
"""In one item of a list that has only spaces between its items."""
_LONGEST_SETTING = 300
_FILLERS = ("-", "--", "->", ">")
_RUN_TOGETHER = [re.compile(p) for p in ("[-+−–][^-+−–]+", "[^-+−–]++[-+−–]", "[^-−–—]+")]
_SIGNS = {"+": Position.PLUS, "-": Position.MINUS}
_SPELT = {"plus": "+", "minus": "-", "плюс": "+", "мінус": "-"}
_SPELT_AT_END = re.compile(rf"[\s:=]+({'|'.join(_SPELT)})$", re.IGNORECASE)


class Setting(NamedTuple):
    """One item of a list of points: a point, or a pair such as `2/4-`."""

    points: tuple[PointId, ...]
    position: Position
    flank: bool = False
    """Written in brackets."""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def write_name(name: str) -> str:
    return quoted(name) if name.startswith(("'", '"', '="')) else name


def write_item(name: str) -> str:
    return quoted(name) if re.search(r"""^'|[,;→"]""", name) else name


def write_names(names: Iterable[str]) -> str:
    return ", ".join(map(write_item, names))


def write_settings(points: Mapping[PointId, Position]) -> str:
    return ", ".join(
        (quoted(name) if re.search(r"^\W|\W$|/", name) else write_item(name)) + lie.value
        for name, lie in points.items()
    )


def position_of(text: str) -> Position | None:
    return _SIGNS.get(_SPELT.get(text.lower()) or fold(text))


def items(text: str, known: Callable[[str], object]) -> Iterator[str]:
    """The items of a list. Spaces divide items too, except within one that is `known`."""
    for match in _ITEM.finditer(text):
        if not (item := match[0].strip()):
            continue
        if known(item):
            yield item
            continue
        words = _WORD.findall(item)
        at = 0
        while at < len(words):
            ends = range(at + 1, min(at + _MOST_WORDS, len(words)) + 1)
            end = next((end for end in ends if known(" ".join(words[at:end]))), None)
            if end:
                yield " ".join(words[at:end])
            elif fold(words[at]) not in _FILLERS:
                yield from _run_together(words[at], known) or [words[at]]
            at = end or at + 1


def _run_together(text: str, known: Callable[[str], object]) -> list[str]:
    """The items of `+2-6`, `2+6-` or `ЧП-2СП`, or nothing if they are not all known."""
    for pattern in _RUN_TOGETHER:
        found = pattern.findall(text)
        whole = "".join(found) == text or pattern is _RUN_TOGETHER[-1]
        if whole and len(found) > 1 and all(map(known, found)):
            return found
    return []


def signed(item: str) -> Iterator[tuple[str, Position]]:
    """The ways to take `item` for a name with a sign after it or before it."""
    if len(item) > _LONGEST_SETTING:
        return
    item = _SPELT_AT_END.sub(lambda match: _SPELT[match[1].lower()], item)
    if (lie := position_of(item[-1:])) and item[:-1]:
        yield item[:-1].rstrip().rstrip(":=").rstrip(), lie
    if (lie := position_of(item[:1])) and item[1:]:
        yield item[1:].lstrip(), lie
    if item[-3:-2] == "(" and item[-1] == ")" and (lie := position_of(item[-2])):
        yield item[:-3].rstrip(), lie


def parts(text: str) -> list[str]:
    return [unquoted(part.strip()) for part in _PART.findall(text)]


def points_named(text: str, names: Names[PointId]) -> tuple[PointId, ...]:
    """The point, or the points of `2/4`, that `text` names; nothing if any is unknown."""
    if point := names.find(unquoted(text)):
        return (point,)
    found = [names.find(part) for part in parts(unquoted(text))]
    return tuple(filter(None, found)) if all(found) else ()


def settings(item: str, names: Names[PointId]) -> list[Setting]:
    """Every meaning of `item`. A good one has exactly one."""
    flank = item.startswith("(") and item.endswith(")")
    return list(
        dict.fromkeys(
            Setting(points, lie, flank)
            for text, lie in signed(item[1:-1].strip() if flank else item)
            if (points := points_named(text, names))
        )
    )
