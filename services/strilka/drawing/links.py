"""The track as links between junctions, every link running left to right.

Where the track allows no such direction (a loop, a triangle, a ring), a link doubles back.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from strilka.drawing.parity import Parity
from strilka.names import fold
from strilka.plan.model import End, Leg, Plan, PointId, SectionId
from strilka.plan.track import Track, Way


class Shape(Enum):
    POINT = auto()
    DIAMOND = auto()
    HAIRPIN = auto()


@dataclass(eq=False)
class Junction:
    shape: Shape
    point: str = ""
    titled: SectionId | None = None
    """The section whose name is written here."""


class Port(NamedTuple):
    """A link's end. One with no junction is the buffer stop or the edge called `node`."""

    junction: Junction | None
    leg: Leg | None = None
    """At a diamond, plus is the track that stays level and minus one that slants."""
    track: int = 0
    """Which of a diamond's two tracks this is."""
    node: str = ""


@dataclass(frozen=True)
class Run:
    """Neighbouring pieces of one section."""

    section: SectionId
    ways: tuple[Way, ...]
    titled: bool = False


@dataclass(eq=False)
class Link:
    left: Port
    right: Port
    runs: list[Run] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)
    """The joints and level crossings between the runs."""

    def is_bare(self, busy: set[str]) -> bool:
        """It carries one joint at most, and so can be drawn as a diagonal."""
        titled = any(run.titled for run in self.runs)
        return len(self.nodes) < 2 and busy.isdisjoint(self.nodes) and not titled

    def turn_round(self) -> None:
        self.left, self.right = self.right, self.left
        self.nodes.reverse()
        self.runs = [
            replace(run, ways=tuple(way.back for way in reversed(run.ways)))
            for run in reversed(self.runs)
        ]

    def cut(self, run: int, port: Port) -> "Link":
        """Ends this link at `port`, within one of its runs, and returns the rest."""
        shared = replace(self.runs[run], titled=False)
        rest = Link(port, self.right, [shared, *self.runs[run + 1 :]], self.nodes[run:])
        self.right, self.runs, self.nodes = port, self.runs[: run + 1], self.nodes[:run]
        return rest


def busy_nodes(plan: Plan) -> set[str]:
    return {s.at for s in plan.signals.values()} | {c.at for c in plan.crossings.values()}


def connected_parts(plan: Plan) -> list[list[Link]]:
    """The links of each part of the plan that touches no other."""
    track = Track(plan)
    links = _walk(track)
    _orient(links, track)
    _add_diamonds(links, _add_titles(links, track))
    _break_cycles(links)
    groups = Parity(len(links))
    at: dict[Junction, int] = {}
    for index, link in enumerate(links):
        for junction in filter(None, (link.left.junction, link.right.junction)):
            groups.tie(index, at.setdefault(junction, index), False)
    parts = defaultdict(list)
    for index, link in enumerate(links):
        parts[groups.find(index)[0]].append(link)
    return list(parts.values())


def _walk(track: Track) -> list[Link]:
    plan = track.plan
    points = {str(name): Junction(Shape.POINT, name) for name in plan.points}
    roads = {crossing.at for crossing in plan.crossings.values()}

    def port(end: End) -> Port:
        return Port(points[end.name], end.leg) if end.leg else Port(None, node=end.name)

    def is_last(way: Way) -> bool:
        return bool(track.head(way).leg) or not track.onward(way)

    links = []
    seen: set[int] = set()
    # Sorted by name, so that the order of the file does not change the drawing.
    for first in sorted(track.ways, key=lambda w: (not is_last(w.back), str(track.head(w.back)))):
        if first.piece in seen:
            continue
        ways = [first]
        while not is_last(ways[-1]) and (len(ways) == 1 or ways[-1] != first):
            ways.append(track.onward(ways[-1])[0].way)
        seen.update(way.piece for way in ways)
        link = Link(port(track.head(first.back)), port(track.head(ways[-1])))
        if not is_last(first.back):
            link.left = link.right = Port(Junction(Shape.HAIRPIN))
        run: list[Way] = []
        for way, following in zip(ways, [*ways[1:], None], strict=True):
            run.append(way)
            node, section = track.head(way).name, track.section(way)
            if following is None or track.section(following) != section or node in roads:
                link.runs.append(Run(section, tuple(run)))
                link.nodes += [node] if following else []
                run = []
        links.append(link)
    return links


