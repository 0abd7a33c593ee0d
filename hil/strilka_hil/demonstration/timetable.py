"""Which trains run on the demonstration line, and which tracks they use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Service:
    numbers: range
    """Even ones run east, and odd ones west."""
    length_m: int
    speed_kmh: int


FAST = Service(range(701, 799), 300, 100)
FREIGHT = Service(range(3001, 3099), 600, 60)


def service_of(train: str) -> Service | None:
    """None for a train that somebody else has started."""
    number = int(train) if train.isascii() and train.isdigit() else 0
    return next((each for each in (FAST, FREIGHT) if number in each.numbers), None)


@dataclass(frozen=True)
class Call:
    """How the trains of one direction pass through one station. Lines are in running order."""

    east: bool
    line_in: tuple[str, ...]
    entry: str
    tracks: tuple[str, ...]
    """Those that they are received on, the main track first."""
    line_out: tuple[str, ...]
    passing_place: bool = False
    """Both directions share its two tracks. So that it never jams, each may have only one."""


_SINGLE = ("1Б", "2Б", "3Б", "4Б")
_EVEN = ("Ч1Б", "Ч2Б", "Ч3Б")
_ODD = ("Н3Б", "Н2Б", "Н1Б")

JOURNEYS = (
    (
        Call(True, ("ЧЗ",), "ЧВ", ("2ПВ", "4ПВ"), _EVEN),
        Call(True, _EVEN, "ЧК", ("2ПК", "4ПК"), _SINGLE),
        Call(True, _SINGLE, "ЧТ", ("1ПТ", "2ПТ"), ("СХ",), passing_place=True),
    ),
    (
        Call(False, ("СХ",), "НТ", ("1ПТ", "2ПТ"), _SINGLE[::-1], passing_place=True),
        Call(False, _SINGLE[::-1], "НК", ("1ПК",), _ODD),
        Call(False, _ODD, "НВ", ("1ПВ", "3ПВ"), ("НЗ",)),
    ),
)

OPENING = (
    (FREIGHT, "ЧЗ", JOURNEYS[0][0]),
    (FAST, "4Б", JOURNEYS[0][2]),
    (FAST, "СХ", JOURNEYS[1][0]),
    (FREIGHT, "Н2Б", JOURNEYS[1][2]),
)
"""The trains that are on their way from the first moment: where, and with which call ahead."""
