"""The two ends of a line are proved against the link, and a flawed handshake is refuted."""

from dataclasses import replace

import pytest

from bridging import bridge
from faulty_tables import with_routes
from strilka.bus.roster import Roster
from strilka.bus.site import Site
from strilka.logic.build import build_logic
from strilka.logic.expr import FALSE, TRUE
from strilka.proof.lesson import Lessons
from strilka.proof.line import handshake
from strilka.proof.line.end import SILENCE
from strilka.proof.line.handshake import Breach
from strilka.proof.line.link import Backlog
from strilka.proof.line.verdict import lines_of, prove_line
from strilka.proof.properties.model import Kind
from strilka.proof.prover import prove
from strilka.proof.vacuity import vacuity
from strilka.routes.choice import choose_route
from strilka_hil.rig import Rig
from support import SCENARIOS, site_from, site_of

TWO = (SCENARIOS / "rules" / "plans" / "two-stations.yaml").read_text(encoding="utf-8")
NO_BLOCK_SIGNALS = "".join(line for line in TWO.splitlines(True) if "block, at" not in line)
ONE_STATION = "stations:\n  Both: {sections: [АП, БП]}\n"
SEMI = "lines:\n  L: {section: Л1, block: semi-automatic}\n"
PLANS = {
    "automatic": TWO,
    "semi-automatic": NO_BLOCK_SIGNALS + SEMI,
    "automatic in one station": TWO + ONE_STATION,
    "semi-automatic in one station": NO_BLOCK_SIGNALS + SEMI + ONE_STATION,
}


def stations(name, *flaw):
    whole = site_from(PLANS[name])
    sites = Roster(whole).stations
    logics = [build_logic(each.plan, each.table) for each in sites]
    return whole, sites, [bridge(logic, *flaw) if flaw else logic for logic in logics]


def line_verdict(name, *flaw):
    whole, _, logics = stations(name, *flaw)
    (line,) = lines_of(whole.plan, logics)
    return prove_line(line)


@pytest.mark.parametrize("name", PLANS)
def test_a_line_and_its_stations_are_proved_and_work_both_ways(name):
    """BL-1, BL-2, BL-3, BL-4, SY-2."""
    assert line_verdict(name).result == "proved"
    _, sites, logics = stations(name)
    assert len(sites) == (1 if "one station" in name else 2)
    for site, logic in zip(sites, logics, strict=True):
        verdict = prove(site.plan, site.table, logic)
        assert verdict.result == "proved"
        kinds = {each.kind for each in verdict.system.properties}
        assert Kind.DIRECTION in kinds
        assert (Kind.ONE_TRAIN in kinds) == ("semi" in name)
        assert vacuity(site.plan, site.table, logic) == ([], [])


def test_like_lines_have_one_shape():
    whole = site_of("demo")
    logics = [build_logic(each.plan, each.table) for each in Roster(whole).stations]
    lines = lines_of(whole.plan, logics)
    assert (len(lines), len({line.shapes for line in lines})) == (3, 1)


@pytest.mark.parametrize(
    ("name", "role", "contact", "constant"),
    [
        ("automatic", "sending", "consent", FALSE),
        ("automatic", "sending", "far_consent", TRUE),
        ("automatic", "may_yield", "claim", FALSE),
        ("automatic", "turn_accepted", "far_consent", FALSE),
        ("automatic", "receiving", "sending", FALSE),
        ("automatic", "vacant", "restored", TRUE),
        ("semi-automatic", "sending", "claim", TRUE),
        ("automatic in one station", "may_yield", "claim", FALSE),
    ],
)
def test_a_handshake_that_lacks_a_term_is_refuted(name, role, contact, constant):
    """BL-3, BL-4."""
    verdict = line_verdict(name, "end", role, contact, constant)
    assert verdict.result == "refuted"
    assert len(list(verdict.story())) == len(verdict.finding.run) > 1


