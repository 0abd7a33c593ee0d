"""Makes up stations and lines, so that tests meet layouts that nobody drew for them.

Each throat is laid from the line inward, a lane at a time. Only neighbouring lanes are joined, so
tracks cross only on a diamond or a double slip.
"""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass


def random_station(seed: int) -> str:
    """The text of a valid plan, which is always the same for one seed."""
    chance = random.Random(seed)
    sheet = _Sheet(chance)
    lines = chance.choice((1, 2))
    sidings = chance.randint(2, 6) - lines
    above = chance.randint(0, sidings)
    west = _Throat(sheet, "Ч", 2).lay(lines, above, sidings - above)
    terminus = chance.random() < 0.2
    east = [] if terminus else _Throat(sheet, "Н", 1).lay(lines, above, sidings - above)
    for number, lane in enumerate(west, 1):
        _lay_track(sheet, number, lane, east[number - 1] if east else None)
    return sheet.text(f"Random {seed}")


def random_line(seed: int) -> str:
    """As `random_station`, for two or three stations and the lines between them.

    The objects of station N are numbered from 100·N, and its entry signals end in its letter.
    """
    chance = random.Random(seed)
    sheet = _Sheet(chance)
    letters = "АБВ"[: chance.choice((2, 2, 3))]
    lines = [chance.choice((1, 1, 2)) for _ in range(len(letters) + 1)]
    limits: list[str] = []
    for index, letter in enumerate(letters):
        base, sides = 100 * (index + 1), lines[index : index + 2]
        tracks = chance.randint(2, 3)
        far = [sheet.node() for _ in range(sides[1])] if letter != letters[-1] else []
        throats = []
        for name, first, count, ends in (("Ч", 2, sides[0], limits), ("Н", 1, sides[1], far)):
            above = chance.randint(0, tracks - count)
            throat = _Throat(sheet, name + letter, base + first)
            throats.append(throat.lay(count, above, tracks - count - above, ends))
        for number, lanes in enumerate(zip(*throats, strict=True), base + 1):
            _lay_track(sheet, number, *lanes)
        sheet.stations.append(f"  {letter}: {{sections: [{base + 1}П]}}")
        semi = sheet.maybe(0.25)
        limits = [
            _lay_line(sheet, letters[index : index + 2], lane, len(far), start, semi)
            for lane, start in enumerate(far)
        ]
    return sheet.text(f"Random line {seed}")


@dataclass
class _Lane:
    """The loose end of the track laid so far."""

    end: str
    section: str


