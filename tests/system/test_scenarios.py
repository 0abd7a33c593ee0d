"""Every scenario passes on the virtual clock. Each cites its own rules in its first line."""

import re

import pytest

from strilka.bus.site import Site
from strilka.language.script import read_script
from strilka.routes.derive import derive_routes
from strilka.routes.tables.reader import read_table
from strilka_hil.scenario import play_virtual
from support import SCENARIOS, outside

OURS = sorted(SCENARIOS.rglob("*.scn"))
# The cost of a run is in its heartbeats, so real pace is left to the long runs.
PACES = [10, pytest.param(1, marks=pytest.mark.long)]


def failures(path, speed):
    script = read_script(path)
    plan, table = script.plan, script.table_path
    site = Site(plan, read_table(table, plan) if table else derive_routes(plan), speed)
    return play_virtual(script, site).failures


@pytest.mark.parametrize("speed", PACES)
@pytest.mark.parametrize("path", OURS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_scenario(path, speed):
    assert failures(path, speed) == []


@pytest.mark.parametrize("speed", PACES)
def test_scenarios_of_real_stations(speed):
    """RT-10, RT-13."""
    paths = sorted(outside("scenarios/real").glob("*.scn"))
    assert paths
    assert [failure for path in paths for failure in failures(path, speed)] == []


def test_each_scenario_of_the_rules_cites_them():
    paths = [path for path in OURS if path.parent.name == "rules"]
    assert paths
    cites = re.compile(r"# .*\b[A-Z]{2}-\d+")
    assert [path.name for path in paths if not cites.match(path.read_text("utf-8"))] == []
