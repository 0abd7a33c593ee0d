"""Made-up stations are valid, and between them hold every kind of layout."""

from functools import cache

import pytest

from strilka.bus.roster import Roster
from strilka.plan.model import Leg, SectionKind, SignalKind
from strilka.plan.track import Track
from strilka_hil.random_station import random_line, random_station
from support import site_from


@cache
def sites():
    return [site_from(random_station(seed)) for seed in range(40)]


def test_a_seed_always_gives_the_same_station():
    assert random_station(5) == random_station(5)
    assert len({site.plan.pieces for site in sites()}) == len(sites())


def test_every_station_signal_starts_a_route():
    """RT-1, RT-2."""
    for site in sites():
        signals = {s.name for s in site.plan.signals.values() if s.kind is not SignalKind.BLOCK}
        assert signals == set(site.table.by_start), site.plan.name


def has_kind(kind):
    return lambda site: any(signal.kind is kind for signal in site.plan.signals.values())


def back_to_back(site):
    places = [s.at for s in site.plan.signals.values() if s.kind is SignalKind.SHUNT]
    return len(set(places)) < len(places)


def terminus(site):
    track = Track(site.plan)
    ends = [track.section(way) for way in track.ways if not track.onward(way)]
    return "1П" in ends and site.plan.sections["1П"].kind is SectionKind.TRACK


FEATURES = {
    "double line": lambda site: "ЧД" in site.plan.signals,
    "single line": lambda site: "ЧД" not in site.plan.signals,
    "paired points": lambda site: any(point.partner for point in site.plan.points.values()),
    "unpaired flank point": lambda site: any(
        site.plan.points[name].partner is None for r in site.table.routes for name in r.flank
    ),
    "double slip": lambda site: any(
        piece.start.leg is piece.end.leg is Leg.TOE and piece.length_m == 2
        for piece in site.plan.pieces
    ),
    "diamond": lambda site: any(not (s.plain or s.points) for s in site.plan.sections.values()),
    "three points in a section": lambda site: any(
        len(section.points) >= 3 for section in site.plan.sections.values()
    ),
    "variant route": lambda site: any(not route.main for route in site.table.routes),
    "route signal": has_kind(SignalKind.ROUTE),
    "block signal": has_kind(SignalKind.BLOCK),
    "signals back to back": back_to_back,
    "terminus": terminus,
}


@pytest.mark.parametrize("feature", FEATURES)
def test_some_stations_have_each_feature_and_some_lack_it(feature):
    assert 2 <= sum(map(FEATURES[feature], sites())) < len(sites())


@cache
def lines():
    return [site_from(random_line(seed)) for seed in range(30)]


def test_a_seed_always_gives_the_same_line():
    assert random_line(5) == random_line(5) != random_line(6)


def test_every_end_of_a_line_has_a_departure_and_a_station_of_its_own():
    """BL-3."""
    for site in lines():
        roster = Roster(site)
        assert len(roster.borders) == len(roster.stations) - 1 >= 1
        for end in site.plan.ends:
            assert end.sections[0] in {r.to for r in roster.station(end.station).table.routes}


LINE_FEATURES = {
    "three stations": lambda plan: len(plan.stations) == 3,
    "four aspects": lambda plan: plan.aspects == 4,
    "double line": lambda plan: len(plan.ends) > 2 * (len(plan.stations) - 1),
    "semi-automatic block": lambda plan: any(end.semi_automatic for end in plan.ends),
    "line of one section": lambda plan: any(len(end.sections) == 1 for end in plan.ends),
}


@pytest.mark.parametrize("feature", LINE_FEATURES)
def test_some_lines_have_each_feature_and_some_lack_it(feature):
    assert 2 <= sum(LINE_FEATURES[feature](site.plan) for site in lines()) < len(lines())
