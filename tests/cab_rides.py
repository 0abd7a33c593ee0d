"""A bare onboard unit on a plain line, with a train and rails that are only arithmetic."""

import random
from bisect import bisect_right
from itertools import accumulate, cycle

from strilka.onboard.alsn import Edge
from strilka.onboard.unit import Senses, Setup, Unit
from strilka.onboard.vigilance import Handles
from strilka.plan.reader import parse_plan
from strilka.positioning.locator import MarkReading
from strilka.positioning.map import TrackMap

# OB-1, written out again so that a slip in the decoder's table shows.
SENT_MS = {
    "green": ((350, 120, 220, 120, 220, 570), (350, 120, 240, 120, 240, 790)),
    "yellow": ((380, 120, 380, 720), (350, 120, 600, 790)),
    "red-yellow": ((230, 570), (300, 630)),
}
STEP_S = 0.25
PRESS = (Handles(upper=True), Handles())
PRESS_LOWER = (Handles(lower=True), Handles())
GESTURE = (Handles(True, True, True), Handles())


def pulses(code, long, start_s, end_s, phase_s=0.0):
    """Each pulse's start and end, of a transmitter that began `phase_s` before `start_s`."""
    time_s, found = start_s - phase_s, []
    for index, length_ms in enumerate(cycle(SENT_MS[code][long]) if code else ()):
        if time_s >= end_s:
            break
        if index % 2 == 0 and time_s + length_ms / 1000 > start_s:
            found.append((max(time_s, start_s), min(time_s + length_ms / 1000, end_s)))
        time_s += length_ms / 1000
    return found


def cut(spans, start_s, end_s):
    parts = [part for a, b in spans for part in ((a, min(b, start_s)), (max(a, end_s), b))]
    return [(a, b) for a, b in parts if a < b]


def edges_of(spans, jitter_s=0.0, chance=random):
    times = []
    for start_s, end_s in spans:
        times += [end_s] if times and times[-1] >= start_s and times.pop() else [start_s, end_s]
    times = sorted(time_s + chance.uniform(-jitter_s, jitter_s) for time_s in times)
    return [Edge(time_s, index % 2 == 0) for index, time_s in enumerate(times)]


def line_of(blocks_m, extra=""):
    """Block `i` is B`i`, behind signal S`i`."""
    pieces = "".join(
        f"  - {{from: j{i}, to: j{i + 1}, section: B{i}, length: {length_m}{extra * (i == 2)}}}\n"
        for i, length_m in enumerate(blocks_m)
    )
    names = range(len(blocks_m))
    sections = "".join(f"  B{i}: {{kind: block}}\n" for i in names)
    signals = "".join(f"  S{i}: {{kind: block, at: j{i}, into: B{i}}}\n" for i in names[1:])
    text = f"strilka: 1\nname: L\ntrack:\n{pieces}sections:\n{sections}signals:\n{signals}"
    return TrackMap(parse_plan(text))


class Ride:
    """`closed` is the number of the signal at stop. A driver returns (acceleration, handles)."""

    def __init__(self, blocks_m, kmh, closed=99, seed=0, extra="", top_kmh=None):
        self.chart, self.chance = line_of(blocks_m, extra), random.Random(seed)
        self.joints_m, self.closed, self.coded = [0, *accumulate(blocks_m)], closed, True
        self.top_m_s, self.speed_m_s = (top_kmh or kmh) / 3.6, kmh / 3.6
        self.unit = Unit(self.chart, Setup(50, self.top_m_s, 0.3, 1.0, white=True), str(seed))
        self.head_m, self.time_s, self.targets, self.marked = 50.0, 100.0, (), True
        self.scale = 1 + self.chance.uniform(-0.01, 0.01)
        self.brakes, self.braking, self.traction = [], False, False
        self._marks = {way.piece: mark for mark, way in self.chart.marks.items() if way.forward}
        self._phases_s = [self.chance.uniform(0, 1.86) for _ in self.joints_m]
        self._on, self._heard_s, self._deaf_s, self.cab = False, 80.0, 0.0, None

    @property
    def block(self):
        return min(bisect_right(self.joints_m, self.head_m), len(self.joints_m) - 1) - 1

    def short_of_m(self, signal):
        return self.joints_m[signal] - self.head_m

    def run(self, driver, seconds, until=lambda: False):
        end_s = self.time_s + seconds
        while self.time_s < end_s and not (self.cab and until()):
            acceleration, handles = driver(self) if self.cab else (0.0, ())
            self._move(acceleration)
            self._sense(handles)
        return self

    def _move(self, acceleration):
        # The valve answers a step late, as it does over a link.
        self.traction = acceleration > 0 and not self.braking
        gain_m_s = (-1.0 if self.braking else acceleration) * STEP_S
        speed_m_s = min(max(0.0, self.speed_m_s + gain_m_s), max(self.top_m_s, self.speed_m_s))
        self.braking = bool(self.cab and self.cab.brake)
        self.head_m += (self.speed_m_s + speed_m_s) / 2 * STEP_S
        self.speed_m_s, self.time_s = speed_m_s, self.time_s + STEP_S

    def _sense(self, handles):
        mark = MarkReading(self._marks[self.block], self._count(self.joints_m[self.block]))
        senses = Senses(
            self.time_s, self._count(self.head_m), self._edges(), handles,
            mark if self.marked else None, traction=self.traction, targets=self.targets,
        )  # fmt: skip
        before, self.cab = self.cab, self.unit.step(senses)
        if self.cab.brake and not (before and before.brake):
            self.brakes.append(self.cab.brake)

    def _count(self, at_m):
        return round(at_m * self.scale * 100)

    def _edges(self):
        start_s, self._heard_s, block = self._heard_s, self.time_s, self.block
        ahead = self.closed - block if self.coded else 0
        code = None if ahead < 1 else {1: "red-yellow", 2: "yellow"}.get(ahead, "green")
        phase_s = (start_s + self._phases_s[block]) % (1.86 if block % 2 else 1.6)
        spans = cut(pulses(code, block % 2, start_s, self.time_s, phase_s), 0, self._deaf_s)
        if self.time_s > self._deaf_s + 20 and self.chance.random() < 0.005:
            self._deaf_s = self.time_s + self.chance.uniform(0, 1.5)
        edges = edges_of(spans)
        if self._on and edges and edges[0].time_s < start_s + 1e-6:
            del edges[0]
        elif self._on:
            edges.insert(0, Edge(start_s, False))
        self._on = bool(edges) and edges[-1].time_s > self.time_s - 1e-6 and bool(spans)
        return edges[:-1] if self._on else edges


def asleep(ride):
    return 0.0, ()


def coasting(ride):
    return 0.0, PRESS * ride.cab.lamp


def reckless(ride):
    return 0.3, PRESS * ride.cab.lamp


def alert(ride):
    """Keeps to the permitted speed and, by sight, to 60 km/h at a yellow signal."""
    yellow_m = ride.short_of_m(ride.closed - 1) if ride.closed < len(ride.joints_m) else 1e9
    aim_m_s = min(ride.cab.permitted_m_s, (16.5**2 + 0.9 * max(0, yellow_m)) ** 0.5)
    return max(-0.5, min(0.3, (aim_m_s - ride.speed_m_s) / STEP_S)), PRESS * ride.cab.lamp
