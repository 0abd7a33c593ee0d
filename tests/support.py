"""What many tests share: the stations, and the rule for things that may be missing."""

import os
import shutil
from functools import cache
from pathlib import Path

import pytest

from strilka.bus.site import Site
from strilka.plan.reader import parse_plan, read_plan
from strilka.routes.derive import derive_routes

ROOT = Path(__file__).parent.parent
STATIONS = ROOT / "hil" / "stations"
SCENARIOS = ROOT / "hil" / "scenarios"
SHARED = ROOT.parent / "shared"


def outside(relative):
    """A file of other people's, which lies beside the project and not in it."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"outside data is absent: ../shared/{relative}")
    return path


def system_tool(*names):
    """The path of a system tool. Its absence skips the test, but fails it in CI."""
    search = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    for name in names:
        if path := shutil.which(name, path=search):
            return path
    if os.environ.get("CI") == "true":
        pytest.fail(f"{names[0]} is not installed")
    pytest.skip(f"{names[0]} is not installed")


def station_path(name):
    if name == "helsinki":
        return outside("stations/helsinki.yaml")
    for folder in (STATIONS, ROOT / "tests" / "stations"):
        if (folder / f"{name}.yaml").exists():
            return folder / f"{name}.yaml"
    raise FileNotFoundError(name)


@cache
def site_of(name):
    plan = read_plan(station_path(name))
    return Site(plan, derive_routes(plan))


def site_from(text):
    plan = parse_plan(text)
    return Site(plan, derive_routes(plan))


def holds(rig, *lines):
    for line in lines:
        outcome = rig.do(line)
        assert outcome.ok, f"{line}: {outcome.text}"


def alarmed(rig):
    return [alarm["object"] for alarm in rig.state()["alarms"] if alarm["kind"] == "channel"]
