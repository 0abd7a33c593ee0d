"""BL-3, BL-4, RT-17: several stations under random commands, faults and trains."""

from dataclasses import replace

import pytest

from strilka.plan.lines import along_line
from strilka_hil.random_station import random_line
from strilka_hil.rig import Rig
from strilka_hil.traffic import disorder
from support import site_from


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 30))]
)
def test_disorder_causes_no_accident_and_no_trains_meet_on_a_line(seed):
    """Drivers on a line stop short of each other, so the referee alone would miss a meeting."""
    rig = Rig(replace(site_from(random_line(seed)), speed=10), seed)
    plan, railway = rig.site.plan, rig.network.nodes["simulator"].core.railway
    wrong, users = set(), set()

    def watch(*_):
        for end in plan.ends:
            ways = {
                train: span.way
                for train in railway.trains.values()
                for span in train.spans
                if span.section in end.sections
            }
            users.update(ways)
            if end.semi_automatic and len(ways) > 1:
                wrong.add(f"two trains on {end.line}")
            for way in ways.values():
                ahead = {each.back for each in along_line(railway.ground.track, way)}
                if not ahead.isdisjoint(ways.values()):
                    wrong.add(f"opposing trains on {end.line}")

    rig.network.listeners.append(watch)
    assert disorder(rig, seed, steps=120) == []
    assert not wrong
    assert users, "no train came onto a line"
