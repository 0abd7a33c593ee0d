import json
import os
import resource
import signal
import subprocess
import sys

import pytest
from mcap.reader import make_reader

from strilka import wire
from strilka_hil.live import LiveSystem, until
from support import station_path

pytestmark = pytest.mark.live


def log(system, command):
    words = [sys.executable, "-m", "strilka", "log", command, "--json", f"--data={system.data}"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)


def causes(system):
    return {gap["cause"] for gap in log(system, "verify")["gaps"]}


def alarmed(system):
    return any("cannot write" in alarm["text"] for alarm in system.state()["alarms"])


def test_a_kill_and_a_disk_that_refuses():
    """SY-4, on processes and a broker."""
    with LiveSystem(station_path("lisova")) as system:
        assert system.do("route Ч 4П")["ok"]
        until(lambda: any(line["kind"] == "verdict" for line in log(system, "show")))
        [first] = (system.data / "blackbox").glob("*.mcap")
        pid, size = system.service("blackbox")["pid"], first.stat().st_size
        until(lambda: first.stat().st_size > size)
        os.kill(pid, signal.SIGKILL)
        with first.open("rb") as file:
            kept = [
                wire.Envelope.FromString(m.data) for _, _, m in make_reader(file).iter_messages()
            ]
        assert any(each.letter.command.objects == ["Ч-4П"] for each in kept)
        until(lambda: len(list(first.parent.glob("*.mcap"))) == 2)
        until(lambda: "killed" in causes(system))

        pid = until(lambda: system.service("blackbox")["pid"])
        limits = resource.prlimit(pid, resource.RLIMIT_FSIZE)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (20_000, limits[1]))
        until(lambda: alarmed(system))
        assert system.do("cancel Ч")["ok"]
        resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
        until(lambda: not alarmed(system))

        system.stop()
        assert {"killed", "disk"} <= causes(system)
        assert log(system, "show")[-1]["text"] == "the recorder stops"
        assert log(system, "replay")["frames"] > 5
