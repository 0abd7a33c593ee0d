"""The proof and the scenarios have teeth: no term of a template can be dropped unnoticed."""

import importlib.util
import random

import pytest

from strilka.logic.build import build_logic
from strilka_hil.mutants import all_mutants, mutants_of
from strilka_hil.mutation import Ledger
from strilka_hil.trial import Trial
from support import SCENARIOS, site_of

LEDGER = Ledger.read(SCENARIOS)
MUTANTS = {mutant.key: mutant for mutant in all_mutants()}
UPDATE = "run python -m strilka_hil.mutation --new hil/scenarios"


@pytest.fixture(scope="module")
def trial():
    return Trial(SCENARIOS)


def each_mutant():
    """A seeded sample runs by default. A harmless one needs every check, and so is always long."""
    chance, sample = random.Random(1), set()
    for keys, count in ((LEDGER.refuted, 10), (LEDGER.failed, 5)):
        sample.update(chance.sample(sorted(keys), count))
    return [pytest.param(key, marks=() if key in sample else pytest.mark.long) for key in MUTANTS]


@pytest.mark.parametrize("key", each_mutant())
def test_a_mutant_is_killed_or_is_listed_as_harmless(trial, key):
    mutant, killer = MUTANTS[key], LEDGER.killer(key)
    if not (killer and trial.kills(killer, mutant)):
        killer = trial.killer(mutant, LEDGER.likely(key))
    if key in LEDGER.harmless:
        assert killer is None, f"it is listed as harmless, but is killed: {UPDATE}"
    else:
        assert killer, "it survives: add a scenario, delete the term, or list it with the reason"


def test_the_ledger_lists_each_mutant_once_and_no_other():
    listed = [*LEDGER.refuted, *LEDGER.failed, *LEDGER.harmless]
    assert sorted(listed) == sorted(MUTANTS), UPDATE
    assert all(reason.strip() for reason in LEDGER.harmless.values())


def test_every_operand_and_gate_is_a_term_and_annotations_are_not(tmp_path):
    path = tmp_path / "lamp.py"
    path.write_text(
        "def f(a: int | None):\n"
        "    x: int | None = a & (b | a) & all_of(c) & ~any_of(d) & any_of(e)\n"
        "    x &= a\n"
    )
    spec = importlib.util.spec_from_file_location("lamp", path)
    found = [(m.key, m.stand_in) for m in mutants_of(importlib.util.module_from_spec(spec))]
    assert found == [
        ("lamp.f: & a", "TRUE"),
        ("lamp.f: & b | a", "TRUE"),
        ("lamp.f: | b", "FALSE"),
        ("lamp.f: | a", "FALSE"),
        ("lamp.f: & all_of(c)", "TRUE"),
        ("lamp.f: & ~any_of(d)", "TRUE"),
        ("lamp.f: & any_of(e)", "TRUE"),
        ("lamp.f: any_of(e)", "FALSE"),
        ("lamp.f: & a #2", "TRUE"),
    ]


def test_a_mutant_lacks_its_term_and_leaves_the_templates_whole():
    """TD-1."""
    site = site_of("small")
    sound = build_logic(site.plan, site.table)
    mutant = MUTANTS["section.detection: & section.reported"].build(site)
    reads = {
        n: "clear" if s.kind == "block" else "reads_clear" for n, s in site.plan.sections.items()
    }
    assert set(mutant.listing()) - set(sound.listing()) == {
        f"[section {name} occupied] = ~[section {name} {role}]" for name, role in reads.items()
    }
    assert build_logic(site.plan, site.table).digest == sound.digest


def test_a_term_is_dropped_for_the_templates_that_import_its_function():
    """BL-1: `ahead` has the function, and `code` and `line` call it."""
    site = site_of("small")
    mutant = MUTANTS["ahead.ahead_of_signal: & signal.green_code"].build(site)
    changed = set(mutant.listing()) - set(build_logic(site.plan, site.table).listing())
    assert any(line.startswith("[code ") for line in changed)


def test_every_station_is_mutated(trial):
    """BL-4: only the second station of the plan takes the line in this scenario."""
    mutant = MUTANTS["line.one_train: & ~granted(end)"]
    assert trial.kills("line/consent-is-not-kept.scn", mutant)
    assert not trial.kills("line/consent-outlasts-a-shunt.scn", mutant)
