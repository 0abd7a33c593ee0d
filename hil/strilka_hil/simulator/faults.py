"""What an instructor can break."""

from collections.abc import Mapping

from strilka.plan.aspects import Lamp

FAULTS: Mapping[str, tuple[str, ...]] = {
    "point": ("detection", "jam", "leakage", "trailed"),
    "signal": (*(lamp.value for lamp in Lamp), *(f"{lamp}-main" for lamp in Lamp), "stuck"),
    "section": ("rail", "receiver", "wet", "flooded", "joint", "shunt", "poor-shunt", "miscount"),
    "train": ("unit", "code", "satellites", "slip", "marks", "radio", "rolling"),
}
"""The faults of each kind of object."""

WRONG_SIDE = frozenset(
    {("point", "trailed"), ("signal", "stuck"), ("section", "shunt"), ("section", "poor-shunt")}
)
"""The faults that can wreck a train, however sound the interlocking is."""


class Refusal(Exception):
    """An instruction that cannot be carried out, in plain words. Nothing has changed."""
