"""BL-1, BL-5: the formula against two simulated trains."""

from dataclasses import replace

import pytest

from strilka.plan.headway import Headway
from strilka_hil.rig import Rig
from support import site_from, station_path

PACE = 10
TOLERANCE_S = 1
SIGNAL_AHEAD = {"Б1": "11", "Б2": "9"}
"""The blocks that are watched: whole ones, from which the edge of the plan spoils no green."""


def aspects_seen(headway, after_s):
    """By a second train, which sights each signal as it passes the one before."""
    text = station_path("seven-blocks").read_text().replace("1500", str(headway.block_m))
    site = site_from(text.replace("aspects: 3", f"aspects: {headway.aspects}"))
    rig = Rig(replace(site, speed=PACE))
    railway, seen = rig.network.nodes["simulator"].core.railway, set()
    train = f"on Б0 toward Б1 length {headway.train_m} speed {headway.speed_kmh}"
    started_ms = rig.network.now_ms
    assert rig.do(f"train 1 {train}").ok
    rig.network.run(started_ms + round(after_s * 1000 / PACE) - rig.network.now_ms)
    assert rig.do(f"train 2 {train}").ok
    first, second = railway.trains.values()
    assert (first.head_m - second.head_m) / first.speed_m_s == pytest.approx(after_s, abs=0.1)

    def has_passed():
        if signal := SIGNAL_AHEAD.get(second.section):
            seen.add(railway.ground.signals[signal].aspect.value)
        return second.section == "Б3"

    assert rig.network.run(600_000 // PACE, has_passed)
    return seen


@pytest.mark.parametrize(
    ("headway", "too_close"),
    [(Headway(3, 1500, 600, 80), "yellow"), (Headway(4, 900, 300, 100), "yellow-green")],
)
def test_the_closest_train_that_sees_only_green_follows_by_the_formula(headway, too_close):
    """The formula leaves out the 4 s for which a block must read clear (TD-1)."""
    expected_s = headway.minutes * 60 + 4
    assert aspects_seen(headway, expected_s + TOLERANCE_S) == {"green"}
    assert aspects_seen(headway, expected_s - TOLERANCE_S) == {"green", too_close}
