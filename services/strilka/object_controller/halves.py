"""The controller's own two channels. Each votes for itself, and an output needs both (SY-1)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from strilka import wire
from strilka.bus.lamps import lamps_of
from strilka.bus.link import Heard
from strilka.bus.timing import LAPSE_MS, LONG_AGO
from strilka.bus.voter import Place, Voter
from strilka.plan.model import Plan


class Orders(NamedTuple):
    """What is permitted. Any signal or motor that is not named stays at stop, or off."""

    signals: Mapping[str, tuple[int, int]]
    """The steady and the flashing lamps."""
    motors: Mapping[str, wire.Drive]
    codes: Sequence[wire.CodeCommand] = ()
    supply: wire.Supply = wire.Supply.SUPPLY_UNSPECIFIED
    lines: Sequence[wire.LineEnd] = ()


NOTHING = Orders({}, {})


class Half:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.voter = Voter()
        self.acted = Place()
        self.live = False
        self.until_ms = LONG_AGO
        self._orders = NOTHING
        self._outputs = b""

    def hear(self, heard: Heard, now_ms: int) -> None:
        if (vote := self.voter.hear(heard)) is None:
            return
        self.expire(now_ms)
        if now_ms >= vote.born_ms + LAPSE_MS:
            return
        outputs = vote.entry.outputs
        # A lapse closed the signals behind the logic's back. They stay so until it knows (RT-11).
        self.live = outputs.all_stop or (self.live and vote.place.era == self.acted.era)
        self.acted = vote.place
        self.until_ms = min(vote.born_ms, now_ms) + LAPSE_MS
        if (content := outputs.SerializeToString()) != self._outputs:
            self._outputs, self._orders = content, self.decode(outputs)

    def expire(self, now_ms: int) -> None:
        """SY-2: what is not renewed lapses."""
        if now_ms >= self.until_ms:
            self.live = False

    def orders(self) -> Orders:
        return self._orders if self.live else NOTHING

    def decode(self, outputs: wire.Outputs) -> Orders:
        plan = self._plan
        if (len(outputs.signals), len(outputs.points)) != (len(plan.signals), len(plan.points)):
            return NOTHING
        signals, sections = list(plan.signals), list(plan.sections)
        return Orders(
            {signals[place]: lamps for place, lamps in lamps_of(outputs)},
            {name: drive for name, drive in zip(plan.points, outputs.points, strict=True) if drive},
            [
                wire.CodeCommand(
                    section=sections[c.section], toward=sections[c.toward], code=c.code
                )
                for c in outputs.codes
            ],
            outputs.supply,
            list(outputs.lines),
        )
