"""The order of trains on one direction of a line, and where else something may stand.

Trains cannot pass each other, so the known ones cut the line into gaps. Each gap keeps the sections
in which it may hold something unknown: an unfitted train, wagons, or a fault. Such doubt moves on
through occupied sections as a train would, and goes only on evidence.
"""

import math
from dataclasses import dataclass, field

from strilka.block_centre.picture import Picture, Sighting, Trip
from strilka.positioning.courses import OWN_CODE_S, Course

MARGIN_M = 50.0
"""An authority ends this far short of what is ahead, besides the error of its position."""
_PICK_UP_S = 2.0
"""A section reads clear within this of the last axle's leaving."""
_SHADOW_M = 35.0
"""And a tail is taken to be at a joint within this, which allows for the error of its place."""
_DOOR = 0
"""The last section inside the station."""


@dataclass(eq=False)
class _Known:
    trip: Trip
    tail_m: float = -math.inf
    """No part of it is further back."""
    tail_most_m: float = -math.inf
    head_most_m: float = -math.inf
    on_line_s: float = math.inf
    """When its head was first reported on the line."""
    end_m: float | None = None
    """Of the last authority that it was given."""
    behind: set[int] = field(default_factory=set)
    """The doubt in the gap behind it."""


class Procession:
    def __init__(self, course: Course, picture: Picture) -> None:
        self.course = course
        self._picture = picture
        self._known: list[_Known] = []
        """The rearmost first."""
        self._front = set(range(len(course.sections)))
        """The doubt before the first train. At the start nothing is known."""
        self._explained_s = [-math.inf] * len(course.sections)
        self._cleared: dict[int, tuple[float, _Known | None]] = {}
        """When each section last came clear, and whose tail was leaving it just then."""

    @property
    def doubtful(self) -> int:
        """How many sections of the line may hold something unknown."""
        return len(set().union(*self._gaps()) - {_DOOR})

    def update(self, next_in: Sighting | None) -> None:
        """`next_in` is the train that is the next to come to the station limit."""
        picture = self._picture
        door_used = not picture.sections[self.course.sections[_DOOR]].clear
        if door_used and next_in and self._find(next_in.trip) is None:
            self._gaps()[0].discard(_DOOR)
            for known in self._known:
                known.tail_m = max(known.tail_m, 0.0)
            self._known.insert(0, _Known(next_in.trip))
        for train in picture.trains.values():
            if self._find(train.trip) is None and self._head(train, on_line=True):
                self._adopt(train)
        for known in list(self._known):
            sighting = picture.trains.get(known.trip)
            if not (self._follow(known, sighting) if sighting else self._presume(known)):
                self._forget(known)
        if door_used:
            self._gaps()[0].add(_DOOR)
        self._spread_doubt()
        self._lift_doubt()
        self._raise_doubt()

    def is_on_line(self, trip: Trip) -> bool:
        """Or it is at the door, and has its place in the order."""
        return self._find(trip) is not None

    def grant(self, train: Sighting) -> float | None:
        """The end of its authority. One that has yet to enter will come behind all the others."""
        course, known = self.course, self._find(train.trip)
        place = self._known.index(known) + 1 if known else 0
        head = self._head(train, on_line=True)
        if known and not head and known.on_line_s < math.inf:
            return None
        # Inside the station it is the interlocking that keeps trains apart.
        own = course.section_at(head[0]) if head else _DOOR
        doubt = self._gaps()[place]
        obstacles_m = [course.starts_m[index] for index in doubt if index > own]
        obstacles_m += [each.tail_m for each in self._known[place:]]
        obstacles_m += self._oncoming_m(known.tail_m if known else -math.inf)
        end_m = max(0.0, min(obstacles_m) - MARGIN_M) if obstacles_m else course.length_m
        if known and head and (own in doubt or not self._is_detected(head[1], known.tail_m)):
            if known.end_m is None:
                return None
            end_m = min(end_m, known.end_m)
        if known:
            known.end_m = end_m
        return end_m

    def _gaps(self) -> list[set[int]]:
        return [*(each.behind for each in self._known), self._front]

    def _find(self, trip: Trip) -> _Known | None:
        return next((each for each in self._known if each.trip == trip), None)

    def _head(self, train: Sighting, on_line: bool) -> tuple[float, float] | None:
        """The least and the most that its place may be, on the line or else past it."""
        starts_m = self.course.on if on_line else self.course.after
        found = [(starts_m[s.way], s) for s in train.stretches if s.way in starts_m]
        if not found:
            return None
        return min(at_m + s.low_m for at_m, s in found), max(at_m + s.high_m for at_m, s in found)

    def _is_detected(self, head_m: float, tail_m: float) -> bool:
        """A train that says it is where the track is clear cannot be believed."""
        course = self.course
        under = course.sections[course.section_at(tail_m) : course.section_at(head_m) + 1]
        return not all(map(self._picture.steady, under))

    def _oncoming_m(self, from_m: float) -> list[float]:
        """Where the heads may be of trains that face the wrong way."""
        course, picture = self.course, self._picture
        heads_m = [
            course.on[way.back] + picture.track.piece(way).length_m - high_m - picture.reach_m(each)
            for each in picture.trains.values()
            for way, _, high_m, _ in each.stretches
            if way.back in course.on
        ]
        return [head_m for head_m in heads_m if head_m >= from_m]

    def _adopt(self, train: Sighting) -> None:
        """A train that is first heard of on the line leaves the doubt on both sides of itself."""
        course, picture = self.course, self._picture
        low_m, high_m = self._head(train, on_line=True) or (0.0, 0.0)
        known = _Known(train.trip, low_m - train.length_m, end_m=train.held_m.get(course.name))
        place = sum(each.tail_m < known.tail_m for each in self._known)
        gap, own = self._gaps()[place], course.section_at(low_m)
        under = range(min(course.section_at(high_m - train.length_m), own), own + 1)
        # Unless it came out of nowhere onto clear track, as when it is put on the rails.
        if under[0] - 1 not in gap and all(
            picture.was_vacant(course.sections[index], picture.now_s) for index in under
        ):
            gap -= set(under)
        known.behind = {index for index in gap if index <= own}
        gap -= set(range(own))
        self._known.insert(place, known)

    def _follow(self, known: _Known, train: Sighting) -> bool:
        """Whether it is still on the line, or about to be."""
        course, picture = self.course, self._picture
        if head := self._head(train, on_line=True):
            known.on_line_s = min(known.on_line_s, picture.now_s)
        elif known.on_line_s == math.inf:
            known.head_most_m = picture.reach_m(train)
            self._explain(known.tail_m, known.head_most_m)
            return not picture.steady(course.sections[_DOOR])
        elif not (head := self._head(train, on_line=False)):
            return self._presume(known)
        tail_m, tail_most_m = (each - train.length_m for each in head)
        # An earlier bound still holds, unless the train has run back.
        known.tail_m = max(known.tail_m, tail_m) if tail_most_m >= known.tail_m else tail_m
        known.tail_most_m = tail_most_m + picture.reach_m(train)
        known.head_most_m = head[1] + picture.reach_m(train)
        self._explain(known.tail_m, known.head_most_m)
        return known.tail_m < course.length_m

    def _presume(self, known: _Known) -> bool:
        """A silent train is anywhere from its last place to the end of its authority."""
        course, picture = self.course, self._picture
        known.tail_most_m = math.inf
        farthest_m = max(known.head_most_m, known.end_m or 0.0)
        first, last = course.section_at(known.tail_m), course.section_at(farthest_m)
        while picture.steady(course.sections[first]):
            if (first := first + 1) > last:
                return False
            known.tail_m = course.starts_m[first]
        for index in range(first, last + 1):
            if picture.steady(course.sections[index]):
                break
            self._explained_s[index] = picture.now_s
        return True

    def _explain(self, from_m: float, to_m: float) -> None:
        for index in range(self.course.section_at(from_m), self.course.section_at(to_m) + 1):
            self._explained_s[index] = self._picture.now_s

    def _forget(self, known: _Known) -> None:
        self._gaps()[self._known.index(known) + 1].update(known.behind)
        self._known.remove(known)

    def _spread_doubt(self) -> None:
        course, sections = self.course, self._picture.sections
        for gap, ahead in zip(self._gaps(), (*self._known, None), strict=True):
            for index in range(min(gap) + 1, len(course.sections)) if gap else ():
                room = ahead is None or ahead.tail_most_m > course.starts_m[index]
                if room and index - 1 in gap and not sections[course.sections[index]].clear:
                    gap.add(index)

    def _lift_doubt(self) -> None:
        course, picture = self.course, self._picture
        for index, name in enumerate(course.sections):
            state = picture.sections[name]
            if state.clear and self._cleared.get(index, (None,))[0] != state.since_s:
                self._cleared[index] = (state.since_s, self._just_left(index))
            if picture.steady(name):
                for gap in self._gaps():
                    gap.discard(index)
                if last_out := self._cleared[index][1]:
                    last_out.behind -= set(range(index, len(course.sections)))
                    self._cleared[index] = (state.since_s, None)
        for place, known in enumerate(self._known):
            if self._has_the_code(known, self._known[place + 1 :]):
                del self._known[place + 1 :]
                self._front.clear()
                return

    def _just_left(self, index: int) -> _Known | None:
        """The train whose tail is so near to the section's end that nothing can be behind it."""
        if index + 1 < len(self.course.sections):
            joint_m = self.course.starts_m[index + 1]
            for known in self._known:
                if (train := self._picture.trains.get(known.trip)) and (
                    head := self._head(train, on_line=True) or self._head(train, on_line=False)
                ):
                    shadow_m = _SHADOW_M + train.speed_m_s * _PICK_UP_S
                    past_m = head[1] - train.length_m - joint_m
                    if known.tail_most_m >= joint_m and past_m <= shadow_m:
                        return known
        return None

    def _has_the_code(self, known: _Known, ahead: list[_Known]) -> bool:
        """OB-1: the line's code reaches only a train with nothing before it on the line."""
        course, picture = self.course, self._picture
        train = picture.trains.get(known.trip)
        if not train or not train.coded or picture.now_s - known.on_line_s < OWN_CODE_S:
            return False
        if not (head := self._head(train, on_line=True)):
            return False
        further = course.sections[course.section_at(head[0]) + 1 :]
        return all(map(picture.steady, further)) and not any(
            each.trip in picture.trains for each in ahead
        )

    def _raise_doubt(self) -> None:
        course, picture, gaps = self.course, self._picture, self._gaps()
        for index in range(_DOOR + 1, len(course.sections)):
            unexplained = picture.now_s - self._explained_s[index] > _PICK_UP_S
            if unexplained and not picture.sections[course.sections[index]].clear:
                gaps[sum(each.tail_m < course.starts_m[index] for each in self._known)].add(index)
