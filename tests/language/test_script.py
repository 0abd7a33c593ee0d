import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strilka.errors import InputError
from strilka.language.script import read_script
from support import station_path

PLAN = f'plan "{station_path("lisova")}"\n'


def errors(path, text):
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as error:
        read_script(path)
    return [(problem.line, problem.message) for problem in error.value.problems]


def strilka_test(*arguments):
    command = [sys.executable, "-m", "strilka", "test", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_all_errors_are_told_with_their_lines(tmp_path):
    text = (
        f"# A\n{PLAN}expect accepted\n\nrout Ч 4П\nexpect accepted\nexpect train 7 stopped\nwait\n"
    )
    assert [line for line, _ in errors(tmp_path / "a.scn", text)] == [3, 5, 7, 8]


def test_what_the_plan_could_never_do_is_told_before_the_run(tmp_path):
    lines = (
        "fail signal М2 red",
        "fail signal М1 green-main",
        "train 1 on 3П toward 4П length 100 speed 20",
        "train 2 on 3П toward 3П length 100 speed 20",
        "train 3 on 2ЧН toward 2НН length 100 speed 20",
        "fail signal М2 white-main",
        "fail signal М2 stuck",
        "expect train 1 stopped",
    )
    assert errors(tmp_path / "a.scn", PLAN + "\n".join(lines)) == [
        (2, "signal М2 has no red lamp. Choose from blue, white."),
        (3, "signal М1 has no green lamp. Choose from blue, white."),
        (4, "no track leads from 3П to 4П without reversing. Did you mean 1СП or 2СП?"),
        (5, "a train on 3П must face another section. Did you mean 1СП or 2СП?"),
    ]


def test_a_block_signal_at_the_limit_names_the_departure(tmp_path):
    """RT-1."""
    signals = "  5: {kind: block, at: e1, into: 1НН}\n  3: {kind: block, at: e2, into: 2НН}\n"
    plan = station_path("lisova").read_text(encoding="utf-8") + signals
    (tmp_path / "a.yaml").write_text(plan, encoding="utf-8")
    path = tmp_path / "a.scn"
    path.write_text("plan a.yaml\nroute Ч2 5\nroute Ч2 3\nshunt Ч2 5\n", encoding="utf-8")
    assert [line.step.to for line in read_script(path).lines] == ["1НН", "3", "5"]


def test_a_terminal_without_cyrillic_still_gets_the_results(tmp_path, monkeypatch):
    (tmp_path / "a.scn").write_text(f"{PLAN}expect signal Ч open\n", encoding="utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert "Signal \\u0427 is closed" in strilka_test(tmp_path).stdout
    (result,) = json.loads(strilka_test(tmp_path, "--json").stdout)
    assert "Signal Ч is closed" in result["failures"][0]


def test_a_missing_plan_and_a_later_version(tmp_path):
    (tmp_path / "lisova.yaml").touch()
    path = tmp_path / "a.scn"
    assert errors(path, "# A\nwait 1\n") == [(2, "a scenario starts with: plan PATH")]
    assert "Did you mean lisova.yaml?" in errors(path, "plan lisva.yaml\n")[0][1]
    assert "version 1 only" in errors(path, f"strilka 2\n{PLAN}")[0][1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "windows-1251"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    (tmp_path / "my plans").mkdir()
    (tmp_path / "my plans" / "a.yaml").write_bytes(station_path("lisova").read_bytes())
    path = tmp_path / "a.scn"
    path.write_bytes("plan my plans\\a.yaml\r\nroute Ч ІІП\r\n".encode(encoding))
    assert [(line.number, line.step.to) for line in read_script(path).lines] == [(2, "ІІП")]


@given(st.binary(max_size=60), st.sampled_from([b"", b"plan ", PLAN.encode()]))
def test_arbitrary_bytes_give_a_script_or_an_error_that_names_the_file(tmp_path, data, start):
    path = tmp_path / "a.scn"
    path.write_bytes(start + data)
    try:
        assert read_script(path).plan.name == "Lisova"
    except InputError as error:
        assert str(tmp_path) in str(error)


def test_exit_status_json_and_junit(tmp_path):
    (tmp_path / "good.scn").write_text(f"{PLAN}occupy 4П\nroute Ч 4П\n", encoding="utf-8")
    assert strilka_test(tmp_path).returncode == 0
    (tmp_path / "wrong.scn").write_text(f"{PLAN}expect signal Ч open\n", encoding="utf-8")
    done = strilka_test(tmp_path, "--json", "--junit", tmp_path / "out" / "junit.xml")
    assert done.returncode == 1
    assert [each["passed"] for each in json.loads(done.stdout)] == [True, False]
    (failure,) = ElementTree.parse(tmp_path / "out" / "junit.xml").iter("failure")
    assert "wrong.scn:2: expect signal Ч open: Signal Ч is closed and red." in failure.text
    (tmp_path / "bad.scn").write_text(f"{PLAN}wait\n", encoding="utf-8")
    done = strilka_test(tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "bad.scn:2: the time is missing" in done.stderr


def test_a_collision_fails_a_scenario_that_expects_nothing(tmp_path):
    trains = (
        "train 1 on 1ЧН toward ЧП length 100 speed 0\n"
        "train 2 on 2ЧН toward 1ЧН length 1400 speed 80 driver asleep\n"
    )
    (tmp_path / "a.scn").write_text(f"{PLAN}{trains}wait 20\n", encoding="utf-8")
    done = strilka_test(tmp_path)
    assert done.returncode == 1
    assert "a.scn:4: collision" in done.stdout
