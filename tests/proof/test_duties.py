"""A flaw in the rest of a station's work is refuted, by the property that is about it."""

import pytest

from bridging import bridge
from strilka.logic.build import build_logic
from strilka.logic.expr import FALSE, TRUE
from strilka.proof.properties.model import Kind
from strilka.proof.prover import prove
from support import SCENARIOS, site_from

PLAN = """
strilka: 1
name: Fork
track:
  - {from: far, to: limit, section: L, length: 1500}
  - {from: limit, to: m, section: A, length: 100}
  - {from: m, to: n, section: B, length: 100}
  - {from: n, to: 1.toe, section: P, length: 50}
  - {from: 1.plus, to: a, section: P, length: 50}
  - {from: 1.minus, to: b, section: P, length: 50}
  - {from: a, to: c, section: T1, length: 800}
  - {from: b, to: d, section: T2, length: 800}
  - {from: c, to: 2.plus, section: Q, length: 50}
  - {from: d, to: 2.minus, section: Q, length: 50}
  - {from: 2.toe, to: e, section: Q, length: 50}
  - {from: e, to: edge, section: M, length: 1500}
sections:
  L: {kind: block}
  M: {kind: block}
  T1: {kind: track, detection: axles}
  T2: {kind: track}
points:
  1: {turnout: 1/18}
signals:
  In: {kind: entry, at: limit, into: A, shunt: true}
  Back: {kind: shunt, at: m, into: A}
  X1: {kind: exit, at: c, into: Q}
  X2: {kind: exit, at: d, into: Q}
"""
FORK = site_from(PLAN)

FLAWS = [
    ("signal", "shows_calling_on", "confirm_accepted", TRUE, Kind.CALLING),
    ("signal", "shows_calling_on", "calling_limit", FALSE, Kind.CALLING),
    ("signal", "shows_calling_on", "lying", TRUE, Kind.CALLING),
    ("signal", "shows_calling_on", "intact", TRUE, Kind.CALLING),
    ("section", "on_dummy", "confirm_accepted", TRUE, Kind.DUMMY),
    ("section", "entered_clear", "held", FALSE, Kind.DUMMY),
    ("pair", "entered_plus", "held_plus", FALSE, Kind.DUMMY),
    ("pair", "free", "blocked", FALSE, Kind.THROW),
    ("pair", "start_minus", "confirm_accepted", TRUE, Kind.THROW),
    ("section", "usable", "blocked", FALSE, Kind.PROTECTED),
    ("section", "usable", "fenced", FALSE, Kind.PROTECTED),
    ("route", "usable", "blocked", FALSE, Kind.PROTECTED),
    ("pair", "give_accepted", "active", FALSE, Kind.PROTECTED),
    ("section", "turned_back", "taken", TRUE, Kind.RELEASE),
    ("signal", "stripe", "set", TRUE, Kind.ASPECT),
    ("code", "yellow", "firm", TRUE, Kind.CODE),
    ("code", "green", "short_of_green", FALSE, Kind.CODE),
    ("section", "resetting", "confirm_accepted", TRUE, Kind.RESET),
]


def test_the_sound_logic_is_proved():
    verdict = prove(FORK.plan, FORK.table, build_logic(FORK.plan, FORK.table))
    assert verdict.result == "proved"
    assert {each.kind for each in verdict.system.properties} >= {flaw[-1] for flaw in FLAWS}


@pytest.mark.parametrize(("kind", "role", "contact", "constant", "broken"), FLAWS)
def test_a_flaw_is_refuted(kind, role, contact, constant, broken):
    """SG-1, SG-2, RT-5, RT-15, RT-17, RT-18, PT-4, OB-1, TD-3, DC-4."""
    logic = bridge(build_logic(FORK.plan, FORK.table), kind, role, contact, constant)
    (refutation,) = prove(FORK.plan, FORK.table, logic, first_failure=True).refutations
    assert refutation.property.kind is broken


def test_one_entry_for_two_routes_is_refuted():
    """RT-18: routes over the two ends of a crossover can stand at once."""
    site = site_from((SCENARIOS / "rules/plans/crossover.yaml").read_text(encoding="utf-8"))
    logic = bridge(build_logic(site.plan, site.table), "route", "lockable", "entry_unused", TRUE)
    (refutation,) = prove(site.plan, site.table, logic, first_failure=True).refutations
    assert refutation.text.endswith("serves a second route.")


def test_calling_on_that_lasts_too_long_is_refuted():
    """SG-2."""
    lax = site_from(PLAN + "timings: {calling_on: 121}\n")
    logic = build_logic(lax.plan, lax.table)
    (refutation,) = prove(FORK.plan, FORK.table, logic, first_failure=True).refutations
    assert refutation.text.endswith("but its time is up.")
