"""Another model checker gives the same verdicts."""

import subprocess

import pytest

from faulty_tables import with_routes, without
from strilka.logic.build import build_logic
from strilka.proof.aiger import write_aiger
from strilka.proof.hints.model import Hint
from strilka.proof.induction import Induction
from strilka.proof.prover import prove
from strilka.proof.solver import Deadline
from support import site_of, system_tool

LISOVA = site_of("lisova")


@pytest.fixture
def abc(tmp_path):
    tool = system_tool("berkeley-abc", "abc")

    def judge(system, invariants):
        (tmp_path / "model.aig").write_bytes(write_aiger((system, invariants)))
        command = [tool, "-c", "read model.aig; pdr"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    return judge


def verdict_on(table):
    return prove(LISOVA.plan, table, build_logic(LISOVA.plan, table))


def test_abc_proves_lisova(abc):
    verdict = verdict_on(LISOVA.table)
    assert "Property proved" in abc(verdict.system, verdict.invariants)


def test_abc_finds_the_fault_in_a_table(abc):
    verdict = verdict_on(with_routes(LISOVA.table, without(LISOVA.table.by_id["Ч-4П"], "6")))
    assert "was asserted" in abc(verdict.system, verdict.invariants)


@pytest.mark.parametrize("from_the_start", [False, True])
def test_abc_does_not_take_an_invariant_on_trust(abc, from_the_start):
    system = verdict_on(LISOVA.table).system
    is_set = system.logic.relay("route", "Ч-4П", "set")
    induction = Induction(system, [Hint([], [is_set if from_the_start else ~is_set])], Deadline(0))
    induction.candidates[0].kept = [0]
    assert "was asserted" in abc(system, induction.invariants())
