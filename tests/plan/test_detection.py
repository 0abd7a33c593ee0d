"""TD-2, BL-5: the choice of train detection, and what `check` says of it."""

import itertools

import pytest

from strilka.errors import InputError
from strilka.plan.detection import neighbours
from strilka.plan.model import Tone
from strilka.plan.reader import parse_plan, parse_with_places
from strilka.plan.slips import slips
from strilka.plan.stations import split
from strilka.plan.track import Track
from strilka_hil.random_station import random_station
from support import site_of


def row(*bodies, length_m=500, order=None):
    """S0, S1 and so on, end to end. The entry of the first is on line 3."""
    pieces = [
        f"  - {{from: n{n}, to: n{n + 1}, section: S{n}, length: {length_m}}}\n"
        for n in order or range(len(bodies))
    ]
    entries = [f"  S{n}: {{{body}}}\n" for n, body in enumerate(bodies)]
    return "".join(["strilka: 1\nsections:\n", *entries, "track:\n", *pieces])


def differ(plan):
    tones = {name: s.circuit.tone for name, s in plan.sections.items() if s.circuit}
    beside = neighbours(Track(plan))
    return all(tones.get(other) != tone for name, tone in tones.items() for other in beside[name])


def warnings(text):
    plan, places = parse_with_places(text, "plan")
    return [(each.line, each.message) for each in slips(plan, places, plan.signals)]


@pytest.mark.parametrize("seed", range(8))
def test_neighbours_differ_in_a_plan_that_says_nothing(seed):
    plan = parse_plan(random_station(seed))
    assert differ(plan) and not any(s.counts_axles for s in plan.sections.values())


def test_where_the_tones_run_out_axles_are_counted():
    pieces = [
        f"  - {{from: j{a}_{b}, to: end{a}_{b}_{n}, section: S{n}, length: 5}}\n"
        for a, b in itertools.combinations(range(17), 2)
        for n in (a, b)
    ]
    plan = parse_plan("strilka: 1\ntrack:\n" + "".join(pieces))
    assert differ(plan) and sum(s.counts_axles for s in plan.sections.values()) == 1


def test_a_line_all_at_one_frequency_alternates_its_cycles_in_any_order_of_pieces():
    plan = parse_plan(row(*["frequency: 25"] * 6, order=(0, 3, 5, 1, 4, 2)))
    assert differ(plan) and {s.circuit.tone.frequency_hz for s in plan.sections.values()} == {25}


def test_what_is_declared_is_kept_and_the_rest_gives_way():
    plan = parse_plan(
        row("", "frequency: 420, keying: 8, feed: N1", "detection: axles", "cycle: 1.86")
    )
    circuits = [section.circuit for section in plan.sections.values()]
    assert circuits[0].tone.frequency_hz != 420
    assert (circuits[1].tone, circuits[1].feed) == (Tone(420, 125), "n1")
    assert (circuits[2], circuits[3].tone) == (None, Tone(25, 1860))


def test_the_digest_follows_the_detection():
    bodies = ("", "detection: axles", "frequency: 780", "keying: 12", "feed: n1")
    assert len({parse_plan(row(body)).digest for body in bodies}) == len(bodies)


def test_both_stations_of_a_line_agree():
    one, other = split(site_of("detection").plan)
    assert all(one.sections[name] == other.sections[name] for name in ("Л1", "Л2", "Л3"))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("frequency: 480, keying: 8", "meets S0 (line 3, 480 Hz with keying 8) at n1"),
        ("frequency: 480, keying: 8", "Give S1 420 Hz with keying 8"),
        ("frequency: 430", "cannot be 430. Did you mean 420?"),
        ("frequency: 1e999", "cannot be inf"),
        ("frequency: 25Hz", "number with no unit"),
        ("detection: coded, frequency: 420", "Choose from 25, 50."),
        ("keying: 11", "Did you mean 12?"),
        ("frequency: 25, keying: 8", "is coded, and so has no keying"),
        ("detection: tonal, cycle: 1.6", "is tonal, and so has no cycle"),
        ("detection: axle", "Did you mean axles?"),
        ("detection: axles, frequency: 25", "counts axles, and so has no frequency"),
        ("feed: n0", "Choose from n2, n1"),
    ],
)
def test_a_bad_choice_is_refused_on_its_line(body, words):
    with pytest.raises(InputError) as caught:
        parse_plan(row("frequency: 480, keying: 8", body))
    [problem] = caught.value.problems
    assert problem.line == 4 and words in problem.message


def test_a_declared_circuit_that_is_too_long_is_warned_of():
    [(line, message)] = warnings(row("", "frequency: 780", length_m=2500))
    assert line == 4 and "works up to 1000 m, so it is cut into 3" in message


@pytest.mark.parametrize(
    ("aspects", "length_m", "words"),
    [(4, 499, "at least 1000 m"), (4, 550, "braking distance"), (4, 556, ""), (3, 300, "")],
)
def test_four_aspects_need_two_blocks_to_stop_in(aspects, length_m, words):
    signals = [f"  {n}: {{kind: block, at: n{n}, into: S{n}}}\n" for n in (1, 2, 3)]
    text = row(*["kind: block"] * 4, length_m=length_m)
    found = warnings(f"{text}aspects: {aspects}\nsignals:\n{''.join(signals)}")
    assert [words in each and "signal 2" in each for _, each in found] == [True] * bool(words)
