"""Every service of a plan: a set for each station, and those that all stations share."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from strilka.bus.site import SHARED, Site
from strilka.bus.topics import Role
from strilka.errors import InputError
from strilka.plan.model import Plan
from strilka.plan.stations import split
from strilka.routes.model import RouteTable


@dataclass(frozen=True, eq=False)
class Border(Site):
    """The topics on which the object controllers of two neighbours speak of their lines."""

    neighbours: tuple[Site, ...] = ()

    @cached_property
    def station(self) -> str:
        return "_".join(each.station for each in self.neighbours)

    @cached_property
    def plan_hash(self) -> bytes:
        """Of the lines between the two alone, so that each can rebuild its own yard."""
        names = {each.plan.name for each in self.neighbours}
        ends = [end for end in self.plan.ends if {end.station, end.far_station} == names]
        return hashlib.sha256(ascii(ends).encode()).digest()[:16]


@dataclass(frozen=True)
class Service:
    name: str
    """`interlocking-a` on a plan of one station, and otherwise such as `lisova.interlocking-a`."""
    role: Role
    seats: tuple[tuple[Site, str], ...]
    """Each tree of topics in which it takes part, its own station's first, and its name there."""

    @property
    def site(self) -> Site:
        return self.seats[0][0]


class Roster:
    def __init__(self, site: Site) -> None:
        self.whole = site
        plans = split(site.plan)
        self.stations = [site] if len(plans) == 1 else [_station(site, plan) for plan in plans]
        self.borders = list(self._borders())
        self.services: Mapping[str, Service] = {each.name: each for each in self._services()}

    def station(self, name: str) -> Site:
        return next(each for each in self.stations if name in each.plan.stations)

    def _borders(self) -> Iterator[Border]:
        pairs = {tuple(sorted((end.station, end.far_station))) for end in self.whole.plan.ends}
        for pair in sorted(pair for pair in pairs if pair[0] != pair[1]):
            neighbours = tuple(map(self.station, pair))
            parties = {each.service("object-controller"): Role.NEIGHBOUR for each in neighbours}
            yield Border(self.whole.plan, self.whole.table, parties=parties, neighbours=neighbours)

    def _services(self) -> Iterator[Service]:
        for station in self.stations:
            for party, role in self.whole.parties.items():
                name = station.service(party)
                if role not in SHARED:
                    borders = [(each, name) for each in self.borders if name in each.parties]
                    yield Service(name, role, ((station, party), *borders))
                elif station is self.stations[-1]:
                    yield Service(name, role, tuple((each, party) for each in self.stations))


def _station(whole: Site, plan: Plan) -> Site:
    routes = tuple(route for route in whole.table.routes if route.start in plan.signals)
    ids = {route.id for route in routes}
    hostile = {name: each for name, each in whole.table.also_hostile.items() if name in ids}
    for route in routes:
        foreign: list[str] = [
            name for name in (*route.sections, route.to) if name not in plan.sections
        ]
        foreign += [name for name in route.locks if name not in plan.points]
        foreign += [name for name in hostile.get(route.id, ()) if name not in ids]
        if route.end_signal and route.end_signal not in plan.signals:
            foreign.append(route.end_signal)
        if foreign:
            raise InputError.of(
                f"route {route.id} of {plan.name} names {foreign[0]}, which belongs to another "
                f"station. Take it out of the table."
            )
    return Site(plan, RouteTable(routes, hostile), whole.speed, whole.parties, whole)
