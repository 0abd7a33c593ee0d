"""`up` with no plan: the demonstration line, each of whose stations runs on its own."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections import Counter

import pytest

from strilka_hil.live import LiveSystem, until

pytestmark = [pytest.mark.live, pytest.mark.heavy]

STATIONS = ["kalynova", "ternova", "verbova"]


def log(system, *words):
    command = [sys.executable, "-m", "strilka", "log", *words, "--data", system.data, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, json.loads(done.stdout) if done.stdout else done.stderr


def test_three_stations_run_trains_outlive_each_other_and_keep_their_own_records():
    """BL-3, SY-1, SY-4."""
    with LiveSystem(None) as system:
        kinds = Counter(each["kind"] for each in system.status()["services"])
        assert (kinds["interlocking"], kinds["blackbox"], kinds["simulator"]) == (9, 3, 1)
        until(lambda: any(t["speed_kmh"] for t in system.state()["simulation"]["trains"]))
        pids = [system.service(f"ternova.interlocking-{each}")["pid"] for each in "ab"]
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        try:
            until(lambda: any(alarm["kind"] == "line" for alarm in system.state()["alarms"]))
            assert system.do("lamps night at Kalynova")["ok"]
            assert system.do("lamps night at Ternova")["status"] == "unanswered"
        finally:
            for pid in pids:
                os.kill(pid, signal.SIGCONT)
        until(lambda: system.status()["ready"])
        assert system.state()["simulation"]["findings"] == []
        system.stop()
        for command in ("verify", "replay"):
            status, found = log(system, command)
            assert (status, sorted(found["stations"])) == (0, STATIONS), found
        assert found["stations"]["ternova"]["frames"] > 0
        _, lines = log(system, "show", "--operator", "owner")
        assert "kalynova: owner: night" in [line["text"] for line in lines]
        assert log(system, "verify", "--station", "Ternova")[1]["segments"] == 1
        shutil.rmtree(system.data / "blackbox" / "stations" / "ternova")
        assert log(system, "verify")[0] == 1
