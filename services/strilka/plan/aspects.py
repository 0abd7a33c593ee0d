"""What signals can show, and with which lamps."""

from enum import StrEnum

from strilka.plan.model import Signal, SignalKind


class Lamp(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    LOWER_YELLOW = "lower-yellow"
    GREEN = "green"
    WHITE = "white"
    BLUE = "blue"
    STRIPE = "stripe"
    """The green stripe. It goes with two yellows, and is no part of the aspect's name."""


class Aspect(StrEnum):
    DARK = "dark"
    RED = "red"
    BLUE = "blue"
    WHITE = "white"
    CALLING_ON = "calling-on"
    TWO_YELLOWS = "two-yellows"
    TWO_YELLOWS_FLASHING = "two-yellows-flashing"
    YELLOW = "yellow"
    FLASHING_YELLOW = "flashing-yellow"
    YELLOW_GREEN = "yellow-green"
    GREEN = "green"

    @property
    def is_open(self) -> bool:
        return self not in (Aspect.DARK, Aspect.RED, Aspect.BLUE)


LAMPS: dict[Aspect, tuple[frozenset[Lamp], frozenset[Lamp]]] = {
    aspect: (frozenset(steady), frozenset(flashing))
    for aspect, steady, flashing in (
        (Aspect.DARK, (), ()),
        (Aspect.RED, (Lamp.RED,), ()),
        (Aspect.BLUE, (Lamp.BLUE,), ()),
        (Aspect.WHITE, (Lamp.WHITE,), ()),
        (Aspect.CALLING_ON, (Lamp.RED,), (Lamp.WHITE,)),
        (Aspect.TWO_YELLOWS, (Lamp.YELLOW, Lamp.LOWER_YELLOW), ()),
        (Aspect.TWO_YELLOWS_FLASHING, (Lamp.LOWER_YELLOW,), (Lamp.YELLOW,)),
        (Aspect.YELLOW, (Lamp.YELLOW,), ()),
        (Aspect.FLASHING_YELLOW, (), (Lamp.YELLOW,)),
        (Aspect.YELLOW_GREEN, (Lamp.YELLOW, Lamp.GREEN), ()),
        (Aspect.GREEN, (Lamp.GREEN,), ()),
    )
}
"""The steady and the flashing lamps of each aspect."""


def fitted_lamps(signal: Signal) -> frozenset[Lamp]:
    shunt_only = signal.kind is SignalKind.SHUNT
    return frozenset({Lamp.BLUE, Lamp.WHITE} if shunt_only else set(Lamp) - {Lamp.BLUE})


def stop_aspect(signal: Signal) -> Aspect:
    return Aspect.BLUE if signal.kind is SignalKind.SHUNT else Aspect.RED
