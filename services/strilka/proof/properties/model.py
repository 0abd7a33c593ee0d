"""What a property is, and the kinds of them that the report lists."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import NamedTuple

from strilka.logic.expr import Expr

Truth = Callable[[Expr], bool]


class Result(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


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
        "RT-12 RT-13 RT-14 RT-15 RT-16 DC-4",
        "A section ahead of an admitted movement stays locked until it is run over in order, "
        "left by a shunt that reversed, cancelled with the right delay, or released artificially "
        "in two steps and a delay.",
    )
    HELD = (
        "RT-13 PT-1",
        "Until then the points in that section and those that protect it stay held and not driven.",
    )
    THROW = (
        "PT-1 PT-4 RT-17",
        "No throw starts while the point is locked or blocked, or its section or its partner's is "
        "not steadily clear. An auxiliary throw waives only the last. No point is driven both "
        "ways.",
    )
    REOPEN = (
        "RT-8 RT-11 RT-14",
        "A station signal opens only on a command, which waits for nothing but moving points. "
        "A cancel closes it at once.",
    )
    ASPECT = (
        "SG-1 SG-3 BL-1",
        "A signal shows one aspect at a time, with its lamps proved, and promises no more than "
        "its points and the next signal or the line give. A stripe needs 1/18 turnouts.",
    )
    BLOCK = (
        "RT-7 BL-1 BL-2",
        "The first block beyond an open departure or block signal is steadily clear, and the next "
        "signal is open or can show red.",
    )
    DIRECTION = (
        "BL-3",
        "A signal opens onto a line only in its direction. An end claims the line or gives it up "
        "only with no departure locked, and with the line clear or by the auxiliary command.",
    )
    ONE_TRAIN = (
        "BL-4",
        "Under semi-automatic block a departure uses its consent up, and an end neither consents "
        "again nor claims the line until arrival is given.",
    )
    HANDSHAKE = (
        "BL-3 BL-4 SY-2",
        "Whatever the link loses or delays, and whenever an end starts cold, the two ends of a "
        "line never both send and never both receive, and one consent is never used twice.",
    )
    CALLING = (
        "SG-2 DC-4",
        "Calling-on shows only after two steps and for a limited time, over a locked path with "
        "its points and flank points detected and held, which no other movement has.",
    )
    DUMMY = (
        "RT-18 DC-4",
        "A section or point reads as it is detected, but for an entry on its dummy, which takes "
        "two steps and serves once.",
    )
    PROTECTED = (
        "RT-5 RT-17",
        "No signal is open while it is blocked, or over what is blocked, fenced or under local "
        "control.",
    )
    CODE = ("OB-1", "No cab code promises more than the signal ahead.")
    RESET = ("TD-3 DC-4", "An axle counter is reset only in two steps, while it shows occupied.")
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
