"""Axle counting (TD-3), and the orders to reset it."""

from collections.abc import Iterable, Sequence

from strilka import wire
from strilka.bus.link import Heard
from strilka.bus.timing import LAPSE_MS, LONG_AGO
from strilka.bus.voter import Voter

_WRAP = 2**32

Report = tuple[int, wire.AxleHead]
"""What a head says, with the incarnation of its driver."""


class AxleCounter:
    """Heads give running totals, so a lost report loses no axle."""

    def __init__(self, ends: Iterable[str], known_empty: bool) -> None:
        self.axles = 0
        self.disturbed = not known_empty
        """The count cannot be trusted until a reset."""
        self.moved_ms = LONG_AGO
        """When a head last had anything new to say."""
        self._ends = sorted(ends)
        self._last: dict[str, tuple[tuple[int, int], int, int]] = {}
        self._sound = False

    @property
    def clear(self) -> bool:
        return self._sound and not self.disturbed and self.axles == 0

    def count(self, reports: Sequence[Report], now_ms: int) -> None:
        """Takes all that is fresh from the section's heads."""
        self._sound = sorted(head.at for _, head in reports) == self._ends
        if not self._sound:
            return
        for incarnation, head in reports:
            life = (incarnation, head.epoch)
            last_life, entered, left = last = self._last.get(head.at, (life, 0, 0))
            self._last[head.at] = (life, head.entered, head.left)
            if self._last[head.at] != last:
                self.moved_ms = now_ms
            gained, lost = (head.entered - entered) % _WRAP, (head.left - left) % _WRAP
            self.axles += gained - lost
            self._sound &= head.epoch != 0
            self.disturbed |= life != last_life or max(gained, lost) > _WRAP // 2
        self.disturbed |= self.axles < 0 or not self._sound

    def reset(self, ordered_after_ms: int) -> bool:
        """Not if anything has moved since the order, for the operator did not know of that."""
        if done := self._sound and self.moved_ms <= ordered_after_ms:
            self.axles, self.disturbed = 0, False
        return done


class ResetOrders:
    """Finds each order once, in the fresh entries that two channels agree on."""

    def __init__(self) -> None:
        self._voter = Voter()
        self._standing: set[int] | None = None
        """None at first: an order that already stands was meant for the counts before a restart."""
        self._seen_ms = LONG_AGO

    def hear(self, heard: Heard, now_ms: int) -> list[tuple[int, int]]:
        """The place of each section to reset, and a time before which that was not ordered."""
        if (vote := self._voter.hear(heard)) is None or now_ms - vote.born_ms > LAPSE_MS:
            return []
        standing = set(vote.entry.outputs.resets)
        new = set() if self._standing is None else standing - self._standing
        orders = [(place, self._seen_ms) for place in sorted(new)]
        self._standing, self._seen_ms = standing, vote.born_ms
        return orders
