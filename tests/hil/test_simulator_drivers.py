"""Placing trains, and what their drivers do."""

import math
import random

import pytest

from strilka.plan.model import SectionKind
from strilka.routes.model import RouteKind
from strilka_hil.random_station import random_station
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.placing import Order
from support import site_from, site_of
from yard import Yard, kmh, line, standing


def test_a_driver_stops_short_of_a_red_and_goes_on_when_it_opens():
    """RT-1: the blue shunt signal on the way does not speak to a train."""
    yard = Yard()
    train = yard.train("2ЧН", "1ЧН", 600, 80)
    yard.run(60)
    assert kmh(train) == 80
    yard.run(300)
    assert standing(train) == ("1ЧН", 10)
    assert yard.next_change_s() == math.inf
    yard.show("Ч", "yellow")
    yard.run(10)
    assert train.speed_m_s == pytest.approx(3)
    yard.show("Ч")
    yard.run(300)
    assert standing(train) == ("ІІП", 10)
    assert yard.down == {"ІІП"}
    yard.show("Ч2", "green")
    yard.until(lambda: train.leaving)
    assert (train.section, yard.down) == ("2НН", {"2НН"})
    yard.run(30)
    assert not (yard.trains or yard.down or yard.found)


def test_a_dark_signal_means_stop():
    """SG-3."""
    yard = Yard()
    yard.show("Ч", "green")
    yard.fault_signal("Ч", "green")
    train = yard.train("1ЧН", "ЧП")
    yard.run(300)
    assert standing(train) == ("1ЧН", 10)


def test_a_train_is_slow_over_a_point_in_minus_until_its_tail_is_off():
    """SG-1."""
    yard = Yard()
    yard.throw("2")
    yard.throw("1")
    yard.show("Ч", "two-yellows-flashing")
    yard.show("Ч3", "green")
    train = yard.train("2ЧН", "1ЧН", 400, 100)
    speeds = []
    while yard.trains:
        yard.run(0.1)
        speeds += [kmh(train)] * (train.covers("2") or train.covers("1"))
    assert 45 < min(speeds) <= max(speeds) <= 50.5
    assert kmh(train) == 100


@pytest.mark.parametrize(
    ("section_m", "length_m", "short_m"), [(5, 100, 2.5), (0.2, 100, 0.1), (108, 100, 4)]
)
def test_a_driver_draws_closer_to_get_onto_a_section(section_m, length_m, short_m):
    yard = Yard(line(("B", 1000), ("S", section_m)))
    train = yard.train("B", "S", length_m, 60)
    yard.run(300)
    assert standing(train) == ("S", short_m)
    assert not yard.found


def test_a_shunt_is_slow_obeys_blue_and_stops_short_of_wagons():
    """RT-2, RT-7."""
    yard = Yard()
    wagons = yard.train("ІІП", "6СП", 300, 0)
    train = yard.train("ЧП", "2СП", 50, 60)
    yard.run(100)
    assert standing(train) == ("ЧП", 10)
    yard.show("М2", "white")
    yard.run(60)
    assert kmh(train) == 25
    yard.run(200)
    assert standing(train) == ("ІІП", 310)
    yard.remove_train(wagons)
    yard.run(200)
    assert standing(train) == ("ІІП", 10)


def test_white_on_an_exit_signal_leads_only_to_the_limit():
    """RT-2."""
    yard = Yard()
    yard.show("Ч2", "white")
    train = yard.train("ІІП", "5СП", 100, 60)
    yard.until(lambda: train.section == "5СП")
    assert kmh(train) <= 25
    yard.run(300)
    assert standing(train) == ("НП", 10)


def test_a_shunt_ends_on_a_track_that_has_no_signal():
    """RT-2."""
    more = "signals: {M: {kind: shunt, at: j1, into: S}}"
    yard = Yard(line(("A", 200), ("S", 50), ("T", 300), ("Z", 300), more=more))
    yard.show("M", "white")
    train = yard.train("A", "S")
    yard.run(300)
    assert standing(train) == ("T", 10)


def test_calling_on_admits_a_train_slowly_and_on_sight():
    """SG-2."""
    yard = Yard()
    yard.train("ІІП", "6СП", 300, 0)
    yard.show("Ч", "calling-on")
    train = yard.train("1ЧН", "ЧП", 100, 80)
    yard.until(lambda: train.section == "2СП")
    assert kmh(train) == 20
    yard.run(300)
    assert standing(train) == ("ІІП", 310)


def test_on_the_line_a_train_follows_another_by_sight():
    yard = Yard()
    leader = yard.train("1ЧН", "ЧП", 200, 20)
    follower = yard.train("2ЧН", "1ЧН", 200, 100)
    yard.run(600)
    assert standing(leader) == ("1ЧН", 10)
    assert standing(follower) == ("1ЧН", 220)
    assert yard.next_change_s() == math.inf
    yard.show("Ч", "yellow")
    yard.until(lambda: leader.section == "ЧП")
    yard.show("Ч")
    yard.run(600)
    assert (standing(leader), standing(follower)) == (("ІІП", 10), ("1ЧН", 10))
    assert not yard.found


@pytest.mark.parametrize("speed_kmh", [10, 60, 120])
def test_drivers_who_meet_head_on_by_sight_both_stop(speed_kmh):
    yard = Yard(line(("B1", 2000), ("B2", 2000)))
    trains = yard.train("B1", "B2", 100, 120), yard.train("B2", "B1", 100, speed_kmh)
    yard.run(900)
    assert not yard.found and not any(train.moving for train in trains)
    assert 4000 - sum(train.head_m for train in trains) == pytest.approx(10, abs=3)


