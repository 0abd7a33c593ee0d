"""RT-7 to RT-14, PT-1: whole stations at work, judged by the referee."""

from dataclasses import replace

import pytest

from strilka_hil.random_station import random_station
from strilka_hil.rig import Rig
from strilka_hil.traffic import disorder, travel
from support import site_from, site_of

PACE = 20
"""Fewer heartbeats in each second of railway time make the virtual clock quicker still."""


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def travel_all(site, routes):
    rig = Rig(replace(site, speed=PACE))
    assert routes
    for route in routes:
        assert travel(rig, route) == []


@pytest.mark.parametrize(
    ("station", "part"),
    [
        ("lisova", slice(None)),
        ("stepova", slice(0, None, 5)),
        long("stepova", slice(None)),
        ("helsinki", slice(0, None, 80)),
        long("helsinki", slice(0, None, 2)),
        long("helsinki", slice(1, None, 2)),
    ],
)
def test_every_route_is_set_travelled_and_released(station, part):
    site = site_of(station)
    travel_all(site, site.table.routes[part])


@pytest.mark.parametrize("seed", [0, 1, *map(long, range(2, 30))])
def test_the_routes_of_random_stations_are_too(seed):
    site = site_from(random_station(seed))
    travel_all(site, site.table.routes[seed % 3 :: 3])


@pytest.mark.parametrize("seed", [*range(3), *map(long, range(3, 200))])
def test_random_commands_and_faults_cause_no_accident(seed):
    rig = Rig(replace(site_from(random_station(seed)), speed=4), seed)
    moved = set()
    rig.network.listeners.append(lambda _, event: moved.add(event.details.get("text", "")[:5]))
    assert disorder(rig, seed, steps=150) == []
    assert "Route" in moved
