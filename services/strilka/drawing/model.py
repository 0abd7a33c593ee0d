"""A finished drawing, in pixels, with y growing downwards."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.plan.model import SectionId, SignalId
from strilka.plan.track import Way

ROW_PX = 52
"""From one track to the next. Labels and signals keep to the nearer half of that gap."""
SLANT_PX = 44
"""How far a diagonal runs while it climbs one row."""
TEXT_PX = 13
CAPTION_SCALE = 1.5
"""How much more room a station's name takes than other text."""
LANE_PX = 15
"""From a track to the middle of its labels and signals."""
LAMP_PX = 13
MAST_PX = 7
SIGNAL_PX = MAST_PX + 2 * LAMP_PX
"""No aspect lights more than two lamps, so two are drawn."""


class Spot(NamedTuple):
    x: float
    y: float


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


@dataclass(frozen=True)
class Stroke:
    """Track of one section with neither a joint nor a point along it, from left to right."""

    section: SectionId
    ways: tuple[Way, ...]
    line: tuple[Spot, ...]
    continued: tuple[tuple[Spot, ...], ...] = ()
    """The rest of it, in the bands below, where the drawing is folded."""

    @property
    def parts(self) -> tuple[tuple[Spot, ...], ...]:
        return (self.line, *self.continued)


@dataclass(frozen=True)
class Label:
    kind: str
    """`section`, `point`, `signal`, `crossing` or `station`."""
    name: str
    centre: Spot


@dataclass(frozen=True)
class Mark:
    kind: str
    """`joint`, `buffer`, `edge`, `crossing`, `fold`, or `bridge` where track passes over other."""
    node: str
    """At a fold, the letter that both sides of the cut bear."""
    at: Spot
    towards: Spot
    """A spot further along the track: beyond the end, for a buffer stop or an edge."""


@dataclass(frozen=True)
class Fork:
    """A point, with the next bend along each of its legs."""

    name: str
    at: Spot
    plus: Spot
    minus: Spot


@dataclass(frozen=True)
class Mast:
    name: SignalId
    foot: Spot
    heading: int
    """1 if it speaks to movements to the right, -1 to the left."""


@dataclass
class Drawing:
    width: float = 0
    height: float = 0
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    forks: list[Fork] = field(default_factory=list)
    masts: list[Mast] = field(default_factory=list)
    captions: list[Label] = field(default_factory=list)

    def boxes(self) -> Iterator[Box]:
        """The room that names and signals take. A signal's includes its name."""
        for label in self.labels:
            (x, y), half = label.centre, text_px(label.name) / 2
            yield Box(x - half, y - 8, x + half, y + 8)
        for mast in self.masts:
            (x, y), way = mast.foot, mast.heading
            left, right = sorted((x - way * text_px(mast.name), x + way * SIGNAL_PX))
            yield Box(left, y + way * LANE_PX - 8, right, y + way * LANE_PX + 8)


def text_px(text: str) -> int:
    """No less than the width of `text` in Arial or a font of its measure."""
    return round(TEXT_PX * sum(map(_letter_em, text))) + 2


def _letter_em(letter: str) -> float:
    if letter in "IІЇijlіїft-.,:;'!| ":
        return 0.34
    if letter.isascii() and (letter.isdigit() or letter.islower()) and letter not in "mw":
        return 0.57
    if letter in "MWmw@%МШЩЖЮЫЉЊ" or not unicodedata.name(letter, "").startswith(
        ("LATIN", "CYRILLIC")
    ):
        return 1.05
    return 0.78
