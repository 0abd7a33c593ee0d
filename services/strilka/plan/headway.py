"""How closely trains can follow each other under automatic block (BL-5)."""

from dataclasses import dataclass

BRAKE_M_S2 = 0.5
"""A service brake on level track. BL-5 names the braking distance, but gives no figure for it."""
LEAST_TWO_BLOCKS_M = 1000


@dataclass(frozen=True)
class Headway:
    aspects: int
    block_m: float
    train_m: float
    speed_kmh: float

    @property
    def spacing_m(self) -> float:
        """From head to head, such that the second train always has a green signal ahead."""
        return self.aspects * self.block_m + self.train_m

    @property
    def minutes(self) -> float:
        return 0.06 * self.spacing_m / self.speed_kmh

    @property
    def braking_m(self) -> float:
        return (self.speed_kmh / 3.6) ** 2 / (2 * BRAKE_M_S2)

    @property
    def least_block_m(self) -> float:
        """BL-5 bounds it only under four aspects, where a train brakes over two blocks."""
        return max(self.braking_m, LEAST_TWO_BLOCKS_M) / 2 if self.aspects == 4 else 0
