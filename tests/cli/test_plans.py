import json
import os
import subprocess
import sys

import pytest

from strilka.cli import main
from support import station_path

LISOVA = station_path("lisova")


@pytest.fixture
def strilka(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["strilka", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            main()
        return exited.value.code, *capsys.readouterr()

    return run


def test_check_warns_without_failing(strilka):
    code, out, err = strilka("check", station_path("crossing-163"))
    assert (code, out.endswith("No errors, 1 warning.\n")) == (0, True)
    assert "crossing-163.yaml:20: warning: crossing 163" in err
    code, out, _ = strilka("check", station_path("crossing-163"), "--json")
    report = json.loads(out)
    assert (code, report["ok"], [each["line"] for each in report["warnings"]]) == (0, True, [20])


def test_check_gives_errors_as_json(strilka, tmp_path):
    (plan := tmp_path / "bad.yaml").write_text("strilka: 1\ntrack: 3\n")
    code, out, err = strilka("check", plan, "--json")
    report = json.loads(out)
    assert (code, report["ok"], [each["line"] for each in report["errors"]]) == (2, False, [2])
    assert err.startswith(f"{plan}:2: track must be a list")


def test_routes_fit_the_terminal(strilka, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    code, out, _ = strilka("routes", station_path("stepova"))
    assert (code, max(map(len, out.splitlines())) <= 80) == (0, True)
    monkeypatch.setenv("COLUMNS", "200")
    row = strilka("routes", LISOVA)[1].splitlines()[4]
    assert (
        " ".join(row.split()) == "2 Ч-4П Ч4 ЧП, 2СП, 6СП, 4П 2+, 6- 1, 3, 5, 7-9, 13-15, 17, 19-21"
    )


def test_json_is_alone_on_standard_output_and_the_same_as_in_the_file(strilka, tmp_path):
    code, out, _ = strilka("routes", LISOVA, "--json", "-o", tmp_path / "t.JSON")
    assert (code, len(json.loads(out))) == (0, 24)
    assert (tmp_path / "t.JSON").read_text(encoding="utf-8") == out


def test_the_plan_is_never_overwritten(strilka, tmp_path):
    (plan := tmp_path / "plan.json").write_bytes(LISOVA.read_bytes())
    (link := tmp_path / "link.csv").symlink_to(plan)
    for output in (plan, link):
        code, _, err = strilka("routes", plan, "-o", output)
        assert (code, "the plan itself" in err) == (2, True)
    assert plan.read_bytes() == LISOVA.read_bytes()


@pytest.mark.parametrize(
    ("name", "says"), [("t.pdf", ".xlsx"), ("no/t.csv", "cannot be written"), ("d.csv", "folder")]
)
def test_a_bad_output(strilka, tmp_path, name, says):
    (tmp_path / "d.csv").mkdir()
    code, _, err = strilka("routes", LISOVA, "-o", tmp_path / name)
    assert (code, says in err) == (2, True)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(strilka, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (old := tmp_path / "t.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert strilka("routes", LISOVA, "-o", old)[0] == 2
    assert {path: path.read_text() for path in tmp_path.iterdir()} == {old: "old"}


@pytest.mark.live
def test_a_closed_pipe_is_met_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "strilka", "routes", LISOVA]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
