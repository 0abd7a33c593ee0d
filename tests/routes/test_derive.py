import pytest

from small_stations import signs, station
from strilka.errors import InputError
from strilka.routes.hostility import Hostility
from support import site_of

THROUGH = "w a L1; a b A; b c T1; c d B; d e L2"
LOOP = "w a L1; a 1.toe A; 1.plus {}; 1.minus {}; m 2.{} B; n 2.{} B; 2.toe b B; b stop T1"
# Two lines, with a crossover from point 1 on the upper to point 3 on the lower.
CROSSOVER = (
    "w1 a L1; a 1.toe A; 1.plus b A; b s1 T1; 1.minus x A;"
    "w2 c L2; c 3.plus B; 3.toe d B; d s2 T2; x 3.minus B"
)
ENTRIES = "E entry a A; F entry c B"


def paths(table):
    return {route.id: " ".join(route.sections) for route in table.routes}


def hostile(plan, table, one, other):
    ids, hostility = list(table.by_id), Hostility(plan, table.routes)
    forth, back = (
        table.by_id[b] in hostility.of(ids.index(a)) for a, b in ((one, other), (other, one))
    )
    assert forth == back
    return forth


def test_a_train_route_ends_at_a_signal_that_faces_its_way_or_at_the_limit():
    """RT-1."""
    _, table = station(THROUGH, "E entry a A; W exit b A; X exit c B")
    assert paths(table) == {"E-T1": "A T1", "W-L1": "A", "X-L2": "B"}
    assert [route.end_signal for route in table.routes] == ["X", None, None]


def test_a_train_route_passes_shunt_signals_and_tracks_and_ends_at_a_buffer_stop():
    """RT-1."""
    _, table = station("w a L1; a b A; b c T1; c d B; d stop T2", "E entry a A; M shunt c B")
    assert paths(table) == {"E-T2": "A T1 B T2", "M~T2": "B T2"}


def test_a_route_signal_ends_one_route_and_starts_the_next_and_a_block_signal_starts_none():
    """RT-1."""
    _, table = station(THROUGH, "E entry a A; R route b T1; 1 block d L2")
    assert paths(table) == {"E-A": "A", "R-L2": "T1 B"}


def test_a_signal_at_the_very_limit_has_a_departure_with_no_section():
    """RT-1."""
    _, table = station("w a L1; a b T1; b e L2", "E entry a T1; X exit b L2 shunt")
    assert paths(table) == {"E-T1": "T1", "X-L2": ""}


def test_a_shunt_ends_at_any_signal_on_a_track_or_at_the_limit():
    """RT-2."""
    track = "w a L1; a b A; b c B; c d C; d e T1; e f D; f g E; g h L2"
    _, table = station(
        track, "M1 shunt b B; M2 shunt c C; M3 shunt c B; X exit f E; Y exit e D shunt"
    )
    shunts = {name: path for name, path in paths(table).items() if "~" in name}
    assert shunts == {"M1~B": "B", "M2~T1": "C T1", "M3~A": "B A", "Y~D": "D"}


def test_the_main_route_has_fewest_points_in_minus_however_long():
    """RT-3."""
    _, table = station(LOOP.format("m A 900", "n A 10", "plus", "minus"), "E entry a A")
    assert [(r.id, r.main, signs(r.points)) for r in table.routes] == [
        ("E-T1", True, "1+ 2+"),
        ("E-T1/1", False, "1- 2-"),
    ]


@pytest.mark.parametrize(("plus_m", "main"), [(99, "1+ 2-"), (101, "1- 2+")])
def test_then_the_least_length(plus_m, main):
    """RT-3."""
    _, table = station(LOOP.format(f"m A {plus_m}", "n A 100", "minus", "plus"), "E entry a A")
    assert [signs(route.points) for route in table.routes if route.main] == [main]


@pytest.mark.parametrize(
    ("variants", "minuses"), [(0, [0]), (3, [0, 2, 2, 2]), (4, [0, 2, 2, 2, 2])]
)
def test_the_best_variants_are_kept_of_a_million_paths(variants, minuses):
    """RT-3."""
    loops = "".join(
        f"n{n} p{n}.toe S{n}; p{n}.plus q{n}.plus S{n}; p{n}.minus q{n}.minus S{n};"
        f"q{n}.toe n{n + 1} S{n};"
        for n in range(20)
    )
    _, table = station(f"w n0 L1; {loops}", "E entry n0 S0", extra=f"variants: {variants}")
    assert [signs(route.points).count("-") for route in table.routes] == minuses


def test_a_pair_in_two_positions_is_no_route():
    """RT-3."""
    _, table = station(LOOP.format("m A", "n A", "minus", "plus"), "E entry a A", pairs="1 2")
    assert table.routes == ()


def test_a_section_entered_twice_is_no_route():
    """RT-3: round a balloon loop."""
    _, table = station("w a L1; a 1.toe A; 1.plus b A; b c B; c 1.minus A", "E entry a A")
    assert table.routes == ()


def test_a_diamond_is_crossed_straight_and_its_routes_are_hostile():
    """RT-1, RT-5."""
    plan, table = station(
        "w a L1; a b X; b s T1; v c L2; c d X; d t T2", "E entry a X; F entry c X"
    )
    assert paths(table) == {"E-T1": "X T1", "F-T2": "X T2"}
    assert hostile(plan, table, "E-T1", "F-T2")


@pytest.mark.parametrize("pairs", ["1 3", ""])
def test_the_far_end_of_a_crossover_leads_away_paired_or_not(pairs):
    """RT-4."""
    plan, table = station(CROSSOVER, ENTRIES, pairs=pairs)
    flanks = {route.id: signs(route.flank) for route in table.routes}
    assert flanks == {"E-T1": "3+", "E-T2": "", "F-T2": "1+"}
    assert not hostile(plan, table, "E-T1", "F-T2")


