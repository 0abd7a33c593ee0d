"""Reads a plan's `track`, and checks that its pieces make a railway."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from strilka.names import Names
from strilka.plan.document import Node
from strilka.plan.fields import Fields
from strilka.plan.model import End, Leg, Piece, PointId, SectionId

MOST_PIECES = 50_000
SPEED_KMH = (5, 400)
_LEGS = [leg.value for leg in Leg]


@dataclass
class Pieces:
    """The track as far as it could be read."""

    sections: Names[SectionId]
    nodes: Names[str] = field(default_factory=Names)
    points: Names[PointId] = field(default_factory=Names)
    pieces: list[Piece] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    spellings: list[str] = field(default_factory=list)
    """How each piece spelt its section."""
    at: dict[End, list[int]] = field(default_factory=lambda: defaultdict(list))
    of_section: dict[SectionId, list[int]] = field(default_factory=lambda: defaultdict(list))
    typed_ends: dict[End, set[str]] = field(default_factory=lambda: defaultdict(set))
    """How the name of each end's node or point was spelt."""
    ends_lost: bool = False
    """A piece's end could not be read, so an end that seems loose may not be."""
    sections_lost: bool = False

    def sections_at(self, node: str) -> list[SectionId]:
        return [self.pieces[index].section for index in self.at.get(End(node), ())]

    def at_point(self, point: PointId) -> list[int]:
        return [index for leg in Leg for index in self.at.get(End(point, leg), ())]

    def collision(self, end: End) -> str | None:
        """Advice for an end that is used too often, if two names that differ have become one."""
        if len(spellings := sorted(self.typed_ends[end])) < 2:
            return None
        return (
            f"{spellings[0]} collides with {spellings[1]}: case and look-alike letters do not "
            f"tell names apart. Rename one."
        )

    def stretches(self, section: SectionId) -> list[list[int]]:
        """The section's pieces, in groups that hang together. A diamond has two."""
        left, passed = set(self.of_section[section]), set()
        groups = []
        for first in self.of_section[section]:
            if first not in left:
                continue
            group = [first]
            left.remove(first)
            for index in group:
                for end in (self.pieces[index].start, self.pieces[index].end):
                    if end in passed:
                        continue
                    passed.add(end)
                    for other in self.at_point(PointId(end.name)) if end.leg else self.at[end]:
                        if other in left:
                            left.remove(other)
                            group.append(other)
            groups.append(group)
        return groups


def read_pieces(
    node: Node | None, fields: Fields, declared: Names[SectionId], speed_kmh: float | None
) -> Pieces:
    """`speed_kmh` is the limit on the pieces that give none."""
    track = Pieces(Names(declared))
    track.ends_lost = track.sections_lost = node is None or not node.items
    if node is None or node.excused:
        return track
    if not node.items:
        example = "- {from: a, to: b, section: 1П, length: 850}"
        fields.problems.add(node.line, f"track must be a list of pieces, such as {example}")
    elif len(node.items) > MOST_PIECES:
        fields.problems.add(node.line, f"track has more than {MOST_PIECES:,} pieces.")
        fields.problems.raise_any()
    for item in node.items or ():
        _read_piece(item, fields, track, speed_kmh or math.inf)
    excused = _check_ends(track, fields)
    _check_legs(track, fields, excused)
    for point in track.points:
        _check_point(point, track, fields)
    for section in () if track.ends_lost or track.sections_lost else track.of_section:
        _check_spelling(section, track, fields)
    return track


def _read_piece(node: Node, fields: Fields, track: Pieces, usual_kmh: float) -> None:
    keys = fields.record(node, "a piece of track", ("from", "to", "section", "length"), ("speed",))
    start, end = (_read_end(keys.get(key), key, fields, track) for key in ("from", "to"))
    spelling = fields.name(keys.get("section"), "section")
    length_m = fields.number(keys.get("length"), "length", 0.1, 100_000)
    speed_kmh = fields.number(keys.get("speed"), "speed", *SPEED_KMH) or usual_kmh
    track.ends_lost |= start is None or end is None or start == end
    track.sections_lost |= spelling is None
    if node.pairs is None:
        return
    # A piece with a bad field still joins its neighbours, so that one slip gives one message.
    index = len(track.pieces)
    start, end = start or End(f" {index}a"), end or End(f" {index}b")
    section = track.sections.adopt(SectionId(spelling)) if spelling else SectionId("")
    if start == end:
        hint = track.collision(start) or "Rename one end."
        fields.problems.add(node.line, f"this piece runs from {start} to itself. {hint}")
        end = End(f" {index}b")
    track.pieces.append(Piece(start, end, section, length_m or 1.0, speed_kmh))
    track.lines.append(node.line)
    track.spellings.append(spelling or "")
    track.at[start].append(index)
    track.at[end].append(index)
    track.of_section[section].append(index)


