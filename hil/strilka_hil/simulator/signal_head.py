"""A signal's lamps, and what a driver makes of those that burn (SG-3)."""

from strilka.plan.aspects import LAMPS, Aspect, Lamp, fitted_lamps, stop_aspect
from strilka.plan.model import Signal

Lit = tuple[frozenset[Lamp], frozenset[Lamp]]
"""The steady lamps and the flashing ones."""

_READINGS: dict[Lit, Aspect] = {
    **{lit: aspect for aspect, lit in LAMPS.items()},
    # From the cab, one yellow is one yellow, whichever it is.
    (frozenset({Lamp.LOWER_YELLOW}), frozenset()): Aspect.YELLOW,
    (frozenset(), frozenset({Lamp.WHITE})): Aspect.CALLING_ON,
}


def read_lamps(lit: Lit) -> Aspect:
    """Lamps that make no aspect mean stop. The stripe is no part of an aspect."""
    lit = (lit[0] - {Lamp.STRIPE}, lit[1] - {Lamp.STRIPE})
    if aspect := _READINGS.get(lit):
        return aspect
    burning = lit[0] | lit[1]
    if Lamp.RED in burning:
        return Aspect.RED
    return Aspect.BLUE if Lamp.BLUE in burning else Aspect.DARK


class SignalHead:
    def __init__(self, signal: Signal) -> None:
        self.fitted = fitted_lamps(signal)
        self.failed: frozenset[Lamp] = frozenset()
        self.on_reserve: frozenset[Lamp] = frozenset()
        """The lamps that have lost their main filament alone."""
        self.aspect = stop_aspect(signal)
        self.burning = self._stop = self._commanded = self._fed = LAMPS[self.aspect]
        self._stuck = False

    @property
    def stripe(self) -> bool:
        return Lamp.STRIPE in self.burning[0]

    def command(self, lit: Lit | None) -> None:
        """With no lamps named, it shows stop."""
        self._commanded = lit if lit and any(lit) else self._stop
        self._light()

    def fail(self, fault: str) -> None:
        if fault == "stuck":
            self._stuck = True
        elif fault.endswith("-main"):
            self.on_reserve |= {Lamp(fault.removesuffix("-main"))}
        else:
            self.failed |= {Lamp(fault)}
        self.on_reserve -= self.failed
        self._light()

    def repair(self) -> None:
        self.failed, self.on_reserve, self._stuck = frozenset(), frozenset(), False
        self._light()

    def _light(self) -> None:
        if not self._stuck:
            self._fed = self._commanded
        whole = self.fitted - self.failed
        self.burning = (self._fed[0] & whole, self._fed[1] & whole)
        self.aspect = read_lamps(self.burning)
