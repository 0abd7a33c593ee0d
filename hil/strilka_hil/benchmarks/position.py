"""How often the true position lies within the error bound, and how wide the bound is (OB-5).

A train is driven at random over a plan whose points lie at random. Its sentences go through the
NMEA reader. Run as `python -m strilka_hil.benchmarks.position`.
"""

import math
import random
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from strilka.plan.model import Plan
from strilka.plan.reader import read_plan
from strilka.plan.track import Turn, Way
from strilka.positioning.locator import Candidate, Locator
from strilka.positioning.map import TrackMap
from strilka.telemetry.nmea import NmeaReader
from strilka_hil.packaged import DEFAULT, packaged_stations
from strilka_hil.simulator.field import Field
from strilka_hil.simulator.sensors import Conditions, Sensors
from strilka_hil.simulator.train import (
    ACCELERATION_M_S2,
    EMERGENCY_BRAKE_M_S2,
    KMH,
    SERVICE_BRAKE_M_S2,
    Driver,
    Train,
)

OUTAGE_M = 2000.0
_LONGEST_S = 900
_EFFORTS_M_S2 = (ACCELERATION_M_S2,) * 3 + (0.0, 0.0, -SERVICE_BRAKE_M_S2, -EMERGENCY_BRAKE_M_S2)
CASES = {
    "dry rails": Conditions(),
    "dry rails, no marks": Conditions(marks=False),
    "outages, reflections, missed marks": Conditions(rough=True),
    "the same, on slippery rails": Conditions(rough=True, slippery=True),
    "the same, with no marks": Conditions(rough=True, slippery=True, marks=False),
}


@dataclass
class Tally:
    errors_m: list[float] = field(default_factory=list)
    """The bound at each sample."""
    outside: int = 0

    def __str__(self) -> str:
        count, ordered = len(self.errors_m), sorted(self.errors_m)
        return (
            f"{count} samples, {self.outside} outside the bound; bound median "
            f"{statistics.median(ordered):.1f} m, p99 {ordered[count * 99 // 100]:.1f} m"
        )


def holds(chart: TrackMap, candidate: Candidate, way: Way, offset_m: float) -> bool:
    if candidate.way == way and candidate.low_m <= offset_m <= candidate.high_m:
        return True
    high_m = candidate.high_m - chart.length_m(candidate.way)
    turns = chart.track.onward(candidate.way) if high_m >= 0 else ()
    return any(holds(chart, Candidate(t.way, 0.0, high_m), way, offset_m) for t in turns)


def trial(plan: Plan, conditions: Conditions, seeds: range) -> tuple[Tally, Tally]:
    """Of all samples, and of those in the 2 km without a fix that each run includes."""
    chart, ground, whole, dark = TrackMap(plan), Field(plan), Tally(), Tally()
    for seed in seeds:
        chance = random.Random(seed)
        sensors, locator, reader = Sensors(chart, seed), Locator(chart), NmeaReader()
        dark_from_m = chance.uniform(0, 3000)
        for now_s, train in _run(ground, chance):
            sky = not 0 <= train.head_m - dark_from_m <= OUTAGE_M
            sensors.conditions = replace(conditions, sky=sky)
            count, mark, sentences = sensors.read(train, now_s)
            burst = "".join(f"{each}\r\n" for each in sentences).encode()
            locator.update(now_s, count, mark, reader.burst(burst) if burst else None)
            way, offset_m = train.spans[-1].way, train.head_m - train.spans[-1].start_m
            position = locator.position
            inside = any(holds(chart, each, way, offset_m) for each in locator.candidates)
            for tally in (whole,) if sky else (whole, dark):
                tally.errors_m.append(position.error_m if position else math.inf)
                tally.outside += not inside
    return whole, dark


def _run(ground: Field, chance: random.Random) -> Iterator[tuple[float, Train]]:
    """From one end of the track to another, at up to 160 km/h."""
    track = ground.track
    ends = [way for way in track.ways if not track.onward(way.back)]
    first = chance.choice([way for way in ends if ground.on_line(way)] or ends)
    train = Train("1", 100.0, 160 * KMH, Driver.PERSON, head_m=0.0)
    train.speed_m_s = chance.uniform(0, train.top_speed_m_s)
    train.enter(ground, Turn(first))
    train.head_m = min(1.0, track.piece(first).length_m)
    step_s, change_s, effort = chance.choice((0.25, 0.25, 0.5, 1.0)), 0.0, 0.0
    for step in range(int(_LONGEST_S / step_s)):
        if (now_s := step * step_s) >= change_s:
            change_s, effort = now_s + chance.uniform(5, 40), chance.choice(_EFFORTS_M_S2)
        spent = train.speed_m_s >= train.top_speed_m_s if effort > 0 else not train.speed_m_s
        train.acceleration_m_s2 = 0.0 if spent else effort
        yield now_s, train
        train.run(step_s)
        while train.head_m > train.spans[-1].end_m:
            if not (turns := track.onward(train.spans[-1].way)):
                return
            train.enter(ground, chance.choice(turns))


if __name__ == "__main__":
    demonstration = read_plan(packaged_stations()[DEFAULT])
    for name, case in CASES.items():
        print(name, *trial(demonstration, case, range(100)), sep="\n  ")
