"""The heads of one section's axle counter (TD-3)."""

import math
from collections import Counter

from strilka.plan.model import Section

TROLLEY_AXLES = 2
"""What `occupy` puts on the rails."""
_WAGON_M = 14


def axles_of(length_m: float) -> int:
    return 4 * math.ceil(length_m / _WAGON_M)


class AxleHeads:
    def __init__(self, section: Section) -> None:
        self.ends = section.ends
        self.entered: Counter[str] = Counter()
        self.left: Counter[str] = Counter()
        self.failed = False
        self.epoch = 1

    def count(self, node: str, axles: int) -> None:
        """Inwards, or outwards if negative. What comes or goes by hand passes the first head."""
        counts = self.entered if axles > 0 else self.left
        counts[node if node in self.ends else self.ends[0]] += abs(axles)

    def repair(self) -> None:
        """Heads that had failed start again from nothing."""
        if self.failed:
            self.failed = False
            self.epoch += 1
            self.entered.clear()
            self.left.clear()
