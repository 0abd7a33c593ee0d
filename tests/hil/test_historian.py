"""The checks of the fault simulation can fail."""

import pytest

from strilka import wire
from strilka.bus.site import CHANNELS
from strilka.object_controller.halves import Half
from strilka_hil.historian import Historian
from strilka_hil.rig import Rig
from support import holds, site_of


@pytest.fixture
def rig():
    rig = Rig(site_of("small"))
    rig.historian = Historian(rig)
    holds(rig, "route In T1", "expect signal In open")
    assert rig.historian.objections == []
    return rig


def test_the_historian_sees_an_output_held_by_a_controller_that_is_cut_off(rig):
    """SY-2."""
    for half in rig.network.nodes["object-controller"].core.halves:
        half.until_ms += 5000
        half.hear = lambda heard, now_ms: None
    rig.network.weather.cut = {(name, "object-controller") for name in CHANNELS}
    rig.network.run(4000)
    assert rig.state()["signals"]["In"]["aspect"] != "red", "the set-up did not work"
    assert rig.historian.objections


def test_the_historian_sees_a_wrong_aspect(rig, monkeypatch):
    decode = Half.decode

    def green(self, outputs):
        orders = decode(self, outputs)
        return orders._replace(signals=dict.fromkeys(orders.signals, (wire.Lamp.LAMP_GREEN, 0)))

    monkeypatch.setattr(Half, "decode", green)
    holds(rig, "throw 1 minus", "wait 2")
    assert rig.state()["signals"]["In"]["aspect"] == "green", "the set-up did not work"
    assert rig.historian.objections


def test_the_historian_sees_a_command_obeyed_twice(rig, monkeypatch):
    for module in ("cycle", "witness"):
        monkeypatch.setattr(f"strilka.interlocking.{module}.is_new", lambda *_: True)
    holds(rig, "block point 1", "wait 1")
    assert rig.historian.objections


def test_the_historian_sees_time_run_fast(rig):
    for name in CHANNELS:
        rig.network.nodes[name].core.timekeeper.confirms = lambda *_: True
    holds(rig, "fail channel A clock", "cancel In", "wait 1", "expect section 2S unlocked")
    assert rig.historian.objections
