"""Reads a plan file, and reports all that is wrong with it."""

import re
from pathlib import Path

from strilka.errors import InputError, Problems
from strilka.names import N, Names
from strilka.plan.crossings import misplacement
from strilka.plan.detection import KEYS, Wish, equip, read_wish
from strilka.plan.district import read_district
from strilka.plan.document import Node, parse_document
from strilka.plan.fields import Fields
from strilka.plan.model import (
    Crossing,
    End,
    Plan,
    Point,
    PointId,
    Section,
    SectionId,
    SectionKind,
    Signal,
    SignalId,
    SignalKind,
)
from strilka.plan.pieces import MOST_PIECES, SPEED_KMH, read_pieces
from strilka.plan.slips import Places, look_alike
from strilka.plan.survey import read_coordinates, read_marks
from strilka.plan.timings import BOUNDS, Timings
from strilka.textfile import read_text

VERSION = 1
LIMIT_BYTES = 4 * 2**20
_PIECE = re.compile(r"\bsection[\"']?:")
_OPTIONAL = (
    "name", "sections", "points", "signals", "crossings", "stations", "lines", "aspects",
    "variants", "timings", "speed", "coordinates", "marks",
)  # fmt: skip
_TURNOUTS = ("1/9", "1/11", "1/18")


def read_plan(path: Path) -> Plan:
    return parse_plan(read_text(path, LIMIT_BYTES), str(path))


def parse_plan(text: str, source: str = "plan") -> Plan:
    return parse_with_places(text, source)[0]


def parse_with_places(text: str, source: str) -> tuple[Plan, Places]:
    if len(_PIECE.findall(text)) > MOST_PIECES:  # Known at once, where parsing would take long.
        raise InputError.of(f"track has more than {MOST_PIECES:,} pieces.", source)
    root = parse_document(text, source)
    if root.pairs is None:
        message = "this is not a plan. A plan starts with 'strilka: 1', and has a name and track."
        raise InputError.of(message, source, root.line)
    reader = _Reader(root, source)
    return reader.plan(), reader.places


