"""Aspects and lamps as the messages write them."""

from collections.abc import Iterable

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
