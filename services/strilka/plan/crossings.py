"""Checks that a crossing's four sections lie in a row, with the road in their middle (LC-5)."""

from strilka.plan.model import Crossing, SectionId
from strilka.plan.pieces import Pieces


def misplacement(crossing: Crossing, track: Pieces) -> str | None:
    """What is wrong with the crossing's place, unless an earlier error leaves that unknown."""
    sections, what = crossing.sections, f"crossing {crossing.name}"
    known = len(sections) == 4 and all(section in track.of_section for section in sections)
    if not known or not crossing.at or track.ends_lost or track.sections_lost:
        return None
    for section in sections:
        if sections.count(section) > 1:
            return f"{what} names {section} twice. Give four sections, in running order."
    sides = track.sections_at(crossing.at)
    if len(sides) < 2:
        return f"{what} is at {crossing.at}, the end of the track. Put it where two pieces meet."
    if not set(sides) <= set(sections[1:3]):
        where = "inside " if sides[0] == sides[1] else "between "
        return (
            f"{what} is at {crossing.at}, {where}{' and '.join(dict.fromkeys(sides))}, but its "
            f"middle sections are {sections[1]} and {sections[2]}. Mend 'at', or the order."
        )
    for one, other in ((1, 0), (1, 2), (2, 3)):
        if sections[other] not in (beside := _neighbours(sections[one], track)):
            free = [section for section in beside if section not in sections[1:3]]
            hint = f" Did you mean {' or '.join(free)}?" if free else ""
            return f"{what} has {sections[other]} next to {sections[one]}, which it is not.{hint}"
    return None


def _neighbours(section: SectionId, track: Pieces) -> list[SectionId]:
    pieces = (track.pieces[index] for index in track.of_section[section])
    nodes = (end.name for piece in pieces for end in (piece.start, piece.end) if not end.leg)
    return sorted({other for node in nodes for other in track.sections_at(node)} - {section})
