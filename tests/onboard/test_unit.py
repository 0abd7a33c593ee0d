"""The whole unit, with a train under it."""

import random
from itertools import pairwise

import pytest

from cab_rides import GESTURE, PRESS, PRESS_LOWER, Ride, alert, asleep, coasting, reckless
from strilka.language.trains import BRAKE_CAUSES
from strilka.onboard.supervision import Cause, Target
from strilka.onboard.vigilance import Handles

LONG = [9000] * 4


def seeded_ride(seed):
    chance = random.Random(seed)
    shortest_m = chance.choice([60, 300, 1000])
    blocks_m = [1600, *(chance.randint(shortest_m, 2 * shortest_m) for _ in range(7))]
    kmh = chance.choice([160, chance.randint(20, 160)])
    return Ride(blocks_m, kmh, closed=chance.randint(1, 6), seed=seed)


def check_stops_short(driver, seed):
    ride = seeded_ride(seed)

    def near():
        return driver is asleep or ride.short_of_m(ride.closed) < 100

    ride.run(driver, 3000, lambda: ride.cab.brake and not ride.speed_m_s and near())
    assert ride.brakes, seed
    assert ride.run(driver, 30).short_of_m(ride.closed) > 0, seed
    assert ride.speed_m_s == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_driver_who_never_brakes_does_not_pass_a_signal_at_stop(seed):
    """OB-4. Most of these blocks are shorter than the braking distance."""
    check_stops_short(reckless, seed)


@pytest.mark.long
@pytest.mark.parametrize("driver", [asleep, reckless])
def test_nobody_passes_a_signal_at_stop_in_many_runs(driver):
    """OB-3, OB-4."""
    for seed in range(300):
        check_stops_short(driver, seed)


@pytest.mark.parametrize("kmh", [40, 100, 160])
def test_an_alert_driver_comes_up_to_the_signal_unbraked_and_goes_on(kmh):
    """OB-3, OB-4."""
    ride = Ride([1500] * 7, kmh, closed=4, seed=kmh)
    ride.run(alert, 900, lambda: not ride.speed_m_s)
    assert 0 < ride.short_of_m(4) < 50
    ride.closed = 99
    assert ride.run(alert, 60).block == 4
    assert ride.brakes == []


def test_greens_let_a_train_keep_160():
    """OB-4."""
    ride = Ride([1500] * 9, 160).run(coasting, 180)
    assert (ride.brakes, ride.block, ride.cab.light) == ([], 5, "green")


def test_a_signal_that_closes_ahead_takes_back_the_promise():
    """OB-4."""
    ride = Ride([1500] * 6, 55).run(reckless, 20)
    ride.closed = 1
    assert 0 < ride.run(reckless, 300).short_of_m(1) < 50


def test_with_no_code_the_next_signal_counts_as_closed_until_the_driver_vouches():
    """OB-2, OB-4."""
    ride = Ride([1500] * 6, 50).run(reckless, 5)
    ride.coded = False
    assert ride.run(reckless, 300).short_of_m(1) > 0
    assert (ride.cab.light, ride.cab.offer, ride.cab.brake) == ("white", "pass", "signal")
    ride.run(lambda _: (0, GESTURE), 0.25).run(reckless, 400)
    assert ride.block == 1
    assert 0 < ride.short_of_m(2) < 50


def test_a_closed_signal_is_passed_on_sight_at_20_and_red_needs_switch_and_both_handles():
    """OB-2, OB-4, SG-2."""
    ride = Ride([600, 3000, 900], 50, closed=1)
    ride.run(alert, 200, lambda: not ride.speed_m_s).run(lambda _: (0, GESTURE), 0.25)
    ride.run(alert, 60)
    assert (ride.block, ride.cab.light, ride.brakes) == (1, "red", [])
    assert ride.speed_m_s * 3.6 == pytest.approx(20, abs=0.5)
    for partial in (Handles(True, True), Handles(True, False, True), Handles(False, True, True)):
        assert ride.run(lambda _, held=partial: (0, (held, Handles())), 1).cab.light == "red"
    assert ride.run(reckless, 5).brakes == ["red"]
    assert ride.run(lambda _: (0, GESTURE), 0.25).cab.light == "white"


def test_a_waiver_lapses_at_a_stand():
    """OB-4."""
    ride = Ride([600, 900], 30, closed=1)
    ride.run(alert, 200, lambda: not ride.speed_m_s).run(lambda _: (0, GESTURE), 0.25)
    assert ride.run(asleep, 50).cab.permitted_m_s > 5
    assert ride.run(asleep, 15).cab.permitted_m_s < 1


@pytest.mark.parametrize(("kmh", "brakes"), [(60, []), (65, ["red-yellow"])])
def test_the_yellow_speed_holds_at_red_yellow(kmh, brakes):
    """OB-4."""
    assert Ride([300, *LONG], kmh, closed=2).run(coasting, 35).brakes == brakes


def test_no_handle_releases_the_brake_before_a_stand():
    """OB-4."""
    ride = Ride([300, *LONG], 70, closed=2)
    ride.run(coasting, 60, lambda: ride.cab.brake)
    ride.run(lambda _: (0.3, PRESS + GESTURE), 60, lambda: not ride.cab.brake)
    assert (ride.speed_m_s, ride.cab.brake) == (0, None)


def test_the_maps_limit_is_met_where_it_begins():
    """OB-4."""
    ride = Ride([1500] * 6, 120, extra=", speed: 40")
    ride.run(reckless, 200, lambda: ride.block == 2)
    assert ride.brakes == ["limit"]
    assert ride.speed_m_s * 3.6 <= 42.5


