"""Where a signal leads as the points lie, and where that path ends (RT-1 to RT-3)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from strilka.plan.model import PointId, Position, SectionId, SectionKind, Signal, SignalId
from strilka.plan.track import Track, Turn, Way

Setting = tuple[PointId, Position]


@dataclass(frozen=True, eq=False)
class Path:
    """From a signal to the end of a train's or a shunt's movement."""

    signal: Signal
    shunt: bool
    sections: tuple[SectionId, ...]
    points: tuple[Setting, ...]
    locks: Mapping[PointId, Position]
    """The points run over, and their partners."""
    last_entry: Way
    """The way by which it comes into its last section."""
    end_signal: Signal | None
    line: Way | None
    """For a departure, the first way beyond the station limit."""
    beyond: SectionId | None
    berth: SectionId | None
    """The last section, if the movement comes to rest there on plain track."""
    shares_track: bool
    """RT-6: a shunt onto a station track, which another may enter from the far end."""
    legal: bool
    """RT-3. If not, the path stops where it meets a section again or splits a pair."""

    @cached_property
    def to_be_clear(self) -> tuple[SectionId, ...]:
        """RT-7: all but a shunt's berth."""
        return self.sections[:-1] if self.shunt and self.berth else self.sections

    @property
    def to(self) -> SectionId | None:
        return self.beyond if self.line else self.sections[-1]

    @cached_property
    def diverges(self) -> bool:
        return any(lie is Position.MINUS for _, lie in self.points)


class _Walk(NamedTuple):
    way: Way
    entry: Way
    sections: tuple[SectionId, ...]
    points: tuple[Setting, ...]


def on_line(track: Track, way: Way) -> bool:
    return track.plan.sections[track.section(way)].kind is SectionKind.BLOCK


def paths_from(
    track: Track,
    signal: Signal,
    shunt: bool,
    takes: Callable[[PointId, Position], bool] = lambda point, lie: True,
) -> Iterator[Path]:
    """Each path from a signal that, at every facing point, goes a way that `takes` allows."""
    first = track.beyond(signal.name)
    if not (signal.shunts if shunt else signal.starts_trains):
        return
    if on_line(track, first):
        if not shunt:
            yield _path(track, signal, shunt, _Walk(first, first, (), ()), None, first)
        return
    walks = [_Walk(first, first, (signal.into,), ())]
    while walks:
        walk = walks.pop()
        turns = track.onward(walk.way)
        if not turns:
            yield _path(track, signal, shunt, walk, None, None)
        elif turns[0].point is not None:
            for turn in reversed(turns):
                assert turn.point is not None and turn.position is not None
                if len(turns) == 1 or takes(turn.point, turn.position):
                    points = (*walk.points, (turn.point, turn.position))
                    longer = _Walk(turn.way, walk.entry, walk.sections, points)
                    if _is_possible(track, walk, turn):
                        walks.append(longer)
                    else:
                        yield _path(track, signal, shunt, longer, None, None, legal=False)
        elif (section := track.section(way := turns[0].way)) == walk.sections[-1]:
            walks.append(_Walk(way, walk.entry, walk.sections, walk.points))
        elif (ahead := track.signal_ahead(walk.way)) and (shunt or ahead.starts_trains):
            yield _path(track, signal, shunt, walk, ahead, None)
        elif on_line(track, way):
            yield _path(track, signal, shunt, walk, None, None if shunt else way)
        elif shunt and track.plan.sections[walk.sections[-1]].kind is SectionKind.TRACK:
            yield _path(track, signal, shunt, walk, None, None)
        elif section in walk.sections:
            yield _path(track, signal, shunt, walk, None, None, legal=False)
        else:
            walks.append(_Walk(way, way, (*walk.sections, section), walk.points))


def path_over(
    track: Track, signal: SignalId, shunt: bool, lying: Mapping[PointId, Position]
) -> Path | None:
    """The path with facing points as in `lying`, or else as their partners, or else in plus."""

    def takes(point: PointId, lie: Position) -> bool:
        known = (lying[each] for each in (point, *track.plan.pair(point)) if each in lying)
        return lie is next(known, Position.PLUS)

    return next(paths_from(track, track.plan.signals[signal], shunt, takes), None)


def _is_possible(track: Track, walk: _Walk, turn: Turn) -> bool:
    assert turn.point is not None
    partner = track.plan.points[turn.point].partner
    return not any(
        point == turn.point or (point == partner and lie is not turn.position)
        for point, lie in walk.points
    )


def _path(
    track: Track,
    signal: Signal,
    shunt: bool,
    walk: _Walk,
    end_signal: Signal | None,
    line: Way | None,
    legal: bool = True,
) -> Path:
    plan = track.plan
    last = None if line else plan.sections[walk.sections[-1]]
    berth = last if last and last.plain else None
    return Path(
        signal=signal,
        shunt=shunt,
        sections=walk.sections,
        points=walk.points,
        locks={each: lie for point, lie in walk.points for each in plan.pair(point)},
        last_entry=walk.entry,
        end_signal=end_signal,
        line=line,
        beyond=track.section(line) if line else end_signal.into if end_signal else None,
        berth=berth.name if berth else None,
        shares_track=shunt and berth is not None and berth.kind is SectionKind.TRACK,
        legal=legal,
    )
