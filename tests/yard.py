"""A simulated railway that is worked by hand, with no interlocking and no bus."""

from strilka.plan.aspects import LAMPS, Aspect
from strilka.plan.model import Position
from strilka.plan.reader import parse_plan, read_plan
from strilka_hil.simulator.placing import Order
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.train import KMH
from support import station_path


class Yard(Railway):
    def __init__(self, station="lisova", *, plan=None):
        if plan is None:
            plan = parse_plan(station) if "\n" in station else read_plan(station_path(station))
        super().__init__(plan)
        self.motors, self.lamps = {}, {}

    def run(self, seconds):
        end_s = self.now_s + seconds
        while self.advance(end_s):
            pass

    def until(self, condition, step_s=0.25):
        for _ in range(int(3600 / step_s)):
            if condition():
                return
            self.run(step_s)
        raise AssertionError("it did not happen within an hour")

    def show(self, signal, aspect=None):
        self.lamps = {**self.lamps, signal: LAMPS[Aspect(aspect or "dark")]}
        self.drive(self.motors, self.lamps)

    def feed(self, point, position):
        self.motors = {point: Position(position)} if position else {}
        self.drive(self.motors, self.lamps)

    def throw(self, point, position="-"):
        self.feed(point, position)
        self.run(self.ground.plan.timings.throw_s + 0.01)

    def train(self, on, toward, length_m=100, speed_kmh=40, driver="alert"):
        name = str(len(self.trains) + 1)
        return self.add_train(Order(name, on, toward, length_m, speed_kmh, driver))

    @property
    def found(self):
        return [finding.kind for finding in self.referee.findings]

    @property
    def said(self):
        return " ".join(finding.text for finding in self.referee.findings)


def standing(train):
    """The section where a train has stopped, and how far short of the end of the piece."""
    assert not train.moving
    return train.section, round(train.spans[-1].end_m - train.head_m, 1)


def kmh(train):
    return round(train.speed_m_s / KMH, 1)


def line(*sections, more=""):
    """The plan of one track. Joint `jN` follows the Nth section; names in B are block sections."""
    pieces = [
        f"  - {{from: j{n}, to: j{n + 1}, section: {name}, length: {length_m}}}\n"
        for n, (name, length_m) in enumerate(sections)
    ]
    kinds = {"B": "block", "T": "track"}
    declared = ", ".join(f"{s}: {{kind: {kinds.get(s[0], 'throat')}}}" for s, _ in sections)
    return f"strilka: 1\ntrack:\n{''.join(pieces)}sections: {{{declared}}}\n{more}"
