"""BL-3, BL-4: a plan's stations and lines, and the part that each station works."""

import random

import pytest

from strilka.errors import InputError
from strilka.plan.reader import parse_plan
from strilka.plan.stations import split

ROW = ("W", "A", "L1", "L2", "B", "M", "C", "E")
SIGNALS = """\
signals:
  inA: {kind: entry, at: n2, into: A}
  inB: {kind: entry, at: n4, into: B}
  east: {kind: block, at: n3, into: L2}
  west: {kind: block, at: n3, into: L1}
  outA: {kind: exit, at: n2, into: L1}
  inC: {kind: entry, at: n6, into: C}
"""
NAMED = "stations: {Aa: {sections: A}, Bb: {sections: [B]}, Cc: {sections: C}}\n"


def district(more=NAMED, seed=None, ring=False):
    """Three stations of one track each, with lines between and beyond. Line 2 is `more`."""
    ends = [[f"n{n}", f"n{(n + 1) % len(ROW) if ring else n + 1}"] for n in range(len(ROW))]
    pieces = list(zip(ends, ROW, strict=True))
    if seed is not None:
        for each in (pieces, *ends):
            random.Random(f"{seed}{each}").shuffle(each)
    track = [f"  - {{from: {a}, to: {b}, section: {s}, length: 900}}\n" for (a, b), s in pieces]
    kinds = [f"  {s}: {{kind: {'track' if s in 'ABC' else 'block'}}}\n" for s in ROW]
    return parse_plan(
        "".join(["strilka: 1\n", more, SIGNALS, "track:\n", *track, "sections:\n", *kinds])
    )


def test_stations_are_found_without_being_named():
    plan = district("")
    assert plan.stations == {"Station 1": ("A",), "Station 2": ("B",), "Station 3": ("C",)}
    assert len(plan.ends) == 4


@pytest.mark.parametrize("seed", range(6))
def test_each_station_watches_its_lines_and_works_the_signals_that_lead_to_it(seed):
    parts = {part.name: part for part in split(district(seed=seed))}
    assert {name: (set(part.sections), set(part.signals)) for name, part in parts.items()} == {
        "Aa": ({"W", "A", "L1", "L2"}, {"inA", "outA", "west"}),
        "Bb": ({"L1", "L2", "B", "M"}, {"inB", "east"}),
        "Cc": ({"M", "C", "E"}, {"inC"}),
    }
    [end] = parts["Aa"].ends
    assert (end.far_station, end.limit, end.inside) == ("Bb", "n2", "A")
    assert (end.sections, end.first_block, end.next_signal) == (("L1", "L2"), ("L1",), "east")


@pytest.mark.parametrize("station", ["Bb", "Cc"])
def test_a_line_takes_its_name_its_block_and_its_direction(station):
    plan = district(
        f"{NAMED}lines: {{Up: {{section: m, block: semi-automatic, from: {station}}}}}\n"
    )
    ends = [end for end in plan.ends if end.line == "Up"]
    assert [end.semi_automatic for end in ends] == [True, True]
    assert [end.station for end in ends if end.usual] == [station]
    assert plan.digest != district().digest


def test_sections_named_together_are_one_station_with_a_line_inside():
    plan = district("stations: {Big: {sections: [A, B]}}\n")
    assert plan.stations == {"Big": ("A", "B"), "Station 2": ("C",)}
    assert [end.far_station for end in split(plan)[0].ends] == ["Big", "Big", "Station 2"]


def test_a_ring_of_stations_has_a_line_between_each_two():
    assert [len(part.ends) for part in split(district(ring=True))] == [2, 2, 2]


def test_a_name_that_the_plan_gives_is_not_given_again_by_default():
    plan = district("stations: {Station 2: {sections: A}}\nlines: {M: {section: L1}}\n")
    assert plan.stations["Station 2"] == ("A",) and len(plan.stations) == 3
    assert len({end.line for end in plan.ends}) == 2


def test_default_names_of_lines_never_collide():
    plan = district('lines: {M: {section: L1}, "M\'": {section: W}}\n', ring=True)
    assert len({end.line for end in plan.ends}) == 3


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("stations: {Aa: {sections: Z}}", "not in the track"),
        ("stations: {Aa: {sections: L1}}", "which is on the line"),
        ("stations: {Aa: {sections: []}}", "needs a section"),
        ("stations: {Aa: {}}", "lacks sections"),
        ("stations: [Aa]", "must be a mapping"),
        ("stations: {Aa: {sections: A}, Bb: {sections: A}}", "no block section between"),
        ("stations: {A a: {sections: A}, A-a: {sections: B}}", "would be called a-a"),
        ("lines: {Up: {section: W}}", "not on a line between two station limits"),
        ("lines: {Up: {section: L1}, Down: {section: L2}}", "is line Up again"),
        ("lines: {Up: {section: L1, block: semi-automatic}}", "has block signal"),
        ("lines: {Up: {section: M, block: manual}}", "cannot be manual"),
        ("lines: {Up: {section: M, from: Station 1}}", "does not begin at Station 1"),
    ],
)
def test_a_bad_entry_is_refused_on_its_line(more, words):
    with pytest.raises(InputError) as caught:
        district(more + "\n")
    [problem] = caught.value.problems
    assert problem.line == 2 and words in problem.message
