"""Green stripes, calling-on and reversing, as drivers take them."""

import pytest

from strilka.plan.aspects import LAMPS, Aspect, Lamp
from strilka_hil.simulator.faults import Refusal
from yard import Yard, kmh, standing


@pytest.mark.parametrize(("stripe", "speed_kmh"), [(set(), 50), ({Lamp.STRIPE}, 80)])
def test_a_stripe_allows_80_over_points_in_minus(stripe, speed_kmh):
    """SG-1."""
    yard = Yard("demo")
    yard.throw("11")
    yard.drive({}, {"НК": (LAMPS[Aspect.TWO_YELLOWS][0] | stripe, frozenset())})
    train = yard.train("1Б", "11СП", speed_kmh=100)
    yard.until(lambda: train.covers("11"))
    assert kmh(train) == pytest.approx(speed_kmh, abs=0.5)


def test_calling_on_is_20_on_sight_up_to_the_next_signal():
    """SG-2."""
    yard = Yard()
    wagons = yard.train("ІІП", "6СП", speed_kmh=0)
    yard.show("Ч", "calling-on")
    train = yard.train("1ЧН", "ЧП", speed_kmh=80)
    yard.until(lambda: train.section == "2СП")
    assert kmh(train) == 20
    yard.run(600)
    assert standing(train) == ("ІІП", 110)
    yard.remove_train(wagons)
    yard.show("Ч2", "green")
    yard.until(lambda: train.section == "1НН")
    assert (kmh(train) > 40, yard.found) == (True, [])


def test_a_train_that_is_called_on_stops_for_points_that_are_not_home():
    """SG-2."""
    yard = Yard()
    yard.fault_point("6", "trailed")
    yard.show("Ч", "calling-on")
    train = yard.train("1ЧН", "ЧП")
    yard.run(600)
    assert (standing(train)[0], yard.found) == ("2СП", [])


def test_a_reversed_train_obeys_shunt_signals():
    """RT-15."""
    yard = Yard()
    yard.show("Н2", "green")
    yard.train("1ЧН", "2ЧН", length_m=1495, speed_kmh=0)  # Wagons, to stop short of.
    train = yard.train("ІІП", "6СП")
    yard.run(600)
    assert train.section in ("ЧП", "1ЧН")
    yard.reverse_train(train)
    yard.run(600)
    assert standing(train) == ("ЧП", 10)
    yard.show("М2", "white")
    yard.run(600)
    assert (standing(train), yard.found) == (("ІІП", 10), [])


def test_reversing_leaves_a_train_where_it_lies():
    yard = Yard()
    yard.throw("6")
    yard.show("М2", "white")
    train = yard.train("ЧП", "2СП", length_m=500, speed_kmh=0)
    before, down = list(train.stretches()), yard.down
    yard.reverse_train(train)
    after = list(train.stretches())[::-1]
    assert [each.way.back for each in after] == [each.way for each in before]
    assert [each[1:] for each in after] == [pytest.approx(each[1:]) for each in before]
    assert (train.covers("2"), train.covers("6"), train.section) == (True, True, "ЧП")
    assert yard.down == down


def test_a_moving_train_cannot_reverse():
    yard = Yard()
    with pytest.raises(Refusal, match="once it has stopped"):
        yard.reverse_train(yard.train("2ЧН", "1ЧН"))
