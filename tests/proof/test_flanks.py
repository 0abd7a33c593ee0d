"""The proof's own reading of the track, set beside route derivation's."""

from dataclasses import replace

import pytest

from odd_stations import odd_station
from strilka.logic.build import build_logic
from strilka.plan.reader import parse_plan
from strilka.plan.track import Track
from strilka.proof.properties.flanks import required_flanks
from strilka.proof.properties.paths import path_over
from strilka.proof.prover import prove
from strilka.routes.derive import derive_routes
from strilka_hil.random_station import random_station
from support import site_from


def required_and_derived(plan):
    track, routes = Track(plan), derive_routes(plan).routes
    paths = [path_over(track, r.start, r.kind == "shunt", r.points) for r in routes]
    flanks = required_flanks(track, paths)
    for route, path in zip(routes, paths, strict=True):
        assert (path.sections, dict(path.points)) == (route.sections, route.points)
        beside = {point: each.lie for each in flanks[path] for point in plan.pair(each.point)}
        yield {**beside, **path.locks}, route.locks


@pytest.mark.parametrize("make", [random_station, odd_station])
def test_the_flank_points_demanded_are_those_of_a_table_with_every_variant(make):
    """RT-1, RT-2, RT-4: and a table with fewer variants has at least those."""
    for seed in range(25):
        plan = parse_plan(make(seed))
        for required, derived in required_and_derived(replace(plan, variants=300)):
            assert required == derived, seed
        for required, derived in required_and_derived(replace(plan, variants=0)):
            assert required.items() <= derived.items(), seed


def test_a_throat_with_too_many_paths_to_list_is_proved():
    """RT-3, RT-4: 24 crossovers between two tracks give each signal over 100,000 paths."""
    pieces, ends = [], {"A": "a", "B": "b"}
    for n in range(24):
        one, other = "AB" if n % 2 else "BA"
        pieces += [(ends[one], f"{n}f.toe", f"{one}{n}"), (f"{n}f.plus", f"{one}j{n}", f"{one}{n}")]
        pieces += [(f"{n}f.minus", f"x{n}", f"{one}{n}"), (f"x{n}", f"{n}t.minus", f"{other}{n}")]
        pieces += [(ends[other], f"{n}t.plus", f"{other}{n}")]
        pieces += [(f"{n}t.toe", f"{other}j{n}", f"{other}{n}")]
        ends = {lane: f"{lane}j{n}" for lane in "AB"}
    for lane in "AB":
        pieces += [(f"{lane}w", lane.lower(), f"{lane}W"), (ends[lane], f"{lane}e", f"{lane}E")]
    lines = ["strilka: 1", "name: Ladder", "track:"]
    lines += [f"  - {{from: {a}, to: {b}, section: {s}, length: 50}}" for a, b, s in pieces]
    lines += ["signals:", *(f"  {x}: {{kind: entry, at: {x.lower()}, into: {x}0}}" for x in "AB")]
    site = site_from("\n".join(lines))
    assert prove(site.plan, site.table, build_logic(site.plan, site.table)).result == "proved"
