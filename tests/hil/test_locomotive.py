"""The simulated locomotive: the code under its head, and the edges that its coils give."""

import random
from itertools import pairwise

import pytest

from strilka import wire
from strilka_hil.simulator.cab_code import DROPOUT_MS, JITTER_MS, JOINT_MS, Coils, Current
from yard import Yard, line

GREEN, YELLOW, RED_YELLOW = wire.Code.CODE_GREEN, wire.Code.CODE_YELLOW, wire.Code.CODE_RED_YELLOW


def listen(coils, current, from_ms, to_ms, step_ms=250):
    times = range(from_ms + step_ms, to_ms + 1, step_ms)
    return [edge for time_ms in times for edge in coils.listen(current, time_ms)]


@pytest.mark.parametrize(
    ("code", "cycle_ms", "spans_ms"),
    [
        (GREEN, 1600, [350, 120, 220, 120, 220, 570]),
        (GREEN, 1860, [350, 120, 240, 120, 240, 790]),
        (YELLOW, 1600, [380, 120, 380, 720]),
        (YELLOW, 1860, [350, 120, 600, 790]),
        (RED_YELLOW, 1600, [230, 570]),
        (RED_YELLOW, 1860, [300, 630]),
    ],
)
def test_the_edges_are_those_of_the_rule_with_jitter(code, cycle_ms, spans_ms):
    """OB-1."""
    edges = listen(Coils(random.Random(1), 0), Current(code, cycle_ms, 0), 0, 20_000)
    assert [on for _, on in edges] == [n % 2 == 0 for n in range(len(edges))]
    heard = [b - a for (a, _), (b, _) in pairwise(edges)]
    errors = [abs(span - spans_ms[n % len(spans_ms)]) for n, span in enumerate(heard)]
    assert len(errors) > 35
    assert 0 < max(errors) < JITTER_MS


def test_the_coils_drop_out_now_and_then_and_at_a_joint():
    """OB-2: no single dropout is long enough to change the light."""
    coils, current = Coils(random.Random(2), 0), Current(GREEN, 1600, 0)
    edges = listen(coils, current, 0, 1_600_000, 1000)
    gaps = [b - a for (a, on), (b, _) in pairwise(edges) if not on and b - a > 570 + JITTER_MS]
    assert gaps
    assert max(gaps) <= DROPOUT_MS + 2 * 570 + JITTER_MS
    coils.cross_joint()
    first_ms = next(ms for ms, on in listen(coils, current, 1_600_000, 1_602_000) if on)
    assert first_ms > 1_600_000 + JOINT_MS


@pytest.fixture
def yard():
    yard = Yard(line(*((f"B{n}", 1000) for n in range(4))))
    yard.coded_rails.feed(
        wire.CodeCommand(section=f"B{n}", toward=f"B{n + 1}", code=GREEN) for n in range(3)
    )
    return yard


def under(yard, train):
    return yard.coded_rails.under(train, yard.trains.values())


def test_neighbours_differ_in_cycle_and_the_code_is_for_one_direction(yard):
    """OB-1."""
    trains = [yard.train(f"B{n}", f"B{n + 1}", speed_kmh=0) for n in range(3)]
    cycles = [under(yard, each).cycle_ms for each in trains]
    assert cycles in ([1600, 1860, 1600], [1860, 1600, 1860])
    yard.reverse_train(trains[1])
    assert under(yard, trains[1]) is None


def test_no_code_comes_through_a_train_a_shunt_or_a_broken_rail(yard):
    """OB-1, BL-6."""
    first = yard.train("B1", "B2")
    yard.run(45)
    second = yard.train("B1", "B2", speed_kmh=0)
    assert (under(yard, first).code, under(yard, second)) == (GREEN, None)
    yard.shunt("B1", True)
    assert under(yard, first).code == GREEN  # Its head is past the middle.
    yard.remove_train(first)
    assert under(yard, second) is None
    yard.shunt("B1", False)
    assert under(yard, second).code == GREEN
    yard.fault_section("B1", "rail")
    assert under(yard, second) is None