def _read_end(node: Node | None, key: str, fields: Fields, track: Pieces) -> End | None:
    if (text := fields.name(node, key)) is None or node is None:
        return None
    point, _, suffix = text.rpartition(".")
    if point and suffix.lower() in _LEGS:
        end, text = End(track.points.adopt(PointId(point)), Leg(suffix.lower())), point
    else:
        end = End(track.nodes.adopt(text))
    track.typed_ends[end].add(text)
    return end


def _check_ends(track: Pieces, fields: Fields) -> set[PointId]:
    """Returns the points whose missing leg is explained by what was reported."""
    excused = set()
    for end, indexes in track.at.items():
        lines = ", ".join(str(track.lines[index]) for index in indexes[:8])
        last = track.lines[indexes[-1]]
        if end.leg and len(indexes) > 1:
            others = [str(End(end.name, leg)) for leg in _free_legs(PointId(end.name), track)]
            hint = f"Did you mean {' or '.join(others)}?" if others else "Use another point."
            hint = track.collision(end) or hint
            fields.problems.add(last, f"{end} takes one piece, but is on lines {lines}. {hint}")
            excused.add(PointId(end.name))
        elif len(indexes) > 2:
            message = f"node {end} joins {len(indexes)} pieces, on lines {lines}, and a node joins"
            hint = "Where track divides, use a point: P.toe, P.plus and P.minus."
            fields.problems.add(last, f"{message} two. {track.collision(end) or hint}")
            track.ends_lost = True
        elif not end.leg and len(indexes) == 1:
            typed, _, suffix = end.name.rpartition(".")
            if (point := track.points.find(typed)) and (free := _free_legs(point, track)):
                hint = fields.hint(suffix, free)
                fields.problems.add(last, f"point {point} has no leg {suffix}.{hint}")
                excused.add(point)
    return excused


def _free_legs(point: PointId, track: Pieces) -> list[Leg]:
    return [leg for leg in Leg if End(point, leg) not in track.at]


def _check_legs(track: Pieces, fields: Fields, excused: set[PointId]) -> None:
    free = {point: legs for point in track.points if (legs := _free_legs(point, track))}
    lacking = {leg: [point for point, legs in free.items() if legs == [leg]] for leg in Leg}
    for point, legs in sorted(free.items(), key=lambda each: -len(each[1])):
        if point in excused or (track.ends_lost and len(legs) == 1):
            continue
        ends = " and ".join(str(End(point, leg)) for leg in legs)
        hint = f"Add {'a piece' if len(legs) == 1 else 'pieces'} from {ends}."
        only = next(leg for leg in Leg if leg not in legs)
        if len(legs) == 2 and len(lacking[only]) == 1:
            # One point has this leg alone, and another lacks just that one: a misspelt name.
            hint = f"Did you mean {End(lacking[only][0], only)}?"
            excused.add(lacking[only][0])
        message = f"point {point} has nothing on its {' or '.join(legs)}. {hint}"
        fields.problems.add(track.lines[min(track.at_point(point))], message)


def _check_point(point: PointId, track: Pieces, fields: Fields) -> None:
    indexes = track.at_point(point)
    sections = [track.pieces[index].section for index in indexes]
    usual = Counter(sections).most_common(1)[0][0]
    for index, section in zip(indexes, sections, strict=True):
        if section and usual and section != usual:
            message = (
                f"this piece is in {section}, but the rest of point {point} is in {usual}, and "
                f"sections meet only at a node. Did you mean {usual}?"
            )
            fields.problems.add(track.lines[index], message)
            track.sections_lost = True
            track.pieces[index] = replace(track.pieces[index], section=usual)


def _check_spelling(section: SectionId, track: Pieces, fields: Fields) -> None:
    """Two spellings in two places are more likely two sections than one diamond."""
    first, *others = track.stretches(section)
    spellings = {track.spellings[index] for index in first}
    for stretch in others:
        if spellings.isdisjoint(track.spellings[index] for index in stretch):
            message = (
                f"section {track.spellings[stretch[0]]} collides with {track.spellings[first[0]]} "
                f"on line {track.lines[first[0]]}. Case and look-alike letters do not tell names "
                f"apart. Rename one."
            )
            fields.problems.add(track.lines[stretch[0]], message)
