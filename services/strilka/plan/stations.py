"""A plan of several stations: which they are, and the part of the plan that each one works."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from strilka.plan.lines import along_line, outlook, ways_onto_line
from strilka.plan.model import LineEnd, Plan, SectionId, SectionKind, Signal, SignalKind
from strilka.plan.track import Track, Way


class Stretch(NamedTuple):
    """Block sections with a station limit at each end, as seen from one of the two."""

    inside: SectionId
    ways: tuple[Way, ...]
    far_inside: SectionId

    @property
    def back(self) -> "Stretch":
        return Stretch(self.far_inside, tuple(way.back for way in self.ways[::-1]), self.inside)


def stretches(track: Track) -> list[Stretch]:
    """Each line once, in the direction that more of its block signals face."""
    found: list[Stretch] = []
    done: set[Way] = set()
    for inside, first in ways_onto_line(track):
        ways = tuple(along_line(track, first))
        if first not in done and (turns := track.onward(ways[-1])):
            there = Stretch(inside, ways, track.section(turns[0].way))
            done.add(there.back.ways[0])
            found.append(max((there, there.back), key=lambda each: _block_signals(track, each)))
    return found


def _block_signals(track: Track, stretch: Stretch) -> int:
    signals = map(track.signal_ahead, stretch.ways)
    return sum(signal is not None and signal.kind is SignalKind.BLOCK for signal in signals)


def yards(track: Track, together: Iterable[Iterable[SectionId]] = ()) -> list[list[SectionId]]:
    """The station sections, in the groups that one interlocking each must work.

    Sections go together if they touch, hold paired points, or are named together. A group that no
    line joins to any other goes with the first.
    """
    plan = track.plan
    group = {name: [name] for name, s in plan.sections.items() if s.kind is not SectionKind.BLOCK}

    def join(one: SectionId, other: SectionId) -> None:
        if one in group and other in group and group[one] is not group[other]:
            small, large = sorted((group[one], group[other]), key=len)
            large += small
            group.update(dict.fromkeys(small, large))

    for way in track.ways:
        for turn in track.onward(way):
            join(track.section(way), track.section(turn.way))
    for point in plan.points.values():
        join(point.section, plan.points[point.partner or point.name].section)
    named: list[SectionId] = []
    for sections in map(list, together):
        named += sections
        for section in sections:
            join(sections[0], section)
    for stretch in stretches(track):
        if group[stretch.inside] is not group[stretch.far_inside]:
            named += (stretch.inside, stretch.far_inside)
    placed = {id(group[name]) for name in named}
    first = next((name for name in group if id(group[name]) in placed), next(iter(group), None))
    for name in [name for name in group if id(group[name]) not in placed]:
        join(first or name, name)
    found: dict[int, list[SectionId]] = {}
    for name in group:
        found.setdefault(id(group[name]), []).append(name)
    return list(found.values())


def line_ends(
    track: Track, stretch: Stretch, station_of: Mapping[SectionId, str], name: str, block: str
) -> tuple[LineEnd, LineEnd]:
    """The two ends of a line. Trains at first run from the one at which `stretch` begins."""

    def end(view: Stretch, usual: bool) -> LineEnd:
        ahead = outlook(track, view.ways[0])
        sections = tuple(dict.fromkeys(map(track.section, view.ways)))
        return LineEnd(
            line=name,
            station=station_of[view.inside],
            far_station=station_of[view.far_inside],
            limit=track.head(view.ways[0].back).name,
            inside=view.inside,
            sections=sections,
            first_block=ahead.first_block if ahead.signal else sections,
            next_signal=ahead.signal,
            usual=usual,
            semi_automatic=block == "semi-automatic",
            moving=block == "moving",
        )

    return end(stretch, True), end(stretch.back, False)


def split(plan: Plan) -> list[Plan]:
    """A plan for each station: its own track, and every line that touches it, from end to end.

    Both stations watch a line between them. Each works the block signals that lead towards it.
    """
    if len(plan.stations) < 2:
        return [plan]
    track = Track(plan)
    owner = {section: name for name, sections in plan.stations.items() for section in sections}
    seen: dict[str, set[SectionId]] = {name: set(each) for name, each in plan.stations.items()}
    toward: dict[Way, str] = {}
    beside: dict[SectionId, str] = {}
    for inside, first in ways_onto_line(track):
        for way in along_line(track, first):
            seen[owner[inside]].add(track.section(way))
            toward[way.back] = beside[track.section(way)] = owner[inside]
    spare = next(iter(plan.stations))
    seen[spare].update(name for name in plan.sections if name not in owner and name not in beside)

    def worked_by(signal: Signal) -> str:
        return (
            owner.get(signal.into)
            or owner.get(signal.approach)
            or toward.get(track.beyond(signal.name))
            or beside.get(signal.into, spare)
        )

    return [
        replace(
            plan,
            name=name,
            pieces=tuple(piece for piece in plan.pieces if piece.section in seen[name]),
            sections={key: each for key, each in plan.sections.items() if key in seen[name]},
            points={key: each for key, each in plan.points.items() if each.section in seen[name]},
            signals={key: each for key, each in plan.signals.items() if worked_by(each) == name},
            crossings={
                k: c for k, c in plan.crossings.items() if seen[name].issuperset(c.sections)
            },
            stations={name: sections},
            ends=tuple(end for end in plan.ends if end.station == name),
        )
        for name, sections in plan.stations.items()
    ]
