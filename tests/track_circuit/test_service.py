"""TD-1, TD-2: from levels to occupancy."""

import math

import pytest

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Heard
from strilka.plan.detection import CODED, TONAL
from strilka.track_circuit.service import TrackCircuits
from strilka_hil.network import Network
from support import site_of

CLEAR, OCCUPIED, UNKNOWN = wire.Occupancy.OCCUPANCY_CLEAR, wire.Occupancy.OCCUPANCY_OCCUPIED, 0


@pytest.fixture
def decide():
    """Gives the first section a level, or none, at a time, and returns the last state sent."""
    service = TrackCircuits(Network(site_of("small")).link("track-circuit"))
    sent = []

    own = service.site.plan.sections["W"].circuit.tone

    def step(now_ms, level=None, others=()):
        if level is not None:
            rails = wire.RailsReport()
            for tone, each in ((own, level), *others):
                rails.receivers.add(section="W", level=each, **tone._asdict())
            letter = wire.Letter(rails_report=rails)
            service.hear(Heard(topics.RAILS, "simulator", letter, b"", now_ms), now_ms)
        sent.extend(p for p in service.tick(now_ms) if "/track/" in p.address)
        first, *others = wire.Envelope.FromString(sent[-1].payload).letter.track_report.sections
        assert set(others) == {UNKNOWN}
        return first

    step.own = own
    return step


def test_the_receiver_has_hysteresis(decide):
    levels = (0.6, 0.75, 0.55, 0.45, 0.65, 1.0)
    states = [decide(900 * n, level) for n, level in enumerate(levels)]
    assert states == [OCCUPIED, CLEAR, CLEAR, OCCUPIED, OCCUPIED, CLEAR]


@pytest.mark.parametrize("level", [math.nan, math.inf, -1.0, 0.0, 50.0])
def test_a_level_that_makes_no_sense_is_occupied_at_once(decide, level):
    assert [decide(0, 1.0), decide(1, level)] == [CLEAR, OCCUPIED]


def test_with_no_fresh_report_nothing_is_clear(decide):
    assert [decide(0), decide(1, 1.0), decide(1000), decide(1001)] == [0, CLEAR, CLEAR, UNKNOWN]


def test_a_flicker_is_drawn_out(decide):
    states = [decide(0, 1.0), decide(10, 0.0), decide(20, 1.0), decide(600), decide(610)]
    assert states == [CLEAR, OCCUPIED, OCCUPIED, OCCUPIED, CLEAR]


def test_no_tone_but_its_own_reads_as_clear(decide):
    others = [(tone, 1.0) for tone in CODED + TONAL if tone != decide.own]
    assert [decide(0, 1.0, others), decide(1, 0.1, others)] == [CLEAR, OCCUPIED]


def test_two_levels_for_one_tone_read_as_occupied(decide):
    assert decide(0, 1.0, [(decide.own, 1.0)]) == OCCUPIED
