"""Sound stations of every shape are proved, and not because nothing can happen in them."""

import pytest

from odd_stations import odd_station
from strilka.bus.roster import Roster
from strilka.logic.build import build_logic
from strilka.proof import induction
from strilka.proof.attempts import running_order
from strilka.proof.line.verdict import lines_of, prove_line
from strilka.proof.properties.model import Kind
from strilka.proof.prover import prove
from strilka.proof.vacuity import Vacuity, vacuity
from strilka_hil.random_station import random_line, random_station
from support import STATIONS, site_from, site_of


def seeds(usual, count):
    more = (
        pytest.param(seed, marks=pytest.mark.long) for seed in range(count) if seed not in usual
    )
    return [*usual, *more]


def proved(whole):
    """The kinds of property that were proved, and what the trial runs could not do."""
    kinds, idle, logics = set(), Vacuity([], []), []
    for site in Roster(whole).stations:
        logics.append(logic := build_logic(site.plan, site.table))
        verdict = prove(site.plan, site.table, logic)
        assert verdict.result == "proved", [each.text for each in verdict.refutations]
        kinds.update(each.kind for each in verdict.system.properties)
        for names, more in zip(idle, vacuity(site.plan, site.table, logic), strict=True):
            names += more
    assert all(prove_line(line).result == "proved" for line in lines_of(whole.plan, logics))
    return kinds, idle


def lisova_with(more):
    return site_from((STATIONS / "lisova.yaml").read_text(encoding="utf-8") + more)


def two_stations(block_signals):
    """Two passing loops, with a single line of three blocks between them."""
    track, signals = [], []
    for s, west, east in (("A", "edge1", "l0"), ("B", "l3", "edge2")):
        for side, outer, number in (("w", west, 1), ("e", east, 2)):
            point, throat = f"{s}{number}", f"{s}{side}"
            track += [(outer, f"{point}.toe", throat)]
            signals += [f"{throat}: {{kind: entry, at: {outer}, into: {throat}}}"]
            for leg in ("plus", "minus"):
                joint = f"{throat}{leg}"
                track += [(f"{point}.{leg}", joint, throat)]
                signals += [f"{joint}: {{kind: exit, at: {joint}, into: {throat}, shunt: true}}"]
        track += [(f"{s}w{leg}", f"{s}e{leg}", f"{s}{leg}") for leg in ("plus", "minus")]
    blocks = [("far1", "edge1", "W"), ("edge2", "far2", "E")]
    blocks += [(f"l{n}", f"l{n + 1}", f"L{n}") for n in range(3)]
    for n in (1, 2) if block_signals else ():
        signals += [f"up{n}: {{kind: block, at: l{n}, into: L{n}}}"]
        signals += [f"down{n}: {{kind: block, at: l{n}, into: L{n - 1}}}"]
    lines = ["strilka: 1", "name: Two", "aspects: 4", "track:"]
    lines += [
        f"  - {{from: {a}, to: {b}, section: {s}, length: 900}}" for a, b, s in track + blocks
    ]
    lines += ["sections:", *(f"  {s}: {{kind: block}}" for _, _, s in blocks)]
    lines += [f"  {s}{leg}: {{kind: track}}" for s in "AB" for leg in ("plus", "minus")]
    return site_from("\n".join([*lines, "signals:", *(f"  {each}" for each in signals)]))


@pytest.mark.parametrize(
    "name",
    [
        *("lisova", "stepova", "seven-blocks", "crossing-163", "demo", "detection"),
        pytest.param("helsinki", marks=pytest.mark.long),
    ],
)
def test_the_stations_are_proved_and_every_signal_and_route_works(name):
    """RT-4, RT-5, RT-10, RT-11, RT-12, RT-13, RT-14, RT-16, PT-1, SG-1, SG-3, BL-1, SY-3."""
    kinds, idle = proved(site_of(name))
    assert idle == ([], [])
    if name == "helsinki":
        assert kinds >= set(Kind) - {Kind.DIRECTION, Kind.ONE_TRAIN, Kind.HANDSHAKE, Kind.RESET}


@pytest.mark.parametrize("block_signals", [False, True])
def test_a_line_between_two_stations_is_proved(block_signals):
    """BL-1, BL-3."""
    kinds, idle = proved(two_stations(block_signals))
    assert Kind.DIRECTION in kinds
    assert idle == ([], [])


def test_an_exit_signal_heeds_a_block_signal_at_the_limit():
    """BL-1, SG-3: which may be at stop for want of a lamp."""
    assert proved(lisova_with("  B: {kind: block, at: e1, into: 1НН}\n"))[1] == ([], [])


@pytest.mark.parametrize("seed", seeds((0, 1, 2), 150))
def test_random_stations_are_proved(seed):
    """RT-6, RT-13: the first three have shunts of one section."""
    assert proved(site_from(random_station(seed)))[1] == ([], [])


@pytest.mark.parametrize("seed", seeds((0,), 40))
def test_random_lines_are_proved(seed):
    """BL-3, BL-4."""
    assert proved(site_from(random_line(seed)))[1] == ([], [])


@pytest.mark.parametrize("seed", seeds((*range(20), 38, 55), 1000))
def test_odd_stations_are_proved(seed):
    """BL-3: 0 has a signal at the limit of a closed line, and 55 a line that loops back."""
    site = site_from(odd_station(seed))
    for name in proved(site)[1].never_used:
        # A trial run cannot follow a route that leads back into the section that it came from.
        order = running_order(site.plan, site.table.by_id[name])
        assert len(set(order)) < len(order)


@pytest.fixture
def solvers(monkeypatch):
    """Divides even a small plan. Tells of each solver whether it was a district's."""
    monkeypatch.setattr(induction, "SMALL_NET", 0)
    monkeypatch.setattr("strilka.proof.districts.LARGE_NET", 0)
    monkeypatch.setattr("strilka.proof.districts._SMALL", 500)
    told, made, districts, step = [], [], induction.Districts, induction.Step

    def divide(system):
        made.append(districts(system))
        return made[-1]

    def start(solver, gates):
        told.append(gates is made[-1].gates)
        return step(solver, gates)

    monkeypatch.setattr(induction, "Districts", divide)
    monkeypatch.setattr(induction, "Step", start)
    return told


def test_a_station_divided_into_districts_is_proved_without_the_whole(solvers):
    proved(two_stations(block_signals=True))
    assert set(solvers) == {True}


def test_a_throat_that_is_cut_into_many_districts_is_still_proved(solvers, monkeypatch):
    monkeypatch.setattr("strilka.proof.districts._OVERLAP", 1)
    proved(site_of("lisova"))
    assert sum(solvers) > 1


def test_the_trial_runs_tell_of_a_signal_that_cannot_open():
    _, idle = proved(lisova_with("  М9: {kind: shunt, at: e2, into: 2НН}\n"))
    assert idle.never_open == ["М9"]
