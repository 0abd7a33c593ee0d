import re
import subprocess
import sys

import pytest

from brokers import DIRECT
from support import ROOT, STATIONS

pytestmark = [pytest.mark.live, pytest.mark.heavy]


def test_the_wheel_runs_a_station_outside_the_checkout(tmp_path):
    build = ["build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run([sys.executable, "-m", *build], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    install = ["pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", *install], check=True)
    packaged = (site / "strilka_hil" / "stations").iterdir()
    assert {path.name for path in packaged} == {path.name for path in STATIONS.iterdir()}

    # The checkout is importable here too, but the first place on the path hides it.
    apart = {"cwd": tmp_path, "env": {"PYTHONPATH": str(site), "PYTHONUTF8": "1"}, "text": True}
    code = "import strilka, strilka_hil; print(strilka.__file__, strilka_hil.__file__)"
    assert subprocess.check_output([sys.executable, "-c", code], **apart).count(str(site)) == 2
    command = [sys.executable, site / "bin" / "strilka", "up", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, **apart) as up:
        try:
            assert up.stdout.readline().startswith("Demonstration line is ready.")
            url = next(
                found[0] for line in up.stdout if (found := re.search(r"http://[^/]+", line))
            )
            files = list((ROOT / "services/strilka/workstation/web/static").iterdir())
            assert "index.html" in [path.name for path in files]
            for path in files:
                with DIRECT.open(f"{url}/page/{path.name}", timeout=30) as response:
                    assert response.read() == path.read_bytes()
        finally:
            up.terminate()
    assert up.returncode == 0
    assert (tmp_path / ".strilka" / "station.json").exists()
