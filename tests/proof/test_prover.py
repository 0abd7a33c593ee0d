"""The prover finds flaws in the logic itself, and believes neither its hints nor its solver."""

import subprocess
import sys
from dataclasses import replace

import pytest

from bridging import bridge
from faulty_tables import with_routes, without
from strilka.logic.build import build_logic
from strilka.logic.expr import FALSE, TRUE
from strilka.proof import induction, prover
from strilka.proof.hints.ghosts import hints_for
from strilka.proof.hints.model import Hint
from strilka.proof.properties.model import Kind
from strilka.proof.prover import prove
from strilka.proof.vacuity import vacuity
from support import site_of

LISOVA = site_of("lisova")


def bridged(site, kind, role, contact, constant):
    """The logic with a contact made constant in the equations of every relay of one role."""
    return bridge(build_logic(site.plan, site.table), kind, role, contact, constant)


RESPONSIBLE = {Kind.RELEASE, Kind.HELD, Kind.COLD, Kind.DUMMY, Kind.CALLING}
FLAWS = [
    ("route", "lying", "lies_plus", TRUE, {Kind.PATH, Kind.LOCKED}),
    ("route", "clear", "vacant", TRUE, {Kind.CLEAR, Kind.BLOCK}),
    ("pair", "may_move", "vacant", TRUE, {Kind.THROW}),
    ("pair", "free", "blocked", FALSE, {Kind.THROW}),
    ("route", "dropped", "full", FALSE, {Kind.RELEASE, Kind.HELD}),
    ("section", "passed", "just_occupied", TRUE, {Kind.RELEASE, Kind.HELD}),
    ("station", "confirm_accepted", "ripe", TRUE, RESPONSIBLE),
    ("section", "available", "held", FALSE, {Kind.HOSTILE}),
    ("signal", "permits_train", "open", TRUE, {Kind.REOPEN}),
    ("signal", "shows_green", "next_open", TRUE, {Kind.ASPECT}),
    ("signal", "firm", "lower_yellow_lamp", TRUE, {Kind.ASPECT}),
    ("section", "restored", "known_empty", TRUE, {Kind.COLD}),
]


@pytest.mark.parametrize(("kind", "role", "contact", "constant", "broken"), FLAWS)
def test_a_flaw_in_the_logic_is_refuted(kind, role, contact, constant, broken):
    """RT-5, RT-7, RT-10, RT-11, RT-12, RT-13, RT-16, PT-1, SG-1, SG-3, SY-2, SY-3."""
    logic = bridged(LISOVA, kind, role, contact, constant)
    verdict = prove(LISOVA.plan, LISOVA.table, logic, first_failure=True)
    assert verdict.result == "refuted"
    (refutation,) = verdict.refutations
    assert refutation.property.kind in broken
    assert verdict.result_of(refutation.property.kind) == "refuted"


def test_a_signal_that_stays_open_with_the_field_out_of_control_is_refuted():
    """SY-2. The route and its signal each check that, so it takes two flaws."""
    logic = bridged(LISOVA, "signal", "permits_shunt", "live", TRUE)
    logic = bridge(logic, "route", "usable", "live", TRUE)
    (refutation,) = prove(LISOVA.plan, LISOVA.table, logic, first_failure=True).refutations
    assert refutation.property.kind is Kind.LIVE


def test_a_trace_from_the_solver_is_told_with_nothing_needless():
    """PT-1."""
    logic = bridged(LISOVA, "pair", "free", "blocked", FALSE)
    (refutation,) = prove(LISOVA.plan, LISOVA.table, logic).refutations
    point = refutation.demand.name
    assert refutation.text.endswith(f"but point {point} is blocked.")
    assert len(refutation.story) == 2
    assert f"block is asked of point {point}" in refutation.story[0]
    assert "fails" not in "".join(refutation.story)


@pytest.mark.parametrize("role", ["clear_delay", "train_delay", "release_delay", "ripe"])
def test_a_timer_that_is_too_short_is_refuted(role):
    """TD-1, RT-14, RT-16, DC-4."""
    logic = build_logic(LISOVA.plan, LISOVA.table)
    timers = [
        replace(timer, duration_ms=timer.duration_ms - (timer.done.name.role == role))
        for timer in logic.timers
    ]
    logic = replace(logic, timers=timers)
    assert prove(LISOVA.plan, LISOVA.table, logic, first_failure=True).result == "refuted"


@pytest.mark.parametrize("small_net", [0, induction.SMALL_NET])
def test_false_hints_cannot_make_an_unsafe_table_pass(small_net, monkeypatch):
    monkeypatch.setattr(induction, "SMALL_NET", small_net)
    monkeypatch.setattr("strilka.proof.districts.LARGE_NET", small_net)
    table = with_routes(LISOVA.table, without(LISOVA.table.by_id["Ч-4П"], "6СП"))
    logic = build_logic(LISOVA.plan, table)
    asked, is_set = (logic.relay("route", "Ч-4П", role) for role in ("asked", "set"))
    lies = [
        Hint([], [FALSE]),
        Hint([], [~is_set]),
        Hint([], [~is_set], shortcut=True),
        Hint([], [is_set & ~asked]),
    ]
    verdict = prove(LISOVA.plan, table, logic, hints=lambda s: [*lies, *hints_for(s.spec, table)])
    assert verdict.result == "refuted"


def test_without_hints_a_safe_logic_is_unknown_and_not_refuted():
    logic = build_logic(LISOVA.plan, LISOVA.table)
    verdict = prove(LISOVA.plan, LISOVA.table, logic, hints=lambda system: [], search_cycles=2)
    assert (verdict.result, verdict.refutations) == ("unknown", [])


def test_nothing_is_proved_once_the_time_is_up():
    verdict = prove(
        LISOVA.plan, LISOVA.table, build_logic(LISOVA.plan, LISOVA.table), time_limit_s=0
    )
    assert verdict.result == "unknown"
    assert {verdict.result_of(kind) for kind in Kind} == {"unknown"}


def test_a_trace_that_breaks_nothing_is_not_believed(monkeypatch):
    logic = build_logic(LISOVA.plan, LISOVA.table)
    monkeypatch.setattr(prover, "shortest_breach", lambda *_: [bytes(logic.input_count)])
    with pytest.raises(AssertionError, match="breaks no property"):
        prove(LISOVA.plan, LISOVA.table, logic, hints=lambda system: [])


def test_the_ghosts_leave_the_logic_as_it_was():
    logic = build_logic(LISOVA.plan, LISOVA.table)
    listing = list(logic.listing())
    watched = prove(LISOVA.plan, LISOVA.table, logic).system.spec.watched
    assert list(logic.listing()) == listing
    assert [relay.index for relay in watched.relays] == list(range(len(watched.relays)))


def test_logic_that_is_safe_by_never_releasing_is_shown_up():
    logic = bridged(LISOVA, "passage", "locked", "passed", FALSE)
    assert len(vacuity(LISOVA.plan, LISOVA.table, logic).never_used) == len(LISOVA.table.routes)


def test_the_properties_load_nothing_of_route_derivation_or_the_templates():
    code = "import sys, strilka.proof.properties.specification; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    ours = {name for name in loaded.stdout.split() if name.startswith("strilka.")}
    assert {name for name in ours if name.split(".")[1] in ("logic", "routes")} == {
        "strilka.logic",
        "strilka.logic.causes",
        "strilka.logic.circuit",
        "strilka.logic.expr",
    }
