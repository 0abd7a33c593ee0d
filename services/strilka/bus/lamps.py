"""Aspects and lamps as the messages write them."""

from collections.abc import Iterable, Iterator

from strilka import wire
from strilka.plan.aspects import LAMPS, Aspect, Lamp

LAMP_BITS: dict[Lamp, int] = {lamp: wire.Lamp.Value(f"LAMP_{lamp.name}") for lamp in Lamp}

OPEN_ASPECTS: dict[wire.Aspect, Aspect] = {
    getattr(wire.Aspect, name): Aspect[name.removeprefix("ASPECT_")]
    for name, number in wire.Aspect.items()
    if number
}
"""The aspects that the interlocking can command, by their numbers in `Outputs`."""


def lamp_bits(lamps: Iterable[Lamp]) -> int:
    return sum(LAMP_BITS[lamp] for lamp in lamps)


ASPECT_BITS: dict[Aspect, tuple[int, int]] = {
    aspect: (lamp_bits(steady), lamp_bits(flashing)) for aspect, (steady, flashing) in LAMPS.items()
}
"""The `steady` and `flashing` fields that make each aspect."""

SUPPLIES = ("day", "night", "blackout")
CODES = ("none", "red-yellow", "yellow", "green")
"""The words for the values of `Supply` and of `Code`."""


def lamps_of(outputs: wire.Outputs) -> Iterator[tuple[int, tuple[int, int]]]:
    """The place of each signal that is open, and its steady and flashing lamps."""
    for place, aspect in enumerate(outputs.signals):
        if aspect in OPEN_ASPECTS:
            steady, flashing = ASPECT_BITS[OPEN_ASPECTS[aspect]]
            yield place, (steady | LAMP_BITS[Lamp.STRIPE] * (place in outputs.stripes), flashing)