@pytest.mark.parametrize(("into", "alone"), [("A", ()), ("B", ("1",))])
def test_only_a_signal_that_faces_the_route_protects(into, alone):
    """RT-4. Facing away, it leaves the work to point 3, which its own shunt needs in minus."""
    _, table = station(CROSSOVER, f"{ENTRIES}; M shunt x {into}")
    assert (table.by_id["E-T1"].flank, table.by_id["E-T1"].signals_alone) == ({}, alone)


def test_a_partner_follows_even_behind_a_signal():
    """RT-4."""
    _, table = station(CROSSOVER, f"{ENTRIES}; M shunt x A", pairs="1 3")
    assert signs(table.by_id["E-T1"].flank) == "3+"


def test_a_point_met_at_its_toe_cannot_protect_and_both_its_legs_are_searched():
    """RT-4. A flank point brings its partner."""
    track = (
        "w a L1; a 1.toe A; 1.plus s A; 1.minus b A; b 2.toe B; 2.plus c B; 2.minus d B;"
        "c 3.plus C; 3.minus s1 C; 3.toe s2 C; d 4.minus D; 4.plus s3 D; 4.toe s4 D;"
        "5.toe s5 Z; 5.plus s6 Z; 5.minus s7 Z"
    )
    _, table = station(track, "E entry a A", pairs="4 5")
    assert table.by_id["E-A"].flank == {"3": "-", "4": "+", "5": "+"}


def test_a_point_wanted_both_ways_by_compatible_routes_is_a_flank_point_for_neither():
    """RT-4: point 5 lies between two lines, with a leg to each."""
    track = (
        "w1 a L1; a 1.toe A; 1.plus b A; b s1 T1; 1.minus x A;"
        "w2 c L2; c 3.toe B; 3.plus d B; d s2 T2; 3.minus y B;"
        "x 5.plus C; y 5.minus C; 5.toe e C; e s3 T3"
    )
    plan, table = station(track, ENTRIES)
    upper, lower = table.by_id["E-T1"], table.by_id["F-T2"]
    assert (upper.flank, upper.signals_alone) == ({}, ("1",))
    assert (lower.flank, lower.signals_alone) == ({}, ("3",))
    assert not hostile(plan, table, "E-T1", "F-T2")
    _, alone = station(track, "E entry a A")
    assert (alone.by_id["E-T1"].flank, alone.by_id["E-T1"].signals_alone) == ({"5": "-"}, ())


def test_a_pair_wanted_both_ways_makes_routes_hostile_that_share_no_section():
    """RT-5."""
    track = "w a L1; a 1.toe A; 1.plus s A; 1.minus b A; b t T1; v c L2; c 3.toe B; 3.plus d B;"
    plan, table = station(f"{track} d u T2; 3.minus r B", ENTRIES, pairs="1 3")
    assert hostile(plan, table, "E-T1", "F-T2")
    assert not hostile(plan, table, "E-A", "F-T2")


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Ч-4П", "Н-4П", True),
        ("Ч-4П", "М1~4П", True),
        ("Ч-4П", "Ч-ІІП", True),
        ("Ч-4П", "Н3-1ЧН", True),
        ("Ч-4П", "М2~4П", True),
        ("Ч-4П", "Н-3П", False),
        ("Ч-ІІП", "Ч2-1НН", False),
        ("Н4-1ЧН", "Ч4-1НН", False),
        ("М2~4П", "М1~4П", False),
    ],
)
def test_hostility_at_a_passing_station(one, other, expected):
    """RT-5, RT-6."""
    site = site_of("lisova")
    assert hostile(site.plan, site.table, one, other) is expected


@pytest.mark.parametrize(("middle", "expected"), [("X", True), ("T1", False)])
def test_opposing_shunts_may_meet_on_a_track_but_not_in_a_throat(middle, expected):
    """RT-5, RT-6."""
    signals = "M1 shunt a A; M2 shunt d B; M3 shunt c B; M4 shunt b A"
    plan, table = station(f"w a W; a b A; b c {middle}; c d B; d e E", signals)
    assert hostile(plan, table, f"M1~{middle}", f"M2~{middle}") is expected


def test_opposing_shunts_up_to_signals_that_stand_back_to_back():
    """RT-6."""
    signals = "M1 shunt a A; M2 shunt c B; M3 shunt b B; M4 shunt b A"
    plan, table = station("w a W; a b A; b c B; c e E", signals)
    assert not hostile(plan, table, "M1~A", "M2~B")
    assert hostile(plan, table, "M3~E", "M2~B")


def test_helsinki_has_281_main_train_routes():
    """RT-1, RT-3."""
    assert sum(r.main and r.kind == "train" for r in site_of("helsinki").table.routes) == 281


def test_ids_stay_apart_when_names_hold_hyphens():
    _, table = station("w a L1; a s C; v b L2; b t B-C", "A-B entry a C; A entry b B-C")
    assert list(table.by_id) == ["A-B-C", "A-B-C'"]


@pytest.mark.parametrize(
    ("limit", "says"),
    [("derive.MOST_ROUTES", "more than 1 routes"), ("search.MOST_STEPS", "paths")],
)
def test_past_a_limit_there_is_an_error_and_never_a_part_of_the_table(monkeypatch, limit, says):
    monkeypatch.setattr(f"strilka.routes.{limit}", 1)
    with pytest.raises(InputError, match=says):
        station(CROSSOVER, ENTRIES)