def test_two_ends_that_claim_at_once_are_the_shortest_breach():
    """BL-3: the right is at neither end after a cold start, and each would yield to the other."""
    verdict = line_verdict("semi-automatic", "end", "may_yield", "claim", FALSE)
    assert verdict.finding.breach is Breach.BOTH_SEND
    assert verdict.text == "Line L: both ends have the right to send trains."


def test_a_search_that_is_cut_short_proves_nothing(monkeypatch):
    monkeypatch.setattr(handshake, "MOST_STATES", 50)
    monkeypatch.setattr("strilka.proof.line.verdict.explore", handshake.explore.__wrapped__)
    assert line_verdict("automatic").result == "unknown"


def test_the_link_may_lose_repeat_and_delay_but_keeps_order():
    """SY-2."""
    backlog = Backlog().said(1, False).said(1, False).said(8, False).said(0, False)
    left = dict(backlog.hearings())
    assert set(left) == {SILENCE, 1, 8, 0}
    assert left[SILENCE] == left[1] == backlog
    assert set(dict(left[8].hearings())) == {SILENCE, 8, 0}


@pytest.mark.parametrize(
    ("name", "kind", "role", "contact", "constant", "broken"),
    [
        ("automatic", "route", "usable", "sending", TRUE, Kind.DIRECTION),
        ("automatic", "signal", "permits_train", "receiving", TRUE, Kind.DIRECTION),
        ("automatic", "end", "vacant", "vacant", TRUE, Kind.DIRECTION),
        ("automatic", "end", "vacant", "active", FALSE, Kind.DIRECTION),
        ("automatic", "end", "overlooking", "overlook_limit", FALSE, Kind.DIRECTION),
        ("automatic", "route", "clear", "dark_ahead", FALSE, Kind.BLOCK),
        ("automatic", "signal", "permits_train", "dark", FALSE, Kind.BLOCK),
        ("automatic", "signal", "next_open", "far_signal_open", TRUE, Kind.ASPECT),
        ("automatic", "end", "signal_open", "firm", TRUE, Kind.ASPECT),
        ("semi-automatic", "end", "may_yield", "willing", TRUE, Kind.ONE_TRAIN),
        ("semi-automatic", "end", "arrival_accepted", "came", TRUE, Kind.ONE_TRAIN),
        ("semi-automatic", "end", "vacant", "far_may_send", FALSE, Kind.ONE_TRAIN),
        ("automatic", "end", "vacant", "just_occupied", FALSE, Kind.DIRECTION),
        ("semi-automatic", "end", "sending", "just_occupied", FALSE, Kind.ONE_TRAIN),
    ],
)
def test_a_station_that_misuses_its_line_is_refuted(name, kind, role, contact, constant, broken):
    """BL-1, BL-2, BL-3, BL-4, DC-4."""
    _, (site, _), (logic, _) = stations(name, kind, role, contact, constant)
    (refutation,) = prove(site.plan, site.table, logic, first_failure=True).refutations
    assert refutation.property.kind in (broken, Kind.CALLING)


@pytest.mark.parametrize("name", ["automatic", "semi-automatic"])
def test_a_faulty_departure_against_the_usual_direction_has_its_scenario(name):
    """RT-7, BL-3, BL-4."""
    whole, (_, proper), (_, proper_logic) = stations(name)
    route = next(each for each in proper.table.routes if each.start == "НБ" and each.to == "Л3")
    faulty = Site(whole.plan, with_routes(whole.table, replace(route, points={})))
    site = Roster(faulty).stations[1]
    logic = build_logic(site.plan, site.table)
    (refutation,) = prove(site.plan, site.table, logic).refutations
    lessons = Lessons(site.plan, (site.table, logic), (proper.table, proper_logic), choose_route)
    *steps, last = lessons.lines(refutation)
    for rig in (Rig(faulty), Rig(whole)):
        assert all(rig.do(line).ok for line in steps), steps
        assert rig.do(last).ok == (rig.site is whole)
