"""SY-1: the controller's two channels, and reading back what it drives."""

import pytest

from strilka.bus.lamps import ASPECT_BITS
from strilka.plan.aspects import Aspect
from strilka_hil.rig import Rig
from support import site_of


def alarms(rig):
    return {(alarm["kind"], alarm["object"]) for alarm in rig.state()["alarms"]}


@pytest.mark.parametrize("half", [0, 1])
def test_one_wrong_half_opens_nothing_and_is_reported(half):
    rig = Rig(site_of("small"))
    wrong = rig.network.nodes["object-controller"].core.halves[half]
    orders = wrong.orders
    wrong.orders = lambda: orders()._replace(signals={"Back": ASPECT_BITS[Aspect.GREEN]})
    opened = rig.network.run(3000, lambda: rig.state()["signals"]["Back"]["aspect"] != "red")
    assert not opened
    assert ("controller", "") in alarms(rig)
    assert rig.do("route In T1").causes[0].kind == "no-control"


def test_a_signal_that_will_not_close_is_reported_and_promises_nothing():
    rig = Rig(site_of("small"))
    for line in ("route In T1", "route Out1 E", "expect signal In green", "fail signal Out1 stuck"):
        assert rig.do(line).ok
    rig.do("cancel Out1")
    rig.do("wait 2")
    assert ("readback", "Out1") in alarms(rig)
    assert rig.do("expect signal In yellow").ok


def test_a_signal_that_will_not_open_is_closed_in_the_logic_too():
    rig = Rig(site_of("small"))
    for line in ("fail signal In stuck", "route In T1", "wait 3", "repair signal In", "wait 3"):
        assert rig.do(line).ok
    assert rig.do("expect signal In red").ok


def test_overload_leakage_trailing_and_lamps_raise_alarms():
    """PT-2, PT-3."""
    rig = Rig(site_of("small"))
    for line in ("fail point 2 jam", "throw 2 minus", "fail point 1 leakage", "wait 6"):
        rig.do(line)
    assert {("overload", "2"), ("earth-leakage", "1")} <= alarms(rig)
    for line in ("fail point 1 detection", "repair point 1", "fail signal In red", "wait 20"):
        rig.do(line)
    assert {("trailed", "1"), ("throw-failed", "2"), ("lamp", "In")} <= alarms(rig)
    for line in ("acknowledge point 1", "acknowledge point 2", "repair signal In"):
        rig.do(line)
    assert alarms(rig) == {("blackbox", "blackbox")}
