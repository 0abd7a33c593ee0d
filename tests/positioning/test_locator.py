"""OB-5: the position, its bound, and what the map shows from there."""

import math
import statistics

import pytest

from strilka.plan.globe import LatLon, shifted
from strilka.plan.reader import parse_plan
from strilka.plan.track import Way
from strilka.positioning.locator import Locator, MarkReading
from strilka.positioning.map import Kind, TrackMap
from strilka.telemetry.fix import Fix
from strilka_hil.benchmarks.position import CASES, holds, trial
from strilka_hil.random_station import random_station
from strilka_hil.simulator.sensors import Conditions
from support import site_of

FORK = """\
strilka: 1
track:
  - {from: west, to: a, section: W, length: 4000}
  - {from: a, to: 2.toe, section: P, length: 100}
  - {from: 2.plus, to: b, section: P, length: 400}
  - {from: 2.minus, to: c, section: P, length: 300, speed: 40}
  - {from: b, to: road, section: T1, length: 300}
  - {from: road, to: east, section: T1, length: 500}
  - {from: c, to: stop, section: T2, length: 900}
sections: {W: {kind: block}, T1: {kind: track}, T2: {kind: track}}
signals:
  in: {kind: entry, at: a, into: P}
  one: {kind: route, at: b, into: T1}
"""
W, TOE, PLUS, MINUS, T1, _, T2 = (Way(piece, True) for piece in range(7))


class Ride:
    """A perfect odometer, read every second."""

    def __init__(self, way, text=FORK):
        self.chart = TrackMap(parse_plan(text))
        self.locator, self.now_s, self.run_m = Locator(self.chart), 0, 0.0
        self.mark(way)

    def mark(self, way):
        count = round(self.run_m * 100)
        self.locator.update(self.now_s, count, MarkReading(self.chart.mark_at[way], count))

    def go(self, seconds, speed_m_s, place=lambda run_m: None):
        for _ in range(seconds):
            self.now_s, self.run_m = self.now_s + 1, self.run_m + speed_m_s
            at = place(self.run_m)
            fix = at and Fix(lat_deg=at[0], lon_deg=at[1], valid=True, hdop=1.0)
            self.locator.update(self.now_s, round(self.run_m * 100), fix=fix)
        return self.locator.position

    def along(self, way, astray_m=0.0):
        return lambda run_m: self.chart.coordinates(way, run_m + astray_m)

    def holds(self, way, offset_m):
        return any(holds(self.chart, each, way, offset_m) for each in self.locator.candidates)

    def sees(self, length_m=100):
        return {(each.kind, each.name): each for each in self.locator.sights(length_m)[::-1]}


def test_nothing_is_known_before_a_mark_that_the_map_has():
    locator = Locator(TrackMap(parse_plan(FORK)))
    locator.update(0, 0, MarkReading(9999, 0))
    assert (locator.position, locator.sights(100)) == (None, [])


def test_the_bound_grows_without_a_fix_and_a_fix_or_a_mark_narrows_it():
    ride = Ride(W)
    assert ride.go(100, 20).error_m == pytest.approx(30.5)
    assert ride.go(5, 20, ride.along(W)).error_m > 30.5, "too short a run of fixes to believe"
    assert ride.go(95, 20, ride.along(W)).error_m <= 7.01
    ride.mark(TOE)
    assert ride.locator.position[:3] == (TOE, 0.5, 0.5)


def test_a_wheel_that_slips_widens_the_bound_and_is_not_believed():
    ride = Ride(W)
    dry_m = ride.go(10, 20).error_m
    ride.go(2, 26)
    assert ride.locator.slipping
    assert ride.locator.speed_m_s < 24
    assert ride.go(8, 20).error_m > dry_m + 10
    assert ride.holds(W, 400)
    assert not ride.locator.slipping


@pytest.mark.parametrize("astray_m", [-40, -12, 12, 40])
def test_a_reflection_is_not_believed(astray_m):
    ride = Ride(W)
    ride.go(100, 20, ride.along(W))
    for place in [ride.along(W, astray_m)] * 6 + [ride.along(W)] * 12:
        ride.go(1, 20, place)
        assert ride.holds(W, ride.run_m)


def test_when_fixes_and_the_odometer_disagree_the_bound_holds_both():
    ride = Ride(W)
    ride.go(20, 20, ride.along(W, 90))
    assert ride.holds(W, 400)
    assert ride.holds(W, 490)


def test_fixes_from_elsewhere_change_nothing():
    ride = Ride(W)
    assert ride.go(50, 20, lambda _: (50.45, 30.52)) == Ride(W).go(50, 20)


def test_beyond_facing_points_both_legs_count_until_a_mark():
    ride = Ride(TOE)
    assert not ride.go(20, 10).settled
    sights = ride.sees()
    assert sights[Kind.SIGNAL, "one"].nearest_m == pytest.approx(296)
    assert sights[Kind.LIMIT, "P"][2:7] == (0, 0, 40 / 3.6, False, True)
    assert not sights[Kind.BUFFER, "stop"].certain
    ride.go(20, 10)
    ride.mark(T2)
    assert ride.locator.position.settled
    assert set(ride.sees()) == {(Kind.BUFFER, "stop"), (Kind.LIMIT, "P")}
    assert all(each.certain and not each.diverging for each in ride.sees().values())


