"""The copy of the plan and the table that the services share.

A service that restarts reads this, and so an edit of the user's files cannot split the channels.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from strilka.bus.roster import Roster
from strilka.bus.site import Site
from strilka.errors import InputError
from strilka.plan import reader
from strilka.routes.stored import restore_table, store_table
from strilka.runtime.folder import DataFolder, damaged, read_stored, store
from strilka.textfile import read_text


@dataclass(frozen=True)
class Station:
    plan_text: str
    site: Site

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.site)

    @classmethod
    def read(cls, plan_file: Path, table_file: Path | None = None, speed: float = 1) -> "Station":
        from strilka.routes.derive import derive_routes

        text = read_text(plan_file, reader.LIMIT_BYTES)
        plan = reader.parse_plan(text, str(plan_file))
        if table_file is None:
            return cls(text, Site(plan, derive_routes(plan), speed))
        from strilka.routes.tables.reader import read_table

        return cls(text, Site(plan, read_table(table_file, plan), speed))

    def keep(self, folder: DataFolder) -> None:
        facts = {
            "plan_hash": self.site.plan_hash.hex(),
            "speed": self.site.speed,
            "plan": self.plan_text,
            **store_table(self.site.table),
        }
        with folder.writing():
            store(folder.station, facts)

    @classmethod
    def kept(cls, folder: DataFolder) -> "Station":
        if not folder.station.exists():
            raise InputError.of("holds no station yet. Name one with --plan.", folder.root)
        facts = read_stored(folder.station)
        try:
            plan = reader.parse_plan(facts["plan"], str(folder.station))
            site = Site(plan, restore_table(facts), float(facts["speed"]))
            if site.plan_hash.hex() == facts["plan_hash"] and site.speed > 0:
                return cls(facts["plan"], site)
        except (KeyError, TypeError, ValueError, AttributeError, InputError):
            pass
        raise damaged(folder.station)


def kept_speed(folder: DataFolder) -> float:
    """A service with a plan of its own must still keep time with the others."""
    return Station.kept(folder).site.speed if folder.station.exists() else 1.0
