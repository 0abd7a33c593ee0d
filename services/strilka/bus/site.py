"""What every service of one station knows alike."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from strilka.bus.topics import Role
from strilka.names import slug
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
    "onboard": Role.ONBOARD,
}
EVERY_PARTY: Mapping[str, Role] = {**PARTIES, "block-centre": Role.BLOCK_CENTRE}
"""Only a plan with moving block has them all."""
SHARED = (Role.WORKSTATION, Role.SIMULATOR, Role.ONBOARD, Role.BLOCK_CENTRE)
"""One of each serves all the stations of a plan."""


@dataclass(frozen=True, eq=False)
class Site:
    plan: Plan
    table: RouteTable
    speed: float = 1.0
    """Seconds of railway time in a real second. Only a simulated railway may have other than 1."""
    parties: Mapping[str, Role] = field(default_factory=dict)
    """If none are given, those that the plan needs."""
    part_of: "Site | None" = None
    """For one station of several, the site of the whole plan."""

    def __post_init__(self) -> None:
        if not self.parties:
            moving = any(end.moving for end in self.plan.ends)
            object.__setattr__(self, "parties", EVERY_PARTY if moving else PARTIES)

    @property
    def whole(self) -> "Site":
        return self.part_of or self

    @cached_property
    def station(self) -> str:
        """The station's level in its topics."""
        return slug(self.plan.name)

    def service(self, party: str) -> str:
        """The name, among all of the plan's services, of the one that is this party here."""
        alone = self.part_of is None or self.parties[party] in SHARED
        return party if alone else f"{self.station}.{party}"

    @cached_property
    def plan_hash(self) -> bytes:
        return hashlib.sha256(self.plan.digest + self.table.digest).digest()[:16]

    def named(self, role: Role) -> list[str]:
        return [name for name, each in self.parties.items() if each is role]