def test_a_train_with_no_signal_waits_clear_of_a_point_that_lies_against_it():
    yard = Yard()
    yard.throw("1")
    train = yard.train("5СП", "1СП", 20)
    yard.run(100)
    assert standing(train) == ("5СП", 10)
    yard.throw("1", "+")
    yard.run(600)
    assert not (yard.trains or yard.found)


@pytest.mark.parametrize(
    ("length_m", "driver", "starts_kmh"),
    [(150, "alert", 60), (800, "alert", 22.8), (850, "alert", 0), (800, "asleep", 60)],
)
def test_a_train_is_placed_no_faster_than_it_can_stop(length_m, driver, starts_kmh):
    yard = Yard()
    train = yard.train("ІІП", "5СП", length_m, 60, driver)
    assert (kmh(train), yard.down) == (starts_kmh, {"ІІП"})
    yard.run(100)
    assert bool(yard.found) == (driver == "asleep")


def test_a_long_train_extends_past_open_signals_toward_a_far_section():
    yard = Yard()
    yard.throw("6")
    yard.show("Ч", "two-yellows")
    train = yard.train("1ЧН", "2НН", 2000)
    assert yard.down == {"1ЧН", "ЧП", "2СП", "6СП", "4П"}
    yard.run(300)
    assert standing(train) == ("4П", 10)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (("w", "4П", "5СП", 10, 0), "already a train w"),
        (("2", "3П", "2СП", 800, 0), "would touch train W on 3П"),
        (("2", "ІІП", "5СП", 900, 0), "past signal Ч2, which is closed. There is room for 850 m"),
        (("2", "2НН", "1НН", 10_001, 0), "length is from 1 to 10000 m"),
        (("2", "1НН", "2НН", 3001, 0), "past the edge of the plan"),
        (("2", "2СП", "3П", 10, 0), "Point 2 does not lie"),
        (("2", "4П", "5СП", 950, 0), "past point 5, which does not lie"),
        (("2", "4П", "ІІП", 10, 0), "without reversing"),
        (("2", "4П", "4П", 10, 0), "another section"),
        (("2", "4П", "5СП", 10, -1), "speed is from"),
        (("2", "4П", "5СП", 10, 0, "drunk"), "alert, asleep, reckless, person"),
        (("", "4П", "5СП", 10, 0), "needs an id"),
    ],
)
def test_a_train_that_cannot_be_placed_is_refused(order, words):
    yard = Yard()
    yard.show("Ч4", "green")
    yard.add_train(Order("W", "3П", "1СП", 100, 0))
    with pytest.raises(Refusal, match=words):
        yard.add_train(Order(*order))
    assert (list(yard.trains), yard.down) == (["W"], {"3П"})


def test_wagons_are_not_dropped_in_front_of_a_train():
    yard = Yard()
    yard.show("Ч", "yellow")
    train = yard.train("2ЧН", "1ЧН", 1400, 80)
    with pytest.raises(Refusal, match="could not stop"):
        yard.train("1ЧН", "ЧП", 50, 0)
    yard.until(lambda: train.section == "ЧП")
    with pytest.raises(Refusal, match="could not stop"):
        yard.train("ІІП", "6СП", 20, 0)


def test_a_train_is_not_placed_on_a_point_that_has_just_begun_to_move():
    yard = Yard()
    yard.feed("2", "-")
    with pytest.raises(Refusal, match="Point 2 does not lie"):
        yard.train("2СП", "6СП", 30)


def test_a_train_goes_round_a_ring():
    yard = Yard(line(("A", 300), ("C", 300)).replace("to: j2", "to: j0"))
    with pytest.raises(Refusal, match="its own tail"):
        yard.train("A", "C", 700)
    train = yard.train("A", "C", 100, 36)
    yard.run(600)
    assert train.head_m == pytest.approx(6100)


def test_the_run_does_not_depend_on_how_time_is_cut():
    places = []
    for step_s in (0.01, 0.3, 150):
        yard = Yard()
        train = yard.train("1ЧН", "ЧП", 300, 35)
        for _ in range(round(150 / step_s)):
            yard.run(step_s * 0.85)
        assert 0 < kmh(train) < 35
        places.append(train.head_m)
    assert places == pytest.approx([places[0]] * 3, abs=1e-6)


@pytest.mark.parametrize("station", ["lisova", "stepova", "helsinki", *range(6)])
def test_a_train_travels_each_route_in_order(station):
    """RT-1, RT-2: with the points set by hand, it ends up where the route does."""
    site = site_of(station) if isinstance(station, str) else site_from(random_station(station))
    plan, chance = site.plan, random.Random(1)
    for route in chance.sample(site.table.routes, min(25, len(site.table.routes))):
        yard, signal = Yard(plan=plan), plan.signals[route.start]
        for point, position in route.locks.items():
            yard.throw(point, position)
        yard.show(route.start, "white" if route.kind is RouteKind.SHUNT else "yellow")
        try:
            train = yard.train(signal.approach, signal.into, chance.choice((5, 40)), 60)
        except Refusal:
            assert not plan.sections[signal.approach].plain, route.id
            continue
        end_s = yard.now_s + 1000
        while yard.advance(end_s) and plan.sections[train.section].kind is not SectionKind.BLOCK:
            pass
        if route.to != train.section:
            yard.run(1000)
        assert (train.section, yard.found) == (route.to, []), route.id