class _Sheet:
    """The plan as it grows."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.kinds: dict[str, str] = {}
        self.pairs: dict[str, str] = {}
        self.stations: list[str] = []
        self.lines: list[str] = []
        self._pieces: list[tuple[str, str, str, int]] = []
        self._signals: list[str] = []
        self._nodes = itertools.count(1)

    def maybe(self, share: float) -> bool:
        return self.chance.random() < share

    def node(self) -> str:
        return f"j{next(self._nodes)}"

    def run(self, lane: _Lane, least_m: int, most_m: int, to: str = "") -> str:
        """Lays a piece up to an end, or else to a new node."""
        to = to or self.node()
        self._pieces.append((lane.end, to, lane.section, self.chance.randint(least_m, most_m)))
        lane.end = to
        return to

    def signal(self, name: str, kind: str, at: str, into: str, shunts: bool = False) -> None:
        more = ", shunt: true" if shunts else ""
        self._signals.append(f"  {name}: {{kind: {kind}, at: {at}, into: {into}{more}}}")

    def text(self, name: str) -> str:
        lines = ["strilka: 1", f"name: {name}", f"aspects: {self.chance.choice((3, 3, 4))}"]
        lines.append("track:")
        for one, other, section, length_m in self.chance.sample(self._pieces, len(self._pieces)):
            start, end = (other, one) if self.maybe(0.5) else (one, other)
            lines.append(
                f"  - {{from: {start}, to: {end}, section: {section}, length: {length_m}}}"
            )
        lines += ["sections:", *(f"  {each}: {{kind: {k}}}" for each, k in self.kinds.items())]
        if self.pairs:
            lines += ["points:", *(f"  {a}: {{paired: {b}}}" for a, b in self.pairs.items())]
        lines += ["signals:", *self.chance.sample(self._signals, len(self._signals))]
        if self.stations:
            lines += ["stations:", *self.stations, "lines:", *self.lines]
        return "\n".join(lines) + "\n"


class _Throat:
    """One end of the station. Its objects have even numbers, or odd ones."""

    def __init__(self, sheet: _Sheet, letter: str, first: int) -> None:
        self._sheet = sheet
        self._letter = letter
        self._points = itertools.count(first, 2)
        self._shunts = itertools.count(first, 2)
        self._others = itertools.count(first, 2)
        self._held: dict[str, int] = {}
        """How many points each section has."""

    def lay(self, lines: int, above: int, below: int, limits: Sequence[str] = ()) -> list[_Lane]:
        """The lanes to the tracks, from the top. With no `limits`, its lines run off the plan."""
        sheet = self._sheet
        mains = [
            self._entry(index, limits[index] if limits else self._line(index, lines))
            for index in range(lines)
        ]
        if lines == 2 and sheet.maybe(0.3):
            self._scissors(*mains)
        elif lines == 2:
            for lanes in sheet.chance.sample([mains, mains[::-1]], sheet.chance.choice((1, 2, 2))):
                self._crossover(*lanes)
        if sheet.maybe(0.3):
            self._siding(mains[0])
        lanes = [*reversed(self._ladder(mains[0], above)), *mains, *self._ladder(mains[-1], below)]
        if sheet.maybe(0.3):
            index = sheet.chance.randrange(len(lanes) - 1)
            if lanes[index].section != lanes[index + 1].section:  # Not the two legs of one point.
                self._double_slip(lanes[index], lanes[index + 1])
        if sheet.maybe(0.35):
            self._siding(lanes[-1])
        return lanes

    def _line(self, index: int, lines: int) -> str:
        """Lays a line from the edge of the plan. Returns the station limit."""
        sheet = self._sheet
        name = self._letter + ("Д" if index else "")
        blocks = sheet.chance.randint(1, 3)
        signalled = sheet.maybe(0.4)
        arrives = lines == 1 or (index == 0) == self._letter.startswith("Ч")
        lane = _Lane(sheet.node(), f"{blocks}{name}Б")
        for number in range(blocks, 0, -1):
            sheet.kinds[lane.section] = "block"
            joint, outer = sheet.run(lane, 1000, 1800), lane.section
            if number > 1:
                lane.section = f"{number - 1}{name}Б"
                if signalled and arrives:
                    sheet.signal(f"{number - 1}{name}", "block", joint, lane.section)
                if signalled and (lines == 1 or not arrives):
                    sheet.signal(f"{number - 1}{name}В", "block", joint, outer)
        return lane.end

    def _entry(self, index: int, limit: str) -> _Lane:
        sheet = self._sheet
        name = self._letter + ("Д" if index else "")
        lane = _Lane(limit, f"{name}П")
        sheet.signal(name, "entry", lane.end, lane.section)
        if sheet.maybe(0.15):
            self._held[lane.section] = 0  # The entry signal stands right at the points.
        else:
            sheet.run(lane, 50, 300)
        return lane

    def _point(self, lane: _Lane, leg: str) -> str:
        """Brings a lane to a leg of a new point, in a new section or in the one that it is in."""
        sheet, point = self._sheet, str(next(self._points))
        held = self._held.get(lane.section)
        if held != 0 and (held is None or held >= 3 or sheet.maybe(0.7)):
            if held is not None:
                sheet.run(lane, 20, 70)
            if held is not None and sheet.maybe(0.12):
                self._joint(lane, f"{point}БП", 0.8)
                sheet.run(lane, 20, 120)
            self._joint(lane, f"{point}СП", 0.8 if lane.section not in self._held else 0.15)
        self._held[lane.section] = self._held.get(lane.section, 0) + 1
        sheet.run(lane, *((8, 30) if leg == "toe" else (40, 95)), to=f"{point}.{leg}")
        return point

    def _joint(self, lane: _Lane, section: str, signalled: float) -> None:
        """Starts a new section where the lane ends, perhaps with signals, even back to back."""
        sheet, outer = self._sheet, lane.section
        lane.section = section
        inward = sheet.maybe(signalled)
        if inward and outer in self._held and sheet.maybe(0.2):
            name = f"{self._letter}М{next(self._others)}"
            sheet.signal(name, "route", lane.end, section, shunts=True)
        elif inward:
            sheet.signal(f"М{next(self._shunts)}", "shunt", lane.end, section)
        if sheet.maybe(0.25 if inward else signalled / 2):
            sheet.signal(f"М{next(self._shunts)}", "shunt", lane.end, outer)

    def _turnout(self, lane: _Lane, facing: bool) -> tuple[str, _Lane]:
        """Runs a lane through a new point in plus. Returns it, and the lane off its minus."""
        point = self._point(lane, "toe" if facing else "plus")
        lane.end = f"{point}.{'plus' if facing else 'toe'}"
        return point, _Lane(f"{point}.minus", lane.section)

    def _join(self, one: _Lane, other: _Lane) -> None:
        self._sheet.run(other, 25, 45, to=self._sheet.run(one, 25, 45))

    def _crossover(self, one: _Lane, other: _Lane) -> None:
        first, leaving = self._turnout(one, facing=True)
        second, arriving = self._turnout(other, facing=False)
        self._join(leaving, arriving)
        if self._sheet.maybe(0.75):
            self._sheet.pairs[first] = second

    def _scissors(self, one: _Lane, other: _Lane) -> None:
        """Two crossovers that cross on a diamond."""
        sheet, diamond = self._sheet, f"{next(self._others)}ГП"
        starts = [self._turnout(lane, facing=True) for lane in (one, other)]
        ends = [self._turnout(lane, facing=False) for lane in (other, one)]
        paired = sheet.maybe(0.6)
        for (first, leaving), (second, arriving) in zip(starts, ends, strict=True):
            sheet.run(leaving, 25, 40)
            leaving.section = diamond
            sheet.run(leaving, 20, 45, to=sheet.run(arriving, 25, 40))
            if paired:
                sheet.pairs[first] = second

    def _ladder(self, main: _Lane, count: int) -> list[_Lane]:
        """The lanes that branch off one side of a main line, the nearest first."""
        lanes = [main]
        for _ in range(count):
            index = len(lanes) - 1
            if self._sheet.maybe(0.4):
                index = self._sheet.chance.randrange(len(lanes))
            lanes.insert(index + 1, self._turnout(lanes[index], facing=True)[1])
        return lanes[1:]

    def _double_slip(self, one: _Lane, other: _Lane) -> None:
        """Two points, toe to toe."""
        sheet = self._sheet
        outer, inner = next(self._points), next(self._points)
        section = f"{outer}-{inner}СП"
        self._held[section] = 3  # Full: nothing else shares a slip's section.
        for lane, leg in ((one, "plus"), (other, "minus")):
            sheet.run(lane, 20, 60)
            self._joint(lane, section, 0.1)
            sheet.run(lane, 15, 40, to=f"{outer}.{leg}")
        sheet.run(_Lane(f"{outer}.toe", section), 2, 2, to=f"{inner}.toe")
        one.end, other.end = f"{inner}.minus", f"{inner}.plus"

    def _siding(self, lane: _Lane) -> None:
        """A dead end. Its catch point, in plus, leads runaway wagons into a sand drag."""
        sheet = self._sheet
        point, spur = self._turnout(lane, facing=sheet.maybe(0.5))
        if sheet.maybe(0.8):
            catch = str(next(self._points))
            if sheet.maybe(0.7):
                sheet.run(spur, 30, 50)
                spur.section = f"{catch}СП"
            sheet.run(spur, 30, 50, to=f"{catch}.minus")
            sheet.run(_Lane(f"{catch}.plus", spur.section), 30, 60)
            spur.end = f"{catch}.toe"
            if sheet.maybe(0.2):
                sheet.pairs[point] = catch
        sheet.signal(f"М{next(self._shunts)}", "shunt", sheet.run(spur, 15, 60), spur.section)
        spur.section = f"{point}Т"
        sheet.run(spur, 80, 400)
        if sheet.maybe(0.3):
            sheet.kinds[spur.section] = "track"


def _lay_line(sheet: _Sheet, ends: str, index: int, lines: int, limit: str, semi: bool) -> str:
    """One track between the two stations whose letters are `ends`. Returns its far limit."""
    name = f"{ends}{index + 1}"
    blocks = sheet.chance.randint(1, 4)
    two_way = lines == 1 or sheet.maybe(0.3)
    lane = _Lane(limit, f"{name}-1")
    for number in range(1, blocks + 1):
        sheet.kinds[lane.section] = "block"
        joint, behind = sheet.run(lane, 1000, 1800), lane.section
        lane.section = f"{name}-{number + 1}"
        if number < blocks and not semi and sheet.maybe(0.85):
            if two_way or index == 0:
                sheet.signal(f"{2 * (blocks - number)}{name}", "block", joint, lane.section)
            if two_way or index == 1:
                sheet.signal(f"{2 * number - 1}{name}", "block", joint, behind)
    origin = ends[index] if lines == 2 else sheet.chance.choice(ends)
    block = "semi-automatic" if semi else "automatic"
    sheet.lines.append(f"  {name}: {{section: {name}-1, block: {block}, from: {origin}}}")
    return lane.end


def _lay_track(sheet: _Sheet, number: int, west: _Lane, east: _Lane | None) -> None:
    """A station track with its exit signals, and perhaps route signals that divide it."""
    sheet.signal(f"Н{number}", "exit", sheet.run(west, 45, 110), west.section, sheet.maybe(0.85))
    west.section = f"{number}П"
    sheet.kinds[west.section] = "track"
    if divided := sheet.maybe(0.15):
        middle, first = sheet.run(west, 350, 600), west.section
        west.section = f"{number}АП"
        sheet.kinds[west.section] = "track"
        sheet.signal(f"ЧМ{number}А", "route", middle, west.section, sheet.maybe(0.7))
        if sheet.maybe(0.6):
            sheet.signal(f"НМ{number}А", "route", middle, first, sheet.maybe(0.7))
    far_end = sheet.run(east, 45, 110) if east else ""
    sheet.run(west, *((350, 600) if divided else (600, 1100)), to=far_end)
    if east:
        sheet.signal(f"Ч{number}", "exit", far_end, east.section, sheet.maybe(0.85))