def test_a_target_by_radio_is_kept_like_any_other():
    """OB-4, BL-6."""

    def driver(ride):
        ride.targets = [Target(Cause.AUTHORITY, 2500 - ride.head_m, 0.0)]
        return reckless(ride)

    ride = Ride(LONG, 160).run(driver, 200)
    assert 2480 < ride.head_m < 2500
    assert set(ride.brakes) == {"authority"}


@pytest.mark.parametrize("step_m", [0.05, -0.05])
def test_rolling_away_applies_the_brake(step_m):
    """OB-4."""
    ride = Ride(LONG, 0, top_kmh=80).run(asleep, 5)

    def roll(ride):
        ride.head_m += step_m
        return 0.0, ()

    ride.run(roll, 60, lambda: ride.cab.brake)
    assert ride.brakes == ["rolling"]
    assert 1.9 < abs(ride.head_m - 50) < 2.2


def test_a_unit_that_is_lost_permits_nothing_but_by_sight():
    """OB-4, OB-5."""
    ride = Ride(LONG, 0, top_kmh=80)
    ride.marked = False
    assert ride.run(reckless, 20).brakes == ["no-position"]
    ride.run(lambda _: (0, GESTURE), 0.25).run(alert, 40)
    assert ride.speed_m_s * 3.6 == pytest.approx(20, abs=0.5)


def checks(ride, seconds, switch):
    """When each lamp came, with a driver who answers at once."""
    times_s = []

    def driver(ride):
        times_s.extend([ride.time_s] * ride.cab.lamp)
        return 0.0, (Handles(upper=ride.cab.lamp, without_als=switch), Handles(without_als=switch))

    ride.run(driver, seconds)
    return times_s


@pytest.mark.parametrize(
    ("closed", "kmh", "switch", "period_s"),
    [
        (99, 100, False, None),
        (2, 55, False, None),
        (2, 70, False, (30, 40)),
        (1, 40, False, (30, 40)),
        (0, 40, False, (30, 40)),
        (0, 40, True, (60, 90)),
    ],
    ids=["green", "yellow", "fast at yellow", "red-yellow", "white", "uncoded"],
)
def test_periodic_checks(closed, kmh, switch, period_s):
    """OB-3."""
    times_s = checks(Ride(LONG, kmh, closed), 300, switch)
    periods_s = {later - earlier for earlier, later in pairwise(times_s)}
    if period_s is None:
        assert times_s == []
    else:
        assert len(periods_s) > 1
        assert period_s[0] <= min(periods_s) < max(periods_s) <= period_s[1] - 4


def test_lamp_then_whistle_then_brake_on_a_worse_light():
    """OB-3."""
    ride, times_s = Ride([300, *LONG], 50, closed=3), []
    for sign in (lambda c: c.light == "yellow", lambda c: c.whistle, lambda c: c.brake):
        times_s.append(ride.run(asleep, 60, lambda sign=sign: sign(ride.cab)).time_s)
        assert ride.cab.lamp
    assert 3 <= times_s[1] - times_s[0] <= 6
    assert times_s[2] - times_s[1] == pytest.approx(7, abs=0.25)
    assert ride.run(asleep, 100).cab.brake == "vigilance"


def test_a_handle_that_is_held_down_answers_nothing():
    """OB-3."""
    ride = Ride(LONG, 40, closed=0).run(lambda _: (0, (Handles(True, True),)), 60)
    assert ride.brakes == ["vigilance"]


@pytest.mark.parametrize(("closed", "brakes"), [(0, []), (1, ["vigilance"])])
def test_only_the_upper_handle_answers_a_periodic_check_at_red_yellow(closed, brakes):
    """OB-3."""
    assert Ride(LONG, 40, closed).run(lambda _: (0, PRESS_LOWER), 55).brakes == brakes


def test_the_lower_handle_answers_the_change_to_red_yellow():
    """OB-3."""
    ride = Ride([200, *LONG], 50, closed=2)
    ride.run(asleep, 60, lambda: ride.cab.lamp)
    assert ride.cab.light == "red-yellow"
    assert not ride.run(lambda _: (0, PRESS_LOWER), 0.25).cab.lamp


def test_scenarios_can_name_every_cause():
    assert set(BRAKE_CAUSES) == set(Cause)


@pytest.mark.parametrize("kmh", [40, 100, 160])
def test_a_code_that_goes_off_takes_its_promise_before_the_light_changes(kmh):
    """OB-4, SY-2. A station that lapses closes its signals and cuts its codes together."""
    ride, speed_m_s = Ride([2000, 2000, 2000, 2000], kmh), kmh / 3.6
    ride.run(coasting, 200, lambda: ride.short_of_m(1) < speed_m_s**2 / 1.8 + 7 * speed_m_s)
    ride.closed, ride.coded = 1, False
    ride.run(coasting, 60, lambda: ride.cab.brake)
    assert (ride.cab.brake, ride.cab.light) == ("signal", "green")
    assert ride.run(coasting, 60).short_of_m(1) > 0


def test_a_gap_in_the_code_takes_no_promise():
    """OB-2, OB-4."""
    for tenth in range(8):
        ride = Ride([700, 2000, 2000, 2000], 120).run(coasting, 3 + tenth / 4)
        ride.coded = False
        ride.run(coasting, 1.5).coded = True
        assert ride.run(coasting, 8).brakes == []


def test_an_odometer_that_dies_at_speed_is_not_taken_for_a_stand():
    """OB-4, OB-5."""
    ride = Ride(LONG, 100).run(coasting, 5)
    count = ride._count(ride.head_m)
    ride._count = lambda at_m: count if at_m else 0
    ride.run(coasting, 5)
    assert ride.brakes == ["no-position"]
    ride.run(coasting, 25)
    (stretch,) = ride.cab.position.candidates
    assert stretch.low_m <= ride.head_m <= stretch.high_m