class _Reader:
    def __init__(self, root: Node, source: str) -> None:
        self.problems = Problems(source)
        self.fields = Fields(self.problems)
        self.keys = self.fields.record(root, "the plan", ("strilka", "track"), _OPTIONAL)
        self._check_version()
        self.declared = list(self.fields.named(self.keys.get("sections"), "section"))
        names = Names(SectionId(name) for name, _, _ in self.declared)
        speed_kmh = self.fields.number(self.keys.get("speed"), "speed", *SPEED_KMH)
        self.track = read_pieces(self.keys.get("track"), self.fields, names, speed_kmh)
        self.places = Places(source, self.track.lines)
        self.wishes: dict[SectionId, Wish] = {}

    def plan(self) -> Plan:
        points = self._points()
        sections = self._sections(points)
        variants = self.fields.whole(self.keys.get("variants"), "variants", 0, 100)
        plan = Plan(
            name=self.fields.name(self.keys.get("name"), "the plan's name", 200) or "Station",
            pieces=tuple(self.track.pieces),
            sections=sections,
            points=points,
            signals=self._signals(sections),
            crossings=self._crossings(),
            aspects=self.fields.whole(self.keys.get("aspects"), "aspects", 3, 4) or 3,
            variants=3 if variants is None else variants,
            timings=self._timings(),
            coordinates=read_coordinates(self.keys.get("coordinates"), self.track, self.fields),
            marks=read_marks(self.keys.get("marks"), self.track, self.fields),
        )
        self.problems.raise_any()
        plan = equip(plan, self.wishes, self.problems)
        plan = read_district(plan, self.keys.get("stations"), self.keys.get("lines"), self.fields)
        self.problems.raise_any()
        return plan

    def _check_version(self) -> None:
        node = self.keys.get("strilka")
        if (
            node is not None
            and not node.excused
            and node.text not in (f"{VERSION}", f"{VERSION}.0")
        ):
            message = (
                f"this plan is of format version '{(node.text or '')[:20]}', and this Strilka "
                f"reads version {VERSION}. Write 'strilka: {VERSION}', or use a newer Strilka."
            )
            raise InputError.of(message, self.problems.source, node.line)

    def _find(self, node: Node | None, names: Names[N], kind: str, owner: str) -> N | None:
        if (typed := self.fields.name(node, f"the {kind} of {owner}")) is None or node is None:
            return None
        lost = self.track.sections_lost if kind == "section" else not self.track.pieces
        if (name := names.find(typed)) is None and not lost:
            message = f"{owner} names {kind} {typed}, which is not in the track."
            self.problems.add(node.line, message + self.fields.hint(typed, names))
        return name

    def _points(self) -> dict[PointId, Point]:
        partners: dict[PointId, PointId] = {}
        fast: set[PointId | None] = set()
        for typed, line, body in self.fields.named(self.keys.get("points"), "point"):
            keys = self.fields.record(body, f"point {typed}", (), ("paired", "turnout"))
            point = self._find(Node(line, typed), self.track.points, "point", "this entry")
            partner = self._find(keys.get("paired"), self.track.points, "point", f"point {typed}")
            if self.fields.choice(keys.get("turnout"), "turnout", _TURNOUTS) == "1/18":
                fast.add(point)
            if point is None or partner is None:
                continue
            if point == partner:
                self.problems.add(line, f"point {point} is paired with itself. Name the other end.")
            for one, other in ((point, partner), (partner, point)):
                if partners.setdefault(one, other) != other:
                    message = f"point {one} is paired with both {partners[one]} and {other}."
                    self.problems.add(line, f"{message} Keep one.")
        return {
            name: Point(
                name,
                self.track.pieces[self.track.at_point(name)[0]].section,
                partners.get(name),
                name in fast,
            )
            for name in self.track.points
        }

    def _sections(self, points: dict[PointId, Point]) -> dict[SectionId, Section]:
        held: dict[SectionId, list[PointId]] = {name: [] for name in self.track.of_section}
        for point in points.values():
            held[point.section].append(point.name)
        kinds: dict[SectionId, SectionKind] = {}
        for typed, line, body in self.declared:
            name = SectionId(typed)
            keys = self.fields.record(body, f"section {name}", (), ("kind", *KEYS))
            self.wishes[name] = read_wish(name, line, keys, self.fields)
            if self.wishes[name].tones:
                self.places.circuits[name] = line
            kind = self.fields.choice(keys.get("kind"), f"the kind of {name}", list(SectionKind))
            kinds[name] = SectionKind(kind or "throat")
            if name not in held:
                message = f"section {name} has no piece of track."
                if not self.track.sections_lost:
                    self.problems.add(line, message + self.fields.hint(name, held))
            elif kind == SectionKind.BLOCK and held[name]:
                message = f"block section {name} holds point {held[name][0]}, which no route could"
                self.problems.add(line, f"{message} lock. Give the point a section of its own.")
            elif kind == SectionKind.BLOCK and self._is_broken_up(name):
                message = f"block section {name} lies in two separate places. Rename one part."
                self.problems.add(line, message)
        return {
            name: Section(
                name,
                kinds.get(name, SectionKind.THROAT),
                tuple(held[name]),
                sum(self.track.pieces[index].length_m for index in indexes),
                plain=not held[name] and len(self.track.stretches(name)) == 1,
            )
            for name, indexes in self.track.of_section.items()
        }

    def _is_broken_up(self, section: SectionId) -> bool:
        sure = not (self.track.ends_lost or self.track.sections_lost)
        return sure and len(self.track.stretches(section)) > 1

    def _signals(self, sections: dict[SectionId, Section]) -> dict[SignalId, Signal]:
        signals: dict[SignalId, Signal] = {}
        places: dict[tuple[str, SectionId], SignalId] = {}
        for name, line, body in self.fields.named(self.keys.get("signals"), "signal"):
            if (signal := self._signal(SignalId(name), line, body)) is None:
                continue
            signals[signal.name] = signal
            self.places.signals[signal.name] = line
            if (other := places.setdefault((signal.at, signal.into), signal.name)) != name:
                message = (
                    f"signals {other} and {name} both stand at {signal.at} and face the same way. "
                    f"Keep one; a train signal shunts too with 'shunt: true'."
                )
                self.problems.add(line, message)
            onto_line = sections[signal.into].kind is SectionKind.BLOCK
            if signal.kind is SignalKind.BLOCK and not onto_line:
                message = f"block signal {name} admits into {signal.into}, which is not a block"
                self.problems.add(line, f"{message} section. Did you mean an entry signal?")
            elif signal.kind is SignalKind.BLOCK and signal.shunts:
                self.problems.add(line, f"block signal {name} cannot shunt. Remove 'shunt'.")
        return signals

    def _signal(self, name: SignalId, line: int, body: Node) -> Signal | None:
        what = f"signal {name}"
        keys = self.fields.record(body, what, ("kind", "at", "into"), ("shunt",))
        kind = self.fields.choice(keys.get("kind"), f"the kind of {what}", list(SignalKind))
        shunts = self.fields.flag(keys.get("shunt"), f"'shunt' of {what}")
        at = self._find(keys.get("at"), self.track.nodes, "node", what)
        into = self._find(keys.get("into"), self.track.sections, "section", what)
        if at is None or into is None:
            return None
        sides = self.track.sections_at(at)
        if len(sides) > 2 or "" in sides or (len(sides) == 1 and self.track.ends_lost):
            return None
        if into not in self.track.of_section:  # Reported where it is declared.
            return None
        if len(set(sides)) == 1:
            where = "the end of the track" if len(sides) == 1 else f"inside {sides[0]}"
            hint = "Put it at a joint of two sections."
            if len(sides) == 1 and (other := self._loose_end_like(at)):
                hint = (
                    f"Should {other} on line {self.track.lines[self.track.at[other][0]]} be {at}?"
                )
            self.problems.add(line, f"{what} stands at {at}, which is {where}. {hint}")
        elif into not in sides:
            taken = [s for s in sides if not self._is_declared(s)]
            guess = taken[0] if len(taken) == 1 else " or ".join(sides)
            message = f"{what} admits into {into}, but joint {at} lies between {sides[0]} and"
            self.problems.add(line, f"{message} {sides[1]}. Did you mean {guess}?")
        elif kind is not None:
            approach = sides[1 - sides.index(into)]
            return Signal(name, SignalKind(kind), at, into, approach, shunts or kind == "shunt")
        return None

    def _loose_end_like(self, node: str) -> End | None:
        if not self.fields.gives_hints:
            return None
        loose = (end for end, pieces in self.track.at.items() if not end.leg and len(pieces) == 1)
        return next((end for end in loose if look_alike(node, end.name)), None)

    def _is_declared(self, section: SectionId) -> bool:
        return any(name == section for name, _, _ in self.declared)

    def _crossings(self) -> dict[str, Crossing]:
        crossings = {}
        for name, line, body in self.fields.named(self.keys.get("crossings"), "crossing"):
            what = f"crossing {name}"
            optional = ("barriers", "length", "speed", "reaction")
            keys = self.fields.record(body, what, ("at", "sections"), optional)
            listed = keys.get("sections")
            if listed is not None and not listed.excused and len(listed.items or ()) != 4:
                self.problems.add(line, f"{what} needs a list of four sections, in running order.")
            items = listed.items or [] if listed else []
            sections = [self._find(item, self.track.sections, "section", what) for item in items]
            reaction_s = self.fields.number(keys.get("reaction"), "reaction", 0, 30)
            crossings[name] = Crossing(
                name,
                self._find(keys.get("at"), self.track.nodes, "node", what) or "",
                tuple(section for section in sections if section),
                self.fields.choice(keys.get("barriers"), "barriers", ("none", "half", "full"))
                or "none",
                self.fields.number(keys.get("length"), "length", 1, 200) or 15.0,
                self.fields.number(keys.get("speed"), "speed", 5, 250) or 120.0,
                2.0 if reaction_s is None else reaction_s,
            )
            self.places.crossings[name] = line
            if len(items) == 4 and (fault := misplacement(crossings[name], self.track)):
                self.problems.add(line, fault)
        return crossings

    def _timings(self) -> Timings:
        if (node := self.keys.get("timings")) is None:
            return Timings()
        before = len(self.problems.found)
        given = {
            f"{key}_s": seconds
            for key, value in self.fields.record(node, "timings", (), BOUNDS).items()
            if (seconds := self.fields.number(value, f"timing {key}", *BOUNDS[key])) is not None
        }
        timings = Timings(**given)
        if len(self.problems.found) == before and timings.throw_limit_s < timings.throw_s + 2:
            self.problems.add(node.line, "throw_limit must be at least 2 s longer than throw.")
        return timings