def _orient(links: list[Link], track: Track) -> None:
    def length_m(link: Link) -> float:
        return sum(track.piece(way).length_m for run in link.runs for way in run.ways)

    # Short links are tied first, so that it is the longest of a loop that doubles back.
    links.sort(key=length_m)
    sense = Parity(2 * len(links))
    first_at: dict[Junction, tuple[int, bool]] = {}
    for index, link in enumerate(links):
        for is_right in (False, True):
            port = link.right if is_right else link.left
            if port.junction is None:
                continue
            side = is_right ^ (port.leg is Leg.TOE)
            other, other_side = first_at.setdefault(port.junction, (index, side))
            if not sense.tie(index, other, side ^ other_side):
                hairpin = Junction(Shape.HAIRPIN)
                links.append(link.cut(_longest(link, track), Port(hairpin)))
                first_at[hairpin] = index, True
    votes: Counter[int] = Counter()
    for index, link in enumerate(links):
        leader, opposite = sense.find(index)
        votes[leader] += _rightward(link, track) * (-1 if opposite else 1)
    for index, link in enumerate(links):
        leader, opposite = sense.find(index)
        if opposite ^ (votes[leader] < 0):
            link.turn_round()


def _longest(link: Link, track: Track) -> int:
    lengths_m = [sum(track.piece(way).length_m for way in run.ways) for run in link.runs]
    return lengths_m.index(max(lengths_m))


def _rightward(link: Link, track: Track) -> int:
    """Even (Ч) trains run to the right. Where no signal's name tells, from and to do."""
    vote = 0
    for way in (way for run in link.runs for way in run.ways):
        for each, sign in ((way, 1), (way.back, -1)):
            signal = track.signal_ahead(each)
            letter = fold(signal.name)[0] if signal else ""
            vote += sign * (each.forward + 100_000 * ((letter == "Ч") - (letter == fold("Н"))))
    return vote


def _add_titles(links: list[Link], track: Track) -> dict[int, int]:
    """Chooses where each section is named. Returns the pairs of pieces that cross, both ways."""
    plan = track.plan
    stretches = Parity(len(plan.pieces))
    for way in track.ways:
        for turn in track.onward(way):
            if track.section(turn.way) == track.section(way):
                stretches.tie(way.piece, turn.way.piece, False)
    named = set()
    for port in (port for link in links for port in (link.left, link.right)):
        if port.junction and port.leg is Leg.TOE:
            toe = track.leaving(PointId(port.junction.point), Leg.TOE)
            if (stretch := stretches.find(toe.piece)[0]) not in named:
                named.add(stretch)
                port.junction.titled = track.section(toe)
    plain: dict[SectionId, list[tuple[Link, int]]] = defaultdict(list)
    for link in links:
        for index, run in enumerate(link.runs):
            if (stretch := stretches.find(run.ways[0].piece)[0]) not in named:
                named.add(stretch)
                plain[run.section].append((link, index))
    crossing: dict[int, int] = {}
    for places in plain.values():
        while len(places) > 1:
            one, other = (link.runs[i].ways[0].piece for link, i in (places.pop(), places.pop()))
            crossing |= {one: other, other: one}
        for link, index in places:
            link.runs[index] = replace(link.runs[index], titled=True)
    return crossing


def _add_diamonds(links: list[Link], crossing: dict[int, int]) -> None:
    slant = {
        run.ways[0].piece: (link.left.leg, link.right.leg).count(Leg.MINUS)
        for link in links
        for run in link.runs
    }
    diamonds: dict[int, Junction] = {}
    for link in links:
        for index, run in enumerate(link.runs):
            piece = run.ways[0].piece
            if piece in crossing and piece not in diamonds:
                other = crossing[piece]
                diamond = diamonds.get(other) or Junction(Shape.DIAMOND, titled=run.section)
                diamonds[piece] = diamond
                is_second = other in diamonds
                slants = slant[piece] == 2 or slant[piece] + is_second > slant[other]
                port = Port(diamond, Leg.MINUS if slants else Leg.PLUS, is_second)
                links.append(link.cut(index, port))
                break


def _break_cycles(links: list[Link]) -> None:
    """A link that leads back to where it came from returns between two hairpins."""
    leaving = defaultdict(list)
    for link in links:
        leaving[link.left.junction].append(link)
    on_path: dict[Junction, bool] = {}
    for start in filter(None, list(leaving)):
        if start in on_path:
            continue
        on_path[start] = True
        path = [(start, iter(leaving[start]))]
        while path:
            onward = next(path[-1][1], None)
            if onward is None:
                on_path[path.pop()[0]] = False
            elif (ahead := onward.right.junction) and ahead not in on_path:
                on_path[ahead] = True
                path.append((ahead, iter(leaving[ahead])))
            elif ahead and on_path[ahead]:
                back = onward.cut(len(onward.runs) // 3, Port(Junction(Shape.HAIRPIN)))
                links += [back, back.cut(len(back.runs) // 2, Port(Junction(Shape.HAIRPIN)))]
                back.turn_round()
