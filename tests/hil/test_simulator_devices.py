"""Point machines, lamps and rails."""

import math

import pytest

from strilka.plan.model import Position
from strilka_hil.simulator.faults import Refusal
from yard import Yard


def test_a_throw_takes_its_time_and_detection_goes_at_4_mm():
    """PT-2, PT-3."""
    yard = Yard()
    machine = yard.ground.points["2"]
    yard.feed("2", "-")
    yard.run(4 * 3.9 / 152)
    assert machine.detection is Position.PLUS
    yard.run(4 * 0.2 / 152)
    assert (machine.detection, machine.lie, machine.fed) == (None, None, Position.MINUS)
    yard.run(3.99 - yard.now_s)
    assert machine.detection is None
    yard.run(0.02)
    assert (machine.detection, machine.fed, machine.overload) == (Position.MINUS, None, False)
    assert yard.next_change_s() == math.inf


def test_blades_stay_where_the_motor_leaves_them():
    """SY-2."""
    yard = Yard()
    yard.feed("2", "-")
    yard.run(1)
    yard.feed("2", None)
    yard.run(60)
    assert yard.ground.points["2"].gap_mm(Position.PLUS) == pytest.approx(38)


@pytest.mark.parametrize("start", list(Position))
@pytest.mark.parametrize("after_s", [0, 1, 3.5])
def test_a_jammed_point_overloads_and_can_come_back(start, after_s):
    """PT-3."""
    yard = Yard()
    machine = yard.ground.points["2"]
    yard.throw("2", start)
    if after_s:
        yard.feed("2", start.other)
        yard.run(after_s)
    yard.fault_point("2", "jam")
    yard.throw("2", start.other)
    assert (machine.detection, machine.overload) == (None, True)
    yard.throw("2", start)
    assert (machine.detection, machine.overload) == (start, False)
    yard.throw("2", start.other)
    yard.fault_point("2", None)
    yard.run(4)
    assert machine.detection is start.other


def test_failed_contacts_leave_the_point_safe_and_a_trailed_one_is_not():
    """PT-2."""
    yard = Yard()
    yard.fault_point("2", "detection")
    yard.throw("2")
    yard.fault_point("6", "trailed")
    points = yard.ground.points
    assert (points["2"].detection, points["2"].lie) == (None, Position.MINUS)
    assert (points["6"].detection, points["6"].lie) == (None, None)
    yard.train("1СП", "5СП", 30, 0)
    with pytest.raises(Refusal, match="stands on point 1"):
        yard.fault_point("1", "trailed")


@pytest.mark.parametrize(
    ("commanded", "lamp", "seen"),
    [
        (None, "red", "dark"),
        ("green", "green", "dark"),
        ("green", "red", "green"),
        ("two-yellows", "yellow", "yellow"),
        ("two-yellows", "lower-yellow", "yellow"),
        ("two-yellows-flashing", "lower-yellow", "flashing-yellow"),
        ("yellow-green", "yellow", "green"),
        ("calling-on", "white", "red"),
    ],
)
def test_the_aspect_is_what_the_burning_lamps_make(commanded, lamp, seen):
    """SG-3: the field does nothing to keep a failed lamp from reading as a better aspect."""
    yard = Yard()
    yard.show("Ч", commanded)
    yard.fault_signal("Ч", lamp)
    assert yard.ground.signals["Ч"].aspect == seen
    yard.fault_signal("Ч", None)
    assert yard.ground.signals["Ч"].aspect == (commanded or "red")


def test_a_stuck_signal_outlasts_its_command():
    yard = Yard()
    yard.show("Ч", "green")
    yard.fault_signal("Ч", "stuck")
    yard.drive({}, {})
    assert yard.ground.signals["Ч"].aspect == "green"
    yard.fault_signal("Ч", None)
    assert yard.ground.signals["Ч"].aspect == "red"


def test_a_loss_of_shunt_hides_a_train_but_not_a_broken_rail():
    """TD-1."""
    yard = Yard()
    yard.train("3П", "1СП", speed_kmh=0)
    yard.shunt("3П", True)
    yard.shunt("3П", False)
    assert yard.down == {"3П"}
    yard.fault_section("3П", "shunt")
    assert not yard.down
    yard.fault_section("3П", "rail")
    assert yard.down == {"3П"}
    yard.remove_train(yard.trains["1"])
    assert yard.down == {"3П"}
    yard.fault_section("3П", None)
    assert not yard.down
