"""TD-4: the locator against a ladder network."""

import math
import random

import pytest

from strilka.track_circuit.locating import Finding, Locator
from strilka_hil.ladder import BALLASTS, NEAR_M, NOISE, RAILS, Ladder, trials


def learnt(hertz, length_m, ballast):
    ladder, locator = Ladder(hertz, length_m, ballast, random.Random(0)), Locator(hertz, length_m)
    locator.learn(ladder.feed_ohm())
    return ladder, locator


@pytest.mark.parametrize("ballast", BALLASTS)
@pytest.mark.parametrize("hertz", RAILS)
def test_the_error_is_within_three_per_cent_below_a_kilometre(hertz, ballast):
    for true_m, finding, told_m in trials(hertz, 1000, ballast, NOISE, seed=0, step_m=45):
        if finding is Finding.FOUND:
            assert abs(told_m - true_m) <= 0.03 * max(true_m, NEAR_M)
        else:
            assert finding is Finding.BEYOND_REACH
            assert hertz > 50 and ballast <= 2 and told_m < 1.03 * true_m


def test_at_50_hz_on_wet_ballast_nothing_is_told_beyond_1500_m():
    for true_m, finding, told_m in trials(50, 2500, 1, NOISE, seed=0, step_m=40):
        if true_m < 1450:
            assert finding is Finding.FOUND
        elif true_m > 1550:
            assert (finding, told_m) == (Finding.BEYOND_REACH, pytest.approx(1500, rel=0.03))


def test_the_ballast_is_learnt_and_learnt_again_when_it_rains():
    locator = Locator(25, 1500)
    for ballast in (50, 1, 10, 2):
        locator.learn(Ladder(25, 1500, ballast, random.Random(0)).feed_ohm())
        assert locator.ballast_ohm_km == pytest.approx(ballast, rel=0.05)


def test_a_train_is_not_learnt_as_ballast():
    ladder, locator = learnt(25, 1500, 10)
    locator.learn(ladder.feed_ohm(400))
    assert locator.ballast_ohm_km == pytest.approx(10, rel=0.05)


def test_nothing_is_told_before_the_ballast_is_known():
    assert Locator(25, 1500).locate(0.2 + 0.2j).finding is Finding.UNLEARNT


@pytest.mark.parametrize("ohms", [math.nan, math.inf, 0, -1 + 1j, 30, 0.1 - 0.3j, 3e38 + 3e38j])
def test_an_impedance_that_no_shunt_gives_is_no_place(ohms):
    _, locator = learnt(25, 1500, 10)
    locator.learn(complex(ohms))
    assert locator.locate(complex(ohms)).finding is Finding.UNCLEAR
    assert locator.ballast_ohm_km == pytest.approx(10, rel=0.05)


@pytest.mark.parametrize("hertz", [25, 420])
def test_clear_rails_or_a_poor_shunt_are_no_place(hertz):
    ladder, locator = learnt(hertz, 800, 10)
    for ohms in (ladder.feed_ohm(), ladder.feed_ohm(100, shunt_ohm=1)):
        assert locator.locate(ohms).finding is Finding.UNCLEAR
