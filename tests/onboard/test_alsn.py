"""The decoder and the cab light, on pulses alone."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cab_rides import SENT_MS, cut, edges_of, pulses
from strilka.onboard.alsn import Code, Decoder, Edge
from strilka.onboard.light import CabLight

CODES = {"red-yellow": Code.RED_YELLOW, "yellow": Code.YELLOW, "green": Code.GREEN}
codes, cycles = st.sampled_from(list(SENT_MS)), st.booleans()
quick = settings(max_examples=150, derandomize=True, deadline=None)


def read(edges, end_s):
    return Decoder().hear(edges, end_s)


def lights(edges, end_s):
    """Each change of the light, with its time."""
    decoder, light, changes, edges = Decoder(), CabLight(), [(0, "white")], edges[::-1]
    for now_s in (tick / 10 for tick in range(round(end_s * 10))):
        due = []
        while edges and edges[-1].time_s <= now_s:
            due.append(edges.pop())
        for reading in decoder.hear(due, now_s):
            light.hear(reading)
        light.advance(now_s, decoder.latest)
        if light.shows != changes[-1][1]:
            changes.append((now_s, light.shows))
    return changes[1:]


@quick
@given(codes, cycles, st.floats(0, 1.86), st.randoms(use_true_random=True))
def test_each_code_is_read_through_jitter(code, long, phase_s, chance):
    """OB-1."""
    readings = read(edges_of(pulses(code, long, 1, 21, phase_s), 0.03, chance), 21)
    assert {each.code for each in readings} == {CODES[code]}
    assert len(readings) >= 8


@quick
@given(st.lists(st.builds(Edge, st.floats(), st.booleans())), st.floats())
def test_any_edges_at_all_are_survived(edges, now_s):
    """OB-1."""
    assert len(read(edges, now_s)) <= len(edges) // 2


LENGTHS_MS = st.sampled_from([120, 230, 350, 380, 570, 600, 720, 790]) | st.integers(1, 2000)
PIECES = st.sampled_from([each for both in SENT_MS.values() for each in both])


@quick
@given(st.lists(PIECES | st.tuples(LENGTHS_MS, LENGTHS_MS), max_size=25), st.integers(1, 9))
def test_a_reading_of_arbitrary_pulses_rests_on_two_groups_of_its_code(pieces, batch):
    """OB-1. How the edges are batched makes no difference."""
    time_s, edges, groups = 0.0, [], [[]]
    for index, length_ms in enumerate(each for piece in pieces for each in piece):
        edges.append(Edge(time_s, index % 2 == 0))
        if index % 2 == 0:
            groups[-1].append(time_s)
        elif length_ms >= 450:
            groups.append([])
        time_s += length_ms / 1000 + 1e-7
    decoder, batched = Decoder(), []
    for first in range(0, len(edges), batch):
        batched += decoder.hear(edges[first : first + batch], edges[: first + batch][-1].time_s)
    assert batched + decoder.hear([], time_s + 1) == read(edges, time_s + 1)
    for code, since_s, until_s in read(edges, time_s + 1):
        fitting = [g for g in groups if len(g) == code + 1 and since_s <= g[0] < until_s]
        assert len(fitting) >= 2


@quick
@given(codes, cycles, st.lists(st.tuples(st.floats(4.7, 9), st.floats(0, 1.5)), max_size=5))
def test_dropouts_never_better_a_code(code, long, dropouts):
    """OB-1, OB-2."""
    spans, time_s = pulses(code, long, 1, 60), 0
    for apart_s, length_s in dropouts:
        time_s += apart_s + length_s
        spans = cut(spans, time_s - length_s, time_s)
    assert {each.code for each in read(edges_of(spans), 60)} == {CODES[code]}


def test_a_yellow_that_a_dropout_turns_into_a_perfect_green_is_not_believed():
    """OB-1."""
    start_s = 1 + 5 * 1.86
    spans = cut(pulses("yellow", True, 1, 30), start_s + 0.71, start_s + 0.83)
    assert {each.code for each in read(edges_of(spans), 30)} == {Code.YELLOW}
    twice = cut(spans, start_s + 2.57, start_s + 2.69)
    assert Code.GREEN in {each.code for each in read(edges_of(twice), 30)}
    assert [light for _, light in lights(edges_of(twice), 30)] == ["yellow"]


@pytest.mark.parametrize(
    "spans",
    [
        [(1, 60)],
        [(1 + n * 0.47, 1.35 + n * 0.47) for n in range(120)],
        [(a + 3 * n, b + 3 * n) for n in range(18) for a, b in pulses("green", False, 1, 2.5)],
    ],
    ids=["steady", "no long gap", "wrong cycle"],
)
def test_what_is_no_code(spans):
    """OB-2."""
    assert read(edges_of(spans), 70) == []


@pytest.mark.parametrize("old", SENT_MS)
@pytest.mark.parametrize("new", SENT_MS)
def test_the_light_follows_after_five_to_seven_seconds(old, new):
    """OB-2. At a joint both the cycle and its phase change."""
    chance = random.Random(1)
    for _ in range(60):
        long, joint_s = chance.random() < 0.5, chance.uniform(15, 17)
        spans = pulses(old, long, 1, joint_s)
        spans += pulses(new, not long, joint_s, 30, chance.uniform(0, 1.86))
        first, *later = lights(edges_of(spans, 0.015, chance), 30)
        assert first[1] == old
        assert [light for _, light in later] == [new] * (new != old)
        assert all(5 <= time_s - joint_s <= 7 for time_s, _ in later)


@quick
@given(codes, cycles, st.floats(12, 14), st.floats(0, 1.5))
def test_a_short_gap_changes_nothing(code, long, start_s, length_s):
    """OB-2."""
    spans = cut(pulses(code, long, 1, 32), start_s, start_s + length_s)
    assert [light for _, light in lights(edges_of(spans), 32)] == [code]


@pytest.mark.parametrize(
    ("code", "light", "least_s", "most_s"),
    [("green", "white", 14, 16), ("yellow", "white", 14, 16), ("red-yellow", "red", 5, 7)],
)
def test_losing_the_code(code, light, least_s, most_s):
    """OB-2."""
    for step in range(20):
        end_s = 12 + step / 10
        _, (time_s, shown) = lights(edges_of(pulses(code, step % 2, 1, end_s)), 40)
        assert shown == light
        assert least_s <= time_s - end_s <= most_s


def test_short_blocks_do_not_keep_a_green_alight():
    """OB-2."""
    spans = pulses("green", False, 1, 12) + pulses("yellow", True, 12.5, 16.3)
    changes = lights(edges_of(spans + pulses("red-yellow", False, 16.5, 20)), 40)
    assert changes[1][0] <= 19.5
    assert [light for _, light in changes[-2:]] == ["red-yellow", "red"]
