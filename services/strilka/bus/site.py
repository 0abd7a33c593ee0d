"""What every service of one station knows alike."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from strilka.bus.topics import Role
from strilka.plan.model import Plan
from strilka.routes.model import RouteTable

CHANNELS = ("interlocking-a", "interlocking-b", "interlocking-c")

PARTIES: Mapping[str, Role] = {
    **dict.fromkeys(CHANNELS, Role.INTERLOCKING),
    "object-controller": Role.OBJECT_CONTROLLER,
    "track-circuit": Role.TRACK_CIRCUIT,
    "workstation": Role.WORKSTATION,
    "blackbox": Role.BLACKBOX,
    "simulator": Role.SIMULATOR,
}


@dataclass(frozen=True, eq=False)
class Site:
    plan: Plan
    table: RouteTable
    speed: float = 1.0
    """Seconds of railway time in a real second. Only a simulated railway may have other than 1."""
    parties: Mapping[str, Role] = field(default_factory=lambda: PARTIES)

    @cached_property
    def station(self) -> str:
        """The station's level in its topics. Of the plan's name, only safe letters get in."""
        letters = "-".join(re.findall(r"[a-z0-9]+", self.plan.name.lower()))[:32]
        if letters == self.plan.name.lower():
            return letters
        return f"{letters or 'station'}-{hashlib.sha256(self.plan.name.encode()).hexdigest()[:6]}"

    @cached_property
    def plan_hash(self) -> bytes:
        return hashlib.sha256(self.plan.digest + self.table.digest).digest()[:16]

    def named(self, role: Role) -> list[str]:
        return [name for name, each in self.parties.items() if each is role]
