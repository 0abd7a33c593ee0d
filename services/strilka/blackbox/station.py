"""What each segment says of the station, so that it can be read when the plan has changed."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from strilka.blackbox.records import release
from strilka.bus.site import Site
from strilka.bus.topics import Role
from strilka.logic.circuit import Logic
from strilka.logic.stored import restore, store
from strilka.plan.reader import parse_plan
from strilka.plan.stations import split
from strilka.routes.stored import restore_table, store_table


@dataclass(frozen=True)
class Station:
    name: str
    strilka: str
    """The release that made the recording."""
    plan: str
    plan_hash: str
    routes: list[dict[str, Any]]
    also_hostile: dict[str, list[str]]
    logic_hash: str
    speed: float
    parties: dict[str, str]
    public_keys: dict[str, str]
    sections: list[str]
    points: list[str]
    signals: list[str]
    relays: list[list[str]]
    """The kind, owner and role of each bit of `State.relays`."""
    equations: dict[str, Any]

    @classmethod
    def of(
        cls, site: Site, plan_text: str, logic: Logic, public_keys: Mapping[str, bytes]
    ) -> "Station":
        return cls(
            name=site.plan.name,
            strilka=release(),
            plan=plan_text,
            plan_hash=site.plan_hash.hex(),
            **store_table(site.table),
            logic_hash=logic.digest.hex(),
            speed=site.speed,
            parties=dict(site.parties),
            public_keys={name: key.hex() for name, key in public_keys.items()},
            sections=list(site.plan.sections),
            points=list(site.plan.points),
            signals=list(site.plan.signals),
            relays=[list(relay.name) for relay in logic.relays],
            equations=store(logic),
        )

    def encode(self) -> bytes:
        return json.dumps(vars(self), ensure_ascii=False).encode()

    @classmethod
    def decode(cls, data: bytes) -> "Station":
        facts = json.loads(data)
        return cls(**{field.name: facts[field.name] for field in fields(cls)})

    def runs_as(self, other: "Station") -> bool:
        return (self.plan_hash, self.logic_hash) == (other.plan_hash, other.logic_hash)

    def logic(self) -> Logic:
        return restore(self.relays, self.equations)

    def site(self) -> Site:
        table = restore_table(vars(self))
        parties = {name: Role(role) for name, role in self.parties.items()}
        plans = split(parse_plan(self.plan, "the recorded plan"))
        plan = {each.name: each for each in plans}[self.name]
        return Site(plan, table, self.speed, parties)
