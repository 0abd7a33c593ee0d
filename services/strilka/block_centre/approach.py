"""Which train is the next to come to a place in a station."""

from collections.abc import Iterator

from strilka.block_centre.picture import Picture, Sighting
from strilka.plan.model import SectionId
from strilka.plan.track import Way
from strilka.positioning.courses import APPROACH_M, OWN_CODE_S


def next_to_come(picture: Picture, last: Way) -> Sighting | None:
    """To the end of that way as the points lie, if that is surely a train that is being heard.

    A train that reads a cab code has no axle before it in its section.
    """
    track = picture.track
    occupied: SectionId | None = None
    behind_m: dict[Way, float] = {}
    """From the start of each way to the first occupied section; 0 inside that."""
    apart_m = 0.0
    for way in _backwards(picture, last):
        if occupied is None and picture.steady(track.section(way)):
            continue
        occupied = occupied or track.section(way)
        if apart_m or track.section(way) != occupied:
            apart_m += track.piece(way).length_m
        behind_m[way] = apart_m
    for train in picture.trains.values() if occupied else ():
        gaps_m = [behind_m[s.way] - s.high_m for s in train.stretches if s.way in behind_m]
        if occupied and gaps_m and train.coded and _leads(picture, train, occupied, min(gaps_m)):
            return train
    return None


def _leads(picture: Picture, train: Sighting, section: SectionId, short_m: float) -> bool:
    inside, since_s = picture.entered[train.trip]
    if inside == section:
        return picture.was_vacant(section, since_s) or picture.now_s - since_s >= OWN_CODE_S
    # The track circuit tells of a train sooner than its radio does.
    running_in = train.speed_m_s > 0 and short_m <= picture.reach_m(train)
    return running_in and picture.was_vacant(section, picture.now_s)


def _backwards(picture: Picture, way: Way) -> Iterator[Way]:
    track, run_m = picture.track, 0.0
    while run_m <= APPROACH_M:
        yield way
        run_m += track.piece(way).length_m
        turns = track.onward(way.back)
        lying = [t for t in turns if t.point is None or picture.points.get(t.point) is t.position]
        if not lying:
            return
        way = lying[0].way.back
