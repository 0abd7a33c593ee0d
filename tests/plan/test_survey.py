"""OB-5, BL-6: a plan's speeds, coordinates and marks, and its moving block."""

import math

import pytest

from strilka.errors import InputError
from strilka.plan.reader import parse_plan
from strilka.positioning.map import TrackMap
from support import station_path

TRACK = """\
strilka: 1
track:
  - {from: a, to: m, section: A, length: 1200}
  - {from: m, to: 1.toe, section: A, length: 1200, speed: 60}
  - {from: 1.plus, to: b, section: A, length: 1200}
  - {from: 1.minus, to: c, section: A, length: 1200}
"""
PLACES = "a: [50, 30], m: [50.01, 30], 1.toe: [50.02, 30], b: [50.03, 30]"


def test_a_piece_has_its_own_limit_or_the_plans_or_none():
    assert [p.speed_kmh for p in parse_plan(TRACK + "speed: 90").pieces] == [90, 60, 90, 90]
    assert parse_plan(TRACK).pieces[0].speed_kmh == math.inf


def test_a_mark_is_read_both_ways():
    counts = [len(TrackMap(parse_plan(TRACK + more)).marks) for more in ("", "marks: [M]")]
    assert counts == [3, 5]


def test_each_changes_the_digest():
    more = ["", "speed: 90", "marks: [m]", f"coordinates: {{{PLACES}, c: [50.03, 30.001]}}"]
    assert len({parse_plan(TRACK + each).digest for each in more}) == len(more)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("speed: 0", "7: speed is 0. Give 5 to 400"),
        ("speed: 60km/h", "no unit"),
        ("marks: m", "7: marks must be a list"),
        ("marks: [x]", "marks names x, which is not in the track"),
        ("marks: [1.toe]", "cannot lie in point 1"),
        ("coordinates: [1, 2]", "must be a mapping"),
        ("coordinates: {a: 50}", r"must be \[latitude, longitude\]"),
        ("coordinates: {a: [50, 30, 1]}", r"must be \[latitude, longitude\]"),
        ("coordinates: {a: [95, 30]}", "the latitude of a is 95"),
        ("coordinates: {a: [50, nan]}", "the longitude of a must be a number"),
        ("coordinates: {zz: [50, 30]}", "coordinates names zz"),
        ("coordinates: {1: [50, 30], 1.plus: [50, 30]}", "point 1 has coordinates twice"),
        (f"coordinates: {{{PLACES}}}", "7: coordinates lacks c"),
        (f"coordinates: {{{PLACES}, c: [50.04, 30]}}", "6: this piece is 1200 m long.* 2225 m"),
    ],
)
def test_errors(more, words):
    with pytest.raises(InputError, match=words):
        parse_plan(TRACK + more)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("signals:\n", "signals:\n  2: {kind: block, at: j1, into: 2Б}\n", "signal 2 stands on it"),
        ("signals:\n", "signals:\n  2: {kind: block, at: de, into: 1Б}\n", "signal 2 stands on it"),
        ("[1ПД]}\n  Berezova: {sections: [1ПБ]}", "[1ПД, 1ПБ]}", "both its ends are in Dubova"),
    ],
)
def test_lines_that_cannot_have_moving_block(old, new, words):
    text = station_path("moving-block").read_text("utf-8")
    assert [end.moving for end in parse_plan(text).ends] == [True, True]
    with pytest.raises(InputError, match=words):
        parse_plan(text.replace(old, new))
