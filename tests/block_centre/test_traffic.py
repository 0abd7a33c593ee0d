"""BL-6: the whole system under seeded traffic and faults, judged by the simulator's own truth."""

import math
import random
from dataclasses import replace

import pytest

from strilka import wire
from strilka.plan.track import Track
from strilka.positioning.courses import courses
from strilka_hil.benchmarks import headway
from strilka_hil.rig import Rig
from support import SCENARIOS, holds, site_from, site_of

PACE = 10
CENTRE = "block-centre"
SHORT = (SCENARIOS / "moving-block" / "plans" / "short.yaml").read_text("utf-8")
FAULTS = ("radio", "radio", "satellites", "slip", "marks", "code")


class Line:
    def __init__(self, seed=0, site=None):
        self.rig = Rig(replace(site or site_of("moving-block"), speed=PACE), seed)
        self.railway = self.rig.simulator.railway
        self.course = courses(Track(self.rig.site.plan))["Dubova-Berezova@de"]
        self.closest_m = math.inf
        self.most_on_line = 0
        self.wrongs = []
        self.rig.network.taps.append(self._judge)
        self.wait(6)

    def wait(self, seconds):
        self.rig.network.run(round(seconds * 1000 / PACE))

    def heads_m(self):
        places = {train: self.course.on.get(train.spans[-1].way) for train in self.trains}
        return {
            train: start_m + train.head_m - train.spans[-1].start_m
            for train, start_m in places.items()
            if start_m is not None
        }

    @property
    def trains(self):
        return self.railway.trains.values()

    def _judge(self, sender, packet):
        """No authority reaches to a tail. Drivers who look ahead cannot hide a fault from this."""
        if "/authorities/" not in packet.address:
            return
        heads_m = self.heads_m()
        self.most_on_line = max(self.most_on_line, len(heads_m))
        for said in wire.Envelope.FromString(packet.payload).letter.authorities.trains:
            own_m = heads_m.get(self.railway.trains.get(said.train))
            tails_m = [m - t.length_m for t, m in heads_m.items() if own_m and m > own_m]
            for authority in said.authorities if tails_m else ():
                self.closest_m = min(self.closest_m, min(tails_m) - own_m)
                if authority.end_m > max(own_m, min(tails_m) - 40):
                    self.wrongs.append((self.railway.now_s, said.train, authority.end_m, tails_m))

    def check(self):
        assert self.wrongs == []
        assert self.rig.state()["simulation"]["findings"] == []


def work(line, chance, seconds, faults):
    """Both duty officers ask for every route, whether or not it can be had."""
    do, number = line.rig.do, 0
    for _ in range(seconds // 10):
        track = chance.choice("12")
        if not any(train.section == f"{track}ПД" for train in line.trains) and (
            line.rig.do(f"expect section {track}ПД clear").ok
        ):
            number += 1
            kind = chance.choice(("", "", "", "driver reckless", "unfitted")) if faults else ""
            figures = f"length {chance.randrange(50, 700)} speed {chance.randrange(50, 161)}"
            if kind != "driver reckless" or do(f"route Ч{track}Д 1Б").ok:
                do(f"train {number} on {track}ПД toward 1СП {figures} {kind}")
        for train in list(line.trains):
            if train.section in ("1ПД", "2ПД"):
                do(f"route Ч{train.section[0]}Д 1Б")
                do(f"open Ч{train.section[0]}Д")
            elif train.section in ("1ПБ", "2ПБ") and not train.moving:
                do(f"remove {train.id}")
        if any(head_m > 5000 for head_m in line.heads_m().values()):
            do(f"route ЧБ {track}ПБ")
        if faults:
            upset(line, chance)
        line.wait(10)


def upset(line, chance):
    do, train = line.rig.do, chance.choice([*line.railway.trains] or ["0"])
    roll = chance.random()
    if roll < 0.12:
        do(f"fail train {train} {chance.choice(FAULTS)}")
    elif roll < 0.45:
        do(f"repair train {train}")
    elif roll < 0.47:
        do(f"fail section {chance.randint(1, 6)}Б rail")
    elif roll < 0.6:
        for number in range(1, 7):
            do(f"repair section {number}Б")
    elif roll < 0.61:
        line.rig.network.kill(CENTRE)
    elif roll < 0.62 or (roll < 0.8 and CENTRE not in line.rig.network.nodes):
        line.rig.start(CENTRE)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2))
def test_sound_trains_follow_closely_and_are_never_braked(seed):
    line, braked = Line(seed), []
    line.rig.network.listeners.append(lambda _, e: e.name == "unit_brakes" and braked.append(e))
    work(line, random.Random(seed), 1500, faults=False)
    line.check()
    assert braked == []
    assert line.most_on_line >= 3
    assert line.closest_m < 1000


@pytest.mark.parametrize(
    ("seed", "seconds"),
    [(0, 100), *(pytest.param(seed, 1500, marks=pytest.mark.long) for seed in range(1, 9))],
)
def test_no_fault_lets_an_authority_reach_a_train(seed, seconds):
    line = Line(seed)
    work(line, random.Random(seed), seconds, faults=True)
    line.check()
    assert line.most_on_line


def test_after_a_restart_of_the_centre_the_line_empties_one_train_at_a_time():
    line = Line(site=site_from(SHORT))
    holds(line.rig, "route ЧБ 1ПБ", "train 1 on 3Б toward 4Б length 200 speed 25")
    holds(line.rig, "train 2 on 2Б toward 3Б length 200 speed 30", "wait 12")
    _, second = line.trains
    line.rig.start(CENTRE)
    holds(line.rig, "wait 60", "expect train 1 on 4Б", "expect train 1 above 20")
    assert (second.section, second.moving) == ("2Б", False)
    holds(line.rig, "wait 70", "expect train 2 above 10")
    line.check()


def test_with_no_centre_a_signal_closes_and_the_line_is_one_block():
    """SY-2."""
    line = Line(site=site_from(SHORT))
    holds(line.rig, "train 1 on 3Б toward 4Б length 200 speed 0")
    holds(line.rig, "train 2 on 1ПД toward 1СП length 200 speed 0", "wait 12")
    holds(line.rig, "route Ч1Д 1Б", "wait 3", "expect signal Ч1Д yellow")
    line.rig.network.kill(CENTRE)
    line.rig.network.run(1200)
    holds(line.rig, "expect signal Ч1Д red", "remove 1", "wait 6", "open Ч1Д")
    holds(line.rig, "expect signal Ч1Д open")


@pytest.mark.long
def test_moving_block_has_the_least_headway():
    """BL-5."""
    result = headway.measure()
    braking_s = (120 / 3.6) / (2 * 0.5) + 600 / (120 / 3.6)
    assert braking_s < result["moving_s"] < result["four_aspect_s"] < result["three_aspect_s"]
    assert f"{result['moving_s']} s" in headway.describe(result)
