"""A finished drawing, in pixels, with y growing downwards."""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.plan.model import SectionId, SignalId
from strilka.plan.track import Way

ROW_PX = 52
"""From one track to the next. Labels and signals keep to the nearer half of that gap."""
SLANT_PX = 44
"""How far a diagonal runs while it climbs one row."""
TEXT_PX = 13
LANE_PX = 15
"""From a track to the middle of its labels and signals."""
LAMP_PX = 13
MAST_PX = 7
SIGNAL_PX = MAST_PX + 2 * LAMP_PX
"""No aspect lights more than two lamps, so two are drawn."""


class Spot(NamedTuple):
    x: float
    y: float


@dataclass(frozen=True)
class Stroke:
    """Track of one section with neither a joint nor a point along it, from left to right."""

    section: SectionId
    ways: tuple[Way, ...]
    line: tuple[Spot, ...]


@dataclass(frozen=True)
class Label:
    kind: str
    """`section`, `point`, `signal` or `crossing`."""
    name: str
    centre: Spot


@dataclass(frozen=True)
class Mark:
    kind: str
    """`joint`, `buffer`, `edge`, `crossing`, or `bridge` where track passes over other track."""
    node: str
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