def test_a_limit_holds_until_the_tail_is_surely_clear():
    ride = Ride(T2)
    ride.go(10, 10)
    assert (Kind.LIMIT, "P") in ride.sees(99)
    assert (Kind.LIMIT, "P") not in ride.sees(98)
    assert ride.sees(400)[Kind.TURNOUT, "2"].limit_m_s == 50 / 3.6


def surveyed(**flat_m):
    home = LatLon(50.0, 30.0)
    rows = (f"  {name.lstrip('_')}: {list(shifted(home, *at))}\n" for name, at in flat_m.items())
    return FORK + "coordinates:\n" + "".join(rows)


SURVEYED = surveyed(
    west=(-3800, 0), a=(0, 0), _2=(100, 0), b=(500, 0), c=(340, 180), road=(800, 0),
    east=(1300, 0), stop=(1060, 720),
)  # fmt: skip


def test_a_fix_settles_legs_that_lie_apart():
    ride = Ride(TOE, SURVEYED)
    ride.go(10, 10, ride.along(TOE))
    position = ride.go(20, 10, lambda run_m: ride.chart.coordinates(MINUS, run_m - 100))
    assert (position.way, position.settled) == (MINUS, True)


def test_the_bound_holds_on_a_curve_of_which_only_the_ends_are_given():
    half = 0.5519  # The half angle of an arc of 4000 m on a chord of 3800 m.
    radius_m = 2000 / half

    def on_arc(run_m):
        angle = run_m / radius_m - half
        north_m = radius_m * (math.cos(angle) - math.cos(half))
        return shifted(LatLon(50.0, 30.0), radius_m * math.sin(angle) - 1900, north_m)

    ride = Ride(W, SURVEYED)
    for _ in range(195):
        assert ride.go(1, 20, on_arc).error_m <= 0.51 + 0.015 * ride.run_m
        assert ride.holds(W, ride.run_m)


def test_rolling_back_over_a_joint_is_followed():
    ride = Ride(TOE)
    ride.go(1, 0)
    assert ride.go(100, -0.3).way == W
    assert ride.locator.speed_m_s == pytest.approx(-0.3, abs=0.01)
    assert ride.holds(W, 3970.5)


def test_the_map_has_crossings_and_edges():
    chart = TrackMap(site_of("crossing-163").plan)
    seen = [(each.kind, each.name, each.nearest_m) for each in chart.beyond(Way(0, True))]
    assert seen == [(Kind.CROSSING, "163", 3224), (Kind.EDGE, "east", 6463)]


def test_one_pair_of_coordinates_places_the_whole_plan():
    chart = TrackMap(parse_plan(FORK + "coordinates: {a: [50.45, 30.52]}"))
    assert chart.coordinates(TOE, 0) == pytest.approx((50.45, 30.52))
    assert chart.course_deg(W) == pytest.approx(90, abs=0.1)


@pytest.mark.parametrize("runs", [2, pytest.param(100, marks=pytest.mark.long)])
@pytest.mark.parametrize("case", CASES)
def test_the_truth_lies_within_a_useful_bound(case, runs):
    whole, dark = trial(site_of("demo").plan, CASES[case], range(runs))
    assert len(dark.errors_m) > 100 * runs
    for tally in (whole, dark):
        assert tally.outside <= len(tally.errors_m) / 1000
    assert statistics.median(whole.errors_m) < 12


@pytest.mark.parametrize("plans", [6, pytest.param(150, marks=pytest.mark.long)])
def test_any_plan_makes_a_map_on_which_the_bound_holds(plans):
    for seed in range(plans):
        whole, _ = trial(
            parse_plan(random_station(seed)), Conditions(rough=True), range(seed, seed + 1)
        )
        assert whole.outside <= len(whole.errors_m) / 1000, seed


RING = """\
strilka: 1
track:
  - {from: a, to: b, section: A, length: 3000}
  - {from: b, to: c, section: B, length: 3000}
  - {from: c, to: a, section: C, length: 3000}
sections: {A: {kind: block}, B: {kind: block}, C: {kind: block}}
"""


@pytest.mark.parametrize("count", [10**9, -(10**9), 2**62])
def test_a_run_that_no_train_makes_loses_the_position(count):
    ride = Ride(W, RING)
    ride.locator.update(1, count)
    assert ride.locator.position is None
    locator = Locator(ride.chart)
    locator.update(0, count, MarkReading(ride.chart.mark_at[W], 0))
    assert locator.position is None


@pytest.mark.parametrize("way", [W, W.back, T1])
def test_a_mark_that_cannot_be_there_loses_the_position_until_the_next(way):
    ride = Ride(W)
    ride.go(100, 20)
    ride.mark(way)
    assert ride.locator.position is None
    ride.go(100, 20)
    ride.mark(TOE)
    assert ride.locator.position.way == TOE


def test_satellites_show_up_an_odometer_that_never_turns():
    ride = Ride(W)
    for second in range(1, 20):
        place = ride.chart.coordinates(W, 0.15 * second**2)
        fix = Fix(None, None, *place, speed_kmh=0.3 * second * 3.6, valid=True, hdop=1.0)
        ride.locator.update(second, 0, fix=fix)
    assert ride.locator.wheel_stuck
    assert ride.locator.speed_m_s == pytest.approx(5.7, abs=0.5)
