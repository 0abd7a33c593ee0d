"""Each kind of finding is provoked, and the near misses are not findings."""

import contextlib
import random

import pytest

from strilka.plan.reader import parse_plan
from strilka_hil.random_station import random_station
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.placing import Order
from yard import Yard, kmh, line, standing


def diamond(length_m):
    ends = [("a", "b", "W"), ("c", "d", "E"), ("e", "f", "N"), ("g", "h", "S")]
    pieces = [(*each, 300) for each in ends] + [
        ("b", "c", "X", length_m),
        ("g", "f", "X", length_m),
    ]
    text = "".join(
        f"  - {{from: {a}, to: {b}, section: {s}, length: {m}}}\n" for a, b, s, m in pieces
    )
    return f"strilka: 1\ntrack:\n{text}"


def test_a_train_signalled_onto_an_occupied_track_collides():
    """RT-7 is what prevents it."""
    yard = Yard()
    wagons = yard.train("ІІП", "5СП", 300, 0)
    yard.show("Ч", "yellow")
    train = yard.train("1ЧН", "ЧП")
    yard.run(600)
    assert yard.said == "Train 2 ran into train 1 on ІІП, at 40 km/h."
    assert yard.found == ["collision"]
    assert train.wrecked and wagons.wrecked and not train.moving


@pytest.mark.parametrize("offset_m", range(0, 50, 7))
def test_short_fast_trains_do_not_pass_through_each_other(offset_m):
    yard = Yard(line(("B1", 1000), ("B2", 1000 + offset_m)))
    yard.train("B1", "B2", 1, 400, "asleep")
    yard.train("B2", "B1", 1, 400, "asleep")
    yard.run(60)
    assert yard.found == ["collision"]


@pytest.mark.parametrize(("length_m", "fouls"), [(15, False), (30, True)])
def test_wagons_on_the_other_leg_foul_a_point(length_m, fouls):
    yard = Yard()
    yard.throw("5")
    yard.train("5СП", "1СП", length_m, 0)
    yard.throw("5", "+")
    yard.show("Ч2", "green")
    yard.train("ІІП", "5СП")
    yard.run(600)
    assert yard.said == ("Train 2 ran into train 1 at point 5, at 40 km/h." if fouls else "")


@pytest.mark.parametrize(
    ("diamond_m", "wagons_m", "fouls"), [(30, 5, True), (250, 60, False), (250, 130, True)]
)
def test_the_two_tracks_of_a_diamond_foul_unless_clearly_apart(diamond_m, wagons_m, fouls):
    yard = Yard(diamond(diamond_m))
    yard.train("X", "S", wagons_m, 0)
    train = yard.train("W", "X", driver="asleep")
    yard.until(lambda: train.wrecked or train.section == "E")
    assert ("at the diamond in X" in yard.said) == fouls


def test_a_driver_on_sight_stops_short_of_a_fouled_diamond():
    yard = Yard(diamond(30))
    yard.train("X", "S", 20, 0)
    train = yard.train("W", "X")
    yard.run(100)
    assert (standing(train), yard.found) == (("W", 10), [])


def test_a_facing_point_that_is_not_home_derails():
    """PT-2."""
    yard = Yard()
    yard.fault_point("2", "jam")
    yard.throw("2")
    yard.show("Ч", "yellow")
    train = yard.train("1ЧН", "ЧП")
    yard.run(600)
    assert yard.found == ["derailment"]
    assert "facing point 2" in yard.said and standing(train) == ("2СП", 0)


@pytest.mark.parametrize("aspect", ["green", "white"])
def test_trailing_a_point_that_lies_against_derails(aspect):
    yard = Yard()
    yard.show("Ч4", aspect)
    yard.train("4П", "5СП")
    yard.run(600)
    assert yard.found == ["derailment"] and "trailed point 5" in yard.said


def test_a_sleeping_driver_hits_the_buffer():
    yard = Yard(line(("A", 300), ("T", 300)))
    yard.train("A", "T", driver="asleep")
    yard.run(600)
    assert yard.said == "Train 1 hit the buffer stop on T at 40 km/h."


@pytest.mark.parametrize(("length_m", "under"), [(14, False), (16, True)])
def test_a_point_must_not_move_under_a_train(length_m, under):
    """PT-1."""
    yard = Yard()
    yard.train("2СП", "6СП", length_m, 0)
    yard.throw("2", "+")
    assert not yard.found
    yard.throw("2")
    yard.throw("2", "+")
    assert yard.found == ["point-under-train"] * under


def test_a_sleeping_driver_passes_a_red_even_if_it_closed_late():
    yard = Yard()
    yard.show("Ч", "green")
    train = yard.train("1ЧН", "ЧП", 1490, 60, "asleep")
    yard.show("Ч")
    yard.run(5)
    assert yard.said == "Train 1 passed signal Ч at stop (red), at 60 km/h."
    assert kmh(train) == 60


@pytest.mark.parametrize("before_m", [1, 100, 500, 555, 556, 557, 570, 900, 1400])
def test_a_signal_that_closes_in_a_drivers_face_is_no_finding(before_m):
    """RT-14. From 120 km/h the emergency brake needs 555.6 m."""
    yard = Yard()
    for signal in ("Ч", "Ч2"):
        yard.show(signal, "green")
    train = yard.train("1ЧН", "ЧП", 1500 - before_m, 120)
    yard.show("Ч")
    yard.run(100)
    overran = before_m < 555.6
    assert not yard.found and not train.moving
    assert (train.section != "1ЧН") == overran
    assert [what for what, _ in yard.news].count("signal_closed_too_late") >= overran
    yard.show("Ч", "green")
    yard.run(10)
    assert train.moving != overran


@pytest.mark.parametrize("seed", range(12))
def test_alert_drivers_placed_anywhere_have_no_accident(seed):
    """With every signal at stop and the points at rest, only the placing could cause one."""
    chance, yard = random.Random(seed), Yard(plan=parse_plan(random_station(seed)))
    for point in yard.ground.points:
        yard.throw(point, chance.choice("+-"))
    sections, placed = list(yard.ground.plan.sections), 0
    for number in range(60):
        length_m, speed_kmh = chance.choice((5, 30, 200, 900)), chance.choice((0, 25, 60, 140))
        with contextlib.suppress(Refusal):
            yard.add_train(Order(str(number), *chance.sample(sections, 2), length_m, speed_kmh))
            placed += 1
        yard.run(chance.choice((0, 1, 10)))
        if len(yard.trains) > 5:
            yard.remove_train(chance.choice(list(yard.trains.values())))
    yard.run(100)
    assert placed > 5 and not yard.said
