"""`strilka prove`, and the proof that stands between a plan and a running station."""

import json
import subprocess
import sys

import pytest
import typer

from faulty_tables import with_routes, without
from strilka.bus.site import Site
from strilka.cli.prove import require_proof
from strilka.logic.build import build_logic
from strilka.proof import cache
from strilka.routes.tables.writer import write_table
from support import STATIONS, site_of

pytestmark = pytest.mark.live

LISOVA, PLAN = site_of("lisova"), STATIONS / "lisova.yaml"
FAULTY = with_routes(
    LISOVA.table,
    without(LISOVA.table.by_id["Ч-4П"], "6СП"),
    without(LISOVA.table.by_id["Н-ІІП"], "5"),
)


def strilka(*words):
    command = [sys.executable, "-m", "strilka", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def test_the_report_of_a_proof(tmp_path):
    done = strilka("prove", PLAN, "--json", "--aiger", tmp_path / "model.aig")
    report = json.loads(done.stdout)
    assert (done.returncode, report["result"]) == (0, "proved")
    assert report["logic_hash"] == build_logic(LISOVA.plan, LISOVA.table).digest.hex()
    assert {each["result"] for each in report["properties"]} == {"proved"}
    assert "At most one command comes in a cycle." in report["assumptions"]
    assert report["differences"] == report["refutations"] == []
    assert report["vacuity"]["routes_never_used"] == []
    assert "proving" in done.stderr
    assert (tmp_path / "model.aig").read_bytes().startswith(b"aig ")


def test_unknown_is_never_shown_as_proved():
    done = strilka("prove", PLAN, "--time-limit", "0.000001")
    assert done.returncode == 1
    assert done.stdout.endswith("Lisova: unknown. The time limit ran out.\n")
    assert not [line for line in done.stdout.splitlines() if line.split()[:1] == ["proved"]]


def test_a_refutation_is_a_scenario_that_fails_with_that_table_alone(tmp_path):
    table, proper = tmp_path / "my table #1.csv", tmp_path / "derived.json"
    write_table(table, LISOVA.plan, FAULTY)
    write_table(proper, LISOVA.plan, LISOVA.table)
    mine = tmp_path / "my table #1-unsafe.scn"
    mine.write_text("# Mine\n")
    for _ in range(2):
        done = strilka("prove", PLAN, "--table", table, "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["result"]) == (1, "refuted")
    assert [each["route"] for each in report["refutations"]] == ["Ч-4П", "Н-ІІП"]
    assert {each["route"] for each in report["differences"]} >= {"Ч-4П", "Н-ІІП"}
    assert mine.read_text() == "# Mine\n"
    scenarios = [each["scenario"] for each in report["refutations"]]
    assert sorted(map(str, tmp_path.glob("*.scn"))) == sorted([*scenarios, str(mine)])
    failing = strilka("test", *scenarios)
    assert failing.returncode == 1
    assert "expect signal Ч closed" in failing.stdout
    assert "expect signal Н closed" in failing.stdout
    assert strilka("test", *scenarios, "--table", proper).returncode == 0


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--aiger", "plan.yaml", "the plan or the table itself"),
        ("--scenario", "mine.scn", "so it is kept"),
        ("--aiger", "nowhere/model.aig", "a folder that exists"),
        ("--table", "absent.csv", "cannot be read"),
        ("--time-limit", "nan", "must be above 0"),
    ],
)
def test_bad_input_is_refused_and_loses_nothing(tmp_path, monkeypatch, option, value, words):
    monkeypatch.chdir(tmp_path)
    files = {"plan.yaml": PLAN.read_bytes(), "mine.scn": b"wait 1\n"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    done = strilka("prove", "plan.yaml", option, value)
    assert done.returncode == 2
    assert words in done.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_a_proof_is_cached_and_a_damaged_cache_is_ignored(tmp_path, capfd):
    def proves():
        assert (
            require_proof(LISOVA, tmp_path) == build_logic(LISOVA.plan, LISOVA.table).digest.hex()
        )
        return "proving" in capfd.readouterr().err

    assert [proves(), proves()] == [True, False]
    (kept,) = tmp_path.iterdir()
    kept.write_bytes(kept.read_bytes()[:-9])
    assert [proves(), proves()] == [True, False]


def test_the_cache_is_for_one_logic_and_one_prover(tmp_path, monkeypatch):
    def entry(table):
        return cache.CachedProof(tmp_path, LISOVA.plan, table, build_logic(LISOVA.plan, table))

    entry(LISOVA.table).keep()
    entry(FAULTY).path.write_bytes(entry(LISOVA.table).path.read_bytes())
    assert entry(LISOVA.table).is_there()
    assert not entry(FAULTY).is_there()
    monkeypatch.setattr(cache, "prover_hash", lambda: "another")
    assert not entry(LISOVA.table).is_there()


def test_unsafe_logic_is_refused_and_never_cached(tmp_path, capfd):
    with pytest.raises(typer.Exit) as refusal:
        require_proof(Site(LISOVA.plan, FAULTY), tmp_path)
    assert refusal.value.exit_code == 1
    told = capfd.readouterr().err
    assert "refuted. Route" in told
    assert "--unproved" in told
    assert not list(tmp_path.iterdir())


def test_up_refuses_an_unsafe_table(tmp_path):
    write_table(table := tmp_path / "table.json", LISOVA.plan, FAULTY)
    done = strilka("up", PLAN, "--table", table, "--data", tmp_path / "data", "--port", "0")
    assert done.returncode == 1
    assert "--unproved" in done.stderr
