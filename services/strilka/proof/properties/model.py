"""What a property is, and the kinds of them that the report lists."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from strilka.logic.expr import Expr

Truth = Callable[[Expr], bool]


class Kind(Enum):
    PATH = (
        "RT-1 RT-2 RT-3 RT-10",
        "From an open signal the detected points lead to a proper end for the aspect shown.",
    )
    CLEAR = (
        "RT-7 RT-10 RT-11 TD-1",
        "An open signal's path is steadily clear, but for a shunt's plain last section and for "
        "the shunt itself while it passes the signal.",
    )
    LOCKED = (
        "RT-10",
        "An open signal's sections are locked. Its points and their partners are detected alike, "
        "held and not driven.",
    )
    FLANK = (
        "RT-4",
        "Each point that can protect an open signal's flank is detected leading away, held and "
        "not driven, unless a compatible path wants it the other way.",
    )
    HOSTILE = (
        "RT-4 RT-5 RT-6 RT-9",
        "No signal leads onto a section, from ahead or from a flank, that another movement has "
        "been given, but for two shunts onto a track from its two ends.",
    )
    RELEASE = (
        "RT-12 RT-13 RT-14 RT-16 DC-4",
        "A section ahead of an admitted movement stays locked until it is run over in order, "
        "cancelled with the right delay, or released artificially in two steps and a delay.",
    )
    HELD = (
        "RT-13 PT-1",
        "Until then the points in that section and those that protect it stay held and not driven.",
    )
    THROW = (
        "PT-1 RT-17",
        "No throw starts while the point is locked or blocked, or its section or its partner's is "
        "not steadily clear. No point is driven both ways.",
    )
    REOPEN = (
        "RT-8 RT-11 RT-14",
        "A station signal opens only on a command, which waits for nothing but moving points. "
        "A cancel closes it at once.",
    )
    ASPECT = (
        "SG-1 SG-3 BL-1",
        "A signal shows one aspect at a time, with its lamps proved, and promises no more than "
        "its points and the next signal or the line give.",
    )
    BLOCK = (
        "RT-7 BL-1",
        "The first block beyond an open departure or block signal is steadily clear.",
    )
    DIRECTION = (
        "BL-3",
        "A line with both ends on the plan is open one way at a time, and turns only when it is "
        "clear and no departure is on its way to it.",
    )
    LIVE = ("SY-2", "While the field is not under control, no signal is open and no point driven.")
    COLD = (
        "SY-3",
        "After a cold start each station section is locked, with no signal open over it and no "
        "point in it thrown, until it is released artificially.",
    )
    WATCHED = ("", "A signal opens for no path but those that the other properties follow.")

    def __init__(self, rules: str, text: str) -> None:
        self.rules = rules.split()
        self.text = text


class Demand(NamedTuple):
    holds: Expr
    otherwise: str
    """What is wrong when it does not hold. `{}` stands for the object's name."""
    object_kind: str = ""
    name: str = ""

    @property
    def words(self) -> str:
        return self.otherwise.replace("{}", self.name)


@dataclass(frozen=True, eq=False)
class Property:
    """In every cycle in which `when` holds, so does each demand."""

    kind: Kind
    when: Expr
    situation: str
    """`when` in words."""
    demands: Sequence[Demand]
    routes: Sequence[str] = ()
    """Where to look first for a refutation."""
    details: Callable[[Truth], Iterable[Demand]] = lambda holds: ()
    """When it is broken in a given cycle, finer demands that may say better why."""
